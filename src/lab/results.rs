//! The results of an experiment: a row for each run.

use std::collections::BTreeSet;

use indexmap::IndexMap;
use serde::{Deserialize, Serialize};

/// The flags that must stay the same when a comparison is resumed.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub(crate) struct Settings {
    pub(crate) parity: String,
    pub(crate) timeout: f64,
    /// 0 for `--counts`, whose rows all have 0 seconds.
    pub(crate) repeats: u32,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub(crate) start: Option<String>,
    #[serde(default, skip_serializing_if = "std::ops::Not::not")]
    pub(crate) explore: bool,
    /// Set if the pipelines have passes of synthesis, so that each file is a specification to synthesise.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub(crate) synthesis: Option<Product>,
}

/// What synthesis is to give in a comparison.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
pub(crate) enum Product {
    Verdicts,
    Circuits,
}

/// Which optional columns a table has. They depend on the settings.
#[derive(Clone, Copy, Serialize)]
pub(crate) struct Columns {
    pub(crate) time: bool,
    pub(crate) explored: bool,
    pub(crate) size: bool,
}

impl Settings {
    pub(crate) fn columns(&self) -> Columns {
        Columns {
            time: self.repeats > 0,
            explored: self.explore || self.synthesis.is_some(),
            size: self.synthesis == Some(Product::Circuits),
        }
    }
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
pub(crate) enum Status {
    /// No node is left.
    Finished,
    /// The pipeline ran to its end and left nodes.
    Partial,
    Timeout,
    /// A pass failed.
    Failed,
    /// The result does not verify.
    Wrong,
    #[default]
    Unreadable,
}

impl Status {
    pub(crate) fn name(self) -> &'static str {
        ["finished", "partial", "timeout", "failed", "wrong", "unreadable"][self as usize]
    }

    /// Whether the pipeline ran to its end.
    pub(crate) fn has_ended(self) -> bool {
        matches!(self, Status::Finished | Status::Partial)
    }

    /// Whether the row's counts and time are those of a verified result.
    pub(crate) fn is_verified(self) -> bool {
        matches!(self, Status::Finished | Status::Partial | Status::Timeout)
    }
}

/// One pipeline on one game.
#[derive(Clone, Debug, Default, Serialize, Deserialize)]
pub(crate) struct Row {
    pub(crate) game: String,
    pub(crate) pipeline: String,
    /// The command of `--solver`, if the pipeline uses it.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub(crate) solver: Option<String>,
    pub(crate) status: Status,
    pub(crate) nodes: u32,
    pub(crate) edges: u32,
    /// The number of nodes that the run left unsolved.
    pub(crate) left: u32,
    pub(crate) won_even: u32,
    pub(crate) won_odd: u32,
    pub(crate) seconds: f64,
    /// With `--explore` or synthesis: the number of nodes whose successors were asked for.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub(crate) explored: Option<u32>,
    /// The latches and gates of the circuit, if one was built.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub(crate) size: Option<u32>,
    /// How far the fastest of the repeats lies below their median.
    #[serde(default, skip_serializing_if = "is_zero")]
    pub(crate) noise: f64,
    /// A hash of the game and its start node, by which a resumed comparison notices a change. A generated
    /// game has none, since its name determines it.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub(crate) game_hash: Option<String>,
    /// The game came from Python, and no file has its name.
    #[serde(default, skip_serializing_if = "std::ops::Not::not")]
    pub(crate) in_memory: bool,
    /// The warnings from loading the game, and any about the run itself.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub(crate) warnings: Vec<String>,
    /// A hash of who wins each node, if all are decided. With `--explore` it gives only the winner of the
    /// start node.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub(crate) winners: Option<String>,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub(crate) error: Option<String>,
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub(crate) passes: Vec<Contribution>,
}

impl Row {
    /// What tables call the pipeline.
    pub(crate) fn contender(&self) -> String {
        self.solver
            .as_ref()
            .map_or_else(|| self.pipeline.clone(), |solver| format!("{} with {solver}", self.pipeline))
    }

