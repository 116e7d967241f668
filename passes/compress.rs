//! In each SCC, merges priorities of one parity that have none of the other between them, and closes the
//! gaps. A node on no cycle gets priority 0.

use crate::engine::analysis::components::Components;
use crate::engine::arena::{Arena, Stop};
use crate::engine::manager::{Manager, Pass, Registry};

pub(super) fn register(registry: &mut Registry) {
    registry.add("compress", "Merge neighbouring priorities of one parity, in each SCC", |_| Ok(Compress));
}

struct Compress;

impl Pass for Compress {
    fn run(&self, arena: &mut Arena, _: &mut Manager<'_>) -> Result<(), Stop> {
        let components = Components::of(arena);
        // For each component with a cycle, the new priority of the last of its nodes so far.
        let mut levels: Vec<Option<u32>> = Vec::new();
        for nodes in components.iter() {
            let has_cycle = nodes.len() > 1 || arena.has_edge(nodes[0], nodes[0]);
            levels.push(has_cycle.then_some(0));
        }
        let mut compressed = Vec::new();
        for &node in arena.priority_order().nodes() {
            match components.position_of(node).and_then(|position| levels[position].as_mut()) {
                Some(level) => {
                    *level += (*level ^ arena.priority(node)) & 1;
                    compressed.push((node, *level));
                }
                None => compressed.push((node, 0)),
            }
        }
        arena.set_priorities(compressed)
    }
}
