//! Boolean functions as binary decision diagrams, from OxiDD, with a meter for work and time.
//!
//! Building the labels of 15 files and checking that they are disjoint took 10 ms with OxiDD 0.13 and 43 ms
//! with biodivine-lib-bdd 0.6.3, as geometric means.

mod covers;
mod least_sets;
pub(crate) mod manager;
mod plain;
mod relations;
mod short_cubes;

use std::cell::Cell;

use foldhash::fast::RandomState;
use indexmap::IndexSet;
use oxidd::bcdd::{BCDDFunction, BCDDManagerRef};
use oxidd::util::AllocResult;
use oxidd::{BooleanFunction, BooleanFunctionQuant, Function, Manager, ManagerRef};

use crate::support::deadline::Deadline;
use crate::support::limits;
use crate::support::overrun::{Attempt, Overrun};

pub(crate) use covers::Cube;
pub(crate) use least_sets::LeastSets;
pub(crate) use plain::{PlainNode, PlainNodes};
pub(crate) use relations::Renaming;

/// A unit of work is about a nanosecond.
const WORK_PER_OPERATION: u64 = 150;
const WORK_BETWEEN_POLLS: u64 = 200_000;
/// What `Space::spend_on` counts for each node. It is an estimate, with which the budgets of `schedule`
/// suffice for a lift with six floors.
const WORK_PER_NODE: u64 = 10;
const FIRST_COLLECTION: usize = 1 << 20;

/// Variables are ordered by number, the lowest at the root.
pub(crate) type Variable = u32;

/// Two BDDs of one [`Space`] are equal exactly if they are the same function.
#[derive(Clone, PartialEq, Eq, Hash)]
pub(crate) struct Bdd(BCDDFunction);

/// A BDD manager with its variables, a counter of the work done, and a deadline.
pub(crate) struct Space {
    manager: BCDDManagerRef,
    most_nodes: usize,
    constants: [Bdd; 2],
    literals: Vec<[Bdd; 2]>,
    work: Cell<u64>,
    /// Once `work` passes this limit, all operations fail. It is `u64::MAX` unless `within` has set a budget.
    work_limit: Cell<u64>,
    next_poll: Cell<u64>,
    next_collection: Cell<usize>,
    pub(crate) deadline: Deadline,
}

impl Space {
    /// `text_bytes` is the length of the input text. It sets the size of the operation cache, since clearing
    /// a large cache takes time.
    pub(crate) fn new(
        variable_count: usize,
        text_bytes: usize,
        deadline: &Deadline,
    ) -> std::io::Result<Space> {
        let space = Space::with_most_nodes(limits::BDD_NODES, variable_count, text_bytes)?;
        Ok(Space { deadline: deadline.clone(), ..space })
    }

    /// A space for an attempt that should succeed or fail quickly. It starts fast, and its low limit on nodes
    /// bounds the time of any one operation.
    pub(crate) fn small(variable_count: usize, most_nodes: usize, deadline: &Deadline) -> Attempt<Space> {
        let space = Space::with_most_nodes(most_nodes + 2 * variable_count, variable_count, 0)
            .map_err(|_| Overrun::Refused)?;
        Ok(Space { deadline: deadline.clone(), ..space })
    }

    fn with_most_nodes(
        most_nodes: usize,
        variable_count: usize,
        text_bytes: usize,
    ) -> std::io::Result<Space> {
        let (manager, most_nodes) = manager::start(most_nodes, (text_bytes / 64).clamp(1 << 16, 1 << 20))?;
        let (constants, literals) = manager.with_manager_exclusive(|manager| {
            let mut literals = Vec::new();
            for variable in manager.add_vars(variable_count as Variable) {
                let both = [BCDDFunction::not_var(manager, variable), BCDDFunction::var(manager, variable)];
                literals.push(both.map(|literal| Bdd(literal.expect("a new manager has room"))));
            }
            ([Bdd(BCDDFunction::f(manager)), Bdd(BCDDFunction::t(manager))], literals)
        });
        Ok(Space {
            manager,
            most_nodes,
            constants,
            literals,
            work: Cell::new(0),
            work_limit: Cell::new(u64::MAX),
            next_poll: Cell::new(0),
            next_collection: Cell::new(FIRST_COLLECTION.min(most_nodes / 2)),
            deadline: Deadline::default(),
        })
    }

    pub(crate) fn variable_count(&self) -> usize {
        self.literals.len()
    }

    pub(crate) fn work(&self) -> u64 {
        self.work.get()
    }

    /// Runs `job`, whose operations fail once they have taken more than `budget` units of work.
    pub(crate) fn within<T>(&self, budget: u64, job: impl FnOnce() -> T) -> T {
        let outer = self.work_limit.get();
        self.work_limit.set(outer.min(self.work().saturating_add(budget)));
        self.next_poll.set(0);
        let result = job();
        self.work_limit.set(outer);
        result
    }

