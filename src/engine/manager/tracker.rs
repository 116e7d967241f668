//! Knows which passes are running, in any stage. It names the innermost in the progress line, and times each.

use std::sync::Arc;
use std::time::{Duration, Instant};

use super::pipeline::BoundPass;
use crate::engine::arena::Progress;
use crate::support::parallel::lock;

pub(crate) struct Tracker {
    progress: Option<Arc<Progress>>,
    /// The name of each pass that is running and when it began, outermost first.
    running: Vec<(String, Instant)>,
}

impl Tracker {
    pub(crate) fn new(progress: Option<Arc<Progress>>) -> Tracker {
        Tracker { progress, running: Vec::new() }
    }

    pub(crate) fn is_inside_a_pass(&self) -> bool {
        !self.running.is_empty()
    }

    /// Shows `activity` in the progress line.
    pub(crate) fn announce(&self, activity: &str) {
        if let Some(progress) = &self.progress {
            activity.clone_into(&mut lock(&progress.pass));
        }
    }

    pub(crate) fn enter(&mut self, bound: &BoundPass, started: Instant) {
        self.announce(&bound.name);
        self.running.push((bound.name.clone(), started));
    }

    /// Ends the innermost pass, and returns the time that it took.
    pub(crate) fn leave(&mut self) -> Duration {
        self.running.pop().map_or(Duration::ZERO, |(_, started)| started.elapsed())
    }

    /// The names of the running passes, joined by `/`.
    pub(crate) fn path(&self) -> String {
        Vec::from_iter(self.running.iter().map(|(name, _)| name.as_str())).join("/")
    }
}
