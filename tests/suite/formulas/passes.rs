//! The passes of synthesis: what each does alone, and that any order of them is sound.

use std::collections::BTreeMap;

use serde_json::Value;

use super::properties::random_contract;
use crate::program::{Folder, PGOPT};
use crate::support::{assert_snapshot, for_seeds, root};

const ARBITER: &str = "G(i -> F o) & G(j -> F p) & G!(o & p) & (i R !o) & (j R !p)";

fn stats(folder: &Folder) -> Value {
    serde_json::from_str(&folder.read("stats.json")).unwrap()
}

/// The names that `pgopt passes` lists for synthesis, by the heading of their stage.
fn stages() -> BTreeMap<String, Vec<String>> {
    let listing = Folder::new().output("passes");
    let sections = listing.split("\n\n").filter(|section| section.starts_with("For `synth`, the"));
    let names = |section: &str| {
        section.lines().skip(1).map(|line| line.split(' ').next().unwrap().to_owned()).collect()
    };
    sections.map(|section| (section.split(' ').nth(3).unwrap().to_owned(), names(section))).collect()
}

/// Snapshots what the rewriting makes of each formula, whose outputs are `o`, `p` and `q`. Turning it off
/// must keep the verdict.
fn snapshot_rewriting(name: &str, formulas: &[&str]) {
    let folder = Folder::new();
    let others: Vec<&str> = [
        "polarity",
        "equalities",
        "split",
        "datapath",
        "delays",
        "invariants",
        "monitor",
        "separate",
        "registers",
        "twins",
        "blind",
    ]
    .into_iter()
    .filter(|&other| other != name)
    .collect();
    let mut transcript = String::new();
    for formula in formulas {
        let command = format!(
            "synth -f '{formula}' --ins i,j,k --outs o,p,q --realizability --verify -q --without {}",
            others.join(",")
        );
        let run = folder.run(&format!("{command} --print-after {name} --stats-json stats.json"));
        let stats = stats(&folder);
        let row = &stats["rewritings"][0];
        transcript += &format!("{formula}\n{}{} {}, {}\n", run.err, row["rewriting"], row["count"], run.out);
        let without = folder.run(&format!("{command},{name} --print-after {name}"));
        assert_eq!((without.out, without.err), (run.out, String::new()));
    }
    assert_snapshot(&format!("synthesis-pass-{name}"), &transcript);
}

#[test]
fn polarity() {
    snapshot_rewriting(
        "polarity",
        &["G(i -> F o) & G(j -> F p) & G!(o & p)", "G(q | i) & G(o <-> X j)", "G(i <-> o)"],
    );
}

#[test]
fn equalities() {
    snapshot_rewriting(
        "equalities",
        &[
            "G(o <-> !i) & G(p <-> o) & G(p -> X q) & G F !q",
            "G o & G(o -> X p)",
            "G(i <-> j)",
            "G(o <-> i) & G(o <-> j)",
            "G F i -> G(o <-> j)",
        ],
    );
}

#[test]
fn split() {
    snapshot_rewriting(
        "split",
        &["G F j -> G(i -> X o & F p) & G(q -> !p)", "G F o -> G p & G F q", "G(i -> o) & G F j"],
    );
}

#[test]
fn invariants() {
    snapshot_rewriting(
        "invariants",
        &["G!(o & p) & G(i -> X(o & p))", "G(o | p) & G F(o | p | i) & F q", "G(o | p) & G F o"],
    );
}

#[test]
fn monitor() {
    snapshot_rewriting(
        "monitor",
        &["(G F i & G F j & F k) <-> G F o", "F G i <-> F G o", "F G i <-> G F o", "G F(i & o) <-> G F o"],
    );
}

/// Snapshots what `pipeline` leaves after each pass of `shown`, and the circuit. The first of them names the
/// snapshot.
fn snapshot_structure(pipeline: &str, shown: &str, outputs: &str, formulas: &[&str]) {
    let mut transcript = String::new();
    for formula in formulas {
        let run = Folder::new().run(&format!("synth -f '{formula}' --outs {outputs} -p '{pipeline}' --print-after {shown} --verify --emit verilog"));
        assert_eq!(run.status, 0, "{run:?}");
        let statements = run.out.lines().filter(|line| line.contains("= ") && !line.contains("<= 1'b"));
        transcript += &format!(
            "{formula}\n{}{}\n",
            run.err,
            String::from_iter(statements.flat_map(|line| [line, "\n"]))
        );
    }
    assert_snapshot(&format!("synthesis-pass-{}", shown.split(',').next().unwrap()), &transcript);
}

