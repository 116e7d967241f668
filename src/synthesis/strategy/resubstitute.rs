//! Shrinks a network by resubstitution: expressing one gate after the other in terms of the remaining gates.
//!
//! A gate's *care set* is the patterns on which inverting the gate gives signals that the machine forbids. Any
//! formula that equals the gate on its care set can replace it. The replacement is made if it adds no more gates than
//! it frees; accepting ties leads out of local minima. The search for a formula follows Lee, Riener, Mishchenko,
//! Brayton and De Micheli, "A simulation-guided paradigm for logic synthesis and verification", 2021.

use super::matching::{Matcher, Tables};
use super::network::Network;
use super::patterns::Patterns;
use crate::support::overrun::Attempt;
use crate::support::random::SplitMix;
use crate::synthesis::bdd::Space;
use crate::synthesis::circuit::Literal;

/// A network whose tables take more words than this in total is not shrunk.
const MOST_WORDS: usize = 1 << 23;
const MOST_NEW_GATES: usize = 6;

/// Returns the smallest network seen. Stops after `patience` rounds over the gates without gain, or after about
/// `allowance` units of work.
pub(super) fn shrink(
    space: &Space,
    patterns: &mut Patterns,
    network: Network,
    patience: usize,
    allowance: u64,
    rng: &mut SplitMix,
) -> Attempt<Network> {
    if network.gates().end * patterns.words > MOST_WORDS {
        return Ok(network);
    }
    let work_limit = space.work().saturating_add(allowance);
    let tables = Tables { words: patterns.words, bits: patterns.sources.clone() };
    let mut shrinker =
        Shrinker { space, patterns, inverted: tables.clone(), tables, network, signals: Vec::new() };
    shrinker.simulate()?;
    let mut smallest = shrinker.network.clone();
    let mut smallest_size = smallest.size();
    let mut tries_without_gain = 0;
    let mut gate = 0;
    while tries_without_gain < patience * shrinker.network.gates().len() && space.work() < work_limit {
        let gates = shrinker.network.gates();
        gate = if gate > gates.start && gate <= gates.end { gate - 1 } else { gates.end - 1 };
        tries_without_gain += 1;
        if shrinker.replace(gate, rng)? && shrinker.network.size() < smallest_size {
            smallest.clone_from(&shrinker.network);
            smallest_size = smallest.size();
            tries_without_gain = 0;
        }
    }
    Ok(smallest)
}

struct Shrinker<'a> {
    space: &'a Space,
    patterns: &'a mut Patterns,
    network: Network,
    tables: Tables,
    /// The tables that result from inverting the gate being replaced. Valid only for that gate and those that depend
    /// on it.
    inverted: Tables,
    signals: Vec<u64>,
}

