//! Seeded properties of both translations, and of synthesis from formulas.

use std::cell::Cell;

use fastrand::Rng;
use pgopt::{
    Answer, Certificate, Error, FormulaOptions, Game, Pipeline, Player, RunOptions, Specification,
    SynthesisOptions,
};

use super::meaning::{INPUTS, Ltl, OUTPUTS, SIGNALS, Word};
use crate::program::Folder;
use crate::support::{apply, for_seeds};
use crate::synthesis::netlist::Netlist;

fn read(formula: &str, inputs: Option<&[&str]>, outputs: Option<&[&str]>) -> Specification {
    let mut options = FormulaOptions::default();
    [options.inputs, options.outputs] =
        [inputs, outputs].map(|list| Some(list?.iter().map(|&name| name.to_owned()).collect()));
    Specification::read_formula("formula", formula.as_bytes(), &options, &RunOptions::default()).unwrap()
}

fn with_usual_signals(formula: &impl ToString) -> Specification {
    read(&formula.to_string(), Some(&INPUTS), Some(&OUTPUTS))
}

fn is_realizable(specification: &Specification) -> bool {
    let mut options = SynthesisOptions::default();
    options.controller = false;
    specification.synthesise(&Pipeline::default(), &RunOptions::default(), &options).unwrap().realizable
}

/// With the winner's circuit, which has passed the model checker.
fn checked_answer(specification: &Specification, effort: u32) -> Answer {
    let mut options = SynthesisOptions::default();
    (options.counter_strategy, options.effort, options.verify) = (true, effort, true);
    specification.synthesise(&Pipeline::default(), &RunOptions::default(), &options).unwrap()
}

fn random_formula(rng: &mut Rng, most_operators: usize, has_all: bool) -> Ltl {
    let size = rng.usize(1..=most_operators);
    Ltl::random(rng, size, has_all)
}

/// Shaped so that each rewriting often applies.
pub fn random_contract(rng: &mut Rng, has_all: bool) -> Ltl {
    let always = |formula| Ltl::Unary("G", Box::new(formula));
    let conjunct = |rng: &mut Rng| match rng.u8(..8) {
        0 => always(Ltl::binary("<->", Ltl::Signal(rng.usize(2..4)), Ltl::random(rng, 0, has_all))),
        1 => Ltl::binary(
            "<->",
            random_formula(rng, 4, has_all),
            always(Ltl::Unary("F", Box::new(Ltl::Signal(2)))),
        ),
        2..5 => always(random_formula(rng, 3, has_all)),
        _ => random_formula(rng, 6, has_all),
    };
    let guarantees = (0..rng.u8(..3)).fold(conjunct(rng), |all, _| Ltl::binary("&&", all, conjunct(rng)));
    if rng.u8(..3) == 0 { Ltl::binary("->", conjunct(rng), guarantees) } else { guarantees }
}

#[test]
fn the_game_gives_a_formula_its_plain_meaning_on_a_word() {
    for_seeds(2500, |rng| {
        let (formula, word) = (random_formula(rng, 14, true), Word::random(rng));
        let specification = if rng.bool() {
            read(&format!("{} & {formula}", word.as_formula()), Some(&[]), None)
        } else {
            read(&format!("{} -> {formula}", word.as_formula()), None, Some(&[]))
        };
        assert_eq!(is_realizable(&specification), formula.holds(&word), "{formula} on {word:?}");
    });
}

#[test]
fn the_tableau_gives_a_formula_its_plain_meaning_on_a_word() {
    for_seeds(700, |rng| {
        let (formula, word) = (random_formula(rng, 14, true), Word::random(rng));
        let machine = Certificate::read("word", word.as_machine().as_bytes()).unwrap();
        let verdicts = [[&[][..], &SIGNALS], [&SIGNALS, &[]]].map(|[inputs, outputs]| {
            match read(&formula.to_string(), Some(inputs), Some(outputs)).check(&machine) {
                Err(Error::CircuitRejected(_)) => None,
                proof => Some(proof.unwrap().realizable),
            }
        });
        assert_eq!(
            verdicts,
            if formula.holds(&word) { [Some(true), None] } else { [None, Some(false)] },
            "{formula} on {word:?}"
        );
    });
}

