//! The nom parsers that the formats share.

use std::borrow::Cow;

use nom::branch::alt;
use nom::bytes::complete::{tag, take_till, take_while1};
use nom::character::complete::{digit1, one_of};
use nom::combinator::{eof, recognize};
use nom::error::{ErrorKind, ParseError};
use nom::multi::many0_count;
use nom::{IResult, Parser};

use super::error::FaultKind;
use super::player::Player;

pub(crate) type Parsed<'a, T> = IResult<&'a [u8], T, Refusal>;
/// The result of a fast path, whose failure only sends the text to the general parser.
pub(crate) type Quick<'a, T> = IResult<&'a [u8], T, ()>;

/// A parser's error: what is wrong, and how far from the end of its input.
#[derive(Debug)]
pub(crate) struct Refusal {
    pub(crate) bytes_left: usize,
    pub(crate) message: Cow<'static, str>,
    pub(crate) kind: FaultKind,
}

impl ParseError<&[u8]> for Refusal {
    fn from_error_kind(input: &[u8], _: ErrorKind) -> Refusal {
        Refusal { bytes_left: input.len(), message: "unexpected text".into(), kind: FaultKind::Mistake }
    }

    fn append(_: &[u8], _: ErrorKind, other: Refusal) -> Refusal {
        other
    }
}

/// Fails at the start of `input` with a nom `Failure`, so that no alternative is tried.
pub(crate) fn refuse<T>(input: &[u8], message: impl Into<Cow<'static, str>>) -> Parsed<'_, T> {
    refuse_as(FaultKind::Mistake, input, message)
}

pub(crate) fn refuse_as<T>(
    kind: FaultKind,
    input: &[u8],
    message: impl Into<Cow<'static, str>>,
) -> Parsed<'_, T> {
    Err(nom::Err::Failure(Refusal { bytes_left: input.len(), message: message.into(), kind }))
}

/// Refuses a text that is past a limit. `excess` is a clause such as "there are more than 9 colours".
pub(crate) fn refuse_past_limit<T>(input: &[u8], excess: String) -> Parsed<'_, T> {
    refuse_as(FaultKind::PastLimit, input, format!("{excess}, which is the limit"))
}

/// Makes `parser` mandatory, with `message` if it does not match.
pub(crate) fn expect<'a, T>(
    mut parser: impl Parser<&'a [u8], Output = T, Error = Refusal>,
    message: &'static str,
) -> impl FnMut(&'a [u8]) -> Parsed<'a, T> {
    move |input| match parser.parse(input) {
        Err(nom::Err::Error(_)) => refuse(input, message),
        other => other,
    }
}

/// A decimal number that fits 64 bits.
pub(crate) fn number(input: &[u8]) -> Parsed<'_, u64> {
    let (rest, digits) = digit1(input)?;
    let value = digits
        .iter()
        .try_fold(0u64, |value, digit| value.checked_mul(10)?.checked_add((digit - b'0').into()));
    value.map_or_else(|| refuse(input, "the number does not fit in 64 bits"), |value| Ok((rest, value)))
}

/// A number of at most nine digits with the byte after it, read eight bytes at a time.
///
/// Fails if fewer than ten bytes are left. Three multiplications join the digits in pairs, fours and eights
/// (Lemire, "Number parsing at a gigabyte per second"), with no branch that depends on the length.
#[inline(always)]
pub(crate) fn short_number(input: &[u8]) -> Quick<'_, (u32, u8)> {
    const EACH_BYTE: u64 = u64::from_ne_bytes([1; 8]);
    let Some(window @ [word @ .., _, _]) = input.first_chunk::<10>() else { return Err(nom::Err::Error(())) };
    let digits = u64::from_le_bytes(*word) ^ (EACH_BYTE * u64::from(b'0'));
    let non_digits = (digits.wrapping_add(EACH_BYTE * 0x76) | digits) & (EACH_BYTE * 0x80);
    let length = non_digits.trailing_zeros() as usize / 8;
    if length == 0 {
        return Err(nom::Err::Error(()));
    }
    let aligned = digits << (64 - 8 * length);
    let pairs = (aligned.wrapping_mul(10 << 8 | 1) >> 8) & 0x00ff_00ff_00ff_00ff;
    let fours = (pairs.wrapping_mul(100 << 16 | 1) >> 16) & 0x0000_ffff_0000_ffff;
    let value = (fours.wrapping_mul(10_000 << 32 | 1) >> 32) as u32;
    if length == 8 && window[8].is_ascii_digit() {
        return Ok((&input[10..], (value * 10 + u32::from(window[8] - b'0'), window[9])));
    }
    Ok((&input[length + 1..], (value, window[length])))
}

