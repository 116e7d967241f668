//! Removes each edge whose owner has a detour to its target that is at least as good (after Ah-Fat and Huth).
//!
//! A *detour* passes only nodes that she owns or that have one move, so she can take it whenever she would
//! take the edge. It is at least as good if its highest priority, counting both ends, equals that of the edge
//! or favours her. Edges are judged one at a time, since two edges can each lie on the other's detour. With
//! `d` priorities the pass takes O(dm² log n).

use std::collections::BinaryHeap;

use crate::toolkit::NodeSet;
use crate::{Arena, Edit, Manager, Node, Pass, Registry, Stop};

pub(super) fn register(registry: &mut Registry) {
    registry.add("dominated", "Remove the edges whose owner has a detour that is as good", |_| Ok(Dominated));
}

struct Dominated;

impl Pass for Dominated {
    fn run(&self, arena: &mut Arena, _: &mut Manager<'_>) -> Result<(), Stop> {
        let mut search = DominanceTest {
            removed: NodeSet::new(arena.capacity()),
            reached: NodeSet::new(arena.capacity()),
            rewards: vec![0; arena.capacity()],
        };
        for node in arena.nodes().collect::<Vec<Node>>() {
            search.removed.clear();
            for target in arena.successors(node).filter(|_| arena.forced_move(node).is_none()) {
                if search.finds_detour(arena, node, target)? {
                    search.removed.insert(target);
                }
            }
            if !search.removed.members().is_empty() {
                let kept = arena.successors(node).filter(|&next| !search.removed.contains(next)).collect();
                arena.rewrite([(node, Edit::Successors(kept))])?;
            }
        }
        Ok(())
    }
}

struct DominanceTest {
    /// The targets of the source's edges that have been found to have a detour.
    removed: NodeSet,
    reached: NodeSet,
    /// For each reached node, the owner's reward for the highest priority of her best detour to it so far.
    rewards: Vec<i64>,
}

impl DominanceTest {
    fn finds_detour(&mut self, arena: &Arena, source: Node, target: Node) -> Result<bool, Stop> {
        let owner = arena.owner(source);
        let direct_top = arena.priority(source).max(arena.priority(target));
        self.reached.clear();
        self.reached.insert(source);
        self.rewards[source] = owner.reward(direct_top);
        let mut queue = BinaryHeap::from([(self.rewards[source], direct_top, source)]);
        while let Some((reward, top, node)) = queue.pop() {
            arena.check_limits()?;
            let is_outdated = reward < self.rewards[node];
            if is_outdated || (arena.owner(node) != owner && arena.forced_move(node).is_none()) {
                continue;
            }
            for next in arena.successors(node) {
                if node == source && (next == target || self.removed.contains(next)) {
                    continue;
                }
                let top = top.max(arena.priority(next));
                let reward = owner.reward(top);
                if next == target && reward >= owner.reward(direct_top) {
                    return Ok(true);
                }
                if self.reached.insert(next) || reward > self.rewards[next] {
                    self.rewards[next] = reward;
                    queue.push((reward, top, next));
                }
            }
        }
        Ok(false)
    }
}
