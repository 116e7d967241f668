//! Reads one expression of TLSF, by operator precedence.
//!
//! The words for operators are not reserved. `R` is a name where an operand is expected, and `G` is a name if
//! no operand follows it.

use std::convert::Infallible;

use super::expression::{Expressions, Id, Infix, Kind, Prefix};
use super::tokens::{Tokens, is_name};
use crate::support::diagnostic::Fault;
use crate::support::limits;
use crate::support::precedence::Stacks;
use crate::synthesis::formats::refusals::{fault, past_operator, too_many};

/// An operator that waits for its last operand, or a bracket that is open.
struct Pending<'a> {
    /// `None` for parentheses that only group.
    kind: Option<Kind<'a>>,
    /// The token that it starts with.
    token: &'a [u8],
    offset: usize,
    /// The closing token, if this is a bracket.
    closer: Option<&'static str>,
}

struct Reader<'a, 'b> {
    tokens: &'b mut Tokens<'a>,
    expressions: &'b mut Expressions<'a>,
    stacks: Stacks<Pending<'a>, Id>,
}

/// Reads an expression, up to the first token that cannot continue it.
pub(super) fn read<'a>(tokens: &mut Tokens<'a>, expressions: &mut Expressions<'a>) -> Result<Id, Fault> {
    let mut reader = Reader { tokens, expressions, stacks: Stacks::default() };
    loop {
        while !reader.read_operand()? {}
        if !reader.read_operator()? {
            return Ok(reader.stacks.operands[0]);
        } else if reader.expressions.len() + reader.stacks.depth() > 4 * limits::SUBFORMULAS {
            return Err(too_many(reader.tokens.offset, 4 * limits::SUBFORMULAS, "expressions"));
        }
    }
}

