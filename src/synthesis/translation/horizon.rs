//! Chooses how many nested `X` operators are expanded into variables of the decision diagrams.
//!
//! Up to this number, the *horizon*, each signal has a variable for each delay. Equivalent obligations then
//! have the same diagram: `G(r -> F[0:99] g)` demands the same after two requests as after the first alone.
//! But such a diagram grows with the interval's upper bound, and each step builds it anew. Past the horizon,
//! a formula `X a` is a single variable until its delay is within the horizon.

use foldhash::HashMap;

use crate::support::limits;
use crate::synthesis::diagrams::PLACES;
use crate::synthesis::logic::formula::Signal;
use crate::synthesis::logic::nnf::{Ltl, Shape, Store};

/// The horizon is at least this. With this horizon as many of SYNTCOMP's formulas are decided as with an
/// unlimited one, and as fast.
const LEAST_HORIZON: u32 = 64;

/// The horizon for `root`, whose game has `signal_count` signals.
///
/// An obligation can recur only under a fixpoint operator, such as `G`, `F` or `U`. The horizon covers the
/// delays under those operators, if the diagrams have enough variables.
pub(super) fn horizon(store: &Store, root: Ltl, signal_count: usize) -> u32 {
    let delays = delays_under_fixpoints(store, root);
    let longest = delays.values().copied().fold(LEAST_HORIZON, u32::max);
    let variable_count: usize = delays.values().map(|&delay| delay as usize).sum();
    // Each delay from 0 to `longest` takes a row of places, and the components take one more row.
    let fits = variable_count <= limits::DIAGRAM_VARIABLES && (longest as usize + 2) * signal_count <= PLACES;
    if fits { longest } else { LEAST_HORIZON }
}

/// For each signal under a fixpoint, the most `X`s between the signal and the nearest fixpoint around it.
fn delays_under_fixpoints(store: &Store, root: Ltl) -> HashMap<Signal, u32> {
    let mut formulas = store.subformulas(root);
    formulas.sort_unstable();
    let (mut of_formulas, mut of_signals): (HashMap<Ltl, u32>, HashMap<Signal, u32>) = Default::default();
    // Operands have lower numbers, so each formula comes after all that it is an operand of.
    for formula in formulas.into_iter().rev() {
        let delay = match (&store[formula], of_formulas.get(&formula)) {
            (Shape::Fixpoint(_), _) => 0,
            (_, None) => continue,
            (Shape::Next(_), Some(&delay)) => delay + 1,
            (_, Some(&delay)) => delay,
        };
        if let Shape::Literal(signal, _) = store[formula] {
            let known = of_signals.entry(signal).or_default();
            *known = delay.max(*known);
        }
        for operand in store[formula].operands() {
            let known = of_formulas.entry(operand).or_default();
            *known = delay.max(*known);
        }
    }
    of_signals
}
