//! Searches for a small circuit by hill climbing.
//!
//! A variation of the best design so far merges the states anew or changes their codes, and then builds and shrinks
//! the gates again. It becomes the best design unless it is larger. All limits count work and not time, so the result
//! is the same in every run.

use std::rc::Rc;

use super::encode::{Codes, Encoded};
use super::machine::Machine;
use super::merge::merged;
use super::network::Network;
use super::patterns::Patterns;
use super::resubstitute::shrink;
use crate::support::overrun::Attempt;
use crate::support::random::SplitMix;
use crate::synthesis::automaton::{Automaton, STATE_BITS, Side};
use crate::synthesis::bdd::Bdd;
use crate::synthesis::circuit::{Circuit, Latch, Literal, Output};

/// For each unit of effort, the work that one step may take: merging, decomposing or shrinking.
const STEP_WORK: u64 = 2_500_000;
/// For each unit of effort, the work that all variations together may take: this much for each gate or latch of the
/// first circuit, up to `MOST_VARIATION_WORK`.
const WORK_PER_GATE: u64 = 100_000;
const MOST_VARIATION_WORK: u64 = 12_000_000;
/// Shrinking a design stops after this many rounds without gain.
const PATIENCE: usize = 3;
/// For each unit of effort, the rounds without gain after which the final shrinking of the best design stops.
const FINAL_PATIENCE: usize = 20;

/// A circuit of this size is not built once more without merging.
const FEW_GATES: usize = 12;

/// A candidate circuit, with the merged machine and the state codes that it was built from.
struct Design {
    machine: Rc<Machine>,
    encoded: Encoded,
    /// `None` if there are too many patterns to simulate. The network is then not shrunk.
    patterns: Option<Patterns>,
    network: Network,
    size: usize,
}

impl Design {
    fn or_smaller(self, other: Design) -> Design {
        if other.size < self.size { other } else { self }
    }
}

/// How the signals are turned into gates.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Style {
    /// By bi-decomposition, with signals and variables in their given order.
    Plain,
    Random,
    /// By factoring sums of products, which keeps a multiplexer with many unused selections small.
    Covers,
}

/// Returns the smallest circuit found that makes only moves of `permitted`. `own_codes` are worth trying for its states as they are.
pub(super) fn small_circuit(
    automaton: &Automaton,
    side: Side,
    permitted: &Machine,
    own_codes: Option<Codes>,
    effort: u32,
) -> Attempt<Circuit> {
    let space = &automaton.space;
    let effort = u64::from(effort);
    let allowance = (effort + 1) * STEP_WORK;
    let mut search =
        Search { automaton, side, outputs: automaton.cube_of(side)?, rng: SplitMix::new(0), allowance };
    let machine = Rc::new(merged(space, &search.outputs, permitted, 3 * allowance, None)?);
    let mut best =
        search.design(Rc::clone(&machine), (0..machine.states.len() as u32).collect(), Style::Plain)?;
    if effort > 0 && best.size > 0 {
        let codes = best.encoded.codes.clone();
        best = best.or_smaller(search.design(machine, codes, Style::Covers)?);
    }
    if let Some(codes) = own_codes.filter(|_| best.size > FEW_GATES) {
        let machine = Rc::new(permitted.clone());
        for style in [Style::Plain, Style::Covers] {
            best = best.or_smaller(search.design(Rc::clone(&machine), codes.clone(), style)?);
        }
    }

    let budget = effort * (WORK_PER_GATE * best.size as u64).min(MOST_VARIATION_WORK);
    let started = space.work();
    while space.work() - started < budget && best.size > 0 {
        let design = search.variation(permitted, &best)?;
        if design.size <= best.size {
            best = design;
        }
    }

    if let Some(patterns) = &mut best.patterns {
        best.network = shrink(
            space,
            patterns,
            best.network,
            FINAL_PATIENCE * effort as usize,
            budget / 2,
            &mut search.rng,
        )?;
    }
    if side == Side::Environment {
        // A counter-strategy moves first, so its outputs must not depend on its inputs. Each state allows the same
        // outputs on all inputs, so the outputs for all-false inputs are always allowed.
        best.network = best.network.with_outputs_ignoring_inputs();
    }
    Ok(to_circuit(automaton, side, &best))
}

struct Search<'a> {
    automaton: &'a Automaton,
    side: Side,
    /// The cube of the propositions that `side` sets.
    outputs: Bdd,
    rng: SplitMix,
    /// The work that one step may take: merging, decomposing or shrinking.
    allowance: u64,
}

