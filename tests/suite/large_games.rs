//! Games large enough for attractors in rounds, for subgames as sets of bits, and for the threads of both.

use fastrand::Rng;
use pgopt::{Game, GameBuilder, Pipeline, Player, RunOptions, Solution, verify, verify_partial};

use crate::program::Folder;
use crate::support::{Plain, apply, for_seeds, random_total_game, text};

/// A game is large above 3 million nodes and edges, and gets a thread for each 100,000 nodes.
const LARGE_SIZE: usize = 3_100_000;
const NODES_FOR_SIXTEEN_THREADS: usize = 1_600_000;

/// Many copies of a few small games, so that the code for small games says what must become of each node.
struct Copies {
    parts: Vec<Plain>,
    /// For each copy its part, and the id that each node of that part has in the large game.
    copies: Vec<(usize, Vec<u64>)>,
}

impl Copies {
    fn new(rng: &mut Rng) -> Copies {
        let mut parts: Vec<Plain> = (0..200).map(|_| random_total_game(rng, 60)).collect();
        let priorities = [3, 6, 100][rng.usize(..3)];
        for vertex in parts.iter_mut().flat_map(|part| part.values_mut()) {
            vertex.priority %= priorities;
        }
        let mut chosen = Vec::new();
        let (mut node_count, mut edge_count) = (0, 0);
        while node_count + edge_count < LARGE_SIZE {
            let part = rng.usize(..parts.len());
            chosen.push(part);
            node_count += parts[part].len();
            edge_count += parts[part].values().map(|vertex| vertex.successors.len()).sum::<usize>();
        }
        let mut ids: Vec<u64> = (0..node_count as u64).collect();
        if rng.bool() {
            rng.shuffle(&mut ids);
        }
        let copy = |part: usize| (part, ids.split_off(ids.len() - parts[part].len()));
        Copies { copies: chosen.into_iter().map(copy).collect(), parts }
    }

    fn game(&self) -> Game {
        let mut builder = GameBuilder::new();
        for (part, ids) in &self.copies {
            for (&id, vertex) in &self.parts[*part] {
                let successors = vertex.successors.iter().map(|&next| ids[next as usize]);
                builder.node(ids[id as usize], vertex.priority.into(), vertex.owner, successors);
            }
        }
        builder.build().unwrap()
    }

    /// The winner of each id, when `pipeline` runs on each part alone.
    fn winners(&self, pipeline: &str) -> Vec<Option<Player>> {
        let solve = |part: &Plain| -> Vec<Option<Player>> {
            let game: Game = text(part).parse().unwrap();
            let solution = apply(pipeline, &game).into_solution();
            game.nodes().map(|node| solution.winner(node)).collect()
        };
        let solved: Vec<_> = self.parts.iter().map(solve).collect();
        let mut winners = vec![None; self.copies.iter().map(|(_, ids)| ids.len()).sum()];
        for (part, ids) in &self.copies {
            for (&id, &winner) in ids.iter().zip(&solved[*part]) {
                winners[id as usize] = winner;
            }
        }
        winners
    }
}

/// The solution, and each pass with the nodes that it left.
fn run(pipeline: &str, game: &Game, threads: usize) -> (Solution, Vec<(String, usize)>) {
    let mut options = RunOptions::default();
    options.threads = threads;
    let outcome = pipeline.parse::<Pipeline>().unwrap().apply_with(game, &options).unwrap();
    let records = outcome.records().iter().map(|record| (record.pass.clone(), record.nodes_left)).collect();
    (outcome.into_solution(), records)
}

fn written(game: &Game, solution: &Solution) -> Vec<u8> {
    let mut bytes = Vec::new();
    solution.write(game, &mut bytes).unwrap();
    bytes
}

#[test]
fn a_pass_decides_the_same_nodes_of_a_large_game_as_of_its_parts() {
    for_seeds(3, |rng| {
        let copies = Copies::new(rng);
        let game = copies.game();
        for pipeline in ["zielonka", "selfloop,zielonka", "selfloop", "psolB", "psolB,tangle"] {
            let (solution, _) = run(pipeline, &game, 3);
            assert_eq!(verify_partial(&game, &solution), Ok(()), "{pipeline}");
            let expected = copies.winners(pipeline);
            assert!(
                game.nodes().all(|node| solution.winner(node) == expected[game.id(node) as usize]),
                "{pipeline}"
            );
        }
    });
}

