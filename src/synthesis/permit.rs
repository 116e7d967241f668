//! Widens a winning strategy to many moves at each state, so that later steps have a choice.
//!
//! The strategy gives a progress measure (Jurdziński, 2000): for each odd priority, how often a play can still see it
//! before a higher one. Any step that makes progress by that measure is as good as the strategy's own. The measure is
//! worked out a priority at a time from the top, and each further step is permitted or forbidden as soon as that shows.

use super::machine::{Machine, Move, by_target};
use crate::automaton::Automaton;
use crate::automaton::game::AutomatonGame;
use crate::bdd::{Attempt, Space};
use crate::graph::scc::Sccs;
use crate::ir::{Adjacency, Node, NodeSet, Player, Solution};

#[derive(Clone, Copy)]
struct Arc {
    from: Node,
    to: Node,
    priority: u32,
    /// Its position among the steps of the parity automaton.
    step: usize,
}

/// Even wins the start node.
pub(super) fn permitted_moves(
    automaton: &Automaton,
    built: &AutomatonGame,
    solution: &Solution,
) -> Attempt<Machine> {
    let parity = &built.parity;
    let (chosen, others) = winning_arcs(built, solution);
    let mut is_permitted = vec![false; parity.steps.len()];
    for arc in &chosen {
        is_permitted[arc.step] = true;
    }
    for arc in progressive(&automaton.space, parity.state_count(), chosen, others)? {
        is_permitted[arc.step] = true;
    }
    Machine::reachable(0, |state| {
        let steps = parity.span(state).zip(automaton.labels(parity.origins[state]));
        let permitted = steps.filter(|&(step, _)| is_permitted[step]);
        by_target(
            &automaton.space,
            permitted.map(|(step, label)| Move {
                target: parity.steps[step].target as usize,
                label: label.clone(),
            }),
        )
    })
}

/// The steps between states that Even wins: those of her strategy, and the others.
fn winning_arcs(built: &AutomatonGame, solution: &Solution) -> (Vec<Arc>, Vec<Arc>) {
    let AutomatonGame { game, parity, entries } = built;
    let is_won = |state: Node| solution.winner(state) == Some(Player::Even);
    let mut entered = NodeSet::new(game.node_count());
    let mut chosen = Vec::new();
    let mut others = Vec::new();
    for from in Node::range(parity.state_count()).filter(|&state| is_won(state)) {
        entered.assign(solution.strategy(from));
        if game.owner(from) == Player::Odd {
            for &next in game.successors(from) {
                let is_choice = next.index() >= parity.state_count() && game.owner(next) == Player::Even;
                entered.insert(solution.strategy(next).filter(|_| is_choice).unwrap_or(next));
            }
        }
        for step in parity.span(from.index()) {
            let arc = Arc {
                from,
                to: Node(parity.steps[step].target),
                priority: parity.steps[step].priority,
                step,
            };
            if entries[step].some().is_some_and(|entry| entered.contains(entry)) {
                chosen.push(arc);
            } else if is_won(arc.to) {
                others.push(arc);
            }
        }
    }
    (chosen, others)
}

/// Those of `open` that make progress by the measure of `chosen`.
fn progressive(
    space: &Space,
    state_count: usize,
    mut chosen: Vec<Arc>,
    mut open: Vec<Arc>,
) -> Attempt<Vec<Arc>> {
    let mut permitted = Vec::new();
    let mut sccs = Sccs::new(state_count);
    while !open.is_empty() {
        let top = chosen.iter().chain(&open).map(|arc| arc.priority).fold(0, u32::max);
        space.spend(10 * (chosen.len() + open.len()) as u64)?;
        if top.is_multiple_of(2) {
            permitted.extend(open.extract_if(.., |arc| arc.priority == top));
            chosen.retain(|arc| arc.priority < top);
            continue;
        }
        let visits = most_visits(state_count, &chosen, top, &mut sccs);
        permitted.extend(open.extract_if(.., |arc| visits[arc.from] > visits[arc.to]));
        for arcs in [&mut chosen, &mut open] {
            arcs.retain(|arc| arc.priority < top && visits[arc.from] == visits[arc.to]);
        }
    }
    Ok(permitted)
}

/// For each state, the most arcs of priority `top` on a path from it. No cycle has one.
fn most_visits(state_count: usize, arcs: &[Arc], top: u32, sccs: &mut Sccs) -> Vec<u32> {
    let exits = Adjacency::from_edges(
        state_count,
        arcs.iter().enumerate().map(|(position, arc)| (arc.from, Node::at(position))),
    );
    let arcs_from = |state: Node| exits.of(state).iter().map(|&position| arcs[position]);
    sccs.search(arcs.iter().map(|arc| arc.from), |state| arcs_from(state).map(|arc| arc.to));
    let mut visits = vec![0; state_count];
    for component in sccs.iter() {
        let onwards = component.iter().flat_map(|&state| arcs_from(state));
        let most = onwards.map(|arc| visits[arc.to] + u32::from(arc.priority == top)).fold(0, u32::max);
        for &state in component {
            visits[state] = most;
        }
    }
    visits
}
