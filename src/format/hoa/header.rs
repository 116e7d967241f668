//! Everything before `--BODY--`, in any order.

use foldhash::{HashSet, HashSetExt};
use nom::Parser;
use nom::branch::alt;
use nom::character::complete::{char, digit1};
use nom::combinator::{not, opt, recognize};
use nom::multi::many0;

use super::Doubts;
use super::condition::condition;
use super::labels::{Aliases, alias};
use super::tokens::{
    after, alias_name, count, header_name, identifier, index, starts_with_digit, string, token, unescape,
};
use crate::automaton::Proposition;
use crate::automaton::acceptance::Acceptance;
use crate::limits;
use crate::text::diagnostic::shown;
use crate::text::tokens::{Parsed, expect, refuse};

/// Further unknown headers draw no warning.
const MOST_DOUBTS: usize = 10;

pub(super) struct Header<'a> {
    pub(super) state_count: Option<usize>,
    pub(super) start: u32,
    pub(super) propositions: Vec<Proposition>,
    pub(super) aliases: Aliases<'a>,
    pub(super) acceptance: Acceptance,
    pub(super) colour_count: usize,
    /// The text from the words of `acc-name:` on, and those words.
    pub(super) acceptance_name: Option<(&'a [u8], Vec<&'a [u8]>)>,
}

/// Numbers whose range is not known yet are kept as the text from them on.
#[derive(Default)]
struct Items<'a> {
    state_count: Option<usize>,
    starts: Vec<&'a [u8]>,
    names: Vec<Vec<u8>>,
    outputs: Option<Vec<&'a [u8]>>,
    aliases: Aliases<'a>,
    condition: Option<(Acceptance, usize)>,
    acceptance_name: Option<(&'a [u8], Vec<&'a [u8]>)>,
}

/// It ends after `--BODY--`.
pub(super) fn header<'a>(input: &'a [u8], doubts: &mut Doubts<'a>) -> Parsed<'a, Header<'a>> {
    let (version, _) = header_name(input)?;
    let mut input = match expect(token(identifier), "expected the version, `v1`")(version)? {
        (rest, [b'v', b'1'] | [b'v', b'1', b'.', ..]) => rest,
        (_, other) => return refuse(version, format!("HOA {} is not known; version `v1` is", shown(other))),
    };
    let mut items = Items::default();
    let mut seen = HashSet::new();
    loop {
        if let Some(body) = after(b"--BODY--", input)? {
            return Ok((body, items.finish(input)?.1));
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
                // HOA lets only such names bear on what an automaton means.
                if name[0].is_ascii_uppercase() && doubts.len() < MOST_DOUBTS {
                    doubts.push((input, format!("the header {} is not known, and is ignored", shown(name))));
                }
                rest
            }
        };
    }
}

impl<'a> Items<'a> {
    /// Reads what follows a header's name, and says whether that is known.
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
            b"Alias" => {
                let (text, name) = expect(alias_name, "expected the name of an alias, such as `@a`")(input)?;
                let definition;
                (rest, definition) = alias(text)?;
                if self.aliases.insert(name, definition).is_some() {
                    return refuse(input, format!("the alias {} is defined twice", shown(name)));
                }
            }
            b"Acceptance" => {
                (rest, self.condition) = condition(input).map(|(rest, condition)| (rest, Some(condition)))?
            }
            b"acc-name" => {
                (rest, self.acceptance_name) =
                    values(input).map(|(rest, words)| (rest, Some((input, words))))?
            }
            _ => return Ok((values(input)?.0, false)),
        }
        Ok((rest, true))
    }

    /// `end` is the text from `--BODY--` on.
    fn finish(self, end: &'a [u8]) -> Parsed<'a, Header<'a>> {
        let Some((acceptance, colour_count)) = self.condition else {
            return refuse(end, "the header has no `Acceptance:`");
        };
        let Some(&first) = self.starts.first() else { return refuse(end, "the header has no `Start:`") };
        let (_, start) = super::target(first, self.state_count)?;
        for &other in &self.starts[1..] {
            if super::target(other, self.state_count)?.1 != start {
                return refuse(
                    other,
                    "there are several start states, but a specification must be deterministic",
                );
            }
        }
        let Some(outputs) = self.outputs else {
            return refuse(
                end,
                "the header has no `controllable-AP:`, which lists the numbers of the outputs",
            );
        };
        let mut propositions: Vec<Proposition> =
            self.names.into_iter().map(|name| Proposition { name, is_output: false }).collect();
        for output in outputs {
            let (_, number) = index(output, propositions.len(), "proposition", "`AP:` has")?;
            propositions[number as usize].is_output = true;
        }
        let Items { state_count, aliases, acceptance_name, .. } = self;
        Ok((
            end,
            Header { state_count, start, propositions, aliases, acceptance, colour_count, acceptance_name },
        ))
    }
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
