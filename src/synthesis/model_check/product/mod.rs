//! Model-checks a strategy against an automaton. The check explores their product, and looks for a cycle that
//! the strategy loses. It uses the acceptance condition as written, without converting it to parity.

mod circuit_strategy;
mod graph;
mod machine_strategy;
mod rejection;

use self::circuit_strategy::CircuitStrategy;
use self::graph::{Product, Strategy};
use self::machine_strategy::MachineStrategy;
use self::rejection::rejected_cycle;
use super::wired::{COUNTER_STRATEGY_LOSES, Port, Wired, example};
use super::witness::Witness;
use crate::support::error::LosingRun;
use crate::support::limits;
use crate::support::overrun::{Attempt, Overrun};
use crate::synthesis::automaton::{Automaton, Side, variable_of};
use crate::synthesis::bdd::{Bdd, Variable};
use crate::synthesis::subject::Subject;

/// A run on which the strategy of `side` loses, or `None` if the strategy wins. Inputs that the specification
/// lacks get spare BDD variables, so all their values are covered.
pub(super) fn losing_run(automaton: &Automaton, side: Side, wired: &Wired<'_>) -> Attempt<Option<LosingRun>> {
    let space = &automaton.space;
    let free: Vec<usize> = wired.free_ports().collect();
    Overrun::check(free.len(), limits::PROPOSITIONS, "extra inputs")?;
    let spare = space.spare_variables(free.len())?;
    let variable = |port: Port| match port {
        Port::Signal(signal) => Some(variable_of(automaton.places[signal as usize])),
        Port::Free(number) => Some((space.variable_count() + free.binary_search(&number).ok()?) as Variable),
        Port::Ignored => None,
    };
    let function = |&port: &Port| {
        let variable = variable(port)?;
        let extra = (variable as usize).checked_sub(space.variable_count());
        Some(extra.map_or_else(|| space.literal(variable, true), |extra| &spare[extra]).clone())
    };
    let functions: Vec<Option<Bdd>> = wired.ports().iter().map(function).collect();
    let strategy: &mut dyn Strategy = match wired {
        Wired::Circuit { circuit, outputs, .. } => {
            &mut CircuitStrategy::new(automaton, side, circuit, functions, outputs)?
        }
        Wired::Machine { machine, .. } => &mut MachineStrategy::new(automaton, side, machine, &functions)?,
    };

    let product = Product::explore(automaton, side, strategy)?;
    let signals_on =
        |path: &[usize]| Vec::from_iter(path.iter().map(|&taken| product.transitions[taken].signals.clone()));
    let (goal, failure) = match side {
        Side::Controller => (automaton.acceptance.clone(), "the run breaks the acceptance condition"),
        Side::Environment => (automaton.acceptance.complement(), COUNTER_STRATEGY_LOSES),
    };
    let (end, mut failure, cycle) = if let Some((state, defect)) = &product.defect {
        (*state, defect.failure.clone(), vec![defect.signals.clone()])
    } else if let Some(cycle) = rejected_cycle(automaton, &goal, &product)? {
        (product.transitions[cycle[0]].from, failure.to_owned(), signals_on(&cycle))
    } else {
        return Ok(None);
    };
    let (start, prefix) = product.path_to(end);
    if let Some(start) = strategy.describe_start(product.memory(start)) {
        failure += &format!(", if {start}");
    }
    let witness = Witness {
        prefix: signals_on(&prefix),
        cycle,
        latches: strategy.latches(product.memory(start)),
        failure,
    };
    let values = |step: &Bdd, ports: &[Port]| example(space, step, ports, variable);
    Ok(Some(witness.in_words(Subject::Automaton(automaton), side, wired, values)))
}
