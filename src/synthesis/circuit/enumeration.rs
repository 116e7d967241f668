//! A bus whose values have names. Runs, drawings and Verilog show these names in place of bits.

#[derive(Clone, Debug)]
pub(crate) struct Enumeration {
    /// The name of the bus, and those of its bits.
    pub(crate) name: String,
    pub(crate) ports: Vec<Vec<u8>>,
    /// Each value has one or more patterns, with `0`, `1` or `*` for each port.
    pub(crate) values: Vec<(String, Vec<Vec<u8>>)>,
}

impl Enumeration {
    /// The place of each port among `names`, if all are there.
    pub(crate) fn places(&self, names: &[Vec<u8>]) -> Option<Vec<usize>> {
        self.ports.iter().map(|port| names.iter().position(|name| name == port)).collect()
    }

    /// Like `possible_values`, but `None` unless every pattern of those values fixes all the known bits. Only
    /// then can the names be shown in place of the bits without losing information.
    pub(crate) fn values_with(&self, bits: &[Option<bool>]) -> Option<Vec<&str>> {
        let possible = self.possible_values(bits);
        let tells_the_bits = |pattern: &Vec<u8>| {
            pattern.iter().zip(bits).all(|(&digit, bit)| bit.is_none_or(|bit| digit == b'0' + u8::from(bit)))
        };
        let mut patterns = self
            .values
            .iter()
            .filter(|(name, _)| possible.contains(&&name[..]))
            .flat_map(|(_, patterns)| patterns);
        patterns.all(tells_the_bits).then_some(possible)
    }

    /// The values that the bus can have, given those of its bits that are known.
    pub(crate) fn possible_values(&self, bits: &[Option<bool>]) -> Vec<&str> {
        let fits = |pattern: &Vec<u8>| {
            pattern.iter().zip(bits).all(|(&wanted, &bit)| wanted == b'*' || bit != Some(wanted == b'0'))
        };
        self.values
            .iter()
            .filter(|(_, patterns)| patterns.iter().any(fits))
            .map(|(name, _)| &name[..])
            .collect()
    }
}
