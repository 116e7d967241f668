//! Splits what a strategy must achieve into *claims*: formulas that must all hold, and can be checked one at
//! a time. For example, `a -> G(b & F c)` gives `a -> G b` and `a -> G F c`.

use crate::synthesis::logic::formula::{Binary, Formula, Formulas, Term, Unary};

/// Splitting stops below this many nested implications and `G`s.
const DEEPEST: usize = 5;
/// Building the BDD of a chain of conjunctions is quadratic, which shows from about this many signals on.
const MANY_SIGNALS: usize = 1000;

/// A formula, and whether it is to hold or to fail.
pub(super) type Signed = (Formula, bool);

/// An enclosing `G` or premise that splitting has passed through, and that is put back around each conjunct.
#[derive(Clone, Copy)]
enum Wrapper {
    Always,
    If(Signed),
}

/// For each formula, whether it is worth splitting. A formula without a temporal operator is checked faster
/// as a whole, unless it is a conjunction and the specification has very many signals.
pub(super) fn worth_splitting(formulas: &Formulas, signal_count: usize) -> Vec<bool> {
    let mut worth: Vec<bool> = Vec::new();
    for term in formulas.terms() {
        let is_temporal = term.is_temporal() || term.operands().iter().any(|operand| worth[operand.index()]);
        let is_conjunction = matches!(term, Term::Binary(Binary::And, ..));
        worth.push(is_temporal || is_conjunction && signal_count > MANY_SIGNALS);
    }
    worth
}

/// Formulas whose conjunction is equivalent to `whole`. `is_worth_splitting` must have an entry for each
/// subformula of `whole`.
pub(super) fn claims(formulas: &mut Formulas, whole: Signed, is_worth_splitting: &[bool]) -> Vec<Formula> {
    let (mut found, mut stack) = (Vec::new(), vec![(whole, Vec::new())]);
    // Shared subformulas could give exponentially many claims, so the number of splits is limited.
    let mut allowance = 4 * is_worth_splitting.len();
    while let Some(((formula, holds), mut around)) = stack.pop() {
        allowance = allowance.saturating_sub(1);
        let may_split = is_worth_splitting[formula.index()] && around.len() < DEEPEST && allowance > 0;
        let (wrapper, inner) = match (may_split.then(|| formulas[formula]), holds) {
            (Some(Term::Unary(Unary::Not, operand)), _) => (None, vec![(operand, !holds)]),
            (Some(Term::Binary(Binary::And, left, right)), true)
            | (Some(Term::Binary(Binary::Or, left, right)), false) => {
                (None, vec![(right, holds), (left, holds)])
            }
            (Some(Term::Binary(Binary::Implies, left, right)), false) => {
                (None, vec![(right, false), (left, true)])
            }
            (Some(Term::Unary(Unary::Globally, operand)), true)
            | (Some(Term::Unary(Unary::Finally, operand)), false) => {
                (Some(Wrapper::Always), vec![(operand, holds)])
            }
            (Some(Term::Binary(Binary::Implies, left, right)), true) => {
                (Some(Wrapper::If((left, true))), vec![(right, true)])
            }
            (Some(Term::Binary(Binary::And, left, right)), false)
                if matches!(formulas[right], Term::Binary(Binary::Implies, ..)) =>
            {
                (Some(Wrapper::If((left, true))), vec![(right, false)])
            }
            (Some(Term::Binary(Binary::Equivalent, left, right)), true) if around.is_empty() => {
                stack.extend(
                    [(right, left), (left, right)]
                        .map(|(from, to)| ((to, true), vec![Wrapper::If((from, true))])),
                );
                continue;
            }
            _ => {
                found.push(wrapped(formulas, (formula, holds), &around));
                continue;
            }
        };
        around.extend(wrapper);
        stack.extend(inner.into_iter().map(|operand| (operand, around.clone())));
    }
    found
}

fn wrapped(formulas: &mut Formulas, conjunct: Signed, around: &[Wrapper]) -> Formula {
    let plain = |formulas: &mut Formulas, (formula, holds): Signed| {
        if holds { formula } else { formulas.unary(Unary::Not, formula) }
    };
    let mut claim = plain(formulas, conjunct);
    for &wrapper in around.iter().rev() {
        claim = match wrapper {
            Wrapper::Always => formulas.unary(Unary::Globally, claim),
            Wrapper::If(premise) => {
                let premise = plain(formulas, premise);
                formulas.binary(Binary::Implies, premise, claim)
            }
        };
    }
    claim
}
