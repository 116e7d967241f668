//! Parses AIGER into a `Listing`, which keeps the file's own numbers until `numbering` makes a circuit of it.

use nom::Parser;
use nom::branch::alt;
use nom::bytes::complete::{tag, take_till};
use nom::character::complete::{char, one_of, space0, space1};
use nom::combinator::{eof, opt};
use nom::multi::many_m_n;
use nom::sequence::preceded;

use super::numbering::{Listing, Use};
use crate::format::other_formats::why_no_certificate;
use crate::support::diagnostic::Fault;
use crate::support::limits;
use crate::support::tokens::{Parsed, expect, is_line_break, number, refuse, refuse_past_limit};
use crate::synthesis::circuit::{Circuit, Literal};

/// The circuit that starts at the offset `start` of the text, and the warnings about it.
pub(crate) fn parse(text: &[u8], start: usize) -> Result<(Circuit, Vec<Fault>), Fault> {
    let explain = |error| Fault::of_parser(error, text.len() as u64);
    let (comment, listing) = listing(&text[start..]).map_err(explain)?;
    let mut warnings = Vec::new();
    if has_text_after_its_c(comment).map_err(explain)?.1 {
        let message =
            "the `c` that starts the comment should stand alone on its line; all from here on is ignored";
        warnings.push(Fault::new((text.len() - comment.len()) as u64, message));
    }
    Ok((listing.into_circuit().map_err(explain)?, warnings))
}

#[derive(Clone, Copy)]
struct Header {
    is_binary: bool,
    highest_variable: u64,
    inputs: usize,
    latches: usize,
    outputs: usize,
    gates: usize,
}

/// Parses everything up to the comment section, which is left as the remaining text.
fn listing(input: &[u8]) -> Parsed<'_, Listing<'_>> {
    let (mut input, header) = header(input)?;
    let mut listing = Listing::default();
    for position in 0..header.inputs {
        let own;
        (input, own) = header.defined(input, 1 + position)?;
        input = if header.is_binary { input } else { line_end(input)?.0 };
        listing.inputs.push((own, None));
    }
    for position in 0..header.latches {
        let (rest, own) = header.defined(input, 1 + header.inputs + position)?;
        let (place, next) = header.literal(rest)?;
        let (rest, initial) = match opt(preceded(space1, number)).parse(place)? {
            (rest, None | Some(0)) => (rest, Some(false)),
            (rest, Some(1)) => (rest, Some(true)),
            (rest, Some(other)) if other == u64::from(own.literal.0) => (rest, None),
            _ => return refuse(place, "a latch starts at 0, at 1, or at its own literal for either"),
        };
        listing.latches.push((own, next, initial));
        input = line_end(rest)?.0;
    }
    for _ in 0..header.outputs {
        let (rest, value) = header.literal(input)?;
        listing.outputs.push((value, None));
        input = line_end(rest)?.0;
    }
    for position in 0..header.gates {
        let (rest, own) = header.defined(input, 1 + header.inputs + header.latches + position)?;
        let operands;
        (input, operands) =
            if header.is_binary { binary_operands(rest, own.literal)? } else { header.operands(rest)? };
        listing.gates.push((own, operands));
    }
    Ok((names(input, &mut listing)?.0, listing))
}

fn header(start: &[u8]) -> Parsed<'_, Header> {
    if let Some(message) = why_no_certificate(start) {
        return refuse(start, message);
    }
    let (rest, word) = expect(
        alt((tag("aag"), tag("aig"))),
        "expected a circuit in AIGER, which starts with `aag` or `aig`",
    )(start)?;
    let (rest, numbers) = expect(
        many_m_n(5, 9, preceded(space1, number)),
        "expected five numbers: variables, inputs, latches, outputs and gates",
    )(rest)?;
    let limit = limits::CIRCUIT_VARIABLES;
    if numbers[5..].iter().any(|&count| count > 0) {
        return refuse(
            start,
            "this circuit has properties or constraints of its own, which a controller has not",
        );
    } else if numbers.iter().any(|&count| count > limit as u64) {
        return refuse_past_limit(start, format!("the circuit has more than {limit} variables or outputs"));
    } else if numbers[1] > limits::CIRCUIT_INPUTS as u64 {
        return refuse_past_limit(
            start,
            format!("the circuit has more than {} inputs", limits::CIRCUIT_INPUTS),
        );
    } else if numbers[1] + numbers[2] + numbers[4] > numbers[0] {
        return refuse(start, "the header has more inputs, latches and gates than variables");
    } else if word == b"aig" && numbers[1] + numbers[2] + numbers[4] != numbers[0] {
        return refuse(
            start,
            "in binary AIGER the number of variables must be that of the inputs, latches and gates",
        );
    }
    let [inputs, latches, outputs, gates] = [1, 2, 3, 4].map(|position| numbers[position] as usize);
    let header =
        Header { is_binary: word == b"aig", highest_variable: numbers[0], inputs, latches, outputs, gates };
    Ok((line_end(rest)?.0, header))
}

