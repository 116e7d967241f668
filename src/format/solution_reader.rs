//! Reads a solution in the `paritysol` format. The header's number is ignored, as the solvers disagree on it.

use std::io::Read;

use nom::Parser;
use nom::branch::alt;
use nom::bytes::complete::{tag_no_case, take_while1};
use nom::character::complete::{char, digit1};
use nom::combinator::{opt, peek};
use nom::multi::many0;
use nom::sequence::preceded;

use super::blocks::{Block, parse_blocks};
use super::console::read_console;
use super::other_formats::LFS_POINTER;
use super::solution_entry::Verdict;
use super::source::{Failure, Source};
use crate::game::{Game, Player, Solution};
use crate::support::diagnostic::Fault;
use crate::support::error::Error;
use crate::support::tokens::{
    Parsed, Quick, blanks, expect, line_end, number, player, refuse, short_number, spaces,
};

impl Solution {
    /// Reads a full or partial solution of `game` from a stream, which messages call `name`. It is in the
    /// `paritysol` format, or what PGSolver prints.
    ///
    /// Ids that the game lacks give [`Error::Rejected`]. All else is for [`verify`](crate::verify) to check.
    pub fn read(game: &Game, name: &str, stream: impl Read + Send) -> Result<Solution, Error> {
        Solution::read_source(game, Source::stream(name, stream), 0)
    }

    pub(crate) fn read_source(
        game: &Game,
        mut source: Source<'_>,
        threads: usize,
    ) -> Result<Solution, Error> {
        let mut solution = Solution::undecided(game.node_count());
        let mut has_header = false;
        let mut is_blank = true;
        let read = parse_blocks(
            &mut source,
            threads,
            |lines, _| Some(lines.len()),
            |_| Ok(()),
            parse_block,
            |lines: &mut Vec<(u64, Line)>, _| {
                for (offset, line) in lines.drain(..) {
                    match line {
                        Line::Header if has_header => {
                            return Err(Fault::new(offset, "a second solution starts here").into());
                        }
                        Line::Header => has_header = true,
                        Line::Verdict(verdict) => solution.enter(game, verdict, offset)?,
                        Line::Several(verdict, further) => {
                            solution.enter_several(game, verdict, &further, offset)?
                        }
                    }
                    is_blank = false;
                }
                Ok(())
            },
        );
        let no_solution =
            || Fault::new(0, "there is no solution in this file: it has no header and no nodes").into();
        let read = match read {
            Ok(()) if is_blank => Err(no_solution()),
            Ok(()) => {
                solution.further_moves.sort_by_key(|&(node, _)| node);
                Ok(solution)
            }
            Err(Failure::Fault(fault)) => {
                read_console(game, &mut source).and_then(|solution| solution.ok_or(fault.into()))
            }
            Err(failure) => Err(failure),
        };
        read.map_err(|failure| source.explain(failure))
    }
}

enum Line {
    Header,
    Verdict(Verdict),
    /// A node with several moves. The list has those after the first.
    Several(Verdict, Box<[u64]>),
}

fn parse_block(block: Block<'_>, lines: &mut Vec<(u64, Line)>) -> Result<(), Fault> {
    let fault = |error| Fault::of_parser(error, block.end);
    let mut rest = block.text;
    loop {
        while let Ok((after, verdict)) = plain_line(rest) {
            lines.push((block.offset_of(rest), Line::Verdict(verdict)));
            rest = after;
        }
        rest = blanks(rest).map_err(fault)?.0;
        if rest.is_empty() {
            return Ok(());
        }
        let (after, line) = line(rest).map_err(fault)?;
        lines.push((block.offset_of(rest), line));
        rest = blanks(after).map_err(fault)?.0;
    }
}

/// The fast path, for `id winner;` and `id winner move;` with single spaces and a line feed.
#[inline(always)]
fn plain_line(input: &[u8]) -> Quick<'_, Verdict> {
    let mismatch = Err(nom::Err::Error(()));
    let ([winner @ (b'0' | b'1'), rest @ ..], (id, b' ')) = short_number(input)? else { return mismatch };
    let (rest, chosen) = match rest {
        [b';', b'\n', rest @ ..] => (rest, None),
        [b' ', rest @ ..] => {
            let ([b'\n', rest @ ..], (chosen, b';')) = short_number(rest)? else { return mismatch };
            (rest, Some(chosen.into()))
        }
        _ => return mismatch,
    };
    Ok((
        rest,
        Verdict { id: id.into(), winner: if *winner == b'0' { Player::Even } else { Player::Odd }, chosen },
    ))
}

fn line(input: &[u8]) -> Parsed<'_, Line> {
    let end = || expect(alt(((spaces, char(';')).map(drop), peek(line_end))), "expected `;`");
    if let (rest, Some(word)) = opt(take_while1(|byte: u8| byte.is_ascii_alphabetic())).parse(input)? {
        return match word.to_ascii_lowercase().as_slice() {
            b"paritysol" => (spaces, opt(char('-')), expect(digit1, "expected a number"), end())
                .map(|_| Line::Header)
                .parse(rest),
            b"parity" => refuse(input, "this is a game, not a solution"),
            _ if input.starts_with(LFS_POINTER.0.as_bytes()) => refuse(input, LFS_POINTER.1),
            _ => refuse(input, "expected `id winner;` or `id winner move;`"),
        };
    }
    let id = expect(number, "expected `id winner;` or `id winner move;`");
    let winner = preceded(spaces, player("expected the winner, 0 or 1"));
    let chosen = opt(preceded(spaces, alt((number.map(Some), tag_no_case("-1").map(|_| None)))));
    let further =
        many0(preceded((spaces, char(','), spaces), expect(number, "expected a move after the comma")));
    (id, winner, chosen, further, end())
        .map(|(id, winner, chosen, further, ())| {
            let verdict = Verdict { id, winner, chosen: chosen.flatten() };
            if further.is_empty() { Line::Verdict(verdict) } else { Line::Several(verdict, further.into()) }
        })
        .parse(input)
}
