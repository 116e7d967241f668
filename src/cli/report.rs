//! `pgopt report`, and the table of totals that it shares with `pgopt compare`.

use std::io::IsTerminal;
use std::path::Path;

use super::args::ReportArgs;
use super::output::{self, Output};
use super::table::{Table, time};
use super::{Failure, Status, input, tell};
use crate::experiment::results::Results;
use crate::experiment::tally::Tally;
use crate::experiment::{self, spreadsheet};
use crate::text::diagnostic::printable;

pub(super) fn report(args: &ReportArgs) -> Result<(), Failure> {
    if args.output.is_none() && std::io::stdout().is_terminal() {
        return Err(Failure::usage("name a file for the page, as in `-o report.html`"));
    }
    let inputs: Vec<&Path> = args.results.iter().map(AsRef::as_ref).collect();
    output::require_distinct(&inputs, &[args.output.as_deref(), args.csv.as_deref()])?;
    let page = Output::create(args.output.as_deref())?;
    let csv_file = Output::optional(args.csv.as_deref())?;
    let mut results = Results::default();
    for path in inputs {
        let length = results.load(path).map_err(Failure::usage)?;
        if path.metadata().is_ok_and(|metadata| metadata.len() > length) {
            tell(format_args!("warning: {}: the last line is cut short, and is left out", path.display()));
        }
    }
    if results.games.is_empty() {
        return Err(Failure::usage("there are no results in these files"));
    }
    if results.settings.len() > 1 {
        tell("warning: these results were made with different time limits or repeats");
    }
    // Threads write rows in any order, and the report should not depend on it.
    results.games.sort_unstable_keys();
    for rows in results.games.values_mut() {
        rows.sort_by_cached_key(|row| row.contender());
    }
    let mut tally = Tally::default();
    for rows in results.games.values() {
        tally.add_game(rows);
    }

    let page = page.write(|sink| experiment::report::write(&results, &tally, sink))?;
    let csv_file = csv_file
        .map(|file| file.write(|sink| spreadsheet::write(results.games.values().flatten(), sink)))
        .transpose()?;
    page.commit()?;
    if let Some(file) = csv_file {
        file.commit()?;
    }
    if !input::is_standard(args.output.as_deref()) {
        output::print(totals(&tally))?;
    }
    conclude(&tally)
}

pub(super) fn totals(tally: &Tally) -> String {
    let mut table = Table::new(&[
        "pipeline",
        "games",
        "finished",
        "nodes left",
        "fatal attractors",
        "time",
        "wins",
        "time-outs",
        "errors",
    ]);
    for (name, totals) in &tally.contenders {
        let before = [totals.games, totals.finished, totals.nodes_left, totals.fatal_attractors]
            .map(|count| count.to_string());
        let after = [totals.wins, totals.timeouts, totals.errors].map(|count| count.to_string());
        table.row(name, before.into_iter().chain([time(totals.seconds)]).chain(after));
    }
    table.to_string()
}

/// Lists the problems, and fails if one of them is a wrong result.
pub(super) fn conclude(tally: &Tally) -> Result<(), Failure> {
    for problem in &tally.problems {
        tell(String::from_iter(printable(problem.as_bytes())));
    }
    if let more @ 1.. = tally.problem_count - tally.problems.len() as u64 {
        tell(format_args!("and {more} more problems"));
    }
    if tally.has_wrong_result {
        Err(Failure(Status::WrongSolution, "some results are wrong or disagree".to_owned()))
    } else {
        Ok(())
    }
}
