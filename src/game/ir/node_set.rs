//! A reusable set of nodes.

use super::{Node, NodeBits};

/// A set of nodes in the order of their insertion. Clearing takes amortised constant time, so one set can
/// serve many small searches.
///
/// Its methods panic on a node beyond its capacity, as indexing does.
#[derive(Clone, Debug)]
pub struct NodeSet {
    /// A member's stamp is `base` plus its position; every older stamp is below `base`.
    stamps: Vec<u32>,
    base: u32,
    members: Vec<Node>,
}

impl NodeSet {
    /// An empty set. For the nodes of an arena, pass [`Arena::capacity`](crate::Arena::capacity).
    pub fn new(capacity: usize) -> NodeSet {
        NodeSet { stamps: vec![0; capacity], base: 1, members: Vec::new() }
    }

    /// Removes all members.
    pub fn clear(&mut self) {
        self.base += self.members.len() as u32;
        self.members.clear();
        if self.base > u32::MAX / 2 {
            self.stamps.fill(0);
            self.base = 1;
        }
    }

    /// Replaces the members.
    pub(crate) fn assign(&mut self, nodes: impl IntoIterator<Item = Node>) {
        self.clear();
        for node in nodes {
            self.insert(node);
        }
    }

    /// Whether `node` is a member.
    #[inline]
    pub fn contains(&self, node: Node) -> bool {
        self.stamps[node] >= self.base
    }

    #[inline]
    pub(crate) fn position(&self, node: Node) -> Option<usize> {
        self.stamps[node].checked_sub(self.base).map(|position| position as usize)
    }

    /// Adds `node`, and says whether it is new.
    #[inline]
    pub fn insert(&mut self, node: Node) -> bool {
        let count = self.members.len();
        self.number(node) == count
    }

    /// Adds `node` unless it is a member, and returns its position.
    #[inline]
    pub(crate) fn number(&mut self, node: Node) -> usize {
        self.position(node).unwrap_or_else(|| {
            self.stamps[node] = self.base + self.members.len() as u32;
            self.members.push(node);
            self.members.len() - 1
        })
    }

    /// Adds the `neighbours` of each member, old or new, breadth first.
    pub fn close_under<Neighbours: IntoIterator<Item = Node>>(
        &mut self,
        mut neighbours: impl FnMut(Node) -> Neighbours,
    ) {
        let mut position = 0;
        while let Some(&node) = self.members().get(position) {
            position += 1;
            for next in neighbours(node) {
                self.insert(next);
            }
        }
    }

    pub(crate) fn bits(&self) -> NodeBits {
        NodeBits::of(&self.stamps, |stamp| stamp >= self.base)
    }

    /// The members, oldest first.
    #[inline]
    pub fn members(&self) -> &[Node] {
        &self.members
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn stamps_start_again_before_they_overflow() {
        let mut set = NodeSet::new(3);
        set.base = u32::MAX / 2;
        set.assign([Node(2), Node(0)]);
        set.assign([Node(1)]);
        assert_eq!(set.base, 1);
        assert_eq!([0, 1, 2].map(|index| set.position(Node(index))), [None, Some(0), None]);
    }
}
