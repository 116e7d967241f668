//! Chooses the order of the signals in decision diagrams, from the formula.
//!
//! A diagram stays small if signals that constrain each other lie close together. The formula is taken apart
//! into `requirements`, and the smallest ones that tie an output to an input show best which signals belong
//! together. So signals are taken from those requirements first, in the order in which they occur there.

use foldhash::fast::RandomState;
use foldhash::{HashMap, HashSet};
use indexmap::IndexSet;

use super::formula::Signal;
use super::nnf::{Ltl, Shape, Store};
use crate::support::overrun::Attempt;
use crate::support::union_find::UnionFind;
use crate::synthesis::automaton::Proposition;

/// Buses are interleaved only from this width on, since narrower ones make small diagrams in any order.
const NARROWEST_BUS: usize = 6;

/// Signals, from the top of a diagram down.
type Order = IndexSet<Signal, RandomState>;

/// The order for exploring a game: the signals as they first occur in the sorted requirements. If the formula
/// compares wide buses, the bits that it compares are then moved together.
pub(crate) fn signal_order(store: &Store, root: Ltl, signals: &[Proposition]) -> Attempt<Order> {
    let order = supports(store, root, signals)?.into_iter().flatten().collect();
    let leaders = comparisons(store, root, &order);
    Ok(if has_wide_bus(&leaders) { interleaved(&order, &leaders, 0) } else { order })
}

/// Like `signal_order`, but the new signals of a requirement go right after one of its signals that is
/// already placed: the one that occurs in the fewest requirements (Fujii, Ootomo and Hori, 1993). So the bits
/// with the same index in several buses come together. That suits BDDs for sets of states, whereas the
/// exploration of a game was tuned on `signal_order`.
pub(crate) fn sliced_order(store: &Store, root: Ltl, signals: &[Proposition]) -> Attempt<Order> {
    let supports = supports(store, root, signals)?;
    let mut counts = vec![0; signals.len()];
    for &signal in supports.iter().flatten() {
        counts[signal as usize] += 1;
    }
    // The signals that go right after each known signal, and under `None` those that go after no other.
    let mut followers: HashMap<Option<Signal>, Vec<Signal>> = HashMap::default();
    let mut is_known = vec![false; signals.len()];
    for support in &supports {
        let (known, new): (Vec<Signal>, Vec<Signal>) =
            support.iter().copied().partition(|&signal| is_known[signal as usize]);
        let mut last = known.into_iter().rev().min_by_key(|&signal| counts[signal as usize]);
        for signal in new {
            is_known[signal as usize] = true;
            followers.entry(last.replace(signal)).or_default().push(signal);
        }
    }
    let (mut order, mut open) = (Order::default(), vec![None]);
    while let Some(signal) = open.pop() {
        order.extend(signal);
        open.extend(followers.remove(&signal).into_iter().flatten().rev().map(Some));
    }
    let leaders = comparisons(store, root, &order);
    if !has_wide_bus(&leaders) {
        return Ok(order);
    }
    Ok(interleaved(&order, &leaders, last_selector(&order, &leaders, &supports)))
}

/// The signals of each requirement. The requirements that tie an output to an input come first, from the
/// smallest to the largest. The others follow from the largest to the smallest.
fn supports(store: &Store, root: Ltl, signals: &[Proposition]) -> Attempt<Vec<Order>> {
    let mut supports = Vec::new();
    for requirement in requirements(store, root) {
        store.check_limits()?;
        supports.push(store.signals(requirement));
    }
    supports.sort_by_cached_key(|support| {
        let outputs = support.iter().filter(|&&signal| signals[signal as usize].is_output).count();
        let has_both_sides = 0 < outputs && outputs < support.len();
        if has_both_sides { support.len() } else { usize::MAX - support.len() }
    });
    Ok(supports)
}

