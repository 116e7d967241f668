//! Random changes that leave the number of nodes as it is.
//!
//! Where no shrinking step keeps the conditions true, such a *sideways* change often does, and may open the
//! way for another step.

use super::steps::{rebuild, with_owners, with_priorities};
use crate::game::{Game, Node};
use crate::support::random::SplitMix;

/// `game` with the change that the random seed `seed` chooses: a new target for an edge, a further edge,
/// another owner or another priority.
pub(super) fn changed(game: &Game, seed: u64) -> Option<Game> {
    let mut random = SplitMix::new(seed);
    let mut any_node = || Node(random.below(game.node_count() as u32));
    let (node, other) = (any_node(), any_node());
    match random.below(8) {
        draw @ 0..5 => {
            let is_replacing = draw < 4;
            let replaced = random.below(game.successors(node).len().max(1) as u32) as usize;
            rebuild(
                game,
                |_| true,
                |source, edges| {
                    edges.extend(game.successors(source));
                    if source == node {
                        edges.push(other);
                        if is_replacing {
                            edges.swap_remove(replaced);
                        }
                    }
                },
            )
        }
        5 => {
            let mut owners = game.owners.to_vec();
            owners[node] = owners[node].opponent();
            Some(with_owners(game, owners))
        }
        _ => {
            let mut priorities = game.priorities.to_vec();
            priorities[node] = (priorities[other] + random.below(3)).saturating_sub(1).min(i32::MAX as u32);
            Some(with_priorities(game, priorities))
        }
    }
}
