//! `compare`, `tune` and `shrink`. Each also returns the warnings about its games.

use std::path::PathBuf;
use std::sync::Arc;
use std::time::Duration;

use pgopt::for_python::{
    Compared, Comparison, Condition, GameSet, Goal, LoadOptions, NoRanking, Progress, Ranked, Shrinker,
    Summary, Tuner,
};
use pgopt::{Error, Pipeline};
use pyo3::exceptions::{PyOSError, PyValueError};
use pyo3::prelude::*;

use crate::errors;
use crate::game::{Game, parity};
use crate::run::{Run, Settings};

/// `Games` of `_game_sets.py`.
#[derive(FromPyObject)]
pub(crate) struct Games {
    entries: Vec<Entry>,
    is_min: bool,
}

#[derive(FromPyObject)]
enum Entry {
    Memory(String, Py<Game>),
    Argument(PathBuf),
}

impl Games {
    fn open(self, pipelines: &[Pipeline], time_limit: Option<Duration>) -> PyResult<(GameSet, LoadOptions)> {
        let mut set = GameSet::default();
        for entry in self.entries {
            let added = match entry {
                Entry::Memory(name, game) => set.add_game(name, Arc::clone(&game.get().0)),
                Entry::Argument(argument) => set.add(&argument),
            };
            added.map_err(PyValueError::new_err)?;
        }
        Ok((set, LoadOptions::new(parity(self.is_min), pipelines, time_limit.unwrap_or(Duration::MAX))))
    }
}

