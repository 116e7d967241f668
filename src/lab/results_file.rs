//! The results file: JSON Lines, a header with the settings and then a row for each run.

use std::fs::{File, OpenOptions};
use std::io::{self, BufRead, BufReader, Read, Write};
use std::path::Path;

use serde::{Deserialize, Serialize};

use super::results::{Results, Row, Settings, Shard};
use crate::format::compression::{Compression, decompress};

const FORMAT: &str = "pgopt-results";
const HEADER_START: &[u8] = br#"{"format":"pgopt-results""#;
const VERSION: u32 = 1;
const LONGEST_LINE: u64 = 16 << 20;

#[derive(Serialize, Deserialize)]
struct Header<Rest> {
    format: String,
    version: u32,
    #[serde(default)]
    shard: Option<Shard>,
    #[serde(flatten)]
    rest: Rest,
}

impl Results {
    /// Adds the rows of a file. Returns the length in bytes of its intact lines. A damaged end is ignored,
    /// since an interrupt can leave half a line, and a crash of the machine can leave zero bytes after that.
    pub(crate) fn load(&mut self, path: &Path) -> Result<u64, String> {
        let trouble = |error: io::Error| format!("{}: {error}", path.display());
        let mut file = BufReader::new(
            File::open(path)
                .and_then(|file| decompress(Box::new(file), 1, &Default::default()))
                .map_err(trouble)?
                .0,
        );
        let mut line = Vec::new();
        let mut length = 0;
        let mut has_header = false;
        for number in 1u64.. {
            line.clear();
            if file.by_ref().take(LONGEST_LINE).read_until(b'\n', &mut line).map_err(trouble)? == 0 {
                break;
            }
            let mut is_last = !line.ends_with(b"\n") && (line.len() as u64) < LONGEST_LINE;
            if let Some(first) = memchr::memchr(0, &line)
                && line[first..].iter().all(|&byte| byte == 0)
                && is_all_zeros(&mut file).map_err(trouble)?
            {
                line.truncate(first);
                is_last = true;
            }
            let text = line.strip_prefix("\u{feff}".as_bytes()).unwrap_or(&line).trim_ascii();
            let is_torn_header = HEADER_START.starts_with(text)
                || text.starts_with(HEADER_START)
                    && serde_json::from_slice::<serde_json::Value>(text).is_err();
            match self.add_line(text, &mut has_header) {
                Ok(()) => length += line.len() as u64,
                Err(_) if is_last && (is_torn_header || has_header && text.starts_with(b"{")) => break,
                Err(cause) => return Err(format!("{}:{number}: {cause}", path.display())),
            }
        }
        Ok(length)
    }

    /// Adds a row or a header. A row must come after a header, and a header's settings must allow its rows to
    /// be merged with those already loaded.
    fn add_line(&mut self, text: &[u8], has_header: &mut bool) -> Result<(), String> {
        if text.is_empty() {
            return Ok(());
        }
        let row_error = match serde_json::from_slice::<Row>(text) {
            Ok(row) if *has_header => {
                let rows = self.games.entry(row.game.clone()).or_default();
                if rows.iter().any(|earlier| earlier.is_of_another_game(&row)) {
                    self.changed_games.insert(row.game.clone());
                }
                rows.retain(|earlier| !earlier.is_same_contender(&row) && !earlier.is_of_another_game(&row));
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
        } else if self.settings.first().is_some_and(|first| first.start != settings.start) {
            return Err("results that differ in `--start` cannot be merged".to_owned());
        } else if self.settings.first().is_some_and(|first| (first.repeats == 0) != (settings.repeats == 0)) {
            return Err(
                "results of `--counts` have no times, and cannot be merged with timed ones".to_owned()
            );
        } else if self.settings.first().is_some_and(|first| first.explore != settings.explore) {
            return Err("results that differ in `--explore` cannot be merged".to_owned());
        } else if self.settings.first().is_some_and(|first| first.synthesis != settings.synthesis) {
            return Err("results whose pipelines belong to other stages cannot be merged".to_owned());
        } else if !self.settings.contains(&settings) {
            self.settings.push(settings);
        }
        self.shards.insert(header.shard);
        *has_header = true;
        Ok(())
    }
}

/// Appends rows, each with a single write, so that an interrupt loses only the runs under way.
pub(crate) struct ResultsFile(File);

impl ResultsFile {
    /// Opens or creates the file, and returns the rows that it already has. A damaged end is cut off. Fails
    /// if the file is compressed, is being written by another run, or was made with other settings.
    pub(crate) fn resume(
        path: &Path,
        settings: &Settings,
        shard: Shard,
    ) -> Result<(ResultsFile, Results), String> {
        let trouble = |error: io::Error| format!("{}: {error}", path.display());
        let is_archive = || {
            path.is_file()
                && File::open(path)
                    .and_then(|file| decompress(Box::new(file), 1, &Default::default()))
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
            if let Some(Settings { parity, timeout, repeats, start, explore, synthesis }) =
                earlier.settings.iter().find(|other| *other != settings)
            {
                if *synthesis != settings.synthesis {
                    return Err(format!(
                        "{}: these results are of pipelines with other stages, which time other work (a game, a \
                         verdict or a circuit); name a new file",
                        path.display()
                    ));
                }
                let mut flags = format!("--parity {parity} --timeout {timeout} ");
                flags += &if *repeats == 0 { "--counts".to_owned() } else { format!("--repeat {repeats}") };
                match (explore, settings.explore) {
                    (true, _) => flags += " --explore",
                    (false, true) => flags += " and no --explore",
                    (false, false) => {}
                }
                match start {
                    Some(start) => flags += &format!(" --start {start}"),
                    None if settings.start.is_some() => flags += " and no --start",
                    None => {}
                }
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
        if !earlier.shards.contains(&Some(shard)) {
            file.append(&Header {
                format: FORMAT.to_owned(),
                version: VERSION,
                shard: Some(shard),
                rest: settings,
            })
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

fn is_all_zeros(rest: &mut impl BufRead) -> io::Result<bool> {
    loop {
        let bytes = rest.fill_buf()?;
        let count = bytes.len();
        if count == 0 || bytes.iter().any(|&byte| byte != 0) {
            return Ok(count == 0);
        }
        rest.consume(count);
    }
}
