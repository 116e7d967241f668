//! The game that is left, as text or as a game.

use std::io::{self, Write};

use crate::engine::arena::{Arena, Subgames};
use crate::format::game_writer::{GameWriter, push_number};
use crate::game::{Game, NodeSet};

/// The game that is left. Its nodes keep their ids and labels.
pub(crate) fn game(input: &Game, arena: &Arena) -> Game {
    let mut rest = Subgames::new(arena).game(arena, arena.nodes());
    rest.ids = arena.nodes().map(|node| input.id(node)).collect::<Vec<u64>>().into();
    for (position, node) in arena.nodes().enumerate() {
        rest.labels.set(position, input.label(node).unwrap_or_default());
    }
    rest.start = arena.start().and_then(|start| rest.node(input.id(start)));
    rest
}

/// Writes the game that is left, with its nodes numbered from 0 in the order of their ids. A node without a
/// label gets its old id as one.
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
