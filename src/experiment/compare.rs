//! Runs several pipelines on one game after another, timing and verifying each run.

use std::io;
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::sync::OnceLock;
use std::time::{Duration, Instant};

use rayon::prelude::*;

use super::games::Entry;
use super::results::{Contribution, Row, Status};
use crate::fingerprint::Fingerprint;
use crate::ir::{Game, Parity, Solution};
use crate::manager::{PassRecord, Pipeline, RunOptions};
use crate::verify::verify_partial;

pub(crate) struct Comparison {
    /// Each pipeline with a row that has only its name filled in.
    pub(crate) contenders: Vec<(Pipeline, Row)>,
    pub(crate) options: RunOptions,
    pub(crate) parity: Parity,
    pub(crate) repeats: u32,
}

impl Comparison {
    /// A row for each pipeline: the one in `earlier` if there is one, or else a new one, which `on_new` gets at once.
    pub(crate) fn rows(
        &self,
        entry: &Entry,
        earlier: &[Row],
        on_new: impl Fn(&Row) -> io::Result<()> + Sync,
    ) -> io::Result<Vec<Row>> {
        let game = OnceLock::new();
        let row = |(pipeline, blank): &(Pipeline, Row)| {
            // A file or a solver that was at fault may have been mended since.
            let earlier = earlier.iter().find(|row| row.is_same_contender(blank));
            if let Some(row) =
                earlier.filter(|row| !matches!(row.status, Status::Failed | Status::Unreadable))
            {
                return Ok(row.clone());
            }
            let blank = Row { game: entry.name.clone(), ..blank.clone() };
            let row = match game.get_or_init(|| entry.load(self.parity)) {
                Ok(game) => self.median_run(game, pipeline, blank),
                Err(error) => Row { status: Status::Unreadable, error: Some(error.to_string()), ..blank },
            };
            let is_news =
                earlier.is_none_or(|earlier| (earlier.status, &earlier.error) != (row.status, &row.error));
            if is_news { on_new(&row).map(|()| row) } else { Ok(row) }
        };
        self.contenders.par_iter().map(row).collect()
    }

    fn median_run(&self, game: &Game, pipeline: &Pipeline, blank: Row) -> Row {
        let nodes = game.node_count() as u32;
        let edges = game.edge_count() as u32;
        let blank = Row { nodes, edges, left: nodes, status: Status::Failed, ..blank };
        let mut runs = Vec::new();
        for _ in 0..self.repeats {
            let run =
                catch_unwind(AssertUnwindSafe(|| measure(game, pipeline, &self.options, blank.clone())));
            let run =
                run.unwrap_or_else(|_| Row { error: Some("a pass panicked".to_owned()), ..blank.clone() });
            if !matches!(run.status, Status::Finished | Status::Partial) {
                return run;
            }
            runs.push(run);
        }
        runs.sort_by(|left, right| left.seconds.total_cmp(&right.seconds));
        let seconds = runs[(runs.len() - 1) / 2].seconds.midpoint(runs[runs.len() / 2].seconds);
        Row { seconds, ..runs.swap_remove(runs.len() / 2) }
    }
}

/// One run. The time is that of the passes and of mapping the solution back; verifying is outside it.
pub(super) fn measure(game: &Game, pipeline: &Pipeline, options: &RunOptions, blank: Row) -> Row {
    let started = Instant::now();
    let mut outcome = match pipeline.apply_with(game, options) {
        Ok(outcome) => outcome,
        Err(error) => return Row { status: Status::Failed, error: Some(error.to_string()), ..blank },
    };
    let left = outcome.arena.open_count() as u32;
    let records = std::mem::take(&mut outcome.records);
    let (solution, timeout) = outcome.into_timely_solution();
    let seconds = seconds(started.elapsed());
    if let Err(rejection) = verify_partial(game, &solution) {
        return Row { status: Status::Wrong, error: Some(rejection.to_string()), ..blank };
    }
    let [won_even, won_odd] = crate::ir::Player::BOTH.map(|player| solution.won_by(player) as u32);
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

/// Unlike `as_secs_f64`, this prints with no more digits than it has.
fn seconds(time: Duration) -> f64 {
    time.as_nanos() as f64 / 1e9
}
