//! The passes of synthesis, a file each. `docs/synthesis.md` describes them.

use std::sync::{Arc, LazyLock};

use super::synthesiser::recipe::Recipe;
use crate::built_ins;
use crate::engine::manager::{Body, Pipeline, Registry, Stage};

/// The default pipeline. The cheap rewritings come first, and `simplify` starts again after each change,
/// since removing a signal can allow a split, and a split can allow removing a signal. The guesses `separate`
/// and `registers` must solve games, so each is made once, afterwards. A controller that reads no input wins
/// many arbiters in a tiny game, so `blind` guesses that before the real game is explored.
///
/// For a circuit, no one game and no one set of moves is best: handicaps find machines with very few states,
/// reading an input can save latches, and more moves give more states to merge but take longer. So `each`
/// follows all these alternatives. `chosen-moves` runs before `all-moves`, since a game that has run into a
/// limit can list no more moves. Only the smaller result of `decompose` and `factor` goes on to `vary`, which
/// takes most of the time.
const SYNTHESISE: &str = "simplify(polarity,equalities,split,datapath,delays,invariants,monitor),separate,twins,registers,\
                          dominance,first(blind,explore),\
                          solve,\
                          each[keep](schedule,handicap,unblind),each(chosen-moves,all-moves[dominated],all-moves),play,widen,merge,\
                          smallest(each(decompose,factor),resubstitute),own-codes,vary,resubstitute[thorough]";

/// For each level of a draft, the pass that takes it to the next.
const LOWERINGS: &str = "explore,chosen-moves,play,widen,decompose";

/// Declares each module and calls its `register`, in the order of `pgopt passes`.
macro_rules! passes {
    ($($module:ident,)*) => {
        $(mod $module;)*

        fn register_all(registry: &mut Registry) {
            $($module::register(registry);)*
        }
    };
}

passes! {
    polarity,
    equalities,
    split,
    datapath,
    invariants,
    monitor,
    simplify,
    separate,
    twins,
    registers,
    dominance,
    blind,
    explore,
    first,
    schedule,
    handicap,
    unblind,
    moves,
    play,
    widen,
    merge,
    each,
    gates,
    resubstitute,
    own_codes,
    vary,
    smallest,
}

/// The built-in passes of all stages.
pub(crate) fn with_game_passes() -> Registry {
    let mut registry = built_ins::game_passes();
    register_all(&mut registry);
    registry.add_in(
        Stage::Whole,
        "synthesise",
        &format!("All stages; the default of `synth`: {SYNTHESISE}"),
        |_| Ok(Body::Other(Arc::new(DEFAULTS[0].clone()))),
    );
    registry
}

static DEFAULTS: LazyLock<[Pipeline; 2]> = LazyLock::new(|| {
    let registry = with_game_passes();
    [SYNTHESISE, LOWERINGS].map(|text| registry.parse(text).expect("the passes are built in"))
});

/// The passes of `given`, with the default passes in each stage for which `given` has none.
pub(super) fn recipe(given: &Pipeline) -> Recipe {
    Recipe::new(given, &DEFAULTS[0], DEFAULTS[1].clone())
}
