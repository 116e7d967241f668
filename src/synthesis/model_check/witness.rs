//! Puts into words a run on which a strategy loses.

use super::wired::{Port, Wired};
use crate::support::diagnostic::printable;
use crate::support::error::LosingRun;
use crate::synthesis::automaton::{Side, set_by};
use crate::synthesis::bdd::Bdd;
use crate::synthesis::circuit::enumeration::Enumeration;
use crate::synthesis::subject::Subject;

/// The run takes `prefix`, and then `cycle` for ever. Each step is a set of valuations, and any choice among
/// them gives a losing run.
pub(super) struct Witness {
    pub(super) prefix: Vec<Bdd>,
    pub(super) cycle: Vec<Bdd>,
    /// The first values of a circuit's latches.
    pub(super) latches: Vec<bool>,
    pub(super) failure: String,
}

impl Witness {
    /// Describes the run step by step, with what the strategy reads before a `|` and what it sets after it.
    ///
    /// `values` gives the values of some ports in a step. The outputs of a circuit come from simulating it,
    /// since the model checker tracks only the outputs that matter to the failure.
    pub(super) fn in_words(
        mut self,
        subject: Subject<'_>,
        side: Side,
        strategy: &Wired<'_>,
        values: impl Fn(&Bdd, &[Port]) -> Vec<bool>,
    ) -> LosingRun {
        let signals = |setter| {
            set_by(subject.propositions(), setter).map(|(signal, name)| (Port::Signal(signal), name.to_vec()))
        };
        let (mut read, mut read_names): (Vec<Port>, Vec<Vec<u8>>) = signals(side.other()).unzip();
        let (set, set_names): (Vec<Port>, Vec<Vec<u8>>) = signals(side).unzip();
        let (noun, port_names) = match strategy {
            Wired::Circuit { circuit, .. } => {
                let [inputs, _] = circuit.port_names();
                (if side == Side::Controller { "inputs" } else { "outputs" }, inputs)
            }
            Wired::Machine { machine, .. } => {
                ("signals", machine.propositions.iter().map(|one| one.name.clone()).collect())
            }
        };
        for number in strategy.free_ports() {
            read.push(Port::Free(number));
            read_names.push(port_names[number].clone());
        }

        let mut message = format!("on these {noun}, {}", self.failure);
        let mut latches_before = Vec::new();
        for (heading, steps) in [("prefix", &self.prefix), ("loop", &self.cycle)] {
            message += &format!("\n{heading}:{}", if steps.is_empty() { " (empty)" } else { "" });
            latches_before.clone_from(&self.latches);
            for step in steps {
                let mut set_values = values(step, &set);
                if let Wired::Circuit { circuit, inputs, outputs } = strategy {
                    let output_values;
                    (output_values, self.latches) = circuit.step(&self.latches, &values(step, inputs));
                    let mut by_signal = Vec::from_iter(outputs.iter().zip(output_values));
                    by_signal.sort_unstable();
                    set_values = by_signal.into_iter().map(|(_, value)| value).collect();
                }
                let reads = assignments(&read_names, &values(step, &read), subject.enumerations());
                message += &format!("\n {}", if reads.is_empty() { " (no inputs)" } else { &reads });
                if !set.is_empty() {
                    message += &format!(" |{}", assignments(&set_names, &set_values, subject.enumerations()));
                }
            }
        }
        if self.latches != latches_before {
            message += "\nnote: the values after `|` are those of the loop's first round";
        }
        // A machine may have a choice, so what it sets is a part of the run.
        if let Wired::Machine { .. } = strategy {
            read.extend(set);
            read_names.extend(set_names);
        }
        let [prefix, cycle] =
            [self.prefix, self.cycle].map(|steps| steps.iter().map(|step| values(step, &read)).collect());
        LosingRun {
            inputs: read_names.iter().map(|name| String::from_iter(printable(name))).collect(),
            prefix,
            cycle,
            message,
        }
    }
}

/// ` name=value` for each signal, or for each enumeration whose bits form one of its values.
fn assignments(names: &[Vec<u8>], values: &[bool], enumerations: &[Enumeration]) -> String {
    let word = |(name, &value): (&Vec<u8>, &bool)| {
        format!(" {}={}", String::from_iter(printable(name)), u8::from(value))
    };
    let mut words = Vec::from_iter(names.iter().zip(values).map(word));
    for enumeration in enumerations {
        let Some(places) = enumeration.places(names).filter(|places| !places.is_empty()) else { continue };
        let bits = Vec::from_iter(places.iter().map(|&place| Some(values[place])));
        if let [value] = enumeration.possible_values(&bits)[..] {
            // The name of a value with several codes does not determine the bits. The bits then stay in the
            // text, since one of them may be at fault.
            if enumeration.values_with(&bits).is_some() {
                for &place in &places {
                    words[place].clear();
                }
            }
            words[places[0]].insert_str(0, &format!(" {}={value}", enumeration.name));
        }
    }
    words.concat()
}
