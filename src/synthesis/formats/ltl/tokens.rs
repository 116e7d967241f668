//! The words and symbols of an LTL formula.

use std::borrow::Cow;

use nom::Parser;
use nom::branch::alt;
use nom::bytes::complete::{tag, take_while1};
use nom::character::complete::{char, digit1, multispace0};
use nom::combinator::{opt, recognize};
use nom::sequence::delimited;

use crate::support::limits;
use crate::support::tokens::blanks_and_c_comments as blanks;
use crate::support::tokens::{Parsed, expect, number, refuse, refuse_past_limit};
use crate::synthesis::logic::formula::{Binary, Unary};

const PSL: &str = "this is a regular expression of PSL, which is not supported";

/// What the meaning of a word depends on.
pub(super) struct Vocabulary<'a> {
    /// Whether a word is the name of a signal. Such a word is not taken apart, even if it starts like an
    /// operator.
    pub(super) is_declared: &'a dyn Fn(&[u8]) -> bool,
    /// The length of the longest declared name.
    pub(super) longest_name: usize,
    /// Whether `tt` and `ff` are constants.
    pub(super) has_short_constants: bool,
}

pub(super) enum Token<'a> {
    Constant(bool),
    Name(Cow<'a, [u8]>),
    Operator(Operator),
    Close,
    End,
}

#[derive(Clone, Copy)]
pub(super) enum Operator {
    Open,
    Prefix(Unary),
    /// `X[n]`, `F[m:n]` or `G[m:n]`. The range may lack an end.
    Bounded(Unary, u64, Option<u64>),
    Infix(Binary),
}

/// The first match wins, so a symbol such as `&&` must come before its prefix `&`.
const INFIX_SYMBOLS: &[(Binary, &[&str])] = &[
    (Binary::And, &["&&", "&", "/\\", "*", "∧", "∩"]),
    (Binary::Or, &["||", "|", "\\/", "+", "∨", "∪"]),
    (Binary::Implies, &["->", "-->", "=>", "==>", "→", "⟶", "⇒", "⟹"]),
    (Binary::Equivalent, &["<->", "<-->", "<=>", "<==>", "↔", "⟷", "⇔", "⟺"]),
    (Binary::Xor, &["^", "⊕"]),
];
/// On infinite words the strong next, `Ⓧ` or `X[!]`, is the same as `X`.
const PREFIX_SYMBOLS: &[(Unary, &[&str])] = &[
    (Unary::Not, &["!", "~", "¬"]),
    (Unary::Next, &["()", "○", "◯", "Ⓧ"]),
    (Unary::Finally, &["<>", "◇", "⋄", "♢", "◊"]),
    (Unary::Globally, &["[]", "□", "⬜", "◻", "▢"]),
];
const CONSTANT_SYMBOLS: &[(bool, &[&str])] = &[(true, &["⊤"]), (false, &["⊥"])];
/// What may follow a name: Wring's values, and the combining overline and macron with which Spot negates.
const VALUE_SUFFIXES: &[(bool, &[&str])] = &[(true, &["=1"]), (false, &["=0", "\u{305}", "\u{304}"])];
const LONGEST_KEYWORD: usize = "false".len();

/// The next token of `input`, which starts with no blank. `wants_operand` is false after an operand.
pub(super) fn token<'a>(
    input: &'a [u8],
    wants_operand: bool,
    vocabulary: &Vocabulary<'_>,
) -> Parsed<'a, Token<'a>> {
    match input {
        [] => return Ok((input, Token::End)),
        [b'(', rest @ ..] if !rest.starts_with(b")") => return Ok((rest, Token::Operator(Operator::Open))),
        [b')', rest @ ..] => return Ok((rest, Token::Close)),
        [b'"' | b'\'', ..] => return quoted.map(|name| Token::Name(name.into())).parse(input),
        [b'{', ..] => return refuse(input, PSL),
        [first, ..] if is_word_byte(*first) && wants_operand => return operand_word(input, vocabulary),
        [first, ..] if is_word_byte(*first) => return operator_word(input, vocabulary),
        _ => {}
    }
    if let Some((rest, operator)) = symbol(input, INFIX_SYMBOLS) {
        Ok((rest, Token::Operator(Operator::Infix(operator))))
    } else if let Some((rest, operator)) = symbol(input, PREFIX_SYMBOLS) {
        Ok((rest, Token::Operator(Operator::Prefix(operator))))
    } else if let Some((rest, value)) = symbol(input, CONSTANT_SYMBOLS) {
        Ok((rest, Token::Constant(value)))
    } else if input.starts_with(b"==") {
        refuse(input, "LTL writes `<->` for this")
    } else if input.starts_with(b";") {
        refuse(input, "a formula has no `;`; join its parts with `&`")
    } else {
        refuse(
            input,
            "this is no operator of LTL; a name with other characters than letters, digits and `_` needs quotes",
        )
    }
}

