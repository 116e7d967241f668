//! Turns the edges of a large graph round, on several threads and without scattered writes.
//!
//! The nodes are cut into *blocks* whose lists fit the cache. The first step takes each block of sources, and
//! deals its edges out to the blocks of their targets. The second step sorts what each block of targets was
//! dealt. In between, an edge is stored as the offsets of its ends in their blocks, which fit the slot that
//! its source finally takes. So no further memory is needed, and the lists come out as a plain counting sort
//! leaves them.

use std::ops::Range;

use super::{Adjacency, Node};
use crate::support::team::Team;

const OFFSET_BITS: u32 = 16;
const BLOCK: usize = 1 << OFFSET_BITS;

impl Adjacency {
    /// The same as `reversed`, on up to `threads` threads, or one for each core if that is 0.
    pub(crate) fn reversed_on(&self, threads: usize) -> Adjacency {
        if self.exceeds_cache() {
            self.reversed_by_blocks(&Team::for_game(threads, self.node_count()))
        } else {
            self.reversed()
        }
    }

    fn reversed_by_blocks(&self, team: &Team) -> Adjacency {
        let block_count = self.node_count().div_ceil(BLOCK);
        // For each block of sources, the number of its edges into each block.
        let counts = team.map(0..block_count, |block| {
            let mut counts = vec![0; block_count];
            for target in self.of_all(self.nodes_of(block)) {
                counts[target.index() / BLOCK] += 1;
            }
            counts
        });
        let mut sources = Node::zeroed(self.edge_count());
        self.deal_edges(team, &counts, &mut sources);

        let mut starts = vec![0_u32; self.node_count() + 1];
        let mut rest = sources.as_mut_slice();
        let mut first_slot = 0;
        let mut blocks = Vec::new();
        for (block, ends) in starts[1..].chunks_mut(BLOCK).enumerate() {
            let dealt: Vec<usize> = counts.iter().map(|counts| counts[block]).collect();
            let slots = rest.split_off_mut(..dealt.iter().sum()).expect("the counts add up");
            let length = slots.len() as u32;
            blocks.push((dealt, slots, ends, first_slot));
            first_slot += length;
        }
        team.map(blocks.into_iter(), |(dealt, slots, ends, first_slot)| {
            sort_block(&dealt, slots, ends, first_slot)
        });
        Adjacency::from_parts(starts, sources)
    }

    fn nodes_of(&self, block: usize) -> Range<usize> {
        block * BLOCK..self.node_count().min((block + 1) * BLOCK)
    }

    /// Fills `slots` with the edges, by the block of their target and then by their source.
    fn deal_edges(&self, team: &Team, counts: &[Vec<usize>], mut slots: &mut [Node]) {
        let mut shares: Vec<Vec<std::slice::IterMut<'_, Node>>> = counts.iter().map(|_| Vec::new()).collect();
        for target_block in 0..counts.len() {
            for (share, counts) in shares.iter_mut().zip(counts) {
                share
                    .push(slots.split_off_mut(..counts[target_block]).expect("the counts add up").iter_mut());
            }
        }
        team.map(shares.into_iter().enumerate(), |(block, mut share)| {
            self.for_each_edge(self.nodes_of(block), |from, to| {
                if let Some(slot) = share[to.index() / BLOCK].next() {
                    *slot = Node((from.0 << OFFSET_BITS) | (to.0 % BLOCK as u32));
                }
            });
        });
    }
}

/// Sorts by target the edges that lead to one block, and leaves their sources in `slots`. `dealt` says how
/// many came from each block. `ends` gets the position at which each list ends, given that `slots` starts at
/// `first_slot`.
fn sort_block(dealt: &[usize], slots: &mut [Node], ends: &mut [u32], first_slot: u32) {
    let edges = slots.to_vec();
    // An entry of `ends` is first the length of a list, and then the cursor that writes the list.
    for edge in &edges {
        ends[edge.index() % BLOCK] += 1;
    }
    let mut total = first_slot;
    for cursor in ends.iter_mut() {
        total += std::mem::replace(cursor, total);
    }
    let mut edges = edges.iter();
    for (block, &count) in dealt.iter().enumerate() {
        for edge in edges.by_ref().take(count) {
            let cursor = &mut ends[edge.index() % BLOCK];
            slots[(*cursor - first_slot) as usize] = Node::at(block * BLOCK + edge.index() / BLOCK);
            *cursor += 1;
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn any_number_of_threads_gives_the_lists_of_a_counting_sort() {
        let mut rng = fastrand::Rng::with_seed(1);
        let shapes =
            [(1, 1..2), (5, 0..3), (BLOCK, 1..4), (2 * BLOCK + 1, 0..4), (200_000, 1..5), (200, 20..90)];
        for (node_count, degrees) in shapes {
            let mut graph = Adjacency::default();
            for _ in 0..node_count {
                graph.push((0..rng.usize(degrees.clone())).map(|_| Node::at(rng.usize(..node_count))));
            }
            let expected = graph.reversed();
            for threads in [1, 2, 3, 16] {
                let reversed = graph.reversed_by_blocks(&Team::of(threads));
                assert!(Node::range(node_count).all(|node| reversed.of(node) == expected.of(node)));
            }
        }
    }
}
