//! What a run of a pipeline leaves.

use std::time::Duration;

use crate::engine::arena::{Arena, Counts};
use crate::game::{Game, Solution};
use crate::support::deadline::Deadline;
use crate::support::error::Error;

/// The decided part of a game and the part that is left.
#[derive(Clone, Debug)]
pub struct Outcome<'game> {
    pub(crate) game: &'game Game,
    pub(crate) arena: Arena,
    pub(crate) records: Vec<PassRecord>,
    /// If time ran out, a message that says in which pass, with any detail that the pass gave.
    pub(crate) timeout: Option<String>,
    pub(crate) deadline: Deadline,
    /// The result of `into_timely_solution`, if `check_rewrites` has computed it.
    pub(crate) undone: Option<(Solution, Option<String>)>,
}

impl Outcome<'_> {
    /// The number of nodes in the game that is left.
    pub fn nodes_left(&self) -> usize {
        self.arena.live_count()
    }

    /// Whether the time limit ended the run, or had passed when it ended. What is decided is valid all the
    /// same.
    pub fn timed_out(&self) -> bool {
        self.timeout.is_some()
    }

    /// A record for each pass that ran, in order.
    pub fn records(&self) -> &[PassRecord] {
        &self.records
    }

    /// What is decided, with strategies that win in the input game. The time limit does not cover this.
    pub fn into_solution(self) -> Solution {
        match self.undone {
            Some((solution, None)) => solution,
            _ => self.arena.into_solution_by(&Deadline::default()).0,
        }
    }

    /// [`Outcome::into_solution`] under the limits of the run, with half a second of grace. Nodes whose
    /// strategies are not ready by then stay undecided. It also says whether time ran out, here or in the
    /// passes.
    pub fn into_solution_in_time(self) -> (Solution, bool) {
        let (solution, timeout, _) = self.undo();
        (solution, timeout.is_some())
    }

    /// Like `into_solution_in_time`, but with a message that says where time ran out. Fails if a rewrite
    /// changed a winner.
    pub(crate) fn into_timely_solution(self) -> Result<(Solution, Option<String>), Error> {
        let (solution, timeout, fault) = self.undo();
        fault.map_or(Ok((solution, timeout)), Err)
    }

    /// Undoes any rewrites ahead of time, since the public ways to the solution cannot report a pass that is
    /// at fault.
    pub(crate) fn check_rewrites(mut self) -> Result<Self, Error> {
        if self.arena.counts.rewrites > 0 {
            self.undone = Some(self.clone().into_timely_solution()?);
        }
        Ok(self)
    }

    /// The solution, where time ran out if it did, and the error that names a pass whose rewrite changed a
    /// winner.
    pub(crate) fn undo(self) -> (Solution, Option<String>, Option<Error>) {
        const GRACE: Duration = Duration::from_millis(500);
        if let Some((solution, timeout)) = self.undone {
            return (solution, timeout, None);
        }
        let (solution, unwound) = self.arena.into_solution_by(&self.deadline.with_grace(GRACE));
        let is_late = unwound.is_late || self.deadline.has_passed();
        let timeout =
            self.timeout.or_else(|| is_late.then(|| "time ran out while repairing strategies".to_owned()));
        (solution, timeout, unwound.fault)
    }
}

/// What one run of one pass did.
///
/// A pass that only schedules others, such as `repeat` or a named pipeline, has no record of its own, so the
/// records add up to the whole run.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct PassRecord {
    /// The pass with its arguments.
    pub pass: String,
    /// The names of the scheduling passes around it, outermost first, joined by `/`.
    pub within: String,
    /// Nodes decided for Even.
    pub won_even: usize,
    /// Nodes decided for Odd.
    pub won_odd: usize,
    /// Nodes merged into others, whose winner they share.
    pub merged: usize,
    /// Nodes dropped undecided.
    pub dropped: usize,
    /// Edges removed between nodes that stayed.
    pub edges_removed: usize,
    /// Priorities changed.
    pub priorities_changed: usize,
    /// Fatal attractors found.
    pub fatal_attractors: usize,
    /// Nodes left afterwards.
    pub nodes_left: usize,
    /// The time taken.
    pub time: Duration,
}

impl PassRecord {
    pub(crate) fn nodes_taken_out(&self) -> usize {
        self.won_even + self.won_odd + self.merged + self.dropped
    }

    pub(super) fn new(
        pass: &str,
        within: String,
        before: Counts,
        arena: &Arena,
        time: Duration,
    ) -> PassRecord {
        let after = arena.counts;
        PassRecord {
            pass: pass.to_owned(),
            within,
            won_even: after.won[0] - before.won[0],
            won_odd: after.won[1] - before.won[1],
            merged: after.merged - before.merged,
            dropped: after.dropped - before.dropped,
            edges_removed: after.edges_removed - before.edges_removed,
            priorities_changed: after.priorities_changed - before.priorities_changed,
            fatal_attractors: after.fatal_attractors - before.fatal_attractors,
            nodes_left: arena.live_count(),
            time,
        }
    }
}
