//! Model-checks a strategy against a formula as it was read, with BDDs for sets of states.
//!
//! The formula is split into claims (`claims.rs`). For each claim, the rules of the strategy (`behaviour.rs`)
//! and the tableau of the claim's negation (`promises.rs`) form a transition system (`system.rs`), which must
//! have no fair run. The check shares only the order of the signals with the code that builds the game, and
//! that order cannot change a result.

mod behaviour;
mod checker;
mod claims;
mod cones;
mod layout;
mod promises;
mod system;
pub(super) mod vacuity;

use std::collections::BTreeMap;

use foldhash::fast::RandomState;
use foldhash::{HashMap, HashSet};
use indexmap::IndexMap;

use self::checker::{Checker, full_space, layout};
use self::claims::{claims, worth_splitting};
use self::cones::conjuncts;
use self::layout::Role;
use self::system::{Lasso, Rules};
use super::wired::{COUNTER_STRATEGY_LOSES, Port, Wired, example};
use super::witness::Witness;
use crate::support::error::LosingRun;
use crate::support::overrun::Attempt;
use crate::synthesis::automaton::Side;
use crate::synthesis::bdd::Bdd;
use crate::synthesis::logic::formula::{Formula, Formulas, Signal};
use crate::synthesis::logic::problem::{Problem, Property};
use crate::synthesis::subject::Subject;

/// With fewer conjuncts among the assumptions, a check under all of them is fast in any case.
const MANY_ASSUMPTIONS: usize = 8;

/// A run on which the strategy of `side` loses, or `None` if the strategy wins.
///
/// The check first looks for a reachable defect of the strategy. It then tries to prove guarantees cheaply by
/// their `local_claims`, and checks the claims of the remaining guarantees in full.
pub(super) fn losing_run(problem: &Problem, side: Side, strategy: &Wired<'_>) -> Attempt<Option<LosingRun>> {
    let (mut formulas, whole) = problem.whole();
    let claims = claims_of(problem, side, &mut formulas, whole);
    let local =
        if side == Side::Controller { local_claims(problem, strategy, &mut formulas) } else { Vec::new() };
    let roots = claims.keys().chain(local.iter().flat_map(|(_, claims)| claims));
    let layout = layout(problem, strategy, &formulas, roots.map(|&claim| (claim, false)))?;
    let space = full_space(problem, &layout)?;
    let mut checker = Checker::new(problem, (side, strategy), &formulas, &layout, &space);
    let report = |Lasso { prefix, cycle }, failure: String| {
        let mut latches = Vec::new();
        if let Wired::Circuit { circuit, .. } = strategy {
            let first = space.example(prefix.first().unwrap_or(&cycle[0]));
            let is_set = |latch| first.binary_search(&(layout.variable(Role::Memory(latch)), true)).is_ok();
            latches
                .extend(circuit.start().into_iter().enumerate().map(|(latch, value)| value || is_set(latch)));
        }
        let values =
            |step: &Bdd, ports: &[Port]| example(&space, step, ports, |port| layout.variable_at(port));
        Some(Witness { prefix, cycle, latches, failure }.in_words(
            Subject::Formula(problem),
            side,
            strategy,
            values,
        ))
    };

    for (states, failure) in checker.behaviour.defects()? {
        let system = checker.system(Rules::default(), &states)?;
        if let Some(mut prefix) = system.path_to(&states)? {
            return Ok(report(Lasso { cycle: prefix.split_off(prefix.len() - 1), prefix }, failure));
        }
    }
    let mut proved = HashSet::default();
    'guarantees: for (guarantee, claims) in local {
        for claim in claims {
            if checker.runs_with(&[(claim, false)])?.has_fair_run()? {
                continue 'guarantees;
            }
        }
        proved.insert(Some(guarantee));
    }
    for (&claim, guarantee) in claims.iter().filter(|(_, guarantee)| !proved.contains(guarantee)) {
        if let Some(lasso) = checker.runs_with(&[(claim, false)])?.fair_run()? {
            let failure = match guarantee.map(|number| problem.locate(&problem.guarantees[number])) {
                Some(place) => format!("the run breaks the guarantee at {}", place.headline()),
                None => COUNTER_STRATEGY_LOSES.to_owned(),
            };
            return Ok(report(lasso, failure));
        }
    }
    Ok(None)
}

/// The claims that `side` must make true on every run. Each claim of a controller comes with the number of
/// its guarantee. The claims of a counter-strategy come from the negated specification.
fn claims_of(
    problem: &Problem,
    side: Side,
    formulas: &mut Formulas,
    whole: Formula,
) -> IndexMap<Formula, Option<usize>, RandomState> {
    let goals: Vec<(Formula, Option<usize>)> = match side {
        Side::Controller => (0..problem.guarantees.len())
            .map(|number| {
                (
                    problem.formula_of(formulas, &problem.assumptions, &problem.guarantees[number..=number]),
                    Some(number),
                )
            })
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

/// Cheaper claims for some guarantees, each list with the number of its guarantee. Each conjunct of a
/// guarantee keeps only the assumptions whose cones lie inside its own cone (see `cones.rs`). A guarantee is
/// left out if one of its conjuncts would keep more than half of the assumptions.
///
/// A claim with fewer assumptions is stronger. So these claims prove their guarantee if they all hold, and
/// say nothing otherwise.
fn local_claims(
    problem: &Problem,
    strategy: &Wired<'_>,
    formulas: &mut Formulas,
) -> Vec<(usize, Vec<Formula>)> {
    let assumed = conjuncts(formulas, &problem.assumptions, strategy);
    if assumed.len() < MANY_ASSUMPTIONS {
        return Vec::new();
    }
    let mut by_first_input: HashMap<Option<Signal>, Vec<usize>> = HashMap::default();
    for (number, assumption) in assumed.iter().enumerate() {
        by_first_input.entry(assumption.cone.first().copied()).or_default().push(number);
    }
    let mut goals = Vec::new();
    for guarantee in
        conjuncts(formulas, &problem.guarantees, strategy).chunk_by(|one, other| one.owner == other.owner)
    {
        let mut by_assumptions: BTreeMap<Vec<usize>, Vec<Property>> = BTreeMap::new();
        for conjunct in guarantee {
            let inputs = [None].into_iter().chain(conjunct.cone.iter().copied().map(Some));
            let near = inputs.flat_map(|input| by_first_input.get(&input)).flatten().copied();
            let inside = near.filter(|&number| assumed[number].cone.is_subset(&conjunct.cone)).collect();
            by_assumptions.entry(inside).or_default().push(conjunct.property.clone());
        }
        if by_assumptions.keys().all(|inside| 2 * inside.len() <= assumed.len()) {
            let goal = |(inside, conjuncts): (Vec<usize>, Vec<Property>)| {
                let assumptions =
                    Vec::from_iter(inside.into_iter().map(|number| assumed[number].property.clone()));
                problem.formula_of(formulas, &assumptions, &conjuncts)
            };
            goals.push((guarantee[0].owner, Vec::from_iter(by_assumptions.into_iter().map(goal))));
        }
    }
    let is_worth_splitting = worth_splitting(formulas, problem.signals.len());
    for (_, goals) in &mut goals {
        *goals = goals.iter().flat_map(|&goal| claims(formulas, (goal, true), &is_worth_splitting)).collect();
    }
    goals
}