#[test]
fn datapath() {
    let bus = "G(g -> (o <-> a & b)) & G(h -> (o <-> c & d)) & G(p <-> o | e | f) & G F g & G F h";
    snapshot_structure("datapath", "datapath", "g,h,o,p", &[&format!("{bus} & G!(g & h)"), bus]);
}

#[test]
fn delays() {
    let registers = "G(X o <-> a & b | c & d) & o & G(g -> (X p <-> o & e & f & k)) & G F g";
    snapshot_structure("delays", "delays", "g,o,p", &[registers]);
}

#[test]
fn separate() {
    let formulas =
        ["G(o -> F a) & G(p -> F b) -> G F(o & a) & G F(p & !b | !p)", "G F o -> G(p <-> X a) & G(o -> b)"];
    snapshot_structure("separate,explore", "separate,explore", "o,p", &formulas);
}

#[test]
fn registers() {
    snapshot_structure(
        "registers,explore",
        "registers,explore",
        "o,q",
        &["!q & G(X q <-> a | q & !o) & G(o -> q) & G(q -> F o)"],
    );
}

#[test]
fn twins() {
    snapshot_structure(
        "split,twins,explore",
        "twins,explore",
        "o,p,q",
        &["G(a <-> X o) & G(b <-> X p) & G(c <-> X !q)"],
    );
}

#[test]
fn blind() {
    snapshot_rewriting("blind", &["G(i -> F o) & G(!i -> F !o)", "G(i <-> X o)"]);
}

#[test]
fn dominance_leaves_fewer_nodes_to_explore() {
    let folder = Folder::new();
    let [with, without] = ["blind", "blind,dominance"].map(|skipped| {
        folder.output(&format!("synth -f 'G(a -> X o) & G(b -> X X o) & G(c -> X X X o) & G(d -> o) & G F p' --outs o,p --realizability --without polarity,split,{skipped} --stats-json stats.json"));
        stats(&folder)["explored"].as_u64().unwrap()
    });
    assert!(2 * with < without, "{with} against {without}");
}

/// Snapshots what each of the passes `shown` leaves, when `pipeline` runs on a formula that no rewriting has
/// touched. The last of them is the pass of the snapshot, and the others show what it got.
fn snapshot_pass(pipeline: &str, shown: &str, formula: &str) {
    let without =
        if pipeline.contains("simplify") { "" } else { "--without simplify,separate,registers,twins" };
    let run = Folder::new().run(&format!(
        "synth -f '{formula}' --outs o,p -p '{pipeline}' {without} --print-after {shown} --counter-strategy --effort 1 --verify --emit none -q"
    ));
    assert_eq!(run.status, 0, "{run:?}");
    let name = shown.rsplit(',').next().unwrap();
    assert!(run.err.contains(&format!("% after {name}")), "{name} did nothing: {run:?}");
    assert_snapshot(
        &format!("synthesis-pass-{name}"),
        &format!("{pipeline} on {formula}\n{}{}", run.err, run.out),
    );
}

macro_rules! snapshots {
    ($($test:ident: $shown:literal in $pipeline:literal on $formula:expr;)*) => {
        $(#[test]
        fn $test() {
            snapshot_pass($pipeline, $shown, $formula);
        })*
    };
}

