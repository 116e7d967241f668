//! Rewrites a formula as a Boolean combination of *recurrences*: formulas in which no least fixpoint has a
//! greatest one inside. Each recurrence has a simple deterministic Büchi automaton.
//!
//! That such a form exists is a theorem of Sickert and Esparza (2020). The rules are those of Esparza, Rubio
//! and Sickert, "A Simple Rewrite System for the Normalization of Linear Temporal Logic" (2022), applied only
//! where a formula is not in that form yet.
//!
//! In the rules below, `a[x]` is a formula `a` with a subformula `x`, and `a[y]` is `a` with `y` in place of
//! `x`.

use foldhash::HashMap;

use super::nnf::{Fixpoint, Ltl, Shape, Store};
use crate::support::fold::fold;
use crate::support::overrun::{Attempt, Overrun};

/// The rewriting steps that the first attempt may take, besides some for each subformula.
const FIRST_STEPS: usize = 200;

/// Which fixpoint a rule removes, where it has a choice.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Order {
    OutermostFirst,
    InnermostFirst,
}

/// An equivalent formula that has conjunctions and disjunctions at the top. Each formula under them is a
/// recurrence or the negation of one.
pub(crate) fn normalised(store: &mut Store, root: Ltl) -> Attempt<Ltl> {
    // Each order is exponentially worse than the other on some formulas, so they take turns.
    let mut allowance = FIRST_STEPS + 8 * store.subformulas(root).len();
    loop {
        for order in [Order::OutermostFirst, Order::InnermostFirst] {
            match normalised_within(store, root, order, allowance) {
                Err(GaveUp::OutOfSteps) => {}
                Err(GaveUp::Overrun(overrun)) => return Err(overrun),
                Ok(normal) => return Ok(normal),
            }
        }
        allowance *= 4;
    }
}

enum GaveUp {
    OutOfSteps,
    Overrun(Overrun),
}

/// Applies `rule` until the formula is in normal form, or until `steps_left` steps are used up.
fn normalised_within(
    store: &mut Store,
    root: Ltl,
    order: Order,
    mut steps_left: usize,
) -> Result<Ltl, GaveUp> {
    // `has_goal` says that the rewriting has committed to making this formula the negation of a recurrence.
    // If it could switch to the negated formula midway, it might never end.
    let operands = |store: &mut Store, (formula, has_goal): (Ltl, bool)| {
        store.check_limits().map_err(GaveUp::Overrun)?;
        steps_left = steps_left.checked_sub(1).ok_or(GaveUp::OutOfSteps)?;
        Ok(match rule(store, formula, has_goal, order).map_err(GaveUp::Overrun)? {
            Rule::Done => Vec::new(),
            Rule::Operands => {
                store[formula].operands().into_iter().map(|operand| (operand, has_goal)).collect()
            }
            Rule::Becomes(other, has_goal) => vec![(other, has_goal)],
            Rule::Negation => vec![(!formula, true)],
        })
    };
    let combine = |store: &mut Store, (formula, has_goal): (Ltl, bool), operands: Vec<Ltl>| {
        Ok(match rule(store, formula, has_goal, order).map_err(GaveUp::Overrun)? {
            Rule::Done => formula,
            Rule::Operands => store.with_operands(formula, &operands),
            Rule::Becomes(..) => operands[0],
            Rule::Negation => !operands[0],
        })
    };
    fold(store, (root, false), &mut HashMap::default(), operands, combine)
}

enum Rule {
    Done,
    /// Normalise each operand.
    Operands,
    /// Normalise an equivalent formula.
    Becomes(Ltl, bool),
    /// Normalise the negation.
    Negation,
}