#[test]
fn the_bytes_and_the_records_are_the_same_on_any_number_of_threads() {
    let largest = Game::generate(&format!("random {NODES_FOR_SIXTEEN_THREADS} 6 1 5")).unwrap();
    let sparse = Game::generate("random 1300000 20 1 2").unwrap();
    for (pipeline, game) in [
        ("budget[work=2](psolB),budget[work=3](zielonka),solve", &largest),
        ("selfloop,psolB,zielonka", &sparse),
    ] {
        let (alone, records) = run(pipeline, game, 1);
        assert_eq!(verify(game, &alone), Ok(()));
        let bytes = written(game, &alone);
        for threads in [2, 3, 16] {
            let shared = run(pipeline, game, threads);
            assert!(written(game, &shared.0) == bytes && shared.1 == records, "{pipeline} on {threads}");
        }
    }
}

#[test]
fn a_budget_stops_at_the_same_sound_place_on_any_number_of_threads() {
    let game = Copies::new(&mut Rng::with_seed(7)).game();
    let mut undecided = Vec::new();
    for (work, pass) in [(2, "zielonka"), (10, "zielonka"), (2, "psolB"), (4, "psolB"), (8, "psolB")] {
        let pipeline = format!("budget[work={work}]({pass})");
        let (alone, _) = run(&pipeline, &game, 1);
        assert_eq!(verify_partial(&game, &alone), Ok(()));
        assert!(written(&game, &run(&pipeline, &game, 3).0) == written(&game, &alone));
        undecided.push(alone.undecided_count());
    }
    assert!(undecided.iter().any(|&count| 0 < count && count < game.node_count()), "{undecided:?}");
}

/// One round attracts every candidate here, and leaves a large frontier with nothing to expand it into.
#[test]
fn an_attractor_ends_when_it_has_taken_every_node() {
    let mut builder = GameBuilder::new();
    for id in 0..NODES_FOR_SIXTEEN_THREADS as u64 {
        builder.node(id, if id == 0 { 2 } else { 1 }, Player::Even, [0]);
    }
    let game = builder.build().unwrap();
    for pipeline in ["psol", "psolB", "psolQ", "fatal", "cores", "scc(zielonka)", "tangle", "promote"] {
        let (solution, _) = run(pipeline, &game, 3);
        assert_eq!(solution.won_by(Player::Even), game.node_count(), "{pipeline}");
    }
}

#[test]
fn the_program_rejects_a_large_solution_in_the_same_words_on_any_number_of_threads() {
    let folder = Folder::new();
    folder.output("gen elevator 7 -o game.pg");
    let solution = folder.output("game.pg");
    // Every thousandth node gets the other winner, so that many pieces have a fault.
    let change = |(number, line): (usize, &str)| {
        format!("{}\n", if number % 1000 == 999 { line.replacen(" 0", " 1", 1) } else { line.to_owned() })
    };
    folder.write("wrong.sol", solution.lines().enumerate().map(change).collect::<String>());
    let errors =
        [1, 3, 16].map(|threads| folder.run(&format!("verify game.pg wrong.sol --threads {threads}")));
    assert!(errors.iter().all(|run| run.status == 1 && run.err == errors[0].err));
}

/// A solution that a pass made has the order of its nodes as a hint for the verifier, and one from a file
/// does not.
#[test]
fn the_order_of_a_solution_does_not_change_what_the_verifier_says() {
    let mut rng = Rng::with_seed(1);
    let mut copies = Copies::new(&mut rng);
    let game = copies.game();
    let ordered = apply("zielonka", &game).into_solution();
    let unordered = Solution::read(&game, "solution", written(&game, &ordered).as_slice()).unwrap();
    let mut rejections = 0;
    for _ in 0..6 {
        let part = rng.usize(..copies.parts.len());
        let before = copies.parts[part].clone();
        for vertex in copies.parts[part].values_mut().filter(|_| rng.bool()) {
            vertex.priority += 1;
        }
        let changed = copies.game();
        let verdict = verify(&changed, &ordered);
        assert_eq!(verdict, verify(&changed, &unordered));
        rejections += usize::from(verdict.is_err());
        copies.parts[part] = before;
    }
    assert!(rejections >= 2, "{rejections}");
}
