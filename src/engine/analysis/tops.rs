//! Finds the *tops*: the live nodes that have the highest priority on some cycle.

use std::sync::Arc;

use crate::engine::arena::{Arena, Stop};
use crate::game::graph::cycle_tops;
use crate::game::{Node, NodeSet};

/// Finding the tops costs about this many visits to every node and edge.
const COST: u64 = 16;
/// With no more searches than this, there is too little to skip.
const FEW_SEARCHES: usize = 16;

/// The live nodes that have the highest priority on some cycle. No other node decides a play. O(m log d).
pub fn cycle_tops(arena: &Arena) -> Result<NodeSet, Stop> {
    let levels = cycle_levels(arena)?;
    let mut tops = NodeSet::new(arena.capacity());
    tops.assign(arena.nodes().filter(|&node| levels[node] == arena.priority(node)));
    Ok(tops)
}

/// Wanted nodes that have the highest priority on a cycle of admitted nodes: at least one from each SCC that
/// has any. `admits` must accept only live nodes.
pub(crate) fn tops_among(
    arena: &Arena,
    admits: impl Fn(Node) -> bool,
    is_wanted: impl Fn(Node) -> bool,
) -> Result<Vec<Node>, Stop> {
    cycle_tops::cycle_tops(
        &arena.graph().priorities,
        |node| admits(node) && is_wanted(node),
        |node| arena.edges_from(node).iter().copied().filter(|&next| admits(next)),
        |work| meter(arena, work),
    )
}

fn cycle_levels(arena: &Arena) -> Result<Vec<u32>, Stop> {
    let edges = arena.nodes().flat_map(|from| arena.successors(from).map(move |to| (from, to)));
    cycle_tops::cycle_levels(&arena.graph().priorities, edges, |work| meter(arena, work))
}

fn meter(arena: &Arena, work: usize) -> Result<(), Stop> {
    arena.spend(work);
    arena.check_limits()
}

/// Lets searches for fatal attractors skip the nodes that are not tops, since only a top can come back to
/// itself through a monotone attractor. The filter computes the tops only once the searches have cost as much
/// as that takes. Until then it lets every node through.
pub(crate) struct TopFilter {
    worthwhile_after: u64,
    levels: Arc<Vec<u32>>,
}

impl TopFilter {
    /// A filter for about `search_count` searches. With few searches, or 0, it never rules a node out.
    pub(crate) fn new(arena: &Arena, search_count: usize) -> TopFilter {
        TopFilter {
            worthwhile_after: if search_count > FEW_SEARCHES {
                arena.meter.work() + COST * arena.size()
            } else {
                u64::MAX
            },
            levels: Arc::clone(&arena.graph().priorities),
        }
    }

    /// Returns `false` only if none of `nodes` is a top. Nodes and edges may be removed between calls, but
    /// priorities must not change.
    pub(crate) fn may_have_top(&mut self, arena: &Arena, nodes: &[Node]) -> Result<bool, Stop> {
        if arena.meter.work() > self.worthwhile_after {
            self.levels = Arc::new(cycle_levels(arena)?);
            self.worthwhile_after = u64::MAX;
        }
        Ok(nodes.iter().any(|&node| self.levels[node] == arena.priority(node)))
    }

    /// For each node its *level*: a priority that every cycle through the node reaches or exceeds.
    pub(crate) fn levels(&self) -> &Arc<Vec<u32>> {
        &self.levels
    }
}
