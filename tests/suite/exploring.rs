//! Games that are given by a successor function, and `--explore`.

use std::collections::BTreeSet;
use std::sync::atomic::{AtomicUsize, Ordering};
use std::time::Duration;

use pgopt::{Exploration, ExploreError, ExploreOptions, Game, ImplicitGame, Pass, Pipeline, Player, explore};

use crate::program::Folder;
use crate::properties::random_pipeline;
use crate::support::{
    Plain, Set, Vertex, apply, for_seeds, plain, random_rough_game, random_total_game, text, winners,
};

/// A game on numbers that starts at 0. It notes which it was asked for, and fails at `broken`.
struct Unfolding<F> {
    vertex: F,
    asked: BTreeSet<u64>,
    hint: fn(u64) -> f64,
    broken: Option<u64>,
}

fn unfolding<F: Fn(u64) -> Vertex>(vertex: F) -> Unfolding<F> {
    Unfolding { vertex, asked: BTreeSet::new(), hint: |_| 0.0, broken: None }
}

fn vertex(priority: u32, owner: Player, successors: impl IntoIterator<Item = u64>) -> Vertex {
    Vertex { priority, owner, successors: successors.into_iter().collect() }
}

impl<F: Fn(u64) -> Vertex> ImplicitGame for Unfolding<F> {
    type State = u64;
    type Error = u64;

    fn start(&mut self) -> Result<u64, u64> {
        Ok(0)
    }

    fn owner(&mut self, &state: &u64) -> Result<Player, u64> {
        Ok((self.vertex)(state).owner)
    }

    fn priority(&mut self, &state: &u64) -> Result<u32, u64> {
        Ok((self.vertex)(state).priority)
    }

    fn successors(&mut self, &state: &u64, successors: &mut Vec<u64>) -> Result<(), u64> {
        assert!(self.asked.insert(state), "asked twice for {state}");
        successors.extend((self.vertex)(state).successors);
        if self.broken == Some(state) { Err(state) } else { Ok(()) }
    }

    fn hint(&mut self, &state: &u64) -> Result<f64, u64> {
        Ok((self.hint)(state))
    }
}

fn explore_up_to(game: &mut Unfolding<impl Fn(u64) -> Vertex>, most: usize) -> Exploration<u64> {
    let mut options = ExploreOptions::default();
    options.max_nodes = Some(most);
    explore(game, &Pipeline::default(), &options).unwrap()
}

fn winner_of_start(game: &Plain) -> Player {
    let game: Game = text(game).parse().unwrap();
    winners(&game, &apply("zielonka", &game).into_solution())[&0]
}

#[test]
fn the_winner_is_that_of_the_whole_game_and_her_strategy_wins_there() {
    for_seeds(1500, |rng| {
        let most_nodes = if rng.u8(..20) == 0 { 1500 } else { 40 };
        let game = plain(&random_rough_game(rng, most_nodes).parse().unwrap());
        let pipeline =
            if most_nodes > 40 || rng.bool() { "solve".to_owned() } else { random_pipeline(rng, 1) };
        let parsed: Pipeline = pipeline.parse().unwrap();
        let mut implicit = unfolding(|id| game[&id].clone());
        let hints: [fn(u64) -> f64; 3] =
            [|_| 0.0, |id| (id * 7 % 5) as f64, |id| [f64::NAN, f64::INFINITY][id as usize % 2]];
        implicit.hint = hints[rng.usize(..3)];
        let mut options = ExploreOptions::default();
        options.max_nodes = rng.bool().then(|| rng.usize(..=game.len()));
        let found = explore(&mut implicit, &parsed, &options).unwrap();

        assert_eq!(found.explored(), implicit.asked.len());
        assert!(found.explored() <= options.max_nodes.unwrap_or(usize::MAX));
        let Some(winner) = found.winner() else {
            assert!(found.reached_limit() || !parsed.is_complete(), "{pipeline}");
            assert!(!found.reached_limit() || options.max_nodes == Some(found.explored()));
            return;
        };
        assert_eq!(winner, winner_of_start(&game), "{pipeline}");
        // She still wins if she has no moves but those of her strategy.
        let mut bound = game.clone();
        for (id, vertex) in bound.iter_mut().filter(|(_, vertex)| vertex.owner == winner) {
            let chosen = Set::from_iter(found.strategy(id).copied());
            assert!(chosen.is_subset(&vertex.successors));
            vertex.successors = chosen;
        }
        assert_eq!(winner, winner_of_start(&bound), "{pipeline}");
    });
}

