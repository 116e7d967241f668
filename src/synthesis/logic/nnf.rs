//! Formulas in negation normal form, simplified as they are built.
//!
//! Each formula is stored next to its negation, so negating is free, and a rule for one operator serves its
//! dual too.

use std::cell::Cell;
use std::ops::{Index, Not};
use std::rc::Rc;

use foldhash::fast::RandomState;
use foldhash::{HashMap, HashSet};
use indexmap::IndexSet;

use super::formula::Signal;
use crate::support::deadline::Deadline;
use crate::support::fold::fold;
use crate::support::limits;
use crate::support::overrun::{Attempt, Overrun};

/// A position in a [`Store`].
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) struct Ltl(u32);

#[derive(Clone, PartialEq, Eq, Hash)]
pub(crate) enum Shape {
    Constant(bool),
    Literal(Signal, bool),
    /// A conjunction if the flag is set, and else a disjunction. It has at least two operands, which are
    /// sorted. No operand is a junction of the same kind.
    Junction(bool, Rc<[Ltl]>),
    Next(Ltl),
    Fixpoint(Fixpoint),
}

/// `U` and `M` are least fixpoints, and `W` and `R` greatest ones. `F a` is `true U a`, and `G a` is
/// `false R a`.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(crate) struct Fixpoint {
    pub(crate) is_least: bool,
    /// Whether the operator is `R` or `M`, in which `right` holds up to and including the step in which
    /// `left` does.
    pub(crate) is_release: bool,
    pub(crate) left: Ltl,
    pub(crate) right: Ltl,
}

/// Syntactic properties of a formula. There are no fields for the dual properties, such as having a greatest
/// fixpoint, since those are the facts of the negation.
#[derive(Clone, Copy, Default)]
struct Facts {
    has_next: bool,
    has_least: bool,
    has_least_over_greatest: bool,
    /// Whether the syntax shows that the formula `a` is equivalent to `F a`.
    is_eventual: bool,
}

pub(crate) struct Store {
    shapes: IndexSet<Shape, RandomState>,
    facts: Vec<Facts>,
    /// The number of operands of all junctions together, which counts towards the limit on the store's size.
    operand_count: usize,
    /// The number of formulas that were built or visited. `check_limits` fails once it exceeds `work_limit`.
    work: Cell<u64>,
    work_limit: u64,
    pub(crate) deadline: Deadline,
}

/// The size of a [`Store`] at some time, to which `roll_back` can return.
#[derive(Clone, Copy)]
pub(crate) struct Mark {
    length: usize,
    operand_count: usize,
}

impl Ltl {
    pub(crate) const FALSE: Ltl = Ltl(0);
    pub(crate) const TRUE: Ltl = Ltl(1);

    pub(crate) fn constant(value: bool) -> Ltl {
        Ltl(value.into())
    }

    pub(crate) fn negated_if(self, condition: bool) -> Ltl {
        Ltl(self.0 ^ u32::from(condition))
    }
}

impl Not for Ltl {
    type Output = Ltl;

    fn not(self) -> Ltl {
        self.negated_if(true)
    }
}

impl Index<Ltl> for Store {
    type Output = Shape;

    fn index(&self, formula: Ltl) -> &Shape {
        &self.shapes[formula.0 as usize]
    }
}

impl Shape {
    pub(crate) fn operands(&self) -> Vec<Ltl> {
        match self {
            Shape::Constant(_) | Shape::Literal(..) => Vec::new(),
            Shape::Junction(_, operands) => operands.to_vec(),
            Shape::Next(operand) => vec![*operand],
            Shape::Fixpoint(fixpoint) => vec![fixpoint.left, fixpoint.right],
        }
    }

    fn dual(&self) -> Shape {
        match *self {
            Shape::Constant(value) => Shape::Constant(!value),
            Shape::Literal(signal, value) => Shape::Literal(signal, !value),
            Shape::Junction(is_and, ref operands) => {
                Shape::Junction(!is_and, operands.iter().map(|&operand| !operand).collect())
            }
            Shape::Next(operand) => Shape::Next(!operand),
            Shape::Fixpoint(Fixpoint { is_least, is_release, left, right }) => Shape::Fixpoint(Fixpoint {
                is_least: !is_least,
                is_release: !is_release,
                left: !left,
                right: !right,
            }),
        }
    }
}

