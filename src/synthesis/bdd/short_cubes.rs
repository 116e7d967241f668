//! Covers a function with cubes of few literals, which matters where most values are don't-cares.

use foldhash::HashMap;

use super::{Bdd, Cube, PlainNodes, Space, Variable};
use crate::support::overrun::Attempt;

impl Space {
    /// A sum of cubes that covers `on` and avoids `off`, and its BDD. `None` if the space's work reaches
    /// `work_limit` first.
    ///
    /// Each cube is built greedily from the literals of one uncovered point. The literal that rules out the
    /// most of `off` is added, until the cube avoids all of `off`. Then literals that have become redundant
    /// are dropped.
    pub(crate) fn short_cover(
        &self,
        on: &Bdd,
        off: &Bdd,
        work_limit: u64,
    ) -> Attempt<Option<(Vec<Cube>, Bdd)>> {
        let (mut cubes, mut sum, mut uncovered) = (Vec::new(), self.constant(false), on.clone());
        while !self.is_false(&uncovered) {
            let point = self.example(&uncovered);
            let (mut cube, mut left) = (Cube::new(), off.clone());
            while !self.is_false(&left) {
                let shares = self.true_shares(&left)?;
                let kept = |&(variable, value): &(Variable, bool)| {
                    shares.get(&variable).map_or(0.5, |share| if value { *share } else { 1.0 - share })
                };
                let unused = point.iter().copied().filter(|literal| !cube.contains(literal));
                let literal = unused
                    .min_by(|one, other| kept(one).total_cmp(&kept(other)))
                    .expect("the point avoids `off`");
                left = self.and(&left, self.literal(literal.0, literal.1))?;
                cube.push(literal);
                if self.work() > work_limit {
                    return Ok(None);
                }
            }
            cube.sort_unstable();
            for place in (0..cube.len()).rev() {
                let literal = cube.remove(place);
                if self.intersects(&self.cube(cube.iter().copied())?, off)? {
                    cube.insert(place, literal);
                }
            }
            let function = self.cube(cube.iter().copied())?;
            (sum, uncovered) = (self.or(&sum, &function)?, self.without(&uncovered, &function)?);
            cubes.push(cube);
        }
        Ok(Some((cubes, sum)))
    }

    /// For each variable of `function`, the share of the satisfying valuations in which that variable is
    /// true.
    fn true_shares(&self, function: &Bdd) -> Attempt<HashMap<Variable, f64>> {
        let mut copy = PlainNodes::new(self);
        let root = copy.number(function) as usize;
        self.spend(200 * copy.nodes.len() as u64)?;
        // `below` is the probability that a random valuation leads from a node to true. `above` is the
        // probability that it leads from the root to the node, divided by `below[root]`.
        let mut below = vec![0.0, 1.0];
        for &(_, [low, high]) in &copy.nodes[2..] {
            below.push(f64::midpoint(below[low as usize], below[high as usize]));
        }
        let mut above = vec![0.0; below.len()];
        above[root] = 1.0 / below[root];
        let mut shares = HashMap::default();
        for (node, &(variable, [low, high])) in copy.nodes.iter().enumerate().skip(2).rev() {
            let half = above[node] / 2.0;
            above[low as usize] += half;
            above[high as usize] += half;
            *shares.entry(variable).or_insert(0.5) +=
                half * (below[high as usize] - below[low as usize]) / 2.0;
        }
        Ok(shares)
    }
}
