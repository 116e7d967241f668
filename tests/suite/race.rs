//! `race`, on games large enough for its threads to start and to take turns.

use std::sync::{Arc, Mutex};
use std::time::Duration;

use pgopt::{
    Arena, Error, Game, Manager, Pass, Pipeline, Registry, RunOptions, Stop, verify, verify_partial,
};

use crate::program::Folder;
use crate::support::{Vertex, apply, plain, text};

fn generate(arguments: &str) -> Game {
    Folder::new().output(&format!("gen {arguments}")).parse().unwrap()
}

/// The solution, and each pass with the nodes that it left.
fn run(pipeline: &str, game: &Game, threads: usize) -> (String, Vec<(String, usize)>) {
    let mut options = RunOptions::default();
    options.threads = threads;
    let outcome = pipeline.parse::<Pipeline>().unwrap().apply_with(game, &options).unwrap();
    let records = outcome.records().iter().map(|record| (record.pass.clone(), record.nodes_left)).collect();
    let solution = outcome.into_solution();
    assert_eq!(verify_partial(game, &solution), Ok(()));
    let mut written = Vec::new();
    solution.write(game, &mut written).unwrap();
    (String::from_utf8(written).unwrap(), records)
}

#[test]
fn the_bytes_and_the_records_are_the_same_on_any_number_of_threads() {
    for (pipeline, arguments) in [
        ("solve", "two-counters-plus 16"),
        ("solve", "robust 50"),
        ("solve", "random 20000 20000 1 2 --seed 4"),
        // This one is renumbered for the race, and moves its shares.
        ("solve", "random 70000 70000 1 2 --seed 11"),
        // These finish close together.
        ("race(zielonka,scc(zielonka),tangle,tangle[recursive])", "random 20000 20000 2 2"),
        ("race(psolB,psolQ,lift)", "random 20000 20000 1 2"),
        ("budget[work=100](race(zielonka,psolB,tangle))", "robust 60"),
        ("race(promote,race(zielonka,improve))", "robust 50"),
    ] {
        let game = generate(arguments);
        let alone = run(pipeline, &game, 1);
        for threads in [2, 2, 3, 8] {
            assert!(run(pipeline, &game, threads) == alone, "{pipeline} on {arguments}");
        }
    }
}

/// In work, so that the machine does not matter. Each of these takes some solver of `solve` exponential time.
#[test]
fn solve_has_no_cliff_on_the_hard_families() {
    for arguments in [
        "two-counters 40",
        "two-counters-plus 18",
        "robust 70",
        "delayed-promotion 3000",
        "symmetric-improvement 1000",
        "recladder 3000",
        "jurdzinski 50 50",
    ] {
        let game = generate(arguments);
        assert_eq!(
            verify(&game, &apply("budget[work=6000](solve)", &game).into_solution()),
            Ok(()),
            "{arguments}"
        );
    }
}

/// With fixed shares the first race would cost five times what `zielonka` does, and the second twice what
/// `improve` does.
#[test]
fn a_runner_that_solves_ever_larger_subgames_gains_share_and_one_that_stalls_loses_it() {
    let least_budget = |pipeline: &str, game: &Game| {
        let budgets = std::iter::successors(Some(8u32), |budget| Some(budget + budget / 4));
        budgets
            .take(30)
            .find(|budget| apply(&format!("budget[work={budget}]({pipeline})"), game).nodes_left() == 0)
            .unwrap()
    };
    let game = generate("random 60000 60000 1 2 --seed 11");
    let [alone, raced] =
        ["zielonka", "race[shares=1:4](zielonka,quasi)"].map(|pipeline| least_budget(pipeline, &game));
    assert!(raced < 4 * alone, "{raced} against {alone}");

    let game = generate("two-counters 50");
    let [alone, raced] = ["improve", "race(improve,zielonka)"].map(|pipeline| least_budget(pipeline, &game));
    assert!(4 * raced < 7 * alone, "{raced} against {alone}");
}

