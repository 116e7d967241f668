//! Solves the bottom SCCs in which only one player has a choice, or only one parity occurs.

use super::cycles::award_controlled_cycles;
use crate::engine::analysis::attractor::Attractor;
use crate::engine::arena::{Arena, Stop, Subgames};
use crate::engine::manager::{Manager, Pass, Registry};
use crate::game::graph::scc::Sccs;
use crate::game::{Node, Player};

pub(super) fn register(registry: &mut Registry) {
    registry.add("solitaire", "Solve bottom SCCs with one choosing player or one parity", |_| Ok(Solitaire));
}

struct Solitaire;

impl Pass for Solitaire {
    fn run(&self, arena: &mut Arena, _: &mut Manager<'_>) -> Result<(), Stop> {
        let mut sccs = Sccs::new(arena.capacity());
        let mut subgames = Subgames::new(arena);
        // What an award leaves of an SCC can fall apart into new ones, hence the rounds.
        loop {
            let before = arena.live_count();

            sccs.search(arena.nodes(), |node| arena.successors(node));
            for component in sccs.iter() {
                arena.check_limits()?;
                let nodes: Vec<Node> =
                    component.iter().copied().filter(|&node| arena.is_live(node)).collect();
                if nodes.is_empty()
                    || nodes.iter().any(|&node| sccs.leaves_component(node, arena.successors(node)))
                {
                    continue;
                }
                let only = |holds: &dyn Fn(Node, Player) -> bool| {
                    Player::BOTH.into_iter().find(|&player| nodes.iter().all(|&node| holds(node, player)))
                };
                if let Some(winner) = only(&|node, player| arena.favoured(node) == player) {
                    award_with_any_moves(arena, winner, &nodes);
                } else if let Some(chooser) =
                    only(&|node, player| arena.owner(node) == player || arena.forced_move(node).is_some())
                {
                    let (subgame, result) =
                        subgames.run(arena, nodes, |subgame| solve_for_one_chooser(subgame, chooser));
                    subgames.adopt(arena, subgame).and(result)?;
                }
            }
            if arena.live_count() == before || arena.is_empty() {
                return Ok(());
            }
        }
    }
}

/// Solves a game in which only `chooser` has choices. She wins where she can reach a winning cycle, and the
/// opponent wins everywhere else.
fn solve_for_one_chooser(arena: &mut Arena, chooser: Player) -> Result<(), Stop> {
    award_controlled_cycles(arena, &mut Attractor::new(arena), chooser)?;
    arena.award_all(chooser.opponent());
    Ok(())
}

fn award_with_any_moves(arena: &mut Arena, winner: Player, nodes: &[Node]) {
    let region: Vec<(Node, Node)> =
        nodes.iter().map(|&node| (node, arena.successors(node).next().unwrap_or(Node::NONE))).collect();
    arena.award_region(winner, region);
}
