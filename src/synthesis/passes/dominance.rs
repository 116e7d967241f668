//! Lets the games of a part leave out a value of a signal if the other is at least as good for its player.
//! `Positions::forced_value` does that as a game is explored, and says why it keeps the winner.

use crate::engine::manager::{Registry, Stage};
use crate::synthesis::synthesiser::Synthesiser;
use crate::synthesis::synthesiser::draft::{Draft, Level};
use crate::synthesis::synthesiser::pass::{Kind, Results, add};

pub(super) fn register(registry: &mut Registry) {
    add(
        registry,
        (Stage::Translation, Kind::Trial(Level::Formula)),
        "dominance",
        "Leave dominated moves out of the games that follow",
        |_| Ok(run),
    );
}

fn run(_: &mut Synthesiser<'_>, draft: &Draft) -> Results {
    Ok(vec![Draft { prunes: true, ..draft.clone() }])
}
