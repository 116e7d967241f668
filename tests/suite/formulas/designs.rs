//! Ordinary designs: the passes that keep their structure, and the size of their circuits.

use std::cell::RefCell;
use std::collections::BTreeMap;

use fastrand::Rng;
use serde_json::Value;

use crate::program::Folder;
use crate::support::{fixture, for_seeds, root};

const SEMANTICS: [&str; 3] = ["Mealy", "Moore", "Mealy,Strict"];

/// Two lanes, each with inputs `r` and `a` and outputs `g` and `q`, and a bus that they may drive. Each is a
/// random choice of the clauses that designs have, and often the lanes are twins.
fn random_design(rng: &mut Rng, semantics: &str) -> String {
    const CLAUSES: [(&str, &[&str]); 6] = [
        ("INITIALLY", &["!r#", "a#"]),
        (
            "REQUIRE",
            &[
                "r# && !g# -> X r#",
                "g# -> X !a#",
                "!(r# && a#)",
                "r# -> a#",
                "g# -> a#",
                "!(r0 && r1)",
                "!a# && (r# -> X a#)",
            ],
        ),
        ("ASSUME", &["G (g# -> F a#)", "G F a#", "G F !g#", "F G !r#", "G F (q# || r#)"]),
        ("PRESET", &["!q#", "q#", "!g#"]),
        (
            "ASSERT",
            &[
                "X q# <-> r# || (q# && !g#)",
                "X q# <-> (a# <-> q#)",
                "g# -> r#",
                "g# -> q#",
                "g# -> X !g#",
                "g# && !a# -> X g#",
                "r# -> X g#",
                "q# -> X g#",
                "!(g0 && g1)",
                "q# <-> !g#",
            ],
        ),
        (
            "GUARANTEE",
            &["G (r# -> F g#)", "G (q# -> F g#)", "G F !g#", "G (r# -> F (g# && a#))", "!g# W r#", "F G !q#"],
        ),
    ];
    const BUSES: [&str; 7] = [
        "true",
        "g0 -> (bus[i] <-> x[i]) && (bus[2 - i] || y[i])",
        "(g0 -> (bus[i] <-> x[i])) && (g1 -> (bus[i] <-> y[i]))",
        "(r0 -> (bus[i] <-> x[i])) && (a0 && !r0 -> (bus[i] <-> y[i]))",
        "(g0 -> (X bus[i] <-> x[i])) && (g1 -> (X bus[i] <-> y[i]))",
        "X bus[i] <-> (g0 && x[i]) || (bus[i] && y[i])",
        "bus[i] <-> (x[i] <-> y[i] && &&[0 <= j < i] bus[j])",
    ];
    let are_twins = rng.bool();
    let mut text = format!(
        "INFO {{ SEMANTICS: {semantics} TARGET: {} }} MAIN {{\n\
         INPUTS {{ r0; a0; r1; a1; x[3]; y[3]; }} OUTPUTS {{ g0; q0; g1; q1; bus[3]; }}\n",
        &semantics[..5]
    );
    for (section, clauses) in CLAUSES {
        text += &format!("{section} {{\n");
        for clause in clauses {
            let first = rng.u8(..5) == 0;
            for (lane, is_chosen) in [("0", first), ("1", if are_twins { first } else { rng.u8(..5) == 0 })] {
                if is_chosen {
                    text += &format!("  {};\n", clause.replace('#', lane));
                }
            }
        }
        if section == "ASSERT" && rng.bool() {
            text += &format!("  &&[0 <= i < 3] ({});\n", BUSES[rng.usize(..BUSES.len())]);
        }
        text += "}\n";
    }
    text + "}"
}

