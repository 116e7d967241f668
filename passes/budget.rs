//! Runs a pipeline until its work reaches a given multiple of the game's size, and keeps what it decided.
//! With `renew`, the pipeline starts again on twice the budget as long as its last run took out enough nodes.

use crate::engine::arena::{Arena, Stop};
use crate::engine::manager::{Manager, Pass, Pipeline, Registry};

/// The budget is renewed if a run took out at least one in this many live nodes.
const PAYING_PART: usize = 16;

pub(super) fn register(registry: &mut Registry) {
    registry.add(
        "budget",
        "budget[work=N](P): stop P after N times the game's size in work [least=N,renew]",
        |arguments| {
            let work = arguments
                .value("work")?
                .ok_or_else(|| arguments.error("`budget` needs an amount, as in `budget[work=100](lift)`"))?;
            let least = arguments.value("least")?.unwrap_or(0);
            Ok(Budget { work, least, renews: arguments.flag("renew")?, inner: arguments.pipeline()? })
        },
    );
}

struct Budget {
    work: u64,
    /// The work that is allowed however small the game is.
    least: u64,
    renews: bool,
    inner: Pipeline,
}

impl Pass for Budget {
    fn run(&self, arena: &mut Arena, manager: &mut Manager<'_>) -> Result<(), Stop> {
        let mut work = self.work;
        loop {
            let before = arena.live_count();
            let allowed = work.saturating_mul(arena.size()).max(self.least);
            let has_ended = arena.within_budget(allowed, |arena| self.inner.run(arena, manager))?;
            if has_ended || !self.renews || PAYING_PART * (before - arena.live_count()) < before {
                return Ok(());
            }
            work = work.saturating_mul(2);
        }
    }
}
