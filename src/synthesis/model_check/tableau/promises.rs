//! The tableau of a formula, after Clarke, Grumberg and Hamaguchi (1994). A variable for each temporal
//! subformula *promises* that it holds.
//!
//! A promise constrains the present step, and may renew itself for the next step. A promise of `U`, `M` or
//! `F` must not be put off for ever. A word satisfies the formula exactly if the formula's promises can be
//! kept on it.

use foldhash::{HashMap, HashSet};

use super::claims::Signed;
use super::layout::{Layout, Role};
use super::system::Rules;
use crate::support::fold::fold;
use crate::support::overrun::Attempt;
use crate::synthesis::bdd::{Bdd, Space};
use crate::synthesis::logic::formula::{Binary, Formula, Formulas, Signal, Term, Unary};

/// The outermost operator of a signed formula, after negation has been pushed inwards.
enum Operator {
    Constant(bool),
    Signal(Signal, bool),
    And(Signed, Signed),
    Or(Signed, Signed),
    Equivalent(Signed, Signed),
    Next(Signed),
    /// `hold U goal` if it must end, and else `hold W goal`.
    Until {
        hold: Signed,
        goal: Signed,
        must_end: bool,
    },
    /// `goal M hold` if it must end, and else `goal R hold`.
    Release {
        hold: Signed,
        goal: Signed,
        must_end: bool,
    },
}

/// Which variables a formula is written in.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Reach {
    /// The variables of the present step.
    Present,
    /// The variables of the next step, for a formula that is to hold from that step on.
    Next,
    /// The variables of both steps, for a formula that is to hold from the present step on. An outermost `X`
    /// then needs no promise, since its operand is written in the variables of the next step.
    Both,
}

pub(super) struct Tableau<'a> {
    formulas: &'a Formulas,
    layout: &'a Layout,
    space: &'a Space,
    known: HashMap<(Signed, Reach), Bdd>,
}

/// All promises that the tableaux of these formulas can need.
pub(super) fn promises(formulas: &Formulas, roots: impl Iterator<Item = Signed>) -> Vec<Signed> {
    let (mut found, mut seen, mut stack) = (Vec::new(), HashSet::default(), Vec::from_iter(roots));
    while let Some(formula) = stack.pop().map(|formula| without_negations(formulas, formula)) {
        if seen.insert(formula) {
            found.extend(formulas[formula.0].is_temporal().then_some(formula));
            stack.extend(operands(&operator(formulas, formula)));
        }
    }
    found
}

