//! Times several pipelines on one game, so that the order in which they run favours none.
//!
//! The first run on a game finds the caches and the branch predictor cold, and on a small game takes up to
//! twice as long as the next. So each pipeline has a warm-up run that does not count, and the timed runs take
//! turns, in an order that rotates and does not depend on the order in which the user named the pipelines.

use std::io;
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::time::{Duration, Instant};

use super::games::Loaded;
use super::results::{Contribution, Row, Status};
use super::specifications::synthesise_once;
use crate::built_ins;
use crate::engine::arena::Arena;
use crate::engine::manager::{PassRecord, Pipeline, RunOptions};
use crate::explore::explicit;
use crate::game::verify::verify_partial;
use crate::game::{Game, Player, Solution};
use crate::support::error::Error;
use crate::support::fingerprint::Fingerprint;

/// A first run of at least this many seconds counts as a timed run, since its cold start is lost in the
/// noise.
const LONG_RUN: f64 = 0.1;
/// One interrupt can double a run of fewer seconds than this, so such a run is timed at least
/// `SHORT_RUN_REPEATS` times.
const SHORT_RUN: f64 = 0.001;
const SHORT_RUN_REPEATS: usize = 3;

/// A pipeline that takes part in a comparison.
pub(super) struct Contender<'a> {
    pub(super) pipeline: &'a Pipeline,
    pub(super) options: RunOptions,
    pub(super) explores: bool,
    /// A row with only the names filled in.
    pub(super) blank: Row,
}

/// The runs of one contender so far.
struct Series {
    position: usize,
    /// The first run, which is verified.
    row: Row,
    /// How many timed runs the contender needs.
    wanted: usize,
    timed: Vec<Row>,
}