snapshots! {
    simplify: "equalities,polarity,simplify" in "simplify(polarity,equalities)" on "G(o <-> i) & G(o -> i & X p)";
    dominance: "explore,dominance" in "dominance,explore" on "G(i -> X o) & G(j -> X X o)";
    explore: "explore" in "explore" on "G(o <-> X i)";
    first: "first" in "first(blind,explore)" on "G(i <-> X o)";
    schedule: "schedule" in "explore,schedule[work=1000000]" on "G(i -> F o) & G(j -> F p) & G!(o & p)";
    handicap: "explore,handicap" in "explore,handicap" on "G(i -> F o) & G(o -> X !o) & G(j -> X p)";
    unblind: "blind,unblind" in "blind,unblind" on "G(i -> F o) & G(!i -> F !o)";
    chosen_moves: "chosen-moves" in "explore,chosen-moves" on "G(i -> X o)";
    all_moves: "all-moves" in "explore,all-moves" on "G(i -> X o)";
    play: "all-moves,play" in "explore,all-moves,play" on "G(o <-> X o) & G(i -> F o)";
    widen: "all-moves,widen" in "explore,all-moves,widen" on "G(i -> F o)";
    merge: "widen,merge" in "explore,all-moves,widen,merge" on "G(i -> X o) & G(o -> F p)";
    each: "each" in "dominance,explore,each(chosen-moves,all-moves[dominated]),decompose" on "G(i -> X o)";
    decompose: "merge,decompose" in "explore,all-moves,merge,decompose" on "G(o <-> (i xor j))";
    factor: "factor" in "explore,all-moves,merge,factor" on "G(o <-> i & j | i & k | l)";
    resubstitute: "decompose,resubstitute" in "explore,all-moves,merge,decompose,resubstitute" on "G(o <-> (i xor j)) & G(p <-> i & j)";
    own_codes: "decompose,own-codes" in "explore,all-moves,merge,decompose,own-codes" on ARBITER;
    vary: "decompose,vary" in "explore,all-moves,merge,decompose,vary" on "G(X X X o <-> i | X i | X X i)";
    smallest: "decompose,factor,smallest" in "explore,all-moves,merge,smallest(each(decompose,factor))" on "G(o <-> (i xor j xor k))";
}

#[test]
fn every_pass_has_a_snapshot_of_its_own_and_a_row_in_the_manual() {
    let manual = std::fs::read_to_string(root().join("docs/synthesis.md")).unwrap();
    let mut snapshots = BTreeMap::new();
    for name in stages().into_values().flatten() {
        let snapshot = std::fs::read_to_string(root().join(format!("snapshots/synthesis-pass-{name}.snap")))
            .expect(&name);
        assert!(manual.contains(&format!("| `{name}")), "docs/synthesis.md has no row for {name}");
        assert_eq!(snapshots.insert(snapshot, name), None);
    }
    assert!(snapshots.len() > 20);
    let default = Folder::new().output("passes synthesise");
    assert!(
        manual.split_whitespace().collect::<String>().contains(default.trim_end()),
        "docs/synthesis.md misspells the default"
    );
}

#[test]
fn any_order_of_passes_with_any_budgets_gives_the_same_checked_verdict() {
    let (folder, stages) = (Folder::new(), stages());
    let combinators = ["simplify", "first", "each", "smallest"];
    for_seeds(120, |rng| {
        let mut pipeline = Vec::new();
        for (stage, names) in &stages {
            let leaves: Vec<&String> =
                names.iter().filter(|name| !combinators.contains(&name.as_str())).collect();
            let leaf = |rng: &mut fastrand::Rng| match leaves[rng.usize(..leaves.len())] {
                name if rng.u8(..4) == 0 => format!("{name}[work={}]", 10_u32.pow(rng.u32(..5)) - 1),
                name => name.clone(),
            };
            for _ in 0..rng.u8(..4) {
                let combinator = match (rng.u8(..4), stage.as_str()) {
                    (0, "specification") => "simplify",
                    (0, "circuit") => "smallest",
                    (1, "strategy" | "circuit") => "each",
                    (2, _) => "first",
                    _ => "",
                };
                pipeline.push(if combinator.is_empty() {
                    leaf(rng)
                } else {
                    format!("{combinator}({},{})", leaf(rng), leaf(rng))
                });
            }
        }
        pipeline.push(["zielonka", "psolB,tangle", "solve"][rng.usize(..3)].to_owned());
        let semantics = if rng.bool() { "mealy" } else { "moore" };
        let command =
            format!("synth -f '{}' --outs o,p --semantics {semantics} -q", random_contract(rng, true));
        let passes =
            format!("-p '{}' --counter-strategy --effort 1 --verify --emit none", pipeline.join(","));
        assert_eq!(
            folder.output(&format!("{command} {passes}")),
            folder.output(&format!("{command} --realizability")),
            "{passes}"
        );
    });
}

