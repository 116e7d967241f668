//! What several passes share: searches on an arena.

pub(crate) mod attractor;
pub(crate) mod components;
pub(crate) mod fatal;
pub(crate) mod fingerprint;
pub(crate) mod locality;
pub(crate) mod recurrence;
pub(crate) mod regions;
pub(crate) mod set_solver;
pub(crate) mod tops;
