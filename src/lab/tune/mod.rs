//! Searches for good pipelines on two thirds of the games, and ranks the best on the other third.

mod held_out;
mod search;

use std::convert::Infallible;
use std::time::Duration;

use self::search::PipelineSearch;
use super::games::{Entry, GameSet, LoadOptions};
use super::results::Status;
use crate::engine::manager::{Pipeline, RunOptions};
use crate::game::Game;
use crate::support::error::Error;
use crate::support::parallel;
use crate::support::random::SplitMix;

pub use search::{Goal, Score};

const PARTIAL_SOLVERS: &str = "selfloop,psolB,psolQ,cycles,solitaire,compress,propagate,contract,lift";
const COMPLETE_SOLVERS: &str = "zielonka,promote,tangle[recursive]";
/// The number of games is limited because all stay in memory, and each prefix of a pipeline that waits in the
/// search holds an arena for every game.
const MOST_GAMES: u64 = 20_000;
/// The share of the budget that goes to the search. The rest goes to scoring on the held-out games.
const SEARCH_SHARE: f64 = 0.75;

impl Goal {
    /// The passes to put in order, if the user names none.
    pub fn passes(self) -> String {
        match self {
            Goal::Time => format!("{PARTIAL_SOLVERS},{COMPLETE_SOLVERS}"),
            Goal::Residual => PARTIAL_SOLVERS.to_owned(),
        }
    }

    /// The pipeline that one would take without a search.
    fn default_pipeline(self) -> Pipeline {
        if self == Goal::Time { "solve" } else { "reduce" }.parse().expect("both are built in")
    }
}

/// A search for good pipelines.
pub struct Tuner {
    /// What to minimise.
    pub goal: Goal,
    /// The passes to put in order.
    pub passes: Pipeline,
    /// The options for each run. `threads` is the exception: the games are spread over that many threads, and
    /// each run gets one.
    pub options: RunOptions,
    /// The time for searching and scoring together.
    pub budget: Duration,
    /// The most passes in a pipeline.
    pub length: usize,
    /// How many of the pipelines found are scored.
    pub top: usize,
    /// The random seed that chooses the games that are held out.
    pub seed: u64,
}

/// A pipeline that the search found, or the default.
pub struct Ranked {
    /// The text of the pipeline.
    pub pipeline: String,
    /// The place in the ranking, from 1. Pipelines whose times are within the noise of each other share a
    /// place.
    pub place: usize,
    /// The score on the games that were held out.
    pub held_out: Score,
    /// Whether time ran out on the held-out games.
    pub timed_out: bool,
    /// The score on the games of the search, unless time ran out there.
    pub searched: Option<Score>,
}

/// Why there is no ranking.
pub enum NoRanking {
    /// Too few games, or too many.
    Games(String),
    /// The budget was too small, or a pass failed on a held-out game.
    Unfinished(String),
    /// A result on a held-out game does not verify.
    Wrong(String),
    /// A pass failed in the search.
    Error(Error),
}

impl Tuner {
    /// The games that can be read, in an order that the seed fixes. `on_warning` gets the warnings about
    /// them, and a message for each game that is left out.
    pub fn load(
        &self,
        set: &GameSet,
        load_options: LoadOptions,
        on_warning: impl FnMut(String),
    ) -> Result<Vec<Game>, NoRanking> {
        self.load_with(set, |_, entry| entry.load(load_options), on_warning)
    }

    /// Like the method `load`, but each game comes from the function `load`, which gets the entry and its
    /// position.
    pub(crate) fn load_with(
        &self,
        set: &GameSet,
        load: impl Fn(usize, &Entry) -> Result<(Game, Vec<String>), Error> + Sync,
        mut on_warning: impl FnMut(String),
    ) -> Result<Vec<Game>, NoRanking> {
        if set.len() > MOST_GAMES {
            return Err(NoRanking::Games(format!(
                "`tune` holds its games in memory, and takes at most {MOST_GAMES}"
            )));
        }
        let entries = set.iter().enumerate().take_while(|_| !self.options.is_stop_requested());
        let load = |(position, entry)| Ok::<_, Infallible>(load(position, &entry));
        let Ok(loaded) = parallel::map(self.options.threads, entries, || {}, load);
        let mut games: Vec<Game> = Vec::new();
        for result in loaded {
            match result {
                Ok((game, warnings)) => {
                    games.push(game);
                    warnings.into_iter().for_each(&mut on_warning);
                }
                Err(error) => on_warning(format!("left out: {error}")),
            }
        }
        if games.len() < 2 {
            return Err(NoRanking::Games(
                "`tune` needs at least two games, since some are held out of the search".to_owned(),
            ));
        }
        let mut random = SplitMix::new(self.seed);
        for last in (1..games.len()).rev() {
            games.swap(last, random.below(last as u32 + 1) as usize);
        }
        Ok(games)
    }

    /// The best pipelines and the default, from best to worst on the held-out games. `on_try` is called for
    /// each ordering tried.
    pub fn rank(&self, games: &[Game], on_try: impl Fn()) -> Result<Vec<Ranked>, NoRanking> {
        let (held_out, searched) = games.split_at(held_out_count(games.len()));
        let budget = self.budget.mul_f64(SEARCH_SHARE);
        let search = PipelineSearch {
            games: searched,
            goal: self.goal,
            passes: self.passes.split(),
            longest: self.length,
            options: self.options.clone(),
            budget: budget - budget / 16,
        };
        let found = search.search(on_try).map_err(NoRanking::Error)?;
        if found.is_empty() {
            return Err(NoRanking::Unfinished(
                "no pipeline got through the games in time; raise the budget".to_owned(),
            ));
        }
        let (mut pipelines, mut in_search): (Vec<Pipeline>, Vec<Option<Score>>) =
            found.into_iter().take(self.top).map(|(pipeline, score)| (pipeline, Some(score))).unzip();
        let default = self.goal.default_pipeline();
        if pipelines.iter().all(|pipeline| pipeline.to_string() != default.to_string()) {
            in_search.push(search.score(&default, budget / 16).map_err(NoRanking::Error)?);
            pipelines.push(default);
        }

        let limit = (self.budget - budget) / pipelines.len() as u32;
        let scores = held_out::score(held_out, &pipelines, &self.options, limit).map_err(|row| {
            let cause = format!("`{}` on a held-out game: {}", row.pipeline, row.error.unwrap_or_default());
            if row.status == Status::Wrong { NoRanking::Wrong(cause) } else { NoRanking::Unfinished(cause) }
        })?;
        let ranked = |(place, position): (usize, usize)| Ranked {
            pipeline: pipelines[position].to_string(),
            place,
            held_out: scores[position].score,
            timed_out: scores[position].timed_out,
            searched: in_search[position],
        };
        Ok(held_out::places(&pipelines, &scores).into_iter().map(ranked).collect())
    }
}

pub(crate) fn held_out_count(game_count: usize) -> usize {
    (game_count / 3).max(1)
}
