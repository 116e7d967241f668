//! Draws a game and its solution for Graphviz.

use std::io::{self, BufWriter, Write};

use crate::game::{Game, NodeSet, Player, Solution};
use crate::support::diagnostic::printable;

/// Fill and line colours for Even and Odd, which colour-blind readers can tell apart too.
const COLOURS: [(&str, &str); 2] = [("#cfe3f5", "#0b62a4"), ("#fde0c0", "#c25400")];

/// `deciders` names, for each node, the pass that decided it, or is empty there. It may end early.
pub(crate) fn write(
    game: &Game,
    solution: &Solution,
    deciders: &[&str],
    sink: &mut dyn Write,
) -> io::Result<()> {
    let mut sink = BufWriter::new(sink);
    writeln!(sink, "digraph game {{")?;
    writeln!(
        sink,
        "  graph [fontname=\"Helvetica\", fontsize=11, rankdir=LR, label=\"\\nEven owns circles and wins blue. Odd owns boxes and wins orange. Bold edges are winning moves.\"];"
    )?;
    writeln!(
        sink,
        "  node [fontname=\"Helvetica\", fontsize=11, style=filled, fillcolor=white, margin=0.05];"
    )?;
    writeln!(sink, "  edge [color=\"#808080\", arrowsize=0.7];")?;
    let mut moves = NodeSet::new(game.node_count());
    for node in game.nodes() {
        let id = game.id(node);
        let name = game.label(node).map_or(id.to_string(), |label| format!("{id}: {}", escape(label)));
        write!(sink, "  {id} [label=\"{name}\\npriority {}", game.written_priority(node))?;
        let decider = deciders.get(node.index()).copied().unwrap_or_default();
        if solution.winner(node).is_some() && !decider.is_empty() {
            write!(sink, "\\nby {}", escape(decider.as_bytes()))?;
        }
        write!(sink, "\", shape={}", if game.owner(node) == Player::Even { "ellipse" } else { "box" })?;
        if let Some((fill, line)) = solution.winner(node).map(|winner| COLOURS[winner as usize]) {
            write!(sink, ", fillcolor=\"{fill}\", color=\"{line}\"")?;
        }
        writeln!(sink, "{}];", if game.start == Some(node) { ", peripheries=2" } else { "" })?;
        moves.assign(solution.moves(node));
        for &next in game.successors(node) {
            write!(sink, "  {id} -> {}", game.id(next))?;
            if moves.contains(next) {
                write!(sink, " [color=\"{}\", penwidth=2.5]", COLOURS[game.owner(node) as usize].1)?;
            }
            writeln!(sink, ";")?;
        }
    }
    writeln!(sink, "}}")?;
    sink.flush()
}

/// Escapes and shortens a label. Graphviz reads backslash escapes and HTML entities in a quoted string, and
/// fails on a very long one.
pub(crate) fn escape(label: &[u8]) -> String {
    const LONGEST: usize = 1000;
    let characters = printable(label);
    let mut text = String::from_iter(characters.iter().take(LONGEST));
    if characters.len() > LONGEST {
        text.push_str("...");
    }
    text.replace('\\', "\\\\").replace('"', "\\\"").replace('&', "&amp;")
}
