//! Builds gates for an incompletely specified function: true on the set `on`, false on `off`, and free
//! elsewhere.
//!
//! Variables that the function can do without are dropped first. Then the function is written as an *or* or
//! an *and* of two functions that each lack some variables (Mishchenko, Steinbach and Perkowski, "An
//! algorithm for bi-decomposition of logic functions", 2001). If no such pair is found, it is split into its
//! cofactors on one variable.

use foldhash::{HashMap, HashMapExt};

use super::factor::factored;
use crate::support::overrun::Attempt;
use crate::synthesis::bdd::{Bdd, Space, Variable};
use crate::synthesis::circuit::Literal;
use crate::synthesis::circuit::network::Network;

/// A literal of the network, with the function that it computes.
#[derive(Clone)]
pub(crate) struct Signal {
    pub(crate) literal: Literal,
    pub(crate) function: Bdd,
}

/// The variables that only the first part of a disjunction has, and only the second.
type Partition = [Vec<Variable>; 2];

pub(crate) struct Decomposer<'a> {
    space: &'a Space,
    pub(crate) network: Network,
    /// The network's literal for the BDD variable of each input and state bit.
    pub(crate) sources: HashMap<Variable, Literal>,
    /// The variables in the order in which they are dropped, paired and split on.
    order: Vec<Variable>,
    /// Once this much work is spent, `build` only splits on the top variable.
    work_limit: u64,
    built: HashMap<(Bdd, Bdd), Signal>,
    by_function: HashMap<Bdd, Literal>,
}

