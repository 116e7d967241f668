//! Threads that share short steps, each of which is cut into pieces. They run for as long as their team
//! lives.

use std::sync::Mutex;

use super::parallel::{lock, thread_count};

/// Starting a thread takes about as long as a pass over this many nodes, so no thread is started for fewer.
const NODES_PER_THREAD: usize = 100_000;

/// The calling thread and its helpers. Results come in the order of the pieces, so they do not depend on how
/// many threads there are, as long as no piece reads what another writes.
pub(crate) struct Team {
    helpers: Option<rayon::ThreadPool>,
}

impl Team {
    /// Up to `threads` threads, or one for each core if that is 0, for work on a game of `node_count` nodes.
    pub(crate) fn for_game(threads: usize, node_count: usize) -> Team {
        match node_count / NODES_PER_THREAD {
            0 | 1 => Team::of(1),
            most => Team::of(thread_count(threads).min(most)),
        }
    }

    /// If the helpers cannot be started, the calling thread works alone.
    pub(crate) fn of(threads: usize) -> Team {
        let start = || rayon::ThreadPoolBuilder::new().num_threads(threads - 1).build().ok();
        Team { helpers: if threads > 1 { start() } else { None } }
    }

    /// The result of `work` on each of `pieces`.
    pub(crate) fn map<Piece, Output: Send>(
        &self,
        pieces: impl Iterator<Item = Piece> + Send,
        work: impl Fn(Piece) -> Output + Sync,
    ) -> Vec<Output> {
        self.map_beside(|| {}, pieces, work)
    }

    /// As `map`, but the calling thread runs `own_job` while the helpers begin.
    pub(crate) fn map_beside<Piece, Output: Send>(
        &self,
        own_job: impl FnOnce(),
        pieces: impl Iterator<Item = Piece> + Send,
        work: impl Fn(Piece) -> Output + Sync,
    ) -> Vec<Output> {
        let Some(helpers) = &self.helpers else {
            own_job();
            return pieces.map(work).collect();
        };
        let most_pieces = pieces.size_hint().1.unwrap_or(usize::MAX);
        let pieces = Mutex::new(pieces.fuse().enumerate());
        let outputs = Mutex::new(Vec::new());
        let take_part = || {
            let mut own = Vec::new();
            loop {
                let Some((position, piece)) = lock(&pieces).next() else { break };
                own.push((position, work(piece)));
            }
            lock(&outputs).append(&mut own);
        };
        helpers.in_place_scope(|scope| {
            for _ in 0..helpers.current_num_threads().min(most_pieces) {
                scope.spawn(|_| take_part());
            }
            own_job();
            take_part();
        });
        let mut outputs = std::mem::take(&mut *lock(&outputs));
        outputs.sort_unstable_by_key(|&(position, _)| position);
        outputs.into_iter().map(|(_, output)| output).collect()
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn outputs_come_in_the_order_of_the_pieces() {
        for threads in [1, 2, 3, 16] {
            let mut has_run = false;
            let squares = Team::of(threads).map_beside(|| has_run = true, 0..5000_u64, |side| side * side);
            assert!(has_run && squares.into_iter().eq((0..5000).map(|side| side * side)));
        }
    }
}
