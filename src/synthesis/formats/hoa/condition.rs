//! The formula of `Acceptance:`.

use std::cell::RefCell;

use nom::Parser;

use super::expression::{Connective, expression};
use super::tokens::{after, count, identifier, index, token};
use crate::support::limits;
use crate::support::tokens::{Parsed, refuse, refuse_past_limit};
use crate::synthesis::automaton::acceptance::{Acceptance, Colour, Term};
use crate::synthesis::automaton::chain::is_parity;

/// The condition, and the number of colours.
pub(super) fn condition(input: &[u8]) -> Parsed<'_, (Acceptance, usize)> {
    let (formula, colour_count) = count(input, limits::COLOURS, "colours")?;
    let acceptance = RefCell::new(Acceptance::default());
    let (rest, _) = expression(
        formula,
        |input| atom(input, colour_count, &mut acceptance.borrow_mut()),
        |connective, place, operands| match connective {
            Connective::Not => {
                refuse(place, "`!` may stand only before a colour, as in `Inf(!0)`").map(|(_, never)| never)
            }
            Connective::Or => Ok(acceptance.borrow_mut().add(Term::Any(operands.collect()))),
            _ => Ok(acceptance.borrow_mut().add(Term::All(operands.collect()))),
        },
    )?;
    let acceptance = acceptance.into_inner();
    let limit = limits::GENERAL_COLOURS;
    if acceptance.colours.iter().filter(|colour| colour.is_complemented).count() > limit {
        return refuse_past_limit(formula, format!("more than {limit} colours are complemented"));
    } else if acceptance.colours.len() > limit && !is_parity(&acceptance) {
        return refuse_past_limit(
            formula,
            format!("this is no parity condition, and has more than {limit} colours"),
        );
    }
    Ok((rest, (acceptance, colour_count)))
}

/// Adds a constant, an `Inf` or a `Fin` to `acceptance`, and returns its position.
fn atom<'a>(input: &'a [u8], colour_count: usize, acceptance: &mut Acceptance) -> Parsed<'a, usize> {
    let (rest, kind): (_, fn(u32) -> Term) = match token(identifier).parse(input) {
        Ok((rest, word @ (b"t" | b"f"))) => return Ok((rest, acceptance.add(Term::Constant(word == b"t")))),
        Ok((rest, b"Inf")) => (rest, Term::Inf),
        Ok((rest, b"Fin")) => (rest, Term::Fin),
        Err(failure @ nom::Err::Failure(_)) => return Err(failure),
        _ => return refuse(input, "expected `Inf`, `Fin`, `t`, `f` or `(`"),
    };
    let Some(rest) = after(b"(", rest)? else { return refuse(rest, "expected `(`") };
    let complement = after(b"!", rest)?;
    let (rest, number) = index(complement.unwrap_or(rest), colour_count, "colour", "`Acceptance:` has")?;
    let Some(rest) = after(b")", rest)? else { return refuse(rest, "expected `)`") };
    let atom = acceptance.atom(Colour { number, is_complemented: complement.is_some() });
    Ok((rest, acceptance.add(kind(atom))))
}
