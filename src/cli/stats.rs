//! What each pass did, as a table and as JSON.

use std::io::{self, Write};
use std::sync::atomic::Ordering;
use std::time::{Duration, Instant};

use indexmap::IndexMap;
use serde_json::{Value, json};

use super::table::{Table, time};
use crate::engine::manager::{PassRecord, Pipeline, Stage};
use crate::game::{Game, Player};
use crate::synthesis::answer::Answer;
use crate::synthesis::options::{Report, Row};
use crate::synthesis::specification::{Form, Specification};

pub(super) struct Stats {
    pub(super) nodes: usize,
    pub(super) edges: usize,
    pipeline: String,
    pub(super) records: Vec<PassRecord>,
    /// With `--incomplete`: the first record of each run, and the player whose wins in that run count.
    pub(super) provers: Vec<(usize, Player)>,
    /// Where time ran out, if it did.
    pub(super) timeout: Option<String>,
    pub(super) read: Duration,
    /// The time of the passes, including mapping the solution back.
    pub(super) passes: Duration,
    pub(super) verify: Duration,
    pub(super) write: Duration,
    pub(super) circuit: Option<CircuitStats>,
    /// With `--explore`: the nodes explored, and the runs of the pipeline, of which `records` has the last.
    pub(super) explored: Option<(usize, usize)>,
    pub(super) has_reached_limit: bool,
    /// The rows of the passes of synthesis.
    synthesis: Option<IndexMap<(String, String), Row>>,
}

#[derive(Clone, Copy)]
pub(super) struct CircuitStats {
    pub(super) latches: usize,
    pub(super) gates: usize,
    pub(super) time: Duration,
}

impl Stats {
    pub(super) fn new(game: &Game, pipeline: &Pipeline, read: Duration) -> Stats {
        Stats { nodes: game.node_count(), edges: game.edge_count(), ..Stats::without_game(pipeline, read) }
    }

    pub(super) fn without_game(pipeline: &Pipeline, read: Duration) -> Stats {
        let [passes, verify, write] = [Duration::ZERO; 3];
        Stats {
            nodes: 0,
            edges: 0,
            pipeline: pipeline.to_string(),
            records: Vec::new(),
            provers: Vec::new(),
            timeout: None,
            read,
            passes,
            verify,
            write,
            circuit: None,
            explored: None,
            has_reached_limit: false,
            synthesis: None,
        }
    }

    /// `read` is the time that reading the specification took.
    pub(super) fn of_synthesis(
        pipeline: &Pipeline,
        read: Duration,
        specification: &Specification,
        report: Report,
        answer: Option<&Answer>,
    ) -> Stats {
        let is_formula = matches!(specification.form, Form::Formula(_));
        let circuit = answer.and_then(|answer| answer.circuit.as_ref());
        Stats {
            nodes: report.nodes,
            edges: report.edges,
            passes: report.solving,
            verify: report.checking,
            circuit: circuit.map(|circuit| CircuitStats {
                latches: circuit.latch_count(),
                gates: circuit.gate_count(),
                time: report.circuit,
            }),
            explored: is_formula.then(|| (report.nodes, report.run_count.load(Ordering::Relaxed))),
            records: report.records,
            synthesis: Some(report.rows),
            ..Stats::without_game(pipeline, read + report.building)
        }
    }

    pub(super) fn table(&self) -> String {
        let [read, passes, verify, write] = self.seconds().map(time);
        let verify = if self.verify.is_zero() { String::new() } else { format!(", verify {verify}") };
        let circuit = self.circuit.map_or(String::new(), |CircuitStats { latches, gates, time: taken }| {
            format!("\ncircuit: latches {latches}, gates {gates}, built in {}", time(taken.as_secs_f64()))
        });
        let explored = self.explored.map_or(String::new(), |(count, runs)| match self.synthesis {
            Some(_) => format!(
                "\nexplored {count} nodes; the table is of the runs that gave verdicts, out of {runs} runs"
            ),
            None => format!("\nexplored {count} nodes; the table is of the last of {runs} runs"),
        });
        format!(
            "{}{}{} nodes, {} edges: read {read}, passes {passes}{verify}, write {write}{circuit}{explored}",
            self.synthesis_tables(),
            self.pass_table(),
            self.nodes,
            self.edges
        )
    }

    /// One table for the rewritings, and one for the later passes.
    fn synthesis_tables(&self) -> String {
        let mut tables = [
            Table::new(&["rewriting", "count", "time"]),
            Table::new(&["pass of synthesis", "runs", "count", "game runs", "time"]),
        ];
        let mut has_rows = [false; 2];
        let is_plain = |row: &Row| row.stage == Stage::Specification && row.game_runs == 0;
        for (name, (count, taken)) in self.sums_by_name(is_plain) {
            has_rows[0] = true;
            tables[0].row(name, [count.to_string(), time(taken.as_secs_f64())]);
        }
        for ((within, text), row) in self.synthesis.iter().flatten().filter(|(_, row)| !is_plain(row)) {
            has_rows[1] = true;
            let name = if within.is_empty() { text.clone() } else { format!("{within}/{text}") };
            let counts = [row.runs, row.count, row.game_runs].map(|count| count.to_string());
            tables[1].row(&name, counts.into_iter().chain([time(row.time.as_secs_f64())]));
        }
        tables
            .iter()
            .zip(has_rows)
            .filter(|&(_, has_rows)| has_rows)
            .map(|(table, _)| table.to_string())
            .collect()
    }

