//! Binary decision diagrams for the states of automata, and for their acceptance conditions.
//!
//! The translation makes millions of operations on small diagrams, asks the same questions of each node again
//! and again, and puts new variables between old ones. So a diagram is a plain number, and nothing is ever
//! freed. Each node caches which of its signals is set first in a step, its cofactors by that signal, and the
//! share of assignments that satisfy it. In OxiDD, with the order of the variables known in advance, the same
//! operations took 2.4 times as long, as a geometric mean over the games of 83 formulas from SYNTCOMP. The
//! model checker does not use this package.

pub(crate) mod zielonka_tree;

use std::hash::BuildHasher;

use foldhash::fast::FixedState;
use hashbrown::HashTable;

use crate::support::deadline::Deadline;
use crate::support::limits;
use crate::support::overrun::{Attempt, Overrun};

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) struct Diagram(u32);

/// Identifies a variable. Lower levels are nearer to the root. The high bits are the variable's *place* in
/// the order, and the low `NUMBER_BITS` bits number the variables from 0 as they are added.
pub(crate) type Level = u32;
const NUMBER_BITS: u32 = 15;
/// The number of places that the high bits of a level can tell apart.
pub(crate) const PLACES: usize = (1 << (Level::BITS - NUMBER_BITS)) - 1;

/// The time within a step at which a player sets a variable. Only the signals of the present step have a
/// turn, and all other variables have `NO_TURN`. The order of the turns need not be that of the levels.
pub(crate) type Turn = u16;
pub(crate) const NO_TURN: Turn = Turn::MAX;

const UNKNOWN: Diagram = Diagram(u32::MAX);
const STEPS_BETWEEN_POLLS: u64 = 1 << 14;
const LARGEST_CACHE: usize = 1 << 22;

#[derive(Clone, Copy)]
struct Node {
    level: Level,
    children: [Diagram; 2],
    /// The number of variables on the longest path from this node. It bounds how deep operations recurse.
    height: u16,
    first_turn: Turn,
    /// The cofactors by the variable of `first_turn`, or `UNKNOWN` until they are computed.
    cofactors: [Diagram; 2],
    share: f64,
}

/// The store of all diagrams. Once a limit is passed, the private recursive functions return meaningless
/// values in order to unwind quickly, and every public operation fails from then on.
pub(crate) struct Diagrams {
    nodes: Vec<Node>,
    unique: HashTable<Diagram>,
    /// The operation cache. Each entry holds three operands and their result. The length is a power of two.
    cache: Vec<[Diagram; 4]>,
    /// The turn of each variable, indexed by the variable's number.
    turns: Vec<Turn>,
    steps: u64,
    pub(crate) most_nodes: usize,
    overrun: Option<Overrun>,
    deadline: Deadline,
}

impl Diagram {
    pub(crate) const FALSE: Diagram = Diagram(0);
    pub(crate) const TRUE: Diagram = Diagram(1);

    pub(crate) fn constant(value: bool) -> Diagram {
        Diagram(value.into())
    }

    pub(crate) fn is_constant(self) -> bool {
        self.0 < 2
    }

    pub(crate) fn index(self) -> usize {
        self.0 as usize
    }
}

pub(crate) fn number_of(level: Level) -> usize {
    level as usize % (1 << NUMBER_BITS)
}

impl Diagrams {
    pub(crate) fn new(deadline: Deadline, most_nodes: usize) -> Diagrams {
        let leaf = |share| Node {
            level: Level::MAX,
            children: [UNKNOWN; 2],
            height: 0,
            first_turn: NO_TURN,
            cofactors: [UNKNOWN; 2],
            share,
        };
        let nodes = vec![leaf(0.0), leaf(1.0)];
        Diagrams {
            nodes,
            unique: HashTable::new(),
            cache: vec![[UNKNOWN; 4]; 1 << 8],
            turns: Vec::new(),
            steps: 0,
            most_nodes,
            overrun: None,
            deadline,
        }
    }

    pub(crate) fn len(&self) -> usize {
        self.nodes.len()
    }

    /// A new variable. Variables are ordered by `place`, which is below `PLACES`, and then by their age.
    pub(crate) fn add_variable(&mut self, place: u32, turn: Turn) -> Attempt<Diagram> {
        Overrun::check(self.turns.len() + 1, 1 << NUMBER_BITS, "variables")?;
        self.turns.push(turn);
        self.node(place << NUMBER_BITS | (self.turns.len() - 1) as u32, [Diagram::FALSE, Diagram::TRUE])
    }

