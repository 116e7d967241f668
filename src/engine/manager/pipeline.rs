//! A sequence of passes, which is itself a pass.

use std::any::Any;
use std::fmt;
use std::sync::Arc;

use super::Pass;
use crate::support::error::Error;

/// Passes to run one after another. It parses from text and prints back as text that parses.
///
/// The default is the named pipeline `solve`.
#[derive(Clone)]
pub struct Pipeline {
    pub(crate) passes: Vec<BoundPass>,
}

/// A pass with its arguments.
#[derive(Clone)]
pub(crate) struct BoundPass {
    pub(crate) name: String,
    /// The name with its arguments.
    pub(crate) text: String,
    /// The texts of all the passes that this one holds.
    pub(crate) inner_texts: Vec<String>,
    pub(crate) stage: Stage,
    pub(crate) body: Body,
}

/// What a pass works on, in the order of synthesis. A game alone has just the one stage.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[cfg_attr(not(feature = "synthesis"), expect(dead_code, reason = "only synthesis has other stages"))]
pub(crate) enum Stage {
    Specification,
    Translation,
    Game,
    Strategy,
    Circuit,
    /// A named pipeline that has passes of several stages.
    Whole,
}

#[derive(Clone)]
#[cfg_attr(not(feature = "synthesis"), expect(dead_code, reason = "only synthesis has other stages"))]
pub(crate) enum Body {
    OnGame(Arc<dyn Pass>),
    /// A pass of another stage, whose type only synthesis knows.
    Other(Arc<dyn Any + Send + Sync>),
}

impl Stage {
    #[cfg(feature = "cli")]
    pub(crate) const ALL: [Stage; 6] = [
        Stage::Game,
        Stage::Specification,
        Stage::Translation,
        Stage::Strategy,
        Stage::Circuit,
        Stage::Whole,
    ];

    pub(crate) fn name(self) -> &'static str {
        match self {
            Stage::Specification => "specification",
            Stage::Translation => "translation",
            Stage::Game => "game",
            Stage::Strategy => "strategy",
            Stage::Circuit => "circuit",
            Stage::Whole => "whole",
        }
    }
}

impl BoundPass {
    pub(super) fn on_game(&self) -> Option<&dyn Pass> {
        match &self.body {
            Body::OnGame(pass) => Some(&**pass),
            Body::Other(_) => None,
        }
    }
}

impl Pipeline {
    pub(crate) fn starts_with(&self, name: &str) -> bool {
        self.passes[0].name == name
    }

    pub(crate) fn prepend(&mut self, name: &str, pass: impl Pass) {
        let bound = BoundPass {
            name: name.to_owned(),
            text: name.to_owned(),
            inner_texts: Vec::new(),
            stage: Stage::Game,
            body: Body::OnGame(Arc::new(pass)),
        };
        self.passes.insert(0, bound);
    }

    /// Fails if a pass works on something other than a game.
    pub(crate) fn require_game_passes(&self) -> Result<(), Error> {
        match self.passes.iter().find(|bound| bound.stage != Stage::Game) {
            Some(BoundPass { name, .. }) => Err(Error::Mismatch(format!(
                "`{name}` is a pass of synthesis, and cannot run on a game; `synth` and `compare` take it"
            ))),
            None => Ok(()),
        }
    }

    /// Each pass as a pipeline of its own.
    pub(crate) fn split(&self) -> Vec<Pipeline> {
        self.passes.iter().map(|bound| Pipeline { passes: vec![bound.clone()] }).collect()
    }

    pub(crate) fn join(pipelines: &[Pipeline]) -> Pipeline {
        Pipeline { passes: pipelines.iter().flat_map(|pipeline| pipeline.passes.iter().cloned()).collect() }
    }

    /// Whether a pass of this name occurs, at any depth.
    pub(crate) fn holds(&self, name: &str) -> bool {
        self.pass_texts().any(|text| text.split(['[', '(']).next() == Some(name))
    }

    /// Whether the pipeline has an `external` that names no solver, and so needs that of the options.
    pub(crate) fn needs_solver(&self) -> bool {
        self.pass_texts().any(|text| text == "external")
    }

    /// The text of each pass, at any depth.
    pub(crate) fn pass_texts(&self) -> impl Iterator<Item = &str> {
        self.passes
            .iter()
            .flat_map(|bound| std::iter::once(&bound.text).chain(&bound.inner_texts))
            .map(String::as_str)
    }
}

impl fmt::Display for Pipeline {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        let texts: Vec<&str> = self.passes.iter().map(|bound| bound.text.as_str()).collect();
        formatter.pad(&texts.join(","))
    }
}

impl fmt::Debug for Pipeline {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(formatter, "Pipeline({self})")
    }
}