#[test]
fn each_verdict_has_a_circuit_that_verifies_and_is_that_of_the_whole_game() {
    let realizable_count = Cell::new(0);
    for_seeds(600, |rng| {
        let formula = random_contract(rng, true);
        let specification = with_usual_signals(&formula);
        let answer = checked_answer(&specification, u32::from(rng.u8(..4) == 0));
        realizable_count.update(|count| count + u32::from(answer.realizable));

        let whole = specification.to_game().unwrap();
        let controller = whole.controller(&apply("solve", whole.game()).into_solution(), 0).unwrap();
        assert_eq!(controller.is_some(), answer.realizable, "{formula}");
        if let Some(controller) = controller {
            specification.verify(&controller).unwrap();
        }
    });
    assert!(realizable_count.get() > 100, "{realizable_count:?}");
}

#[test]
fn tlsf_has_checked_verdicts_under_each_semantics_and_as_a_game() {
    let differing = Cell::new(0);
    for_seeds(150, |rng| {
        let section = |rng: &mut Rng, name| {
            if rng.u8(..4) == 0 {
                format!("{name} {{ {} }}", random_formula(rng, 2, false))
            } else {
                String::new()
            }
        };
        let sections =
            ["INITIALLY", "PRESET", "REQUIRE", "ASSERT", "ASSUME"].map(|name| section(rng, name)).concat();
        let main = format!(
            "MAIN {{ INPUTS {{ i; j }} OUTPUTS {{ o; p }} {sections} GUARANTEE {{ {} }} }}",
            random_contract(rng, false)
        );
        let strict = if rng.bool() { ",Strict" } else { "" };
        let [mealy, converted, moore] =
            [("Mealy", "Mealy"), ("Mealy", "Moore"), ("Moore", "Moore")].map(|(semantics, target)| {
                let text = format!("INFO {{ SEMANTICS: {semantics}{strict} TARGET: {target} }} {main}");
                let realizable =
                    checked_answer(&Specification::read("tlsf", text.as_bytes()).unwrap(), 0).realizable;
                let game: Game = text.parse().unwrap();
                assert_eq!(
                    apply("solve", &game).into_solution().winner(game.start().unwrap()) == Some(Player::Even),
                    realizable,
                    "{text}"
                );
                realizable
            });
        assert!(converted == mealy && (mealy || !moore), "{main}");
        differing.update(|count| count + u32::from(mealy != moore));
    });
    assert!(differing.get() > 3, "{differing:?}");
}

/// Synthesis and the checker take a file's one formula from the same code, so neither would show a fault in
/// it. The expected formulas are SyFCo's, which `tests/outside` compares with the program itself.
#[test]
fn the_sections_of_tlsf_mean_what_syfco_makes_of_them() {
    let differing = Cell::new(0);
    for_seeds(400, |rng| {
        let parts = [0; 6].map(|_| random_formula(rng, 2, false));
        let [initially, preset, require, assert, assume, guarantee] = parts.clone();
        let always = |formula: &Ltl| Ltl::Unary("G", Box::new(formula.clone()));
        let [and, implies] =
            ["&&", "->"].map(|operator| move |left, right| Ltl::binary(operator, left, right));
        let premise = and(always(&require), assume);
        let standard = and(preset.clone(), implies(premise.clone(), and(always(&assert), guarantee.clone())));
        let until_broken = Ltl::binary("W", assert, Ltl::Unary("!", Box::new(require)));
        let strict = and(and(preset, until_broken), implies(premise, guarantee));

        let names = ["INITIALLY", "PRESET", "REQUIRE", "ASSERT", "ASSUME", "GUARANTEE"];
        let sections: String =
            names.iter().zip(&parts).map(|(name, part)| format!("{name} {{ {part} }}")).collect();
        let word = Word::random(rng);
        let machine = Certificate::read("word", word.as_machine().as_bytes()).unwrap();
        let verdicts = [("", standard), (",Strict", strict)].map(|(semantics, promise)| {
            let text = format!(
                "INFO {{ SEMANTICS: Mealy{semantics} }} MAIN {{ OUTPUTS {{ i; j; o; p }} {sections} }}"
            );
            let is_met = Specification::read("tlsf", text.as_bytes()).unwrap().check(&machine).is_ok();
            assert_eq!(is_met, implies(initially.clone(), promise).holds(&word), "{text} on {word:?}");
            is_met
        });
        differing.update(|count| count + u32::from(verdicts[0] != verdicts[1]));
    });
    assert!(differing.get() > 10, "{differing:?}");
}

