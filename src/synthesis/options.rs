//! What synthesis is asked for, what it reports, and why it may stop.

use std::sync::Arc;
use std::sync::atomic::AtomicUsize;
use std::time::Duration;

use indexmap::IndexMap;

use super::automaton::Side;
use crate::engine::arena::Arena;
use crate::engine::manager::{BoundPass, PassRecord, Stage};
use crate::game::Game;
use crate::support::error::Error;
use crate::support::overrun::Overrun;

/// The effort that the program spends by default on making a circuit small.
pub const DEFAULT_EFFORT: u32 = 10;

/// What [`Specification::synthesise`](crate::Specification::synthesise) is to build and check.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct SynthesisOptions {
    /// Whether to return a controller if the specification is realizable. The default is true.
    pub controller: bool,
    /// Whether to return a counter-strategy if the specification is unrealizable: a circuit that reads the
    /// specification's outputs, and sets the specification's inputs from its latches alone. The default is
    /// false.
    pub counter_strategy: bool,
    /// The time spent on making the circuit small grows with this. The default is [`DEFAULT_EFFORT`].
    pub effort: u32,
    /// Whether to model-check the winner's circuit, which is built for that even if it is not returned.
    pub verify: bool,
    /// The names of the passes that are turned off.
    pub(crate) skipped: Vec<String>,
}

impl Default for SynthesisOptions {
    fn default() -> SynthesisOptions {
        SynthesisOptions {
            controller: true,
            counter_strategy: false,
            effort: DEFAULT_EFFORT,
            verify: false,
            skipped: Vec::new(),
        }
    }
}

/// Why synthesis stopped without an answer.
#[derive(Debug, thiserror::Error)]
pub(crate) enum Halt {
    #[error("the passes did not decide the start node; end them with a complete solver, such as `solve`")]
    Undecided,
    /// The synthesiser turns this into an `Error` that says what was being done.
    #[error("a limit was reached")]
    Overrun(Overrun),
    #[error(transparent)]
    Error(#[from] Error),
}

impl From<Overrun> for Halt {
    fn from(overrun: Overrun) -> Halt {
        Halt::Overrun(overrun)
    }
}

impl Halt {
    /// Callers of the library know an undecided game as [`Error::Mismatch`].
    pub(crate) fn into_error(self, file: &str) -> Error {
        match self {
            Halt::Undecided => Error::Mismatch(format!("{file}: {self}")),
            Halt::Overrun(overrun) => overrun.into_error(file, "building the game"),
            Halt::Error(error) => error,
        }
    }
}

/// The statistics of synthesis, as far as it got.
#[derive(Default)]
pub(crate) struct Report {
    /// The nodes and edges of the games that gave verdicts, summed. `records` has the last run of the game
    /// passes on each of those games.
    pub(crate) nodes: usize,
    pub(crate) edges: usize,
    pub(crate) records: Vec<PassRecord>,
    /// The time spent on those games, and on those that `roll_back` took out. It includes translating a
    /// formula. The time to build the game of an automaton is in `building` instead.
    pub(crate) solving: Duration,
    pub(crate) building: Duration,
    pub(crate) circuit: Duration,
    pub(crate) checking: Duration,
    /// Counts all runs of the game passes, including those for guesses and for circuits.
    pub(crate) run_count: Arc<AtomicUsize>,
    /// The key is the path of the combinators around a pass, and the pass's text. Rows are in the order of
    /// their first runs.
    pub(crate) rows: IndexMap<(String, String), Row>,
}

/// The games of a `Report` at some moment.
#[derive(Clone, Copy)]
pub(crate) struct GameMark {
    nodes: usize,
    edges: usize,
    record_count: usize,
}

/// What all runs of one pass of synthesis did.
#[derive(Clone)]
pub(crate) struct Row {
    pub(crate) name: String,
    pub(crate) stage: Stage,
    pub(crate) runs: usize,
    /// How often the pass applied. One run of a rewriting can apply many times.
    pub(crate) count: usize,
    pub(crate) game_runs: usize,
    pub(crate) time: Duration,
}

impl Report {
    pub(crate) fn row(
        &mut self,
        BoundPass { name, text, stage, .. }: &BoundPass,
        within: String,
    ) -> &mut Row {
        let blank = || Row {
            name: name.clone(),
            stage: *stage,
            runs: 0,
            count: 0,
            game_runs: 0,
            time: Duration::ZERO,
        };
        self.rows.entry((within, text.clone())).or_insert_with(blank)
    }

    pub(crate) fn mark(&self) -> GameMark {
        GameMark { nodes: self.nodes, edges: self.edges, record_count: self.records.len() }
    }

    /// Takes out the games that were added since `mark`, as they gave no verdict on the specification.
    pub(crate) fn roll_back(&mut self, mark: GameMark) {
        (self.nodes, self.edges) = (mark.nodes, mark.edges);
        self.records.truncate(mark.record_count);
    }

    pub(crate) fn add_game(
        &mut self,
        (nodes, edges): (usize, usize),
        records: &[PassRecord],
        time: Duration,
    ) {
        self.nodes += nodes;
        self.edges += edges;
        self.records.extend_from_slice(records);
        self.solving += time;
    }
}

/// Receives the intermediate results of synthesis as they are made.
#[allow(unused_variables, reason = "the methods do nothing by default")]
pub(crate) trait Observer {
    /// Whether the results of the pass with this name are to be shown.
    fn shows(&self, name: &str) -> bool {
        false
    }

    /// Called after a pass of synthesis that `shows` accepts. `text` is the pass as the pipeline spells it,
    /// and `listing` prints its results.
    fn show(&mut self, text: &str, listing: &str) {}

    /// Called after each game pass on `game`, with the name of the pass and its text in the pipeline.
    fn after_game_pass(&mut self, game: &Game, name: &str, text: &str, arena: &Arena) {}

    /// Called as soon as the winner is known, before any circuit is built.
    fn verdict_found(&mut self, winner: Side) {}
}

impl Observer for () {}
