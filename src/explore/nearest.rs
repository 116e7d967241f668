//! A breadth-first search from the start state, which lists states by their distance and pauses at the first
//! unexplored one.

use super::part::{Id, Part};
use crate::game::{Adjacency, Game, Node, NodeSet, Player, Solution};

/// The state of the search, which goes on as more states are explored.
#[derive(Default)]
pub(super) struct Nearest {
    /// The nodes that the search has met, nearest first.
    nodes: Vec<Node>,
    is_met: Vec<bool>,
    /// The position in `nodes` of the node whose successors are being listed, and how many of those
    /// successors have been listed.
    position: usize,
    passed: usize,
}

impl Nearest {
    /// The number of states that the search has met. All of them are explored.
    pub(super) fn len(&self) -> usize {
        self.nodes.len()
    }

    /// Goes on until `count` states are met. Returns the unexplored state that stopped the search earlier, if
    /// any.
    pub(super) fn extend_to(&mut self, part: &Part, count: usize) -> Option<Id> {
        self.is_met.resize(part.len(), false);
        if self.nodes.is_empty() && part.len() > 0 {
            self.is_met[0] = true;
            self.nodes.push(Node(0));
        }
        while self.nodes.len() < count {
            let Some(&id) = part.successors(*self.nodes.get(self.position)?).get(self.passed) else {
                (self.position, self.passed) = (self.position + 1, 0);
                continue;
            };
            let Some(next) = part.node(id) else { return Some(id) };
            if !std::mem::replace(&mut self.is_met[next], true) {
                self.nodes.push(next);
            }
            self.passed += 1;
        }
        None
    }

    /// The game on the first `count` states. Every edge that leaves them leads to an added sink, which
    /// `sink_winner` wins.
    pub(super) fn game(&self, part: &Part, count: usize, sink_winner: Player) -> Game {
        let mut members = NodeSet::new(part.len());
        members.assign(self.nodes[..count].iter().copied());
        let sink = Node::at(count);
        let mut edges = Adjacency::default();
        for &node in members.members() {
            let inside = |&id: &Id| members.position(part.node(id)?).map(Node::at);
            let leaves = part.successors(node).iter().any(|id| inside(id).is_none());
            edges.push(part.successors(node).iter().filter_map(inside).chain(leaves.then_some(sink)));
        }
        edges.push([sink]);
        let priorities =
            members.members().iter().map(|&node| part.priority(node)).chain([sink_winner as u32]);
        let owners = members.members().iter().map(|&node| part.owner(node)).chain([sink_winner]);
        Game::new(priorities.collect(), owners.collect(), edges)
    }

    /// The region of `player` in a solution of [`Nearest::game`], with the nodes numbered as in `part`. The
    /// sink must be won by her opponent.
    pub(super) fn in_part(&self, part: &Part, solution: &Solution, player: Player) -> Solution {
        let mut renumbered = Solution::undecided(part.len());
        for (node, chosen) in solution.region(player) {
            renumbered.set(
                self.nodes[node],
                Some(player),
                chosen.some().map_or(Node::NONE, |next| self.nodes[next]),
            );
        }
        renumbered
    }
}
