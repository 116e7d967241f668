//! A specification in either form, as synthesis and the model checker borrow it.

use std::cell::OnceCell;

use super::automaton::{Automaton, Proposition, STATE_BITS};
use super::bdd::Space;
use super::circuit::enumeration::Enumeration;
use super::logic::problem::Problem;
use crate::support::deadline::Deadline;
use crate::support::error::Error;
use crate::support::limits;

/// The BDDs for a formula's labels get as large an operation cache as those for a HOA file of this many
/// bytes.
const FORMULA_BYTES: usize = 1 << 23;

#[derive(Clone, Copy)]
pub(crate) enum Subject<'a> {
    Automaton(&'a Automaton),
    Formula(&'a Problem),
}

impl<'a> Subject<'a> {
    pub(crate) fn name(self) -> &'a str {
        match self {
            Subject::Automaton(automaton) => &automaton.name,
            Subject::Formula(problem) => &problem.name,
        }
    }

    pub(crate) fn propositions(self) -> &'a [Proposition] {
        match self {
            Subject::Automaton(automaton) => &automaton.propositions,
            Subject::Formula(problem) => &problem.signals,
        }
    }

    pub(crate) fn enumerations(self) -> &'a [Enumeration] {
        match self {
            Subject::Automaton(_) => &[],
            Subject::Formula(problem) => &problem.enumerations,
        }
    }

    pub(crate) fn deadline(self) -> &'a Deadline {
        match self {
            Subject::Automaton(automaton) => &automaton.space.deadline,
            Subject::Formula(problem) => &problem.deadline,
        }
    }

    pub(crate) fn is_moore(self) -> bool {
        matches!(self, Subject::Formula(problem) if problem.is_moore)
    }
}

/// A specification with the BDD space for its edge labels. Setting up a space takes longer than most verdicts
/// on a formula, so a formula gets its space only on first use.
pub(crate) struct Workspace<'a> {
    pub(crate) subject: Subject<'a>,
    space: OnceCell<Space>,
}

impl<'a> Workspace<'a> {
    pub(crate) fn new(subject: Subject<'a>) -> Workspace<'a> {
        Workspace { subject, space: OnceCell::new() }
    }

    pub(crate) fn space(&self) -> Result<&Space, Error> {
        match (self.subject, self.space.get()) {
            (Subject::Automaton(automaton), _) => Ok(&automaton.space),
            (_, Some(space)) => Ok(space),
            (Subject::Formula(problem), None) => {
                let variable_count = 2 * STATE_BITS + problem.signals.len().min(limits::PROPOSITIONS);
                let space = Space::new(variable_count, FORMULA_BYTES, &problem.deadline)
                    .map_err(|error| Error::io(&problem.name, error))?;
                Ok(self.space.get_or_init(|| space))
            }
        }
    }
}
