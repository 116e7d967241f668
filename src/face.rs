//! Joins the manager, which knows no particular pass or format, to the built-in passes and the formats.

use std::io::{self, Write};
use std::str::FromStr;

use crate::arena::Arena;
use crate::error::Error;
use crate::ir::Game;
use crate::manager::{AfterPass, BuiltIns, Manager, Outcome, Pipeline, Registry, RunOptions};
use crate::passes::{self, deadend};
use crate::store::residual;

/// Runs `pipeline` on an arena of `game`, after `deadend` if the game needs it.
pub(crate) fn apply<'game>(
    pipeline: &Pipeline,
    game: &'game Game,
    arena: Arena,
    options: &RunOptions,
    after_pass: &mut AfterPass<'_>,
) -> Result<Outcome<'game>, Error> {
    let mut pipeline = pipeline.clone();
    if !pipeline.starts_with(deadend::NAME) && arena.has_dead_end() {
        pipeline.prepend(deadend::NAME, deadend::DeadEnd);
    }
    let built_ins = BuiltIns { unstoppable: deadend::NAME, complete: Pipeline::default };
    Manager::apply(&pipeline, game, arena, options, built_ins, after_pass)
}

impl Pipeline {
    /// Runs the passes on `game`.
    pub fn apply<'game>(&self, game: &'game Game) -> Result<Outcome<'game>, Error> {
        self.apply_with(game, &RunOptions::default())
    }

    /// Runs the passes on `game`, with a time limit, checks or an outside solver.
    pub fn apply_with<'game>(
        &self,
        game: &'game Game,
        options: &RunOptions,
    ) -> Result<Outcome<'game>, Error> {
        apply(self, game, Arena::new(game), options, &mut |_, _, _| {})
    }
}

impl Default for Pipeline {
    fn default() -> Pipeline {
        "solve".parse().expect("`solve` is built in")
    }
}

impl FromStr for Pipeline {
    type Err = Error;

    /// Reads a pipeline of built-in passes. [`Registry::parse`] knows your own too.
    fn from_str(text: &str) -> Result<Pipeline, Error> {
        Registry::default().parse(text)
    }
}

impl Default for Registry {
    fn default() -> Registry {
        let mut registry = Registry::empty();
        passes::register_all(&mut registry);
        registry
    }
}

impl Outcome<'_> {
    /// Writes the game that is left, in a form that Oink and PGSolver read.
    pub fn write_residual(&self, mut writer: impl Write) -> io::Result<()> {
        residual::write(self.game, &self.arena, &mut writer)
    }
}
