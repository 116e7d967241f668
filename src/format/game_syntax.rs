//! The grammar of PGSolver games, as widely as files in use need it. `docs/formats.md` spells it out.

use nom::Parser;
use nom::branch::alt;
use nom::bytes::complete::{tag, tag_no_case};
use nom::character::complete::{char, digit1, one_of};
use nom::combinator::{opt, peek, recognize};
use nom::multi::separated_list0;
use nom::sequence::preceded;

use super::other_formats::{VARIABILITY, other_format, other_format_without_header};
use crate::game::{Definitions, Player};
use crate::support::error::FaultKind;
use crate::support::tokens::{
    Parsed, Quick, Refusal, blanks, expect, is_line_break, line_end, number, player, refuse, refuse_as,
    short_number, spaces,
};

/// A title is looked for in this many lines above the header.
const TITLE_LINES: usize = 20;
const CUT_SHORT: &str = "the file is cut short in the middle of a node";

pub(super) enum Statement<'a> {
    /// `parity N;`, with `None` for a number that is negative or huge.
    Header(Option<u64>),
    Start(u64),
    Node(NodeStatement<'a>),
    /// `id "label";`, as Strix writes a node that it did not explore. The text is that from the label on.
    Unexplored(u64, &'a [u8]),
}

pub(super) struct NodeStatement<'a> {
    pub(super) id: u64,
    pub(super) priority: i64,
    pub(super) owner: Player,
    pub(super) label: &'a [u8],
    /// The text from where the semicolon is missing, if it is.
    pub(super) unterminated: Option<&'a [u8]>,
}

/// The fast path: parses the usual node, `id priority owner a,b,c "label";`, straight into `definitions`. It
/// allows the spacings that programs write: a tab for a space, a space after each comma, spaces before the
/// label or the semicolon, and any number of nodes on a line. After a failure the caller must remove the
/// successors that were already pushed.
#[inline(always)]
pub(super) fn plain_line<'a>(
    input: &'a [u8],
    definitions: &mut Definitions,
    keeps_labels: bool,
) -> Quick<'a, ()> {
    let mismatch = Err(nom::Err::Error(()));
    let (rest, (id, b' ' | b'\t')) = short_number(input)? else { return mismatch };
    // A single digit is so common that a branch for it beats the general way.
    let (rest, (priority, after_priority)) = match rest {
        [digit @ b'0'..=b'9', b' ', rest @ ..] => (rest, (u32::from(digit - b'0'), b' ')),
        _ => short_number(rest)?,
    };
    let (b' ' | b'\t', [owner @ (b'0' | b'1'), b' ' | b'\t', rest @ ..]) = (after_priority, rest) else {
        return mismatch;
    };
    let mut rest = rest;
    let successors = definitions.narrow_successors();
    let start = successors.len();
    // Successors are distinct if they ascend, or if they differ in their last six bits.
    let mut least_ascending = 0;
    let mut ascending = true;
    let mut endings = 0u64;
    let mut collisions = 0;
    let after_successors = loop {
        let (after, (successor, separator)) = short_number(rest)?;
        successors.push(successor);
        collisions |= endings & 1 << (successor % 64);
        endings |= 1 << (successor % 64);
        rest = after;
        ascending &= successor >= least_ascending;
        least_ascending = successor + 1;
        if separator != b',' {
            break separator;
        }
        if let [b' ', after @ ..] = rest {
            rest = after;
        }
    };
    let are_distinct = ascending | (collisions == 0);
    let (rest, label) = match (after_successors, rest) {
        (b';', _) => (rest, &[][..]),
        (b' ', [b'"', text @ ..]) | (b'"', text) => plain_label(text)?,
        (b' ' | b'\t', _) => match skip_spaces(rest) {
            [b';', rest @ ..] => (rest, &[][..]),
            [b'"', text @ ..] => plain_label(text)?,
            _ => return mismatch,
        },
        _ => return mismatch,
    };
    let rest = match rest {
        [b'\n', rest @ ..] | [b'\r', b'\n', rest @ ..] => rest,
        // After anything else, the label might go on.
        _ => match skip_spaces(rest) {
            rest @ [b'\n' | b'\r' | b'0'..=b'9', ..] => rest.trim_ascii_start(),
            _ => return mismatch,
        },
    };
    let owner = if *owner == b'0' { Player::Even } else { Player::Odd };
    definitions.complete((id, priority, owner), start, are_distinct, if keeps_labels { label } else { &[] });
    Ok((rest, ()))
}

#[inline]
fn skip_spaces(mut input: &[u8]) -> &[u8] {
    while let [b' ' | b'\t', rest @ ..] = input {
        input = rest;
    }
    input
}

