//! Specifications and strategies as text. `docs/synthesis-formats.md` describes the formats.

pub(crate) mod aiger;
pub(crate) mod drawing;
pub(crate) mod hoa;
pub(crate) mod ltl;
mod refusals;
pub(crate) mod tlsf;
pub(crate) mod verdict;
pub(crate) mod verilog;