/// Signals that the formula compares, as in `a <-> b` or `a <-> X b`, form a *class*. For the signal at each
/// place of `order`, this gives the first place of its class, or `None` if the signal is compared with no
/// other.
fn comparisons(store: &Store, root: Ltl, order: &Order) -> Vec<Option<u32>> {
    let place =
        |formula: Ltl| match store[if let Shape::Next(later) = store[formula] { later } else { formula }] {
            Shape::Literal(signal, _) => order.get_index_of(&signal).map(|place| place as u32),
            _ => None,
        };
    // A comparison has a junction of two literals, and another of their negations.
    let (mut pairs, mut compared) = (HashSet::default(), Vec::new());
    for formula in store.subformulas(root) {
        if let Shape::Junction(is_and, operands) = &store[formula]
            && let [one, other] = operands[..]
            && let Some(places) = place(one).zip(place(other))
        {
            pairs.insert((*is_and, one, other));
            compared.extend(pairs.contains(&(*is_and, !one, !other)).then_some(places));
        }
    }
    let (mut classes, mut is_compared) = (UnionFind::new(order.len()), vec![false; order.len()]);
    for (one, other) in compared.into_iter().filter(|(one, other)| one != other) {
        (is_compared[one as usize], is_compared[other as usize]) = (true, true);
        let [one, other] = [one, other].map(|place| classes.leader(place));
        classes.join(one.max(other), one.min(other));
    }
    (0..).zip(is_compared).map(|(place, is_compared)| is_compared.then(|| classes.leader(place))).collect()
}

/// Each bit of a bus makes a class. One signal that is compared with many others is no bus, and they stay
/// apart.
fn has_wide_bus(leaders: &[Option<u32>]) -> bool {
    HashSet::from_iter(leaders.iter().flatten()).len() >= NARROWEST_BUS
}

/// `order` with each class moved together, so that buses are interleaved. No class comes before the place
/// `earliest`.
fn interleaved(order: &Order, leaders: &[Option<u32>], earliest: u32) -> Order {
    let mut places = Vec::from_iter(0..order.len() as u32);
    places.sort_by_key(|&place| {
        let leader = leaders[place as usize];
        (leader.map_or(place, |leader| leader.max(earliest)), leader)
    });
    places.into_iter().map(|place| order[place as usize]).collect()
}

/// The last place of a signal that is in no class, but shares requirements with several. Such a signal
/// selects among buses, and a multiplexer has a small diagram only with its selectors above its data.
fn last_selector(order: &Order, leaders: &[Option<u32>], supports: &[Order]) -> u32 {
    let (mut first_classes, mut last) = (vec![None; order.len()], 0);
    for support in supports {
        let places = Vec::from_iter(support.iter().filter_map(|signal| order.get_index_of(signal)));
        let classes = places.iter().filter_map(|&place| leaders[place]);
        let Some((least, most)) = classes.clone().min().zip(classes.max()) else { continue };
        for place in places.into_iter().filter(|&place| leaders[place].is_none()) {
            if *first_classes[place].get_or_insert(least) != least || least != most {
                last = last.max(place as u32);
            }
        }
    }
    last
}

/// The *requirements* of a formula: the pieces that are left after taking it apart at conjunctions, at the
/// outermost fixpoints such as `G`, and at the implications between its temporal parts.
fn requirements(store: &Store, root: Ltl) -> Vec<Ltl> {
    let (mut found, mut seen, mut stack) = (Vec::new(), HashSet::default(), vec![(root, true)]);
    while let Some((formula, is_at_top)) = stack.pop() {
        if !seen.insert(formula) {
            continue;
        }
        match &store[formula] {
            Shape::Junction(true, operands) => {
                stack.extend(operands.iter().rev().map(|&operand| (operand, is_at_top)))
            }
            Shape::Junction(false, operands) if is_at_top && !store.is_bounded(formula) => {
                stack.extend(operands.iter().rev().map(|&operand| (operand, true)));
            }
            Shape::Fixpoint(fixpoint) if is_at_top => {
                // An assumption `G a` occurs negated, as `F !a`. Negating again brings out the conjuncts of
                // `a`.
                let operands = [fixpoint.right, fixpoint.left];
                stack.extend(operands.map(|operand| (operand.negated_if(fixpoint.is_least), false)));
            }
            _ => found.push(formula),
        }
    }
    found
}
