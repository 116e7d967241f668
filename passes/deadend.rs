//! A player who cannot move loses. The manager runs this first if the game has a dead end.

use crate::arena::{Arena, Stop};
use crate::ir::{Node, Player};
use crate::manager::{Manager, Pass, Registry};

pub(crate) const NAME: &str = "deadend";

pub(super) fn register(registry: &mut Registry) {
    registry.add(NAME, "Decide nodes without a move against their owner", |_| Ok(DeadEnd));
}

pub(crate) struct DeadEnd;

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