impl<'a> Tableau<'a> {
    pub(super) fn new(formulas: &'a Formulas, layout: &'a Layout, space: &'a Space) -> Tableau<'a> {
        Tableau { formulas, layout, space, known: HashMap::default() }
    }

    /// The rules of the root variable, which promises all `formulas` in the first step.
    pub(super) fn root_rules(&mut self, formulas: &[Signed]) -> Attempt<Rules> {
        let root = self.space.literal(self.layout.variable(Role::Root), true);
        let mut demands = Vec::new();
        for &formula in formulas {
            demands.extend(self.conjuncts(formula)?);
        }
        Ok(Rules { initial: Some(root.clone()), steps: self.only_if(root, demands)?, ..Rules::default() })
    }

    /// The rules of a promise's variable: what the promise demands of a step in which it is made, by the
    /// operator's expansion law. A promise that must end also gets a fair set, the states in which it is
    /// either not made or fulfilled.
    pub(super) fn rules(&mut self, promise: Signed) -> Attempt<Rules> {
        let space = self.space;
        let [now, again] =
            [0, 1].map(|step| space.literal(self.layout.variable(Role::Promise(promise)) + step, true));
        let mut kept = None;
        let demands = match operator(self.formulas, promise) {
            Operator::Next(later) => vec![self.value(later, Reach::Next)?],
            Operator::Release { hold, goal: (Formula::FALSE, true), must_end: false } => {
                match operator(self.formulas, hold) {
                    // `G F a` needs only the one variable.
                    Operator::Until { hold: (Formula::TRUE, true), goal, must_end: true } => {
                        kept = Some(self.value(goal, Reach::Present)?);
                        vec![again.clone()]
                    }
                    _ => [self.conjuncts(hold)?, vec![again.clone()]].concat(),
                }
            }
            ref fixpoint @ (Operator::Until { hold, goal, must_end }
            | Operator::Release { hold, goal, must_end }) => {
                let goal = self.value(goal, if must_end { Reach::Present } else { Reach::Both })?;
                kept = must_end.then(|| goal.clone());
                let mut demands = self.conjuncts(hold)?;
                if let Operator::Until { .. } = fixpoint {
                    demands = self.only_if(&space.not(&goal), demands)?;
                }
                [demands, vec![space.or(&goal, again)?]].concat()
            }
            _ => unreachable!("only a temporal formula is promised"),
        };
        let fair = kept.map(|kept| space.or(&space.not(now), &kept)).transpose()?;
        let may_last = matches!(
            operator(self.formulas, promise),
            Operator::Until { must_end: false, .. } | Operator::Release { must_end: false, .. }
        );
        Ok(Rules { initial: None, steps: self.only_if(now, demands)?, fair, may_last })
    }

    fn only_if(&self, condition: &Bdd, demands: Vec<Bdd>) -> Attempt<Vec<Bdd>> {
        demands.iter().map(|demand| self.space.or(&self.space.not(condition), demand)).collect()
    }

    /// A BDD for each conjunct of `formula`. They are kept apart, since their conjunction can be far larger.
    fn conjuncts(&mut self, formula: Signed) -> Attempt<Vec<Bdd>> {
        let (mut found, mut seen, mut stack) = (Vec::new(), HashSet::default(), vec![formula]);
        while let Some(formula) = stack.pop() {
            match operator(self.formulas, formula) {
                _ if !seen.insert(formula) => {}
                Operator::And(left, right) => stack.extend([right, left]),
                _ => found.push(self.value(formula, Reach::Both)?),
            }
        }
        Ok(found)
    }

    /// The BDD that implies `root`, over the signals and the promises of its outermost temporal subformulas.
    fn value(&mut self, root: Signed, reach: Reach) -> Attempt<Bdd> {
        let Tableau { formulas, layout, space, .. } = *self;
        let inner = |_: &mut (), (formula, reach): (Signed, Reach)| {
            Ok(match operator(formulas, formula) {
                Operator::Next(later) if reach == Reach::Both => vec![(later, Reach::Next)],
                Operator::Next(_) | Operator::Until { .. } | Operator::Release { .. } => Vec::new(),
                boolean => operands(&boolean).into_iter().map(|operand| (operand, reach)).collect(),
            })
        };
        let combine = |_: &mut (), (formula, reach): (Signed, Reach), values: Vec<Bdd>| {
            let literal = |role, value| {
                Ok(space.literal(layout.variable(role) + u32::from(reach == Reach::Next), value).clone())
            };
            match (operator(formulas, formula), &values[..]) {
                (Operator::Constant(value), _) => Ok(space.constant(value)),
                (Operator::Signal(signal, value), _) => literal(Role::Signal(signal), value),
                (Operator::And(..), [left, right]) => space.and(left, right),
                (Operator::Or(..), [left, right]) => space.or(left, right),
                (Operator::Equivalent(..), [left, right, not_left, not_right]) => {
                    space.or(&space.and(left, right)?, &space.and(not_left, not_right)?)
                }
                (Operator::Next(_), [later]) => Ok(later.clone()),
                _ => literal(Role::Promise(without_negations(formulas, formula)), true),
            }
        };
        fold(&mut (), (root, reach), &mut self.known, inner, combine)
    }
}

fn without_negations(formulas: &Formulas, (mut formula, mut holds): Signed) -> Signed {
    while let Term::Unary(Unary::Not, operand) = formulas[formula] {
        (formula, holds) = (operand, !holds);
    }
    (formula, holds)
}

fn operator(formulas: &Formulas, formula: Signed) -> Operator {
    let (formula, holds) = without_negations(formulas, formula);
    let junction = |is_and: bool, left, right| {
        if is_and == holds { Operator::And(left, right) } else { Operator::Or(left, right) }
    };
    let fixpoint = |is_until: bool, must_end: bool, left: Signed, right: Signed| {
        let must_end = must_end == holds;
        if is_until == holds {
            Operator::Until { hold: left, goal: right, must_end }
        } else {
            Operator::Release { hold: right, goal: left, must_end }
        }
    };
    let constant = |value: bool| (Formula::constant(value == holds), true);
    match formulas[formula] {
        Term::Constant(value) => Operator::Constant(value == holds),
        Term::Signal(signal) => Operator::Signal(signal, holds),
        Term::Unary(Unary::Not, _) => unreachable!("negations were removed"),
        Term::Unary(Unary::Next, operand) => Operator::Next((operand, holds)),
        Term::Unary(Unary::Finally, operand) => fixpoint(true, true, constant(true), (operand, holds)),
        Term::Unary(Unary::Globally, operand) => fixpoint(false, false, constant(false), (operand, holds)),
        Term::Binary(operator, left, right) => {
            let (one, other) = ((left, holds), (right, holds));
            match operator {
                Binary::And => junction(true, one, other),
                Binary::Or => junction(false, one, other),
                Binary::Implies => junction(false, (left, !holds), other),
                Binary::Equivalent => Operator::Equivalent((left, true), other),
                Binary::Xor => Operator::Equivalent((left, false), other),
                Binary::Until => fixpoint(true, true, one, other),
                Binary::WeakUntil => fixpoint(true, false, one, other),
                Binary::Release => fixpoint(false, false, one, other),
                Binary::StrongRelease => fixpoint(false, true, one, other),
            }
        }
    }
}

fn operands(operator: &Operator) -> Vec<Signed> {
    match *operator {
        Operator::Constant(_) | Operator::Signal(..) => Vec::new(),
        Operator::Next(later) => vec![later],
        Operator::And(left, right) | Operator::Or(left, right) => vec![left, right],
        Operator::Equivalent(left, right) => vec![left, right, (left.0, !left.1), (right.0, !right.1)],
        Operator::Until { hold, goal, .. } | Operator::Release { hold, goal, .. } => vec![hold, goal],
    }
}
