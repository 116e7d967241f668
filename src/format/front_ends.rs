//! Says which front end a text is for, from its first words.

use std::io::{self, Read};

use crate::support::tokens::blanks_and_c_comments;

/// Comments before the first word may be this long.
const MOST_START_BYTES: u64 = 1 << 20;
/// This much text after the comments shows the first words.
const WORD_BYTES: usize = 64;

/// The formats that are known by their first words. Games and solutions have none.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum FrontEnd {
    /// An automaton, a machine, or a game of Spot.
    Hoa,
    Tlsf,
    Aiger,
    /// A verdict, which a strategy may follow.
    Verdict,
}

const FIRST_WORDS: [(&[&str], FrontEnd); 8] = [
    (&["HOA:"], FrontEnd::Hoa),
    (&["INFO", "{"], FrontEnd::Tlsf),
    (&["GLOBAL", "{"], FrontEnd::Tlsf),
    (&["MAIN", "{"], FrontEnd::Tlsf),
    (&["aag"], FrontEnd::Aiger),
    (&["aig"], FrontEnd::Aiger),
    (&["REALIZABLE"], FrontEnd::Verdict),
    (&["UNREALIZABLE"], FrontEnd::Verdict),
];

impl FrontEnd {
    pub(crate) fn of(text: &[u8]) -> Option<FrontEnd> {
        let starts_with = |words: &[&str]| {
            words
                .iter()
                .try_fold(text, |rest, word| first_word_on(rest).strip_prefix(word.as_bytes()))
                .is_some()
        };
        FIRST_WORDS.into_iter().find(|(words, _)| starts_with(words)).map(|(_, front_end)| front_end)
    }

    /// Whether a text for this front end may be a specification.
    pub(crate) fn reads_specifications(self) -> bool {
        matches!(self, FrontEnd::Hoa | FrontEnd::Tlsf)
    }
}

/// Reads from `stream` until [`FrontEnd::of`] has enough, and returns what it has read.
pub(super) fn read_start(stream: &mut impl Read) -> io::Result<Vec<u8>> {
    let mut start = Vec::new();
    let mut wanted = 4 * WORD_BYTES as u64;
    while stream.take(wanted).read_to_end(&mut start)? as u64 == wanted
        && first_word_on(&start).len() < WORD_BYTES
        && wanted < MOST_START_BYTES
    {
        wanted *= 16;
    }
    Ok(start)
}

/// The text after its blanks and comments. That is empty if a comment is not closed.
fn first_word_on(text: &[u8]) -> &[u8] {
    blanks_and_c_comments(text).map_or(&[], |(rest, ())| rest)
}