impl<'a> Reader<'a, '_> {
    /// Reads a whole leaf, such as a name or a number, and returns `true`. Or reads a prefix operator or an
    /// opening bracket and returns `false`, since an operand must still follow.
    fn read_operand(&mut self) -> Result<bool, Fault> {
        let offset = self.tokens.offset;
        let token = self.tokens.next;
        let is_number = token.first().is_some_and(u8::is_ascii_digit);
        if !is_name(token) && !starts_operand(self.tokens) {
            return Err(self.tokens.unexpected("an expression"));
        }
        self.tokens.take()?;
        let has_brackets = self.tokens.next == b"[";
        let prefix = Kind::prefix(token, has_brackets);
        let open = |reader: &mut Self, kind: Option<Kind<'a>>, closer: Option<&'static str>| {
            let pending = Pending { kind, token, offset, closer };
            match kind.filter(|_| closer.is_none()) {
                Some(operator) => reader.stacks.prefix(pending, operator.precedence()),
                None => reader.stacks.open(pending),
            }
            Ok(false)
        };
        let leaf = match token {
            b"(" => return open(self, None, Some(")")),
            b"|" => return open(self, Some(Kind::Prefix(Prefix::Size)), Some("|")),
            b"{" if self.tokens.skip("}")? => Kind::Set,
            b"{" => return open(self, Some(Kind::Set), Some("}")),
            b"true" | b"false" => Kind::Constant(token == b"true"),
            b"otherwise" => Kind::Otherwise,
            b"_" => Kind::Wildcard,
            b"Y" | b"H" | b"O" if self.is_operand_next() => {
                return Err(fault(offset, past_operator(token)));
            }
            _ if prefix.is_some() && has_brackets => {
                self.tokens.take()?;
                // TLSF 1.2 marks the strong next with `!`. On infinite words that is the same as `X`.
                let is_strong = matches!(prefix, Some(Kind::Bounded(_))) && self.tokens.skip("!")?;
                if is_strong && token == b"X" && self.tokens.skip("]")? {
                    return open(self, Kind::prefix(token, false), None);
                }
                return open(self, prefix, Some("]"));
            }
            _ if prefix.is_some() && (!is_name(token) || starts_operand(self.tokens)) => {
                return open(self, prefix, None);
            }
            _ if is_number => {
                let number = str::from_utf8(token).ok().and_then(|digits| digits.parse().ok());
                Kind::Number(number.ok_or_else(|| fault(offset, "the number does not fit in 63 bits"))?)
            }
            _ if !is_name(token) => return Err(self.tokens.unexpected("an expression")),
            _ if self.tokens.skip("[")? => return open(self, Some(Kind::Bit(token)), Some("]")),
            _ if self.tokens.skip("(")? => {
                if !self.tokens.skip(")")? {
                    return open(self, Some(Kind::Call(token)), Some(")"));
                }
                Kind::Call(token)
            }
            _ => Kind::Name(token),
        };
        self.stacks.operands.push(self.expressions.add(leaf, offset, []));
        Ok(true)
    }

    /// Whether the next token could be the operand of a past operator. A signal may be named `Y`, `H` or `O`
    /// too.
    fn is_operand_next(&self) -> bool {
        let next = self.tokens.next;
        (is_name(next) || matches!(next, b"(" | b"!")) && starts_operand(self.tokens)
    }

    /// Reads closing brackets, up to an infix operator or a separator after which an operand is expected.
    /// Returns `false` if the expression has ended.
    fn read_operator(&mut self) -> Result<bool, Fault> {
        loop {
            let (token, offset) = (self.tokens.next, self.tokens.offset);
            if let Some(operator) = Infix::spelled(token) {
                let kind = Kind::Infix(operator);
                self.reduce_above(kind.precedence() - u8::from(!operator.groups_right()));
                self.stacks
                    .infix(Pending { kind: Some(kind), token, offset, closer: None }, kind.precedence());
                return self.tokens.take().map(|_| true);
            } else if matches!(token, b"S" | b"T")
                && after_next(self.tokens).is_some_and(|rest| starts_operand(&rest))
            {
                return Err(fault(offset, past_operator(token)));
            }
            self.reduce_above(0);
            let Some((bracket, count)) = self.stacks.innermost() else { return Ok(false) };
            if matches!(bracket.kind, Some(Kind::Bounded(_))) {
                self.tokens.skip("!")?;
            }
            if matches!(bracket.kind, Some(Kind::Call(_) | Kind::Set | Kind::Big(_)))
                && self.tokens.skip(",")?
            {
                return Ok(true);
            } else if bracket.kind == Some(Kind::Set) && count == 2 && self.tokens.skip("..")? {
                bracket.kind = Some(Kind::Range);
                return Ok(true);
            }
            self.tokens.expect(bracket.closer.expect("only a bracket is left"))?;
            if let Some(kind @ (Kind::Big(_) | Kind::Bounded(_))) = bracket.kind {
                // `X[2]` is a bit of a bus named `X` unless an operand follows.
                let could_be_bus = is_name(bracket.token) && count == 1;
                if !could_be_bus || starts_operand(self.tokens) {
                    self.stacks.continue_as_operator(kind.precedence());
                    return Ok(true);
                }
                bracket.kind = Some(Kind::Bit(bracket.token));
            }
            let closed =
                self.stacks.pop().map(|(bracket, operands)| bracket.apply(self.expressions, operands));
            self.stacks.operands.extend(closed);
        }
    }

    fn reduce_above(&mut self, precedence: u8) {
        let Ok(()) = self.stacks.reduce_above(precedence, |pending, operands| {
            Ok::<_, Infallible>(pending.apply(self.expressions, operands))
        });
    }
}

impl<'a> Pending<'a> {
    fn apply(self, expressions: &mut Expressions<'a>, mut operands: impl Iterator<Item = Id>) -> Id {
        match self.kind {
            Some(kind) => expressions.add(kind, self.offset, operands),
            None => operands.next().expect("parentheses have an operand"),
        }
    }
}

/// Whether an operand starts at the next token.
///
/// In a run of words such as `R U W`, names and infix operators alternate. The token after the run shows
/// whether the last word is a name or an operator, and the length of the run then decides the first word.
fn starts_operand(tokens: &Tokens<'_>) -> bool {
    let (mut tokens, mut is_run_odd) = (tokens.clone(), false);
    while is_name(tokens.next) && Infix::spelled(tokens.next).is_some() {
        let Some(rest) = after_next(&tokens) else { return false };
        (tokens, is_run_odd) = (rest, !is_run_odd);
    }
    let is_operand = match tokens.next {
        b"(" | b"{" | b"|" | b"!" | [b'0'..=b'9', ..] => true,
        token if is_name(token) => token != b"otherwise",
        token => {
            Kind::prefix(token, true).is_some() && after_next(&tokens).is_some_and(|rest| rest.next == b"[")
        }
    };
    is_operand != is_run_odd
}

/// The tokens after the next one. An error among them is left for when they are taken.
fn after_next<'a>(tokens: &Tokens<'a>) -> Option<Tokens<'a>> {
    let mut rest = tokens.clone();
    rest.take().ok().map(|_| rest)
}