#[test]
fn a_pass_past_its_budget_leaves_the_draft_as_it_was() {
    let folder = Folder::new();
    let formula = "G(i -> F o) & G(!i -> F !o) & G(j | p) & G(k <-> X X q)";
    for (name, effect) in
        [("polarity", 2), ("split", 2), ("explore", 1), ("all-moves", 1), ("play", 1), ("widen", 1)]
    {
        let counts = [name.to_owned(), format!("{name}[work=1]")].map(|pass| {
            folder.output(&format!(
                "synth -f '{formula}' --outs o,p,q -p '{pass}' --verify --emit none --stats-json stats.json"
            ));
            let rows = stats(&folder)["synthesis_passes"].as_array().unwrap().clone();
            rows.iter().find(|row| row["pass"] == *pass).unwrap()["count"].as_u64().unwrap()
        });
        assert!(counts[0] >= effect && counts[1] == 0, "{name}: {counts:?}");
    }
}

#[test]
#[cfg(unix)]
fn the_statistics_count_every_run_of_the_game_passes() {
    let folder = Folder::new();
    folder.write("count.sh", format!("echo >> runs\nexec '{PGOPT}' \"$1\" -o \"$2\"\n"));
    let solver = "--solver 'sh count.sh {game} {solution}'";
    folder.output(&format!(
        "synth -f '{ARBITER}' --outs o,p -p external {solver} --effort 1 --verify --stats-json stats.json"
    ));
    let (stats, runs) = (stats(&folder), folder.read("runs").len() as u64);
    let rows = stats["synthesis_passes"].as_array().unwrap();
    assert_eq!(rows.iter().map(|row| row["game_runs"].as_u64().unwrap()).sum::<u64>(), runs);
    assert_eq!(stats["runs"], runs);
    assert!(rows.iter().any(|row| row["pass"] == "play" && row["game_runs"] != 0));
}

#[test]
fn compare_tries_orders_on_specifications() {
    let folder = Folder::new();
    let files = ["arbiter.tlsf", "draft.tlsf", "arbiter.ehoa"]
        .map(|name| format!("'{}'", root().join("examples").join(name).display()))
        .join(" ");
    let column = |name: &str| {
        let mut reader = csv::Reader::from_path(folder.path("rows.csv")).unwrap();
        let position = reader.headers().unwrap().iter().position(|header| header == name)?;
        Some(Vec::from_iter(reader.records().map(|row| row.unwrap()[position].to_owned())))
    };
    folder.output(&format!("compare {files} -p explore -p dominance,explore --counts --csv rows.csv"));
    assert_eq!(column("won_even").unwrap(), ["1", "1", "0", "0", "1", "1"]);
    let explored = column("explored").unwrap();
    assert!(explored[0] != explored[1] && column("size").is_none(), "{explored:?}");

    let command = format!(
        "compare {files} -p chosen-moves,decompose -p synthesise --counts --csv rows.csv -o rows.jsonl"
    );
    folder.output(&command);
    let sizes: Vec<u32> = column("size").unwrap().iter().map(|size| size.parse().unwrap()).collect();
    assert!(sizes[0] > sizes[1], "{sizes:?}");
    let stored = folder.read("rows.jsonl");
    folder.output(&command);
    assert_eq!(folder.read("rows.jsonl"), stored);
    folder.refuses(
        &format!("compare {files} -p solve --counts -o rows.jsonl"),
        2,
        "pipelines with other stages",
    );
}

#[test]
fn a_pass_stays_in_its_stage() {
    let folder = Folder::new();
    folder.write("game.pg", "0 0 0 0;");
    folder.refuses("game.pg -p split", 2, "`split` is a pass of synthesis, and cannot run on a game");
    folder.refuses(
        "game.pg -p 'repeat(split)'",
        2,
        "belongs to the specification stage, but stands in the game stage",
    );
    for (pipeline, message) in [
        ("first(blind,merge)", "`merge` belongs to the strategy stage"),
        ("first(zielonka)", "`zielonka` belongs to the game stage"),
        ("each(split,polarity)", "`each` takes only"),
        ("simplify(merge)", "`simplify` takes only"),
        ("first(synthesise)", "`synthesise` cannot stand inside"),
    ] {
        folder.refuses(&format!("synth -f 'G o' --outs o -p '{pipeline}'"), 2, message);
    }
}

/// With dominance, the controller would have one move in each of the two states.
#[test]
fn a_formula_as_a_game_keeps_its_dominated_moves() {
    let game: pgopt::Game =
        "INFO {} MAIN { INPUTS { i } OUTPUTS { o } GUARANTEE { G(i -> F o) } }".parse().unwrap();
    assert!(
        game.nodes().any(|node| game.owner(node) == pgopt::Player::Even && game.successors(node).len() > 1)
    );
}
