//! What the Python package needs beyond the public API. None of it is promised to other callers.

use std::io::{self, Write};

use crate::engine::store::map::{self, Map};
use crate::engine::store::residual;
use crate::extend::Replayed;
use crate::format::source::Source;
use crate::lab::trace;
use crate::support::error::FaultKind;
use crate::synthesis::model_check::{Scrutiny, check_controller};
use crate::{
    Arena, Diagnostic, Error, Game, Node, Outcome, Pipeline, Registry, RunOptions, Solution, built_ins,
};
use crate::{Circuit, Specification, verify, verify_partial};

pub use crate::lab::compare::{Compared, Comparison};
pub use crate::lab::games::{GameSet, LoadOptions};
pub use crate::lab::layout::place;
pub use crate::lab::shrink::{Condition, Progress, Shrinker, Shrunk};
pub use crate::lab::spreadsheet::Summary;
pub use crate::lab::tune::{Goal, NoRanking, Ranked, Score, Tuner};
pub use crate::synthesis::formats::ltl::name_lists::split_names;

/// The names of the inputs, and of the outputs.
pub fn port_names(circuit: &Circuit) -> [Vec<Vec<u8>>; 2] {
    circuit.port_names()
}

/// The outputs in one step, and the next values of the latches. Without `latches` it is the first step.
pub fn step(circuit: &Circuit, latches: Option<Vec<bool>>, inputs: &[bool]) -> (Vec<bool>, Vec<bool>) {
    circuit.step(&latches.unwrap_or_else(|| circuit.start()), inputs)
}

/// Like [`Specification::verify`], with the warnings of [`Specification::check`].
pub fn verify_controller(specification: &Specification, circuit: &Circuit) -> Result<Vec<Diagnostic>, Error> {
    check_controller(specification.subject(), circuit, Scrutiny::AssumptionsToo).map(|proof| proof.warnings)
}

/// Writes `game` as `--emit game` would, with ids from 0.
pub fn write_renumbered(game: &Game, sink: &mut dyn Write) -> io::Result<()> {
    residual::write(game, &Arena::new(game), sink)
}

/// Whether the text was refused for its size, and not for a mistake.
pub fn is_past_limit(diagnostic: &Diagnostic) -> bool {
    diagnostic.kind == FaultKind::PastLimit
}

/// `game` with another start node.
pub fn with_start(game: &Game, start: Node) -> Game {
    let mut moved = game.clone();
    moved.start = Some(start);
    moved
}

/// The nodes that `solution` decides, as a game in which the winner has only her moves.
pub fn decided_part(game: &Game, solution: &Solution) -> Game {
    solution.as_subgame(game).0
}

/// Writes the map file of `--map`.
pub fn write_map(outcome: &Outcome<'_>, sink: &mut dyn Write) -> io::Result<()> {
    map::write(outcome.game, outcome.game.written_parity(), &outcome.arena, sink)
}

/// Does what `pgopt extend` does. `solve_rest` is given the game that was left, with ids from 0. With
/// `is_partial`, its answer may leave nodes undecided.
pub fn extend(
    game: &Game,
    (map_name, map): (&str, &[u8]),
    is_partial: bool,
    solve_rest: impl FnOnce(&Game) -> Result<Solution, Error>,
) -> Result<Solution, Error> {
    let replayed = Replayed::new(Map::open(Source::bytes(map_name, map))?, game)?;
    let answer = solve_rest(&replayed.rest)?;
    if is_partial { verify_partial(&replayed.rest, &answer) } else { verify(&replayed.rest, &answer) }?;
    let solution = replayed.extend(&answer)?;
    verify_partial(game, &solution)?;
    Ok(solution)
}

/// Runs `pipeline`, and returns the page of `--emit html`. A rewrite that changes a winner is shown there. It
/// is an error only if it was made on a subgame or in a trial.
pub fn stepping_page(
    game: &Game,
    pipeline: &Pipeline,
    registry: &Registry,
    options: &RunOptions,
) -> Result<String, Error> {
    trace::require_small(game).map_err(Error::TooLarge)?;
    let mut options = options.clone();
    options.keeps_journal = true;
    let outcome = built_ins::apply(pipeline, game, Arena::new(game), &options, &mut |_, _, _| {})?;
    let (solution, timeout, _) = outcome.clone().undo();
    let run =
        trace::Run { name: "a game", pipeline: &pipeline.to_string(), registry, timeout: timeout.as_deref() };
    Ok(trace::page(&run, game, &outcome.arena, &solution))
}