    #[inline]
    pub(crate) fn level(&self, diagram: Diagram) -> Level {
        self.nodes[diagram.index()].level
    }

    /// The diagram with the variable at its root false, and with that variable true.
    #[inline]
    pub(crate) fn children(&self, diagram: Diagram) -> [Diagram; 2] {
        self.nodes[diagram.index()].children
    }

    /// The earliest turn among the diagram's variables.
    #[inline]
    pub(crate) fn first_turn(&self, diagram: Diagram) -> Turn {
        self.nodes[diagram.index()].first_turn
    }

    /// The share of all assignments that satisfy the diagram.
    #[inline]
    pub(crate) fn share(&self, diagram: Diagram) -> f64 {
        self.nodes[diagram.index()].share
    }

    /// The levels of the diagram's variables, ascending, and the number of its nodes.
    pub(crate) fn support(&self, diagram: Diagram) -> (Vec<Level>, usize) {
        let (mut levels, mut seen, mut stack) = (Vec::new(), foldhash::HashSet::default(), vec![diagram]);
        while let Some(node) = stack.pop() {
            if !node.is_constant() && seen.insert(node) {
                levels.push(self.level(node));
                stack.extend(self.children(node));
            }
        }
        levels.sort_unstable();
        levels.dedup();
        (levels, seen.len())
    }

    /// The diagram with the variable of its first turn false, and with that variable true.
    #[inline]
    pub(crate) fn cofactors(&mut self, diagram: Diagram) -> Attempt<[Diagram; 2]> {
        let known = self.nodes[diagram.index()].cofactors;
        self.checked(|diagrams| if known[0] == UNKNOWN { diagrams.find_cofactors(diagram) } else { known })
    }

    pub(crate) fn not(&mut self, diagram: Diagram) -> Attempt<Diagram> {
        self.if_then_else(diagram, Diagram::FALSE, Diagram::TRUE)
    }

    pub(crate) fn and(&mut self, left: Diagram, right: Diagram) -> Attempt<Diagram> {
        self.if_then_else(left, right, Diagram::FALSE)
    }

    pub(crate) fn join(&mut self, is_and: bool, left: Diagram, right: Diagram) -> Attempt<Diagram> {
        if is_and { self.and(left, right) } else { self.if_then_else(left, Diagram::TRUE, right) }
    }

    /// The conjunction or the disjunction of `operands`. They are joined from the bottom of the variable
    /// order up, so that each step adds few nodes.
    pub(crate) fn join_all(&mut self, is_and: bool, mut operands: Vec<Diagram>) -> Attempt<Diagram> {
        operands.sort_by_key(|&operand| self.level(operand));
        operands
            .into_iter()
            .try_rfold(Diagram::constant(is_and), |all, operand| self.join(is_and, operand, all))
    }

    #[inline]
    pub(crate) fn if_then_else(
        &mut self,
        condition: Diagram,
        then: Diagram,
        otherwise: Diagram,
    ) -> Attempt<Diagram> {
        self.checked(|diagrams| diagrams.choose(condition, then, otherwise))
    }

    #[inline]
    pub(crate) fn implies(&mut self, premise: Diagram, conclusion: Diagram) -> Attempt<bool> {
        self.checked(|diagrams| diagrams.is_within(premise, conclusion))
    }

    /// `diagram` with `variable` set to `value`.
    #[inline]
    pub(crate) fn restrict(&mut self, diagram: Diagram, variable: Diagram, value: bool) -> Attempt<Diagram> {
        self.checked(|diagrams| diagrams.assign(diagram, variable, value))
    }

    /// The variable of `level` must lie above those of `children`.
    pub(crate) fn node(&mut self, level: Level, children: [Diagram; 2]) -> Attempt<Diagram> {
        self.checked(|diagrams| diagrams.intern(level, children))
    }

    #[inline(always)]
    fn checked<T>(&mut self, operation: impl FnOnce(&mut Diagrams) -> T) -> Attempt<T> {
        let result = operation(self);
        self.overrun.map_or(Ok(result), Err)
    }

    fn find_cofactors(&mut self, diagram: Diagram) -> [Diagram; 2] {
        let Node { level, children, first_turn, cofactors, .. } = self.nodes[diagram.index()];
        if cofactors[0] != UNKNOWN {
            return cofactors;
        } else if !self.step() {
            return [Diagram::FALSE; 2];
        }
        let [low, high] = children.map(|child| {
            if self.first_turn(child) == first_turn { self.find_cofactors(child) } else { [child; 2] }
        });
        let cofactors = [0, 1].map(|value| self.intern(level, [low[value], high[value]]));
        self.nodes[diagram.index()].cofactors = cofactors;
        cofactors
    }

