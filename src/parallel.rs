//! Works on pieces of a stream with several threads, keeping their order.

use std::num::NonZeroUsize;
use std::sync::atomic::{AtomicUsize, Ordering};
use std::sync::{Condvar, Mutex, MutexGuard, PoisonError};

/// Taking and giving are serial, so more threads than this only wait.
pub(crate) const MOST_THREADS: usize = 8;
/// Going to sleep and being woken takes longer than most waits for a turn, so a thread first looks this often.
const LOOKS_BEFORE_SLEEPING: usize = 200;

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

/// Calls `take` until it returns `false`, `work` on each piece taken, and `give` on the pieces in their order.
///
/// Each thread reuses one `Piece`, which so stays in its cache. The error is the first in the order of the
/// pieces, whatever the number of threads. Further threads start only after `pieces_alone` pieces, since a short
/// job loses by them.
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

    // The piece in hand is number 0. No next number means that the stream has ended.
    let intake = Mutex::new((take, Some(1usize)));
    let outlet = Mutex::new((give, Ok(())));
    let turn = AtomicUsize::new(0);
    let turn_passed = Condvar::new();
    let finish = |piece: &mut Piece, number: usize, taken: Result<bool, E>| {
        if taken.is_ok() {
            work(piece);
        }
        let must_wait = || turn.load(Ordering::Acquire) != number;
        for _ in 0..LOOKS_BEFORE_SLEEPING {
            if !must_wait() {
                break;
            }
            std::thread::yield_now();
        }
        let waited = turn_passed.wait_while(lock(&outlet), |_| must_wait());
        let (give, result) = &mut *waited.unwrap_or_else(PoisonError::into_inner);
        if result.is_ok() {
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
    pool.in_place_scope(|scope| {
        scope.spawn_broadcast(|_, _| drain(&mut Piece::default()));
        if finish(&mut piece, 0, Ok(true)) {
            drain(&mut piece);
        }
    });
    outlet.into_inner().unwrap_or_else(PoisonError::into_inner).1
}

#[cfg(test)]
mod tests {
    use super::*;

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
