//! Counts work, and stops a pass when its budget or the time runs out.
//!
//! Budgets are in nodes and edges visited, not in seconds, so that a pipeline decides the same everywhere.

use std::cell::Cell;
use std::sync::atomic::{AtomicUsize, Ordering};
use std::sync::{Arc, Mutex};

use super::Arena;
use crate::support::deadline::Deadline;

/// About 0.1 ms of work, beside which reading the clock costs nothing.
const WORK_BETWEEN_CLOCK_READS: u64 = 20_000;

/// A unit of work is a step along an edge, to anywhere in memory. Reading an array in order is this much
/// faster.
const SCANNED_PER_UNIT: usize = 4;

/// Why a pass ends early. A pass hands it on with `?`; what it decided so far stays decided.
#[derive(Debug)]
pub struct Stop(pub(crate) Box<Reason>);

#[derive(Debug)]
pub(crate) enum Reason {
    OverBudget,
    /// The pass is a runner in a `race` that has ended.
    CalledOff,
    /// The deadline has passed. The pass may add a detail for the message.
    TimedOut(Option<String>),
    /// The manager turns this into an `Error` that names the pass.
    Failed(String),
    Error(crate::support::error::Error),
}

impl Stop {
    /// Ends the whole run with [`Error::PassFailed`](crate::Error::PassFailed).
    pub fn failed(cause: impl Into<String>) -> Stop {
        Reason::Failed(cause.into()).into()
    }
}

impl From<Reason> for Stop {
    fn from(reason: Reason) -> Stop {
        Stop(Box::new(reason))
    }
}

/// How far a run is, for another thread to show.
#[derive(Debug, Default)]
pub(crate) struct Progress {
    pub(crate) pass: Mutex<String>,
    pub(crate) nodes_left: AtomicUsize,
}

/// A hook that `check_limits` calls at intervals with the work done so far. The hook can block the thread or
/// stop the pass. `race` schedules its runners with it.
pub(crate) trait Pacer: std::fmt::Debug + Send + Sync + std::panic::RefUnwindSafe {
    /// `nodes_left` counts merged nodes too. It is `None` during a trial or on a subgame. `most_solved` is
    /// the size of the largest subgame solved.
    fn pace(&self, work: u64, nodes_left: Option<usize>, most_solved: usize) -> Result<(), Stop>;
}

/// The work done on one arena, the limits on work and time, and where progress is reported.
#[derive(Clone, Debug, Default)]
pub(crate) struct Meter {
    pacer: Option<Arc<dyn Pacer>>,
    /// True in a trial or on a subgame, whose node counts must not be reported as progress.
    hides_node_counts: bool,
    work: Cell<u64>,
    /// See `note_solved`.
    most_solved: Cell<usize>,
    next_clock_read: Cell<u64>,
    work_limit: Option<u64>,
    deadline: Deadline,
    progress: Option<Arc<Progress>>,
}

impl Meter {
    /// Counts a run over `count` entries of an array, in order.
    #[inline]
    pub(crate) fn scan(&self, count: usize) {
        self.work.set(self.work() + (count / SCANNED_PER_UNIT) as u64);
    }

    /// Notes that a recursive solver has solved a subgame of `count` nodes. It may decide nothing until its
    /// very end, so this is how a race sees that it is getting on.
    #[inline]
    pub(crate) fn note_solved(&self, count: usize) {
        self.most_solved.set(self.most_solved.get().max(count));
    }

    pub(crate) fn work(&self) -> u64 {
        self.work.get()
    }

    /// Removes the work limit and the progress display, for a copy of the arena on which the manager does its
    /// own work.
    pub(crate) fn remove_budget(&mut self) {
        self.work_limit = None;
        self.progress = None;
    }

    pub(crate) fn set_deadline_and_progress(&mut self, deadline: Deadline, progress: Option<Arc<Progress>>) {
        self.deadline = deadline;
        self.progress = progress;
    }

    pub(crate) fn show_nodes_left(&self, count: usize) {
        if let Some(progress) = self.progress.as_ref().filter(|_| !self.hides_node_counts) {
            progress.nodes_left.store(count, Ordering::Relaxed);
        }
    }

