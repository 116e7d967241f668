//! Computes what the environment can choose at a state.
//!
//! All that matters about the inputs is which edges they leave open to the controller, so a *choice* is a set
//! of edges. The environment gains nothing by leaving more edges open, so only minimal choices are kept.
//! Choices depend on the labels alone, so all states of one shape share them.

use foldhash::fast::RandomState;
use foldhash::{HashMap, HashMapExt};
use indexmap::IndexSet;

use super::Side;
use super::parity::ParityAutomaton;
use crate::support::overrun::Attempt;
use crate::synthesis::bdd::{Bdd, LeastSets, Space};

/// Each choice is a list of positions among a state's edges.
pub(super) type Choices = Vec<Vec<u32>>;

pub(super) struct ChoiceFinder<'a> {
    space: &'a Space,
    automaton: &'a ParityAutomaton,
    outputs: Bdd,
    least_sets: LeastSets<'a>,
    by_shape: Vec<Option<Choices>>,
    /// A label's *guard* is the set of inputs for which some outputs satisfy the label.
    guards: IndexSet<Bdd, RandomState>,
    guards_by_label: HashMap<&'a Bdd, usize>,
    /// The choices for a list of guards, as positions in that list. Many shapes have the same guards.
    by_guards: HashMap<Vec<usize>, Choices>,
}

impl<'a> ChoiceFinder<'a> {
    pub(super) fn new(space: &'a Space, automaton: &'a ParityAutomaton) -> Attempt<ChoiceFinder<'a>> {
        Ok(ChoiceFinder {
            space,
            automaton,
            outputs: automaton.alphabet.cube_of(space, Side::Controller)?,
            least_sets: LeastSets::new(space),
            by_shape: vec![None; automaton.shapes.len()],
            guards: IndexSet::default(),
            guards_by_label: HashMap::new(),
            by_guards: HashMap::new(),
        })
    }

    pub(super) fn choices(&mut self, state: usize) -> Attempt<&Choices> {
        let shape = self.automaton.shape_of[state] as usize;
        let choices = match self.by_shape[shape].take() {
            Some(known) => known,
            None => self.find(self.automaton.labels(state))?,
        };
        Ok(self.by_shape[shape].insert(choices))
    }

    /// The minimal choices at a state with these labels. Edges with the same guard are always open together,
    /// so the search treats them as one.
    fn find(&mut self, labels: &'a [Bdd]) -> Attempt<Choices> {
        let space = self.space;
        let mut edges = Vec::new();
        for (label, position) in labels.iter().zip(0u32..) {
            if !self.guards_by_label.contains_key(label) {
                self.guards_by_label
                    .insert(label, self.guards.insert_full(space.exists(&self.outputs, label)?).0);
            }
            edges.push((self.guards_by_label[label], position));
        }
        edges.sort_unstable();
        let groups: Vec<&[(usize, u32)]> = edges.chunk_by(|left, right| left.0 == right.0).collect();
        let key: Vec<usize> = groups.iter().map(|group| group[0].0).collect();
        if !self.by_guards.contains_key(&key) {
            let guards = key.iter().map(|&guard| &self.guards[guard]);
            self.by_guards.insert(key.clone(), self.least_sets.find(guards)?);
        }
        let edges_of = |set: &Vec<u32>| {
            set.iter().flat_map(|&group| groups[group as usize]).map(|&(_, position)| position).collect()
        };
        Ok(self.by_guards[&key].iter().map(edges_of).collect())
    }
}
