//! Turns a machine into gates, given a binary code for each state.
//!
//! A *signal* is an output or a bit of the next state's code. The machine is a relation between the present
//! code, the inputs and the signals, and the signals are fixed one after the other. A signal must be true
//! where only true leaves the later signals an allowed choice, and false where only false does. Elsewhere,
//! and on unused codes, its value is a don't-care. The function chosen is substituted into the relation
//! before the next signal.

use std::rc::Rc;

use super::decompose::Decomposer;
use super::machine::{Freedom, Machine};
use crate::support::overrun::Attempt;
use crate::support::random::SplitMix;
use crate::synthesis::automaton::{Side, variable_of};
use crate::synthesis::bdd::{Bdd, Space, Variable};
use crate::synthesis::circuit::network::Network;
use crate::synthesis::circuit::wiring::Fragment;

/// Past this many BDD nodes, the free use of don't-cares gives functions whose BDDs are too large to go on
/// with, or to model-check.
const LARGE_FUNCTION: usize = 5000;

/// The code of each state. Codes are distinct, and the start state has code 0, since latches start at 0.
pub(crate) type Codes = Vec<u32>;

/// A machine whose states are replaced by their codes.
pub(crate) struct Encoded {
    pub(crate) codes: Codes,
    /// The inputs that the relations depend on.
    pub(crate) inputs: Vec<Variable>,
    pub(crate) bit_count: usize,
    /// The variables of the outputs, and then of the next code's bits. Bit `b` of the present code is
    /// variable `b`.
    pub(crate) signals: Vec<Variable>,
    /// For each state, the allowed combinations of inputs and signals.
    pub(crate) relations: Vec<Bdd>,
}

/// How the signals are turned into gates.
pub(crate) enum Style<'a> {
    /// By bi-decomposition, with signals and variables in their given order.
    Decomposed,
    /// By bi-decomposition, with signals and variables in a random order.
    Shuffled(&'a mut SplitMix),
    /// By factoring sums of products, which keeps a multiplexer with many unused selections small.
    Factored,
}

/// A network of gates, with the machine and the codes that it was built from.
#[derive(Clone)]
pub(crate) struct Design {
    pub(crate) freedom: Rc<Freedom>,
    pub(crate) machine: Rc<Machine>,
    pub(crate) encoded: Rc<Encoded>,
    pub(crate) network: Network,
}

impl Design {
    /// Builds gates for `machine` with these codes. After about `allowance` units of work, the rest is built
    /// by a faster method that takes more gates.
    pub(crate) fn new(
        space: &Space,
        freedom: &Rc<Freedom>,
        (machine, codes): (&Rc<Machine>, Codes),
        style: Style<'_>,
        allowance: u64,
    ) -> Attempt<Design> {
        let encoded = Rc::new(Encoded::new(space, freedom, machine, codes)?);
        let network = encoded.to_network(space, allowance, style)?;
        Ok(Design { freedom: Rc::clone(freedom), machine: Rc::clone(machine), encoded, network })
    }

    pub(crate) fn to_fragment(&self) -> Fragment {
        let Freedom { side, alphabet, .. } = &*self.freedom;
        // A counter-strategy moves first, so its outputs must not depend on its inputs. Each state allows the
        // same outputs on all inputs, so the outputs for all-false inputs are always allowed.
        let network = if *side == Side::Controller {
            self.network.clone()
        } else {
            self.network.with_outputs_ignoring_inputs()
        };
        let reads = self.encoded.inputs.iter().map(|&variable| alphabet.signal_of(variable)).collect();
        let sets = alphabet.variables_of(*side).map(|variable| alphabet.signal_of(variable)).collect();
        Fragment { network, reads, sets }
    }
}

impl Encoded {
    fn new(space: &Space, freedom: &Freedom, machine: &Machine, codes: Codes) -> Attempt<Encoded> {
        let Freedom { side, alphabet, .. } = freedom;
        let bit_count = (u32::BITS - codes.iter().fold(0, |all, code| all | code).leading_zeros()) as usize;
        let first_next = variable_of(alphabet.len());
        // Once the play is won, nothing that follows matters. So a move into such a state may set any next
        // code.
        let next_cubes: Vec<Bdd> = (0..codes.len())
            .map(|state| {
                code_cube(
                    space,
                    first_next,
                    if machine.is_free(space, state) { 0 } else { bit_count },
                    codes[state],
                )
            })
            .collect::<Attempt<_>>()?;
        let mut relations = Vec::new();
        for moves in &machine.states {
            let parts: Vec<Bdd> = moves
                .iter()
                .map(|step| space.and(&step.label, &next_cubes[step.target]))
                .collect::<Attempt<_>>()?;
            relations.push(space.any(&parts)?);
        }
        let (support, _) = space.support(&relations)?;
        let inputs =
            alphabet.variables_of(side.other()).filter(|variable| support.contains(variable)).collect();
        let signals = alphabet.variables_of(*side).chain((first_next..).take(bit_count)).collect();
        Ok(Encoded { codes, inputs, bit_count, signals, relations })
    }

    /// Fixes the signals one after the other, as the top of this file describes, and builds gates for each.
    fn to_network(&self, space: &Space, allowance: u64, style: Style<'_>) -> Attempt<Network> {
        let prefers_covers = matches!(style, Style::Factored);
        let mut rng = if let Style::Shuffled(rng) = style { Some(rng) } else { None };
        let mut parts = Vec::new();
        for (&code, relation) in
            self.codes.iter().zip(&self.relations).filter(|(_, relation)| !space.is_true(relation))
        {
            parts.push(space.and(&code_cube(space, 0, self.bit_count, code)?, relation)?);
        }
        let mut relation = space.any(&parts)?;
        let mut order: Vec<usize> = (0..self.signals.len()).collect();
        if let Some(rng) = &mut rng {
            rng.shuffle(&mut order);
        }
        let all_signals = space.cube(self.signals.iter().map(|&signal| (signal, true)))?;
        let bits = Vec::from_iter(0..self.bit_count as Variable);
        let mut variables = [&bits[..], &self.inputs].concat();
        if let Some(rng) = rng {
            rng.shuffle(&mut variables);
        }
        let mut decomposer = Decomposer::new(space, &self.inputs, &bits, variables, allowance);
        let mut literals = Vec::new();
        for position in order {
            let [without, with] = space.cofactors(&relation, self.signals[position])?;
            let [may_be_off, may_be_on] =
                [space.exists(&all_signals, &without)?, space.exists(&all_signals, &with)?];
            let (on, off) =
                (space.without(&may_be_on, &may_be_off)?, space.without(&may_be_off, &may_be_on)?);
            let signal = if on.node_count() + off.node_count() > LARGE_FUNCTION {
                decomposer.build_multiplexers(&on, &off)
            } else if prefers_covers {
                decomposer.build_from_cover(&on, &off)
            } else {
                decomposer.build(&on, &off)
            }?;
            relation = space.if_then_else(&signal.function, &with, &without)?;
            literals.push((position, signal.literal));
        }
        literals.sort_unstable();
        let mut network = decomposer.network;
        network.signals = literals.into_iter().map(|(_, literal)| literal).collect();
        Ok(network.rebuilt(None))
    }
}

fn code_cube(space: &Space, first: Variable, bit_count: usize, code: u32) -> Attempt<Bdd> {
    space.cube((0..bit_count as u32).map(|bit| (first + bit, code >> bit & 1 == 1)))
}