/// Measures the contenders, and gives `on_row` the index and the row of each as soon as its runs are
/// complete. `on_start` gets the index before each run. `turn` rotates the order of the runs. With 0
/// `repeats` each contender runs once, and its row has no times.
pub(super) fn measure(
    game: &Loaded,
    contenders: &[Contender<'_>],
    repeats: u32,
    turn: u64,
    on_start: impl Fn(usize),
    mut on_row: impl FnMut(usize, Row) -> io::Result<()>,
) -> io::Result<()> {
    let mut order: Vec<usize> = (0..contenders.len()).collect();
    order.sort_by_cached_key(|&position| contenders[position].blank.contender());
    order.rotate_left((turn % contenders.len().max(1) as u64) as usize);
    let mut open: Vec<Series> = Vec::new();
    for position in order {
        on_start(position);
        let row = run(game, &contenders[position], true);
        if repeats == 0 {
            on_row(position, without_times(row))?;
            continue;
        }
        let wanted =
            if row.seconds < SHORT_RUN { SHORT_RUN_REPEATS.max(repeats as usize) } else { repeats as usize };
        let timed = if row.seconds >= LONG_RUN { vec![row.clone()] } else { Vec::new() };
        if !row.status.has_ended() || timed.len() == wanted {
            on_row(position, row)?;
        } else {
            open.push(Series { position, row, wanted, timed });
        }
    }
    while !open.is_empty() {
        for mut series in std::mem::take(&mut open) {
            on_start(series.position);
            let row = run(game, &contenders[series.position], false);
            if !row.status.has_ended() {
                on_row(series.position, row)?;
                continue;
            }
            series.timed.push(row);
            if series.timed.len() == series.wanted {
                on_row(series.position, series.median())?
            } else {
                open.push(series)
            }
        }
        let by_one = open.len().min(1);
        open.rotate_left(by_one);
    }
    Ok(())
}

fn without_times(mut row: Row) -> Row {
    for pass in &mut row.passes {
        pass.seconds = 0.0;
    }
    Row { seconds: 0.0, ..row }
}

impl Series {
    fn median(mut self) -> Row {
        let count = self.timed.len();
        self.timed.sort_by(|left, right| left.seconds.total_cmp(&right.seconds));
        let seconds = self.timed[(count - 1) / 2].seconds.midpoint(self.timed[count / 2].seconds);
        // A disturbed run is only ever slower, so this is how far the median may be from the truth.
        let noise = ((seconds - self.timed[0].seconds) * 1e9).round() / 1e9;
        Row { seconds, noise, passes: self.timed.swap_remove(count / 2).passes, ..self.row }
    }
}

/// Runs the contender once. A panic in a pass becomes a failed row.
fn run(loaded: &Loaded, contender: &Contender<'_>, is_first: bool) -> Row {
    let (nodes, edges) = loaded.size();
    let blank = Row { nodes, edges, left: nodes, status: Status::Failed, ..contender.blank.clone() };
    let row = catch_unwind(AssertUnwindSafe(|| match loaded {
        Loaded::Game(game) if contender.explores => explore_once(game, contender, blank.clone()),
        Loaded::Game(game) => run_once(game, contender, blank.clone(), is_first),
        Loaded::Specification { path, product, .. } => {
            synthesise_once(path, *product, contender.pipeline, &contender.options, blank.clone())
        }
    }));
    row.unwrap_or_else(|_| Row { error: Some("a pass panicked".to_owned()), ..blank })
}

/// Runs the pipeline on the whole game. The time covers the passes and mapping the solution back, but not
/// verifying. The first run (`is_first`) is verified, and so is the game that it leaves if the passes changed
/// that. A later run is verified only if it timed out.
fn run_once(game: &Game, contender: &Contender<'_>, mut blank: Row, is_first: bool) -> Row {
    let started = Instant::now();
    let mut outcome = match contender.pipeline.apply_with(game, &contender.options) {
        Ok(outcome) => outcome,
        Err(error @ Error::PassUnsound { .. }) => {
            return Row { status: Status::Wrong, error: Some(error.to_string()), ..blank };
        }
        Err(error) => return Row { error: Some(error.to_string()), ..blank },
    };
    let left = open_count(&outcome.arena) as u32;
    let records = std::mem::take(&mut outcome.records);
    let passes_time = started.elapsed();
    let rest =
        (is_first && !outcome.timed_out() && outcome.arena.is_rest_changed()).then(|| outcome.arena.clone());
    let started = Instant::now();
    let (solution, timeout, _) = outcome.undo();
    let seconds = seconds(passes_time + started.elapsed());
    // A later run that ends gives the same result, and only its time is used.
    if (is_first || timeout.is_some())
        && let Err(rejection) = verify_partial(game, &solution)
    {
        return Row { status: Status::Wrong, error: Some(rejection.to_string()), ..blank };
    }
    match rest.map(|rest| check_rest(game, rest, &contender.options)) {
        None | Some(Ok(true)) => {}
        Some(Ok(false)) => blank.warnings.push(format!(
            "{}: what {} leaves was not checked, since solving it ran out of time",
            blank.game,
            blank.contender()
        )),
        Some(Err(error)) => {
            let error =
                format!("the game that is left has other winners or strategies than the input: {error}");
            return Row { status: Status::Wrong, error: Some(error), ..blank };
        }
    }
    let [won_even, won_odd] = Player::BOTH.map(|player| solution.won_by(player) as u32);
    let status = match (&timeout, left) {
        (Some(_), _) => Status::Timeout,
        (None, 0) => Status::Finished,
        (None, _) => Status::Partial,
    };
    Row {
        status,
        left,
        won_even,
        won_odd,
        seconds,
        winners: winners_hash(&solution),
        error: timeout,
        passes: contributions(records),
        ..blank
    }
}

/// Solves the game that is left, and verifies the result against the input. A wrong change of edges or
/// priorities shows only in this way. Returns whether the solving ended in time.
fn check_rest(game: &Game, rest: Arena, options: &RunOptions) -> Result<bool, Error> {
    let outcome = built_ins::apply(&Pipeline::default(), game, rest, options, &mut |_, _, _| {})?;
    let (solution, timeout) = outcome.into_timely_solution()?;
    verify_partial(game, &solution)?;
    Ok(timeout.is_none())
}

/// Explores the game from its start node. The run counts as finished if it decides that node, and otherwise
/// counts as leaving all nodes. Its time includes verifying.
fn explore_once(game: &Game, contender: &Contender<'_>, blank: Row) -> Row {
    let started = Instant::now();
    let explored = match explicit::explore(game, contender.pipeline, &contender.options, None) {
        Ok(explored) => explored,
        Err(error @ Error::Rejected(_)) => {
            return Row { status: Status::Wrong, error: Some(error.to_string()), ..blank };
        }
        Err(error) => return Row { error: Some(error.to_string()), ..blank },
    };
    let seconds = seconds(started.elapsed());
    let winner = game.start().and_then(|start| explored.solution.winner(start));
    let [won_even, won_odd] = Player::BOTH.map(|player| explored.solution.won_by(player) as u32);
    let (status, left) = match winner {
        None if explored.is_cut_short => (Status::Timeout, blank.nodes),
        None if blank.nodes > 0 => (Status::Partial, blank.nodes),
        _ => (Status::Finished, 0),
    };
    let winners = winner.map(|winner| format!("{:016x}", winner as u64));
    let passes = contributions(explored.records);
    Row {
        status,
        left,
        won_even,
        won_odd,
        seconds,
        winners,
        passes,
        explored: Some(explored.count as u32),
        ..blank
    }
}

fn winners_hash(solution: &Solution) -> Option<String> {
    let mut hash = Fingerprint::default();
    for winners in solution.winners.chunks(64) {
        hash.add(winners.iter().try_fold(0, |bits, &winner| Some(bits << 1 | winner? as u64))?);
    }
    Some(format!("{:016x}", hash.finish()))
}

fn contributions(records: Vec<PassRecord>) -> Vec<Contribution> {
    let mut totals = Vec::new();
    for record in records {
        let contribution = Contribution {
            nodes: record.nodes_taken_out() as u64,
            edges_removed: record.edges_removed as u64,
            fatal_attractors: record.fatal_attractors as u64,
            seconds: seconds(record.time),
            pass: record.pass,
        };
        contribution.add_to(&mut totals);
    }
    totals
}

/// `time` in seconds. Unlike that of `as_secs_f64`, the result prints without spurious digits beyond the
/// nanoseconds.
fn seconds(time: Duration) -> f64 {
    time.as_nanos() as f64 / 1e9
}

/// The number of unsolved nodes: the live ones and the dropped ones.
pub(super) fn open_count(arena: &Arena) -> usize {
    arena.live_count() + arena.counts.dropped
}
