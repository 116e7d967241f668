//! The results file: JSON Lines, a header with the settings and then a row for each run.

use std::fs::{File, OpenOptions};
use std::io::{self, BufRead, BufReader, Read, Write};
use std::path::Path;

use indexmap::IndexMap;
use serde::{Deserialize, Serialize};

use crate::format::compression::{Compression, decompress};

const FORMAT: &str = "pgopt-results";
const VERSION: u32 = 1;
const LONGEST_LINE: u64 = 16 << 20;

/// What rows must have in common to belong to one run.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub(crate) struct Settings {
    pub(crate) parity: String,
    pub(crate) timeout: f64,
    pub(crate) repeats: u32,
}

#[derive(Serialize, Deserialize)]
struct Header<Rest> {
    format: String,
    version: u32,
    #[serde(flatten)]
    rest: Rest,
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
pub(crate) enum Status {
    /// No node is left.
    Finished,
    /// The pipeline ran to its end and left nodes.
    Partial,
    Timeout,
    /// A pass failed.
    Failed,
    /// The result does not verify.
    Wrong,
    #[default]
    Unreadable,
}

impl Status {
    pub(crate) fn name(self) -> &'static str {
        ["finished", "partial", "timeout", "failed", "wrong", "unreadable"][self as usize]
    }

    /// Whether the row's counts and time are those of a verified result.
    pub(crate) fn is_verified(self) -> bool {
        matches!(self, Status::Finished | Status::Partial | Status::Timeout)
    }
}

/// One pipeline on one game.
#[derive(Clone, Debug, Default, Serialize, Deserialize)]
pub(crate) struct Row {
    pub(crate) game: String,
    pub(crate) pipeline: String,
    /// The command of `--solver`, if the pipeline uses it.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub(crate) solver: Option<String>,
    pub(crate) status: Status,
    pub(crate) nodes: u32,
    pub(crate) edges: u32,
    pub(crate) left: u32,
    pub(crate) won_even: u32,
    pub(crate) won_odd: u32,
    pub(crate) seconds: f64,
    /// A hash of who wins each node, if all are decided.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub(crate) winners: Option<String>,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub(crate) error: Option<String>,
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub(crate) passes: Vec<Contribution>,
}

impl Row {
    /// What tables call the pipeline.
    pub(crate) fn contender(&self) -> String {
        self.solver
            .as_ref()
            .map_or_else(|| self.pipeline.clone(), |solver| format!("{} with {solver}", self.pipeline))
    }

    pub(crate) fn is_same_contender(&self, other: &Row) -> bool {
        (&self.pipeline, &self.solver) == (&other.pipeline, &other.solver)
    }
}

/// What all runs of one pass did.
#[derive(Clone, Debug, Default, Serialize, Deserialize)]
pub(crate) struct Contribution {
    pub(crate) pass: String,
    /// Nodes decided, merged or dropped.
    pub(crate) nodes: u64,
    pub(crate) edges_removed: u64,
    pub(crate) fatal_attractors: u64,
    pub(crate) seconds: f64,
}

impl Contribution {
    /// Adds this to the entry of its pass in `totals`.
    pub(crate) fn add_to(&self, totals: &mut Vec<Contribution>) {
        let Some(total) = totals.iter_mut().find(|total| total.pass == self.pass) else {
            return totals.push(self.clone());
        };
        total.nodes = total.nodes.saturating_add(self.nodes);
        total.edges_removed = total.edges_removed.saturating_add(self.edges_removed);
        total.fatal_attractors = total.fatal_attractors.saturating_add(self.fatal_attractors);
        total.seconds += self.seconds;
    }
}

/// Rows by game. A later row replaces an earlier one of the same game and pipeline.
#[derive(Default)]
pub(crate) struct Results {
    pub(crate) games: IndexMap<String, Vec<Row>>,
    pub(crate) settings: Vec<Settings>,
}

impl Results {
    /// Adds the rows of a file. Returns the length of its whole lines: an interrupt can leave half a line.
    pub(crate) fn load(&mut self, path: &Path) -> Result<u64, String> {
        let trouble = |error: io::Error| format!("{}: {error}", path.display());
        let mut file = BufReader::new(
            File::open(path).and_then(|file| decompress(Box::new(file), 1)).map_err(trouble)?.0,
        );
        let mut line = Vec::new();
        let mut length = 0;
        let mut has_header = false;
        for number in 1u64.. {
            line.clear();
            if file.by_ref().take(LONGEST_LINE).read_until(b'\n', &mut line).map_err(trouble)? == 0 {
                break;
            }
            let text = line.strip_prefix("\u{feff}".as_bytes()).unwrap_or(&line).trim_ascii();
            let is_torn =
                !line.ends_with(b"\n") && (line.len() as u64) < LONGEST_LINE && text.starts_with(b"{");
            match self.add_line(text, &mut has_header) {
                Ok(()) => length += line.len() as u64,
                Err(_) if is_torn && has_header => break,
                Err(cause) => return Err(format!("{}:{number}: {cause}", path.display())),
            }
        }
        Ok(length)
    }

