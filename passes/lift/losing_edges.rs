//! Finds the edges that `lift(psolB)` removes, without running psolB once for each edge.
//!
//! Let the game have no fatal attractor, and bind the loser's node `v` to its edge to `w`. Any new fatal
//! attractor has to pass `v`. So psolB gives `v` to the other player exactly if, for some priority `d`, she
//! wins `v` in the Büchi game "see `d` infinitely often, and nothing higher".
//!
//! The failed search for a fatal attractor of `d` leaves a [`Ranking`], from which [`Suspects`] picks the
//! edges that might lose. Their sources are tested up to 64 at a time, one in each lane:
//!
//! - Binding `v` invalidates the ranking only where she can force a play to `v` while the loser keeps to safe
//!   edges. Her new winning region lies inside that attractor, which is usually small.
//! - The attractor to `v` contains the attractor to each other source in it. So it rules out such a source if
//!   all of that source's unsafe edges lead outside.
//! - One Büchi game on the attractor, with `v` counted as won, decides all edges of `v` together.
//! - Sources with the same [gate](super::gates) share a lane, in which the gate takes the place of `v`.
//! - Where many nodes are [twins](super::twins), the attractors run on a smaller graph.

use std::sync::Arc;

use super::bit_parallel::{Attractors, Lanes, Rules};
use super::bottlenecks::remove_at_bottlenecks;
use super::gates::way_back;
use super::ranking::Ranking;
use super::suspects::{Edge, Suspects};
use super::twins::Twins;
use crate::engine::arena::{Arena, Stop};
use crate::game::{Node, NodeSet};
use crate::support::fingerprint::mix;

/// If the sources fill more than this many batches of 64, `width` starts again from 1, since there are then
/// enough batches to find its best value.
const FEW_RUNS: usize = 8;
/// The factor by which `width` grows. It is large, since 64 lanes often cost only twice what one does.
const WIDENING: usize = 8;

/// Finding twins takes about this much work for each node. Twins are sought only once the attractors have
/// cost as much.
const TWINS_COST: u64 = 4;

/// The suspect edges of one node, and that node's gate.
struct Source<'a> {
    gate: Node,
    edges: &'a [Edge],
}

pub(super) struct LosingEdges {
    /// The nodes that have lost edges since the caller last cleared this list.
    pub(super) weakened: Vec<Node>,
    ranking: Ranking,
    suspects: Suspects,
    /// For each node, whether it is a source that has yet to be tested or ruled out.
    is_waiting: Vec<bool>,
    /// The gates under test, one for each lane.
    batch: Vec<Node>,
    /// How many lanes the next batch may use.
    width: usize,
    /// In each lane, the attractor to that lane's gate while the loser keeps to safe edges.
    to_gate: Attractors,
    /// In each lane, the attractor of the current round of the Büchi game.
    won: Attractors,
    /// If twins have been found, the attractors run on their smaller graph.
    twins: Option<Twins>,
    scratch: NodeSet,
}

impl LosingEdges {
    pub(super) fn new(arena: &Arena) -> LosingEdges {
        let to_gate = Attractors::new(arena);
        LosingEdges {
            weakened: Vec::new(),
            ranking: Ranking::new(arena),
            suspects: Suspects::new(arena),
            is_waiting: vec![false; arena.capacity()],
            batch: Vec::new(),
            width: 1,
            twins: None,
            scratch: NodeSet::new(arena.capacity()),
            won: to_gate.with_moves(),
            to_gate,
        }
    }

    /// Whether most nodes have many predecessors.
    pub(super) fn is_dense(&self) -> bool {
        self.suspects.is_dense()
    }

