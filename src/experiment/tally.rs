//! Adds up rows, a game at a time.

use indexmap::IndexMap;
use serde::Serialize;

use super::results::{Contribution, Row, Status};

/// No more problems than this are kept to be shown.
const MOST_PROBLEMS: usize = 50;

#[derive(Default)]
pub(crate) struct Tally {
    pub(crate) contenders: IndexMap<String, Totals>,
    pub(crate) problems: Vec<String>,
    pub(crate) problem_count: u64,
    /// Whether a result failed to verify, or two results contradict each other.
    pub(crate) has_wrong_result: bool,
}

#[derive(Default, Serialize)]
pub(crate) struct Totals {
    pub(crate) games: u64,
    pub(crate) finished: u64,
    pub(crate) nodes_left: u64,
    pub(crate) fatal_attractors: u64,
    pub(crate) seconds: f64,
    /// Games on which it left the fewest nodes, and was the fastest of those that did.
    pub(crate) wins: u64,
    pub(crate) timeouts: u64,
    pub(crate) errors: u64,
    pub(crate) passes: Vec<Contribution>,
}

impl Tally {
    pub(crate) fn add_game(&mut self, rows: &[Row]) {
        let ended = rows.iter().filter(|row| matches!(row.status, Status::Finished | Status::Partial));
        let best = ended
            .min_by(|left, right| left.left.cmp(&right.left).then(left.seconds.total_cmp(&right.seconds)));
        for row in rows {
            let totals = self.contenders.entry(row.contender()).or_default();
            totals.games += 1;
            totals.finished += u64::from(row.status == Status::Finished);
            totals.nodes_left += u64::from(row.left);
            totals.seconds += row.seconds;
            totals.wins += u64::from(best.is_some_and(|best| std::ptr::eq(best, row)));
            totals.timeouts += u64::from(row.status == Status::Timeout);
            totals.errors += u64::from(!row.status.is_verified());
            for pass in &row.passes {
                pass.add_to(&mut totals.passes);
            }
            totals.fatal_attractors =
                totals.passes.iter().map(|pass| pass.fatal_attractors).fold(0, u64::saturating_add);
            self.has_wrong_result |= row.status == Status::Wrong;

            let cause =
                row.error.as_deref().and_then(|error| error.lines().next()).unwrap_or(row.status.name());
            match row.status {
                Status::Finished | Status::Partial => {}
                Status::Unreadable if std::ptr::eq(row, &rows[0]) => {
                    self.note(format!("unreadable: {cause}"))
                }
                Status::Unreadable => {}
                _ => self.note(format!(
                    "{}: {} under {}: {cause}",
                    row.status.name(),
                    row.game,
                    row.contender()
                )),
            }
        }
        let verified = || rows.iter().filter(|row| row.status.is_verified());
        let mut pairs = verified().flat_map(|left| verified().map(move |right| (left, right)));
        if let Some((left, right)) = pairs.find(|(left, right)| contradict(left, right)) {
            self.has_wrong_result = true;
            self.note(format!(
                "disagreement: {} and {} name different winners in {}",
                left.contender(),
                right.contender(),
                left.game
            ));
        }
    }

    fn note(&mut self, problem: String) {
        self.problem_count += 1;
        // Whatever order the games finish in, the same problems are shown, and disagreements first.
        let position = self.problems.partition_point(|other| *other < problem);
        self.problems.insert(position, problem);
        self.problems.truncate(MOST_PROBLEMS);
    }
}

fn contradict(left: &Row, right: &Row) -> bool {
    let winners_differ =
        left.winners.as_ref().zip(right.winners.as_ref()).is_some_and(|(left, right)| left != right);
    winners_differ
        || left.nodes != right.nodes
        || u64::from(left.won_even) + u64::from(right.won_odd) > left.nodes.into()
}
