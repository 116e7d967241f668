//! The paper's psolQ: layered fatal attractors to the nodes of one parity, from the top priority down to a
//! bound.
//!
//! The lowest bound of each parity subsumes the others, which only find small regions sooner. So the bounds
//! here double the number of priorities each time, where the paper adds one, and the same nodes are decided.

use crate::engine::analysis::fatal::{FatalSearch, Monotone};
use crate::engine::arena::{Arena, Stop, priority_groups};
use crate::engine::manager::{Manager, Pass, Registry};
use crate::game::{Node, Player};

pub(super) fn register(registry: &mut Registry) {
    registry.add(
        "psolQ",
        "Layered fatal attractors over many priorities [own-parity, last-two]",
        |arguments| {
            Ok(PsolQ {
                monotone: Monotone { own_parity: arguments.flag(Monotone::OPTION)? },
                last_two: arguments.flag("last-two")?,
            })
        },
    );
}

struct PsolQ {
    monotone: Monotone,
    /// The paper's variant that uses only the lowest bound of each parity.
    last_two: bool,
}

impl Pass for PsolQ {
    fn run(&self, arena: &mut Arena, _: &mut Manager<'_>) -> Result<(), Stop> {
        let order = arena.priority_order();
        let mut search = FatalSearch::new(arena, self.monotone);
        let mut candidates = Player::BOTH.map(|player| -> Vec<Node> {
            order.nodes().iter().copied().filter(|&node| arena.favoured(node) == player).collect()
        });
        let mut layer_count = if self.last_two { usize::MAX } else { 1 };
        // An award never helps the other player, so she is done once her lowest bound finds nothing.
        while candidates.iter().any(|nodes| !nodes.is_empty()) {
            for nodes in &mut candidates {
                loop {
                    nodes.retain(|&node| arena.is_live(node));
                    let layers = priority_groups(arena, nodes);
                    let bound =
                        nodes.len() - layers.rev().take(layer_count).map(<[Node]>::len).sum::<usize>();
                    if !search.award_among(arena, nodes[bound..].iter().copied())? {
                        if bound == 0 {
                            nodes.clear();
                        }
                        break;
                    }
                }
            }
            layer_count = layer_count.saturating_mul(2);
        }
        Ok(())
    }
}
