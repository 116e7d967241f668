//! Shows the nodes of a large game as sets of bits, and awards such sets.

use super::Arena;
use crate::game::{Node, NodeBits, Player, pieces, pieces_of};

/// Reading this many entries into a set of bits counts as one unit of work.
const PACKED_PER_UNIT: usize = 16;
/// A pass over all bits pays while one in this many nodes is live.
const NODES_PER_LIVE_NODE: usize = 16;

impl Arena {
    /// Whether so many nodes are live that sets of bits and threads pay.
    pub(crate) fn suits_bits(&self) -> bool {
        self.graph.successors.is_large() && self.live_count > self.capacity() / NODES_PER_LIVE_NODE
    }

    /// An empty set with room for every node.
    pub(crate) fn no_bits(&self) -> NodeBits {
        NodeBits::new(self.capacity() - 1)
    }

    pub(crate) fn live_bits(&self) -> NodeBits {
        self.spend(self.capacity() / PACKED_PER_UNIT);
        NodeBits::of(&self.live[..self.capacity() - 1], |is_live| is_live)
    }

    /// The live nodes whose priority `is_wanted` accepts.
    #[inline]
    pub(crate) fn bits_with_priority(&self, is_wanted: impl Fn(u32) -> bool + Sync) -> NodeBits {
        self.spend(self.capacity() / PACKED_PER_UNIT);
        let entries = (self.graph.priorities.as_slice(), &self.live[..self.capacity() - 1]);
        NodeBits::of_pairs(&self.graph.team(), entries, |priority, is_live| is_wanted(priority) & is_live)
    }

    /// The bitwise *or* of all priorities, live or not, so that none exceeds it.
    pub(crate) fn priority_bits(&self) -> u32 {
        self.spend(self.capacity() / PACKED_PER_UNIT);
        self.graph.priorities.iter().fold(0, |bits, priority| bits | priority)
    }

    /// Awards the live nodes that each player has `won`, which `order` lists. `moves` has an entry for every
    /// node. Each region must equal its winner's attractor to it, as none is computed here.
    pub(crate) fn award_sets(&mut self, won: &[NodeBits; 2], mut order: Vec<Node>, mut moves: Vec<Node>) {
        let all = won[0].union(&won[1]);
        let counts = won.each_ref().map(NodeBits::count);
        self.meter.scan(self.capacity());
        debug_assert_eq!(order.len(), counts[0] + counts[1]);
        let (owners, earlier_moves) = (self.graph.owners.as_slice(), self.decided.moves.as_slice());
        let parts = pieces(moves.len())
            .zip(pieces_of(&mut moves))
            .zip(pieces_of(&mut self.decided.winners))
            .zip(pieces_of(&mut self.live));
        // The arena takes over `moves` and `order`, which saves the memory and the page faults of copies.
        let list_gone = || {
            order.splice(0..0, self.gone.iter().copied());
            self.gone = order;
        };
        self.graph.team().map_beside(list_gone, parts, |(((piece, moves), winners), live)| {
            for (((node, chosen), winner), is_live) in piece.map(Node::at).zip(moves).zip(winners).zip(live) {
                if all.contains(node) {
                    let player =
                        if won[Player::Even as usize].contains(node) { Player::Even } else { Player::Odd };
                    *chosen = std::hint::select_unpredictable(owners[node] == player, *chosen, Node::NONE);
                    (*winner, *is_live) = (Some(player), false);
                } else if winner.is_some() {
                    *chosen = earlier_moves[node];
                }
            }
        });
        self.decided.moves = moves;
        for (total, count) in self.counts.won.iter_mut().zip(counts) {
            *total += count;
            self.live_count -= count;
        }
    }
}
