//! Solves a game whose generation was cut off, deciding only the nodes whose winner is the same however the
//! game goes on. The *frontier* is the set of nodes whose successors are unknown.

use std::sync::Arc;

use crate::game::{Game, Node, NodeSet, Player, Solution};

/// What each player wins if she loses at every node of `frontier`, each of which must have just a self-loop.
/// Her strategy then avoids the frontier, and so wins in every completion. `solve` runs the passes. It is
/// told whose region is wanted, or gets `None` if there is no frontier and one run serves both players.
pub(crate) fn solve<E>(
    game: &Game,
    frontier: &[Node],
    mut solve: impl FnMut(Option<Player>, &Game) -> Result<Solution, E>,
) -> Result<Solution, E> {
    if frontier.is_empty() {
        return solve(None, game);
    }
    let mut certain = Solution::undecided(game.node_count());
    let mut bounded = game.clone();
    for player in Player::BOTH {
        let priorities = Arc::make_mut(&mut bounded.priorities);
        for &node in frontier {
            priorities[node] = player.opponent() as u32;
        }
        for (node, chosen) in solve(Some(player), &bounded)?.region(player) {
            certain.set(node, Some(player), chosen);
        }
    }
    Ok(certain)
}

/// The nodes of `frontier` that the start node reaches through undecided nodes. No other node of the frontier
/// can change who wins the start.
pub(crate) fn that_matter(game: &Game, frontier: &[Node], solution: &Solution) -> Vec<Node> {
    let is_undecided = |node: &Node| solution.winner(*node).is_none();
    let mut reached = NodeSet::new(game.node_count());
    reached.assign(game.start().filter(is_undecided));
    reached.close_under(|node| game.successors(node).iter().copied().filter(is_undecided));
    frontier.iter().copied().filter(|&node| reached.contains(node)).collect()
}
