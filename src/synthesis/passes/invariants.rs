//! Uses a conjunct `G a` with a propositional `a` to simplify the other conjuncts. Each propositional operand
//! of a temporal formula there becomes a constant if `a` implies the operand or its negation.
//!
//! The new formula is equivalent to the old one. Both fail on a word that breaks `G a`, and on any other word
//! the operand has that constant value in every step.

use foldhash::{HashMap, HashSet};

use crate::engine::manager::Registry;
use crate::support::limits;
use crate::support::overrun::Attempt;
use crate::synthesis::automaton::Proposition;
use crate::synthesis::logic::nnf::{Ltl, Store};
use crate::synthesis::logic::order::signal_order;
use crate::synthesis::synthesiser::pass::{Rewritten, add_rewriting};
use crate::synthesis::translation::atoms::Atoms;

pub(super) fn register(registry: &mut Registry) {
    add_rewriting(registry, "invariants", "Simplify the other conjuncts by what `G a` implies", rewrite);
}

fn rewrite(store: &mut Store, root: Ltl, signals: &[Proposition]) -> Attempt<Rewritten> {
    let (mut invariants, mut others) = (Vec::new(), Vec::new());
    for conjunct in store.conjuncts(root) {
        let Some(body) = store.under_globally(conjunct) else {
            others.push(conjunct);
            continue;
        };
        let (plain, temporal): (Vec<Ltl>, Vec<Ltl>) =
            store.conjuncts(body).into_iter().partition(|&inner| store.is_propositional(inner));
        invariants.extend(plain);
        let rest = store.and(temporal);
        others.push(store.globally(rest));
    }
    let (invariant, rest) = (store.and(invariants), store.and(others));
    if invariant == Ltl::TRUE || rest == Ltl::TRUE {
        return Ok(Rewritten::default());
    }
    // A subformula can only be decided if the invariant speaks of it.
    let constrained = store.signals(invariant);
    let temporal = store.subformulas(rest).into_iter().filter(|&formula| !store.is_propositional(formula));
    let mut seen = HashSet::from_iter([Ltl::FALSE, Ltl::TRUE]);
    let mut candidates: Vec<Ltl> = temporal.flat_map(|formula| store[formula].operands()).collect();
    candidates.retain(|&formula| {
        store.is_propositional(formula)
            && seen.insert(formula)
            && store.signals(formula).is_subset(&constrained)
    });
    if candidates.is_empty() {
        return Ok(Rewritten::default());
    }
    let (copy, copies) = store.copy_of(&[&[invariant], &candidates[..]].concat());
    let mut atoms =
        Atoms::new(copy, copies[0], signals, signal_order(store, root, signals)?, limits::DIAGRAM_NODES)?;
    let premise = atoms.step(copies[0])?;
    let mut constants = HashMap::default();
    for (&candidate, &copy) in candidates.iter().zip(&copies[1..]) {
        for value in [true, false] {
            let conclusion = atoms.step(copy.negated_if(!value))?;
            if atoms.diagrams.implies(premise, conclusion)? {
                constants.insert(candidate, Ltl::constant(value));
            }
        }
    }
    let conjuncts =
        [store.globally(invariant), store.substitute(rest, |_, formula| constants.get(&formula).copied())?];
    Ok(Rewritten { count: constants.len(), parts: vec![store.and(conjuncts)], ..Rewritten::default() })
}
