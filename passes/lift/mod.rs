//! The paper's lift: removes an edge if, with its source bound to it, the inner pipeline gives the source to
//! the opponent. It runs the inner pipeline on the real game in between, and ends when no edge is removable.
//!
//! The paper asks whether the opponent wins *anything*. That is the same for psolB, but not sound in general.

mod lanes;
mod losing_edges;
mod plays;
mod ranking;
mod round_trips;
mod suspects;

use self::losing_edges::LosingEdges;
use self::round_trips::remove_round_trips;
use crate::analysis::tops::TopFilter;
use crate::arena::{Arena, Stop};
use crate::ir::{Node, Player};
use crate::manager::{Manager, Pass, Pipeline, Registry};

pub(super) fn register(registry: &mut Registry) {
    registry.add(
        "lift",
        "lift(P): remove the edges that P shows to lose; P is psolB by default",
        |arguments| {
            let inner =
                arguments.optional_pipeline()?.map_or_else(|| arguments.parse_pipeline("psolB"), Ok)?;
            Ok(Lift { is_psol_b: inner.to_string() == "psolB", inner })
        },
    );
}

struct Lift {
    inner: Pipeline,
    is_psol_b: bool,
}

impl Pass for Lift {
    fn run(&self, arena: &mut Arena, manager: &mut Manager<'_>) -> Result<(), Stop> {
        manager.run_muted(&self.inner, arena)?;
        if self.is_psol_b {
            return self.sweep_by_priority(arena, manager);
        }
        loop {
            let before = arena.mark();
            self.sweep_by_trial(arena, manager)?;
            if arena.mark() == before {
                return Ok(());
            }
        }
    }

    fn is_complete(&self) -> bool {
        self.inner.is_complete()
    }
}

impl Lift {
    fn sweep_by_trial(&self, arena: &mut Arena, manager: &mut Manager<'_>) -> Result<(), Stop> {
        let edges: Vec<(Node, Node)> =
            arena.nodes().flat_map(|from| arena.successors(from).map(move |to| (from, to))).collect();
        for (from, to) in edges {
            if !arena.is_live(from) || !arena.has_edge(from, to) || arena.forced_move(from).is_some() {
                continue;
            }
            let findings = manager.run_trial(&self.inner, arena, &[(from, to)])?;
            if findings.winner(from) == Some(arena.owner(from).opponent()) {
                arena.remove_edges(from, &[to], |node| findings.strategy(node))?;
                manager.run_muted(&self.inner, arena)?;
            }
        }
        Ok(())
    }

    /// What the trials would find for psolB, at a fraction of their cost.
    ///
    /// A removed edge and an award both weaken one player only, so only the other's priorities are due again. They
    /// are taken in a circle, until each has been tried since her last gain.
    fn sweep_by_priority(&self, arena: &mut Arena, manager: &mut Manager<'_>) -> Result<(), Stop> {
        let has_lost = remove_round_trips(arena)?;
        let order = arena.priority_order();
        let groups: Vec<&[Node]> = order.groups().collect();
        let mut search = LosingEdges::new(arena);
        let mut filter = TopFilter::new(arena, groups.len());
        let mut tops = Vec::new();
        // A player whose opponent has no choice has nothing to remove, and nothing new to win.
        let has_choice = |player: Player| {
            arena.nodes().any(|node| arena.owner(node) == player && arena.forced_move(node).is_none())
        };
        let mut due_until = [0; 2];
        for loser in Player::BOTH {
            if has_lost[loser as usize] || has_choice(loser) {
                due_until[loser.opponent() as usize] = groups.len();
            }
        }
        let mut turn = 0;
        while turn < due_until[0].max(due_until[1]) && !arena.is_empty() {
            let group = groups[turn % groups.len()];
            let player = arena.favoured(group[0]);
            if turn < due_until[player as usize] && filter.may_have_top(arena, group)? {
                tops.clear();
                tops.extend(
                    group.iter().filter(|&&node| {
                        arena.is_live(node) && filter.levels()[node] == arena.priority(node)
                    }),
                );
                let before = arena.mark();
                if !tops.is_empty() && !search.remove_for(arena, &tops, filter.levels())? {
                    manager.run_muted(&self.inner, arena)?;
                    due_until[player as usize] = turn + groups.len() + 1;
                } else if arena.mark() != before {
                    due_until[player as usize] = turn + groups.len();
                }
            }
            turn += 1;
        }
        Ok(())
    }
}
