//! Seeded properties of the passes, on random games. `PGOPT_CASES=100` runs a hundred times as many.

use std::collections::BTreeMap;

use fastrand::Rng;
use pgopt::{Game, Pass, Pipeline, Player, Registry, RunOptions, Solution, verify, verify_partial};

use crate::reference::{self, priorities};
use crate::support::{
    Plain, Set, apply, for_seeds, plain, random_alternating_game, random_rough_game, random_split_game,
    random_total_game, residual, text, winners,
};

/// Every registered pass that runs without arguments, so a new one is tested without a word here.
fn simple_passes() -> Vec<String> {
    let registry = Registry::default();
    let names = registry
        .passes()
        .map(|(name, _)| name)
        .filter(|&name| name != "external" && registry.parse(name).is_ok());
    let variants = [
        "selfloop[sinks]",
        "psol[one-edge]",
        "psol[own-parity]",
        "psolB[own-parity]",
        "psolQ[own-parity]",
        "psolQ[last-two]",
        "tangle[recursive]",
        "bisim[governed]",
    ];
    names.chain(variants).map(str::to_owned).collect()
}

pub fn random_pipeline(rng: &mut Rng, depth: u32) -> String {
    let simple = simple_passes();
    let pass = |rng: &mut Rng| loop {
        let name = &simple[rng.usize(..simple.len())];
        if depth > 0 && rng.u8(..3) == 0 {
            let outer = [
                "lift",
                "fatal",
                "repeat",
                "scc",
                "zielonka",
                "escalate",
                "race",
                "budget[work=1]",
                "budget[work=2,renew]",
                "budget[work=4]",
            ];
            let outer = outer[rng.usize(..outer.len())];
            break format!("{outer}({})", random_pipeline(rng, depth - 1));
        } else if !name.parse::<Pipeline>().unwrap().is_complete() || rng.u8(..4) == 0 {
            break name.clone();
        }
    };
    (0..rng.usize(1..=4)).map(|_| pass(rng)).collect::<Vec<_>>().join(",")
}

fn left_by(pipeline: &str, game: &Plain) -> Plain {
    residual(&apply(pipeline, &text(game).parse().unwrap()))
}

fn psol_b(game: &Plain) -> Plain {
    reference::psol_b(game.clone(), &priorities(game), false)
}

/// A game on which psolB finds nothing, so that the passes after it have work to do.
fn random_kernel(rng: &mut Rng, most_nodes: u64) -> Plain {
    std::iter::repeat_with(|| left_by("psolB", &random_total_game(rng, most_nodes)))
        .find(|rest| !rest.is_empty())
        .unwrap()
}

fn check_sound(pipeline: &str, source: &str) {
    let game: Game = source.parse().unwrap();
    let parsed: Pipeline = pipeline.parse().unwrap();
    let outcome = parsed.apply(&game).unwrap();
    let rest = residual(&outcome);
    assert!(
        rest.values().all(|vertex| !vertex.successors.is_empty()),
        "{pipeline} leaves a dead end of\n{source}"
    );
    assert!(rest.is_empty() || !parsed.is_complete(), "{pipeline} does not finish\n{source}");
    assert_eq!(verify_partial(&game, &outcome.into_solution()), Ok(()), "{pipeline} on\n{source}");

    let solution = apply(&format!("{pipeline},zielonka"), &game).into_solution();
    let check = if pipeline.contains("reachable") { verify_partial } else { verify };
    assert_eq!(check(&game, &solution), Ok(()), "{pipeline},zielonka on\n{source}");
}

#[test]
fn every_pass_is_sound_alone() {
    for pass in simple_passes() {
        for_seeds(150, |rng| check_sound(&pass, &random_rough_game(rng, 40)));
        for_seeds(100, |rng| check_sound(&pass, &text(&random_kernel(rng, 30))));
    }
}

#[test]
fn any_pipeline_is_sound() {
    for_seeds(2500, |rng| check_sound(&random_pipeline(rng, 2), &random_rough_game(rng, 24)));
}

