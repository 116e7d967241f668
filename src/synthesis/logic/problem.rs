//! A specification in LTL: signals, assumptions and guarantees, in the sections of TLSF.

use std::ops::Range;
use std::sync::Arc;

use super::formula::{Binary, Formula, Formulas, Term, Unary};
use crate::support::deadline::Deadline;
use crate::support::diagnostic::{self, Fault, printable};
use crate::support::error::Diagnostic;
use crate::synthesis::automaton::Proposition;

/// A guarantee is shown with no more characters than this.
const LONGEST_SHOWN: usize = 100;

pub(crate) struct Problem {
    /// The name of the input file, for messages.
    pub(crate) name: String,
    pub(crate) text: Arc<[u8]>,
    pub(crate) formulas: Formulas,
    pub(crate) signals: Vec<Proposition>,
    pub(crate) assumptions: Vec<(Scope, Formula)>,
    pub(crate) guarantees: Vec<Guarantee>,
    /// Whether the controller must keep its invariants as long as the environment has kept its own.
    pub(crate) is_strict: bool,
    /// Whether the controller moves first in each step.
    pub(crate) is_moore: bool,
    pub(crate) deadline: Deadline,
}

/// Who moves first in each step.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Semantics {
    /// The environment sets the inputs, and then the controller, which sees them, sets the outputs.
    Mealy,
    /// The controller sets the outputs before it sees the inputs of the step.
    Moore,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Scope {
    /// TLSF's `INITIALLY` and `PRESET`.
    Initial,
    /// `REQUIRE` and `ASSERT`, which hold in every step.
    Invariant,
    /// `ASSUME` and `GUARANTEE`.
    General,
}

pub(crate) struct Guarantee {
    pub(crate) scope: Scope,
    pub(crate) formula: Formula,
    /// Its place in the text.
    pub(crate) span: Range<usize>,
}

impl Problem {
    /// The whole specification as one formula, in a copy of `formulas`.
    pub(crate) fn whole(&self) -> (Formulas, Formula) {
        let mut formulas = self.formulas.clone();
        let whole = self.with_guarantees(&mut formulas, &Vec::from_iter(0..self.guarantees.len()));
        (formulas, whole)
    }

    /// The specification with only the guarantees of these numbers. `formulas` is a copy of its own.
    pub(crate) fn with_guarantees(&self, formulas: &mut Formulas, kept: &[usize]) -> Formula {
        let scopes = [Scope::Initial, Scope::Invariant, Scope::General];
        let [initially, required, assumed] = scopes.map(|scope| {
            formulas.join(true, self.assumptions.iter().filter(|one| one.0 == scope).map(|one| one.1))
        });
        let [mut preset, mut asserted, guaranteed] = scopes.map(|scope| {
            let guarantees = kept.iter().map(|&number| &self.guarantees[number]);
            formulas.join(true, guarantees.filter(|one| one.scope == scope).map(|one| one.formula))
        });
        if self.is_strict && asserted != Formula::TRUE {
            let broken = formulas.unary(Unary::Not, required);
            let until_broken = formulas.binary(Binary::WeakUntil, asserted, broken);
            (preset, asserted) = (formulas.join(true, [preset, until_broken]), Formula::TRUE);
        }
        let [assumption, guarantee] =
            [(required, assumed), (asserted, guaranteed)].map(|(invariant, general)| {
                let always = if invariant == Formula::TRUE {
                    invariant
                } else {
                    formulas.unary(Unary::Globally, invariant)
                };
                formulas.join(true, [always, general])
            });
        let contract = implication(formulas, assumption, guarantee);
        let promise = formulas.join(true, [preset, contract]);
        implication(formulas, initially, promise)
    }

    /// The signals with inputs and outputs exchanged. A controller that moves first is a counter-strategy for
    /// the negated formula over these, which is how Moore semantics reduces to Mealy's.
    pub(crate) fn exchanged_signals(&self) -> Vec<Proposition> {
        self.signals
            .iter()
            .map(|signal| Proposition { is_output: !signal.is_output, ..signal.clone() })
            .collect()
    }

    /// For each signal, whether a formula has it.
    pub(crate) fn occurrences(&self) -> Vec<bool> {
        let mut occurs = vec![false; self.signals.len()];
        for term in self.formulas.terms() {
            if let Term::Signal(signal) = term {
                occurs[signal as usize] = true;
            }
        }
        occurs
    }

    /// The place of a guarantee, with its text as the message.
    pub(crate) fn locate(&self, guarantee: usize) -> Diagnostic {
        let span = self.guarantees[guarantee].span.clone();
        let words: Vec<&[u8]> = self.text[span.clone()]
            .split(u8::is_ascii_whitespace)
            .filter(|word| !word.is_empty())
            .take(LONGEST_SHOWN)
            .collect();
        let mut shown = printable(&words.join(&b' '));
        if shown.len() > LONGEST_SHOWN {
            shown.splice(LONGEST_SHOWN.., ['.'; 3]);
        }
        diagnostic::in_text(&self.name, &self.text, Fault::new(span.start as u64, String::from_iter(shown)))
    }
}

fn implication(formulas: &mut Formulas, premise: Formula, conclusion: Formula) -> Formula {
    if premise == Formula::TRUE || conclusion == Formula::TRUE {
        conclusion
    } else {
        formulas.binary(Binary::Implies, premise, conclusion)
    }
}
