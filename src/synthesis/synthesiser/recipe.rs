//! Sorts the passes of a pipeline into the stages of synthesis.

use crate::engine::manager::{Body, BoundPass, Pipeline, Stage};

/// The passes of each stage.
pub(crate) struct Recipe {
    passes: Vec<BoundPass>,
    /// For each level but the last, the pass that takes a draft to the next level if no pass of the pipeline
    /// has done so.
    pub(super) lowerings: Pipeline,
}

impl Recipe {
    /// Expands named pipelines such as `synthesise` in `given`. A stage for which `given` has no pass gets
    /// the passes that `default` has for it.
    pub(crate) fn new(given: &Pipeline, default: &Pipeline, lowerings: Pipeline) -> Recipe {
        let mut passes = Vec::new();
        for bound in &given.passes {
            match &bound.body {
                Body::Other(body) if let Some(named) = body.downcast_ref::<Pipeline>() => {
                    passes.extend_from_slice(&named.passes)
                }
                _ => passes.push(bound.clone()),
            }
        }
        let given_stages: Vec<Stage> = passes.iter().map(|bound| bound.stage).collect();
        passes.extend(default.passes.iter().filter(|bound| !given_stages.contains(&bound.stage)).cloned());
        Recipe { passes, lowerings }
    }

    pub(crate) fn of(&self, stage: Stage) -> impl Iterator<Item = &BoundPass> {
        self.passes.iter().filter(move |bound| bound.stage == stage)
    }
}
