//! Graph routines. They know nothing of arenas or passes.

mod arrays;
pub(crate) mod attractor;
pub(crate) mod cycle_tops;
pub(crate) mod progress;
mod rounds;
pub(crate) mod scc;
pub(crate) mod set_attractor;
pub(crate) mod watches;
mod wave;

pub(crate) use arrays::{Graph, HiddenEdge};
pub(crate) use wave::Sets;
