//! Solves the Büchi game of one priority: where can its player visit it infinitely often, and nothing higher?
//!
//! The paper computes the monotone attractor to the targets, drops the targets that are not attracted, and
//! starts again. This file has the same rounds, but updates the attractor incrementally: a round takes out
//! the nodes whose attraction relied on a dropped target, and tries to attract only those again. So a round
//! costs about as much as it changes.

use crate::engine::arena::{Arena, Stop};
use crate::game::graph::Sets;
use crate::game::graph::attractor::{Region, Workspace, attract};
use crate::game::{Node, NodeBits, Player};

/// An update costs in proportion to what is dropped, and recomputing in proportion to what stays. The
/// attractor is recomputed if fewer than one in this many targets stay.
const FEW_STAYING: usize = 4;

/// The lists of this many nodes are loaded together, so that their cache misses overlap.
const BATCH: usize = 32;

const TARGET: u8 = 1;
const ATTRACTED: u8 = 2;
/// The node was taken out of the attractor in this round, and may be attracted again.
const RECHECK: u8 = 4;
const INSIDE: u8 = TARGET | ATTRACTED;

pub(crate) struct Recurrence {
    states: Vec<u8>,
    /// At an attracted node of the player, her move.
    moves: Vec<Node>,
    /// All nodes that have been inside: the first targets, then the other nodes of their attractor.
    members: Vec<Node>,
    first_target_count: usize,
    target_count: usize,
    player: Player,
    /// The targets that the last round did not attract.
    dropped: Vec<Node>,
    /// The nodes that were attracted before the last round, and no longer are.
    lapsed: Vec<Node>,
    queue: Vec<Node>,
    workspace: Workspace,
}

impl Recurrence {
    pub(crate) fn new(arena: &Arena) -> Recurrence {
        Recurrence {
            states: vec![0; arena.capacity()],
            moves: Node::zeroed(arena.capacity()),
            members: Vec::new(),
            first_target_count: 0,
            target_count: 0,
            player: Player::Even,
            dropped: Vec::new(),
            lapsed: Vec::new(),
            queue: Vec::new(),
            workspace: Workspace::new(arena.capacity()),
        }
    }

    /// The first round, for distinct live `targets`, which `admits` must let in.
    #[inline]
    pub(crate) fn start(
        &mut self,
        arena: &Arena,
        player: Player,
        targets: &[Node],
        admits: impl Fn(Node) -> bool,
    ) {
        for node in self.members.drain(..) {
            self.states[node] = 0;
        }
        for &target in targets {
            self.states[target] = TARGET;
        }
        self.members.extend_from_slice(targets);
        self.first_target_count = targets.len();
        self.target_count = targets.len();
        self.player = player;
        let live = arena.liveness();
        let mut region = Growing {
            states: &mut self.states,
            moves: &mut self.moves,
            members: &mut self.members,
            live,
            candidate_count: arena.live_count(),
            admits: |node, _| live[node] && admits(node),
        };
        arena.spend(attract(arena.graph(), player, &mut region, 0, &mut self.workspace));
        self.dropped.clear();
        self.dropped.extend(targets.iter().filter(|&&target| self.states[target] == TARGET));
    }

    /// `Some(true)` if the remaining targets have a fatal attractor, `Some(false)` if all are to be dropped,
    /// and `None` if more rounds are needed.
    pub(crate) fn verdict(&self) -> Option<bool> {
        if self.dropped.len() == self.target_count {
            Some(false)
        } else {
            self.dropped.is_empty().then_some(true)
        }
    }

    /// Runs rounds until there is a verdict.
    pub(crate) fn finish(&mut self, arena: &Arena) -> Result<bool, Stop> {
        loop {
            if let Some(is_fatal) = self.verdict() {
                return Ok(is_fatal);
            }
            arena.check_limits()?;
            self.next_round(arena);
        }
    }

    /// Drops the targets that are not attracted, and returns the nodes that thereby cease to be attracted.
    pub(crate) fn next_round(&mut self, arena: &Arena) -> &[Node] {
        let is_afresh = FEW_STAYING * (self.target_count - self.dropped.len()) < self.target_count;
        self.target_count -= self.dropped.len();
        self.lapsed.clear();
        self.queue.clear();
        for &target in &self.dropped {
            self.states[target] &= !TARGET;
        }
        if is_afresh {
            self.invalidate_all(arena);
        } else {
            self.invalidate_dependants(arena);
        }
        let mut region = Growing {
            states: &mut self.states,
            moves: &mut self.moves,
            members: &mut self.queue,
            live: arena.liveness(),
            candidate_count: self.lapsed.len(),
            admits: |_, state| state & RECHECK != 0,
        };
        arena.spend(attract(arena.graph(), self.player, &mut region, 0, &mut self.workspace));
        self.dropped.clear();
        self.lapsed.retain(|&node| {
            self.states[node] &= !RECHECK;
            if self.states[node] == TARGET {
                self.dropped.push(node);
            }
            self.states[node] & ATTRACTED == 0
        });
        &self.lapsed
    }

