//! Jurdziński's lower bound for small progress measures, as a max-parity game.
//!
//! Each row is a chain `L R L R ... L`. In the bottom row Odd can move from each `R` up into the same column
//! of every other row. In those rows Odd can take a detour over an `A` of odd priority.

use std::io;

use super::sink::Sink;
use crate::game::ir::Player::{Even, Odd};

pub(super) fn generate(height: u32, width: u32, sink: &mut impl Sink) -> io::Result<()> {
    let row_start = |row: u32| row * (3 * width + 1) - if row == 0 { 0 } else { width };
    let left = |row: u32, column: u32| row_start(row) + column * if row == 0 { 2 } else { 3 };
    let right = |row: u32, column: u32| left(row, column) + 1;
    sink.begin(row_start(height));
    for row in 0..height {
        for column in 0..=width {
            let back = column.checked_sub(1).map(|previous| right(row, previous));
            let ahead = (column < width).then(|| right(row, column));
            let detour = ahead.filter(|_| row > 0).map(|ahead| ahead + 1);
            let successors = [back, ahead, detour].into_iter().flatten();
            sink.labelled(
                2 * row,
                if row == 0 { Even } else { Odd },
                successors,
                format_args!("L({row},{column})"),
            )?;
            let Some(ahead) = ahead else { break };
            let sides = [left(row, column), left(row, column + 1)];
            if row == 0 {
                let above = (1..height).map(|other| right(other, column));
                sink.labelled(1, Odd, sides.into_iter().chain(above), format_args!("R(0,{column})"))?;
            } else {
                sink.labelled(
                    2 * row,
                    Even,
                    [right(0, column)].into_iter().chain(sides),
                    format_args!("R({row},{column})"),
                )?;
                sink.labelled(2 * row + 1, Even, [ahead], format_args!("A({row},{column})"))?;
            }
        }
    }
    Ok(())
}
