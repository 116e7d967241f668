//! A part that equals an earlier one but for the names of its signals needs no game. It has the same winner,
//! and gets a copy of the same circuit.

use std::rc::Rc;

use foldhash::HashMap;

use crate::engine::manager::{Registry, Stage};
use crate::synthesis::automaton::{Proposition, Signal};
use crate::synthesis::circuit::wiring::Fragment;
use crate::synthesis::logic::nnf::{Ltl, Shape, Store};
use crate::synthesis::synthesiser::Synthesiser;
use crate::synthesis::synthesiser::draft::{Draft, Form, Level};
use crate::synthesis::synthesiser::pass::{Completion, Kind, Results, add};

pub(super) fn register(registry: &mut Registry) {
    let description = "Solve parts once that are equal but for the names of their signals";
    add(registry, (Stage::Specification, Kind::Trial(Level::Formula)), "twins", description, |_| Ok(run));
}

fn run(synthesiser: &mut Synthesiser<'_>, draft: &Draft) -> Results {
    let (formula, budget) = (draft.formula, synthesiser.budget(u64::MAX));
    let Synthesiser { store, signals, plan, .. } = synthesiser;
    let pattern = store.within(budget, |store| Ok(pattern(store, formula, signals)))?;
    let first = *plan.patterns.entry(pattern).or_insert(formula);
    if first == formula {
        return Ok(Vec::new());
    }
    plan.completions.push(Completion::Built(Rc::new(move |synthesiser| {
        // A later pass may have changed the first part, which then has no circuit of its own yet.
        if !synthesiser.plan.fragments.contains_key(&first) {
            let original = synthesiser.controller(first)?;
            synthesiser.plan.fragments.insert(first, Rc::new(original));
        }
        Ok(renamed(&synthesiser.plan.fragments[&first], &synthesiser.store, [first, formula]))
    })));
    Ok(vec![Draft::new(Ltl::TRUE, Form::Formula)])
}

/// A key that is equal for two formulas only if they differ in nothing but the names of their signals. It
/// lists the operators and operands of all subformulas, with subformulas and signals numbered as they first
/// occur.
fn pattern(store: &Store, root: Ltl, signals: &[Proposition]) -> Vec<u32> {
    let (subformulas, own_signals) = (store.subformulas(root), store.signals(root));
    let numbers: HashMap<Ltl, u32> = subformulas.iter().copied().zip(0..).collect();
    let mut pattern = Vec::new();
    for formula in subformulas {
        pattern.extend(match store[formula] {
            Shape::Constant(value) => [0, value.into(), 0],
            Shape::Literal(signal, value) => {
                let number = own_signals.get_index_of(&signal).expect("it is a signal of the formula") as u32;
                [1 + u32::from(signals[signal as usize].is_output), value.into(), number]
            }
            Shape::Junction(is_and, ref operands) => [3, is_and.into(), operands.len() as u32],
            Shape::Next(_) => [4, 0, 0],
            Shape::Fixpoint(fixpoint) => [5, fixpoint.is_least.into(), fixpoint.is_release.into()],
        });
        pattern.extend(store[formula].operands().iter().map(|operand| numbers[operand]));
    }
    pattern
}

/// The circuit of the formula `first`, with the signals of `twin`, which has the same pattern.
fn renamed(original: &Fragment, store: &Store, [first, twin]: [Ltl; 2]) -> Fragment {
    let names: HashMap<Signal, Signal> = store.signals(first).into_iter().zip(store.signals(twin)).collect();
    let [reads, sets] =
        [&original.reads, &original.sets].map(|ports| ports.iter().map(|port| names[port]).collect());
    Fragment { network: original.network.clone(), reads, sets }
}
