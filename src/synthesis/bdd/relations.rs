//! The operations that images under a transition relation need.

use oxidd::{BooleanFunction, BooleanFunctionQuant, BooleanOperator, Function};

use super::{Bdd, Space, Variable};
use crate::support::overrun::Attempt;

/// Replaces old variables by new ones, by conjoining their equalities and quantifying the old variables.
/// OxiDD's own substitution takes time for each variable of the whole space, which makes many small checks in
/// one space quadratic.
pub(crate) struct Renaming {
    old: Bdd,
    equalities: Bdd,
}

impl Space {
    /// Each pair has a variable and its replacement, and the two are neighbours in the order. The pairs
    /// ascend.
    pub(crate) fn renaming(
        &self,
        pairs: impl DoubleEndedIterator<Item = (Variable, Variable)>,
    ) -> Attempt<Renaming> {
        let mut renaming = Renaming { old: self.constant(true), equalities: self.constant(true) };
        for (old, new) in pairs.rev() {
            let [old, new] = [old, new].map(|variable| self.literal(variable, true));
            renaming.old = self.and(old, &renaming.old)?;
            renaming.equalities = self.and(&self.equivalent(old, new)?, &renaming.equalities)?;
        }
        Ok(renaming)
    }

    /// `function` must not have any of the new variables.
    pub(crate) fn rename(&self, function: &Bdd, renaming: &Renaming) -> Attempt<Bdd> {
        self.and_exists(&renaming.old, function, &renaming.equalities)
    }

    /// `exists` of the conjunction, which is never built whole.
    pub(crate) fn and_exists(&self, variables: &Bdd, left: &Bdd, right: &Bdd) -> Attempt<Bdd> {
        self.spend_on([left, right])?;
        self.apply(|| left.0.apply_exists(BooleanOperator::And, &right.0, &variables.0))
    }

    /// Quantifies `variables` universally in `function`. They are given as a cube of positive literals.
    pub(crate) fn for_all(&self, variables: &Bdd, function: &Bdd) -> Attempt<Bdd> {
        Ok(self.not(&self.exists(variables, &self.not(function))?))
    }

    pub(crate) fn equivalent(&self, left: &Bdd, right: &Bdd) -> Attempt<Bdd> {
        self.apply(|| left.0.equiv(&right.0))
    }
}

impl Bdd {
    pub(crate) fn node_count(&self) -> usize {
        self.0.node_count()
    }
}
