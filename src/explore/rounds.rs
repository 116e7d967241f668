//! Decides when to run the passes on the explored part, and when the search is over.
//!
//! A round explores a quota of states as the [`Guide`] says, and then runs the passes to find the new
//! *favourite*: the player who wins the start node with the moves tried so far. The quota is small after the
//! favourite has changed, and grows while the favourite stays the same. A run is delayed until the explored
//! part is about as large as the games of all earlier runs together, so all runs together cost a constant
//! times the explored part.
//!
//! The search is fair. The guide chooses a fixed share of the explored states breadth-first,
//! and each time the explored states have grown by a fixed factor, the passes *try a proof* on those nearest
//! states: they run with all other states lost for one player. What she wins even so, she wins in the whole
//! game. So a winning strategy within the `k` nearest states is found after a constant times `k` states, even
//! if the guide follows another strategy.

use std::time::Instant;

use super::guide::{FAIR_FROM, FAIR_PART, Guide};
use super::part::{Id, Part};
use super::source::Source;
use crate::built_ins;
use crate::engine::arena::Arena;
use crate::engine::manager::{PassRecord, Pipeline, RunOptions};
use crate::game::{Game, Node, Player, Solution};
use crate::support::deadline::Deadline;
use crate::support::error::Error;
use crate::support::parallel::lock;

// These constants, and `FAIR_PART` and `FAIR_FROM` in the guide, were measured on the games of
// `benches/explore.rs`.

/// The quota after the favourite has changed. Quotas are multiples of the number of states explored so far.
const LEAST_QUOTA: f64 = 1.0 / 32.0;
/// The largest quota while the games of all runs together are smaller than `FREE_SIZE`. After that the
/// largest is `MOST_QUOTA`.
const MOST_FREE_QUOTA: f64 = 0.7;
const MOST_QUOTA: f64 = 7.0;
/// The factor by which the quota grows in each round that keeps the favourite.
const QUOTA_GROWTH: f64 = 1.5;
/// A run waits until the earlier runs together had no more nodes and edges than the part has, plus this many.
/// On a small game runs are so cheap that many of them pay.
const FREE_SIZE: usize = 1_000_000;
/// The part grows by this factor between two proofs that are tried on all of it. The players take turns.
const PROOF_SPACING: usize = 8;
/// A proof on the nearest states uses the breadth-first share of the part, or this many states if that is
/// more. It uses fewer if the breadth-first search meets an unexplored state before that.
const CHEAP_PROOF_NODES: usize = 100_000;

/// A callback for after each pass. It gets the game of the run, the name and the text of the pass, and the
/// arena that the pass has left.
pub(crate) type AfterPass<'a> = &'a mut dyn FnMut(&Game, &str, &str, &Arena);

/// How a search ended.
pub(super) struct Ending {
    pub(super) part: Part,
    /// The winner of the start node, with a solution in which her strategy from there stays inside the part.
    pub(super) win: Option<(Player, Solution)>,
    /// Whether a limit ended the search without a winner.
    pub(super) is_cut_short: bool,
    pub(super) is_out_of_time: bool,
    pub(super) runs: usize,
    /// The records of the passes in the last run of the pipeline.
    pub(super) records: Vec<PassRecord>,
}

/// The winner of the start node, with a solution in which her strategy from there stays inside the part.
type Win = (Player, Solution);

struct Explorer<'a, 'b, S> {
    guide: Guide<'a, S>,
    runs: Runs<'a, 'b>,
    most_nodes: usize,
    quota: f64,
    /// The size of the part at which the next proof is tried on all of it, and the player for whom the last
    /// such proof was tried.
    next_proof: (usize, Player),
    /// The number of explored states at which the next proofs are tried on the nearest ones.
    next_near_proof: usize,
}

/// Explores from `start` until its winner is known, a limit is reached or no state is left to explore.
pub(super) fn search<S: Source>(
    source: &mut S,
    start: Id,
    pipeline: &Pipeline,
    options: &RunOptions,
    most_nodes: Option<usize>,
    after_pass: AfterPass<'_>,
) -> Result<Ending, S::Error> {
    let deadline = options.deadline();
    let mut search = Explorer {
        guide: Guide::new(source, start),
        runs: Runs { pipeline, options, after_pass, deadline, count: 0, size: 0, records: Vec::new() },
        most_nodes: most_nodes.unwrap_or(usize::MAX),
        quota: LEAST_QUOTA,
        next_proof: (0, Player::Odd),
        // The first try comes a little after the guide has begun to explore breadth-first.
        next_near_proof: FAIR_FROM + FAIR_FROM / 8,
    };
    let win = search.run()?;
    let Explorer { mut guide, runs, .. } = search;
    let is_out_of_time = win.is_none() && runs.deadline.has_passed();
    let is_cut_short = is_out_of_time || win.is_none() && !guide.is_whole();
    Ok(Ending {
        part: guide.part,
        win,
        is_cut_short,
        is_out_of_time,
        runs: runs.count,
        records: runs.records,
    })
}

