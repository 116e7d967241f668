//! The named pipelines.

use crate::engine::manager::Registry;

/// A short psolQ ends most games from practice. The others fall apart into SCCs, each with few priorities
/// that matter, where two levels of `fatal` end them. For the rest the cheap passes go round until they are
/// stuck, after the merges that make them cheaper. `lift` then runs twice: on priorities that `propagate` has
/// raised, which gives more targets, and on those that `lower` leaves, which block fewer attractors.
/// `fatal(psolQ)` ends the games of the family `two-counters-plus`, which all of these leave.
///
/// Only when all that is stuck come the steps that no game from practice needs. `cores` finds the regions in
/// which the winner needs another priority on each path, and `dominated` and `merge-scc` keep every winning
/// strategy, so undoing them solves nothing again. The last `lift` simplifies the game anew for each edge,
/// since binding a node to one move opens chains, cycles and detours. The budgets only save time on large
/// games with very many priorities; the last is some tenths of a second, which the games of under 30 nodes in
/// a hunt did not use up.
const REDUCE: &str = "uniform,selfloop,budget[work=16](psolQ[last-two]),\
                      scc(uniform,contract,lower,compress,budget[work=500](fatal(fatal))),\
                      repeat(repeat(repeat(contract,selfloop,psolB,cycles,solitaire,compress,propagate,psolQ),\
                      bisim,lift,lower,compress,psolQ,lift,budget[work=500](fatal(psolQ))),\
                      cores,merge-scc,dominated,budget[work=500,least=30000000](\
                      lift(repeat(contract,selfloop,cycles,lower,compress,dominated,fatal(cores)))))";

/// One parity, sinks and a few rounds of Zielonka's algorithm end nearly every game from practice. psolB is
/// near linear on the games with thousands of small dominions that defeat the complete solvers. What is left
/// is hard for some solver, so they race. Two runners get most of the work, one for each core of a small
/// machine: tangle learning, which is seldom far from the best, and the solvers whose bad cases differ most
/// from it. Of those, `improve` often ends in a few rounds, and `fatal(psolQ)` ends soon or never. Zielonka's
/// algorithm gains or loses share by its progress. `promote` and psolB get small shares, which cost little,
/// in case a game suits them, and so does `quasi`, for its bound.
const SOLVE: &str = "uniform,selfloop[sinks],uniform,budget[work=12](zielonka),budget[work=4,renew](psolB),\
                     race[shares=32:32:16:1:1:1](tangle[recursive],\
                     repeat(budget[work=24](improve),budget[work=400](fatal(psolQ)),improve),\
                     scc(zielonka),promote,psolB,quasi)";

pub(super) fn register(registry: &mut Registry) {
    for (name, purpose, text) in
        [("reduce", "Polynomial passes only", REDUCE), ("solve", "Complete; the default", SOLVE)]
    {
        registry.add(name, &format!("{purpose}: {text}"), move |arguments| arguments.parse_pipeline(text));
    }
}
