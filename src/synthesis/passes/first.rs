//! `first(A,B,...)` runs each pass on its own copy of the draft, and keeps the first result.

use crate::engine::manager::{Pipeline, Registry, Stage};
use crate::synthesis::synthesiser::Synthesiser;
use crate::synthesis::synthesiser::draft::Draft;
use crate::synthesis::synthesiser::pass::{Kind, Results, add};

pub(super) fn register(registry: &mut Registry) {
    add(
        registry,
        (Stage::Translation, Kind::Combinator),
        "first",
        "first(A,B) keeps the result of the first pass that has one",
        |arguments| {
            let inner = arguments.pipeline()?;
            Ok(move |synthesiser: &mut Synthesiser<'_>, draft: &Draft| run(&inner, synthesiser, draft))
        },
    );
}

fn run(inner: &Pipeline, synthesiser: &mut Synthesiser<'_>, draft: &Draft) -> Results {
    for bound in &inner.passes {
        let results = synthesiser.run_pass(bound, &mut draft.clone())?;
        if !results.is_empty() {
            return Ok(results);
        }
    }
    Ok(Vec::new())
}
