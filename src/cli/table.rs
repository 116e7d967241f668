//! Plain-text tables.

use std::fmt;

use crate::text::diagnostic::printable;

/// The first column is aligned left, and all others right.
pub(super) struct Table {
    rows: Vec<Vec<String>>,
}

impl Table {
    pub(super) fn new(headings: &[&str]) -> Table {
        Table { rows: vec![headings.iter().map(|&heading| heading.to_owned()).collect()] }
    }

    pub(super) fn row(&mut self, name: &str, cells: impl IntoIterator<Item = String>) {
        self.rows.push([String::from_iter(printable(name.as_bytes()))].into_iter().chain(cells).collect());
    }

    /// Takes out those of the named columns in which no row has anything but `dull`.
    pub(super) fn drop_dull_columns(&mut self, headings: &[&str], dull: &str) {
        for heading in headings {
            let column = self.rows[0].iter().position(|other| other == heading);
            if let Some(column) =
                column.filter(|&column| self.rows[1..].iter().all(|row| row[column] == dull))
            {
                for row in &mut self.rows {
                    row.remove(column);
                }
            }
        }
    }
}

impl fmt::Display for Table {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        // Wider cells stick out; the formatter refuses widths above 65,535 anyway.
        let width = |column: usize| {
            self.rows.iter().map(|row| row[column].chars().count().min(100)).max().unwrap_or(0)
        };
        let widths: Vec<usize> = (0..self.rows[0].len()).map(width).collect();
        for row in &self.rows {
            write!(formatter, "{:width$}", row[0], width = widths[0])?;
            for (cell, width) in row.iter().zip(&widths).skip(1) {
                write!(formatter, "  {cell:>width$}")?;
            }
            writeln!(formatter)?;
        }
        Ok(())
    }
}

pub(super) fn time(seconds: f64) -> String {
    if seconds < 1.0 { format!("{:.3} ms", seconds * 1e3) } else { format!("{seconds:.3} s") }
}
