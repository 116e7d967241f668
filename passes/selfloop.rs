//! A self-loop wins for the player whom its priority favours, if she owns the node or it has no other edge.
//! Any other self-loop is one that its owner would lose by, and is removed.

use crate::engine::arena::{Arena, Stop};
use crate::engine::manager::{Manager, Pass, Registry};
use crate::game::Player;

pub(super) fn register(registry: &mut Registry) {
    registry.add("selfloop", "Decide winning self-loops and remove losing ones [sinks]", |arguments| {
        Ok(SelfLoop { only_sinks: arguments.flag("sinks")? })
    });
}

struct SelfLoop {
    /// Looks only at nodes with no other edge, and so at one edge of each node.
    only_sinks: bool,
}

impl Pass for SelfLoop {
    fn run(&self, arena: &mut Arena, _: &mut Manager<'_>) -> Result<(), Stop> {
        let loops = if self.only_sinks { arena.sinks() } else { arena.self_loops() };
        let mut won = [Vec::new(), Vec::new()];
        for node in loops {
            let favoured = arena.favoured(node);
            if arena.owner(node) == favoured || arena.forced_move(node).is_some() {
                won[favoured as usize].push(node);
            } else {
                arena.remove_edges(node, &[node], |_| None)?;
            }
        }
        for player in Player::BOTH {
            arena.award(player, won[player as usize].iter().map(|&node| (node, Some(node))))?;
        }
        Ok(())
    }
}
