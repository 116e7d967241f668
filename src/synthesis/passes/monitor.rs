//! `a <-> G F o` needs no game if `a` speaks only of inputs, and a deterministic Büchi automaton recognises
//! `a`. The controller runs that automaton, and sets `o` whenever the automaton accepts. ltlsynt has the same
//! shortcut.
//!
//! The *pieces* of `a` are its conjuncts and disjuncts. Each piece gets its own circuit, and gates combine
//! those, since the product of the pieces can be far too large to explore.

use std::convert::Infallible;
use std::rc::Rc;

use foldhash::HashMap;

use crate::engine::manager::Registry;
use crate::support::fold::fold;
use crate::support::overrun::Attempt;
use crate::synthesis::automaton::{Proposition, Side, Signal};
use crate::synthesis::circuit::Literal;
use crate::synthesis::circuit::wiring::{Fragment, Wiring};
use crate::synthesis::logic::nnf::{Ltl, Shape, Store};
use crate::synthesis::options::Halt;
use crate::synthesis::synthesiser::Synthesiser;
use crate::synthesis::synthesiser::draft::{Draft, Form};
use crate::synthesis::synthesiser::pass::{Rewritten, add_rewriting};

/// If the combined circuit has at most this size, the game of the whole formula is tried too, since its
/// circuit can share more.
const SMALL_SIZE: usize = 24;

pub(super) fn register(registry: &mut Registry) {
    add_rewriting(registry, "monitor", "Meet `a <-> G F o` by watching the inputs", rewrite);
}

struct Monitor {
    output: Signal,
    /// The value that the output is to have infinitely often.
    value: bool,
    /// The formula that the monitor meets.
    formula: Ltl,
    /// The formula `a` on the inputs.
    watched: Ltl,
}

/// A literal that is true infinitely often just if some formula holds.
#[derive(Clone, Copy)]
struct AcceptSignal {
    literal: Literal,
    /// Whether the literal changes its value only finitely often.
    is_stable: bool,
}

/// Recognises `a <-> G F o` by substitution: with `G F o` true the formula must become `a`, and with `G F o`
/// false it must become `!a`.
fn rewrite(store: &mut Store, root: Ltl, signals: &[Proposition]) -> Attempt<Rewritten> {
    let outputs: Vec<Signal> =
        store.signals(root).into_iter().filter(|&signal| signals[signal as usize].is_output).collect();
    let (&[output], Shape::Junction(..)) = (&outputs[..], &store[root]) else {
        return Ok(Rewritten::default());
    };
    for value in [true, false] {
        let literal = store.literal(output, value);
        let recurring = store.infinitely_often(literal);
        let [watched, otherwise] = [Ltl::TRUE, Ltl::FALSE].map(|verdict| {
            store.substitute(root, |_, formula| {
                [(recurring, verdict), (!recurring, !verdict)]
                    .iter()
                    .find(|pair| pair.0 == formula)
                    .map(|pair| pair.1)
            })
        });
        let watched = watched?;
        if otherwise? == !watched && store.is_recurrence(watched) && !store.signals(watched).contains(&output)
        {
            let monitor = Monitor { output, value, formula: root, watched };
            let builder = Rc::new(move |synthesiser: &mut Synthesiser<'_>| build(synthesiser, &monitor));
            return Ok(Rewritten {
                count: 1,
                parts: vec![Ltl::TRUE],
                builder: Some(builder),
                ..Rewritten::default()
            });
        }
    }
    Ok(Rewritten::default())
}

/// Synthesises a circuit for each piece, whose output is an accept signal, and combines these signals along
/// the junctions of the watched formula.
fn build(synthesiser: &mut Synthesiser<'_>, monitor: &Monitor) -> Result<Fragment, Halt> {
    let mut pieces = HashMap::default();
    let operands = |synthesiser: &mut Synthesiser<'_>, formula| Ok(joined(&synthesiser.store, formula));
    // This builds the circuit of each piece, and returns the number of latches that a piece or a junction may
    // need.
    let build_piece = |synthesiser: &mut Synthesiser<'_>, formula: Ltl, inner: Vec<usize>| {
        if !inner.is_empty() {
            return Ok::<_, Halt>(inner.len());
        }
        let store = &mut synthesiser.store;
        let is_stable = formula != monitor.watched && (store.is_safety(formula) || store.is_safety(!formula));
        let output = store.literal(monitor.output, true);
        let goal = piece_goal(store, formula, output, is_stable);
        Ok(pieces.entry(formula).or_insert((controller(synthesiser, goal)?, is_stable)).0.network.bit_count)
    };
    let mut latch_counts = HashMap::default();
    fold(synthesiser, monitor.watched, &mut latch_counts, operands, build_piece)?;

    let store = &synthesiser.store;
    let mut wiring = Wiring::new(Vec::from_iter(store.signals(monitor.watched)), latch_counts.values().sum());
    let connect = |wiring: &mut Wiring, formula: Ltl, operands: Vec<AcceptSignal>| {
        Ok::<_, Infallible>(match pieces.get(&formula) {
            Some((fragment, is_stable)) => {
                wiring.set(monitor.output, Literal::FALSE);
                wiring.include(fragment);
                AcceptSignal { literal: wiring.value(monitor.output), is_stable: *is_stable }
            }
            None if matches!(store[formula], Shape::Junction(true, _)) => all(wiring, &operands),
            None => any(wiring, &operands),
        })
    };
    let Ok(accepts) = fold(
        &mut wiring,
        monitor.watched,
        &mut HashMap::default(),
        |_, formula| Ok(joined(store, formula)),
        connect,
    );
    wiring.set(monitor.output, accepts.literal.inverted_if(!monitor.value));
    let mut best = wiring.finish(vec![monitor.output]);
    if synthesiser.effort > 0 && pieces.len() > 1 && best.network.size() <= SMALL_SIZE {
        best =
            std::cmp::min_by_key(best, controller(synthesiser, monitor.formula)?, |one| one.network.size());
    }
    Ok(best)
}