#[test]
fn any_pipeline_is_sound_on_hard_games() {
    for_seeds(1500, |rng| check_sound(&random_pipeline(rng, 2), &text(&random_kernel(rng, 20))));
}

#[test]
fn strategies_survive_edge_removal() {
    for pipeline in [
        "psol",
        "psol[one-edge]",
        "lift",
        "lift(psol)",
        "lift(contract,propagate,psolQ)",
        "psol,bisim,psol,promote",
        "psol,tangle",
    ] {
        for_seeds(600, |rng| check_sound(pipeline, &text(&random_kernel(rng, 14))));
        for_seeds(600, |rng| check_sound(pipeline, &text(&random_total_game(rng, 14))));
    }
}

#[test]
fn verify_each_accepts_any_pipeline() {
    for_seeds(200, |rng| {
        let pipeline: Pipeline = random_pipeline(rng, 1).parse().unwrap();
        let game: Game = random_rough_game(rng, 16).parse().unwrap();
        let mut options = RunOptions::default();
        options.verify_each = true;
        assert_eq!(
            residual(&pipeline.apply_with(&game, &options).unwrap()),
            residual(&pipeline.apply(&game).unwrap())
        );
    });
}

#[test]
fn records_add_up_and_pipelines_print_back() {
    for_seeds(400, |rng| {
        let source: String = random_pipeline(rng, 2);
        let game: Game = random_rough_game(rng, 16).parse().unwrap();
        assert_eq!(
            source.to_uppercase().replace(',', " , ").parse::<Pipeline>().unwrap().to_string(),
            source
        );
        let outcome = apply(&source, &game);
        let taken_out: usize = outcome
            .records()
            .iter()
            .map(|record| record.won_even + record.won_odd + record.merged + record.dropped)
            .sum();
        assert_eq!(taken_out + outcome.nodes_left(), game.node_count());
    });
}

#[test]
fn complete_solvers_agree_with_brute_force() {
    for_seeds(300, |rng| {
        let game: Game = random_rough_game(rng, 8).parse().unwrap();
        let expected = reference::brute_force(&plain(&game));
        for solver in [
            "zielonka",
            "zielonka(psolB)",
            "scc(zielonka)",
            "promote",
            "tangle",
            "tangle[recursive]",
            "improve",
            "quasi",
            "solve",
        ] {
            assert_eq!(winners(&game, &apply(solver, &game).into_solution()), expected, "{solver}");
        }
    });
}

#[test]
fn the_verifier_agrees_with_its_reference() {
    for_seeds(3000, |rng| {
        let total = random_total_game(rng, 16);
        let game: Game = text(&total).parse().unwrap();
        let solution = apply("zielonka", &game).into_solution();
        let mut claimed = winners(&game, &solution);
        if rng.bool() {
            let only = Player::of_priority(rng.u32(..));
            for winner in claimed.values_mut() {
                *winner = only;
            }
        }
        let mut moves = BTreeMap::new();
        for (id, vertex) in total.iter().filter(|(id, vertex)| claimed[id] == vertex.owner) {
            let found = solution
                .strategy(game.node(*id).unwrap())
                .map(|next| game.id(next))
                .filter(|_| rng.u8(..4) > 0);
            moves.insert(*id, found.unwrap_or_else(|| *rng.choice(&vertex.successors).unwrap()));
        }
        let is_right = [Player::Even, Player::Odd].into_iter().all(|player| {
            let own =
                moves.iter().filter(|(id, _)| claimed[id] == player).map(|(&id, &next)| (id, next)).collect();
            let region: Set = claimed.keys().copied().filter(|id| claimed[id] == player).collect();
            region.is_subset(&reference::won_with(&total, player, &own))
        });
        let line = |(id, winner): (&u64, &Player)| {
            format!(
                "{id} {}{};\n",
                *winner as u8,
                moves.get(id).map_or(String::new(), |next| format!(" {next}"))
            )
        };
        let claim =
            Solution::read(&game, "claim", claimed.iter().map(line).collect::<String>().as_bytes()).unwrap();
        assert_eq!(verify(&game, &claim).is_ok(), is_right);
    });
}

