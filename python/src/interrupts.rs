//! Lets Ctrl-C through while the library works without the GIL. Python runs signal handlers on its main
//! thread alone.

use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::mpsc::{self, RecvTimeoutError};
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};
use std::thread::{self, ThreadId};
use std::time::{Duration, Instant};

use pyo3::prelude::*;

/// The time between two checks for signals. Each needs the GIL, which takes 5 ms to get from a busy thread.
const POLL_INTERVAL: Duration = Duration::from_millis(100);

/// Checks for Python's signals whenever the library asks whether to stop, and keeps what a handler raised.
pub(crate) struct Interrupts {
    caller: ThreadId,
    next_poll: Mutex<Instant>,
    is_interrupted: AtomicBool,
    raised: Mutex<Option<PyErr>>,
}

impl Interrupts {
    pub(crate) fn new() -> Arc<Interrupts> {
        Arc::new(Interrupts {
            caller: thread::current().id(),
            next_poll: Mutex::new(Instant::now() + POLL_INTERVAL),
            is_interrupted: AtomicBool::new(false),
            raised: Mutex::new(None),
        })
    }

    /// Raises what a signal handler raised during the work.
    pub(crate) fn check(&self) -> PyResult<()> {
        lock(&self.raised).take().map_or(Ok(()), Err)
    }

    /// Whether a handler has raised.
    pub(crate) fn poll(&self) -> bool {
        if thread::current().id() == self.caller && Instant::now() >= *lock(&self.next_poll) {
            if let Some(Err(error)) = Python::try_attach(|py| py.check_signals()) {
                *lock(&self.raised) = Some(error);
                self.is_interrupted.store(true, Ordering::Relaxed);
            }
            *lock(&self.next_poll) = Instant::now() + POLL_INTERVAL;
        }
        self.is_interrupted.load(Ordering::Relaxed)
    }
}

/// Runs `work` on a thread of its own, and checks for signals meanwhile. This is for work that cannot be
/// stopped, such as reading a pipe. After an interrupt the thread runs on, and its result is dropped.
pub(crate) fn abandonable<T: Send + 'static>(
    py: Python<'_>,
    work: impl FnOnce() -> T + Send + 'static,
) -> PyResult<T> {
    py.detach(|| {
        let (sender, receiver) = mpsc::channel();
        let worker = thread::Builder::new().spawn(move || drop(sender.send(work())))?;
        loop {
            match receiver.recv_timeout(POLL_INTERVAL) {
                Ok(result) => return Ok(result),
                Err(RecvTimeoutError::Timeout) => {
                    Python::try_attach(|py| py.check_signals()).unwrap_or(Ok(()))?
                }
                Err(RecvTimeoutError::Disconnected) => {
                    std::panic::resume_unwind(worker.join().expect_err("only a panic sends nothing"))
                }
            }
        }
    })
}

pub(crate) fn lock<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(PoisonError::into_inner)
}
