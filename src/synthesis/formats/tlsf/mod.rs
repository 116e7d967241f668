//! Reads TLSF 1.1 (Jacobs, Klein and Schirmer, arXiv:1604.02284). `sections` parses a file. This module then
//! declares the file's names, and calls `evaluator` to turn its properties into formulas.

mod evaluator;
mod expression;
mod expression_reader;
mod remarks;
mod sections;
mod tokens;
mod values;

use std::sync::Arc;

use foldhash::HashMap;

use self::evaluator::{Evaluator, Global};
use self::sections::{Declaration, Enumeration, File, Name, Width};
use self::values::{Value, Values};
use crate::support::deadline::Deadline;
use crate::support::diagnostic::{Fault, shown};
use crate::support::limits;
use crate::synthesis::automaton::Proposition;
use crate::synthesis::circuit::enumeration;
use crate::synthesis::formats::refusals::{fault, too_many};
use crate::synthesis::logic::formula::{Binary, Formula, Formulas, Signal, Term, Unary};
use crate::synthesis::logic::problem::{Problem, Property, Section, Semantics};

/// The user's settings that override those in the file.
#[derive(Clone, Copy, Default)]
pub(crate) struct Overrides<'a> {
    pub(crate) parameters: &'a [(String, i64)],
    /// In place of both `SEMANTICS` and `TARGET`.
    pub(crate) semantics: Option<Semantics>,
}

/// The specification, with the warnings and notes on its text.
pub(crate) fn parse(
    name: &str,
    text: &Arc<[u8]>,
    overrides: Overrides<'_>,
    deadline: &Deadline,
) -> Result<(Problem, Vec<Fault>), Fault> {
    let file = sections::read(text, deadline)?;
    let [semantics, target] = [file.semantics, file.target]
        .map(|stated| overrides.semantics.or(stated.map(|(value, _)| value)).unwrap_or(Semantics::Mealy));
    let mut reader = Reader {
        file: &file,
        evaluator: Evaluator::new(&file.expressions, deadline),
        sides: HashMap::default(),
        problem: Problem {
            name: name.to_owned(),
            text: Arc::clone(text),
            formulas: Formulas::default(),
            signals: Vec::new(),
            enumerations: Vec::new(),
            assumptions: Vec::new(),
            guarantees: Vec::new(),
            is_strict: file.strict.is_some(),
            is_moore: semantics == Semantics::Moore || target == Semantics::Moore,
            deadline: deadline.clone(),
        },
    };
    reader.define_globals(overrides.parameters)?;
    for declaration in &file.declarations {
        reader.declare(declaration)?;
    }
    for property in &file.properties {
        let value = reader.evaluator.evaluate(property.expression)?;
        let formula = value.formula().map_err(|complaint| complaint.at(property.span.start))?;
        reader.add(
            property.is_guarantee,
            Property { section: property.section, formula, span: property.span.clone() },
        );
    }
    let Reader { mut problem, mut evaluator, .. } = reader;
    let delays_outputs = (semantics, target) == (Semantics::Mealy, Semantics::Moore);
    take_formulas(&mut problem, &mut evaluator.values, delays_outputs);

    let mut faults = remarks::on_names(&file, &evaluator.doubtful_comparisons);
    faults.extend(remarks::on_target(&file).filter(|_| overrides.semantics.is_none()));
    faults.extend(remarks::on_strictness(&file, &problem));
    Ok((problem, faults))
}

