//! Finds a small formula that equals a gate on a care set of patterns, for resubstitution.
//!
//! The formula is a decision list over the *divisors*, the variables that it may read. The care set has two
//! *sides*: the patterns where the gate is false, and those where it is true. The search greedily takes a
//! literal, or a conjunction of two, that holds on much of one side and on none of the other. It removes the
//! patterns so covered, and repeats until one side is empty.

use crate::support::random::SplitMix;
use crate::synthesis::circuit::Literal;
use crate::synthesis::circuit::network::Network;

/// At most this many literals are tried in pairs.
const MOST_FACTORS: usize = 100;

/// The truth tables of all variables, concatenated. Each has `words` words, with a bit for each pattern.
#[derive(Clone)]
pub(super) struct Tables {
    pub(super) words: usize,
    pub(super) bits: Vec<u64>,
}

impl Tables {
    #[inline]
    pub(super) fn of(&self, variable: usize) -> &[u64] {
        &self.bits[variable * self.words..][..self.words]
    }

    /// The XOR mask that turns a word of a variable's table into a word of the table of `literal`.
    #[inline]
    pub(super) fn mask(literal: Literal) -> u64 {
        u64::from(literal.is_inverted()).wrapping_neg()
    }

    #[inline]
    fn word(&self, literal: Literal, position: usize) -> u64 {
        self.bits[literal.variable() * self.words + position] ^ Tables::mask(literal)
    }
}

/// A conjunction of two literals. A single literal is stored twice.
type Product = [Literal; 2];
/// A set of patterns, as its nonzero words with their positions.
type SparseSet = Vec<(usize, u64)>;

/// A decision list: the first product that holds gives the value, and `otherwise` applies if none does.
pub(super) struct Formula {
    decisions: Vec<(Product, bool)>,
    otherwise: bool,
}

impl Formula {
    pub(super) fn add_to(&self, network: &mut Network) -> Literal {
        let mut rest = Literal::FALSE.inverted_if(self.otherwise);
        for &([left, right], value) in self.decisions.iter().rev() {
            let product = network.and(left, right);
            rest = if value { network.or(product, rest) } else { network.and(!product, rest) };
        }
        rest
    }
}

pub(super) struct Matcher<'a> {
    tables: &'a Tables,
    divisors: &'a [usize],
    /// The operands of the gate to replace. This pair is skipped, since it would only rebuild the gate.
    old_operands: Product,
    pub(super) work: u64,
}

/// A product that holds on `covered` patterns of the side `value`, and on none of the other side.
#[derive(Clone, Copy)]
struct Candidate {
    product: Product,
    value: bool,
    covered: u64,
}

