//! The live nodes of an arena that have the highest priority on some cycle.

use crate::arena::{Arena, Stop};
use crate::graph::cycle_tops::{self, HowMany};
use crate::ir::{Node, NodeSet};

/// Finding the tops costs about this many visits to every node and edge.
const COST: u64 = 16;

/// The live nodes that have the highest priority on some cycle. No other node decides a play. O(m log d).
pub fn cycle_tops(arena: &Arena) -> Result<NodeSet, Stop> {
    let mut tops = NodeSet::new(arena.capacity());
    tops.assign(tops_among(arena, HowMany::All, |node| arena.is_live(node), |_| true)?);
    Ok(tops)
}

/// Wanted nodes that top a cycle of admitted nodes, which must all be live.
pub(crate) fn tops_among(
    arena: &Arena,
    how_many: HowMany,
    admits: impl Fn(Node) -> bool,
    is_wanted: impl Fn(Node) -> bool,
) -> Result<Vec<Node>, Stop> {
    cycle_tops::cycle_tops(
        how_many,
        &arena.graph().priorities,
        |node| admits(node) && is_wanted(node),
        |node| arena.edges_from(node).iter().copied().filter(|&next| admits(next)),
        |work| {
            arena.spend(work);
            arena.check_limits()
        },
    )
}

/// Only a top can come back to itself through a monotone attractor, so a search can skip all other nodes. This
/// finds the tops once the search has cost as much, and until then lets every node through.
pub(crate) struct TopFilter {
    worthwhile_after: u64,
    tops: Option<NodeSet>,
}

impl TopFilter {
    /// One that is not `is_active` never rules a node out.
    pub(crate) fn new(arena: &Arena, is_active: bool) -> TopFilter {
        TopFilter {
            worthwhile_after: if is_active { arena.work() + COST * arena.size() } else { u64::MAX },
            tops: None,
        }
    }

    /// Nodes and edges may go between calls, but priorities must stay.
    pub(crate) fn may_have_top(&mut self, arena: &Arena, nodes: &[Node]) -> Result<bool, Stop> {
        if arena.work() <= self.worthwhile_after {
            return Ok(true);
        }
        let tops = match &mut self.tops {
            Some(tops) => tops,
            unknown => unknown.insert(cycle_tops(arena)?),
        };
        Ok(nodes.iter().any(|&node| tops.contains(node)))
    }
}
