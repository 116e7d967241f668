//! Strategies as machines, and the way from a machine to gates.

pub(crate) mod decompose;
pub(crate) mod encode;
mod factor;
pub(crate) mod machine;
