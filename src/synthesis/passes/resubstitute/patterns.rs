//! Checks the signals of a network against the machine, by bit-parallel simulation.
//!
//! A *pattern* is a state together with a value for each input. A *table* has one bit for each pattern.

use foldhash::{HashMap, HashMapExt};

use crate::support::overrun::Attempt;
use crate::synthesis::bdd::{Bdd, Space, Variable};
use crate::synthesis::strategy::encode::Encoded;

/// The longest table. A longer one no longer fits the cache, and a step of the search takes too long.
const MOST_WORDS: usize = 1 << 15;
/// The 64 bits of a word cover all values of this many inputs.
const INPUTS_IN_WORD: usize = 6;

/// All patterns of an encoded machine. Those of one state fill whole words, and repeat if there are fewer
/// than 64.
pub(super) struct Patterns {
    pub(super) words: usize,
    words_per_state: usize,
    /// The tables of the constant, the inputs and the bits of the state, end to end.
    pub(super) sources: Vec<u64>,
    input_count: usize,
    /// The BDD of each state's relation, as a straight-line program. Values 0 and 1 are the constants, each
    /// decision computes one more value, and the last value is the result.
    programs: Vec<Vec<Decision>>,
    values: Vec<u64>,
}

/// A BDD node: the table in `column` selects between two earlier values of the program.
#[derive(Clone, Copy)]
struct Decision {
    /// A position among the inputs followed by the signals.
    column: usize,
    branches: [usize; 2],
}

impl Patterns {
    /// `None` if a table would have more than `MOST_WORDS` words.
    pub(super) fn new(space: &Space, encoded: &Encoded) -> Attempt<Option<Patterns>> {
        let input_count = encoded.inputs.len();
        let beyond_word = input_count.saturating_sub(INPUTS_IN_WORD);
        if beyond_word > MOST_WORDS.ilog2() as usize || encoded.codes.len() << beyond_word > MOST_WORDS {
            return Ok(None);
        }
        let words_per_state = 1 << beyond_word;
        let words = encoded.codes.len() * words_per_state;
        let spread = |is_set: bool| if is_set { u64::MAX } else { 0 };
        let mut sources = vec![0; words];
        for input in 0..input_count {
            sources.extend((0..words).map(|word| match input.checked_sub(INPUTS_IN_WORD) {
                None => u64::MAX / ((1 << (1 << input)) + 1),
                Some(bit) => spread(word >> bit & 1 == 1),
            }));
        }
        for bit in 0..encoded.bit_count {
            sources
                .extend((0..words).map(|word| spread(encoded.codes[word / words_per_state] >> bit & 1 == 1)));
        }
        let columns: HashMap<Variable, usize> =
            encoded.inputs.iter().chain(&encoded.signals).copied().zip(0..).collect();
        let mut programs = Vec::new();
        for relation in &encoded.relations {
            let mut compiler =
                Compiler { space, columns: &columns, program: Vec::new(), known: HashMap::new() };
            compiler.value_of(relation)?;
            programs.push(compiler.program);
        }
        Ok(Some(Patterns { words, words_per_state, sources, input_count, programs, values: Vec::new() }))
    }

    /// Narrows the set of patterns `changed` to those on which the machine forbids `signals`, which holds the
    /// table of each signal in turn. Returns the work done.
    pub(super) fn keep_forbidden(&mut self, signals: &[u64], changed: &mut [u64]) -> u64 {
        let width = self.words_per_state;
        let mut work = 0;
        for (state, (program, changed)) in self.programs.iter().zip(changed.chunks_mut(width)).enumerate() {
            if changed.iter().all(|&word| word == 0) {
                continue;
            }
            self.values.resize(self.values.len().max((2 + program.len()) * width), 0);
            self.values[width..2 * width].fill(u64::MAX);
            for (position, decision) in program.iter().enumerate() {
                let table = match decision.column.checked_sub(self.input_count) {
                    None => &self.sources[(1 + decision.column) * self.words..],
                    Some(signal) => &signals[signal * self.words..],
                };
                let (earlier, own) = self.values.split_at_mut((2 + position) * width);
                let [low, high] = decision.branches.map(|branch| &earlier[branch * width..][..width]);
                let conditions = &table[state * width..][..width];
                for (word, own) in own[..width].iter_mut().enumerate() {
                    *own = conditions[word] & high[word] | !conditions[word] & low[word];
                }
            }
            for (changed, allowed) in changed.iter_mut().zip(&self.values[(1 + program.len()) * width..]) {
                *changed &= !allowed;
            }
            work += (program.len() * (8 + width)) as u64;
        }
        work
    }
}

struct Compiler<'a> {
    space: &'a Space,
    columns: &'a HashMap<Variable, usize>,
    program: Vec<Decision>,
    known: HashMap<Bdd, usize>,
}

impl Compiler<'_> {
    fn value_of(&mut self, function: &Bdd) -> Attempt<usize> {
        if let Some(&known) = self.known.get(function) {
            return Ok(known);
        }
        let Some((variable, [low, high])) = function.split() else {
            return Ok(usize::from(self.space.is_true(function)));
        };
        self.space.spend(200)?;
        let branches = [self.value_of(&low)?, self.value_of(&high)?];
        self.program.push(Decision { column: self.columns[&variable], branches });
        self.known.insert(function.clone(), 1 + self.program.len());
        Ok(1 + self.program.len())
    }
}