    pub(crate) fn is_same_contender(&self, other: &Row) -> bool {
        (&self.pipeline, &self.solver) == (&other.pipeline, &other.solver)
    }

    /// Whether the two rows, which name the same game, are known to come from different versions of it.
    pub(super) fn is_of_another_game(&self, other: &Row) -> bool {
        match (&self.game_hash, &other.game_hash) {
            (Some(own), Some(theirs)) => own != theirs,
            (None, None) => false,
            _ => {
                self.status.is_verified()
                    && other.status.is_verified()
                    && (self.nodes, self.edges) != (other.nodes, other.edges)
            }
        }
    }
}

fn is_zero(value: &f64) -> bool {
    *value == 0.0
}

/// What all runs of one pass did.
#[derive(Clone, Debug, Default, Serialize, Deserialize)]
pub(crate) struct Contribution {
    pub(crate) pass: String,
    /// Nodes decided, merged or dropped.
    pub(crate) nodes: u64,
    pub(crate) edges_removed: u64,
    pub(crate) fatal_attractors: u64,
    pub(crate) seconds: f64,
}

impl Contribution {
    /// Adds this to the entry of its pass in `totals`.
    pub(crate) fn add_to(&self, totals: &mut Vec<Contribution>) {
        let Some(total) = totals.iter_mut().find(|total| total.pass == self.pass) else {
            return totals.push(self.clone());
        };
        total.nodes = total.nodes.saturating_add(self.nodes);
        total.edges_removed = total.edges_removed.saturating_add(self.edges_removed);
        total.fatal_attractors = total.fatal_attractors.saturating_add(self.fatal_attractors);
        total.seconds += self.seconds;
    }
}

/// Rows by game. A later row replaces an earlier one of the same game and pipeline.
#[derive(Default)]
pub(crate) struct Results {
    pub(crate) games: IndexMap<String, Vec<Row>>,
    pub(crate) settings: Vec<Settings>,
    /// The shard of each header, or `None` for a header of the first release, which did not record it.
    pub(crate) shards: BTreeSet<Option<Shard>>,
    pub(super) changed_games: BTreeSet<String>,
}

/// A share of the games for one process: of every `of` games, the one at `index`, counted from 1.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
pub(crate) struct Shard {
    pub(crate) of: u64,
    pub(crate) index: u64,
}

impl Results {
    pub(crate) fn columns(&self) -> Columns {
        self.settings.first().map_or(Columns { time: true, explored: false, size: false }, Settings::columns)
    }

    /// A warning if some rows are from the first release, which timed pipelines without a warm-up run.
    pub(crate) fn timing_warning(&self) -> Option<&'static str> {
        self.shards.contains(&None).then_some(
            "some rows are from an early release, in which the pipeline listed first ran cold; to rank short runs, measure again into a new file",
        )
    }

    /// Warnings about the results as a whole: missing shards, changed games and unreliable times.
    pub(crate) fn warnings(&self) -> Vec<String> {
        const SHOWN: usize = 10;
        let mut warnings = Vec::new();
        let counts: BTreeSet<u64> = self.shards.iter().flatten().map(|shard| shard.of).collect();
        let missing_of =
            |of: u64| (1..=of).filter(move |&index| !self.shards.contains(&Some(Shard { of, index })));
        // One whole set of shards holds all the games.
        if !counts.iter().any(|&of| missing_of(of).next().is_none()) {
            for of in counts {
                let mut missing: Vec<String> =
                    missing_of(of).take(SHOWN + 1).map(|index| format!("{index}/{of}")).collect();
                if let Some(last) = missing.get_mut(SHOWN) {
                    "and more".clone_into(last);
                }
                let verb = if self.shards.contains(&None) { "may be" } else { "are" };
                warnings.push(format!("shards {verb} missing: {}", missing.join(", ")));
            }
        }
        if let Some(first) = self.changed_games.first() {
            warnings.push(format!("games changed between runs, and only the rows of their last version count: {first} ({} in all)", self.changed_games.len()));
        }
        warnings.extend(self.timing_warning().map(str::to_owned));
        warnings
    }
}
