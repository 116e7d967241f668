//! Formulas as they were written. Equal subformulas are stored once, and nothing is simplified.

use std::ops::Index;

use foldhash::fast::RandomState;
use indexmap::IndexSet;

pub(crate) use crate::synthesis::automaton::Signal;

/// A position in [`Formulas`]. Operands come before the formulas that use them.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) struct Formula(u32);

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Term {
    Constant(bool),
    Signal(Signal),
    Unary(Unary, Formula),
    Binary(Binary, Formula, Formula),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Unary {
    Not,
    Next,
    Finally,
    Globally,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Binary {
    And,
    Or,
    Implies,
    Equivalent,
    Xor,
    Until,
    WeakUntil,
    Release,
    StrongRelease,
}

#[derive(Clone)]
pub(crate) struct Formulas {
    terms: IndexSet<Term, RandomState>,
}

impl Formula {
    pub(crate) const FALSE: Formula = Formula(0);
    pub(crate) const TRUE: Formula = Formula(1);

    pub(crate) fn constant(value: bool) -> Formula {
        Formula(value.into())
    }

    pub(crate) fn at(index: usize) -> Formula {
        Formula(index as u32)
    }

    pub(crate) fn index(self) -> usize {
        self.0 as usize
    }
}

impl Term {
    pub(crate) fn operands(self) -> Vec<Formula> {
        match self {
            Term::Constant(_) | Term::Signal(_) => Vec::new(),
            Term::Unary(_, operand) => vec![operand],
            Term::Binary(_, left, right) => vec![left, right],
        }
    }

    /// Whether the term's outermost operator is temporal.
    pub(crate) fn is_temporal(self) -> bool {
        use Binary::{Release, StrongRelease, Until, WeakUntil};
        matches!(
            self,
            Term::Unary(Unary::Next | Unary::Finally | Unary::Globally, _)
                | Term::Binary(Until | WeakUntil | Release | StrongRelease, ..)
        )
    }
}

impl Default for Formulas {
    fn default() -> Formulas {
        Formulas { terms: IndexSet::from_iter([Term::Constant(false), Term::Constant(true)]) }
    }
}

impl Index<Formula> for Formulas {
    type Output = Term;

    fn index(&self, formula: Formula) -> &Term {
        &self.terms[formula.index()]
    }
}

impl Formulas {
    pub(crate) fn len(&self) -> usize {
        self.terms.len()
    }

    pub(crate) fn terms(&self) -> impl Iterator<Item = Term> {
        self.terms.iter().copied()
    }

    pub(crate) fn add(&mut self, term: Term) -> Formula {
        Formula(self.terms.insert_full(term).0 as u32)
    }

    pub(crate) fn unary(&mut self, operator: Unary, operand: Formula) -> Formula {
        self.add(Term::Unary(operator, operand))
    }

    pub(crate) fn binary(&mut self, operator: Binary, left: Formula, right: Formula) -> Formula {
        self.add(Term::Binary(operator, left, right))
    }

    /// The conjunction or the disjunction, without its neutral operands.
    pub(crate) fn join(&mut self, is_and: bool, operands: impl IntoIterator<Item = Formula>) -> Formula {
        let (neutral, operator) = (Formula::constant(is_and), if is_and { Binary::And } else { Binary::Or });
        let operands = operands.into_iter().filter(|&operand| operand != neutral);
        operands.reduce(|all, operand| self.binary(operator, all, operand)).unwrap_or(neutral)
    }

    /// `X[first] operand` for `Next`, and else `F[first:last] operand` or `G[first:last] operand`. Without
    /// `last` the range has no end.
    pub(crate) fn bounded(
        &mut self,
        operator: Unary,
        first: u64,
        last: Option<u64>,
        operand: Formula,
    ) -> Formula {
        let is_and = operator == Unary::Globally;
        let mut formula = match last {
            _ if operator == Unary::Next => operand,
            None => self.unary(operator, operand),
            Some(last) if last < first => return Formula::constant(is_and),
            Some(last) => (first..last).fold(operand, |later, _| {
                let later = self.unary(Unary::Next, later);
                self.join(is_and, [operand, later])
            }),
        };
        for _ in 0..first {
            formula = self.unary(Unary::Next, formula);
        }
        formula
    }
}
