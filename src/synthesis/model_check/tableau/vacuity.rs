//! Finds out whether a controller is correct only because none of its runs meets the assumptions.

use std::collections::BTreeMap;

use super::checker::{Checker, full_space, layout};
use super::claims::Signed;
use super::cones::conjuncts;
use crate::support::diagnostic::{self, Fault};
use crate::support::error::{Diagnostic, FaultKind};
use crate::support::overrun::{Attempt, Overrun};
use crate::support::union_find::UnionFind;
use crate::synthesis::automaton::Side;
use crate::synthesis::bdd::Space;
use crate::synthesis::logic::problem::Problem;
use crate::synthesis::model_check::ports::listing;
use crate::synthesis::model_check::wired::Wired;

/// The budget of a quick check for vacuity, in units of a `Space`'s work and in BDD nodes, and the largest
/// circuit and formula that get such a check. With these values, the check takes some milliseconds on
/// SYNTCOMP's formulas.
const QUICK_WORK: u64 = 5_000_000;
const QUICK_NODES: usize = 50_000;
const QUICK_SIZE: usize = 2000;
const QUICK_SUBFORMULAS: usize = 20_000;
/// The budget of a thorough check, which is some seconds. The shortest run that meets the assumptions can be
/// exponentially long, as where they describe a wide counter.
const THOROUGH_WORK: u64 = 2_000_000_000;

/// What is said if a thorough check does not end.
pub(crate) const VACUITY_UNKNOWN: &str = "it took too long to tell whether any run meets the assumptions";

/// Assumptions that no run meets together.
pub(crate) struct Vacuity {
    /// The numbers of the assumptions, ascending.
    pub(crate) assumptions: Vec<usize>,
    /// Whether the assumptions are unsatisfiable, so that no run of any controller meets them.
    pub(crate) is_contradiction: bool,
}

/// Conjuncts of assumptions, each with the number of its assumption.
type Group = Vec<(usize, Signed)>;

/// Finds a small set of assumptions that no run of the controller meets together, if there is one.
///
/// The search starts in a small BDD space. A quick check fails with a limit once it outgrows that space or
/// its budget. A thorough check has a larger budget, and starts again in a full space if the small one
/// overflows.
pub(in crate::synthesis::model_check) fn find(
    problem: &Problem,
    strategy: &Wired<'_>,
    is_thorough: bool,
) -> Attempt<Option<Vacuity>> {
    if problem.assumptions.is_empty() {
        return Ok(None);
    } else if !is_thorough && let Wired::Circuit { circuit, .. } = strategy {
        Overrun::check(circuit.size(), QUICK_SIZE, "latches and gates")?;
        Overrun::check(problem.formulas.len(), QUICK_SUBFORMULAS, "subformulas")?;
    }
    let mut formulas = problem.formulas.clone();
    let conjuncts = conjuncts(&mut formulas, &problem.assumptions, strategy);
    // Conjuncts with disjoint cones can be met independently. So conjuncts are grouped by overlapping cones,
    // and each group is checked by itself.
    let last = problem.signals.len() as u32;
    let mut classes = UnionFind::new(last as usize + 1);
    let firsts = Vec::from_iter(
        conjuncts.iter().map(|conjunct| conjunct.cone.first().map_or(last, |&first| first.min(last))),
    );
    for (conjunct, &first) in conjuncts.iter().zip(&firsts) {
        for &input in &conjunct.cone {
            classes.join(input.min(last), first);
        }
    }
    let mut groups: BTreeMap<u32, Group> = BTreeMap::new();
    for (conjunct, &first) in conjuncts.iter().zip(&firsts) {
        let formula = conjunct.property.on_run(&mut formulas);
        groups.entry(classes.leader(first)).or_default().push((conjunct.owner, (formula, true)));
    }

    let layout =
        layout(problem, strategy, &formulas, groups.values().flatten().map(|&(_, formula)| formula))?;
    let search = |space: &Space| {
        let checker = || Checker::new(problem, (Side::Controller, strategy), &formulas, &layout, space);
        let mut with_strategy = checker();
        for group in groups.values() {
            if !can_be_met(&mut with_strategy, group)? {
                let mut alone = checker().without_strategy();
                // The vacuity is established. The remaining checks only refine the warning, so a limit that
                // they run into is ignored.
                let is_contradiction = matches!(can_be_met(&mut alone, group), Ok(false));
                let assumptions =
                    shrink(if is_contradiction { &mut alone } else { &mut with_strategy }, group);
                return Ok(Some(Vacuity { assumptions, is_contradiction }));
            }
        }
        Ok(None)
    };
    let small = Space::small(layout.variable_count(), QUICK_NODES, &problem.deadline)?;
    let budget = if is_thorough { THOROUGH_WORK } else { QUICK_WORK };
    match small.within(budget, || search(&small)) {
        Err(Overrun::Limit(..)) if is_thorough && small.work() < budget => {
            let full = full_space(problem, &layout)?;
            full.within(budget, || search(&full))
        }
        result => result,
    }
}

