//! Looks for a controller that works towards one guarantee of liveness after the other, and whose only memory
//! of its own is a counter that says which. Its outputs are simple functions of the signals, that counter,
//! and those `watchers` of single clauses that it cannot do without. So its size follows the formula, and not
//! the game.
//!
//! This is a search for a circuit, after the game passes have given the verdict. It asks more of the
//! controller than the formula does, and may find nothing. `moves` finds the permitted moves as sets, and
//! `functions` picks among them.

mod functions;
mod moves;
mod transitions;
mod watchers;

use std::rc::Rc;

use self::watchers::Watchers;
use crate::engine::manager::{Registry, Stage};
use crate::synthesis::automaton::{Side, exchanged};
use crate::synthesis::logic::contract::Contract;
use crate::synthesis::synthesiser::Synthesiser;
use crate::synthesis::synthesiser::draft::{Draft, Form, Level};
use crate::synthesis::synthesiser::pass::{Kind, Results, add};

// These numbers were measured on SYNTCOMP's formulas, and on arbiters, lifts and interrupt controllers.

/// For a strategy that reaches fewer nodes, a machine gives a circuit as small. A budget in the pipeline
/// overrides this.
const FEWEST_NODES: usize = 80;
/// The budget, in multiples of `step_work`. Finding the moves and picking functions each get this much.
const STEPS: u64 = 4;

pub(super) fn register(registry: &mut Registry) {
    let description = "Build a controller that takes the guarantees of liveness in turn";
    add(registry, (Stage::Strategy, Kind::Trial(Level::Explored)), "schedule", description, |_| Ok(run));
}

fn run(synthesiser: &mut Synthesiser<'_>, draft: &Draft) -> Results {
    let Form::Explored(game) = &draft.form else { return Ok(Vec::new()) };
    let is_worthwhile = game.found.reached_count >= FEWEST_NODES || synthesiser.budget(0) > 0;
    let moves_first = synthesiser.is_dual;
    if (draft.side() == Side::Environment) != moves_first || !is_worthwhile {
        return Ok(Vec::new());
    }
    let (budget, effort) = (synthesiser.budget(STEPS * synthesiser.step_work()), synthesiser.effort);
    let Synthesiser { store, signals, .. } = synthesiser;
    // Under Moore semantics the draft is the dual, so this turns it back.
    let formula = draft.formula.negated_if(moves_first);
    let signals = if moves_first { &exchanged(signals) } else { &*signals };
    let contract = Contract::of(store, formula, signals)?;
    let watchers = Watchers::of(store, &contract, formula, signals, moves_first)?;
    let Some(permitted) = watchers.space.within(budget, || moves::permitted(&watchers))? else {
        return Ok(Vec::new());
    };
    let fragment = functions::smallest(&watchers, &permitted, effort, budget)?;
    Ok(vec![Draft { constants: Vec::new(), ..draft.with(Form::Finished(Rc::new(fragment))) }])
}