impl<'a> Decomposer<'a> {
    /// The network gets an input for each of `inputs`, and a latch for each of `bits`.
    pub(crate) fn new(
        space: &'a Space,
        inputs: &[Variable],
        bits: &[Variable],
        order: Vec<Variable>,
        allowance: u64,
    ) -> Decomposer<'a> {
        let sources = inputs.iter().chain(bits).copied().zip((1..).map(Literal::of)).collect();
        Decomposer {
            space,
            network: Network::new(inputs.len(), bits.len()),
            sources,
            order,
            work_limit: space.work().saturating_add(allowance),
            built: HashMap::new(),
            by_function: HashMap::new(),
        }
    }

    /// Gates for a function that is true on `on` and false on `off`, which must be disjoint. The recursion
    /// ends because each level has fewer variables.
    pub(crate) fn build(&mut self, on: &Bdd, off: &Bdd) -> Attempt<Signal> {
        let space = self.space;
        if space.is_false(on) || space.is_false(off) {
            let value = !space.is_false(on);
            return Ok(Signal {
                literal: Literal::FALSE.inverted_if(value),
                function: space.constant(value),
            });
        } else if let Some(known) = self.built.get(&(on.clone(), off.clone())) {
            return Ok(known.clone());
        }
        let signal = if space.work() < self.work_limit {
            self.bidecompose(on.clone(), off.clone())?
        } else {
            self.split(on, off, top_variable(on, off))?
        };
        Ok(self.remember(on, off, signal))
    }

    /// Returns `signal`, with the literal of an earlier one if that has the same function.
    fn remember(&mut self, on: &Bdd, off: &Bdd, mut signal: Signal) -> Signal {
        signal.literal = *self.by_function.entry(signal.function.clone()).or_insert(signal.literal);
        let inverse = self.not(&signal);
        self.by_function.insert(inverse.function.clone(), inverse.literal);
        self.built.insert((off.clone(), on.clone()), inverse);
        self.built.insert((on.clone(), off.clone()), signal.clone());
        signal
    }

    /// Like `build`, but with one multiplexer for each pair of BDD nodes of `on` and `off`. This shares fewer
    /// gates, but keeps the BDD of the result as small as those of the two sets.
    pub(crate) fn build_multiplexers(&mut self, on: &Bdd, off: &Bdd) -> Attempt<Signal> {
        let space = self.space;
        if space.is_false(on) || space.is_false(off) || self.built.contains_key(&(on.clone(), off.clone())) {
            return self.build(on, off);
        }
        let variable = top_variable(on, off);
        let mut sides = Vec::new();
        for (on, off) in space.cofactors(on, variable)?.iter().zip(&space.cofactors(off, variable)?) {
            if !space.is_false(on) || !space.is_false(off) {
                sides.push(self.build_multiplexers(on, off)?);
            }
        }
        // A cofactor that is all don't-cares was left out above, and takes the function of the other one.
        let signal = self.multiplexer(variable, &sides[sides.len() - 1], &sides[0])?;
        Ok(self.remember(on, off, signal))
    }

    /// Like `build`, by factoring a cover of the function or of its complement, if one is found in time.
    pub(crate) fn build_from_cover(&mut self, on: &Bdd, off: &Bdd) -> Attempt<Signal> {
        let mut candidates = Vec::new();
        for (is_inverted, on, off) in [(false, on, off), (true, off, on)] {
            let share_of_work = self.space.work().midpoint(self.work_limit);
            if let Some((cubes, function)) = self.space.short_cover(on, off, share_of_work)? {
                candidates.push((cubes, function, is_inverted));
            }
        }
        let shortest =
            candidates.into_iter().min_by_key(|(cubes, ..)| cubes.iter().map(Vec::len).sum::<usize>());
        let Some((cubes, function, is_inverted)) = shortest else { return self.build(on, off) };
        let literal = |&(variable, value): &(Variable, bool)| self.sources[&variable].inverted_if(!value);
        let cubes = cubes.iter().map(|cube| cube.iter().map(literal).collect()).collect();
        let signal = Signal { literal: factored(&mut self.network, cubes), function };
        Ok(if is_inverted { self.not(&signal) } else { signal })
    }

    /// Drops the variables that the function can do without. Then takes the *or* or the *and* decomposition
    /// that separates more variables, or splits on one variable if there is neither.
    fn bidecompose(&mut self, mut on: Bdd, mut off: Bdd) -> Attempt<Signal> {
        let space = self.space;
        let (support, node_count) = space.support(&[on.clone(), off.clone()])?;
        // Each of the operations below walks the nodes.
        space.spend(30 * (support.len() * node_count) as u64)?;
        let mut needed = Vec::new();
        for &variable in self.order.iter().filter(|variable| support.binary_search(variable).is_ok()) {
            let wider = (self.exists(&[variable], &on)?, self.exists(&[variable], &off)?);
            if space.intersects(&wider.0, &wider.1)? { needed.push(variable) } else { (on, off) = wider }
        }
        let merit = |partition: &Option<Partition>| {
            partition.as_ref().map(|[one, other]| (one.len() + other.len(), one.len().min(other.len())))
        };
        let as_or = self.partition(&on, &off, &needed)?;
        let as_and = if merit(&as_or).is_some_and(|(count, _)| count == needed.len()) {
            None
        } else {
            self.partition(&off, &on, &needed)?
        };
        let prefers_and = merit(&as_and) > merit(&as_or);
        match (as_or, as_and) {
            (_, Some(partition)) if prefers_and => {
                self.disjunction(&off, &on, &partition).map(|signal| self.not(&signal))
            }
            (Some(partition), _) => self.disjunction(&on, &off, &partition),
            _ => self.split(&on, &off, self.cheapest_split(&on, &off, &needed)?),
        }
    }

    fn exists(&self, variables: &[Variable], function: &Bdd) -> Attempt<Bdd> {
        self.space.exists(&self.space.cube(variables.iter().map(|&variable| (variable, true)))?, function)
    }

    /// Looks for a partition with which the function is a disjunction of two parts.
    ///
    /// A part that lacks some variables must be false on `off` with those variables existentially quantified.
    /// The partition works if no point of `on` is thereby forced false in both parts. The first pair of
    /// variables that works is extended by `widen`.
    fn partition(&self, on: &Bdd, off: &Bdd, variables: &[Variable]) -> Attempt<Option<Partition>> {
        let space = self.space;
        let mut off_sets: Vec<Bdd> = Vec::new();
        for &second in variables {
            let without_second = self.exists(&[second], off)?;
            let needs_second = space.and(on, &without_second)?;
            for (&first, without_first) in variables.iter().zip(&off_sets) {
                if !space.intersects(&needs_second, without_first)? {
                    let start = [vec![first], vec![second]];
                    return self
                        .widen(on, start, [without_first.clone(), without_second], variables)
                        .map(Some);
                }
            }
            off_sets.push(without_second);
        }
        Ok(None)
    }

    /// Adds each other variable to a side of `partition` if the decomposition survives, trying the smaller
    /// side first.
    fn widen(
        &self,
        on: &Bdd,
        mut partition: Partition,
        mut off_sets: [Bdd; 2],
        variables: &[Variable],
    ) -> Attempt<Partition> {
        for &variable in variables {
            if partition.iter().any(|side| side.contains(&variable)) {
                continue;
            }
            let smaller = usize::from(partition[1].len() < partition[0].len());
            for side in [smaller, 1 - smaller] {
                let wider = self.exists(&[variable], &off_sets[side])?;
                if !self.space.intersects(&self.space.and(on, &off_sets[1 - side])?, &wider)? {
                    partition[side].push(variable);
                    off_sets[side] = wider;
                    break;
                }
            }
        }
        Ok(partition)
    }

    /// Builds the function as `first | second`. The first part covers the points of `on` that the second
    /// cannot, and the second covers what the first then leaves.
    fn disjunction(&mut self, on: &Bdd, off: &Bdd, [only_first, only_second]: &Partition) -> Attempt<Signal> {
        let space = self.space;
        let second_off = self.exists(only_first, off)?;
        let first = self.build(
            &self.exists(only_second, &space.and(on, &second_off)?)?,
            &self.exists(only_second, off)?,
        )?;
        let second =
            self.build(&self.exists(only_first, &space.without(on, &first.function)?)?, &second_off)?;
        Ok(Signal {
            literal: self.network.or(first.literal, second.literal),
            function: space.or(&first.function, &second.function)?,
        })
    }

    /// The variable to split on: one in which the function can be monotone, or else one that can be split off
    /// by an exclusive or, or else the first.
    fn cheapest_split(&self, on: &Bdd, off: &Bdd, variables: &[Variable]) -> Attempt<Variable> {
        let space = self.space;
        let mut exclusive = None;
        for &variable in variables {
            let [on, off] = [space.cofactors(on, variable)?, space.cofactors(off, variable)?];
            if !space.intersects(&on[0], &off[1])? || !space.intersects(&on[1], &off[0])? {
                return Ok(variable);
            } else if exclusive.is_none()
                && !space.intersects(&on[0], &on[1])?
                && !space.intersects(&off[0], &off[1])?
            {
                exclusive = Some(variable);
            }
        }
        Ok(exclusive.unwrap_or(variables[0]))
    }

    /// Builds the function from its cofactors by `variable`. The cheapest form that fits is taken: one
    /// without the variable, one that is monotone in it, an exclusive or with it, or else a multiplexer.
    fn split(&mut self, on: &Bdd, off: &Bdd, variable: Variable) -> Attempt<Signal> {
        let space = self.space;
        let [on, off] = [space.cofactors(on, variable)?, space.cofactors(off, variable)?];
        let source = self.sources[&variable];
        // For each value of the variable, whether its on-set avoids the off-set of the other value.
        let may_spread = [!space.intersects(&on[0], &off[1])?, !space.intersects(&on[1], &off[0])?];
        if may_spread == [true; 2] {
            return self.build(&space.or(&on[0], &on[1])?, &space.or(&off[0], &off[1])?);
        } else if let Some(side) = may_spread.iter().position(|&may| may) {
            let always = self.build(&on[side], &space.or(&off[0], &off[1])?)?;
            let further = self.build(&space.without(&on[1 - side], &always.function)?, &off[1 - side])?;
            let guarded = self.network.and(source.inverted_if(side == 1), further.literal);
            let function = space
                .or(&always.function, &space.and(space.literal(variable, side == 0), &further.function)?)?;
            return Ok(Signal { literal: self.network.or(always.literal, guarded), function });
        }
        let [low, high] = if space.intersects(&on[0], &on[1])? || space.intersects(&off[0], &off[1])? {
            [self.build(&on[0], &off[0])?, self.build(&on[1], &off[1])?]
        } else {
            let low = self.build(&space.or(&on[0], &off[1])?, &space.or(&off[0], &on[1])?)?;
            let high = self.not(&low);
            [low, high]
        };
        self.multiplexer(variable, &high, &low)
    }

    fn multiplexer(&mut self, variable: Variable, high: &Signal, low: &Signal) -> Attempt<Signal> {
        let space = self.space;
        let function = space.if_then_else(space.literal(variable, true), &high.function, &low.function)?;
        Ok(Signal {
            literal: self.network.if_then_else(self.sources[&variable], high.literal, low.literal),
            function,
        })
    }

    fn not(&self, signal: &Signal) -> Signal {
        Signal { literal: !signal.literal, function: self.space.not(&signal.function) }
    }
}

fn top_variable(on: &Bdd, off: &Bdd) -> Variable {
    let roots = [on, off].into_iter().filter_map(|side| Some(side.split()?.0));
    roots.min().expect("disjoint sets that are not empty have variables")
}
