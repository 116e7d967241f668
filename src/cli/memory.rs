//! What happens when memory runs out: an error that names the game, and in `compare` a new start that goes past it.
//!
//! An allocation that fails cannot be unwound, so this runs inside the allocator, and must itself need little.

use std::cell::Cell;
use std::io::Write;
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::{Mutex, MutexGuard};
use std::time::Duration;

use super::Status;
use crate::limits;
use crate::parallel::lock;

/// For a program that has started again: the positions of the games to give up, and of those to run alone.
const TOO_LARGE: &str = "PGOPT_INTERNAL_TOO_LARGE";
const CROWDED: &str = "PGOPT_INTERNAL_CROWDED";
/// Set aside to start again with. It is too large for the allocator's pool, which takes nothing back.
const RESERVE_BYTES: usize = 2 << 20;

struct Work {
    /// The games under way, each with its position in the comparison.
    games: Vec<(usize, String)>,
    /// Only a comparison has one.
    reserve: Option<Vec<u8>>,
}

static WORK: Mutex<Work> = Mutex::new(Work { games: Vec::new(), reserve: None });

/// A game counts as under way until this is dropped.
pub(super) struct UnderWay(usize);

pub(super) fn begin(position: usize, name: String) -> UnderWay {
    lock(&WORK).games.push((position, name));
    UnderWay(position)
}

impl Drop for UnderWay {
    fn drop(&mut self) {
        lock(&WORK).games.retain(|&(position, _)| position != self.0);
    }
}

/// What earlier starts of this comparison found out.
pub(super) struct Failures {
    pub(super) too_large: Vec<usize>,
    /// Memory ran out while these ran side by side.
    pub(super) crowded: Vec<usize>,
}

/// From now on the program starts again when memory runs out.
pub(super) fn start_again_if_need_be() -> Failures {
    let reserve = Vec::with_capacity(RESERVE_BYTES);
    lock(&WORK).reserve = Some(reserve);
    let positions = |variable: &str| {
        std::env::var(variable).unwrap_or_default().split(' ').filter_map(|word| word.parse().ok()).collect()
    };
    Failures { too_large: positions(TOO_LARGE), crowded: positions(CROWDED) }
}

/// For the allocator, when it has failed. It returns only if the failure is to reach the caller.
pub fn out_of_memory() {
    static IS_ENDING: AtomicBool = AtomicBool::new(false);
    thread_local!(static IS_HERE: Cell<bool> = const { Cell::new(false) });
    if limits::is_guessing() {
        return;
    } else if IS_HERE.replace(true) {
        std::process::exit(Status::BadUsage as i32);
    }
    while IS_ENDING.swap(true, Ordering::Relaxed) {
        std::thread::park();
    }
    let mut work = patient_lock();
    let starts_again =
        work.as_mut().is_some_and(|work| work.reserve.take().is_some() && !work.games.is_empty());
    let games = work.as_ref().map_or(&[][..], |work| &work.games);
    let mut stderr = std::io::stderr();
    let _ = match games {
        [] => writeln!(stderr, "error: out of memory"),
        [(_, name)] if !starts_again => writeln!(stderr, "error: {name}: out of memory"),
        [(_, name)] => writeln!(stderr, "error: {name}: out of memory; starting again without it"),
        [(_, name), ..] if !starts_again => {
            writeln!(stderr, "error: out of memory, while reading {name} and others")
        }
        _ => writeln!(
            stderr,
            "out of memory with {} games under way; starting again, with each of them alone",
            games.len()
        ),
    };
    #[cfg(unix)]
    crate::cleanup::remove_all_and(|| {
        if starts_again {
            start_again(games);
        }
    });
    std::process::exit(Status::BadUsage as i32);
}

/// The thread that has failed may hold the lock itself.
fn patient_lock() -> Option<MutexGuard<'static, Work>> {
    for _ in 0..1000 {
        if let Ok(work) = WORK.try_lock() {
            return Some(work);
        }
        std::thread::sleep(Duration::from_millis(1));
    }
    None
}

#[cfg(unix)]
fn start_again(games: &[(usize, String)]) {
    use std::os::unix::process::CommandExt;

    let variable = if games.len() == 1 { TOO_LARGE } else { CROWDED };
    let mut positions = std::env::var(variable).unwrap_or_default();
    for (position, _) in games {
        positions += &format!(" {position}");
    }
    if let Ok(program) = std::env::current_exe() {
        let _ = std::process::Command::new(program)
            .args(std::env::args_os().skip(1))
            .env(variable, positions)
            .exec();
    }
}
