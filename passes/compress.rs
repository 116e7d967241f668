//! In each SCC, merges priorities of one parity that have none of the other between them, and closes the gaps.
//! A node on no cycle gets priority 0.

use crate::arena::{Arena, Stop};
use crate::graph::scc::{Sccs, is_cyclic};
use crate::ir::Node;
use crate::manager::{Manager, Pass, Registry};

pub(super) fn register(registry: &mut Registry) {
    registry.add("compress", "Merge neighbouring priorities of one parity, in each SCC", |_| Ok(Compress));
}

struct Compress;

impl Pass for Compress {
    fn run(&self, arena: &mut Arena, _: &mut Manager<'_>) -> Result<(), Stop> {
        let mut sccs = Sccs::new(arena.capacity());
        sccs.search(arena.nodes(), |node| arena.successors(node));
        let has_cycle = |component: &[Node]| is_cyclic(component, arena.successors(component[0]));
        let mut levels: Vec<Option<u32>> =
            sccs.iter().map(|component| has_cycle(component).then_some(0)).collect();
        let mut compressed = Vec::new();
        for &node in arena.priority_order().nodes() {
            match &mut levels[sccs.component_of(node)] {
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
