//! Each pass alone on a small game: the game before, the records, the game after, and what was decided.
//!
//! A game is chosen so that the passes listed after `unlike` do something else to it. A complete solver can
//! differ from another only in its moves.

use std::collections::BTreeMap;

use pgopt::{Game, GameReader, Parity, PassRecord, Pipeline, Registry, RunOptions, verify_partial};

use crate::support::{apply, assert_snapshot, fixture, plain, residual, root, text};

const TWELVE: &str = include_str!("../fixtures/paper/twelve.pg");
const PSOL_ONLY: &str = include_str!("../fixtures/paper/psol-only.pg");
const PSOLB_ONLY: &str = include_str!("../fixtures/paper/psolb-only.pg");
const LIFT_ONLY: &str = include_str!("../fixtures/paper/lift-only.pg");
const LOOPS: &str = "0 2 0 0,1; 1 1 0 1,2; 2 3 0 1,3; 3 2 1 2,4; 4 0 0 3,2; 5 3 0 5; 6 0 1 5,1;";
const LOSING_EDGES: &str = "0 2 1 2,3; 1 0 1 0,2; 2 1 0 0,1,3; 3 0 1 0,2;";
const TWO_DOMINIONS: &str = "0 4 0 4; 1 5 0 2; 2 3 0 1,3; 3 4 1 1,2,5; 4 3 0 0,1; 5 3 0 3;";

/// What `pipeline` does to `game`, without the names of its passes.
fn effect(pipeline: &str, game: &str) -> String {
    // Without labels, the game that is left carries the ids of the input.
    let before = text(&plain(&game.parse().unwrap()));
    let game: Game = before.parse().unwrap();
    let mut options = RunOptions::default();
    options.solver = Some(shlex::try_quote(crate::program::PGOPT).unwrap().parse().unwrap());
    let outcome = pipeline.parse::<Pipeline>().unwrap().apply_with(&game, &options).unwrap();
    let after = text(&residual(&outcome));
    let records: String = outcome.records().iter().map(counts).collect();
    let solution = outcome.into_solution();
    let mut decided = Vec::new();
    assert_eq!(verify_partial(&game, &solution), Ok(()));
    solution.write(&game, &mut decided).unwrap();
    let body = |text: &str| text.lines().skip(1).map(|line| format!("  {line}\n")).collect::<String>();
    let before = body(&before);
    let after = body(&after);
    let decided = body(str::from_utf8(&decided).unwrap());
    format!("before:\n{before}records:\n{records}after:\n{after}decided:\n{decided}")
}

/// A line with the counts of a record that are not 0.
fn counts(record: &PassRecord) -> String {
    let counts = [
        ("won by Even", record.won_even),
        ("won by Odd", record.won_odd),
        ("merged", record.merged),
        ("dropped", record.dropped),
        ("edges removed", record.edges_removed),
        ("priorities changed", record.priorities_changed),
        ("fatal attractors", record.fatal_attractors),
    ];
    let listed =
        counts.iter().filter(|(_, count)| *count > 0).map(|(what, count)| format!("{what} {count}, "));
    format!("  {}left {}\n", listed.collect::<String>(), record.nodes_left)
}

macro_rules! snapshots {
    ($($name:ident: $pipeline:literal $(unlike $($other:literal)and+)? on $game:expr;)*) => {
        $(#[test]
        fn $name() {
            let own = effect($pipeline, $game);
            $($(assert_ne!(effect($other, $game), own, $other);)+)?
            assert_snapshot(concat!("pass-", stringify!($name)), &format!("{}\n{own}", $pipeline));
        })*

        #[test]
        fn no_two_snapshots_are_alike() {
            let mut names = BTreeMap::new();
            $(assert_eq!(names.insert(effect($pipeline, $game), stringify!($name)), None, stringify!($name));)*
        }
    };
}

