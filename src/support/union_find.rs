//! Classes of numbers that only ever grow together.

/// A forest in which each number points towards the leader of its class.
pub(crate) struct UnionFind {
    parents: Vec<u32>,
}

impl UnionFind {
    /// Each number below `count` starts alone.
    pub(crate) fn new(count: usize) -> UnionFind {
        UnionFind { parents: (0..count as u32).collect() }
    }

    #[inline]
    pub(crate) fn leader(&mut self, mut member: u32) -> u32 {
        while self.parents[member as usize] != member {
            let grandparent = self.parents[self.parents[member as usize] as usize];
            self.parents[member as usize] = grandparent;
            member = grandparent;
        }
        member
    }

    /// Joins two classes under the leader of `kept`.
    #[inline]
    pub(crate) fn join(&mut self, absorbed: u32, kept: u32) {
        let absorbed = self.leader(absorbed);
        self.parents[absorbed as usize] = self.leader(kept);
    }
}
