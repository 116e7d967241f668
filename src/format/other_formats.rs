//! Recognises files that users pass by mistake, so that the error message can say what the file is.

use nom::Parser;
use nom::branch::alt;
use nom::bytes::complete::{is_a, is_not, tag, take_till, take_while1};
use nom::character::complete::{char, digit1, multispace0, multispace1, one_of, space1};
use nom::combinator::opt;
use nom::multi::many0_count;
use nom::sequence::preceded;

use super::console::HEADINGS;
use crate::support::tokens::{Parsed, Refusal, blanks, rest_of_line};

pub(super) const VARIABILITY: &str =
    "this is a variability parity game, whose edges hold only in some configurations";
pub(super) const LFS_POINTER: (&str, &str) = (
    "version https://git-lfs",
    "this is a Git LFS pointer, not the file itself; `git lfs pull` fetches that",
);
const CIRCUIT: &str = "this is a circuit in AIGER, not a game or a specification";
const KISS: &str = "this is a state machine in KISS, which pgopt does not read; it takes a machine in HOA or a circuit in AIGER";
const BLIF: &str =
    "this is a circuit in BLIF, which pgopt does not read; ABC's `strash` and `write_aiger -s` convert it";
const VERILOG: &str =
    "this is Verilog, which pgopt does not read; Yosys's `write_aiger -ascii -symbols` converts it";
const PARTITION: &str = "this is a partition file, which only lists the inputs and outputs of a formula; \
    `pgopt ltlsynt --part-file` takes it";
const BOSY: &str = "this is a specification in BoSy's JSON, which pgopt does not read; it takes TLSF or LTL";
const PBES: &str =
    "this is a PBES, not a parity game; mCRL2's `txt2pbes` and then `pbes2bes -opgsolver` convert it";

/// The message for a text that is no game, where its start is too distinctive to be a game's title.
pub(super) fn other_format(input: &[u8]) -> Option<&'static str> {
    let starts_with =
        |word: &str| input.get(..word.len()).is_some_and(|start| start.eq_ignore_ascii_case(word.as_bytes()));
    let by_word = [
        ("paritysol", "this is a solution, not a game"),
        ("HOA:", "this is an automaton in HOA format, and pgopt was built without its feature `synthesis`"),
        ("generalized-parity", "this is a generalised parity game, with several priorities on a node"),
        ("pgopt-map", "this is a map file, not a game"),
    ];
    if let Some((_, message)) = by_word.into_iter().find(|(word, _)| starts_with(word)) {
        return Some(message);
    }
    let name = alt((
        (char('"'), take_till(|byte| byte == b'"'), char('"')).map(drop),
        take_while1(|byte: u8| byte.is_ascii_alphanumeric() || byte == b'_').map(drop),
    ));
    let dot = (
        opt((tag("strict"), multispace1)),
        alt((tag("digraph"), tag("graph"))),
        multispace0,
        opt(name),
        multispace0,
        char('{'),
    );
    let mut by_shape = alt((
        dot.map(|_| "this is a graph in Graphviz's DOT, not a game in PGSolver's format"),
        (tag("des"), multispace0, char('('), multispace0, digit1)
            .map(|_| "this is a transition system in the .aut format, with no owners and no priorities"),
        (tag("pbes"), multispace1, alt((tag("mu"), tag("nu"))), multispace1).map(|_| PBES),
        (tag("confs"), multispace1, is_a("01-+"), char(';')).map(|_| VARIABILITY),
    ));
    let found: nom::IResult<&[u8], &str, Refusal> = by_shape.parse(input);
    found.ok().map(|(_, message)| message).or_else(|| why_no_specification(input))
}

/// The message for a text that was given as a specification, but is in another tool's format or is something
/// else.
pub(crate) fn why_no_specification(input: &[u8]) -> Option<&'static str> {
    let bosy_key = alt(["semantics", "inputs", "outputs", "assumptions", "guarantees"].map(tag));
    let slugs_section = alt(["INPUT", "OUTPUT", "ENV_", "SYS_"].map(tag));
    let mut by_shape = alt((
        (alt((tag("aag"), tag("aig"))), multispace1, digit1, multispace1, digit1).map(|_| CIRCUIT),
        (char('{'), multispace0, char('"'), bosy_key, char('"'), multispace0, char(':')).map(|_| BOSY),
        (char('['), slugs_section).map(|_| "this is a specification for Slugs, which pgopt does not read"),
        (tag("MODULE"), space1, tag("main")).map(|_| "this is a model in SMV, which pgopt does not read"),
        tag("<?xml").map(|_| "this is XML, such as Unbeast's, which pgopt does not read"),
    ));
    let found: Parsed<'_, _> = by_shape.parse(input);
    found.ok().map(|(_, message)| message).or_else(|| why_no_certificate(input))
}

/// The message for a text that was given as a certificate, but is a Git LFS pointer or a strategy in a
/// foreign format.
pub(crate) fn why_no_certificate(input: &[u8]) -> Option<&'static str> {
    if input.starts_with(LFS_POINTER.0.as_bytes()) {
        return Some(LFS_POINTER.1);
    }
    let ports = alt((tag(".inputs"), tag(".outputs"), tag(".unobservable")));
    let starts_with_ports = preceded(blanks, ports).parse(input).is_ok();
    why_strategy_is_unreadable(input).or(starts_with_ports.then_some(PARTITION))
}

/// The message for a strategy in KISS, BLIF or Verilog, which pgopt does not read.
pub(crate) fn why_strategy_is_unreadable(input: &[u8]) -> Option<&'static str> {
    let comment = (tag("//"), rest_of_line, blanks);
    let module = (blanks, many0_count(comment), tag("module"), space1, is_not("(;\n"), char('('));
    if matches!(module.map(drop).parse(input), Parsed::Ok(_)) {
        return Some(VERILOG);
    }
    // Strix and SIS put the lines of BLIF that name the ports before a machine in KISS. A partition file has
    // such lines too, and nothing else.
    let port_line = (alt((tag(".inputs"), tag(".outputs"))), rest_of_line, blanks);
    let model_line = (tag(".model"), rest_of_line, blanks);
    let (body, (_, model, _)) = (blanks, opt(model_line), many0_count(port_line)).parse(input).ok()?;
    let kiss_words = alt((tag(".start_kiss"), tag(".ilb"), tag(".ob")));
    let kiss_line: Parsed<'_, _> =
        alt((kiss_words.map(drop), (char('.'), one_of("iopsr"), space1).map(drop))).parse(body);
    let has_logic =
        [".names", ".latch", ".gate", ".subckt", ".end"].iter().any(|word| body.starts_with(word.as_bytes()));
    if kiss_line.is_ok() { Some(KISS) } else { (model.is_some() || has_logic).then_some(BLIF) }
}

/// The message for a PBES or PGSolver's console output. Their first lines could also be a game's title, so
/// this is tried only after no header was found below them.
pub(super) fn other_format_without_header(input: &[u8]) -> Option<&'static str> {
    let word = input.split(u8::is_ascii_whitespace).next()?;
    if ["pbes", "sort", "cons", "map", "glob"].iter().any(|keyword| keyword.as_bytes() == word) {
        Some(PBES)
    } else {
        memchr::memmem::find(input, HEADINGS[0].as_bytes())
            .map(|_| "this is PGSolver's console output, not a game")
    }
}
