//! Deterministic automata over inputs and outputs, and the parity games that they stand for.

pub(crate) mod acceptance;
mod chain;
mod choices;
pub(crate) mod game;
pub(crate) mod named_conditions;
pub(crate) mod parity;
mod zielonka_tree;

use self::acceptance::{Acceptance, Atom};
use crate::bdd::{Attempt, Bdd, Space, Variable};

/// So many variables before the propositions, and as many after them, are left free for a controller's state.
///
/// Functions of the acceptance condition use variable `a` for atom `a`. They never meet labels, so that does no harm.
pub(crate) const STATE_BITS: usize = 32;

pub(crate) struct Automaton {
    /// The name of its file.
    pub(crate) name: String,
    pub(crate) space: Space,
    pub(crate) propositions: Vec<Proposition>,
    pub(crate) acceptance: Acceptance,
    pub(crate) start: u32,
    /// By their numbers in the file.
    pub(crate) states: Vec<State>,
    /// The labels of a state's edges, which are disjoint and not false. States share these lists, and all work on them.
    pub(crate) shapes: Vec<Vec<Bdd>>,
    pub(crate) edges: Vec<Edge>,
    /// Each ascends.
    pub(crate) atom_sets: Vec<Vec<Atom>>,
}

pub(crate) struct Proposition {
    pub(crate) name: Vec<u8>,
    pub(crate) is_output: bool,
}

#[derive(Clone, Copy, Default)]
pub(crate) struct State {
    /// Shape 0 has no labels.
    pub(crate) shape: u32,
    pub(crate) first_edge: u32,
}

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(crate) struct Edge {
    pub(crate) target: u32,
    /// A position in `atom_sets`.
    pub(crate) atoms: u32,
}

impl Automaton {
    pub(crate) fn labels(&self, state: u32) -> &[Bdd] {
        &self.shapes[self.states[state as usize].shape as usize]
    }

    /// In the order of the labels.
    pub(crate) fn edges(&self, state: u32) -> &[Edge] {
        &self.edges[self.states[state as usize].first_edge as usize..][..self.labels(state).len()]
    }

    pub(crate) fn inputs(&self) -> impl DoubleEndedIterator<Item = (Variable, &[u8])> {
        self.side(false)
    }

    pub(crate) fn outputs(&self) -> impl DoubleEndedIterator<Item = (Variable, &[u8])> {
        self.side(true)
    }

    /// The outputs, to quantify over.
    pub(crate) fn output_cube(&self) -> Attempt<Bdd> {
        self.space.cube(self.outputs().map(|(variable, _)| (variable, true)))
    }

    fn side(&self, are_outputs: bool) -> impl DoubleEndedIterator<Item = (Variable, &[u8])> {
        let numbered = self.propositions.iter().enumerate();
        numbered
            .filter(move |(_, proposition)| proposition.is_output == are_outputs)
            .map(|(number, proposition)| (variable_of(number), proposition.name.as_slice()))
    }
}

/// The variable of the proposition with this number.
pub(crate) fn variable_of(proposition: usize) -> Variable {
    (STATE_BITS + proposition) as Variable
}

pub(crate) fn proposition_of(variable: Variable) -> usize {
    variable as usize - STATE_BITS
}
