//! Scores and ranks pipelines on the games that the search did not see.

use std::sync::Mutex;
use std::time::Duration;

use super::search::Score;
use crate::engine::manager::{Pipeline, RunOptions};
use crate::game::Game;
use crate::lab::games::Loaded;
use crate::lab::measure::{Contender, measure};
use crate::lab::results::{Row, Status};
use crate::lab::tally::is_tie;
use crate::support::parallel::{self, lock};

/// How a pipeline did on the games that were held out.
#[derive(Clone, Copy, Default)]
pub(super) struct HeldOutScore {
    pub(super) score: Score,
    /// The noise of the time, in seconds, summed over the games.
    pub(super) noise: f64,
    pub(super) timed_out: bool,
}

/// The verified scores of `pipelines`, measured in turn. Each pipeline gets `limit` for all the games
/// together. The error is the row of a run that failed or was wrong.
pub(super) fn score(
    games: &[Game],
    pipelines: &[Pipeline],
    options: &RunOptions,
    limit: Duration,
) -> Result<Vec<HeldOutScore>, Box<Row>> {
    let scores = Mutex::new(vec![HeldOutScore::default(); pipelines.len()]);
    let run = |(turn, game): (usize, &Game)| {
        let mut contenders = Vec::new();
        for (pipeline, held_out) in pipelines.iter().zip(lock(&scores).iter()) {
            let options = RunOptions {
                timeout: Some(limit.saturating_sub(held_out.score.time)),
                threads: 1,
                ..options.clone()
            };
            contenders.push(Contender {
                pipeline,
                options,
                explores: false,
                blank: Row { pipeline: pipeline.to_string(), ..Row::default() },
            });
        }
        let mut failure = None;
        let _ = measure(
            &Loaded::Game(game.clone()),
            &contenders,
            1,
            turn as u64,
            |_| {},
            |position, row| {
                let held_out = &mut lock(&scores)[position];
                held_out.score.nodes_left += u64::from(row.left);
                held_out.score.time += Duration::from_secs_f64(row.seconds);
                held_out.noise += row.noise;
                held_out.timed_out |= row.status == Status::Timeout;
                if !row.status.is_verified() {
                    failure = Some(Box::new(row));
                }
                Ok(())
            },
        );
        failure.map_or(Ok(()), Err)
    };
    parallel::for_each(options.threads, games.iter().enumerate(), || _ = options.is_stop_requested(), run)?;
    Ok(lock(&scores).clone())
}

/// Ranks the pipelines from best to worst, as pairs of a place and an index. A pipeline within the noise of
/// the best one of a place shares that place, and within a place shorter pipelines come first.
pub(super) fn places(pipelines: &[Pipeline], scores: &[HeldOutScore]) -> Vec<(usize, usize)> {
    let mut order: Vec<usize> = (0..scores.len()).collect();
    order.sort_by_key(|&position| (scores[position].timed_out, scores[position].score));
    let mut places: Vec<(usize, usize)> = Vec::new();
    let mut leader = 0;
    for (rank, &position) in order.iter().enumerate() {
        let [best, own] = [order[leader], position].map(|position| scores[position]);
        let is_level = (best.timed_out, best.score.nodes_left) == (own.timed_out, own.score.nodes_left);
        if !is_level
            || !is_tie(best.score.time.as_secs_f64(), own.score.time.as_secs_f64(), best.noise + own.noise)
        {
            leader = rank;
        }
        places.push((leader + 1, position));
    }
    places.sort_by_cached_key(|&(place, position)| {
        (place, pipelines[position].split().len(), pipelines[position].to_string())
    });
    places
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn times_within_the_noise_share_a_place() {
        let pipelines = ["psolB,tangle", "zielonka", "promote", "psolB"].map(|text| text.parse().unwrap());
        let scores = [(0, 100), (0, 104), (0, 150), (3, 10)].map(|(nodes_left, time)| HeldOutScore {
            score: Score { nodes_left, time: Duration::from_millis(time) },
            ..HeldOutScore::default()
        });
        assert_eq!(places(&pipelines, &scores), [(1, 1), (1, 0), (3, 2), (4, 3)]);
    }
}
