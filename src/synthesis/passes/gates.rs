//! `decompose` and `factor` number the states of a machine in binary, and build gates for its outputs and
//! its next state. `strategy::encode` has both methods.

use crate::engine::manager::{Registry, Stage};
use crate::synthesis::strategy::encode::{Design, Style};
use crate::synthesis::synthesiser::Synthesiser;
use crate::synthesis::synthesiser::draft::{Draft, Form, Level};
use crate::synthesis::synthesiser::pass::{Kind, Results, add};

pub(super) fn register(registry: &mut Registry) {
    add(
        registry,
        (Stage::Circuit, Kind::Lowering(Level::Machine)),
        "decompose",
        "Build gates by splitting each function into two smaller ones",
        |_| Ok(decompose),
    );
    add(
        registry,
        (Stage::Circuit, Kind::Trial(Level::Machine)),
        "factor",
        "Build gates by factoring a sum of products for each function",
        |_| Ok(factor),
    );
}

fn decompose(synthesiser: &mut Synthesiser<'_>, draft: &Draft) -> Results {
    build(synthesiser, draft, Style::Decomposed)
}

fn factor(synthesiser: &mut Synthesiser<'_>, draft: &Draft) -> Results {
    if synthesiser.effort == 0 { Ok(Vec::new()) } else { build(synthesiser, draft, Style::Factored) }
}

fn build(synthesiser: &Synthesiser<'_>, draft: &Draft, style: Style<'_>) -> Results {
    let Form::Machine(freedom, machine) = &draft.form else { return Ok(Vec::new()) };
    let (codes, allowance) =
        ((0..machine.states.len() as u32).collect(), synthesiser.budget(synthesiser.step_work()));
    let design = Design::new(synthesiser.workspace.space()?, freedom, (machine, codes), style, allowance)?;
    Ok(vec![draft.with(Form::Gates(design))])
}
