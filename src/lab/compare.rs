//! Gets the row of each pipeline on one game: from an earlier run's results where they still hold, and else
//! by measuring.

use std::io;
use std::path::Path;
use std::sync::Mutex;
use std::time::Duration;

use super::games::{Entry, GameSet, LoadOptions, Loaded};
use super::measure::{Contender, measure};
use super::results::{Product, Row, Settings, Shard, Status};
use super::results_file::ResultsFile;
use super::specifications::product_of;
use super::spreadsheet::Summary;
use super::tally::Tally;
use crate::engine::manager::{Pipeline, RunOptions};
use crate::game::{Parity, Start};
use crate::support::error::Error;
use crate::support::fingerprint::Fingerprint;
use crate::support::parallel::{self, lock};

/// The `game_hash` of a file that no longer holds a valid game. It differs from every real hash, so that the
/// file's earlier rows no longer count.
const NO_GAME_HASH: &str = "unreadable";

/// Pipelines to run on the same games.
pub struct Comparison {
    /// Each pipeline with a row that has only its name filled in.
    pub(crate) contenders: Vec<(Pipeline, Row)>,
    options: RunOptions,
    load_options: LoadOptions,
    /// With 0, each pipeline runs once and no time is taken.
    repeats: u32,
    explores: bool,
    synthesis: Option<Product>,
}

/// What is known of a game from earlier runs.
#[derive(Clone, Copy)]
pub(crate) struct Earlier<'a> {
    pub(crate) rows: &'a [Row],
    /// The positions in `contenders` of the pipelines that ran out of memory on the game.
    pub(crate) out_of_memory: &'a [usize],
}

/// What `Comparison::run` found.
pub struct Compared {
    /// The rows of all games, in their order.
    pub rows: Vec<Summary>,
    /// As JSON, a list that pairs each pipeline with its sums.
    pub totals: String,
    /// Warnings about the games, and about wrong results.
    pub warnings: Vec<String>,
}

impl Comparison {
    /// `solver` is the text of the solver in `options`. With 0 `repeats` no time is taken. If `explores` is
    /// set, a run only decides the start node.
    pub fn new(
        pipelines: Vec<Pipeline>,
        solver: Option<&str>,
        options: RunOptions,
        load_options: LoadOptions,
        repeats: u32,
        explores: bool,
    ) -> Result<Comparison, String> {
        let synthesis = product_of(&pipelines);
        if synthesis.is_some() && explores {
            return Err("passes of synthesis always explore, so leave that option out".to_owned());
        }
        let mut contenders: Vec<(Pipeline, Row)> = Vec::new();
        for pipeline in pipelines {
            if pipeline.needs_solver() && solver.is_none() {
                return Err("the pass `external` needs a solver".to_owned());
            }
            let solver = solver.filter(|_| pipeline.needs_solver()).map(str::to_owned);
            let blank = Row { pipeline: pipeline.to_string(), solver, ..Row::default() };
            if contenders.iter().any(|(_, other)| other.is_same_contender(&blank)) {
                return Err(format!("the pipeline `{pipeline}` is given twice"));
            }
            contenders.push((pipeline, blank));
        }
        // The games are spread over the threads, and each run has one.
        Ok(Comparison {
            contenders,
            options: RunOptions { threads: 1, ..options },
            load_options: LoadOptions {
                start_matters: load_options.start_matters || explores,
                ..load_options
            },
            repeats,
            explores,
            synthesis,
        })
    }

    pub(crate) fn settings(&self) -> Settings {
        Settings {
            parity: if self.load_options.parity == Parity::Min { "min" } else { "max" }.to_owned(),
            timeout: self.options.timeout.unwrap_or(Duration::MAX).as_secs_f64(),
            repeats: self.repeats,
            explore: self.explores,
            synthesis: self.synthesis,
            start: self.load_options.start.map(|start| match start {
                Start::First => "first".to_owned(),
                Start::Id(id) => id.to_string(),
            }),
        }
    }

    /// Runs every pipeline on every game. Each new row is added to the file `results`, and the rows that the
    /// file already has are not measured again.
    pub fn run(&self, games: &GameSet, results: Option<&Path>, threads: usize) -> Result<Compared, String> {
        let resumed =
            results.map(|path| ResultsFile::resume(path, &self.settings(), Shard { index: 1, of: 1 }));
        let (file, earlier) = resumed.transpose()?.unzip();
        let (file, earlier) = (file.map(Mutex::new), earlier.unwrap_or_default());
        // A run that was interrupted looks like a time-out, and must not be stored as one.
        let store = |row: &Row| match &file {
            _ if self.options.is_stop_requested() => Err(io::ErrorKind::Interrupted.into()),
            Some(file) => lock(file).append(row),
            None => Ok(()),
        };
        let rows_of = |entry: Entry| {
            let rows = earlier.games.get(&entry.name).map_or(&[][..], Vec::as_slice);
            self.rows(&entry, Earlier { rows, out_of_memory: &[] }, |_| {}, store)
        };
        let games = parallel::map(threads, games.iter(), || _ = self.options.is_stop_requested(), rows_of)
            .map_err(|error| format!("{}: {error}", results.unwrap_or("the results".as_ref()).display()))?;
        let mut tally = Tally::default();
        for rows in &games {
            tally.add_game(rows);
        }
        let wrong = tally.problems.summary().filter(|_| tally.has_wrong_result);
        let summary = |row: &Row| Summary::of(row, self.repeats > 0 && row.status.is_verified());
        Ok(Compared {
            rows: games.iter().flatten().map(summary).collect(),
            totals: serde_json::json!(Vec::from_iter(&tally.contenders)).to_string(),
            warnings: wrong.chain(tally.warnings.shown().into_iter().cloned()).collect(),
        })
    }

