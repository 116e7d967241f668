//! Turns a condition on the *colours* that a run sees infinitely often into priorities, with a Zielonka tree
//! that is built on demand. The condition is a diagram, with a variable for each colour.
//!
//! A node of the tree is a set of colours, and its *verdict* is whether the condition accepts a run that sees
//! just those colours infinitely often. Its children are its maximal subsets with the other verdict. The
//! *memory* is a leaf. A step goes up from the leaf to the first node that has all the step's colours, and
//! then down into another child. The depth of that node gives the priority (Casares, Colcombet and Fijalkow,
//! 2021).
//!
//! The priorities are right because a run eventually stays below the highest node that it goes up to
//! infinitely often. That node has all recurring colours, and none of its children has them all, or the run
//! would stay in that child. The children are the maximal sets with the other verdict, so the recurring
//! colours have the node's own verdict.

use std::rc::Rc;

use foldhash::HashMap;

use super::{Diagram, Diagrams, Level};
use crate::support::limits;
use crate::support::overrun::{Attempt, Overrun};

/// The number of a leaf in one of the trees.
pub(crate) type Memory = u32;
/// The levels of some colours' variables, ascending.
type Colours = Rc<[Level]>;

struct Node {
    acceptance: Diagram,
    colours: Colours,
    priority: u32,
    /// The parent, and this node's place among its children. A root has neither.
    origin: Option<(u32, usize)>,
}

#[derive(Default)]
pub(crate) struct ZielonkaTrees {
    nodes: Vec<Node>,
    first_leaves: HashMap<Diagram, Memory>,
    children: HashMap<(u32, usize), u32>,
    /// The children of a set of colours under a condition. They are cached because the same set occurs at
    /// many nodes.
    child_sets: HashMap<(Diagram, Colours), Rc<[Colours]>>,
    steps: HashMap<(Memory, u32), (Memory, u32)>,
}

impl ZielonkaTrees {
    pub(crate) fn acceptance(&self, memory: Memory) -> Diagram {
        self.nodes[memory as usize].acceptance
    }

    /// The first leaf of the tree for `acceptance`. The root's priority is even just if all colours together
    /// accept. Each level down has a priority one lower, and the root's is high enough that none falls below
    /// 2.
    pub(crate) fn start(&mut self, acceptance: Diagram, diagrams: &mut Diagrams) -> Attempt<Memory> {
        if let Some(&leaf) = self.first_leaves.get(&acceptance) {
            return Ok(leaf);
        }
        let colours: Colours = diagrams.support(acceptance).0.into();
        let mut verdict = acceptance;
        while !verdict.is_constant() {
            verdict = diagrams.children(verdict)[1];
        }
        let priority = (colours.len() as u32 + 2).next_multiple_of(2) + u32::from(verdict == Diagram::FALSE);
        self.nodes.push(Node { acceptance, colours, priority, origin: None });
        let leaf = self.descend(self.nodes.len() as u32 - 1, 0, &[], diagrams)?;
        self.first_leaves.insert(acceptance, leaf);
        Ok(leaf)
    }

    /// The next memory, and the priority, for a step with the colours `seen`. `set` is the caller's number
    /// for that set of colours, and serves as the key of a cache.
    pub(crate) fn step(
        &mut self,
        memory: Memory,
        set: u32,
        seen: impl Iterator<Item = Diagram>,
        diagrams: &mut Diagrams,
    ) -> Attempt<(Memory, u32)> {
        if let Some(&known) = self.steps.get(&(memory, set)) {
            return Ok(known);
        }
        let root = self.branch(memory).last().expect("a branch has a root");
        let seen: Vec<Level> = seen
            .map(|colour| diagrams.level(colour))
            .filter(|level| root.colours.binary_search(level).is_ok())
            .collect();
        let (mut node, mut next_child) = (memory, 0);
        while !has_all(&self.nodes[node as usize].colours, &seen)
            && let Some((parent, place)) = self.nodes[node as usize].origin
        {
            (node, next_child) = (parent, place + 1);
        }
        let step = (self.descend(node, next_child, &seen, diagrams)?, self.nodes[node as usize].priority);
        self.steps.insert((memory, set), step);
        Ok(step)
    }

    /// The priority of a step from `memory` that sees only the colour whose variable has this level. `None`
    /// if the condition does not depend on that colour.
    pub(crate) fn priority_of(&self, memory: Memory, level: Level) -> Option<u32> {
        self.branch(memory).find(|node| node.colours.binary_search(&level).is_ok()).map(|node| node.priority)
    }

    pub(crate) fn lowest_priority(&self, memory: Memory) -> u32 {
        self.nodes[memory as usize].priority
    }

    fn branch(&self, memory: Memory) -> impl Iterator<Item = &Node> {
        std::iter::successors(Some(&self.nodes[memory as usize]), |node| {
            Some(&self.nodes[node.origin?.0 as usize])
        })
    }

