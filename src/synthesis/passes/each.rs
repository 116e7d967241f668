//! `each(A,B,...)` runs each pass on its own copy of the draft. All results go on to the next pass, except
//! those that an earlier result `supersedes`, and in the end the smallest circuit is kept. With `[keep]` the
//! draft itself goes on too.

use super::handicap::MANY_MOVES;
use crate::engine::manager::{Pipeline, Registry, Stage};
use crate::synthesis::synthesiser::Synthesiser;
use crate::synthesis::synthesiser::draft::{Draft, Form};
use crate::synthesis::synthesiser::pass::{Kind, Results, add};

/// A strategy with more than `MANY_MOVES` moves is dropped if an earlier one has this many times fewer.
const FAR_FEWER: usize = 4;
/// A strategy is also dropped if it reaches more than this many nodes for each latch or gate of an earlier,
/// finished circuit.
const NODES_PER_GATE: usize = 20;

pub(super) fn register(registry: &mut Registry) {
    add(
        registry,
        (Stage::Strategy, Kind::Combinator),
        "each",
        "each(A,B) goes on with the results of all its passes, on circuits too [keep]",
        |arguments| {
            let (keeps, inner) = (arguments.flag("keep")?, arguments.pipeline()?);
            if !matches!(inner.passes[0].stage, Stage::Strategy | Stage::Circuit) {
                return Err(arguments.error("`each` takes only passes on strategies or on circuits"));
            }
            Ok(move |synthesiser: &mut Synthesiser<'_>, draft: &Draft| run(&inner, keeps, synthesiser, draft))
        },
    );
}

fn run(inner: &Pipeline, keeps: bool, synthesiser: &mut Synthesiser<'_>, draft: &Draft) -> Results {
    let mut results = Vec::new();
    for bound in &inner.passes {
        results.extend(synthesiser.run_pass(bound, &mut draft.clone())?);
    }
    results.extend((keeps && !results.is_empty()).then(|| draft.clone()));
    let mut kept: Vec<Draft> = Vec::new();
    for result in results {
        if !kept.iter().any(|earlier| supersedes(earlier, &result)) {
            kept.push(result);
        }
    }
    Ok(kept)
}

/// Whether `later` is not worth a circuit of its own. Two automata of one size are nearly always the same.
fn supersedes(earlier: &Draft, later: &Draft) -> bool {
    match (&earlier.form, &later.form) {
        (Form::Explored(earlier), Form::Explored(later)) => {
            later.found.moves().count() > MANY_MOVES.max(FAR_FEWER * earlier.found.moves().count())
        }
        (Form::Automaton(earlier), Form::Automaton(later)) => {
            (earlier.state_count(), earlier.edges.len()) == (later.state_count(), later.edges.len())
        }
        (Form::Finished(earlier), Form::Explored(later)) => {
            later.found.reached_count > NODES_PER_GATE * earlier.network.size()
        }
        _ => false,
    }
}
