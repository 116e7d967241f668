//! Gives each pass in turn a work budget, and raises the budget every round.
//!
//! Each pass starts from what the others have decided. The total is within a constant factor of the first
//! budget on which a pass finishes the game then left. That game is smaller than the input, but need not be
//! easier for the pass.

use crate::engine::arena::{Arena, Stop};
use crate::engine::manager::{Manager, Pass, Pipeline, Registry};

/// The first budget, in multiples of the game's size, but at least a few milliseconds of work.
const FIRST_FACTOR: u64 = 16;
const LEAST_FIRST_BUDGET: u64 = 1 << 20;
const GROWTH: u64 = 3;

pub(super) fn register(registry: &mut Registry) {
    registry.add(
        "escalate",
        "escalate(A,B,...): run the passes in turn on growing work budgets",
        |arguments| Ok(Escalate { passes: arguments.pipeline()?.split() }),
    );
}

struct Escalate {
    passes: Vec<Pipeline>,
}

impl Pass for Escalate {
    fn run(&self, arena: &mut Arena, manager: &mut Manager<'_>) -> Result<(), Stop> {
        let mut unfinished: Vec<&Pipeline> = self.passes.iter().collect();
        let mut budget = LEAST_FIRST_BUDGET.max(FIRST_FACTOR * arena.size());
        while !unfinished.is_empty() && !arena.is_empty() {
            for pass in std::mem::take(&mut unfinished) {
                if !arena.within_budget(budget, |arena| pass.run(arena, manager))? {
                    unfinished.push(pass);
                }
            }
            budget = budget.saturating_mul(GROWTH);
        }
        Ok(())
    }

    fn is_complete(&self) -> bool {
        self.passes.iter().any(Pipeline::is_complete)
    }
}
