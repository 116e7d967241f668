//! HOA 1 (Babiak et al., 2015), with `controllable-AP:` from its extension for synthesis (Pérez,
//! arXiv:1912.05793) and Spot's `spot-state-player:`. A file holds a specification, a plain game, or a state
//! machine.

mod aborts;
mod body;
mod condition;
mod expression;
mod header;
mod labels;
mod order;
mod shapes;
mod tokens;
mod turns;
pub(crate) mod writer;

use self::header::{Header, header};
use self::tokens::{blanks, index};
use crate::format::source::{Failure, Source};
use crate::game::{Game, Player};
use crate::support::deadline::Deadline;
use crate::support::diagnostic::Fault;
use crate::support::error::{Diagnostic, Error, FaultKind};
use crate::support::limits;
use crate::support::overrun::{Attempt, Overrun};
use crate::support::tokens::{Parsed, Refusal, refuse};
use crate::synthesis::automaton::game::{AutomatonGame, plain_game};
use crate::synthesis::automaton::named_conditions::contradicts;
use crate::synthesis::automaton::parity::ParityAutomaton;
use crate::synthesis::automaton::state_machine::StateMachine;
use crate::synthesis::automaton::{Automaton, STATE_BITS, unsplit};
use crate::synthesis::bdd::Space;

/// Warnings whose offsets are not yet computed. Each has its *place*, the rest of the text from where it
/// applies.
type PendingWarnings<'a> = Vec<(&'a [u8], String)>;

/// What the caller takes the file for.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Purpose {
    Specification,
    /// A specification or a plain game.
    Game,
    Machine,
}

/// A parsed file: the automaton, the header items that `Automaton` has no field for, and the warnings.
struct Document {
    automaton: Automaton,
    starts: Vec<u32>,
    lists_outputs: bool,
    owners: Option<Vec<Player>>,
    warnings: Vec<Fault>,
}

/// The deterministic automaton, and the warnings about it. The deadline is stored in the automaton's BDD
/// space.
pub(crate) fn read_specification(
    source: &mut Source<'_>,
    deadline: Deadline,
) -> Result<(Automaton, Vec<Diagnostic>), Error> {
    let document = read(source, Purpose::Specification, deadline)?;
    Ok((document.automaton, source.warnings(document.warnings)?))
}

/// A plain game, or the game of a specification.
pub(crate) fn read_game(
    source: &mut Source<'_>,
    deadline: Deadline,
    has_labels: bool,
) -> Result<(Game, Vec<Fault>), Error> {
    let Document { automaton, lists_outputs, owners, warnings, .. } = read(source, Purpose::Game, deadline)?;
    let game = match owners.filter(|_| !lists_outputs) {
        Some(owners) => plain_game(&automaton, &owners, has_labels),
        None => ParityAutomaton::of(&automaton, [automaton.start].into_iter())
            .and_then(|unfolded| Ok(AutomatonGame::of(&automaton.space, &unfolded, has_labels)?.game)),
    };
    Ok((game.map_err(|overrun| overrun.into_error(&automaton.name, "building the game"))?, warnings))
}

/// The machine that starts at the offset `start` of the text.
pub(crate) fn parse_machine(
    name: &str,
    text: &[u8],
    start: usize,
    deadline: Deadline,
) -> Result<(StateMachine, Vec<Fault>), Failure> {
    let Document { automaton, starts, lists_outputs, warnings, .. } =
        parse(name, text, start, Purpose::Machine, deadline)?;
    Ok((StateMachine::of(automaton, starts, lists_outputs), warnings))
}

fn read(source: &mut Source<'_>, purpose: Purpose, deadline: Deadline) -> Result<Document, Error> {
    let text = source.whole_text()?;
    parse(&source.name, &text, 0, purpose, deadline).map_err(|failure| source.explain(failure))
}

/// Parses the one automaton in `text` from the offset `start` on. In a split automaton (see `turns.rs`) the
/// two edges of each step are joined into one.
fn parse(
    name: &str,
    text: &[u8],
    start: usize,
    purpose: Purpose,
    deadline: Deadline,
) -> Result<Document, Failure> {
    let mut warnings = Vec::new();
    let part = aborts::part_not_aborted(text, start, &mut warnings)?;
    let end = part.end as u64;
    let explain = |error| Fault::of_parser(error, end);
    let pending = &mut PendingWarnings::new();
    let (rest, mut header) =
        blanks(&text[part]).and_then(|(start, ())| header(start, purpose, pending)).map_err(explain)?;

    if purpose != Purpose::Machine {
        header.places = order::places(&header, rest);
    }
    let space = Space::new(header.propositions.len() + 2 * STATE_BITS, text.len(), &deadline)?;
    check_name(&header, &deadline, pending).map_err(explain)?;
    let (rest, body) = body::Reader::new(&header, &space).read(rest, pending).map_err(explain)?;
    require_end(rest).map_err(explain)?;
    warnings.extend(pending.drain(..).map(|(rest, message)| Fault::new(end - rest.len() as u64, message)));

    let mut automaton = Automaton {
        name: name.to_owned(),
        space,
        propositions: header.propositions,
        places: header.places,
        atom_sets: header.acceptance.atom_sets(body.colour_lists.into_iter()),
        acceptance: header.acceptance,
        start: header.starts[0],
        states: body.states,
        shapes: body.shapes,
        edges: body.edges,
    };
    let owners = header.owners.map(|(_, owners)| owners);
    if let Some(owners) = owners.as_ref().filter(|_| header.lists_outputs) {
        unsplit::join_turns(&mut automaton, owners).map_err(|overrun| overrun.into_error(name, "reading"))?;
    }
    Ok(Document { automaton, starts: header.starts, lists_outputs: header.lists_outputs, owners, warnings })
}

/// Warns if `acc-name:` disagrees with `Acceptance:`.
fn check_name<'a>(
    header: &Header<'a>,
    deadline: &Deadline,
    pending: &mut PendingWarnings<'a>,
) -> Result<(), nom::Err<Refusal>> {
    let Some((place, words)) = &header.acceptance_name else { return Ok(()) };
    let words: Vec<&str> = words.iter().map(|word| str::from_utf8(word).unwrap_or_default()).collect();
    if refuse_at(place, contradicts(&words, &header.acceptance, deadline))? {
        let message = "`acc-name:` names another condition than `Acceptance:` gives; `Acceptance:` decides";
        pending.push((place, message.to_owned()));
    }
    Ok(())
}

/// Turns a failed `attempt` into a parser's error at the start of `input`.
#[inline]
fn refuse_at<T>(input: &[u8], attempt: Attempt<T>) -> Result<T, nom::Err<Refusal>> {
    attempt.map_err(|overrun| {
        let (kind, message) = match overrun {
            Overrun::Limit(what, limit) => {
                (FaultKind::PastLimit, format!("this takes more than {limit} {what}, which is the limit"))
            }
            Overrun::Refused => (FaultKind::PastLimit, "the system refuses the memory for this".to_owned()),
            Overrun::Time => (FaultKind::OutOfTime, String::new()),
        };
        nom::Err::Failure(Refusal { bytes_left: input.len(), message: message.into(), kind })
    })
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
