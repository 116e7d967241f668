//! Verifies the winner's strategy, and widens it to a machine with several permitted moves at each state,
//! which gives merging and encoding more freedom.
//!
//! The strategy has a progress measure, and each edge that respects the measure is permitted. The winner then
//! wins every cycle of permitted edges, so every way of choosing among them wins.

mod inputs;

use std::rc::Rc;

use foldhash::HashMap;

use crate::engine::manager::{Registry, Stage};
use crate::game::graph::progress::{Arc, arcs_with_progress};
use crate::game::verify::verify_partial;
use crate::game::{Node, NodeSet, Player, Solution};
use crate::support::error::Error;
use crate::support::overrun::Attempt;
use crate::synthesis::automaton::Side;
use crate::synthesis::automaton::game::AutomatonGame;
use crate::synthesis::automaton::parity::ParityAutomaton;
use crate::synthesis::bdd::Space;
use crate::synthesis::strategy::machine::{Freedom, Machine, Move, by_target};
use crate::synthesis::synthesiser::Synthesiser;
use crate::synthesis::synthesiser::draft::{Draft, Form, Level};
use crate::synthesis::synthesiser::pass::{Kind, Results, add};

/// Looking at an arc takes about as long as this many units of a `Space`'s work.
const WORK_PER_ARC: u64 = 10;

pub(super) fn register(registry: &mut Registry) {
    add(
        registry,
        (Stage::Strategy, Kind::Lowering(Level::Solved)),
        "widen",
        "Make a machine of all moves that respect the strategy's progress measure",
        |_| Ok(run),
    );
}

fn run(synthesiser: &mut Synthesiser<'_>, draft: &Draft) -> Results {
    let Form::Solved(automaton, built, solution) = &draft.form else { return Ok(Vec::new()) };
    verify_partial(&built.game, solution).map_err(Error::Rejected)?;
    let (space, side) = (synthesiser.workspace.space()?, draft.side());
    let machine = Rc::new(space.within(synthesiser.budget(u64::MAX), || {
        let is_permitted = permitted_edges(space, automaton, built, solution, side.player())?;
        if side == Side::Environment {
            return inputs::counter_machine(space, automaton, &is_permitted);
        }
        Machine::reachable(0, |state| {
            let edges =
                automaton.span(state).zip(automaton.labels(state)).filter(|&(edge, _)| is_permitted[edge]);
            by_target(
                space,
                edges.map(|(edge, label)| Move {
                    target: automaton.edges[edge].target as usize,
                    label: label.clone(),
                }),
            )
        })
    })?);
    let own_codes =
        automaton.codes.as_ref().map(|codes| machine.origins.iter().map(|&state| codes[state]).collect());
    let freedom =
        Freedom { side, alphabet: automaton.alphabet.clone(), machine: Rc::clone(&machine), own_codes };
    Ok(vec![draft.with(Form::Machine(Rc::new(freedom), machine))])
}

/// For each edge, whether a play by the strategy of `winner` can take it, or it respects the progress
/// measure.
fn permitted_edges(
    space: &Space,
    automaton: &ParityAutomaton,
    AutomatonGame { game, entries }: &AutomatonGame,
    solution: &Solution,
    winner: Player,
) -> Attempt<Vec<bool>> {
    let is_won = |state: Node| solution.winner(state) == Some(winner);
    let allowed = |node: Node| {
        if game.owner(node) == winner {
            std::slice::from_ref(&solution.moves[node])
        } else {
            game.successors(node)
        }
    };
    let (mut entered, mut best_merits) = (NodeSet::new(game.node_count()), HashMap::default());
    let (mut is_permitted, mut arcs, mut positions) =
        (vec![false; automaton.edges.len()], Vec::new(), Vec::new());
    for from in Node::range(automaton.state_count()).filter(|&state| is_won(state)) {
        // `entered` gets the nodes by which a play under the strategy enters an edge of `from`. It reaches
        // them straight from the state, or through a node at which Even picks among several edges.
        entered.assign(allowed(from).iter().flat_map(|next| {
            let is_choice = next.index() >= automaton.state_count() && game.owner(*next) == Player::Even;
            if is_choice { allowed(*next) } else { std::slice::from_ref(next) }.iter().copied()
        }));
        best_merits.clear();
        for position in automaton.span(from.index()) {
            is_permitted[position] = entries[position].some().is_some_and(|entry| entered.contains(entry));
            if is_permitted[position] && winner == Player::Odd {
                let edge = automaton.edges[position];
                let best = best_merits.entry(edge.target).or_insert(edge.merit());
                *best = edge.merit().max(*best);
            }
        }
        for position in automaton.span(from.index()) {
            // The game has only Even's best edge to each state. If she loses with that edge, she also loses
            // with any worse edge to the same state, so Odd may permit those too.
            let edge = automaton.edges[position];
            is_permitted[position] |= best_merits.get(&edge.target).is_some_and(|&best| edge.merit() <= best);
            let (to, is_chosen) = (Node(edge.target), is_permitted[position]);
            if is_chosen || is_won(to) {
                // The measure is for even cycles, so Odd's priorities go up by one.
                arcs.push(Arc { from, to, priority: edge.priority + winner as u32, is_chosen });
                positions.push(position);
            }
        }
    }
    let meter = |work: usize| space.spend(WORK_PER_ARC * work as u64);
    arcs_with_progress(automaton.state_count(), &arcs, meter, |arc| is_permitted[positions[arc]] = true)?;
    Ok(is_permitted)
}
