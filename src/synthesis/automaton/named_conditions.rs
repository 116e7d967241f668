//! Builds the conditions that HOA's `acc-name:` can name, to warn when the name disagrees with `Acceptance:`.

use super::acceptance::{Acceptance, Colour, Term};
use super::chain::Chain;
use crate::support::deadline::Deadline;
use crate::support::limits;
use crate::support::overrun::Attempt;

/// Whether `name` is a known name, and stands for a condition that is not equivalent to `given`.
pub(crate) fn contradicts(name: &[&str], given: &Acceptance, deadline: &Deadline) -> Attempt<bool> {
    // The named condition starts with the atoms of `given`, so that an atom has the same number in both.
    let mut builder =
        Builder { named: Acceptance { terms: Vec::new(), colours: given.colours.clone() }, colour_count: 0 };
    let numbers: Vec<usize> = name.iter().filter_map(|word| word.parse().ok()).collect();
    // A name with far more colours than the formula counts as a contradiction. Building its condition could
    // take any time, so a tiny version is built only to find out whether the name is known.
    if numbers.iter().fold(0, |sum: usize, &number| sum.saturating_add(number)) > 2 * given.colours.len() + 2
    {
        return Ok(builder.build(name, &vec![1; numbers.len()]).is_some());
    }
    if builder.build(name, &numbers).is_none() {
        return Ok(false);
    }
    let named = builder.named;
    let given = Acceptance { terms: given.terms.clone(), colours: named.colours.clone() };
    match (Chain::of(&named), Chain::of(&given)) {
        (Some(named), Some(given)) => Ok(named != given),
        _ if named.colours.len() > limits::GENERAL_COLOURS => Ok(true),
        _ => {
            let (mut diagrams, variables) = named.variables(deadline)?;
            Ok(named.diagram(&mut diagrams, &variables)? != given.diagram(&mut diagrams, &variables)?)
        }
    }
}

struct Builder {
    named: Acceptance,
    colour_count: u32,
}

impl Builder {
    /// Adds the named condition and returns its position, or `None` if the name is unknown.
    fn build(&mut self, name: &[&str], numbers: &[usize]) -> Option<usize> {
        let term = match (name, numbers) {
            (["all"], _) => Term::Constant(true),
            (["none"], _) => Term::Constant(false),
            (["Buchi"], _) => Term::All(self.fresh(1, Term::Inf)),
            (["co-Buchi"], _) => Term::Any(self.fresh(1, Term::Fin)),
            (["generalized-Buchi", _], &[count]) => Term::All(self.fresh(count, Term::Inf)),
            (["generalized-co-Buchi", _], &[count]) => Term::Any(self.fresh(count, Term::Fin)),
            (["Rabin", _], &[count]) => Term::Any((0..count).map(|_| self.pair(1, Term::All)).collect()),
            (["Streett", _], &[count]) => Term::All((0..count).map(|_| self.pair(1, Term::Any)).collect()),
            (["generalized-Rabin", ..], [_, sizes @ ..]) => {
                Term::Any(sizes.iter().map(|&size| self.pair(size, Term::All)).collect())
            }
            (["parity", end @ ("min" | "max"), good @ ("even" | "odd"), _], &[count]) => {
                return Some(self.parity(*end == "max", usize::from(*good == "odd"), count));
            }
            _ => return None,
        };
        Some(self.named.add(term))
    }

    /// A term for each of the next `count` colours.
    fn fresh(&mut self, count: usize, kind: fn(u32) -> Term) -> Vec<usize> {
        let mut terms = Vec::new();
        for _ in 0..count {
            terms.push(self.on_colour(self.colour_count, kind));
            self.colour_count += 1;
        }
        terms
    }

    /// A Rabin or Streett pair on fresh colours: one `Fin` and `size` times `Inf`, combined by `join`.
    fn pair(&mut self, size: usize, join: fn(Vec<usize>) -> Term) -> usize {
        let operands = [self.fresh(1, Term::Fin), self.fresh(size, Term::Inf)].concat();
        self.named.add(join(operands))
    }

    /// A parity condition on `count` colours, in which colour `c` accepts if `c % 2 == good`. A run without
    /// colours counts as seeing colour -1 under `max`, and colour `count` under `min`.
    fn parity(&mut self, is_max: bool, good: usize, count: usize) -> usize {
        let beyond = if is_max { 1 } else { count };
        let mut rest = self.named.add(Term::Constant(beyond % 2 == good));
        for strength in 0..count {
            let colour = if is_max { strength } else { count - 1 - strength };
            let term = if colour % 2 == good {
                Term::Any(vec![self.on_colour(colour as u32, Term::Inf), rest])
            } else {
                Term::All(vec![self.on_colour(colour as u32, Term::Fin), rest])
            };
            rest = self.named.add(term);
        }
        rest
    }

    fn on_colour(&mut self, number: u32, kind: fn(u32) -> Term) -> usize {
        let atom = self.named.atom(Colour { number, is_complemented: false });
        self.named.add(kind(atom))
    }
}
