//! Moves the shares of a race towards the runners that make progress. All measures count nodes and work,
//! never time.
//!
//! A runner that decides many nodes in a lap gets a larger share of the next. A recursive solver decides
//! nothing until its end, so its measure is the largest subgame that it has solved. On a game that suits the
//! solver this measure keeps growing. In the solver's exponential cases the measure stays put, since the
//! solver then goes round among small subgames.
//!
//! No share moves by more than a constant factor from the given one, so a race keeps the asymptotic time
//! bound of its best runner.

use super::track::Standing;

/// A runner that decides at least one in this many of its nodes in a lap has its share multiplied by
/// `FOR_DECIDING`.
const NOTABLE_PART: usize = 16;
const FOR_DECIDING: f64 = 2.0;
/// The largest solved subgame has grown if it gained one in this many nodes of the game, and at least
/// `LEAST_GROWTH`.
const GROWTH_PART: usize = 4096;
const LEAST_GROWTH: usize = 32;
/// The factor for a runner whose largest solved subgame grew in the later half of its work.
const FOR_GROWING: f64 = 12.0;
/// The factor for a runner whose largest solved subgame has not grown in the last three quarters of its work.
const FOR_STALLING: f64 = 0.125;

pub(super) struct Shares<'a> {
    given: &'a [f64],
    /// The shares for the next lap.
    pub(super) current: Vec<f64>,
    records: Vec<Record>,
    least_growth: usize,
}

/// What is known of one runner's progress.
#[derive(Clone, Copy, Default)]
struct Record {
    nodes_left: usize,
    /// The size of the runner's largest solved subgame, as of the last time that it grew notably.
    most_solved: usize,
    /// The runner's work when `most_solved` was set.
    work: u64,
    /// False while `most_solved` is the first figure that the runner gave.
    has_grown: bool,
}

impl Shares<'_> {
    pub(super) fn new(given: &[f64], node_count: usize) -> Shares<'_> {
        let records = vec![Record { nodes_left: node_count, ..Record::default() }; given.len()];
        Shares {
            given,
            current: given.to_vec(),
            records,
            least_growth: LEAST_GROWTH.max(node_count / GROWTH_PART),
        }
    }

    /// Sets the shares after a lap. Returns whether any runner has decided a node in it.
    pub(super) fn update(&mut self, standing: &Standing) -> bool {
        let mut has_decided = false;
        for (number, (record, runner)) in self.records.iter_mut().zip(&standing.runners).enumerate() {
            let before = std::mem::replace(&mut record.nodes_left, runner.nodes_left);
            has_decided |= runner.nodes_left < before;
            if runner.most_solved >= record.most_solved + self.least_growth {
                record.has_grown = record.most_solved > 0;
                (record.most_solved, record.work) = (runner.most_solved, runner.work);
            }
            let factor = if runner.is_done {
                0.0
            } else if record.has_grown && runner.work < 2 * record.work {
                FOR_GROWING
            } else if NOTABLE_PART * (before - runner.nodes_left) >= before {
                FOR_DECIDING
            } else if runner.most_solved > 0 && runner.work >= 4 * record.work {
                FOR_STALLING
            } else {
                1.0
            };
            self.current[number] = factor * self.given[number];
        }
        has_decided
    }

    /// The largest factor by which a share exceeds the given one, or 1.
    pub(super) fn largest_factor(&self) -> f64 {
        self.current.iter().zip(self.given).map(|(current, given)| current / given).fold(1.0, f64::max)
    }
}