    /// The recursion of `if_then_else`. The operands of an *and* or an *or* are sorted, so that both orders
    /// share a cache entry.
    fn choose(&mut self, condition: Diagram, then: Diagram, otherwise: Diagram) -> Diagram {
        let then = if then == condition { Diagram::TRUE } else { then };
        let otherwise = if otherwise == condition { Diagram::FALSE } else { otherwise };
        let operands = match (condition, then, otherwise) {
            (Diagram::FALSE, ..) => return otherwise,
            _ if condition == Diagram::TRUE || then == otherwise => return then,
            (_, Diagram::TRUE, Diagram::FALSE) => return condition,
            (_, _, Diagram::FALSE) if then < condition && then != Diagram::FALSE => {
                [then, condition, otherwise]
            }
            (_, Diagram::TRUE, _) if otherwise < condition => [otherwise, then, condition],
            _ => [condition, then, otherwise],
        };
        self.cached(operands, |diagrams| {
            let level = operands.iter().map(|&operand| diagrams.level(operand)).fold(Level::MAX, Level::min);
            let [condition, then, otherwise] = operands.map(|operand| diagrams.below(operand, level));
            let low = diagrams.choose(condition[0], then[0], otherwise[0]);
            let high = diagrams.choose(condition[1], then[1], otherwise[1]);
            diagrams.intern(level, [low, high])
        })
    }

    fn is_within(&mut self, premise: Diagram, conclusion: Diagram) -> bool {
        if premise == conclusion || premise == Diagram::FALSE || conclusion == Diagram::TRUE {
            return true;
        } else if self.share(premise) > self.share(conclusion)
            || premise == Diagram::TRUE
            || conclusion == Diagram::FALSE
        {
            return false;
        }
        let holds = self.cached([premise, conclusion, UNKNOWN], |diagrams| {
            let level = diagrams.level(premise).min(diagrams.level(conclusion));
            let [premise, conclusion] = [premise, conclusion].map(|operand| diagrams.below(operand, level));
            Diagram::constant(
                diagrams.is_within(premise[0], conclusion[0])
                    && diagrams.is_within(premise[1], conclusion[1]),
            )
        });
        holds == Diagram::TRUE
    }

    fn assign(&mut self, diagram: Diagram, variable: Diagram, value: bool) -> Diagram {
        let (level, children) = (self.level(diagram), self.children(diagram));
        if level > self.level(variable) {
            return diagram;
        } else if level == self.level(variable) {
            return children[usize::from(value)];
        }
        // No other operation has a constant as its first operand.
        self.cached([Diagram::constant(value), diagram, variable], |diagrams| {
            let children = children.map(|child| diagrams.assign(child, variable, value));
            diagrams.intern(level, children)
        })
    }

    /// The unique node with this level and these children. A new node gets its first turn, share and height
    /// from its children.
    fn intern(&mut self, level: Level, children: [Diagram; 2]) -> Diagram {
        let [low, high] = children;
        if low == high {
            return low;
        }
        let Diagrams { nodes, unique, .. } = self;
        let hash =
            |level: Level, [low, high]: [Diagram; 2]| FixedState::default().hash_one((level, low.0, high.0));
        let is_it = |known: &Diagram| {
            nodes[known.index()].level == level && nodes[known.index()].children == children
        };
        if let Some(&known) = unique.find(hash(level, children), is_it) {
            return known;
        }
        let new = Diagram(nodes.len() as u32);
        let (turn, below) =
            (self.turns[number_of(level)], nodes[low.index()].first_turn.min(nodes[high.index()].first_turn));
        let cofactors = if turn < below { children } else { [UNKNOWN; 2] };
        let share = (nodes[low.index()].share + nodes[high.index()].share) / 2.0;
        let height = nodes[low.index()].height.max(nodes[high.index()].height).saturating_add(1);
        if usize::from(height) > limits::DIAGRAM_VARIABLES {
            self.overrun =
                Some(Overrun::Limit("variables in one decision diagram", limits::DIAGRAM_VARIABLES));
        }
        nodes.push(Node { level, children, height, first_turn: turn.min(below), cofactors, share });
        unique.insert_unique(hash(level, children), new, |known| {
            hash(nodes[known.index()].level, nodes[known.index()].children)
        });
        if nodes.len() > self.cache.len() && self.cache.len() < LARGEST_CACHE {
            // After doubling, an entry belongs at its old index or at that index in the new half. Copying the
            // cache puts it in both.
            self.cache.extend_from_within(..);
        }
        new
    }

