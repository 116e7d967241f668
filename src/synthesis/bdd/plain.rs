//! A copy of BDDs in one array. The copy is many times faster to walk than the manager's nodes, and can
//! outlive the manager.

use foldhash::HashMap;

use super::{Bdd, Space, Variable};

/// A variable, and the positions of the nodes where it is false and where it is true.
pub(crate) type PlainNode = (Variable, [u32; 2]);

pub(crate) struct PlainNodes {
    /// The two constants come first, and each other node comes after its children.
    pub(crate) nodes: Vec<PlainNode>,
    numbers: HashMap<Bdd, u32>,
}

impl PlainNodes {
    pub(crate) const FALSE: u32 = 0;
    pub(crate) const TRUE: u32 = 1;

    pub(crate) fn new(space: &Space) -> PlainNodes {
        PlainNodes {
            nodes: vec![(Variable::MAX, [Self::FALSE; 2]), (Variable::MAX, [Self::TRUE; 2])],
            numbers: HashMap::from_iter([
                (space.constant(false), Self::FALSE),
                (space.constant(true), Self::TRUE),
            ]),
        }
    }

    /// The position of `function`, which is copied if it is new.
    pub(crate) fn number(&mut self, function: &Bdd) -> u32 {
        if let Some(&known) = self.numbers.get(function) {
            return known;
        }
        let (variable, children) = function.split().expect("the constants are known");
        let children = children.map(|child| self.number(&child));
        self.nodes.push((variable, children));
        self.numbers.insert(function.clone(), self.nodes.len() as u32 - 1);
        self.nodes.len() as u32 - 1
    }
}
