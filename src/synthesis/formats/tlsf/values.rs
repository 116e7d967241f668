//! The values of TLSF, and what its operators do with them.
//!
//! Formulas are not simplified here, not even their constants, since a pattern can match on how they are
//! written.

use foldhash::fast::RandomState;
use indexmap::IndexSet;

use super::expression::{Infix, Prefix};
use crate::support::diagnostic::Fault;
use crate::support::limits;
use crate::synthesis::logic::formula::{Binary, Formula, Formulas, Signal, Term, Unary};

/// A fault whose place is not known yet.
pub(super) struct Complaint(pub(super) Fault);

impl Complaint {
    pub(super) fn at(self, offset: usize) -> Fault {
        Fault { offset: offset as u64, ..self.0 }
    }

    pub(super) fn past_limit(excess: String) -> Complaint {
        Complaint(Fault::past_limit(0, excess))
    }
}

impl<Message: Into<String>> From<Message> for Complaint {
    fn from(message: Message) -> Complaint {
        Complaint(Fault::new(0, message))
    }
}

/// The value of an expression. Booleans have no variant of their own: a *truth value* is a formula whose
/// constants decide it, such as `!true` or `false && a`.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(super) enum Value {
    Number(i64),
    Formula(Formula),
    /// A position in `Values::sets`.
    Set(usize),
    /// The first signal of a bus, and the width of the bus.
    Bus(Signal, u32),
    /// A value of an enumeration, as a position in `Values::patterns`.
    Named(usize),
}

#[derive(Default)]
pub(super) struct Values<'a> {
    pub(super) formulas: Formulas,
    /// The distinct sets, each as a sorted list of its members.
    sets: IndexSet<Vec<Value>, RandomState>,
    pub(super) patterns: Vec<&'a [&'a [u8]]>,
    /// The memoised results of `Values::truth`, indexed by formula. The newest formulas may have no entry
    /// yet.
    truths: Vec<Option<bool>>,
    /// Steps of evaluation so far.
    pub(super) steps: usize,
}

impl Value {
    pub(super) fn truth(value: bool) -> Value {
        Value::Formula(Formula::constant(value))
    }

    pub(super) fn number(self) -> Result<i64, Complaint> {
        if let Value::Number(number) = self { Ok(number) } else { Err(self.misfit("a number")) }
    }

    pub(super) fn formula(self) -> Result<Formula, Complaint> {
        if let Value::Formula(formula) = self { Ok(formula) } else { Err(self.misfit("a formula")) }
    }

    pub(super) fn misfit(self, wanted: &str) -> Complaint {
        let found = match self {
            Value::Number(_) => "a number",
            Value::Formula(_) => "a formula",
            Value::Set(_) => "a set",
            Value::Bus(..) => "a bus",
            Value::Named(_) => "a value of an enumeration",
        };
        format!("this needs {wanted}, but gets {found}").into()
    }
}

