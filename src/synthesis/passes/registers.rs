//! If the formula guarantees `G(X q <-> f)` with a propositional `f`, the output `q` is a *register*: a latch
//! with `f` as its input. This file has two passes on registers.
//!
//! `delays` takes a register out of the formula if nothing that stays in the formula reads it. For this pass
//! the invariants need not fix `X q`, as long as they always leave it a value, in the sense of `datapath`.
//! The latches can be added to any controller for the rest, so the winner stays the same.
//!
//! `registers` builds the latches first, and guesses that a controller for the other guarantees wins by
//! reading them as inputs. That controller may assume how the latches change, but does not see the inputs
//! that only the latches read. The latches keep those assumptions, so latches and controller together meet
//! the formula. The budget counts nodes.

use std::collections::BTreeMap;
use std::rc::Rc;

use foldhash::{HashMap, HashSet};

use super::datapath::FEWEST_SIGNALS;
use crate::engine::manager::{Registry, Stage};
use crate::support::overrun::Attempt;
use crate::synthesis::automaton::{Proposition, Signal};
use crate::synthesis::circuit::wiring::{Fragment, Wiring};
use crate::synthesis::logic::contract::{Clause, Contract, KnownInvariants};
use crate::synthesis::logic::nnf::{Ltl, Shape, Store};
use crate::synthesis::synthesiser::Synthesiser;
use crate::synthesis::synthesiser::draft::{Draft, Level};
use crate::synthesis::synthesiser::pass::{Kind, Results, Rewritten, add, add_rewriting};
use crate::synthesis::translation::validity::is_valid;

/// The game for ten pending bits, each with a liveness guarantee, takes about half this many nodes.
const NODES: u64 = 2_000_000;

pub(super) fn register(registry: &mut Registry) {
    add_rewriting(registry, "delays", "Take out the registers that nothing else reads", delays);
    let description = "Guess that a controller wins which reads its registers as inputs";
    add(registry, (Stage::Specification, Kind::Trial(Level::Formula)), "registers", description, |_| {
        Ok(guess)
    });
}

struct Register {
    signal: Signal,
    /// The value in the first step.
    first: bool,
    /// The value in the next step. This formula is true wherever the invariants allow the register to become
    /// true, so it may lack some signals of those invariants.
    next: Ltl,
    /// The numbers of the guarantees that the latch meets by itself.
    clauses: Vec<usize>,
}

/// The pass `delays`. A register stays if an assumption or another guarantee reads it, directly or through
/// registers that stay.
fn delays(store: &mut Store, root: Ltl, signals: &[Proposition]) -> Attempt<Rewritten> {
    let contract = Contract::of(store, root, signals)?;
    let registers = find(store, &contract, signals, true)?;
    let others = other_guarantees(&contract, &registers);
    let mut open = Vec::from_iter(
        others.iter().chain(&contract.assumptions).flat_map(|clause| store.signals(clause.body)),
    );
    let mut unread: BTreeMap<Signal, Register> =
        registers.into_iter().map(|register| (register.signal, register)).collect();
    while let Some(signal) = open.pop() {
        for number in unread.remove(&signal).into_iter().flat_map(|read| read.clauses) {
            open.extend(store.signals(contract.guarantees[number].body));
        }
    }
    let unread = Vec::from_iter(unread.into_values());
    let touched: HashSet<Signal> =
        unread.iter().flat_map(|one| store.signals(one.next).into_iter().chain([one.signal])).collect();
    if touched.len() < FEWEST_SIGNALS {
        return Ok(Rewritten::default());
    }
    let parts = vec![contract.formula(store, &contract.assumptions, &other_guarantees(&contract, &unread))];
    let count = unread.len();
    let builder = Rc::new(move |synthesiser: &mut Synthesiser<'_>| {
        Ok(with_latches(synthesiser, &unread, Fragment::joined(&[])))
    });
    Ok(Rewritten { count, parts, wires: Vec::new(), builder: Some(builder), is_latched: true })
}

/// The pass `registers`. Its goal is `known -> rest`, where `known` says how the latches start and change,
/// and `rest` is the formula without the guarantees that the latches meet.
fn guess(synthesiser: &mut Synthesiser<'_>, draft: &Draft) -> Results {
    let Synthesiser { store, signals, .. } = synthesiser;
    let contract = Contract::of(store, draft.formula, signals)?;
    let registers = find(store, &contract, signals, false)?;
    if registers.is_empty() {
        return Ok(Vec::new());
    }
    let rest = contract.formula(store, &contract.assumptions, &other_guarantees(&contract, &registers));
    let (seen, mut known) = (store.signals(rest), Vec::new());
    for register in &registers {
        // With the literals of unseen inputs taken as true, `next` says when the latch may take each value.
        let is_unseen = |signal: Signal| !signals[signal as usize].is_output && !seen.contains(&signal);
        for value in [true, false] {
            let is_possible = store.substitute(register.next.negated_if(!value), |store, inner| {
                matches!(store[inner], Shape::Literal(signal, _) if is_unseen(signal)).then_some(Ltl::TRUE)
            })?;
            let now = store.literal(register.signal, value);
            let never_next = store.next(!now);
            let step = store.or([is_possible, never_next]);
            known.push(store.globally(step));
            known.extend((value == register.first).then_some(now));
        }
    }
    let known = store.and(known);
    let goal = store.or([!known, rest]);
    let more_inputs = registers.iter().map(|register| register.signal).collect();
    let finish =
        move |synthesiser: &Synthesiser<'_>, controller| with_latches(synthesiser, &registers, controller);
    synthesiser.guess(draft, &[goal], more_inputs, synthesiser.budget(NODES) as usize, finish)
}

