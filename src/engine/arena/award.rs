//! Awards a won region, with its attractor.

use std::hint::select_unpredictable;

use super::{Arena, Stop};
use crate::game::graph::Sets;
use crate::game::graph::attractor::{Region, attract};
use crate::game::{Node, NodeBits, Player, Solution};

/// See [`Arena::frontier`].
#[derive(Clone, Debug, Default)]
pub(super) struct Frontier {
    noted: Vec<Node>,
    /// If the attractor did not note them all, the position in `gone` of its first node.
    unnoted_from: Option<usize>,
}

impl Arena {
    /// Decides `region` for `player`, and with it every node from which she can force a play there.
    ///
    /// Each node comes with her move, which is ignored where the opponent owns the node. With these moves she
    /// must win every play that starts in the region, without leaving it. Nodes that are not live are
    /// skipped.
    pub fn award(
        &mut self,
        player: Player,
        region: impl IntoIterator<Item = (Node, Option<Node>)>,
    ) -> Result<(), Stop> {
        let first = self.gone.len();
        self.decide(player, region.into_iter().map(|(node, chosen)| (node, chosen.unwrap_or(Node::NONE))));
        let lacks_move = |&node: &Node| {
            self.owner(node) == player && self.decided.winner(self.decided.moves[node]) != Some(player)
        };
        if let Some(id) = self.gone[first..].iter().find(|node| lacks_move(node)).map(|&node| self.id(node)) {
            return Err(Stop::failed(format!(
                "it awarded node {id} to its owner without a move into the region"
            )));
        }
        self.attract_decided(player, first);
        Ok(())
    }

    /// `award` for the crate's own searches, whose moves are `Node::NONE` where there is none.
    pub(crate) fn award_region(&mut self, player: Player, region: impl IntoIterator<Item = (Node, Node)>) {
        let first = self.gone.len();
        self.decide(player, region);
        self.attract_decided(player, first);
    }

    /// Awards a region of distinct nodes to each player. If they are all that is left, no attractor is
    /// computed.
    pub(crate) fn award_both<Nodes: IntoIterator<Item = (Node, Node)>>(
        &mut self,
        region_of: impl Fn(Player) -> Nodes,
    ) {
        let live_in = |player| region_of(player).into_iter().filter(|&(node, _)| self.is_live(node)).count();
        let is_all = live_in(Player::Even) + live_in(Player::Odd) == self.live_count;
        for player in Player::BOTH {
            if is_all {
                self.decide(player, region_of(player));
            } else {
                self.award_region(player, region_of(player));
            }
        }
    }

    /// Awards distinct live nodes, each with its move, to their winners. If they are all that is left, the
    /// list is taken over as it is.
    pub(crate) fn award_each(
        &mut self,
        mut nodes: Vec<Node>,
        moves: &[Node],
        winner_of: impl Fn(Node) -> Player,
    ) {
        let pairs = || nodes.iter().copied().zip(moves.iter().copied());
        if nodes.len() < self.live_count {
            let winner_of = &winner_of;
            return self.award_both(|player| pairs().filter(move |&(node, _)| winner_of(node) == player));
        }
        self.forget_priority_order();
        let mut odd_count = 0;
        for (node, chosen) in pairs() {
            let winner = winner_of(node);
            odd_count += winner as usize;
            self.decided.set(
                node,
                Some(winner),
                select_unpredictable(self.graph.owners[node] == winner, chosen, Node::NONE),
            );
        }
        self.counts.won[Player::Even as usize] += nodes.len() - odd_count;
        self.counts.won[Player::Odd as usize] += odd_count;
        self.live.fill(false);
        self.live_count = 0;
        if self.gone.is_empty() { self.gone = nodes } else { self.gone.append(&mut nodes) }
    }

