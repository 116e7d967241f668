//! The paper's pseudocode on plain sets, and a brute-force solver. They are slow and meant to be obviously
//! right.
//!
//! Games are max-parity, so the paper's "colour at least c" is "priority at most c" here.

use std::collections::BTreeMap;

use pgopt::Player;

use crate::support::{Plain, Set};

/// The nodes from which `player` forces the next move into `targets`.
fn forces(game: &Plain, player: Player, targets: &Set) -> Set {
    let nodes = game.iter().filter(|(_, vertex)| {
        if vertex.owner == player {
            !vertex.successors.is_disjoint(targets)
        } else {
            vertex.successors.is_subset(targets)
        }
    });
    nodes.map(|(&id, _)| id).collect()
}

fn least_fixed_point(step: impl Fn(&Set) -> Set) -> Set {
    let mut set = Set::new();
    loop {
        let next = step(&set);
        if next == set {
            return set;
        }
        set = next;
    }
}

fn without_attractor(game: &Plain, player: Player, targets: &Set) -> Plain {
    let attractor = least_fixed_point(|set| targets | &forces(game, player, set));
    let mut rest = game.clone();
    rest.retain(|id, _| !attractor.contains(id));
    for vertex in rest.values_mut() {
        vertex.successors = &vertex.successors - &attractor;
    }
    rest
}

/// The permissive monotone attractor, which is the monotone one if all targets have priority `ceiling`.
fn monotone(game: &Plain, targets: &Set, ceiling: u32, own_parity: bool) -> Set {
    let admits = |id: &u64| {
        game[id].priority <= ceiling
            || targets.contains(id)
            || (own_parity && game[id].priority % 2 == ceiling % 2)
    };
    least_fixed_point(|set| {
        forces(game, Player::of_priority(ceiling), &(set | targets)).into_iter().filter(admits).collect()
    })
}

fn select(game: &Plain, wanted: impl Fn(u32) -> bool) -> Set {
    game.iter().filter(|(_, vertex)| wanted(vertex.priority)).map(|(&id, _)| id).collect()
}

pub fn priorities(game: &Plain) -> Vec<u32> {
    game.values()
        .map(|vertex| vertex.priority)
        .collect::<std::collections::BTreeSet<_>>()
        .into_iter()
        .collect()
}

/// The attractor of the largest subset of `targets` that is fatal, if any is.
fn fatal(mut targets: Set, attractor: impl Fn(&Set) -> Set) -> Option<Set> {
    while !targets.is_empty() {
        let attracted = attractor(&targets);
        if targets.is_subset(&attracted) {
            return Some(attracted);
        }
        targets = &targets & &attracted;
    }
    None
}

pub fn psol(mut game: Plain, own_parity: bool, one_edge: bool) -> Plain {
    let mut order: Vec<u64> = game.keys().copied().collect();
    order.sort_by_key(|id| game[id].priority);
    for id in order {
        let priority = game[&id].priority;
        let attracted = monotone(&game, &Set::from([id]), priority, own_parity);
        if attracted.contains(&id) {
            return psol(
                without_attractor(&game, Player::of_priority(priority), &attracted),
                own_parity,
                one_edge,
            );
        }
        let successors = &mut game.get_mut(&id).unwrap().successors;
        let losing: Set =
            (&*successors & &attracted).into_iter().take(if one_edge { 1 } else { usize::MAX }).collect();
        *successors = &*successors - &losing;
    }
    game
}

/// psolB, trying the priorities in the given order.
pub fn psol_b(game: Plain, order: &[u32], own_parity: bool) -> Plain {
    for &priority in order {
        if let Some(won) = fatal(select(&game, |other| other == priority), |targets| {
            monotone(&game, targets, priority, own_parity)
        }) {
            return psol_b(without_attractor(&game, Player::of_priority(priority), &won), order, own_parity);
        }
    }
    game
}

pub fn psol_q(game: Plain, own_parity: bool) -> Plain {
    for bound in priorities(&game).into_iter().rev() {
        let layered = |targets: &Set| {
            let lowest = targets.iter().map(|id| game[id].priority).min().unwrap();
            let highest = *priorities(&game).last().unwrap();
            let mut attracted = Set::new();
            for layer in (lowest..=highest + 1).rev().filter(|layer| layer % 2 == bound % 2) {
                let so_far: Set = targets.iter().copied().filter(|id| game[id].priority >= layer).collect();
                attracted = monotone(&game, &(&attracted | &so_far), layer, own_parity);
            }
            attracted
        };
        if let Some(won) =
            fatal(select(&game, |priority| priority >= bound && priority % 2 == bound % 2), layered)
        {
            return psol_q(without_attractor(&game, Player::of_priority(bound), &won), own_parity);
        }
    }
    game
}

/// The nodes reached from `start` in one or more moves, through nodes up to `ceiling`, with `moves` where it
/// has one.
pub fn reached(game: &Plain, moves: &BTreeMap<u64, u64>, start: u64, ceiling: u32) -> Set {
    let next = |id: &u64| moves.get(id).map_or(game[id].successors.clone(), |&chosen| Set::from([chosen]));
    least_fixed_point(|set| {
        set.iter().chain([&start]).flat_map(next).filter(|id| game[id].priority <= ceiling).collect()
    })
}

/// The nodes that `player` wins with `moves`: no play reaches a dead end of hers or a cycle that she loses.
pub fn won_with(game: &Plain, player: Player, moves: &BTreeMap<u64, u64>) -> Set {
    let is_lost = |id: &u64| {
        let vertex = &game[id];
        let tops_bad_cycle = Player::of_priority(vertex.priority) != player
            && reached(game, moves, *id, vertex.priority).contains(id);
        tops_bad_cycle || (vertex.owner == player && vertex.successors.is_empty())
    };
    let lost: Set = game.keys().copied().filter(is_lost).collect();
    game.keys()
        .copied()
        .filter(|id| !lost.contains(id) && reached(game, moves, *id, u32::MAX).is_disjoint(&lost))
        .collect()
}

/// Tries every positional strategy of Even.
pub fn brute_force(game: &Plain) -> BTreeMap<u64, Player> {
    let mut strategies = vec![BTreeMap::new()];
    for (&id, vertex) in
        game.iter().filter(|(_, vertex)| vertex.owner == Player::Even && !vertex.successors.is_empty())
    {
        let extended =
            |moves: &BTreeMap<u64, u64>, next: u64| moves.clone().into_iter().chain([(id, next)]).collect();
        strategies = strategies
            .iter()
            .flat_map(|moves| vertex.successors.iter().map(|&next| extended(moves, next)))
            .collect();
    }
    let won: Set = strategies.iter().flat_map(|moves| won_with(game, Player::Even, moves)).collect();
    game.keys().map(|id| (*id, if won.contains(id) { Player::Even } else { Player::Odd })).collect()
}
