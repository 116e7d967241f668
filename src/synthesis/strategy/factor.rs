//! Builds gates for a sum of products, by factoring out the commonest literal again and again.

use std::collections::BTreeMap;

use crate::synthesis::circuit::Literal;
use crate::synthesis::circuit::network::Network;

/// The literal for the disjunction of `cubes`. The recursion is as deep as the longest cube is long.
pub(super) fn factored(network: &mut Network, mut cubes: Vec<Vec<Literal>>) -> Literal {
    let mut sum = Literal::FALSE;
    while !cubes.is_empty() {
        if cubes.iter().any(Vec::is_empty) {
            return Literal::TRUE;
        }
        let mut counts: BTreeMap<Literal, usize> = BTreeMap::new();
        for &literal in cubes.iter().flatten() {
            *counts.entry(literal).or_default() += 1;
        }
        let (common, _) = counts.into_iter().max_by_key(|&(_, count)| count).expect("a cube has a literal");
        let mut quotient: Vec<Vec<Literal>> = cubes.extract_if(.., |cube| cube.contains(&common)).collect();
        for cube in &mut quotient {
            cube.retain(|&literal| literal != common);
        }
        let rest = factored(network, quotient);
        let product = network.and(common, rest);
        sum = network.or(sum, product);
    }
    sum
}