#[test]
fn psol_equals_its_reference() {
    for_seeds(1000, |rng| {
        let game = random_total_game(rng, 30);
        for (pass, own_parity, one_edge) in
            [("psol", false, false), ("psol[own-parity]", true, false), ("psol[one-edge]", false, true)]
        {
            assert_eq!(left_by(pass, &game), reference::psol(game.clone(), own_parity, one_edge), "{pass}");
        }
    });
}

#[test]
fn psol_b_equals_its_reference_in_any_order_and_is_idempotent() {
    for_seeds(1000, |rng| {
        let game = random_total_game(rng, 40);
        let rest = left_by("psolB", &game);
        let mut order = priorities(&game);
        assert_eq!(rest, psol_b(&game));
        rng.shuffle(&mut order);
        assert_eq!(rest, reference::psol_b(game.clone(), &order, false));
        assert_eq!(rest, left_by("psolB,psolB", &game));
        assert_eq!(left_by("psolB[own-parity]", &game), reference::psol_b(game, &order, true));
    });
}

#[test]
fn psol_q_equals_its_reference() {
    for_seeds(600, |rng| {
        let game = if rng.bool() { random_kernel(rng, 24) } else { random_total_game(rng, 24) };
        let expected = reference::psol_q(game.clone(), false);
        assert_eq!(left_by("psolQ", &game), expected);
        assert_eq!(left_by("psolQ[last-two]", &game), expected);
        assert_eq!(left_by("psolQ[own-parity]", &game), reference::psol_q(game, true));
    });
}

#[test]
fn psol_b_solves_buchi_weak_and_deterministic_games() {
    for_seeds(500, |rng| {
        let game = random_total_game(rng, 40);
        let mut buchi = game.clone();
        let mut weak = game.clone();
        let mut deterministic = game;
        let shift = rng.u32(..2);
        for vertex in buchi.values_mut() {
            vertex.priority = vertex.priority % 2 + shift;
        }
        for (&id, vertex) in &mut weak {
            vertex.priority = id as u32 / 5;
            vertex.successors =
                vertex.successors.iter().map(|&next| if next / 5 <= id / 5 { next } else { id }).collect();
        }
        for vertex in deterministic.values_mut() {
            vertex.successors = Set::from([*rng.choice(&vertex.successors).unwrap()]);
        }
        for game in [buchi, weak, deterministic] {
            assert_eq!(left_by("psolB", &game), Plain::new());
        }
    });
}

/// The edges whose source the opponent wins under `inner`, once it is bound to them.
fn removable_edges(game: &Plain, inner: &str) -> Vec<(u64, u64)> {
    let choices = game.iter().filter(|(_, vertex)| vertex.successors.len() > 1);
    let edges = choices.flat_map(|(&from, vertex)| vertex.successors.iter().map(move |&to| (from, to)));
    let loses = |&(from, to): &(u64, u64)| {
        let mut bound = game.clone();
        bound.get_mut(&from).unwrap().successors = Set::from([to]);
        let bound: Game = text(&bound).parse().unwrap();
        winners(&bound, &apply(inner, &bound).into_solution()).get(&from)
            == Some(&game[&from].owner.opponent())
    };
    edges.filter(loses).collect()
}

#[test]
fn after_lift_no_edge_is_removable() {
    for inner in ["psolB", "psolB,deadend", "psolQ", "selfloop"] {
        for_seeds(if inner == "psolB" { 3000 } else { 300 }, |rng| {
            let game = random_kernel(rng, 30);
            let rest = left_by(&format!("lift({inner})"), &game);
            assert_eq!(removable_edges(&rest, inner), []);
            assert_eq!(left_by(inner, &rest), rest);
            if left_by(inner, &game) == game {
                assert_eq!(rest == game, removable_edges(&game, inner).is_empty());
            }
        });
    }
}

