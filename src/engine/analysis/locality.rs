//! An order of the nodes that keeps neighbours close in memory.

use super::components::Components;
use crate::engine::arena::Arena;
use crate::game::Node;

/// The arrays of a smaller game stay in the CPU's cache, in any order.
const NODES_IN_CACHE: usize = 50_000;
/// An edge is *long* if the numbers of its ends differ by more than this.
const NEAR: usize = 4096;
const SAMPLES: usize = 512;

/// If the game is large and most of its edges are long, the live nodes in the order of an SCC search. There
/// most nodes are next to one of their successors.
pub(crate) fn better_order(arena: &Arena) -> Option<Vec<Node>> {
    if arena.live_count() <= NODES_IN_CACHE {
        return None;
    }
    let has_short_edge =
        |&node: &Node| arena.successors(node).any(|next| next.index().abs_diff(node.index()) <= NEAR);
    let sample = arena.nodes().step_by(arena.live_count() / SAMPLES);
    if 2 * sample.filter(has_short_edge).count() > SAMPLES {
        return None;
    }
    Some(Components::of(arena).iter().flatten().copied().collect())
}
