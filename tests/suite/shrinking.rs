//! `pgopt shrink`.

use pgopt::Game;

use crate::program::Folder;
use crate::support::{Plain, apply, assert_snapshot, for_seeds, plain, random_total_game, root, text};

/// Each game that one plain step leads to: without a node, past a node, without an edge, or with a lower
/// priority.
fn neighbours(game: &Plain) -> Vec<Plain> {
    let mut all = Vec::new();
    for (&id, vertex) in game {
        for is_bypassed in [false, true] {
            let mut other = game.clone();
            other.remove(&id);
            for source in other.values_mut() {
                if source.successors.remove(&id) && is_bypassed {
                    source.successors.extend(vertex.successors.iter().filter(|&&next| next != id));
                }
            }
            all.push(other);
        }
        for next in &vertex.successors {
            all.push(game.clone());
            all.last_mut().unwrap().get_mut(&id).unwrap().successors.remove(next);
        }
        for priority in 0..vertex.priority {
            all.push(game.clone());
            all.last_mut().unwrap().get_mut(&id).unwrap().priority = priority;
        }
    }
    all
}

#[test]
fn no_single_step_keeps_the_conditions_on_any_number_of_threads() {
    let folder = Folder::new();
    let found = std::cell::Cell::new(0);
    for_seeds(120, |rng| {
        let (weak, strong) =
            rng.choice([("psolB", "psolQ"), ("selfloop,cycles", "solve"), ("psolQ", "lift")]).unwrap();
        let holds = |game: &Plain| {
            let game: Game = text(game).parse().unwrap();
            apply(weak, &game).nodes_left() > 0 && apply(strong, &game).nodes_left() == 0
        };
        let input = random_total_game(rng, 150);
        folder.write("game.pg", text(&input));
        let command =
            format!("shrink game.pg --unfinished {weak} --finished {strong} --effort {}", rng.u8(..3));
        let run = folder.run(&format!("{command} --threads 1"));
        assert_eq!(run.status, if holds(&input) { 0 } else { 4 }, "{run:?}");
        if run.status == 0 {
            found.update(|count| count + 1);
            assert_eq!(folder.output(&format!("{command} --threads 3")), run.out);
            let small = plain(&run.out.parse().unwrap());
            assert!(holds(&small) && small.keys().copied().eq(0..small.len() as u64), "{run:?}");
            assert!(small.values().all(|vertex| !vertex.successors.is_empty()), "{run:?}");
            assert_eq!(neighbours(&small).into_iter().find(holds), None, "{run:?}");
        }
    });
    assert!(found.get() > 20, "{found:?}");
}

#[cfg(unix)]
#[test]
fn what_shrink_prints() {
    let folder = Folder::new();
    folder.write("bad.pg", "0 1 7 0;");
    folder.write("empty.pg", "parity 0;");
    // Its answer is wrong if a node has priority 5.
    folder.write("liar.sh", "tee game.$$ | pgopt > answer.$$; if grep -q '^[0-9]* 5 ' game.$$; then echo '0 0;'; else cat answer.$$; fi");
    let mut report = String::new();
    for arguments in [
        "'gen:elevator 3' --unfinished psolB",
        "'gen:random 30 10 1 2 --seed 1..2000' --unfinished psolB --finished psolQ",
        "twelve.pg --test 'grep -q \" 14 1 \" {game}'",
        "twelve.pg --test 'grep -q ,'",
        "twelve.pg --unsound external --solver 'sh liar.sh'",
        "twelve.pg --unsound reduce",
        "twelve.pg --unsound external --solver no-such-solver",
        "twelve.pg --finished external --solver false",
        "twelve.pg --test no-such-test",
        "twelve.pg --test '\"'",
        "twelve.pg --test 'sleep 60' --test-timeout 0.1",
        "twelve.pg --finished solve --timeout 0",
        "twelve.pg bad.pg --unfinished psolB --parity min",
        "bad.pg --unfinished psolB",
        "empty.pg --finished psolB",
        "'gen:random 6 4 1 2 --seed 1..50' --unfinished psolB --unfinished reduce",
        "twelve.pg --unfinished psolB -o twelve.pg",
    ] {
        let run = folder.run(&format!("shrink {arguments}"));
        report += &format!("$ pgopt shrink {arguments}\n{}{}[status {}]\n\n", run.out, run.err, run.status);
    }
    assert_snapshot("cli-shrink", &report);
    folder.refuses("shrink twelve.pg", 2, "--unfinished");
    assert_eq!(folder.list("tmp"), [""; 0]);
}