#[test]
fn changing_priorities_changes_nothing_else_and_only_helps_psol_b() {
    for pass in ["compress", "propagate"] {
        for_seeds(400, |rng| {
            let game = random_total_game(rng, 30);
            let changed = left_by(pass, &game);
            assert!(game.iter().zip(&changed).all(|(old, new)| (old.0, old.1.owner, &old.1.successors)
                == (new.0, new.1.owner, &new.1.successors)));
            assert_eq!(left_by(pass, &changed), changed);
            assert!(priorities(&changed).len() <= priorities(&game).len() + 1);
            assert!(pass == "propagate" || psol_b(&changed).len() <= psol_b(&game).len());
        });
    }
}

#[test]
fn cycles_and_solitaire_solve_games_with_one_chooser() {
    for_seeds(400, |rng| {
        let mut game = random_total_game(rng, 30);
        let chooser = Player::of_priority(rng.u32(..));
        for vertex in game.values_mut() {
            vertex.owner = chooser;
        }
        assert_eq!(left_by("solitaire", &game), Plain::new());
        let game: Game = text(&game).parse().unwrap();
        let won = |pass: &str| apply(pass, &game).into_solution().won_by(chooser);
        assert_eq!(won("cycles"), won("zielonka"));
    });
}

#[test]
fn bisim_merges_copies_and_contract_merges_detours() {
    for_seeds(400, |rng| {
        let game = random_total_game(rng, 20);
        let size = game.len() as u64;
        let mut doubled = game.clone();
        let mut stretched = game.clone();
        for (&id, vertex) in &game {
            let mut copy = vertex.clone();
            copy.successors = vertex.successors.iter().map(|next| next + size * rng.u64(..2)).collect();
            doubled.insert(id + size, copy);
            stretched.get_mut(&id).unwrap().successors =
                vertex.successors.iter().map(|next| next + size).collect();
            stretched.insert(
                id + size,
                crate::support::Vertex {
                    priority: 0,
                    owner: vertex.owner.opponent(),
                    successors: Set::from([id]),
                },
            );
        }
        assert_eq!(left_by("bisim", &doubled).len(), left_by("bisim", &game).len());
        assert!(left_by("contract", &stretched).len() <= game.len());
        check_sound("bisim", &text(&doubled));
        check_sound("contract", &text(&stretched));
    });
}

#[test]
fn reachable_keeps_exactly_what_the_start_node_reaches() {
    for_seeds(300, |rng| {
        let game = random_total_game(rng, 20);
        let start = rng.u64(..game.len() as u64);
        let mut reached = Set::from([start]);
        for _ in 0..game.len() {
            reached = &reached | &reached.iter().flat_map(|id| game[id].successors.clone()).collect();
        }
        let started: Game = text(&game).replacen('\n', &format!("\nstart {start};\n"), 1).parse().unwrap();
        assert_eq!(residual(&apply("reachable", &started)).into_keys().collect::<Set>(), reached);
    });
}

#[test]
fn scc_loses_nothing_of_psol_b() {
    for_seeds(600, |rng| {
        let game = random_total_game(rng, 40);
        assert_eq!(left_by("repeat(scc(psolB))", &game), left_by("psolB", &game));
    });
}

/// Each of these shapes invites a round for each node, so a budget in work tells linear from quadratic.
#[test]
fn long_rings_and_paths_take_linear_work() {
    let lines = |line: fn(u64) -> String| (0..6000).map(line).collect::<String>().parse::<Game>().unwrap();
    // Each priority is also on a node beside the ring.
    let ring = lines(|id| format!("{id} {id} 0 {}; {} {id} 0 0;", (id + 1) % 6000, id + 6000));
    for pass in ["psol", "psolB", "psolQ", "lift", "cycles", "reduce"] {
        assert_eq!(apply(&format!("budget[work=100]({pass})"), &ring).nodes_left(), 0, "{pass}");
    }
    let twin_paths = lines(|id| format!("{id} {} 0 {};", id / 2 % 2, (id + 2).min(5998 + id % 2)));
    assert_eq!(apply("budget[work=200](bisim)", &twin_paths).nodes_left(), 3000);
    let path_with_exits = lines(|id| match id % 2 {
        0 => format!("{id} 0 0 {},{};", id + 1, (id + 2).min(5998)),
        _ => format!("{id} {} 0 {id};", id.min(5997)),
    });
    assert_eq!(apply("budget[work=600](bisim)", &path_with_exits).nodes_left(), 5998);
}

