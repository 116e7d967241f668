//! Runs passes side by side, each on its own copy of the game, and takes the result of the first to finish.
//!
//! Each has a thread, so it can pause at any `check_limits` and go on with all its state. The race goes in laps that
//! double in length. A pass that decided nodes in one lap gets a larger share of the next. If all are stuck, though
//! some had decided nodes before, those are awarded and the race starts again on the rest.

mod track;

use std::panic::{AssertUnwindSafe, catch_unwind, resume_unwind};
use std::str::FromStr;
use std::sync::Arc;
use std::time::Instant;

use self::track::{Lane, Track};
use crate::arena::{Arena, Reason, Stop, Subgames};
use crate::ir::Game;
use crate::manager::{Manager, Pass, Pipeline, Registry};

/// A race costs a few milliseconds to get going, so a small game first gets that much from the first pass alone.
const SMALL_GAME: u64 = 20_000;
const HEAD_START: u64 = 600_000;
/// The work of each pass in the first lap, beyond its setup, if the shares are equal.
const FIRST_LAP: u64 = 300_000;
/// What a pass costs before it first checks its limits, in multiples of the game's size.
const SETUP: u64 = 2;
/// A pass that decides one node in so many in a lap has its share multiplied by this in the next.
const NOTABLE_PART: usize = 16;
const REWARD: f64 = 2.0;
/// After so many laps in which no pass decided anything, they pool what they have.
const STUCK_LAPS: u32 = 3;