    fn add_line(&mut self, text: &[u8], has_header: &mut bool) -> Result<(), String> {
        if text.is_empty() {
            return Ok(());
        }
        let row_error = match serde_json::from_slice::<Row>(text) {
            Ok(row) if *has_header => {
                let rows = self.games.entry(row.game.clone()).or_default();
                rows.retain(|earlier| !earlier.is_same_contender(&row));
                rows.push(row);
                return Ok(());
            }
            other => other.err().filter(|_| *has_header),
        };
        // Files joined with `cat` have a header each.
        let Some(header) = serde_json::from_slice::<Header<serde_json::Value>>(text)
            .ok()
            .filter(|header| header.format == FORMAT)
        else {
            return Err(row_error.map_or(
                "this is not a results file, as `pgopt compare -o` writes them".to_owned(),
                |error| format!("bad row: {error}"),
            ));
        };
        if header.version != VERSION {
            return Err(format!(
                "these results have version {}, and this pgopt reads version {VERSION}",
                header.version
            ));
        }
        let settings: Settings =
            serde_json::from_value(header.rest).map_err(|error| format!("bad header: {error}"))?;
        if self.settings.first().is_some_and(|first| first.parity != settings.parity) {
            return Err("max-parity and min-parity results cannot be merged".to_owned());
        } else if !self.settings.contains(&settings) {
            self.settings.push(settings);
        }
        *has_header = true;
        Ok(())
    }
}

/// Appends rows, each with a single write, so that an interrupt loses only the runs under way.
pub(crate) struct ResultsFile(File);

impl ResultsFile {
    /// Opens or creates the file, and returns the rows that it already has.
    pub(crate) fn resume(path: &Path, settings: &Settings) -> Result<(ResultsFile, Results), String> {
        let trouble = |error: io::Error| format!("{}: {error}", path.display());
        let is_archive = || {
            path.is_file()
                && File::open(path)
                    .and_then(|file| decompress(Box::new(file), 1))
                    .is_ok_and(|(_, compression)| compression.is_some())
        };
        if Compression::of_name(path).is_some() || is_archive() {
            return Err(format!(
                "{}: rows are added one at a time, so this file cannot be packed until the run is over",
                path.display()
            ));
        }
        let mut file = OpenOptions::new().create(true).append(true).open(path).map_err(trouble)?;
        let mut earlier = Results::default();
        if file.metadata().map_err(trouble)?.is_file() {
            if let Err(std::fs::TryLockError::WouldBlock) = file.try_lock() {
                return Err(format!(
                    "{}: another run is writing to this file; give each shard its own",
                    path.display()
                ));
            }
            let length = earlier.load(path)?;
            if let Some(Settings { parity, timeout, repeats }) =
                earlier.settings.iter().find(|other| *other != settings)
            {
                let flags = format!("--parity {parity} --timeout {timeout} --repeat {repeats}");
                return Err(format!(
                    "{}: these results were made with {flags}; resume with the same, or name a new file",
                    path.display()
                ));
            }
            file.set_len(length).map_err(trouble)?;
            if length > 0 && !ends_with_line_break(path).map_err(trouble)? {
                file.write_all(b"\n").map_err(trouble)?;
            }
        }
        let mut file = ResultsFile(file);
        if earlier.settings.is_empty() {
            file.append(&Header { format: FORMAT.to_owned(), version: VERSION, rest: settings })
                .map_err(trouble)?;
        }
        Ok((file, earlier))
    }

    pub(crate) fn append(&mut self, line: &impl Serialize) -> io::Result<()> {
        let mut text = serde_json::to_vec(line)?;
        text.push(b'\n');
        self.0.write_all(&text)
    }
}

fn ends_with_line_break(path: &Path) -> io::Result<bool> {
    let mut file = File::open(path)?;
    let mut last = [0];
    io::Seek::seek(&mut file, io::SeekFrom::End(-1))?;
    file.read_exact(&mut last).map(|()| last == *b"\n")
}
