//! Tangle learning (van Dijk, arXiv:1804.01023).
//!
//! Each round decomposes the game into regions, with attractors that also take in the tangles learnt so far.
//! A bottom SCC of a region, under its player's strategy, is a new tangle if the opponent cannot leave it for
//! a lower region. A tangle that he cannot leave at all is a dominion, and so is the highest region if he
//! cannot leave that.
//!
//! The recursive variant also decomposes each region that has open heads (see [`Regions`]), after removing
//! those heads and the opponent's attractor to them. That finds the tangles which a high priority distracts
//! the attractor from.

mod tangles;

use std::collections::VecDeque;

use self::tangles::Tangles;
use crate::engine::analysis::regions::{Peeled, Regions};
use crate::engine::arena::{Arena, Stop, sort_by_priority};
use crate::engine::manager::{Manager, Pass, Registry};
use crate::game::graph::scc::Sccs;
use crate::game::{Node, Player};

/// In a round, the searches inside regions may cost this many times what the search of the whole game did.
const INNER_SHARE: u64 = 4;

/// The work of the SCC search for each node, not counting its edges, in steps of an attractor.
const SCC_WORK_PER_NODE: usize = 8;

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
        let mut search = Learner {
            regions: Regions::with_heights(arena),
            tangles: Tangles::new(arena),
            sccs: Sccs::new(arena.capacity()),
            is_recursive: self.is_recursive,
            pending: VecDeque::new(),
            closed: Vec::new(),
            open: Vec::new(),
        };
        while !arena.is_empty() {
            let first = arena.gone().len();
            let order = arena.priority_order();
            let result = search.round(arena, order.nodes());
            search.tangles.award_won(arena, first);
            result?;
            search.regions.restart(order.nodes());
            search.regions.restart_without(arena, &arena.gone()[first..]);
        }
        Ok(())
    }

    fn is_complete(&self) -> bool {
        true
    }
}

struct Learner {
    regions: Regions,
    tangles: Tangles,
    sccs: Sccs,
    is_recursive: bool,
    /// The regions to peel again, each without the avoided heads.
    pending: VecDeque<InnerSearch>,
    /// The closed heads of the latest region. `open` has the other heads.
    closed: Vec<Node>,
    open: Vec<Node>,
}

struct InnerSearch {
    nodes: Vec<Node>,
    opponent: Player,
    avoided: Vec<Node>,
}

impl Learner {
    fn round(&mut self, arena: &mut Arena, order: &[Node]) -> Result<(), Stop> {
        let started = arena.meter.work();
        self.pending.clear();
        let Some(top) = self.peel(arena, order)? else { return Ok(()) };
        if self.open.is_empty() {
            arena.award_region(top.player, self.regions.region(0));
            return Ok(());
        }
        self.learn_from(arena, &top);
        self.peel_all(arena, &order[..top.span.start])?;

        let limit = arena.meter.work() + INNER_SHARE * (arena.meter.work() - started);
        while arena.meter.work() < limit
            && !self.tangles.any_won()
            && let Some(mut inner) = self.pending.pop_front()
        {
            self.regions.restart(&inner.nodes);
            self.regions.take(inner.opponent, inner.avoided.iter().map(|&head| (head, Node::NONE)));
            self.tangles.attract(arena, &mut self.regions, inner.opponent, 0, 0);
            inner.nodes.retain(|&node| self.regions.is_free(node));
            sort_by_priority(arena, &mut inner.nodes);
            self.peel_all(arena, &inner.nodes)?;
        }
        Ok(())
    }

    fn peel_all(&mut self, arena: &Arena, mut order: &[Node]) -> Result<(), Stop> {
        while let Some(region) = self.peel(arena, order)? {
            self.learn_from(arena, &region);
            order = &order[..region.span.start];
        }
        Ok(())
    }

    /// Takes the next region, and sorts its heads into closed ones, which get their moves, and open ones.
    fn peel(&mut self, arena: &Arena, order: &[Node]) -> Result<Option<Peeled>, Stop> {
        arena.check_limits()?;
        let start = self.regions.height();
        let attract = |regions: &mut Regions, player, height| {
            self.tangles.attract(arena, regions, player, start, height)
        };
        let Some(region) = self.regions.peel(arena, order, attract) else { return Ok(None) };
        self.closed.clear();
        self.open.clear();
        let mut heights = region.heights.clone();
        while let Some((height, head)) = self.regions.next_head(&mut heights) {
            let chosen = self.regions.closing_move(arena, head, region.player);
            self.regions.set_move(height, chosen.unwrap_or(Node::NONE));
            if chosen.is_some() { self.closed.push(head) } else { self.open.push(head) }
        }
        Ok(Some(region))
    }

    fn learn_from(&mut self, arena: &Arena, region: &Peeled) {
        // Open heads have no move, so they are dead ends to the SCC search, and no SCC that reaches one is a
        // bottom SCC.
        let regions = &self.regions;
        let plays = |node: Node| {
            let is_free_to_choose = arena.owner(node) != region.player && !regions.move_at(node).is_empty();
            let successors = if is_free_to_choose { arena.edges_from(node) } else { regions.move_at(node) };
            arena.spend(SCC_WORK_PER_NODE);
            successors.iter().copied().filter(|&next| regions.is_above(next, region.heights.start))
        };
        for &number in &self.sccs.search_bottom(self.closed.iter().copied(), plays) {
            let component = self.sccs.get(number);
            if !regions.move_at(component[0]).is_empty() {
                self.tangles.learn(arena, regions, region.player, component);
            }
        }

        let nodes = &regions.taken()[region.heights.clone()];
        if self.is_recursive && !self.open.is_empty() && nodes.len() > self.open.len() {
            self.pending.push_back(InnerSearch {
                nodes: nodes.to_vec(),
                opponent: region.player.opponent(),
                avoided: self.open.clone(),
            });
        }
    }
}
