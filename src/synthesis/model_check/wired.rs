//! A strategy whose ports are connected to a specification, and what both model checkers say of it.

use crate::support::diagnostic::{printable, shown};
use crate::support::error::LosingRun;
use crate::support::overrun::Attempt;
use crate::synthesis::automaton::state_machine::StateMachine;
use crate::synthesis::automaton::{Proposition, Side, Signal, set_by};
use crate::synthesis::bdd::{Bdd, Space, Variable};
use crate::synthesis::circuit::Circuit;

pub(super) const COUNTER_STRATEGY_LOSES: &str =
    "the run meets the specification, so the counter-strategy loses";

/// What a port of a strategy is connected to.
#[derive(Clone, Copy)]
pub(super) enum Port {
    Signal(Signal),
    /// The input of this number, which the specification lacks.
    Free(usize),
    /// An output that the specification lacks, or an extra input that no output depends on.
    Ignored,
}

pub(super) enum Wired<'a> {
    Circuit {
        circuit: &'a Circuit,
        inputs: Vec<Port>,
        outputs: Vec<Signal>,
    },
    /// It has a port for each of its propositions.
    Machine {
        machine: &'a StateMachine,
        ports: Vec<Port>,
    },
}

impl Wired<'_> {
    pub(super) fn ports(&self) -> &[Port] {
        match self {
            Wired::Circuit { inputs: ports, .. } | Wired::Machine { ports, .. } => ports,
        }
    }

    pub(super) fn free_ports(&self) -> impl Iterator<Item = usize> {
        (0..self.ports().len()).filter(|&number| matches!(self.ports()[number], Port::Free(_)))
    }

    pub(super) fn memory_bits(&self) -> usize {
        match self {
            Wired::Circuit { circuit, .. } => circuit.latch_count(),
            Wired::Machine { machine, .. } => machine.moves.len().next_power_of_two().ilog2().max(1) as usize,
        }
    }

    /// The run that takes `prefix`, and then `cycle` for ever. For a circuit it shows what that reads, and
    /// for a machine, which may have a choice, also what it sets.
    pub(super) fn in_words(
        &self,
        propositions: &[Proposition],
        side: Side,
        (space, variable): (&Space, impl Fn(Port) -> Option<Variable>),
        [prefix, cycle]: [&[Bdd]; 2],
        failure: &str,
    ) -> LosingRun {
        let signals =
            |setter| set_by(propositions, setter).map(|(signal, name)| (Port::Signal(signal), name.to_vec()));
        let mut columns = Vec::from_iter(signals(side.other()));
        let noun = match self {
            Wired::Circuit { circuit, .. } => {
                let name = |number: usize| {
                    circuit.inputs[number].clone().unwrap_or(format!("i{number}").into_bytes())
                };
                columns.extend(self.free_ports().map(|number| (Port::Free(number), name(number))));
                if side == Side::Controller { "inputs" } else { "outputs" }
            }
            Wired::Machine { machine, .. } => {
                columns.extend(
                    self.free_ports()
                        .map(|number| (Port::Free(number), machine.propositions[number].name.clone())),
                );
                columns.extend(signals(side));
                "signals"
            }
        };
        let values = |step: &Bdd| {
            let example = space.example(step);
            let is_true = |variable| example.binary_search(&(variable, true)).is_ok();
            columns.iter().map(|&(port, _)| variable(port).is_some_and(is_true)).collect()
        };
        LosingRun {
            inputs: columns.iter().map(|(_, name)| String::from_iter(printable(name))).collect(),
            prefix: prefix.iter().map(values).collect(),
            cycle: cycle.iter().map(values).collect(),
            cause: format!("on these {noun}, {failure}"),
            notes: Vec::new(),
        }
    }
}

/// The failure of a `side` that moves first, but sets `signal` after a look at the other side's move.
pub(super) fn looks_ahead(signal: &Proposition, side: Side) -> String {
    let (seen, mover) = if side == Side::Controller {
        ("inputs", "a Moore controller")
    } else {
        ("outputs", "a counter-strategy")
    };
    format!(
        "{} depends on the {seen} of the step that starts the loop, but {mover} moves first",
        shown(&signal.name)
    )
}

/// Where a machine that has the moves `allowed` is stuck. `own` and `other` are the cubes of the signals that
/// it sets and reads. If it moves first, it needs some values of its own, and then a move for every reply to
/// them.
pub(super) fn stuck(
    space: &Space,
    allowed: &Bdd,
    [own, other]: [&Bdd; 2],
    moves_first: bool,
) -> Attempt<Bdd> {
    if !moves_first {
        return Ok(space.not(&space.exists(own, allowed)?));
    }
    let answered = space.exists(other, allowed)?;
    space.or(&space.not(&space.exists(own, &answered)?), &space.without(&answered, allowed)?)
}
