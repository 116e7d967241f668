//! Controllers that are correct only because the assumptions are never met.

use pgopt::{Certificate, FormulaOptions, Pipeline, RunOptions, Specification, SynthesisOptions};

use super::meaning::{INPUTS, Ltl, OUTPUTS};
use crate::program::Folder;
use crate::support::{fixture, for_seeds};

#[test]
fn synth_and_verify_name_the_assumption_that_the_controller_breaks() {
    let folder = Folder::new();
    folder.write("patrol.tlsf", std::fs::read(fixture("designs/patrol.vacuous.tlsf")).unwrap());
    let warning = "warning: patrol.tlsf:17:5: no run of the controller meets this assumption together with patrol.tlsf:19:12";
    for command in [
        "synth patrol.tlsf --effort 1 -o patrol.aag",
        "synth patrol.tlsf --verify --core --realizability",
        "verify patrol.tlsf patrol.aag",
    ] {
        let run = folder.run(command);
        assert!(run.status == 0 && run.err.contains(warning), "{run:?}");
        assert_eq!(folder.run(&format!("{command} -q")).err, "");
    }
}

#[test]
fn a_contradiction_names_only_the_assumptions_in_it() {
    for (assumptions, warning) in [
        (
            "G F c & G F a & G(b -> c) & F G !a",
            ":1:10: this assumption contradicts <formula>:1:30 (`F G !a`), so",
        ),
        ("G F c & G(o & X !o)", ":1:10: this assumption contradicts itself"),
    ] {
        let run =
            Folder::new().run(&format!("synth -f '({assumptions}) -> G(o <-> X b)' --outs o --emit none"));
        assert!(run.out == "REALIZABLE\n" && run.err.contains(warning), "{run:?}");
    }
}

#[test]
fn a_controller_that_lets_the_environment_keep_its_assumptions_is_preferred() {
    let folder = Folder::new();
    for formula in [
        "G F o -> G(a -> X p) & G(!a -> X !p)",
        "G F b & G(o -> X !b) -> G(a -> F p) & G(p -> X !p)",
        "G F a & G F o -> G(o -> a & p)",
    ] {
        let question = format!("-f '{formula}' --outs o,p");
        assert!(folder.run(&format!("synth {question} --effort 0 --emit none")).err.contains("warning: "));
        let run = folder.run(&format!("synth {question} -o kind.aag"));
        assert!(run.err.starts_with("note: ") && !run.err.contains("warning"), "{run:?}");
        let check = folder.run(&format!("verify {question} kind.aag"));
        assert_eq!((check.status, &check.err[..]), (0, ""));
    }
}

#[test]
fn a_short_run_that_meets_the_assumptions_is_found_beside_a_wide_counter() {
    let folder = Folder::new();
    let counter = std::fs::read_to_string(fixture("designs/counter.tlsf")).unwrap();
    let assumed = counter.replace("  INPUTS", "  ASSUME { G (wrap -> F !enable); }\n  INPUTS");
    assert_ne!(assumed, counter);
    folder.write("counter.tlsf", counter);
    folder.write("assumed.tlsf", assumed);
    folder.output("synth counter.tlsf --param n=32 -o counter.aag");
    let run = folder.run("verify assumed.tlsf --param n=32 counter.aag");
    assert_eq!((run.status, &run.err[..]), (0, ""));
}

/// The environment counts to 2^24 before any run repeats itself.
#[test]
fn a_look_at_the_assumptions_that_does_not_end_leaves_the_checked_answer() {
    let folder = Folder::new();
    let main = "INPUTS { c[24]; r; } OUTPUTS { g; } INITIALLY { &&[0 <= i < 24] !c[i]; } \
                REQUIRE { &&[0 <= i < 24] (X c[i] <-> !(c[i] <-> &&[0 <= j < i] c[j])); } \
                GUARANTEE { G(r -> F g); }";
    folder.write("count.tlsf", format!("INFO {{}} MAIN {{ {main} }}"));
    let run = folder.run("synth count.tlsf --verify --emit none");
    assert!(
        run.status == 0 && run.out == "REALIZABLE\n" && run.err.contains("note: it took too long"),
        "{run:?}"
    );
}

/// No run meets the assumptions `a` just if the circuit is also a controller for `!a`.
#[test]
fn the_warning_comes_just_if_the_circuit_meets_the_negated_assumptions() {
    let read = |formula: String| {
        let mut options = FormulaOptions::default();
        [options.inputs, options.outputs] =
            [INPUTS, OUTPUTS].map(|list| Some(list.map(String::from).to_vec()));
        Specification::read_formula("formula", formula.as_bytes(), &options, &RunOptions::default()).unwrap()
    };
    let counts = [0, 0].map(std::cell::Cell::new);
    for_seeds(300, |rng| {
        let [first, second, guarantee] = [3, 3, 4].map(|size| Ltl::random(rng, size, true));
        let specification = read(format!("({first}) & G({second}) -> G({guarantee})"));
        let mut options = SynthesisOptions::default();
        (options.verify, options.effort) = (true, rng.u32(..2));
        let answer =
            specification.synthesise(&Pipeline::default(), &RunOptions::default(), &options).unwrap();
        let Some(circuit) = answer.circuit else { return };
        let is_vacuous = read(format!("!(({first}) & G({second}))")).verify(&circuit).is_ok();
        let warns = !answer.warnings.is_empty();
        let proof = specification.check(&Certificate::from(circuit)).unwrap();
        assert_eq!((warns, !proof.warnings.is_empty()), (is_vacuous, is_vacuous), "{first}, G {second}");
        counts[usize::from(is_vacuous)].update(|count| count + 1);
    });
    assert!(counts.iter().all(|count| count.get() > 20), "{counts:?}");
}
