//! If all priorities favour one player, she wins with any moves. The game of a safety property that holds is
//! like that.

use crate::engine::arena::{Arena, Stop};
use crate::engine::manager::{Manager, Pass, Registry};

/// So many nodes are compared at a time, without a branch.
const CHUNK: usize = 256;

pub(super) fn register(registry: &mut Registry) {
    registry.add("uniform", "Decide a game whose priorities all favour one player", |_| Ok(Uniform));
}

struct Uniform;

impl Pass for Uniform {
    fn run(&self, arena: &mut Arena, _: &mut Manager<'_>) -> Result<(), Stop> {
        let Some(first) = arena.nodes().next() else { return Ok(()) };
        let parity = arena.priority(first);
        for (priorities, live) in arena.graph().priorities.chunks(CHUNK).zip(arena.liveness().chunks(CHUNK)) {
            if priorities
                .iter()
                .zip(live)
                .fold(0, |differs, (priority, &live)| differs | (priority ^ parity) & u32::from(live))
                != 0
            {
                return Ok(());
            }
        }
        arena.award_all(arena.favoured(first));
        Ok(())
    }
}
