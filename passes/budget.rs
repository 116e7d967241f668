//! Runs a pipeline until it has done a given multiple of the game's size in work, and keeps what it decided.

use crate::arena::{Arena, Stop};
use crate::manager::{Manager, Pass, Pipeline, Registry};

pub(super) fn register(registry: &mut Registry) {
    registry.add("budget", "budget[work=N](P): stop P after N times the game's size in work", |arguments| {
        let work = arguments
            .value("work")?
            .ok_or_else(|| arguments.error("`budget` needs an amount, as in `budget[work=100](lift)`"))?;
        Ok(Budget { work, inner: arguments.pipeline()? })
    });
}

struct Budget {
    work: u64,
    inner: Pipeline,
}

impl Pass for Budget {
    fn run(&self, arena: &mut Arena, manager: &mut Manager<'_>) -> Result<(), Stop> {
        arena
            .within_budget(self.work.saturating_mul(arena.size()), |arena| self.inner.run(arena, manager))?;
        Ok(())
    }
}
