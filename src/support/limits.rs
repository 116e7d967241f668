//! The limits on the size of inputs, which the two pages on formats in `docs/` list, and a way to try an
//! allocation that may fail.

use std::cell::Cell;

/// Node indices are 32 bits, and the searches keep the upper half of the range for their own marks.
pub(crate) const NODES: u64 = 2_000_000_000;
/// Offsets into the edge arrays are 32 bits.
pub(crate) const EDGES: u64 = 4_000_000_000;
/// Text that comes out of an archive.
pub(crate) const DECOMPRESSED_BYTES: u64 = 8 << 30;
/// UTF-16 and UTF-32 text, which is converted in memory.
pub(crate) const WIDE_TEXT_BYTES: u64 = 512 << 20;
/// One line, or a stretch of text that defines nothing.
pub(crate) const LINE_BYTES: usize = 128 << 20;
/// Definitions of nodes that are already defined.
pub(crate) const REDEFINITIONS: usize = 4_000_000;
/// Pipelines inside pipelines, which run by native recursion.
pub(crate) const PIPELINE_NESTING: usize = 32;

/// The text of a specification or a circuit, which is held in memory.
pub(crate) const HELD_TEXT_BYTES: u64 = 1 << 30;
/// Atomic propositions of an automaton. Operations on BDDs recurse once for each.
pub(crate) const PROPOSITIONS: usize = 1000;
/// States of an automaton, and of its product with a Zielonka tree or a circuit.
pub(crate) const STATES: usize = 10_000_000;
/// Edges of such a product.
pub(crate) const TRANSITIONS: usize = 100_000_000;
pub(crate) const COLOURS: usize = 10_000_000;
/// Colours in an acceptance condition that is no parity condition, and complemented colours in any.
pub(crate) const GENERAL_COLOURS: usize = 1000;
/// The environment's choices at one state, and the successors of one state of a circuit.
pub(crate) const CHOICES: usize = 1_000_000;
pub(crate) const TREE_CHILDREN: usize = 100_000;
/// The values of latches that a model check holds: the number of latches for each state of the circuit.
pub(crate) const LATCH_VALUES: usize = 500_000_000;
pub(crate) const BDD_NODES: usize = 1 << 24;
/// The edges of a machine that is written or drawn, and the aliases of one label. That is some 200 MB of
/// text.
pub(crate) const MACHINE_PARTS: usize = 1 << 22;
/// Inputs, latches and gates of a circuit that is read.
pub(crate) const CIRCUIT_VARIABLES: usize = 50_000_000;
pub(crate) const CIRCUIT_INPUTS: usize = 100_000;
/// Latches that may start with either value.
pub(crate) const UNSET_LATCHES: usize = 16;

/// Signals of a formula. One part of it, after splitting, may have `PROPOSITIONS`.
pub(crate) const SIGNALS: usize = 10_000;
/// Distinct subformulas, as read and after each rewriting.
pub(crate) const SUBFORMULAS: usize = 4_000_000;
/// The bound of `X[n]`, `F[m:n]` and `G[m:n]`.
pub(crate) const DELAY: u64 = 10_000;
/// Steps of evaluating a TLSF file, beyond two for each expression in it.
pub(crate) const EVALUATION_STEPS: usize = 20_000_000;
/// Calls of TLSF functions inside each other.
pub(crate) const CALL_DEPTH: usize = 100_000;
/// Variables on one path of a decision diagram, or in the model check of one claim. Operations recurse once
/// for each.
pub(crate) const DIAGRAM_VARIABLES: usize = 5000;
/// These three keep a translation under 4 GiB.
pub(crate) const DIAGRAM_NODES: usize = 24_000_000;
pub(crate) const POSITION_WORDS: usize = 200_000_000;
pub(crate) const EXPLORED_NODES: usize = 10_000_000;

/// Edges of the automaton from which the circuit of a formula is built, with those within a step.
pub(crate) const EXTRACTED_TRANSITIONS: usize = 20_000_000;

/// Signals, latches and temporal subformulas in a model check against a formula.
pub(crate) const CHECKED_VARIABLES: usize = 200_000;

pub(crate) fn check_game_size(nodes: u128, edges: u128) -> Result<(), String> {
    if nodes > NODES.into() {
        Err(format!("the game has more than {NODES} nodes, which is the limit"))
    } else if edges > EDGES.into() {
        Err(format!("the game has more than {EDGES} edges, which is the limit"))
    } else {
        Ok(())
    }
}

thread_local!(static IS_FALLIBLE: Cell<bool> = const { Cell::new(false) });

/// Runs `reserve`, which handles failed allocations itself. At other times the program's allocator exits on a
/// failure.
pub(crate) fn with_fallible_allocation(reserve: impl FnOnce()) {
    IS_FALLIBLE.set(true);
    reserve();
    IS_FALLIBLE.set(false);
}

pub(crate) fn is_allocation_fallible() -> bool {
    IS_FALLIBLE.get()
}

/// Whether one allocation of `bytes` would succeed.
pub(crate) fn has_memory_for(bytes: usize) -> bool {
    let mut probe = Vec::<u8>::new();
    with_fallible_allocation(|| drop(probe.try_reserve_exact(bytes)));
    std::hint::black_box(probe).capacity() >= bytes
}