/// The operands of a junction, or none if the formula is a piece. A junction without a fixpoint is one piece.
fn joined(store: &Store, formula: Ltl) -> Vec<Ltl> {
    let is_junction = matches!(store[formula], Shape::Junction(..)) && !store.is_bounded(formula);
    if is_junction { store[formula].operands() } else { Vec::new() }
}

fn controller(synthesiser: &mut Synthesiser<'_>, goal: Ltl) -> Result<Fragment, Halt> {
    let part = synthesiser.decide(Draft::new(goal, Form::Formula))?;
    assert_eq!(part.side(), Side::Controller, "a deterministic Büchi automaton can be run");
    synthesiser.fragment(part)
}

/// What a controller must meet so that its `output` is an [`AcceptSignal`] for `piece`.
fn piece_goal(store: &mut Store, piece: Ltl, output: Ltl, is_stable: bool) -> Ltl {
    if let Some(event) = store.under_infinitely_often(piece).filter(|&event| store.is_propositional(event)) {
        let copies = store.if_then_else(event, output, !output);
        return store.globally(copies);
    }
    let [often_on, often_off] = [output, !output].map(|literal| store.infinitely_often(literal));
    store.if_then_else(piece, if is_stable { !often_off } else { often_on }, !often_on)
}

fn any(wiring: &mut Wiring, operands: &[AcceptSignal]) -> AcceptSignal {
    let literal =
        operands.iter().fold(Literal::FALSE, |any, operand| wiring.network.or(any, operand.literal));
    AcceptSignal { literal, is_stable: operands.iter().all(|operand| operand.is_stable) }
}

/// The accept signal of a conjunction. Operands that are not stable might never be true in the same step. So
/// a latch remembers that each has been true, and all latches are cleared once all operands have been.
fn all(wiring: &mut Wiring, operands: &[AcceptSignal]) -> AcceptSignal {
    let changing = operands.iter().filter(|operand| !operand.is_stable).count();
    let (mut literal, mut latches) = (Literal::TRUE, Vec::new());
    for operand in operands {
        let mut seen = operand.literal;
        if !operand.is_stable && changing > 1 {
            let latch = wiring.latch();
            seen = wiring.network.or(latch, seen);
            latches.push((latch, seen));
        }
        literal = wiring.network.and(literal, seen);
    }
    for (latch, seen) in latches {
        let next = wiring.network.and(seen, !literal);
        wiring.set_next(latch, next);
    }
    AcceptSignal { literal, is_stable: changing == 0 }
}