    /// A row for each pipeline: the earlier one if it still holds, or else a new one, which `on_new` gets at
    /// once. `on_start` gets the number of a pipeline before each of its runs.
    pub(crate) fn rows(
        &self,
        entry: &Entry,
        earlier: Earlier<'_>,
        on_start: impl Fn(usize),
        on_new: impl Fn(&Row) -> io::Result<()>,
    ) -> io::Result<Vec<Row>> {
        // A generated game is determined by its name, so its earlier rows hold without loading it.
        if entry.is_generated()
            && let Some(rows) =
                self.contenders.iter().map(|(_, blank)| kept(earlier.rows, blank).cloned()).collect()
        {
            return Ok(rows);
        }
        let loaded = match self.synthesis {
            Some(product) => entry.load_specification(product, self.load_options),
            None => entry.load(self.load_options).map(|(game, warnings)| (Loaded::Game(game), warnings)),
        };
        let (game, warnings) = match loaded {
            Ok(loaded) => loaded,
            Err(error) => return self.rows_of_unreadable(entry, earlier.rows, &error, on_new),
        };
        let game_hash = (!entry.is_generated()).then(|| game.hash());
        // Rows of the first release have no hash.
        let is_same_game = |row: &&Row| match &row.game_hash {
            None => (row.nodes, row.edges) == game.size(),
            earlier => *earlier == game_hash,
        };
        let mut rows: Vec<Row> = Vec::new();
        let mut due = Vec::new();
        let mut numbers = Vec::new();
        for (number, (pipeline, blank)) in self.contenders.iter().enumerate() {
            let blank = Row {
                game: entry.name.clone(),
                game_hash: game_hash.clone(),
                in_memory: entry.is_in_memory(),
                warnings: warnings.clone(),
                ..blank.clone()
            };
            if let Some(row) = kept(earlier.rows, &blank).filter(is_same_game) {
                // The stored row may have a warning of its own run, and rows of the first release have none.
                let warnings = if row.warnings.is_empty() { blank.warnings } else { row.warnings.clone() };
                rows.push(Row { warnings, ..row.clone() });
            } else if earlier.out_of_memory.contains(&number) {
                let row = out_of_memory(blank);
                store_if_new(&row, earlier.rows, &on_new)?;
                rows.push(row);
            } else {
                numbers.push(number);
                rows.push(blank.clone());
                due.push(Contender {
                    pipeline,
                    options: self.options.clone(),
                    explores: self.explores,
                    blank,
                });
            }
        }
        let mut turn = Fingerprint::default();
        for byte in entry.name.bytes() {
            turn.add(byte.into());
        }
        let on_start = |position: usize| on_start(numbers[position]);
        measure(&game, &due, self.repeats, turn.finish(), on_start, |position, row| {
            store_if_new(&row, earlier.rows, &on_new)?;
            rows[numbers[position]] = row;
            Ok(())
        })?;
        Ok(rows)
    }

    fn rows_of_unreadable(
        &self,
        entry: &Entry,
        earlier: &[Row],
        error: &Error,
        on_new: impl Fn(&Row) -> io::Result<()>,
    ) -> io::Result<Vec<Row>> {
        // A file that the system cannot read may well be unchanged, so its earlier rows stay.
        let is_out_of_reach = matches!(error, Error::Io { source, .. } if source.raw_os_error().is_some());
        let mut rows = Vec::new();
        for (_, blank) in &self.contenders {
            if is_out_of_reach && let Some(row) = kept(earlier, blank) {
                rows.push(row.clone());
                continue;
            }
            let row = Row {
                game: entry.name.clone(),
                status: Status::Unreadable,
                error: Some(error.to_string()),
                game_hash: (!is_out_of_reach).then(|| NO_GAME_HASH.to_owned()),
                ..blank.clone()
            };
            store_if_new(&row, earlier, &on_new)?;
            rows.push(row);
        }
        Ok(rows)
    }

    /// The rows of a game that does not fit in memory. Whether a file has changed is then unknown, so its
    /// stored results neither count nor are replaced.
    pub(crate) fn rows_of_too_large(
        &self,
        entry: &Entry,
        earlier: &[Row],
        on_new: impl Fn(&Row) -> io::Result<()>,
    ) -> io::Result<Vec<Row>> {
        let mut rows = Vec::new();
        for (_, blank) in &self.contenders {
            let failure = out_of_memory(Row { game: entry.name.clone(), ..blank.clone() });
            let stored = kept(earlier, blank);
            if stored.is_none() {
                store_if_new(&failure, earlier, &on_new)?;
            }
            rows.push(stored.filter(|_| entry.is_generated()).cloned().unwrap_or(failure));
        }
        Ok(rows)
    }
}

fn out_of_memory(blank: Row) -> Row {
    Row { status: Status::Failed, error: Some("out of memory".to_owned()), ..blank }
}

/// The earlier row of the contender that `blank` names. A row whose status is failed or unreadable is not
/// reused, since the solver or the file may have been mended.
fn kept<'a>(earlier: &'a [Row], blank: &Row) -> Option<&'a Row> {
    earlier.iter().find(|row| {
        row.is_same_contender(blank) && !matches!(row.status, Status::Failed | Status::Unreadable)
    })
}

/// Stores `row`, unless it is a failure that `earlier` already has.
fn store_if_new(row: &Row, earlier: &[Row], store: impl Fn(&Row) -> io::Result<()>) -> io::Result<()> {
    let is_same = |other: &Row| {
        other.is_same_contender(row)
            && (other.status, &other.error, &other.game_hash) == (row.status, &row.error, &row.game_hash)
    };
    if row.status.is_verified() || !earlier.iter().any(is_same) { store(row) } else { Ok(()) }
}
