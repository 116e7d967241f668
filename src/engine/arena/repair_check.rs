//! Lets `unwind` skip strategy repairs that are not needed.
//!
//! A repair can cost as much as a search of the whole game, and often the strategy wins as it is. So once
//! repairs have cost several times the game's size, one check verifies the strategies with many removed edges
//! restored at once. If they still win, those removals need no repair.

use std::convert::Infallible;

use super::Arena;
use super::trail::{Change, Step};
use crate::game::graph::cycle_tops::cycle_tops;
use crate::game::{Adjacency, Node};

/// The work of repairs, in multiples of the game's size, after which a check is due.
const REPAIRS_PER_CHECK: u64 = 8;

/// After a successful check of at least this many edge removals, the next check is due at once.
const FEW_CUTS: usize = 16;

pub(super) struct RepairCheck {
    due_at: u64,
    interval: u64,
    /// How many steps the next check covers: half as many after a failure, and twice as many after a success.
    span: usize,
}

impl RepairCheck {
    pub(super) fn new(arena: &Arena) -> RepairCheck {
        let interval = REPAIRS_PER_CHECK * (arena.capacity() + arena.graph.successors.edge_count()) as u64;
        RepairCheck { due_at: arena.meter.work() + interval, interval, span: usize::MAX }
    }

    /// How many of the last `steps`, which are yet to be undone, are known to need no repair.
    pub(super) fn harmless_steps(&mut self, arena: &Arena, steps: &[Step]) -> usize {
        if arena.meter.work() < self.due_at {
            return 0;
        }
        let is_cut = |step: &&Step| matches!(step.change, Change::Cut { .. });
        let count = steps.iter().rev().take(self.span).take_while(is_cut).count();
        if count > 0 && wins_before(arena, &steps[steps.len() - count..]) {
            self.span = 2 * count;
            // A check that saved only a few repairs has not paid for another one.
            if count < FEW_CUTS {
                self.due_at = arena.meter.work() + self.interval;
            }
            return count;
        }
        self.span = count.div_ceil(2).max(1);
        self.due_at = arena.meter.work() + self.interval;
        0
    }
}

/// Whether the strategies win the game as it was before `cuts`.
fn wins_before(arena: &Arena, cuts: &[Step]) -> bool {
    let winners = &arena.decided.winners;
    let mut is_present = arena.live.clone();
    for &node in &arena.gone[cuts[0].gone_before..] {
        is_present[node] = true;
    }
    let mut plays: Vec<(Node, Node)> = Vec::new();
    for cut in cuts {
        if let Change::Cut { node, edges, .. } = &cut.change
            && winners[*node] == Some(arena.owner(*node).opponent())
        {
            plays.extend(edges.iter().map(|edge| (*node, edge.to)));
        }
    }
    if plays.iter().any(|&(from, to)| winners[from] != winners[to]) {
        return false;
    }
    for node in Node::range(winners.len()).filter(|&node| is_present[node]) {
        match winners[node] {
            Some(winner) if winner == arena.owner(node) => plays.push((node, arena.decided.moves[node])),
            Some(_) => plays.extend(arena.edges_from(node).iter().map(|&next| (node, next))),
            None => {}
        }
    }
    let plays = Adjacency::from_edges(
        winners.len(),
        plays.iter().copied().filter(|&(_, to)| is_present.get(to.index()) == Some(&true)),
    );
    let is_hostile = |node: Node| winners[node] == Some(arena.favoured(node).opponent());
    let Ok(tops) = cycle_tops(
        &arena.graph.priorities,
        is_hostile,
        |node| plays.of(node).iter().copied(),
        |_| Ok::<(), Infallible>(()),
    );
    tops.is_empty()
}
