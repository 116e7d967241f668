//! Turns the winner's strategy in the game into a small circuit.
//!
//! `controller` or `counter_strategy` widens the strategy to a nondeterministic Mealy machine, with the help of
//! `progress`. `search` then repeats three steps: `merge` reduces the machine's states, `encode` turns the result
//! into gates, and `resubstitute` removes gates. See "How it works" in `docs/synthesis.md`.

mod controller;
mod counter_strategy;
mod decompose;
mod encode;
mod factor;
mod machine;
mod matching;
mod merge;
mod network;
mod patterns;
mod progress;
mod resubstitute;
mod search;

use crate::game::Solution;
use crate::support::overrun::Attempt;
use crate::synthesis::automaton::game::AutomatonGame;
use crate::synthesis::automaton::{Automaton, Side};
use crate::synthesis::circuit::Circuit;

/// Builds a circuit for `side`, which must win the start node in the verified `solution`.
pub(super) fn circuit(
    automaton: &Automaton,
    built: &AutomatonGame,
    side: Side,
    solution: &Solution,
    effort: u32,
) -> Attempt<Circuit> {
    let machine = match side {
        Side::Controller => controller::permitted_moves(automaton, built, solution)?,
        Side::Environment => counter_strategy::permitted_moves(automaton, built, solution)?,
    };
    let code = |&state: &usize| automaton.codes.get(built.parity.origins[state] as usize).copied();
    search::small_circuit(automaton, side, &machine, machine.origins.iter().map(code).collect(), effort)
}
