//! A strategy whose ports are connected to a specification, and what both model checkers say of it.

use crate::support::diagnostic::shown;
use crate::support::overrun::Attempt;
use crate::synthesis::automaton::state_machine::StateMachine;
use crate::synthesis::automaton::{Proposition, Side, Signal};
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
}

/// The values of `ports` in one valuation of `step`. A port without a variable is false.
pub(super) fn example(
    space: &Space,
    step: &Bdd,
    ports: &[Port],
    variable: impl Fn(Port) -> Option<Variable>,
) -> Vec<bool> {
    let example = space.example(step);
    let is_true = |variable| example.binary_search(&(variable, true)).is_ok();
    ports.iter().map(|&port| variable(port).is_some_and(is_true)).collect()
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
