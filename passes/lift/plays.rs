//! A second filter for suspects: a forward search from the tops, which stops at higher priorities.
//!
//! The search follows all edges of the priority's player, and one safe edge at each node of the loser. Any
//! such choice of safe edges wins the Büchi game for him, so an edge can lose to the priority only if the
//! search passes its source. The paths of the search are the *plays*.

use super::ranking::Ranking;
use crate::engine::analysis::attractor::Attractor;
use crate::engine::arena::Arena;
use crate::game::{Node, NodeSet, Player};

pub(super) struct Plays {
    passed: NodeSet,
    /// How many nodes of `passed` have had their edges followed.
    expanded: usize,
    /// For each player, roughly how far each node is from the highest priorities if that player heads for
    /// them. This only guides the choice among safe edges, so stale values do no harm.
    distances: [Vec<u32>; 2],
    /// How much more the plays may cost before the distances are worth computing.
    work_without_distances: u64,
}

impl Plays {
    pub(super) fn new(arena: &Arena) -> Plays {
        Plays {
            passed: NodeSet::new(arena.capacity()),
            expanded: 0,
            distances: Default::default(),
            work_without_distances: arena.size(),
        }
    }

    pub(super) fn start(&mut self, tops: &[Node]) {
        self.passed.assign(tops.iter().copied());
        self.expanded = 0;
    }

    /// Whether the plays have all ended without passing `node`.
    pub(super) fn miss(&self, node: Node) -> bool {
        self.have_ended() && !self.passed.contains(node)
    }

    pub(super) fn have_ended(&self) -> bool {
        self.expanded == self.passed.members().len()
    }

    pub(super) fn passed(&self) -> &[Node] {
        self.passed.members()
    }

    /// Continues the search for about `allowance` units of work.
    pub(super) fn follow(&mut self, arena: &Arena, ranking: &Ranking, allowance: u64) {
        let loser = ranking.player().opponent();
        let distances = &mut self.distances[loser as usize];
        if self.work_without_distances == 0 && distances.is_empty() {
            *distances = distances_from_the_top(arena, loser);
        }
        let started = arena.meter.work();
        let is_low = |&node: &Node| ranking.is_low(node);
        while let Some(&node) = self.passed.members().get(self.expanded)
            && arena.meter.work() - started < allowance
        {
            self.expanded += 1;
            if arena.owner(node) != loser {
                for next in arena.successors(node).filter(is_low) {
                    self.passed.insert(next);
                }
            } else if arena.find_edge(node, |next| arena.is_live(next) && !is_low(&next)).is_none() {
                let safe = arena.successors(node).filter(|&next| ranking.is_safe(node, next));
                let best =
                    safe.min_by_key(|&next| (!self.passed.contains(next), distances.get(next.index())));
                self.passed.insert(best.expect("the loser has a safe edge"));
            }
        }
        self.work_without_distances =
            self.work_without_distances.saturating_sub(arena.meter.work() - started);
    }
}

/// The order in which the attractor of `player` takes the nodes, as priorities become targets from the
/// highest down.
fn distances_from_the_top(arena: &Arena, player: Player) -> Vec<u32> {
    let mut attractor = Attractor::new(arena);
    for group in arena.priority_order().groups().rev() {
        attractor.extend(arena, player, group.iter().copied(), |_| true);
    }
    let mut distances = vec![0; arena.capacity()];
    for (&node, distance) in attractor.nodes().iter().zip(0..) {
        distances[node] = distance;
    }
    distances
}
