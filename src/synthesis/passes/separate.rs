//! Guesses that each group of guarantees with outputs of its own can be met under its own assumptions alone.
//!
//! Unlike `split`, this takes apart formulas whose assumptions speak of outputs. A group with fewer
//! assumptions demands more, so controllers for all groups, side by side, meet the formula. The converse
//! fails, as a controller may win by breaking another group's assumption. So if the guess fails, the formula
//! stays whole. The budget counts the nodes for each group.

use std::collections::{BTreeMap, BTreeSet};

use crate::engine::manager::{Registry, Stage};
use crate::support::union_find::UnionFind;
use crate::synthesis::automaton::Signal;
use crate::synthesis::logic::contract::{Clause, Contract};
use crate::synthesis::synthesiser::Synthesiser;
use crate::synthesis::synthesiser::draft::{Draft, Level};
use crate::synthesis::synthesiser::pass::{Kind, Results, add};

/// A guess that fails is time lost, so a group gets some seconds: a tenth of the limit on a game.
const NODES: u64 = 1_000_000;

pub(super) fn register(registry: &mut Registry) {
    let description = "Guess that guarantees with outputs of their own need only their own assumptions";
    add(registry, (Stage::Specification, Kind::Trial(Level::Formula)), "separate", description, |_| Ok(run));
}

/// Groups the guarantees by the outputs that the clauses tie together. A group gets the assumptions on its
/// outputs, and those assumptions on inputs alone that are tied to an input which it mentions.
fn run(synthesiser: &mut Synthesiser<'_>, draft: &Draft) -> Results {
    let Synthesiser { store, signals, .. } = synthesiser;
    let contract = Contract::of(store, draft.formula, signals)?;
    if contract.assumptions.is_empty() {
        return Ok(Vec::new());
    }
    // For each clause, its outputs and its inputs.
    let sides = |clause: &Clause| -> (Vec<Signal>, Vec<Signal>) {
        store.signals(clause.body).into_iter().partition(|&signal| signals[signal as usize].is_output)
    };
    let [assumed, guaranteed] =
        [&contract.assumptions, &contract.guarantees].map(|all| Vec::from_iter(all.iter().map(sides)));
    // Any clause joins its outputs into one class. Inputs are joined only by assumptions that have no output.
    let mut classes = UnionFind::new(signals.len());
    let of_guarantees = guaranteed.iter().map(|(outputs, _)| outputs);
    for joined in assumed
        .iter()
        .map(|(outputs, inputs)| if outputs.is_empty() { inputs } else { outputs })
        .chain(of_guarantees)
    {
        for pair in joined.windows(2) {
            classes.join(pair[0], pair[1]);
        }
    }
    let mut assumptions: BTreeMap<Signal, Vec<usize>> = BTreeMap::new();
    for (number, (outputs, inputs)) in assumed.iter().enumerate() {
        if let Some(&signal) = outputs.first().or(inputs.first()) {
            assumptions.entry(classes.leader(signal)).or_default().push(number);
        }
    }
    let mut groups: BTreeMap<Option<Signal>, Vec<usize>> = BTreeMap::new();
    for (number, (outputs, _)) in guaranteed.iter().enumerate() {
        groups.entry(outputs.first().map(|&output| classes.leader(output))).or_default().push(number);
    }
    if groups.keys().flatten().count() < 2 {
        return Ok(Vec::new());
    }

    let mut parts = Vec::new();
    for (class, guarantees) in groups {
        let of_class = |class: Signal| assumptions.get(&class).into_iter().flatten().copied();
        let mut own: BTreeSet<usize> = class.into_iter().flat_map(of_class).collect();
        let inputs = guarantees
            .iter()
            .flat_map(|&number| &guaranteed[number].1)
            .chain(own.iter().flat_map(|&number| &assumed[number].1));
        let input_classes: BTreeSet<Signal> = inputs.map(|&input| classes.leader(input)).collect();
        own.extend(input_classes.into_iter().flat_map(of_class));
        let own = Vec::from_iter(own.into_iter().map(|number| contract.assumptions[number]));
        let guarantees = Vec::from_iter(guarantees.into_iter().map(|number| contract.guarantees[number]));
        parts.push(contract.formula(store, &own, &guarantees));
        store.check_limits()?;
    }
    synthesiser
        .guess(draft, &parts, Vec::new(), synthesiser.budget(NODES) as usize, |_, controller| controller)
}
