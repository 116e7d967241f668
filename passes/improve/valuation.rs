//! Ranks all plays of a pair of strategies, in near-linear time however many priorities there are.
//!
//! The stopped plays form a tree. Two plays are compared by the highest node that only one of them passes,
//! where a tie in priority goes to the higher node number. So the tree is assembled with union-find from the
//! lowest node up, as in Kruskal's algorithm. In its turn, a node's subtree is attached to the subtree that
//! its move leads into. The node is higher than all nodes handled before, so the plays through it rank above
//! all plays of that other subtree if its priority is even, and below them if it is odd.

use crate::engine::arena::Arena;
use crate::game::{Game, Node};

/// A higher value is better for Even.
pub(super) type Value = i32;
const STOPPED: Value = 0;
pub(super) const ENDLESS: Value = Value::MAX;

/// What a valuation costs for each node, in steps of an attractor.
const WORK_PER_NODE: usize = 2;
/// In a larger game it costs this many times more, since it jumps about in memory however the nodes were
/// numbered.
const NODES_IN_CACHE: usize = 200_000;
const OUT_OF_CACHE: usize = 4;

pub(super) struct Valuation {
    /// The value of the play from each node, followed by two sentinels: the empty play and an endless play.
    values: Vec<Value>,
    /// The value of moving to each node, which is that of the empty play if Even stops there.
    entering: Vec<Value>,
    /// Where a move to each node leads: to the node itself, to the empty play if Even stops there, or to the
    /// endless play if she has won the node.
    entrances: Vec<Node>,
    subtrees: Vec<Subtree>,
    /// For each node, the root that its subtree was attached to. Until the last loop of `compute`, the node's
    /// value is relative to that root's.
    attached_to: Vec<Node>,
}

#[derive(Clone, Copy)]
struct Subtree {
    /// The union-find parent. A root is its own parent.
    parent: Node,
    /// At a root, how many plays of the subtree are worse than the root's own play, and how many better.
    sides: [Value; 2],
}

impl Valuation {
    pub(super) fn new(game: &Game) -> Valuation {
        let count = game.node_count();
        let mut values = vec![STOPPED; count + 2];
        values[count + 1] = ENDLESS;
        Valuation {
            values,
            entering: vec![STOPPED; count],
            entrances: vec![Node::at(count); count],
            subtrees: vec![Subtree { parent: Node::NONE, sides: [0; 2] }; count + 2],
            attached_to: Node::zeroed(count),
        }
    }

    #[inline]
    pub(super) fn of(&self, node: Node) -> Value {
        self.values[node]
    }

    #[inline]
    pub(super) fn of_entering(&self, node: Node) -> Value {
        self.entering[node]
    }

    /// Values the plays from the `undecided` nodes, which must ascend. Nodes must be numbered by ascending
    /// priority.
    pub(super) fn compute(&mut self, arena: &Arena, game: &Game, undecided: &[Node], moves: &[Node]) {
        let factor = if undecided.len() > NODES_IN_CACHE { OUT_OF_CACHE } else { 1 };
        arena.spend(factor * WORK_PER_NODE * undecided.len());
        let stopped = Node::at(game.node_count());
        let endless = Node::at(game.node_count() + 1);
        let Valuation { values, entering, entrances, subtrees, attached_to } = self;
        let subtrees = subtrees.as_mut_slice();
        let priorities = game.priorities.as_slice();
        for &node in undecided.iter().chain(&[stopped, endless]) {
            subtrees[node] = Subtree { parent: node, sides: [0; 2] };
        }
        for &node in undecided {
            let mut root = entrances[moves[node]];
            while subtrees[root].parent != root {
                let further = subtrees[subtrees[root].parent].parent;
                subtrees[root].parent = further;
                root = further;
            }
            if root == node {
                root = endless;
            }
            let [worse, better] = subtrees[node].sides;
            let is_even = priorities[node] & 1 == 0;
            let side = &mut subtrees[root].sides[usize::from(is_even)];
            values[node] = if is_even { *side + worse + 1 } else { -(*side + better + 1) };
            *side += worse + better + 1;
            subtrees[node].parent = root;
            attached_to[node] = root;
        }
        for &node in undecided.iter().rev() {
            let base = values[attached_to[node]];
            values[node] = if base == ENDLESS { ENDLESS } else { base + values[node] };
            entering[node] = if entrances[node] == stopped { STOPPED } else { values[node] };
        }
    }

    /// Makes Even go on at each node whose play is better for her than stopping. Returns whether that changed
    /// anything.
    pub(super) fn stop_less(&mut self, undecided: &[Node]) -> bool {
        let mut has_changed = false;
        for &node in undecided {
            if self.entrances[node] != node && self.values[node] > STOPPED {
                self.entrances[node] = node;
                has_changed = true;
            }
        }
        has_changed
    }

    /// Takes nodes that Even has won out of all later valuations.
    pub(super) fn settle(&mut self, won: &[Node]) {
        let endless = Node::at(self.entrances.len() + 1);
        for &node in won {
            self.entrances[node] = endless;
            self.entering[node] = ENDLESS;
        }
    }
}