    /// Awards all that is left to `player`, who must win it whatever her moves.
    pub(crate) fn award_all(&mut self, player: Player) {
        self.meter.scan(self.capacity());
        self.forget_priority_order();
        let successors = self.graph.successors.lists();
        let first = self.gone.len();
        if first == 0 {
            self.gone.extend(Node::range(self.live_count));
            self.decided.winners.fill(Some(player));
        } else {
            NodeBits::of(&self.live, |is_live| is_live).append_to(&mut self.gone);
            for &node in &self.gone[first..] {
                self.decided.winners[node] = Some(player);
            }
        }
        for &node in &self.gone[first..] {
            let chosen = if self.graph.owners[node] == player {
                successors.of(node).iter().copied().find(|&next| self.live[next])
            } else {
                None
            };
            self.decided.moves[node] = chosen.unwrap_or(Node::NONE);
        }
        self.counts.won[player as usize] += self.live_count;
        self.live.fill(false);
        self.live_count = 0;
    }

    /// The loser's nodes that lost an edge in the last award. There may be repeats and nodes that are no
    /// longer live. Any new win of the same player has to pass one of these nodes.
    pub(crate) fn frontier(&self) -> impl Iterator<Item = Node> {
        let unnoted = self.frontier.unnoted_from.and_then(|first| self.gone.get(first..)).unwrap_or_default();
        self.frontier.noted.iter().copied().chain(unnoted.iter().flat_map(|&node| self.predecessors(node)))
    }

    /// Marks the live nodes of `region` as won by `player`, without computing their attractor.
    pub(super) fn decide(&mut self, player: Player, region: impl IntoIterator<Item = (Node, Node)>) {
        let before = self.live_count;
        // Growing by doubling would copy, and room that is not written costs no memory.
        self.gone.reserve_exact(self.live_count);
        for (node, chosen) in region {
            if self.is_live(node) {
                self.retire(node);
                let chosen = if self.owner(node) == player { chosen } else { Node::NONE };
                self.decided.set(node, Some(player), chosen);
            }
        }
        self.counts.won[player as usize] += before - self.live_count;
    }

    fn attract_decided(&mut self, player: Player, first: usize) {
        self.frontier.noted.clear();
        let first_attracted = self.gone.len();
        let mut region = Won {
            player,
            owners: &self.graph.owners,
            live: &mut self.live,
            live_count: self.live_count,
            gone: &mut self.gone,
            decided: &mut self.decided,
            frontier: &mut self.frontier.noted,
            has_skipped: false,
        };
        let work = attract(&self.graph, player, &mut region, first, &mut self.workspace);
        self.counts.won[player as usize] += self.live_count - region.live_count;
        self.live_count = region.live_count;
        self.frontier.unnoted_from = region.has_skipped.then_some(first);
        self.spend(work);
        if let Some(journal) = &mut self.journal {
            journal.note_award(first, first_attracted, self.gone.len());
        }
    }
}

struct Won<'a> {
    player: Player,
    owners: &'a [Player],
    live: &'a mut [bool],
    live_count: usize,
    gone: &'a mut Vec<Node>,
    decided: &'a mut Solution,
    frontier: &'a mut Vec<Node>,
    has_skipped: bool,
}

impl Region for Won<'_> {
    const NOTES_RESISTANCE: bool = true;

    #[inline(always)]
    fn members(&self) -> &[Node] {
        self.gone
    }

    #[inline(always)]
    fn candidate_count(&self) -> usize {
        self.live_count
    }

    #[inline(always)]
    fn contains(&self, node: Node) -> bool {
        self.decided.winner(node) == Some(self.player)
    }

    #[inline(always)]
    fn may_join(&self, node: Node) -> bool {
        self.live[node]
    }

    #[inline(always)]
    fn is_escape(&self, _from: Node, to: Node) -> bool {
        self.live[to]
    }

    #[inline(always)]
    fn join(&mut self, node: Node, via: Node) {
        self.live[node] = false;
        self.live_count -= 1;
        self.gone.push(node);
        self.decided.set(
            node,
            Some(self.player),
            select_unpredictable(self.owners[node] == self.player, via, Node::NONE),
        );
    }

    #[inline(always)]
    fn resists(&mut self, node: Node) {
        self.frontier.push(node);
    }

    fn skip_resistance(&mut self) {
        self.has_skipped = true;
    }

    fn sets(&self) -> Sets {
        let live = NodeBits::of(self.live, |is_live| is_live);
        let inside = NodeBits::of(&self.decided.winners, |winner| winner == Some(self.player));
        Sets { inside, candidates: live.clone(), escapes: live }
    }
}
