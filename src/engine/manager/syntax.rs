//! Parses the text of a pipeline: `name[option,key=value](inner,pipeline),name`.

use nom::Parser;
use nom::branch::alt;
use nom::bytes::complete::{is_not, take_till, take_while1};
use nom::character::complete::{char, multispace0};
use nom::combinator::{eof, opt};
use nom::multi::separated_list1;
use nom::sequence::{delimited, preceded, terminated};

use crate::support::limits;
use crate::support::tokens::{Parsed, expect, refuse};

/// One pass in the text of a pipeline. Names and values are slices of that text, so their addresses locate
/// errors.
#[derive(Debug)]
pub(super) struct Call<'a> {
    pub(super) name: &'a [u8],
    pub(super) options: Vec<Setting<'a>>,
    pub(super) inner: Option<Vec<Call<'a>>>,
}

#[derive(Debug)]
pub(super) struct Setting<'a> {
    pub(super) key: &'a [u8],
    pub(super) value: Option<&'a [u8]>,
}

pub(super) fn pipeline(text: &[u8]) -> Parsed<'_, Vec<Call<'_>>> {
    let late_options = expect(
        nom::combinator::not(nom::character::complete::char('[')),
        "options go right after the name of a pass",
    );
    let end = preceded((multispace0, late_options), expect(eof, "expected a comma and another pass"));
    terminated(|input| calls(input, 0), end).parse(text)
}

fn calls(input: &[u8], depth: usize) -> Parsed<'_, Vec<Call<'_>>> {
    if depth > limits::PIPELINE_NESTING {
        return refuse(input, format!("pipelines nest at most {} deep", limits::PIPELINE_NESTING));
    }
    separated_list1(symbol(','), |input| call(input, depth)).parse(input)
}

fn call(input: &[u8], depth: usize) -> Parsed<'_, Call<'_>> {
    let name = preceded(multispace0, expect(word, "expected the name of a pass"));
    let options =
        delimited(symbol('['), separated_list1(symbol(','), setting), closing(']', "expected `,` or `]`"));
    let inner = delimited(symbol('('), |input| calls(input, depth + 1), closing(')', "expected `,` or `)`"));
    (name, opt(options), opt(inner))
        .map(|(name, options, inner)| Call { name, options: options.unwrap_or_default(), inner })
        .parse(input)
}

fn setting(input: &[u8]) -> Parsed<'_, Setting<'_>> {
    let quoted = |quote: char| {
        delimited(
            char(quote),
            take_till(move |byte| byte == quote as u8),
            expect(char(quote), "the quote is not closed"),
        )
    };
    let value = expect(alt((quoted('"'), quoted('\''), is_not(",[]()'\" \t\r\n"))), "expected a value");
    (
        preceded(multispace0, expect(word, "expected the name of an option")),
        opt(preceded((symbol('='), multispace0), value)),
    )
        .map(|(key, value)| Setting { key, value })
        .parse(input)
}

fn word(input: &[u8]) -> Parsed<'_, &[u8]> {
    take_while1(is_name_byte).parse(input)
}

pub(super) fn is_name_byte(byte: u8) -> bool {
    byte.is_ascii_alphanumeric() || byte == b'-' || byte == b'_'
}

fn symbol<'a>(symbol: char) -> impl FnMut(&'a [u8]) -> Parsed<'a, char> {
    move |input| preceded(multispace0, char(symbol)).parse(input)
}

fn closing<'a>(symbol: char, message: &'static str) -> impl FnMut(&'a [u8]) -> Parsed<'a, char> {
    move |input| preceded(multispace0, expect(char(symbol), message)).parse(input)
}