#[test]
fn lower_keeps_exactly_the_priorities_that_top_a_cycle() {
    for_seeds(300, |rng| {
        let game = random_total_game(rng, 24);
        for (id, vertex) in left_by("lower", &game) {
            let is_top = reference::reached(&game, &BTreeMap::new(), id, game[&id].priority).contains(&id);
            assert_eq!(vertex.priority, if is_top { game[&id].priority } else { 0 });
        }
    });
}

#[test]
fn solitaire_leaves_nothing_for_a_second_run() {
    for_seeds(1500, |rng| {
        let game = random_total_game(rng, 40);
        assert_eq!(left_by("solitaire", &game), left_by("solitaire,solitaire", &game));
    });
}

/// Nodes with many successors are the ones that remember their last escape.
#[test]
fn solvers_are_sound_on_dense_games() {
    for_seeds(200, |rng| {
        let mut game = random_total_game(rng, 60);
        let priorities: Vec<u32> = game.values().map(|vertex| vertex.priority).collect();
        for vertex in game.values_mut() {
            let suits_the_opponent =
                |&next: &u64| Player::of_priority(priorities[next as usize]) != vertex.owner;
            vertex
                .successors
                .extend((0..priorities.len() as u64).filter(suits_the_opponent).filter(|_| rng.bool()));
        }
        assert_eq!(left_by("psolB", &game), psol_b(&game));
        for pass in &["psol", "psolQ", "lift", "zielonka", "promote", "tangle[recursive]", "improve", "quasi"]
        {
            check_sound(pass, &text(&game));
        }
    });
}

#[test]
fn a_budget_suffices_for_the_small_rest_of_a_large_game() {
    let sinks: String = (12..5000).map(|id| format!("{id} 0 0 {id};")).collect();
    let game: Game = (text(&plain(&include_str!("../fixtures/paper/twelve.pg").parse().unwrap())) + &sinks)
        .parse()
        .unwrap();
    assert_eq!(apply("selfloop,budget[work=8](zielonka)", &game).nodes_left(), 0);
    assert_eq!(apply("selfloop,budget[work=30](psolB)", &game).nodes_left(), 3);
}

#[test]
fn a_node_becomes_a_sink_when_its_other_edges_go() {
    let game: Game = "0 1 1 0; 1 0 0 1,0; 2 3 0 2,0;".parse().unwrap();
    assert_eq!(apply("selfloop[sinks]", &game).nodes_left(), 2);
    assert_eq!(apply("selfloop[sinks],selfloop[sinks]", &game).nodes_left(), 0);
}

/// Small games end before a solver has used its memory of earlier rounds, or `lift` more than a few lanes.
#[test]
fn solvers_and_lift_are_right_on_larger_sparse_games() {
    for_seeds(40, |rng| {
        let game = random_total_game(rng, 1500);
        let game: Game = text(&game).parse().unwrap();
        for pipeline in ["zielonka", "promote", "tangle", "tangle[recursive]", "improve", "lift,zielonka"] {
            assert_eq!(verify(&game, &apply(pipeline, &game).into_solution()), Ok(()), "{pipeline}");
        }
        // Trials of each single edge are the definition of `lift`. With `deadend` beside it, psolB gets
        // those.
        assert_eq!(residual(&apply("lift,lift(psolB,deadend)", &game)), residual(&apply("lift", &game)));
    });
}

/// Each level of `fatal` takes one more priority.
#[test]
fn fatal_decides_all_that_psol_b_does_and_solves_games_with_few_priorities() {
    for_seeds(500, |rng| {
        let mut game = random_total_game(rng, 60);
        assert!(left_by("fatal", &game).keys().all(|id| psol_b(&game).contains_key(id)));
        for (pipeline, count) in [("fatal(fatal)", 4), ("fatal", 3)] {
            for vertex in game.values_mut() {
                vertex.priority %= count;
            }
            assert_eq!(left_by(pipeline, &game), Plain::new(), "{pipeline}");
        }
    });
}

