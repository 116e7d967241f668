//! Decides whether a propositional formula holds for all values of its signals.

use super::atoms::Atoms;
use crate::support::overrun::{Attempt, Overrun};
use crate::synthesis::automaton::Proposition;
use crate::synthesis::diagrams::Diagram;
use crate::synthesis::logic::nnf::{Ltl, Store};

/// The passes ask about single invariants, whose diagrams are either small or hopelessly large.
const MOST_NODES: usize = 100_000;

/// A formula that is too large to tell counts as not valid.
pub(crate) fn is_valid(store: &Store, formula: Ltl, signals: &[Proposition]) -> Attempt<bool> {
    let (copy, copies) = store.copy_of(&[formula]);
    let atoms = Atoms::new(copy, copies[0], signals, store.signals(formula), MOST_NODES);
    match atoms.and_then(|mut atoms| atoms.step(copies[0])) {
        Err(Overrun::Limit(..)) => Ok(false),
        diagram => Ok(diagram? == Diagram::TRUE),
    }
}
