//! Finds the sources that can share one test.
//!
//! Let `u` be the only low predecessor of `v`, and let the priority's player be able to force the move from
//! `u` to `v`. If `v` is not a top, she can then come back to `v` after seeing a top exactly if she can come
//! back to `u` after seeing one. So the test for `u` decides the edges of `v`. The same step may apply to
//! `u`, and so on backwards. The node at which these steps end is the *gate* of `v`.
//!
//! Games from synthesis gain the most: each state there has dozens of successors, one for each input, and is
//! their only predecessor.

use super::ranking::Ranking;
use crate::engine::arena::Arena;
use crate::game::Node;

/// At most this many steps lead back to a gate, so that finding a gate takes constant time, even on a cycle.
const MOST_STEPS: usize = 8;

/// The nodes from `source` back to its gate, both included. If no step back is possible, `source` is its own
/// gate.
pub(super) fn way_back(arena: &Arena, ranking: &Ranking, source: Node) -> impl Iterator<Item = Node> {
    let step = move |&node: &Node| {
        let sources = arena.graph().predecessors().of(node).iter().copied();
        let mut low = sources.filter(|&other| arena.is_live(other) && ranking.is_low(other));
        let only =
            low.next().filter(|&only| only != source && !ranking.is_top(node) && low.next().is_none())?;
        (arena.owner(only) == ranking.player() || arena.forced_move(only).is_some()).then_some(only)
    };
    std::iter::successors(Some(source), step).take(1 + MOST_STEPS)
}
