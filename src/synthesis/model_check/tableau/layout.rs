//! The variables of a model check, and their order.

use foldhash::HashMap;
use foldhash::fast::RandomState;
use indexmap::IndexSet;

use super::claims::Signed;
use crate::synthesis::bdd::Variable;
use crate::synthesis::circuit::Circuit;
use crate::synthesis::logic::formula::{Formulas, Signal, Term, Unary};
use crate::synthesis::model_check::wired::{Port, Wired};

/// A circuit with at most this many gates for each latch is mostly made of separate parts, so each latch is
/// placed next to a signal that it reads. In a larger circuit the latches together encode one state, and are
/// placed above all signals.
const FEW_GATES: usize = 8;
/// The signal that a latch is placed next to is looked for within this many gates of the latch. Of the
/// signals there, the one that the fewest latches read is taken.
const NEAR_GATES: usize = 4;

/// What a variable of the state stands for.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(super) enum Role {
    /// The formulas of the question, such as the negation of a claim, are to hold from this step on.
    Root,
    Signal(Signal),
    /// The free port of this number.
    Free(usize),
    /// A latch, or a bit of a machine's state.
    Memory(usize),
    /// The temporal formula is to hold, or to fail, from this step on.
    Promise(Signed),
}

/// The role with number `k` has the variable `2 k` in one step, and `2 k + 1` in the next.
pub(super) struct Layout(IndexSet<Role, RandomState>);

impl Layout {
    /// Orders the variables around `order`, which must have all signals. Each promise is placed next to the
    /// last signal of its formula. But promises `X f` that look more than one step ahead come after all
    /// signals, sorted by how far they look.
    pub(super) fn new(
        formulas: &Formulas,
        promises: &[Signed],
        order: &IndexSet<Signal, RandomState>,
        strategy: &Wired<'_>,
    ) -> Layout {
        let place = |signal: Signal| 1 + order.get_index_of(&signal).expect("the order has all signals");
        let (mut last_places, mut delays): (Vec<usize>, Vec<usize>) = Default::default();
        for term in formulas.terms() {
            let own = if let Term::Signal(signal) = term { place(signal) } else { 0 };
            last_places.push(
                term.operands().iter().map(|operand| last_places[operand.index()]).fold(own, usize::max),
            );
            let delay = term.operands().iter().map(|operand| delays[operand.index()]).fold(0, usize::max);
            delays.push(delay + usize::from(matches!(term, Term::Unary(Unary::Next, _))));
        }
        let mut roles = vec![(0, Role::Root)];
        roles.extend(order.iter().map(|&signal| (place(signal), Role::Signal(signal))));
        for &promise in promises {
            let (formula, delay) = (promise.0, delays[promise.0.index()]);
            let is_far = delay > 1 && matches!(formulas[formula], Term::Unary(Unary::Next, _));
            roles.push((
                last_places[formula.index()] + if is_far { delay * (order.len() + 1) } else { 0 },
                Role::Promise(promise),
            ));
        }
        roles.extend(strategy.free_ports().map(|number| (0, Role::Free(number))));
        let near: Vec<Vec<Signal>> = match strategy {
            Wired::Circuit { circuit, inputs, .. }
                if circuit.gate_count() <= FEW_GATES * circuit.latch_count() =>
            {
                (0..circuit.latch_count()).map(|latch| near_signals(circuit, inputs, latch)).collect()
            }
            _ => vec![Vec::new(); strategy.memory_bits()],
        };
        let mut reader_counts = vec![0; order.len()];
        for &signal in near.iter().flatten() {
            reader_counts[signal as usize] += 1;
        }
        // A latch that is an output belongs beside that output, however large the circuit is.
        let mut driven = HashMap::default();
        if let Wired::Circuit { circuit, outputs, .. } = strategy {
            for (output, &signal) in circuit.outputs.iter().zip(outputs) {
                driven.extend(
                    output.value.variable().checked_sub(circuit.first_latch()).map(|bit| (bit, signal)),
                );
            }
        }
        for (bit, signals) in near.iter().enumerate() {
            let own = signals.iter().min_by_key(|&&signal| reader_counts[signal as usize]);
            roles.push((driven.get(&bit).or(own).map_or(0, |&signal| place(signal)), Role::Memory(bit)));
        }
        roles.sort_unstable();
        Layout(roles.into_iter().map(|(_, role)| role).collect())
    }

    pub(super) fn variable_count(&self) -> usize {
        2 * self.0.len()
    }

    /// The variable of `role` in the present step.
    pub(super) fn variable(&self, role: Role) -> Variable {
        2 * self.0.get_index_of(&role).expect("each role has a variable") as Variable
    }

    pub(super) fn variable_at(&self, port: Port) -> Option<Variable> {
        match port {
            Port::Signal(signal) => Some(self.variable(Role::Signal(signal))),
            Port::Free(number) => Some(self.variable(Role::Free(number))),
            Port::Ignored => None,
        }
    }

    pub(super) fn role(&self, variable: Variable) -> Role {
        self.0[variable as usize / 2]
    }
}

/// The signals that the next value of the latch reads through few gates.
fn near_signals(circuit: &Circuit, inputs: &[Port], latch: usize) -> Vec<Signal> {
    let (mut signals, mut layer) = (Vec::new(), vec![circuit.latches[latch].next]);
    for _ in 0..=NEAR_GATES {
        for variable in std::mem::take(&mut layer).into_iter().map(|literal| literal.variable()) {
            if variable >= circuit.first_gate() {
                layer.extend(circuit.gates[variable - circuit.first_gate()]);
            } else if let Some(&Port::Signal(signal)) = inputs.get(variable.wrapping_sub(1)) {
                signals.push(signal);
            }
        }
    }
    signals
}
