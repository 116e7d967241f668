//! The paper's psolB: for each priority, awards the fatal attractor to the largest set of its nodes that has
//! one.
//!
//! The result does not depend on the order of the priorities, so after an award this pass carries on where
//! the paper starts again. An award only takes edges from the loser, so only the winner's priorities need
//! another search.

use std::any::TypeId;

use crate::engine::analysis::fatal::{FatalSearch, Monotone, NoFatalAttractor};
use crate::engine::analysis::tops::TopFilter;
use crate::engine::arena::{Arena, Stop};
use crate::engine::manager::{Manager, Pass, Registry};
use crate::game::Node;

pub(super) fn register(registry: &mut Registry) {
    registry.add("psolB", "Fatal attractors of sets of nodes of one priority [own-parity]", |arguments| {
        Ok(PsolB { monotone: Monotone { own_parity: arguments.flag(Monotone::OPTION)? } })
    });
}

struct PsolB {
    monotone: Monotone,
}

impl Pass for PsolB {
    fn run(&self, arena: &mut Arena, _: &mut Manager<'_>) -> Result<(), Stop> {
        if !self.monotone.own_parity && arena.recall::<NoFatalAttractor>().is_some() {
            return Ok(());
        }
        let order = arena.priority_order();
        let mut groups: Vec<&[Node]> = order.groups().collect();
        let mut search = FatalSearch::new(arena, self.monotone);
        let mut filter = TopFilter::new(arena, if self.monotone.own_parity { 0 } else { groups.len() });
        while !groups.is_empty() {
            // For each player, whether she won something after earlier groups were searched, so that those
            // need a new search.
            let mut is_unsettled = [false; 2];
            groups.retain(|group| group.iter().any(|&node| arena.is_live(node)));
            for (position, group) in groups.iter().enumerate() {
                while filter.may_have_top(arena, group)?
                    && search.award_among(arena, group.iter().copied())?
                {
                    is_unsettled[arena.favoured(group[0]) as usize] |= position > 0;
                }
            }
            groups.retain(|group| is_unsettled[arena.favoured(group[0]) as usize]);
        }
        arena.remember(NoFatalAttractor);
        Ok(())
    }

    fn goal(&self) -> Option<TypeId> {
        (!self.monotone.own_parity).then(TypeId::of::<NoFatalAttractor>)
    }
}
