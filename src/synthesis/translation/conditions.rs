//! A *condition* is a Boolean function of the components' verdicts. It gets simpler in a run, as components
//! are decided for good.

use std::rc::Rc;

use foldhash::HashMap;

use super::components::Component;
use crate::support::overrun::Attempt;
use crate::synthesis::diagrams::{Diagram, Diagrams};

/// The facts about a condition that are computed once and cached.
pub(super) struct Condition {
    /// The components that the condition depends on, ascending.
    pub(super) members: Vec<Member>,
    /// The condition for a run in which no further component is decided. A safety component then accepts, so
    /// only the components with breakpoints are left. They are the colours of the Zielonka tree.
    pub(super) acceptance: Diagram,
}

#[derive(Clone, Copy)]
pub(super) struct Member {
    pub(super) component: usize,
    /// Whether the controller gains if the component accepts, or `None` if that depends on the others.
    pub(super) is_wanted: Option<bool>,
}

#[derive(Default)]
pub(super) struct Conditions(HashMap<Diagram, Rc<Condition>>);

impl Conditions {
    pub(super) fn get(
        &mut self,
        condition: Diagram,
        components: &[Component],
        diagrams: &mut Diagrams,
    ) -> Attempt<Rc<Condition>> {
        if let Some(known) = self.0.get(&condition) {
            return Ok(Rc::clone(known));
        }
        let (levels, _) = diagrams.support(condition);
        let mut described = Condition { members: Vec::new(), acceptance: condition };
        for (number, component) in components.iter().enumerate() {
            if levels.binary_search(&diagrams.level(component.variable)).is_err() {
                continue;
            }
            let [without, with] =
                [false, true].map(|value| diagrams.restrict(condition, component.variable, value));
            let (without, with) = (without?, with?);
            let is_wanted = if diagrams.implies(without, with)? {
                Some(true)
            } else {
                diagrams.implies(with, without)?.then_some(false)
            };
            described.members.push(Member { component: number, is_wanted });
            if component.pending.is_none() {
                described.acceptance = diagrams.restrict(described.acceptance, component.variable, true)?;
            }
        }
        Ok(Rc::clone(self.0.entry(condition).or_insert(Rc::new(described))))
    }
}