/// Beside each move of the winner there is one into an endless tree, which looks better by its priority and
/// its hint.
#[test]
fn a_finite_strategy_is_found_among_endless_temptations() {
    const TREE: u64 = 1 << 20;
    for_seeds(60, |rng| {
        let game = random_total_game(rng, 9);
        let winner = winner_of_start(&game);
        let mut implicit = unfolding(|id| match game.get(&id) {
            Some(node) if node.owner == winner => {
                vertex(node.priority, winner, node.successors.iter().copied().chain([TREE + id]))
            }
            Some(node) => node.clone(),
            None => vertex(
                100 + winner as u32,
                winner.opponent(),
                [1, 2].map(|branch| id.wrapping_mul(3).wrapping_add(branch) | TREE),
            ),
        });
        implicit.hint = if winner == Player::Even { |id| id as f64 } else { |id| -(id as f64) };
        assert_eq!(explore_up_to(&mut implicit, 200_000).winner(), Some(winner));
    });
}

/// The game is endless, with some states that loop. Each state's successors come in a random order, or with a
/// hint that leads away from the start.
#[test]
fn a_strategy_within_the_nearest_states_is_found_after_a_constant_times_as_many() {
    struct Shuffled<F>(Unfolding<F>, u64);
    impl<F: Fn(u64) -> Vertex> ImplicitGame for Shuffled<F> {
        type State = u64;
        type Error = u64;

        fn start(&mut self) -> Result<u64, u64> {
            self.0.start()
        }

        fn owner(&mut self, state: &u64) -> Result<Player, u64> {
            self.0.owner(state)
        }

        fn priority(&mut self, state: &u64) -> Result<u32, u64> {
            self.0.priority(state)
        }

        fn successors(&mut self, state: &u64, successors: &mut Vec<u64>) -> Result<(), u64> {
            self.0.successors(state, successors)?;
            fastrand::Rng::with_seed(self.1 ^ state).shuffle(successors);
            Ok(())
        }

        fn hint(&mut self, state: &u64) -> Result<f64, u64> {
            self.0.hint(state)
        }
    }

    const ROW: u64 = 1 << 32;
    let largest = AtomicUsize::new(0);
    for_seeds(150, |rng| {
        let (winner, seed) = (Player::of_priority(rng.u32(..2)), rng.u64(..));
        let (goal_distance, opponent_share) = (rng.u64(1..40), rng.u8(..3));
        // A grid of two counters. The winner can stop where their sum is `goal_distance`, and loses if she
        // never does.
        let grid = move |id: u64| {
            let (sum, mut random) = (id / ROW + id % ROW, fastrand::Rng::with_seed(seed ^ id));
            let can_stop = sum == goal_distance && (opponent_share > 0 || id / ROW == seed % (sum + 1));
            let is_opponents = random.u8(..4) < opponent_share && !can_stop;
            let owner = if is_opponents { winner.opponent() } else { winner };
            match id {
                u64::MAX => vertex(winner as u32, winner, [id]),
                _ => vertex(
                    3 - winner as u32,
                    owner,
                    [id + 1, id + ROW].into_iter().chain(can_stop.then_some(u64::MAX)),
                ),
            }
        };
        let mut game = Shuffled(unfolding(grid), seed);
        let hints: [fn(u64) -> f64; 3] = [|_| 0.0, |id| -(id as f64), |id| id as f64];
        game.0.hint = hints[rng.usize(..3)];
        let nearest = ((goal_distance + 2) * (goal_distance + 3) / 2 + 1) as usize;
        let mut options = ExploreOptions::default();
        options.max_nodes = Some(1000 * nearest);
        let found = explore(&mut game, &Pipeline::default(), &options).unwrap();
        assert_eq!(found.winner(), Some(winner));
        assert!(found.explored() <= 32 * nearest + 72, "{} for {nearest}", found.explored());
        largest.fetch_max(found.explored() / nearest, Ordering::Relaxed);
    });
    assert!(largest.into_inner() > 10, "no case needed the fair search");
}

