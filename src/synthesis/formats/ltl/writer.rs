//! Writes a formula in Spot's syntax, with enough parentheses for Strix to read it the same way.

use crate::support::limits;
use crate::support::overrun::{Attempt, Overrun};
use crate::synthesis::automaton::Proposition;
use crate::synthesis::logic::formula::{Binary, Formula, Formulas, Term, Unary};

enum Piece {
    Text(&'static str),
    Formula(Formula),
}

pub(crate) fn text(formulas: &Formulas, root: Formula, signals: &[Proposition]) -> Attempt<Vec<u8>> {
    // Shared subformulas are written out each time, so the text can be huge. Its length is estimated first.
    let mut lengths: Vec<usize> = Vec::new();
    for term in formulas.terms() {
        let own = if let Term::Signal(signal) = term { signals[signal as usize].name.len() } else { 2 };
        lengths.push(
            term.operands().iter().fold(own, |sum, operand| sum.saturating_add(lengths[operand.index()])),
        );
    }
    Overrun::check(lengths[root.index()], limits::HELD_TEXT_BYTES as usize / 4, "bytes of text")?;

    let (mut text, mut stack) = (Vec::new(), vec![Piece::Formula(root)]);
    while let Some(piece) = stack.pop() {
        let term = match piece {
            Piece::Formula(formula) => formulas[formula],
            Piece::Text(piece) => {
                text.extend(piece.as_bytes());
                continue;
            }
        };
        match term {
            Term::Constant(value) => stack.push(Piece::Text(if value { "true" } else { "false" })),
            Term::Signal(signal) => write_name(&signals[signal as usize].name, &mut text),
            Term::Unary(operator, operand) => {
                let is_enclosed = matches!(formulas[operand], Term::Binary(..));
                push(&mut stack, operand, is_enclosed);
                text.push(b"!XFG"[operator as usize]);
                text.extend((operator != Unary::Not && !is_enclosed).then_some(b' '));
            }
            Term::Binary(operator, left, right) => {
                let is_chain = matches!(operator, Binary::And | Binary::Or);
                let is_enclosed = |operand| match formulas[operand] {
                    Term::Binary(inner, ..) => !is_chain || inner != operator,
                    Term::Unary(..) => !is_chain && operand == left,
                    Term::Constant(_) | Term::Signal(_) => false,
                };
                push(&mut stack, right, is_enclosed(right));
                stack.push(Piece::Text(
                    [" & ", " | ", " -> ", " <-> ", " xor ", " U ", " W ", " R ", " M "][operator as usize],
                ));
                push(&mut stack, left, is_enclosed(left));
            }
        }
    }
    Ok(text)
}

fn push(stack: &mut Vec<Piece>, formula: Formula, is_enclosed: bool) {
    stack.extend(is_enclosed.then_some(Piece::Text(")")));
    stack.push(Piece::Formula(formula));
    stack.extend(is_enclosed.then_some(Piece::Text("(")));
}

fn write_name(name: &[u8], text: &mut Vec<u8>) {
    let is_reserved =
        ["true", "false", "tt", "ff", "xor"].iter().any(|word| name.eq_ignore_ascii_case(word.as_bytes()));
    let is_word = name.iter().all(|&byte| byte.is_ascii_alphanumeric() || byte == b'_');
    if is_word && !is_reserved && name.first().is_some_and(u8::is_ascii_lowercase) {
        text.extend(name);
    } else {
        write_quoted(name, text);
    }
}

pub(super) fn write_quoted(name: &[u8], text: &mut Vec<u8>) {
    text.push(b'"');
    for &byte in name {
        text.extend(matches!(byte, b'"' | b'\\').then_some(b'\\'));
        text.push(byte);
    }
    text.push(b'"');
}
