//! Random automata against the reference, and families that no enumeration would finish.

use std::cell::Cell;

use pgopt::{Circuit, Error, Game, Player};

use super::netlist::Netlist;
use super::reference::Table;
use super::{ascii, controller, read};
use crate::support::{apply, for_seeds};

#[test]
fn verdicts_and_controllers_agree_with_the_reference() {
    let verdicts = [Cell::new(0), Cell::new(0)];
    for_seeds(1500, |rng| {
        let table = Table::random(rng);
        let text = table.text(rng);
        let specification = read(&text);
        assert_eq!(specification.warnings(), [], "{text}");
        let pipeline =
            rng.choice(["solve", "reduce,promote", "reachable,lift,tangle", "bisim,psol,improve"]).unwrap();
        let circuit = controller(&specification, pipeline, rng.u32(..2));
        assert_eq!(circuit.is_some(), table.is_realizable(), "{text}");
        verdicts[usize::from(circuit.is_some())].update(|count| count + 1);
        if let Some(circuit) = circuit {
            assert!(table.is_met_by(&Netlist::parse(&ascii(&circuit))), "{text}");
        }
    });
    assert!(verdicts.iter().all(|count| count.get() > 400), "{verdicts:?}");
}

/// A fault may be harmless, so the reference says which circuits are wrong. Each run that is shown must
/// really lose.
#[test]
fn planted_faults_are_rejected_with_a_losing_run() {
    let rejections = [Cell::new(0), Cell::new(0)];
    for_seeds(1500, |rng| {
        let table = Table::random(rng);
        let text = table.text(rng);
        let specification = read(&text);
        let Some(circuit) = controller(&specification, "solve", 0) else { return };
        for _ in 0..6 {
            let mut netlist = Netlist::parse(&ascii(&circuit));
            for _ in 0..rng.usize(1..3) {
                netlist.plant_fault(rng);
            }
            let faulty = netlist.text(rng);
            match specification.verify(&Circuit::read("circuit", faulty.as_bytes()).unwrap()) {
                Ok(()) => assert!(table.is_met_by(&netlist), "{text}\n{faulty}"),
                Err(Error::CircuitRejected(run)) => {
                    assert_eq!(run.inputs.len(), table.count(false));
                    assert!(!table.accepts_run(&netlist, &run.prefix, &run.cycle), "{text}\n{faulty}\n{run}");
                    rejections[usize::from(run.to_string().contains("has no edge"))]
                        .update(|count| count + 1);
                }
                Err(other) => panic!("{other}"),
            }
        }
    });
    assert!(rejections.iter().all(|count| count.get() > 100), "{rejections:?}");
}

#[test]
fn both_forms_of_aiger_read_back_as_the_same_circuit() {
    for circuit in [
        controller(&read(&counter(300)), "solve", 0).unwrap(),
        controller(&read(&super::arbiter()), "solve", 1).unwrap(),
    ] {
        let mut binary = Vec::new();
        circuit.write_binary(&mut binary).unwrap();
        for bytes in [binary, ascii(&circuit).into_bytes()] {
            assert_eq!(Circuit::read("circuit", bytes.as_slice()).unwrap(), circuit);
        }
    }
}

/// The output says when the input has been true a multiple of `period` times.
fn counter(period: usize) -> String {
    let mut text =
        "HOA: v1 Start: 0 AP: 2 \"tick\" \"zero\" controllable-AP: 1 Acceptance: 0 t --BODY--\n".to_owned();
    for state in 0..period {
        let output = if state == 0 { "1" } else { "!1" };
        text += &format!("State: {state} [0 & {output}] {} [!0 & {output}] {state}\n", (state + 1) % period);
    }
    text + "--END--"
}

#[test]
fn a_counter_gets_few_latches_and_gates() {
    let circuit = controller(&read(&counter(16)), "solve", pgopt::DEFAULT_EFFORT).unwrap();
    assert!(circuit.latch_count() + circuit.gate_count() <= 20, "{}", ascii(&circuit));
}

fn with_pairs(count: usize, acceptance: &str, body: &str) -> String {
    let names: String = (0..count).map(|pair| format!(" \"in{pair}\" \"out{pair}\"")).collect();
    let outputs: String = (0..count).map(|pair| format!(" {}", 2 * pair + 1)).collect();
    format!(
        "HOA: v1 Start: 0 AP: {}{names} controllable-AP:{outputs} Acceptance: {acceptance} --BODY-- {body} --END--",
        2 * count
    )
}

#[test]
fn hundreds_of_propositions_are_not_enumerated() {
    let copies: Vec<String> =
        (0..400).step_by(2).map(|input| format!("({input} & {0} | !{input} & !{0})", input + 1)).collect();
    let text = with_pairs(200, "0 t", &format!("State: 0 [{}] 0", copies.join(" & ")));
    let circuit = controller(&read(&text), "solve", 1).unwrap();
    assert_eq!((circuit.latch_count(), circuit.gate_count()), (0, 0));
}