impl Header {
    fn literal(self, input: &[u8]) -> Parsed<'_, Use<'_>> {
        let (place, _) = space0(input)?;
        let missing = if place.is_empty() {
            "the text is cut short: the header announces more"
        } else {
            "expected a literal"
        };
        match expect(number, missing)(place)? {
            (rest, value) if value / 2 <= self.highest_variable => {
                Ok((rest, Use { literal: Literal(value as u32), place }))
            }
            (_, value) => refuse(
                place,
                format!("literal {value} is out of range: the highest variable is {}", self.highest_variable),
            ),
        }
    }

    /// Parses the literal that an input, a latch or a gate defines. Binary AIGER leaves that literal out,
    /// since it is always that of the next variable, which the caller passes as `variable`.
    fn defined(self, input: &[u8], variable: usize) -> Parsed<'_, Use<'_>> {
        if self.is_binary {
            return Ok((input, Use { literal: Literal::of(variable), place: input }));
        }
        match self.literal(input)? {
            (_, own) if own.literal.is_inverted() || own.literal == Literal::FALSE => {
                refuse(own.place, "an input, a latch or a gate must be an even literal above 0")
            }
            parsed => Ok(parsed),
        }
    }

    fn operands(self, input: &[u8]) -> Parsed<'_, [Use<'_>; 2]> {
        let (rest, left) = self.literal(input)?;
        let (rest, right) = self.literal(rest)?;
        Ok((line_end(rest)?.0, [left, right]))
    }
}

fn binary_operands(place: &[u8], own: Literal) -> Parsed<'_, [Use<'_>; 2]> {
    let (rest, higher) = below(place, own)?;
    let (rest, lower) = below(rest, higher)?;
    Ok((rest, [higher, lower].map(|literal| Use { literal, place })))
}

/// Parses a difference, which binary AIGER stores seven bits to a byte, and subtracts it from `literal`.
fn below(input: &[u8], literal: Literal) -> Parsed<'_, Literal> {
    const MOST_BYTES: usize = 5;
    let Some(last) = input.iter().position(|byte| byte & 0x80 == 0) else {
        return refuse(input, "the text is cut short: the header announces more gates");
    };
    let (bytes, rest) = input.split_at(last + 1);
    let difference =
        bytes.iter().take(MOST_BYTES).rfold(0u64, |value, byte| value << 7 | u64::from(byte & 0x7f));
    match u64::from(literal.0).checked_sub(difference) {
        Some(lower) if bytes.len() <= MOST_BYTES => Ok((rest, Literal(lower as u32))),
        _ => refuse(input, "this gate reads a literal below 0"),
    }
}

/// Parses the symbol table, up to the comment section. The names of latches are dropped.
fn names<'a>(mut input: &'a [u8], listing: &mut Listing<'a>) -> Parsed<'a, ()> {
    loop {
        input = input.trim_ascii_start();
        if matches!(input, [] | [0x1a] | [b'c', ..]) {
            return Ok((input, ()));
        }
        let symbol = (one_of("ilo"), number, char(' '), take_till(is_line_break));
        let (rest, (kind, position, _, name)) =
            expect(symbol, "expected a name such as `i0 request`, or `c` and a comment")(input)?;
        let position = usize::try_from(position).unwrap_or(usize::MAX);
        let mut of_latch = None;
        let slot = match kind {
            'i' => listing.inputs.get_mut(position).map(|(_, name)| name),
            'o' => listing.outputs.get_mut(position).map(|(_, name)| name),
            _ => (position < listing.latches.len()).then_some(&mut of_latch),
        };
        match slot {
            Some(slot @ None) => *slot = Some(name.to_vec()),
            Some(_) => return refuse(input, format!("`{kind}{position}` is named twice")),
            None => return refuse(input, format!("the circuit has no `{kind}{position}`")),
        }
        input = rest;
    }
}

/// Whether the `c` that opens the comment section has more text on its line, which deserves a warning. Such a
/// line is an error if it names a constraint, or if taking it for a comment would hide the name of a port or
/// a latch.
fn has_text_after_its_c(comment: &[u8]) -> Parsed<'_, bool> {
    const LENGTH_OF_ABC_TAG: usize = 4;
    let Some(after) = comment.strip_prefix(b"c") else { return Ok((comment, false)) };
    // ABC puts binary data of its own straight after the `c`.
    if line_end(after).is_ok() || after.iter().take(LENGTH_OF_ABC_TAG).any(|&byte| byte == 0) {
        return Ok((comment, false));
    }
    let is_symbol = |kinds: &'static str, line: &[u8]| (one_of(kinds), number, char(' ')).parse(line).is_ok();
    if is_symbol("c", comment) {
        refuse(comment, "this names a constraint, but the circuit has none")
    } else if comment.split(|&byte| is_line_break(byte)).any(|line| is_symbol("ilo", line)) {
        refuse(
            comment,
            "names follow this line, but a comment starts with `c` alone on a line and comes last",
        )
    } else {
        Ok((comment, true))
    }
}

fn line_end(input: &[u8]) -> Parsed<'_, ()> {
    let (rest, _) = space0(input)?;
    expect(alt((tag("\n"), tag("\r\n"), tag("\r"), eof)).map(drop), "expected the end of the line")(rest)
}
