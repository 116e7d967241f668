//! How to run a pipeline.

use std::panic::RefUnwindSafe;
use std::sync::Arc;
use std::sync::atomic::AtomicUsize;
use std::time::{Duration, Instant};

use crate::engine::arena::Progress;
use crate::engine::outside::SolverCommand;
use crate::support::deadline::{Deadline, StopRequest};

/// How to run a pipeline.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct RunOptions {
    /// Stop after this long, keeping what is decided.
    pub timeout: Option<Duration>,
    /// After each pass, solve what is left and verify the result, to name a pass that is at fault.
    pub verify_each: bool,
    /// The outside solver for `external`.
    pub solver: Option<SolverCommand>,
    /// The most threads to work at a time, or 0 for one per core. The result is the same for any number.
    pub threads: usize,
    pub(crate) progress: Option<Arc<Progress>>,
    /// Goes up by one for each run of a pipeline with these options.
    pub(crate) run_count: Option<Arc<AtomicUsize>>,
    pub(crate) keeps_journal: bool,
    pub(crate) stop_request: Option<StopRequest>,
}

impl RunOptions {
    /// Ends the run as if time had run out once `is_wanted` returns `true`, which it must do from then on.
    ///
    /// `is_wanted` is called thousands of times a second, from the working threads. The thread that started
    /// the run keeps calling it while waiting for the others.
    pub fn stop_when(&mut self, is_wanted: impl Fn() -> bool + Send + Sync + RefUnwindSafe + 'static) {
        self.stop_request = Some(StopRequest(Arc::new(is_wanted)));
    }

    pub(crate) fn is_stop_requested(&self) -> bool {
        self.stop_request.as_ref().is_some_and(|request| (request.0)())
    }

    /// These options, but ending at `deadline` at the latest.
    pub(crate) fn under(&self, deadline: &Deadline) -> RunOptions {
        let time_left = deadline.time.map(|end| end.saturating_duration_since(Instant::now()));
        let stop_request = self.stop_request.clone().or(deadline.request.clone());
        RunOptions { timeout: self.timeout.into_iter().chain(time_left).min(), stop_request, ..self.clone() }
    }

    /// The deadline for work that starts now.
    pub(crate) fn deadline(&self) -> Deadline {
        let time = self.timeout.and_then(|timeout| Instant::now().checked_add(timeout));
        Deadline { time, request: self.stop_request.clone() }
    }
}
