//! The Boolean expressions of labels and of acceptance conditions.

use std::vec::Drain;

use super::tokens::blanks;
use crate::support::precedence::Stacks;
use crate::support::tokens::{Parsed, Refusal, refuse};

/// The discriminant of a connective is its precedence. A chain of `&` or of `|` is one operator with all the
/// operands of the chain.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Connective {
    Parentheses,
    Or,
    And,
    Not,
}

/// Parses an expression, and computes its value bottom-up. `apply` also gets the connective's place, for
/// errors.
#[inline]
pub(super) fn expression<'a, Value>(
    mut input: &'a [u8],
    mut atom: impl FnMut(&'a [u8]) -> Parsed<'a, Value>,
    mut apply: impl FnMut(Connective, &'a [u8], Drain<'_, Value>) -> Result<Value, nom::Err<Refusal>>,
) -> Parsed<'a, Value> {
    let mut stacks = Stacks::default();
    let mut apply = |(connective, place), operands: Drain<'_, Value>| apply(connective, place, operands);
    loop {
        while let [symbol @ (b'!' | b'('), rest @ ..] = input {
            let connective = if *symbol == b'!' { Connective::Not } else { Connective::Parentheses };
            stacks.prefix((connective, input), connective as u8);
            input = blanks(rest)?.0;
        }
        let value;
        (input, value) = atom(input)?;
        stacks.operands.push(value);
        while !matches!(input, [b'&' | b'|', ..]) {
            stacks.reduce_above(0, &mut apply)?;
            let value = match (stacks.pop(), input) {
                (Some((parentheses, inside)), [b')', ..]) => Some(apply(parentheses, inside)?),
                (Some(_), _) => return refuse(input, "expected `&`, `|` or `)`"),
                (None, _) => None,
            };
            let Some(value) = value else { return Ok((input, stacks.operands.swap_remove(0))) };
            stacks.operands.push(value);
            input = blanks(&input[1..])?.0;
        }
        let connective = if input[0] == b'&' { Connective::And } else { Connective::Or };
        stacks.reduce_above(connective as u8, &mut apply)?;
        if stacks.innermost().is_none_or(|(innermost, _)| innermost.0 != connective) {
            stacks.infix((connective, input), connective as u8);
        }
        input = blanks(&input[1..])?.0;
    }
}
