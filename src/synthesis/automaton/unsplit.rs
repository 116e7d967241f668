//! Joins the two edges that a step takes in Spot's split automata, first for the inputs and then for the
//! outputs.

use foldhash::fast::RandomState;
use indexmap::{IndexMap, IndexSet};

use super::acceptance::Atom;
use super::{Automaton, Edge, State};
use crate::game::Player;
use crate::support::limits;
use crate::support::overrun::{Attempt, Overrun};
use crate::synthesis::bdd::Bdd;

/// Each edge of `automaton` must lead to a state of the other player. States keep their numbers, and the
/// states of the controller (Even) are left without edges.
pub(crate) fn join_turns(automaton: &mut Automaton, owners: &[Player]) -> Attempt<()> {
    let space = &automaton.space;
    let mut shapes: IndexSet<Vec<Bdd>, RandomState> = IndexSet::from_iter([Vec::new()]);
    let mut atom_sets: IndexSet<Vec<Atom>, RandomState> = IndexSet::default();
    let mut states = vec![State::default(); automaton.states.len()];
    let mut edges = Vec::new();
    for state in (0..states.len() as u32).filter(|&state| owners[state as usize] == Player::Odd) {
        let mut labels: IndexMap<Edge, Bdd, RandomState> = IndexMap::default();
        for (inputs, first) in automaton.labels(state).iter().zip(automaton.edges(state)) {
            if automaton.labels(first.target).is_empty() {
                // The controller has no reply here. The edge is kept as a dead end, so that a machine that
                // may take it counts as stuck even if another edge has the same inputs.
                let atoms = atom_sets.insert_full(Vec::new()).0 as u32;
                let label =
                    labels.entry(Edge { target: first.target, atoms }).or_insert_with(|| inputs.clone());
                *label = space.or(label, inputs)?;
            }
            for (outputs, second) in automaton.labels(first.target).iter().zip(automaton.edges(first.target))
            {
                let mut atoms =
                    [first, second].map(|edge| &automaton.atom_sets[edge.atoms as usize][..]).concat();
                atoms.sort_unstable();
                atoms.dedup();
                let edge = Edge { target: second.target, atoms: atom_sets.insert_full(atoms).0 as u32 };
                let label = labels.entry(edge).or_insert_with(|| space.constant(false));
                *label = space.or(label, &space.and(inputs, outputs)?)?;
                space.spend(50)?;
            }
        }
        let first_edge = edges.len() as u32;
        edges.extend(labels.keys());
        Overrun::check(edges.len(), limits::TRANSITIONS, "transitions")?;
        let shape = shapes.insert_full(labels.into_values().collect()).0 as u32;
        states[state as usize] = State { shape, first_edge };
    }
    automaton.states = states;
    automaton.edges = edges;
    automaton.shapes = shapes.into_iter().collect();
    automaton.atom_sets = atom_sets.into_iter().collect();
    Ok(())
}