/// Copies the evaluated formulas into `problem`. No pattern will look at them any more, so subformulas that
/// are truth values can now become constants. With `delays_outputs` each output `o` becomes `X o`, which
/// turns Mealy semantics into Moore semantics.
fn take_formulas(problem: &mut Problem, values: &mut Values<'_>, delays_outputs: bool) {
    let formulas = &mut problem.formulas;
    let mut copies: Vec<Formula> = Vec::with_capacity(values.formulas.len());
    for original in (0..values.formulas.len()).map(Formula::at) {
        let copy = match (values.truth(original), values.formulas[original]) {
            (Some(value), _) | (_, Term::Constant(value)) => Formula::constant(value),
            (_, term @ Term::Signal(signal)) => {
                let copy = formulas.add(term);
                let is_delayed = delays_outputs && problem.signals[signal as usize].is_output;
                if is_delayed { formulas.unary(Unary::Next, copy) } else { copy }
            }
            (_, Term::Unary(operator, operand)) => formulas.unary(operator, copies[operand.index()]),
            (_, Term::Binary(operator, left, right)) => {
                let operands = [left, right].map(|operand| copies[operand.index()]);
                match operator {
                    Binary::And | Binary::Or => formulas.join(operator == Binary::And, operands),
                    _ => formulas.binary(operator, operands[0], operands[1]),
                }
            }
        };
        copies.push(copy);
    }
    for property in problem.assumptions.iter_mut().chain(&mut problem.guarantees) {
        property.formula = copies[property.formula.index()];
    }
}

struct Reader<'a> {
    file: &'a File<'a>,
    evaluator: Evaluator<'a>,
    /// For the name of each port declared so far, whether the port is an output.
    sides: HashMap<Vec<u8>, bool>,
    problem: Problem,
}

impl<'a> Reader<'a> {
    fn define(&mut self, (name, offset): Name<'a>, meaning: Global<'a>) -> Result<(), Fault> {
        if matches!(name, b"true" | b"false" | b"otherwise" | b"_") {
            return Err(fault(offset, format!("{} is a word of TLSF, and cannot be a name", shown(name))));
        }
        match self.evaluator.globals.insert(name, meaning) {
            None => Ok(()),
            Some(_) => Err(fault(offset, format!("{} is declared twice", shown(name)))),
        }
    }

    /// Defines the file's parameters, constants, functions and enumeration values. `parameters` overrides the
    /// values of the file's parameters.
    fn define_globals(&mut self, parameters: &[(String, i64)]) -> Result<(), Fault> {
        let file = self.file;
        let known: Vec<Name<'a>> =
            file.definitions.iter().filter(|one| one.is_parameter).map(|one| one.name).collect();
        if let Some((unknown, _)) =
            parameters.iter().find(|(given, _)| !known.iter().any(|(name, _)| *name == given.as_bytes()))
        {
            let names: Vec<String> = known.iter().map(|(name, _)| shown(name)).collect();
            let has = if names.is_empty() { "none".to_owned() } else { names.join(", ") };
            let message = format!("there is no parameter {}; the file has {has}", shown(unknown.as_bytes()));
            return Err(fault(known.first().map_or(0, |name| name.1), message));
        }
        for definition in &file.definitions {
            let given = parameters.iter().rfind(|(name, _)| name.as_bytes() == definition.name.0);
            self.define(
                definition.name,
                given
                    .map_or(Global::Defined(definition), |&(_, number)| Global::Value(Value::Number(number))),
            )?;
        }
        for (name, patterns) in file.enumerations.iter().flat_map(|enumeration| &enumeration.values) {
            self.define(*name, Global::Value(Value::Named(self.evaluator.values.patterns.len())))?;
            self.evaluator.values.patterns.push(patterns);
        }
        file.enumerations.iter().try_for_each(|enumeration| self.refuse_overlap(enumeration))
    }

