//! Winners and strategies.

use super::{Node, Player};

/// The winner of each decided node of one game, and the winner's move at each node that she owns.
#[derive(Clone, Debug)]
pub struct Solution {
    pub(crate) winners: Vec<Option<Player>>,
    /// At a decided node, `Node::NONE` unless its owner wins it. At any other node it means nothing.
    pub(crate) moves: Vec<Node>,
    /// Where a node has several winning moves, all but the first, by ascending node.
    pub(crate) further_moves: Vec<(Node, Node)>,
    /// For a large game, the nodes in the order in which they were decided. The verifier takes it as a hint.
    pub(crate) order: Vec<Node>,
}

impl Solution {
    pub(crate) fn undecided(node_count: usize) -> Solution {
        Solution {
            winners: vec![None; node_count],
            moves: Node::zeroed(node_count),
            further_moves: Vec::new(),
            order: Vec::new(),
        }
    }

    /// Who wins `node`, if it is decided.
    #[inline]
    pub fn winner(&self, node: Node) -> Option<Player> {
        *self.winners.get(node.index())?
    }

    /// The winning move at `node`, if its owner wins it. If there are several, this is the first.
    #[inline]
    pub fn strategy(&self, node: Node) -> Option<Node> {
        self.winner(node).and_then(|_| self.moves[node].some())
    }

    /// All the winning moves that the solution has at `node`. The winner may take any of them at any time.
    pub fn moves(&self, node: Node) -> impl Iterator<Item = Node> {
        let further = &self.further_moves[self.further_moves.partition_point(|&(from, _)| from < node)..];
        let further = further.iter().take_while(move |&&(from, _)| from == node).map(|&(_, to)| to);
        self.strategy(node).into_iter().chain(further)
    }

    /// Whether a play that follows the winner's strategy can take this edge.
    pub(crate) fn allows_move(&self, node: Node, next: Node) -> bool {
        self.strategy(node).is_none_or(|chosen| chosen == next)
    }

    /// The number of nodes that `player` wins.
    pub fn won_by(&self, player: Player) -> usize {
        self.winners.iter().filter(|&&winner| winner == Some(player)).count()
    }

    /// The number of nodes without a winner.
    pub fn undecided_count(&self) -> usize {
        self.winners.iter().filter(|winner| winner.is_none()).count()
    }

    /// The nodes that `player` wins, each with its move or `Node::NONE`.
    pub(crate) fn region(&self, player: Player) -> impl Iterator<Item = (Node, Node)> {
        Node::range(self.winners.len())
            .filter(move |&node| self.winners[node] == Some(player))
            .map(|node| (node, self.moves[node]))
    }

    #[inline]
    pub(crate) fn set(&mut self, node: Node, winner: Option<Player>, winning_move: Node) {
        self.winners[node] = winner;
        self.moves[node] = winning_move;
    }
}
