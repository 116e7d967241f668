//! Picks a function for each output among the permitted moves, and builds its gates.
//!
//! A function need be right only in the states that the permitted moves reach. Where a function can do
//! without some variables, the bits of watchers are dropped first, because only the bits that some function
//! still reads get a latch.

use super::moves::Permitted;
use super::transitions::Transitions;
use super::watchers::{ADVANCE, Watchers};
use crate::support::overrun::Attempt;
use crate::support::random::SplitMix;
use crate::synthesis::bdd::{Bdd, Variable};
use crate::synthesis::circuit::Literal;
use crate::synthesis::circuit::wiring::Fragment;
use crate::synthesis::strategy::decompose::Decomposer;

/// For each unit of effort, this many other orders of the outputs and variables are tried, if the budget
/// lasts.
const TRIES_PER_EFFORT: u64 = 4;

/// The smallest circuit that is found within about `budget`.
pub(super) fn smallest(
    watchers: &Watchers,
    permitted: &Permitted,
    effort: u64,
    budget: u64,
) -> Attempt<Fragment> {
    let space = &watchers.space;
    let bits = [&permitted.counter[..], &watchers.bits].concat();
    let transitions = Transitions::of(watchers, &bits)?;
    let into_free = transitions.steps_into(&permitted.free)?;
    let moves = space.or(&permitted.moves, &space.and(&into_free, &watchers.safe)?)?;
    let reached =
        space.without(&transitions.reached_by(&space.without(&moves, &into_free)?)?, &permitted.free)?;
    let picker = Picker { watchers, bits, counter_bits: permitted.counter.len(), into_free, budget };
    let all_moves = space.and(&moves, &reached)?;

    let (started, mut random) = (space.work(), SplitMix::new(0));
    let (mut best, mut taken) = picker.pick(&all_moves, None)?;
    for attempt in 0..effort * TRIES_PER_EFFORT {
        if space.work() - started > budget || best.network.size() == 0 {
            break;
        }
        // Every other try stays among the states that the best circuit reaches, which leaves more
        // don't-cares.
        let mut allowed = all_moves.clone();
        if attempt % 2 == 0 {
            let own = transitions.reached_by(&space.without(&taken, &picker.into_free)?)?;
            let stays = space.or(&transitions.steps_into(&own)?, &picker.into_free)?;
            allowed = space.and(&space.and(&allowed, &own)?, &stays)?;
        }
        let Ok((other, steps)) = picker.pick(&allowed, (attempt > 0).then_some(&mut random)) else { break };
        if other.network.size() <= best.network.size() {
            (best, taken) = (other, steps);
        }
    }
    Ok(best)
}

struct Picker<'a> {
    watchers: &'a Watchers,
    /// The state bits with their next values: first the counter's, and then the watchers'.
    bits: Vec<(Variable, Bdd)>,
    counter_bits: usize,
    /// After these steps the latches no longer matter.
    into_free: Bdd,
    budget: u64,
}

impl Picker<'_> {
    /// A circuit that makes only `moves`, and the steps that it takes. The outputs and `ADVANCE` get their
    /// functions one after the other, and each may read the earlier ones. With `random`, the order of the
    /// outputs and of the variables is shuffled.
    fn pick(&self, moves: &Bdd, random: Option<&mut SplitMix>) -> Attempt<(Fragment, Bdd)> {
        let Watchers { space, inputs, outputs, .. } = self.watchers;
        let variables = |ports: &[(u32, Variable)]| Vec::from_iter(ports.iter().map(|port| port.1));
        let bits = Vec::from_iter(self.bits.iter().map(|&(variable, _)| variable));
        let (counter, watching) = bits.split_at(self.counter_bits);
        let mut chosen = [variables(outputs), vec![ADVANCE]].concat();
        let [mut watching, mut others] = [watching.to_vec(), [&variables(inputs), counter, &chosen].concat()];
        if let Some(random) = random {
            for list in [&mut chosen, &mut watching, &mut others] {
                random.shuffle(list);
            }
        }
        let mut decomposer =
            Decomposer::new(space, &variables(inputs), &bits, [watching, others].concat(), self.budget);
        let mut steps = moves.clone();
        if self.watchers.moves_first {
            // Only outputs that suit all inputs stay, so no function for an output needs an input.
            chosen.sort_by_key(|&variable| variable == ADVANCE);
            let all_inputs = space.cube(inputs.iter().map(|port| (port.1, true)))?;
            steps = space.and(
                &steps,
                &space.for_all(&all_inputs, &space.exists(space.literal(ADVANCE, true), &steps)?)?,
            )?;
        }
        for (position, &variable) in chosen.iter().enumerate() {
            let later = space.cube(chosen[position + 1..].iter().map(|&variable| (variable, true)))?;
            let [may_be_off, may_be_on] = space.cofactors(&space.exists(&later, &steps)?, variable)?;
            let signal = decomposer
                .build(&space.without(&may_be_on, &may_be_off)?, &space.without(&may_be_off, &may_be_on)?)?;
            steps = space.and(&steps, &space.equivalent(space.literal(variable, true), &signal.function)?)?;
            decomposer.sources.insert(variable, signal.literal);
        }
        let values = outputs.iter().map(|(_, variable)| decomposer.sources[variable]);
        decomposer.network.signals = values.chain(bits.iter().map(|_| Literal::FALSE)).collect();

        // Only a bit that some gate reads needs its next value built, and that value may read further bits.
        let (care, mut is_built) = (space.without(&steps, &self.into_free)?, vec![false; bits.len()]);
        loop {
            let is_needed = decomposer.network.needed().split_off(decomposer.network.first_bit());
            let Some(bit) = (0..bits.len()).find(|&bit| is_needed[bit] && !is_built[bit]) else { break };
            let next = &self.bits[bit].1;
            decomposer.network.signals[outputs.len() + bit] =
                decomposer.build(&space.and(&care, next)?, &space.without(&care, next)?)?.literal;
            is_built[bit] = true;
        }
        let [reads, sets] = [inputs, outputs].map(|ports| ports.iter().map(|port| port.0).collect());
        Ok((Fragment { network: decomposer.network.rebuilt(None), reads, sets }, steps))
    }
}
