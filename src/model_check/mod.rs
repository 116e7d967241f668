//! Checks a circuit against an automaton.
//!
//! It explores their product, and looks for a cycle that the acceptance condition rejects as it is written. So it
//! relies on the readers, the BDDs and the SCC search, but not on the game, its priorities or its solution.

mod product;
mod rejection;
mod wiring;

use self::product::Product;
use self::wiring::Wiring;
use crate::automaton::Automaton;
use crate::bdd::{Attempt, Bdd};
use crate::circuit::Circuit;
use crate::error::{Error, LosingRun};
use crate::ir::Node;
use crate::text::diagnostic::printable;

pub(crate) fn check(automaton: &Automaton, circuit: &Circuit) -> Result<(), Error> {
    let circuit = &circuit.with_idle_latches_cleared();
    let wiring = Wiring::of(automaton, circuit)
        .map_err(|cause| Error::Mismatch(format!("the circuit does not fit {}: {cause}", automaton.name)))?;
    match losing_run(automaton, circuit, &wiring) {
        Ok(None) => Ok(()),
        Ok(Some(run)) => Err(Error::CircuitRejected(run)),
        Err(overrun) => Err(overrun.into_error(&automaton.name, "checking the circuit")),
    }
}

fn losing_run(automaton: &Automaton, circuit: &Circuit, wiring: &Wiring) -> Attempt<Option<LosingRun>> {
    let product = Product::explore(automaton, circuit, wiring)?;
    let values_on = |path: &[usize]| -> Vec<Vec<bool>> {
        path.iter().map(|&transition| values(automaton, &product.transitions[transition].inputs)).collect()
    };
    let (end, mut cause, cycle): (Node, String, Vec<Vec<bool>>) =
        if let Some((state, inputs)) = &product.stuck {
            let cause = format!(
                "on these inputs, state {} of the automaton has no edge for the outputs when the loop starts",
                product.automaton_state(*state)
            );
            (*state, cause, vec![values(automaton, inputs)])
        } else if let Some(cycle) = rejection::rejected_cycle(automaton, &product)? {
            let cause = "on these inputs, the run breaks the acceptance condition".to_owned();
            (product.transitions[cycle[0]].from, cause, values_on(&cycle))
        } else {
            return Ok(None);
        };
    let (start, prefix) = product.path_to(end);
    if circuit.latches.iter().any(|latch| latch.initial.is_none()) {
        let bits: String = product.latches(start).iter().map(|&bit| if bit { '1' } else { '0' }).collect();
        cause.push_str(&format!(", if the latches start as {bits}"));
    }
    let inputs = automaton.inputs().map(|(_, name)| String::from_iter(printable(name))).collect();
    Ok(Some(LosingRun { inputs, prefix: values_on(&prefix), cycle, cause }))
}

/// Some values of the inputs for which `function` holds.
fn values(automaton: &Automaton, function: &Bdd) -> Vec<bool> {
    let example = automaton.space.example(function);
    automaton.inputs().map(|(variable, _)| example.contains(&(variable, true))).collect()
}