/// Skips a suffix such as `=0` after a name. Returns the rest of the text, and `false` if the suffix negates
/// the signal.
pub(super) fn value_suffix(input: &[u8]) -> (&[u8], bool) {
    symbol(input, VALUE_SUFFIXES).unwrap_or((input, true))
}

fn symbol<'a, T: Copy>(input: &'a [u8], table: &[(T, &[&str])]) -> Option<(&'a [u8], T)> {
    table.iter().find_map(|(operator, spellings)| {
        spellings
            .iter()
            .find_map(|spelling| input.strip_prefix(spelling.as_bytes()))
            .map(|rest| (rest, *operator))
    })
}

fn is_word_byte(byte: u8) -> bool {
    byte.is_ascii_alphanumeric() || b"_@.'".contains(&byte)
}

/// A word, with its index if it has one, as in `r[0]`.
fn name(input: &[u8]) -> Parsed<'_, &[u8]> {
    recognize((take_while1(is_word_byte), opt((char('['), digit1, char(']'))))).parse(input)
}

fn infix_spelled(word: &[u8]) -> Option<Binary> {
    Some(match word {
        b"U" => Binary::Until,
        b"W" => Binary::WeakUntil,
        b"R" | b"V" => Binary::Release,
        b"M" => Binary::StrongRelease,
        b"xor" | b"XOR" => Binary::Xor,
        b"AND" => Binary::And,
        b"OR" => Binary::Or,
        b"IMP" => Binary::Implies,
        b"BIIMP" => Binary::Equivalent,
        _ => return None,
    })
}

/// A word after an operand. As in Spot, `(a)Ub` is `a U b`.
fn operator_word<'a>(input: &'a [u8], vocabulary: &Vocabulary<'_>) -> Parsed<'a, Token<'a>> {
    let (rest, word) = take_while1(is_word_byte).parse(input)?;
    if let Some(operator) = infix_spelled(word) {
        Ok((rest, Token::Operator(Operator::Infix(operator))))
    } else if let Some(operator) = infix_spelled(&word[..1]).filter(|_| !(vocabulary.is_declared)(word)) {
        Ok((&input[1..], Token::Operator(Operator::Infix(operator))))
    } else {
        Ok((rest, Token::Name(word.into())))
    }
}

/// A word where an operand is expected. As in Spot, `GFa` is `G F a`, but `F1` is a name.
fn operand_word<'a>(input: &'a [u8], vocabulary: &Vocabulary<'_>) -> Parsed<'a, Token<'a>> {
    let temporal = match input {
        [_, b'0'..=b'9', ..] => None,
        [b'X', ..] => Some(Unary::Next),
        [b'F', ..] => Some(Unary::Finally),
        [b'G', ..] => Some(Unary::Globally),
        _ => None,
    };
    // A word that is too long for a name is not read to its end, or a run such as `GGGG` would take quadratic
    // time.
    let start = input.get(..=vocabulary.longest_name.max(LONGEST_KEYWORD));
    if let Some(operator) = temporal
        && start.is_some_and(|start| start.iter().copied().all(is_word_byte))
    {
        return Ok((&input[1..], Token::Operator(Operator::Prefix(operator))));
    }
    let (rest, word) = take_while1(is_word_byte).parse(input)?;
    let (after_name, name) = name(input)?;
    let is_declared = (vocabulary.is_declared)(name);
    let is_short_constant = vocabulary.has_short_constants && matches!(word, b"tt" | b"ff");
    let token = match (word, temporal) {
        ([_], Some(operator)) if !is_declared || starts_operand(after_name, vocabulary) => {
            return temporal_operator(rest, operator);
        }
        _ if is_declared => return Ok((after_name, Token::Name(name.into()))),
        _ if is_short_constant => Token::Constant(word == b"tt"),
        _ if word == b"1" || word.eq_ignore_ascii_case(b"true") => Token::Constant(true),
        _ if word == b"0" || word.eq_ignore_ascii_case(b"false") => Token::Constant(false),
        (b"NOT", _) => Token::Operator(Operator::Prefix(Unary::Not)),
        (_, Some(operator)) => return Ok((&input[1..], Token::Operator(Operator::Prefix(operator)))),
        ([b'0'..=b'9', ..], _) => {
            return refuse(input, "a name cannot start with a digit, and the only numbers are 0 and 1");
        }
        ([_, _, ..], _) if let Some(operator) = infix_spelled(word) => {
            Token::Operator(Operator::Infix(operator))
        }
        _ => return Ok((after_name, Token::Name(name.into()))),
    };
    Ok((rest, token))
}

