//! Handles `--ABORT--`, with which a writer cancels the automaton that it has begun. The marker may stand
//! between any two tokens.

use std::ops::Range;

use super::tokens::{alias_name, blanks, identifier, string};
use crate::support::diagnostic::Fault;

const ABORT: &[u8] = b"--ABORT--";
const END: &[u8] = b"--END--";

/// The range of `text`, from `start` on, that remains once leading and trailing aborted automata are cut off.
/// Adds one warning if any automaton is aborted.
pub(super) fn part_not_aborted(
    text: &[u8],
    start: usize,
    warnings: &mut Vec<Fault>,
) -> Result<Range<usize>, Fault> {
    if memchr::memmem::find(&text[start..], ABORT).is_none() {
        return Ok(start..text.len());
    }
    let mut kept: Option<Range<usize>> = None;
    let mut first_abort = None;
    let mut automaton_start = start;
    while blanks(&text[automaton_start..]).map_or(true, |(rest, ())| !rest.is_empty()) {
        let rest = terminator(&text[automaton_start..]);
        let offset = text.len() - rest.len();
        if rest.starts_with(ABORT) {
            first_abort.get_or_insert(offset as u64);
            automaton_start = offset + ABORT.len();
        } else {
            let end = text.len().min(offset + END.len());
            kept = Some(kept.map_or(automaton_start, |kept| kept.start)..end);
            automaton_start = end;
        }
    }
    let Some(offset) = first_abort else { return Ok(start..text.len()) };
    let kept =
        kept.ok_or_else(|| Fault::new(offset, "the program that wrote this automaton gave up on it"))?;
    warnings
        .push(Fault::new(offset, "the program that wrote this automaton gave up on it, so it is skipped"));
    Ok(kept)
}

/// The text from the next `--ABORT--` or `--END--` on, or the empty text.
fn terminator(mut input: &[u8]) -> &[u8] {
    loop {
        let Ok((rest, ())) = blanks(input) else { return &[] };
        if rest.is_empty() || rest.starts_with(ABORT) || rest.starts_with(END) {
            return rest;
        }
        let token =
            if rest.starts_with(b"\"") { string(rest) } else { identifier(rest).or(alias_name(rest)) };
        input = match token {
            Ok((after, _)) => after,
            Err(nom::Err::Failure(_)) => return &[],
            Err(_) => rest.strip_prefix(b"--BODY--").unwrap_or(&rest[1..]),
        };
    }
}
