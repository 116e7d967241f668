//! Fatal attractors in which the opponent may also wait for ever, where an inner pipeline shows that he then
//! loses.
//!
//! psolB needs a player to force her priority again and again. In games from temporal logic she often cannot,
//! as the opponent may stay below that priority instead, on cycles that she wins in another way. So here the
//! nodes outside her attractor go to the inner pipeline as a subgame, and only those that she does not win
//! there count against her. Each priority takes at most `n` runs of the inner pipeline, so the pass is
//! polynomial if the inner pipeline is.

use crate::engine::analysis::attractor::Attractor;
use crate::engine::arena::journal::count_fatal_attractor;
use crate::engine::arena::{Arena, Stop};
use crate::engine::manager::{Manager, Pass, Pipeline, Registry};
use crate::game::{Node, Player};

pub(super) fn register(registry: &mut Registry) {
    registry.add(
        "fatal",
        "fatal(P): fatal attractors, with P for the plays that avoid them; P is psolB by default",
        |arguments| Ok(Fatal { inner: arguments.pipeline_or("psolB")? }),
    );
}

struct Fatal {
    inner: Pipeline,
}

impl Pass for Fatal {
    fn run(&self, arena: &mut Arena, manager: &mut Manager<'_>) -> Result<(), Stop> {
        'again: loop {
            manager.run_muted(&self.inner, arena)?;
            let order = arena.priority_order();
            let mut higher: [Vec<Node>; 2] = Default::default();
            let runs: Vec<&[Node]> = order
                .nodes()
                .chunk_by(|&left, &right| arena.favoured(left) == arena.favoured(right))
                .collect();
            for tops in runs.into_iter().rev() {
                let player = arena.favoured(tops[0]);
                higher[player as usize].extend(tops);
                let region = self.dominion(arena, manager, player, &higher)?;
                if !region.is_empty() {
                    count_fatal_attractor(
                        arena,
                        [tops[0], tops[tops.len() - 1]].map(|top| arena.priority(top)),
                    );
                    arena.award(player, region)?;
                    continue 'again;
                }
            }
            return Ok(());
        }
    }

    fn is_complete(&self) -> bool {
        self.inner.is_complete()
    }
}

impl Fatal {
    /// A dominion of `player` with her moves, or nothing. In it she avoids the opponent's `higher` nodes, and
    /// either visits her own infinitely often or wins the subgame outside their attractor.
    fn dominion(
        &self,
        arena: &mut Arena,
        manager: &mut Manager<'_>,
        player: Player,
        higher: &[Vec<Node>; 2],
    ) -> Result<Vec<(Node, Option<Node>)>, Stop> {
        let mut lost = Attractor::new(arena);
        let mut attractor = Attractor::new(arena);
        let mut unproven = higher[player.opponent() as usize].clone();
        loop {
            arena.check_limits()?;
            lost.extend(arena, player.opponent(), unproven, |_| true);
            let targets: Vec<Node> =
                higher[player as usize].iter().copied().filter(|&node| !lost.contains(node)).collect();
            if targets.is_empty() {
                return Ok(Vec::new());
            }
            attractor.attract(arena, player, targets.iter().copied(), |node| !lost.contains(node));
            unproven =
                arena.nodes().filter(|&node| !lost.contains(node) && !attractor.contains(node)).collect();
            let below = manager.run_on_subgame(&self.inner, arena, &unproven)?;
            unproven.retain(|&node| below.winner(node) != Some(player));
            if unproven.is_empty() {
                let stay =
                    |target: Node| (target, arena.successors(target).find(|&next| !lost.contains(next)));
                let attracted = attractor.region().skip(targets.len());
                return Ok(targets
                    .iter()
                    .copied()
                    .map(stay)
                    .chain(attracted)
                    .chain(below.region(player))
                    .collect());
            }
        }
    }
}
