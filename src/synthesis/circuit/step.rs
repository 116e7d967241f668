//! Simulates one step of a circuit symbolically: the latches have given values, and the inputs are BDDs.

use super::{Circuit, Literal};
use crate::support::limits;
use crate::support::overrun::{Attempt, Overrun};
use crate::synthesis::bdd::{Bdd, Space};

const WORK_PER_GATE: u64 = 30;

pub(crate) struct Stepper<'a> {
    circuit: &'a Circuit,
    space: &'a Space,
    /// The value of each variable. Gates are evaluated on demand, since one step needs few gates of a large
    /// circuit.
    values: Vec<Option<Bdd>>,
    evaluated: Vec<usize>,
}

/// The outputs and the next latch values in one step, as functions of the inputs.
pub(crate) struct Reaction {
    pub(crate) outputs: Vec<Bdd>,
    next: Vec<Bdd>,
}

impl<'a> Stepper<'a> {
    /// `inputs` has a function for each input of the circuit.
    pub(crate) fn new(circuit: &'a Circuit, space: &'a Space, inputs: Vec<Bdd>) -> Stepper<'a> {
        let mut values: Vec<Option<Bdd>> =
            [space.constant(false)].into_iter().chain(inputs).map(Some).collect();
        values.resize(circuit.variable_count(), None);
        Stepper { circuit, space, values, evaluated: Vec::new() }
    }

    pub(crate) fn react(&mut self, latches: &[bool]) -> Attempt<Reaction> {
        for gate in self.evaluated.drain(..) {
            self.values[gate] = None;
        }
        let circuit = self.circuit;
        for (slot, &value) in self.values[circuit.first_latch()..].iter_mut().zip(latches) {
            *slot = Some(self.space.constant(value));
        }
        Ok(Reaction {
            outputs: circuit
                .outputs
                .iter()
                .map(|output| self.evaluate(output.value))
                .collect::<Attempt<_>>()?,
            next: circuit.latches.iter().map(|latch| self.evaluate(latch.next)).collect::<Attempt<_>>()?,
        })
    }

    fn known(&self, literal: Literal) -> Option<Bdd> {
        let value = self.values[literal.variable()].as_ref()?;
        Some(if literal.is_inverted() { self.space.not(value) } else { value.clone() })
    }

    fn evaluate(&mut self, literal: Literal) -> Attempt<Bdd> {
        let mut stack = vec![literal.variable()];
        while let Some(&gate) = stack.last() {
            if self.values[gate].is_some() {
                stack.pop();
                continue;
            }
            self.space.spend(WORK_PER_GATE)?;
            // The lower operand goes first: it is nearer to the latches, and often false, which decides the
            // gate.
            let [left, right] = self.circuit.gates[gate - self.circuit.first_gate()];
            let (lower, higher) = (left.min(right), left.max(right));
            self.values[gate] = match (self.known(lower), self.known(higher)) {
                (Some(lower), _) if self.space.is_false(&lower) => Some(lower),
                (Some(lower), Some(higher)) => Some(self.space.and(&lower, &higher)?),
                (lower_value, _) => {
                    stack.push(if lower_value.is_none() { lower } else { higher }.variable());
                    continue;
                }
            };
            self.evaluated.push(gate);
        }
        Ok(self.known(literal).expect("it was just evaluated"))
    }
}

impl Reaction {
    /// Partitions the set `inputs`, which must not be empty, so that the next values of the latches are the
    /// same throughout each part. Returns each part with those values.
    pub(crate) fn successors(&self, space: &Space, inputs: Bdd) -> Attempt<Vec<(Bdd, Vec<bool>)>> {
        let mut parts = vec![(inputs, Vec::with_capacity(self.next.len()))];
        for next in &self.next {
            for position in 0..parts.len() {
                let (inputs, latches) = &mut parts[position];
                let set = space.and(inputs, next)?;
                latches.push(set == *inputs);
                if set != *inputs && !space.is_false(&set) {
                    *inputs = space.without(inputs, next)?;
                    let others = [&latches[..latches.len() - 1], &[true]].concat();
                    parts.push((set, others));
                }
            }
            Overrun::check(parts.len(), limits::CHOICES, "successors of one state")?;
            Overrun::check(parts.len() * self.next.len(), limits::LATCH_VALUES, "values of latches")?;
        }
        Ok(parts)
    }
}
