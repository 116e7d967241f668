//! A smaller graph for the attractors of one priority, in which nodes that behave alike count once.
//!
//! *Twins* have the same owner, rank and successors, up to twins. They are in the same attractors, unless one
//! of them is a target. So one of them, the *leader*, stands for all, and the others get no edges. Nodes keep
//! their numbers. Explicit games from synthesis repeat the same few choices under every state, and shrink to
//! a tenth.

use foldhash::{HashMap, HashMapExt};

use super::ranking::Ranking;
use crate::engine::arena::Arena;
use crate::game::graph::Graph;
use crate::game::{Adjacency, Node, Player};

/// Nodes with more successors are seldom twins, and are not compared.
const MOST_SUCCESSORS: usize = 4;

pub(super) struct Twins {
    /// For each node, the twin that stands for it.
    leaders: Vec<Node>,
    /// The edges between leaders, as they were when the twins were found. This graph still has the edges that
    /// the loser has lost since, which can only make an attractor smaller than it could be.
    pub(super) graph: Graph,
}

impl Twins {
    /// Finds twins in one sweep over `order`. Returns `None` if they would not halve the number of nodes.
    /// None of `gates` gets a twin, since gates are targets. In `order`, most nodes must come before their
    /// predecessors, since successors count as equal only if they are already known to be twins.
    pub(super) fn find(
        arena: &Arena,
        ranking: &Ranking,
        order: &[Node],
        gates: impl Iterator<Item = Node>,
    ) -> Option<Twins> {
        let mut leaders: Vec<Node> = Node::range(arena.capacity()).collect();
        let mut is_gate = vec![false; arena.capacity()];
        for gate in gates {
            is_gate[gate] = true;
        }
        let mut known: HashMap<(Player, u32, [Node; MOST_SUCCESSORS]), Node> = HashMap::new();
        let mut next: Vec<Node> = Vec::new();
        let mut merged = 0;
        for &node in order.iter().filter(|&&node| arena.is_live(node) && !is_gate[node]) {
            let mut key = [Node::NONE; MOST_SUCCESSORS];
            // No attractor takes a node that is not low, whatever its edges are.
            if ranking.is_low(node) {
                if arena.graph().successors.of(node).len() > MOST_SUCCESSORS {
                    continue;
                }
                leading_successors(arena, &leaders, node, &mut next);
                key[..next.len()].copy_from_slice(&next);
            }
            leaders[node] = *known.entry((arena.owner(node), ranking.code(node), key)).or_insert(node);
            merged += usize::from(leaders[node] != node);
        }
        if 2 * merged < arena.live_count() {
            return None;
        }
        let mut successors = Adjacency::default();
        for node in Node::range(arena.capacity() - 1) {
            next.clear();
            if leaders[node] == node && arena.is_live(node) {
                leading_successors(arena, &leaders, node, &mut next);
            }
            successors.push(next.iter().copied());
        }
        let mut graph = arena.graph().clone();
        graph.replace_edges(successors);
        Some(Twins { leaders, graph })
    }

    #[inline]
    pub(super) fn leader(&self, node: Node) -> Node {
        self.leaders[node]
    }
}

/// Sets `next` to the leaders of the successors of `node`, ascending and each once.
fn leading_successors(arena: &Arena, leaders: &[Node], node: Node, next: &mut Vec<Node>) {
    next.clear();
    next.extend(arena.successors(node).map(|successor| leaders[successor]));
    next.sort_unstable();
    next.dedup();
}
