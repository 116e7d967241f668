//! Reads deterministic automata in HOA 1 (Babiak et al., 2015), with `controllable-AP:` from its extension for
//! synthesis (Pérez, arXiv:1912.05793).

mod body;
mod condition;
mod expression;
mod header;
mod labels;
mod shapes;
mod tokens;

use std::cell::Cell;
use std::io::Read;

use self::header::{Header, header};
use self::tokens::{blanks, index};
use super::other_formats::LFS_POINTER;
use super::source::{Failure, Source};
use crate::automaton::named_conditions::contradicts;
use crate::automaton::{Automaton, STATE_BITS};
use crate::bdd::{Attempt, Overrun, Space};
use crate::deadline::Deadline;
use crate::error::{Diagnostic, Error};
use crate::limits;
use crate::text::diagnostic::{Fault, in_text};
use crate::text::tokens::{Parsed, Refusal, refuse};

/// Comments before `HOA:` may be this long.
const START_BYTES: u64 = 1 << 20;

/// Each with the text from its place on.
type Doubts<'a> = Vec<(&'a [u8], String)>;

/// Whether the text starts as an automaton does.
pub(crate) fn is_automaton(source: &mut Source<'_>) -> bool {
    [1 << 6, START_BYTES].into_iter().any(|length| {
        let mut start = Vec::new();
        source.open().and_then(|text| text.take(length).read_to_end(&mut start)).is_ok()
            && blanks(&start).is_ok_and(|(rest, ())| rest.starts_with(b"HOA:"))
    })
}

/// The automaton, and the warnings about it. The deadline stays with its space.
pub(crate) fn read(
    source: &mut Source<'_>,
    deadline: Deadline,
) -> Result<(Automaton, Vec<Diagnostic>), Error> {
    if !is_automaton(source) {
        return Err(refuse_other_format(source));
    }
    let text = source.whole_text()?;
    let mut doubts = Doubts::new();
    let automaton =
        parse(&source.name, &text, deadline, &mut doubts).map_err(|failure| source.explain(failure))?;
    doubts.sort_by_key(|(rest, _)| std::cmp::Reverse(rest.len()));
    let locate = |(rest, message): (&[u8], String)| {
        in_text(&source.name, &text, Fault::new((text.len() - rest.len()) as u64, message))
    };
    Ok((automaton, doubts.into_iter().map(locate).collect()))
}

fn refuse_other_format(source: &mut Source<'_>) -> Error {
    let mut start = Vec::new();
    if let Err(error) = source.open().and_then(|text| text.take(START_BYTES).read_to_end(&mut start)) {
        return source.explain(error.into());
    }
    let fault = match blanks(&start) {
        Ok(_) if start.starts_with(LFS_POINTER.0.as_bytes()) => Fault::new(0, LFS_POINTER.1),
        Ok((rest, ())) => {
            let message = "this is no specification in extended HOA, which starts with `HOA: v1`";
            Fault::new((start.len() - rest.len()) as u64, message)
        }
        Err(error) => Fault::of_parser(error, start.len() as u64),
    };
    source.explain(fault.into())
}

fn parse<'a>(
    name: &str,
    text: &'a [u8],
    deadline: Deadline,
    doubts: &mut Doubts<'a>,
) -> Result<Automaton, Failure> {
    let overruns = Overruns::default();
    let explain = |error| -> Failure {
        if overruns.is_late.get() {
            Overrun::Time.into_error(name, "reading").into()
        } else {
            Fault::of_parser(error, text.len() as u64).into()
        }
    };
    let (rest, header) = blanks(text).and_then(|(start, ())| header(start, doubts)).map_err(explain)?;

    let atom_count = header.acceptance.colours.len().min(limits::GENERAL_COLOURS);
    let mut space = Space::new(atom_count.max(header.propositions.len() + 2 * STATE_BITS), text.len())?;
    space.deadline = deadline;
    check_name(&header, &space, &overruns, doubts).map_err(explain)?;
    let (rest, body) = body::Reader::new(&header, &space, &overruns).read(rest, doubts).map_err(explain)?;
    require_end(rest).map_err(explain)?;
    Ok(Automaton {
        name: name.to_owned(),
        space,
        propositions: header.propositions,
        atom_sets: header.acceptance.atom_sets(body.colour_lists.into_iter()),
        acceptance: header.acceptance,
        start: header.start,
        states: body.states,
        shapes: body.shapes,
        edges: body.edges,
    })
}

fn check_name<'a>(
    header: &Header<'a>,
    space: &Space,
    overruns: &Overruns,
    doubts: &mut Doubts<'a>,
) -> Result<(), nom::Err<Refusal>> {
    let Some((place, words)) = &header.acceptance_name else { return Ok(()) };
    let words: Vec<&str> = words.iter().map(|word| str::from_utf8(word).unwrap_or_default()).collect();
    if overruns.refuse_at(place, contradicts(&words, &header.acceptance, space))? {
        let message = "`acc-name:` names another condition than `Acceptance:` gives; `Acceptance:` decides";
        doubts.push((place, message.to_owned()));
    }
    Ok(())
}

/// Carries an [`Overrun`] out through the parsers. A limit becomes an error at a place; the end of the time is noted.
#[derive(Default)]
struct Overruns {
    is_late: Cell<bool>,
}

impl Overruns {
    /// Places the failure of an operation at the start of `input`.
    #[inline]
    fn refuse_at<T>(&self, input: &[u8], attempt: Attempt<T>) -> Result<T, nom::Err<Refusal>> {
        attempt.or_else(|overrun| {
            let message = match overrun {
                Overrun::Limit(what, limit) => {
                    format!("this takes more than {limit} {what}, which is the limit")
                }
                Overrun::Time => {
                    self.is_late.set(true);
                    String::new()
                }
            };
            refuse(input, message).map(|(_, never)| never)
        })
    }
}

#[inline]
fn state_number(input: &[u8], state_count: Option<usize>) -> Parsed<'_, u32> {
    match state_count {
        Some(count) => index(input, count, "state", "`States:` has"),
        None => index(input, limits::STATES, "state", "the limit is"),
    }
}

/// The state that an edge or `Start:` leads to.
#[inline]
fn target(input: &[u8], state_count: Option<usize>) -> Parsed<'_, u32> {
    match state_number(input, state_count)? {
        (rest @ [b'&', ..], _) => refuse(
            rest,
            "the automaton is alternating, with several states at once, but a specification must be deterministic",
        ),
        parsed => Ok(parsed),
    }
}

fn require_more(input: &[u8]) -> Parsed<'_, ()> {
    if input.is_empty() {
        refuse(input, "the text is cut short: it ends before `--END--`")
    } else if input.starts_with(b"--ABORT--") {
        refuse(input, "the program that wrote this automaton gave up on it")
    } else {
        Ok((input, ()))
    }
}

fn require_end(input: &[u8]) -> Parsed<'_, ()> {
    match input {
        [] => Ok((input, ())),
        _ if input.starts_with(b"HOA:") => {
            refuse(input, "a second automaton starts here, but a specification is one")
        }
        _ => refuse(input, "there is text after `--END--`"),
    }
}
