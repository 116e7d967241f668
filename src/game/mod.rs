//! Parity games and their solutions in memory: the arrays, the routines on their graphs, the verifier,
//! evidence and the generators.

mod all_moves;
pub(crate) mod builder;
mod evidence;
#[cfg(feature = "cli")]
pub(crate) mod generate;
pub(crate) mod graph;
mod ir;
pub(crate) mod verify;

pub use evidence::Play;
pub use ir::{Game, Node, NodeSet, Parity, Player, Solution};

pub(crate) use ir::{Adjacency, Definitions, NodeBits, Start, drop_repeats, pieces, pieces_of};