pub(super) fn register(registry: &mut Registry) {
    registry.add(
        "race",
        "race(A,B,...): run the passes side by side until one finishes [shares=A:B:...]",
        |arguments| {
            let shares: Option<Shares> = arguments.value("shares")?;
            let runners = arguments.pipeline()?.split();
            let Shares(shares) = shares.unwrap_or(Shares(vec![1.0; runners.len()]));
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

struct Shares(Vec<f64>);

struct Race {
    runners: Vec<Pipeline>,
    shares: Vec<f64>,
}

/// A runner's copy as it left it, unless it never started, and how it ended.
type Run = (Option<Arena>, Result<(), Stop>);

enum Ending {
    /// This runner finished the game, failed or ran out of time.
    By(usize),
    Stuck,
    /// All have run to their end, or the limits of the race itself are reached.
    Over(Result<(), Stop>),
}

impl Pass for Race {
    fn run(&self, arena: &mut Arena, manager: &mut Manager<'_>) -> Result<(), Stop> {
        if arena.size() < SMALL_GAME {
            arena.within_budget(HEAD_START, |arena| self.runners[0].run(arena, manager))?;
        }
        let mut subgames = Subgames::new(arena);
        while !arena.is_empty() {
            let mut started = Instant::now();
            let game = subgames.game(arena, arena.nodes());
            let (ending, mut runs) = self.race(arena, manager, &game)?;
            let (counted, result) = match ending {
                Ending::By(winner) => {
                    let result = std::mem::replace(&mut runs[winner].1, Ok(()));
                    // Where a loser stands depends on the threads, so it counts only if time has run out anyway.
                    let is_timed_out =
                        result.as_ref().is_err_and(|stop| matches!(*stop.0, Reason::TimedOut(_)));
                    (if is_timed_out { 0..runs.len() } else { winner..winner + 1 }, Some(result))
                }
                Ending::Stuck => (0..runs.len(), None),
                Ending::Over(result) => (0..runs.len(), Some(result)),
            };
            for number in counted {
                let Some(copy) = runs[number].0.take().filter(|copy| copy.live_count() < game.node_count())
                else {
                    continue;
                };
                let fatal_attractors = copy.counts.fatal_attractors;
                let solution = copy.into_solution();
                manager.credit(&self.runners[number], started, arena, |arena| {
                    arena.counts.fatal_attractors += fatal_attractors;
                    arena.award_both(|player| subgames.region(&solution, player));
                    Ok(())
                })?;
                started = Instant::now();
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
    fn race(&self, arena: &Arena, manager: &Manager<'_>, game: &Game) -> Result<(Ending, Vec<Run>), Stop> {
        let setup = SETUP * (game.node_count() + game.edge_count()) as u64;
        let track = Track::new(&self.shares, setup, game.node_count(), manager.thread_count());
        let run_pipeline = manager.detached();
        let deadline = arena.deadline();
        let run = |number: usize| -> Run {
            let lane = Arc::new(Lane { track: Arc::clone(&track), number });
            if let Err(stop) = lane.wait_for_start() {
                return (None, Err(stop));
            }
            let mut copy = Arena::of_subgame(game);
            copy.watch_with(deadline, None);
            copy.pace_with(lane.clone());
            // The others would wait for ever for a runner that panics, unless it finishes first.
            let result = catch_unwind(AssertUnwindSafe(|| run_pipeline(&self.runners[number], &mut copy)));
            lane.finish(copy.work(), copy.live_count(), copy.is_empty() || !matches!(result, Ok(Ok(()))));
            (Some(copy), result.unwrap_or_else(|panic| resume_unwind(panic)))
        };
        std::thread::scope(|scope| {
            let mut threads = Vec::new();
            for number in 0..self.runners.len() {
                let run = &run;
                match std::thread::Builder::new().spawn_scoped(scope, move || run(number)) {
                    Ok(thread) => threads.push(thread),
                    Err(error) => {
                        track.call_off();
                        return Err(Stop::failed(format!("cannot start a thread: {error}")));
                    }
                }
            }
            let ending = self.judge(arena, &track, setup);
            track.call_off();
            let runs =
                threads.into_iter().map(|thread| thread.join().unwrap_or_else(|panic| resume_unwind(panic)));
            Ok((ending, runs.collect()))
        })
    }

    fn judge(&self, arena: &Arena, track: &Track, setup: u64) -> Ending {
        let mut shares = self.shares.clone();
        let mut nodes_left = vec![arena.live_count(); shares.len()];
        let mut stuck_laps = 0;
        let mut start = 0.0;
        loop {
            // All together do this much work for each unit of distance.
            let pace: f64 = shares.iter().sum();
            let first_end = (setup + FIRST_LAP) as f64 * shares.len() as f64 / pace;
            let length = first_end.max(start).min((arena.work_left() as f64 + 1.0) / pace);
            let standing = track.run_lap(start + length, &shares);
            let end = standing.winner.map_or(start + length, |(distance, _)| distance);
            arena.spend(((end - start) * pace).ceil() as usize);
            start = end;
            if let Some((_, winner)) = standing.winner {
                return Ending::By(winner);
            }
            let limits = arena.check_limits();
            if standing.are_all_done || limits.is_err() {
                return Ending::Over(limits);
            }
            stuck_laps = if standing.nodes_left == nodes_left { stuck_laps + 1 } else { 0 };
            for (number, share) in shares.iter_mut().enumerate() {
                let is_notable =
                    NOTABLE_PART * (nodes_left[number] - standing.nodes_left[number]) >= nodes_left[number];
                *share = self.shares[number] * if is_notable { REWARD } else { 1.0 };
            }
            nodes_left = standing.nodes_left;
            let fewest = nodes_left.iter().copied().min().unwrap_or(0);
            arena.show_nodes_left(fewest);
            if stuck_laps >= STUCK_LAPS && fewest < arena.live_count() {
                return Ending::Stuck;
            }
        }
    }
}

impl FromStr for Shares {
    type Err = &'static str;

    fn from_str(text: &str) -> Result<Shares, &'static str> {
        let mut shares = Vec::new();
        for part in text.split(':') {
            match part.parse::<u16>() {
                Ok(share @ 1..) => shares.push(f64::from(share)),
                _ => return Err("expected numbers from 1 to 65535 with colons between them, as in 4:2:1"),
            }
        }
        Ok(Shares(shares))
    }
}
