//! Checks a solution against a game. The verifier shares only the game and the SCC searches with the solvers.

mod by_order;
mod claim;

use std::collections::VecDeque;
use std::convert::Infallible;

use self::claim::Claim;
use crate::game::graph::cycle_tops::cycle_tops;
use crate::game::ir::{Game, Node, NodeBits, Player, Solution};
use crate::support::error::Rejection;
use crate::support::team::Team;

/// Checks that every node is decided, and all that [`verify_partial`] checks.
pub fn verify(game: &Game, solution: &Solution) -> Result<(), Rejection> {
    verify_on(1, game, solution)
}

/// Checks that each player's moves are edges, keep every play inside her region, and win it there.
pub fn verify_partial(game: &Game, solution: &Solution) -> Result<(), Rejection> {
    verify_partial_on(1, game, solution)
}

/// `verify` on up to `threads` threads. The rejection does not depend on their number.
pub(crate) fn verify_on(threads: usize, game: &Game, solution: &Solution) -> Result<(), Rejection> {
    if solution.winners.len() == game.node_count()
        && solution.undecided_count() > 0
        && let Some(node) = game.nodes().find(|&node| solution.winner(node).is_none())
    {
        return Err(Rejection::Undecided { node: game.id(node), count: solution.undecided_count() });
    }
    verify_partial_on(threads, game, solution)
}

/// `verify_partial` on up to `threads` threads.
pub(crate) fn verify_partial_on(threads: usize, game: &Game, solution: &Solution) -> Result<(), Rejection> {
    if solution.winners.len() != game.node_count() {
        return Err(Rejection::OtherGame);
    }
    let claim = Claim::new(game, solution);
    let team = Team::for_game(threads, game.node_count());
    // The checks of cycles follow the moves, so those are checked first.
    let ceilings = claim.check_moves(&team)?;
    let hostile = claim.hostile(&team);
    if hostile.is_empty()
        || (!solution.order.is_empty() && by_order::proves_cycles_won(&claim, &team, &hostile, ceilings))
    {
        return Ok(());
    }
    // No play leaves a region, so the two can be searched side by side.
    let search = |winner: Player| search_cycles(&claim, winner, &hostile, ceilings[winner as usize]);
    team.map(Player::BOTH.into_iter(), search).into_iter().collect()
}

/// Searches the region of `winner` for a losing cycle, which has no priority above her `ceiling`.
fn search_cycles(
    claim: &Claim<'_>,
    winner: Player,
    hostile: &NodeBits,
    ceiling: u32,
) -> Result<(), Rejection> {
    let priorities = claim.game.priorities.as_slice();
    let is_low = |priority: u32, own: Option<Player>| (own == Some(winner)) & (priority <= ceiling);
    let low = NodeBits::of_pairs(&Team::of(1), (priorities, &claim.solution.winners), is_low);
    let wanted = low.intersection(hostile);
    if wanted.is_empty() {
        return Ok(());
    }
    let plays = |node: Node| claim.allowed_moves(node).iter().copied().filter(|&next| low.contains(next));
    let Ok(tops) = cycle_tops(priorities, |node| wanted.contains(node), plays, |_| Ok::<(), Infallible>(()));
    match tops.first() {
        Some(&top) => Err(Rejection::LosingCycle {
            cycle: shortest_cycle(claim, top),
            priority: claim.game.written_priority(top),
            winner,
        }),
        None => Ok(()),
    }
}

fn shortest_cycle(claim: &Claim<'_>, top: Node) -> Vec<u64> {
    let mut reached_from = vec![Node::NONE; claim.game.node_count()];
    let mut queue = VecDeque::from([top]);
    while let Some(node) = queue.pop_front() {
        for &next in claim.allowed_moves(node) {
            if reached_from[next] == Node::NONE && claim.game.priority(next) <= claim.game.priority(top) {
                reached_from[next] = node;
                queue.push_back(next);
            }
        }
    }
    let backwards =
        std::iter::successors(reached_from[top].some(), |&node| (node != top).then(|| reached_from[node]));
    let mut cycle: Vec<u64> = backwards.map(|node| claim.game.id(node)).collect();
    cycle.reverse();
    cycle
}
