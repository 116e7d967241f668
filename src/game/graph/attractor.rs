//! The attractor computation. Plain, monotone, layered and subgame attractors differ only in their
//! [`Region`].

use super::rounds::{Rounds, SMALLEST_FRONTIER_PART};
use super::watches::{SCANNED_AFRESH, find_from};
use super::{Graph, Sets};
use crate::game::ir::{Lists, Node, Player};

/// A growing set of nodes, with the filter that says what may enter it.
pub(crate) trait Region {
    /// Whether `resists` does anything.
    const NOTES_RESISTANCE: bool;

    /// The members in the order of joining.
    fn members(&self) -> &[Node];

    /// An upper bound on the number of candidates, which are the nodes for which `may_join` holds.
    fn candidate_count(&self) -> usize;

    /// Whether a move of the player to `node` enters the region.
    fn contains(&self, node: Node) -> bool;

    /// Whether `node` is allowed in and not yet attracted.
    fn may_join(&self, node: Node) -> bool;

    /// Whether the opponent avoids the region by moving from `from` to `to`.
    fn is_escape(&self, from: Node, to: Node) -> bool;

    /// Adds `node`. If the player owns `node`, then `via` is her move into the region; otherwise it is any
    /// successor.
    fn join(&mut self, node: Node, via: Node);

    /// Notes that the opponent's `node` has an edge into the region, but also an escape for now.
    fn resists(&mut self, _node: Node) {}

    /// Notes that `resists` is not called for the edges into some members, as rounds would have to seek those
    /// edges.
    fn skip_resistance(&mut self) {}

    /// Whether `is_escape` looks at the source of an edge, so that the region has no `sets`.
    fn filters_edges(&self) -> bool {
        false
    }

    /// What `contains`, `may_join` and `is_escape` say of every node.
    fn sets(&self) -> Sets;
}

/// Members are expanded in batches of these sizes, if they have few predecessors and the game is large.
const BATCH: std::ops::Range<usize> = 8..64;
const FEW_PREDECESSORS: usize = 16;
/// Expanding a member means visiting its predecessors. That costs as much as a sweep over this many
/// candidates.
const EXPANSION_COST: usize = 3;
/// In a large game, rounds begin once one in this many nodes has joined, since making their sets must pay.
const NODES_PER_MEMBER_FOR_ROUNDS: usize = 128;
/// A sweep skips this many other nodes at the cost of one candidate.
const SKIPPED_PER_CANDIDATE: usize = 8;
/// A sweep reads in order and stops at the first edge that settles a node, so this many skipped nodes, or
/// edges, count as one unit of work.
const SKIPPED_PER_UNIT: usize = 16;
const SWEPT_EDGES_PER_UNIT: usize = 2;

/// Buffers that are reused from one attractor computation to the next.
#[derive(Clone, Debug)]
pub(crate) struct Workspace {
    /// For each node with many successors, the position of its last escape.
    pub(super) watches: Vec<u32>,
    /// Nodes that may join, each with the member that it has an edge to.
    candidates: Vec<(Node, Node)>,
}

impl Workspace {
    pub(crate) fn new(capacity: usize) -> Workspace {
        Workspace { watches: vec![0; capacity], candidates: Vec::new() }
    }

    /// A successor of `node` that `is_wanted` accepts. As long as the accepted set only shrinks, all calls
    /// together pass each edge of a long list at most twice.
    #[inline]
    pub(crate) fn find_successor(
        &mut self,
        graph: &Graph,
        node: Node,
        is_wanted: impl Fn(Node) -> bool,
    ) -> Option<Node> {
        let successors = graph.successors.of(node);
        if successors.len() <= SCANNED_AFRESH {
            return successors.iter().copied().find(|&next| is_wanted(next));
        }
        let watch = &mut self.watches[node];
        find_from(watch, successors, |&next| is_wanted(next)).then(|| successors[*watch as usize])
    }
}

/// Grows `region` by every node from which `player` can force a play into it, looking at the predecessors of
/// the members from `position` on. Returns the work done, in nodes and edges.
///
/// The methods differ only in speed. `expand` visits the predecessors of one member, and is the usual one. If
/// many members wait to be expanded, compared with the number of candidates, `sweep` instead tests the
/// successors of every candidate. In a large game `expand_batch` expands a few members together, and
/// [`Rounds`] take over if many wait.
#[inline(always)]
pub(crate) fn attract(
    graph: &Graph,
    player: Player,
    region: &mut impl Region,
    mut position: usize,
    workspace: &mut Workspace,
) -> usize {
    let owners = graph.owners.as_slice();
    let takes_rounds = graph.successors.is_large() && !region.filters_edges();
    let mut work = 0;
    if takes_rounds && graph.avoids_predecessors() {
        (position, work) = grow_in_rounds(graph, player, region, position, &mut workspace.watches);
    }
    if position == region.members().len() || region.candidate_count() == 0 {
        return work;
    }
    let successors = graph.successors.lists();
    let predecessors = graph.predecessors().lists();
    let mut step = Expander { player, owners, successors, predecessors, watches: &mut workspace.watches };
    let smallest_batch = if graph.successors.exceeds_cache() { BATCH.start } else { usize::MAX };
    let fewest_for_rounds = if takes_rounds { owners.len() / SMALLEST_FRONTIER_PART } else { usize::MAX };
    let mut size_for_rounds = position + owners.len() / NODES_PER_MEMBER_FOR_ROUNDS;
    while let Some(waiting @ &[member, ..]) = region.members().get(position..) {
        let (expanded, cost) = if region.candidate_count() == 0 {
            break;
        } else if waiting.len() > fewest_for_rounds && region.members().len() > size_for_rounds {
            let (end, cost) = grow_in_rounds(graph, player, region, position, step.watches);
            size_for_rounds = end + owners.len() / NODES_PER_MEMBER_FOR_ROUNDS;
            (end - position, cost)
        } else if EXPANSION_COST * waiting.len()
            > region.candidate_count() + owners.len() / SKIPPED_PER_CANDIDATE
        {
            (waiting.len(), step.sweep(region))
        } else if waiting.len() >= smallest_batch && predecessors.of(member).len() <= FEW_PREDECESSORS {
            let batch = position..position + waiting.len().min(BATCH.end);
            (batch.len(), step.expand_batch(region, batch, &mut workspace.candidates))
        } else {
            (1, step.expand(region, member))
        };
        position += expanded;
        work += cost;
    }
    work
}