snapshots! {
    deadend: "deadend" on "0 2 0; 1 1 1; 2 0 0 0,1; 3 0 1 0,4; 4 1 0 3,5; 5 2 0 4;";
    selfloop: "selfloop" unlike "selfloop[sinks]" on LOOPS;
    selfloop_sinks: "selfloop[sinks]" on LOOPS;
    uniform: "uniform" on "0 1 0 1,2; 1 3 1 2,0; 2 5 1 2;";
    cycles: "cycles" on "0 2 0 1,3; 1 1 1 2; 2 0 0 0,3; 3 3 0 4; 4 4 1 3,5; 5 0 1 4,3;";
    solitaire: "solitaire" on "0 1 0 1; 1 2 1 0,2; 2 0 1 1; 3 1 0 4,5; 4 3 1 3,5; 5 5 0 3; 6 1 0 7,8; 7 2 1 6,8; 8 3 0 6,3;";
    psol: "psol" unlike "psolB" on PSOL_ONLY;
    psol_all_edges: "psol" unlike "psol[one-edge]" on LOSING_EDGES;
    psol_one_edge: "psol[one-edge]" on LOSING_EDGES;
    psolb: "psolB" unlike "psolQ" on TWELVE;
    psolb_sets: "psolB" unlike "psol" on PSOLB_ONLY;
    psolb_own_parity: "psolB[own-parity]" unlike "psolB" on "0 3 0 1,3; 1 1 0 0,2,3; 2 1 0 0,1,3; 3 1 1 0;";
    psolq: "psolQ" unlike "psolB" and "psol" on "0 3 0 1,2,3; 1 0 1 0,2; 2 1 0 0,1,3; 3 0 0 0,1,2;";
    psolq_last_two: "psolQ[last-two]" unlike "psolQ" on "0 2 1 1,3; 1 3 0 3; 2 1 0 0,1,4; 3 0 1 0,4; 4 0 0 0,1,2;";
    lift: "lift" unlike "psolB" on "0 0 1 1,2,4; 1 0 1 0,3; 2 2 1 1,3,4; 3 2 1 2; 4 0 1 0,1,3;";
    lift_to_the_end: "lift" unlike "psolQ" on LIFT_ONLY;
    lift_any_pipeline: "lift(psolQ)" unlike "lift" and "psolQ"
        on "0 8 1 1,2,8; 1 6 1 2,4,7; 2 3 0 3,5,8; 3 2 1 2,5,6; 4 5 1 6; 5 1 0 3; 6 4 1 3,5; 7 2 1 1,4,8; 8 5 0 0,4;";
    lift_last_edge: "lift(psolQ)" on include_str!("../fixtures/traps/lift-edge.pg");
    fatal: "fatal" unlike "psolB" and "psolQ"
        on "0 2 0 5,6; 1 4 1 5,6; 2 6 1 3,4; 3 2 0 1,2,4; 4 5 1 1,2,3; 5 3 1 0; 6 2 1 1,2;";
    cores: "cores" unlike "psolB" and "psolQ"
        on "0 0 1 1,3,7; 1 6 1 2,8; 2 3 1 7,8; 3 4 1 1,2,8; 4 2 1 2,5,8; 5 3 1 0,4,8; 6 5 1 7; 7 2 0 0,4,5; 8 6 0 1,6;";
    compress: "compress" on "0 9 0 1; 1 4 0 2; 2 6 1 1,3; 3 7 0 2,4; 4 13 1 5; 5 15 0 4;";
    propagate: "propagate" on "0 0 0 1,2; 1 3 1 3; 2 4 1 3; 3 1 0 0,4; 4 0 1 4,0;";
    lower: "lower" on "0 4 0 1; 1 3 1 0,2; 2 1 0 0,3; 3 2 1 2;";
    contract: "contract" on "0 1 0 1,4; 1 4 1 2; 2 0 0 3; 3 1 1 0,4; 4 3 0 0; 5 0 1 0;";
    bisim: "bisim" on "0 1 0 1,2; 1 1 0 3; 2 1 0 1,4; 3 2 1 0,5; 4 2 1 2,5; 5 3 1 5,0;";
    bisim_governed: "bisim[governed]" unlike "bisim"
        on "0 1 0 1,2; 1 1 1 3,0; 2 1 1 3; 3 2 1 4,5; 4 3 0 5,6; 5 3 1 6; 6 0 0 0,4;";
    merge_scc: "merge-scc" on "0 1 0 1; 1 1 0 2,3; 2 1 0 0; 3 2 1 0,4; 4 1 0 3;";
    dominated: "dominated" on "0 0 0 1,2; 1 0 1 0,2; 2 2 0 1,3; 3 1 1 0,2;";
    reachable: "reachable" on "0 1 0 1; 1 2 1 0,2; 2 3 0 2; 3 0 0 0,4; 4 0 1 3;";
    zielonka: "zielonka" unlike "promote" on "0 1 0 1,2,3; 1 1 1 2; 2 1 1 1; 3 3 1 1,2,4; 4 0 1 0,3;";
    zielonka_with_partial_solver: "zielonka(psolB)" unlike "zielonka" and "psolB"
        on "0 2 0 1,3; 1 3 0 2,3; 2 2 1 0,3; 3 3 0 0,1,2;";
    promote: "promote" unlike "zielonka" on "0 2 0 3,5; 1 0 1 0,4; 2 0 0 1,3,4; 3 0 1 2; 4 0 1 1,2; 5 1 0 0;";
    tangle: "tangle" unlike "zielonka" and "promote"
        on "0 2 1 3,5; 1 3 0 3,4; 2 4 1 3,4; 3 3 0 0; 4 1 0 1; 5 4 1 1,3,4;";
    tangle_recursive: "tangle[recursive]" unlike "tangle"
        on "0 3 1 6,7; 1 7 1 0,5,6; 2 2 0 3; 3 3 0 7,8; 4 6 0 1,2; 5 0 1 2,8; 6 1 1 0,1; 7 7 1 8; 8 5 1 2;";
    improve: "improve" unlike "zielonka" on "0 0 1 1,2; 1 0 0 2,3; 2 1 1 0,1,3; 3 1 0 0,1;";
    quasi: "quasi" unlike "promote" on "0 1 1 2; 1 2 1 4; 2 0 0 0,1; 3 3 1 0,1; 4 0 1 1,2,3;";
    spm: "spm" unlike "zielonka" and "fpj"
        on "0 3 0 2,3,13; 1 8 1 6; 2 12 0 3; 3 13 1 8,11; 4 8 0 10,12; 5 4 1 1,2,10; 6 5 1 0,1; 7 4 1 5,6,11; \
            8 4 0 1,11; 9 4 1 0,13; 10 11 1 6,13; 11 7 1 3,4; 12 3 1 2,8; 13 2 1 2,5;";
    fpj: "fpj" unlike "zielonka" and "promote" on "0 2 1 1,3; 1 2 1 0,2,3; 2 3 0 0,1,3; 3 3 0 0;";
    external: "external" unlike "psolB" on PSOL_ONLY;
    repeat: "repeat(selfloop,contract)" unlike "selfloop,contract" on "0 3 1 2; 1 1 0 0,2; 2 1 1 0,3; 3 0 1 0;";
    scc: "scc(compress,psolB)" unlike "compress,psolB"
        on "0 8 1 7,10; 1 0 1 2,3,11; 2 3 0 0,8; 3 8 1 0,1,2; 4 2 1 6,11; 5 7 0 2,11; 6 9 0 0,4,7; 7 10 0 11; \
            8 10 1 4,9; 9 10 1 0,3,10; 10 0 1 8,11; 11 10 1 7;";
    budget: "budget[work=2](psolB)" unlike "psolB" on TWO_DOMINIONS;
    budget_renewed: "budget[work=2,renew](psolB)" unlike "psolB" and "budget[work=2](psolB)" on TWO_DOMINIONS;
    budget_least: "budget[work=0,least=40](psolB)" unlike "psolB" and "budget[work=0](psolB)"
        on "0 1 1 1,3; 1 3 0 4; 2 0 1 1,4; 3 1 1 0,2; 4 1 0 1,2;";
    escalate: "escalate(psolB,tangle)" unlike "psolB" and "tangle"
        on "0 2 0 1,3; 1 1 0 5,8; 2 1 1 1,3; 3 1 0 2,7; 4 4 1 1,8; 5 5 0 1,6; 6 8 0 2,3; 7 3 1 1,2,4; 8 2 0 1,4;";
    race: "race[shares=1:3](psolB,improve)" unlike "psolB" and "zielonka"
        on "0 2 1 2,3; 1 1 0 0,2; 2 0 0 0,1,4; 3 4 1 0,1,2; 4 2 1 0,3;";
    reduce: "reduce" unlike "solve" on LIFT_ONLY;
    solve: "solve" unlike "zielonka" on LOOPS;
}