#[test]
fn a_rejection_shows_a_run_that_breaks_the_formula() {
    let rejected = Cell::new(0);
    for_seeds(500, |rng| {
        let formula = random_contract(rng, true);
        let specification = with_usual_signals(&formula);
        let Answer { realizable: true, circuit: Some(circuit), .. } = checked_answer(&specification, 0)
        else {
            return;
        };
        let mut text = Vec::new();
        circuit.write_ascii(&mut text).unwrap();
        let mut netlist = Netlist::parse(str::from_utf8(&text).unwrap());
        netlist.plant_fault(rng);
        let (prefix, cycle) =
            match specification.check(&Certificate::read("circuit", netlist.text(rng).as_bytes()).unwrap()) {
                Err(Error::CircuitRejected(run)) => (run.prefix, run.cycle),
                proof => {
                    proof.unwrap();
                    (Vec::new(), (0..rng.usize(1..5)).map(|_| vec![rng.bool(), rng.bool()]).collect())
                }
            };
        let is_rejected = specification
            .verify(&pgopt::Circuit::read("circuit", netlist.text(rng).as_bytes()).unwrap())
            .is_err();
        assert_eq!(formula.holds(&run_of(&netlist, &prefix, &cycle)), !is_rejected, "{formula}");
        rejected.update(|count| count + u32::from(is_rejected));
    });
    assert!(rejected.get() > 20, "{rejected:?}");
}

/// The word that the circuit makes of these inputs.
fn run_of(netlist: &Netlist, prefix: &[Vec<bool>], cycle: &[Vec<bool>]) -> Word {
    let (mut letters, mut latches, mut at_loop_starts) = (Vec::new(), netlist.start(), Vec::new());
    let mut steps = prefix;
    loop {
        for step in steps {
            let inputs = usize::from(step[0]) | usize::from(step[1]) << 1;
            let (outputs, next) = netlist.step(latches, inputs);
            letters.push(inputs | outputs << 2);
            latches = next;
        }
        if let Some(&(_, loop_start)) = at_loop_starts.iter().find(|&&(earlier, _)| earlier == latches) {
            return Word { letters, loop_start };
        }
        at_loop_starts.push((latches, letters.len()));
        steps = cycle;
    }
}

#[test]
fn a_core_is_unrealizable_and_minimal() {
    let larger_cores = Cell::new(0);
    for_seeds(300, |rng| {
        let guarantees: Vec<String> = (0..rng.usize(2..7))
            .map(|_| {
                format!(
                    "G({} || {})",
                    random_formula(rng, 2, true),
                    OUTPUTS[rng.usize(..2)].to_owned() + ["", "=0"][rng.usize(..2)]
                )
            })
            .collect();
        let whole = with_usual_signals(&guarantees.join(" &\n"));
        let Some(core) = whole.unrealizable_core(&Pipeline::default(), &RunOptions::default()).unwrap()
        else {
            return assert!(is_realizable(&whole));
        };
        let core: Vec<&str> = core.iter().map(|place| guarantees[place.line as usize - 1].as_str()).collect();
        assert!(!is_realizable(&with_usual_signals(&core.join(" & "))));
        for left_out in 0..core.len() {
            let mut rest = core.clone();
            rest[left_out] = "true";
            assert!(is_realizable(&with_usual_signals(&rest.join(" & "))), "{core:?}");
        }
        larger_cores.update(|count| count + u32::from(core.len() > 1));
    });
    assert!(larger_cores.get() > 30, "{larger_cores:?}");
}

#[test]
fn rewritings_change_no_verdict_and_the_written_formula_means_the_same() {
    let folder = Folder::new();
    for_seeds(120, |rng| {
        let formula = random_contract(rng, true);
        let verdict =
            if is_realizable(&with_usual_signals(&formula)) { "REALIZABLE\n" } else { "UNREALIZABLE\n" };
        let mut skipped =
            vec!["polarity", "equalities", "split", "invariants", "monitor", "blind", "dominance"];
        rng.shuffle(&mut skipped);
        let skipped = skipped[..rng.usize(1..=skipped.len())].join(",");
        let answer = folder.output(&format!("synth -f '{formula}' --outs o,p --without {skipped} --counter-strategy --effort 0 --emit hoa --verify"));
        assert!(answer.starts_with(verdict), "{formula} without {skipped}");

        let written = folder.output(&format!("synth -f '{formula}' --outs o,p --emit ltl"));
        let written = written.lines().next().unwrap();
        assert!(is_realizable(&read(&format!("({written}) <-> {formula}"), None, Some(&[]))), "{written}");
    });
}
