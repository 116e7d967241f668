//! Writes a solution in the `paritysol` format.

use std::io::{self, Write};
use std::ops::Range;

use super::game_writer::push_number;
use crate::ir::{Game, Node, Solution};
use crate::parallel;

const NODES_PER_PIECE: usize = 1 << 13;
/// For fewer nodes than this, another thread costs more than it saves.
const NODES_FOR_THREADS: usize = 200_000;

impl Solution {
    /// Writes the decided nodes in the `paritysol` format, with the ids of `game`.
    pub fn write(&self, game: &Game, mut writer: impl Write + Send) -> io::Result<()> {
        if self.winners.len() != game.node_count() {
            return Err(io::Error::new(io::ErrorKind::InvalidInput, crate::error::Rejection::OtherGame));
        }
        write(game, self, 1, &mut writer)
    }
}

pub(crate) fn write(
    game: &Game,
    solution: &Solution,
    threads: usize,
    sink: &mut (dyn Write + Send),
) -> io::Result<()> {
    let mut starts = (0..game.node_count().max(1)).step_by(NODES_PER_PIECE);
    parallel::in_order(
        (if game.node_count() < NODES_FOR_THREADS { 1 } else { threads }, 0),
        |(nodes, _): &mut (Range<usize>, Vec<u8>)| {
            Ok(starts
                .next()
                .map(|start| *nodes = start..game.node_count().min(start + NODES_PER_PIECE))
                .is_some())
        },
        |(nodes, text)| {
            text.clear();
            if nodes.start == 0 {
                text.extend(format!("paritysol {};\n", game.highest_id()).bytes());
            }
            for node in nodes.map(Node::at) {
                push_line(text, game, solution, node);
            }
        },
        |(_, text)| sink.write_all(text),
    )
}

#[inline]
fn push_line(text: &mut Vec<u8>, game: &Game, solution: &Solution, node: Node) {
    let Some(winner) = solution.winners[node] else { return };
    push_number(text, game.id(node));
    text.extend_from_slice(&[b' ', b'0' + winner as u8]);
    // Whether there is a move is hard to predict, so one is written anyway and then kept or not.
    let chosen = solution.moves[node].some();
    let without_move = text.len();
    text.push(b' ');
    push_number(text, game.id(chosen.unwrap_or(node)));
    text.truncate(std::hint::select_unpredictable(chosen.is_some(), text.len(), without_move));
    text.extend_from_slice(b";\n");
}
