//! Shares work between threads.

use std::num::NonZeroUsize;
use std::panic::{AssertUnwindSafe, catch_unwind, resume_unwind};
use std::sync::atomic::{AtomicBool, AtomicUsize, Ordering};
use std::sync::mpsc::{self, RecvTimeoutError};
use std::sync::{Condvar, Mutex, MutexGuard, PoisonError};
use std::time::Duration;

/// `in_order` runs `take` and `give` on one thread at a time, so further threads would only wait.
pub(crate) const MOST_THREADS: usize = 8;
/// How often a thread polls for its turn before it waits on the condition variable. Most turns come sooner
/// than a sleeping thread wakes.
const POLLS_BEFORE_WAITING: usize = 200;

/// `requested`, or the number of cores for 0.
pub(crate) fn thread_count(requested: usize) -> usize {
    match requested {
        0 => std::thread::available_parallelism().map_or(1, NonZeroUsize::get),
        _ => requested,
    }
}

/// Locks data that a panic elsewhere cannot leave in a harmful state.
pub(crate) fn lock<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(PoisonError::into_inner)
}

/// Calls `work` on each item, in no fixed order, and starts no further item after an error.
///
/// The calling thread takes part, and calls `while_waiting` often once only the others have work. That is how
/// a caller that must watch for signals itself, as Python's main thread does, stays able to.
pub(crate) fn for_each<T, E: Send>(
    threads: usize,
    items: impl Iterator<Item = T> + Send,
    while_waiting: impl Fn(),
    work: impl Fn(T) -> Result<(), E> + Sync,
) -> Result<(), E> {
    let helper_count = thread_count(threads).min(items.size_hint().1.unwrap_or(usize::MAX)).saturating_sub(1);
    let items = Mutex::new(items.fuse());
    let failure = Mutex::new(None);
    let drain = || {
        while lock(&failure).is_none() {
            let Some(item) = lock(&items).next() else { break };
            if let Err(error) = work(item) {
                lock(&failure).get_or_insert(error);
            }
        }
    };
    std::thread::scope(|scope| {
        let (working, all_done) = mpsc::channel::<()>();
        for working in vec![working; helper_count] {
            // If a thread cannot start, the others do its share.
            let _ = std::thread::Builder::new().spawn_scoped(scope, || {
                drain();
                drop(working);
            });
        }
        drain();
        while all_done.recv_timeout(Duration::from_millis(10)) == Err(RecvTimeoutError::Timeout) {
            while_waiting();
        }
    });
    lock(&failure).take().map_or(Ok(()), Err)
}

/// As `for_each`, with the results in the order of the items.
pub(crate) fn map<T: Send, R: Send, E: Send>(
    threads: usize,
    items: impl Iterator<Item = T> + Send,
    while_waiting: impl Fn(),
    work: impl Fn(T) -> Result<R, E> + Sync,
) -> Result<Vec<R>, E> {
    let results = Mutex::new(Vec::new());
    for_each(threads, items.enumerate(), while_waiting, |(position, item)| {
        let result = work(item)?;
        lock(&results).push((position, result));
        Ok(())
    })?;
    let mut results = std::mem::take(&mut *lock(&results));
    results.sort_unstable_by_key(|&(position, _)| position);
    Ok(results.into_iter().map(|(_, result)| result).collect())
}

