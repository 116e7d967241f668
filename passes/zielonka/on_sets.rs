//! Zielonka's algorithm with a [`SetSolver`], as a first attempt on a large game with few priorities.

use crate::engine::analysis::set_solver::SetSolver;
use crate::engine::arena::{Arena, Stop};
use crate::game::{NodeBits, Player};

/// The recursion has a level for each priority, so this also bounds its depth.
const PRIORITY_BOUND: u32 = 32;

/// Solves the game within `budget`, or awards the dominions that were found before the budget ran out. Does
/// nothing unless the game is large and its priorities are low.
pub(super) fn solve(arena: &mut Arena, budget: u64) -> Result<(), Stop> {
    let Some(ceiling) = arena.suits_bits().then(|| arena.priority_bits()).filter(|&top| top < PRIORITY_BOUND)
    else {
        return Ok(());
    };
    let mut solver = SetSolver::new(arena);
    let mut won = Player::BOTH.map(|_| arena.no_bits());
    let result = arena.within_budget(budget, |arena| {
        solve_subgame(arena, &mut solver, arena.live_bits(), ceiling + 1, &mut won)
    });
    if !matches!(result, Ok(true)) {
        solver.release(0..solver.height(), &won[0].union(&won[1]));
    }
    solver.award(arena, &won);
    result.map(drop)
}

/// Adds each node of `subgame`, whose priorities are all below `bound`, to what its winner has `won`. If the
/// search is stopped, the nodes that were added until then are dominions of the subgame with their
/// attractors.
fn solve_subgame(
    arena: &Arena,
    solver: &mut SetSolver,
    mut subgame: NodeBits,
    mut bound: u32,
    won: &mut [NodeBits; 2],
) -> Result<(), Stop> {
    while !subgame.is_empty() {
        let top = bound - 1;
        let heads = arena.bits_with_priority(|priority| priority == top).intersection(&subgame);
        if heads.is_empty() {
            bound = top;
            continue;
        }
        let player = Player::of_priority(top);
        let opponent = player.opponent();
        let height = solver.height();
        solver.take_heads(&heads);
        let below = solver.take_attractor(arena, player, heads.clone(), &subgame)?;
        let mut won_below = Player::BOTH.map(|_| arena.no_bits());
        solve_subgame(arena, solver, below, top, &mut won_below)?;

        let dominion = won_below[opponent as usize].clone();
        let end = solver.height();
        let rest = solver.take_attractor(arena, opponent, dominion.clone(), &subgame)?;
        won[opponent as usize] = won[opponent as usize].union(&subgame.without(&rest));
        // If the opponent attracts nothing, the player's wins stand.
        if solver.height() == end {
            solver.stay_within(arena, player, &heads, &rest);
            won[player as usize] = won[player as usize].union(&rest);
            break;
        }
        solver.release(height..end, &dominion);
        subgame = rest;
    }
    Ok(())
}
