//! Games and helpers that the tests share.

use std::collections::{BTreeMap, BTreeSet};
use std::path::{Path, PathBuf};

use fastrand::Rng;
use pgopt::{Game, Outcome, Pipeline, Player, Solution};

pub type Set = BTreeSet<u64>;

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Vertex {
    pub priority: u32,
    pub owner: Player,
    pub successors: Set,
}

/// A max-parity game in the plainest form, by id.
pub type Plain = BTreeMap<u64, Vertex>;

pub fn plain(game: &Game) -> Plain {
    let vertex = |node| Vertex {
        priority: game.priority(node),
        owner: game.owner(node),
        successors: game.successors(node).iter().map(|&next| game.id(next)).collect(),
    };
    game.nodes().map(|node| (game.id(node), vertex(node))).collect()
}

pub fn text(game: &Plain) -> String {
    let line = |(id, vertex): (&u64, &Vertex)| {
        let successors: Vec<String> = vertex.successors.iter().map(u64::to_string).collect();
        format!("{id} {} {} {};\n", vertex.priority, vertex.owner as u8, successors.join(","))
    };
    format!("parity {};\n{}", game.keys().max().unwrap_or(&0), game.iter().map(line).collect::<String>())
}

pub fn residual_text(outcome: &Outcome<'_>) -> String {
    let mut text = Vec::new();
    outcome.write_residual(&mut text).unwrap();
    String::from_utf8(text).unwrap()
}

/// The game that is left of one without labels, under the ids of the input.
pub fn residual(outcome: &Outcome<'_>) -> Plain {
    let rest: Game = residual_text(outcome).parse().unwrap();
    let input_id = |id: u64| -> u64 {
        str::from_utf8(rest.label(rest.node(id).unwrap()).unwrap()).unwrap().parse().unwrap()
    };
    let rename = |(id, vertex): (u64, Vertex)| {
        (
            input_id(id),
            Vertex { successors: vertex.successors.iter().copied().map(input_id).collect(), ..vertex },
        )
    };
    plain(&rest).into_iter().map(rename).collect()
}

pub fn apply<'game>(pipeline: &str, game: &'game Game) -> Outcome<'game> {
    pipeline.parse::<Pipeline>().unwrap().apply(game).unwrap()
}

pub fn winners(game: &Game, solution: &Solution) -> BTreeMap<u64, Player> {
    game.nodes().filter_map(|node| Some((game.id(node), solution.winner(node)?))).collect()
}

/// A random game in which every node has a move. The mix of shapes makes partial solvers fail often.
pub fn random_total_game(rng: &mut Rng, most_nodes: u64) -> Plain {
    let size = rng.u64(1..=most_nodes);
    let priorities = [2, 3, 4, 6, 2 * size as u32][rng.usize(..5)];
    let most_successors = rng.usize(2..=4);
    let reach = if rng.bool() { size } else { 3 };
    let has_self_loops = rng.u8(..3) == 0;
    let is_hostile = rng.bool();
    let vertex = |id: u64| {
        let priority = rng.u32(..priorities);
        let is_owned_by_loser = is_hostile && rng.u8(..5) > 0;
        let owner = if is_owned_by_loser {
            Player::of_priority(priority + 1)
        } else {
            Player::of_priority(rng.u32(..))
        };
        let neighbour = |rng: &mut Rng| match (id + size * reach + rng.u64(..=2 * reach) - reach) % size {
            same if same == id && !has_self_loops => (id + 1) % size,
            other => other,
        };
        (
            id,
            Vertex {
                priority,
                owner,
                successors: (0..rng.usize(1..=most_successors)).map(|_| neighbour(rng)).collect(),
            },
        )
    };
    (0..size).map(vertex).collect()
}

/// A dense game of so many pairs of nodes, in which the players take turns and each owns her own priorities.
pub fn random_alternating_game(rng: &mut Rng, pairs: std::ops::Range<u64>) -> Plain {
    let size = 2 * rng.u64(pairs);
    let mut game = Plain::new();
    for id in 0..size {
        let mut successors: Set = (0..size).filter(|next| (next + id) % 2 == 1 && rng.u8(..3) > 0).collect();
        successors.insert(id ^ 1);
        let priority = 2 * rng.u32(..size as u32) + id as u32 % 2;
        game.insert(id, Vertex { priority, owner: Player::of_priority(priority), successors });
    }
    game
}

