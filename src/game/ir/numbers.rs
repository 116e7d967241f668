//! A list of 64-bit numbers that is a plain `Vec<u32>` as long as they all fit.

const WIDE: u32 = u32::MAX;

#[derive(Clone, Debug, Default)]
pub(crate) struct Numbers {
    /// Each `WIDE` here stands for the next number of `wide`.
    pub(crate) narrow: Vec<u32>,
    wide: Vec<u64>,
    /// The highest of the first `measured` entries of `narrow`.
    highest: u32,
    measured: usize,
}

impl Numbers {
    pub(crate) fn push(&mut self, number: u64) {
        if number < u64::from(WIDE) {
            self.narrow.push(number as u32);
        } else {
            self.narrow.push(WIDE);
            self.wide.push(number);
        }
    }

    pub(crate) fn len(&self) -> usize {
        self.narrow.len()
    }

    pub(crate) fn append(&mut self, later: &mut Numbers) {
        if self.measured == self.len() {
            self.highest = self.highest.max(later.highest);
            self.measured += later.measured;
        }
        (later.highest, later.measured) = (0, 0);
        self.narrow.append(&mut later.narrow);
        self.wide.append(&mut later.wide);
    }

    /// Does the work of `all_below` now, while the numbers are in this thread's cache. Those so far must not
    /// change.
    pub(crate) fn measure(&mut self) {
        (self.highest, self.measured) = (self.highest_narrow(), self.len());
    }

    fn highest_narrow(&self) -> u32 {
        self.narrow[self.measured..].iter().copied().fold(self.highest, u32::max)
    }

    /// Whether every number is below `bound`, which must itself fit 32 bits.
    pub(crate) fn all_below(&self, bound: usize) -> bool {
        self.narrow.is_empty() || (self.highest_narrow() as usize) < bound
    }

    pub(crate) fn iter(&self) -> impl Iterator<Item = u64> {
        let mut wide = self.wide.iter().copied();
        self.narrow
            .iter()
            .filter_map(move |&number| if number == WIDE { wide.next() } else { Some(number.into()) })
    }
}