impl Store {
    pub(crate) fn new(deadline: Deadline) -> Store {
        let (shapes, facts, work) = Default::default();
        let mut store = Store { shapes, facts, operand_count: 0, work, work_limit: u64::MAX, deadline };
        store.add(Shape::Constant(false));
        store
    }

    /// A store with just `roots` and their subformulas, and the numbers that `roots` have there.
    pub(crate) fn copy_of(&self, roots: &[Ltl]) -> (Store, Vec<Ltl>) {
        let mut copy = Store::new(self.deadline.clone());
        let mut formulas = self.subformulas_of_all(roots);
        formulas.sort_unstable();
        let mut copies: HashMap<Ltl, Ltl> = HashMap::default();
        for formula in formulas {
            let operands: Vec<Ltl> = self[formula].operands().iter().map(|operand| copies[operand]).collect();
            copies.insert(formula, copy.build(self[formula].clone(), &operands));
        }
        (copy, roots.iter().map(|root| copies[root]).collect())
    }

    pub(crate) fn mark(&self) -> Mark {
        Mark { length: self.shapes.len(), operand_count: self.operand_count }
    }

    /// Forgets the formulas since `mark`, so that a trial which came to nothing counts towards no limit.
    pub(crate) fn roll_back(&mut self, mark: Mark) {
        self.shapes.truncate(mark.length);
        self.facts.truncate(mark.length);
        self.operand_count = mark.operand_count;
    }

    /// Runs `job`, and fails if that builds or visits more than `budget` formulas.
    pub(crate) fn within<T>(
        &mut self,
        budget: u64,
        job: impl FnOnce(&mut Store) -> Attempt<T>,
    ) -> Attempt<T> {
        (self.work, self.work_limit) = (Cell::new(0), budget);
        let result = job(self).and_then(|result| self.check_limits().map(|()| result));
        self.work_limit = u64::MAX;
        result
    }

    pub(crate) fn check_limits(&self) -> Attempt<()> {
        Overrun::check(self.work.get() as usize, self.work_limit as usize, "units of work")?;
        Overrun::check(self.shapes.len() / 2 + self.operand_count / 16, limits::SUBFORMULAS, "subformulas")?;
        if self.deadline.has_passed() { Err(Overrun::Time) } else { Ok(()) }
    }

    /// Whether the formula has no temporal operator.
    pub(crate) fn is_propositional(&self, formula: Ltl) -> bool {
        self.is_bounded(formula) && !self.facts(formula).has_next
    }

    /// Whether the formula has no temporal operator other than `X`.
    pub(crate) fn is_bounded(&self, formula: Ltl) -> bool {
        self.is_safety(formula) && self.is_safety(!formula)
    }

    /// Whether the formula has no least fixpoint. A word that breaks such a formula does so in finitely many
    /// steps.
    pub(crate) fn is_safety(&self, formula: Ltl) -> bool {
        !self.facts(formula).has_least
    }

    /// Whether no least fixpoint of the formula has a greatest one inside. A deterministic Büchi automaton
    /// recognises such a formula, which is called a *recurrence*.
    pub(crate) fn is_recurrence(&self, formula: Ltl) -> bool {
        !self.facts(formula).has_least_over_greatest
    }

    /// Whether the syntax shows that no finite prefix of a word affects the formula's truth, as for `G F a`.
    pub(crate) fn is_limit(&self, formula: Ltl) -> bool {
        self.facts(formula).is_eventual && self.facts(!formula).is_eventual
    }

    /// `a`, if the formula is `G a`.
    pub(crate) fn under_globally(&self, formula: Ltl) -> Option<Ltl> {
        match self[formula] {
            Shape::Fixpoint(Fixpoint { is_least: false, is_release: true, left: Ltl::FALSE, right }) => {
                Some(right)
            }
            _ => None,
        }
    }

    /// `a`, if the formula is `G F a`.
    pub(crate) fn under_infinitely_often(&self, formula: Ltl) -> Option<Ltl> {
        Some(!self.under_globally(!self.under_globally(formula)?)?)
    }