    /// Makes an attracted target one of those that the next round drops.
    pub(crate) fn give_up(&mut self, target: Node) {
        self.states[target] = TARGET;
        self.dropped.push(target);
    }

    /// The first targets and the nodes that the first round attracted.
    pub(crate) fn members(&self) -> &[Node] {
        &self.members
    }

    /// The targets that are still attracted.
    pub(crate) fn targets(&self) -> impl Iterator<Item = Node> {
        self.members[..self.first_target_count].iter().copied().filter(|&node| self.states[node] == INSIDE)
    }

    #[inline]
    pub(crate) fn attracts(&self, node: Node) -> bool {
        self.states[node] & ATTRACTED != 0
    }

    /// The attracted nodes with their moves.
    pub(crate) fn moves(&self) -> impl Iterator<Item = (Node, Node)> {
        self.members.iter().filter(|&&node| self.attracts(node)).map(|&node| (node, self.moves[node]))
    }

    /// Marks every attracted node for a recheck, and queues the remaining targets to attract from.
    fn invalidate_all(&mut self, arena: &Arena) {
        arena.meter.scan(self.members.len());
        for &node in &self.members {
            let state = self.states[node];
            if state & ATTRACTED != 0 {
                self.states[node] = state & TARGET | RECHECK;
                self.lapsed.push(node);
                if state & TARGET != 0 {
                    self.queue.push(node);
                }
            }
        }
    }

    /// Marks for a recheck the nodes whose attraction relied on a dropped target. Those of the player that
    /// still have a successor inside are attracted again at once, and queued to attract from.
    fn invalidate_dependants(&mut self, arena: &Arena) {
        std::mem::swap(&mut self.queue, &mut self.dropped);
        let mut position = 0;
        while let Some(&outside) = self.queue.get(position) {
            if position % BATCH == 0
                && let Some(batch) = self.queue.get(position..position + BATCH)
            {
                arena.graph().predecessors().lists().load(batch.iter().copied());
            }
            position += 1;
            for &node in arena.edges_to(outside) {
                if self.attracts(node) && (arena.owner(node) != self.player || self.moves[node] == outside) {
                    self.states[node] = self.states[node] & TARGET | RECHECK;
                    self.lapsed.push(node);
                    if self.states[node] & TARGET == 0 {
                        self.queue.push(node);
                    }
                }
            }
        }
        self.queue.clear();
        // A node of the opponent was taken out because a successor is outside, and can return only after that
        // successor.
        for &node in self.lapsed.iter().filter(|&&node| arena.owner(node) == self.player) {
            let is_inside = |next: Node| self.states[next] & INSIDE != 0;
            if let Some(next) = self.workspace.find_successor(arena.graph(), node, is_inside) {
                self.states[node] |= ATTRACTED;
                self.moves[node] = next;
                if self.states[node] & TARGET == 0 {
                    self.queue.push(node);
                }
            }
        }
        arena.spend(self.lapsed.len());
    }
}

struct Growing<'a, Admits> {
    states: &'a mut [u8],
    moves: &'a mut [Node],
    members: &'a mut Vec<Node>,
    live: &'a [bool],
    candidate_count: usize,
    /// Whether a node, given with its state, may be attracted.
    admits: Admits,
}

impl<Admits: Fn(Node, u8) -> bool> Region for Growing<'_, Admits> {
    const NOTES_RESISTANCE: bool = false;

    #[inline(always)]
    fn members(&self) -> &[Node] {
        self.members
    }

    #[inline(always)]
    fn candidate_count(&self) -> usize {
        self.candidate_count
    }

    #[inline(always)]
    fn contains(&self, node: Node) -> bool {
        self.states[node] & INSIDE != 0
    }

    #[inline(always)]
    fn may_join(&self, node: Node) -> bool {
        let state = self.states[node];
        state & ATTRACTED == 0 && (self.admits)(node, state)
    }

    #[inline(always)]
    fn is_escape(&self, _from: Node, to: Node) -> bool {
        !self.contains(to) && self.live[to]
    }

    #[inline(always)]
    fn join(&mut self, node: Node, via: Node) {
        if self.states[node] & TARGET == 0 {
            self.members.push(node);
        }
        self.states[node] |= ATTRACTED;
        self.moves[node] = via;
    }

    fn sets(&self) -> Sets {
        let live = NodeBits::of(self.live, |is_live| is_live);
        let inside = NodeBits::of(self.states, |state| state & INSIDE != 0);
        let mut candidates = live.clone();
        candidates.retain(|node| self.may_join(node));
        Sets { escapes: live.without(&inside), inside, candidates }
    }
}
