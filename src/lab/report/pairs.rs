//! For each pair of pipelines, the games that one finishes and the other does not.

use serde::Serialize;

use crate::engine::manager::Pipeline;
use crate::lab::results::{Results, Row, Settings, Status};
use crate::lab::tally::Tally;

/// The games that one pipeline finishes and another does not.
#[derive(Serialize)]
pub(super) struct Pair {
    count: u64,
    /// A command that shrinks the smallest of these games on which the other pipeline ran to its end.
    command: Option<String>,
    /// Why there is no such command.
    obstacle: Option<&'static str>,
}

const ONLY_TIMEOUTS: &str =
    "the other pipeline only ran out of time on them, and `shrink` needs one that ends";
const EXPLORED: &str = "they were explored, and the conditions of `shrink` are about whole games";
const TWO_SOLVERS: &str = "the two pipelines have different outside solvers, and `shrink` takes one";
const UNQUOTABLE: &str = "a name cannot be written in a command";

/// The name and the number of nodes of each game that one pipeline finishes and another does not, smallest
/// first. Each game also has a letter for each pipeline of `tally`: `f` if the pipeline finishes, `u` if it
/// does not, and `-` if it has no result.
pub(super) fn separating_games<'a>(results: &'a Results, tally: &Tally) -> Vec<(&'a str, u32, String)> {
    let mut games = Vec::new();
    for (name, rows) in &results.games {
        let mut letters = vec!['-'; tally.contenders.len()];
        for row in rows.iter().filter(|row| row.status.is_verified()) {
            letters[tally.column_of(row)] = if row.status == Status::Finished { 'f' } else { 'u' };
        }
        if letters.contains(&'f') && letters.contains(&'u') {
            let nodes = rows.iter().map(|row| row.nodes).fold(0, u32::max);
            games.push((name.as_str(), nodes, String::from_iter(letters)));
        }
    }
    games.sort_by_key(|&(_, nodes, _)| nodes);
    games
}

/// The matrix of all pairs. The row is the pipeline that finishes, and the column is the one that does not.
/// Both are in the order of `tally`.
pub(super) fn of(results: &Results, tally: &Tally) -> Vec<Vec<Pair>> {
    let size = tally.contenders.len();
    let mut counts = vec![vec![0; size]; size];
    let mut smallest: Vec<Vec<Option<[&Row; 2]>>> = vec![vec![None; size]; size];
    for rows in results.games.values() {
        for unfinished in rows.iter().filter(|row| matches!(row.status, Status::Partial | Status::Timeout)) {
            for finished in rows.iter().filter(|row| row.status == Status::Finished) {
                let (one, other) = (tally.column_of(finished), tally.column_of(unfinished));
                counts[one][other] += 1;
                let example = &mut smallest[one][other];
                if unfinished.status == Status::Partial
                    && example.is_none_or(|[best, _]| finished.nodes < best.nodes)
                {
                    *example = Some([finished, unfinished]);
                }
            }
        }
    }
    let pair = |(count, example): (u64, Option<[&Row; 2]>)| {
        let command = example.zip(results.settings.first()).ok_or(ONLY_TIMEOUTS);
        let command = command.and_then(|(rows, settings)| shrink_command(rows, settings));
        Pair { count, obstacle: command.as_ref().err().copied().filter(|_| count > 0), command: command.ok() }
    };
    counts
        .into_iter()
        .zip(smallest)
        .map(|(counts, smallest)| counts.into_iter().zip(smallest).map(pair).collect())
        .collect()
}

fn shrink_command([finished, unfinished]: [&Row; 2], settings: &Settings) -> Result<String, &'static str> {
    let solver = match (&finished.solver, &unfinished.solver) {
        _ if settings.explore || settings.synthesis.is_some() => return Err(EXPLORED),
        (Some(one), Some(other)) if one != other => return Err(TWO_SOLVERS),
        (one, other) => one.as_deref().or(other.as_deref()),
    };
    let is_built_in = |row: &Row| row.pipeline.parse::<Pipeline>().is_ok();
    if finished.in_memory || !is_built_in(finished) || !is_built_in(unfinished) {
        return Ok(python_call([finished, unfinished], solver, settings));
    }
    let game =
        if finished.game.starts_with('-') { format!("./{}", finished.game) } else { finished.game.clone() };
    let mut words = vec![
        "pgopt",
        "shrink",
        &game,
        "--finished",
        &finished.pipeline,
        "--unfinished",
        &unfinished.pipeline,
    ];
    if let Some(solver) = solver {
        words.extend(["--solver", solver]);
    }
    if settings.parity == "min" {
        words.extend(["--parity", "min"]);
    }
    if let Some(start) = &settings.start {
        words.extend(["--start", start]);
    }
    shlex::try_join(words).map_err(|_| UNQUOTABLE)
}

/// The call of `pgopt.shrink` that replaces the command if a game or a pass exists only in Python. In the
/// call, `games` stands for the caller's games by name.
fn python_call([finished, unfinished]: [&Row; 2], solver: Option<&str>, settings: &Settings) -> String {
    // A JSON string is also a valid Python string literal.
    let quoted = |text: &str| serde_json::Value::from(text).to_string();
    let game = if finished.in_memory {
        format!("games[{}]", quoted(&finished.game))
    } else {
        quoted(&finished.game)
    };
    let mut call = format!(
        "pgopt.shrink({game}, finished={}, unfinished={}",
        quoted(&finished.pipeline),
        quoted(&unfinished.pipeline)
    );
    if let Some(solver) = solver {
        call += &format!(", solver={}", quoted(solver));
    }
    call + if settings.parity == "min" { ", parity=\"min\")" } else { ")" }
}