    /// Counts work for each node of `functions`, but only while a budget is set. An image under a relation is
    /// a single operation, yet its time grows with the size of its operands.
    fn spend_on(&self, functions: [&Bdd; 2]) -> Attempt<()> {
        if self.work_limit.get() == u64::MAX {
            return Ok(());
        }
        self.spend(WORK_PER_NODE * functions.map(Bdd::node_count).iter().sum::<usize>() as u64)
    }

    /// Counts work, and now and then checks the deadline and collects garbage.
    #[inline]
    pub(crate) fn spend(&self, work: u64) -> Attempt<()> {
        self.work.set(self.work() + work);
        if self.work() < self.next_poll.get() { Ok(()) } else { self.poll() }
    }

    #[cold]
    fn poll(&self) -> Attempt<()> {
        self.manager.with_manager_shared(|manager| {
            if manager.approx_num_inner_nodes() > self.next_collection.get() {
                manager.gc();
                let kept = manager.num_inner_nodes();
                self.next_collection
                    .set((2 * kept).max(FIRST_COLLECTION).min(kept.midpoint(self.most_nodes)));
            }
        });
        if self.deadline.has_passed() {
            return Err(Overrun::Time);
        }
        self.next_poll.set(self.work_limit.get().min(self.work() + WORK_BETWEEN_POLLS));
        Overrun::check(self.work() as usize, self.work_limit.get() as usize, "units of work")
    }

    pub(crate) fn constant(&self, value: bool) -> Bdd {
        self.constants[usize::from(value)].clone()
    }

    /// The function that holds where `variable` has `value`.
    pub(crate) fn literal(&self, variable: Variable, value: bool) -> &Bdd {
        &self.literals[variable as usize][usize::from(value)]
    }

    /// `count` variables after all the others. Each call gives the same ones.
    pub(crate) fn spare_variables(&self, count: usize) -> Attempt<Vec<Bdd>> {
        let numbers = self.variable_count() as Variable..(self.variable_count() + count) as Variable;
        if count > 0 {
            self.manager.with_manager_exclusive(|manager| {
                manager.add_vars(numbers.end.saturating_sub(manager.num_vars()));
            });
        }
        let literal =
            |variable| self.manager.with_manager_shared(|manager| BCDDFunction::var(manager, variable));
        numbers.map(|variable| self.apply(|| literal(variable))).collect()
    }

    pub(crate) fn is_false(&self, function: &Bdd) -> bool {
        *function == self.constants[0]
    }

    pub(crate) fn is_true(&self, function: &Bdd) -> bool {
        *function == self.constants[1]
    }

    pub(crate) fn not(&self, function: &Bdd) -> Bdd {
        Bdd(function.0.not().expect("a complement takes no node"))
    }

    pub(crate) fn and(&self, left: &Bdd, right: &Bdd) -> Attempt<Bdd> {
        self.join(left, right, false, BCDDFunction::and)
    }

    pub(crate) fn or(&self, left: &Bdd, right: &Bdd) -> Attempt<Bdd> {
        self.join(left, right, true, BCDDFunction::or)
    }

    /// `left`, but not `right`.
    pub(crate) fn without(&self, left: &Bdd, right: &Bdd) -> Attempt<Bdd> {
        self.apply(|| right.0.imp_strict(&left.0))
    }

    pub(crate) fn if_then_else(&self, condition: &Bdd, then: &Bdd, otherwise: &Bdd) -> Attempt<Bdd> {
        self.apply(|| condition.0.ite(&then.0, &otherwise.0))
    }

    /// Whether the conjunction of the two is satisfiable.
    pub(crate) fn intersects(&self, left: &Bdd, right: &Bdd) -> Attempt<bool> {
        Ok(!self.is_false(&self.and(left, right)?))
    }

