//! Reuses the refutation of one node's edges to remove edges at other nodes.
//!
//! The strategy that refutes edges of `v` wins unless the loser passes `v` for ever without seeing the top
//! priority. Suppose that his remaining edges at `v` also stay where that strategy is defined. A *bottleneck*
//! is another node that lies on every such cycle through `v`. Bound to an edge that leaves those cycles, a
//! bottleneck loses to the same strategy. On a long ring this takes one search and one stored refutation, in
//! place of one for each node.

use std::sync::Arc;

use super::ranking::Ranking;
use crate::engine::arena::{Arena, Stop};
use crate::game::{Adjacency, Node, NodeSet};

const START: Node = Node(0);
/// How many times the graph of the refutation's plays is traversed. This serves only to count work.
const WALKS: usize = 4;

/// Removes the losing edges at the bottlenecks of the cycles through `start`, and returns the nodes that lost
/// edges.
///
/// `refutation` gives `None` outside the region that the refuting strategy wins, and the winner's move at her
/// nodes inside. `nodes` is scratch space.
pub(super) fn remove_at_bottlenecks(
    arena: &mut Arena,
    ranking: &Ranking,
    start: Node,
    nodes: &mut NodeSet,
    refutation: impl Fn(&Arena, Node) -> Option<Node>,
) -> Result<Vec<Node>, Stop> {
    // From here on nodes are numbered as in `nodes`, where `start` is first.
    nodes.assign([start]);
    let mut plays = Adjacency::default();
    let mut choices = Vec::new();
    while let Some(&node) = nodes.members().get(plays.node_count()) {
        match refutation(arena, node) {
            None if node != start => return Ok(Vec::new()),
            Some(next) if arena.owner(node) == ranking.player() => {
                choices.push((node, next));
                plays.push([Node::at(nodes.number(next))]);
            }
            _ => plays.push(arena.successors(node).map(|next| Node::at(nodes.number(next)))),
        }
    }
    arena.spend(WALKS * plays.edge_count());
    let original = nodes.members();
    let returns = returning(&plays, |node| ranking.is_top(original[node]));
    let choices: Arc<[(Node, Node)]> = choices.into();
    let mut weakened = Vec::new();
    for bottleneck in bottlenecks(&plays, &returns) {
        let losing: Vec<Node> =
            plays.of(bottleneck).iter().filter(|&&next| !returns[next]).map(|&next| original[next]).collect();
        if !losing.is_empty() {
            arena.cut(original[bottleneck], &losing, Arc::clone(&choices))?;
            weakened.push(original[bottleneck]);
        }
    }
    Ok(weakened)
}

/// For each node, whether some play from it reaches the start without passing a top.
fn returning(plays: &Adjacency, is_top: impl Fn(Node) -> bool) -> Vec<bool> {
    let sources = plays.reversed();
    let mut returns = vec![false; plays.node_count()];
    returns[START] = true;
    let mut stack = vec![START];
    while let Some(node) = stack.pop() {
        for &source in sources.of(node) {
            if !is_top(source) && !std::mem::replace(&mut returns[source], true) {
                stack.push(source);
            }
        }
    }
    returns
}

/// The nodes, other than the start, that lie on every cycle of nodes marked in `returns`. With the start
/// split in two, those cycles form an acyclic graph, and a bottleneck is a node that no edge jumps over in
/// its topological order.
fn bottlenecks(plays: &Adjacency, returns: &[bool]) -> Vec<Node> {
    let onwards = |node: Node| plays.of(node).iter().copied().filter(|&next| returns[next]);
    let mut entries = vec![0usize; plays.node_count()];
    let mut stack = vec![START];
    while let Some(node) = stack.pop() {
        for next in onwards(node) {
            entries[next] += 1;
            if entries[next] == 1 && next != START {
                stack.push(next);
            }
        }
    }
    let mut missing = entries.clone();
    let mut bottlenecks = Vec::new();
    let mut open_edges = 0;
    stack.push(START);
    while let Some(node) = stack.pop() {
        if node != START {
            open_edges -= entries[node];
            if open_edges == 0 {
                bottlenecks.push(node);
            }
        }
        for next in onwards(node) {
            open_edges += 1;
            missing[next] -= 1;
            if missing[next] == 0 && next != START {
                stack.push(next);
            }
        }
    }
    bottlenecks
}
