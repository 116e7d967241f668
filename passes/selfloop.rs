//! A self-loop wins for the player whom its priority favours, if she owns the node or it has no other edge.
//! Any other self-loop is one that its owner would lose by, and is removed.

use crate::engine::arena::{Arena, Stop};
use crate::engine::manager::{Manager, Pass, Registry};
use crate::game::{Node, Player};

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
        let mut loops: Vec<Node> = Vec::new();
        if arena.is_large() && self.only_sinks && arena.is_whole() {
            loops = arena.nodes_where(|node, successors| {
                (successors.first() == Some(&node)) & (successors.len() == 1)
            });
        } else if arena.is_large() && !self.only_sinks {
            arena.meter.scan(arena.graph().successors.edge_count());
            loops = arena.nodes_where(|node, successors| successors.contains(&node));
        } else if self.only_sinks {
            for node in arena.nodes() {
                if arena.successors(node).next() == Some(node) && arena.forced_move(node).is_some() {
                    loops.push(node);
                }
            }
        } else {
            loops.extend(arena.nodes().filter(|&node| arena.has_edge(node, node)));
        }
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
