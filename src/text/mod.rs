//! What all texts share, files and pipelines alike: the tokens, and errors that point at a place.

pub(crate) mod diagnostic;
pub(crate) mod tokens;
