//! A specification in LTL: signals, assumptions and guarantees, in the sections of TLSF.

use std::ops::Range;
use std::sync::Arc;

use super::formula::{Binary, Formula, Formulas, Signal, Term, Unary};
use crate::support::deadline::Deadline;
use crate::support::diagnostic::{self, Fault, printable};
use crate::support::error::Diagnostic;
use crate::synthesis::automaton::Proposition;
use crate::synthesis::circuit::enumeration::Enumeration;

/// A property is shown with no more characters than this.
const LONGEST_SHOWN: usize = 100;

pub(crate) struct Problem {
    /// The name of the input file, for messages.
    pub(crate) name: String,
    pub(crate) text: Arc<[u8]>,
    pub(crate) formulas: Formulas,
    pub(crate) signals: Vec<Proposition>,
    pub(crate) enumerations: Vec<Enumeration>,
    pub(crate) assumptions: Vec<Property>,
    pub(crate) guarantees: Vec<Property>,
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
pub(crate) enum Section {
    /// TLSF's `INITIALLY` and `PRESET`.
    Initial,
    /// `REQUIRE` and `ASSERT`, which hold in every step.
    Invariant,
    /// `ASSUME` and `GUARANTEE`.
    General,
}

/// An assumption or a guarantee.
#[derive(Clone)]
pub(crate) struct Property {
    pub(crate) section: Section,
    pub(crate) formula: Formula,
    /// The bytes of `Problem::text` in which the property is written.
    pub(crate) span: Range<usize>,
}

impl Property {
    /// The property as a formula on a whole run: an invariant gets its `G`.
    pub(crate) fn on_run(&self, formulas: &mut Formulas) -> Formula {
        if self.section == Section::Invariant {
            formulas.unary(Unary::Globally, self.formula)
        } else {
            self.formula
        }
    }
}

impl Problem {
    /// The whole specification as one formula, in a copy of `formulas`.
    pub(crate) fn whole(&self) -> (Formulas, Formula) {
        let mut formulas = self.formulas.clone();
        let whole = self.formula_of(&mut formulas, &self.assumptions, &self.guarantees);
        (formulas, whole)
    }

    /// The specification as one formula, by the semantics of TLSF, with these properties in place of the
    /// problem's own. `formulas` must be a copy of `self.formulas`, to which more may have been added.
    pub(crate) fn formula_of(
        &self,
        formulas: &mut Formulas,
        assumptions: &[Property],
        guarantees: &[Property],
    ) -> Formula {
        let mut by_section = |properties: &[Property]| {
            [Section::Initial, Section::Invariant, Section::General].map(|section| {
                formulas
                    .join(true, properties.iter().filter(|one| one.section == section).map(|one| one.formula))
            })
        };
        let [initially, required, assumed] = by_section(assumptions);
        let [mut preset, mut asserted, guaranteed] = by_section(guarantees);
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

    /// For each signal, whether it occurs in any formula.
    pub(crate) fn occurrences(&self) -> Vec<bool> {
        let mut occurs = vec![false; self.signals.len()];
        for term in self.formulas.terms() {
            if let Term::Signal(signal) = term {
                occurs[signal as usize] = true;
            }
        }
        occurs
    }

    /// For each entry of `formulas`, whether it mentions a signal that `is_wanted` accepts.
    pub(crate) fn mentions(&self, is_wanted: impl Fn(Signal) -> bool) -> Vec<bool> {
        let mut mentions: Vec<bool> = Vec::new();
        for term in self.formulas.terms() {
            let is_such_a_signal = matches!(term, Term::Signal(signal) if is_wanted(signal));
            mentions
                .push(is_such_a_signal || term.operands().iter().any(|operand| mentions[operand.index()]));
        }
        mentions
    }

    /// The place of a property, with its text as the message.
    pub(crate) fn locate(&self, Property { span, .. }: &Property) -> Diagnostic {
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
