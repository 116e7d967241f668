//! The public toolkit, as a pass in another crate uses it.

use std::any::TypeId;
use std::sync::atomic::{AtomicUsize, Ordering};
use std::sync::{Arc, Mutex};

use fastrand::Rng;
use pgopt::toolkit::{Attractor, Components, NoFatalAttractor, NodeSet};
use pgopt::{
    Arena, Error, Game, Manager, Node, Pass, Pipeline, Player, Registry, Stop, verify, verify_partial,
};

use crate::support::{
    apply, fixture, for_seeds, random_rough_game, random_total_game, residual, text, winners,
};

#[path = "../../examples/psol_b.rs"]
#[allow(dead_code, reason = "`.ci/run` runs its `main`")]
mod example;

// Built-in passes, compiled again where they can reach only the public API; `main.rs` has the paths that they
// use.
#[path = "../../passes/compress.rs"]
mod compress;
#[path = "../../passes/deadend.rs"]
mod deadend;
#[path = "../../passes/lower.rs"]
mod lower;
#[path = "../../passes/propagate.rs"]
mod propagate;
#[path = "../../passes/selfloop.rs"]
mod selfloop;

struct Closure<F>(F);

impl<F: Fn(&mut Arena, &mut Manager<'_>) -> Result<(), Stop> + Send + Sync + 'static> Pass for Closure<F> {
    fn run(&self, arena: &mut Arena, manager: &mut Manager<'_>) -> Result<(), Stop> {
        self.0(arena, manager)
    }
}

/// `text`, in which `custom` names the closure.
fn with_custom(
    text: &str,
    run: impl Fn(&mut Arena, &mut Manager<'_>) -> Result<(), Stop> + Clone + Send + Sync + 'static,
) -> Pipeline {
    let mut registry = Registry::default();
    registry.add("custom", "A pass under test", move |_| Ok(Closure(run.clone())));
    registry.parse(text).unwrap()
}

fn random_game(rng: &mut Rng) -> Game {
    text(&random_total_game(rng, 30)).parse().unwrap()
}

#[test]
fn the_example_decides_what_the_built_in_psol_b_decides() {
    let mut registry = Registry::default();
    registry.add("paper", "", |_| Ok(example::PaperPsolB));
    let paper = registry.parse("paper").unwrap();
    for_seeds(1000, |rng| {
        let game: Game = random_rough_game(rng, 40).parse().unwrap();
        let solution = paper.apply(&game).unwrap().into_solution();
        assert_eq!(verify_partial(&game, &solution), Ok(()));
        assert_eq!(winners(&game, &solution), winners(&game, &apply("psolB", &game).into_solution()));
    });
}

#[test]
fn the_simple_passes_need_only_the_public_api() {
    let mut registry = Registry::default();
    for register in
        [compress::register, deadend::register, lower::register, propagate::register, selfloop::register]
    {
        register(&mut registry);
    }
    let text = "deadend,selfloop,propagate,lower,compress";
    let outside = registry.parse(text).unwrap();
    for_seeds(100, |rng| {
        let game: Game = random_rough_game(rng, 30).parse().unwrap();
        assert_eq!(residual(&outside.apply(&game).unwrap()), residual(&apply(text, &game)));
    });
}

#[test]
fn components_are_the_classes_of_mutual_reach_bottom_up() {
    let pipeline = with_custom("selfloop,custom", |arena, _| {
        let reach = |root: Node| {
            let mut seen = NodeSet::new(arena.capacity());
            assert!(seen.insert(root) && !seen.insert(root));
            let mut position = 0;
            while let Some(&node) = seen.members().get(position) {
                position += 1;
                for next in arena.successors(node) {
                    seen.insert(next);
                }
            }
            seen
        };
        let mut components = Components::of(arena);
        for (from, to) in arena.nodes().flat_map(|from| arena.nodes().map(move |to| (from, to))) {
            if reach(from).contains(to) {
                let order = components.position_of(to).cmp(&components.position_of(from));
                assert!(if reach(to).contains(from) { order.is_eq() } else { order.is_lt() });
            }
        }
        let root = arena.nodes().next().unwrap();
        components.search(arena, [root], |_, _| false);
        assert_eq!(components.iter().collect::<Vec<_>>(), [[root]]);
        assert!(arena.nodes().skip(1).all(|node| components.position_of(node).is_none()));
        Ok(())
    });
    for_seeds(100, |rng| drop(pipeline.apply(&random_game(rng)).unwrap()));
}

#[test]
fn an_attractor_in_two_steps_is_the_attractor_and_its_moves_are_edges_into_it() {
    let pipeline = with_custom("psol,custom", |arena, _| {
        let targets = |rest: usize| arena.nodes().filter(move |node| node.index() % 3 == rest);
        let [mut whole, mut stepped] = [(); 2].map(|()| Attractor::new(arena));
        let admits = |node: Node| arena.priority(node) <= 2;
        whole.attract(arena, Player::Odd, targets(0).chain(targets(1)), admits);
        stepped.attract(arena, Player::Odd, targets(0), admits);
        stepped.extend(arena, Player::Odd, targets(1), admits);
        for node in arena.nodes() {
            let is_forced = (admits(node) || node.index() % 3 < 2)
                && match arena.owner(node) {
                    Player::Odd => arena.successors(node).any(|next| whole.contains(next)),
                    Player::Even => arena.successors(node).all(|next| whole.contains(next)),
                };
            assert_eq!((whole.attracts(node), stepped.attracts(node)), (is_forced, is_forced));
            assert!(
                whole.move_at(node).is_none_or(|next| arena.has_edge(node, next) && whole.contains(next))
            );
        }
        Ok(())
    });
    for_seeds(1000, |rng| drop(pipeline.apply(&random_game(rng)).unwrap()));
}

#[test]
fn solving_bottom_components_as_subgames_solves_the_game() {
    let inner: Pipeline = "psol,contract,zielonka".parse().unwrap();
    let pipeline = with_custom("repeat(custom)", move |arena, manager| {
        let components = Components::of(arena);
        let findings = manager.run_on_subgame(&inner, arena, components.iter().next().unwrap())?;
        arena.award(Player::Even, findings.region(Player::Even))?;
        arena.award(Player::Odd, findings.region(Player::Odd))
    });
    for_seeds(300, |rng| {
        let game = random_game(rng);
        assert_eq!(verify(&game, &pipeline.apply(&game).unwrap().into_solution()), Ok(()));
    });
}

#[test]
fn a_trial_obeys_its_moves_and_leaves_no_trace() {
    let inner: Pipeline = "compress,psol,bisim,zielonka".parse().unwrap();
    let pipeline = with_custom("custom,psolQ", move |arena, manager| {
        let moves: Vec<(Node, Node)> =
            arena.nodes().step_by(2).map(|node| (node, arena.successors(node).last().unwrap())).collect();
        let findings = manager.run_trial(&inner, arena, &moves)?;
        for (from, to) in moves {
            assert!(findings.winner(from).is_some() && findings.winner(from) == findings.winner(to));
            assert!(findings.strategy(from).is_none_or(|next| next == to));
        }
        Ok(())
    });
    for_seeds(300, |rng| {
        let game = random_game(rng);
        let outcome = pipeline.apply(&game).unwrap();
        assert_eq!(residual(&outcome), residual(&apply("psolQ", &game)));
        assert_eq!(verify_partial(&game, &outcome.into_solution()), Ok(()));
    });
}

#[test]
fn a_subgame_or_trial_that_is_no_game_is_an_error() {
    let game: Game = "0 0 0 1,2; 1 2 1 0; 2 1 1 0;".parse().unwrap();
    let [a, b, c] = [0, 1, 2].map(|id| game.node(id).unwrap());
    for (case, message) in ["has no move", "not there", "two moves"].into_iter().enumerate() {
        let pipeline = with_custom("custom", move |arena, manager| {
            let inner = Pipeline::default();
            match case {
                0 => manager.run_on_subgame(&inner, arena, &[b, c])?,
                1 => manager.run_trial(&inner, arena, &[(b, c)])?,
                _ => manager.run_trial(&inner, arena, &[(a, b), (a, c)])?,
            };
            Ok(())
        });
        assert!(
            matches!(pipeline.apply(&game), Err(Error::PassFailed { cause, .. }) if cause.contains(message))
        );
    }
}

#[test]
fn a_pass_that_never_counts_its_work_still_keeps_its_budget() {
    let pipeline = with_custom("budget[work=10](custom)", |arena, _| {
        for _ in 0..=10 {
            arena.check_limits()?;
            assert!(arena.nodes().all(|node| arena.successors(node).count() == 2));
        }
        Err(Stop::failed("it walked the game eleven times"))
    });
    let ring: String = (0..100).map(|id| format!("{id} 0 0 {id},{};", (id + 1) % 100)).collect();
    assert_eq!(pipeline.apply(&ring.parse().unwrap()).unwrap().nodes_left(), 100);
}

/// Notes for each of its runs whether it still found the count of nodes that an earlier run left in the
/// arena.
#[derive(Clone, Default)]
struct Recall(Arc<Mutex<Vec<bool>>>);

struct NodeCount(usize);

impl Pass for Recall {
    fn run(&self, arena: &mut Arena, _: &mut Manager<'_>) -> Result<(), Stop> {
        let count = arena.recall::<NodeCount>();
        assert!(count.as_ref().is_none_or(|count| count.0 == arena.live_count()));
        self.0.lock().unwrap().push(count.is_some());
        arena.remember(NodeCount(arena.live_count()));
        Ok(())
    }
}

#[test]
fn a_fact_lasts_until_the_game_changes() {
    let game: Game = std::fs::read_to_string(fixture("paper/twelve.pg")).unwrap().parse().unwrap();
    let found = |pipeline: &str| {
        let (recall, mut registry) = (Recall::default(), Registry::default());
        let seen = Arc::clone(&recall.0);
        registry.add("recall", "", move |_| Ok(recall.clone()));
        registry.parse(pipeline).unwrap().apply(&game).unwrap();
        seen.lock().unwrap().clone()
    };
    assert_eq!(
        found("recall,deadend,recall,psolB,recall,propagate,recall,deadend,recall"),
        [false, true, false, false, true]
    );
    // Each trial changes the game, and so does undoing it.
    assert!(found("lift(recall),recall").iter().all(|was_found| !was_found));
}

/// A psolB from outside, which counts its runs and may state its goal.
#[derive(Clone)]
struct Counted {
    runs: Arc<AtomicUsize>,
    goal: Option<TypeId>,
}

impl Pass for Counted {
    fn run(&self, arena: &mut Arena, manager: &mut Manager<'_>) -> Result<(), Stop> {
        self.runs.fetch_add(1, Ordering::Relaxed);
        "psolB".parse::<Pipeline>().unwrap().run(arena, manager)
    }

    fn goal(&self) -> Option<TypeId> {
        self.goal
    }
}

#[test]
fn lift_picks_its_method_by_the_goal_of_a_pass_and_not_by_its_name() {
    let game: Game = std::fs::read_to_string(fixture("paper/lift-only.pg")).unwrap().parse().unwrap();
    let goal = Some(TypeId::of::<NoFatalAttractor>());
    for (name, pipeline, goal) in
        [("mine", "lift(mine)", goal), ("mine", "lift(psolB,repeat(mine))", goal), ("psolB", "lift", None)]
    {
        let (runs, mut registry) = (Arc::<AtomicUsize>::default(), Registry::default());
        let pass = Counted { runs: Arc::clone(&runs), goal };
        registry.add(name, "", move |_| Ok(pass.clone()));
        assert_eq!(registry.parse(pipeline).unwrap().apply(&game).unwrap().nodes_left(), 0);
        assert_eq!(runs.load(Ordering::Relaxed) == 1, goal.is_some(), "{pipeline}");
    }
}
