//! Turns a byte offset into a line, a column and a short excerpt.

use std::io::{self, BufRead, BufReader, Read};

use super::tokens::Refusal;
use crate::support::error::{Diagnostic, FaultKind};

const SHOWN_BEFORE: usize = 50;
const SHOWN_AFTER: usize = 30;

/// An error or a warning at a byte offset of a text. `locate` turns it into a `Diagnostic` with a line and a
/// column.
#[derive(Debug, thiserror::Error)]
#[error("{message}")]
pub(crate) struct Fault {
    pub(crate) offset: u64,
    pub(crate) message: String,
    pub(crate) kind: FaultKind,
}

impl Fault {
    pub(crate) fn new(offset: u64, message: impl Into<String>) -> Fault {
        Fault { offset, message: message.into(), kind: FaultKind::Mistake }
    }

    /// `excess` is a clause such as "there are more than 9 signals".
    pub(crate) fn past_limit(offset: u64, excess: String) -> Fault {
        Fault { offset, message: format!("{excess}, which is the limit"), kind: FaultKind::PastLimit }
    }

    pub(crate) fn cut_off(offset: u64, message: String) -> Fault {
        Fault { offset, message, kind: FaultKind::CutOff }
    }

    pub(crate) fn out_of_time() -> Fault {
        Fault { offset: 0, message: String::new(), kind: FaultKind::OutOfTime }
    }

    /// The error of a parser whose input ends at offset `end`.
    pub(crate) fn of_parser(error: nom::Err<Refusal>, end: u64) -> Fault {
        match error {
            nom::Err::Error(refusal) | nom::Err::Failure(refusal) => {
                Fault { kind: refusal.kind, ..Fault::new(end - refusal.bytes_left as u64, refusal.message) }
            }
            nom::Err::Incomplete(_) => Fault::new(end, "the text is cut short"),
        }
    }
}

pub(crate) fn in_text(name: &str, text: &[u8], fault: Fault) -> Diagnostic {
    locate(name, text, fault).expect("reading a slice cannot fail")
}

pub(crate) fn locate(name: &str, text: impl Read, fault: Fault) -> io::Result<Diagnostic> {
    let mut text = BufReader::with_capacity(1 << 16, text.take(fault.offset));
    let mut line = 1;
    let mut column = 1;
    let mut previous = 0;
    let mut before: Vec<u8> = Vec::new();
    while let piece @ [_, ..] = text.fill_buf()? {
        let mut line_start = 0;
        for end in memchr::memchr2_iter(b'\n', b'\r', piece) {
            let follows_return = end.checked_sub(1).map_or(previous, |index| piece[index]) == b'\r';
            line += u64::from(!(piece[end] == b'\n' && follows_return));
            line_start = end + 1;
            column = 1;
            before.clear();
        }
        let partial = &piece[line_start..];
        let partial = partial.strip_prefix("\u{feff}".as_bytes()).unwrap_or(partial);
        column += partial.iter().filter(|&&byte| byte & 0xc0 != 0x80).count() as u64;
        before.extend(partial);
        before.drain(..before.len().saturating_sub(4 * (SHOWN_BEFORE + 1)));
        let length = piece.len();
        previous = piece[length - 1];
        text.consume(length);
    }
    let mut after = Vec::new();
    text.into_inner().into_inner().take(4 * (SHOWN_AFTER as u64 + 1)).read_to_end(&mut after)?;
    after.truncate(memchr::memchr2(b'\n', b'\r', &after).unwrap_or(after.len()));

    let mut before = printable(&before);
    let mut after = printable(&after);
    if before.len() > SHOWN_BEFORE {
        before.splice(..before.len() - SHOWN_BEFORE, ['.'; 3]);
    }
    if after.len() > SHOWN_AFTER {
        after.splice(SHOWN_AFTER.., ['.'; 3]);
    }
    let before = Box::from_iter(before);
    let after = Box::from_iter(after);
    Ok(Diagnostic {
        file: name.to_owned(),
        line,
        column,
        message: fault.message,
        before,
        after,
        kind: fault.kind,
    })
}

/// The bytes as characters, with control characters replaced: they would misplace the caret, or command the
/// terminal.
pub(crate) fn printable(bytes: &[u8]) -> Vec<char> {
    let harmless = |character: char| match character {
        '\t' => ' ',
        _ if character.is_control() => char::REPLACEMENT_CHARACTER,
        _ => character,
    };
    to_text(bytes).chars().map(harmless).collect()
}

/// A name from a file, in backticks and cut to a length that suits a message.
pub(crate) fn shown(name: &[u8]) -> String {
    const LONGEST: usize = 60;
    let start = String::from_iter(printable(&name[..name.len().min(4 * LONGEST)]).into_iter().take(LONGEST));
    format!("`{start}{}`", if to_text(name).chars().nth(LONGEST).is_some() { "..." } else { "" })
}

/// Decodes the bytes as UTF-8 where that is valid, and as Latin-1 elsewhere.
fn to_text(bytes: &[u8]) -> String {
    let chunks = bytes.utf8_chunks();
    chunks
        .flat_map(|chunk| chunk.valid().chars().chain(chunk.invalid().iter().map(|&byte| char::from(byte))))
        .collect()
}
