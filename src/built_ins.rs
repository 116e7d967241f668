//! Joins the manager, which knows no particular pass or format, to the built-in passes and the formats.

use std::io::{self, Write};

use crate::engine::arena::Arena;
use crate::engine::manager::{AfterPass, BuiltIns, Manager, Outcome, Pipeline, Registry, RunOptions};
use crate::engine::store::residual;
use crate::game::{Game, Solution};
use crate::passes::{self, deadend};
use crate::support::deadline::Deadline;
use crate::support::error::Error;

/// Runs `pipeline` on an arena of `game`, after `deadend` if the game needs it.
pub(crate) fn apply<'game>(
    pipeline: &Pipeline,
    game: &'game Game,
    mut arena: Arena,
    options: &RunOptions,
    after_pass: &mut AfterPass<'_>,
) -> Result<Outcome<'game>, Error> {
    arena.solver = Some(solve_again);
    let mut pipeline = pipeline.clone();
    if !pipeline.starts_with(deadend::NAME) && has_dead_end(&arena) {
        pipeline.prepend(deadend::NAME, deadend::DeadEnd);
    }
    let built_ins = BuiltIns { unstoppable: deadend::NAME, complete: Pipeline::default };
    Manager::apply(&pipeline, game, arena, options, built_ins, after_pass)
}

/// The solver with which an arena mends the strategies of a rewrite. The passes of `solve` must leave none to
/// mend.
pub(crate) fn solve_again(game: &Game, deadline: &Deadline) -> Option<Solution> {
    let options = RunOptions { threads: 1, ..RunOptions::default() }.under(deadline);
    let (solution, _) = Pipeline::default().apply_with(game, &options).ok()?.into_solution_in_time();
    (solution.undecided_count() == 0).then_some(solution)
}

fn has_dead_end(arena: &Arena) -> bool {
    arena.graph().successors.has_empty_list()
        && arena.nodes().any(|node| arena.successors(node).next().is_none())
}

impl Pipeline {
    /// Runs the passes on `game`.
    pub fn apply<'game>(&self, game: &'game Game) -> Result<Outcome<'game>, Error> {
        self.apply_with(game, &RunOptions::default())
    }

    /// Runs the passes on `game`, with a time limit, checks or an outside solver.
    pub fn apply_with<'game>(
        &self,
        game: &'game Game,
        options: &RunOptions,
    ) -> Result<Outcome<'game>, Error> {
        apply(self, game, Arena::new(game), options, &mut |_, _, _| {})?.check_rewrites()
    }
}

impl Default for Pipeline {
    fn default() -> Pipeline {
        game_passes().parse("solve").expect("`solve` is built in")
    }
}

/// The built-in passes on games.
pub(crate) fn game_passes() -> Registry {
    let mut registry = Registry::empty();
    passes::register_all(&mut registry);
    registry
}

impl Outcome<'_> {
    /// The game that is left, with the ids and labels of the input.
    pub fn game_left(&self) -> Game {
        residual::game(self.game, &self.arena)
    }

    /// Writes the game that is left, in a form that Oink and PGSolver read.
    pub fn write_residual(&self, mut writer: impl Write) -> io::Result<()> {
        residual::write(self.game, &self.arena, &mut writer)
    }
}

#[cfg(all(test, feature = "cli"))]
mod tests {
    use std::sync::{Arc, Mutex};

    use super::*;
    use crate::engine::arena::{Pacer, Stop};
    use crate::support::parallel::lock;

    /// The work at the last check of the limits, and the most work between two checks.
    #[derive(Debug, Default)]
    struct Gaps(Mutex<(u64, u64)>);

    impl Pacer for Gaps {
        fn pace(&self, work: u64, _: Option<usize>, _: usize) -> Result<(), Stop> {
            let (last, longest) = &mut *lock(&self.0);
            *longest = (work - std::mem::replace(last, work)).max(*longest);
            Ok(())
        }
    }

    #[test]
    fn every_pass_looks_at_the_clock_after_each_few_walks_over_the_game() {
        const MOST_WALKS: u64 = 8;
        let families = [
            "random 20000 20000 2 5",
            "random 20000 20000 1 2",
            "random 20000 5 1 3",
            "elevator 5",
            "two-counters 60",
            "jurdzinski 60 60",
            "mcladder 8000",
        ];

        let registry = Registry::default();
        for family in families {
            let game = Game::generate(family).unwrap();
            for (name, _) in registry.passes() {
                let texts = [
                    name.to_owned(),
                    format!("{name}(lower,psolQ)"),
                    format!("{name}[work=50](lower,psolQ)"),
                ];
                let pipeline = texts.iter().find_map(|text| registry.parse(text).ok()).expect(name);
                // Each pass in a race checks the limits as it does alone, and `external` checks them while it
                // waits.
                if pipeline.holds("race") || pipeline.holds("external") {
                    continue;
                }
                let gaps = Arc::new(Gaps::default());
                let mut arena = Arena::new(&game);
                let size = arena.size();
                arena.meter.pace_with(gaps.clone());
                let bounded = registry.parse(&format!("budget[work=150]({pipeline})")).unwrap();
                let outcome =
                    apply(&bounded, &game, arena, &RunOptions::default(), &mut |_, _, _| {}).unwrap();
                gaps.pace(outcome.arena.meter.work(), None, 0).unwrap();
                let walks = lock(&gaps.0).1 / size;
                assert!(walks < MOST_WALKS, "{name} on {family}: {walks}");
            }
        }
    }
}
