//! `smallest(P)` runs `P` on a copy of the draft, and keeps the result with the fewest latches and gates.

use crate::engine::manager::{Pipeline, Registry, Stage};
use crate::synthesis::synthesiser::Synthesiser;
use crate::synthesis::synthesiser::draft::Draft;
use crate::synthesis::synthesiser::pass::{Kind, Results, add};

pub(super) fn register(registry: &mut Registry) {
    add(
        registry,
        (Stage::Circuit, Kind::Combinator),
        "smallest",
        "smallest(P) keeps the smallest circuit that P leaves",
        |arguments| {
            let inner = arguments.pipeline()?;
            if inner.passes[0].stage != Stage::Circuit {
                return Err(arguments.error("`smallest` takes only passes on circuits"));
            }
            Ok(move |synthesiser: &mut Synthesiser<'_>, draft: &Draft| run(&inner, synthesiser, draft))
        },
    );
}

fn run(inner: &Pipeline, synthesiser: &mut Synthesiser<'_>, draft: &Draft) -> Results {
    let results = synthesiser.run_all(&inner.passes, draft.clone())?;
    Ok(Vec::from_iter(results.into_iter().min_by_key(Draft::size)))
}