/// Each input opens one more edge, so there are 2^60 sets of edges, and the environment needs only the least.
#[test]
fn dominated_choices_are_never_listed() {
    let only = |chosen: usize| {
        (0..60)
            .map(|pair| format!("{}{}", if pair == chosen { "" } else { "!" }, 2 * pair + 1))
            .collect::<Vec<_>>()
            .join("&")
    };
    let edges: String =
        (0..60).map(|pair| format!("[!{} & {}] 1 {{{pair}}}", 2 * pair, only(pair))).collect();
    let text = with_pairs(60, "60 Inf(7)", &format!("State: 0 {edges} [{}] 0 State: 1 [t] 0", only(60)));
    let game: Game = text.parse().unwrap();
    assert_eq!(game.successors(game.start().unwrap()).len(), 1);
    assert_eq!(apply("solve", &game).into_solution().winner(game.start().unwrap()), Some(Player::Odd));
}

/// On a small stack, as a thread of a user's may have.
#[test]
fn thousands_of_colours_and_levels_need_no_recursion() {
    const DEPTH: usize = 20_000;
    let opened: String = (1..DEPTH)
        .rev()
        .map(|colour| format!("{}({colour}) {} (", ["Inf", "Fin"][colour % 2], ["|", "&"][colour % 2]))
        .collect();
    let acceptance =
        format!("{DEPTH} {opened}Inf(0){} acc-name: parity max even {DEPTH}", ")".repeat(DEPTH - 1));
    let label = format!("{}1{}", "!(".repeat(DEPTH), ")".repeat(DEPTH));
    let body = format!("State: 0 [{label}] 0 {{{}}} [!1] 0 {{{}}}", DEPTH - 2, DEPTH - 1);
    let check = move || {
        let specification = read(&with_pairs(1, &acceptance, &body));
        assert_eq!(specification.warnings(), []);
        assert_eq!(
            ascii(&controller(&specification, "solve", 1).unwrap()),
            "aag 1 1 0 1 0\n2\n1\ni0 in0\no0 out0\n"
        );
        let follower = Circuit::read("circuit", "aag 1 1 0 1 0\n2\n2\n".as_bytes()).unwrap();
        assert!(matches!(specification.verify(&follower), Err(Error::CircuitRejected(_))));
    };
    std::thread::Builder::new().stack_size(256 << 10).spawn(check).unwrap().join().unwrap();
}

/// The whole Zielonka tree has 30! branches, but a run that takes the pairs in turn reaches few.
#[test]
fn only_the_reachable_part_of_a_zielonka_tree_is_made() {
    let pairs: Vec<String> =
        (0..60).step_by(2).map(|colour| format!("(Fin({colour}) | Inf({}))", colour + 1)).collect();
    let states: String =
        (0..60).map(|state| format!("State: {state} {{{state}}} [t] {}\n", (state + 1) % 60)).collect();
    let text = with_pairs(1, &format!("60 {} acc-name: Streett 30", pairs.join(" & ")), &states);
    let specification = read(&text);
    assert_eq!(specification.warnings(), []);
    assert!(controller(&specification, "solve", 0).is_some());
}

/// The latches form a chain from the input.
#[test]
fn latches_that_no_output_reads_cost_nothing_and_the_others_have_a_limit() {
    let specification = read(&with_pairs(1, "0 t", "State: 0 [t] 0"));
    let check = |count: usize, unset: usize, output: usize| {
        let latch = |number: usize| {
            format!(
                "{} {}{}\n",
                2 * number + 4,
                2 * number + 2,
                if number < unset { format!(" {}", 2 * number + 4) } else { String::new() }
            )
        };
        let text = format!(
            "aag {} 1 {count} 1 0\n2\n{}{output}\n",
            count + 1,
            (0..count).map(latch).collect::<String>()
        );
        specification.verify(&Circuit::read("circuit", text.as_bytes()).unwrap())
    };
    check(100, 50, 0).unwrap();
    assert!(matches!(check(30_000, 16, 60_002), Err(Error::TooLarge(_))));
}

#[test]
fn propositions_that_a_label_ties_together_lie_together_in_the_bdds() {
    let names = |letter| Vec::from_iter((0..40).map(|bit| format!("\"{letter}{bit}\""))).join(" ");
    let outputs = Vec::from_iter((40..80).map(|number| number.to_string())).join(" ");
    let ties =
        Vec::from_iter((0..40).map(|bit| format!("({bit} & {0} | !{bit} & !{0})", 79 - bit))).join(" & ");
    let header = format!(
        "HOA: v1 Start: 0 AP: 80 {} {} controllable-AP: {outputs} Acceptance: 0 t",
        names('i'),
        names('o')
    );
    let circuit =
        controller(&read(&format!("{header} --BODY-- State: 0 [{ties}] 0 --END--")), "solve", 0).unwrap();
    let text = ascii(&circuit);
    assert!(
        text.starts_with("aag 40 40 0 40 0\n")
            && text.contains("\n80\n80\n78\n")
            && text.contains("\no0 o0\n"),
        "{text}"
    );
}
