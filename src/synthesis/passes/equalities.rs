//! If the formula has a conjunct `G(o <-> l)`, the output `o` becomes a copy of the literal `l`. If it has a
//! conjunct `G o`, the output becomes a constant.
//!
//! Every word that meets the formula has those values, and the controller can copy any signal within a step.

use foldhash::HashSet;

use crate::engine::manager::Registry;
use crate::support::overrun::Attempt;
use crate::synthesis::automaton::Proposition;
use crate::synthesis::logic::nnf::{Ltl, Shape, Store};
use crate::synthesis::synthesiser::pass::{Rewritten, add_rewriting};

pub(super) fn register(registry: &mut Registry) {
    add_rewriting(registry, "equalities", "Replace an output that must equal a literal", rewrite);
}

/// The wires are substituted all at once, so none may read an output that another one sets. An equality that
/// would break this rule is left for the next run.
fn rewrite(store: &mut Store, root: Ltl, signals: &[Proposition]) -> Attempt<Rewritten> {
    let invariants = store.conjuncts(root).into_iter().filter_map(|conjunct| store.under_globally(conjunct));
    let (mut wires, mut set, mut read) = (Vec::new(), HashSet::default(), HashSet::default());
    for [one, other] in
        invariants.flat_map(|body| store.conjuncts(body)).filter_map(|invariant| equal_pair(store, invariant))
    {
        for (copy, source) in [(other, one), (one, other)] {
            let source_signal =
                if let Shape::Literal(signal, _) = store[source] { Some(signal) } else { None };
            if let Shape::Literal(output, value) = store[copy]
                && signals[output as usize].is_output
                && !read.contains(&output)
                && source_signal.is_none_or(|signal| !set.contains(&signal))
                && set.insert(output)
            {
                read.extend(source_signal);
                wires.push((output, source.negated_if(!value)));
            }
        }
    }
    Rewritten::by_wires(store, root, wires)
}

/// The two literals or constants that `formula` says are equal: `a & b | !a & !b`, or a literal alone.
/// `formula` must not be a conjunction, or an exclusive or would be mistaken for an equality.
fn equal_pair(store: &Store, formula: Ltl) -> Option<[Ltl; 2]> {
    let is_literal = |formula| matches!(store[formula], Shape::Literal(..));
    let pair = |formula| match &store[formula] {
        Shape::Junction(_, operands) => <[Ltl; 2]>::try_from(&operands[..]).ok(),
        _ => None,
    };
    if is_literal(formula) {
        return Some([Ltl::TRUE, formula]);
    }
    let [first, second] = pair(formula).filter(|_| matches!(store[formula], Shape::Junction(false, _)))?;
    let [one, other] = pair(first).filter(|pair| pair.iter().all(|&operand| is_literal(operand)))?;
    (pair(second)? == [!one, !other]).then_some([one, other])
}