    #[inline]
    fn below(&self, diagram: Diagram, level: Level) -> [Diagram; 2] {
        let node = &self.nodes[diagram.index()];
        if node.level == level { node.children } else { [diagram; 2] }
    }

    #[inline(always)]
    fn cached(&mut self, operands: [Diagram; 3], compute: impl FnOnce(&mut Diagrams) -> Diagram) -> Diagram {
        let hash = FixedState::default().hash_one((operands[0].0, operands[1].0, operands[2].0)) as usize;
        let [known @ .., result] = self.cache[hash & (self.cache.len() - 1)];
        if known == operands {
            return result;
        } else if !self.step() {
            return Diagram::FALSE;
        }
        let result = compute(self);
        let place = hash & (self.cache.len() - 1);
        self.cache[place] = [operands[0], operands[1], operands[2], result];
        result
    }

    /// Counts a step, and returns whether the work may go on.
    #[inline]
    fn step(&mut self) -> bool {
        self.steps += 1;
        if self.steps.is_multiple_of(STEPS_BETWEEN_POLLS) && self.overrun.is_none() {
            let too_many =
                Overrun::check(self.nodes.len(), self.most_nodes, "nodes of decision diagrams").err();
            self.overrun = too_many.or(self.deadline.has_passed().then_some(Overrun::Time));
        }
        self.overrun.is_none()
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    /// Each diagram on five variables is kept beside its truth table.
    #[test]
    fn operations_agree_with_truth_tables_and_equal_functions_are_one_diagram() {
        const COLUMNS: [u32; 5] = [0xaaaa_aaaa, 0xcccc_cccc, 0xf0f0_f0f0, 0xff00_ff00, 0xffff_0000];
        let assigned = |table: u32, variable: usize, value: bool| {
            let half = if value {
                (table & COLUMNS[variable]) >> (1 << variable)
            } else {
                table & !COLUMNS[variable]
            };
            half | half << (1 << variable)
        };
        for seed in 0..50 {
            let mut rng = fastrand::Rng::with_seed(seed);
            let mut diagrams = Diagrams::new(Deadline::default(), 1 << 20);
            let mut known = indexmap::IndexMap::from([(0, Diagram::FALSE), (u32::MAX, Diagram::TRUE)]);
            let variables = [0, 1, 2, 3, 4].map(|turn| diagrams.add_variable(rng.u32(..3), turn).unwrap());
            known.extend(COLUMNS.into_iter().zip(variables));
            for _ in 0..300 {
                let [(&a, &one), (&b, &two), (&c, &three)] =
                    [0; 3].map(|_| known.get_index(rng.usize(..known.len())).unwrap());
                assert_eq!(diagrams.implies(one, two).unwrap(), a & !b == 0);
                assert_eq!(diagrams.share(one), f64::from(a.count_ones()) / 32.0);
                let (variable, value) = (rng.usize(..5), rng.bool());
                let mut results = vec![
                    (a & b | !a & c, diagrams.if_then_else(one, two, three).unwrap()),
                    (
                        assigned(a, variable, value),
                        diagrams.restrict(one, variables[variable], value).unwrap(),
                    ),
                ];
                if let Some(first) = (0..5).find(|&variable| assigned(a, variable, true) != a) {
                    assert_eq!(diagrams.first_turn(one), first as Turn);
                    results.push((
                        assigned(a, first, value),
                        diagrams.cofactors(one).unwrap()[usize::from(value)],
                    ));
                }
                for (table, diagram) in results {
                    assert_eq!(*known.entry(table).or_insert(diagram), diagram, "seed {seed}");
                }
            }
            assert_eq!(foldhash::HashSet::from_iter(known.values()).len(), known.len());
        }
    }

    #[test]
    fn every_operation_fails_once_a_limit_is_passed() {
        let mut diagrams = Diagrams::new(Deadline::default(), 1000);
        let variables: Vec<Diagram> = (0..40).map(|_| diagrams.add_variable(0, NO_TURN).unwrap()).collect();
        let pairs =
            (0..20).map(|first| diagrams.and(variables[first], variables[first + 20]).unwrap()).collect();
        assert!(matches!(diagrams.join_all(false, pairs), Err(Overrun::Limit(_, 1000))));
        assert!(diagrams.not(variables[0]).is_err() && diagrams.implies(variables[0], variables[0]).is_err());
    }
}
