//! A set of nodes with one bit for each, and the pieces in which threads share a pass over all nodes.

use std::num::NonZeroU64;
use std::ops::Range;

use super::Node;
use crate::support::team::Team;

/// The number of nodes in one word of a [`NodeBits`].
pub(crate) const WORD: usize = u64::BITS as usize;
/// A thread takes this many nodes at a time, in a step that costs a few nanoseconds for each. It is a
/// multiple of `WORD`.
const PIECE: usize = 1 << 15;

/// A set of nodes, one bit each. Ten million nodes take 1.25 MB, which about fits a core's own cache.
///
/// A set has room for the node past the last, at which removed edges point.
#[derive(Clone, Debug)]
pub(crate) struct NodeBits {
    pub(crate) words: Vec<u64>,
}

/// Some of the nodes that the word at `index` of a [`NodeBits`] stands for.
#[derive(Clone, Copy)]
pub(crate) struct Word {
    pub(crate) index: usize,
    pub(crate) bits: u64,
}

impl NodeBits {
    /// An empty set.
    pub(crate) fn new(node_count: usize) -> NodeBits {
        NodeBits { words: vec![0; node_count / WORD + 1] }
    }

    pub(crate) fn of_nodes(node_count: usize, nodes: &[Node]) -> NodeBits {
        let mut bits = NodeBits::new(node_count);
        for &node in nodes {
            bits.insert(node);
        }
        bits
    }

    /// The nodes whose entries `is_member` accepts.
    #[inline]
    pub(crate) fn of<Entry: Copy>(entries: &[Entry], is_member: impl Fn(Entry) -> bool) -> NodeBits {
        let mut bits = NodeBits::new(entries.len());
        pack(&mut bits.words, (entries, entries), |entry, _| is_member(entry));
        bits
    }

    /// As `of`, for two arrays of one length, and on the threads of `team`.
    #[inline]
    pub(crate) fn of_pairs<Left: Copy + Sync, Right: Copy + Sync>(
        team: &Team,
        (left, right): (&[Left], &[Right]),
        is_member: impl Fn(Left, Right) -> bool + Sync,
    ) -> NodeBits {
        let mut bits = NodeBits::new(left.len());
        team.map(pieces(left.len()).zip(bits.words.chunks_mut(PIECE / WORD)), |(piece, words)| {
            pack(words, (&left[piece.clone()], &right[piece]), &is_member);
        });
        bits
    }

    #[inline(always)]
    pub(crate) fn contains(&self, node: Node) -> bool {
        self.view()(node)
    }

    /// `contains` as a function that a hot loop can keep in registers.
    #[inline(always)]
    pub(crate) fn view(&self) -> impl Fn(Node) -> bool + Copy {
        let words = self.words.as_slice();
        move |node| words[node.index() / WORD] >> (node.index() % WORD) & 1 == 1
    }

    pub(crate) fn is_empty(&self) -> bool {
        self.words.iter().all(|&word| word == 0)
    }

    pub(crate) fn count(&self) -> usize {
        self.words.iter().map(|word| word.count_ones() as usize).sum()
    }

    /// The words that hold a member, ascending.
    pub(crate) fn occupied_words(&self) -> impl Iterator<Item = Word> {
        self.words
            .iter()
            .enumerate()
            .filter(|&(_, &bits)| bits != 0)
            .map(|(index, &bits)| Word { index, bits })
    }

    /// The members in one of the [`pieces`], ascending.
    #[inline]
    pub(crate) fn members_in(&self, piece: Range<usize>) -> impl Iterator<Item = Node> {
        let indices = piece.start / WORD..piece.end.div_ceil(WORD);
        indices.flat_map(|index| Word { index, bits: self.words[index] }.nodes())
    }

    /// Appends the members to `list`, ascending.
    pub(crate) fn append_to(&self, list: &mut Vec<Node>) {
        for word in self.occupied_words() {
            if word.bits == u64::MAX {
                list.extend((word.index * WORD..(word.index + 1) * WORD).map(Node::at));
            } else {
                list.extend(word.nodes());
            }
        }
    }

    #[inline(always)]
    pub(crate) fn insert(&mut self, node: Node) {
        self.words[node.index() / WORD] |= 1 << (node.index() % WORD);
    }

    #[inline(always)]
    pub(crate) fn remove(&mut self, node: Node) {
        self.words[node.index() / WORD] &= !(1 << (node.index() % WORD));
    }

