//! The built-in passes, a file each, or a folder if a pass has machinery of its own. `docs/passes.md`
//! describes them.

use crate::engine::manager::Registry;

/// Declares each module and calls its `register`, in the order of `pgopt passes`.
macro_rules! passes {
    ($($module:ident,)*) => {
        $(pub(crate) mod $module;)*

        pub(crate) fn register_all(registry: &mut Registry) {
            $($module::register(registry);)*
        }
    };
}

passes! {
    deadend,
    selfloop,
    uniform,
    cycles,
    solitaire,
    psol,
    psol_b,
    psol_q,
    cores,
    lift,
    fatal,
    dominated,
    compress,
    propagate,
    lower,
    contract,
    merge_scc,
    bisim,
    reachable,
    zielonka,
    promote,
    tangle,
    improve,
    quasi,
    spm,
    fpj,
    external,
    repeat,
    scc,
    budget,
    escalate,
    race,
    named,
}
