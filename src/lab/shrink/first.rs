//! Tries candidates on several threads, with the result that one thread would give.

use std::ops::Range;
use std::sync::Mutex;
use std::sync::atomic::{AtomicUsize, Ordering};
use std::time::{Duration, Instant};

use rayon::ThreadPool;

use crate::support::parallel::lock;

/// If probes are quick, the calling thread works alone for this long, since waking the helper threads takes
/// about as long.
const TIME_ALONE: Duration = Duration::from_micros(100);

/// The first index for which `probe` returns a value, together with that value. The calling thread works too,
/// beside the `helpers`.
///
/// Indices are handed out in order, so when one succeeds all earlier ones are under way, and no later one
/// need start. `is_quick` says that a probe may well take less time than waking a thread.
pub(super) fn first<T: Send>(
    helpers: Option<&ThreadPool>,
    is_quick: bool,
    indices: Range<usize>,
    probe: impl Fn(usize) -> Option<T> + Sync,
) -> Option<(usize, T)> {
    let next = AtomicUsize::new(indices.start);
    let end = AtomicUsize::new(indices.end);
    let found: Mutex<Option<(usize, T)>> = Mutex::new(None);
    let work = |goes_on: &dyn Fn() -> bool| {
        while goes_on() {
            let index = next.fetch_add(1, Ordering::Relaxed);
            if index >= end.load(Ordering::Relaxed) {
                return;
            } else if let Some(result) = probe(index) {
                let mut found = lock(&found);
                if index < end.fetch_min(index, Ordering::Relaxed) {
                    *found = Some((index, result));
                }
            }
        }
    };
    if is_quick {
        let started = Instant::now();
        work(&|| started.elapsed() < TIME_ALONE);
    }
    match helpers.filter(|_| next.load(Ordering::Relaxed) + 1 < end.load(Ordering::Relaxed)) {
        Some(pool) => pool.in_place_scope(|scope| {
            scope.spawn_broadcast(|_, _| work(&|| true));
            work(&|| true);
        }),
        None => work(&|| true),
    }
    lock(&found).take()
}
