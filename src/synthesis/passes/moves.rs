//! `chosen-moves` and `all-moves` write the game of a formula out as an automaton. Their budgets count edges.

use std::rc::Rc;

use crate::engine::manager::{Registry, Stage};
use crate::support::limits;
use crate::synthesis::synthesiser::Synthesiser;
use crate::synthesis::synthesiser::draft::{Draft, Form, Level};
use crate::synthesis::synthesiser::pass::{Kind, Results, add};
use crate::synthesis::translation::extraction::Moves;

/// `all-moves` may list this many edges for each unit of effort. The number was tuned on SYNTCOMP's formulas.
const EDGES_PER_EFFORT: u64 = 10_000;

pub(super) fn register(registry: &mut Registry) {
    add(
        registry,
        (Stage::Strategy, Kind::Lowering(Level::Explored)),
        "chosen-moves",
        "Make an automaton of the winner's strategy",
        |_| Ok(|synthesiser: &mut Synthesiser<'_>, draft: &Draft| run(None, synthesiser, draft)),
    );
    add(
        registry,
        (Stage::Strategy, Kind::Trial(Level::Explored)),
        "all-moves",
        "Make an automaton of all the winner's moves, if they are few [dominated]",
        |arguments| {
            let has_dominated = arguments.flag("dominated")?;
            Ok(move |synthesiser: &mut Synthesiser<'_>, draft: &Draft| {
                run(Some(Moves::All { has_dominated }), synthesiser, draft)
            })
        },
    );
}

/// Without `all`, the automaton gets the chosen moves.
fn run(all: Option<Moves<'_>>, synthesiser: &mut Synthesiser<'_>, draft: &Draft) -> Results {
    let Form::Explored(explored) = &draft.form else { return Ok(Vec::new()) };
    let (moves, default_budget) = match all {
        Some(all) => (all, synthesiser.effort * EDGES_PER_EFFORT),
        None => (Moves::Chosen(&explored.found), limits::EXTRACTED_TRANSITIONS as u64),
    };
    let (space, most_edges) = (synthesiser.workspace.space()?, synthesiser.budget(default_budget) as usize);
    let automaton = explored.game.borrow_mut().extract(space, draft.side().player(), moves, most_edges)?;
    Ok(vec![draft.with(Form::Automaton(Rc::new(automaton)))])
}
