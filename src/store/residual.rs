//! Writes the game that is left, with its live nodes numbered from 0 in the order of their ids.

use std::io::{self, Write};

use crate::arena::Arena;
use crate::format::game_writer::{GameWriter, push_number};
use crate::ir::{Game, NodeSet};

pub(crate) fn write(game: &Game, arena: &Arena, sink: &mut dyn Write) -> io::Result<()> {
    let mut live = NodeSet::new(arena.capacity());
    live.assign(arena.nodes());
    let new_id = |node| live.position(node).map(|position| position as u32);
    // Without a `start` line, node 0 is the start node.
    let start = arena.start().and_then(new_id).filter(|&start| game.start.is_some() || start != 0);
    let mut writer = GameWriter::new(sink);
    writer.header(arena.live_count(), start);
    let mut digits = Vec::new();
    for &node in live.members() {
        digits.clear();
        push_number(&mut digits, game.id(node));
        let label = game.label(node).unwrap_or(&digits);
        writer.node(
            arena.priority(node),
            arena.owner(node),
            arena.successors(node).filter_map(new_id),
            label,
        )?;
    }
    writer.flush()
}