    /// The operands of a conjunction, or else the formula alone.
    pub(crate) fn conjuncts(&self, formula: Ltl) -> Vec<Ltl> {
        match &self[formula] {
            Shape::Junction(true, operands) => operands.to_vec(),
            _ => vec![formula],
        }
    }

    /// `root` and all its subformulas, each once, in depth-first preorder. So a formula comes before its
    /// operands, except for those that an earlier formula has too.
    pub(crate) fn subformulas(&self, root: Ltl) -> Vec<Ltl> {
        self.subformulas_of_all(&[root])
    }

    fn subformulas_of_all(&self, roots: &[Ltl]) -> Vec<Ltl> {
        let (mut found, mut seen, mut stack) = (Vec::new(), HashSet::default(), roots.to_vec());
        while let Some(formula) = stack.pop() {
            if seen.insert(formula) {
                found.push(formula);
                stack.extend(self[formula].operands().into_iter().rev());
            }
        }
        self.work.update(|work| work + found.len() as u64);
        found
    }

    /// The signals of `root`, in the order of their first occurrence.
    pub(crate) fn signals(&self, root: Ltl) -> IndexSet<Signal, RandomState> {
        let signal =
            |formula| if let Shape::Literal(signal, _) = self[formula] { Some(signal) } else { None };
        self.subformulas(root).into_iter().filter_map(signal).collect()
    }

    pub(crate) fn literal(&mut self, signal: Signal, value: bool) -> Ltl {
        self.add(Shape::Literal(signal, true)).negated_if(!value)
    }

    pub(crate) fn and(&mut self, operands: impl IntoIterator<Item = Ltl>) -> Ltl {
        let mut flat = Vec::new();
        for operand in operands {
            match &self[operand] {
                Shape::Constant(false) => return Ltl::FALSE,
                Shape::Constant(true) => {}
                Shape::Junction(true, inner) => flat.extend_from_slice(inner),
                _ => flat.push(operand),
            }
        }
        flat.sort_unstable();
        flat.dedup();
        match flat[..] {
            [] => Ltl::TRUE,
            [only] => only,
            _ if flat.windows(2).any(|pair| pair[0] == !pair[1]) => Ltl::FALSE,
            _ => self.add(Shape::Junction(true, flat.into())),
        }
    }

    pub(crate) fn or(&mut self, operands: impl IntoIterator<Item = Ltl>) -> Ltl {
        !self.and(operands.into_iter().map(Not::not))
    }

    pub(crate) fn junction(&mut self, is_and: bool, operands: impl IntoIterator<Item = Ltl>) -> Ltl {
        if is_and { self.and(operands) } else { self.or(operands) }
    }

    pub(crate) fn if_then_else(&mut self, condition: Ltl, then: Ltl, otherwise: Ltl) -> Ltl {
        let cases = [self.and([condition, then]), self.and([!condition, otherwise])];
        self.or(cases)
    }

    pub(crate) fn next(&mut self, operand: Ltl) -> Ltl {
        if self.is_limit(operand) { operand } else { self.add(Shape::Next(operand)) }
    }

    pub(crate) fn finally(&mut self, operand: Ltl) -> Ltl {
        self.until(true, Ltl::TRUE, operand)
    }

    pub(crate) fn globally(&mut self, operand: Ltl) -> Ltl {
        !self.finally(!operand)
    }

    pub(crate) fn infinitely_often(&mut self, operand: Ltl) -> Ltl {
        let eventually = self.finally(operand);
        self.globally(eventually)
    }

    /// `hold U goal` if `is_least`, and else `hold W goal`.
    pub(crate) fn until(&mut self, is_least: bool, hold: Ltl, mut goal: Ltl) -> Ltl {
        if goal == Ltl::TRUE || hold == Ltl::FALSE || hold == goal || is_least && self.facts(goal).is_eventual
        {
            return goal;
        } else if !is_least && (hold == Ltl::TRUE || hold == !goal) {
            return Ltl::TRUE;
        } else if !is_least && goal == Ltl::FALSE {
            return self.globally(hold);
        }
        let hold = if hold == !goal { Ltl::TRUE } else { hold };
        while hold == Ltl::TRUE
            && let Shape::Fixpoint(Fixpoint { is_least: true, is_release: false, right, .. }) = self[goal]
        {
            goal = right;
        }
        self.add(Shape::Fixpoint(Fixpoint { is_least, is_release: false, left: hold, right: goal }))
    }

