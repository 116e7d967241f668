//! `simplify(A,B,...)` runs its rewritings in order until one applies, and then starts again on each new
//! part.

use crate::engine::manager::{Pipeline, Registry, Stage};
use crate::synthesis::synthesiser::Synthesiser;
use crate::synthesis::synthesiser::draft::Draft;
use crate::synthesis::synthesiser::pass::{Kind, Results, add};

pub(super) fn register(registry: &mut Registry) {
    add(
        registry,
        (Stage::Specification, Kind::Combinator),
        "simplify",
        "simplify(P) starts P again after each change, until none applies",
        |arguments| {
            let inner = arguments.pipeline()?;
            if inner.passes[0].stage != Stage::Specification {
                return Err(arguments.error("`simplify` takes only rewritings"));
            }
            Ok(move |synthesiser: &mut Synthesiser<'_>, draft: &Draft| run(&inner, synthesiser, draft))
        },
    );
}

fn run(inner: &Pipeline, synthesiser: &mut Synthesiser<'_>, draft: &Draft) -> Results {
    let (mut open, mut parts, mut has_changed) = (vec![draft.clone()], Vec::new(), false);
    'parts: while let Some(mut part) = open.pop() {
        for bound in &inner.passes {
            let results = synthesiser.run_pass(bound, &mut part)?;
            if !results.is_empty() {
                has_changed = true;
                open.extend(results.into_iter().rev());
                continue 'parts;
            }
        }
        parts.push(part);
    }
    Ok(if has_changed { parts } else { Vec::new() })
}
