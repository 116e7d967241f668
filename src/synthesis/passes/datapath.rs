//! Takes an output out of the game if only propositional invariants speak of it, and they always leave it a
//! value.
//!
//! The value need exist only where the other propositional invariants hold: those of the same scope and the
//! outer scopes that mention no output which might be taken out. The formula without the output's invariants
//! demands less. A controller for that formula can still set the output last in each step, to a value that
//! its invariants allow, so the two formulas have the same winner.

use std::collections::{BTreeMap, BTreeSet};

use foldhash::HashSet;

use crate::engine::manager::Registry;
use crate::support::overrun::Attempt;
use crate::synthesis::automaton::{Proposition, Signal};
use crate::synthesis::logic::contract::{Clause, Contract, KnownInvariants};
use crate::synthesis::logic::nnf::{Ltl, Store};
use crate::synthesis::synthesiser::pass::{Rewritten, add_rewriting};
use crate::synthesis::translation::validity::is_valid;

/// A data path with fewer signals stays in the game, where it costs little and can share gates with the rest.
/// With this bound, no circuit for SYNTCOMP's formulas is a quarter larger for the pass.
pub(super) const FEWEST_SIGNALS: usize = 10;

pub(super) fn register(registry: &mut Registry) {
    add_rewriting(
        registry,
        "datapath",
        "Take out outputs for which the invariants always leave a value",
        rewrite,
    );
}

/// The candidates are the outputs that occur only in guaranteed propositional invariants. A candidate whose
/// invariants always leave it a value becomes a wire, which is true either wherever it must be or wherever it
/// may be, whichever formula is shorter.
fn rewrite(store: &mut Store, root: Ltl, signals: &[Proposition]) -> Attempt<Rewritten> {
    let contract = Contract::of(store, root, signals)?;
    let (plain, others): (Vec<Clause>, Vec<Clause>) =
        contract.guarantees.iter().partition(|clause| clause.is_propositional_invariant(store));
    let read: HashSet<Signal> =
        others.iter().chain(&contract.assumptions).flat_map(|clause| store.signals(clause.body)).collect();
    let is_candidate = |signal: &Signal| signals[*signal as usize].is_output && !read.contains(signal);
    let mut invariants: BTreeMap<Signal, Vec<Clause>> = BTreeMap::new();
    for &clause in &plain {
        for output in store.signals(clause.body).into_iter().filter(is_candidate) {
            invariants.entry(output).or_default().push(clause);
        }
    }
    let facts = KnownInvariants::of(store, &contract, is_candidate);

    let (mut wires, mut taken, mut touched) = (Vec::new(), HashSet::default(), HashSet::default());
    let mut open = BTreeSet::from_iter(invariants.keys().copied());
    while let Some(output) = open.pop_last() {
        let own =
            Vec::from_iter(invariants[&output].iter().copied().filter(|clause| !taken.contains(clause)));
        let scope = own.first().map_or(0, |clause| clause.scope);
        let demand = store.and(own.iter().map(|clause| clause.body));
        let [on, off] = [Ltl::TRUE, Ltl::FALSE]
            .map(|value| store.with_signals(demand, |signal| (signal == output).then_some(value)));
        let (may_be_on, may_be_off, known) = (on?, off?, facts.about(store, demand, scope));
        let has_value = store.or([!known, may_be_on, may_be_off]);
        if own.iter().all(|clause| clause.scope == scope) && is_valid(store, has_value, signals)? {
            wires.push((
                output,
                std::cmp::min_by_key(!may_be_off, may_be_on, |&source| store.subformulas(source).len()),
            ));
            invariants.remove(&output);
            taken.extend(own);
            touched.extend(store.signals(demand));
            // With these invariants gone, the outputs that they read may be free to go too.
            open.extend(store.signals(demand).into_iter().filter(|signal| invariants.contains_key(signal)));
        }
    }
    // A single function that is the whole formula has no structure to keep, and its game leads to fewer
    // gates.
    if touched.len() < FEWEST_SIGNALS || wires.len() == 1 && taken.len() == contract.guarantees.len() {
        return Ok(Rewritten::default());
    }
    let kept = Vec::from_iter(contract.guarantees.iter().copied().filter(|clause| !taken.contains(clause)));
    let parts = vec![contract.formula(store, &contract.assumptions, &kept)];
    Ok(Rewritten { count: wires.len(), parts, wires, ..Rewritten::default() })
}