/// With `pipeline`, the verdict is that of the plain game and has a circuit that passes the check. Each of
/// `passes` must apply at least once under each semantics for which it is listed.
fn agrees_with_the_plain_game(pipeline: &str, passes: &[(&str, &[&str])]) {
    let (folder, applied) = (Folder::new(), RefCell::new(BTreeMap::new()));
    for semantics in SEMANTICS {
        for_seeds(50, |rng| {
            let design = random_design(rng, semantics);
            folder.write("design.tlsf", &design);
            let plain = folder.output(
                "synth design.tlsf -q --realizability --without datapath,delays,separate,registers,twins",
            );
            let flags = "-q --counter-strategy --effort 0 --verify --emit none --stats-json stats.json";
            assert_eq!(
                folder.output(&format!("synth design.tlsf -p '{pipeline}' {flags}")),
                plain,
                "{design}"
            );
            let stats: Value = serde_json::from_str(&folder.read("stats.json")).unwrap();
            for row in stats["synthesis_passes"].as_array().unwrap().iter().filter(|row| row["count"] != 0) {
                let name = row["pass"].as_str().unwrap().split('[').next().unwrap();
                *applied.borrow_mut().entry((name.to_owned(), semantics)).or_insert(0) += 1;
            }
        });
    }
    for &(pass, listed) in passes {
        for &semantics in listed {
            assert!(
                applied.borrow().contains_key(&(pass.to_owned(), semantics)),
                "{pass}, {semantics}: {applied:?}"
            );
        }
    }
}

#[test]
fn separate_and_twins_keep_the_verdict() {
    agrees_with_the_plain_game("separate,twins", &[("separate", &SEMANTICS), ("twins", &SEMANTICS)]);
}

#[test]
fn datapath_and_delays_keep_the_verdict() {
    agrees_with_the_plain_game(
        "simplify(datapath,delays)",
        &[("datapath", &SEMANTICS), ("delays", &SEMANTICS)],
    );
}

#[test]
fn registers_keep_the_verdict() {
    agrees_with_the_plain_game("registers", &[("registers", &SEMANTICS)]);
}

#[test]
fn a_schedule_meets_the_specification() {
    agrees_with_the_plain_game("split,schedule[work=20000000]", &[("schedule", &SEMANTICS)]);
}

#[test]
fn the_passes_keep_the_verdict_together() {
    agrees_with_the_plain_game("synthesise", &[("separate", &SEMANTICS), ("twins", &SEMANTICS)]);
}

/// The first conjunct is unrealizable without the assumption, so a split must not give the verdict.
#[test]
fn a_controller_may_win_by_breaking_the_assumption_of_another_part() {
    let verdict = Folder::new()
        .output("synth -f 'G F o -> G(p <-> X i) & G(o -> j)' --outs o,p -q --verify --emit none");
    assert_eq!(verdict, "REALIZABLE\n");
}

/// `p` stays a register of the game, since an invariant of `r` reads it, though the latch of `r` would not.
#[test]
fn a_register_that_another_invariant_reads_stays() {
    let formula = "G(X p <-> a & b & c & d & e & f & g & h & i) & G(p -> X r) & G F !r";
    assert_eq!(Folder::new().output(&format!("synth -f '{formula}' --outs p,r --verify")), "UNREALIZABLE\n");
}

/// After `i` the requirement is bound to fail in the next step, but the assertion must still hold in this
/// one.
#[test]
fn a_requirement_that_is_bound_to_fail_is_no_excuse_yet() {
    let folder = Folder::new();
    let main =
        "INPUTS { i; j; } OUTPUTS { a; b; } REQUIRE { !i && !j || !j && X j; } ASSERT { a <-> i; b <-> !a; }";
    folder.write("strict.tlsf", format!("INFO {{ SEMANTICS: Mealy,Strict }} MAIN {{ {main} }}"));
    folder.output("synth strict.tlsf -q -p 'schedule[work=100000000]' --verify");
}

/// The bounds are twice the size of a reference circuit, or less.
#[test]
fn designs_get_small_checked_circuits() {
    let folder = Folder::new();
    let design = |name: &str| fixture(&format!("designs/{name}.tlsf"));
    for (path, flags, bound) in [
        (design("channels"), "n=50", 100),
        (design("handshakes"), "n=50", 100),
        (design("handshakes"), "n=50 --semantics moore", 100),
        (design("shared-bus"), "n=50", 151),
        (design("bus-arbiter"), "n=6", 500),
        (design("masked-interrupts"), "n=16", 350),
        (design("barrier"), "n=9", 52),
        (design("interrupts"), "n=5", 90),
        (design("adder"), "n=24", 300),
        (design("counter"), "n=40", 400),
        (root().join("examples/lift.tlsf"), "n=4", 90),
    ] {
        folder.output(&format!(
            "synth '{}' --param {flags} --effort 2 --verify --emit none --stats-json stats.json",
            path.display()
        ));
        let stats: Value = serde_json::from_str(&folder.read("stats.json")).unwrap();
        let size =
            stats["circuit"]["latches"].as_u64().unwrap() + stats["circuit"]["gates"].as_u64().unwrap();
        assert!(size <= bound, "{} with {flags}: {size}", path.display());
    }
}

