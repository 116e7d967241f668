//! What one thread does in a wave of [`Rounds`](super::rounds::Rounds): it finds which of some nodes are
//! attracted.

use super::watches::{SCANNED_AFRESH, find_from};
use crate::game::ir::{Lists, Node, NodeBits, WORD, Word};

/// What the tests need to know of a region.
pub(crate) struct Sets {
    /// The nodes to which a move of the player enters the region.
    pub(crate) inside: NodeBits,
    /// The nodes that may join. A target can be both inside and a candidate, since it counts as attracted
    /// only once a move is forced from it into the region.
    pub(crate) candidates: NodeBits,
    /// The nodes to which a move of the opponent avoids the region.
    pub(crate) escapes: NodeBits,
}

/// The attracted nodes among those that one thread has tested.
pub(super) struct Found {
    /// A node of the player comes with her move into the region. One of the opponent comes with a successor
    /// that is inside, or else with its first.
    pub(super) joins: Vec<(Node, Node)>,
    /// The same nodes as bits.
    pub(super) words: Vec<Word>,
    pub(super) work: usize,
}

/// What all threads read during a wave.
#[derive(Clone, Copy)]
pub(super) struct Wave<'a> {
    pub(super) successors: Lists<'a>,
    pub(super) sets: &'a Sets,
    /// The nodes of the attracting player.
    pub(super) owned: &'a NodeBits,
}

impl Wave<'_> {
    /// Tests the nodes of `tested`. `watches` has their entries, and starts at the node with the index
    /// `first`.
    pub(super) fn test(self, tested: &[Word], watches: &mut [u32], first: usize) -> Found {
        let (inside, escapes) = (self.sets.inside.view(), self.sets.escapes.view());
        let mut work = tested.iter().map(|word| word.count()).sum();
        let mut joins = Vec::with_capacity(work);
        let mut words = Vec::with_capacity(tested.len());
        for &Word { index, bits } in tested {
            let owned = self.owned.words[index];
            let mut joined = 0;
            let mut join = |node: Node, via: Node| {
                joins.push((node, via));
                joined |= 1 << (node.index() % WORD);
            };
            // Two loops spare the processor a guess at each node's owner.
            for node in (Word { index, bits: bits & owned }).nodes() {
                let successors = self.successors.of(node);
                // A short list is paid for by its node.
                work += successors.len() / SCANNED_AFRESH;
                if let Some(&via) = successors.iter().find(|&&next| inside(next)) {
                    join(node, via);
                }
            }
            for node in (Word { index, bits: bits & !owned }).nodes() {
                let successors = self.successors.of(node);
                let resists = match successors {
                    few if few.len() <= SCANNED_AFRESH => few.iter().any(|&next| escapes(next)),
                    many => find_from(&mut watches[node.index() - first], many, |&next| escapes(next)),
                };
                if !resists
                    && let Some(&via) = successors.iter().find(|&&next| inside(next)).or(successors.first())
                {
                    join(node, via);
                }
            }
            if joined != 0 {
                words.push(Word { index, bits: joined });
            }
        }
        Found { joins, words, work }
    }
}
