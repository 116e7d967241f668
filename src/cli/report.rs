//! `pgopt report`, and the table of totals that it shares with `pgopt compare`.

use std::io::IsTerminal;
use std::path::Path;

use super::args::ReportArgs;
use super::file_names::{Content, warn_of_misnomer, warn_with_choices};
use super::output::{self, Output, Written};
use super::table::{Table, time};
use super::{Failure, Status, tell};
use crate::lab::results::{Columns, Results};
use crate::lab::tally::{Notes, Tally};
use crate::lab::{self, spreadsheet};
use crate::support::diagnostic::printable;

pub(super) fn report(args: &ReportArgs) -> Result<(), Failure> {
    if args.output.is_none() && std::io::stdout().is_terminal() {
        return Err(Failure::usage("name a file for the page, as in `-o report.html`"));
    }
    if args.csv.is_some()
        && output::is_standard_output(args.csv.as_deref())
        && output::is_standard_output(args.output.as_deref())
    {
        return Err(Failure::usage(
            "only one output can go to standard output; name a file for the page with `-o`",
        ));
    }
    let inputs: Vec<&Path> = args.results.iter().map(AsRef::as_ref).collect();
    output::require_distinct(&inputs, &[args.output.as_deref(), args.csv.as_deref()])?;
    let page = Output::create(args.output.as_deref())?;
    let csv_file = Output::optional(args.csv.as_deref())?;
    warn_with_choices(args.output.as_deref(), Content::Page, &[(Content::Csv, "--csv")], false);
    warn_of_misnomer(args.csv.as_deref(), Content::Csv, false);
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
    for warning in results.warnings() {
        tell(format_args!("warning: {}", String::from_iter(printable(warning.as_bytes()))));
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

    let page = page.write(|sink| lab::report::write(&results, &tally, sink))?;
    let csv_file = csv_file
        .map(|file| {
            file.write(|sink| spreadsheet::write(results.games.values().flatten(), results.columns(), sink))
        })
        .transpose()?;
    if !output::is_standard_output(args.output.as_deref()) {
        print_totals(&tally, results.columns(), args.csv.as_deref())?;
    }
    page.commit()?;
    csv_file.map_or(Ok(()), Written::commit)?;
    conclude(&tally, false)
}

fn totals(tally: &Tally, optional: Columns) -> String {
    let mut columns = vec!["pipeline", "games", "finished", "nodes left", "fatal attractors"];
    columns.extend(optional.time.then_some("time"));
    columns.extend(["wins", "time-outs", "errors", "ties"]);
    columns.extend(optional.explored.then_some("explored"));
    columns.extend(optional.size.then_some("size"));
    let mut table = Table::new(&columns);
    for (name, totals) in &tally.contenders {
        let before = [totals.games, totals.finished, totals.nodes_left, totals.fatal_attractors]
            .map(|count| count.to_string());
        let after = [totals.wins, totals.timeouts, totals.errors, totals.ties].map(|count| count.to_string());
        // A pipeline that builds fewer circuits must not seem to build smaller ones.
        let mut size = totals.size.unwrap_or(0).to_string();
        if totals.finished < totals.games {
            size += &format!(" on {}", totals.finished);
        }
        table.row(
            name,
            before
                .into_iter()
                .chain(optional.time.then(|| time(totals.seconds)))
                .chain(after)
                .chain(optional.explored.then(|| totals.explored.to_string()))
                .chain(optional.size.then_some(size)),
        );
    }
    table.to_string()
}

/// Lists the problems, and fails if one of them is a wrong result.
pub(super) fn conclude(tally: &Tally, is_quiet: bool) -> Result<(), Failure> {
    if !is_quiet {
        list(&tally.warnings, "warning: ", "warnings");
    }
    list(&tally.problems, "", "problems");
    if tally.has_wrong_result {
        Err(Failure(Status::WrongSolution, "some results are wrong or disagree".to_owned()))
    } else {
        Ok(())
    }
}

fn list(notes: &Notes, prefix: &str, kind: &str) {
    let shown = notes.shown();
    for note in &shown {
        tell(format_args!("{prefix}{}", String::from_iter(printable(note.as_bytes()))));
    }
    if let more @ 1.. = notes.count() - shown.len() as u64 {
        tell(format_args!("and {more} more {kind}"));
    }
}

/// Prints the totals, on standard error if the CSV has taken standard output.
pub(super) fn print_totals(tally: &Tally, optional: Columns, csv: Option<&Path>) -> Result<(), Failure> {
    if csv.is_some() && output::is_standard_output(csv) {
        tell(totals(tally, optional).trim_end());
        Ok(())
    } else {
        output::print(totals(tally, optional))
    }
}
