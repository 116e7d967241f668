//! Games and solutions as flat arrays. Nothing here changes once it is built.

mod adjacency;
mod definitions;
mod game;
mod labels;
mod node;
mod node_bits;
mod node_set;
mod numbers;
mod priorities;
mod reversal;
mod solution;

pub use game::Game;
pub use node::Node;
pub use node_set::NodeSet;
pub use priorities::Parity;
pub use solution::Solution;

pub use crate::support::player::Player;

pub(crate) use adjacency::{Adjacency, Lists};
pub(crate) use definitions::{Definitions, drop_repeats};
pub(crate) use game::Start;
pub(crate) use labels::Labels;
pub(crate) use node_bits::{NodeBits, WORD, Word, pieces, pieces_of};