/// Like an explicit game from synthesis: from a state one player picks an input, the other then an output,
/// and a node with the priority leads on to a state. The same few choices come again and again.
pub fn random_split_game(rng: &mut Rng, states: std::ops::Range<u64>) -> Plain {
    let (size, highest) = (rng.u64(states), rng.u32(2..6));
    let picker = if rng.bool() { Player::Even } else { Player::Odd };
    let steps: Vec<(u32, u64)> = (0..2 * size).map(|_| (rng.u32(..=highest), rng.u64(..size))).collect();
    let menus: Vec<[usize; 2]> = (0..size).map(|_| [(); 2].map(|()| rng.usize(..steps.len()))).collect();
    let mut game = Plain::new();
    let mut ids = size..;
    let mut add = |game: &mut Plain, priority, owner, successors| {
        let id = ids.next().unwrap();
        game.insert(id, Vertex { priority, owner, successors });
        id
    };
    for state in 0..size {
        let mut inputs = Set::new();
        for _ in 0..rng.u8(1..5) {
            let outputs = menus[rng.usize(..menus.len())]
                .map(|step| add(&mut game, steps[step].0, picker, Set::from([steps[step].1])));
            let mut input =
                add(&mut game, u32::from(rng.u8(..20) == 0) * highest, picker.opponent(), outputs.into());
            if rng.u8(..8) == 0 {
                input = add(&mut game, 0, picker.opponent(), Set::from([input]));
            }
            inputs.insert(input);
        }
        game.insert(
            state,
            Vertex {
                priority: u32::from(rng.u8(..20) == 0) * rng.u32(..=highest),
                owner: picker,
                successors: inputs,
            },
        );
    }
    game
}

/// A random game as text, with dead ends, self-loops, repeated edges, gaps in the ids and lines in any order.
pub fn random_rough_game(rng: &mut Rng, most_nodes: u64) -> String {
    let stride = rng.u64(1..3);
    let has_dead_ends = rng.u8(..4) == 0;
    let mut lines = Vec::new();
    for (id, vertex) in random_total_game(rng, most_nodes) {
        let mut successors: Vec<String> =
            vertex.successors.iter().map(|next| (next * stride).to_string()).collect();
        if rng.u8(..8) == 0 {
            successors.push(successors[0].clone());
        }
        rng.shuffle(&mut successors);
        successors.truncate(if has_dead_ends && rng.u8(..12) == 0 { 0 } else { usize::MAX });
        lines.push(format!(
            "{} {} {} {};\n",
            id * stride,
            vertex.priority,
            vertex.owner as u8,
            successors.join(",")
        ));
    }
    rng.shuffle(&mut lines);
    lines.concat()
}

/// Calls `check` with `count` seeds, or `PGOPT_CASES` times as many, and names the seed that fails.
pub fn for_seeds(count: u64, check: impl Fn(&mut Rng)) {
    let factor: u64 = std::env::var("PGOPT_CASES").map_or(1, |factor| factor.parse().unwrap());
    for seed in 0..count * factor {
        let result =
            std::panic::catch_unwind(std::panic::AssertUnwindSafe(|| check(&mut Rng::with_seed(seed))));
        assert!(result.is_ok(), "failed with seed {seed}");
    }
}

pub fn root() -> &'static Path {
    Path::new(env!("CARGO_MANIFEST_DIR"))
}

pub fn fixture(path: &str) -> PathBuf {
    root().join("tests/fixtures").join(path)
}

pub fn assert_snapshot(name: &str, content: &str) {
    let mut settings = insta::Settings::clone_current();
    settings.set_snapshot_path(root().join("snapshots"));
    settings.set_prepend_module_to_snapshot(false);
    settings.set_omit_expression(true);
    settings.bind(|| insta::assert_snapshot!(name, content));
}

/// `text` with a few bytes changed, dropped or repeated.
pub fn mutate(rng: &mut Rng, text: &[u8]) -> Vec<u8> {
    let mut text = text.to_vec();
    for _ in 0..rng.usize(1..4) {
        let place = rng.usize(..text.len());
        let other = rng.usize(..text.len());
        match rng.u8(..5) {
            0 => text[place] = text[other],
            1 => text[place] = rng.u8(b'0'..=b'9'),
            2 => text.insert(place, *rng.choice(b",;:\"\n\r -#()[]=\xff").unwrap()),
            3 if text.len() > 1 => {
                text.remove(place);
            }
            _ => text.extend_from_within(place.min(other)..place.max(other)),
        }
    }
    text
}
