//! The tokens of TLSF, with a lookahead of one token.

use nom::Parser;
use nom::branch::alt;
use nom::bytes::complete::{tag, take, take_while1};
use nom::character::complete::digit1;

use crate::support::deadline::Deadline;
use crate::support::diagnostic::{Fault, shown};
use crate::support::tokens::blanks_and_c_comments as blanks;
use crate::support::tokens::{Parsed, refuse};
use crate::synthesis::formats::refusals::fault;

/// The deadline is looked at once in this many bytes of text.
const BYTES_BETWEEN_POLLS: usize = 1 << 16;

#[derive(Clone)]
pub(super) struct Tokens<'a> {
    text: &'a [u8],
    /// The next token, which is empty at the end of the text.
    pub(super) next: &'a [u8],
    pub(super) offset: usize,
    /// The offset at which the token before `next` ends.
    pub(super) previous_end: usize,
    deadline: &'a Deadline,
}

impl<'a> Tokens<'a> {
    pub(super) fn new(text: &'a [u8], deadline: &'a Deadline) -> Result<Tokens<'a>, Fault> {
        let mut tokens = Tokens { text, next: &[], offset: 0, previous_end: 0, deadline };
        tokens.take()?;
        Ok(tokens)
    }

    pub(super) fn take(&mut self) -> Result<&'a [u8], Fault> {
        self.previous_end = self.offset + self.next.len();
        let parsed = (blanks, token).parse(&self.text[self.previous_end..]);
        let (rest, ((), token)) = parsed.map_err(|error| Fault::of_parser(error, self.text.len() as u64))?;
        let offset = self.text.len() - rest.len() - token.len();
        let is_due = offset / BYTES_BETWEEN_POLLS != self.offset / BYTES_BETWEEN_POLLS;
        if is_due && self.deadline.has_passed() {
            return Err(Fault::out_of_time());
        }
        self.offset = offset;
        Ok(std::mem::replace(&mut self.next, token))
    }

    /// Takes the next token if it is `wanted`.
    pub(super) fn skip(&mut self, wanted: &str) -> Result<bool, Fault> {
        if self.next == wanted.as_bytes() { self.take().map(|_| true) } else { Ok(false) }
    }

    pub(super) fn expect(&mut self, wanted: &str) -> Result<(), Fault> {
        if self.skip(wanted)? { Ok(()) } else { Err(self.unexpected(&format!("`{wanted}`"))) }
    }

    /// A name, with its offset.
    pub(super) fn name(&mut self, wanted: &str) -> Result<(&'a [u8], usize), Fault> {
        let offset = self.offset;
        if is_name(self.next) { Ok((self.take()?, offset)) } else { Err(self.unexpected(wanted)) }
    }

    /// The digits and stars of an enumeration's value, such as `01*`.
    pub(super) fn bit_pattern(&mut self) -> Result<&'a [u8], Fault> {
        let parsed: Parsed<'a, _> =
            take_while1(|byte| b"01*".contains(&byte)).parse(&self.text[self.offset..]);
        self.next = parsed.map_err(|_| self.unexpected("bits, such as `01*`"))?.1;
        self.take()
    }

    pub(super) fn unexpected(&self, wanted: &str) -> Fault {
        let found = if self.next.is_empty() { "the end of the file".to_owned() } else { shown(self.next) };
        let previous = self.text[..self.previous_end].rsplit(|byte| !byte.is_ascii_alphanumeric()).next();
        let hint = match (previous, self.next) {
            (_, b"&" | b"|") => "; TLSF writes `&&` and `||`",
            (Some(b"GF" | b"FG" | b"XX" | b"XF" | b"XG"), _) => {
                "; TLSF has a blank between operators, as in `G F`"
            }
            _ => "",
        };
        fault(self.offset, format!("expected {wanted}, but found {found}{hint}"))
    }
}

pub(super) fn is_name(token: &[u8]) -> bool {
    token.first().is_some_and(|&first| first.is_ascii_alphabetic() || first == b'_' || first == b'@')
}

fn token(input: &[u8]) -> Parsed<'_, &[u8]> {
    match input {
        [] => Ok((input, input)),
        [b'0'..=b'9', ..] => digit1(input),
        [b'"', ..] => string(input),
        [b'(', b'+' | b'*' | b'-' | b'\\', b')', ..] | [b'<', b'-', b'>', ..] => take(3usize).parse(input),
        [b'(' | b')' | b';' | b',' | b'[' | b']', ..] => take(1usize).parse(input),
        _ if is_name(input) => {
            take_while1(|byte: u8| byte.is_ascii_alphanumeric() || b"_@'".contains(&byte)).parse(input)
        }
        _ => {
            let pairs = alt((
                tag("&&"),
                tag("||"),
                tag("->"),
                tag("<-"),
                tag("=="),
                tag("!="),
                tag("/="),
                tag("<="),
                tag(">="),
                tag(".."),
            ));
            alt((pairs, take_while1(|byte: u8| !byte.is_ascii()), take(1usize))).parse(input)
        }
    }
}

fn string(input: &[u8]) -> Parsed<'_, &[u8]> {
    let mut length = 1;
    loop {
        match input.get(length) {
            None => return refuse(input, "this quote is never closed"),
            Some(b'"') => return take(length + 1).parse(input),
            Some(byte) => length += 1 + usize::from(*byte == b'\\'),
        }
    }
}
