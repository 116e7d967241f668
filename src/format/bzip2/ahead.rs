//! Unpacks blocks ahead of the reader, on several threads.
//!
//! Only unpacking a block shows where it ends. So each occurrence of the block magic number is guessed to
//! start a block, and is unpacked speculatively. A wrong guess only wastes work, since the reader asks for
//! each block by the position at which the previous one ended.

use std::collections::VecDeque;
use std::sync::mpsc::{Receiver, Sender, channel};
use std::sync::{Arc, Condvar, Mutex, PoisonError};
use std::thread::JoinHandle;

use super::bits::Bits;
use super::block::{Block, Unpacker};
use super::{BLOCK_MAGIC, MAGIC_BITS};
use crate::support::parallel::lock;

const GUESSES_PER_THREAD: usize = 2;

struct Job {
    packed: Vec<u8>,
    start: usize,
    result: Sender<Block>,
}

/// The queue of jobs, which is `None` once the threads are to end, and the condition variable that signals a
/// change.
type Jobs = (Mutex<Option<VecDeque<Job>>>, Condvar);

pub(super) struct Ahead {
    thread_count: usize,
    helpers: Vec<JoinHandle<()>>,
    jobs: Arc<Jobs>,
    /// The first bit of each guess, ascending, and the channel on which its block will arrive.
    guesses: VecDeque<(usize, Receiver<Block>)>,
}

impl Ahead {
    /// The reader's own thread is one of `thread_count`.
    pub(super) fn new(thread_count: usize) -> Ahead {
        let jobs = Arc::new((Mutex::new(Some(VecDeque::new())), Condvar::new()));
        Ahead { thread_count, helpers: Vec::new(), jobs, guesses: VecDeque::new() }
    }

    pub(super) fn wants_more(&self) -> bool {
        self.thread_count > 1 && self.guesses.len() < GUESSES_PER_THREAD * self.thread_count
    }

    /// Queues a guess that a block starts at bit `start` of the file. `packed` starts with the byte that
    /// holds this bit, and reaches to the guessed end of the block.
    pub(super) fn guess(&mut self, start: usize, packed: &[u8]) {
        let (result, receiver) = channel();
        self.guesses.push_back((start, receiver));
        if let Some(jobs) = &mut *lock(&self.jobs.0) {
            jobs.push_back(Job { packed: packed.to_vec(), start: start % 8, result });
        }
        self.jobs.1.notify_one();
        if self.helpers.len() + 1 < self.thread_count.min(self.guesses.len()) {
            let jobs = Arc::clone(&self.jobs);
            // Without helpers the reader does their jobs.
            if let Ok(helper) = std::thread::Builder::new().spawn(move || help(&jobs)) {
                self.helpers.push(helper);
            }
        }
    }

    /// The block at bit `start`, if a guess there could be unpacked. The calling thread runs queued jobs
    /// while it waits.
    pub(super) fn take(&mut self, start: usize, unpacker: &mut Unpacker) -> Option<Block> {
        self.guesses.retain(|&(guess, _)| guess >= start);
        let (_, receiver) = self.guesses.pop_front_if(|(guess, _)| *guess == start)?;
        loop {
            if let Ok(block) = receiver.try_recv() {
                return Some(block);
            }
            let job = lock(&self.jobs.0).as_mut().and_then(VecDeque::pop_front);
            match job {
                Some(job) => job.run(unpacker),
                None => return receiver.recv().ok(),
            }
        }
    }
}

impl Drop for Ahead {
    fn drop(&mut self) {
        *lock(&self.jobs.0) = None;
        self.jobs.1.notify_all();
        for helper in self.helpers.drain(..) {
            let _ = helper.join();
        }
    }
}

impl Job {
    fn run(self, unpacker: &mut Unpacker) {
        if let Ok(block) = unpacker.unpack(&self.packed, self.start) {
            let _ = self.result.send(block);
        }
    }
}

fn help((jobs, added): &Jobs) {
    let mut unpacker = Unpacker::default();
    loop {
        let waited = added.wait_while(lock(jobs), |jobs| jobs.as_ref().is_some_and(VecDeque::is_empty));
        let job = waited.unwrap_or_else(PoisonError::into_inner).as_mut().and_then(VecDeque::pop_front);
        let Some(job) = job else { return };
        job.run(&mut unpacker);
    }
}

/// The first bit after `start` at which a block's magic number stands.
pub(super) fn find_magic(packed: &[u8], start: usize) -> Option<usize> {
    // At each of the eight shifts, the number fills five whole bytes.
    let mut first: Option<usize> = None;
    let from = start / 8 + 1;
    for shift in 0..8 {
        let bytes = (BLOCK_MAGIC << (16 - shift)).to_be_bytes();
        let end = first.map_or(packed.len(), |first| packed.len().min(first / 8 + bytes.len()));
        let places = memchr::memmem::find_iter(packed.get(from..end)?, &bytes[1..6])
            .map(|offset| 8 * (from + offset - 1) + shift);
        let mut places = places.filter(|&place| place > start && first.is_none_or(|first| place < first));
        first = places.find(|&place| Bits::at(packed, place).take(MAGIC_BITS) == BLOCK_MAGIC).or(first);
    }
    first
}
