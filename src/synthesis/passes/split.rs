//! Conjuncts that share no output become separate parts (Finkbeiner, Geier and Passing, arXiv:2103.08459).
//!
//! Conjuncts are also found under `G` and `X`, and behind assumptions that speak only of inputs, which each
//! part then keeps. The conjunction of the parts is equivalent to the formula. Their controllers set
//! different outputs, so they can run side by side, and an environment that defeats one part defeats the
//! whole.

use std::collections::BTreeMap;

use foldhash::HashMap;

use crate::engine::manager::Registry;
use crate::support::fold::fold;
use crate::support::overrun::Attempt;
use crate::support::union_find::UnionFind;
use crate::synthesis::automaton::Proposition;
use crate::synthesis::logic::formula::Signal;
use crate::synthesis::logic::nnf::{Ltl, Shape, Store};
use crate::synthesis::synthesiser::pass::{Rewritten, add_rewriting};

/// Conjuncts are looked for under no more operators than this.
const DEEPEST: usize = 10;

/// A subformula, and the number of operators above it.
type Place = (Ltl, usize);

struct Splitter<'a> {
    store: &'a mut Store,
    signals: &'a [Proposition],
    outputs: HashMap<Ltl, Vec<Signal>>,
}

pub(super) fn register(registry: &mut Registry) {
    add_rewriting(registry, "split", "Take apart conjuncts that share no output", rewrite);
}

/// Walks the formula twice. The first walk finds the conjuncts and groups them by shared outputs, and the
/// second rebuilds the formula for each group.
fn rewrite(store: &mut Store, root: Ltl, signals: &[Proposition]) -> Attempt<Rewritten> {
    let mut splitter = Splitter { store, signals, outputs: HashMap::default() };
    let mut conjuncts = Vec::new();
    fold(
        &mut splitter,
        (root, 0),
        &mut HashMap::default(),
        Splitter::inner_places,
        |_, (formula, _), inner| {
            conjuncts.extend(inner.is_empty().then_some(formula));
            Ok(())
        },
    )?;
    // Outputs that share a conjunct form a class. One more class gathers the conjuncts that have no output.
    let mut classes = UnionFind::new(signals.len() + 1);
    for &conjunct in &conjuncts {
        for pair in splitter.outputs(conjunct).windows(2) {
            let [one, other] = [pair[0], pair[1]].map(|output| classes.leader(output));
            classes.join(one.max(other), one.min(other));
        }
    }
    let mut class_of = |splitter: &mut Splitter<'_>, conjunct| {
        classes.leader(splitter.outputs(conjunct).first().copied().unwrap_or(signals.len() as Signal))
    };
    let first_class = class_of(&mut splitter, conjuncts[0]);
    if conjuncts.iter().all(|&conjunct| class_of(&mut splitter, conjunct) == first_class) {
        return Ok(Rewritten::default());
    }
    let combine = |splitter: &mut Splitter<'_>, (formula, _): Place, inner: Vec<BTreeMap<Signal, Ltl>>| {
        if inner.is_empty() {
            Ok(BTreeMap::from([(class_of(splitter, formula), formula)]))
        } else {
            Ok(splitter.by_class(formula, inner))
        }
    };
    let parts = fold(&mut splitter, (root, 0), &mut HashMap::default(), Splitter::inner_places, combine)?;
    Ok(Rewritten { count: parts.len() - 1, parts: parts.into_values().collect(), ..Rewritten::default() })
}

impl Splitter<'_> {
    fn outputs(&mut self, formula: Ltl) -> &[Signal] {
        let is_output = |signal: &Signal| self.signals[*signal as usize].is_output;
        self.outputs
            .entry(formula)
            .or_insert_with(|| self.store.signals(formula).into_iter().filter(is_output).collect())
    }

    /// The operands in which to look for further conjuncts. The operator must distribute over a conjunction
    /// in that operand, as `&`, `X` and `G` do, and as `|` does for its only operand with outputs. A formula
    /// that has no such operand is a conjunct itself.
    fn inner_places(&mut self, (formula, depth): Place) -> Attempt<Vec<Place>> {
        self.store.check_limits()?;
        let mut operands = self.store[formula].operands();
        match self.store[formula] {
            _ if depth == DEEPEST => operands.clear(),
            Shape::Junction(true, _) | Shape::Next(_) => {}
            Shape::Junction(false, _) => {
                operands.retain(|&operand| !self.outputs(operand).is_empty());
                if operands.len() > 1 {
                    operands.clear();
                }
            }
            _ => operands = Vec::from_iter(self.store.under_globally(formula)),
        }
        Ok(operands.into_iter().map(|operand| (operand, depth + 1)).collect())
    }

    /// For each class, `formula` with only the conjuncts of that class. `inner` holds such a map for each of
    /// the formula's `inner_places`.
    fn by_class(&mut self, formula: Ltl, inner: Vec<BTreeMap<Signal, Ltl>>) -> BTreeMap<Signal, Ltl> {
        let mut members: BTreeMap<Signal, Vec<Ltl>> = BTreeMap::new();
        for (class, part) in inner.into_iter().flatten() {
            members.entry(class).or_default().push(part);
        }
        let mut premises = self.store[formula].operands();
        if let Shape::Junction(false, _) = self.store[formula] {
            premises.retain(|&operand| self.outputs(operand).is_empty());
        }
        let mut parts = BTreeMap::new();
        for (class, members) in members {
            let kept = self.store.and(members);
            let part = match self.store[formula] {
                Shape::Junction(true, _) => kept,
                Shape::Junction(false, _) => self.store.or(premises.iter().copied().chain([kept])),
                Shape::Next(_) => self.store.next(kept),
                _ => self.store.globally(kept),
            };
            parts.insert(class, part);
        }
        parts
    }
}
