//! Nondeterministic Mealy machines, which stand for a set of winning strategies.

use std::rc::Rc;

use foldhash::fast::RandomState;
use indexmap::{IndexMap, IndexSet};

use crate::support::overrun::Attempt;
use crate::synthesis::automaton::{Alphabet, Side};
use crate::synthesis::bdd::{Bdd, Space};

/// The moves of each state; state 0 is the start. Every state has a move for all inputs, and every way of
/// choosing among the moves and their outputs wins.
///
/// Here *inputs* are what the machine reads and *outputs* what it sets. For a counter-strategy that is the
/// reverse of the specification's inputs and outputs.
#[derive(Clone)]
pub(crate) struct Machine {
    pub(crate) states: Vec<Vec<Move>>,
    /// For each state, its number in the automaton or machine from which this machine was made.
    pub(crate) origins: Vec<usize>,
}

#[derive(Clone, PartialEq, Eq, Hash)]
pub(crate) struct Move {
    pub(crate) target: usize,
    /// The values of inputs and outputs with which the move may be taken.
    pub(crate) label: Bdd,
}

impl Machine {
    /// Whether the play is won in `state`, whatever happens.
    pub(crate) fn is_free(&self, space: &Space, state: usize) -> bool {
        matches!(&self.states[state][..], [only] if only.target == state && space.is_true(&only.label))
    }

    /// The machine of the states that `start` reaches by `moves_of`, numbered breadth first.
    pub(crate) fn reachable(
        start: usize,
        mut moves_of: impl FnMut(usize) -> Attempt<Vec<Move>>,
    ) -> Attempt<Machine> {
        let mut numbers: IndexSet<usize, RandomState> = IndexSet::from_iter([start]);
        let mut states = Vec::new();
        while let Some(&state) = numbers.get_index(states.len()) {
            let mut moves = moves_of(state)?;
            for step in &mut moves {
                step.target = numbers.insert_full(step.target).0;
            }
            states.push(moves);
        }
        Ok(Machine { states, origins: numbers.into_iter().collect() })
    }
}

/// The moves that are permitted to the winner of an automaton, as an unmerged machine. Every machine and
/// circuit that is built for her makes only these moves.
pub(crate) struct Freedom {
    pub(crate) side: Side,
    pub(crate) alphabet: Alphabet,
    pub(crate) machine: Rc<Machine>,
    /// Codes for the states of `machine` that follow the structure of a formula.
    pub(crate) own_codes: Option<Vec<u32>>,
}

/// Joins the moves that have the same target, by the disjunction of their labels.
pub(crate) fn by_target(space: &Space, moves: impl Iterator<Item = Move>) -> Attempt<Vec<Move>> {
    let mut labels: IndexMap<usize, Bdd, RandomState> = IndexMap::default();
    for Move { target, label } in moves {
        space.spend(40)?;
        let joined = labels.entry(target).or_insert_with(|| label.clone());
        *joined = space.or(joined, &label)?;
    }
    Ok(labels.into_iter().map(|(target, label)| Move { target, label }).collect())
}