impl Search<'_> {
    fn design(&mut self, machine: Rc<Machine>, codes: Codes, style: Style) -> Attempt<Design> {
        let space = &self.automaton.space;
        let encoded = Encoded::new(self.automaton, self.side, &machine, codes)?;
        let mut network = encoded.to_network(
            space,
            self.allowance,
            (style == Style::Random).then_some(&mut self.rng),
            style == Style::Covers,
        )?;
        let mut patterns = Patterns::new(space, &encoded)?;
        if let Some(patterns) = &mut patterns {
            network = shrink(space, patterns, network, PATIENCE, self.allowance, &mut self.rng)?;
        }
        Ok(Design { machine, encoded, patterns, size: network.size(), network })
    }

    /// A random neighbour of `best`: a new merge of `permitted`, all new codes, or one changed code.
    fn variation(&mut self, permitted: &Machine, best: &Design) -> Attempt<Design> {
        let mut machine = Rc::clone(&best.machine);
        let codes = match self.rng.index(6) {
            0 | 1 => {
                machine = Rc::new(merged(
                    &self.automaton.space,
                    &self.outputs,
                    permitted,
                    self.allowance,
                    Some(&mut self.rng),
                )?);
                self.fresh_codes(machine.states.len())
            }
            2 => self.fresh_codes(machine.states.len()),
            _ => self.changed_codes(best.encoded.codes.clone(), best.encoded.bit_count),
        };
        let style = match self.rng.index(8) {
            0 => Style::Covers,
            1 | 2 => Style::Plain,
            _ => Style::Random,
        };
        self.design(machine, codes, style)
    }

    /// Picks one of two one-hot encodings, or a binary, Gray or random encoding. State 0 has code 0 in each.
    fn fresh_codes(&mut self, count: usize) -> Codes {
        let numbers = 0..count as u32;
        match self.rng.index(5) {
            4 if count <= STATE_BITS => numbers.map(|state| 1 << state ^ 1).collect(),
            0 if count <= STATE_BITS + 1 => {
                numbers.map(|state| state.checked_sub(1).map_or(0, |bit| 1 << bit)).collect()
            }
            1 => numbers.collect(),
            2 => numbers.map(|state| state ^ state >> 1).collect(),
            _ => {
                let mut codes: Codes = (0..count.next_power_of_two() as u32).collect();
                self.rng.shuffle(&mut codes[1..]);
                codes.truncate(count);
                codes
            }
        }
    }

    /// Flips up to two bits in the code of one state, now and then a bit not yet in use. If another state has the
    /// resulting code, the two swap codes.
    fn changed_codes(&mut self, mut codes: Codes, bit_count: usize) -> Codes {
        let state = self.rng.index(codes.len());
        let bit_count = if self.rng.index(4) == 0 { bit_count + 1 } else { bit_count };
        let mut new = codes[state];
        for _ in 0..=self.rng.index(2) {
            new ^= 1 << self.rng.index(bit_count.clamp(1, STATE_BITS));
        }
        match codes.iter().position(|&code| code == new) {
            Some(other) => codes.swap(state, other),
            None => codes[state] = new,
        }
        // Latches start at 0, so that must remain the code of the start state.
        let first = codes[0];
        codes.into_iter().map(|code| code ^ first).collect()
    }
}

/// The circuit has a port for every proposition, but only the latches and gates that an output depends on.
fn to_circuit(automaton: &Automaton, side: Side, Design { network, encoded, .. }: &Design) -> Circuit {
    let is_needed = network.needed();
    let mut literals = vec![Literal::FALSE];
    let mut inputs = Vec::new();
    for (variable, name) in automaton.set_by(side.other()) {
        inputs.push(Some(name.to_vec()));
        if encoded.inputs.contains(&variable) {
            literals.push(Literal::of(inputs.len()));
        }
    }
    let mut variable = inputs.len();
    for &is_needed in &is_needed[network.first_bit()..] {
        variable += usize::from(is_needed);
        literals.push(Literal::of(variable));
    }
    let (values, next_bits) = network.signals.split_at(network.output_count());
    let latches =
        next_bits.iter().zip(&is_needed[network.first_bit()..]).filter(|&(_, &is_needed)| is_needed);
    let gates = network.gates().filter(|&gate| is_needed[gate]);
    let output = |((_, name), value): ((_, &[u8]), &Literal)| Output {
        name: Some(name.to_vec()),
        value: value.through(&literals),
    };
    Circuit {
        inputs,
        latches: latches
            .map(|(next, _)| Latch { next: next.through(&literals), initial: Some(false) })
            .collect(),
        gates: gates.map(|gate| network.operands(gate).map(|operand| operand.through(&literals))).collect(),
        outputs: automaton.set_by(side).zip(values).map(output).collect(),
    }
}
