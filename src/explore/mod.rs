//! Solves games that are only partly known: games given by a successor function, and games whose generation
//! was cut off.

pub(crate) mod explicit;
mod guide;
pub(crate) mod implicit;
pub(crate) mod incomplete;
mod nearest;
mod part;
mod rounds;
mod source;
mod states;
mod strategy;
