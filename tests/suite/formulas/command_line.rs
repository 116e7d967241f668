//! `synth` and `verify` on formulas.

use crate::program::Folder;
use crate::support::{assert_snapshot, root};

fn folder_with_examples() -> Folder {
    let folder = Folder::new();
    for name in ["arbiter.tlsf", "draft.tlsf", "arbiter.ehoa"] {
        std::fs::copy(root().join("examples").join(name), folder.path(name)).unwrap();
    }
    folder
}

#[test]
fn from_a_draft_to_a_checked_circuit() {
    let folder = folder_with_examples();
    folder.write("idle.aag", "aag 0 0 0 2 0\n0\n0\no0 grant_0\no1 grant_1\n");
    folder.write("copy.aag", "aag 1 1 0 1 0\n2\n2\ni0 i\no0 o\n");
    folder.write(
        "moore.tlsf",
        "INFO { SEMANTICS: Moore TARGET: Moore } MAIN { INPUTS { i } OUTPUTS { o } ASSERT { i <-> o } }",
    );
    let commands = [
        "synth draft.tlsf --core",
        "synth draft.tlsf --counter-strategy -o counter.aag",
        "verify draft.tlsf counter.aag",
        "verify arbiter.tlsf counter.aag",
        "synth arbiter.tlsf --core -o arbiter.aig",
        "verify arbiter.tlsf arbiter.aig -q",
        "verify arbiter.tlsf idle.aag",
        "verify arbiter.tlsf arbiter.aig --param n=3",
        "verify -f 'G(i <-> o)' --outs o copy.aag",
        "verify moore.tlsf copy.aag",
        "synth moore.tlsf --counter-strategy --verify",
        "synth -f 'G(i <-> X o)' --ins i --emit hoa --verify",
        "synth arbiter.tlsf -p selfloop[sinks] --realizability",
        "synth arbiter.ehoa --core",
        "synth arbiter.ehoa --emit ltl",
    ];
    let transcript = commands.map(|command| {
        let run = folder.run(command);
        format!("$ pgopt {command}\n{}{}exit {}\n\n", run.out, run.err, run.status)
    });
    assert_snapshot("cli-formulas", &transcript.concat());
}

#[test]
fn tlsf_is_a_game_and_the_passes_solve_a_formula() {
    let folder = folder_with_examples();
    assert!(folder.output("arbiter.tlsf --emit summary").contains("node 0 is won by Even"));
    assert!(folder.output("draft.tlsf --explore --emit summary").contains("node 0 is won by Odd"));
    folder.output("compare . -p zielonka -p promote --counts --csv rows.csv");
    assert_eq!(folder.read("rows.csv").matches(".tlsf,").count(), 4);
    let run = folder.run("synth arbiter.tlsf -p tangle --realizability --stats --print-after tangle");
    assert!(
        run.err.contains("% after tangle\nparity")
            && run.err.contains("\ntangle ")
            && run.err.contains("\npolarity "),
        "{run:?}"
    );
}

#[test]
fn the_circuits_of_parts_and_monitors_grow_with_their_number() {
    let folder = Folder::new();
    let all = |part: fn(usize) -> String| Vec::from_iter((0..40).map(part)).join(" & ");
    let cases = [
        (all(|k| format!("G(i{k} <-> X o{k})")), 40),
        (format!("({}) <-> G F o0", all(|k| format!("G F i{k}"))), 160),
    ];
    let outputs = Vec::from_iter((0..40).map(|k| format!("o{k}"))).join(",");
    for (formula, most) in cases {
        folder.output(&format!(
            "synth -f '{formula}' --outs {outputs} --effort 1 --verify --stats-json stats.json"
        ));
        let circuit =
            &serde_json::from_str::<serde_json::Value>(&folder.read("stats.json")).unwrap()["circuit"];
        assert!(
            circuit["latches"].as_u64().unwrap() + circuit["gates"].as_u64().unwrap() <= most,
            "{circuit}"
        );
    }
}

/// Removing the outermost fixpoints first takes exponentially long on these.
#[test]
fn deeply_alternating_formulas_are_decided() {
    let folder = Folder::new();
    let cases = [
        ("G(F(F i xor (o | ((o U i) M (o -> (i U p))))) W (j <-> o))", "REALIZABLE\n"),
        ("G((i xor G j) xor (G j R (j R (i M (p & F p)))))", "UNREALIZABLE\n"),
    ];
    for (formula, expected) in cases {
        let verdict =
            folder.output(&format!("synth -f '{formula}' --ins i,j --outs o,p --realizability --verify"));
        assert_eq!(verdict, expected, "{formula}");
    }
}
