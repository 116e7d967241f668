//! A player who cannot move loses. The manager runs this first if the game has a dead end.

use crate::arena::{Arena, Stop};
use crate::ir::{Node, Player};
use crate::manager::{Manager, Pass, Registry};

pub(super) fn register(registry: &mut Registry) {
    registry.add(DeadEnd::NAME, "Decide nodes without a move against their owner", |_| Ok(DeadEnd));
}

pub(crate) struct DeadEnd;

impl DeadEnd {
    pub(crate) const NAME: &str = "deadend";

    pub(crate) fn is_needed(arena: &Arena) -> bool {
        arena.graph().successors.has_empty_list() && dead_ends(arena).next().is_some()
    }
}

impl Pass for DeadEnd {
    fn run(&self, arena: &mut Arena, _: &mut Manager<'_>) -> Result<(), Stop> {
        let stuck: Vec<(Node, Player)> = dead_ends(arena).map(|node| (node, arena.owner(node))).collect();
        arena.award_both(|winner| {
            stuck.iter().filter(move |&&(_, owner)| owner != winner).map(|&(node, _)| (node, Node::NONE))
        });
        Ok(())
    }
}

fn dead_ends(arena: &Arena) -> impl Iterator<Item = Node> {
    arena.nodes().filter(|&node| arena.successors(node).next().is_none())
}
