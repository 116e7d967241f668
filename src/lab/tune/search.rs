//! Searches for a good ordering of passes, best first.
//!
//! The search extends prefixes of pipelines by one pass at a time. A prefix keeps the arena that it leaves of
//! each game, so trying a longer pipeline costs only its last pass. A prefix is dropped if another prefix
//! reached the same arenas in less running time.

use std::collections::HashMap;
use std::time::{Duration, Instant};

use crate::built_ins;
use crate::engine::analysis::fingerprint::fingerprint;
use crate::engine::arena::Arena;
use crate::engine::manager::{Pass, Pipeline, RunOptions};
use crate::game::Game;
use crate::lab::measure::open_count;
use crate::support::error::Error;
use crate::support::fingerprint::Fingerprint;
use crate::support::parallel;

/// Only this many prefixes wait to be extended, since each holds an arena for every game.
const MOST_WAITING: usize = 24;
/// The warm-up run gets at most the budget divided by this.
const WARM_UP_PART: u32 = 16;

/// What to minimise.
#[derive(Clone, Copy, Debug, PartialEq, Eq, clap::ValueEnum)]
#[allow(missing_docs, reason = "clap would print them")]
pub enum Goal {
    Time,
    Residual,
}

/// How a pipeline did. Lower is better, and the nodes left count before the time.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub struct Score {
    /// The unsolved nodes in all games together.
    pub nodes_left: u64,
    /// The running time on all games together.
    pub time: Duration,
}

pub(super) struct PipelineSearch<'a> {
    pub(super) games: &'a [Game],
    pub(super) goal: Goal,
    pub(super) passes: Vec<Pipeline>,
    pub(super) longest: usize,
    pub(super) options: RunOptions,
    pub(super) budget: Duration,
}

/// The first passes of a pipeline, with the arena that they leave of each game.
struct Prefix {
    passes: Vec<Pipeline>,
    arenas: Vec<Arena>,
    score: Score,
}

impl PipelineSearch<'_> {
    /// Every pipeline that was tried to its end, best first. `on_try` is called for each pass tried.
    pub(super) fn search(&self, on_try: impl Fn()) -> Result<Vec<(Pipeline, Score)>, Error> {
        let started = Instant::now();
        let mut passes = self.passes.clone();
        // The order in which the user named the passes must not matter.
        passes.sort_by_cached_key(Pipeline::to_string);
        // If the goal is time, a pipeline is some steps and then one ending, which is a complete solver.
        let (mut endings, steps): (Vec<Pipeline>, Vec<Pipeline>) =
            passes.into_iter().partition(|pass| self.goal == Goal::Time && pass.is_complete());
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
        // Adds the pipelines made from `prefix` to `found`, and returns their best score. If the goal is time
        // they are `prefix` with each ending, and otherwise `prefix` itself.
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

        // Without a warm-up run, the pipeline that is tried first would pay for cold caches.
        self.score(&Pipeline::default(), self.budget / WARM_UP_PART)?;
        let arenas: Vec<Arena> = self.games.iter().map(Arena::new).collect();
        let root = Prefix {
            passes: Vec::new(),
            score: Score { nodes_left: nodes_left(&arenas), time: Duration::ZERO },
            arenas,
        };
        let mut fastest_to: HashMap<u64, Duration> = HashMap::from([(root.fingerprint(), Duration::ZERO)]);
        let mut waiting = vec![(rate(&root, &mut found)?, root)];
        while let Some((_, prefix)) =
            waiting.pop().filter(|_| started.elapsed() < self.budget && !self.options.is_stop_requested())
        {
            for step in &steps {
                let Some(longer) = extend(&prefix, step, &found)? else { continue };
                let state = longer.fingerprint();
                let is_first = prefix.passes.is_empty();
                let is_improvement = fastest_to.get(&state).is_none_or(|&time| longer.score.time < time);
                if !is_improvement {
                    // A single pass is listed even if it does not help, so that there is an answer if none
                    // does.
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

    /// The score of one whole pipeline, unless it takes longer than `limit`.
    pub(super) fn score(&self, pipeline: &Pipeline, limit: Duration) -> Result<Option<Score>, Error> {
        let start = Prefix {
            passes: Vec::new(),
            arenas: self.games.iter().map(Arena::new).collect(),
            score: Score::default(),
        };
        Ok(self.extend(&start, pipeline, limit)?.map(|whole| whole.score))
    }

    /// Runs `pass` after `prefix` on every game. `None` if the games together take longer than `limit`.
    fn extend(&self, prefix: &Prefix, pass: &Pipeline, limit: Duration) -> Result<Option<Prefix>, Error> {
        let started = Instant::now();
        let run = |(game, arena): (&Game, Arena)| {
            let options = RunOptions {
                timeout: Some(limit.saturating_sub(started.elapsed())),
                threads: 1,
                ..self.options.clone()
            };
            let begun = Instant::now();
            let outcome = built_ins::apply(pass, game, arena, &options, &mut |_, _, _| {})?;
            if outcome.timed_out() {
                return Ok(None);
            } else if pass.is_complete() {
                // The time includes mapping the solution back, since that is a cost of the earlier passes. It
                // leaves out the cloning, which only the search needs.
                let cloning = Instant::now();
                let copy = outcome.arena.clone();
                let unpaid = cloning.elapsed();
                drop(copy.into_solution());
                return Ok(Some((outcome.arena, begun.elapsed() - unpaid)));
            }
            Ok(Some((outcome.arena, begun.elapsed())))
        };
        let pairs = self.games.iter().zip(prefix.arenas.clone());
        let runs = parallel::map::<_, _, Error>(
            self.options.threads,
            pairs,
            || _ = self.options.is_stop_requested(),
            run,
        )?;
        let runs: Option<Vec<(Arena, Duration)>> = runs.into_iter().collect();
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
            hash.add(fingerprint(arena));
        }
        hash.finish()
    }
}

fn nodes_left(arenas: &[Arena]) -> u64 {
    arenas.iter().map(|arena| open_count(arena) as u64).sum()
}