impl<'a> Matcher<'a> {
    pub(super) fn new(tables: &'a Tables, divisors: &'a [usize], old_operands: Product) -> Matcher<'a> {
        Matcher { tables, divisors, old_operands, work: 0 }
    }

    /// A formula of at most `gate_count` gates that equals `target` on `care`.
    pub(super) fn find(
        &mut self,
        target: Literal,
        care: &[u64],
        gate_count: usize,
        rng: &mut SplitMix,
    ) -> Option<Formula> {
        let side = |literal| -> SparseSet {
            let words = care
                .iter()
                .enumerate()
                .map(|(position, word)| (position, word & self.tables.word(literal, position)));
            words.filter(|&(_, word)| word != 0).collect()
        };
        // The patterns on which the formula must be false, and those on which it must be true.
        let mut sides = [side(!target), side(target)];
        self.work += 2 * care.len() as u64;
        let mut decisions = Vec::new();
        let mut gates_left = gate_count;
        while !sides.iter().any(Vec::is_empty) {
            let Candidate { product: [left, right], value, .. } = self.best(&mut sides, gates_left, rng)?;
            let side = &mut sides[usize::from(value)];
            side.retain_mut(|(position, word)| {
                *word &= !(self.tables.word(left, *position) & self.tables.word(right, *position));
                *word != 0
            });
            gates_left =
                gates_left.checked_sub(usize::from(left != right) + usize::from(!side.is_empty()))?;
            decisions.push(([left, right], value));
        }
        Some(Formula { decisions, otherwise: sides[0].is_empty() })
    }

    /// The next decision of the list. A literal that covers a whole side is best, and then a pair that does.
    /// Otherwise the product that covers the largest share of its side for each gate is taken. `None` if no
    /// product helps within `gates_left` gates.
    fn best(
        &mut self,
        sides: &mut [SparseSet; 2],
        gates_left: usize,
        rng: &mut SplitMix,
    ) -> Option<Candidate> {
        let totals = sides
            .each_ref()
            .map(|side| side.iter().map(|(_, word)| u64::from(word.count_ones())).sum::<u64>());
        let covers_side = |candidate: &Candidate| candidate.covered == totals[usize::from(candidate.value)];
        let share = |candidate: &Candidate| (candidate.covered << 20) / totals[usize::from(candidate.value)];
        let mut singles: Vec<Candidate> = Vec::new();
        // The literals that hold on some of each side.
        let mut factors = Vec::new();
        for literal in
            self.divisors.iter().flat_map(|&variable| [Literal::of(variable), !Literal::of(variable)])
        {
            match sides.each_mut().map(|side| self.holds_on_some([literal; 2], side)) {
                [true, true] => factors.push(literal),
                [_, value] => singles.push(self.candidate([literal; 2], value, sides)),
            }
        }
        let whole = singles.iter().copied().find(covers_side);
        if whole.is_some() || gates_left == 0 {
            return whole;
        }
        let mut pairs = Vec::new();
        for value in [false, true] {
            // With one gate left, only a pair that covers all of its side will do.
            let side = &mut sides[usize::from(value)];
            let usable = factors
                .iter()
                .copied()
                .filter(|&factor| gates_left > 1 || !self.holds_on_some([!factor; 2], side));
            let usable: Vec<Literal> = usable.take(MOST_FACTORS).collect();
            for (position, &right) in usable.iter().enumerate() {
                for &left in &usable[..position] {
                    let product = [left.min(right), left.max(right)];
                    if left != !right
                        && product != self.old_operands
                        && !self.holds_on_some(product, &mut sides[usize::from(!value)])
                    {
                        pairs.push(self.candidate(product, value, sides));
                    }
                }
            }
        }
        if let Some(whole) = pairs.iter().copied().find(covers_side) {
            return Some(whole);
        }
        // A literal costs one gate and a pair two. The random factor keeps the search from going round in
        // circles.
        let mut merit = |candidate: &Candidate| {
            let price = if candidate.product[0] == candidate.product[1] { 1 } else { 2 };
            share(candidate) / price * (8 + rng.index(4) as u64)
        };
        singles
            .into_iter()
            .chain(pairs)
            .filter(|candidate| candidate.covered > 0 && gates_left > 1)
            .max_by_key(|candidate| merit(candidate))
    }

    /// Whether the product holds on some pattern of `side`. The word with that pattern moves towards the
    /// front, since it is likely to be a witness for later products too.
    #[inline]
    fn holds_on_some(&mut self, [left, right]: Product, side: &mut SparseSet) -> bool {
        let shows = |&(position, word): &(usize, u64)| {
            word & self.tables.word(left, position) & self.tables.word(right, position) != 0
        };
        let found = side.iter().position(shows);
        self.work += 4 + 2 * found.unwrap_or(side.len()) as u64;
        if let Some(position) = found {
            side.swap(position, position / 4);
        }
        found.is_some()
    }

    fn candidate(
        &mut self,
        product @ [left, right]: Product,
        value: bool,
        sides: &[SparseSet; 2],
    ) -> Candidate {
        let side = &sides[usize::from(value)];
        self.work += 4 + 3 * side.len() as u64;
        let count = |&(position, word): &(usize, u64)| {
            (word & self.tables.word(left, position) & self.tables.word(right, position)).count_ones()
        };
        Candidate { product, value, covered: side.iter().map(count).map(u64::from).sum() }
    }
}
