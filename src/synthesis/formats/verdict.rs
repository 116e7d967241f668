//! The line `REALIZABLE` or `UNREALIZABLE`, which synthesis tools print before a circuit or a machine.

use nom::Parser;
use nom::branch::alt;
use nom::bytes::complete::tag;
use nom::character::complete::multispace0;
use nom::combinator::opt;
use nom::sequence::delimited;

use crate::support::diagnostic::Fault;
use crate::support::tokens::Parsed;
use crate::synthesis::automaton::Side;

/// The verdict that a winning strategy of `side` proves.
pub(crate) fn proved_by(side: Side) -> &'static str {
    match side {
        Side::Controller => "REALIZABLE",
        Side::Environment => "UNREALIZABLE",
    }
}

/// The side that wins according to the verdict, if `text` starts with one, and the text after it.
fn split_off(text: &[u8]) -> (Option<Side>, &[u8]) {
    let word = |side| tag(proved_by(side)).map(move |_| side);
    let verdict = opt(alt((word(Side::Controller), word(Side::Environment))));
    let parsed: Parsed<'_, _> =
        delimited((opt(tag("\u{feff}")), multispace0), verdict, multispace0).parse(text);
    parsed.map_or((None, text), |(rest, side)| (side, rest))
}

/// Like [`split_off`], but returns the offset at which the strategy starts. A verdict with nothing after it
/// is an error.
pub(crate) fn before_strategy(text: &[u8]) -> Result<(Option<Side>, usize), Fault> {
    match split_off(text) {
        (Some(side), []) => {
            let flag = if side == Side::Environment { "; `synth --counter-strategy` writes one" } else { "" };
            Err(Fault::new(
                0,
                format!("this is the verdict `{}`, with no circuit after it{flag}", proved_by(side)),
            ))
        }
        (side, rest) => Ok((side, text.len() - rest.len())),
    }
}
