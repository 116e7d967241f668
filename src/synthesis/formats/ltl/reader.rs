//! Reads an LTL formula, by operator precedence.

use std::ops::Range;
use std::sync::Arc;
use std::vec::Drain;

use foldhash::fast::RandomState;
use indexmap::IndexMap;

use super::tokens::{Operator, Token, Vocabulary, token, value_suffix};
use crate::format::other_formats::why_no_specification;
use crate::support::deadline::Deadline;
use crate::support::diagnostic::{Fault, shown};
use crate::support::error::FaultKind;
use crate::support::limits;
use crate::support::precedence::Stacks;
use crate::support::tokens::blanks_and_c_comments as blanks;
use crate::synthesis::automaton::Proposition;
use crate::synthesis::formats::refusals::{fault, past_operator, too_many};
use crate::synthesis::logic::formula::{Binary, Formula, Formulas, Signal, Term, Unary};
use crate::synthesis::logic::problem::{Problem, Property, Section};

/// The tool whose syntax decides how operators bind, and which words are constants.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) enum Dialect {
    /// Operators bind as in Spot, and `tt` and `ff` are constants as in Strix.
    #[default]
    Mixed,
    Spot,
    Strix,
}

/// The deadline is looked at once in this many tokens and operators.
const STEPS_BETWEEN_POLLS: usize = 4096;

/// The signals that the user has listed. If only one list is given, all other signals belong to the other
/// side.
pub(crate) struct Lists<'a> {
    pub(crate) inputs: Option<&'a [String]>,
    pub(crate) outputs: Option<&'a [String]>,
}

/// Whether `text` has nothing but blanks and comments.
pub(crate) fn is_blank(text: &[u8]) -> bool {
    blanks(text).is_ok_and(|(rest, ())| rest.is_empty())
}

/// Reads the formula in `text[span]`.
pub(crate) fn parse(
    name: &str,
    text: &Arc<[u8]>,
    span: Range<usize>,
    lists: &Lists<'_>,
    dialect: Dialect,
    deadline: &Deadline,
) -> Result<Problem, Fault> {
    let mut reader = Reader {
        dialect,
        deadline,
        longest_name: [lists.inputs, lists.outputs]
            .into_iter()
            .flatten()
            .flatten()
            .map(String::len)
            .fold(0, usize::max),
        formulas: Formulas::default(),
        signals: IndexMap::default(),
        unlisted_are_outputs: (lists.inputs.is_none() || lists.outputs.is_none())
            .then_some(lists.outputs.is_none()),
        steps: 0,
    };
    for (list, is_output) in [(lists.inputs, false), (lists.outputs, true)] {
        for name in list.into_iter().flatten() {
            if reader.signals.insert(name.as_bytes().to_vec(), is_output) == Some(!is_output) {
                let place = memchr::memmem::find(&text[span.clone()], name.as_bytes()).unwrap_or(0);
                return Err(fault(
                    span.start + place,
                    format!("{} is both an input and an output", shown(name.as_bytes())),
                ));
            }
        }
    }
    let whole = reader.formula(&text[..span.end], span.start).map_err(|error| {
        let start = blanks(&text[span.start..]).map_or(&text[span.start..], |(rest, ())| rest);
        match why_no_specification(start) {
            Some(message) if error.kind == FaultKind::Mistake => fault(text.len() - start.len(), message),
            _ => error,
        }
    })?;
    let [assumptions, guarantees] = <[_; 2]>::from(whole.outline()).map(|mut conjuncts| {
        conjuncts.sort_by_key(|(_, span)| span.start);
        conjuncts
            .into_iter()
            .map(|(formula, span)| Property { section: Section::General, formula, span })
            .collect()
    });
    Ok(Problem {
        name: name.to_owned(),
        text: Arc::clone(text),
        formulas: reader.formulas,
        signals: reader
            .signals
            .into_iter()
            .map(|(name, is_output)| Proposition { name, is_output })
            .collect(),
        enumerations: Vec::new(),
        assumptions,
        guarantees,
        is_strict: false,
        is_moore: false,
        deadline: deadline.clone(),
    })
}

struct Reader<'a> {
    dialect: Dialect,
    deadline: &'a Deadline,
    longest_name: usize,
    formulas: Formulas,
    /// Whether each signal is an output.
    signals: IndexMap<Vec<u8>, bool, RandomState>,
    /// The side of a signal that is in no list. `None` if both lists are given, which makes such a signal an
    /// error.
    unlisted_are_outputs: Option<bool>,
    steps: usize,
}

