//! Finds the winner of a part by exploring its game, on which the game passes run. The budget counts nodes.

use std::cell::RefCell;
use std::time::Instant;

use crate::engine::manager::{Registry, Stage};
use crate::explore::implicit::{ExploreError, ExploreOptions, explore_with};
use crate::support::limits;
use crate::support::overrun::Overrun;
use crate::synthesis::logic::nnf::Ltl;
use crate::synthesis::logic::order::signal_order;
use crate::synthesis::options::Halt;
use crate::synthesis::synthesiser::Synthesiser;
use crate::synthesis::synthesiser::draft::{Draft, Explored, Level};
use crate::synthesis::synthesiser::pass::{Kind, Results, add};
use crate::synthesis::translation::game::FormulaGame;

/// A game may build this many nodes of diagrams for each node that it may explore.
const DIAGRAM_NODES_PER_NODE: usize = 16;

pub(super) fn register(registry: &mut Registry) {
    add(
        registry,
        (Stage::Translation, Kind::Lowering(Level::Formula)),
        "explore",
        "Explore the game of a part until the game passes find its winner",
        |_| Ok(run),
    );
}

fn run(synthesiser: &mut Synthesiser<'_>, draft: &Draft) -> Results {
    let most_nodes = synthesiser.budget(synthesiser.most_nodes as u64) as usize;
    let explored = explored(synthesiser, draft, draft.formula, most_nodes)?;
    count_as_verdict(synthesiser, &explored);
    match explored.found.winner() {
        Some(_) => Ok(vec![draft.with_game(explored)]),
        None if explored.found.reached_limit() => Err(Overrun::Limit("nodes", most_nodes).into()),
        None => Err(Halt::Undecided),
    }
}

/// Adds the game to the statistics of the games that gave verdicts.
pub(super) fn count_as_verdict(synthesiser: &mut Synthesiser<'_>, Explored { found, time, .. }: &Explored) {
    synthesiser.report.add_game((found.explored(), found.edge_count), &found.records, *time);
}

/// Explores the game of `formula`, which is the formula of `draft` or a variant with fewer signals. The
/// result has no winner if `most_nodes` nodes or the game passes were not enough to find one.
pub(super) fn explored(
    synthesiser: &mut Synthesiser<'_>,
    draft: &Draft,
    formula: Ltl,
    most_nodes: usize,
) -> Result<Explored, Halt> {
    let started = Instant::now();
    let Synthesiser { store, signals, game_passes, run, observer, .. } = synthesiser;
    if draft.order.get().is_none() {
        let _ = draft.order.set(Vec::from_iter(signal_order(store, draft.formula, signals)?));
    }
    let order = draft.order.get().into_iter().flatten().copied();
    let most_diagram_nodes = limits::DIAGRAM_NODES.min(most_nodes.saturating_mul(DIAGRAM_NODES_PER_NODE));
    let mut game = FormulaGame::new(store, formula, signals, order, most_diagram_nodes)?;
    if draft.prunes {
        game.leave_out_dominated_moves();
    }
    let options =
        ExploreOptions { run: run.under(&store.deadline), max_nodes: Some(most_nodes), evidence: false };
    let found = explore_with(&mut game, game_passes, &options, &mut |game, name, text, arena| {
        observer.after_game_pass(game, name, text, arena)
    });
    match found {
        Ok(found) if found.is_out_of_time => {
            // The statistics of a run that did not end show where the time went.
            synthesiser.report.add_game(
                (found.explored(), found.edge_count),
                &found.records,
                started.elapsed(),
            );
            Err(Overrun::Time.into())
        }
        Ok(found) => Ok(Explored { formula, game: RefCell::new(game), found, time: started.elapsed() }),
        Err(ExploreError::Game(overrun)) => Err(overrun.into()),
        Err(ExploreError::Solver(error)) => Err(error.into()),
    }
}