fn can_be_met(checker: &mut Checker<'_>, group: &Group) -> Attempt<bool> {
    checker.runs_with(&Vec::from_iter(group.iter().map(|&(_, formula)| formula)))?.has_fair_run()
}

/// Drops assumptions from `group`, in ever shorter blocks, for as long as the others still cannot be met.
fn shrink(checker: &mut Checker<'_>, group: &Group) -> Vec<usize> {
    let mut kept = Vec::from_iter(group.iter().map(|&(owner, _)| owner));
    kept.dedup();
    let mut length = kept.len();
    while length > 1 {
        length = length.div_ceil(2);
        for block in kept.clone().chunks(length) {
            let others = Vec::from_iter(kept.iter().copied().filter(|owner| !block.contains(owner)));
            let rest =
                group.iter().copied().filter(|(owner, _)| others.binary_search(owner).is_ok()).collect();
            if matches!(can_be_met(checker, &rest), Ok(false)) {
                kept = others;
            }
        }
    }
    kept
}

impl Vacuity {
    pub(crate) fn warning(&self, problem: &Problem) -> Diagnostic {
        self.diagnostic(problem, FaultKind::Mistake, |others| {
            let cause = match (self.is_contradiction, others) {
                (true, None) => "this assumption contradicts itself".to_owned(),
                (true, Some(others)) => format!("this assumption contradicts {others}"),
                (false, None) => "no run of the controller meets this assumption".to_owned(),
                (false, Some(others)) => {
                    format!("no run of the controller meets this assumption together with {others}")
                }
            };
            cause + ", so the guarantees that rest on it demand nothing"
        })
    }

    /// The note that replaces the warning when the vacuous controller has been replaced by one that is not
    /// vacuous.
    pub(crate) fn note(&self, problem: &Problem) -> Diagnostic {
        self.diagnostic(problem, FaultKind::Note, |others| {
            format!(
                "a controller can win by making this assumption{} impossible to keep; this controller does not",
                others.map_or(String::new(), |others| format!(" and {others}"))
            )
        })
    }

    /// The diagnostic points at an assumption that mentions an output if there is one, since a controller can
    /// break only those. `message` is given the places of the other assumptions.
    fn diagnostic(
        &self,
        problem: &Problem,
        kind: FaultKind,
        message: impl Fn(Option<String>) -> String,
    ) -> Diagnostic {
        let has_output = problem.mentions(|signal| problem.signals[signal as usize].is_output);
        let mut others = Vec::from_iter(self.assumptions.iter().map(|&number| &problem.assumptions[number]));
        let main = others.remove(others.iter().rposition(|one| has_output[one.formula.index()]).unwrap_or(0));
        let place = |other| {
            let Diagnostic { file, line, column, message, .. } = problem.locate(other);
            format!("{file}:{line}:{column} (`{message}`)")
        };
        let fault =
            Fault::new(main.span.start as u64, message(listing(others.into_iter().map(place).collect())));
        diagnostic::in_text(&problem.name, &problem.text, Fault { kind, ..fault })
    }
}