    /// The count and the time of each chosen pass of synthesis, summed over the places in which it ran.
    fn sums_by_name(&self, is_chosen: impl Fn(&Row) -> bool) -> IndexMap<&str, (usize, Duration)> {
        let mut sums: IndexMap<&str, (usize, Duration)> = IndexMap::new();
        for (_, row) in self.synthesis.iter().flatten().filter(|(_, row)| is_chosen(row)) {
            let (count, time) = sums.entry(&row.name).or_default();
            *count += row.count;
            *time += row.time;
        }
        sums
    }

    pub(super) fn pass_table(&self) -> String {
        if self.provers.is_empty() {
            return table_of(&self.records);
        }
        let mut text = String::new();
        for (run, &(first, player)) in self.provers.iter().enumerate() {
            let end = self.provers.get(run + 1).map_or(self.records.len(), |next| next.0);
            let opponent = player.opponent();
            text += &format!(
                "With the unexplored nodes given to {opponent}, so that only the wins of {player} are certain:\n"
            );
            text += &table_of(&self.records[first..end]);
        }
        text
    }

    pub(super) fn write_json(&self, sink: &mut dyn Write) -> io::Result<()> {
        let record = |record: &PassRecord| {
            json!({
                "pass": record.pass,
                "within": record.within,
                "won_even": record.won_even,
                "won_odd": record.won_odd,
                "merged": record.merged,
                "dropped": record.dropped,
                "edges_removed": record.edges_removed,
                "priorities_changed": record.priorities_changed,
                "fatal_attractors": record.fatal_attractors,
                "nodes_left": record.nodes_left,
                "seconds": record.time.as_secs_f64(),
            })
        };
        let [read, passes, verify, write] = self.seconds();
        let mut stats = json!({
            "version": 1,
            "pipeline": self.pipeline,
            "nodes": self.nodes,
            "edges": self.edges,
            "timed_out": self.timeout.is_some(),
            "seconds": { "read": read, "passes": passes, "verify": verify, "write": write },
            "passes": self.records.iter().map(record).collect::<Vec<Value>>(),
        });
        for &(first, player) in &self.provers {
            for position in first..self.records.len() {
                stats["passes"][position]["certain_for"] = (player as u8).into();
            }
        }
        if let Some(CircuitStats { latches, gates, time }) = self.circuit {
            stats["circuit"] = json!({ "latches": latches, "gates": gates, "seconds": time.as_secs_f64() });
        }
        if let Some((count, runs)) = self.explored {
            (stats["explored"], stats["runs"]) = (count.into(), runs.into());
        }
        if let Some(rows) = &self.synthesis {
            let rewriting = |(name, (count, time)): (&str, (usize, Duration))| json!({ "rewriting": name, "count": count, "seconds": time.as_secs_f64() });
            let rewritings = self.sums_by_name(is_rewriting);
            if self.explored.is_some() && !rewritings.is_empty() {
                stats["rewritings"] = rewritings.into_iter().map(rewriting).collect();
            }
            let pass = |((within, text), row): (&(String, String), &Row)| {
                json!({
                    "pass": text,
                    "within": within,
                    "stage": row.stage.name(),
                    "runs": row.runs,
                    "count": row.count,
                    "game_runs": row.game_runs,
                    "seconds": row.time.as_secs_f64(),
                })
            };
            stats["synthesis_passes"] = rows.iter().map(pass).collect();
        }
        sink.write_all(format!("{stats:#}\n").as_bytes())
    }

    fn seconds(&self) -> [f64; 4] {
        [self.read, self.passes, self.verify, self.write].map(|time| time.as_secs_f64())
    }
}

/// Version 1 of the JSON counts `blind` among the rewritings.
fn is_rewriting(row: &Row) -> bool {
    row.stage == Stage::Specification || row.name == "blind"
}

fn table_of(records: &[PassRecord]) -> String {
    // The runs of a pass inside a loop share a row, as there can be thousands.
    let mut rows: IndexMap<(usize, &str, &str), Vec<&PassRecord>> = IndexMap::new();
    let mut section = 0;
    for record in records {
        section += usize::from(record.within.is_empty());
        rows.entry((section, &record.within, &record.pass)).or_default().push(record);
    }
    let mut table = Table::new(&[
        "pass",
        "runs",
        "won even",
        "won odd",
        "merged",
        "dropped",
        "edges removed",
        "fatal attractors",
        "nodes left",
        "time",
    ]);
    for ((_, within, pass), records) in rows {
        let sum = |field: fn(&PassRecord) -> usize| records.iter().copied().map(field).sum();
        let counts = [
            records.len(),
            sum(|record| record.won_even),
            sum(|record| record.won_odd),
            sum(|record| record.merged),
            sum(|record| record.dropped),
            sum(|record| record.edges_removed),
            sum(|record| record.fatal_attractors),
            records.last().map_or(0, |record| record.nodes_left),
        ];
        let seconds = records.iter().map(|record| record.time.as_secs_f64()).sum();
        let name = if within.is_empty() { pass.to_owned() } else { format!("{within}/{pass}") };
        table.row(&name, counts.iter().map(usize::to_string).chain([time(seconds)]));
    }
    table.drop_constant_columns(&["runs"], "1");
    table.drop_constant_columns(&["merged", "dropped"], "0");
    table.to_string()
}

/// Adds the time that `work` takes to `total`.
pub(super) fn timed<T>(total: &mut Duration, work: impl FnOnce() -> T) -> T {
    let started = Instant::now();
    let result = work();
    *total += started.elapsed();
    result
}
