//! Turns a machine into gates, given a binary code for each state.
//!
//! A *signal* is an output or a bit of the next state's code. The machine is a relation between the present code, the
//! inputs and the signals, and the signals are fixed one after the other. A signal must be true where only true
//! leaves the later signals an allowed choice, and false where only false does. Elsewhere, and on unused codes, its
//! value is a don't-care. The function chosen is substituted into the relation before the next signal.

use super::decompose::Decomposer;
use super::machine::Machine;
use super::network::Network;
use crate::support::overrun::Attempt;
use crate::support::random::SplitMix;
use crate::synthesis::automaton::{Automaton, Side, variable_of};
use crate::synthesis::bdd::{Bdd, Space, Variable};

/// Past this many BDD nodes, the free use of don't-cares gives functions whose BDDs are too large to go on with, or to model-check.
const LARGE_FUNCTION: usize = 5000;

/// The code of each state. Codes are distinct, and the start state has code 0, since latches start at 0.
pub(super) type Codes = Vec<u32>;

/// A machine whose states are replaced by their codes.
pub(super) struct Encoded {
    pub(super) codes: Codes,
    /// The inputs that the relations depend on.
    pub(super) inputs: Vec<Variable>,
    pub(super) bit_count: usize,
    /// The variables of the outputs, and then of the next code's bits. Bit `b` of the present code is variable `b`.
    pub(super) signals: Vec<Variable>,
    /// For each state, the allowed combinations of inputs and signals.
    pub(super) relations: Vec<Bdd>,
}

impl Encoded {
    pub(super) fn new(
        automaton: &Automaton,
        side: Side,
        machine: &Machine,
        codes: Codes,
    ) -> Attempt<Encoded> {
        let space = &automaton.space;
        let bit_count = (u32::BITS - codes.iter().fold(0, |all, code| all | code).leading_zeros()) as usize;
        let first_next = variable_of(automaton.propositions.len());
        // Any code will do for a state in which the play is won.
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
        let inputs = automaton
            .set_by(side.other())
            .map(|(variable, _)| variable)
            .filter(|variable| support.contains(variable))
            .collect();
        let signals = automaton
            .set_by(side)
            .map(|(variable, _)| variable)
            .chain((first_next..).take(bit_count))
            .collect();
        Ok(Encoded { codes, inputs, bit_count, signals, relations })
    }

    /// Builds gates for all signals. After about `allowance` units of work, the rest is built by a faster method that
    /// takes more gates. With no `rng`, signals and variables are taken in their given order.
    pub(super) fn to_network(
        &self,
        space: &Space,
        allowance: u64,
        mut rng: Option<&mut SplitMix>,
        prefers_covers: bool,
    ) -> Attempt<Network> {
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
        let mut decomposer = Decomposer::new(space, &self.inputs, self.bit_count, allowance, rng);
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
