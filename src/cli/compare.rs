//! `pgopt compare`: spreads the games over threads, runs each pipeline on each game, and stores and sums the
//! results.

use std::sync::atomic::{AtomicU64, Ordering};
use std::sync::{Arc, Mutex};

use super::args::CompareArgs;
use super::file_names::{Content, warn_of_misnomer, warn_with_choices};
use super::output::{self, Output, Written};
use super::{Failure, input, memory, progress, report, tell};
use crate::engine::manager::{Pipeline, RunOptions};
use crate::lab::compare::{Comparison, Earlier};
use crate::lab::games::{Entry, GameSet};
use crate::lab::results::{Results, Row, Settings, Shard};
use crate::lab::results_file::ResultsFile;
use crate::lab::spreadsheet;
use crate::lab::tally::Tally;
use crate::support::error::Error;
use crate::support::parallel::{self, lock};

pub(super) fn compare(args: &CompareArgs) -> Result<(), Failure> {
    let common = args.experiment.reading.common;
    let comparison = comparison(args)?;
    let games = GameSet::from_arguments(&args.experiment.games).map_err(Failure::usage)?;
    output::require_distinct(&games.files(), &[args.output.as_deref(), args.csv.as_deref()])?;
    let csv_file = Output::optional(args.csv.as_deref())?;
    warn_with_choices(args.output.as_deref(), Content::Results, &[(Content::Csv, "--csv")], common.quiet);
    warn_of_misnomer(args.csv.as_deref(), Content::Csv, common.quiet);
    let (results_file, earlier) = resume(args, &comparison.settings())?;
    if !common.quiet
        && let Some(warning) = earlier.timing_warning()
    {
        tell(format_args!("warning: {warning}"));
    }

    let Shard { index, of: shard_count } = args.shard;
    let first = index - 1;
    let entries = || games.iter().skip(first as usize).step_by(shard_count as usize);
    let done = Arc::new(AtomicU64::new(0));
    let counter = Arc::clone(&done);
    let total = games.len().saturating_sub(first).div_ceil(shard_count);
    let showing =
        progress::show(common.quiet, move || format!("{} of {total} games", counter.load(Ordering::Relaxed)));

    let mut tally = Tally::default();
    tally
        .contenders
        .extend(comparison.contenders.iter().map(|(_, blank)| (blank.contender(), Default::default())));
    let gathered = Mutex::new((tally, Vec::new()));
    let results_file = results_file.map(Mutex::new);
    let append = |row: &Row| results_file.as_ref().map_or(Ok(()), |file| lock(file).append(row));
    // The program cannot restart if a game comes from a pipe, which cannot be read a second time.
    let has_pipe = games.files().iter().any(|path| path.exists() && !path.is_file());
    let failures = if has_pipe { memory::Failures::default() } else { memory::restart_when_out_of_memory() };
    let run = |(position, entry): (usize, Entry)| {
        let earlier = earlier.games.get(&entry.name).map_or(&[][..], Vec::as_slice);
        let rows = if failures.too_large.contains(&position) {
            comparison.rows_of_too_large(&entry, earlier, append)?
        } else {
            let under_way = memory::begin(position, entry.name.clone());
            let earlier = Earlier { rows: earlier, out_of_memory: &failures.pipelines_on(position) };
            comparison.rows(&entry, earlier, |pipeline| under_way.start(pipeline), append)?
        };
        let (tally, kept) = &mut *lock(&gathered);
        tally.add_game(&rows);
        if args.csv.is_some() {
            kept.push((position, rows));
        }
        done.fetch_add(1, Ordering::Relaxed);
        Ok::<(), std::io::Error>(())
    };
    let must_run_alone = |(position, _): &(usize, Entry)| failures.run_alone.contains(position);
    let alone = entries().enumerate().filter(must_run_alone).take(failures.run_alone.len()).try_for_each(run);
    let others = entries().enumerate().filter(|game| !must_run_alone(game));
    let finished = alone.and_then(|()| parallel::for_each(common.threads.into(), others, || {}, run));
    drop(showing);
    finished.map_err(|error| Error::io(args.output.clone().unwrap_or_default().display(), error))?;

    let (tally, kept) = &mut *lock(&gathered);
    kept.sort_unstable_by_key(|&(position, _)| position);
    let rows = || kept.iter().flat_map(|(_, rows)| rows);
    let columns = comparison.settings().columns();
    let csv_file =
        csv_file.map(|file| file.write(|sink| spreadsheet::write(rows(), columns, sink))).transpose()?;
    report::print_totals(tally, columns, args.csv.as_deref())?;
    csv_file.map_or(Ok(()), Written::commit)?;
    report::conclude(tally, common.quiet)?;
    if total > 0 && !tally.has_any_run() {
        return Err(Failure::usage("no pipeline could run on any game"));
    }
    Ok(())
}

fn comparison(args: &CompareArgs) -> Result<Comparison, Failure> {
    let solver = args.experiment.solver.as_deref();
    let reading = args.experiment.reading;
    let pipelines: Vec<Pipeline> =
        args.passes.iter().map(|text| super::registry::get().parse(text)).collect::<Result<_, Error>>()?;
    let options =
        RunOptions { timeout: Some(args.timeout), ..input::run_options(solver, &pipelines, reading.common)? };
    let load_options = input::load_options(reading, &pipelines, args.timeout);
    let repeats = if args.counts { 0 } else { args.repeat };
    Comparison::new(pipelines, solver, options, load_options, repeats, args.explore).map_err(Failure::usage)
}

fn resume(args: &CompareArgs, settings: &Settings) -> Result<(Option<ResultsFile>, Results), Failure> {
    let Some(path) = &args.output else { return Ok((None, Results::default())) };
    if input::is_standard(Some(path)) || output::is_standard_output(Some(path)) && path.is_file() {
        return Err(Failure::usage("results go to a file, since the table goes to standard output"));
    }
    ResultsFile::resume(path, settings, args.shard)
        .map(|(file, earlier)| (Some(file), earlier))
        .map_err(Failure::usage)
}
