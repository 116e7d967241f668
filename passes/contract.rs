//! Merges a node that has one move into the node where its chain of forced moves ends, if every cycle keeps
//! its highest priority. That holds if the end's priority is at least as high, or can be raised because only
//! this chain enters the end.

use crate::engine::arena::{Arena, Stop};
use crate::engine::manager::{Manager, Pass, Registry};
use crate::game::Node;

pub(super) fn register(registry: &mut Registry) {
    registry.add("contract", "Merge chains of forced moves", |_| Ok(Contract));
}

struct Contract;

impl Pass for Contract {
    fn run(&self, arena: &mut Arena, _: &mut Manager<'_>) -> Result<(), Stop> {
        let mut leaders = vec![Node::NONE; arena.capacity()];
        let mut priorities = arena.graph().priorities.to_vec();
        // For a leader: the member that every play through its class passes first, while there is one.
        let mut entrances = leaders.clone();
        let mut chain = Vec::new();
        for first in arena.nodes() {
            // A node leads its own class until it is merged, which also ends the walk round a forced cycle.
            let mut next = Some(first);
            while let Some(node) = next.filter(|&node| leaders[node] == Node::NONE) {
                leaders[node] = node;
                entrances[node] = node;
                next = arena.forced_move(node);
                if let Some(next) = next {
                    chain.push((node, next));
                }
            }
            // A forced cycle ends at its highest node, which stays a leader.
            if let Some(start) = chain.iter().position(|&(node, _)| Some(node) == next) {
                let highest =
                    (start..chain.len()).max_by_key(|&index| priorities[chain[index].0]).unwrap_or(start);
                chain[start..].rotate_left(highest - start + 1);
                chain.pop();
            }
            while let Some((node, next)) = chain.pop() {
                let leader = leaders[next];
                let is_only_way_in = entrances[leader] == next && arena.predecessors(next).nth(1).is_none();
                if is_only_way_in || priorities[node] <= priorities[leader] {
                    leaders[node] = leader;
                    priorities[leader] = priorities[leader].max(priorities[node]);
                    entrances[leader] = if is_only_way_in { node } else { Node::NONE };
                }
            }
        }
        let pairs: Vec<(Node, Node)> =
            arena.nodes().map(|node| (node, leaders[node])).filter(|(node, leader)| node != leader).collect();
        arena.set_priorities(pairs.iter().map(|&(_, leader)| (leader, priorities[leader])))?;
        arena.merge(pairs)
    }
}
