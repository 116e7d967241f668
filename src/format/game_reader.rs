//! Reads a game in PGSolver's format, and checks what only the whole file shows.

use super::game_statements::{FileStatements, find, gather};
use super::source::{Failure, Source};
use crate::game::{Game, Parity, Player};
use crate::support::diagnostic::Fault;

/// The game, and the warnings about it. With a `frontier` the game may be incomplete: that gets the ids of
/// its unexplored nodes, which the game has as self-loops.
pub(crate) fn parse(
    source: &mut Source<'_>,
    parity: Parity,
    threads: usize,
    keeps_labels: bool,
    frontier: Option<&mut Vec<u64>>,
) -> Result<(Game, Vec<Fault>), Failure> {
    let is_incomplete = frontier.is_some();
    let FileStatements { mut definitions, header, start, mut warnings, unterminated, unexplored, .. } =
        gather(source, threads, keeps_labels, is_incomplete)?;
    let definition_count = definitions.len();
    if let Some(frontier) = frontier {
        *frontier = definitions.undefined(unexplored.into_iter().chain(start.map(|(_, id)| id)));
        for &id in &*frontier {
            definitions.push(id, 0, Player::Even, &mut [id], &[]);
        }
    }
    if header.is_none() && definitions.len() == 0 {
        return Err(Fault::new(0, "there is no game in this file: it has no header and no nodes").into());
    }
    let (mut game, redefinitions) = match definitions.into_game(parity) {
        Ok(built) => built,
        Err(undefined) => {
            let offset = find(source, undefined.definition, Some(undefined.successor))?.0;
            return Err(Fault::cut_off(
                offset,
                format!("successor {} of node {} is not defined", undefined.successor, undefined.id),
            )
            .into());
        }
    };
    if let Some((offset, id)) = start {
        game.start =
            Some(game.node(id).ok_or_else(|| Fault::new(offset, format!("start node {id} is not defined")))?);
    }
    let count = game.node_count() as u64;
    let highest = game.highest_id();
    let fits =
        |hint: u64| [count, highest, highest.saturating_add(1)].contains(&hint) && (count > 0 || hint == 0);
    if let Some((offset, _)) = header.filter(|(_, hint)| !is_incomplete && !hint.map_or(count == 0, fits)) {
        warnings.push(Fault::new(
            offset,
            format!("the header is neither the number of nodes ({count}) nor the highest id ({highest})"),
        ));
    }
    if let Some(&first) = redefinitions.first() {
        let (offset, id) = find(source, first, None)?;
        let others = if redefinitions.len() > 1 {
            format!(" ({} redefinitions in all)", redefinitions.len())
        } else {
            String::new()
        };
        warnings.push(Fault::new(
            offset,
            format!("node {id} is defined again, and its last definition counts{others}"),
        ));
    }
    // `id winner move;` also reads as a node without successors, if every move is to 0 or 1.
    if header.is_none()
        && game.edge_count() == 0
        && game.nodes().all(|node| matches!(game.written_priority(node), 0 | 1))
    {
        warnings.push(Fault::new(0, "no node has a successor; is this a solution without its header?"));
    }
    if let Some((offset, _)) = unterminated.filter(|&(_, count)| count < definition_count) {
        warnings.push(Fault::new(offset, "the semicolon is missing here; is the line cut short?"));
    }
    Ok((game, warnings))
}