#[cfg(target_os = "linux")]
#[test]
fn a_time_limit_or_an_interrupt_keeps_the_best_so_far() {
    let folder = Folder::new();
    // It holds while the game has ten nodes, and on a smaller one calls for the end and hangs.
    let test =
        |end: &str| format!("--test 'sh -c \"[ $(wc -l < $0) -gt 10 ] || {{ {end}; sleep 60; }}\" {{game}}'");
    for (ending, status) in [(test("true") + " --timeout 1", 3), (test("kill -INT $PPID"), -1)] {
        let arguments = shlex::split(&format!(
            "--default-signal pgopt shrink 'gen:ladder 100' --threads 1 -o small.pg {ending}"
        ));
        let run = crate::program::finish(folder.command("env").args(arguments.unwrap()));
        let nodes = folder.read("small.pg").parse::<Game>().unwrap().node_count();
        assert!(run.status == status && (10..200).contains(&nodes), "{nodes}: {run:?}");
        assert_eq!(folder.list("tmp"), [""; 0]);
    }
}

#[test]
fn the_games_of_the_manual_separate_the_passes() {
    const PASSES: [&str; 7] = ["psol", "psolB", "psolQ", "lift", "fatal", "cores", "reduce"];
    let folder = root().join("examples/separating");
    let read = |name: &str| std::fs::read_to_string(folder.join(name)).unwrap();
    let left = |pass: &str, name: &str| apply(pass, &read(name).parse().unwrap()).nodes_left();
    let mut names: Vec<String> =
        folder.read_dir().unwrap().map(|entry| entry.unwrap().file_name().into_string().unwrap()).collect();
    names.sort();
    let mut shown = String::new();
    for name in &names {
        let counts = PASSES.map(|pass| format!("{pass} {}", left(pass, name)));
        shown += &format!("{name}\n{}left: {}\n\n", read(name), counts.join(", "));
    }
    assert_snapshot("separating-games", &shown);

    let page = std::fs::read_to_string(root().join("docs/paper.md")).unwrap();
    let rows = page.split("| Finishes |").nth(1).unwrap().lines().skip(2);
    let mut checked = 0;
    for (row, strong) in rows.zip(PASSES) {
        for (cell, weak) in row.split('|').skip(2).zip(PASSES) {
            if let Ok(size) = cell.trim().parse::<usize>() {
                let separates = |name: &String| left(strong, name) == 0 && left(weak, name) > 0;
                let sizes = names
                    .iter()
                    .filter(|name| separates(name))
                    .map(|name| read(name).parse::<Game>().unwrap().node_count());
                assert_eq!(sizes.min(), Some(size), "{strong}, {weak}");
                checked += 1;
            }
        }
    }
    assert_eq!(checked, 30);
}

#[test]
fn reduce_finishes_two_counters_plus() {
    for size in 1..14 {
        let game = Game::generate(&format!("two-counters-plus {size}")).unwrap();
        assert_eq!(apply("reduce", &game).nodes_left(), 0);
    }
}

/// Each game is the smallest found that needs one of the last steps of `reduce`: `cores`, `dominated` or a
/// `lift`.
#[test]
fn reduce_finishes_the_games_that_its_first_loop_leaves() {
    for text in [
        "0 0 1 2,6; 1 0 1 0,4; 2 0 0 1,3; 3 1 0 1,5; 4 2 1 0,7; 5 3 0 2; 6 4 0 5; 7 5 0 6,8; 8 6 0 6;",
        "0 3 0 6,8; 1 1 1 2,4; 2 1 1 8,9; 3 1 0 1,5; 4 1 0 0,3; 5 4 1 1,7; 6 7 0 0,9; 7 5 0 2; 8 2 1 4; 9 6 0 8;",
        "0 1 0 7,9; 1 3 1 6,10; 2 0 1 3,6; 3 0 1 7,8,11; 4 3 0 1,5,11; 5 5 0 4,6; 6 4 1 1,3; 7 0 0 0,2; 8 6 1 9,10; 9 3 1 4,5,8; 10 3 0 3,11; 11 2 0 2;",
    ] {
        assert_eq!(apply("reduce", &text.parse().unwrap()).nodes_left(), 0, "{text}");
    }
    assert_eq!(apply("reduce", &Game::generate("random 3000 3000 2 2 --seed 3").unwrap()).nodes_left(), 0);
}
