//! Turns the priorities of a file into max-parity ones from 0 up, and back.

/// Which end of the priorities seen infinitely often decides a play. No file says which it means.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Parity {
    /// The highest decides, as in PGSolver and Oink.
    #[default]
    Max,
    /// The lowest decides.
    Min,
}

/// The highest priority that Oink reads.
pub(super) const HIGHEST: u32 = i32::MAX as u32;

/// Pairs of a priority and how it was written, ascending; empty if the two are always equal.
#[derive(Clone, Debug, Default)]
pub(crate) struct Scale(Vec<(u32, i64)>);

impl Scale {
    pub(super) fn written(&self, priority: u32) -> i64 {
        self.0.binary_search_by_key(&priority, |pair| pair.0).map_or(priority.into(), |index| self.0[index].1)
    }
}

/// The max-parity priorities for `written`, and the way back. Parity is kept, and distinct priorities stay
/// distinct. Map files store the result, so the rule is fixed: negate for min-parity, shift by the least even
/// number that leaves none negative, and close the gaps only if the highest is then still above `HIGHEST`.
pub(super) fn normalise(written: &[i64], parity: Parity) -> (Vec<u32>, Scale) {
    let oriented =
        |priority: i64| if parity == Parity::Min { -i128::from(priority) } else { priority.into() };
    let mut distinct = written.to_vec();
    distinct.sort_unstable_by_key(|&priority| oriented(priority));
    distinct.dedup();
    let shift = distinct.first().map_or(0, |&lowest| -(oriented(lowest).min(0) & !1));
    let fits = distinct.last().is_none_or(|&highest| oriented(highest) + shift <= HIGHEST.into());
    let mut next = 0u32;
    let pairs = distinct.iter().map(|&priority| {
        if fits {
            return ((oriented(priority) + shift) as u32, priority);
        }
        let closed_up = next + ((next ^ priority as u32) & 1);
        next = closed_up + 1;
        (closed_up, priority)
    });
    let scale: Vec<(u32, i64)> = pairs.collect();
    let place =
        |&priority: &i64| scale[scale.partition_point(|pair| oriented(pair.1) < oriented(priority))].0;
    (written.iter().map(place).collect(), Scale(scale))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn order_and_parity_survive() {
        assert_eq!(normalise(&[-2, -3, -1, 4], Parity::Max).0, [2, 1, 3, 8]);
        assert_eq!(normalise(&[0, 3, 2], Parity::Min).0, [4, 1, 2]);
        assert_eq!(normalise(&[i64::MAX, 1, i64::MIN, 1 << 40], Parity::Max).0, [3, 1, 0, 2]);
        assert_eq!(normalise(&[i64::MIN, 2, 3], Parity::Min).0, [4, 2, 1]);
        assert_eq!(normalise(&[-7, 2], Parity::Max).1.written(1), -7);
    }
}