    pub(crate) fn pace_with(&mut self, pacer: Arc<dyn Pacer>) {
        self.pacer = Some(pacer);
    }

    pub(crate) fn deadline(&self) -> &Deadline {
        &self.deadline
    }

    /// How much more work the budget allows.
    pub(crate) fn work_left(&self) -> u64 {
        self.work_limit.map_or(u64::MAX, |limit| limit.saturating_sub(self.work()))
    }
}

impl Arena {
    /// Fails if the time or the work budget has run out. Call it in every loop that can take long.
    #[inline]
    pub fn check_limits(&self) -> Result<(), Stop> {
        self.spend(1);
        let meter = &self.meter;
        if meter.work_limit.is_some_and(|limit| meter.work.get() > limit) {
            return Err(Reason::OverBudget.into());
        }
        if meter.work.get() >= meter.next_clock_read.get() { self.read_clock() } else { Ok(()) }
    }

    /// [`Arena::check_limits`] reads the clock only once enough work has been counted. This reads it at once,
    /// for a pass whose time goes into something else.
    pub fn check_limits_now(&self) -> Result<(), Stop> {
        self.meter.next_clock_read.set(0);
        self.check_limits()
    }

    /// Counts `work` nodes and edges as visited. The arena's queries and the toolkit count for themselves, so
    /// this is only for long computations on a pass's own data.
    #[inline]
    pub fn spend(&self, work: usize) {
        self.meter.work.set(self.meter.work.get() + work as u64);
    }

    /// The work of one visit to each live node and its edges, and of passing over the nodes that are gone.
    pub(crate) fn size(&self) -> u64 {
        let successors = &*self.graph.successors;
        let edges = if self.gone.len() < self.live_count {
            self.meter.scan(self.gone.len());
            successors.edge_count() - self.gone.iter().map(|&node| successors.of(node).len()).sum::<usize>()
        } else {
            self.nodes().map(|node| successors.of(node).len()).sum()
        };
        (self.live_count + edges + self.gone.len() / SCANNED_PER_UNIT) as u64
    }

    /// Lets `run` do at most about `budget` work. Returns whether `run` finished within the budget.
    pub(crate) fn within_budget(
        &mut self,
        budget: u64,
        run: impl FnOnce(&mut Arena) -> Result<(), Stop>,
    ) -> Result<bool, Stop> {
        let outer = self.meter.work_limit;
        let own = self.meter.work().saturating_add(budget);
        self.meter.work_limit = Some(outer.map_or(own, |outer| outer.min(own)));
        let result = run(self);
        self.meter.work_limit = outer;
        match result {
            Err(stop) if matches!(*stop.0, Reason::OverBudget) => self.check_limits().map(|()| false),
            other => other.map(|()| true),
        }
    }

    /// Fails if the time has run out, however little work was done since the last call. Otherwise reports
    /// progress and calls the pacer, which may block.
    #[cold]
    pub(crate) fn read_clock(&self) -> Result<(), Stop> {
        if self.meter.deadline.has_passed() {
            return Err(Reason::TimedOut(None).into());
        }
        self.meter.next_clock_read.set(self.meter.work() + WORK_BETWEEN_CLOCK_READS);
        self.meter.show_nodes_left(self.live_count);
        match &self.meter.pacer {
            Some(pacer) => pacer.pace(
                self.meter.work(),
                (!self.meter.hides_node_counts).then(|| self.unawarded_count()),
                self.meter.most_solved.get(),
            ),
            None => Ok(()),
        }
    }

    /// Runs `run` on this arena, a subgame of `parent`, under the parent's limits and at its cost.
    pub(super) fn metered_by<T>(&mut self, parent: &Arena, run: impl FnOnce(&mut Arena) -> T) -> T {
        self.meter = Meter { hides_node_counts: true, ..parent.meter.clone() };
        let result = run(self);
        parent.meter.work.set(self.meter.work());
        result
    }

    /// Runs `run` without showing its node counts as progress, for changes that will be undone.
    pub(super) fn without_progress<T>(&mut self, run: impl FnOnce(&mut Arena) -> T) -> T {
        let was_hiding = std::mem::replace(&mut self.meter.hides_node_counts, true);
        let result = run(self);
        self.meter.hides_node_counts = was_hiding;
        result
    }
}
