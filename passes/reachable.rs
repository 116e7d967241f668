//! Keeps what the start node reaches. It is the one pass that leaves nodes undecided on purpose.

use crate::arena::{Arena, Stop};
use crate::graph::scc::Sccs;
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
        let mut reached = Sccs::new(arena.capacity());
        reached.search(Some(start).filter(|&start| arena.is_live(start)), |node| arena.successors(node));
        let unreached: Vec<Node> =
            arena.nodes().filter(|&node| reached.component_of(node) >= reached.len()).collect();
        arena.drop_nodes(&unreached)
    }
}
