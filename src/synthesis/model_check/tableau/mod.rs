//! Model-checks a strategy against a formula as it was read, with BDDs for sets of states.
//!
//! For each of the `claims`, the `system` of the strategy's `behaviour` and the `promises` of the claim's
//! negation must have no fair run. Of what builds the game, this uses only the order of the signals, which
//! cannot change a result.

mod behaviour;
mod claims;
mod layout;
mod promises;
mod system;

use std::collections::BTreeSet;

use foldhash::HashMap;
use foldhash::fast::RandomState;
use indexmap::IndexMap;

use self::behaviour::Behaviour;
use self::claims::{claims, worth_splitting};
use self::layout::{Layout, Role};
use self::promises::{Tableau, promises};
use self::system::{Lasso, Rules, System};
use super::wired::{COUNTER_STRATEGY_LOSES, Wired};
use crate::support::error::LosingRun;
use crate::support::limits;
use crate::support::overrun::{Attempt, Overrun};
use crate::synthesis::automaton::Side;
use crate::synthesis::bdd::{Bdd, Space, Variable};
use crate::synthesis::logic::convert::to_nnf;
use crate::synthesis::logic::formula::{Formula, Formulas, Signal};
use crate::synthesis::logic::nnf::Store;
use crate::synthesis::logic::order::signal_order;
use crate::synthesis::logic::problem::Problem;

pub(super) fn losing_run(problem: &Problem, side: Side, strategy: &Wired<'_>) -> Attempt<Option<LosingRun>> {
    let (mut formulas, whole) = problem.whole();
    let mut store = Store::new(problem.deadline.clone());
    let root = to_nnf(&formulas, whole, &mut store)?;
    let mut order = signal_order(&store, root, &problem.signals)?;
    order.extend(0..problem.signals.len() as Signal);

    let claims = claims_of(problem, side, &mut formulas, whole);
    let layout = Layout::new(
        &formulas,
        &promises(&formulas, claims.keys().map(|&claim| (claim, false))),
        &order,
        strategy,
    );
    Overrun::check(layout.variable_count() / 2, limits::CHECKED_VARIABLES, "variables")?;
    let space =
        Space::new(layout.variable_count(), 1 << 25, &problem.deadline).map_err(|_| Overrun::Refused)?;
    let mut checker = Checker {
        space: &space,
        layout: &layout,
        tableau: Tableau::new(&formulas, &layout, &space),
        behaviour: Behaviour::new(problem, side, strategy, &layout, &space),
        always_used: matches!(strategy, Wired::Machine { .. }).then(|| layout.variable(Role::Memory(0))),
        known: HashMap::default(),
    };
    let report = |Lasso { prefix, cycle }, failure: String| {
        let variables = (&space, |port| layout.variable_at(port));
        Some(strategy.in_words(&problem.signals, side, variables, [&prefix, &cycle], &failure))
    };

    for (states, failure) in checker.behaviour.defects()? {
        let system = checker.system(Rules::default(), &states)?;
        if let Some(mut prefix) = system.path_to(&states)? {
            return Ok(report(Lasso { cycle: prefix.split_off(prefix.len() - 1), prefix }, failure));
        }
    }
    for (&claim, guarantee) in &claims {
        let root = checker.tableau.root_rules((claim, false))?;
        if let Some(lasso) = checker.system(root, &space.constant(true))?.fair_run()? {
            let failure = match guarantee {
                Some(guarantee) => {
                    format!("the run breaks the guarantee at {}", problem.locate(*guarantee).headline())
                }
                None => COUNTER_STRATEGY_LOSES.to_owned(),
            };
            return Ok(report(lasso, failure));
        }
    }
    Ok(None)
}

/// What `side` must achieve. A controller's claims each have the number of their guarantee.
fn claims_of(
    problem: &Problem,
    side: Side,
    formulas: &mut Formulas,
    whole: Formula,
) -> IndexMap<Formula, Option<usize>, RandomState> {
    let goals: Vec<(Formula, Option<usize>)> = match side {
        Side::Controller => (0..problem.guarantees.len())
            .map(|number| (problem.with_guarantees(formulas, &[number]), Some(number)))
            .collect(),
        Side::Environment => vec![(whole, None)],
    };
    let is_worth_splitting = worth_splitting(formulas, problem.signals.len());
    let mut found = IndexMap::default();
    for (goal, guarantee) in goals {
        for claim in claims(formulas, (goal, side == Side::Controller), &is_worth_splitting) {
            found.entry(claim).or_insert(guarantee);
        }
    }
    found
}

struct Checker<'a> {
    space: &'a Space,
    layout: &'a Layout,
    tableau: Tableau<'a>,
    behaviour: Behaviour<'a>,
    always_used: Option<Variable>,
    /// The rules of each variable, with the variables that they speak of.
    known: HashMap<Variable, (Rules, Vec<Variable>)>,
}

impl<'a> Checker<'a> {
    /// The system of `first` and of just the variables that it or `watched` depend on.
    fn system(&mut self, first: Rules, watched: &Bdd) -> Attempt<System<'a>> {
        let mut open = self.variables_in(&first)?;
        open.extend(self.space.support(std::slice::from_ref(watched))?.0.into_iter().chain(self.always_used));
        let mut used = BTreeSet::new();
        while let Some(variable) = open.pop() {
            if !used.insert(variable) {
                continue;
            } else if !self.known.contains_key(&variable) {
                let rules = match self.layout.role(variable) {
                    Role::Promise(promise) => self.tableau.rules(promise)?,
                    role => self.behaviour.rules(role)?,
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

    /// A promise that is under none that may last is made only finitely often. All those can share one fair
    /// set, in which none is open.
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

    /// As variables of the present step.
    fn variables_in(&self, rules: &Rules) -> Attempt<Vec<Variable>> {
        let functions: Vec<Bdd> =
            rules.steps.iter().chain(&rules.initial).chain(&rules.fair).cloned().collect();
        Ok(self.space.support(&functions)?.0.into_iter().map(|variable| variable & !1).collect())
    }
}
