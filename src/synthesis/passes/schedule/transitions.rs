//! Images and preimages under the steps of the watchers. A *step* is a state with values for all signals.

use super::watchers::{ADVANCE, Watchers};
use crate::support::overrun::{Attempt, Overrun};
use crate::synthesis::bdd::{Bdd, Renaming, Space, Variable};

/// With a larger relation, one image can take longer than the whole budget.
const MOST_NODES: usize = 30_000;

/// Bits with their next values, as a relation between two steps.
pub(super) struct Transitions<'a> {
    space: &'a Space,
    relation: Bdd,
    next_variables: Bdd,
    /// All variables of the present step.
    present: Bdd,
    pub(super) start: Bdd,
    to_next: Renaming,
    to_present: Renaming,
}

impl<'a> Transitions<'a> {
    /// `bits` must be sorted by variable.
    pub(super) fn of(watchers: &'a Watchers, bits: &[(Variable, Bdd)]) -> Attempt<Transitions<'a>> {
        let space = &watchers.space;
        let mut relation = space.constant(true);
        for (variable, next) in bits.iter().rev() {
            relation = space.and(&relation, &space.equivalent(space.literal(variable + 1, true), next)?)?;
            Overrun::check(relation.node_count(), MOST_NODES, "nodes in a relation")?;
        }
        let variables = || bits.iter().map(|&(variable, _)| variable);
        let signals = watchers.inputs.iter().chain(&watchers.outputs).map(|&(_, variable)| variable);
        Ok(Transitions {
            space,
            relation,
            next_variables: space.cube(variables().map(|variable| (variable + 1, true)))?,
            present: space
                .cube(variables().chain(signals).chain([ADVANCE]).map(|variable| (variable, true)))?,
            start: space.cube(variables().map(|variable| (variable, false)))?,
            to_next: space.renaming(variables().map(|variable| (variable, variable + 1)))?,
            to_present: space.renaming(variables().map(|variable| (variable + 1, variable)))?,
        })
    }

    /// The steps that lead into `states`.
    pub(super) fn steps_into(&self, states: &Bdd) -> Attempt<Bdd> {
        let next = self.space.rename(states, &self.to_next)?;
        self.space.and_exists(&self.next_variables, &self.relation, &next)
    }

    /// The states that the start reaches by `steps`.
    pub(super) fn reached_by(&self, steps: &Bdd) -> Attempt<Bdd> {
        let (space, relation) = (self.space, self.space.and(&self.relation, steps)?);
        let (mut reached, mut fresh) = (self.start.clone(), self.start.clone());
        while !space.is_false(&fresh) {
            let image =
                space.rename(&space.and_exists(&self.present, &fresh, &relation)?, &self.to_present)?;
            fresh = space.without(&image, &reached)?;
            reached = space.or(&reached, &fresh)?;
        }
        Ok(reached)
    }
}
