//! A pipeline with all that the flags say about running it, for the commands that solve one game.

use std::io::Write;
use std::sync::Arc;
use std::sync::atomic::Ordering;
use std::time::Instant;

use super::args::{Common, Solving};
use super::progress::{self, Showing};
use super::stats::{Stats, timed};
use super::{Failure, input, registry, tell};
use crate::built_ins;
use crate::engine::arena::{Arena, Progress};
use crate::engine::manager::{Outcome, Pipeline, Registry, RunOptions, Stage};
use crate::engine::store::residual;
use crate::game::{Game, Solution};
use crate::support::error::Error;
use crate::support::parallel::lock;

pub(super) struct Solver {
    pub(super) pipeline: Pipeline,
    /// The names of the passes whose results are shown.
    pub(super) printed: Vec<String>,
    pub(super) deadline: Option<Instant>,
    pub(super) options: RunOptions,
    progress: Arc<Progress>,
    started: Instant,
}

impl Solver {
    /// The time limit counts from here.
    pub(super) fn new(args: &Solving, common: Common) -> Result<Solver, Failure> {
        let started = Instant::now();
        let registry = registry::get();
        let pipeline = registry.parse(&args.passes)?;
        let printed = printed_passes(&registry, &pipeline, &args.print_after, common)?;
        let progress = Arc::new(Progress::default());
        let options = RunOptions {
            timeout: args.timeout,
            verify_each: args.verify_each,
            threads: common.threads.into(),
            progress: Some(Arc::clone(&progress)),
            ..input::run_options(args.solver.as_deref(), std::slice::from_ref(&pipeline), common)?
        };
        let deadline = args.timeout.and_then(|timeout| started.checked_add(timeout));
        Ok(Solver { pipeline, printed, deadline, options, progress, started })
    }

    /// For a stand-in, which shows no progress and prints no game.
    pub(super) fn plain(pipeline: Pipeline, options: RunOptions) -> Solver {
        let started = Instant::now();
        Solver { pipeline, printed: Vec::new(), deadline: None, options, progress: Arc::default(), started }
    }

    pub(super) fn show_progress(&self, is_quiet: bool) -> Showing {
        let progress = Arc::clone(&self.progress);
        progress::show(is_quiet, move || {
            match (lock(&progress.pass).as_str(), progress.nodes_left.load(Ordering::Relaxed)) {
                ("", _) => "reading".to_owned(),
                (activity, 0) => activity.to_owned(),
                (pass, left) => format!("{pass}: {left} nodes left"),
            }
        })
    }

    /// Shows `activity` in the progress line, for work outside the passes.
    pub(super) fn announce(&self, activity: &str) {
        activity.clone_into(&mut lock(&self.progress.pass));
        self.progress.nodes_left.store(0, Ordering::Relaxed);
    }

    /// Runs the pipeline on `game`. The statistics count the time from the instant `reading` up to the passes
    /// as reading.
    pub(super) fn run<'a>(&self, game: &'a Game, reading: Instant) -> Result<(Outcome<'a>, Stats), Error> {
        game.prepare_predecessors();
        let mut stats = Stats::new(game, &self.pipeline, reading.elapsed());
        let options = self.options_from_now();
        let mut print = |name: &str, text: &str, arena: &Arena| self.print_after(game, name, text, arena);
        let mut outcome = timed(&mut stats.passes, || {
            built_ins::apply(&self.pipeline, game, Arena::new(game), &options, &mut print)
        })?;
        stats.records = std::mem::take(&mut outcome.records);
        stats.timeout.clone_from(&outcome.timeout);
        Ok((outcome, stats))
    }

    /// The options, with the time that is left as their limit.
    pub(super) fn options_from_now(&self) -> RunOptions {
        let timeout = self.options.timeout.map(|timeout| timeout.saturating_sub(self.started.elapsed()));
        RunOptions { timeout, ..self.options.clone() }
    }

    /// `run`, for a command that needs only the solution.
    pub(super) fn solve(&self, game: &Game) -> Result<(Solution, Stats), Error> {
        let (outcome, mut stats) = self.run(game, Instant::now())?;
        let solution;
        (solution, stats.timeout) = timed(&mut stats.passes, || outcome.into_timely_solution())?;
        Ok((solution, stats))
    }

    /// Shows the game that is left after the pass with this name and text, if `--print-after` asks for it.
    pub(super) fn print_after(&self, game: &Game, name: &str, text: &str, arena: &Arena) {
        if self.printed.iter().any(|printed| printed == name) {
            let _ = progress::above_the_line(|stderr| {
                writeln!(stderr, "% after {text}").and_then(|()| residual::write(game, arena, stderr))
            });
        }
    }
}

/// The names of the passes that `--print-after` asks for.
fn printed_passes(
    registry: &Registry,
    pipeline: &Pipeline,
    wanted: &[String],
    common: Common,
) -> Result<Vec<String>, Failure> {
    if wanted.iter().any(|name| name.eq_ignore_ascii_case("all")) {
        let passes = Stage::ALL.into_iter().flat_map(|stage| registry.passes_in(stage));
        return Ok(passes.map(|(name, _)| name.to_owned()).collect());
    }
    let canonical = |name: &String| {
        let (name, stage) = registry
            .look_up(name.trim())
            .map_err(|cause| Failure::usage(format!("--print-after: {cause}")))?;
        // Synthesis adds the passes that a pipeline lacks.
        let may_be_added = name == "deadend"
            || stage != Stage::Game
            || pipeline.passes.iter().all(|bound| bound.stage != Stage::Game)
                && Pipeline::default().holds(name);
        let is_there = may_be_added || pipeline.holds(name);
        if !is_there && !common.quiet {
            tell(format_args!("warning: --print-after: the pipeline has no `{name}`"));
        }
        Ok(name.to_owned())
    };
    wanted.iter().map(canonical).collect()
}
