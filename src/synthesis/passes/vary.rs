//! Searches for a smaller circuit by hill climbing.
//!
//! A variation of the best design so far merges the states anew or changes their codes, and then builds and
//! shrinks the gates again. It becomes the best design unless it is larger. All limits count work and not
//! time, so the result is the same in every run.

use std::rc::Rc;

use super::merge::merged;
use super::resubstitute::{PATIENCE, shrunk, thorough_work};
use crate::engine::manager::{Registry, Stage};
use crate::support::overrun::Attempt;
use crate::support::random::SplitMix;
use crate::synthesis::automaton::STATE_BITS;
use crate::synthesis::bdd::Space;
use crate::synthesis::strategy::encode::{Codes, Design, Style};
use crate::synthesis::synthesiser::Synthesiser;
use crate::synthesis::synthesiser::draft::{Draft, Form, Level};
use crate::synthesis::synthesiser::pass::{Kind, Results, add};

pub(super) fn register(registry: &mut Registry) {
    add(
        registry,
        (Stage::Circuit, Kind::Trial(Level::Gates)),
        "vary",
        "Try other merges and codes at random, and keep the smallest circuit",
        |_| Ok(run),
    );
}

fn run(synthesiser: &mut Synthesiser<'_>, draft: &Draft) -> Results {
    let Form::Gates(mut best) = draft.form.clone() else { return Ok(Vec::new()) };
    let (space, allowance) = (synthesiser.workspace.space()?, synthesiser.step_work());
    // The search gets twice the work of the thorough shrinking that follows it.
    let budget = synthesiser.budget(2 * synthesiser.effort * thorough_work(draft.size()));
    let started = space.work();
    while space.work() - started < budget && best.network.size() > 0 {
        let design = variation(space, &best, allowance, &mut synthesiser.random)?;
        best = std::cmp::min_by_key(design, best, |design| design.network.size());
    }
    Ok(Vec::from_iter((best.network.size() < draft.size()).then(|| draft.with(Form::Gates(best)))))
}

/// A random neighbour of `best`: a new merge, all new codes, or one changed code.
fn variation(space: &Space, best: &Design, allowance: u64, random: &mut SplitMix) -> Attempt<Design> {
    let (freedom, mut machine) = (&best.freedom, Rc::clone(&best.machine));
    let codes = match random.index(6) {
        0 | 1 => {
            machine = Rc::new(merged(space, freedom, &freedom.machine, allowance, Some(random))?);
            fresh_codes(random, machine.states.len())
        }
        2 => fresh_codes(random, machine.states.len()),
        _ => changed_codes(random, best.encoded.codes.clone(), best.encoded.bit_count),
    };
    let style = match random.index(8) {
        0 => Style::Factored,
        1 | 2 => Style::Decomposed,
        _ => Style::Shuffled(random),
    };
    shrunk(
        space,
        Design::new(space, freedom, (&machine, codes), style, allowance)?,
        PATIENCE,
        allowance,
        random,
    )
}

/// Picks one of two one-hot encodings, or a binary, Gray or random encoding. State 0 has code 0 in each.
fn fresh_codes(random: &mut SplitMix, count: usize) -> Codes {
    let numbers = 0..count as u32;
    match random.index(5) {
        4 if count <= STATE_BITS => numbers.map(|state| 1 << state ^ 1).collect(),
        0 if count <= STATE_BITS + 1 => {
            numbers.map(|state| state.checked_sub(1).map_or(0, |bit| 1 << bit)).collect()
        }
        1 => numbers.collect(),
        2 => numbers.map(|state| state ^ state >> 1).collect(),
        _ => {
            let mut codes: Codes = (0..count.next_power_of_two() as u32).collect();
            random.shuffle(&mut codes[1..]);
            codes.truncate(count);
            codes
        }
    }
}

/// Flips up to two bits in the code of one state, now and then a bit not yet in use. If another state has the
/// resulting code, the two swap codes.
fn changed_codes(random: &mut SplitMix, mut codes: Codes, bit_count: usize) -> Codes {
    let state = random.index(codes.len());
    let bit_count = if random.index(4) == 0 { bit_count + 1 } else { bit_count };
    let mut new = codes[state];
    for _ in 0..=random.index(2) {
        new ^= 1 << random.index(bit_count.clamp(1, STATE_BITS));
    }
    match codes.iter().position(|&code| code == new) {
        Some(other) => codes.swap(state, other),
        None => codes[state] = new,
    }
    // Latches start at 0, so that must remain the code of the start state.
    let first = codes[0];
    codes.into_iter().map(|code| code ^ first).collect()
}
