//! Parses the header items, which stand before `--BODY--` and may come in any order.

use foldhash::{HashSet, HashSetExt};
use nom::Parser;
use nom::branch::alt;
use nom::character::complete::{char, digit1};
use nom::combinator::{not, opt, recognize};
use nom::multi::many0;

use super::condition::condition;
use super::labels::{Aliases, alias};
use super::tokens::{
    after, alias_name, count, header_name, identifier, index, starts_with_digit, string, token, unescape,
};
use super::{PendingWarnings, Purpose};
use crate::game::Player;
use crate::support::diagnostic::shown;
use crate::support::limits;
use crate::support::tokens::{Parsed, expect, player, refuse};
use crate::synthesis::automaton::Proposition;
use crate::synthesis::automaton::acceptance::Acceptance;

/// After this many warnings, unknown headers are ignored silently.
const MOST_WARNINGS: usize = 10;

pub(super) struct Header<'a> {
    pub(super) state_count: Option<usize>,
    /// Only a machine may have several start states.
    pub(super) starts: Vec<u32>,
    pub(super) propositions: Vec<Proposition>,
    /// The place of each proposition in the order of the BDDs.
    pub(super) places: Vec<usize>,
    /// Whether `controllable-AP:` is given.
    pub(super) lists_outputs: bool,
    /// Who moves in each state, if Spot's header says so, and the text from that list on.
    pub(super) owners: Option<(&'a [u8], Vec<Player>)>,
    /// Whether no two edges of a state may overlap.
    pub(super) is_deterministic: bool,
    pub(super) aliases: Aliases<'a>,
    pub(super) acceptance: Acceptance,
    pub(super) colour_count: usize,
    /// The text from the words of `acc-name:` on, and those words.
    pub(super) acceptance_name: Option<(&'a [u8], Vec<&'a [u8]>)>,
}

/// The header items read so far. The range of a state's or a proposition's number may depend on a later item,
/// so such a number is kept as the rest of the text from it on, and `finish` parses it again.
#[derive(Default)]
struct Items<'a> {
    state_count: Option<usize>,
    starts: Vec<&'a [u8]>,
    names: Vec<Vec<u8>>,
    outputs: Option<Vec<&'a [u8]>>,
    owners: Option<(&'a [u8], Vec<Player>)>,
    aliases: Aliases<'a>,
    condition: Option<(&'a [u8], (Acceptance, usize))>,
    acceptance_name: Option<(&'a [u8], Vec<&'a [u8]>)>,
}

/// Parses the header, up to and including `--BODY--`.
pub(super) fn header<'a>(
    input: &'a [u8],
    purpose: Purpose,
    warnings: &mut PendingWarnings<'a>,
) -> Parsed<'a, Header<'a>> {
    let Some(version) = after(b"HOA:", input)? else { return refuse(input, "expected `HOA: v1`") };
    let mut input = match expect(token(identifier), "expected the version, `v1`")(version)? {
        (rest, [b'v', b'1'] | [b'v', b'1', b'.', ..]) => rest,
        (_, other) => return refuse(version, format!("HOA {} is not known; version `v1` is", shown(other))),
    };
    let mut items = Items::default();
    let mut seen = HashSet::new();
    loop {
        if let Some(body) = after(b"--BODY--", input)? {
            return Ok((body, items.finish(input, purpose)?.1));
        }
        super::require_more(input)?;
        let (rest, name) = expect(header_name, "expected a header such as `States:`, or `--BODY--`")(input)?;
        let is_single = matches!(name, b"States" | b"AP" | b"controllable-AP" | b"Acceptance" | b"acc-name");
        if name == b"HOA" || is_single && !seen.insert(name) {
            return refuse(input, format!("the header {} is given twice", shown(name)));
        } else if name == b"State" {
            return refuse(input, "`--BODY--` is missing before the first state");
        }
        input = match items.read(name, rest)? {
            (rest, true) => rest,
            (rest, false) => {
                if may_change_the_meaning(name) && warnings.len() < MOST_WARNINGS {
                    warnings
                        .push((input, format!("the header {} is not known, and is ignored", shown(name))));
                }
                rest
            }
        };
    }
}

/// Whether ignoring an unknown header could change what the automaton means. HOA allows that only for names
/// that start with a capital, but Spot's own headers can change the meaning too.
fn may_change_the_meaning(name: &[u8]) -> bool {
    match name {
        [b's', b'p', b'o', b't', b'-' | b'.', rest @ ..] => !rest.starts_with(b"highlight"),
        _ => name[0].is_ascii_uppercase(),
    }
}