/// The columns of `_COMPARISON` in `_experiments.py`.
type Row =
    (String, String, &'static str, u32, u32, u32, u32, u32, u64, Option<f64>, Option<String>, Option<u32>);

#[pyfunction]
pub(crate) fn compare(
    py: Python<'_>,
    games: Games,
    pipelines: Vec<String>,
    settings: Settings,
    repeats: u32,
    results: Option<PathBuf>,
    explores: bool,
) -> PyResult<(Vec<Row>, String, Vec<String>)> {
    let solver = settings.solver.clone();
    let run = Run::new(py, settings)?;
    let pipelines: Vec<Pipeline> =
        pipelines.iter().map(|text| run.parse(py, text)).collect::<PyResult<_>>()?;
    let (set, load_options) = games.open(&pipelines, run.options.timeout)?;
    let comparison =
        Comparison::new(pipelines, solver.as_deref(), run.options.clone(), load_options, repeats, explores)
            .map_err(PyValueError::new_err)?;
    let threads = run.options.threads;
    let result = run.perform(py, || Ok(comparison.run(&set, results.as_deref(), threads)))?;
    let Compared { rows, totals, warnings } = result.map_err(PyValueError::new_err)?;
    let row = |Summary {
                   game,
                   pipeline,
                   status,
                   nodes,
                   edges,
                   left,
                   won_even,
                   won_odd,
                   fatal_attractors,
                   seconds,
                   error,
                   explored,
               }| {
        (
            game,
            pipeline,
            status,
            nodes,
            edges,
            left,
            won_even,
            won_odd,
            fatal_attractors,
            seconds,
            error,
            explored,
        )
    };
    Ok((rows.into_iter().map(row).collect(), totals, warnings))
}

/// The columns of `_RANKING` in `_experiments.py`.
type Place = (String, usize, u64, Option<f64>, Option<u64>, Option<f64>);

/// The pipeline of `settings` has the passes to put in order.
#[pyfunction]
pub(crate) fn tune(
    py: Python<'_>,
    games: Games,
    settings: Settings,
    is_for_time: bool,
    search: (usize, usize, u64),
) -> PyResult<(Vec<Place>, Vec<String>)> {
    let (length, top, seed) = search;
    let run = Run::new(py, settings)?;
    let mut options = run.options.clone();
    let budget = options.timeout.take().ok_or_else(|| PyValueError::new_err("the budget must be finite"))?;
    let (set, load_options) = games.open(std::slice::from_ref(&run.pipeline), Some(budget))?;
    let tuner =
        Tuner { goal: goal(is_for_time), passes: run.pipeline.clone(), options, budget, length, top, seed };
    let mut warnings = Vec::new();
    let ranking = run.perform(py, || {
        let games = tuner.load(&set, load_options, |warning| warnings.push(warning));
        match games.and_then(|games| tuner.rank(&games, || {})) {
            Ok(ranking) => Ok(Ok(ranking)),
            Err(NoRanking::Error(error)) => Err(error),
            Err(NoRanking::Games(cause)) => Ok(Err(("GameError", cause))),
            Err(NoRanking::Unfinished(cause)) => Ok(Err(("Error", cause))),
            Err(NoRanking::Wrong(cause)) => Ok(Err(("VerificationError", cause))),
        }
    })?;
    let ranking = match ranking {
        Ok(ranking) => ranking,
        Err((class, cause)) => return Err(PyErr::from_value(errors::new(py, class, cause)?)),
    };
    let place = |Ranked { pipeline, place, held_out, timed_out, searched }| {
        let seconds = (!timed_out).then_some(held_out.time.as_secs_f64());
        let (left, time) = searched.map(|score| (score.nodes_left, score.time.as_secs_f64())).unzip();
        (pipeline, place, held_out.nodes_left, seconds, left, time)
    };
    Ok((ranking.into_iter().map(place).collect(), warnings))
}

/// The passes that `tune` puts in order by default.
#[pyfunction]
pub(crate) fn passes_to_tune(is_for_time: bool) -> String {
    goal(is_for_time).passes()
}

fn goal(is_for_time: bool) -> Goal {
    if is_for_time { Goal::Time } else { Goal::Residual }
}

/// `Conditions` of `_experiments.py`.
#[derive(FromPyObject)]
pub(crate) struct Conditions {
    unfinished: Vec<String>,
    finished: Vec<String>,
    unsound: Vec<String>,
    commands: Vec<String>,
    functions: Vec<Py<PyAny>>,
}

/// The game, whether time ran out, and how many games could be read. The time limit of `settings` is that of
/// one check.
#[pyfunction]
pub(crate) fn shrink(
    py: Python<'_>,
    games: Games,
    wanted: Conditions,
    settings: Settings,
    search: (Option<f64>, u32, Option<u32>),
) -> PyResult<(Option<Game>, bool, u64, Vec<String>)> {
    let (timeout, starts, effort) = search;
    let run = Run::new(py, settings)?;
    let mut pipelines = Vec::new();
    let mut conditions = Vec::new();
    let kinds = [
        (wanted.unfinished, Condition::unfinished as fn(Pipeline) -> Condition),
        (wanted.finished, Condition::finished),
        (wanted.unsound, Condition::unsound),
    ];
    for (texts, condition) in kinds {
        for text in texts {
            let pipeline = run.parse(py, &text)?;
            conditions.push(condition(pipeline.clone()));
            pipelines.push(pipeline);
        }
    }
    for text in &wanted.commands {
        let bad = || PyValueError::new_err("a command is empty or has a quote that is not closed");
        conditions.push(Condition::command(text).ok_or_else(bad)?);
    }
    for function in wanted.functions {
        let exceptions = Arc::clone(&run.exceptions);
        conditions.push(Condition::predicate(Box::new(move |game| {
            let call = |py: Python<'_>| function.call1(py, (Game(Arc::new(game.clone())),))?.is_truthy(py);
            let verdict =
                Python::try_attach(|py| call(py).map_err(|raised| exceptions.interrupt(raised)).ok());
            verdict.flatten().ok_or_else(|| Error::Build("a condition raised an exception".to_owned()))
        })));
    }
    let timeout = timeout.and_then(|seconds| Duration::try_from_secs_f64(seconds).ok());
    let (set, load_options) = games.open(&pipelines, timeout)?;
    let shrinker = Shrinker { conditions, options: run.options.clone(), timeout, starts, effort };
    let search = || match shrinker.shrink(&set, load_options, &Progress::default()) {
        // A command could not be started.
        Err(Error::Build(cause)) => Ok(Err(PyOSError::new_err(cause))),
        other => other.map(Ok),
    };
    let mut shrunk = run.perform(py, search)??;
    if shrunk.game.is_some() {
        shrunk.warnings.append(&mut shrunk.causes);
    }
    Ok((shrunk.game.map(|game| Game(Arc::new(game))), shrunk.was_stopped, shrunk.games_read, shrunk.warnings))
}
