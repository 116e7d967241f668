//! Converts formulas as they were written to negation normal form, and back.

use foldhash::{HashMap, HashSet};

use super::formula::{Binary, Formula, Formulas, Term, Unary};
use super::nnf::{Ltl, Shape, Store};
use crate::support::fold::fold;
use crate::support::overrun::{Attempt, Overrun};

/// A formula, and whether it is negated.
type MaybeNegated = (Formula, bool);

/// Adds `root` to `store` in negation normal form. A chain of `&`, or of `|` and `->`, becomes one junction.
pub(crate) fn to_nnf(formulas: &Formulas, root: Formula, store: &mut Store) -> Attempt<Ltl> {
    let operands = |_: &mut Store, (formula, is_negated): MaybeNegated| {
        Ok::<_, Overrun>(match formulas[formula] {
            _ if is_negated => vec![(formula, false)],
            Term::Binary(Binary::And, ..) => conjuncts(formulas, (formula, false)),
            Term::Binary(Binary::Or | Binary::Implies, ..) => conjuncts(formulas, (formula, true)),
            term => term.operands().into_iter().map(|operand| (operand, false)).collect(),
        })
    };
    let combine = |store: &mut Store, (formula, is_negated): MaybeNegated, operands: Vec<Ltl>| {
        if operands.len() > 64 {
            store.check_limits()?;
        }
        Ok(match formulas[formula] {
            _ if is_negated => !operands[0],
            Term::Constant(value) => Ltl::constant(value),
            Term::Signal(signal) => store.literal(signal, true),
            Term::Unary(Unary::Not, _) => !operands[0],
            Term::Unary(Unary::Next, _) => store.next(operands[0]),
            Term::Unary(Unary::Finally, _) => store.finally(operands[0]),
            Term::Unary(Unary::Globally, _) => store.globally(operands[0]),
            Term::Binary(Binary::And, ..) => store.and(operands),
            Term::Binary(Binary::Or | Binary::Implies, ..) => !store.and(operands),
            Term::Binary(Binary::Equivalent, ..) => {
                store.if_then_else(operands[0], operands[1], !operands[1])
            }
            Term::Binary(Binary::Xor, ..) => store.if_then_else(operands[0], !operands[1], operands[1]),
            Term::Binary(Binary::Until, ..) => store.until(true, operands[0], operands[1]),
            Term::Binary(Binary::WeakUntil, ..) => store.until(false, operands[0], operands[1]),
            Term::Binary(Binary::Release, ..) => !store.until(true, !operands[0], !operands[1]),
            Term::Binary(Binary::StrongRelease, ..) => !store.until(false, !operands[0], !operands[1]),
        })
    };
    fold(store, (root, false), &mut HashMap::default(), operands, combine)
}

/// The operands of a whole chain of conjunctions. Converting it link by link would take quadratic time.
fn conjuncts(formulas: &Formulas, chain: MaybeNegated) -> Vec<MaybeNegated> {
    let (mut found, mut links, mut stack) = (Vec::new(), HashSet::default(), vec![chain]);
    while let Some((formula, is_negated)) = stack.pop() {
        match (formulas[formula], is_negated) {
            (Term::Unary(Unary::Not, operand), _) => stack.push((operand, !is_negated)),
            (Term::Binary(operator @ Binary::And, left, right), false)
            | (Term::Binary(operator @ (Binary::Or | Binary::Implies), left, right), true) => {
                if links.insert(formula) {
                    stack.extend([(right, is_negated), (left, operator == Binary::Or)]);
                }
            }
            _ => found.push((formula, is_negated)),
        }
    }
    found
}

/// Adds `root` to `formulas`, with `G` and `F` written as such again.
pub(crate) fn from_nnf(store: &Store, root: Ltl, formulas: &mut Formulas) -> Formula {
    let combine = |formulas: &mut Formulas, formula: Ltl, operands: Vec<Formula>| {
        Ok(match store[formula] {
            Shape::Constant(value) => Formula::constant(value),
            Shape::Literal(signal, value) => {
                let signal = formulas.add(Term::Signal(signal));
                if value { signal } else { formulas.unary(Unary::Not, signal) }
            }
            Shape::Junction(is_and, _) => formulas.join(is_and, operands),
            Shape::Next(_) => formulas.unary(Unary::Next, operands[0]),
            _ if store.under_globally(formula).is_some() => formulas.unary(Unary::Globally, operands[1]),
            _ if store.under_globally(!formula).is_some() => formulas.unary(Unary::Finally, operands[1]),
            Shape::Fixpoint(fixpoint) => {
                let operator = match (fixpoint.is_release, fixpoint.is_least) {
                    (false, true) => Binary::Until,
                    (false, false) => Binary::WeakUntil,
                    (true, false) => Binary::Release,
                    (true, true) => Binary::StrongRelease,
                };
                formulas.binary(operator, operands[0], operands[1])
            }
        })
    };
    let operands = |_: &mut Formulas, formula| Ok::<_, std::convert::Infallible>(store[formula].operands());
    let Ok(formula) = fold(formulas, root, &mut HashMap::default(), operands, combine);
    formula
}
