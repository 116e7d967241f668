//! Runs passes side by side, each on its own copy of the game, and takes the result of the first to finish.
//!
//! Each pass is a *runner* with its own thread, so it can pause at any `check_limits` and resume with all its
//! state. If all runners are stuck but some had decided nodes, those nodes are awarded and the race starts
//! again on the rest. A large game whose numbering scatters neighbours is renumbered first, to suit the
//! cache. `laps` starts the threads, `shares` divides the work, and `track` schedules the threads.

mod laps;
mod shares;
mod track;

use std::str::FromStr;

use std::time::Instant;

use self::laps::{Ending, FIRST_LAP, SETUP, race};
use crate::engine::analysis::locality::better_order;
use crate::engine::arena::{Arena, Reason, Stop, Subgames};
use crate::engine::manager::{Manager, Pass, Pipeline, Registry};
use crate::game::Node;

/// Starting a race costs a millisecond or two. So on a game below this size, the first runner begins by
/// running alone for `HEAD_START` units of work, which takes about as long.
const SMALL_GAME: u64 = 30_000;
const HEAD_START: u64 = 600_000;

pub(super) fn register(registry: &mut Registry) {
    registry.add(
        "race",
        "race(A,B,...): run the passes side by side until one finishes [shares=A:B:...]",
        |arguments| {
            let shares: Option<GivenShares> = arguments.value("shares")?;
            let runners = arguments.pipeline()?.split();
            let GivenShares(shares) = shares.unwrap_or(GivenShares(vec![1.0; runners.len()]));
            if shares.len() != runners.len() {
                return Err(arguments.error(format!(
                    "`race` has {} shares for {} passes",
                    shares.len(),
                    runners.len()
                )));
            }
            Ok(Race { runners, shares })
        },
    );
}

/// The relative amount of work that each runner gets.
struct GivenShares(Vec<f64>);

struct Race {
    runners: Vec<Pipeline>,
    shares: Vec<f64>,
}

impl Pass for Race {
    /// Races on what is left of the game and awards the result, and does so again whenever a race ends as
    /// stuck.
    fn run(&self, arena: &mut Arena, manager: &mut Manager<'_>) -> Result<(), Stop> {
        let mut subgames = Subgames::new(arena);
        if arena.size() < SMALL_GAME {
            self.run_alone(0, HEAD_START, arena, manager, &mut subgames)?;
        }
        while !arena.is_empty() {
            let mut started = Instant::now();
            // Renumbering the game for the runners pays only if that improves memory locality or makes the
            // game much smaller.
            let is_sparse = 4 * arena.live_count() < 3 * arena.capacity();
            let order = better_order(arena).or_else(|| is_sparse.then(|| arena.nodes().collect()));
            let is_renumbered = order.is_some();
            let start = match order {
                Some(order) => subgames.arena(arena, order),
                None => arena.fork(),
            };
            let Some((ending, mut runs)) = race(&self.runners, &self.shares, arena, manager, start) else {
                return self.take_turns(arena, manager, &mut subgames);
            };
            let (counted, result) = match ending {
                Ending::By(winner) => {
                    let result = std::mem::replace(&mut runs[winner].1, Ok(()));
                    // How far the other runners got depends on thread timing. Their results are used only
                    // after a timeout, which is not reproducible anyway.
                    let is_timed_out =
                        result.as_ref().is_err_and(|stop| matches!(*stop.0, Reason::TimedOut(_)));
                    (if is_timed_out { 0..runs.len() } else { winner..winner + 1 }, Some(result))
                }
                Ending::Stuck => (0..runs.len(), None),
                Ending::Over(result) => (0..runs.len(), Some(result)),
            };
            for number in counted {
                if let Some(copy) = runs[number].0.take()
                    && self.award(
                        number,
                        copy,
                        started,
                        arena,
                        manager,
                        is_renumbered.then_some(&subgames),
                    )?
                {
                    started = Instant::now();
                }
            }
            if let Some(result) = result {
                return result;
            }
        }
        Ok(())
    }

    fn is_complete(&self) -> bool {
        self.runners.iter().any(Pipeline::is_complete)
    }
}

impl Race {
    /// Awards in `arena` what a runner has decided on its copy, and returns whether it had decided anything.
    /// `subgames` maps the nodes of the copy back, and is `None` if the copy is numbered like `arena`.
    fn award(
        &self,
        number: usize,
        copy: Arena,
        started: Instant,
        arena: &mut Arena,
        manager: &mut Manager<'_>,
        subgames: Option<&Subgames>,
    ) -> Result<bool, Stop> {
        if copy.counts.won == [0; 2] {
            return Ok(false);
        }
        let fatal_attractors = copy.counts.fatal_attractors;
        let solution = copy.into_solution()?;
        manager.record_as_pass(&self.runners[number], started, arena, |arena| {
            arena.counts.fatal_attractors += fatal_attractors;
            match subgames {
                Some(subgames) => arena.award_both(|player| subgames.region(&solution, player)),
                None => arena.award_both(|player| solution.region(player)),
            }
            Ok(())
        })?;
        Ok(true)
    }

    /// Runs one runner on this thread within `budget`. Returns whether the runner got to its end.
    fn run_alone(
        &self,
        number: usize,
        budget: u64,
        arena: &mut Arena,
        manager: &mut Manager<'_>,
        subgames: &mut Subgames,
    ) -> Result<bool, Stop> {
        let started = Instant::now();
        let counts = arena.counts;
        let nodes: Vec<Node> = arena.nodes().collect();
        let mut has_ended = false;
        let (copy, result) = subgames.run(arena, nodes, |copy| {
            has_ended = copy.within_budget(budget, |copy| manager.run_muted(&self.runners[number], copy))?;
            Ok(())
        });
        // Restores the counts, since `award` credits them to the runner.
        arena.counts = counts;
        self.award(number, copy, started, arena, manager, Some(subgames))?;
        result.map(|()| has_ended)
    }

    /// The fallback if threads cannot be started: the runners take turns, each starting afresh on a budget
    /// that doubles.
    fn take_turns(
        &self,
        arena: &mut Arena,
        manager: &mut Manager<'_>,
        subgames: &mut Subgames,
    ) -> Result<(), Stop> {
        let largest = self.shares.iter().copied().fold(0.0, f64::max);
        let mut unfinished: Vec<usize> = (0..self.runners.len()).collect();
        let mut budget = (SETUP * arena.size() + FIRST_LAP) as f64 / largest;
        while !unfinished.is_empty() && !arena.is_empty() {
            budget *= 2.0;
            for number in std::mem::take(&mut unfinished) {
                if !self.run_alone(number, (budget * self.shares[number]) as u64, arena, manager, subgames)? {
                    unfinished.push(number);
                }
            }
        }
        Ok(())
    }
}

impl FromStr for GivenShares {
    type Err = &'static str;

    fn from_str(text: &str) -> Result<GivenShares, &'static str> {
        let mut shares = Vec::new();
        for part in text.split(':') {
            match part.parse::<u16>() {
                Ok(share @ 1..) => shares.push(f64::from(share)),
                _ => return Err("expected numbers from 1 to 65535 with colons between them, as in 4:2:1"),
            }
        }
        Ok(GivenShares(shares))
    }
}
