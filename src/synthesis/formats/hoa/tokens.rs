//! The tokens of HOA. Each parser also takes the blanks and comments after its token.

use nom::AsChar;
use nom::Parser;
use nom::branch::alt;
use nom::bytes::complete::{take, take_while, take_while_m_n};
use nom::character::complete::{char, satisfy};
use nom::combinator::recognize;
use nom::sequence::{preceded, terminated};

use crate::support::tokens::{Parsed, Refusal, block_comment, number, refuse, refuse_past_limit, spaces};

#[inline]
pub(super) fn blanks(input: &[u8]) -> Parsed<'_, ()> {
    let input = input.trim_ascii_start();
    match input.first() {
        Some(b'/' | 0x0b | 0x1a | 0x80..) => unusual_blanks(input),
        _ => Ok((input, ())),
    }
}

#[cold]
fn unusual_blanks(mut input: &[u8]) -> Parsed<'_, ()> {
    loop {
        let (rest, ()) = spaces(input.trim_ascii_start())?;
        let rest = if rest.starts_with(b"/*") { block_comment(rest)?.0 } else { rest };
        if rest.len() == input.len() {
            return Ok((input, ()));
        }
        input = rest;
    }
}

#[inline]
pub(super) fn token<'a, T>(
    parser: impl Parser<&'a [u8], Output = T, Error = Refusal>,
) -> impl Parser<&'a [u8], Output = T, Error = Refusal> {
    terminated(parser, blanks)
}

/// What follows `symbol`, if `input` starts with it.
#[inline]
pub(super) fn after<'a>(symbol: &[u8], input: &'a [u8]) -> Result<Option<&'a [u8]>, nom::Err<Refusal>> {
    input.strip_prefix(symbol).map(|rest| Ok(blanks(rest)?.0)).transpose()
}

pub(super) fn starts_with_digit(input: &[u8]) -> bool {
    input.first().is_some_and(u8::is_ascii_digit)
}

/// Parses a number below `count`. For messages, `thing` says what is numbered, such as "state" or "colour",
/// and `bound` says where the count comes from.
#[inline]
pub(super) fn index<'a>(input: &'a [u8], count: usize, thing: &str, bound: &str) -> Parsed<'a, u32> {
    if !starts_with_digit(input) {
        return refuse(input, format!("expected the number of a {thing}"));
    }
    match token(number).parse(input)? {
        (rest, value) if value < count as u64 => Ok((rest, value as u32)),
        (_, value) => {
            refuse(input, format!("{thing} {value} is out of range: {bound} {count}, numbered from 0"))
        }
    }
}

/// Parses how many `things` there are, and refuses more than `limit`.
pub(super) fn count<'a>(input: &'a [u8], limit: usize, things: &str) -> Parsed<'a, usize> {
    if !starts_with_digit(input) {
        return refuse(input, format!("expected the number of {things}"));
    }
    match token(number).parse(input)? {
        (rest, value) if value <= limit as u64 => Ok((rest, value as usize)),
        _ => refuse_past_limit(input, format!("there are more than {limit} {things}")),
    }
}

fn is_word_byte(byte: u8) -> bool {
    byte.is_ascii_alphanumeric() || matches!(byte, b'_' | b'-' | b'.')
}

/// Unlike the other parsers, this one leaves the blanks after its token.
pub(super) fn identifier(input: &[u8]) -> Parsed<'_, &[u8]> {
    recognize((satisfy(|first| first.is_ascii_alphabetic() || first == '_'), take_while(is_word_byte)))
        .parse(input)
}

pub(super) fn header_name(input: &[u8]) -> Parsed<'_, &[u8]> {
    token(terminated(identifier, char(':'))).parse(input)
}

/// The name of an alias, including the `@`.
pub(super) fn alias_name(input: &[u8]) -> Parsed<'_, &[u8]> {
    token(recognize((char('@'), satisfy(|first| is_word_byte(first as u8)), take_while(is_word_byte))))
        .parse(input)
}

/// What stands between the quotes, with its backslashes.
pub(super) fn string(input: &[u8]) -> Parsed<'_, &[u8]> {
    let (content, _) = char('"')(input)?;
    let mut position = 0;
    while let Some(offset) = content.get(position..).and_then(|rest| memchr::memchr2(b'"', b'\\', rest)) {
        position += offset;
        if content[position] == b'"' {
            return Ok((blanks(&content[position + 1..])?.0, &content[..position]));
        }
        position += 2;
    }
    refuse(input, "this string never ends")
}

/// The bytes that the content of a string stands for. HOA has the escapes of C.
pub(super) fn unescape(mut content: &[u8]) -> Vec<u8> {
    let mut text = Vec::new();
    while let Some((&first, after)) = content.split_first() {
        let byte;
        (content, byte) = escape(content).unwrap_or((after, first));
        text.push(byte);
    }
    text
}

fn escape(input: &[u8]) -> Parsed<'_, u8> {
    let value = |digits: &[u8], radix| u8::from_str_radix(str::from_utf8(digits).ok()?, radix).ok();
    let octal = take_while_m_n(1, 3, AsChar::is_oct_digit).map_opt(|digits| value(digits, 8));
    let hexadecimal =
        preceded(char('x'), take_while_m_n(1, 2, AsChar::is_hex_digit)).map_opt(|digits| value(digits, 16));
    let letter = take(1usize).map(|letter: &[u8]| match letter[0] {
        b'a' => 0x07,
        b'b' => 0x08,
        b'f' => 0x0c,
        b'n' => b'\n',
        b'r' => b'\r',
        b't' => b'\t',
        b'v' => 0x0b,
        other => other,
    });
    preceded(char('\\'), alt((octal, hexadecimal, letter))).parse(input)
}
