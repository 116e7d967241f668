//! Given a list of functions, each valuation makes some set of them true. This file finds the
//! inclusion-minimal such sets.
//!
//! The search descends all the BDDs together and creates no node. A function drops out once it is constant,
//! so branches that differ only in such functions share one memoised result. Supersets are discarded at each
//! level, so the full family of sets is never listed.

use std::rc::Rc;

use foldhash::{HashMap, HashMapExt};

use super::{Bdd, PlainNodes, Space, Variable};
use crate::support::limits;
use crate::support::overrun::{Attempt, Overrun};

/// Sets of functions, each a sorted list of positions, in lexicographic order.
type Sets = Vec<Vec<u32>>;
/// The functions that are not yet known to be constant, each as its position and its current BDD node.
type Undecided = Vec<(u32, u32)>;

const TRUE: u32 = PlainNodes::TRUE;

pub(crate) struct LeastSets<'a> {
    space: &'a Space,
    copy: PlainNodes,
    known: HashMap<Undecided, Rc<Sets>>,
    known_size: usize,
}

impl<'a> LeastSets<'a> {
    pub(crate) fn new(space: &'a Space) -> LeastSets<'a> {
        LeastSets { space, copy: PlainNodes::new(space), known: HashMap::new(), known_size: 0 }
    }

    /// The minimal sets over all valuations. A set is given by positions among `functions`.
    pub(crate) fn find<'b>(&mut self, functions: impl Iterator<Item = &'b Bdd>) -> Attempt<Sets> {
        self.known.clear();
        self.known_size = 0;
        let functions =
            (0..).zip(functions).map(|(position, function)| (position, self.copy.number(function))).collect();
        self.with_constants(functions)
    }

    /// The minimal sets of `functions`, some of which may be constant. A true function joins every set, and a
    /// false one joins none.
    fn with_constants(&mut self, mut functions: Undecided) -> Attempt<Sets> {
        let holding: Vec<u32> =
            functions.iter().filter(|&&(_, node)| node == TRUE).map(|&(position, _)| position).collect();
        functions.retain(|&(_, node)| node > TRUE);
        if functions.is_empty() {
            return Ok(vec![holding]);
        }
        let mut sets = Sets::new();
        for rest in self.without_constants(functions)?.iter() {
            let mut set = [&holding[..], rest].concat();
            set.sort_unstable();
            sets.push(set);
        }
        sets.sort_unstable();
        Ok(sets)
    }

    /// The minimal sets of `functions`, none of which is constant. It splits on their first variable, and
    /// merges the results of the two branches.
    fn without_constants(&mut self, functions: Undecided) -> Attempt<Rc<Sets>> {
        if let Some(known) = self.known.get(&functions) {
            return Ok(Rc::clone(known));
        }
        let first = functions
            .iter()
            .map(|&(_, node)| self.copy.nodes[node as usize].0)
            .fold(Variable::MAX, Variable::min);
        let mut sides: [Sets; 2] = Default::default();
        for (value, side) in sides.iter_mut().enumerate() {
            let child = |node: u32| match self.copy.nodes[node as usize] {
                (variable, children) if variable == first => children[value],
                _ => node,
            };
            *side = self.with_constants(
                functions.iter().map(|&(position, node)| (position, child(node))).collect(),
            )?;
        }
        let [mut sets, mut others] = sides;
        others.retain(|set| !has_subset(&sets, set));
        sets.retain(|set| !has_subset(&others, set));
        sets.append(&mut others);

        let size = functions.len() + sets.iter().map(|set| 1 + set.len()).sum::<usize>();
        self.known_size += size;
        self.space.spend(30 * size as u64)?;
        Overrun::check(sets.len(), limits::CHOICES, "choices at one state")?;
        Overrun::check(self.known_size, limits::TRANSITIONS, "steps at one state")?;
        Ok(Rc::clone(self.known.entry(functions).or_insert(Rc::new(sets))))
    }
}

/// Whether one of `sets`, which are in lexicographic order, is a subset of `set`.
fn has_subset(sets: &[Vec<u32>], set: &[u32]) -> bool {
    // Sets with a common prefix are adjacent. Each entry has a run of sets whose common prefix lies within
    // `set`, the length of that prefix, and the members of `set` that come after the prefix.
    let mut runs = vec![(sets, 0, set)];
    while let Some((mut run, depth, rest)) = runs.pop() {
        if run.first().is_some_and(|shortest| shortest.len() == depth) {
            return true;
        }
        for (position, &member) in rest.iter().enumerate() {
            run = &run[run.partition_point(|other| other[depth] < member)..];
            let same = run.partition_point(|other| other[depth] == member);
            if same > 0 {
                runs.push((&run[..same], depth + 1, &rest[position + 1..]));
            }
        }
    }
    false
}