impl Values<'_> {
    pub(super) fn signal(&mut self, signal: Signal) -> Formula {
        self.formulas.add(Term::Signal(signal))
    }

    /// The value of `formula`, if it is a truth value.
    pub(super) fn truth(&mut self, formula: Formula) -> Option<bool> {
        while self.truths.len() <= formula.index() {
            let of = |operand: Formula| self.truths[operand.index()];
            let truth = match self.formulas[Formula::at(self.truths.len())] {
                Term::Constant(value) => Some(value),
                Term::Unary(Unary::Not, operand) => of(operand).map(|value| !value),
                Term::Binary(operator, left, right) => match (operator, of(left), of(right)) {
                    (Binary::And, Some(false), _) | (Binary::And, _, Some(false)) => Some(false),
                    (Binary::Or, Some(true), _) | (Binary::Or, _, Some(true)) => Some(true),
                    (Binary::And | Binary::Or, Some(both), Some(_)) => Some(both),
                    (Binary::Implies, Some(left), Some(right)) => Some(!left || right),
                    (Binary::Equivalent, Some(left), Some(right)) => Some(left == right),
                    _ => None,
                },
                Term::Signal(_) | Term::Unary(..) => None,
            };
            self.truths.push(truth);
        }
        self.truths[formula.index()]
    }

    /// Replaces a truth value by the constant `true` or `false`, so that equivalent truth values are the same
    /// member of a set.
    fn plain(&mut self, value: Value) -> Value {
        match value {
            Value::Formula(formula) => self.truth(formula).map_or(value, Value::truth),
            _ => value,
        }
    }

    /// Whether the value depends on signals.
    pub(super) fn is_signal(&mut self, value: Value) -> bool {
        match value {
            Value::Formula(formula) => self.truth(formula).is_none(),
            Value::Bus(..) => true,
            _ => false,
        }
    }

    pub(super) fn set(&mut self, mut members: Vec<Value>) -> Value {
        self.steps += members.len();
        for member in &mut members {
            *member = self.plain(*member);
        }
        members.sort_unstable();
        members.dedup();
        Value::Set(self.sets.insert_full(members).0)
    }

    pub(super) fn members(&self, set: Value) -> Result<&[Value], Complaint> {
        if let Value::Set(set) = set { Ok(&self.sets[set]) } else { Err(set.misfit("a set")) }
    }

    /// The set `{first, first + step .. last}`.
    pub(super) fn range(&mut self, first: i64, step: i64, last: i64) -> Result<Value, Complaint> {
        if step == 0 {
            return Err("the first two numbers of a range must differ".into());
        }
        let count = ((i128::from(last) - i128::from(first) + i128::from(step)) / i128::from(step)).max(0);
        if count > limits::SUBFORMULAS as i128 {
            return Err(Complaint::past_limit(format!(
                "the range has more than {} numbers",
                limits::SUBFORMULAS
            )));
        }
        Ok(self.set(
            (0..count)
                .map(|place| Value::Number((i128::from(first) + place * i128::from(step)) as i64))
                .collect(),
        ))
    }

    pub(super) fn prefix(&mut self, operator: Prefix, operand: Value) -> Result<Value, Complaint> {
        let extreme = |member: Option<&Value>| member.ok_or("the set is empty")?.number();
        Ok(Value::Number(match (operator, operand) {
            (Prefix::Logic(operator), _) => {
                return Ok(Value::Formula(self.formulas.unary(operator, operand.formula()?)));
            }
            (Prefix::Width, Value::Bus(_, width)) => width.into(),
            (Prefix::Width, _) => return Err(operand.misfit("a bus")),
            (Prefix::Size, _) => self.members(operand)?.len() as i64,
            (Prefix::Least, _) => extreme(self.members(operand)?.first())?,
            (Prefix::Greatest, _) => extreme(self.members(operand)?.last())?,
        }))
    }

    pub(super) fn infix(&mut self, operator: Infix, left: Value, right: Value) -> Result<Value, Complaint> {
        match operator {
            Infix::Logic(operator) => {
                Ok(Value::Formula(self.formulas.binary(operator, left.formula()?, right.formula()?)))
            }
            Infix::Equal => self.equal(left, right).map(Value::Formula),
            Infix::Unequal => {
                let equal = self.equal(left, right)?;
                let unequal = self.formulas.unary(Unary::Not, equal);
                Ok(self.plain(Value::Formula(unequal)))
            }
            Infix::Less => Ok(Value::truth(left.number()? < right.number()?)),
            Infix::AtMost => Ok(Value::truth(left.number()? <= right.number()?)),
            Infix::Greater => Ok(Value::truth(left.number()? > right.number()?)),
            Infix::AtLeast => Ok(Value::truth(left.number()? >= right.number()?)),
            Infix::Element => {
                let member = self.plain(left);
                Ok(Value::truth(self.members(right)?.binary_search(&member).is_ok()))
            }
            Infix::Union => Ok(self.set([self.members(left)?, self.members(right)?].concat())),
            Infix::Intersection | Infix::Difference => {
                let (mut members, others) = (self.members(left)?.to_vec(), self.members(right)?);
                let steps = members.len();
                members.retain(|member| {
                    others.binary_search(member).is_ok() == (operator == Infix::Intersection)
                });
                self.steps += steps;
                Ok(self.set(members))
            }
            Infix::Matches => Err("a pattern belongs in the guard of a definition".into()),
            Infix::Colon => Err("`:` belongs after a guard, or between the bounds of `F` or `G`".into()),
            _ => arithmetic(operator, left.number()?, right.number()?).map(Value::Number),
        }
    }

    /// The formula that says that the signals from `first` on have one of these patterns.
    pub(super) fn has_pattern(&mut self, first: Signal, patterns: &[&[u8]]) -> Formula {
        let mut cases = Vec::new();
        for pattern in patterns {
            let mut literals = Vec::new();
            for (signal, &bit) in (first..).zip(*pattern).filter(|&(_, &bit)| bit != b'*') {
                let signal = self.signal(signal);
                literals.push(if bit == b'1' { signal } else { self.formulas.unary(Unary::Not, signal) });
            }
            self.steps += pattern.len();
            cases.push(self.formulas.join(true, literals));
        }
        self.formulas.join(false, cases)
    }

    /// The formula for `left == right`. Numbers, sets and two enumeration values are compared at once, and
    /// give a constant. Formulas and buses are compared bit by bit, where a formula counts as one bit.
    fn equal(&mut self, left: Value, right: Value) -> Result<Formula, Complaint> {
        let width = |value| match value {
            Value::Bus(_, width) => Some(width as usize),
            Value::Named(named) => Some(self.patterns[named][0].len()),
            Value::Formula(_) => Some(1),
            Value::Number(_) | Value::Set(_) => None,
        };
        match (left.min(right), left.max(right)) {
            (Value::Number(_), Value::Number(_))
            | (Value::Set(_), Value::Set(_))
            | (Value::Named(_), Value::Named(_)) => Ok(Formula::constant(left == right)),
            _ if width(left).is_none() || width(left) != width(right) => {
                Err("the two sides differ in their type or their width".into())
            }
            (Value::Bus(first, _), Value::Named(named)) => Ok(self.has_pattern(first, self.patterns[named])),
            (Value::Bus(one, width), Value::Bus(other, _)) => {
                self.steps += width as usize;
                let mut pairs = Vec::new();
                for bit in 0..width {
                    let [one, other] = [one, other].map(|first| self.signal(first + bit));
                    pairs.push(self.formulas.binary(Binary::Equivalent, one, other));
                }
                Ok(self.formulas.join(true, pairs))
            }
            (Value::Formula(formula), other) => {
                let other = match other {
                    Value::Formula(other) => other,
                    Value::Bus(first, _) => self.signal(first),
                    Value::Named(named) if self.patterns[named].iter().all(|pattern| *pattern == b"0") => {
                        Formula::FALSE
                    }
                    Value::Named(named) if self.patterns[named].iter().all(|pattern| *pattern == b"1") => {
                        Formula::TRUE
                    }
                    _ => formula,
                };
                Ok(self.formulas.binary(Binary::Equivalent, formula, other))
            }
            _ => unreachable!("the other pairs have no width"),
        }
    }
}

/// Division rounds down, as in SyFCo.
fn arithmetic(operator: Infix, left: i64, right: i64) -> Result<i64, Complaint> {
    let quotient =
        || Some(left.checked_div(right)? - i64::from(left % right != 0 && (left < 0) != (right < 0)));
    let result = match operator {
        Infix::Plus => left.checked_add(right),
        Infix::Minus => left.checked_sub(right),
        Infix::Times => left.checked_mul(right),
        _ if right == 0 => return Err("this divides by zero".into()),
        Infix::Divide => quotient(),
        _ => quotient().map(|quotient| left.wrapping_sub(quotient.wrapping_mul(right))),
    };
    result.ok_or_else(|| "the result does not fit in 64 bits".into())
}
