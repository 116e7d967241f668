//! Sums the results of a comparison for each pipeline, and collects the problems and warnings to show.

use std::collections::{BTreeMap, BTreeSet};

use indexmap::IndexMap;
use serde::Serialize;

use super::results::{Contribution, Row, Status};

/// No more problems or warnings than this are kept to be shown.
const MOST_NOTES: usize = 50;
/// Runs of equal work differ by about this fraction of their time, plus `CLOCK_NOISE` seconds.
const RELATIVE_NOISE: f64 = 0.15;
const CLOCK_NOISE: f64 = 5e-6;

#[derive(Default)]
pub(crate) struct Tally {
    pub(crate) contenders: IndexMap<String, Totals>,
    pub(crate) problems: Notes,
    pub(crate) warnings: Notes,
    /// Whether a result failed to verify, or two results contradict each other.
    pub(crate) has_wrong_result: bool,
}

#[derive(Default, Serialize)]
pub(crate) struct Totals {
    pub(crate) games: u64,
    pub(crate) finished: u64,
    pub(crate) nodes_left: u64,
    pub(crate) fatal_attractors: u64,
    pub(crate) explored: u64,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub(crate) size: Option<u64>,
    pub(crate) seconds: f64,
    /// Games on which this pipeline alone is among the `leaders`, and games on which it shares the lead.
    pub(crate) wins: u64,
    pub(crate) ties: u64,
    pub(crate) timeouts: u64,
    pub(crate) errors: u64,
    pub(crate) passes: Vec<Contribution>,
}

impl Tally {
    pub(crate) fn add_game(&mut self, rows: &[Row]) {
        let leaders = leaders(rows);
        for warning in BTreeSet::from_iter(rows.iter().flat_map(|row| &row.warnings)) {
            self.warnings.add("", warning.clone());
        }
        for row in rows {
            let totals = self.contenders.entry(row.contender()).or_default();
            totals.games += 1;
            totals.finished += u64::from(row.status == Status::Finished);
            totals.nodes_left += u64::from(row.left);
            totals.explored += u64::from(row.explored.unwrap_or(0));
            if let Some(size) = row.size {
                *totals.size.get_or_insert(0) += u64::from(size);
            }
            totals.seconds += row.seconds;
            if leaders.iter().any(|&leader| std::ptr::eq(leader, row)) {
                if leaders.len() == 1 { totals.wins += 1 } else { totals.ties += 1 }
            }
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
                    self.problems.add("unreadable", format!("unreadable: {cause}"))
                }
                Status::Unreadable => {}
                _ => {
                    let (status, contender) = (row.status.name(), row.contender());
                    let note = format!("{status}: {} under {contender}: {cause}", row.game);
                    self.problems.add(&format!("{status} {contender}"), note);
                }
            }
        }
        let verified = || rows.iter().filter(|row| row.status.is_verified());
        let mut pairs = verified().flat_map(|left| verified().map(move |right| (left, right)));
        if let Some((left, right)) = pairs.find(|(left, right)| contradict(left, right)) {
            self.has_wrong_result = true;
            self.problems.add(
                "disagreement",
                format!(
                    "disagreement: {} and {} name different winners in {}",
                    left.contender(),
                    right.contender(),
                    left.game
                ),
            );
        }
    }

    /// The position in `contenders` of the pipeline of a row that was added.
    pub(crate) fn column_of(&self, row: &Row) -> usize {
        self.contenders.get_index_of(&row.contender()).expect("every row is in the tally")
    }

    /// Whether any pipeline got to run on any game.
    pub(crate) fn has_any_run(&self) -> bool {
        self.contenders.values().any(|totals| totals.errors < totals.games)
    }
}

/// Messages in groups, such as one for each pipeline and status, so that many of one kind never hide another
/// kind.
#[derive(Default)]
pub(crate) struct Notes {
    /// By group, the count of its messages, and the first `MOST_NOTES` of them in alphabetical order. So the
    /// order in which the games finish does not matter.
    groups: BTreeMap<String, (u64, Vec<String>)>,
}

impl Notes {
    pub(crate) fn add(&mut self, group: &str, note: String) {
        let (count, kept) = self.groups.entry(group.to_owned()).or_default();
        *count += 1;
        kept.insert(kept.partition_point(|other| *other < note), note);
        kept.truncate(MOST_NOTES);
    }

    pub(crate) fn count(&self) -> u64 {
        self.groups.values().map(|(count, _)| count).sum()
    }

    /// Up to about `MOST_NOTES` messages, with at least one of each group.
    pub(crate) fn shown(&self) -> Vec<&String> {
        let share = if self.count() > MOST_NOTES as u64 {
            (MOST_NOTES / self.groups.len()).max(1)
        } else {
            MOST_NOTES
        };
        self.groups.values().flat_map(|(_, kept)| kept.iter().take(share)).collect()
    }

    /// One message for each group, with the number of the others.
    pub(crate) fn summary(&self) -> impl Iterator<Item = String> {
        self.groups.values().map(|(count, kept)| match count - 1 {
            0 => kept[0].clone(),
            others => format!("{} (and {others} more like it)", kept[0]),
        })
    }
}

/// The runs that ended with the fewest nodes left and the smallest circuit, and within the noise of the
/// fastest of those.
pub(crate) fn leaders(rows: &[Row]) -> Vec<&Row> {
    let ended = rows.iter().filter(|row| row.status.has_ended());
    let Some(best) = ended.clone().min_by(|left, right| {
        (left.left, left.size).cmp(&(right.left, right.size)).then(left.seconds.total_cmp(&right.seconds))
    }) else {
        return Vec::new();
    };
    ended
        .filter(|row| {
            (row.left, row.size) == (best.left, best.size)
                && is_tie(best.seconds, row.seconds, best.noise + row.noise)
        })
        .collect()
}

/// Whether two times, in seconds, differ by no more than the measured `noise` plus the noise that is always
/// assumed.
pub(crate) fn is_tie(faster: f64, slower: f64, noise: f64) -> bool {
    slower - faster <= noise + RELATIVE_NOISE * faster + CLOCK_NOISE
}

/// Whether two verified rows of one game cannot both be right: their winners or their numbers of nodes
/// differ, or Even's region in `left` and Odd's in `right` are too large to be disjoint.
fn contradict(left: &Row, right: &Row) -> bool {
    let winners_differ =
        left.winners.as_ref().zip(right.winners.as_ref()).is_some_and(|(left, right)| left != right);
    winners_differ
        || left.nodes != right.nodes
        || u64::from(left.won_even) + u64::from(right.won_odd) > left.nodes.into()
}
