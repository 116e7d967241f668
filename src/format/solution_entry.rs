//! Adds one node's winner and moves to a solution. The readers of `paritysol` and of PGSolver's console
//! output share this.

use super::source::Failure;
use crate::game::{Game, Node, Player, Solution};
use crate::support::diagnostic::Fault;
use crate::support::error::{Error, Rejection};

/// The winner of a node and her move, by the ids of the file.
#[derive(Clone, Copy)]
pub(super) struct Verdict {
    pub(super) id: u64,
    pub(super) winner: Player,
    pub(super) chosen: Option<u64>,
}

impl Solution {
    pub(super) fn enter_several(
        &mut self,
        game: &Game,
        verdict: Verdict,
        further: &[u64],
        offset: u64,
    ) -> Result<(), Failure> {
        self.enter(game, verdict, offset)?;
        let Some(node) = game.node(verdict.id).filter(|&node| game.owner(node) == verdict.winner) else {
            return Ok(());
        };
        for &successor in further {
            let chosen = game
                .node(successor)
                .ok_or_else(|| Error::from(Rejection::IllegalMove { node: verdict.id, successor }))?;
            self.further_moves.push((node, chosen));
        }
        Ok(())
    }

    #[inline]
    pub(super) fn enter(
        &mut self,
        game: &Game,
        Verdict { id, winner, chosen }: Verdict,
        offset: u64,
    ) -> Result<(), Failure> {
        let node = game.node(id).ok_or_else(|| Error::from(Rejection::UnknownNode { node: id }))?;
        // Some solvers also give a move to the loser, which means nothing.
        let chosen = match chosen.filter(|_| game.owner(node) == winner) {
            Some(successor) => game
                .node(successor)
                .ok_or_else(|| Error::from(Rejection::IllegalMove { node: id, successor }))?,
            None => Node::NONE,
        };
        if self.winners[node].is_some_and(|earlier| (earlier, self.moves[node]) != (winner, chosen)) {
            return Err(Fault::new(offset, format!("node {id} was already decided otherwise")).into());
        }
        self.set(node, Some(winner), chosen);
        Ok(())
    }
}
