//! Runs passes with some moves fixed (a *trial*) or on a subgame, and returns what they decided. The arena is
//! left as it was.

use super::{Arena, Findings, Stop, Subgames};
use crate::game::{Node, Player};
use crate::support::deadline::Deadline;

/// Hides all edges of each node `from` in `moves` but the one to its `to`, calls `run`, and then undoes every
/// change.
pub(crate) fn try_moves(
    arena: &mut Arena,
    moves: &[(Node, Node)],
    run: impl FnOnce(&mut Arena) -> Result<(), Stop>,
) -> Result<Findings, Stop> {
    arena.scratch.clear();
    for &(from, to) in moves {
        if !arena.is_live(from) || !arena.has_edge(from, to) {
            return Err(Stop::failed(format!("it tried {}, which is not there", arena.name_edge(from, to))));
        } else if !arena.scratch.insert(from) {
            return Err(Stop::failed(format!("it tried two moves at node {}", arena.id(from))));
        }
    }
    let counts = arena.counts;
    let journal = arena.journal.take();
    let mark = arena.mark();
    let order = arena.by_priority.clone();
    arena.cache.clear();
    let mut hidden = Vec::new();
    for &(from, to) in moves {
        hidden.push((from, arena.graph.hide_edges(from, |next| next != to && arena.live[next])));
    }
    let result = arena.without_progress(run);
    let unwound = arena.unwind(mark, &Deadline::default());
    for (from, edges) in hidden {
        arena.graph.restore_edges(from, &edges);
    }
    arena.counts = counts;
    arena.journal = journal;
    arena.by_priority = order;

    let mut decided = Vec::new();
    for &node in &unwound.touched {
        if let Some(winner) = arena.decided.winners[node].take() {
            decided.push((node, winner, arena.decided.moves[node]));
        }
    }
    result.and(unwound.require_whole()).map(|()| Findings::new(decided))
}

/// What `run` decides of the game on the live ones of `nodes`.
pub(crate) fn try_subgame(
    arena: &mut Arena,
    nodes: &[Node],
    run: impl FnOnce(&mut Arena) -> Result<(), Stop>,
) -> Result<Findings, Stop> {
    arena.scratch.assign(nodes.iter().copied().filter(|&node| arena.live.get(node.index()) == Some(&true)));
    let nodes = arena.scratch.members().to_vec();
    let is_stuck = |&&node: &&Node| arena.find_edge(node, |next| arena.scratch.contains(next)).is_none();
    if let Some(&node) = nodes.iter().find(is_stuck) {
        return Err(Stop::failed(format!("it made a subgame in which node {} has no move", arena.id(node))));
    }
    let mut subgames = Subgames::with_scratch(arena.lend_scratch());
    let (subgame, result) = subgames.run(arena, nodes, run);
    let findings = result.and_then(|()| subgame.into_solution()).map(|solution| {
        let mut decided = Vec::new();
        for player in Player::BOTH {
            decided.extend(subgames.region(&solution, player).map(|(node, chosen)| (node, player, chosen)));
        }
        Findings::new(decided)
    });
    arena.scratch = subgames.into_scratch();
    findings
}
