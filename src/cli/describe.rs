//! Short texts for people: the list of passes, the man page, and what a game or a solution is like.

use std::io::{self, IsTerminal, Write};
use std::path::Path;

use clap::CommandFactory;

use super::args::Reading;
use super::commands::Cli;
use super::{Failure, input, output, progress};
use crate::engine::manager::Stage;
use crate::game::graph::scc::{Sccs, is_cyclic};
use crate::game::{Game, Node, Parity, Player, Solution};

pub(super) fn passes(expanded: Option<&str>) -> Result<(), Failure> {
    let (registry, mut text) = (super::registry::get(), String::new());
    for stage in Stage::ALL {
        match stage {
            Stage::Game => {}
            Stage::Whole => text += "\nFor `synth`, as a whole:\n",
            _ => text += &format!("\nFor `synth`, the {} stage:\n", stage.name()),
        }
        let width = if stage == Stage::Game { 10 } else { 12 };
        for (name, description) in registry.passes_in(stage) {
            // The description of a named pipeline ends with its passes.
            let named = description
                .rsplit_once(": ")
                .filter(|(_, passes)| passes.contains(',') && !passes.contains(' '));
            match named {
                Some((_, passes)) if expanded == Some(name) => return output::print(format!("{passes}\n")),
                Some((purpose, _)) => {
                    text += &format!("{name:width$} {purpose}; `pgopt passes {name}` spells it out\n")
                }
                None => text += &format!("{name:width$} {description}\n"),
            }
        }
    }
    text.push_str(
        "\nJoin passes with commas. Options go in square brackets, inner pipelines in parentheses:\n",
    );
    text.push_str("  pgopt game.pg -p 'selfloop,repeat(compress,psolB[own-parity]),lift(psolQ),zielonka'\n");
    output::print(text)
}

/// One page for the program and its commands.
pub(super) fn man_page(sink: &mut dyn Write) -> io::Result<()> {
    let mut program = Cli::command();
    program.build();
    let about = program.get_about().map(ToString::to_string).unwrap_or_default();
    let (purpose, examples) = about.split_once("\n\n").unwrap_or((&about, ""));
    let page =
        clap_mangen::Man::new(program.clone().about(purpose.to_owned()).long_about(examples.to_owned()));
    page.render_title(sink)?;
    page.render_name_section(sink)?;
    page.render_synopsis_section(sink)?;
    page.render_description_section(sink)?;
    page.render_options_section(sink)?;
    let commands = program
        .get_subcommands()
        .flat_map(|command| std::iter::once(command).chain(command.get_subcommands()));
    for command in commands {
        let page = clap_mangen::Man::new(command.clone());
        let mut text = Vec::new();
        page.render_synopsis_section(&mut text)?;
        page.render_description_section(&mut text)?;
        page.render_options_section(&mut text)?;
        writeln!(sink, ".SH \"{}\"", command.get_bin_name().unwrap_or_default().to_uppercase())?;
        for line in String::from_utf8_lossy(&text).lines() {
            writeln!(sink, "{}", if line.starts_with(".SH") { ".PP" } else { line })?;
        }
    }
    page.render_extra_section(sink)
}

pub(super) fn summary(game: &Game, solution: &Solution, reading: &Reading) -> String {
    let [even, odd] = Player::BOTH.map(|player| solution.won_by(player));
    let mut text = format!("Even (0) wins {even} of {} nodes, and Odd (1) wins {odd}.\n", game.node_count());
    if let undecided @ 1.. = solution.undecided_count() {
        text.push_str(&format!("Undecided: {undecided}.\n"));
    }
    if let Some(start) = game.start() {
        let verdict =
            solution.winner(start).map_or("undecided".to_owned(), |winner| format!("won by {winner}"));
        let remark = if game.start.is_some() { "" } else { " (the lowest id, as the game names none)" };
        text.push_str(&format!("Start node {}{remark} is {verdict}.\n", game.id(start)));
    }
    text.push_str(match reading.parity {
        Parity::Max => "This assumes max-parity: the highest priority decides.\n",
        Parity::Min => "This assumes min-parity: the lowest priority decides.\n",
    });
    text
}

pub(super) fn info(path: Option<&Path>, reading: &Reading) -> Result<(), Failure> {
    if path.is_none() && io::stdin().is_terminal() {
        return Err(Failure::usage("name a game, as in `pgopt info game.pg`"));
    }
    let _showing = progress::show(reading.common.quiet, || "reading".to_owned());
    let game = input::read_game(path, reading, false)?;
    let count = |holds: &dyn Fn(Node) -> bool| game.nodes().filter(|&node| holds(node)).count();
    let even = count(&|node| game.owner(node) == Player::Even);
    let mut priorities: Vec<i64> = game.nodes().map(|node| game.written_priority(node)).collect();
    priorities.sort_unstable();
    priorities.dedup();
    let range = priorities
        .first()
        .zip(priorities.last())
        .map_or(String::new(), |(lowest, highest)| format!(" (from {lowest} to {highest})"));
    let successors = |node: Node| game.successors(node).iter().copied();
    let mut sccs = Sccs::new(game.node_count());
    sccs.search(game.nodes(), successors);
    let cyclic = sccs.iter().filter(|component| is_cyclic(component, successors(component[0]))).count();
    let largest = sccs.iter().map(<[Node]>::len).max().unwrap_or(0);
    let lines = [
        ("nodes", format!("{} (Even owns {even}, Odd {})", game.node_count(), game.node_count() - even)),
        ("edges", game.edge_count().to_string()),
        ("priorities", format!("{}{range}", priorities.len())),
        ("SCCs", format!("{} ({cyclic} with a cycle; the largest has {largest} nodes)", sccs.len())),
        ("self-loops", count(&|node| game.successors(node).contains(&node)).to_string()),
        ("dead ends", count(&|node| game.successors(node).is_empty()).to_string()),
        ("start", game.start.map_or("none".to_owned(), |start| game.id(start).to_string())),
    ];
    output::print(lines.map(|(name, value)| format!("{name:11} {value}\n")).concat())
}
