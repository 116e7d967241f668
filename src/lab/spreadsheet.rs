//! Results as a flat table, for CSV and for data frames.

use std::io::{self, Write};

use super::results::{Columns, Row};

/// A run without the figures of its passes. The fields are the columns.
#[allow(missing_docs, reason = "docs/experiments.md describes the columns")]
pub struct Summary {
    pub game: String,
    pub pipeline: String,
    pub status: &'static str,
    pub nodes: u32,
    pub edges: u32,
    pub left: u32,
    pub won_even: u32,
    pub won_odd: u32,
    pub fatal_attractors: u64,
    pub seconds: Option<f64>,
    pub error: Option<String>,
    pub explored: Option<u32>,
}

impl Summary {
    pub(crate) fn of(row: &Row, is_timed: bool) -> Summary {
        Summary {
            game: row.game.clone(),
            pipeline: row.contender(),
            status: row.status.name(),
            nodes: row.nodes,
            edges: row.edges,
            left: row.left,
            won_even: row.won_even,
            won_odd: row.won_odd,
            fatal_attractors: row
                .passes
                .iter()
                .map(|pass| pass.fatal_attractors)
                .fold(0, u64::saturating_add),
            seconds: is_timed.then_some(row.seconds),
            error: row.error.clone(),
            explored: row.explored,
        }
    }
}

pub(crate) fn write<'a>(
    rows: impl Iterator<Item = &'a Row>,
    optional: Columns,
    sink: &mut dyn Write,
) -> io::Result<()> {
    let mut writer = csv::WriterBuilder::new().has_headers(false).from_writer(sink);
    let columns = "game pipeline status nodes edges left won_even won_odd fatal_attractors seconds error";
    writer
        .write_record(
            columns
                .split(' ')
                .chain(optional.explored.then_some("explored"))
                .chain(optional.size.then_some("size")),
        )
        .map_err(into_io)?;
    for (row, size) in rows.map(|row| (Summary::of(row, optional.time), row.size)) {
        let names = (as_text(&row.game), as_text(&row.pipeline), row.status);
        let counts = (row.nodes, row.edges, row.left, row.won_even, row.won_odd, row.fatal_attractors);
        let last = Vec::from_iter(
            optional.explored.then_some(row.explored).into_iter().chain(optional.size.then_some(size)),
        );
        writer
            .serialize((names, counts, row.seconds, row.error.as_deref().map(as_text), last))
            .map_err(into_io)?;
    }
    writer.flush()
}

/// A spreadsheet would run a cell that starts like a formula, unless an apostrophe comes first.
fn as_text(text: &str) -> String {
    if text.trim_start().starts_with(['=', '+', '-', '@']) || text.starts_with(['\t', '\r']) {
        format!("'{text}")
    } else {
        text.to_owned()
    }
}

/// Keeps the kind of the error, by which a closed pipe is recognised.
fn into_io(error: csv::Error) -> io::Error {
    match error.into_kind() {
        csv::ErrorKind::Io(error) => error,
        other => io::Error::other(format!("{other:?}")),
    }
}