impl<S: Source> Explorer<'_, '_, S> {
    fn run(&mut self) -> Result<Option<Win>, S::Error> {
        loop {
            if let Some(win) = self.explore_quota()? {
                return Ok(Some(win));
            } else if self.guide.part.len() == 0 || self.runs.deadline.has_passed() {
                return Ok(None);
            } else if self.guide.is_whole() {
                let solution = self.runs.solve(&self.guide.part.game(|_| true, Player::Even, true))?;
                return Ok(solution.winner(Node(0)).map(|winner| (winner, solution)));
            } else if let Some(win) = self.find_favourite()? {
                return Ok(Some(win));
            } else if self.guide.part.len() >= self.most_nodes {
                let win = self.try_proof(Player::Even)?;
                return Ok(if win.is_some() { win } else { self.try_proof(Player::Odd)? });
            }
            let (size, last_prover) = self.next_proof;
            if self.guide.part.size() >= size {
                self.next_proof = (PROOF_SPACING * self.guide.part.size(), last_prover.opponent());
                if let Some(win) = self.try_proof(last_prover.opponent())? {
                    return Ok(Some(win));
                }
            }
        }
    }

    /// Explores the states of one round. A proof on the nearest states may end the search meanwhile.
    fn explore_quota(&mut self) -> Result<Option<Win>, S::Error> {
        let before = self.guide.part.len();
        let end = before + (before as f64 * self.quota) as usize + 1;
        // If the guide runs out of moves, the favourite may have won. If the guide had none at the start of
        // the round, only more states can help.
        let may_end_early = self.guide.has_open_move();
        while self.guide.part.len() < self.most_nodes && !self.runs.deadline.has_passed() {
            let is_done = self.guide.part.len() >= end || may_end_early && !self.guide.has_open_move();
            if is_done && self.runs.size <= FREE_SIZE + self.guide.part.size() || !self.guide.step()? {
                break;
            }
            self.runs.show_progress(self.guide.part.len());
            if self.guide.part.len() >= self.next_near_proof
                && let Some(win) = self.try_near_proofs()?
            {
                return Ok(Some(win));
            }
        }
        Ok(None)
    }

    /// Runs the passes on the moves tried so far, and has the guide follow the winner. She has won the whole
    /// game if that leaves the guide no open move.
    fn find_favourite(&mut self) -> Result<Option<Win>, S::Error> {
        let solution = self.runs.solve(&self.guide.game())?;
        let winner = solution.winner(Node(0));
        let stays = winner.is_none_or(|winner| winner == self.guide.favourite);
        let most = if self.runs.size < FREE_SIZE { MOST_FREE_QUOTA } else { MOST_QUOTA };
        self.quota = if stays { most.min(QUOTA_GROWTH * self.quota) } else { LEAST_QUOTA };
        self.guide.follow(&solution)?;
        Ok(winner.filter(|_| !self.guide.has_open_move()).map(|winner| (winner, solution)))
    }

    /// Whether `player` wins with all unexplored states lost for her.
    fn try_proof(&mut self, player: Player) -> Result<Option<Win>, Error> {
        let solution = self.runs.solve(&self.guide.part.game(|_| true, player.opponent(), true))?;
        Ok((solution.winner(Node(0)) == Some(player)).then_some((player, solution)))
    }

    /// Whether a player wins with all but the nearest states lost for her. The next try is due when the
    /// number of explored states has grown by half.
    fn try_near_proofs(&mut self) -> Result<Option<Win>, Error> {
        let Guide { part, nearest, .. } = &mut self.guide;
        self.next_near_proof = part.len() + part.len() / 2;
        let most = (part.len() / FAIR_PART).max(CHEAP_PROOF_NODES);
        nearest.extend_to(part, most);
        let count = nearest.len().min(most);
        for player in Player::BOTH {
            let solution = self.runs.solve_uncharged(&nearest.game(part, count, player.opponent()))?;
            if solution.winner(Node(0)) == Some(player) {
                return Ok(Some((player, nearest.in_part(part, &solution, player))));
            }
        }
        Ok(None)
    }
}

/// Runs the pipeline under the limits of the whole search, and counts its runs.
struct Runs<'a, 'b> {
    pipeline: &'a Pipeline,
    options: &'a RunOptions,
    after_pass: AfterPass<'b>,
    deadline: Deadline,
    count: usize,
    /// The nodes and edges in the games of all runs together, except the runs of `solve_uncharged`.
    size: usize,
    records: Vec<PassRecord>,
}

impl Runs<'_, '_> {
    fn solve(&mut self, game: &Game) -> Result<Solution, Error> {
        self.size += game.node_count() + game.edge_count();
        self.solve_uncharged(game)
    }

    /// A run that is not added to `size`, and so does not delay later runs. The caller must keep the cost of
    /// such runs in proportion to the explored part.
    fn solve_uncharged(&mut self, game: &Game) -> Result<Solution, Error> {
        let timeout = self.deadline.time.map(|end| end.saturating_duration_since(Instant::now()));
        let options = RunOptions { timeout, progress: None, ..self.options.clone() };
        let mut outcome =
            built_ins::apply(self.pipeline, game, Arena::new(game), &options, &mut |name, text, arena| {
                (self.after_pass)(game, name, text, arena)
            })?;
        self.count += 1;
        self.records = std::mem::take(&mut outcome.records);
        Ok(outcome.into_timely_solution()?.0)
    }

    fn show_progress(&self, explored: usize) {
        if explored % 4096 == 1
            && let Some(progress) = &self.options.progress
        {
            *lock(&progress.pass) = format!("{explored} nodes explored");
        }
    }
}