impl Shrinker<'_> {
    fn simulate(&mut self) -> Attempt<()> {
        let words = self.tables.words;
        let length = self.network.gates().end * words;
        self.tables.bits.resize(length, 0);
        self.inverted.bits.resize(length, 0);
        for gate in self.network.gates() {
            let (earlier, own) = self.tables.bits.split_at_mut(gate * words);
            conjoin(
                &mut own[..words],
                self.network.operands(gate).map(|operand| (&earlier[operand.variable() * words..], operand)),
            );
        }
        self.space.spend((self.network.gates().len() * (80 + words)) as u64)
    }

    /// Tries to replace `gate`, and returns whether a formula for it was found.
    fn replace(&mut self, gate: usize, rng: &mut SplitMix) -> Attempt<bool> {
        let (care, mut is_excluded) = self.care(gate)?;
        let cone = self.fanout_free_cone(gate);
        // Sometimes free only the top of the cone, so that the formula can reuse the gates below.
        let freed = if rng.index(2) == 0 { cone.len() } else { 1 + rng.index(cone.len()) };
        for &gate in &cone[..freed] {
            is_excluded[gate] = true;
        }
        let mut divisors: Vec<usize> =
            (1..is_excluded.len()).filter(|&variable| !is_excluded[variable]).collect();
        rng.shuffle(&mut divisors);
        let mut matcher = Matcher::new(&self.tables, &divisors, self.network.operands(gate));
        let found = matcher.find(Literal::of(gate), &care, freed.min(MOST_NEW_GATES), rng);
        self.space.spend(matcher.work + 30 * is_excluded.len() as u64)?;
        let Some(formula) = found else { return Ok(false) };
        let literal = formula.add_to(&mut self.network);
        // With structural hashing, the formula may turn out to contain `gate` itself.
        let replacement = (!self.depends_on(literal, gate)).then_some((gate, literal));
        self.network = self.network.rebuilt(replacement).rebuilt(None);
        self.simulate()?;
        Ok(true)
    }

    /// The care set of `gate`, and for each variable whether it depends on `gate`.
    fn care(&mut self, gate: usize) -> Attempt<(Vec<u64>, Vec<bool>)> {
        let words = self.tables.words;
        let mut depends = vec![false; self.network.gates().end];
        depends[gate] = true;
        conjoin(&mut self.inverted.bits[gate * words..][..words], [(self.tables.of(gate), Literal::TRUE); 2]);
        let mut work = 0;
        for later in gate + 1..depends.len() {
            let operands = self.network.operands(later);
            if operands.iter().any(|operand| depends[operand.variable()]) {
                depends[later] = true;
                let (inverted, own) = self.inverted.bits.split_at_mut(later * words);
                let table = |variable: usize| {
                    if depends[variable] { &inverted[variable * words..] } else { self.tables.of(variable) }
                };
                conjoin(&mut own[..words], operands.map(|operand| (table(operand.variable()), operand)));
                work += 10 + words;
            }
        }
        let mut care = vec![0; words];
        self.signals.resize(self.network.signals.len() * words, 0);
        for (&signal, table) in self.network.signals.iter().zip(self.signals.chunks_mut(words)) {
            let variable = signal.variable();
            let tables = if depends[variable] { &self.inverted } else { &self.tables };
            conjoin(table, [(tables.of(variable), signal); 2]);
            for ((changed, new), old) in
                care.iter_mut().zip(tables.of(variable)).zip(self.tables.of(variable))
            {
                *changed |= new ^ old;
            }
        }
        let checking = self.patterns.keep_forbidden(&self.signals, &mut care);
        self.space.spend((work + self.signals.len()) as u64 + checking)?;
        Ok((care, depends))
    }

    /// `gate` and the gates that are needed only through it. Each is listed after all gates that read it.
    fn fanout_free_cone(&self, gate: usize) -> Vec<usize> {
        let network = &self.network;
        let mut readers = vec![0u32; network.gates().end];
        for literal in
            network.gates().flat_map(|gate| network.operands(gate)).chain(network.signals.iter().copied())
        {
            readers[literal.variable()] += 1;
        }
        let mut cone = vec![gate];
        let mut position = 0;
        while let Some(&reader) = cone.get(position) {
            position += 1;
            for operand in network.operands(reader).map(Literal::variable) {
                readers[operand] -= 1;
                if readers[operand] == 0 && operand >= network.first_gate() {
                    cone.push(operand);
                }
            }
        }
        cone
    }

    fn depends_on(&self, literal: Literal, gate: usize) -> bool {
        let mut depends = vec![false; self.network.gates().end];
        depends[gate] = true;
        for later in gate + 1..=literal.variable() {
            depends[later] = self.network.operands(later).iter().any(|operand| depends[operand.variable()]);
        }
        depends[literal.variable()]
    }
}

/// Writes the conjunction of two tables to `result`. A table is inverted first if the literal beside it is inverted.
#[inline]
fn conjoin(result: &mut [u64], [(left, left_sign), (right, right_sign)]: [(&[u64], Literal); 2]) {
    let [left_mask, right_mask] = [left_sign, right_sign].map(Tables::mask);
    for ((result, left), right) in result.iter_mut().zip(left).zip(right) {
        *result = (left ^ left_mask) & (right ^ right_mask);
    }
}
