//! Builds the game of an automaton, and runs the game passes on it. The budget is for building the game.
//!
//! For a specification in HOA this gives the verdict. An automaton that was made from a formula has a winner
//! already, and its game must have the same winner. Incomplete game passes that decided the formula's game
//! may fail to decide this one, so `solve` then finishes what they leave.

use std::rc::Rc;
use std::time::Instant;

use crate::built_ins;
use crate::engine::arena::Arena;
use crate::engine::manager::{Pass, Pipeline, Registry, Stage};
use crate::game::Node;
use crate::support::error::{Error, Rejection};
use crate::support::overrun::Overrun;
use crate::synthesis::automaton::Side;
use crate::synthesis::automaton::game::AutomatonGame;
use crate::synthesis::options::Halt;
use crate::synthesis::synthesiser::Synthesiser;
use crate::synthesis::synthesiser::draft::{Draft, Form, Level};
use crate::synthesis::synthesiser::pass::{Kind, Results, add};

pub(super) fn register(registry: &mut Registry) {
    add(
        registry,
        (Stage::Strategy, Kind::Lowering(Level::Automaton)),
        "play",
        "Build the game of an automaton, and run the game passes on it",
        |_| Ok(run),
    );
}

fn run(synthesiser: &mut Synthesiser<'_>, draft: &Draft) -> Results {
    let Form::Automaton(automaton) = &draft.form else { return Ok(Vec::new()) };
    let (space, started) = (synthesiser.workspace.space()?, Instant::now());
    let mut passes = synthesiser.game_passes.clone();
    // The nodes need labels only if the observer is to show the game after some pass.
    let has_labels = passes
        .pass_texts()
        .any(|text| synthesiser.observer.shows(text.split(['[', '(']).next().unwrap_or(text)));
    let built =
        space.within(synthesiser.budget(u64::MAX), || AutomatonGame::of(space, automaton, has_labels))?;
    let game = &built.game;
    game.prepare_predecessors();
    if draft.winner.is_some() && !passes.is_complete() {
        passes = Pipeline::join(&[passes, Pipeline::default()]);
    }

    let (run, solving) = (synthesiser.run.under(&space.deadline), Instant::now());
    let mut after_pass =
        |name: &str, text: &str, arena: &Arena| synthesiser.observer.after_game_pass(game, name, text, arena);
    let mut outcome = built_ins::apply(&passes, game, Arena::new(game), &run, &mut after_pass)?;
    let records = std::mem::take(&mut outcome.records);
    let (solution, timeout) = outcome.into_timely_solution()?;
    if draft.winner.is_none() {
        synthesiser.begin("solving the game");
        synthesiser.report.building = solving - started;
        synthesiser.report.add_game((game.node_count(), game.edge_count()), &records, solving.elapsed());
    }
    match (solution.winner(Node(0)), draft.winner.map(Side::player)) {
        _ if timeout.is_some() => Err(Overrun::Time.into()),
        (None, _) => Err(Halt::Undecided),
        (Some(after), Some(before)) if after != before => {
            Err(Error::Rejected(Rejection::OtherWinner { node: 0, before, after }).into())
        }
        (Some(winner), _) => {
            let form = Form::Solved(Rc::clone(automaton), Rc::new(built), Rc::new(solution));
            Ok(vec![Draft { winner: Some(Side::of(winner)), ..draft.with(form) }])
        }
    }
}