    /// Takes out the nodes that `is_kept` rejects.
    #[inline]
    pub(crate) fn retain(&mut self, is_kept: impl Fn(Node) -> bool) {
        for (index, bits) in self.words.iter_mut().enumerate() {
            let mut kept = 0;
            for node in (Word { index, bits: *bits }).nodes() {
                kept |= u64::from(is_kept(node)) << (node.index() % WORD);
            }
            *bits = kept;
        }
    }

    pub(crate) fn union(&self, other: &NodeBits) -> NodeBits {
        self.combined(other, |own, other| own | other)
    }

    pub(crate) fn intersection(&self, other: &NodeBits) -> NodeBits {
        self.combined(other, |own, other| own & other)
    }

    pub(crate) fn without(&self, other: &NodeBits) -> NodeBits {
        self.combined(other, |own, other| own & !other)
    }

    #[inline]
    fn combined(&self, other: &NodeBits, combine: impl Fn(u64, u64) -> u64) -> NodeBits {
        NodeBits {
            words: self.words.iter().zip(&other.words).map(|(&own, &other)| combine(own, other)).collect(),
        }
    }
}

impl Word {
    #[inline(always)]
    pub(crate) fn nodes(mut self) -> impl Iterator<Item = Node> {
        std::iter::from_fn(move || {
            let lowest = NonZeroU64::new(self.bits)?.trailing_zeros() as usize;
            self.bits &= self.bits - 1;
            Some(Node::at(self.index * WORD + lowest))
        })
    }

    pub(crate) fn count(self) -> usize {
        self.bits.count_ones() as usize
    }
}

/// Cuts the indices of `count` nodes into pieces for threads.
pub(crate) fn pieces(count: usize) -> impl Iterator<Item = Range<usize>> {
    (0..count).step_by(PIECE).map(move |start| start..count.min(start + PIECE))
}

/// Cuts an array with an entry for each node as `pieces` does.
pub(crate) fn pieces_of<Entry>(entries: &mut [Entry]) -> impl Iterator<Item = &mut [Entry]> {
    entries.chunks_mut(PIECE)
}

/// Sets a bit of `words` for each pair of entries that `is_member` accepts.
#[inline(always)]
fn pack<Left: Copy, Right: Copy>(
    words: &mut [u64],
    (left, right): (&[Left], &[Right]),
    is_member: impl Fn(Left, Right) -> bool,
) {
    // The tests run on vectors, with a byte for each result. A multiplication then gathers the low bits of
    // eight bytes.
    let word_of = |left: &[Left], right: &[Right]| {
        let mut bytes = [0_u8; WORD];
        for ((byte, &left), &right) in bytes.iter_mut().zip(left).zip(right) {
            *byte = u8::from(is_member(left, right));
        }
        let mut word = 0;
        for (position, eight) in bytes.as_chunks::<8>().0.iter().enumerate() {
            word |= (u64::from_le_bytes(*eight).wrapping_mul(0x0102_0408_1020_4080) >> 56) << (8 * position);
        }
        word
    };
    let ((left, left_rest), (right, right_rest)) = (left.as_chunks::<WORD>(), right.as_chunks::<WORD>());
    for ((word, left), right) in words.iter_mut().zip(left).zip(right) {
        *word = word_of(left, right);
    }
    if !left_rest.is_empty() {
        words[left.len()] = word_of(left_rest, right_rest);
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn bits_follow_the_entries_at_every_length() {
        let mut rng = fastrand::Rng::with_seed(1);
        for length in (0..200).chain([PIECE, 2 * PIECE + 1]) {
            let entries: Vec<u8> = (0..length).map(|_| rng.u8(..3)).collect();
            let mut bits = NodeBits::of(&entries, |entry| entry > 0);
            let shared =
                NodeBits::of_pairs(&Team::of(3), (&entries, &entries), |left, right| left + right > 0);
            assert_eq!(shared.words, bits.words);

            bits.retain(|node| !node.index().is_multiple_of(5));
            let is_expected =
                |node: Node| !node.index().is_multiple_of(5) && entries.get(node.index()) > Some(&0);
            assert!(Node::range(length + 1).all(|node| bits.contains(node) == is_expected(node)));
            let mut members = Vec::new();
            bits.append_to(&mut members);
            assert!(members.iter().copied().eq(Node::range(length).filter(|&node| is_expected(node))));
            assert_eq!(bits.count(), members.len());
        }
    }
}
