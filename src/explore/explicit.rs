//! Explores an explicit game as if it were given by a successor function. This serves to measure how well the
//! guide chooses the states to explore.

use super::part::Id;
use super::rounds::search;
use super::source::{Outlook, Source};
use super::strategy;
use crate::engine::manager::{PassRecord, Pipeline, RunOptions};
use crate::game::{Game, Node, Player, Solution};
use crate::support::error::Error;

pub(crate) struct Explored {
    /// Only the nodes that the winner's strategy reaches from the start node are decided. If the search found
    /// no winner, no node is.
    pub(crate) solution: Solution,
    /// The number of nodes whose successors were asked for.
    pub(crate) count: usize,
    pub(crate) runs: usize,
    /// The records of the passes in the last run of the pipeline.
    pub(crate) records: Vec<PassRecord>,
    /// Whether a limit ended the search.
    pub(crate) is_cut_short: bool,
}

pub(crate) fn explore(
    mut game: &Game,
    pipeline: &Pipeline,
    options: &RunOptions,
    most_nodes: Option<usize>,
) -> Result<Explored, Error> {
    let mut solution = Solution::undecided(game.node_count());
    let Some(start) = game.start() else {
        return Ok(Explored { solution, count: 0, runs: 0, records: Vec::new(), is_cut_short: false });
    };
    let ending = search(&mut game, start.0, pipeline, options, most_nodes, &mut |_, _, _, _| {})?;
    if let Some((winner, found)) = &ending.win {
        for (id, chosen) in strategy::checked(&ending.part, *winner, found)? {
            solution.set(Node(id), Some(*winner), chosen.map_or(Node::NONE, Node));
        }
    }
    Ok(Explored {
        solution,
        count: ending.part.len(),
        runs: ending.runs,
        records: ending.records,
        is_cut_short: ending.is_cut_short,
    })
}

impl Source for &Game {
    type Error = Error;

    fn expand(&mut self, id: Id, successors: &mut Vec<Id>) -> Result<(Player, u32), Error> {
        successors.extend(self.successors(Node(id)).iter().map(|next| next.0));
        Ok((self.owner(Node(id)), self.priority(Node(id))))
    }

    fn outlook(&mut self, id: Id) -> Result<Outlook, Error> {
        Ok(Outlook { hint: 0.0, owner: self.owner(Node(id)), priority: self.priority(Node(id)) })
    }
}