#[test]
fn a_hint_leads_through_a_tree_that_is_too_large_to_search() {
    let goal = (1 << 50) - 2;
    let mut tree = unfolding(|id| {
        if id == goal {
            vertex(2, Player::Even, [id])
        } else {
            vertex(1, Player::Even, [1, 2].map(|branch| id.wrapping_mul(2).wrapping_add(branch)))
        }
    });
    assert!(explore_up_to(&mut tree, 1000).reached_limit());
    tree.hint = |id| f64::from(u8::from((id + 2).is_power_of_two()));
    tree.asked.clear();
    let found = explore_up_to(&mut tree, 1000);
    assert_eq!((found.winner(), found.explored(), found.moves().count()), (Some(Player::Even), 50, 50));
}

#[test]
fn time_a_request_to_stop_and_the_callers_error_each_end_an_endless_search() {
    let endless = || unfolding(|id| vertex(1, Player::Even, [id + 1]));
    let mut options = ExploreOptions::default();
    let error = explore(&mut Unfolding { broken: Some(77), ..endless() }, &Pipeline::default(), &options)
        .unwrap_err();
    assert!(matches!(error, ExploreError::Game(77)));

    let asked = AtomicUsize::new(0);
    options.run.stop_when(move || asked.fetch_add(1, Ordering::Relaxed) > 5000);
    assert!(explore(&mut endless(), &Pipeline::default(), &options).unwrap().reached_limit());

    options = ExploreOptions::default();
    options.run.timeout = Some(Duration::from_millis(20));
    assert!(explore(&mut endless(), &Pipeline::default(), &options).unwrap().reached_limit());
}

#[test]
fn a_priority_past_the_limit_is_refused() {
    let mut game = unfolding(|id| vertex(u32::MAX, Player::Even, [id]));
    let error = explore(&mut game, &Pipeline::default(), &ExploreOptions::default()).unwrap_err();
    assert!(matches!(error, ExploreError::Solver(error) if error.to_string().contains("4294967295")));
}

#[test]
fn the_program_explores_a_file_and_counts() {
    let folder = Folder::new();
    folder.output("gen random 10000 20 2 4 -o game.pg");
    let stats = folder.output("game.pg --explore --verify -o game.sol --stats-json -");
    let stats: serde_json::Value = serde_json::from_str(&stats).unwrap();
    let explored = stats["explored"].as_u64().unwrap();
    assert!(3 * explored < 2 * stats["nodes"].as_u64().unwrap(), "{stats}");
    assert!(folder.output("verify game.pg game.sol --partial").contains("is won by"));
    assert!(folder.run("game.pg --explore --stats").err.contains(&format!("explored {explored} nodes")));
    assert_eq!(folder.output("game.pg --explore --threads 1"), folder.read("game.sol"));
    folder.refuses("game.pg --explore --max-nodes 3", 3, "undecided after 3 nodes");
    folder.refuses("game.pg --explore --emit game", 2, "--emit");

    let table = folder.output("compare game.pg -p solve --explore -o rows.jsonl --csv rows.csv");
    assert!(table.contains("explored"), "{table}");
    folder.output("report rows.jsonl -o page.html --csv again.csv");
    for rows in [folder.read("rows.csv"), folder.read("again.csv")] {
        let last_column: Vec<&str> = rows.lines().map(|line| line.rsplit(',').next().unwrap()).collect();
        assert_eq!(last_column, ["explored", &explored.to_string()]);
    }
    folder.refuses("compare game.pg -p solve -o rows.jsonl", 2, "explore");
}
