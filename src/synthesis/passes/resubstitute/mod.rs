//! Shrinks a network by resubstitution: expressing one gate after the other in terms of the remaining gates.
//!
//! A gate's *care set* is the patterns on which inverting the gate gives signals that the machine forbids.
//! Any formula that equals the gate on its care set can replace it. The replacement is made if it adds no
//! more gates than it frees; accepting ties leads out of local minima. The search for a formula follows Lee,
//! Riener, Mishchenko, Brayton and De Micheli, "A simulation-guided paradigm for logic synthesis and
//! verification", 2021.

mod matching;
mod patterns;

use self::matching::{Matcher, Tables};
use self::patterns::Patterns;
use crate::engine::manager::{Registry, Stage};
use crate::support::overrun::Attempt;
use crate::support::random::SplitMix;
use crate::synthesis::bdd::Space;
use crate::synthesis::circuit::Literal;
use crate::synthesis::circuit::network::Network;
use crate::synthesis::strategy::encode::Design;
use crate::synthesis::synthesiser::Synthesiser;
use crate::synthesis::synthesiser::draft::{Draft, Form, Level};
use crate::synthesis::synthesiser::pass::{Kind, Results, add};

/// A network whose tables take more words than this in total is not shrunk.
const MOST_WORDS: usize = 1 << 23;
const MOST_NEW_GATES: usize = 6;
/// Shrinking stops after this many rounds over the gates without gain.
pub(super) const PATIENCE: u64 = 3;
/// With `[thorough]`, shrinking stops after this many rounds without gain for each unit of effort.
const THOROUGH_PATIENCE: u64 = 20;
/// For each unit of effort, `[thorough]` gets this much work for each gate or latch, up to
/// `MOST_THOROUGH_WORK`. These two numbers and `THOROUGH_PATIENCE` were tuned on the parity track of
/// SYNTCOMP.
const THOROUGH_WORK_PER_GATE: u64 = 50_000;
const MOST_THOROUGH_WORK: u64 = 6_000_000;

pub(super) fn register(registry: &mut Registry) {
    add(
        registry,
        (Stage::Circuit, Kind::Trial(Level::Gates)),
        "resubstitute",
        "Express each gate anew by the others [thorough]",
        |arguments| {
            let is_thorough = arguments.flag("thorough")?;
            Ok(move |synthesiser: &mut Synthesiser<'_>, draft: &Draft| run(is_thorough, synthesiser, draft))
        },
    );
}

fn run(is_thorough: bool, synthesiser: &mut Synthesiser<'_>, draft: &Draft) -> Results {
    let Form::Gates(design) = &draft.form else { return Ok(Vec::new()) };
    let (patience, work) = match synthesiser.effort {
        _ if !is_thorough => (PATIENCE, synthesiser.step_work()),
        0 => return Ok(Vec::new()),
        effort => (effort * THOROUGH_PATIENCE, effort * thorough_work(draft.size())),
    };
    let (space, allowance) = (synthesiser.workspace.space()?, synthesiser.budget(work));
    let design = shrunk(space, design.clone(), patience, allowance, &mut synthesiser.random)?;
    Ok(Vec::from_iter((design.network.size() < draft.size()).then(|| draft.with(Form::Gates(design)))))
}

/// For each unit of effort, the work that is worth spending on a circuit of this size.
pub(super) fn thorough_work(size: usize) -> u64 {
    MOST_THOROUGH_WORK.min(THOROUGH_WORK_PER_GATE * size as u64)
}

/// Returns the smallest network seen. Stops after `patience` rounds over the gates without gain, or after
/// about `allowance` units of work. A design with too many patterns to simulate stays as it is.
pub(super) fn shrunk(
    space: &Space,
    design: Design,
    patience: u64,
    allowance: u64,
    rng: &mut SplitMix,
) -> Attempt<Design> {
    let fits = |patterns: &Patterns| design.network.gates().end * patterns.words <= MOST_WORDS;
    let Some(patterns) = Patterns::new(space, &design.encoded)?.filter(fits) else { return Ok(design) };
    let network = design.network;
    let work_limit = space.work().saturating_add(allowance);
    let tables = Tables { words: patterns.words, bits: patterns.sources.clone() };
    let mut substituter =
        Substituter { space, patterns, inverted: tables.clone(), tables, network, signals: Vec::new() };
    substituter.simulate()?;
    let mut smallest = substituter.network.clone();
    let mut smallest_size = smallest.size();
    let mut tries_without_gain = 0;
    let mut gate = 0;
    while tries_without_gain < patience as usize * substituter.network.gates().len()
        && space.work() < work_limit
    {
        let gates = substituter.network.gates();
        gate = if gate > gates.start && gate <= gates.end { gate - 1 } else { gates.end - 1 };
        tries_without_gain += 1;
        if substituter.replace(gate, rng)? && substituter.network.size() < smallest_size {
            smallest.clone_from(&substituter.network);
            smallest_size = smallest.size();
            tries_without_gain = 0;
        }
    }
    Ok(Design { network: smallest, ..design })
}

struct Substituter<'a> {
    space: &'a Space,
    patterns: Patterns,
    network: Network,
    tables: Tables,
    /// The tables that result from inverting the gate being replaced. Valid only for that gate and those that
    /// depend on it.
    inverted: Tables,
    signals: Vec<u64>,
}

impl Substituter<'_> {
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

/// Writes the conjunction of two tables to `result`. A table is inverted first if the literal beside it is
/// inverted.
#[inline]
fn conjoin(result: &mut [u64], [(left, left_sign), (right, right_sign)]: [(&[u64], Literal); 2]) {
    let [left_mask, right_mask] = [left_sign, right_sign].map(Tables::mask);
    for ((result, left), right) in result.iter_mut().zip(left).zip(right) {
        *result = (left ^ left_mask) & (right ^ right_mask);
    }
}