impl<'a> Items<'a> {
    /// Reads what follows a header's name, and returns whether the name is known.
    fn read(&mut self, name: &[u8], input: &'a [u8]) -> Parsed<'a, bool> {
        let mut rest;
        match name {
            b"States" => {
                (rest, self.state_count) =
                    count(input, limits::STATES, "states").map(|(rest, count)| (rest, Some(count)))?
            }
            b"Start" => {
                rest = super::target(input, None)?.0;
                self.starts.push(input);
            }
            b"AP" => (rest, self.names) = names(input)?,
            b"controllable-AP" => {
                rest = input;
                let outputs = self.outputs.insert(Vec::new());
                while starts_with_digit(rest) {
                    outputs.push(rest);
                    rest = token(digit1).parse(rest)?.0;
                }
            }
            b"spot-state-player" | b"spot.state-player" => {
                if self.owners.is_some() {
                    return refuse(input, "the players of the states are given twice");
                }
                let owners;
                (rest, owners) = spot_players(input)?;
                self.owners = Some((input, owners));
            }
            b"Alphabet" => {
                return refuse(
                    input,
                    "`Alphabet:` gives letters in place of propositions, but pgopt needs `AP:`",
                );
            }
            b"Alias" => {
                let (text, name) = expect(alias_name, "expected the name of an alias, such as `@a`")(input)?;
                let definition;
                (rest, definition) = alias(text)?;
                if self.aliases.insert(name, definition).is_some() {
                    return refuse(input, format!("the alias {} is defined twice", shown(name)));
                }
            }
            b"Acceptance" => {
                (rest, self.condition) =
                    condition(input).map(|(rest, condition)| (rest, Some((input, condition))))?
            }
            b"acc-name" => {
                (rest, self.acceptance_name) =
                    values(input).map(|(rest, words)| (rest, Some((input, words))))?
            }
            _ => return Ok((values(input)?.0, false)),
        }
        Ok((rest, true))
    }

    /// Checks the items against each other and against `purpose`, and makes the header of them. `end` is the
    /// text from `--BODY--` on.
    fn finish(self, end: &'a [u8], purpose: Purpose) -> Parsed<'a, Header<'a>> {
        let Some((condition_place, (acceptance, colour_count))) = self.condition else {
            return refuse(end, "the header has no `Acceptance:`");
        };
        if purpose == Purpose::Machine && !acceptance.is_trivially_true() {
            let message =
                "a machine has `Acceptance: 0 t`; with this condition the file is a specification or a game";
            return refuse(condition_place, message);
        }
        let mut starts = Vec::new();
        for &place in &self.starts {
            let (_, start) = super::target(place, self.state_count)?;
            if purpose != Purpose::Machine && starts.first().is_some_and(|&first| first != start) {
                return refuse(
                    place,
                    "there are several start states, but a specification must be deterministic",
                );
            }
            starts.push(start);
        }
        starts.dedup();
        if starts.is_empty() {
            return refuse(end, "the header has no `Start:`");
        }
        let mut state_count = self.state_count;
        if let Some((place, owners)) = &self.owners {
            let given = owners.len();
            let count = *state_count.get_or_insert(given.min(limits::STATES));
            if given != count || starts.iter().any(|&start| start as usize >= given) {
                return refuse(
                    place,
                    format!("this gives the players of {given} states, which is not one for each"),
                );
            }
        }
        let lists_outputs = self.outputs.is_some();
        if let Some((place, _)) =
            self.owners.as_ref().filter(|_| purpose == Purpose::Machine && !lists_outputs)
        {
            return refuse(place, "a machine with players for its states needs `controllable-AP:` too");
        }
        match (purpose, lists_outputs, self.owners.is_some()) {
            (Purpose::Machine, ..) | (_, true, _) | (Purpose::Game, false, true) => {}
            (_, false, true) => {
                let message = "without `controllable-AP:` this is a plain game, which has no controller; `pgopt FILE` solves it";
                return refuse(end, message);
            }
            (_, false, false) => {
                return refuse(
                    end,
                    "the header has no `controllable-AP:`, which lists the numbers of the outputs",
                );
            }
        }
        let mut propositions: Vec<Proposition> =
            self.names.into_iter().map(|name| Proposition { name, is_output: false }).collect();
        for output in self.outputs.unwrap_or_default() {
            let (_, number) = index(output, propositions.len(), "proposition", "`AP:` has")?;
            propositions[number as usize].is_output = true;
        }
        let header = Header {
            state_count,
            starts,
            places: (0..propositions.len()).collect(),
            propositions,
            lists_outputs,
            owners: self.owners,
            is_deterministic: lists_outputs && purpose != Purpose::Machine,
            aliases: self.aliases,
            acceptance,
            colour_count,
            acceptance_name: self.acceptance_name,
        };
        Ok((end, header))
    }
}

/// Spot's player 1 wants the run to be accepted, as Even does.
fn spot_players(mut input: &[u8]) -> Parsed<'_, Vec<Player>> {
    let mut owners = Vec::new();
    while starts_with_digit(input) {
        let numbered;
        (input, numbered) = token(player("the player of a state is 0 or 1")).parse(input)?;
        owners.push(numbered.opponent());
    }
    Ok((input, owners))
}

fn values(input: &[u8]) -> Parsed<'_, Vec<&[u8]>> {
    many0(alt((string, token(digit1), token(recognize((opt(char('!')), identifier, not(char(':'))))))))
        .parse(input)
}

fn names(input: &[u8]) -> Parsed<'_, Vec<Vec<u8>>> {
    let (mut rest, count) = count(input, limits::PROPOSITIONS, "propositions")?;
    let mut names = Vec::new();
    while rest.starts_with(b"\"") {
        let (after, content) = string(rest)?;
        let name = unescape(content);
        if names.len() == count {
            return refuse(rest, format!("`AP:` announces {count} names, but has more"));
        } else if names.contains(&name) {
            return refuse(rest, format!("two propositions are called {}", shown(&name)));
        } else if name.is_empty() || name.iter().any(|byte| b"\n\r\0".contains(byte)) {
            return refuse(rest, "this name is empty or has a line break, so no circuit can bear it");
        }
        names.push(name);
        rest = after;
    }
    if names.len() < count {
        return refuse(input, format!("`AP:` announces {count} names, but has {}", names.len()));
    }
    Ok((rest, names))
}
