//! Converts between BDDs and sums of cubes.

use super::{Bdd, Space, Variable};
use crate::support::overrun::Attempt;

/// A conjunction of literals, sorted by variable.
pub(crate) type Cube = Vec<(Variable, bool)>;

impl Space {
    /// The disjunction of `cubes`, leaving out the first `depth` literals, which all the cubes share. The
    /// list must be sorted, and no variable may repeat in a cube. A common prefix is built only once.
    pub(crate) fn sum_of_cubes(&self, cubes: &[Cube], depth: usize) -> Attempt<Bdd> {
        match cubes {
            [only] => return self.cube(only[depth..].iter().copied()),
            [shortest, ..] if shortest.len() == depth => return Ok(self.constant(true)),
            _ => {}
        }
        let mut sum = self.constant(false);
        for group in cubes.chunk_by(|left, right| left[depth] == right[depth]).rev() {
            let (variable, value) = group[0][depth];
            sum = self
                .or(&sum, &self.and(self.literal(variable, value), &self.sum_of_cubes(group, depth + 1)?)?)?;
        }
        Ok(sum)
    }

    /// A sum of cubes that holds on `on` and fails on `off`, for people to read. `conjunction` writes a cube.
    pub(crate) fn text(&self, on: &Bdd, off: &Bdd, conjunction: impl Fn(&Cube) -> String) -> Attempt<String> {
        const MOST_CUBES: usize = 12;
        Ok(match self.cover(on, off, MOST_CUBES)? {
            None => "(a long formula)".to_owned(),
            Some((cubes, _)) if cubes.is_empty() => "0".to_owned(),
            Some((cubes, _)) if cubes[0].is_empty() => "1".to_owned(),
            Some((cubes, _)) => Vec::from_iter(cubes.iter().map(conjunction)).join(" | "),
        })
    }

    /// An irredundant sum of cubes that covers `on` and avoids `off`, by Minato's method, and the BDD of that
    /// sum. `None` if the sum needs more than `most` cubes.
    pub(crate) fn cover(&self, on: &Bdd, off: &Bdd, most: usize) -> Attempt<Option<(Vec<Cube>, Bdd)>> {
        let Some(variable) =
            [on, off].into_iter().map(|side| side.split().map(|root| root.0)).min().flatten()
        else {
            let cubes = if self.is_false(on) { Vec::new() } else { vec![Cube::new()] };
            return Ok((cubes.len() <= most).then(|| (cubes, self.constant(!self.is_false(on)))));
        };
        let [on, off] = [self.cofactors(on, variable)?, self.cofactors(off, variable)?];
        let mut cubes = Vec::new();
        let mut sum = self.constant(false);
        let mut uncovered = self.constant(false);
        for (side, value) in [(0, false), (1, true)] {
            let needs_literal = self.and(&on[side], &off[1 - side])?;
            let Some((part, covered)) = self.cover(&needs_literal, &off[side], most - cubes.len())? else {
                return Ok(None);
            };
            cubes.extend(part.into_iter().map(|cube| [vec![(variable, value)], cube].concat()));
            sum = self.or(&sum, &self.and(self.literal(variable, value), &covered)?)?;
            uncovered = self.or(&uncovered, &self.without(&on[side], &covered)?)?;
        }
        let Some((part, covered)) =
            self.cover(&uncovered, &self.or(&off[0], &off[1])?, most - cubes.len())?
        else {
            return Ok(None);
        };
        cubes.extend(part);
        Ok(Some((cubes, self.or(&sum, &covered)?)))
    }
}