    /// Goes down from `node` to a leaf. The children of `node` are tried in cyclic order from place `first`
    /// on, and those of lower nodes from place 0 on. A child that lacks one of the colours `seen` is passed
    /// over, since the same step would leave it again. If every child lacks one, child 0 is taken, which
    /// makes fewer leaves reachable. A child that has all recurring colours is never passed over, so a run
    /// still settles in such a child.
    fn descend(
        &mut self,
        mut node: u32,
        mut first: usize,
        seen: &[Level],
        diagrams: &mut Diagrams,
    ) -> Attempt<Memory> {
        loop {
            let sets = self.sets_below(node, diagrams)?;
            if sets.is_empty() {
                return Ok(node);
            }
            let place =
                (first..sets.len()).chain(0..first).find(|&place| has_all(&sets[place], seen)).unwrap_or(0);
            let Node { acceptance, priority, .. } = self.nodes[node as usize];
            node = *self.children.entry((node, place)).or_insert_with(|| {
                self.nodes.push(Node {
                    acceptance,
                    colours: Rc::clone(&sets[place]),
                    priority: priority - 1,
                    origin: Some((node, place)),
                });
                self.nodes.len() as u32 - 1
            });
            first = 0;
            Overrun::check(self.nodes.len(), limits::STATES / 2, "nodes of a Zielonka tree")?;
        }
    }

    /// The colours of each child of `node`: the maximal subsets of its colours that have the other verdict.
    fn sets_below(&mut self, node: u32, diagrams: &mut Diagrams) -> Attempt<Rc<[Colours]>> {
        let Node { acceptance, ref colours, priority, .. } = self.nodes[node as usize];
        let key = (acceptance, Rc::clone(colours));
        if let Some(known) = self.child_sets.get(&key) {
            return Ok(Rc::clone(known));
        }
        let inside = within(acceptance, colours, diagrams, &mut HashMap::default())?;
        let mut left = if priority.is_multiple_of(2) { diagrams.not(inside)? } else { inside };
        let mut sets: Vec<Colours> = Vec::new();
        while left != Diagram::FALSE {
            // `left` holds the subsets with the other verdict that lie in no set found so far. Its path that
            // prefers true gives a maximal one. Each later set must have a colour that this one lacks.
            let (mut lacking, mut rest) = (Vec::new(), left);
            while !rest.is_constant() {
                let [low, high] = diagrams.children(rest);
                lacking.extend((high == Diagram::FALSE).then_some(diagrams.level(rest)));
                rest = if high == Diagram::FALSE { low } else { high };
            }
            sets.push(
                colours.iter().copied().filter(|level| lacking.binary_search(level).is_err()).collect(),
            );
            let has_one = lacking
                .iter()
                .try_rfold(Diagram::FALSE, |others, &level| diagrams.node(level, [others, Diagram::TRUE]))?;
            left = diagrams.and(left, has_one)?;
            Overrun::check(sets.len(), limits::TREE_CHILDREN, "children of a node of a Zielonka tree")?;
        }
        Ok(Rc::clone(self.child_sets.entry(key).or_insert(sets.into())))
    }
}

fn has_all(colours: &[Level], wanted: &[Level]) -> bool {
    wanted.iter().all(|level| colours.binary_search(level).is_ok())
}

/// `acceptance` with all variables but `colours` false.
fn within(
    acceptance: Diagram,
    colours: &[Level],
    diagrams: &mut Diagrams,
    known: &mut HashMap<Diagram, Diagram>,
) -> Attempt<Diagram> {
    if let Some(&result) = known.get(&acceptance).or(acceptance.is_constant().then_some(&acceptance)) {
        return Ok(result);
    }
    let (level, [low, high]) = (diagrams.level(acceptance), diagrams.children(acceptance));
    let low = within(low, colours, diagrams, known)?;
    let high =
        if colours.binary_search(&level).is_ok() { within(high, colours, diagrams, known)? } else { low };
    let result = diagrams.node(level, [low, high])?;
    known.insert(acceptance, result);
    Ok(result)
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::support::deadline::Deadline;
    use crate::synthesis::diagrams::NO_TURN;

    /// The condition is a random table over the sets of four colours, and a run repeats a few random sets.
    #[test]
    fn the_highest_recurring_priority_is_even_just_if_the_recurring_colours_accept() {
        for seed in 0..3000 {
            let mut rng = fastrand::Rng::with_seed(seed);
            let mut diagrams = Diagrams::new(Deadline::default(), 1 << 20);
            let colours = [0; 4].map(|_| diagrams.add_variable(0, NO_TURN).unwrap());
            let table = rng.u16(..);
            let mut layer: Vec<Diagram> =
                (0..16).map(|set| Diagram::constant(table >> set & 1 == 1)).collect();
            for colour in colours {
                layer = layer
                    .chunks(2)
                    .map(|pair| diagrams.if_then_else(colour, pair[1], pair[0]).unwrap())
                    .collect();
            }
            let mut trees = ZielonkaTrees::default();
            let mut memory = trees.start(layer[0], &mut diagrams).unwrap();
            let [prefix, cycle] = [0, 1]
                .map(|least| Vec::from_iter((0..rng.usize(least..5)).map(|_| rng.u32(..16) & rng.u32(..16))));
            let mut priorities = Vec::new();
            for &set in prefix.iter().chain(cycle.iter().cycle().take(200)) {
                let seen = (0..4).filter(|colour| set >> colour & 1 == 1).map(|colour| colours[colour]);
                let priority;
                (memory, priority) = trees.step(memory, set, seen, &mut diagrams).unwrap();
                priorities.push(priority);
            }
            let recurring = cycle.iter().fold(0, |all, set| all | set);
            assert_eq!(
                priorities[100..].iter().max().unwrap().is_multiple_of(2),
                table >> recurring & 1 == 1,
                "seed {seed}"
            );
        }
    }
}