    /// Removes edges until none loses to the priority of `tops`, which are as for [`Ranking::rank`].
    ///
    /// Returns `false`, and removes nothing, if that priority has a fatal attractor. The caller must award it
    /// first.
    pub(super) fn remove_for(
        &mut self,
        arena: &mut Arena,
        tops: &[Node],
        levels: &Arc<Vec<u32>>,
    ) -> Result<bool, Stop> {
        if !self.ranking.rank(arena, tops, levels)? {
            return Ok(false);
        }
        let mut edges = self.suspects.find(arena, &self.ranking, tops)?;
        // Only unsafe edges are removed, so the ranking stays valid, and an edge that was ruled out stays so.
        while !edges.is_empty() {
            let before = arena.mark();
            edges = self.try_all(arena, &edges)?;
            if arena.mark() == before {
                break;
            }
        }
        Ok(true)
    }

    /// Tests `edges` and removes the losing ones. Returns those that do not lose now, but might after more
    /// removals.
    fn try_all(&mut self, arena: &mut Arena, edges: &[Edge]) -> Result<Vec<Edge>, Stop> {
        let sources = self.sources_by_gate(arena, edges);
        let by_gate: Vec<&[Source<'_>]> = sources.chunk_by(|left, right| left.gate == right.gate).collect();
        let mut queue = self.in_order_of_testing(&by_gate).into_iter().flatten().copied();
        let (mut kept, mut tried) = (Vec::new(), Vec::new());
        self.twins = None;
        let mut seeks_twins_after = arena.meter.work() + TWINS_COST * arena.live_count() as u64;
        loop {
            arena.check_limits()?;
            let source_count = self.fill_batch(arena, &mut queue, &mut tried);
            if self.batch.is_empty() {
                break;
            }
            if arena.meter.work() > seeks_twins_after {
                seeks_twins_after = u64::MAX;
                let gates = by_gate.iter().map(|sources| sources[0].gate);
                self.twins = self
                    .to_gate
                    .order_unless_hubs()
                    .and_then(|order| Twins::find(arena, &self.ranking, order, gates));
            }
            // Wide batches pay where attractors overlap. If the attractors rule out many other sources,
            // narrow batches are cheaper, since those sources then need no lane.
            let cleared = self.attract_to_batch(arena)?;
            self.width = if cleared > source_count {
                self.width.div_ceil(2)
            } else {
                (WIDENING * self.width).min(Lanes::BITS as usize)
            };
            self.keep_possible_losers(&mut tried);
            self.remove_losing(arena, &mut tried, &mut kept)?;
        }
        kept.sort_unstable();
        Ok(kept)
    }

    /// The sources of `edges`, sorted by their gates. Each is marked as waiting.
    fn sources_by_gate<'a>(&mut self, arena: &Arena, edges: &'a [Edge]) -> Vec<Source<'a>> {
        let mut sources = Vec::new();
        for edges in edges.chunk_by(|left, right| left.0 == right.0) {
            let node = edges[0].0;
            self.is_waiting[node] = true;
            sources.push(Source { gate: way_back(arena, &self.ranking, node).last().unwrap_or(node), edges });
        }
        arena.spend(sources.len());
        sources.sort_by_key(|source| source.gate);
        sources
    }

    /// Splits the gates into runs of 64, shuffles the runs, and resets `width` if they are many. Along a
    /// chain of sources each attractor contains the earlier ones, so in a pseudorandom order most sources are
    /// ruled out before their turn.
    fn in_order_of_testing<'a, 'b>(
        &mut self,
        by_gate: &'a [&'b [Source<'b>]],
    ) -> Vec<&'a [&'b [Source<'b>]]> {
        let mut runs: Vec<_> = by_gate.chunks(Lanes::BITS as usize).collect();
        runs.sort_unstable_by_key(|run| mix(run[0][0].gate.index() as u64));
        if runs.len() > FEW_RUNS {
            self.width = 1;
        }
        runs
    }

    /// Gives a lane to each of the next gates that still has a waiting source. `tried` gets the edges of
    /// these sources, each with its lane. Returns the number of sources.
    fn fill_batch<'a>(
        &mut self,
        arena: &Arena,
        queue: &mut impl Iterator<Item = &'a [Source<'a>]>,
        tried: &mut Vec<(usize, Edge)>,
    ) -> usize {
        self.batch.clear();
        tried.clear();
        let mut source_count = 0;
        for sources in queue {
            let before = source_count;
            for Source { edges, .. } in sources {
                let node = edges[0].0;
                if std::mem::take(&mut self.is_waiting[node]) && arena.forced_move(node).is_none() {
                    source_count += 1;
                    tried.extend(edges.iter().map(|&edge| (self.batch.len(), edge)));
                }
            }
            if source_count > before {
                self.batch.push(sources[0].gate);
                if self.batch.len() == self.width {
                    break;
                }
            }
        }
        source_count
    }

    /// Keeps in `tried` only the edges that can lose: those for which the attractor of their lane holds both
    /// the edge's target and a top.
    fn keep_possible_losers(&self, tried: &mut Vec<(usize, Edge)>) {
        let mut with_top: Lanes = 0;
        for (node, lanes) in self.to_gate.members() {
            if self.ranking.is_top(node) {
                with_top |= lanes;
            }
        }
        tried.retain(|&(lane, (_, to))| (with_top & self.to_gate.inside(self.leader(to))) >> lane & 1 == 1);
    }

    /// Computes `to_gate` for the batch, and rules out the waiting sources that it can. Returns how many.
    fn attract_to_batch(&mut self, arena: &Arena) -> Result<usize, Stop> {
        let ranking = &self.ranking;
        let rules = Rules {
            graph: self.twins.as_ref().map_or(arena.graph(), |twins| &twins.graph),
            player: ranking.player(),
            admits: |node| if ranking.is_low(node) { Lanes::MAX } else { 0 },
            may_use: |from, to| ranking.is_safe(from, to),
        };
        self.to_gate.clear_for(&self.batch);
        self.to_gate.extend(arena, with_own_lanes(&self.batch), &rules)?;
        let mut cleared = 0;
        for (node, mut clearing) in self.to_gate.members() {
            if clearing != 0 && self.is_waiting[node] {
                for next in arena.successors(node).filter(|&next| !ranking.is_safe(node, next)) {
                    clearing &= !self.to_gate.inside(self.leader(next));
                }
                self.is_waiting[node] = clearing == 0;
                cleared += usize::from(clearing != 0);
            }
        }
        Ok(cleared)
    }

    /// Solves the Büchi game of each lane. `tried` has each edge with its lane. The edge is removed if it
    /// loses, and is otherwise added to `kept`. Each round attracts to the tops that are still targets, and
    /// drops those from which no further visit to a target or to the gate can be forced. In a lane that drops
    /// no top the game is solved, and the edges that are still in `tried` lose.
    fn remove_losing(
        &mut self,
        arena: &mut Arena,
        tried: &mut Vec<(usize, Edge)>,
        kept: &mut Vec<Edge>,
    ) -> Result<(), Stop> {
        if tried.is_empty() {
            return Ok(());
        }
        let is_top = |&(node, _): &(Node, Lanes)| self.ranking.is_top(node);
        let mut targets: Vec<(Node, Lanes)> = self.to_gate.members().filter(is_top).collect();
        while !tried.is_empty() {
            arena.check_limits()?;
            let open = tried.iter().fold(0, |lanes, &(lane, _)| lanes | 1 << lane);
            // A gate is never attracted in its own lane. It becomes a target below, after the edges that lead
            // outside the attractor to the tops have been set aside.
            let own_lane = |node: Node| self.to_gate.lane_of(node, self.batch.len());
            let rules = Rules {
                graph: self.twins.as_ref().map_or(arena.graph(), |twins| &twins.graph),
                player: self.ranking.player(),
                admits: |node| self.to_gate.inside(node) & !own_lane(node),
                may_use: |_, _| true,
            };
            self.won.clear();
            self.won.extend(arena, targets.iter().map(|&(top, lanes)| (top, lanes & open)), &rules)?;
            let mut open: Lanes = 0;
            tried.retain(|&(lane, (from, to))| {
                let may_lose = self.won.inside(self.leader(to)) >> lane & 1 == 1;
                if may_lose {
                    open |= 1 << lane
                } else {
                    kept.push((from, to))
                }
                may_lose
            });
            self.won.extend(
                arena,
                with_own_lanes(&self.batch).map(|(node, lane)| (node, lane & open)),
                &rules,
            )?;
            let mut shrunk: Lanes = 0;
            for (top, lanes) in &mut targets {
                let lapsed = *lanes & open & !(self.won.attracted(*top) | own_lane(*top));
                shrunk |= lapsed;
                *lanes &= open & !lapsed;
            }
            targets.retain(|&(_, lanes)| lanes & shrunk != 0);
            let by_source = tried.chunk_by(|left, right| left.1.0 == right.1.0);
            let mut seeks_bottlenecks = true;
            for edges in by_source.filter(|edges| shrunk >> edges[0].0 & 1 == 0) {
                arena.check_limits()?;
                let (lane, (source, _)) = edges[0];
                // Some of these edges may already have been removed at a bottleneck.
                self.scratch.assign(arena.successors(source));
                let losing: Vec<Node> =
                    edges.iter().map(|&(_, (_, to))| to).filter(|&to| self.scratch.contains(to)).collect();
                if !losing.is_empty() {
                    self.remove(arena, lane, source, &losing, std::mem::take(&mut seeks_bottlenecks))?;
                }
            }
            tried.retain(|&(lane, _)| shrunk >> lane & 1 == 1);
        }
        Ok(())
    }

    /// Removes the edges from `source` to `losing`, which the Büchi game of `lane` has refuted. If
    /// `seeks_bottlenecks`, the same refutation is also used to remove edges at bottlenecks.
    fn remove(
        &mut self,
        arena: &mut Arena,
        lane: usize,
        source: Node,
        losing: &[Node],
        seeks_bottlenecks: bool,
    ) -> Result<(), Stop> {
        let gate = self.batch[lane];
        let mut way: Vec<Node> =
            way_back(arena, &self.ranking, source).take_while(|&node| node != gate).collect();
        way.push(gate);
        let (won, twins) = (&self.won, &self.twins);
        // The refuting strategy leads from the gate to `source`, and elsewhere follows the attractor `won`.
        // At the loser's nodes in that attractor it returns the node itself, only to say that they are
        // inside.
        let refutation = |arena: &Arena, from: Node| {
            if let Some(pair) = way.windows(2).find(|pair| pair[1] == from) {
                return Some(pair[0]);
            }
            let leader = |node: Node| twins.as_ref().map_or(node, |twins| twins.leader(node));
            if won.attracted(leader(from)) >> lane & 1 == 0 {
                return None;
            }
            match won.move_at(leader(from), 1 << lane) {
                Some(next) if twins.is_some() => arena.find_edge(from, |own| leader(own) == next),
                chosen => chosen.or(Some(from)),
            }
        };
        let choices = arena.refuting_choices(source, losing, refutation)?;
        arena.cut(source, losing, choices.into())?;
        self.weakened.push(source);
        if seeks_bottlenecks {
            self.weakened.extend(remove_at_bottlenecks(
                arena,
                &self.ranking,
                source,
                &mut self.scratch,
                refutation,
            )?);
        }
        Ok(())
    }

    /// The node that stands for `node` in the attractors.
    #[inline]
    fn leader(&self, node: Node) -> Node {
        self.twins.as_ref().map_or(node, |twins| twins.leader(node))
    }
}

fn with_own_lanes(batch: &[Node]) -> impl Iterator<Item = (Node, Lanes)> {
    batch.iter().enumerate().map(|(lane, &node)| (node, 1 << lane))
}
