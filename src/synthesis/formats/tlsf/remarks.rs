//! Warnings and notes on a TLSF file that is valid, but that its author or another tool may interpret
//! differently.

use std::collections::BTreeSet;

use super::expression::Kind;
use super::sections::File;
use crate::support::diagnostic::{Fault, shown};
use crate::support::error::FaultKind;
use crate::synthesis::formats::refusals::fault;
use crate::synthesis::logic::formula::Formula;
use crate::synthesis::logic::problem::{Problem, Section, Semantics};

/// Warns of `==` and `!=` on a member of a set of signals, at the offsets `comparisons`, and of functions
/// that an operator of the same name hides.
pub(super) fn on_names(file: &File<'_>, comparisons: &BTreeSet<usize>) -> Vec<Fault> {
    let mut warnings = Vec::new();
    for &offset in comparisons {
        let message = "this compares the values of these signals, not their names; \
            to leave a member out, write `t IN (set SETMINUS {s})`";
        warnings.push(fault(offset, message));
    }
    for definition in &file.definitions {
        let (name, offset) = definition.name;
        if !definition.arguments.is_empty() && Kind::prefix(name, false).is_some() {
            let message = format!(
                "{} before an operand is TLSF's operator, so this function is never called",
                shown(name)
            );
            warnings.push(fault(offset, message));
        }
    }
    warnings
}

/// Says how `SEMANTICS` and `TARGET` were reconciled, if they differ.
pub(super) fn on_target(file: &File<'_>) -> Option<Fault> {
    let (target, offset) = file.target?;
    let message = match (file.semantics.map_or(Semantics::Mealy, |(value, _)| value), target) {
        (Semantics::Mealy, Semantics::Moore) => {
            "SEMANTICS is Mealy and TARGET is Moore, so each output `o` is read as `X o`, and the controller \
            moves first; `ltlsynt --tlsf` adds no `X`, and can give another verdict"
        }
        (Semantics::Moore, Semantics::Mealy) => {
            "SEMANTICS is Moore and TARGET is Mealy, so the formula is read as written, and the controller \
            moves first; `ltlsynt --tlsf` lets it move second, and can give another verdict"
        }
        _ => return None,
    };
    Some(note(offset, message))
}

/// Says what `Strict` does, if it changes the formula.
pub(super) fn on_strictness(file: &File<'_>, problem: &Problem) -> Option<Fault> {
    let asserts = problem
        .guarantees
        .iter()
        .any(|one| one.section == Section::Invariant && one.formula != Formula::TRUE);
    let assumes =
        problem.assumptions.iter().any(|one| one.section != Section::Initial && one.formula != Formula::TRUE);
    let message = "SEMANTICS is Strict, so ASSERT must hold until REQUIRE fails, even if ASSUME fails; \
        `ltlsynt --tlsf` ignores Strict, and can give another verdict";
    file.strict.filter(|_| asserts && assumes).map(|offset| note(offset, message))
}

fn note(offset: usize, message: &str) -> Fault {
    Fault { kind: FaultKind::Note, ..fault(offset, message) }
}