/// Chooses the next step for `formula`. The rules remove least fixpoints from under greatest ones, which
/// leads to the negation of a recurrence. Unless `has_goal` is set, they work on the negation instead if that
/// has fewer such nestings. `G F a` has a rule of its own, and `F G a` goes through its negation.
fn rule(store: &mut Store, formula: Ltl, has_goal: bool, order: Order) -> Attempt<Rule> {
    if store.is_safety(formula) || store.is_safety(!formula) {
        return Ok(Rule::Done);
    } else if let Shape::Junction(..) = store[formula] {
        return Ok(Rule::Operands);
    }
    for is_dual in [false, true] {
        if let Some(split) = distributed(store, formula.negated_if(is_dual)) {
            return Ok(Rule::Becomes(split.negated_if(is_dual), has_goal));
        }
    }
    if store.is_recurrence(formula) || store.is_recurrence(!formula) {
        return Ok(Rule::Done);
    }
    let inner = store.subformulas(formula);
    // A subformula `l` such as `G F a` has the same truth value in every step, so it can be pulled out:
    // `f[l]` is `l & f[true] | f[false]`.
    let is_limit = |&&other: &&Ltl| matches!(store[other], Shape::Fixpoint(_)) && store.is_limit(other);
    if let Some(&limit) = inner[1..].iter().find(is_limit) {
        let [with, without] = [Ltl::TRUE, Ltl::FALSE].map(|value| replaced(store, formula, limit, value));
        let with = store.and([limit, with?]);
        return Ok(Rule::Becomes(store.or([with, without?]), has_goal));
    } else if let Some(body) = store.under_infinitely_often(formula) {
        return Ok(Rule::Becomes(without_a_greatest(store, body, order)?, has_goal));
    }
    let nested_count = |store: &Store, is_dual: bool| {
        inner.iter().filter(|&&other| is_greatest_over_least(store, other.negated_if(is_dual))).count()
    };
    if store.under_infinitely_often(!formula).is_some()
        || !has_goal && nested_count(store, true) < nested_count(store, false)
    {
        return Ok(Rule::Negation);
    }
    let nested =
        *inner.iter().find(|&&other| is_greatest_over_least(store, other)).expect("it is not in normal form");
    let flatter = without_a_least(store, nested, order)?;
    Ok(Rule::Becomes(replaced(store, formula, nested, flatter)?, true))
}

/// Moves `G` into a conjunction or past an `X`, and `X` into any junction. Many small automata take fewer
/// states than one large one.
fn distributed(store: &mut Store, formula: Ltl) -> Option<Ltl> {
    if let Some(body) = store.under_globally(formula) {
        let conjuncts = match store[body] {
            Shape::Junction(true, _) => store.conjuncts(body),
            Shape::Next(later) => {
                let always = store.globally(later);
                return Some(store.next(always));
            }
            _ => return None,
        };
        let each: Vec<Ltl> = conjuncts.into_iter().map(|conjunct| store.globally(conjunct)).collect();
        return Some(store.and(each));
    }
    let (mut inner, mut delay) = (formula, 0);
    while let Shape::Next(later) = store[inner] {
        (inner, delay) = (later, delay + 1);
    }
    let Shape::Junction(is_and, operands) = store[inner].clone() else { return None };
    let each: Vec<Ltl> =
        operands.iter().map(|&operand| (0..delay).fold(operand, |later, _| store.next(later))).collect();
    Some(store.junction(is_and, each))
}

/// Removes one greatest fixpoint from `body` in `G F body`, by this rule: `G F a[h W e]` is
/// `G F a[h U e] | F G h & G F a[true]`.
fn without_a_greatest(store: &mut Store, body: Ltl, order: Order) -> Attempt<Ltl> {
    let (greatest, fixpoint) = first_fixpoint(store, body, false, order).expect("it is no recurrence");
    let least = store.fixpoint(Fixpoint { is_least: true, ..fixpoint });
    let (hold, _) = hold_and_goal(store, fixpoint);
    let [ending, lasting] = [least, Ltl::TRUE].map(|other| replaced(store, body, greatest, other));
    let [ending, lasting, breaks] = [ending?, lasting?, !hold].map(|operand| store.infinitely_often(operand));
    let lasting = store.and([!breaks, lasting]);
    Ok(store.or([ending, lasting]))
}

/// Rewrites `nested`, a greatest fixpoint `a W b` with a least fixpoint inside. If only `b` has a least
/// fixpoint, the result is `a U b | G a`. Otherwise `a[h U g] W b` becomes
/// `G F g & a[h W g] W b | a[h U g] U (b | G a[false])`.
fn without_a_least(store: &mut Store, nested: Ltl, order: Order) -> Attempt<Ltl> {
    let Shape::Fixpoint(outer) = store[nested] else { unreachable!("only a fixpoint is nested") };
    let (hold, exit) = hold_and_goal(store, outer);
    let Some((least, inner)) = first_fixpoint(store, hold, true, order) else {
        let cases = [store.until(true, hold, exit), store.globally(hold)];
        return Ok(store.or(cases));
    };
    let greatest = store.fixpoint(Fixpoint { is_least: false, ..inner });
    let (_, goal) = hold_and_goal(store, inner);
    let (weaker, stronger) =
        (replaced(store, hold, least, greatest)?, replaced(store, hold, least, Ltl::FALSE)?);
    let recurring = [store.infinitely_often(goal), store.until(false, weaker, exit)];
    let for_ever = store.globally(stronger);
    let end = store.or([exit, for_ever]);
    let cases = [store.and(recurring), store.until(true, hold, end)];
    Ok(store.or(cases))
}

