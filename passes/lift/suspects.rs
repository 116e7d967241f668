//! A cheap filter for the edges that might lose to a priority, the *suspects*. Only those get the exact test.
//!
//! An edge can lose only if it is unsafe (see [`Ranking`]), and if the attractor to its source, with the
//! loser kept to safe edges, holds both the edge's target and a top. Any larger attractor that fails this
//! test rules the edge out too. So the sources are added one by one to a single attractor, in which overlaps
//! are paid for once. That attractor is emptied whenever it fails to rule out a source. If there are few
//! tops, [`Plays`] runs as a second filter, is allowed as much work as the first, and rules out the sources
//! that no play from a top passes.

use super::bit_parallel::has_many_predecessors;
use super::gates::way_back;
use super::plays::Plays;
use super::ranking::Ranking;
use crate::engine::analysis::attractor::Attractor;
use crate::engine::arena::{Arena, Stop};
use crate::game::Node;

/// Filtering stops once the sources that it failed to rule out have cost this many times what the ranking
/// did.
const MOST_WASTE: u64 = 4;
/// With more unsafe edges than this for each ranked node, the game is too dense to filter: any two sources
/// attract everything.
const DENSE: usize = 8;

/// Filtering is also skipped if there are at least `MANY_EDGES` unsafe edges, and they have more than
/// `SOURCES_PER_GATE` sources for each gate.
const MANY_EDGES: usize = 1000;
const SOURCES_PER_GATE: usize = 8;

/// [`Plays`] is used only with at most this many tops.
const FEW_TOPS: usize = 64;
/// The least work that the exact test is expected to take for a suspect, and so what ruling one out is worth.
const WORK_PER_SUSPECT: u64 = 64;

pub(super) type Edge = (Node, Node);

pub(super) struct Suspects {
    filter: Attractor,
    plays: Plays,
    /// True if most nodes have many predecessors. Trying 64 sources at once is then cheaper than filtering
    /// them first.
    is_mostly_hubs: bool,
}

impl Suspects {
    pub(super) fn new(arena: &Arena) -> Suspects {
        let hubs = arena.nodes().filter(|&node| has_many_predecessors(arena, node)).count();
        Suspects {
            filter: Attractor::new(arena),
            plays: Plays::new(arena),
            is_mostly_hubs: 2 * hubs > arena.live_count(),
        }
    }

    pub(super) fn is_dense(&self) -> bool {
        self.is_mostly_hubs
    }

    /// Returns the suspects, by ascending source.
    pub(super) fn find(
        &mut self,
        arena: &Arena,
        ranking: &Ranking,
        tops: &[Node],
    ) -> Result<Vec<Edge>, Stop> {
        let follows_plays = tops.len() <= FEW_TOPS;
        let edges = if follows_plays {
            self.unsafe_edges_on_plays(arena, ranking, tops)
        } else {
            unsafe_edges(arena, ranking)
        };
        let is_dense = self.is_mostly_hubs || edges.len() > DENSE * ranking.ranked().len();
        let mut suspects = if is_dense || share_gates(arena, ranking, &edges) {
            edges
        } else {
            self.filter_by_attractor(arena, ranking, &edges, follows_plays)?
        };
        if follows_plays {
            self.plays.follow(arena, ranking, WORK_PER_SUSPECT * suspects.len() as u64);
            suspects.retain(|&(source, _)| !self.plays.miss(source));
        }
        Ok(suspects)
    }

    /// The first filter: returns those of `edges` that the shared attractor does not rule out. `edges` must
    /// be grouped by source. If `follows_plays`, the second filter advances in step and may rule out sources
    /// too.
    fn filter_by_attractor(
        &mut self,
        arena: &Arena,
        ranking: &Ranking,
        edges: &[Edge],
        follows_plays: bool,
    ) -> Result<Vec<Edge>, Stop> {
        let is_low = |node| ranking.is_low(node);
        let Suspects { filter, plays, .. } = self;
        let mut suspects = Vec::new();
        let mut wasted_work = 0;
        let mut holds_top = false;
        filter.reset([]);
        for edges in edges.chunk_by(|left, right| left.0 == right.0) {
            let source = edges[0].0;
            if follows_plays && plays.miss(source) {
                continue;
            } else if wasted_work > MOST_WASTE * ranking.cost {
                suspects.extend_from_slice(edges);
                continue;
            }
            arena.check_limits()?;
            let started = arena.meter.work();
            let earlier = filter.nodes().len();
            filter.add_targets([source]);
            filter.grow_against(arena, ranking.player(), is_low, |from, to| ranking.is_safe(from, to));
            let cost = arena.meter.work() - started;
            holds_top |= filter.nodes()[earlier..].iter().any(|&node| ranking.is_top(node));
            if holds_top && edges.iter().any(|&(_, to)| filter.contains(to)) {
                suspects.extend_from_slice(edges);
                wasted_work += cost;
                holds_top = false;
                filter.reset([]);
            }
            if follows_plays {
                plays.follow(arena, ranking, cost);
            }
        }
        Ok(suspects)
    }

    /// Starts following the plays from `tops`, and returns the unsafe edges. If the plays end within the cost
    /// of the ranking, only the edges whose sources they pass are returned.
    fn unsafe_edges_on_plays(&mut self, arena: &Arena, ranking: &Ranking, tops: &[Node]) -> Vec<Edge> {
        self.plays.start(tops);
        self.plays.follow(arena, ranking, ranking.cost);
        if !self.plays.have_ended() {
            return unsafe_edges(arena, ranking);
        }
        let mut sources = self.plays.passed().to_vec();
        sources.sort_unstable();
        unsafe_edges_from(arena, ranking, sources.into_iter())
    }
}

/// Whether the sources of `edges` have so few gates that testing those is cheaper than filtering each source.
fn share_gates(arena: &Arena, ranking: &Ranking, edges: &[Edge]) -> bool {
    if edges.len() < MANY_EDGES {
        return false;
    }
    let sources = edges.chunk_by(|left, right| left.0 == right.0).map(|edges| edges[0].0);
    let mut gates: Vec<Node> = sources.filter_map(|source| way_back(arena, ranking, source).last()).collect();
    let source_count = gates.len();
    arena.spend(source_count);
    gates.sort_unstable();
    gates.dedup();
    SOURCES_PER_GATE * gates.len() < source_count
}

fn unsafe_edges_from(arena: &Arena, ranking: &Ranking, sources: impl Iterator<Item = Node>) -> Vec<Edge> {
    let mut edges = Vec::new();
    for from in sources.filter(|&from| arena.owner(from) != ranking.player() && ranking.is_low(from)) {
        edges.extend(arena.successors(from).filter(|&to| !ranking.is_safe(from, to)).map(|to| (from, to)));
    }
    edges
}

fn unsafe_edges(arena: &Arena, ranking: &Ranking) -> Vec<Edge> {
    if 2 * ranking.ranked().len() > arena.live_count() {
        // Going through the game in order is then the faster way, and needs no sorting.
        return unsafe_edges_from(arena, ranking, arena.nodes());
    }
    let loser = ranking.player().opponent();
    let mut edges = Vec::new();
    for &to in ranking.ranked() {
        for from in arena.predecessors(to) {
            if arena.owner(from) == loser && !ranking.is_safe(from, to) && ranking.is_low(from) {
                edges.push((from, to));
            }
        }
    }
    arena.spend(edges.len());
    edges.sort_unstable_by_key(|&(from, to)| u64::from(from.0) << 32 | u64::from(to.0));
    edges
}
