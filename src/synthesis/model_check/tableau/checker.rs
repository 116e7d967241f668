//! Builds a transition system for each question, with only the variables that the question depends on. A
//! *question* asks whether some run meets given formulas, or whether it can reach given states.

use std::collections::BTreeSet;

use foldhash::HashMap;

use super::behaviour::Behaviour;
use super::claims::Signed;
use super::layout::{Layout, Role};
use super::promises::{Tableau, promises};
use super::system::{Rules, System};
use crate::support::limits;
use crate::support::overrun::{Attempt, Overrun};
use crate::synthesis::automaton::Side;
use crate::synthesis::bdd::{Bdd, Space, Variable};
use crate::synthesis::logic::convert::to_nnf;
use crate::synthesis::logic::formula::{Formulas, Signal};
use crate::synthesis::logic::nnf::Store;
use crate::synthesis::logic::order::sliced_order;
use crate::synthesis::logic::problem::Problem;
use crate::synthesis::model_check::wired::Wired;

/// Chooses and orders the BDD variables for all questions about the formulas `roots`.
pub(super) fn layout(
    problem: &Problem,
    strategy: &Wired<'_>,
    formulas: &Formulas,
    roots: impl Iterator<Item = Signed>,
) -> Attempt<Layout> {
    let ((own, whole), mut store) = (problem.whole(), Store::new(problem.deadline.clone()));
    let root = to_nnf(&own, whole, &mut store)?;
    let mut order = sliced_order(&store, root, &problem.signals)?;
    order.extend(0..problem.signals.len() as Signal);
    let layout = Layout::new(formulas, &promises(formulas, roots), &order, strategy);
    Overrun::check(layout.variable_count() / 2, limits::CHECKED_VARIABLES, "variables")?;
    Ok(layout)
}

/// A BDD space of full size, for a check that has no budget.
pub(super) fn full_space(problem: &Problem, layout: &Layout) -> Attempt<Space> {
    Space::new(layout.variable_count(), 1 << 25, &problem.deadline).map_err(|_| Overrun::Refused)
}

pub(super) struct Checker<'a> {
    space: &'a Space,
    layout: &'a Layout,
    tableau: Tableau<'a>,
    pub(super) behaviour: Behaviour<'a>,
    /// If this is false, all signals are free.
    follows_strategy: bool,
    /// The first bit of a machine's state. All the machine's rules are attached to it, so every system needs
    /// it.
    always_used: Option<Variable>,
    /// The rules of each variable, with the variables that they speak of.
    known: HashMap<Variable, (Rules, Vec<Variable>)>,
}

impl<'a> Checker<'a> {
    pub(super) fn new(
        problem: &'a Problem,
        (side, strategy): (Side, &'a Wired<'a>),
        formulas: &'a Formulas,
        layout: &'a Layout,
        space: &'a Space,
    ) -> Checker<'a> {
        Checker {
            space,
            layout,
            tableau: Tableau::new(formulas, layout, space),
            behaviour: Behaviour::new(problem, side, strategy, layout, space),
            follows_strategy: true,
            always_used: matches!(strategy, Wired::Machine { .. }).then(|| layout.variable(Role::Memory(0))),
            known: HashMap::default(),
        }
    }

    pub(super) fn without_strategy(self) -> Checker<'a> {
        Checker { follows_strategy: false, always_used: None, known: HashMap::default(), ..self }
    }

    /// The system whose fair runs are the runs of the strategy that meet all of `formulas`.
    pub(super) fn runs_with(&mut self, formulas: &[Signed]) -> Attempt<System<'a>> {
        let root = self.tableau.root_rules(formulas)?;
        self.system(root, &self.space.constant(true))
    }

    /// The system with the question's rules `first`. It has only the variables that `first` or the set
    /// `watched` depend on, directly or through the rules of other variables.
    pub(super) fn system(&mut self, first: Rules, watched: &Bdd) -> Attempt<System<'a>> {
        let mut open = self.variables_in(&first)?;
        open.extend(self.space.support(std::slice::from_ref(watched))?.0.into_iter().chain(self.always_used));
        let mut used = BTreeSet::new();
        while let Some(variable) = open.pop() {
            if !used.insert(variable) {
                continue;
            } else if !self.known.contains_key(&variable) {
                let rules = match self.layout.role(variable) {
                    Role::Promise(promise) => self.tableau.rules(promise)?,
                    role if self.follows_strategy => self.behaviour.rules(role)?,
                    _ => Rules::default(),
                };
                let variables = self.variables_in(&rules)?;
                self.known.insert(variable, (rules, variables));
            }
            open.extend(&self.known[&variable].1);
            Overrun::check(used.len(), limits::DIAGRAM_VARIABLES, "variables in one claim")?;
        }
        let rules: Vec<&Rules> =
            [&first].into_iter().chain(used.iter().map(|variable| &self.known[variable].0)).collect();
        System::new(self.space, used.iter().copied().collect(), &rules, self.fair_sets(&used)?)
    }

    /// The sets of states that a fair run visits again and again. A promise such as `F a` needs a set of its
    /// own only if an enclosing `G`, `W` or `R` can renew it for ever. The other promises are made finitely
    /// often, so they share one set: the states in which none of them is open.
    fn fair_sets(&self, used: &BTreeSet<Variable>) -> Attempt<Vec<Bdd>> {
        let mut open: Vec<Variable> =
            used.iter().copied().filter(|variable| self.known[variable].0.may_last).collect();
        let mut recurring = BTreeSet::new();
        while let Some(variable) = open.pop() {
            if recurring.insert(variable) {
                open.extend(&self.known[&variable].1);
            }
        }
        let (mut sets, mut finite) = (Vec::new(), Vec::new());
        for variable in used {
            match &self.known[variable].0.fair {
                Some(fair) if recurring.contains(variable) => sets.push(fair.clone()),
                Some(_) => finite.push((*variable, false)),
                None => {}
            }
        }
        sets.insert(0, self.space.cube(finite.into_iter())?);
        Ok(sets)
    }

    /// The variables that `rules` mention, each as its copy for the present step.
    fn variables_in(&self, rules: &Rules) -> Attempt<Vec<Variable>> {
        let functions: Vec<Bdd> =
            rules.steps.iter().chain(&rules.initial).chain(&rules.fair).cloned().collect();
        Ok(self.space.support(&functions)?.0.into_iter().map(|variable| variable & !1).collect())
    }
}