/// The operands of the fixpoint when it is written with `U` or `W`.
fn hold_and_goal(store: &mut Store, Fixpoint { is_release, left, right, .. }: Fixpoint) -> (Ltl, Ltl) {
    if is_release { (right, store.and([left, right])) } else { (left, right) }
}

fn first_fixpoint(store: &Store, root: Ltl, is_least: bool, order: Order) -> Option<(Ltl, Fixpoint)> {
    let mut formulas = store.subformulas(root);
    if order == Order::InnermostFirst {
        // Operands are stored before their formula.
        formulas.sort_unstable();
    }
    formulas.into_iter().find_map(|formula| match store[formula] {
        Shape::Fixpoint(fixpoint) if fixpoint.is_least == is_least => Some((formula, fixpoint)),
        _ => None,
    })
}

fn is_greatest_over_least(store: &Store, formula: Ltl) -> bool {
    matches!(store[formula], Shape::Fixpoint(Fixpoint { is_least: false, .. })) && !store.is_safety(formula)
}

fn replaced(store: &mut Store, root: Ltl, old: Ltl, new: Ltl) -> Attempt<Ltl> {
    store.substitute(root, |_, formula| (formula == old).then_some(new))
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::support::deadline::Deadline;

    fn random(store: &mut Store, rng: &mut fastrand::Rng, depth: u32) -> Ltl {
        if depth == 0 {
            return store.literal(rng.u32(..3), rng.bool());
        }
        let [left, right] = [rng.u32(..depth), depth - 1].map(|depth| random(store, rng, depth));
        match rng.u8(..6) {
            0 => store.junction(rng.bool(), [left, right]),
            1 => store.next(right),
            2 => store.globally(right).negated_if(rng.bool()),
            _ => store.fixpoint(Fixpoint { is_least: rng.bool(), is_release: rng.bool(), left, right }),
        }
    }

    /// The places at which `formula` holds, as bits, in a word of six letters that goes on at `again`. Each
    /// signal has its places in `word`.
    fn places(store: &Store, formula: Ltl, word: [u8; 3], again: u8) -> u8 {
        let before = |places: u8| places >> 1 | (places >> again & 1) << 5;
        let values = Vec::from_iter(
            store[formula].operands().into_iter().map(|inner| places(store, inner, word, again)),
        );
        63 & match store[formula] {
            Shape::Constant(value) => 63 * u8::from(value),
            Shape::Literal(signal, value) => word[signal as usize] ^ (63 * u8::from(!value)),
            Shape::Junction(true, _) => values.iter().fold(63, |all, value| all & value),
            Shape::Junction(false, _) => values.iter().fold(0, |any, value| any | value),
            Shape::Next(_) => before(values[0]),
            Shape::Fixpoint(Fixpoint { is_least, is_release, .. }) => {
                (0..6).fold(63 * u8::from(!is_least), |so_far, _| {
                    if is_release {
                        values[1] & (values[0] | before(so_far))
                    } else {
                        values[1] | values[0] & before(so_far)
                    }
                })
            }
        }
    }

    fn is_normal(store: &Store, formula: Ltl) -> bool {
        match &store[formula] {
            Shape::Junction(_, operands) => operands.iter().all(|&operand| is_normal(store, operand)),
            _ => store.is_recurrence(formula) || store.is_recurrence(!formula),
        }
    }

    #[test]
    fn the_normal_form_has_only_recurrences_and_holds_on_the_same_words() {
        let mut changed_count = 0;
        for seed in 0..2000 {
            let (mut store, mut rng) = (Store::new(Deadline::default()), fastrand::Rng::with_seed(seed));
            let formula = random(&mut store, &mut rng, 4);
            let normal = normalised(&mut store, formula).unwrap();
            assert!(is_normal(&store, normal), "seed {seed}");
            changed_count += usize::from(!is_normal(&store, formula));
            for _ in 0..10 {
                let (word, again) = ([0; 3].map(|_| rng.u8(..64)), rng.u8(..6));
                assert_eq!(
                    places(&store, normal, word, again),
                    places(&store, formula, word, again),
                    "seed {seed}"
                );
            }
        }
        assert!(changed_count > 200, "{changed_count}");
    }
}
