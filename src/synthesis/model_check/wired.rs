//! A strategy whose ports are connected to a specification, and the tests and messages that both model
//! checkers share.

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
    /// An input that the specification lacks, given by its port number. The strategy must win whatever its
    /// value.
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
    /// A machine has a port for each of its propositions, both those that it reads and those that it sets.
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

/// The message for a `side` that must move first, but whose `signal` depends on the other side's move in the
/// same step.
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

/// The valuations on which a machine is stuck, if `allowed` is the union of its moves. `own` and `other` are
/// the cubes of the signals that the machine sets and reads.
///
/// A machine that moves second needs a move for each value of `other`. A machine that moves first must allow
/// some value of `own`, and for each value that it allows it needs a move on every reply.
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
