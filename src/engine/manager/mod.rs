//! The pass manager: the registry, the text of pipelines, and running them.

mod arguments;
mod options;
mod outcome;
mod pipeline;
mod registry;
mod run;
mod syntax;
mod tracker;

use std::any::TypeId;

pub use arguments::{Arguments, BadArgument};
pub use options::RunOptions;
pub use outcome::{Outcome, PassRecord};
pub use pipeline::Pipeline;
pub use registry::Registry;
pub use run::Manager;

pub(crate) use run::{AfterPass, BuiltIns};
#[cfg(feature = "synthesis")]
pub(crate) use {
    pipeline::{Body, BoundPass, Stage},
    tracker::Tracker,
};

use crate::engine::arena::{Arena, Stop};

/// One step of a pipeline. `docs/writing-a-pass.md` walks through an example.
pub trait Pass: Send + Sync + 'static {
    /// Changes `arena` without changing who wins its nodes. `manager` runs the pipelines that the pass holds.
    fn run(&self, arena: &mut Arena, manager: &mut Manager<'_>) -> Result<(), Stop>;

    /// Whether the pass leaves no live node, whatever the game.
    fn is_complete(&self) -> bool {
        false
    }

    /// The type of the fact that the pass establishes, if the pass changes the game no more than is needed
    /// for that.
    ///
    /// Passes with the same goal leave the same game, so a pass that holds one of them may reach the goal by
    /// a method of its own. `lift` has one for [`NoFatalAttractor`](crate::toolkit::NoFatalAttractor).
    fn goal(&self) -> Option<TypeId> {
        None
    }
}