/// Formulas with their places in the text.
type Conjuncts = Vec<(Formula, Range<usize>)>;

/// A formula, with its *outline*: the conjuncts that it assumes and guarantees. For example,
/// `a -> (b -> c & d)` has the assumptions `b` and `a`, and the guarantees `c` and `d`. Both lists are empty
/// unless the formula is an implication or a conjunction.
struct Operand {
    formula: Formula,
    span: Range<usize>,
    assumptions: Conjuncts,
    guarantees: Conjuncts,
}

impl Operand {
    fn plain(formula: Formula, span: Range<usize>) -> Operand {
        Operand { formula, span, assumptions: Vec::new(), guarantees: Vec::new() }
    }

    fn outline(self) -> (Conjuncts, Conjuncts) {
        if self.guarantees.is_empty() {
            (Vec::new(), vec![(self.formula, self.span)])
        } else {
            (self.assumptions, self.guarantees)
        }
    }

    fn conjuncts(self) -> Conjuncts {
        if self.assumptions.is_empty() { self.outline().1 } else { vec![(self.formula, self.span)] }
    }
}

impl Reader<'_> {
    /// Parses `text` from `start` to its end, keeping operands and pending operators on explicit stacks.
    fn formula(&mut self, text: &[u8], start: usize) -> Result<Operand, Fault> {
        let located = |error| Fault::of_parser(error, text.len() as u64);
        let (mut rest, mut wants_operand) = (&text[start..], true);
        let mut stacks = Stacks::default();
        loop {
            self.count_steps(1)?;
            let (before, ()) = blanks(rest).map_err(located)?;
            let vocabulary = Vocabulary {
                is_declared: &|word| self.signals.contains_key(word),
                longest_name: self.longest_name,
                has_short_constants: self.dialect != Dialect::Spot,
            };
            let (after, token) = token(before, wants_operand, &vocabulary).map_err(located)?;
            let (offset, end) = (text.len() - before.len(), text.len() - after.len());
            rest = after;
            match (token, wants_operand) {
                (
                    Token::Operator(
                        operator @ (Operator::Open | Operator::Prefix(_) | Operator::Bounded(..)),
                    ),
                    true,
                ) => {
                    stacks.prefix((operator, offset), self.precedence(operator));
                }
                (Token::Constant(value), true) => {
                    stacks.operands.push(Operand::plain(Formula::constant(value), offset..end));
                    wants_operand = false;
                }
                (Token::Name(name), true) => {
                    let formula;
                    (rest, formula) = self.signal(&name, offset, rest)?;
                    stacks.operands.push(Operand::plain(formula, offset..text.len() - rest.len()));
                    wants_operand = false;
                }
                (Token::End, true) if stacks.depth() == 0 => {
                    return Err(fault(offset, "there is no formula"));
                }
                (_, true) => {
                    return Err(fault(offset, "expected a signal, `(` or an operator such as `!` or `G`"));
                }
                (Token::Operator(operator @ Operator::Infix(binary)), false) => {
                    // `&` and `|` group to the left, and the others to the right. For `&`, `|` and `xor` the
                    // grouping does not change the meaning.
                    let (precedence, groups_left) =
                        (self.precedence(operator), matches!(binary, Binary::And | Binary::Or));
                    stacks.reduce_above(precedence - u8::from(groups_left), |operator, operands| {
                        self.apply(operator, operands)
                    })?;
                    stacks.infix((operator, offset), precedence);
                    wants_operand = true;
                }
                (last @ (Token::Close | Token::End), false) => {
                    stacks.reduce_above(0, |operator, operands| self.apply(operator, operands))?;
                    let inside =
                        stacks.pop().and_then(|((_, open), mut inside)| Some((open, inside.next()?)));
                    match (last, inside) {
                        (Token::Close, Some((open, inside))) => {
                            stacks.operands.push(Operand { span: open..end, ..inside })
                        }
                        (Token::Close, None) => return Err(fault(offset, "this `)` closes nothing")),
                        (_, Some((open, _))) => return Err(fault(open, "this `(` is never closed")),
                        (_, None) => return Ok(stacks.operands.swap_remove(0)),
                    }
                }
                (Token::Name(name), false) if matches!(&*name, b"S" | b"T") => {
                    return Err(fault(offset, past_operator(&name)));
                }
                (_, false) => return Err(fault(offset, "expected an operator such as `&` or `U`")),
            }
        }
    }

    /// The signal `name`, negated if a suffix in `rest` says so.
    fn signal<'a>(
        &mut self,
        name: &[u8],
        offset: usize,
        rest: &'a [u8],
    ) -> Result<(&'a [u8], Formula), Fault> {
        let has_operand = || {
            rest.trim_ascii_start()
                .first()
                .is_some_and(|&next| next.is_ascii_lowercase() || b"(!\"".contains(&next))
        };
        let number = match (self.signals.get_index_of(name), self.unlisted_are_outputs) {
            (Some(number), _) => number,
            (None, _) if matches!(name, b"Y" | b"Z" | b"O" | b"H") && has_operand() => {
                return Err(fault(offset, past_operator(name)));
            }
            (None, Some(is_output)) => self.signals.insert_full(name.to_vec(), is_output).0,
            (None, None) => {
                return Err(fault(
                    offset,
                    format!("{} is listed neither as an input nor as an output", shown(name)),
                ));
            }
        };
        if self.signals.len() > limits::SIGNALS {
            return Err(too_many(offset, limits::SIGNALS, "signals"));
        }
        self.longest_name = self.longest_name.max(name.len());
        let signal = self.formulas.add(Term::Signal(number as Signal));
        let (rest, value) = value_suffix(rest);
        Ok((rest, if value { signal } else { self.formulas.unary(Unary::Not, signal) }))
    }

    fn precedence(&self, operator: Operator) -> u8 {
        let binds_as_spot = self.dialect != Dialect::Strix;
        match operator {
            Operator::Open => 0,
            Operator::Infix(Binary::Implies | Binary::Equivalent) if binds_as_spot => 1,
            Operator::Infix(Binary::Or) => 2,
            Operator::Infix(Binary::Xor) if binds_as_spot => 3,
            Operator::Infix(Binary::And) => 4,
            Operator::Prefix(_) | Operator::Bounded(..) if binds_as_spot => 6,
            _ => 5,
        }
    }

    fn apply(
        &mut self,
        (operator, offset): (Operator, usize),
        mut operands: Drain<'_, Operand>,
    ) -> Result<Operand, Fault> {
        let last = operands.next_back().expect("each operator has an operand");
        let span = offset..last.span.end;
        let result = match (operator, operands.next()) {
            (Operator::Prefix(operator), _) => {
                Operand::plain(self.formulas.unary(operator, last.formula), span)
            }
            (Operator::Bounded(operator, from, to), _) => {
                Operand::plain(self.formulas.bounded(operator, from, to, last.formula), span)
            }
            (Operator::Infix(operator), Some(first)) => self.infix(operator, first, last),
            _ => last,
        };
        if self.formulas.len() > limits::SUBFORMULAS {
            return Err(too_many(offset, limits::SUBFORMULAS, "subformulas"));
        }
        // One bounded operator can take as long as thousands of tokens.
        self.count_steps(if let Operator::Bounded(..) = operator { STEPS_BETWEEN_POLLS } else { 1 })?;
        Ok(result)
    }

    fn count_steps(&mut self, count: usize) -> Result<(), Fault> {
        self.steps += count;
        if self.steps >= STEPS_BETWEEN_POLLS {
            self.steps = 0;
            if self.deadline.has_passed() {
                return Err(Fault::out_of_time());
            }
        }
        Ok(())
    }

    /// Applies a binary operator, and derives the outline of the result from those of its operands.
    fn infix(&mut self, operator: Binary, left: Operand, right: Operand) -> Operand {
        let formula = self.formulas.binary(operator, left.formula, right.formula);
        let mut result = Operand::plain(formula, left.span.start..right.span.end);
        if operator == Binary::Implies {
            (result.assumptions, result.guarantees) = right.outline();
            result.assumptions.extend(left.conjuncts());
        } else if operator == Binary::And {
            let mut lists = [left.conjuncts(), right.conjuncts()];
            lists.sort_by_key(Vec::len);
            let [shorter, mut longer] = lists;
            longer.extend(shorter);
            result.guarantees = longer;
        }
        result
    }
}
