//! Finds the steps that change a winner, by solving the game after each of them.

use super::{Frame, Teller};
use crate::built_ins::solve_again;
use crate::engine::arena::{Arena, Subgames};
use crate::game::verify::verify_partial;
use crate::game::{Game, Node, Player, Solution};
use crate::support::deadline::Deadline;

pub(super) struct Judge {
    /// The true winner of each node that is live before the next step.
    winners: Vec<Option<Player>>,
}

impl Judge {
    /// A judge for the run that left `end` and `solution`, unless that run is plainly right. A run with a
    /// rewrite always gets a judge, since undoing the rewrite may have corrected the solution and so hidden a
    /// wrong step.
    pub(super) fn if_needed(game: &Game, end: &Arena, solution: &Solution) -> Option<Judge> {
        let is_sound = end.counts.rewrites == 0 && verify_partial(game, solution).is_ok();
        if is_sound && end.live_count() == 0 {
            return None;
        }
        let (winners, at_end) = (true_winners(&Arena::new(game)), true_winners(end));
        (!is_sound || end.nodes().any(|node| at_end[node] != winners[node])).then_some(Judge { winners })
    }

    /// Marks `step` if it is wrong, and returns whether it is right. The step must just have been replayed on
    /// the arena of `teller`.
    pub(super) fn judge(&mut self, teller: &Teller<'_>, step: &mut Frame) -> bool {
        let old = std::mem::replace(&mut self.winners, true_winners(&teller.arena));
        let mut new = self.winners.clone();
        for &(index, winner, _) in &step.won {
            new[index] = Some(Player::BOTH[usize::from(winner)]);
        }
        for &(index, leader) in &step.merged {
            new[index] = new[leader];
        }
        let mut verdicts = Vec::new();
        for player in Player::BOTH {
            let opponent = player.opponent();
            let is_lost = |&node: &Node| old[node] == Some(player) && new[node] == Some(opponent);
            let lost: Vec<Node> = teller.game.nodes().filter(is_lost).collect();
            if !lost.is_empty() {
                let names = teller.names(lost.iter().copied());
                verdicts.push(format!("{player} wins {names} before this step, and {opponent} after it."));
            }
            let reason = format!("The step is wrong: {player} wins it before, and {opponent} after.");
            step.reasons.extend(lost.iter().map(|node| (node.index(), reason.clone())));
        }
        if verdicts.is_empty() {
            return true;
        }
        step.title = format!("Wrong: {}", step.title);
        verdicts.push("By the pass's own account:".to_owned());
        step.text.splice(0..0, verdicts);
        false
    }
}

/// The winner of each live node.
fn true_winners(arena: &Arena) -> Vec<Option<Player>> {
    let game = Subgames::new(arena).game(arena, arena.nodes());
    let solution = solve_again(&game, &Deadline::default()).expect("there is no deadline");
    let mut winners = vec![None; arena.capacity()];
    for (node, &winner) in arena.nodes().zip(&solution.winners) {
        winners[node] = winner;
    }
    winners
}
