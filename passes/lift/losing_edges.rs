//! Finds the edges that `lift(psolB)` removes, without running psolB once for each edge.
//!
//! Let the game have no fatal attractor, and bind the loser's node `v` to `w`. psolB then gives `v` to the other
//! player exactly if, for one priority `d`, she wins `v` in the Büchi game "see `d` for ever, and nothing
//! higher": any new fatal attractor has to pass `v`.
//!
//! The failed search for `d` leaves a proof that she wins nowhere: each node has a *rank*, the number of visits
//! to `d` that she can force after it, and the loser has *safe* edges, which keep that number down. So
//!
//! - a safe edge is never removable, which rules out most edges at once;
//! - the proof breaks only where she can force a play to `v` against safe edges, so her new winning region lies
//!   inside that attractor, which is usually small;
//! - one Büchi game on that attractor, with `v` counted as won, settles all edges of `v` together.

use crate::analysis::attractor::Attractor;
use crate::analysis::fatal::{Monotone, shrink_until_fatal};
use crate::arena::{Arena, Stop};
use crate::ir::{Node, NodeSet, Player};

pub(super) struct LosingEdges {
    ranks: Vec<u32>,
    /// The nodes where a play sees `d` at least once, that node included.
    ranked: Vec<Node>,
    suspects: NodeSet,
    broken: Attractor,
    attractor: Attractor,
    targets: Vec<Node>,
}

impl LosingEdges {
    pub(super) fn new(arena: &Arena) -> LosingEdges {
        LosingEdges {
            ranks: vec![0; arena.capacity()],
            ranked: Vec::new(),
            suspects: NodeSet::new(arena.capacity()),
            broken: Attractor::new(arena),
            attractor: Attractor::new(arena),
            targets: Vec::new(),
        }
    }

    /// Removes the edges that lose to the priority of `tops`, which are all the live nodes that have it.
    ///
    /// Returns `false`, perhaps before it is through, if psolB has work to do first.
    pub(super) fn remove_for(&mut self, arena: &mut Arena, tops: &[Node]) -> Result<bool, Stop> {
        let ceiling = arena.priority(tops[0]);
        if self.rank(arena, tops, ceiling)? {
            return Ok(false);
        }
        let loser = Player::of_priority(ceiling).opponent();
        let ranking = Ranking { ranks: &self.ranks, ceiling };
        self.suspects.assign(self.ranked.iter().flat_map(|&to| {
            let arena = &*arena;
            let ranking = &ranking;
            arena.predecessors(to).filter(move |&from| {
                arena.owner(from) == loser
                    && arena.priority(from) <= ceiling
                    && !ranking.is_safe(arena, from, to)
            })
        }));
        for position in 0..self.suspects.members().len() {
            let node = self.suspects.members()[position];
            let losing = self.losing_successors(arena, node, ceiling)?;
            if !losing.is_empty() {
                arena.remove_edges(node, &losing, |from| self.attractor.move_at(from))?;
            }
        }
        Ok(true)
    }

    /// Ranks the nodes, or returns `true` if there is a fatal attractor.
    fn rank(&mut self, arena: &Arena, tops: &[Node], ceiling: u32) -> Result<bool, Stop> {
        for node in self.ranked.drain(..) {
            self.ranks[node] = 0;
        }
        tops.clone_into(&mut self.targets);
        let is_low = Monotone { own_parity: false }.below(arena, ceiling);
        shrink_until_fatal(arena, &mut self.attractor, &mut self.targets, |attractor, targets| {
            attractor.attract(arena, Player::of_priority(ceiling), targets.iter().copied(), is_low);
            if self.ranked.is_empty() {
                self.ranked.extend(attractor.nodes());
            }
            for (node, via) in attractor.moves() {
                self.ranks[node] += u32::from(via != Node::NONE);
            }
        })
    }

    /// The successors that `node` loses by. If there are any, `attractor` holds the strategy against them.
    fn losing_successors(&mut self, arena: &Arena, node: Node, ceiling: u32) -> Result<Vec<Node>, Stop> {
        arena.check_limits()?;
        let player = Player::of_priority(ceiling);
        let ranking = Ranking { ranks: &self.ranks, ceiling };
        let is_low = Monotone { own_parity: false }.below(arena, ceiling);
        self.broken.reset([node]);
        self.broken.grow_against(arena, player, is_low, |from, to| ranking.is_safe(arena, from, to));
        let broken = &self.broken;
        let mut losing: Vec<Node> = arena
            .successors(node)
            .filter(|&to| broken.contains(to) && !ranking.is_safe(arena, node, to))
            .collect();

        let is_top = |top: Node| arena.priority(top) == ceiling;
        let admits = |other: Node| other != node && broken.contains(other);
        self.targets.clear();
        self.targets.extend(broken.nodes()[1..].iter().filter(|&&top| is_top(top)));
        while !losing.is_empty() {
            arena.check_limits()?;
            // A play from a losing edge has to see the top priority before it is back at `node`.
            self.attractor.attract(
                arena,
                player,
                self.targets.iter().copied().chain(is_top(node).then_some(node)),
                admits,
            );
            losing.retain(|&to| self.attractor.contains(to));
            self.attractor.extend(arena, player, [node], admits);
            let before = self.targets.len();
            self.targets.retain(|&top| self.attractor.attracts(top));
            if self.targets.len() == before {
                break;
            }
        }
        Ok(losing)
    }
}

struct Ranking<'a> {
    ranks: &'a [u32],
    ceiling: u32,
}

impl Ranking<'_> {
    #[inline]
    fn is_safe(&self, arena: &Arena, from: Node, to: Node) -> bool {
        self.ranks[to] + u32::from(arena.priority(to) == self.ceiling) <= self.ranks[from]
    }
}
