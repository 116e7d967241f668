//! Draws what a controller does, for Graphviz: the values that its latches take, and the steps between them.

use std::fmt::Write;

use indexmap::IndexSet;

use crate::automaton::{Automaton, proposition_of};
use crate::bdd::{Attempt, Bdd, Cube, Overrun};
use crate::circuit::{Circuit, Stepper};
use crate::format::dot::escape;
use crate::limits;

/// A formula with more cubes is not spelt out.
const MOST_CUBES: usize = 12;

/// `circuit` has the inputs and outputs of `automaton`, in their order.
pub(crate) fn drawing(automaton: &Automaton, circuit: &Circuit) -> Attempt<String> {
    let space = &automaton.space;
    let inputs = automaton.inputs().map(|(variable, _)| space.literal(variable, true).clone()).collect();
    let mut stepper = Stepper::new(circuit, space, inputs);
    let mut text = "digraph controller {
  graph [fontname=\"Helvetica\", fontsize=11, rankdir=LR, nodesep=0.6, label=\"\\nA state shows the latches. A step shows when it is taken, and the outputs.\"];
  node [fontname=\"Helvetica\", fontsize=11, style=filled, fillcolor=\"#cfe3f5\", color=\"#0b62a4\"];
  edge [fontname=\"Helvetica\", fontsize=10, color=\"#808080\", arrowsize=0.7];
  start [shape=point];
  start -> 0;
"
    .to_owned();
    let mut states = IndexSet::from([vec![false; circuit.latch_count()]]);
    let mut state = 0;
    while let Some(latches) = states.get_index(state) {
        let bits: String = latches.iter().map(|&bit| if bit { '1' } else { '0' }).collect();
        let _ = writeln!(text, "  {state} [label=\"{bits}\"];");
        let reaction = stepper.react(latches)?;
        for (guard, next) in reaction.successors(space, space.constant(true))? {
            let mut label = match space.is_true(&guard) {
                true => "always".to_owned(),
                false => format!("if {}", formula(automaton, &guard, &space.not(&guard))?),
            };
            for ((_, name), value) in automaton.outputs().zip(&reaction.outputs) {
                let value = formula(automaton, &space.and(&guard, value)?, &space.without(&guard, value)?)?;
                let _ = write!(label, "\\n{} = {value}", escape(name));
            }
            let _ = writeln!(text, "  {state} -> {} [label=\"{label}\"];", states.insert_full(next).0);
        }
        state += 1;
        Overrun::check(states.len(), limits::STATES, "states")?;
    }
    Ok(text + "}\n")
}

/// A sum of cubes that holds on `on` and fails on `off`.
fn formula(automaton: &Automaton, on: &Bdd, off: &Bdd) -> Attempt<String> {
    let conjunction = |cube: &Cube| {
        let name = |variable| escape(&automaton.propositions[proposition_of(variable)].name);
        let literals: Vec<String> = cube
            .iter()
            .map(|&(variable, value)| format!("{}{}", if value { "" } else { "!" }, name(variable)))
            .collect();
        if cube.is_empty() { "1".to_owned() } else { literals.join(" &amp; ") }
    };
    Ok(match automaton.space.cover(on, off, MOST_CUBES)? {
        None => "(a long formula)".to_owned(),
        Some((cubes, _)) if cubes.is_empty() => "0".to_owned(),
        Some((cubes, _)) => cubes.iter().map(conjunction).collect::<Vec<String>>().join(" | "),
    })
}