/// A label without quotes or tabs in it, scanned eight bytes at a time, with its closing quote and the
/// semicolon.
#[inline(always)]
fn plain_label(input: &[u8]) -> Quick<'_, &[u8]> {
    const EACH_BYTE: u64 = u64::from_ne_bytes([1; 8]);
    let below = |word: u64, bound: u64| word.wrapping_sub(EACH_BYTE * bound) & !word & (EACH_BYTE * 0x80);
    for (index, word) in input.as_chunks::<8>().0.iter().enumerate() {
        let word = u64::from_le_bytes(*word);
        let stops = below(word, 0x0e) | below(word ^ (EACH_BYTE * u64::from(b'"')), 1);
        if stops != 0 {
            let (label, rest) = input.split_at(8 * index + stops.trailing_zeros() as usize / 8);
            return match rest {
                [b'"', b';', rest @ ..] | [b'"', b' ', b';', rest @ ..] => Ok((rest, label)),
                _ => Err(nom::Err::Error(())),
            };
        }
    }
    Err(nom::Err::Error(()))
}

/// Any statement. `on_successor` gets each successor of a node, with the text from it on.
pub(super) fn statement<'a>(
    input: &'a [u8],
    on_successor: impl FnMut(u64, &'a [u8]),
) -> Parsed<'a, Statement<'a>> {
    if input.first().is_some_and(u8::is_ascii_digit) {
        if let Ok((rest, id)) = number(input)
            && let text @ [b'"', ..] = skip_spaces(rest)
        {
            let end = expect(alt(((spaces, char(';')).map(drop), peek(line_end))), "expected `;`");
            return (label, end).parse(text).map(|(rest, _)| (rest, Statement::Unexplored(id, text)));
        }
        return node(input, on_successor).map(|(rest, node)| (rest, Statement::Node(node)));
    } else if let Some(message) = other_format(input) {
        return refuse(input, message);
    }
    let start = preceded((tag_no_case("start"), blanks), expect(number, "expected the id of the start node"));
    let mut keyword = alt((header.map(Statement::Header), start.map(Statement::Start)));
    let mut end = expect(alt(((blanks, char(';')).map(drop), peek(line_end))), "expected `;`");
    let (rest, statement) = match keyword.parse(input) {
        Err(nom::Err::Error(_)) => {
            return refuse(
                input,
                other_format_without_header(input)
                    .unwrap_or("expected a node: `id priority owner successors;`"),
            );
        }
        other => other?,
    };
    end(rest).map(|(rest, ())| (rest, statement))
}

/// Whether a text has a title, which is prose above the `parity` header.
pub(super) enum Title<'a> {
    None,
    /// There is a title. The slice is the text from the header on.
    Above(&'a [u8]),
    /// The text ends too early to tell.
    Unclear,
}

/// Looks for lines of prose above the header.
pub(super) fn title(text: &[u8]) -> Title<'_> {
    let mut rest = skip_blanks(text);
    for lines_above in 0..TITLE_LINES {
        match statement(rest, |_, _| {}) {
            Ok((_, Statement::Header(_))) if lines_above > 0 => return Title::Above(rest),
            Err(error) if is_at_end(rest, &error) => return Title::Unclear,
            Err(_) if other_format(rest).is_none() => {
                rest = skip_blanks(
                    &rest[rest.iter().position(|&byte| is_line_break(byte)).unwrap_or(rest.len())..],
                )
            }
            _ => break,
        }
    }
    Title::None
}

/// Whether only blanks follow the place of `error` in `input`, so that more text might mend the error.
pub(super) fn is_at_end(input: &[u8], error: &nom::Err<Refusal>) -> bool {
    match error {
        nom::Err::Error(refusal) | nom::Err::Failure(refusal) => {
            skip_blanks(&input[input.len() - refusal.bytes_left..]).is_empty()
        }
        nom::Err::Incomplete(_) => true,
    }
}

/// Whether the file seems to have been cut off inside the statement with which `text` starts.
pub(super) fn is_cut_short(text: &[u8]) -> bool {
    let is_last_line = || !text.iter().any(|&byte| is_line_break(byte));
    let has_open_label = || memchr::memchr_iter(b'"', text).count() % 2 == 1;
    match statement(text, |_, _| {}) {
        Ok((rest, Statement::Node(node))) => {
            node.unterminated.is_some() && !rest.iter().any(|&byte| is_line_break(byte))
        }
        Ok((rest, Statement::Start(_))) => rest.is_empty() && !text.ends_with(b";"),
        Ok(_) => false,
        Err(error) => {
            is_at_end(text, &error) || b"start".starts_with(text) || is_last_line() && has_open_label()
        }
    }
}

pub(super) fn skip_blanks(input: &[u8]) -> &[u8] {
    blanks(input).map_or(input, |(rest, ())| rest)
}

fn header(input: &[u8]) -> Parsed<'_, Option<u64>> {
    let hint = recognize((opt(char('-')), digit1)).map(|digits| number(digits).ok().map(|(_, hint)| hint));
    preceded((tag_no_case("parity"), blanks), expect(hint, "expected a number after `parity`")).parse(input)
}

