//! A structurally hashed and-inverter graph, which computes the outputs and the next state of a circuit.

use foldhash::fast::RandomState;
use indexmap::IndexSet;

use super::Literal;

/// The variables are the constant, the inputs, the bits of the state and the gates, in that order.
#[derive(Clone)]
pub(crate) struct Network {
    pub(crate) input_count: usize,
    pub(crate) bit_count: usize,
    gates: IndexSet<[Literal; 2], RandomState>,
    /// The outputs, and then the next value of each bit.
    pub(crate) signals: Vec<Literal>,
}

impl Network {
    pub(crate) fn new(input_count: usize, bit_count: usize) -> Network {
        Network { input_count, bit_count, gates: IndexSet::default(), signals: Vec::new() }
    }

    pub(crate) fn first_bit(&self) -> usize {
        1 + self.input_count
    }

    pub(crate) fn first_gate(&self) -> usize {
        self.first_bit() + self.bit_count
    }

    pub(crate) fn gates(&self) -> std::ops::Range<usize> {
        self.first_gate()..self.first_gate() + self.gates.len()
    }

    pub(crate) fn operands(&self, gate: usize) -> [Literal; 2] {
        self.gates[gate - self.first_gate()]
    }

    pub(crate) fn output_count(&self) -> usize {
        self.signals.len() - self.bit_count
    }

    pub(crate) fn and(&mut self, left: Literal, right: Literal) -> Literal {
        let [lower, higher] = [left.min(right), left.max(right)];
        if lower == Literal::FALSE || lower == !higher {
            Literal::FALSE
        } else if lower == Literal::TRUE || lower == higher {
            higher
        } else {
            Literal::of(self.first_gate() + self.gates.insert_full([lower, higher]).0)
        }
    }

    pub(crate) fn or(&mut self, left: Literal, right: Literal) -> Literal {
        !self.and(!left, !right)
    }

    pub(crate) fn if_then_else(&mut self, condition: Literal, then: Literal, otherwise: Literal) -> Literal {
        let [then, otherwise] = [self.and(condition, then), self.and(!condition, otherwise)];
        self.or(then, otherwise)
    }

    /// A copy with only the gates that the signals need. `replacement` names a gate and a literal to use in
    /// its place, which must not depend on that gate.
    pub(crate) fn rebuilt(&self, replacement: Option<(usize, Literal)>) -> Network {
        const UNKNOWN: Literal = Literal(u32::MAX);
        let mut copy = Network::new(self.input_count, self.bit_count);
        copy.gates.reserve(self.gates.len());
        let mut copies: Vec<Literal> = (0..self.first_gate()).map(Literal::of).collect();
        copies.resize(self.gates().end, UNKNOWN);
        let mut stack = Vec::new();
        for signal in &self.signals {
            stack.push(signal.variable());
            while let Some(gate) = stack.pop() {
                if copies[gate] != UNKNOWN {
                    continue;
                }
                let operands = match replacement {
                    Some((replaced, literal)) if replaced == gate => [literal; 2],
                    _ => self.operands(gate),
                };
                match operands.iter().find(|operand| copies[operand.variable()] == UNKNOWN) {
                    Some(operand) => stack.extend([gate, operand.variable()]),
                    None => {
                        copies[gate] = copy.and(operands[0].through(&copies), operands[1].through(&copies))
                    }
                }
            }
            copy.signals.push(signal.through(&copies));
        }
        copy
    }

    /// A copy whose outputs are what they would be if all inputs were false. The next values of the state
    /// bits still read the inputs.
    pub(crate) fn with_outputs_ignoring_inputs(&self) -> Network {
        let mut copy = self.clone();
        let mut without_inputs = vec![Literal::FALSE; self.first_bit()];
        without_inputs.extend((self.first_bit()..self.first_gate()).map(Literal::of));
        for gate in self.gates() {
            let [left, right] = self.operands(gate).map(|operand| operand.through(&without_inputs));
            without_inputs.push(copy.and(left, right));
        }
        for output in &mut copy.signals[..self.output_count()] {
            *output = output.through(&without_inputs);
        }
        copy.rebuilt(None)
    }

    /// For each variable, whether an output depends on it, at once or in a later step.
    pub(crate) fn needed(&self) -> Vec<bool> {
        let (outputs, next_bits) = self.signals.split_at(self.output_count());
        let mut is_needed = vec![false; self.gates().end];
        let mut stack = outputs.to_vec();
        while let Some(variable) = stack.pop().map(Literal::variable) {
            if std::mem::replace(&mut is_needed[variable], true) {
                continue;
            } else if variable >= self.first_gate() {
                stack.extend(self.operands(variable));
            } else if variable >= self.first_bit() {
                stack.push(next_bits[variable - self.first_bit()]);
            }
        }
        is_needed
    }

    /// The number of latches and gates that an output depends on.
    pub(crate) fn size(&self) -> usize {
        self.needed()[self.first_bit()..].iter().filter(|&&is_needed| is_needed).count()
    }
}