    /// A bus must not have two values of its enumeration at once.
    fn refuse_overlap(&mut self, enumeration: &Enumeration<'a>) -> Result<(), Fault> {
        // Patterns without a star, which most are, overlap only if they are equal.
        let mut plain: HashMap<&[u8], Name<'a>> = HashMap::default();
        let (mut starred, mut all): (Vec<(&[u8], Name<'a>)>, Vec<_>) = Default::default();
        for &(name, ref patterns) in &enumeration.values {
            for &pattern in patterns {
                let has_star = pattern.contains(&b'*');
                let candidates = if has_star { &all } else { &starred };
                let overlaps =
                    |other: &[u8]| pattern.iter().zip(other).all(|(&a, &b)| a == b || a == b'*' || b == b'*');
                let earlier = candidates.iter().filter(|(other, _)| overlaps(other)).map(|(_, owner)| owner);
                if let Some((other, _)) = earlier.chain(plain.get(pattern)).find(|&&owner| owner != name) {
                    let message = format!("the values {} and {} overlap", shown(other), shown(name.0));
                    return Err(fault(name.1, message));
                }
                self.evaluator.values.steps += candidates.len();
                self.evaluator.check_limits().map_err(|complaint| complaint.at(name.1))?;
                all.push((pattern, name));
                if has_star {
                    starred.push((pattern, name));
                } else {
                    plain.insert(pattern, name);
                }
            }
        }
        Ok(())
    }

    /// Adds the signal or the bus of one declaration to the problem. Bit `i` of a bus `b` is named `b_i`.
    fn declare(
        &mut self,
        &Declaration { name, is_output, ref width }: &Declaration<'a>,
    ) -> Result<(), Fault> {
        let first = self.problem.signals.len() as Signal;
        let mut enumeration: Option<&Enumeration<'a>> = None;
        let width = match *width {
            Width::Single => None,
            Width::Bus(width) => {
                Some(self.evaluator.evaluate(width)?.number().map_err(|complaint| complaint.at(name.1))?)
            }
            Width::OfEnumeration((kind, offset)) => {
                enumeration = self.file.enumerations.iter().find(|enumeration| enumeration.name.0 == kind);
                let unknown = || {
                    fault(offset, format!("{} is no enumeration; is a `;` missing after it?", shown(kind)))
                };
                Some(enumeration.ok_or_else(unknown)?.width as i64)
            }
        };
        let count = width.unwrap_or(1);
        if count < 0 {
            return Err(fault(name.1, format!("the width of {} is {count}", shown(name.0))));
        } else if count > (limits::SIGNALS - first as usize) as i64 {
            return Err(too_many(name.1, limits::SIGNALS, "signals"));
        }
        for bit in 0..count {
            let port = if width.is_some() {
                [name.0, format!("_{bit}").as_bytes()].concat()
            } else {
                name.0.to_vec()
            };
            if let Some(earlier) = self.sides.insert(port.clone(), is_output) {
                let clash =
                    if earlier == is_output { "declared twice" } else { "both an input and an output" };
                return Err(fault(name.1, format!("{} is {clash}", shown(&port))));
            }
            self.problem.signals.push(Proposition { name: port, is_output });
        }
        let value = if width.is_some() {
            Value::Bus(first, count as u32)
        } else {
            Value::Formula(self.evaluator.values.signal(first))
        };
        self.define(name, Global::Value(value))?;
        if let Some(enumeration) = enumeration {
            let text = |name: Name<'_>| String::from_utf8_lossy(name.0).into_owned();
            let values = enumeration.values.iter();
            self.problem.enumerations.push(enumeration::Enumeration {
                name: text(name),
                ports: self.problem.signals[first as usize..]
                    .iter()
                    .map(|signal| signal.name.clone())
                    .collect(),
                values: values
                    .map(|(value, patterns)| {
                        (text(*value), patterns.iter().map(|one| one.to_vec()).collect())
                    })
                    .collect(),
            });
            // An enumerated bus must always have one of the listed values. That is an assumption for an
            // input, and a guarantee for an output.
            let patterns: Vec<&[u8]> =
                enumeration.values.iter().flat_map(|(_, patterns)| patterns).copied().collect();
            let formula = self.evaluator.values.has_pattern(first, &patterns);
            self.add(
                is_output,
                Property { section: Section::Invariant, formula, span: name.1..name.1 + name.0.len() },
            );
        }
        Ok(())
    }

    fn add(&mut self, is_guarantee: bool, property: Property) {
        if is_guarantee {
            self.problem.guarantees.push(property);
        } else {
            self.problem.assumptions.push(property);
        }
    }
}
