//! The live nodes of an arena that have the highest priority on some cycle.

use crate::arena::Arena;
use crate::graph::cycle_tops::{HowMany, cycle_tops};
use crate::ir::{Node, NodeSet};

/// Finding the tops costs about this many visits to every node and edge.
const COST: u64 = 16;

pub(crate) fn all_tops(arena: &Arena) -> NodeSet {
    arena.spend((COST * arena.size()) as usize);
    let mut tops = NodeSet::new(arena.capacity());
    tops.assign(cycle_tops(
        HowMany::All,
        &arena.graph().priorities,
        |node| arena.is_live(node),
        |node| arena.successors(node),
    ));
    tops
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
    pub(crate) fn may_have_top(&mut self, arena: &Arena, nodes: &[Node]) -> bool {
        arena.work() <= self.worthwhile_after || {
            let tops = self.tops.get_or_insert_with(|| all_tops(arena));
            nodes.iter().any(|&node| tops.contains(node))
        }
    }
}
