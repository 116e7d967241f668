//! Utilities that every layer uses and that know nothing of games: errors, limits, deadlines, threads and
//! tokens.

pub(crate) mod cleanup;
pub(crate) mod deadline;
pub(crate) mod diagnostic;
pub(crate) mod error;
pub(crate) mod fingerprint;
pub(crate) mod fold;
pub(crate) mod limits;
pub(crate) mod overrun;
pub(crate) mod parallel;
pub(crate) mod player;
#[cfg(feature = "synthesis")]
pub(crate) mod precedence;
#[cfg(feature = "synthesis")]
pub(crate) mod random;
pub(crate) mod team;
pub(crate) mod tokens;
pub(crate) mod union_find;
