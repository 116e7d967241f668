//! Schedules the runners' threads on a limited number of cores, and picks the winner by work done, not by the
//! clock.
//!
//! A runner's *distance* is its work divided by its share. The distance depends only on the runner's own
//! computation and on the shares, which change only between laps, when all runners are paused. So the runner
//! that finishes at the least distance is the same however the threads are scheduled. The others run on only
//! until they pass that distance, which proves that they lost.

use std::sync::{Arc, Condvar, Mutex, MutexGuard, PoisonError};
use std::time::Duration;

use crate::engine::arena::{Pacer, Reason, Stop};
use crate::support::deadline::Deadline;
use crate::support::parallel::lock;

/// A runner keeps its core until its distance exceeds that of a waiting runner by this fraction, since a
/// switch costs it the CPU cache.
const LEAD: f64 = 0.1;
/// A runner also keeps its core for at least this much work, about a millisecond, since waking another thread
/// can take a tenth of that.
const SHORTEST_TURN: u64 = 300_000;
const DEADLINE_POLL_INTERVAL: Duration = Duration::from_millis(50);

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Status {
    Waiting,
    Running,
    Done,
}

#[derive(Debug)]
struct Runner {
    status: Status,
    share: f64,
    work: u64,
    /// The value of `work` when the runner last got a core.
    turn_start: u64,
    distance: f64,
    nodes_left: usize,
    most_solved: usize,
}

#[derive(Debug)]
struct State {
    runners: Vec<Runner>,
    free_cores: usize,
    /// The distance at which runners pause until the next lap.
    lap_end: f64,
    /// The distance and number of the runner with the earliest decisive finish so far. `RunnerHandle::finish`
    /// says what is decisive.
    winner: Option<(f64, usize)>,
    is_called_off: bool,
    /// The deadline has passed, so no runner is kept waiting.
    is_past_deadline: bool,
}

/// The scheduler that the runners and the coordinating thread share.
#[derive(Debug)]
pub(super) struct Track {
    state: Mutex<State>,
    /// One condition variable for each runner, and a last one for the coordinator.
    condvars: Vec<Condvar>,
}

/// The state of the race at the end of a lap.
pub(super) struct Standing {
    pub(super) winner: Option<(f64, usize)>,
    pub(super) runners: Vec<Progress>,
}

/// How far one runner is.
pub(super) struct Progress {
    pub(super) is_done: bool,
    pub(super) work: u64,
    pub(super) nodes_left: usize,
    /// The size of the largest subgame that the runner has solved, or 0 if its pass does not report that.
    pub(super) most_solved: usize,
}

impl Track {
    /// Each runner counts as having done `setup` work, so one with a small share starts late.
    pub(super) fn new(shares: &[f64], setup: u64, node_count: usize, cores: usize) -> Arc<Track> {
        let runner = |&share: &f64| Runner {
            status: Status::Waiting,
            share,
            work: 0,
            turn_start: 0,
            distance: setup as f64 / share,
            nodes_left: node_count,
            most_solved: 0,
        };
        let state = State {
            runners: shares.iter().map(runner).collect(),
            free_cores: cores,
            lap_end: 0.0,
            winner: None,
            is_called_off: false,
            is_past_deadline: false,
        };
        Arc::new(Track {
            state: Mutex::new(state),
            condvars: (0..=shares.len()).map(|_| Condvar::new()).collect(),
        })
    }

    /// Lets the runners advance to the distance `end` with these shares, and waits until none can go on.
    pub(super) fn run_lap(&self, end: f64, shares: &[f64], deadline: &Deadline) -> Standing {
        let mut state = lock(&self.state);
        state.lap_end = end;
        for (runner, &share) in state.runners.iter_mut().zip(shares) {
            runner.share = share;
        }
        self.hand_out_cores(&mut state);
        let is_running =
            |state: &mut State| state.runners.iter().any(|runner| runner.status == Status::Running);
        while is_running(&mut state) {
            drop(self.condvars[shares.len()].wait_timeout_while(state, DEADLINE_POLL_INTERVAL, is_running));
            // Some requests to stop, such as Python's signals, are visible only on this thread. Polling here
            // passes them on to the runners.
            let is_past_deadline = deadline.has_passed();
            state = lock(&self.state);
            if is_past_deadline {
                // A paused runner may hold a lock that a running one is waiting for.
                state.is_past_deadline = true;
                self.wake_all();
            }
        }
        let progress = |&Runner { status, work, nodes_left, most_solved, .. }: &Runner| Progress {
            is_done: status == Status::Done,
            work,
            nodes_left,
            most_solved,
        };
        Standing { winner: state.winner, runners: state.runners.iter().map(progress).collect() }
    }

