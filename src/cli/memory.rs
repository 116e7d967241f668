//! Handles running out of memory: prints an error that names the game, and exits. `compare` instead restarts
//! the program with `exec`, and tells it through environment variables what to skip or to run alone.
//!
//! A failed allocation cannot be unwound, so the handler runs inside the allocator, and must need little
//! memory itself.

use std::cell::Cell;
use std::io::Write;
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::{Mutex, MutexGuard};
use std::time::Duration;

use super::Status;
use crate::support::limits;
use crate::support::parallel::lock;

/// The variables for a restarted program. They list the positions of the games that could not be loaded, the
/// positions of the games to run alone, and `game:pipeline` for each run that ran out of memory.
const TOO_LARGE: &str = "PGOPT_INTERNAL_TOO_LARGE";
const RUN_ALONE: &str = "PGOPT_INTERNAL_CROWDED";
const FAILED_RUNS: &str = "PGOPT_INTERNAL_TOO_GREEDY";
/// Memory that is freed when an allocation fails, to have room for the restart. It is too large for the
/// allocator's pool, which never reuses a block.
const RESERVE_BYTES: usize = 2 << 20;

struct OpenGame {
    /// The game's position in the comparison.
    position: usize,
    name: String,
    /// The number of the running pipeline, or `None` while the game is being loaded.
    pipeline: Option<usize>,
}

struct Work {
    games: Vec<OpenGame>,
    /// Set only if the program is to restart when memory runs out.
    reserve: Option<Vec<u8>>,
}

static WORK: Mutex<Work> = Mutex::new(Work { games: Vec::new(), reserve: None });

/// A game counts as under way until this is dropped.
pub(super) struct UnderWay(usize);

pub(super) fn begin(position: usize, name: String) -> UnderWay {
    lock(&WORK).games.push(OpenGame { position, name, pipeline: None });
    UnderWay(position)
}

impl UnderWay {
    pub(super) fn start(&self, pipeline: usize) {
        if let Some(game) = lock(&WORK).games.iter_mut().find(|game| game.position == self.0) {
            game.pipeline = Some(pipeline);
        }
    }
}

impl Drop for UnderWay {
    fn drop(&mut self) {
        lock(&WORK).games.retain(|game| game.position != self.0);
    }
}

/// Where this comparison ran out of memory before it was restarted.
#[derive(Default)]
pub(super) struct Failures {
    pub(super) too_large: Vec<usize>,
    /// The games that were running in parallel when memory ran out.
    pub(super) run_alone: Vec<usize>,
    /// The position of a game, and the number of a pipeline.
    failed_runs: Vec<(usize, usize)>,
}

impl Failures {
    /// The pipelines that ran out of memory on this game.
    pub(super) fn pipelines_on(&self, position: usize) -> Vec<usize> {
        self.failed_runs
            .iter()
            .filter(|&&(game, _)| game == position)
            .map(|&(_, pipeline)| pipeline)
            .collect()
    }
}

/// Makes the program restart when memory runs out from now on, and returns the failures that earlier starts
/// passed on.
pub(super) fn restart_when_out_of_memory() -> Failures {
    let reserve = Vec::with_capacity(RESERVE_BYTES);
    lock(&WORK).reserve = Some(reserve);
    let positions = |variable: &str| {
        std::env::var(variable).unwrap_or_default().split(' ').filter_map(|word| word.parse().ok()).collect()
    };
    let mut failed_runs = Vec::new();
    for word in std::env::var(FAILED_RUNS).unwrap_or_default().split(' ') {
        if let Some((game, pipeline)) = word.split_once(':')
            && let (Ok(game), Ok(pipeline)) = (game.parse(), pipeline.parse())
        {
            failed_runs.push((game, pipeline));
        }
    }
    Failures { too_large: positions(TOO_LARGE), run_alone: positions(RUN_ALONE), failed_runs }
}

/// The allocator calls this when an allocation has failed. It exits or restarts the program, and returns only
/// if the code that allocates can handle the failure.
pub fn out_of_memory() {
    static IS_ENDING: AtomicBool = AtomicBool::new(false);
    thread_local!(static IS_IN_HANDLER: Cell<bool> = const { Cell::new(false) });
    if limits::is_allocation_fallible() {
        return;
    } else if IS_IN_HANDLER.replace(true) {
        std::process::exit(Status::BadUsage as i32);
    }
    while IS_ENDING.swap(true, Ordering::Relaxed) {
        std::thread::park();
    }
    let mut work = try_lock_work();
    let starts_again =
        work.as_mut().is_some_and(|work| work.reserve.take().is_some() && !work.games.is_empty());
    let games = work.as_ref().map_or(&[][..], |work| &work.games);
    let mut stderr = std::io::stderr();
    let _ = match games {
        [] => writeln!(stderr, "error: out of memory"),
        [OpenGame { name, .. }] if !starts_again => writeln!(stderr, "error: {name}: out of memory"),
        [OpenGame { name, .. }] => {
            writeln!(stderr, "error: {name}: out of memory; starting again to go past it")
        }
        [OpenGame { name, .. }, ..] if !starts_again => {
            writeln!(stderr, "error: out of memory, while reading {name} and others")
        }
        _ => writeln!(
            stderr,
            "out of memory with {} games under way; starting again, with each of them alone",
            games.len()
        ),
    };
    #[cfg(unix)]
    crate::support::cleanup::remove_all_and(|| {
        if starts_again {
            start_again(games);
        }
    });
    std::process::exit(Status::BadUsage as i32);
}

/// Tries to lock `WORK` for about a second. It cannot block, since the thread whose allocation failed may
/// hold the lock.
fn try_lock_work() -> Option<MutexGuard<'static, Work>> {
    for _ in 0..1000 {
        if let Ok(work) = WORK.try_lock() {
            return Some(work);
        }
        std::thread::sleep(Duration::from_millis(1));
    }
    None
}

#[cfg(unix)]
fn start_again(games: &[OpenGame]) {
    use std::os::unix::process::CommandExt;

    let (variable, news) = match games {
        [OpenGame { position, pipeline: None, .. }] => (TOO_LARGE, format!(" {position}")),
        [OpenGame { position, pipeline: Some(pipeline), .. }] => {
            (FAILED_RUNS, format!(" {position}:{pipeline}"))
        }
        _ => (RUN_ALONE, games.iter().map(|game| format!(" {}", game.position)).collect()),
    };
    let positions = std::env::var(variable).unwrap_or_default() + &news;
    if let Ok(program) = std::env::current_exe() {
        let _ = std::process::Command::new(program)
            .args(std::env::args_os().skip(1))
            .env(variable, positions)
            .exec();
    }
}