fn node<'a>(input: &'a [u8], mut on_successor: impl FnMut(u64, &'a [u8])) -> Parsed<'a, NodeStatement<'a>> {
    let (rest, id) = number(input)?;
    let (rest, priority) = field(rest, priority)?;
    if let Ok((rest, _)) = (blanks, peek(char(','))).parse(rest) {
        return refuse(rest, "several priorities on a node: this is a generalised parity game");
    }
    let owner = field(rest, player("expected the owner, 0 or 1"));
    let lacks_owner = !matches!(&owner, Ok((end, _)) if !end.starts_with(b","));
    if lacks_owner && matches!(priority, 0 | 1) && is_list_of_moves(rest) {
        return refuse(
            skip_blanks(rest),
            "expected the owner, 0 or 1; this looks like a solution without its header, not a game",
        );
    }
    let (mut end, owner) = owner?;
    let mut next = Some(blanks(end)?.0).filter(|rest| rest.first().is_some_and(u8::is_ascii_digit));
    let has_successors = next.is_some();
    while let Some(rest) = next {
        let successor;
        (end, successor) = field(rest, expect(number, "expected a successor after the comma"))?;
        on_successor(successor, blanks(rest)?.0);
        next = blanks(end)?.0.strip_prefix(b",");
    }
    let (end, label) = opt(preceded(blanks, label)).parse(end)?;
    let statement =
        |unterminated| NodeStatement { id, priority, owner, label: label.unwrap_or_default(), unterminated };
    match blanks(end)?.0 {
        [b';', rest @ ..] => Ok((rest, statement(None))),
        _ if (has_successors || label.is_some()) && line_end(end).is_ok() => Ok((end, statement(Some(end)))),
        [] => refuse_as(FaultKind::CutOff, end, CUT_SHORT),
        rest @ [b'|', ..] if has_successors => refuse(rest, VARIABILITY),
        rest @ [b'0'..=b'9', ..] => refuse(rest, "expected `,` between successors, or `;` after the last"),
        rest if has_successors => refuse(rest, "expected `,`, a label in double quotes, or `;`"),
        rest => refuse(rest, "expected successors, a label in double quotes, or `;`"),
    }
}

/// Whether `input` starts like the end of a solution's line: any moves, and then `;`.
fn is_list_of_moves(input: &[u8]) -> bool {
    let moves = separated_list0(char(','), preceded(spaces, number));
    (moves, spaces, char(';')).parse(input).is_ok()
}

/// Skips blanks and parses the next field of a node. If the text ends first, the error says that the file is
/// cut short.
fn field<'a, T>(input: &'a [u8], mut parser: impl FnMut(&'a [u8]) -> Parsed<'a, T>) -> Parsed<'a, T> {
    match blanks(input)?.0 {
        [] => refuse_as(FaultKind::CutOff, input, CUT_SHORT),
        rest => parser(rest),
    }
}

fn priority(input: &[u8]) -> Parsed<'_, i64> {
    let (rest, (sign, magnitude)) =
        expect((opt(one_of("+-")), number), "expected a priority").parse(input)?;
    let priority =
        if sign == Some('-') { 0i64.checked_sub_unsigned(magnitude) } else { i64::try_from(magnitude).ok() };
    priority
        .map_or_else(|| refuse(input, "the number does not fit in 64 bits"), |priority| Ok((rest, priority)))
}

/// A quoted label. Writers do not agree on escapes, so the closing quote is the first on the line after which
/// the statement ends, or failing that the last.
fn label(input: &[u8]) -> Parsed<'_, &[u8]> {
    let (text, _) = char('"')(input)?;
    let ends_statement = |after: &[u8]| {
        let next_statement =
            (spaces, alt((digit1, tag(";"), tag_no_case("start"), tag_no_case("parity")))).map(drop);
        (spaces, char(';'), alt((line_end, next_statement))).parse(after).is_ok()
    };
    let quotes =
        memchr::memchr3_iter(b'"', b'\n', b'\r', text).take_while(|&position| !is_line_break(text[position]));
    let closing = quotes.clone().find(|&position| ends_statement(&text[position + 1..]));
    let closing = closing
        .or_else(|| quotes.clone().find(|&position| line_end(&text[position + 1..]).is_ok()))
        .or_else(|| quotes.last());
    closing.map_or_else(
        || refuse(input, "the label is not closed on its line"),
        |end| Ok((&text[end + 1..], &text[..end])),
    )
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_spacings_that_programs_write_take_the_fast_path() {
        for line in [
            "7 2 1 8,9;\n",
            "7 2 1 8, 9;\r\n",
            "7 2 1 8,9 ;\n",
            "7\t2\t1\t8,9\t\"x\";\n",
            "7 2 1 8, 9 \"x\" ; \n",
            "7 2 1 8,9\"x\";",
            "7 2 1 8,9  \"x\"; ",
        ] {
            let next = "8 0 0 7; 9 0 0 7;";
            let text = format!("{line}{next}");
            let mut definitions = Definitions::default();
            let (rest, ()) = plain_line(text.as_bytes(), &mut definitions, true).expect(line);
            assert_eq!(
                (rest, definitions.narrow_successors().as_slice()),
                (next.as_bytes(), &[8, 9][..]),
                "{line}"
            );
        }
    }
}