#[test]
fn stuck_passes_pool_what_they_have_decided() {
    // psolB decides the ladder, on which zielonka is stuck, and leaves the elevator.
    let mut both = plain(&generate("recladder 3000"));
    for (id, vertex) in plain(&generate("elevator 3")) {
        let successors = vertex.successors.iter().map(|next| next + 20_000).collect();
        both.insert(id + 20_000, Vertex { successors, ..vertex });
    }
    let game: Game = text(&both).parse().unwrap();
    for (pipeline, is_finished) in [("psolB", false), ("zielonka", false), ("race(zielonka,psolB)", true)] {
        assert_eq!(
            apply(&format!("budget[work=2000]({pipeline})"), &game).nodes_left() == 0,
            is_finished,
            "{pipeline}"
        );
    }
}

#[test]
fn a_runner_that_ends_early_neither_restarts_the_race_nor_uses_up_its_budget() {
    let game = generate("two-counters 13");
    for race in ["race(zielonka,contract)", "race[shares=1:100](zielonka,uniform)"] {
        assert_eq!(apply(&format!("budget[work=100000]({race})"), &game).nodes_left(), 0, "{race}");
    }
}

#[test]
fn only_decided_nodes_are_kept_of_a_small_game_too() {
    let game: Game = "0 0 0 1; 1 0 0 0; 2 1 0 3; 3 1 0 2;".parse().unwrap();
    assert_eq!(apply("race(contract,compress)", &game).nodes_left(), 4);
    assert_eq!(verify(&game, &apply("race(reachable,zielonka)", &game).into_solution()), Ok(()));
}

#[test]
#[cfg(target_os = "linux")]
fn without_threads_the_runners_take_turns() {
    // No thread can have a stack of this size.
    let run = Folder::new().shell(
        "pgopt gen two-counters-plus 14 | RUST_MIN_STACK=1000000000000000 pgopt --verify --stats --emit none",
    );
    assert!(run.status == 0 && run.err.contains("race/repeat(budget"), "{run:?}");
}

struct Broken(fn() -> Result<(), Stop>);

impl Pass for Broken {
    fn run(&self, _: &mut Arena, _: &mut Manager<'_>) -> Result<(), Stop> {
        self.0()
    }
}

#[test]
fn a_failure_a_panic_or_the_time_limit_ends_a_race_that_would_go_on_for_ever() {
    let game = generate("two-counters 60");
    let pipeline = |name: &str| {
        let mut registry = Registry::default();
        registry.add("fails", "", |_| Ok(Broken(|| Err(Stop::failed("no reason")))));
        registry.add("panics", "", |_| Ok(Broken(|| panic!("as it should"))));
        registry.parse(&format!("race(zielonka,{name})")).unwrap()
    };
    assert!(matches!(pipeline("fails").apply(&game), Err(Error::PassFailed { pass, .. }) if pass == "fails"));
    assert!(std::panic::catch_unwind(|| pipeline("panics").apply(&game).is_ok()).is_err());
    let mut options = RunOptions::default();
    options.timeout = Some(Duration::from_millis(50));
    assert!(pipeline("promote").apply_with(&game, &options).unwrap().timed_out());
}

#[test]
fn shares_must_fit_the_passes() {
    for (text, message) in [
        ("race[shares=1:2](tangle)", "2 shares for 1 passes"),
        ("race[shares=0:1](tangle,promote)", "from 1 to 65535"),
    ] {
        assert!(text.parse::<Pipeline>().unwrap_err().to_string().contains(message), "{text}");
    }
}

/// Holds a lock that it shares with its rival, and never ends by itself.
#[derive(Clone)]
struct Hog(Arc<Mutex<()>>);

impl Pass for Hog {
    fn run(&self, arena: &mut Arena, _: &mut Manager<'_>) -> Result<(), Stop> {
        let _held = self.0.lock().unwrap();
        loop {
            arena.spend(1000);
            arena.check_limits()?;
        }
    }
}

#[test]
fn a_time_limit_ends_a_race_whose_paused_runner_holds_a_lock() {
    let hog = Hog(Arc::default());
    let mut registry = Registry::default();
    registry.add("hog", "", move |_| Ok(hog.clone()));
    let game = generate("ladder 5");
    for (pipeline, threads) in
        [("race(hog,hog,hog)", 1), ("race(hog,hog)", 2), ("race(hog,race(hog,hog))", 2)]
    {
        let mut options = RunOptions::default();
        (options.threads, options.timeout) = (threads, Some(Duration::from_millis(300)));
        let outcome = registry.parse(pipeline).unwrap().apply_with(&game, &options).unwrap();
        assert!(outcome.into_solution_in_time().1);
    }
}
