//! The public way to solve a game that is given by a successor function.

use std::fmt;
use std::hash::Hash;

use super::part::Id;
use super::rounds::{AfterPass, search};
use super::source::{Outlook, Source};
use super::states::States;
use super::strategy::{self, Evidence};
use crate::engine::manager::{PassRecord, Pipeline, RunOptions};
use crate::game::{Play, Player};
use crate::support::error::Error;

/// A max-parity game that is given by functions on states. It may be too large to build, or infinite.
///
/// The methods must give the same answer each time they get an equal state.
pub trait ImplicitGame {
    /// A node of the game.
    type State: Hash + Eq;
    /// What can go wrong in the methods; [`Infallible`](std::convert::Infallible) if nothing can.
    type Error;

    /// The state whose winner is wanted.
    fn start(&mut self) -> Result<Self::State, Self::Error>;

    /// The player who moves at `state`.
    fn owner(&mut self, state: &Self::State) -> Result<Player, Self::Error>;

    /// The priority of `state`, up to `i32::MAX`.
    fn priority(&mut self, state: &Self::State) -> Result<u32, Self::Error>;

    /// Adds the successors of `state` to `successors`, which is empty. If there is none, its owner loses.
    ///
    /// This is called at most once for a state. The other methods are also called for states that are not
    /// explored.
    fn successors(
        &mut self,
        state: &Self::State,
        successors: &mut Vec<Self::State>,
    ) -> Result<(), Self::Error>;

    /// How good `state` looks for Even, on any scale. Even tries moves to higher values first, and Odd to
    /// lower ones. A hint can change the time and the strategy, but never the winner.
    fn hint(&mut self, _state: &Self::State) -> Result<f64, Self::Error> {
        Ok(0.0)
    }
}

/// How to run [`explore`].
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct ExploreOptions {
    /// The options for each run of the pipeline. Their time limit and request to stop cover the whole search.
    pub run: RunOptions,
    /// The most states to explore.
    pub max_nodes: Option<usize>,
    /// Whether to choose the winner's strategy anew so that it reaches few of the explored states, and to
    /// keep [`Exploration::evidence`] and [`Exploration::play`].
    pub evidence: bool,
}

/// Why [`explore`] failed.
#[derive(Debug, thiserror::Error)]
pub enum ExploreError<E> {
    /// A method of the game returned this.
    #[error(transparent)]
    Game(E),
    /// A pass failed or was wrong, or the game is past a limit.
    #[error(transparent)]
    Solver(#[from] Error),
}

/// What [`explore`] found.
pub struct Exploration<State> {
    states: States<State>,
    winner: Option<Player>,
    /// `moves` is sorted by source, for binary search. `edges` and `play` are empty unless the options ask
    /// for evidence.
    evidence: Evidence,
    explored: usize,
    runs: usize,
    is_cut_short: bool,
    /// Whether it was the time limit or a request to stop that cut the search short.
    pub(crate) is_out_of_time: bool,
    /// The records of the passes in the last run of the pipeline.
    pub(crate) records: Vec<PassRecord>,
    pub(crate) edge_count: usize,
    /// The number of states that the winner's strategy reaches.
    #[cfg_attr(not(feature = "synthesis"), expect(dead_code))]
    pub(crate) reached_count: usize,
}

impl<State: Hash + Eq> Exploration<State> {
    /// Who wins the start state. `None` if a limit was reached, or if the pipeline is not complete and left
    /// the start undecided.
    pub fn winner(&self) -> Option<Player> {
        self.winner
    }

    /// Whether the limit on nodes or time, or a request to stop, ended the search without a winner.
    pub fn reached_limit(&self) -> bool {
        self.is_cut_short
    }

    /// The winner's move at `state`, if she owns it and a play by her strategy can reach it from the start.
    pub fn strategy(&self, state: &State) -> Option<&State> {
        let moves = &self.evidence.moves;
        let position = moves.binary_search_by_key(&self.states.find(state)?, |&(from, _)| from).ok()?;
        Some(self.states.get(moves[position].1))
    }

    /// All of the winner's moves, each as a state and its successor.
    pub fn moves(&self) -> impl Iterator<Item = (&State, &State)> {
        self.evidence.moves.iter().map(|&(from, to)| (self.states.get(from), self.states.get(to)))
    }

    /// With [`ExploreOptions::evidence`], every move that a play by the winner's strategy can make, whoever
    /// makes it.
    pub fn evidence(&self) -> impl Iterator<Item = (&State, &State)> {
        self.evidence.edges.iter().map(|&(from, to)| (self.states.get(from), self.states.get(to)))
    }

