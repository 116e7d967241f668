//! Ranks the nodes for one priority, as a proof that this priority has no fatal attractor.

use std::sync::Arc;

use crate::engine::analysis::recurrence::Recurrence;
use crate::engine::arena::{Arena, Stop};
use crate::game::{Node, Player};

/// A progress measure for the loser in the Büchi game of one priority.
///
/// The *tops* are the nodes of that priority, except those known not to have the highest priority on any
/// cycle. The *rank* of a node is the number of later visits to tops that the priority's player can force,
/// through *low* nodes, which are those whose level (see `levels`) is at most that priority. An edge of the
/// loser is *safe* if it allows no more visits than the rank of its source. With any strategy of safe edges
/// he wins the Büchi game.
pub(super) struct Ranking {
    /// For each node, twice its rank, plus 1 if it is a top.
    ranks: Vec<u32>,
    /// For each node, a priority that every cycle through the node reaches or exceeds. This *level* is used
    /// in place of the node's own priority.
    levels: Arc<Vec<u32>>,
    recurrence: Recurrence,
    /// The priority of the tops.
    ceiling: u32,
    /// The work that the last call of `rank` took.
    pub(super) cost: u64,
}

impl Ranking {
    pub(super) fn new(arena: &Arena) -> Ranking {
        Ranking {
            ranks: vec![0; arena.capacity()],
            levels: Arc::default(),
            recurrence: Recurrence::new(arena),
            ceiling: 0,
            cost: 0,
        }
    }

    /// Ranks the nodes for the priority of `tops`, which must be all the live nodes with that priority and
    /// that level. Returns `false` if there is a fatal attractor.
    pub(super) fn rank(
        &mut self,
        arena: &Arena,
        tops: &[Node],
        levels: &Arc<Vec<u32>>,
    ) -> Result<bool, Stop> {
        for &node in self.recurrence.members() {
            self.ranks[node] = 0;
        }
        let started = arena.meter.work();
        self.ceiling = arena.priority(tops[0]);
        self.levels.clone_from(levels);
        let ceiling = self.ceiling;
        self.recurrence.start(arena, self.player(), tops, |node| levels[node] <= ceiling);
        let mut round = 1;
        loop {
            arena.check_limits()?;
            match self.recurrence.verdict() {
                Some(true) => return Ok(false),
                Some(false) => break,
                None => {}
            }
            for &node in self.recurrence.next_round(arena) {
                self.ranks[node] = 2 * round;
            }
            round += 1;
        }
        for (node, _) in self.recurrence.moves() {
            self.ranks[node] = 2 * round;
        }
        for &top in tops {
            self.ranks[top] += 1;
        }
        self.cost = arena.meter.work() - started;
        Ok(true)
    }

    /// The player whom the priority favours.
    pub(super) fn player(&self) -> Player {
        Player::of_priority(self.ceiling)
    }

    /// The tops and the nodes of rank 1 or more. Every unsafe edge leads to one of them.
    pub(super) fn ranked(&self) -> &[Node] {
        self.recurrence.members()
    }

    /// Whether `node` may lie on a cycle that has no priority above that of the tops.
    #[inline]
    pub(super) fn is_low(&self, node: Node) -> bool {
        self.levels[node] <= self.ceiling
    }

    #[inline]
    pub(super) fn is_top(&self, node: Node) -> bool {
        self.ranks[node] & 1 == 1
    }

    /// Equal for two nodes exactly if they have the same rank, and both or neither are tops.
    #[inline]
    pub(super) fn code(&self, node: Node) -> u32 {
        self.ranks[node]
    }

    /// Whether the rank of `from` is at least that of `to`, plus 1 if `to` is a top.
    #[inline]
    pub(super) fn is_safe(&self, from: Node, to: Node) -> bool {
        self.ranks[to].div_ceil(2) <= self.ranks[from] / 2
    }
}
