//! The lift of Huth, Kuo and Piterman: removes the edges that an inner pipeline shows to be losing moves.
//!
//! A *trial* binds a node to one edge, by hiding its other edges, and runs the inner pipeline. If the
//! opponent of the node's owner then wins the node, the edge is removed, and her winning strategy is the
//! edge's *refutation*. The inner pipeline also runs on the real game after each removal. The pass ends when
//! no edge is removable.
//!
//! The paper asks whether the opponent wins *anything*. For psolB that is equivalent to asking whether she
//! wins the bound node, but for other pipelines it is not sound.
//!
//! This file runs the trials one by one. The other files compute `lift(psolB)` without trials, starting from
//! `sweep`. They take one priority at a time: "she" is the player whom that priority favours, and "he" is the
//! *loser*, whose edges may be removed. A *source* is the node of his at which such an edge starts. The terms
//! *top*, *low*, *rank* and *safe* are defined at `Ranking`.

mod bit_parallel;
mod bottlenecks;
mod gates;
mod losing_edges;
mod plays;
mod ranking;
mod suspects;
mod sweep;
mod twins;
mod two_cycles;
mod worklist;

use std::any::TypeId;

use self::sweep::lift_psol_b;
use crate::engine::analysis::fatal::NoFatalAttractor;
use crate::engine::arena::{Arena, Stop};
use crate::engine::manager::{Manager, Pass, Pipeline, Registry};
use crate::game::Node;

pub(super) fn register(registry: &mut Registry) {
    registry.add(
        "lift",
        "lift(P): remove the edges that P shows to lose; P is psolB by default",
        |arguments| Ok(Lift { inner: arguments.pipeline_or("psolB")? }),
    );
}

struct Lift {
    inner: Pipeline,
}

impl Pass for Lift {
    fn run(&self, arena: &mut Arena, manager: &mut Manager<'_>) -> Result<(), Stop> {
        manager.run_muted(&self.inner, arena)?;
        if self.inner.goal() == Some(TypeId::of::<NoFatalAttractor>()) {
            return lift_psol_b(arena);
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
    /// Runs one trial for each edge whose owner has a choice, and removes the edges that lose.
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
}
