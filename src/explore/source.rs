//! What the search needs to know of a game. A *front end* (`implicit` or `explicit`) provides it.

use super::part::Id;
use crate::game::Player;
use crate::support::error::Error;

/// A game whose states have ids.
pub(super) trait Source {
    type Error: From<Error>;

    /// Adds the successors of a state to `successors`, and returns its owner and priority.
    fn expand(&mut self, id: Id, successors: &mut Vec<Id>) -> Result<(Player, u32), Self::Error>;

    fn outlook(&mut self, id: Id) -> Result<Outlook, Self::Error>;
}

/// What is known of a state without exploring it.
pub(super) struct Outlook {
    /// The front end's guess at the value of the state. A higher hint looks better for Even.
    pub(super) hint: f64,
    pub(super) owner: Player,
    pub(super) priority: u32,
}
