//! Lets Ctrl-C through while the library works without the GIL. Python runs signal handlers on its main thread alone.

use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::mpsc::{self, RecvTimeoutError};
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};
use std::thread::{self, ThreadId};
use std::time::{Duration, Instant};

use pgopt::RunOptions;
use pyo3::prelude::*;

/// Taking the GIL from a busy thread costs 5 ms.
const BETWEEN_LOOKS: Duration = Duration::from_millis(100);

/// For work that asks now and then whether to stop.
pub(crate) struct Interrupts {
    caller: ThreadId,
    next_look: Mutex<Instant>,
    has_come: AtomicBool,
    raised: Mutex<Option<PyErr>>,
}

impl Interrupts {
    pub(crate) fn watch(options: &mut RunOptions) -> Arc<Interrupts> {
        let interrupts = Arc::new(Interrupts {
            caller: thread::current().id(),
            next_look: Mutex::new(Instant::now() + BETWEEN_LOOKS),
            has_come: AtomicBool::new(false),
            raised: Mutex::new(None),
        });
        let shared = Arc::clone(&interrupts);
        options.stop_when(move || shared.look());
        interrupts
    }

    /// Raises what a signal handler raised during the work.
    pub(crate) fn check(&self) -> PyResult<()> {
        lock(&self.raised).take().map_or(Ok(()), Err)
    }

    fn look(&self) -> bool {
        if thread::current().id() == self.caller && Instant::now() >= *lock(&self.next_look) {
            if let Some(Err(error)) = Python::try_attach(|py| py.check_signals()) {
                *lock(&self.raised) = Some(error);
                self.has_come.store(true, Ordering::Relaxed);
            }
            *lock(&self.next_look) = Instant::now() + BETWEEN_LOOKS;
        }
        self.has_come.load(Ordering::Relaxed)
    }
}

/// For work that never asks, such as reading a pipe. After an interrupt it runs to its end unseen.
pub(crate) fn abandonable<T: Send + 'static>(
    py: Python<'_>,
    work: impl FnOnce() -> T + Send + 'static,
) -> PyResult<T> {
    py.detach(|| {
        let (sender, receiver) = mpsc::channel();
        let worker = thread::Builder::new().spawn(move || drop(sender.send(work())))?;
        loop {
            match receiver.recv_timeout(BETWEEN_LOOKS) {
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
