//! Deterministic automata over inputs and outputs, and the parity games that they stand for.

pub(crate) mod acceptance;
pub(crate) mod chain;
mod choices;
pub(crate) mod game;
pub(crate) mod named_conditions;
pub(crate) mod parity;
pub(crate) mod state_machine;
pub(crate) mod unsplit;

use self::acceptance::{Acceptance, Atom};
use crate::game::Player;
use crate::support::overrun::Attempt;
use crate::synthesis::bdd::{Bdd, Space, Variable};

/// This many BDD variables before the propositions are reserved for the code of a strategy's present state,
/// and as many after them for the next state.
pub(crate) const STATE_BITS: usize = 32;

/// The number of an input or an output.
pub(crate) type Signal = u32;

/// An automaton as it was read from a file, with any acceptance condition.
pub(crate) struct Automaton {
    /// The name of the input file, for messages.
    pub(crate) name: String,
    pub(crate) space: Space,
    pub(crate) propositions: Vec<Proposition>,
    /// The place of each proposition in the order of the BDDs.
    pub(crate) places: Vec<usize>,
    pub(crate) acceptance: Acceptance,
    pub(crate) start: u32,
    /// Indexed by the state numbers of the file.
    pub(crate) states: Vec<State>,
    /// A *shape* is the list of labels on a state's edges. States with the same labels share a shape. No
    /// label is false, and in a specification the labels of a shape are disjoint.
    pub(crate) shapes: Vec<Vec<Bdd>>,
    pub(crate) edges: Vec<Edge>,
    /// The sets of atoms that edges carry, each sorted.
    pub(crate) atom_sets: Vec<Vec<Atom>>,
}

/// One of the two parties to a specification.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Side {
    /// The controller sets the outputs, after seeing the inputs of the step.
    Controller,
    /// The environment sets the inputs.
    Environment,
}

impl Side {
    pub(crate) fn setting(is_output: bool) -> Side {
        if is_output { Side::Controller } else { Side::Environment }
    }

    /// The controller is Even in every game.
    pub(crate) fn of(player: Player) -> Side {
        if player == Player::Even { Side::Controller } else { Side::Environment }
    }

    pub(crate) fn player(self) -> Player {
        if self == Side::Controller { Player::Even } else { Player::Odd }
    }

    pub(crate) fn other(self) -> Side {
        match self {
            Side::Controller => Side::Environment,
            Side::Environment => Side::Controller,
        }
    }

    /// What a winning strategy of this side is called.
    pub(crate) fn strategy_name(self) -> &'static str {
        match self {
            Side::Controller => "controller",
            Side::Environment => "counter-strategy",
        }
    }
}

#[derive(Clone, Debug)]
pub(crate) struct Proposition {
    pub(crate) name: Vec<u8>,
    pub(crate) is_output: bool,
}

/// The signals with inputs and outputs exchanged. The *dual* of a specification is its negated formula over
/// these signals. A controller that moves first is a counter-strategy for the dual, which is how Moore
/// semantics reduces to Mealy semantics.
pub(crate) fn exchanged(signals: &[Proposition]) -> Vec<Proposition> {
    signals.iter().map(|signal| Proposition { is_output: !signal.is_output, ..signal.clone() }).collect()
}

#[derive(Clone, Copy, Default)]
pub(crate) struct State {
    /// A position in `Automaton::shapes`. Shape 0 has no labels, so the default state has no edges.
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

    /// The edges of `state`, in the order of its labels.
    pub(crate) fn edges(&self, state: u32) -> &[Edge] {
        &self.edges[self.states[state as usize].first_edge as usize..][..self.labels(state).len()]
    }

    pub(crate) fn alphabet(&self) -> Alphabet {
        let placed = (0..).zip(&self.places).zip(&self.propositions);
        Alphabet::of(placed.map(|((signal, &place), proposition)| (signal, place, proposition.is_output)))
    }
}

/// The signals that the labels of an automaton speak of, each with its variable and the side that sets it.
#[derive(Clone, Default)]
pub(crate) struct Alphabet(Vec<(Signal, Variable, Side)>);

impl Alphabet {
    /// Each signal comes with its place in the order of the BDDs, and with whether it is an output.
    pub(crate) fn of(signals: impl Iterator<Item = (Signal, usize, bool)>) -> Alphabet {
        Alphabet(
            signals
                .map(|(signal, place, is_output)| (signal, variable_of(place), Side::setting(is_output)))
                .collect(),
        )
    }

    pub(crate) fn len(&self) -> usize {
        self.0.len()
    }

    pub(crate) fn variables_of(&self, side: Side) -> impl DoubleEndedIterator<Item = Variable> {
        self.0.iter().filter(move |&&(.., setter)| setter == side).map(|&(_, variable, _)| variable)
    }

    /// The variables that `side` sets, to quantify over.
    pub(crate) fn cube_of(&self, space: &Space, side: Side) -> Attempt<Bdd> {
        space.cube(self.variables_of(side).map(|variable| (variable, true)))
    }

    pub(crate) fn signal_of(&self, variable: Variable) -> Signal {
        self.0
            .iter()
            .find(|&&(_, own, _)| own == variable)
            .expect("a label has only the alphabet's variables")
            .0
    }
}

/// Those of `propositions` that `side` sets, with their names.
pub(crate) fn set_by(propositions: &[Proposition], side: Side) -> impl Iterator<Item = (Signal, &[u8])> {
    let own =
        (0..).zip(propositions).filter(move |(_, proposition)| Side::setting(proposition.is_output) == side);
    own.map(|(signal, proposition)| (signal, proposition.name.as_slice()))
}

/// The BDD variable of a proposition. The argument is the proposition's place in the order of the BDDs (see
/// `Automaton::places`), which can differ from its number.
pub(crate) fn variable_of(proposition: usize) -> Variable {
    (STATE_BITS + proposition) as Variable
}

/// The inverse of `variable_of`. The result is a place in the order of the BDDs, not a proposition's number.
pub(crate) fn proposition_of(variable: Variable) -> usize {
    variable as usize - STATE_BITS
}
