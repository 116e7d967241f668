//! Runs passes, and knows no particular one: the arena that they change, the searches that they share, and
//! the manager.

pub(crate) mod analysis;
pub(crate) mod arena;
pub(crate) mod manager;
pub(crate) mod outside;
pub(crate) mod store;
