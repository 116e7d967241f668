//! A player wins a cycle whose highest priority favours her if the opponent has no choice on it.

use crate::analysis::attractor::Attractor;
use crate::arena::{Arena, Stop};
use crate::graph::cycle_tops::{HowMany, cycle_tops};
use crate::ir::{Node, Player};
use crate::manager::{Manager, Pass, Registry};

pub(super) fn register(registry: &mut Registry) {
    registry.add("cycles", "Decide winning cycles that one player controls", |_| Ok(Cycles));
}

struct Cycles;

impl Pass for Cycles {
    fn run(&self, arena: &mut Arena, _: &mut Manager<'_>) -> Result<(), Stop> {
        let mut attractor = Attractor::new(arena);
        for player in Player::BOTH {
            award_controlled_cycles(arena, &mut attractor, player)?;
        }
        Ok(())
    }
}

/// Awards the winning cycles that `player` controls now.
pub(super) fn award_controlled_cycles(
    arena: &mut Arena,
    attractor: &mut Attractor,
    player: Player,
) -> Result<(), Stop> {
    arena.check_limits()?;
    arena.spend(2 * arena.size() as usize);
    let mut is_controlled = vec![false; arena.capacity()];
    for node in arena.nodes() {
        is_controlled[node] = arena.owner(node) == player || arena.forced_move(node).is_some();
    }
    let tops = cycle_tops(
        HowMany::Some,
        &arena.graph().priorities,
        |node: Node| is_controlled[node] && arena.favoured(node) == player,
        |node| arena.graph().successors.of(node).iter().copied().filter(|&next| is_controlled[next]),
    );
    for top in tops {
        if arena.is_live(top) {
            attractor.reset([top]);
            attractor.grow(arena, player, |node| arena.priority(node) <= arena.priority(top));
            arena.award_region(player, attractor.region());
        }
    }
    Ok(())
}
