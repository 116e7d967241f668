//! A signal that occurs only plain, or only negated, becomes the constant that is best for its player.
//!
//! A formula in negation normal form is monotone in each literal. So whatever the signal's player wins with
//! other values of the signal, she also wins with that constant.

use foldhash::HashSet;

use crate::engine::manager::Registry;
use crate::support::overrun::Attempt;
use crate::synthesis::automaton::Proposition;
use crate::synthesis::logic::nnf::{Ltl, Shape, Store};
use crate::synthesis::synthesiser::pass::{Rewritten, add_rewriting};

pub(super) fn register(registry: &mut Registry) {
    add_rewriting(registry, "polarity", "Make a signal constant that occurs with only one sign", rewrite);
}

fn rewrite(store: &mut Store, root: Ltl, signals: &[Proposition]) -> Attempt<Rewritten> {
    let subformulas = store.subformulas(root);
    let occurring: HashSet<Ltl> = subformulas.iter().copied().collect();
    let mut wires = Vec::new();
    for formula in subformulas {
        if let Shape::Literal(signal, value) = store[formula]
            && !occurring.contains(&!formula)
        {
            wires.push((signal, Ltl::constant(value == signals[signal as usize].is_output)));
        }
    }
    Rewritten::by_wires(store, root, wires)
}
