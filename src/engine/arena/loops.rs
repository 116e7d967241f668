//! Finds the nodes with an edge to themselves. In a large game, threads share that search.

use super::Arena;
use crate::game::{Node, pieces};

impl Arena {
    /// The live nodes with an edge to themselves, ascending.
    pub fn self_loops(&self) -> Vec<Node> {
        if !self.suits_bits() {
            return self.nodes().filter(|&node| self.has_edge(node, node)).collect();
        }
        self.meter.scan(self.graph.successors.edge_count());
        self.nodes_where(|node, successors| successors.contains(&node))
    }

    /// The live nodes whose only edge leads to themselves, ascending. Unlike [`Arena::self_loops`], this
    /// looks at one edge of most nodes.
    pub fn sinks(&self) -> Vec<Node> {
        let is_whole = self.gone.is_empty() && !self.graph.has_hidden_edges;
        if self.suits_bits() && is_whole {
            return self.nodes_where(|node, successors| {
                (successors.first() == Some(&node)) & (successors.len() == 1)
            });
        }
        let mut sinks = Vec::new();
        for node in self.nodes() {
            if self.successors(node).next() == Some(node) && self.forced_move(node).is_some() {
                sinks.push(node);
            }
        }
        sinks
    }

    /// The live nodes that `is_wanted` accepts, ascending. It gets all successors of a node, live or not.
    #[inline]
    fn nodes_where(&self, is_wanted: impl Fn(Node, &[Node]) -> bool + Sync) -> Vec<Node> {
        let (successors, live) = (self.graph.successors.lists(), self.live.as_slice());
        self.meter.scan(self.capacity());
        let found = self.graph.team().map(pieces(self.capacity() - 1), |piece| {
            let mut wanted = Vec::new();
            for node in piece.map(Node::at) {
                if is_wanted(node, successors.of(node)) && live[node] {
                    wanted.push(node);
                }
            }
            wanted
        });
        found.concat()
    }
}
