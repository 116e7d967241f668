//! Draws what a circuit does, for Graphviz: the values that its latches take, and the steps between them.

use std::fmt::Write;

use crate::format::dot::escape;
use crate::support::overrun::Attempt;
use crate::synthesis::bdd::Bdd;
use crate::synthesis::circuit::Unfolding;

/// With `is_moore` the outputs depend on the latches alone, and are shown in the states.
pub(crate) fn drawing(machine: &Unfolding<'_>, is_moore: bool) -> Attempt<String> {
    let space = machine.space;
    let (name, caption) = match is_moore {
        false => ("controller", "A state shows the latches. A step shows when it is taken, and the outputs."),
        true => (
            "moore_machine",
            "A state shows the latches, and the signals that it sets. A step shows the reply on which it is taken.",
        ),
    };
    let mut text = format!(
        "digraph {name} {{
  graph [fontname=\"Helvetica\", fontsize=11, rankdir=LR, nodesep=0.6, label=\"\\n{caption}\"];
  node [fontname=\"Helvetica\", fontsize=11, style=filled, fillcolor=\"#cfe3f5\", color=\"#0b62a4\"];
  edge [fontname=\"Helvetica\", fontsize=10, color=\"#808080\", arrowsize=0.7];
  start [shape=point];
  start -> 0;
"
    );
    for (number, state) in machine.states.iter().enumerate() {
        let mut label: String = state.latches.iter().map(|&bit| if bit { '1' } else { '0' }).collect();
        if is_moore {
            label += &assignments(machine, &state.outputs, &space.constant(true))?;
        }
        let _ = writeln!(text, "  {number} [label=\"{}\"];", label.strip_prefix("\\n").unwrap_or(&label));
        for (guard, target) in &state.steps {
            let mut label = match space.is_true(guard) {
                true => "always".to_owned(),
                false => format!("if {}", formula(machine, guard, &space.not(guard))?),
            };
            if !is_moore {
                label += &assignments(machine, &state.outputs, guard)?;
            }
            let _ = writeln!(text, "  {number} -> {target} [label=\"{label}\"];");
        }
    }
    Ok(text + "}\n")
}

/// A line for each output, with its value on the inputs `guard`.
fn assignments(machine: &Unfolding<'_>, outputs: &[Bdd], guard: &Bdd) -> Attempt<String> {
    let space = machine.space;
    let mut lines = String::new();
    for (&variable, value) in machine.outputs.iter().zip(outputs) {
        let value = formula(machine, &space.and(guard, value)?, &space.without(guard, value)?)?;
        let _ = write!(lines, "\\n{} = {value}", escape(&machine.names[variable as usize]));
    }
    Ok(lines)
}

fn formula(machine: &Unfolding<'_>, on: &Bdd, off: &Bdd) -> Attempt<String> {
    machine.space.text(on, off, " &amp; ", |variable| escape(&machine.names[variable as usize]))
}