    /// The disjunction of `functions`, built as a balanced tree so that intermediate results stay small.
    pub(crate) fn any<'a>(&self, functions: impl IntoIterator<Item = &'a Bdd>) -> Attempt<Bdd> {
        let mut parts: Vec<Bdd> = Vec::new();
        for (function, count) in functions.into_iter().zip(1u64..) {
            let mut part = function.clone();
            for earlier in parts.drain(parts.len() - count.trailing_zeros() as usize..).rev() {
                part = self.or(&earlier, &part)?;
            }
            parts.push(part);
        }
        parts.iter().rev().try_fold(self.constant(false), |all, part| self.or(&all, part))
    }

    /// The conjunction of `literals`, which is cheapest if they ascend.
    pub(crate) fn cube(&self, literals: impl DoubleEndedIterator<Item = (Variable, bool)>) -> Attempt<Bdd> {
        literals.rev().try_fold(self.constant(true), |cube, (variable, value)| {
            self.and(self.literal(variable, value), &cube)
        })
    }

    /// Quantifies `variables` existentially in `function`. They are given as a cube of positive literals.
    pub(crate) fn exists(&self, variables: &Bdd, function: &Bdd) -> Attempt<Bdd> {
        self.apply(|| function.0.exists(&variables.0))
    }

    /// `function` with `variable` false, and with it true.
    pub(crate) fn cofactors(&self, function: &Bdd, variable: Variable) -> Attempt<[Bdd; 2]> {
        let with = |value| self.apply(|| function.0.restrict(&self.literal(variable, value).0));
        Ok([with(false)?, with(true)?])
    }

    /// The variables that any of `functions` depends on, ascending, and the number of nodes in the functions.
    pub(crate) fn support(&self, functions: &[Bdd]) -> Attempt<(Vec<Variable>, usize)> {
        let mut variables = Vec::new();
        let mut nodes: IndexSet<Bdd, RandomState> = functions.iter().cloned().collect();
        let mut position = 0;
        while let Some(node) = nodes.get_index(position) {
            position += 1;
            if let Some((variable, children)) = node.split() {
                self.spend(WORK_PER_OPERATION)?;
                variables.push(variable);
                nodes.extend(children);
            }
        }
        let node_count = variables.len();
        variables.sort_unstable();
        variables.dedup();
        Ok((variables, node_count))
    }

    /// The literals on one path to true, preferring the value false. `function` must be satisfiable.
    pub(crate) fn example(&self, function: &Bdd) -> Vec<(Variable, bool)> {
        let mut literals = Vec::new();
        let mut node = function.clone();
        while let Some((variable, [low, high])) = node.split() {
            let value = self.is_false(&low);
            literals.push((variable, value));
            node = if value { high } else { low };
        }
        literals
    }

    /// Applies *and* or *or*, whose absorbing constant is given. Constant operands are so common that it pays
    /// to handle them without the manager's lock.
    #[inline]
    fn join(
        &self,
        left: &Bdd,
        right: &Bdd,
        absorbing: bool,
        operation: impl Fn(&BCDDFunction, &BCDDFunction) -> AllocResult<BCDDFunction>,
    ) -> Attempt<Bdd> {
        let [absorbing, neutral] = [absorbing, !absorbing].map(|value| &self.constants[usize::from(value)]);
        if left == absorbing || right == neutral || left == right {
            Ok(left.clone())
        } else if right == absorbing || left == neutral {
            Ok(right.clone())
        } else {
            self.apply(|| operation(&left.0, &right.0))
        }
    }

    /// Runs one operation of OxiDD and counts its work. If the nodes run out, this collects garbage and tries
    /// once more.
    #[inline]
    fn apply(&self, operation: impl Fn() -> AllocResult<BCDDFunction>) -> Attempt<Bdd> {
        let result = operation().or_else(|_| {
            // This also waits for a collection that OxiDD has started by itself.
            self.manager.with_manager_exclusive(|manager| manager.gc());
            operation()
        });
        self.spend(WORK_PER_OPERATION)?;
        // One operation can take any time, so the deadline is checked after each, whatever the work counted.
        if self.deadline.has_passed() {
            return Err(Overrun::Time);
        }
        let what =
            if self.most_nodes < limits::BDD_NODES { "BDD nodes in the memory at hand" } else { "BDD nodes" };
        result.map(Bdd).map_err(|_| Overrun::Limit(what, self.most_nodes))
    }
}

impl Bdd {
    /// The variable at the root, and the two cofactors: first with the variable false, then with it true.
    /// `None` for a constant.
    pub(crate) fn split(&self) -> Option<(Variable, [Bdd; 2])> {
        let (high, low) = self.0.cofactors()?;
        let variable = self.0.with_manager_shared(|manager, edge| manager.get_node(edge).level());
        Some((variable, [Bdd(low), Bdd(high)]))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    /// Pairs variables that lie far apart, which takes about `3 << pairs` nodes.
    fn wide_function(space: &Space, first: Variable, pairs: Variable) -> Attempt<Bdd> {
        let mut function = space.constant(true);
        for variable in first..first + pairs {
            let [off, on] = [false, true].map(|value| space.literal(variable + pairs, value));
            function = space.and(&function, &space.if_then_else(space.literal(variable, true), on, off)?)?;
        }
        Ok(function)
    }

    #[test]
    fn only_nodes_in_use_count_towards_the_limit() {
        let space = Space::with_most_nodes(1 << 18, 100, 0).unwrap();
        for first in 0..12 {
            wide_function(&space, first, 15).unwrap();
        }
        assert!(matches!(wide_function(&space, 0, 18), Err(Overrun::Limit(_, 262_144))));
        wide_function(&space, 20, 15).unwrap();
    }
}
