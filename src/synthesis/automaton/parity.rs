//! The one kind of automaton that games and strategies are made from: deterministic, with a label and a
//! max-parity priority on each edge. It is unfolded from a successor function. This file supplies that
//! function for an automaton in HOA, and `translation::extraction` supplies it for a formula.

use std::hash::Hash;
use std::ops::Range;

use foldhash::fast::RandomState;
use indexmap::IndexSet;

use super::chain::Chain;
use super::{Alphabet, Automaton};
use crate::game::Player;
use crate::support::limits;
use crate::support::overrun::{Attempt, Overrun};
use crate::synthesis::bdd::Bdd;
use crate::synthesis::diagrams::zielonka_tree::ZielonkaTrees;

/// Listing an edge takes about this many units of a `Space`'s work.
const WORK_PER_EDGE: u64 = 20;

#[derive(Default)]
pub(crate) struct ParityAutomaton {
    pub(crate) alphabet: Alphabet,
    /// The distinct lists of labels that states have on their edges.
    pub(crate) shapes: Vec<Vec<Bdd>>,
    /// For each state, a position in `shapes`.
    pub(crate) shape_of: Vec<u32>,
    /// For each state, the end of its edges in `edges`.
    pub(crate) ends: Vec<usize>,
    pub(crate) edges: Vec<ParityEdge>,
    /// For each state, its number in a file. Several states share one if the condition needs memory.
    pub(crate) origins: Vec<u32>,
    /// A binary code for each state, if there is an encoding that is worth trying for the latches of a
    /// circuit.
    pub(crate) codes: Option<Vec<u32>>,
}

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(crate) struct ParityEdge {
    pub(crate) target: u32,
    pub(crate) priority: u32,
}

impl ParityEdge {
    /// How good the priority is for Even; higher is better.
    pub(crate) fn merit(self) -> i64 {
        Player::Even.reward(self.priority)
    }
}

impl ParityAutomaton {
    /// Explores the states that are reachable from `starts`, and numbers them with `starts` first.
    /// `successors` lists the targets and the priorities of a state's edges, and returns the number of the
    /// state's shape. The caller fills in `shapes` and `alphabet`.
    pub(crate) fn unfold<State: Copy + Eq + Hash>(
        starts: impl IntoIterator<Item = State>,
        mut successors: impl FnMut(State, &mut Vec<(State, u32)>) -> Attempt<u32>,
    ) -> Attempt<(Vec<State>, ParityAutomaton)> {
        let mut states: IndexSet<State, RandomState> = starts.into_iter().collect();
        let (mut automaton, mut edges) = (ParityAutomaton::default(), Vec::new());
        while let Some(&state) = states.get_index(automaton.state_count()) {
            automaton.shape_of.push(successors(state, &mut edges)?);
            for (target, priority) in edges.drain(..) {
                automaton.edges.push(ParityEdge { target: states.insert_full(target).0 as u32, priority });
            }
            automaton.ends.push(automaton.edges.len());
            Overrun::check(states.len(), limits::STATES, "states")?;
            Overrun::check(automaton.edges.len(), limits::TRANSITIONS, "transitions")?;
        }
        Ok((states.into_iter().collect(), automaton))
    }

    /// The part of `given` that is reachable from `starts`. If the condition is not a parity condition, each
    /// state is paired with a leaf of the condition's Zielonka tree as its memory.
    pub(crate) fn of(given: &Automaton, starts: impl Iterator<Item = u32>) -> Attempt<ParityAutomaton> {
        if let Some(chain) = Chain::of(&given.acceptance) {
            let priorities: Vec<u32> = given.atom_sets.iter().map(|atoms| chain.priority(atoms)).collect();
            return with_memory(given, starts, 0, |_, set| Ok((0, priorities[set as usize])));
        }
        let (mut diagrams, variables) = given.acceptance.variables(&given.space.deadline)?;
        let mut trees = ZielonkaTrees::default();
        let first_leaf = trees.start(given.acceptance.diagram(&mut diagrams, &variables)?, &mut diagrams)?;
        with_memory(given, starts, first_leaf, |leaf, set| {
            let seen = given.atom_sets[set as usize].iter().map(|&atom| variables[atom as usize]);
            trees.step(leaf, set, seen, &mut diagrams)
        })
    }

    pub(crate) fn state_count(&self) -> usize {
        self.ends.len()
    }

    /// The lowest priority of an edge from `state`. Giving it to the state's node in a game changes no
    /// winner.
    pub(super) fn lowest_priority(&self, state: usize) -> Option<u32> {
        self.edges[self.span(state)].iter().map(|edge| edge.priority).min()
    }

    /// Where the edges of `state` are in `edges`. They are in the order of its labels.
    pub(crate) fn span(&self, state: usize) -> Range<usize> {
        state.checked_sub(1).map_or(0, |before| self.ends[before])..self.ends[state]
    }

    pub(crate) fn labels(&self, state: usize) -> &[Bdd] {
        &self.shapes[self.shape_of[state] as usize]
    }
}

/// Unfolds the product of `given` and a finite memory. `advance` takes the memory and an edge's position in
/// `atom_sets`, and returns the next memory and the edge's priority.
fn with_memory(
    given: &Automaton,
    starts: impl Iterator<Item = u32>,
    first_memory: u32,
    mut advance: impl FnMut(u32, u32) -> Attempt<(u32, u32)>,
) -> Attempt<ParityAutomaton> {
    let starts = starts.map(|start| (start, first_memory));
    let (states, automaton) = ParityAutomaton::unfold(starts, |(origin, memory), edges| {
        for edge in given.edges(origin) {
            let (memory, priority) = advance(memory, edge.atoms)?;
            edges.push(((edge.target, memory), priority));
        }
        given.space.spend(WORK_PER_EDGE * edges.len() as u64)?;
        Ok(given.states[origin as usize].shape)
    })?;
    let origins = states.into_iter().map(|(origin, _)| origin).collect();
    Ok(ParityAutomaton { alphabet: given.alphabet(), shapes: given.shapes.clone(), origins, ..automaton })
}
