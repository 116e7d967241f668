//! What a pass of synthesis is, and how it gets into the registry.

use std::rc::Rc;
use std::sync::Arc;

use super::Synthesiser;
use super::draft::{Draft, Form, Level, Wire};
use crate::engine::manager::{Arguments, BadArgument, Body, Registry, Stage};
use crate::support::overrun::Attempt;
use crate::synthesis::automaton::{Proposition, Signal};
use crate::synthesis::circuit::wiring::Fragment;
use crate::synthesis::logic::nnf::{Ltl, Store};
use crate::synthesis::options::Halt;

/// By default a rewriting may build or visit this many formulas. No formula of SYNTCOMP takes a hundredth of
/// this.
const REWRITING_WORK: u64 = 1 << 32;

/// What a pass makes of a draft. In the specification stage these are parts, which must all be met. In later
/// stages they are alternatives, of which one is kept. With none, the draft stays as it is.
pub(crate) type Results = Result<Vec<Draft>, Halt>;

type Run = dyn Fn(&mut Synthesiser<'_>, &Draft) -> Results + Send + Sync;

pub(crate) struct SynthesisPass {
    pub(super) kind: Kind,
    /// The budget that the pipeline gives with `[work=N]`.
    pub(super) work: Option<u64>,
    pub(super) run: Box<Run>,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Kind {
    /// The pass works on drafts of this level. If it runs into a limit, the draft stays as it is.
    Trial(Level),
    /// The pass takes drafts of this level to the next. If it has the option `[work=N]` and runs into a
    /// limit, the default lowering runs instead. Without that option, a limit is an error.
    Lowering(Level),
    /// The pass only runs other passes.
    Combinator,
}

/// Registers a pass. Every pass that is not a combinator takes the option `work`.
pub(crate) fn add<Pass: Fn(&mut Synthesiser<'_>, &Draft) -> Results + Send + Sync + 'static>(
    registry: &mut Registry,
    (stage, kind): (Stage, Kind),
    name: &str,
    description: &str,
    constructor: impl Fn(&mut Arguments<'_>) -> Result<Pass, BadArgument> + Send + Sync + 'static,
) {
    registry.add_in(stage, name, description, move |arguments| {
        let run = Box::new(constructor(arguments)?);
        let work = if kind == Kind::Combinator { None } else { arguments.value("work")? };
        Ok(Body::Other(Arc::new(SynthesisPass { kind, work, run })))
    });
}

/// Builds the circuit for a piece of the formula that a pass has shown to be realizable. It runs only if a
/// circuit is wanted.
pub(crate) type Builder = Rc<dyn Fn(&mut Synthesiser<'_>) -> Result<Fragment, Halt>>;

/// Sets signals that a pass has taken out of the parts. It is joined to the circuits of the parts at the end.
#[derive(Clone)]
pub(crate) enum Completion {
    Wire(Wire),
    Built(Builder),
}

/// What a rewriting makes of a formula. The formula must be realizable just if all `parts` are.
#[derive(Default)]
pub(crate) struct Rewritten {
    /// How often the rewriting applied. With 0, the rest is ignored.
    pub(crate) count: usize,
    /// There is at least one part, which may be `true`, and no part is the formula itself. No two parts have
    /// an output in common.
    pub(crate) parts: Vec<Ltl>,
    /// The signals that are gone from the parts. A wire reads only inputs, signals that are still there, and
    /// later wires.
    pub(crate) wires: Vec<Wire>,
    pub(crate) builder: Option<Builder>,
    /// Whether the outputs that `builder` sets are latches, as Moore semantics needs.
    pub(crate) is_latched: bool,
}

impl Rewritten {
    /// `formula` with the source of each wire in place of its signal.
    pub(crate) fn by_wires(store: &mut Store, formula: Ltl, wires: Vec<Wire>) -> Attempt<Rewritten> {
        if wires.is_empty() {
            return Ok(Rewritten::default());
        }
        let sources: foldhash::HashMap<_, _> = wires.iter().copied().collect();
        let parts = vec![store.with_signals(formula, |signal| sources.get(&signal).copied())?];
        Ok(Rewritten { count: wires.len(), parts, wires, ..Rewritten::default() })
    }
}

/// Registers `rewrite` as a pass of the specification stage. The pass runs `rewrite` under its budget, and
/// makes a draft of each part. Wires for outputs and the builder go into the plan, and wires for inputs stay
/// with the parts.
pub(crate) fn add_rewriting(
    registry: &mut Registry,
    name: &str,
    description: &str,
    rewrite: fn(&mut Store, Ltl, &[Proposition]) -> Attempt<Rewritten>,
) {
    let run = move |synthesiser: &mut Synthesiser<'_>, draft: &Draft| {
        let budget = synthesiser.budget(REWRITING_WORK);
        let Synthesiser { store, signals, moves_first, .. } = synthesiser;
        let rewritten = store.within(budget, |store| rewrite(store, draft.formula, signals))?;
        let is_input = |signal: &Signal| !signals[*signal as usize].is_output;
        // A controller that moves first cannot compute an output from the inputs of the same step.
        let reads_inputs = rewritten.builder.is_some() && !rewritten.is_latched
            || rewritten.wires.iter().any(|&(_, source)| store.signals(source).iter().any(is_input));
        if rewritten.count == 0 || *moves_first && reads_inputs {
            return Ok(Vec::new());
        }
        assert!(
            !rewritten.parts.is_empty() && !rewritten.parts.contains(&draft.formula),
            "a rewriting changes the formula"
        );
        let (outputs, inputs): (Vec<Wire>, _) =
            rewritten.wires.iter().partition(|wire| signals[wire.0 as usize].is_output);
        synthesiser.plan.completions.extend(outputs.into_iter().map(Completion::Wire));
        synthesiser.plan.completions.extend(rewritten.builder.map(Completion::Built));
        synthesiser.change_count = rewritten.count;
        let fixed_inputs = [&draft.fixed_inputs[..], &inputs].concat();
        let part =
            |formula| Draft { fixed_inputs: fixed_inputs.clone(), ..Draft::new(formula, Form::Formula) };
        Ok(rewritten.parts.into_iter().map(part).collect())
    };
    add(registry, (Stage::Specification, Kind::Trial(Level::Formula)), name, description, move |_| Ok(run));
}
