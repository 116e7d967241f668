//! Changes that leave the winners as they are: removing edges, changing priorities, dropping nodes.

use std::sync::Arc;

use super::trail::Change;
use super::{Arena, Stop};
use crate::game::Node;

impl Arena {
    /// Removes the edges from `node` to `targets`, which its owner loses by taking.
    ///
    /// `refutation` is the proof: the opponent's move at each of her nodes, with which she wins from `node`
    /// if its owner is bound to these edges. It is kept, since a strategy that wins the smaller game may need
    /// it to win the larger. At least one edge must remain.
    pub fn remove_edges(
        &mut self,
        node: Node,
        targets: &[Node],
        refutation: impl Fn(Node) -> Option<Node>,
    ) -> Result<(), Stop> {
        let choices = self.refuting_choices(node, targets, |_, from| refutation(from))?;
        self.cut(node, targets, choices.into())
    }

    /// Gives nodes new priorities. Every cycle of live nodes must keep its winner.
    pub fn set_priorities(&mut self, priorities: impl IntoIterator<Item = (Node, u32)>) -> Result<(), Stop> {
        let mut changes = Vec::new();
        for (node, new) in priorities {
            self.require_live(node)?;
            self.require_readable_priority(node, new)?;
            if new != self.priority(node) {
                changes.push((node, self.priority(node), new));
            }
        }
        if !changes.is_empty() {
            let priorities = self.graph.priorities_mut();
            for &(node, _, new) in &changes {
                priorities[node] = new;
            }
            self.forget_priority_order();
            self.counts.priorities_changed += changes.len();
            self.record(Change::Priorities(changes));
        }
        Ok(())
    }

    pub(super) fn require_readable_priority(&self, node: Node, priority: u32) -> Result<(), Stop> {
        if priority <= i32::MAX as u32 {
            return Ok(());
        }
        let id = self.id(node);
        Err(Stop::failed(format!(
            "it gave node {id} a priority above 2147483647, which other solvers do not read"
        )))
    }

    /// Takes `nodes` out undecided. No other live node may have an edge to one of them.
    pub fn drop_nodes(&mut self, nodes: &[Node]) -> Result<(), Stop> {
        for &node in nodes {
            self.require_live(node)?;
        }
        self.scratch.assign(nodes.iter().copied());
        let dropped = self.scratch.members().to_vec();
        for &node in &dropped {
            if let Some(source) = self.predecessors(node).find(|&source| !self.scratch.contains(source)) {
                let [id, source] = [node, source].map(|node| self.id(node));
                return Err(Stop::failed(format!("it dropped node {id}, which node {source} still reaches")));
            }
        }
        if !dropped.is_empty() {
            self.record(Change::Drop(dropped.len()));
            self.counts.dropped += dropped.len();
            for node in dropped {
                self.retire(node);
            }
        }
        Ok(())
    }

    /// Follows the plays of `refutation` from `targets` until they reach `node`, and leaves the nodes passed
    /// in `scratch`. Returns the refutation's moves at the nodes where its player has a choice.
    pub(crate) fn refuting_choices(
        &mut self,
        node: Node,
        targets: &[Node],
        refutation: impl Fn(&Arena, Node) -> Option<Node>,
    ) -> Result<Vec<(Node, Node)>, Stop> {
        for &node in std::iter::once(&node).chain(targets) {
            self.require_live(node)?;
        }
        let mut passed = self.lend_scratch();
        passed.assign(std::iter::once(node).chain(targets.iter().copied()));
        let mut choices = Vec::new();
        let mut position = 1;
        let mut result = Ok(());
        while let Some(&current) = passed.members().get(position) {
            position += 1;
            if self.owner(current) == self.owner(node) || self.forced_move(current).is_some() {
                for next in self.successors(current) {
                    passed.insert(next);
                }
            } else if let Some(next) =
                refutation(self, current).filter(|&next| self.successors(current).any(|edge| edge == next))
            {
                passed.insert(next);
                choices.push((current, next));
            } else {
                let edge = self.name_edge(node, targets[0]);
                let id = self.id(current);
                result = Err(Stop::failed(format!(
                    "it removed {edge} with a refutation that lacks a move at node {id}"
                )));
                break;
            }
        }

        self.scratch = passed;
        result.map(|()| choices)
    }

    /// `remove_edges` with a refutation that is not checked, and that several removals can share.
    pub(crate) fn cut(
        &mut self,
        node: Node,
        targets: &[Node],
        choices: Arc<[(Node, Node)]>,
    ) -> Result<(), Stop> {
        self.scratch.assign(targets.iter().copied());
        let found = self.successors(node).filter(|&successor| self.scratch.contains(successor)).count();
        if found < self.scratch.members().len() {
            let missing =
                targets.iter().find(|&&target| !self.has_edge(node, target)).expect("one is not found");
            return Err(Stop::failed(format!(
                "it removed {}, which is not there",
                self.name_edge(node, *missing)
            )));
        } else if found == self.successors(node).count() {
            let edge = targets.last().map_or("no edge".to_owned(), |&last| self.name_edge(node, last));
            return Err(Stop::failed(format!("it removed {edge}, the last edge of that node")));
        } else if found > 0 {
            let edges = self.graph.hide_edges(node, |successor| self.scratch.contains(successor));
            self.counts.edges_removed += edges.len();
            self.record(Change::Cut { node, edges, choices });
        }
        Ok(())
    }
}
