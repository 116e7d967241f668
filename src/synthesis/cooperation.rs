//! Finds out whether a controller wins by breaking the assumptions, and looks for a replacement that lets the
//! environment keep them.
//!
//! The replacement is synthesised for a stronger formula, so it meets the specification too.

use super::automaton::Side;
use super::circuit::Circuit;
use super::logic::formula::{Binary, Formula, Formulas};
use super::logic::problem::{Problem, Property, Section};
use super::model_check::{Vacuity, vacuity_of};
use super::options::Halt;
use super::synthesiser::Synthesiser;

/// The game of a stronger formula may explore this many nodes for each unit of effort. At the default effort,
/// a search that fails then takes up to half a second on SYNTCOMP's formulas.
const NODES_PER_EFFORT: usize = 2000;

/// What a look at a controller's assumptions finds.
pub(super) enum Finding {
    /// Some run meets the assumptions.
    Met,
    /// The look has given up.
    Unknown,
    /// No run meets these assumptions.
    Vacuous(Vacuity),
}

/// Without `is_thorough`, the look gives up early on large circuits and formulas.
pub(super) fn look(problem: &Problem, controller: &Circuit, is_thorough: bool) -> Finding {
    match vacuity_of(problem, controller, is_thorough) {
        Ok(None) => Finding::Met,
        Ok(Some(vacuity)) => Finding::Vacuous(vacuity),
        Err(_) => Finding::Unknown,
    }
}

/// A controller with a run that meets the assumptions, if a short search finds one.
pub(super) fn replacement(
    synthesiser: &mut Synthesiser<'_>,
    problem: &Problem,
    vacuity: &Vacuity,
    is_thorough: bool,
) -> Result<Option<Circuit>, Halt> {
    if vacuity.is_contradiction || synthesiser.effort == 0 {
        return Ok(None);
    }
    synthesiser.most_nodes = synthesiser.effort as usize * NODES_PER_EFFORT;
    let (formulas, candidates) = stronger_formulas(problem, vacuity);
    for candidate in candidates {
        let verdict = unless_too_large(synthesiser.verdict_on(problem, (formulas.clone(), candidate), true))?;
        // The next formula is stronger still, so it would fail too.
        let Some(verdict) = verdict.filter(|verdict| verdict.winner == Side::Controller) else { break };
        let Some(other) = unless_too_large(synthesiser.circuit(verdict))? else { break };
        if let Finding::Met = look(problem, &other, is_thorough) {
            return Ok(Some(other));
        }
    }
    Ok(None)
}

/// There is a controller already, so neither a limit nor the deadline is an error.
fn unless_too_large<T>(result: Result<T, Halt>) -> Result<Option<T>, Halt> {
    match result {
        Err(Halt::Overrun(_) | Halt::Undecided) => Ok(None),
        result => result.map(Some),
    }
}

/// Up to two formulas that imply the specification, the weaker first. Both give the controller a duty: if the
/// environment keeps the assumptions on inputs alone, the controller keeps all assumptions, invariants and
/// initial guarantees on outputs alone. The second formula also drops the broken assumptions that mention an
/// output, so that breaking them is no excuse.
fn stronger_formulas(problem: &Problem, vacuity: &Vacuity) -> (Formulas, Vec<Formula>) {
    let [has_input, has_output] = [false, true]
        .map(|is_output| problem.mentions(|signal| problem.signals[signal as usize].is_output == is_output));
    let (mut formulas, whole) = problem.whole();
    let safety = problem.guarantees.iter().filter(|guarantee| guarantee.section != Section::General);
    let own = safety.chain(&problem.assumptions).filter(|property| !has_input[property.formula.index()]);
    let own = Vec::from_iter(own.map(|property| property.on_run(&mut formulas)));
    let given = problem.assumptions.iter().filter(|property| !has_output[property.formula.index()]);
    let given = Vec::from_iter(given.map(|property| property.on_run(&mut formulas)));
    let duty = (!own.is_empty()).then(|| {
        let [given, own] = [given, own].map(|all| formulas.join(true, all));
        formulas.binary(Binary::Implies, given, own)
    });

    let mut others: Vec<Property> = Vec::new();
    for (number, assumption) in problem.assumptions.iter().enumerate() {
        if !(vacuity.assumptions.contains(&number) && has_output[assumption.formula.index()]) {
            others.push(assumption.clone());
        }
    }
    let unexcused = problem.formula_of(&mut formulas, &others, &problem.guarantees);
    let mut candidates =
        Vec::from([whole, unexcused].map(|rest| formulas.join(true, duty.into_iter().chain([rest]))));
    candidates.retain(|&candidate| candidate != whole);
    candidates.dedup();
    (formulas, candidates)
}
