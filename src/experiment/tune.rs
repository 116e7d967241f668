//! Searches for a good ordering of passes, best first.
//!
//! A prefix keeps the arenas that it leaves, so each longer pipeline costs only its last pass.

use std::collections::HashMap;
use std::time::{Duration, Instant};

use rayon::prelude::*;

use super::compare::measure;
use super::results::{Row, Status};
use crate::arena::Arena;
use crate::error::Error;
use crate::face;
use crate::fingerprint::Fingerprint;
use crate::ir::Game;
use crate::manager::{Pass, Pipeline, RunOptions};

/// Only this many prefixes wait to be extended, since each holds an arena for every game.
const MOST_WAITING: usize = 24;

#[derive(Clone, Copy, Debug, PartialEq, Eq, clap::ValueEnum)]
pub(crate) enum Goal {
    Time,
    Residual,
}

/// Lower is better.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct Score {
    pub(crate) nodes_left: u64,
    pub(crate) time: Duration,
}

pub(crate) struct Tuner<'a> {
    pub(crate) games: &'a [Game],
    pub(crate) goal: Goal,
    pub(crate) passes: Vec<Pipeline>,
    pub(crate) longest: usize,
    pub(crate) options: RunOptions,
    pub(crate) budget: Duration,
}

struct Prefix {
    passes: Vec<Pipeline>,
    arenas: Vec<Arena>,
    score: Score,
}

impl Tuner<'_> {
    /// Every pipeline that was tried to its end, best first. `on_try` is called for each pass tried.
    pub(crate) fn search(&self, on_try: impl Fn()) -> Result<Vec<(Pipeline, Score)>, Error> {
        let started = Instant::now();
        // For least time, complete solvers end a pipeline and all other passes lead up to one.
        let (mut endings, steps): (Vec<Pipeline>, Vec<Pipeline>) =
            self.passes.iter().cloned().partition(|pass| self.goal == Goal::Time && pass.is_complete());
        if self.goal == Goal::Time && endings.is_empty() {
            endings.push(Pipeline::default());
        }

        let mut found: Vec<(Pipeline, Score)> = Vec::new();
        let extend = |prefix: &Prefix, pass: &Pipeline, found: &[(Pipeline, Score)]| {
            on_try();
            // No single try may use up the budget, or run on once it is far behind the best.
            let best = found.iter().map(|(_, score)| score.time).min().filter(|_| self.goal == Goal::Time);
            let limit =
                best.map_or(Duration::MAX, |best| 4 * best + Duration::from_millis(5)).min(self.budget / 8);
            self.extend(prefix, pass, limit.min(self.budget.saturating_sub(started.elapsed())))
        };
        // Records the pipelines that `prefix` stands for, and returns the best of their scores.
        let rate = |prefix: &Prefix, found: &mut Vec<(Pipeline, Score)>| -> Result<Score, Error> {
            let first = found.len();
            if self.goal == Goal::Residual && !prefix.passes.is_empty() {
                found.push(prefix.entry());
            }
            for ending in &endings {
                if let Some(whole) = extend(prefix, ending, found)? {
                    found.push(whole.entry());
                }
            }
            Ok(found[first..].iter().map(|&(_, score)| score).min().unwrap_or(prefix.score))
        };

        let arenas: Vec<Arena> = self.games.iter().map(Arena::new).collect();
        let root = Prefix {
            passes: Vec::new(),
            score: Score { nodes_left: nodes_left(&arenas), time: Duration::ZERO },
            arenas,
        };
        let mut fastest_to: HashMap<u64, Duration> = HashMap::from([(root.fingerprint(), Duration::ZERO)]);
        let mut waiting = vec![(rate(&root, &mut found)?, root)];
        while let Some((_, prefix)) = waiting.pop().filter(|_| started.elapsed() < self.budget) {
            for step in &steps {
                let Some(longer) = extend(&prefix, step, &found)? else { continue };
                let state = longer.fingerprint();
                let is_first = prefix.passes.is_empty();
                let is_news = fastest_to.get(&state).is_none_or(|&time| longer.score.time < time);
                if !is_news {
                    // With no pass that helps, the single passes are still an answer.
                    if is_first && self.goal == Goal::Residual {
                        found.push(longer.entry());
                    }
                    continue;
                }
                fastest_to.insert(state, longer.score.time);
                let rating = rate(&longer, &mut found)?;
                if longer.score.nodes_left > 0
                    && longer.passes.len() + usize::from(self.goal == Goal::Time) < self.longest
                {
                    waiting.push((rating, longer));
                }
            }
            waiting.sort_by_key(|&(rating, _)| std::cmp::Reverse(rating));
            waiting.drain(..waiting.len().saturating_sub(MOST_WAITING));
        }
        found.sort_by_key(|&(_, score)| score);
        Ok(found)
    }

    /// `None` if the games take longer than `limit` together.
    fn extend(&self, prefix: &Prefix, pass: &Pipeline, limit: Duration) -> Result<Option<Prefix>, Error> {
        let started = Instant::now();
        let run = |(game, arena): (&Game, Arena)| {
            let options =
                RunOptions { timeout: Some(limit.saturating_sub(started.elapsed())), ..self.options.clone() };
            let begun = Instant::now();
            let outcome = face::apply(pass, game, arena, &options, &mut |_, _, _| {})?;
            if outcome.timed_out() {
                return Ok(None);
            } else if pass.is_complete() {
                // Mapping the solution back is part of the price of the passes before.
                let cloning = Instant::now();
                let copy = outcome.arena.clone();
                let unpaid = cloning.elapsed();
                drop(copy.into_solution());
                return Ok(Some((outcome.arena, begun.elapsed() - unpaid)));
            }
            Ok(Some((outcome.arena, begun.elapsed())))
        };
        let runs: Option<Vec<(Arena, Duration)>> =
            self.games.par_iter().zip(prefix.arenas.clone()).map(run).collect::<Result<_, Error>>()?;
        Ok(runs.map(|runs| {
            let time = prefix.score.time + runs.iter().map(|(_, time)| *time).sum();
            let arenas: Vec<Arena> = runs.into_iter().map(|(arena, _)| arena).collect();
            let passes = prefix.passes.iter().chain([pass]).cloned().collect();
            Prefix { passes, score: Score { nodes_left: nodes_left(&arenas), time }, arenas }
        }))
    }
}