/// Here `lift` works on a renumbered copy, and skips the nodes that top no cycle.
#[test]
fn lift_is_right_on_a_large_game_with_many_priorities() {
    let game: Game =
        crate::program::Folder::new().output("gen random 30000 30000 1 2 --seed 3").parse().unwrap();
    let outcome = apply("lift", &game);
    assert!(outcome.records()[0].edges_removed > 0 && outcome.nodes_left() > 0);
    let rest = residual(&outcome);
    assert_eq!(left_by("psolB", &rest), rest);
    assert_eq!(left_by("lift", &rest), rest);
    assert_eq!(verify(&game, &apply("lift,zielonka", &game).into_solution()), Ok(()));
}

/// Here nodes are hubs, and many edges lose by a round trip.
#[test]
fn after_lift_no_edge_of_a_dense_alternating_game_is_removable() {
    for_seeds(60, |rng| {
        let game = random_alternating_game(rng, 4..16);
        assert_eq!(removable_edges(&left_by("lift", &game), "psolB"), []);
        check_sound("lift", &text(&game));
    });
}

/// Here many sources share a gate, and most nodes have twins.
#[test]
fn lift_removes_just_the_removable_edges_of_a_split_game() {
    let removed = std::cell::Cell::new(0);
    for_seeds(400, |rng| {
        let game = left_by("psolB", &random_split_game(rng, 2..30));
        check_sound("lift", &text(&game));
        let rest = left_by("lift", &game);
        assert_eq!(removable_edges(&rest, "psolB"), []);
        assert_eq!(rest == game, removable_edges(&game, "psolB").is_empty());
        let game: Game = text(&game).parse().unwrap();
        removed.update(|count| count + apply("lift", &game).records().last().unwrap().edges_removed);
    });
    assert!(removed.get() > 300, "{removed:?}");
}

/// `lift` goes back only to the priorities that a removal can help, whereas a second run tries them all.
#[test]
fn a_second_lift_finds_nothing() {
    for_seeds(300, |rng| {
        for game in [random_total_game(rng, 200), random_alternating_game(rng, 15..50)] {
            let rest = left_by("lift", &game);
            assert_eq!(left_by("lift", &rest), rest);
        }
    });
}

/// Copies of a small game in a ring. With an odd number of them, an edge of each loses to one long
/// refutation.
#[test]
fn lift_takes_linear_work_on_rings_of_copies() {
    const COPIED: [(u32, u32, u64, u64); 7] =
        [(3, 1, 5, 2), (2, 1, 5, 2), (2, 0, 3, 1), (2, 1, 1, 0), (3, 0, 3, 1), (4, 0, 3, 0), (3, 0, 3, 2)];
    for count in [2000, 2001] {
        let mut source = String::new();
        for copy in 0..count {
            for (id, (priority, owner, far, near)) in (7 * copy..).zip(COPIED) {
                source += &format!(
                    "{id} {priority} {owner} {},{};",
                    (7 * copy + 1) % count * 7 + far,
                    (copy + 2) % count * 7 + near
                );
            }
        }
        let game: Game = source.parse().unwrap();
        assert_eq!(
            residual(&apply("budget[work=200](lift)", &game)),
            residual(&apply("lift", &game)),
            "{count}"
        );
        assert_eq!(apply("lift", &game).records()[0].edges_removed as u64 >= count, count % 2 == 1);
        assert_eq!(verify(&game, &apply("lift,zielonka", &game).into_solution()), Ok(()));
    }
}

/// With this many removed edges, checks take the place of some repairs, and must notice when one is needed.
#[test]
fn strategies_survive_the_removal_of_many_edges() {
    for_seeds(150, |rng| {
        let game = random_alternating_game(rng, 15..40);
        for pipeline in ["psol", "psol[one-edge],promote", "lift,tangle", "budget[work=30](psol)"] {
            check_sound(pipeline, &text(&game));
        }
    });
}
