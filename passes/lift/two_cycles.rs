//! Removes the edges that lose on a cycle of length two: the opponent can move straight back, and the higher
//! of the two priorities favours her.
//!
//! A dense game has thousands of such edges, spread over all priorities. This step removes all such edges of
//! a node at once, whatever their priorities.

use crate::engine::arena::{Arena, Stop};
use crate::game::{Node, NodeSet, Player};

/// Returns, for each player, whether any of that player's edges were removed.
pub(super) fn remove_two_cycles(arena: &mut Arena) -> Result<[bool; 2], Stop> {
    let mut refuters = NodeSet::new(arena.capacity());
    let mut losing: Vec<Node> = Vec::new();
    let mut has_lost = [false; 2];
    let choosers: Vec<Node> = arena.nodes().filter(|&node| arena.forced_move(node).is_none()).collect();
    for node in choosers {
        arena.check_limits()?;
        let opponent = arena.owner(node).opponent();
        let wins = |other: Node| {
            arena.owner(other) == opponent
                && Player::of_priority(arena.priority(node).max(arena.priority(other))) == opponent
        };
        refuters.assign(arena.predecessors(node).filter(|&other| wins(other)));
        if refuters.members().is_empty() {
            continue;
        }
        losing.clear();
        losing.extend(arena.successors(node).filter(|&next| refuters.contains(next)));
        if losing.len() == arena.successors(node).count() {
            // The last edge stays, and psolB then finds its cycle.
            losing.pop();
        }
        if !losing.is_empty() {
            arena.cut(node, &losing, losing.iter().map(|&refuter| (refuter, node)).collect())?;
            has_lost[arena.owner(node) as usize] = true;
        }
    }
    Ok(has_lost)
}
