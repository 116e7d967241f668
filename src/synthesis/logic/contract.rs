//! Views a formula as guarantees under assumptions, so that passes can take it apart into clauses and build a
//! formula from some of them.

use std::collections::BTreeMap;

use foldhash::HashMap;

use super::nnf::{Fixpoint, Ltl, Shape, Store};
use crate::support::overrun::Attempt;
use crate::synthesis::automaton::{Proposition, Signal};

/// Assumptions are looked for under at most this many nested implications. TLSF has two, and the pass
/// `registers` adds one.
const DEEPEST: usize = 4;

/// A formula taken apart. It is equivalent to the conjunction of all guarantees, each under the assumptions
/// of its own scope and of the scopes around that.
pub(crate) struct Contract {
    /// Scope 0 is the whole formula. Every other scope comes after the scope around it.
    pub(crate) scopes: Vec<Scope>,
    pub(crate) assumptions: Vec<Clause>,
    pub(crate) guarantees: Vec<Clause>,
}

/// One implication or weak until of the formula. Its assumptions excuse its own guarantees and those of inner
/// scopes.
#[derive(Clone, Copy)]
pub(crate) struct Scope {
    outer: Option<usize>,
    /// Whether the scope is `guarantees W !assumptions`, and not `assumptions -> guarantees`. All clauses of
    /// a strict scope are invariants.
    pub(crate) is_strict: bool,
}

/// One conjunct of the assumptions or of the guarantees.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(crate) struct Clause {
    pub(crate) body: Ltl,
    /// Whether `body` is to hold in every step, and not just in the first.
    pub(crate) is_invariant: bool,
    pub(crate) scope: usize,
}

/// Propositional invariants, assumed or guaranteed, by the signals that they speak of.
pub(crate) struct KnownInvariants<'a> {
    contract: &'a Contract,
    by_signal: HashMap<Signal, Vec<Clause>>,
}

impl<'a> KnownInvariants<'a> {
    /// Leaves out each invariant that mentions a signal for which `is_unknown` holds.
    pub(crate) fn of(
        store: &Store,
        contract: &'a Contract,
        is_unknown: impl Fn(&Signal) -> bool,
    ) -> KnownInvariants<'a> {
        let mut by_signal: HashMap<Signal, Vec<Clause>> = HashMap::default();
        for &clause in contract
            .guarantees
            .iter()
            .chain(&contract.assumptions)
            .filter(|clause| clause.is_propositional_invariant(store))
        {
            let own = store.signals(clause.body);
            if !own.iter().any(&is_unknown) {
                for signal in own {
                    by_signal.entry(signal).or_default().push(clause);
                }
            }
        }
        KnownInvariants { contract, by_signal }
    }

    /// The conjunction of the invariants that share a signal with `formula` and belong to `scope` or a scope
    /// around it. These can be relied on in each step in which the guaranteed invariants of `scope` must
    /// hold.
    pub(crate) fn about(&self, store: &mut Store, formula: Ltl, scope: usize) -> Ltl {
        let near =
            store.signals(formula).into_iter().flat_map(|signal| self.by_signal.get(&signal)).flatten();
        let in_force = near.filter(|fact| self.contract.around(scope).any(|around| around == fact.scope));
        store.and(in_force.map(|fact| fact.body))
    }
}

impl Clause {
    pub(crate) fn is_propositional_invariant(&self, store: &Store) -> bool {
        self.is_invariant && store.is_propositional(self.body)
    }
}

impl Contract {
    /// Takes `root` apart from the top. A disjunction with a fixpoint inside opens a scope, with one operand
    /// as the guarantee and the negations of the others as assumptions. A weak until with a conjunction on
    /// its left opens a strict scope. Any choice of the guarantee gives an equivalent contract.
    pub(crate) fn of(store: &mut Store, root: Ltl, signals: &[Proposition]) -> Attempt<Contract> {
        let scopes = vec![Scope { outer: None, is_strict: false }];
        let mut contract = Contract { scopes, assumptions: Vec::new(), guarantees: Vec::new() };
        let mut open = vec![(root, 0)];
        while let Some((formula, scope)) = open.pop() {
            let inner = contract.scopes.len();
            let may_nest = contract.around(scope).count() <= DEEPEST && !store.is_bounded(formula);
            match store[formula].clone() {
                Shape::Junction(true, operands) => {
                    open.extend(operands.iter().rev().map(|&operand| (operand, scope)))
                }
                Shape::Junction(false, operands) if may_nest => {
                    let guarantee = likeliest_guarantee(store, &operands, signals);
                    contract.scopes.push(Scope { outer: Some(scope), is_strict: false });
                    for &operand in operands.iter().filter(|&&operand| operand != guarantee) {
                        contract.assumptions.extend(clauses(store, !operand, inner));
                    }
                    open.push((guarantee, inner));
                }
                Shape::Fixpoint(Fixpoint { is_least: false, is_release: false, left, right })
                    if may_nest && store.conjuncts(left).len() > 1 =>
                {
                    contract.scopes.push(Scope { outer: Some(scope), is_strict: true });
                    contract.guarantees.extend(invariants(store, left, inner));
                    contract.assumptions.extend(invariants(store, !right, inner));
                }
                _ => contract.guarantees.extend(clauses(store, formula, scope)),
            }
            store.check_limits()?;
        }
        for clause in std::mem::take(&mut contract.guarantees) {
            let bodies =
                if clause.is_invariant { unguarded(store, clause.body, signals)? } else { vec![clause.body] };
            contract.guarantees.extend(bodies.into_iter().map(|body| Clause { body, ..clause }));
        }
        Ok(contract)
    }

