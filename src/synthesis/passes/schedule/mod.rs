//! Looks for a controller that works towards one liveness guarantee after the other, with a counter that says
//! whose turn it is. Its only other memory is the small automata for single clauses (see `watchers`), and it
//! keeps only those that it needs. Its outputs are simple functions of that memory and the signals. So its
//! size follows the formula, and not the game.
//!
//! This pass only searches for a circuit, after the game passes have given the verdict. It asks more of the
//! controller than the formula does, and so may find nothing. `moves` computes the permitted moves as BDDs,
//! and `functions` picks among them.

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

// These numbers were checked on SYNTCOMP's formulas, and on arbiters, lifts and interrupt controllers.

/// The pass skips a strategy that reaches fewer nodes than this, since its machine gives as small a circuit.
/// With `[work=N]` in the pipeline, no strategy is skipped for being small.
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
    // Only a controller is built. In a dual game the controller has the role of the environment.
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