/// The outputs whose invariants fix their next value. With `allows_choice`, it is enough that the invariants
/// always leave the next step a value.
fn find(
    store: &mut Store,
    contract: &Contract,
    signals: &[Proposition],
    allows_choice: bool,
) -> Attempt<Vec<Register>> {
    let (mut steps, mut starts): (BTreeMap<Signal, Vec<usize>>, HashMap<Ltl, Vec<usize>>) =
        Default::default();
    for (number, clause) in contract.guarantees.iter().enumerate() {
        if !clause.is_invariant {
            starts.entry(clause.body).or_default().push(number);
        } else if let Some(signal) =
            only_next_signal(store, clause.body).filter(|&one| signals[one as usize].is_output)
        {
            steps.entry(signal).or_default().push(number);
        }
    }
    let mut registers = Vec::new();
    let facts = (allows_choice && !steps.is_empty()).then(|| KnownInvariants::of(store, contract, |_| false));
    for (signal, mut clauses) in steps {
        let step = store.and(clauses.iter().map(|&number| contract.guarantees[number].body));
        let on = store.literal(signal, true);
        let [may_rise, may_fall] = [true, false].map(|value| {
            store.substitute(step, |store, inner| match store[inner] {
                Shape::Next(later) => Some(Ltl::constant((later == on) == value)),
                _ => None,
            })
        });
        let (next, may_fall) = (may_rise?, may_fall?);
        let scope = contract.guarantees[clauses[0]].scope;
        let is_register = match &facts {
            Some(facts) if clauses.iter().all(|&number| contract.guarantees[number].scope == scope) => {
                let known = facts.about(store, step, scope);
                store.or([!known, next, may_fall])
            }
            _ => store.if_then_else(next, !may_fall, may_fall),
        };
        if is_valid(store, is_register, signals)? {
            let first = starts.contains_key(&on);
            clauses.extend(starts.get(&on.negated_if(!first)).into_iter().flatten());
            registers.push(Register { signal, first, next, clauses });
        }
    }
    Ok(registers)
}

/// The signal `q`, if the formula's only temporal subformulas are `X q` and `X !q`.
fn only_next_signal(store: &Store, formula: Ltl) -> Option<Signal> {
    let mut found = None;
    for inner in store.subformulas(formula) {
        match store[inner] {
            Shape::Next(later)
                if let Shape::Literal(signal, _) = store[later]
                    && *found.get_or_insert(signal) == signal => {}
            Shape::Next(_) | Shape::Fixpoint(_) => return None,
            _ => {}
        }
    }
    found
}

fn other_guarantees(contract: &Contract, registers: &[Register]) -> Vec<Clause> {
    let own: HashSet<usize> =
        registers.iter().flat_map(|register| register.clauses.iter().copied()).collect();
    (0..contract.guarantees.len())
        .filter(|number| !own.contains(number))
        .map(|number| contract.guarantees[number])
        .collect()
}

/// `controller` with a latch for each register. Latches start at 0, so one that starts true is inverted.
fn with_latches(synthesiser: &Synthesiser<'_>, registers: &[Register], controller: Fragment) -> Fragment {
    let sets: indexmap::IndexSet<Signal> =
        registers.iter().map(|register| register.signal).chain(controller.sets.clone()).collect();
    let of_registers = registers.iter().flat_map(|register| synthesiser.store.signals(register.next));
    let reads: indexmap::IndexSet<Signal> = of_registers.chain(controller.reads.clone()).collect();
    let mut wiring = Wiring::new(
        reads.difference(&sets).copied().collect(),
        registers.len() + controller.network.bit_count,
    );
    let latches = Vec::from_iter(registers.iter().map(|_| wiring.latch()));
    for (register, latch) in registers.iter().zip(&latches) {
        wiring.set(register.signal, latch.inverted_if(register.first));
    }
    wiring.include(&controller);
    for (register, &latch) in registers.iter().zip(&latches) {
        let next = synthesiser.gates(&mut wiring, register.next);
        wiring.set_next(latch, next.inverted_if(register.first));
    }
    wiring.finish(Vec::from_iter(sets))
}
