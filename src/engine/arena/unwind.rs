//! The one place that undoes the trail, last step first, and so maps a solution back to the input.

use super::mend::Mending;
use super::node_edit::merges_of;
use super::repair::Repairer;
use super::repair_check::RepairCheck;
use super::trail::{Change, Mark, Step};
use super::{Arena, Reason, Stop};
use crate::game::{Node, Solution};
use crate::support::deadline::Deadline;
use crate::support::error::Error;

/// What undoing a part of the trail came to.
#[derive(Default)]
pub(crate) struct Unwound {
    /// The nodes that may now be both live and decided.
    pub(super) touched: Vec<Node>,
    /// Whether nodes were left undecided because their strategies were not ready by the deadline.
    pub(crate) is_late: bool,
    /// The error that names a pass whose rewrite changed a winner.
    pub(crate) fault: Option<Error>,
}

impl Unwound {
    pub(super) fn require_whole(self) -> Result<(), Stop> {
        match self.fault {
            Some(error) => Err(Reason::Error(error).into()),
            None if self.is_late => Err(Reason::TimedOut(None).into()),
            None => Ok(()),
        }
    }
}

impl Arena {
    /// What is decided, with strategies that win in the game that the arena was made from. Only undoing a
    /// rewrite can fail.
    pub(crate) fn into_solution(self) -> Result<Solution, Stop> {
        let (solution, unwound) = self.into_solution_by(&Deadline::default());
        unwound.require_whole().map(|()| solution)
    }

    /// `into_solution` with a deadline, since strategy repairs can take long. If a repair is due after
    /// `deadline`, all nodes that were live at the first edge removal or rewrite are left undecided.
    pub(crate) fn into_solution_by(mut self, deadline: &Deadline) -> (Solution, Unwound) {
        let start = self.trail.first().map(|first| Mark { steps: 0, gone: first.gone_before });
        if self.graph.successors.exceeds_cache() {
            self.decided.order =
                if start.is_some() { self.gone.clone() } else { std::mem::take(&mut self.gone) };
        }
        let unwound = start.map(|start| self.unwind(start, deadline)).unwrap_or_default();
        (self.decided, unwound)
    }

    /// Undoes the changes since `mark`, last to first, but keeps the winners: `decided` is a solution of the
    /// current game before and after each step.
    pub(super) fn unwind(&mut self, mark: Mark, deadline: &Deadline) -> Unwound {
        let mut touched = self.gone[mark.gone..].to_vec();
        let mut fault = None;
        // The merges of the run of rewrites that is being undone, last first.
        let mut merges = Vec::new();
        let mut repairer: Option<Repairer> = None;
        let mut is_repaired = true;
        let mut steps = self.trail.split_off(mark.steps);
        let first_cut = steps.iter().position(|step| matches!(step.change, Change::Cut { .. }));
        let mut check = RepairCheck::new(self);
        let mut harmless: usize = 0;
        loop {
            if harmless == 0 && is_repaired {
                harmless = check.harmless_steps(self, &steps);
            }
            let Some(Step { gone_before, change }) = steps.pop() else { break };
            let is_harmless = harmless > 0;
            harmless = harmless.saturating_sub(1);
            self.revive(gone_before);
            match change {
                Change::Cut { node, edges, choices } => {
                    self.graph.restore_edges(node, &edges);
                    let is_lost =
                        !is_harmless && self.decided.winners[node] == Some(self.owner(node).opponent());
                    is_repaired = is_repaired && !(is_lost && deadline.has_passed());
                    if is_repaired && is_lost {
                        let targets: Vec<Node> = edges.iter().map(|edge| edge.to).collect();
                        let repairer = repairer.get_or_insert_with(|| Repairer::new(self.capacity()));
                        repairer.repair(self, node, &targets, &choices, &mut touched);
                    } else if !is_repaired && Some(steps.len()) == first_cut {
                        self.undecide_live_nodes();
                    }
                }
                Change::Priorities(changes) => {
                    let priorities = self.graph.priorities_mut();
                    for (node, old, _) in changes {
                        priorities[node] = old;
                    }
                }
                Change::Merge { pairs, before } => {
                    self.graph = before.graph;
                    self.start = before.start;
                    self.spread_over_classes(&self.leaders(&pairs));
                }
                Change::Rewrite(rewrite) => {
                    merges.extend(merges_of(&rewrite.edits));
                    let Some(before) = rewrite.before else { continue };
                    merges.reverse();
                    if !is_repaired {
                        self.undecide_live_nodes();
                    }
                    match self.undo_rewrites(&rewrite.pass, before, &merges, deadline, &mut touched) {
                        Mending::Done => {}
                        Mending::OutOfTime => is_repaired = false,
                        Mending::Unsound(error) => fault = fault.or(Some(error)),
                    }
                    merges.clear();
                }
                Change::Drop(_) => {}
            }
        }
        self.revive(mark.gone);
        Unwound { touched, is_late: !is_repaired, fault }
    }

    fn undecide_live_nodes(&mut self) {
        for node in Node::range(self.decided.winners.len()).filter(|&node| self.live[node]) {
            self.decided.set(node, None, Node::NONE);
        }
    }

    fn revive(&mut self, gone_before: usize) {
        self.forget_priority_order();
        self.cache.clear();
        self.live_count += self.gone.len() - gone_before;
        for node in self.gone.drain(gone_before..) {
            self.live[node] = true;
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::game::verify::verify_partial;
    use crate::game::{Game, Player};

    #[test]
    fn past_the_deadline_only_what_needs_no_repair_stays_decided() {
        let game: Game = "0 0 1 1,2; 1 2 0 0; 2 4 0 0; 3 1 1 3;".parse().unwrap();
        let mut arena = Arena::new(&game);
        arena.award_region(Player::Odd, [(Node(3), Node(3))]);
        arena.remove_edges(Node(0), &[Node(1)], |_| None).unwrap();
        arena.award_region(Player::Even, [(Node(0), Node::NONE), (Node(2), Node(0))]);
        let (solution, unwound) =
            arena.clone().into_solution_by(&Deadline::at(Some(std::time::Instant::now())));
        assert_eq!(
            (solution.undecided_count(), unwound.is_late, verify_partial(&game, &solution)),
            (3, true, Ok(()))
        );
        assert_eq!(arena.into_solution().unwrap().undecided_count(), 0);
    }
}