/// Grows `region` from the members at `position` on, for as long as rounds pay. Returns the position of the
/// first member that has yet to be expanded, and the work done.
#[inline(never)]
fn grow_in_rounds(
    graph: &Graph,
    player: Player,
    region: &mut impl Region,
    position: usize,
    watches: &mut [u32],
) -> (usize, usize) {
    if position == region.members().len() || region.candidate_count() == 0 {
        return (position, 0);
    }
    let mut rounds = Rounds::new(graph, player, region.sets(), watches);
    rounds.start_from(&region.members()[position..]);
    rounds.grow(&mut |node, via| region.join(node, via));
    region.skip_resistance();
    (region.members().len() - rounds.frontier_size, rounds.work)
}

struct Expander<'a> {
    player: Player,
    owners: &'a [Player],
    successors: Lists<'a>,
    predecessors: Lists<'a>,
    watches: &'a mut [u32],
}

impl Expander<'_> {
    #[inline(always)]
    fn expand(&mut self, region: &mut impl Region, member: Node) -> usize {
        let sources = self.predecessors.of(member);
        for &node in sources {
            self.offer(region, node, member);
        }
        1 + sources.len()
    }

    /// Expands several members together. Each stage is a loop without unpredictable branches, so its cache
    /// misses overlap.
    #[inline(always)]
    fn expand_batch(
        &mut self,
        region: &mut impl Region,
        positions: std::ops::Range<usize>,
        candidates: &mut Vec<(Node, Node)>,
    ) -> usize {
        let batch = &region.members()[positions];
        let work = batch.len() + self.predecessors.load(batch.iter().copied());
        candidates.resize(candidates.len().max(work), (Node::NONE, Node::NONE));
        let mut count = 0;
        for &member in batch {
            for &node in self.predecessors.of(member) {
                candidates[count] = (node, member);
                count += usize::from(region.may_join(node));
            }
        }
        // Only the opponent's nodes need their successors; node 0 stands in for the others.
        let needs_successors = |node: Node| Node(node.0 * u32::from(self.owners[node] != self.player));
        self.successors.load(candidates[..count].iter().map(|&(node, _)| needs_successors(node)));
        for &(node, via) in &candidates[..count] {
            self.offer(region, node, via);
        }
        work
    }

    /// Tests each candidate once, from the last node to the first, since most edges in generated games lead
    /// to later nodes.
    #[inline(always)]
    fn sweep<R: Region>(&mut self, region: &mut R) -> usize {
        let mut work = self.owners.len() / SKIPPED_PER_UNIT;
        for node in Node::range(self.owners.len()).rev() {
            if !region.may_join(node) {
                continue;
            }
            let successors = self.successors.of(node);
            let entry = |region: &R| successors.iter().copied().find(|&to| region.contains(to));
            work += 1 + successors.len() / SWEPT_EDGES_PER_UNIT;
            if self.owners[node] == self.player {
                if let Some(via) = entry(region) {
                    region.join(node, via);
                }
            } else if !successors.iter().any(|&to| region.is_escape(node, to)) {
                if let Some(via) = entry(region).or(successors.first().copied()) {
                    region.join(node, via);
                }
            } else if R::NOTES_RESISTANCE && entry(region).is_some() {
                region.resists(node);
            }
        }
        work
    }

    /// Adds `node` to the region if it may join and is attracted. `node` has an edge to `via`, which is in
    /// the region.
    #[inline(always)]
    fn offer(&mut self, region: &mut impl Region, node: Node, via: Node) {
        if !region.may_join(node) {
            return;
        }
        let is_escape = |&to: &Node| region.is_escape(node, to);
        let resists = self.owners[node] != self.player
            && match self.successors.of(node) {
                few if few.len() <= SCANNED_AFRESH => few.iter().any(is_escape),
                many => find_from(&mut self.watches[node], many, is_escape),
            };
        if resists { region.resists(node) } else { region.join(node, via) }
    }
}