/// Whether an operand can start at the next token. That tells the operator `G` from a signal of that name.
fn starts_operand(input: &[u8], vocabulary: &Vocabulary<'_>) -> bool {
    let Ok((input, ())) = blanks(input) else { return false };
    match name(input) {
        Ok((_, word)) => infix_spelled(word).is_none() || (vocabulary.is_declared)(word),
        Err(_) if input.is_empty() || input[0] == b')' => false,
        Err(_) => symbol(input, INFIX_SYMBOLS).is_none() && symbol(input, VALUE_SUFFIXES).is_none(),
    }
}

/// Parses the bounds of a temporal operator, if it has any. `input` is the text after the operator's letter.
fn temporal_operator(input: &[u8], operator: Unary) -> Parsed<'_, Token<'_>> {
    let brackets = input.trim_ascii_start();
    if !brackets.starts_with(b"[") || brackets.starts_with(b"[]") {
        return Ok((input, Token::Operator(Operator::Prefix(operator))));
    }
    let bound = || delimited(multispace0, number, multispace0);
    let separator = alt((tag(":"), tag(".."), tag(","), tag("to")));
    let no_end = (multispace0, opt(alt((tag("$"), tag("inf"))))).map(|_| None);
    let end = (separator, alt((bound().map(Some), no_end))).map(|(_, last)| last);
    let strong_next = (multispace0, char('!')).map(|_| (1, None));
    let range = alt(((bound(), opt(end)), strong_next));
    let closer = (multispace0, opt(char('!')), multispace0, char(']'));
    let expected = "expected bounds, as in `X[2]` or `F[1:3]`";
    let (rest, (first, end)) = expect(delimited(char('['), range, closer), expected)(brackets)?;
    let last = end.unwrap_or(Some(first));
    if operator == Unary::Next && last != Some(first) {
        refuse(brackets, "`X` takes one number, not a range")
    } else if operator != Unary::Next && end.is_none() {
        let letter = if operator == Unary::Finally { 'F' } else { 'G' };
        let examples =
            format!("`{letter}[0:{first}]` for the steps up to {first}, or `X[{first}]` for just that step");
        refuse(brackets, format!("`{letter}` takes two bounds, as in {examples}"))
    } else if last.is_some_and(|last| last < first) {
        refuse(brackets, "the range ends before it starts")
    } else if last.unwrap_or(first) > limits::DELAY {
        refuse_past_limit(brackets, format!("the bound is above {}", limits::DELAY))
    } else {
        Ok((rest, Token::Operator(Operator::Bounded(operator, first, last))))
    }
}

pub(super) fn quoted(input: &[u8]) -> Parsed<'_, Vec<u8>> {
    let (quote, mut rest, mut name) = (input[0], &input[1..], Vec::new());
    loop {
        match rest {
            [] | [b'\n' | b'\r', ..] => return refuse(input, "this quote is never closed"),
            [end, ..] if *end == quote && name.is_empty() => return refuse(input, "a name cannot be empty"),
            [end, after @ ..] if *end == quote => return Ok((after, name)),
            [b'\\', byte @ (b'\\' | b'"'), after @ ..] | [byte, after @ ..] => {
                name.push(*byte);
                rest = after;
            }
        }
    }
}
