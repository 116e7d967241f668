//! Composes networks, connecting them by the signals that they read and set.

use std::rc::Rc;

use foldhash::HashMap;
use indexmap::IndexSet;

use super::network::Network;
use super::{Circuit, Latch, Literal, Output};
use crate::synthesis::automaton::{Proposition, Signal};

/// A network with a signal for each of its inputs and outputs.
#[derive(Clone)]
pub(crate) struct Fragment {
    pub(crate) network: Network,
    pub(crate) reads: Vec<Signal>,
    pub(crate) sets: Vec<Signal>,
}

/// A builder for a `Fragment`.
pub(crate) struct Wiring {
    pub(crate) network: Network,
    reads: Vec<Signal>,
    values: HashMap<Signal, Literal>,
    /// The next value of each latch that has been added so far. All latches start at 0.
    next_bits: Vec<Literal>,
}

impl Wiring {
    pub(crate) fn new(reads: Vec<Signal>, most_latches: usize) -> Wiring {
        let values = reads.iter().copied().zip((1..).map(Literal::of)).collect();
        Wiring { network: Network::new(reads.len(), most_latches), reads, values, next_bits: Vec::new() }
    }

    /// A signal that is neither read nor set is false.
    pub(crate) fn value(&self, signal: Signal) -> Literal {
        self.values.get(&signal).copied().unwrap_or(Literal::FALSE)
    }

    pub(crate) fn set(&mut self, signal: Signal, value: Literal) {
        self.values.insert(signal, value);
    }

    pub(crate) fn latch(&mut self) -> Literal {
        assert!(self.next_bits.len() < self.network.bit_count, "the caller counts the latches");
        self.next_bits.push(Literal::FALSE);
        Literal::of(self.network.first_bit() + self.next_bits.len() - 1)
    }

    pub(crate) fn set_next(&mut self, latch: Literal, next: Literal) {
        self.next_bits[latch.variable() - self.network.first_bit()] = next;
    }

    /// Adds a copy of a fragment. The inputs of the copy are connected to the values that their signals have
    /// at the time of this call.
    pub(crate) fn include(&mut self, Fragment { network, reads, sets }: &Fragment) {
        let mut copies = vec![Literal::FALSE];
        copies.extend(reads.iter().map(|&signal| self.value(signal)));
        copies.extend((0..network.bit_count).map(|_| self.latch()));
        for gate in network.gates() {
            let [left, right] = network.operands(gate).map(|operand| operand.through(&copies));
            copies.push(self.network.and(left, right));
        }
        let (outputs, next_bits) = network.signals.split_at(sets.len());
        self.values.extend(sets.iter().zip(outputs).map(|(&signal, value)| (signal, value.through(&copies))));
        for (next, &latch) in next_bits.iter().zip(&copies[network.first_bit()..]) {
            self.set_next(latch, next.through(&copies));
        }
    }

    pub(crate) fn finish(mut self, sets: Vec<Signal>) -> Fragment {
        self.next_bits.resize(self.network.bit_count, Literal::FALSE);
        self.network.signals =
            sets.iter().map(|&signal| self.value(signal)).chain(self.next_bits.clone()).collect();
        Fragment { network: self.network, reads: self.reads, sets }
    }
}

impl Fragment {
    /// All of `fragments` as one. Each may read what earlier ones set.
    pub(crate) fn joined(fragments: &[Rc<Fragment>]) -> Fragment {
        let sets: IndexSet<Signal> = fragments.iter().flat_map(|fragment| fragment.sets.clone()).collect();
        let reads: IndexSet<Signal> = fragments.iter().flat_map(|fragment| fragment.reads.clone()).collect();
        let latch_count = fragments.iter().map(|fragment| fragment.network.bit_count).sum();
        let mut wiring = Wiring::new(reads.difference(&sets).copied().collect(), latch_count);
        for fragment in fragments {
            wiring.include(fragment);
        }
        wiring.finish(Vec::from_iter(sets))
    }

    /// The circuit has only the latches and gates that an output depends on.
    pub(crate) fn to_circuit(&self, signals: &[Proposition]) -> Circuit {
        let Fragment { network, reads, sets } = self;
        let is_needed = network.needed();
        let mut literals: Vec<Literal> = (0..network.first_bit()).map(Literal::of).collect();
        let mut variable = reads.len();
        for &is_needed in &is_needed[network.first_bit()..] {
            variable += usize::from(is_needed);
            literals.push(Literal::of(variable));
        }
        let name = |&signal: &Signal| Some(signals[signal as usize].name.clone());
        let (outputs, next_bits) = network.signals.split_at(sets.len());
        let latches = next_bits.iter().zip(network.first_bit()..).filter(|&(_, bit)| is_needed[bit]);
        let gates = network.gates().filter(|&gate| is_needed[gate]);
        let output = |(signal, value): (&Signal, &Literal)| Output {
            name: name(signal),
            value: value.through(&literals),
        };
        Circuit {
            inputs: reads.iter().map(name).collect(),
            latches: latches
                .map(|(next, _)| Latch { next: next.through(&literals), initial: Some(false) })
                .collect(),
            gates: gates
                .map(|gate| network.operands(gate).map(|operand| operand.through(&literals)))
                .collect(),
            outputs: sets.iter().zip(outputs).map(output).collect(),
            enumerations: Vec::new(),
        }
    }
}