    /// `scope` and the scopes around it.
    pub(crate) fn around(&self, scope: usize) -> impl Iterator<Item = usize> {
        std::iter::successors(Some(scope), |&scope| self.scopes[scope].outer)
    }

    /// The formula with only these clauses. Fewer assumptions make it stronger, and fewer guarantees weaker.
    pub(crate) fn formula(&self, store: &mut Store, assumptions: &[Clause], guarantees: &[Clause]) -> Ltl {
        let mut by_scope: BTreeMap<usize, [Vec<Ltl>; 2]> = BTreeMap::new();
        for (side, clauses) in [assumptions, guarantees].into_iter().enumerate() {
            for group in clauses
                .chunk_by(|one, other| (one.scope, one.is_invariant) == (other.scope, other.is_invariant))
            {
                let (Clause { scope, is_invariant, .. }, all) =
                    (group[0], store.and(group.iter().map(|clause| clause.body)));
                let conjunct =
                    if is_invariant && !self.scopes[scope].is_strict { store.globally(all) } else { all };
                by_scope.entry(scope).or_default()[side].push(conjunct);
            }
        }
        while let Some((scope, sides)) = by_scope.pop_last() {
            let [assumed, guaranteed] = sides.map(|conjuncts| store.and(conjuncts));
            let Scope { outer, is_strict } = self.scopes[scope];
            let formula = if is_strict {
                store.until(false, guaranteed, !assumed)
            } else {
                store.or([!assumed, guaranteed])
            };
            let Some(outer) = outer else { return formula };
            by_scope.entry(outer).or_default()[1].push(formula);
        }
        Ltl::TRUE
    }
}

/// `a | b` can be read as `!a -> b`, with any operand as the guarantee. This picks the likeliest: a large
/// conjunction or invariant with an output.
fn likeliest_guarantee(store: &Store, operands: &[Ltl], signals: &[Proposition]) -> Ltl {
    let merit = |&operand: &Ltl| {
        let own = store.signals(operand);
        let is_demand = matches!(
            store[operand],
            Shape::Junction(true, _) | Shape::Fixpoint(Fixpoint { is_least: false, .. })
        );
        (own.iter().any(|&signal| signals[signal as usize].is_output), is_demand, own.len())
    };
    operands.iter().copied().max_by_key(merit).expect("a junction has operands")
}

/// Turns `g -> a & b` into `g -> a` and `g -> b`, if `a` and `b` speak of outputs and the guard `g` has other
/// signals. A whole bus under one guard thus gives a clause for each bit.
fn unguarded(store: &mut Store, body: Ltl, signals: &[Proposition]) -> Attempt<Vec<Ltl>> {
    let (mut found, mut open) = (Vec::new(), vec![body]);
    while let Some(formula) = open.pop() {
        store.check_limits()?;
        let operands = if let Shape::Junction(false, operands) = &store[formula] {
            operands.to_vec()
        } else {
            Vec::new()
        };
        let has_output =
            |&inner: &Ltl| store.signals(inner).iter().any(|&signal| signals[signal as usize].is_output);
        let is_bus =
            |&operand: &Ltl| store.conjuncts(operand).iter().filter(|inner| has_output(inner)).count() > 1;
        let (buses, guard): (Vec<Ltl>, Vec<Ltl>) = operands.into_iter().partition(is_bus);
        let guard = store.or(guard);
        match buses[..] {
            [bus] if store.signals(bus).is_disjoint(&store.signals(guard)) => {
                open.extend(store.conjuncts(bus).into_iter().rev().map(|bit| store.or([guard, bit])))
            }
            _ => found.push(formula),
        }
    }
    Ok(found)
}

fn clauses(store: &Store, formula: Ltl, scope: usize) -> Vec<Clause> {
    match store.under_globally(formula) {
        Some(body) => invariants(store, body, scope),
        None => vec![Clause { body: formula, is_invariant: false, scope }],
    }
}

fn invariants(store: &Store, body: Ltl, scope: usize) -> Vec<Clause> {
    store.conjuncts(body).into_iter().map(|body| Clause { body, is_invariant: true, scope }).collect()
}
