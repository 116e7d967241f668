//! Writes a solution in the form that `--emit`, `--evidence` and `--all-moves` ask for.

use std::io::{self, Write};
use std::path::Path;

use super::args::{Emit, RunArgs};
use super::output::{Output, Written};
use super::stats::{Stats, timed};
use super::{Failure, describe, registry, tell};
use crate::engine::arena::Arena;
use crate::engine::store::residual;
use crate::format::{dot, solution_writer};
use crate::game::verify::verify_partial;
use crate::game::{Game, Node, Solution};
use crate::lab::trace;
use crate::support::deadline::Deadline;
use crate::support::diagnostic::printable;
use crate::support::error::Error;

/// Evidence that is no single play is listed in the summary if it has at most this many nodes.
const MOST_LISTED: usize = 50;

pub(super) struct Answer<'a> {
    pub(super) game: &'a Game,
    pub(super) solution: Solution,
    /// For each node, the pass that decided it. Empty if that was not recorded.
    pub(super) deciders: Vec<&'a str>,
    /// Further lines for the summary.
    pub(super) remark: String,
}

impl Answer<'_> {
    /// Writes the answer to `file`. `Emit::Game` and `Emit::Html` come here only with `--evidence`.
    pub(super) fn write(
        self,
        args: &RunArgs,
        emit: Emit,
        deadline: &Deadline,
        file: Output,
        stats: &mut Stats,
    ) -> Result<Written, Failure> {
        let Answer { game, mut solution, mut deciders, remark } = self;
        let mut summary = String::new();
        if emit == Emit::Summary {
            summary = describe::summary(game, &solution, &args.reading) + &remark;
        }
        if args.evidence {
            solution = timed(&mut stats.verify, || solution.evidence(game)).map_err(Error::from)?;
        }
        if args.all_moves {
            add_all_moves(args, game, &mut solution, deadline, stats)?;
        }

        let part;
        let mut shown = game;
        if args.evidence && emit != Emit::Solution {
            if !deciders.is_empty() {
                let kept = game.nodes().filter(|&node| solution.winner(node).is_some());
                deciders = kept.map(|node| deciders[node]).collect();
            }
            (part, solution) = solution.as_subgame(game);
            shown = &part;
            match emit {
                Emit::Html => trace::require_small(shown).map_err(Failure::usage)?,
                Emit::Summary => summary += &describe_evidence(shown, &solution),
                _ => {}
            }
        }
        let is_empty = || solution.undecided_count() == shown.node_count() && game.start().is_some();
        if args.evidence
            && is_empty()
            && !args.explore
            && !args.reading.common.quiet
            && stats.timeout.is_none()
        {
            tell("warning: the pipeline leaves the start node undecided, so the evidence is empty");
        }
        let threads = args.reading.common.threads.into();
        let write = |sink: &mut (dyn Write + Send)| match emit {
            Emit::Solution => solution_writer::write(shown, &solution, threads, sink),
            Emit::Dot => dot::write(shown, &solution, &deciders, sink),
            Emit::Game => residual::write(shown, &Arena::new(shown), sink),
            Emit::Html => write_evidence_page(args, shown, &solution, sink),
            Emit::Summary => sink.write_all(summary.as_bytes()),
            Emit::None => Ok(()),
        };
        timed(&mut stats.write, || file.write(write))
    }
}

fn add_all_moves(
    args: &RunArgs,
    game: &Game,
    solution: &mut Solution,
    deadline: &Deadline,
    stats: &mut Stats,
) -> Result<(), Error> {
    let meter = |_| if deadline.has_passed() { Err(()) } else { Ok(()) };
    if timed(&mut stats.passes, || solution.add_all_moves(game, meter)).is_err() {
        stats.timeout.get_or_insert_with(|| "time ran out before all moves were found".to_owned());
    }
    if args.solving.is_verified() {
        timed(&mut stats.verify, || verify_partial(game, solution))?;
    }
    Ok(())
}

/// Whether the labels of the game must be read.
pub(super) fn shows_labels(args: &RunArgs, emit: Emit) -> bool {
    matches!(emit, Emit::Game | Emit::Dot | Emit::Html) || (args.evidence && emit == Emit::Summary)
}

/// The name of the game, for the title of a page.
pub(super) fn game_name(args: &RunArgs) -> String {
    let name = args.game.as_deref().and_then(Path::file_name).filter(|&name| name != "-");
    name.map_or("standard input".into(), |name| name.to_string_lossy().into_owned())
}

fn write_evidence_page(
    args: &RunArgs,
    evidence: &Game,
    solution: &Solution,
    sink: &mut dyn Write,
) -> io::Result<()> {
    let name = format!("the evidence for {}", game_name(args));
    let run =
        trace::Run { name: &name, pipeline: &args.solving.passes, registry: &registry::get(), timeout: None };
    sink.write_all(trace::page(&run, evidence, &Arena::new(evidence), solution).as_bytes())
}

fn describe_evidence(evidence: &Game, solution: &Solution) -> String {
    let Some(winner) = evidence.start().and_then(|start| solution.winner(start)) else {
        return String::new();
    };
    let name = |node: Node| match evidence.label(node) {
        Some(label) => format!("{}: {}", evidence.id(node), String::from_iter(printable(label))),
        None => evidence.id(node).to_string(),
    };
    let list =
        |nodes: &[Node]| -> String { nodes.iter().map(|&node| format!("  {}\n", name(node))).collect() };
    let count = evidence.node_count();
    let size = format!("The evidence has {count} node{}", if count == 1 { "" } else { "s" });
    let loser = winner.opponent();

    if let Some(play) = solution.play(evidence) {
        let mut text = format!("{size}, and is a single play.\n");
        if !play.stem.is_empty() {
            text += &format!("It starts with:\n{}", list(&play.stem));
        }
        text += &match play.cycle.as_slice() {
            [] => format!("There {loser} cannot move.\n"),
            cycle => format!("It repeats for ever:\n{}", list(cycle)),
        };
        return text;
    }
    let is_choice = |&node: &Node| evidence.owner(node) == loser && evidence.successors(node).len() > 1;
    let mut text = format!(
        "{size}, and {loser} has a choice at {} of them.\n",
        evidence.nodes().filter(is_choice).count()
    );
    if count > MOST_LISTED {
        return text + "`--emit game` lists them, and `--emit dot` draws them.\n";
    }
    for node in evidence.nodes() {
        let targets: Vec<String> =
            evidence.successors(node).iter().map(|&next| evidence.id(next).to_string()).collect();
        let targets = if targets.is_empty() { "no move".to_owned() } else { targets.join(", ") };
        text += &format!("  {} -> {targets}\n", name(node));
    }
    text
}
