//! Guesses that a controller wins without reading any input. The budget counts nodes.
//!
//! Each literal of an input is replaced by `false`. A formula in negation normal form is monotone in its
//! literals, so the new formula implies the old one, and a controller for the new one meets the old one too.
//! If the new formula has no controller, the guess says nothing.

use super::explore::{count_as_verdict, explored};
use crate::engine::manager::{Registry, Stage};
use crate::game::Player;
use crate::support::overrun::Attempt;
use crate::synthesis::automaton::{Side, Signal};
use crate::synthesis::logic::nnf::{Ltl, Shape, Store};
use crate::synthesis::synthesiser::Synthesiser;
use crate::synthesis::synthesiser::draft::{Draft, Level};
use crate::synthesis::synthesiser::pass::{Kind, Results, add};

/// On SYNTCOMP's formulas, a guess that holds is nearly always confirmed within this many nodes.
const NODES: u64 = 20_000;

pub(super) fn register(registry: &mut Registry) {
    add(
        registry,
        (Stage::Translation, Kind::Trial(Level::Formula)),
        "blind",
        "Guess that a controller wins which reads no input",
        |_| Ok(run),
    );
}

fn run(synthesiser: &mut Synthesiser<'_>, draft: &Draft) -> Results {
    let Synthesiser { store, signals, .. } = synthesiser;
    let harder =
        hiding(store, draft.formula, Side::Controller, |signal| !signals[signal as usize].is_output)?;
    if harder == draft.formula {
        return Ok(Vec::new());
    }
    let guess = explored(synthesiser, draft, harder, synthesiser.budget(NODES) as usize)?;
    if guess.found.winner() != Some(Player::Even) {
        return Ok(Vec::new());
    }
    count_as_verdict(synthesiser, &guess);
    Ok(vec![draft.with_game(guess)])
}

/// The formula for a `side` that does not see the `hidden` signals. Each of their literals becomes the
/// constant that is worst for `side`.
pub(super) fn hiding(
    store: &mut Store,
    formula: Ltl,
    side: Side,
    hidden: impl Fn(Signal) -> bool,
) -> Attempt<Ltl> {
    let against = Ltl::constant(side == Side::Environment);
    store.substitute(formula, |store, inner| {
        matches!(store[inner], Shape::Literal(signal, _) if hidden(signal)).then_some(against)
    })
}
