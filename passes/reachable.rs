//! Keeps what the start node reaches. It is the one pass that leaves nodes undecided on purpose.

use crate::analysis::components::Components;
use crate::arena::{Arena, Stop};
use crate::ir::Node;
use crate::manager::{Manager, Pass, Registry};

pub(super) fn register(registry: &mut Registry) {
    registry
        .add("reachable", "Drop, undecided, the nodes that the start node cannot reach", |_| Ok(Reachable));
}

struct Reachable;

impl Pass for Reachable {
    fn run(&self, arena: &mut Arena, _: &mut Manager<'_>) -> Result<(), Stop> {
        let Some(start) = arena.start() else { return Ok(()) };
        let mut reached = Components::new(arena);
        reached.search(arena, [start], |_, _| true);
        let unreached: Vec<Node> =
            arena.nodes().filter(|&node| reached.position_of(node).is_none()).collect();
        arena.drop_nodes(&unreached)
    }
}