impl Prefix {
    fn entry(&self) -> (Pipeline, Score) {
        (Pipeline::join(&self.passes), self.score)
    }

    fn fingerprint(&self) -> u64 {
        let mut hash = Fingerprint::default();
        for arena in &self.arenas {
            hash.add(arena.fingerprint());
        }
        hash.finish()
    }
}

fn nodes_left(arenas: &[Arena]) -> u64 {
    arenas.iter().map(|arena| arena.open_count() as u64).sum()
}

/// The verified score of `pipeline` on `games`, which get `limit` together, and whether that ran out.
pub(crate) fn score(
    games: &[Game],
    pipeline: &Pipeline,
    options: &RunOptions,
    limit: Duration,
) -> Result<(Score, bool), Box<Row>> {
    let started = Instant::now();
    let run = |game: &Game| {
        let options =
            RunOptions { timeout: Some(limit.saturating_sub(started.elapsed())), ..options.clone() };
        let row = measure(game, pipeline, &options, Row::default());
        if row.status.is_verified() { Ok(row) } else { Err(Box::new(row)) }
    };
    let rows: Vec<Row> = games.par_iter().map(run).collect::<Result<_, _>>()?;
    let time = Duration::from_secs_f64(rows.iter().map(|row| row.seconds).sum());
    let score = Score { nodes_left: rows.iter().map(|row| u64::from(row.left)).sum(), time };
    Ok((score, rows.iter().any(|row| row.status == Status::Timeout)))
}
