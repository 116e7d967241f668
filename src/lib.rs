//! `opt` for parity games: read a game, run a pipeline of passes over it, and get either the solution or the
//! smaller game that is left. Every decided node comes with a strategy that wins in the input game.
//!
//! ```
//! use pgopt::{Game, Pipeline, Player};
//!
//! let game: Game = "parity 2;  0 2 0 1,2;  1 1 1 0;  2 3 1 2;".parse()?;
//! let pipeline: Pipeline = "selfloop,psolB,lift,zielonka".parse()?;
//! let solution = pipeline.apply(&game)?.into_solution();
//! pgopt::verify(&game, &solution)?;
//!
//! let first = game.node(0).expect("the game has a node 0");
//! assert_eq!(solution.winner(first), Some(Player::Even));
//! assert_eq!(solution.strategy(first), game.node(1));
//! # Ok::<(), pgopt::Error>(())
//! ```
//!
//! - Games come from [`GameReader`] or [`GameBuilder`].
//! - A [`Pipeline`] gives an [`Outcome`], and that a [`Solution`], which [`verify`] checks.
//! - A pass of your own implements [`Pass`], works on an [`Arena`], and is added to a [`Registry`]. The
//!   [`toolkit`] has the attractors and searches to build it from.
//!
//! The default feature `cli` builds the `pgopt` program. A library user can turn it off, and then has the
//! choice of the feature `synthesis`, which adds `Specification` and `Circuit`.

#![forbid(unsafe_code)]
// Parts of the core serve only the program. With it, which is the default, the compiler checks that all is
// used.
#![cfg_attr(not(feature = "cli"), allow(dead_code, unused_imports))]

mod all_passes;
mod built_ins;
#[cfg(feature = "cli")]
#[doc(hidden)]
pub mod cli;
mod engine;
mod explore;
#[cfg(feature = "cli")]
mod extend;
mod format;
mod game;
#[cfg(feature = "cli")]
mod lab;
#[path = "../passes/mod.rs"]
mod passes;
mod reader;
mod support;
#[cfg(feature = "synthesis")]
mod synthesis;

/// What passes are built from. `docs/writing-a-pass.md` shows it in use.
pub mod toolkit {
    pub use crate::engine::analysis::attractor::Attractor;
    pub use crate::engine::analysis::components::Components;
    pub use crate::engine::analysis::fatal::NoFatalAttractor;
    pub use crate::engine::analysis::tops::cycle_tops;
    pub use crate::engine::arena::{Findings, PriorityOrder};
    pub use crate::game::NodeSet;
}

#[cfg(feature = "cli")]
pub use cli::{run_program, run_program_with};
pub use engine::arena::{Arena, Edit, Stop};
pub use engine::manager::{
    Arguments, BadArgument, Manager, Outcome, Pass, PassRecord, Pipeline, Registry, RunOptions,
};
pub use engine::outside::{BadSolverCommand, SolverCommand};
pub use explore::implicit::{Exploration, ExploreError, ExploreOptions, ImplicitGame, explore};
pub use game::builder::GameBuilder;
pub use game::verify::{verify, verify_partial};
pub use game::{Game, Node, Parity, Play, Player, Solution};
pub use reader::GameReader;
pub use support::error::{Diagnostic, Error, LosingRun, Rejection};
#[cfg(feature = "synthesis")]
pub use synthesis::{
    answer::Answer,
    circuit::Circuit,
    logic::problem::Semantics,
    model_check::{Proof, certificate::Certificate},
    options::{DEFAULT_EFFORT, SynthesisOptions},
    specification::{FormulaOptions, Specification},
    whole_game::SpecificationGame,
};

/// The experiments, for the Python package, which is built with this crate. They are no part of the API.
#[cfg(feature = "cli")]
#[doc(hidden)]
pub mod for_python;

/// For the fuzzer in `fuzz/`, since maps are no part of the API: replays one, and extends a solution of the
/// rest.
#[cfg(fuzzing)]
#[doc(hidden)]
pub fn extend_with_map(game: &Game, map: &[u8]) -> Result<Solution, Error> {
    let arena = engine::store::map::Map::open(format::source::Source::bytes("map", map))?.replay(game)?;
    let options = RunOptions::default();
    Ok(built_ins::apply(&Pipeline::default(), game, arena, &options, &mut |_, _, _| {})?
        .into_timely_solution()?
        .0)
}