/// Calls `take` until it returns `false`, `work` on each piece taken, and `give` on the pieces in their
/// order.
///
/// Only `work` runs in parallel. Each thread reuses one `Piece`, which therefore stays in its cache. The
/// error returned is the first in the order of the pieces, whatever the number of threads. The calling thread
/// does the first `pieces_alone` pieces by itself, since starting threads would slow a short job down.
pub(crate) fn in_order<Piece: Default, E: Send>(
    (threads, pieces_alone): (usize, usize),
    mut take: impl FnMut(&mut Piece) -> Result<bool, E> + Send,
    work: impl Fn(&mut Piece) + Sync,
    mut give: impl FnMut(&mut Piece) -> Result<(), E> + Send,
) -> Result<(), E> {
    let mut piece = Piece::default();
    let mut done = 0;
    let pool = loop {
        if !take(&mut piece)? {
            return Ok(());
        }
        if done == pieces_alone
            && let helpers @ 1.. = thread_count(threads).min(MOST_THREADS) - 1
            && let Ok(pool) = rayon::ThreadPoolBuilder::new().num_threads(helpers).build()
        {
            break pool;
        }
        work(&mut piece);
        give(&mut piece)?;
        done += 1;
    };

    // The piece that was just taken is number 0. `intake` holds the next number, or `None` once the stream
    // has ended.
    let intake = Mutex::new((take, Some(1usize)));
    let outlet = Mutex::new((give, Ok(())));
    let turn = AtomicUsize::new(0);
    let turn_passed = Condvar::new();
    // A thread that panics never gives its piece, so without this flag the others would wait for ever.
    let has_panicked = AtomicBool::new(false);
    let finish = |piece: &mut Piece, number: usize, taken: Result<bool, E>| {
        if taken.is_ok() {
            work(piece);
        }
        let must_wait = || turn.load(Ordering::Acquire) != number && !has_panicked.load(Ordering::Acquire);
        for _ in 0..POLLS_BEFORE_WAITING {
            if !must_wait() {
                break;
            }
            std::thread::yield_now();
        }
        let waited = turn_passed.wait_while(lock(&outlet), |_| must_wait());
        let (give, result) = &mut *waited.unwrap_or_else(PoisonError::into_inner);
        if has_panicked.load(Ordering::Acquire) {
            return false;
        } else if result.is_ok() {
            *result = taken.and_then(|_| give(piece));
        }
        turn.store(number + 1, Ordering::Release);
        turn_passed.notify_all();
        result.is_ok()
    };
    let next = |piece: &mut Piece| {
        let (take, next_number) = &mut *lock(&intake);
        let number = (*next_number)?;
        let taken = take(piece);
        *next_number = matches!(taken, Ok(true)).then_some(number + 1);
        (!matches!(taken, Ok(false))).then_some((number, taken))
    };
    let drain = |piece: &mut Piece| {
        while next(piece).is_some_and(|(number, taken)| finish(piece, number, taken)) {}
    };
    let waking_on_panic = |run: &mut dyn FnMut()| {
        if let Err(panic) = catch_unwind(AssertUnwindSafe(run)) {
            has_panicked.store(true, Ordering::Release);
            // Taking the lock ensures that no thread has checked the flag but not yet begun to wait.
            drop(lock(&outlet));
            turn_passed.notify_all();
            resume_unwind(panic);
        }
    };
    pool.in_place_scope(|scope| {
        scope.spawn_broadcast(|_, _| waking_on_panic(&mut || drain(&mut Piece::default())));
        waking_on_panic(&mut || {
            if finish(&mut piece, 0, Ok(true)) {
                drain(&mut piece);
            }
        });
    });
    outlet.into_inner().unwrap_or_else(PoisonError::into_inner).1
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_panic_in_any_step_reaches_the_caller() {
        for (step, place) in (0..3).flat_map(|step| [3, 4, 5, 50].map(|place| (step, place))) {
            let fail_in = |own: u32, piece: u32| assert!((own, piece) != (step, place), "planted");
            let mut next = 0u32;
            let take = |piece: &mut u32| {
                (*piece, next) = (next, next + 1);
                fail_in(0, *piece);
                Ok::<bool, ()>(next < 1000)
            };
            let give = |piece: &mut u32| {
                fail_in(2, *piece);
                Ok(())
            };
            let run = || in_order((3, 2), take, |piece| fail_in(1, *piece), give);
            assert!(catch_unwind(AssertUnwindSafe(run)).is_err());
        }
    }

    #[test]
    fn order_and_first_error_do_not_depend_on_threads() {
        for threads in [1, 2, 5] {
            let mut next = 0u32;
            let mut seen = Vec::new();
            let result = in_order(
                (threads, 2),
                |piece: &mut u32| {
                    *piece = next;
                    next += 1;
                    if next > 501 { Err("take") } else { Ok(true) }
                },
                |piece| *piece *= 2,
                |piece| {
                    seen.push(*piece);
                    if *piece == 1000 { Err("give") } else { Ok(()) }
                },
            );
            assert_eq!(result, Err("give"));
            assert_eq!(seen, (0..=500).map(|number| number * 2).collect::<Vec<_>>());
        }
    }
}