#[test]
fn wide_circuits_from_other_tools_are_checked() {
    let (folder, designs) = (Folder::new(), fixture("designs"));
    let [designs, examples] = [designs, root().join("examples")].map(|path| path.display().to_string());
    for arguments in [
        format!("'{designs}/shared-bus.tlsf' --param n=64 '{designs}/shared-bus-64.aag'"),
        format!("'{examples}/lift.tlsf' '{designs}/lift.yosys.aag'"),
    ] {
        assert!(folder.run(&format!("verify {arguments}")).out.starts_with("The circuit is correct."));
    }
}

/// The group of `p` alone has 2^40 states, but a controller that holds `o` low wins the whole formula.
#[test]
fn a_hard_guess_gives_way_to_an_easy_verdict() {
    let formula = "(G F o & G F !o) -> G(o -> X o | a) & G(b <-> X[40] p)";
    let folder = Folder::new();
    folder.output(&format!("synth -f '{formula}' --outs o,p --realizability --stats-json stats.json"));
    let stats: serde_json::Value = serde_json::from_str(&folder.read("stats.json")).unwrap();
    assert!(stats["explored"].as_u64() < Some(100) && stats["runs"].as_u64() < Some(200), "{stats}");
    let names = Vec::from_iter(stats["rewritings"].as_array().unwrap().iter().map(|row| &row["rewriting"]));
    assert_eq!(names.iter().filter(|&&name| name == "polarity").count(), 1);
}

#[test]
fn verify_says_how_to_convert_verilog() {
    let folder = Folder::new();
    folder.write("wire.tlsf", "INFO {} MAIN { INPUTS { i; } OUTPUTS { o; } ASSERT { i <-> o; } }");
    folder.output("synth wire.tlsf -o wire.v");
    let run = folder.run("verify wire.tlsf wire.v");
    assert!(run.status == 2 && run.err.contains("wire.v:1:1: this is Verilog"), "{run:?}");
}

/// With all `lock` inputs moved beside `locked`, away from their grants, the check does not end.
#[test]
fn one_signal_that_is_compared_with_many_is_no_bus() {
    let folder = Folder::new();
    let main = "INPUTS { grant[40]; lock[40]; } OUTPUTS { locked; } \
                REQUIRE { &&[0 <= i < 40, i < j < 40] !(grant[i] && grant[j]); } \
                ASSERT { &&[0 <= i < 40] (X grant[i] -> (X locked <-> X lock[i])); }";
    folder.write("lock.tlsf", format!("INFO {{}} MAIN {{ {main} }}"));
    folder.output("synth lock.tlsf --realizability --verify --timeout 60");
}

/// Such a circuit fails the check of one channel under its own assumptions, and must not pass for that of the
/// others.
#[test]
fn a_fault_in_one_of_many_channels_is_found() {
    let folder = Folder::new();
    let design = std::fs::read_to_string(fixture("designs/channels.tlsf")).unwrap();
    folder.write("good.tlsf", &design);
    folder.write("lazy.tlsf", design.replace("&&[0 <= i < n] G (valid", "&&[0 <= i < n - 1] G (valid"));
    folder.output("synth lazy.tlsf --param n=12 -o lazy.aag");
    folder.refuses("verify good.tlsf --param n=12 lazy.aag", 1, "breaks the guarantee at good.tlsf:8:");
}

/// The fault shows only after 512 steps, which is past the depth at which the check tries to do without them.
#[test]
fn a_fault_deep_in_a_counter_is_found() {
    let folder = Folder::new();
    let design = std::fs::read_to_string(fixture("designs/counter.tlsf")).unwrap();
    folder.write("counter.tlsf", &design);
    folder.write("bounded.tlsf", design.replace("ASSERT {", "ASSERT { !count[n-1];"));
    folder.output("synth counter.tlsf --param n=10 -o counter.aag");
    folder.refuses("verify bounded.tlsf --param n=10 counter.aag", 1, "!count[n-1]");
}