#[test]
fn every_pass_has_a_snapshot_and_a_place_in_the_manual() {
    let manual = std::fs::read_to_string(root().join("docs/passes.md")).unwrap();
    for (name, _) in Registry::default().passes() {
        assert!(
            root().join(format!("snapshots/pass-{}.snap", name.to_lowercase().replace('-', "_"))).is_file(),
            "no snapshot of {name}"
        );
        assert!(manual.contains(&format!("## `{name}")), "docs/passes.md has no heading for {name}");
    }
}

#[test]
fn the_figures_leave_what_the_paper_says() {
    for (figure, left) in [
        ("twelve", [3, 3, 0, 0]),
        ("psol-only", [0, 5, 0, 0]),
        ("psolb-only", [3, 0, 0, 0]),
        ("lift-only", [8, 8, 8, 0]),
    ] {
        for (ending, parity) in [("pg", Parity::Max), ("min.pg", Parity::Min)] {
            let game = GameReader::new()
                .parity(parity)
                .read_file(fixture(&format!("paper/{figure}.{ending}")))
                .unwrap();
            assert_eq!(
                ["psol", "psolB", "psolQ", "lift"].map(|pass| apply(pass, &game).nodes_left()),
                left,
                "{figure}.{ending}"
            );
        }
    }
}

#[test]
fn the_list_has_one_short_line_for_each_pass_and_spells_out_pipelines_on_request() {
    let folder = crate::program::Folder::new();
    assert!(folder.output("passes").lines().all(|line| line.len() <= 110));
    for name in ["solve", "reduce"] {
        let [named, spelt_out] = [name.to_owned(), folder.output(&format!("passes {name}"))];
        folder.write("game.pg", LIFT_ONLY);
        let solution =
            |passes: &str| folder.output(&format!("game.pg -p '{}' --emit solution", passes.trim_end()));
        assert!(spelt_out.starts_with("uniform,") && solution(&named) == solution(&spelt_out));
    }
}
