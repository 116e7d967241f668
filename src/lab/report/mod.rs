//! Writes results as one HTML page that needs no network. The page's script draws what is gathered here.

mod pairs;

use std::io::{self, Write};

use serde_json::{Value, json};

use super::page::Template;
use super::results::{Results, Row, Status};
use super::tally::{Tally, leaders};

const PAGE: Template = Template {
    html: include_str!("page.html"),
    style: include_str!("page.css"),
    script: include_str!("page.js"),
};

/// More games than this would slow the page down, so the scatter plot and the table then show a selection.
const MOST_GAMES: usize = 10_000;
const CACTUS_POINTS: usize = 500;

pub(crate) fn write(results: &Results, tally: &Tally, sink: &mut dyn Write) -> io::Result<()> {
    let mut times: Vec<Vec<f64>> = vec![Vec::new(); tally.contenders.len()];
    for row in results.games.values().flatten().filter(|row| row.status == Status::Finished) {
        times[tally.column_of(row)].push(row.seconds);
    }
    let pipelines =
        tally.contenders.iter().zip(times).map(
            |((name, totals), times)| json!({ "name": name, "totals": totals, "cactus": cactus(times) }),
        );
    let games = selection(results).into_iter().map(|rows| {
        let mut runs = vec![Value::Null; tally.contenders.len()];
        let leaders = leaders(rows);
        for row in rows {
            let is_leader = leaders.iter().any(|&leader| std::ptr::eq(leader, row));
            runs[tally.column_of(row)] = json!([row.status, row.seconds, row.left, is_leader]);
        }
        json!({ "name": rows[0].game, "nodes": rows[0].nodes, "edges": rows[0].edges, "runs": runs })
    });
    let warnings = results.warnings();
    let problems: Vec<&String> =
        warnings.iter().chain(tally.problems.shown()).chain(tally.warnings.shown()).collect();
    let data = json!({
        "settings": results.settings,
        "columns": results.columns(),
        "pairs": pairs::of(results, tally),
        "separating": pairs::separating_games(results, tally),
        "gameCount": results.games.len(),
        "problems": problems,
        "problemCount": warnings.len() as u64 + tally.problems.count() + tally.warnings.count(),
        "pipelines": pipelines.collect::<Vec<Value>>(),
        "games": games.collect::<Vec<Value>>(),
    });
    sink.write_all(PAGE.fill(&data).as_bytes())
}

/// The points of a cactus plot: pairs of a count `k` and the `k`th shortest time, thinned out if there are
/// many.
fn cactus(mut times: Vec<f64>) -> Vec<(usize, f64)> {
    times.sort_by(f64::total_cmp);
    let step = times.len().div_ceil(CACTUS_POINTS).max(1);
    let is_shown = |&(count, _): &(usize, f64)| {
        count == 1 || count % step == 0 || count + CACTUS_POINTS / 10 > times.len()
    };
    (1..).zip(times.iter().copied()).filter(is_shown).collect()
}

/// The games to show: all, or an even sample of at most about `MOST_GAMES`. Games that some pipeline did not
/// finish may take half of the sample, or more if the other games are few.
fn selection(results: &Results) -> Vec<&Vec<Row>> {
    let (hard, easy): (Vec<&Vec<Row>>, Vec<&Vec<Row>>) =
        results.games.values().partition(|rows| rows.iter().any(|row| row.status != Status::Finished));
    let spread = |games: Vec<_>, room: usize| {
        let step = games.len().div_ceil(room).max(1);
        games.into_iter().step_by(step).collect::<Vec<&Vec<Row>>>()
    };
    let mut chosen = spread(hard, MOST_GAMES - easy.len().min(MOST_GAMES / 2));
    chosen.extend(spread(easy, (MOST_GAMES - chosen.len()).max(1)));
    chosen.sort_by_key(|rows| &rows[0].game);
    chosen
}
