//! Random numbers. A seed must give the same game and the same circuit everywhere, so the generator is fixed
//! here, and not left to a crate's next version.

use super::fingerprint::{GOLDEN_GAMMA, mix};

/// The generator SplitMix64 (Steele, Lea and Flood).
pub(crate) struct SplitMix(u64);

impl SplitMix {
    pub(crate) fn new(seed: u64) -> SplitMix {
        SplitMix(mix(seed))
    }

    /// Uniform in `0..bound`, but for a bias below 2^-32.
    #[inline]
    pub(crate) fn below(&mut self, bound: u32) -> u32 {
        self.0 = self.0.wrapping_add(GOLDEN_GAMMA);
        ((u128::from(mix(self.0)) * u128::from(bound)) >> 64) as u32
    }

    /// A position in a list of this length.
    pub(crate) fn index(&mut self, length: usize) -> usize {
        self.below(length as u32) as usize
    }

    pub(crate) fn shuffle<T>(&mut self, items: &mut [T]) {
        for last in (1..items.len()).rev() {
            items.swap(last, self.index(last + 1));
        }
    }
}