    /// Between laps, stops all runners where they stand.
    pub(super) fn call_off(&self) {
        lock(&self.state).is_called_off = true;
        self.wake_all();
    }

    fn wake_all(&self) {
        for condvar in &self.condvars {
            condvar.notify_one();
        }
    }

    fn hand_out_cores(&self, state: &mut State) {
        while state.free_cores > 0
            && let Some(next) = state.hindmost_waiting()
        {
            state.free_cores -= 1;
            state.runners[next].status = Status::Running;
            state.runners[next].turn_start = state.runners[next].work;
            self.condvars[next].notify_one();
        }
        if state.runners.iter().all(|runner| runner.status != Status::Running) {
            self.condvars[state.runners.len()].notify_one();
        }
    }

    fn give_up_core(&self, state: &mut State, number: usize, status: Status) {
        if std::mem::replace(&mut state.runners[number].status, status) == Status::Running {
            state.free_cores += 1;
        }
        self.hand_out_cores(state);
    }

    /// Blocks until the runner has a core or the race is called off. The deadline also wakes a runner that
    /// `has_started`, since that runner may hold a lock. One that has not started keeps waiting.
    fn wait_for_core(
        &self,
        state: MutexGuard<'_, State>,
        number: usize,
        has_started: bool,
    ) -> Result<(), Stop> {
        let is_timed_out = |state: &State| has_started && state.is_past_deadline;
        let must_wait = |state: &mut State| {
            state.runners[number].status != Status::Running && !state.is_called_off && !is_timed_out(state)
        };
        let state =
            self.condvars[number].wait_while(state, must_wait).unwrap_or_else(PoisonError::into_inner);
        if state.is_called_off {
            Err(Reason::CalledOff.into())
        } else if is_timed_out(&state) {
            Err(Reason::TimedOut(None).into())
        } else {
            Ok(())
        }
    }
}

impl State {
    /// Whether the runner is short of the lap's end and could still beat the best finish so far. Of two equal
    /// distances, that of the runner with the lower number wins.
    fn may_go_on(&self, number: usize) -> bool {
        let distance = self.runners[number].distance;
        distance < self.lap_end && self.winner.is_none_or(|winner| (distance, number) < winner)
    }

    fn hindmost_waiting(&self) -> Option<usize> {
        let waiting = (0..self.runners.len())
            .filter(|&number| self.runners[number].status == Status::Waiting && self.may_go_on(number));
        waiting.min_by(|&left, &right| self.runners[left].distance.total_cmp(&self.runners[right].distance))
    }

    fn advance(&mut self, number: usize, work: u64) -> &mut Runner {
        let runner = &mut self.runners[number];
        runner.distance += (work - runner.work) as f64 / runner.share;
        runner.work = work;
        runner
    }
}

/// A runner's access to the track. As the `Pacer` of the runner's arena, it pauses the thread inside
/// `check_limits`.
#[derive(Debug)]
pub(super) struct RunnerHandle {
    pub(super) track: Arc<Track>,
    pub(super) number: usize,
}

impl RunnerHandle {
    pub(super) fn wait_for_start(&self) -> Result<(), Stop> {
        self.track.wait_for_core(lock(&self.track.state), self.number, false)
    }

    /// Reports that the runner has ended after `work` in total. The end `is_decisive` if the runner solved
    /// the game or was stopped by an error or a limit. No runner then needs to go beyond its distance.
    pub(super) fn finish(&self, work: u64, nodes_left: usize, is_decisive: bool) {
        let mut state = lock(&self.track.state);
        if state.is_called_off {
            return;
        }
        let work = work.max(state.runners[self.number].work);
        let runner = state.advance(self.number, work);
        runner.nodes_left = nodes_left;
        let result = (runner.distance, self.number);
        if is_decisive && state.winner.is_none_or(|winner| result < winner) {
            state.winner = Some(result);
        }
        self.track.give_up_core(&mut state, self.number, Status::Done);
    }
}

impl Pacer for RunnerHandle {
    fn pace(&self, work: u64, nodes_left: Option<usize>, most_solved: usize) -> Result<(), Stop> {
        let mut state = lock(&self.track.state);
        let runner = state.advance(self.number, work);
        runner.nodes_left = nodes_left.unwrap_or(runner.nodes_left);
        runner.most_solved = runner.most_solved.max(most_solved);
        let distance = runner.distance;
        let is_ahead = work - runner.turn_start > SHORTEST_TURN
            && state
                .hindmost_waiting()
                .is_some_and(|other| distance > (1.0 + LEAD) * state.runners[other].distance);
        if is_ahead || !state.may_go_on(self.number) {
            self.track.give_up_core(&mut state, self.number, Status::Waiting);
        }
        self.track.wait_for_core(state, self.number, true)
    }
}
