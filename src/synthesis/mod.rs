//! The feature `synthesis`. A specification is an automaton or a formula, and named passes take it to a
//! parity game, from the winner's strategy to a machine, and from there to gates. The game passes give the
//! verdict, and the model checker verifies the circuit against the specification.

pub(crate) mod answer;
pub(crate) mod automaton;
pub(crate) mod bdd;
pub(crate) mod circuit;
mod cooperation;
mod diagrams;
pub(crate) mod formats;
pub(crate) mod logic;
pub(crate) mod model_check;
pub(crate) mod options;
pub(crate) mod passes;
pub(crate) mod specification;
mod strategy;
pub(crate) mod subject;
mod synthesiser;
mod translation;
mod unrealizable_core;
pub(crate) mod views;
pub(crate) mod whole_game;
