//! A strategy given as states and moves, as tools write Mealy machines in HOA.

use super::{Automaton, Proposition, proposition_of};
use crate::support::overrun::Attempt;
use crate::synthesis::bdd::{Bdd, PlainNode, PlainNodes, Space};

/// The labels are plain copies of BDDs, so the machine can be checked in the BDD space of any specification.
/// The moves of a state may overlap.
#[derive(Clone, Debug)]
pub(crate) struct StateMachine {
    pub(crate) propositions: Vec<Proposition>,
    /// Whether the file says which propositions the machine sets.
    pub(crate) lists_outputs: bool,
    pub(crate) starts: Vec<u32>,
    /// For each state, its moves: a label among `labels`, and a target.
    pub(crate) moves: Vec<Vec<(u32, u32)>>,
    pub(crate) labels: Vec<PlainNode>,
}

impl StateMachine {
    pub(crate) fn of(automaton: Automaton, starts: Vec<u32>, lists_outputs: bool) -> StateMachine {
        let mut copy = PlainNodes::new(&automaton.space);
        let mut moves = Vec::new();
        for state in 0..automaton.states.len() as u32 {
            let edges = automaton.labels(state).iter().zip(automaton.edges(state));
            moves.push(edges.map(|(label, edge)| (copy.number(label), edge.target)).collect());
        }
        StateMachine {
            propositions: automaton.propositions,
            lists_outputs,
            starts,
            moves,
            labels: copy.nodes,
        }
    }

    /// Rebuilds the labels in `space`, substituting `functions[p]` for each proposition `p`. A proposition
    /// without a function is quantified existentially. This relies on the reader keeping a machine's
    /// propositions in their given order.
    pub(crate) fn labels_in(&self, space: &Space, functions: &[Option<Bdd>]) -> Attempt<Vec<Bdd>> {
        let mut labels = vec![space.constant(false), space.constant(true)];
        for &(variable, children) in &self.labels[labels.len()..] {
            let [low, high] = children.map(|child| &labels[child as usize]);
            labels.push(match &functions[proposition_of(variable)] {
                Some(function) => space.if_then_else(function, high, low)?,
                None => space.or(high, low)?,
            });
        }
        Ok(labels)
    }
}
