//! Removes temporary files and ends outside solvers when the program is interrupted.
//!
//! Elsewhere than on Unix, Ctrl-C reaches the children by itself, and a temporary file may stay behind.

use std::sync::atomic::{AtomicBool, AtomicI32, Ordering};

#[cfg(unix)]
pub(super) use unix::{clean_up_on_interrupt, hold_interrupts};

static DEFERS_FIRST: AtomicBool = AtomicBool::new(false);
/// The signal that was deferred, or 0.
static DEFERRED: AtomicI32 = AtomicI32::new(0);

/// From now on the first interrupt only makes [`is_interrupted`] true, so that the work can save what it has.
pub(super) fn defer_first_interrupt() {
    DEFERS_FIRST.store(true, Ordering::Relaxed);
    clean_up_on_interrupt();
}

pub(super) fn is_interrupted() -> bool {
    DEFERRED.load(Ordering::Relaxed) != 0
}

/// Lets a deferred interrupt end the program, so that a script that started it sees the interrupt too.
pub(super) fn end_if_interrupted() {
    #[cfg(unix)]
    if is_interrupted() {
        unix::end_by(DEFERRED.load(Ordering::Relaxed));
    }
}

#[cfg(not(unix))]
pub(super) fn hold_interrupts() {}

#[cfg(not(unix))]
pub(super) fn clean_up_on_interrupt() {}

#[cfg(unix)]
mod unix {
    use std::sync::atomic::{AtomicBool, Ordering};
    use std::sync::{Arc, LazyLock, Mutex};

    use signal_hook::consts::{SIGHUP, SIGINT, SIGQUIT, SIGTERM, SIGXFSZ};
    use signal_hook::iterator::Signals;

    use crate::support::parallel::lock;

    static HELD: LazyLock<Mutex<Option<Signals>>> = LazyLock::new(|| {
        // A write past the limit on file size ends the process, unless this signal has a handler. With one,
        // the write fails like any other, and the temporary file is removed.
        let _ = signal_hook::flag::register(SIGXFSZ, Arc::new(AtomicBool::new(false)));
        Mutex::new(Signals::new(fatal_signals()).ok())
    });

    /// The signals to handle. One that `nohup` or a shell set to be ignored must stay ignored. Linux lists
    /// those in `/proc`; elsewhere only SIGHUP is assumed to be ignored.
    fn fatal_signals() -> Vec<i32> {
        let status = std::fs::read_to_string("/proc/self/status").unwrap_or_default();
        let ignored = status
            .lines()
            .find_map(|line| u64::from_str_radix(line.strip_prefix("SigIgn:")?.trim(), 16).ok());
        let ignored = ignored.unwrap_or(1 << (SIGHUP - 1));
        [SIGHUP, SIGINT, SIGQUIT, SIGTERM]
            .into_iter()
            .filter(|signal| ignored >> (signal - 1) & 1 == 0)
            .collect()
    }

    /// Installs handlers that only queue the signals. That suits a last step that ends sooner than a thread
    /// would start.
    pub(in crate::cli) fn hold_interrupts() {
        LazyLock::force(&HELD);
    }

    /// From now on an interrupt, also one that is waiting, removes the leftovers and ends the program.
    pub(in crate::cli) fn clean_up_on_interrupt() {
        let Some(mut signals) = lock(&HELD).take() else { return };

        let _ = std::thread::Builder::new().spawn(move || {
            for signal in signals.forever() {
                if super::DEFERS_FIRST.swap(false, Ordering::Relaxed) {
                    super::DEFERRED.store(signal, Ordering::Relaxed);
                } else {
                    end_by(signal);
                }
            }
        });
    }

    pub(super) fn end_by(signal: i32) {
        crate::support::cleanup::remove_all_and(|| {
            let _ = signal_hook::low_level::emulate_default_handler(signal);
        });
    }
}
