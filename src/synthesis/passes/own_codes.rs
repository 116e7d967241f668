//! Builds the gates once more from the unmerged machine, with codes that follow the structure of the formula
//! (see `translation::codes`), and keeps the new circuit if it is smaller.

use super::resubstitute::{PATIENCE, shrunk};
use crate::engine::manager::{Registry, Stage};
use crate::synthesis::strategy::encode::{Design, Style};
use crate::synthesis::synthesiser::Synthesiser;
use crate::synthesis::synthesiser::draft::{Draft, Form, Level};
use crate::synthesis::synthesiser::pass::{Kind, Results, add};

/// On SYNTCOMP's formulas, this pass never shrinks a circuit of up to this size.
const FEW_GATES: usize = 12;

pub(super) fn register(registry: &mut Registry) {
    add(
        registry,
        (Stage::Circuit, Kind::Trial(Level::Gates)),
        "own-codes",
        "Try the states of the formula's components as the code",
        |_| Ok(run),
    );
}

fn run(synthesiser: &mut Synthesiser<'_>, draft: &Draft) -> Results {
    let Form::Gates(Design { freedom, .. }) = &draft.form else { return Ok(Vec::new()) };
    let Some(codes) = freedom.own_codes.as_ref().filter(|_| draft.size() > FEW_GATES) else {
        return Ok(Vec::new());
    };
    let (space, allowance) = (synthesiser.workspace.space()?, synthesiser.budget(synthesiser.step_work()));
    let mut results = Vec::new();
    for style in [Style::Decomposed, Style::Factored] {
        let design = Design::new(space, freedom, (&freedom.machine, codes.clone()), style, allowance)?;
        results.push(draft.with(Form::Gates(shrunk(
            space,
            design,
            PATIENCE,
            allowance,
            &mut synthesiser.random,
        )?)));
    }
    Ok(Vec::from_iter(results.into_iter().min_by_key(Draft::size).filter(|best| best.size() < draft.size())))
}