/// `0` or `1` as a whole number.
pub(crate) fn player<'a>(message: &'static str) -> impl FnMut(&'a [u8]) -> Parsed<'a, Player> {
    move |input| match expect(number, message)(input)? {
        (rest, 0) => Ok((rest, Player::Even)),
        (rest, 1) => Ok((rest, Player::Odd)),
        _ => refuse(input, message),
    }
}

/// Skips space within a line, and characters that editors do not show: no-break spaces, byte-order marks and
/// DOS's end-of-file mark.
pub(crate) fn spaces(input: &[u8]) -> Parsed<'_, ()> {
    let ascii = take_while1(|byte| matches!(byte, b' ' | b'\t' | 0x0b | 0x0c | 0x1a | 0xa0));
    many0_count(alt((ascii, tag("\u{a0}"), tag("\u{feff}"), tag("\u{200b}"), tag("\u{202f}"))))
        .map(drop)
        .parse(input)
}

pub(crate) fn comment(input: &[u8]) -> Parsed<'_, &[u8]> {
    recognize((alt((tag("%"), tag("#"), tag("//"))), rest_of_line)).parse(input)
}

pub(crate) fn rest_of_line(input: &[u8]) -> Parsed<'_, &[u8]> {
    take_till(is_line_break).parse(input)
}

/// The end of a line's content: a comment, a line break or the end of the text.
pub(crate) fn line_end(input: &[u8]) -> Parsed<'_, ()> {
    (spaces, alt((comment, recognize(one_of("\r\n")), eof))).map(drop).parse(input)
}

/// All that may stand between two tokens: spaces, comments and line breaks.
pub(crate) fn blanks(mut input: &[u8]) -> Parsed<'_, ()> {
    loop {
        input = input.trim_ascii_start();
        if input.first().is_none_or(|byte| byte.is_ascii_digit() || b",;\"".contains(byte)) {
            return Ok((input, ()));
        }
        let (rest, ()) = spaces(input)?;
        let rest = comment(rest).map_or(rest, |(rest, _)| rest);
        if rest.len() == input.len() {
            return Ok((input, ()));
        }
        input = rest;
    }
}

pub(crate) fn is_line_break(byte: u8) -> bool {
    byte == b'\n' || byte == b'\r'
}

/// Skips blanks, `// ...` and `/* ... */`, which may be nested.
pub(crate) fn blanks_and_c_comments(mut input: &[u8]) -> Parsed<'_, ()> {
    loop {
        input = input.trim_ascii_start();
        let rest = match input {
            [b'/', b'/', ..] => rest_of_line(input)?.0,
            [b'/', b'*', ..] => block_comment(input)?.0,
            [0x0b | 0x1a | 0x80.., ..] => spaces(input)?.0,
            _ => input,
        };
        if rest.len() == input.len() {
            return Ok((input, ()));
        }
        input = rest;
    }
}

pub(crate) fn block_comment(input: &[u8]) -> Parsed<'_, ()> {
    let (mut rest, _) = tag("/*").parse(input)?;
    let mut depth = 1usize;
    while depth > 0 {
        (rest, depth) = match rest {
            [] => return refuse(input, "this comment is never closed"),
            [b'/', b'*', after @ ..] => (after, depth + 1),
            [b'*', b'/', after @ ..] => (after, depth - 1),
            [_, after @ ..] => (after, depth),
        };
    }
    Ok((rest, ()))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn short_numbers_agree_with_the_general_parser() {
        for digits in ["0", "7", "42", "00012", "1234567", "99999999", "987654321"] {
            for after in (0..=u8::MAX).filter(|byte| !byte.is_ascii_digit()) {
                let text = [digits.as_bytes(), &[after], b"9999999999"].concat();
                let (rest, parsed) = short_number(&text).unwrap();
                assert_eq!((parsed, rest.len()), ((digits.parse().unwrap(), after), 10));
            }
        }
        assert!(short_number(b"x234567890").is_err());
        assert_eq!(short_number(b"12345678901").unwrap().1.1, b'0');
    }
}
