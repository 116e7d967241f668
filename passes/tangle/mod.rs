//! Tangle learning (van Dijk, arXiv:1804.01023).
//!
//! Each round peels the game into regions with attractors that also take in the tangles learnt so far. A bottom
//! SCC of a region, under its player's strategy, is a new tangle if the opponent cannot leave it for a lower
//! region. A tangle that he cannot leave at all is won.
//!
//! The recursive variant also peels each region again, without its open heads and all that the opponent can
//! attract to them. That finds the tangles which a high priority distracts the attractor from.

mod tangles;

use self::tangles::Tangles;
use crate::analysis::regions::{Peeled, Regions};
use crate::arena::{Arena, Stop};
use crate::graph::scc::Sccs;
use crate::ir::{Node, Player};
use crate::manager::{Manager, Pass, Registry};

pub(super) fn register(registry: &mut Registry) {
    registry.add("tangle", "Tangle learning, a complete solver [recursive]", |arguments| {
        Ok(Tangle { is_recursive: arguments.flag("recursive")? })
    });
}

struct Tangle {
    is_recursive: bool,
}

impl Pass for Tangle {
    fn run(&self, arena: &mut Arena, _: &mut Manager<'_>) -> Result<(), Stop> {
        let mut order = arena.priority_order().nodes().to_vec();
        let mut search = Search {
            regions: Regions::with_heights(arena),
            tangles: Tangles::new(arena),
            sccs: Sccs::new(arena.capacity()),
            pending: self.is_recursive.then(Vec::new),
        };
        while !order.is_empty() {
            let result = search.round(arena, &order);
            search.tangles.award_won(arena);
            result?;
            order.retain(|&node| arena.is_live(node));
            search.regions.restart(&order);
        }
        Ok(())
    }

    fn is_complete(&self) -> bool {
        true
    }
}

struct Search {
    regions: Regions,
    tangles: Tangles,
    sccs: Sccs,
    /// In the recursive variant, the regions to peel again.
    pending: Option<Vec<Inner>>,
}

struct Inner {
    nodes: Vec<Node>,
    opponent: Player,
    avoided: Vec<Node>,
}

impl Search {
    fn round(&mut self, arena: &Arena, order: &[Node]) -> Result<(), Stop> {
        if let Some(pending) = &mut self.pending {
            pending.clear();
        }
        self.peel_all(arena, order)?;
        while let Some(mut inner) =
            self.pending.as_mut().and_then(Vec::pop).filter(|_| !self.tangles.any_won())
        {
            self.regions.restart(&inner.nodes);
            self.regions.take(inner.opponent, inner.avoided.iter().map(|&head| (head, Node::NONE)));
            self.tangles.begin_region(0);
            self.tangles.attract(arena, &mut self.regions, inner.opponent, 0);
            inner.nodes.retain(|&node| self.regions.is_free(node));
            arena.sort_by_priority(&mut inner.nodes);
            self.peel_all(arena, &inner.nodes)?;
        }
        Ok(())
    }

    fn peel_all(&mut self, arena: &Arena, mut order: &[Node]) -> Result<(), Stop> {
        loop {
            arena.check_limits()?;
            self.tangles.begin_region(self.regions.height());
            let attract =
                |regions: &mut Regions, player, height| self.tangles.attract(arena, regions, player, height);
            let Some(region) = self.regions.peel(arena, order, attract) else { return Ok(()) };
            self.learn_from(arena, &region);
            order = &order[..region.span.start];
        }
    }

    fn learn_from(&mut self, arena: &Arena, region: &Peeled) {
        let mut closed = Vec::new();
        let mut open = Vec::new();
        let mut heights = region.heights.clone();
        while let Some((height, head)) = self.regions.next_head(&mut heights) {
            let chosen = self.regions.closing_move(arena, head, region.player);
            self.regions.set_move(height, chosen.unwrap_or(Node::NONE));
            if chosen.is_some() { closed.push(head) } else { open.push(head) }
        }

        // Open heads have no move, and so are dead ends to the search: all that reaches them is not at the bottom.
        let regions = &self.regions;
        let plays = |node: Node| {
            let is_free_to_choose = arena.owner(node) != region.player && !regions.move_at(node).is_empty();
            let successors = if is_free_to_choose { arena.edges_from(node) } else { regions.move_at(node) };

            successors.iter().copied().filter(|&next| regions.is_above(next, region.heights.start))
        };
        self.sccs.search(closed.iter().copied(), plays);
        for component in self.sccs.iter().filter(|component| !regions.move_at(component[0]).is_empty()) {
            if !component.iter().any(|&node| self.sccs.leaves_component(node, plays(node))) {
                self.tangles.learn(arena, regions, region.player, component);
            }
        }

        let nodes = &regions.taken()[region.heights.clone()];
        if let Some(pending) = self.pending.as_mut().filter(|_| nodes.len() > open.len().max(1)) {
            let avoided = if open.is_empty() { vec![closed[0]] } else { open };
            pending.push(Inner { nodes: nodes.to_vec(), opponent: region.player.opponent(), avoided });
        }
    }
}
