//! Parses labels and aliases into BDDs.

use std::vec::Drain;

use foldhash::{HashMap, HashMapExt, HashSet, HashSetExt};

use super::expression::{Connective, expression};
use super::refuse_at;
use super::tokens::{alias_name, blanks, identifier, index, starts_with_digit};
use crate::support::diagnostic::shown;
use crate::support::overrun::Attempt;
use crate::support::tokens::{Parsed, Refusal, refuse};
use crate::synthesis::automaton::variable_of;
use crate::synthesis::bdd::{Bdd, Cube, Space, Variable};

/// An alias whose BDD is not built yet, since `AP:` may come after it in the header.
pub(super) struct Alias<'a> {
    /// The text from its expression on.
    pub(super) text: &'a [u8],
    /// The names of the aliases that this one uses, each with its place in the text.
    uses: Vec<(&'a [u8], &'a [u8])>,
}

pub(super) type Aliases<'a> = indexmap::IndexMap<&'a [u8], Alias<'a>>;

pub(super) fn alias(text: &[u8]) -> Parsed<'_, Alias<'_>> {
    let mut uses = Vec::new();
    let atom = |input| {
        let (rest, factor) = factor(input, u32::MAX as usize)?;
        if let Factor::Alias(name) = factor {
            uses.push((name, input));
        }
        Ok((rest, ()))
    };
    let (rest, ()) = expression(text, atom, |_, _, _| Ok(()))?;
    Ok((rest, Alias { text, uses }))
}

pub(super) enum Factor<'a> {
    Proposition(u32),
    Constant(bool),
    Alias(&'a [u8]),
}

#[inline]
pub(super) fn factor(input: &[u8], proposition_count: usize) -> Parsed<'_, Factor<'_>> {
    if starts_with_digit(input) {
        let (rest, number) = index(input, proposition_count, "proposition", "`AP:` has")?;
        return Ok((rest, Factor::Proposition(number)));
    }
    match (identifier(input), alias_name(input)) {
        (Ok((rest, word @ (b"t" | b"f"))), _) => Ok((blanks(rest)?.0, Factor::Constant(word == b"t"))),
        (_, Ok((rest, name))) => Ok((rest, Factor::Alias(name))),
        (_, Err(failure @ nom::Err::Failure(_))) => Err(failure),
        _ => refuse(input, "expected the number of a proposition, an alias, `t`, `f`, `!` or `(`"),
    }
}

/// A part of a label. Most labels are long sums of cubes, so cubes stay lists of literals until their sum
/// ends.
enum Value {
    Literal(Variable, bool),
    /// A conjunction of literals in which no variable repeats.
    Cube(Cube),
    Function(Bdd),
}

/// Builds the BDDs of labels.
pub(super) struct Evaluator<'a, 's> {
    space: &'s Space,
    places: &'s [usize],
    aliases: HashMap<&'a [u8], Bdd>,
}

impl<'a, 's> Evaluator<'a, 's> {
    pub(super) fn new(space: &'s Space, places: &'s [usize]) -> Evaluator<'a, 's> {
        Evaluator { space, places, aliases: HashMap::new() }
    }

    /// Evaluates each alias after the aliases that it uses, whatever their order in the file.
    pub(super) fn define(&mut self, aliases: &Aliases<'a>) -> Result<(), nom::Err<Refusal>> {
        let mut started = HashSet::new();
        let mut stack: Vec<(&'a [u8], usize)> = aliases.keys().rev().map(|&name| (name, 0)).collect();
        while let Some((name, position)) = stack.pop() {
            if self.aliases.contains_key(name) {
                continue;
            }
            started.insert(name);
            let Some(&(used, place)) = aliases[name].uses.get(position) else {
                let (_, function) = self.label(aliases[name].text)?;
                self.aliases.insert(name, function);
                continue;
            };
            stack.push((name, position + 1));
            if started.contains(used) && !self.aliases.contains_key(used) {
                refuse::<()>(place, format!("the alias {} is defined by itself", shown(used)))?;
            } else if aliases.contains_key(used) {
                stack.push((used, 0));
            }
        }
        Ok(())
    }

    pub(super) fn label(&self, input: &'a [u8]) -> Parsed<'a, Bdd> {
        let apply = |connective, place, operands: Drain<'_, Value>| {
            refuse_at(place, self.apply(connective, operands))
        };
        let (rest, value) = expression(input, |input| self.atom(input), apply)?;
        Ok((rest, refuse_at(input, self.function(value))?))
    }

    #[inline]
    fn atom(&self, input: &'a [u8]) -> Parsed<'a, Value> {
        match factor(input, self.places.len())? {
            (rest, Factor::Proposition(number)) => {
                Ok((rest, Value::Literal(variable_of(self.places[number as usize]), true)))
            }
            (rest, Factor::Constant(value)) => Ok((rest, Value::Function(self.space.constant(value)))),
            (rest, Factor::Alias(name)) => match self.aliases.get(name) {
                Some(function) => Ok((rest, Value::Function(function.clone()))),
                None => refuse(input, format!("the alias {} is not defined", shown(name))),
            },
        }
    }

    #[inline]
    fn apply(&self, connective: Connective, mut operands: Drain<'_, Value>) -> Attempt<Value> {
        let space = self.space;
        match connective {
            Connective::Parentheses => Ok(operands.next().expect("parentheses have an operand")),
            Connective::Not => Ok(match operands.next().expect("`!` has an operand") {
                Value::Literal(variable, value) => Value::Literal(variable, !value),
                other => Value::Function(space.not(&self.function(other)?)),
            }),
            Connective::And => {
                let (mut cube, mut others) = (Cube::with_capacity(operands.len()), Vec::new());
                for operand in operands {
                    match operand {
                        Value::Literal(variable, value) => cube.push((variable, value)),
                        other => others.push(self.function(other)?),
                    }
                }
                cube.sort_unstable();
                if others.is_empty() && cube.windows(2).all(|pair| pair[0].0 != pair[1].0) {
                    return Ok(Value::Cube(cube));
                }
                others
                    .iter()
                    .try_fold(space.cube(cube.into_iter())?, |all, other| space.and(&all, other))
                    .map(Value::Function)
            }
            Connective::Or => {
                let (mut cubes, mut others) = (Vec::new(), Vec::new());
                for operand in operands {
                    match operand {
                        Value::Literal(variable, value) => cubes.push(vec![(variable, value)]),
                        Value::Cube(cube) => cubes.push(cube),
                        Value::Function(function) => others.push(function),
                    }
                }
                cubes.sort_unstable();
                others.push(space.sum_of_cubes(&cubes, 0)?);
                space.any(&others).map(Value::Function)
            }
        }
    }

    fn function(&self, value: Value) -> Attempt<Bdd> {
        match value {
            Value::Literal(variable, value) => Ok(self.space.literal(variable, value).clone()),
            Value::Cube(cube) => self.space.cube(cube.into_iter()),
            Value::Function(function) => Ok(function),
        }
    }
}
