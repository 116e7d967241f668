//! The worklist of the bit-parallel attractors, ordered so that their lanes share work.
//!
//! With a FIFO queue, lanes that start at different nodes of one path would run along it one behind the
//! other, and each node would be visited once for each lane. As in data-flow analysis, this worklist instead
//! sweeps cyclically over a fixed depth-first order, so that the hindmost lane picks up the others on its
//! way.

use crate::engine::analysis::components::Components;
use crate::engine::arena::Arena;
use crate::game::Node;

const WORD: usize = u64::BITS as usize;

#[derive(Clone)]
pub(super) struct Worklist {
    /// The order of the sweep, in which most nodes come before their predecessors.
    order: Vec<Node>,
    /// The position of each node in `order`.
    places: Vec<u32>,
    /// A bit for each position in `order`.
    waiting: Vec<u64>,
    /// A bit for each word of `waiting`, set if that word is not 0.
    summary: Vec<u64>,
    count: usize,
    /// The position that the sweep has reached.
    place: usize,
}

impl Worklist {
    pub(super) fn new(arena: &Arena) -> Worklist {
        let components = Components::of(arena);
        let order: Vec<Node> = components.iter().flat_map(|nodes| nodes.iter().rev().copied()).collect();
        let mut places = vec![0; arena.capacity()];
        for (&node, place) in order.iter().zip(0..) {
            places[node] = place;
        }
        let words = order.len() / WORD + 1;
        Worklist {
            order,
            places,
            waiting: vec![0; words],
            summary: vec![0; words / WORD + 1],
            count: 0,
            place: 0,
        }
    }

    pub(super) fn order(&self) -> &[Node] {
        &self.order
    }

    pub(super) fn is_empty(&self) -> bool {
        self.count == 0
    }

    /// `node` must not be waiting.
    #[inline]
    pub(super) fn push(&mut self, node: Node) {
        let place = self.places[node] as usize;
        self.waiting[place / WORD] |= 1 << (place % WORD);
        self.summary[place / WORD / WORD] |= 1 << (place / WORD % WORD);
        self.count += 1;
    }

    #[inline]
    pub(super) fn pop(&mut self) -> Option<Node> {
        self.count = self.count.checked_sub(1)?;
        let mut word = self.place / WORD;
        let mut bits = self.waiting[word] & u64::MAX << (self.place % WORD);
        if bits == 0 {
            word = self.next_word(word + 1);
            bits = self.waiting[word];
        }
        self.place = word * WORD + bits.trailing_zeros() as usize;
        self.waiting[word] &= !(1 << (self.place % WORD));
        if self.waiting[word] == 0 {
            self.summary[word / WORD] &= !(1 << (word % WORD));
        }
        Some(self.order[self.place])
    }

    /// The first word from `word` on that is not 0, going round at the end.
    fn next_word(&self, word: usize) -> usize {
        let mut group = word / WORD;
        let mut bits = self.summary[group] & u64::MAX << (word % WORD);
        while bits == 0 {
            group = if group + 1 == self.summary.len() { 0 } else { group + 1 };
            bits = self.summary[group];
        }
        group * WORD + bits.trailing_zeros() as usize
    }
}
