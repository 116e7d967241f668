//! Runs several pipelines on one game, but for those whose rows an earlier run left.

use std::io;

use super::games::{Entry, Meaning};
use super::measure::{Contender, measure};
use super::results::{Row, Status};
use crate::error::Error;
use crate::fingerprint::Fingerprint;
use crate::ir::Game;
use crate::manager::{Pipeline, RunOptions};

pub(crate) struct Comparison {
    /// Each pipeline with a row that has only its name filled in.
    pub(crate) contenders: Vec<(Pipeline, Row)>,
    pub(crate) options: RunOptions,
    pub(crate) meaning: Meaning,
    pub(crate) repeats: u32,
}

impl Comparison {
    /// A row for each pipeline: the one in `earlier` if it still holds, or else a new one, which `on_new` gets at once.
    pub(crate) fn rows(
        &self,
        entry: &Entry,
        earlier: &[Row],
        on_new: impl Fn(&Row) -> io::Result<()>,
    ) -> io::Result<Vec<Row>> {
        // The name of a generated game says all about it.
        if !entry.is_file()
            && self.meaning.start.is_none()
            && earlier.iter().all(|row| row.game_hash.is_none())
            && let Some(rows) =
                self.contenders.iter().map(|(_, blank)| kept(earlier, blank).cloned()).collect()
        {
            return Ok(rows);
        }
        let (game, warnings) = match entry.load(self.meaning) {
            Ok(loaded) => loaded,
            Err(error) => {
                // A file that is out of reach has not changed for all we know, so its rows stay.
                let has_changed =
                    !matches!(&error, Error::Io { source, .. } if source.raw_os_error().is_some());
                let failure =
                    Row { status: Status::Unreadable, error: Some(error.to_string()), ..Row::default() };
                return self.without_a_run(entry, earlier, !has_changed, &failure, on_new);
            }
        };
        let game_hash = (entry.is_file() || self.meaning.start.is_some()).then(|| hash(&game));
        // Rows of the first release have no hash.
        let is_same_game = |row: &&Row| match &row.game_hash {
            None if entry.is_file() || game_hash.is_none() => {
                (row.nodes as usize, row.edges as usize) == (game.node_count(), game.edge_count())
            }
            earlier => *earlier == game_hash,
        };
        let mut rows: Vec<Row> = Vec::new();
        let mut due = Vec::new();
        let mut positions = Vec::new();
        for (pipeline, blank) in &self.contenders {
            let blank = Row {
                game: entry.name.clone(),
                game_hash: game_hash.clone(),
                warnings: warnings.clone(),
                ..blank.clone()
            };
            if let Some(row) = kept(earlier, &blank).filter(is_same_game) {
                rows.push(Row { warnings: blank.warnings, ..row.clone() });
            } else {
                positions.push(rows.len());
                rows.push(blank.clone());
                due.push(Contender { pipeline, options: self.options.clone(), blank });
            }
        }
        let mut turn = Fingerprint::default();
        for byte in entry.name.bytes() {
            turn.add(byte.into());
        }
        measure(&game, &due, self.repeats, turn.finish(), |position, row| {
            if is_news(&row, earlier) {
                on_new(&row)?;
            }
            rows[positions[position]] = row;
            Ok(())
        })?;
        Ok(rows)
    }

    /// The rows of a game that cannot be run. Those that are not kept from `earlier` are like `failure`.
    pub(crate) fn without_a_run(
        &self,
        entry: &Entry,
        earlier: &[Row],
        keeps_earlier: bool,
        failure: &Row,
        on_new: impl Fn(&Row) -> io::Result<()>,
    ) -> io::Result<Vec<Row>> {
        let mut rows = Vec::new();
        for (_, blank) in &self.contenders {
            if let Some(row) = kept(earlier, blank).filter(|_| keeps_earlier) {
                rows.push(row.clone());
                continue;
            }
            let row = Row {
                game: entry.name.clone(),
                status: failure.status,
                error: failure.error.clone(),
                ..blank.clone()
            };
            if is_news(&row, earlier) {
                on_new(&row)?;
            }
            rows.push(row);
        }
        Ok(rows)
    }
}

/// A file or a solver that was at fault may have been mended since, so such a row is not kept.
fn kept<'a>(earlier: &'a [Row], blank: &Row) -> Option<&'a Row> {
    earlier.iter().find(|row| {
        row.is_same_contender(blank) && !matches!(row.status, Status::Failed | Status::Unreadable)
    })
}

/// The same failure need not be stored again.
fn is_news(row: &Row, earlier: &[Row]) -> bool {
    let is_same = |other: &Row| {
        other.is_same_contender(row)
            && (other.status, &other.error, &other.game_hash) == (row.status, &row.error, &row.game_hash)
    };
    row.status.is_verified() || !earlier.iter().any(is_same)
}

fn hash(game: &Game) -> String {
    let mut hash = Fingerprint::default();
    hash.add(game.fingerprint());
    hash.add(game.start().map_or(0, |start| game.id(start)));
    format!("{:016x}", hash.finish())
}
