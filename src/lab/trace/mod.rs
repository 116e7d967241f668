//! Writes one HTML page that steps through a run. The steps come from the arena's record of its changes, so
//! no pass needs to know of the page.

mod steps;

use std::collections::BTreeMap;

use serde_json::{Value, json};

use super::layout::place;
use super::page::Template;
use crate::engine::arena::Arena;
use crate::engine::manager::Registry;
use crate::game::{Game, Solution};
use crate::support::diagnostic::printable;

const PAGE: Template = Template {
    html: include_str!("page.html"),
    style: include_str!("page.css"),
    script: include_str!("page.js"),
};

/// A picture with more nodes or edges than these is unreadable.
const MOST_NODES: usize = 500;
const MOST_EDGES: usize = 5000;

/// Says why `game` gets no page, if it does not.
pub(crate) fn require_small(game: &Game) -> Result<(), String> {
    if game.node_count() <= MOST_NODES && game.edge_count() <= MOST_EDGES {
        return Ok(());
    }
    Err(format!(
        "a page that steps through a run draws up to {MOST_NODES} nodes and {MOST_EDGES} edges, but this game has {} and {}; `pgopt shrink GAME --unfinished PIPELINE` finds a small game on which a pipeline fails too",
        game.node_count(),
        game.edge_count()
    ))
}

/// What a page says about its run.
pub(crate) struct Run<'a> {
    /// The name of the game.
    pub(crate) name: &'a str,
    pub(crate) pipeline: &'a str,
    /// The source of the descriptions of the passes.
    pub(crate) registry: &'a Registry,
    /// Where time ran out, if it did.
    pub(crate) timeout: Option<&'a str>,
}

/// The HTML of the page. `arena` is what the run left of `game`, and must have kept a journal. `solution` is
/// what the run decided.
pub(crate) fn page(run: &Run<'_>, game: &Game, arena: &Arena, solution: &Solution) -> String {
    let Run { name, pipeline, registry, timeout } = *run;
    let nodes = game.nodes().zip(place(game)).map(|(node, [x, y])| {
        json!({
            // JavaScript's numbers do not hold every id.
            "id": game.id(node).to_string(),
            "label": game.label(node).map(|label| String::from_iter(printable(label))),
            "owner": game.owner(node) as u8,
            "priority": game.priority(node),
            "written": game.written_priority(node).to_string(),
            "successors": game.successors(node).iter().map(|next| next.index()).collect::<Vec<usize>>(),
            "x": x,
            "y": y,
        })
    });
    let passes: BTreeMap<&str, &str> = registry.passes().collect();
    PAGE.fill(&json!({
        "name": name,
        "pipeline": pipeline,
        "passes": passes,
        "nodes": nodes.collect::<Vec<Value>>(),
        "timeout": timeout,
        "steps": steps::of(game, arena, solution, timeout),
    }))
}
