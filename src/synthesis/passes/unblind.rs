//! If `blind` gave the verdict, this pass explores the real game too, since reading an input can save
//! latches. The budget counts nodes.

use super::explore::explored;
use crate::engine::manager::{Registry, Stage};
use crate::synthesis::synthesiser::Synthesiser;
use crate::synthesis::synthesiser::draft::{Draft, Form, Level};
use crate::synthesis::synthesiser::pass::{Kind, Results, add};

/// On SYNTCOMP's formulas, a real game with more nodes than this gives a larger circuit than the guess does.
const NODES: u64 = 2_000;

pub(super) fn register(registry: &mut Registry) {
    add(
        registry,
        (Stage::Strategy, Kind::Trial(Level::Explored)),
        "unblind",
        "Take the real game in place of a guessed one, if it is small",
        |_| Ok(run),
    );
}

fn run(synthesiser: &mut Synthesiser<'_>, draft: &Draft) -> Results {
    if synthesiser.effort == 0 || matches!(&draft.form, Form::Explored(game) if game.formula == draft.formula)
    {
        return Ok(Vec::new());
    }
    let real = explored(synthesiser, draft, draft.formula, synthesiser.budget(NODES) as usize)?;
    let is_decided = real.found.winner().is_some();
    Ok(Vec::from_iter(is_decided.then(|| Draft { constants: Vec::new(), ..draft.with_game(real) })))
}
