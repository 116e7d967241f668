//! The order in which psol visits nodes. After each award psol starts again from the first node, and the
//! agenda skips the nodes whose attractor cannot have grown since their last visit.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use crate::engine::arena::Arena;
use crate::game::Node;

/// Keeps the memory of the agenda linear in the game.
const WAITING_PER_EDGE: usize = 8;

/// Each visit names the nodes that an escape kept out of its attractor. The visited node is *due* again once
/// one of those has lost an edge.
pub(super) struct Agenda {
    order: Vec<Node>,
    current: usize,
    /// Every position from here on is due.
    unvisited: usize,
    is_queued: Vec<bool>,
    due_ahead: BinaryHeap<Reverse<usize>>,
    due_behind: Vec<usize>,
    /// For each node, the first entry of `waiting` in its list, plus 1.
    first_waiting: Vec<usize>,
    /// A position in `order`, and the next entry plus 1.
    waiting: Vec<(u32, usize)>,
    /// With more entries than this the agenda stops keeping track, and the next round visits every node.
    most_waiting: usize,
}

impl Agenda {
    pub(super) fn new(arena: &Arena, order: Vec<Node>) -> Agenda {
        Agenda {
            is_queued: vec![false; order.len()],
            order,
            current: 0,
            unvisited: 0,
            due_ahead: BinaryHeap::new(),
            due_behind: Vec::new(),
            first_waiting: vec![0; arena.capacity()],
            waiting: Vec::new(),
            most_waiting: WAITING_PER_EDGE * arena.size() as usize,
        }
    }

    /// The next live node that is due in this round.
    pub(super) fn next(&mut self, arena: &Arena) -> Option<Node> {
        loop {
            self.current = self.due_ahead.pop().map_or(self.unvisited, |Reverse(position)| position);
            self.unvisited = self.unvisited.max(self.current + 1);
            let node = *self.order.get(self.current).filter(|_| !arena.is_empty())?;
            self.is_queued[self.current] = false;
            if arena.is_live(node) {
                return Some(node);
            }
        }
    }

    /// The current node is due again when one of `nodes` loses an edge.
    pub(super) fn wait_for(&mut self, nodes: impl Iterator<Item = Node>) {
        if self.waiting.len() <= self.most_waiting {
            for node in nodes {
                self.waiting.push((self.current as u32, self.first_waiting[node]));
                self.first_waiting[node] = self.waiting.len();
            }
        } else {
            self.due_ahead.clear();
            self.unvisited = self.current + 1;
        }
    }

    pub(super) fn lost_edge(&mut self, node: Node) {
        let mut entry = std::mem::take(&mut self.first_waiting[node]);
        while let Some(&(position, next)) = entry.checked_sub(1).map(|index| &self.waiting[index]) {
            entry = next;
            let position = position as usize;
            if position < self.unvisited && !std::mem::replace(&mut self.is_queued[position], true) {
                if position > self.current {
                    self.due_ahead.push(Reverse(position))
                } else {
                    self.due_behind.push(position)
                }
            }
        }
    }

    pub(super) fn start_again(&mut self) {
        self.due_ahead.extend(self.due_behind.drain(..).map(Reverse));
        if self.waiting.len() > self.most_waiting {
            self.first_waiting.fill(0);
            self.is_queued.fill(false);
            self.waiting.clear();
            self.due_ahead.clear();
            self.unvisited = 0;
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_round_skips_only_what_the_agenda_has_kept_track_of() {
        let arena = Arena::new(&"0 0 0 0; 1 0 0 1; 2 0 0 2;".parse().unwrap());
        for (most_waiting, second_round) in [(100, vec![1]), (0, vec![0, 1, 2])] {
            let mut agenda = Agenda { most_waiting, ..Agenda::new(&arena, arena.nodes().collect()) };
            for _ in 0..3 {
                let node = agenda.next(&arena);
                agenda.wait_for(node.into_iter());
            }
            agenda.lost_edge(Node(1));
            agenda.start_again();
            assert_eq!(
                std::iter::from_fn(|| agenda.next(&arena)).map(Node::index).collect::<Vec<_>>(),
                second_round
            );
        }
    }
}
