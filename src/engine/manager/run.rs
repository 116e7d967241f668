//! Runs passes. Timing, printing and checking are hooks here, and no pass knows of them.

use std::any::TypeId;
use std::sync::atomic::Ordering;
use std::time::Instant;

use super::pipeline::BoundPass;
use super::tracker::Tracker;
use super::{Outcome, Pass, PassRecord, Pipeline, RunOptions};
use crate::engine::arena::trial::{try_moves, try_subgame};
use crate::engine::arena::{Arena, Findings, Reason, Stop, journal};
use crate::engine::outside::SolverCommand;
use crate::game::verify::verify_partial;
use crate::game::{Game, Node};
use crate::support::deadline::Deadline;
use crate::support::error::Error;
use crate::support::parallel::thread_count;

/// Called after each pass with its name, its text and the arena.
pub(crate) type AfterPass<'a> = dyn FnMut(&str, &str, &Arena) + 'a;

/// What the manager needs of the built-in passes.
#[derive(Clone, Copy)]
pub(crate) struct BuiltIns {
    /// The name of the pass that removes dead ends. It runs even when time is up, since no solver would
    /// accept a remaining game with dead ends.
    pub(crate) unstoppable: &'static str,
    /// Makes a complete pipeline, for `verify_each`.
    pub(crate) complete: fn() -> Pipeline,
}

/// Runs the passes of one pipeline on one game. A pass hands the manager on to its inner pipelines.
pub struct Manager<'a> {
    game: &'a Game,
    options: &'a RunOptions,
    built_ins: BuiltIns,
    after_pass: &'a mut AfterPass<'a>,
    records: Vec<PassRecord>,
    tracker: Tracker,
    is_muted: bool,
    timed_out_in: Option<String>,
}

impl<'a> Manager<'a> {
    /// Runs `pipeline` on a copy of the game on `nodes`, at the cost of that part alone. Nodes that are not
    /// live are skipped, and each of the others needs a successor among them.
    ///
    /// A player's region there is won in `arena` too, if the opponent has no edge from it that leaves the
    /// subgame.
    pub fn run_on_subgame(
        &mut self,
        pipeline: &Pipeline,
        arena: &mut Arena,
        nodes: &[Node],
    ) -> Result<Findings, Stop> {
        try_subgame(arena, nodes, |subgame| self.run_muted(pipeline, subgame))
    }

    /// Runs `pipeline` with the first node of each pair bound to its edge to the second, and undoes it all.
    ///
    /// Each pair must be an edge between live nodes, and no node may be bound twice; else the run fails. If
    /// one node is bound and its owner loses it, [`Findings::strategy`] is the refutation that
    /// [`Arena::remove_edges`] asks for, which will not remove the last edge of a node.
    pub fn run_trial(
        &mut self,
        pipeline: &Pipeline,
        arena: &mut Arena,
        moves: &[(Node, Node)],
    ) -> Result<Findings, Stop> {
        try_moves(arena, moves, |trial| self.run_muted(pipeline, trial))
    }