    /// With [`ExploreOptions::evidence`], the play from the start, if the loser never has a choice in it.
    pub fn play(&self) -> Option<Play<&State>> {
        let states = |ids: &[Id]| ids.iter().map(|&id| self.states.get(id)).collect();
        self.evidence.play.as_ref().map(|play| Play { stem: states(&play.stem), cycle: states(&play.cycle) })
    }

    /// The number of states whose successors were asked for.
    pub fn explored(&self) -> usize {
        self.explored
    }

    /// The number of states seen: those explored, and their successors.
    pub fn discovered(&self) -> usize {
        self.states.len()
    }

    /// How often the pipeline ran.
    pub fn runs(&self) -> usize {
        self.runs
    }
}

impl<State> fmt::Debug for Exploration<State> {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        let mut fields = formatter.debug_struct("Exploration");
        fields.field("winner", &self.winner).field("explored", &self.explored).finish_non_exhaustive()
    }
}

/// Finds the winner of the start state of `game`, exploring only what seems needed. `pipeline` does the
/// solving, and the strategy is verified. `docs/exploring.md` has an example.
///
/// With a complete pipeline and no limit, the search ends whenever a player has a winning strategy that
/// reaches finitely many states. If those states are among the `k` nearest to the start, the search explores
/// at most `32 k + 72` states.
pub fn explore<G: ImplicitGame>(
    game: &mut G,
    pipeline: &Pipeline,
    options: &ExploreOptions,
) -> Result<Exploration<G::State>, ExploreError<G::Error>> {
    explore_with(game, pipeline, options, &mut |_, _, _, _| {})
}

/// Like `explore`, but calls `after_pass` after each pass of each run.
pub(crate) fn explore_with<G: ImplicitGame>(
    game: &mut G,
    pipeline: &Pipeline,
    options: &ExploreOptions,
    after_pass: AfterPass<'_>,
) -> Result<Exploration<G::State>, ExploreError<G::Error>> {
    let mut states = States::new();
    let start = states.add(game.start().map_err(ExploreError::Game)?)?;
    let mut source = Numbered { game, states, successors: Vec::new() };
    let ending = search(&mut source, start, pipeline, &options.run, options.max_nodes, after_pass)?;
    let (mut evidence, mut reached_count) = (Evidence::default(), 0);
    if let Some((winner, solution)) = &ending.win {
        let reached = strategy::checked(&ending.part, *winner, solution)?;
        reached_count = reached.len();
        if options.evidence {
            evidence = strategy::evidence(&ending.part, *winner, &reached)?;
        } else {
            evidence.moves.extend(reached.into_iter().filter_map(|(from, to)| Some((from, to?))));
        }
        evidence.moves.sort_unstable();
    }
    Ok(Exploration {
        states: source.states,
        winner: ending.win.map(|(winner, _)| winner),
        evidence,
        explored: ending.part.len(),
        runs: ending.runs,
        is_cut_short: ending.is_cut_short,
        is_out_of_time: ending.is_out_of_time,
        records: ending.records,
        edge_count: ending.part.size() - ending.part.len(),
        reached_count,
    })
}

/// The front end for an implicit game. It gives each state an id when the state is first seen.
struct Numbered<'a, G: ImplicitGame> {
    game: &'a mut G,
    states: States<G::State>,
    successors: Vec<G::State>,
}

impl<G: ImplicitGame> Source for Numbered<'_, G> {
    type Error = ExploreError<G::Error>;

    fn expand(&mut self, id: Id, successors: &mut Vec<Id>) -> Result<(Player, u32), Self::Error> {
        let state = self.states.get(id);
        let owner = self.game.owner(state).map_err(ExploreError::Game)?;
        let priority = self.game.priority(state).map_err(ExploreError::Game)?;
        self.game.successors(state, &mut self.successors).map_err(ExploreError::Game)?;
        for next in self.successors.drain(..) {
            successors.push(self.states.add(next)?);
        }
        Ok((owner, priority))
    }

    fn outlook(&mut self, id: Id) -> Result<Outlook, Self::Error> {
        let state = self.states.get(id);
        Ok(Outlook {
            hint: self.game.hint(state).map_err(ExploreError::Game)?,
            owner: self.game.owner(state).map_err(ExploreError::Game)?,
            priority: self.game.priority(state).map_err(ExploreError::Game)?,
        })
    }
}