    pub(crate) fn fixpoint(&mut self, Fixpoint { is_least, is_release, left, right }: Fixpoint) -> Ltl {
        if is_release { !self.until(!is_least, !left, !right) } else { self.until(is_least, left, right) }
    }

    /// Replaces each outermost subformula of `root` for which `replacement` returns a formula.
    pub(crate) fn substitute(
        &mut self,
        root: Ltl,
        replacement: impl Fn(&Store, Ltl) -> Option<Ltl>,
    ) -> Attempt<Ltl> {
        let result = fold(
            self,
            root,
            &mut HashMap::default(),
            |store, formula| {
                Ok::<_, Overrun>(if replacement(store, formula).is_some() {
                    Vec::new()
                } else {
                    store[formula].operands()
                })
            },
            |store, formula, operands| {
                Ok(replacement(store, formula).unwrap_or_else(|| store.with_operands(formula, &operands)))
            },
        );
        self.check_limits().and(result)
    }

    /// Replaces each signal of `root` for which `replacement` returns a formula.
    pub(crate) fn with_signals(
        &mut self,
        root: Ltl,
        replacement: impl Fn(Signal) -> Option<Ltl>,
    ) -> Attempt<Ltl> {
        self.substitute(root, |store, formula| match store[formula] {
            Shape::Literal(signal, is_plain) => replacement(signal).map(|other| other.negated_if(!is_plain)),
            _ => None,
        })
    }

    /// The formula with the same operator, and these operands.
    pub(crate) fn with_operands(&mut self, formula: Ltl, operands: &[Ltl]) -> Ltl {
        if self[formula].operands() == operands {
            formula
        } else {
            self.build(self[formula].clone(), operands)
        }
    }

    fn build(&mut self, shape: Shape, operands: &[Ltl]) -> Ltl {
        match shape {
            Shape::Constant(value) => Ltl::constant(value),
            Shape::Literal(signal, value) => self.literal(signal, value),
            Shape::Junction(is_and, _) => self.junction(is_and, operands.iter().copied()),
            Shape::Next(_) => self.next(operands[0]),
            Shape::Fixpoint(old) => self.fixpoint(Fixpoint { left: operands[0], right: operands[1], ..old }),
        }
    }

    fn facts(&self, formula: Ltl) -> Facts {
        self.facts[formula.0 as usize]
    }

    fn add(&mut self, shape: Shape) -> Ltl {
        *self.work.get_mut() += 1;
        let (position, is_new) = self.shapes.insert_full(shape);
        if is_new {
            self.shapes.insert(self.shapes[position].dual());
            for position in [position, position + 1] {
                let facts = self.find_facts(&self.shapes[position]);
                self.facts.push(facts);
            }
            if let Shape::Junction(_, operands) = &self.shapes[position] {
                self.operand_count += operands.len();
            }
        }
        Ltl(position as u32)
    }

    fn find_facts(&self, shape: &Shape) -> Facts {
        let operands = shape.operands();
        let any = |fact: fn(Facts) -> bool| operands.iter().any(|&operand| fact(self.facts(operand)));
        let is_least = matches!(shape, Shape::Fixpoint(Fixpoint { is_least: true, .. }));
        let is_finally =
            matches!(shape, Shape::Fixpoint(Fixpoint { left: Ltl::TRUE, is_release: false, .. }));
        Facts {
            has_next: matches!(shape, Shape::Next(_)) || any(|facts| facts.has_next),
            has_least: is_least || any(|facts| facts.has_least),
            has_least_over_greatest: any(|facts| facts.has_least_over_greatest)
                || is_least && operands.iter().any(|&operand| !self.is_safety(!operand)),
            is_eventual: is_finally
                || !matches!(shape, Shape::Literal(..)) && !any(|facts| !facts.is_eventual),
        }
    }
}
