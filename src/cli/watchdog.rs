//! A thread that ends the program soon after its deadline, in case a step cannot be interrupted. Only
//! commands with no partial result to write use it.

use std::sync::{Arc, Mutex};
use std::time::{Duration, Instant};

use super::{Status, tell};
use crate::support::cleanup;
use crate::support::parallel::lock;

/// Time for the work to notice the deadline itself, which gives a better message.
const GRACE: Duration = Duration::from_millis(700);

/// Dropping this disarms the watchdog thread.
pub(super) struct Watchdog(Arc<Mutex<bool>>);

pub(super) fn start(deadline: Option<Instant>) -> Option<Watchdog> {
    let last_moment = deadline?.checked_add(GRACE)?;
    let is_watching = Arc::new(Mutex::new(true));
    let shared = Arc::clone(&is_watching);
    let watch = move || {
        std::thread::sleep(last_moment.saturating_duration_since(Instant::now()));
        // The lock is held to the end, so that no output can start.
        let is_watching = lock(&shared);
        if *is_watching {
            cleanup::remove_all_and(|| {
                tell("error: time ran out");
                std::process::exit(Status::Unfinished as i32)
            });
        }
    };
    std::thread::Builder::new().spawn(watch).ok().map(|_| Watchdog(is_watching))
}

impl Drop for Watchdog {
    fn drop(&mut self) {
        *lock(&self.0) = false;
    }
}
