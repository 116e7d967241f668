//! Sequential circuits of and-gates and inverters, as AIGER has them.

pub(crate) mod enumeration;
pub(crate) mod network;
mod step;
mod unfolding;
pub(crate) mod wiring;

use std::ops::Not;

use enumeration::Enumeration;
pub(crate) use step::Stepper;
pub(crate) use unfolding::Unfolding;

/// A controller or a counter-strategy. In each step the circuit reads its inputs and latches, and computes
/// its outputs and the latches' next values.
#[derive(Clone, Debug)]
pub struct Circuit {
    // The variables are the constant, the inputs, the latches and the gates, in that order.
    /// The name of each input, if it has one.
    pub(crate) inputs: Vec<Option<Vec<u8>>>,
    pub(crate) latches: Vec<Latch>,
    /// The operands of each and-gate, which are earlier variables.
    pub(crate) gates: Vec<[Literal; 2]>,
    pub(crate) outputs: Vec<Output>,
    pub(crate) enumerations: Vec<Enumeration>,
}

/// AIGER has no place for enumerations, so they do not count: a circuit equals its copy from a file.
impl PartialEq for Circuit {
    fn eq(&self, other: &Circuit) -> bool {
        (&self.inputs, &self.latches, &self.gates, &self.outputs)
            == (&other.inputs, &other.latches, &other.gates, &other.outputs)
    }
}

impl Eq for Circuit {}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Latch {
    pub(crate) next: Literal,
    /// `None` if the latch may start with either value.
    pub(crate) initial: Option<bool>,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Output {
    pub(crate) name: Option<Vec<u8>>,
    pub(crate) value: Literal,
}

impl Circuit {
    /// The number of latches.
    pub fn latch_count(&self) -> usize {
        self.latches.len()
    }

    /// The number of and-gates.
    pub fn gate_count(&self) -> usize {
        self.gates.len()
    }

    /// The number of latches and gates together.
    pub(crate) fn size(&self) -> usize {
        self.latches.len() + self.gates.len()
    }

    /// The names of the inputs, and of the outputs. Ports without a name are called `i0`, `o0` and so on.
    pub(crate) fn port_names(&self) -> [Vec<Vec<u8>>; 2] {
        let named = |letter: char, number: usize, name: &Option<Vec<u8>>| {
            name.clone().unwrap_or_else(|| format!("{letter}{number}").into_bytes())
        };
        [
            self.inputs.iter().enumerate().map(|(number, name)| named('i', number, name)).collect(),
            self.outputs
                .iter()
                .enumerate()
                .map(|(number, output)| named('o', number, &output.name))
                .collect(),
        ]
    }

    /// The first value of each latch, which is 0 if the circuit leaves it open.
    pub(crate) fn start(&self) -> Vec<bool> {
        self.latches.iter().map(|latch| latch.initial == Some(true)).collect()
    }

    /// The outputs in one step, and the next values of the latches.
    pub(crate) fn step(&self, latches: &[bool], inputs: &[bool]) -> (Vec<bool>, Vec<bool>) {
        let mut values = [&[false], inputs, latches].concat();
        let value = |values: &[bool], literal: Literal| values[literal.variable()] != literal.is_inverted();
        for &[left, right] in &self.gates {
            values.push(value(&values, left) && value(&values, right));
        }
        (
            self.outputs.iter().map(|output| value(&values, output.value)).collect(),
            self.latches.iter().map(|latch| value(&values, latch.next)).collect(),
        )
    }

    /// For each variable, whether an output depends on it: in the same step, or with `through_latches` in any
    /// later one.
    pub(crate) fn cone_of_outputs(&self, through_latches: bool) -> Vec<bool> {
        let mut is_read = vec![false; self.variable_count()];
        let mut stack: Vec<Literal> = self.outputs.iter().map(|output| output.value).collect();
        while let Some(variable) = stack.pop().map(Literal::variable) {
            if std::mem::replace(&mut is_read[variable], true) {
                continue;
            } else if variable >= self.first_gate() {
                stack.extend(self.gates[variable - self.first_gate()]);
            } else if variable >= self.first_latch() && through_latches {
                stack.push(self.latches[variable - self.first_latch()].next);
            }
        }
        is_read
    }

    /// A circuit with the same behaviour, in which each latch that no output depends on has a fixed initial
    /// value and is 0 from then on. Such latches then do not multiply the states that a check explores.
    pub(crate) fn with_idle_latches_cleared(&self) -> Circuit {
        let is_read = self.cone_of_outputs(true);
        let mut circuit = self.clone();
        for (latch, &is_read) in circuit.latches.iter_mut().zip(&is_read[self.first_latch()..]) {
            if !is_read {
                *latch = Latch { next: Literal::FALSE, initial: Some(latch.initial == Some(true)) };
            }
        }
        circuit
    }

    pub(crate) fn first_latch(&self) -> usize {
        1 + self.inputs.len()
    }

    pub(crate) fn first_gate(&self) -> usize {
        self.first_latch() + self.latches.len()
    }

    pub(crate) fn variable_count(&self) -> usize {
        self.first_gate() + self.gates.len()
    }
}

/// Twice a variable, plus 1 if it is inverted.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) struct Literal(pub(crate) u32);

impl Literal {
    pub(crate) const FALSE: Literal = Literal(0);
    pub(crate) const TRUE: Literal = Literal(1);

    pub(crate) fn of(variable: usize) -> Literal {
        Literal(2 * variable as u32)
    }

    pub(crate) fn variable(self) -> usize {
        self.0 as usize / 2
    }

    pub(crate) fn is_inverted(self) -> bool {
        self.0 & 1 == 1
    }

    pub(crate) fn inverted_if(self, condition: bool) -> Literal {
        Literal(self.0 ^ u32::from(condition))
    }

    /// Substitutes `replacements[variable]` for this literal's variable, keeping the inversion.
    pub(crate) fn through(self, replacements: &[Literal]) -> Literal {
        replacements[self.variable()].inverted_if(self.is_inverted())
    }
}

impl Not for Literal {
    type Output = Literal;

    fn not(self) -> Literal {
        self.inverted_if(true)
    }
}
