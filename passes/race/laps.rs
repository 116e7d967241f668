//! Runs one race: starts a thread for each runner, and coordinates them from the calling thread.
//!
//! The race is divided into *laps* that double in length. Between laps all runners are paused, and the
//! coordinator checks the limits and has [`Shares`] divide the next lap.

use std::panic::{AssertUnwindSafe, catch_unwind, resume_unwind};
use std::sync::{Arc, Mutex};

use super::shares::Shares;
use super::track::{RunnerHandle, Track};
use crate::engine::arena::{Arena, Stop};
use crate::engine::manager::{Manager, Pipeline};
use crate::support::parallel::lock;

/// The work of each pass in the first lap, beyond its setup, if the shares are equal.
pub(super) const FIRST_LAP: u64 = 300_000;
/// The *setup* of a pass: what it costs before it first checks its limits, in multiples of the game's size.
pub(super) const SETUP: u64 = 2;
/// After this many laps in a row in which no runner decided anything, the race ends as `Stuck`, provided that
/// some runner had decided nodes before. Laps that were shortened for a raised share do not count.
const STUCK_LAPS: u32 = 3;

/// A runner's copy of the game as the runner left it, or `None` if it never started, and how the runner
/// ended.
pub(super) type Run = (Option<Arena>, Result<(), Stop>);

pub(super) enum Ending {
    /// This runner finished the game, failed or ran out of time.
    By(usize),
    /// No runner makes progress, but some have decided nodes, so a new race can start on a smaller game.
    Stuck,
    /// All runners have run to their end, or the limits of the race itself are reached.
    Over(Result<(), Stop>),
}

/// Races `runners` on copies of `start`, which holds the live nodes of `arena`, perhaps renumbered. Returns
/// `None` if the threads cannot be started.
pub(super) fn race(
    runners: &[Pipeline],
    shares: &[f64],
    arena: &Arena,
    manager: &Manager<'_>,
    start: Arena,
) -> Option<(Ending, Vec<Run>)> {
    let setup = SETUP * start.size();
    let track = Track::new(shares, setup, start.live_count(), manager.thread_count());
    let start = Mutex::new(start);
    let run_pipeline = manager.detached();
    let deadline = arena.meter.deadline();
    let run = |number: usize| -> Run {
        let handle = Arc::new(RunnerHandle { track: Arc::clone(&track), number });
        if let Err(stop) = handle.wait_for_start() {
            return (None, Err(stop));
        }
        let mut copy = lock(&start).fork();
        copy.use_threads(1);
        copy.meter.set_deadline_and_progress(deadline.clone(), None);
        copy.meter.pace_with(handle.clone());
        // A runner that panics must still report its finish, or the other threads would wait for it for ever.
        let result = catch_unwind(AssertUnwindSafe(|| run_pipeline(&runners[number], &mut copy)));
        handle.finish(
            copy.meter.work(),
            copy.unawarded_count(),
            copy.is_empty() || !matches!(result, Ok(Ok(()))),
        );
        (Some(copy), result.unwrap_or_else(|panic| resume_unwind(panic)))
    };
    std::thread::scope(|scope| {
        let mut threads = Vec::new();
        for number in 0..runners.len() {
            let run = &run;
            match std::thread::Builder::new().spawn_scoped(scope, move || run(number)) {
                Ok(thread) => threads.push(thread),
                Err(_) => {
                    track.call_off();
                    return None;
                }
            }
        }
        let ending = coordinate(shares, arena, &track, setup);
        track.call_off();
        let runs =
            threads.into_iter().map(|thread| thread.join().unwrap_or_else(|panic| resume_unwind(panic)));
        Some((ending, runs.collect()))
    })
}

/// Runs laps until the race ends, and charges the runners' work to `arena`. `given` has the shares that the
/// race was given, before `Shares` adjusts them to the runners' progress.
fn coordinate(given: &[f64], arena: &Arena, track: &Track, setup: u64) -> Ending {
    let mut shares = Shares::new(given, arena.live_count());
    let mut stuck_laps = 0;
    let mut start = 0.0;
    loop {
        // The runners together do this much work for each unit of distance.
        let total_share: f64 = shares.current.iter().sum();
        let first_end = (setup + FIRST_LAP) as f64 * given.len() as f64 / total_share;
        // A lap is shorter while a runner has a raised share, so that the runner loses the raise soon after
        // it stops making progress.
        let length = first_end.max(start) / shares.largest_factor().sqrt();
        let length = length.min((arena.meter.work_left() as f64 + 1.0) / total_share);
        let standing = track.run_lap(start + length, &shares.current, arena.meter.deadline());
        let end = standing.winner.map_or(start + length, |(distance, _)| distance);
        arena.spend(((end - start) * total_share).ceil() as usize);
        start = end;
        if let Some((_, winner)) = standing.winner {
            return Ending::By(winner);
        }
        let limits = arena.check_limits();
        if standing.runners.iter().all(|runner| runner.is_done) || limits.is_err() {
            return Ending::Over(limits);
        }
        let is_full_lap = shares.largest_factor() == 1.0;
        stuck_laps = if shares.update(&standing) { 0 } else { stuck_laps + u32::from(is_full_lap) };
        let fewest = standing.runners.iter().map(|runner| runner.nodes_left).min().unwrap_or(0);
        arena.meter.show_nodes_left(fewest);
        if stuck_laps >= STUCK_LAPS && fewest < arena.live_count() {
            return Ending::Stuck;
        }
    }
}