    /// Runs `pipeline` on an arena of `game`.
    pub(crate) fn apply<'game>(
        pipeline: &Pipeline,
        game: &'game Game,
        mut arena: Arena,
        options: &RunOptions,
        built_ins: BuiltIns,
        after_pass: &mut AfterPass<'_>,
    ) -> Result<Outcome<'game>, Error> {
        pipeline.require_game_passes()?;
        if let Some(count) = &options.run_count {
            count.fetch_add(1, Ordering::Relaxed);
        }
        let mut manager = Manager::new(game, options, built_ins, after_pass);
        let deadline = options.deadline();
        arena.use_threads(options.threads);
        arena.journal = options.keeps_journal.then(Box::default);
        arena.meter.set_deadline_and_progress(deadline.clone(), options.progress.clone());
        let timeout = match pipeline.run(&mut arena, &mut manager).map_err(|stop| *stop.0) {
            Ok(()) if deadline.has_passed() => {
                let place = manager.records.iter().max_by_key(|record| record.time);
                Some(format!(
                    "time ran out{}",
                    place.map_or(String::new(), |record| format!(" in `{}`", record.pass))
                ))
            }
            Ok(()) => None,
            Err(Reason::TimedOut(detail)) => {
                let place = manager.timed_out_in.map_or(String::new(), |pass| format!(" in `{pass}`"));
                Some(format!(
                    "time ran out{place}{}",
                    detail.map_or(String::new(), |detail| format!(": {detail}"))
                ))
            }
            Err(Reason::Error(error)) => return Err(error),
            Err(Reason::Failed(_) | Reason::OverBudget | Reason::CalledOff) => {
                unreachable!("`run_pass`, `within_budget` and `race` handle these")
            }
        };
        arena.meter.set_deadline_and_progress(Deadline::default(), None);
        Ok(Outcome { game, arena, records: manager.records, timeout, deadline, undone: None })
    }

    fn new(
        game: &'a Game,
        options: &'a RunOptions,
        built_ins: BuiltIns,
        after_pass: &'a mut AfterPass<'a>,
    ) -> Manager<'a> {
        Manager {
            game,
            options,
            built_ins,
            after_pass,
            records: Vec::new(),
            tracker: Tracker::new(options.progress.clone()),
            is_muted: false,
            timed_out_in: None,
        }
    }

    pub(crate) fn solver(&self) -> Option<&SolverCommand> {
        self.options.solver.as_ref()
    }

    /// Runs `pipeline` as part of the calling pass's own work, with no records and no hooks. That is the only
    /// way to run it on a subgame or in a trial, which the hooks could not relate to the input.
    pub(crate) fn run_muted(&mut self, pipeline: &Pipeline, arena: &mut Arena) -> Result<(), Stop> {
        let was_muted = std::mem::replace(&mut self.is_muted, true);
        let result = pipeline.run(arena, self);
        self.is_muted = was_muted;
        result
    }

    /// A function with which another thread can run pipelines as `run_muted` does. Such runs start no further
    /// threads.
    pub(crate) fn detached(&self) -> impl Fn(&Pipeline, &mut Arena) -> Result<(), Stop> + Sync + use<'a> {
        let game = self.game;
        let built_ins = self.built_ins;
        let options = RunOptions { threads: 1, ..self.options.clone() };
        move |pipeline, arena| {
            Manager::new(game, &options, built_ins, &mut |_, _, _| {}).run_muted(pipeline, arena)
        }
    }

    pub(crate) fn thread_count(&self) -> usize {
        thread_count(self.options.threads)
    }

    /// Runs `carry_over`, which applies to `arena` what the single pass of `pipeline` did on a copy. The
    /// record and the hooks treat that as a run of this pass that began at `started`.
    pub(crate) fn record_as_pass(
        &mut self,
        pipeline: &Pipeline,
        started: Instant,
        arena: &mut Arena,
        carry_over: impl FnOnce(&mut Arena) -> Result<(), Stop>,
    ) -> Result<(), Stop> {
        self.run_with_hooks(&pipeline.passes[0], Some(started), arena, |arena, _| carry_over(arena))
    }

    fn run_bound(&mut self, bound: &BoundPass, arena: &mut Arena) -> Result<(), Stop> {
        self.run_with_hooks(bound, None, arena, |arena, manager| manager.run_pass(bound, arena))
    }

    /// Calls `run`, records what it did as the work of `bound`, and then calls the hooks.
    fn run_with_hooks(
        &mut self,
        bound: &BoundPass,
        started: Option<Instant>,
        arena: &mut Arena,
        run: impl FnOnce(&mut Arena, &mut Self) -> Result<(), Stop>,
    ) -> Result<(), Stop> {
        if self.is_muted {
            return run(arena, self);
        }
        // On an empty arena, only the passes at the top level of the pipeline get a record.
        if arena.is_empty() && self.tracker.is_inside_a_pass() {
            return Ok(());
        }
        let counts = arena.counts;
        let record_count = self.records.len();
        self.tracker.enter(bound, started.unwrap_or_else(Instant::now));
        let result = run(arena, self);
        let time = self.tracker.leave();

        let is_leaf = self.records.len() == record_count;
        if is_leaf {
            journal::note_end_of_pass(arena, &bound.text);
            self.records.push(PassRecord::new(&bound.text, self.tracker.path(), counts, arena, time));
        }
        match result.as_ref().map_err(|stop| &*stop.0) {
            Ok(()) | Err(Reason::OverBudget) => {}
            Err(Reason::TimedOut(_)) => {
                self.timed_out_in.get_or_insert_with(|| bound.text.clone());
                return result;
            }
            Err(_) => return result,
        }
        (self.after_pass)(&bound.name, &bound.text, arena);
        if self.options.verify_each && is_leaf {
            self.verify_after(bound, arena)?;
        }
        result
    }

    fn run_pass(&mut self, bound: &BoundPass, arena: &mut Arena) -> Result<(), Stop> {
        if arena.is_empty() {
            return Ok(());
        }
        if bound.name != self.built_ins.unstoppable {
            // Charges the pass for setting up its arrays.
            arena.meter.scan(arena.capacity());
            arena.check_limits()?;
        }
        let outer = std::mem::replace(&mut arena.author, bound.text.as_str().into());
        let result = match bound.on_game() {
            Some(pass) => pass.run(arena, self),
            None => Err(Reason::Failed("it cannot run on a game".to_owned()).into()),
        };
        arena.author = outer;
        result.map_err(|stop| match *stop.0 {
            Reason::Failed(cause) => {
                Reason::Error(Error::PassFailed { pass: bound.text.clone(), cause }).into()
            }
            other => other.into(),
        })
    }

    /// Verifies what is decided so far, and then a full solution of a copy of `arena`, since a wrong change
    /// of edges or priorities shows only once the rest is solved.
    fn verify_after(&mut self, bound: &BoundPass, arena: &Arena) -> Result<(), Stop> {
        let game = self.game;
        let check = |arena: Arena| {
            verify_partial(game, &arena.into_solution()?).map_err(|rejection| {
                Stop::from(Reason::Error(Error::PassUnsound { pass: bound.text.clone(), rejection }))
            })
        };
        check(arena.clone())?;
        let mut finished = arena.clone();
        finished.meter.remove_budget();
        self.run_muted(&(self.built_ins.complete)(), &mut finished)?;
        check(finished)
    }
}

impl Pass for Pipeline {
    fn run(&self, arena: &mut Arena, manager: &mut Manager<'_>) -> Result<(), Stop> {
        for bound in &self.passes {
            manager.run_bound(bound, arena)?;
        }
        Ok(())
    }

    fn is_complete(&self) -> bool {
        self.passes.iter().any(|bound| bound.on_game().is_some_and(Pass::is_complete))
    }

    fn goal(&self) -> Option<TypeId> {
        let goal = self.passes.first()?.on_game()?.goal();
        goal.filter(|_| self.passes.iter().all(|bound| bound.on_game().and_then(Pass::goal) == goal))
    }
}
