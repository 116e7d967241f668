//! A small deterministic automaton for each clause of a contract, and all of them side by side as BDDs.
//!
//! The automaton of a clause is its *watcher*, and has a few bits of state. In each step a watcher says
//! whether its clause has just been broken for good, and whether it *accepts*. To meet a guarantee, the
//! controller must make its watcher accept infinitely often. Each scope has a bit that says that one of its
//! assumptions is broken, which excuses the guarantees inside the scope.

use foldhash::HashMap;

use crate::game::Player;
use crate::support::fold::fold;
use crate::support::overrun::{Attempt, Overrun};
use crate::synthesis::automaton::parity::ParityAutomaton;
use crate::synthesis::automaton::{Proposition, STATE_BITS, Signal};
use crate::synthesis::bdd::{Bdd, PlainNodes, Space, Variable};
use crate::synthesis::logic::contract::{Clause, Contract};
use crate::synthesis::logic::nnf::{Ltl, Shape, Store};
use crate::synthesis::logic::order::sliced_order;
use crate::synthesis::translation::extraction::Moves;
use crate::synthesis::translation::game::FormulaGame;

// These limits end a hopeless attempt early. A lift for six floors and an arbiter for eight clients fit.
const MOST_SIGNALS: usize = 100;
const MOST_CLAUSES: usize = 400;
const MOST_EDGES: usize = 1000;
const MOST_BDD_NODES: usize = 500_000;
const MOST_DIAGRAM_NODES: usize = 20_000;
/// The first variables are for the counter, which can tell apart more goals than there are clauses.
const COUNTER_BITS: usize = MOST_CLAUSES.ilog2() as usize + 1;

pub(super) struct Watchers {
    pub(super) space: Space,
    /// Whether the controller sets its outputs before it sees the inputs of the step.
    pub(super) moves_first: bool,
    pub(super) inputs: Vec<(Signal, Variable)>,
    pub(super) outputs: Vec<(Signal, Variable)>,
    /// The variable of each state bit, with the bit's next value. All bits start at 0. Variable `v + 1`
    /// stands for the bit of variable `v` in the next step.
    pub(super) bits: Vec<(Variable, Bdd)>,
    /// The steps in which no guarantee is broken without an excuse.
    pub(super) safe: Bdd,
    /// For each liveness guarantee, a set of steps. The controller must visit each set infinitely often,
    /// provided that the run visits each set of `fair` infinitely often.
    pub(super) goals: Vec<Bdd>,
    pub(super) fair: Vec<Bdd>,
}

/// The variable that says that the counter advances in this step. The variables before it are the counter's
/// bits, each for this step and for the next.
pub(super) const ADVANCE: Variable = 2 * COUNTER_BITS as Variable;

/// The automaton of one clause, with the codes of its states and the variables of their bits.
struct Watcher {
    clause: Clause,
    automaton: ParityAutomaton,
    /// For each state its code, or `None` if the clause is broken there.
    codes: Vec<Option<u32>>,
    variables: Vec<Variable>,
    is_guarantee: bool,
}

impl Watchers {
    /// Translates each clause into an automaton, lays out the BDD variables, and connects the watchers. Fails
    /// with a limit if the contract or one of the automata is too large.
    pub(super) fn of(
        store: &mut Store,
        contract: &Contract,
        root: Ltl,
        signals: &[Proposition],
        moves_first: bool,
    ) -> Attempt<Watchers> {
        let order = Vec::from_iter(sliced_order(store, root, signals)?);
        Overrun::check(order.len(), MOST_SIGNALS, "signals")?;
        let clause_count = contract.assumptions.len() + contract.guarantees.len();
        Overrun::check(clause_count, MOST_CLAUSES, "clauses")?;
        let most_bits = contract.scopes.len() + clause_count * (MOST_EDGES.ilog2() as usize + 1);
        let space = Space::small(STATE_BITS + order.len() + 2 * most_bits, MOST_BDD_NODES, &store.deadline)?;

        let mut all = Vec::new();
        for (is_guarantee, clauses) in [(false, &contract.assumptions), (true, &contract.guarantees)] {
            for &clause in clauses {
                let formula = if clause.is_invariant { store.globally(clause.body) } else { clause.body };
                let mut game =
                    FormulaGame::new(store, formula, signals, order.iter().copied(), MOST_DIAGRAM_NODES)?;
                let automaton =
                    game.extract(&space, Player::Even, Moves::All { has_dominated: true }, MOST_EDGES)?;
                all.push(Watcher {
                    clause,
                    codes: codes(&automaton),
                    automaton,
                    variables: Vec::new(),
                    is_guarantee,
                });
            }
        }
        // The bits of the scopes come first. Those of a watcher come right after its last signal.
        let scope_variables = Vec::from_iter((ADVANCE + 1..).step_by(2).take(contract.scopes.len()));
        let (mut next, mut placed) = (ADVANCE + 1 + 2 * contract.scopes.len() as Variable, Vec::new());
        let last_signals = Vec::from_iter(all.iter().map(|watcher| {
            let own = store.signals(watcher.clause.body);
            order.iter().rfind(|signal| own.contains(*signal)).or(order.first()).copied()
        }));
        for &signal in &order {
            placed.push((signal, next));
            next += 1;
            for (watcher, _) in all.iter_mut().zip(&last_signals).filter(|&(_, &last)| last == Some(signal)) {
                let bit_count = watcher.codes.iter().flatten().count().next_power_of_two().ilog2();
                watcher.variables = Vec::from_iter((next..).step_by(2).take(bit_count as usize));
                next += 2 * bit_count;
            }
        }
        let (outputs, inputs) = placed.iter().partition(|&&(signal, _)| signals[signal as usize].is_output);
        let safe = space.constant(true);
        let mut watchers = Watchers {
            space,
            moves_first,
            inputs,
            outputs,
            bits: Vec::new(),
            safe,
            goals: Vec::new(),
            fair: Vec::new(),
        };
        watchers.connect(store, contract, &all, &scope_variables)?;
        Ok(watchers)
    }

    /// Adds the bits of all watchers and scopes, and derives `safe`, `goals` and `fair`. Assumptions give
    /// excuses and fair sets, and guarantees narrow `safe` and give goals.
    fn connect(
        &mut self,
        store: &Store,
        contract: &Contract,
        all: &[Watcher],
        scope_variables: &[Variable],
    ) -> Attempt<()> {
        let mut excused_now = Vec::from_iter(
            scope_variables.iter().map(|&variable| self.space.literal(variable, true).clone()),
        );
        let (mut fair, mut goal_scopes) = (Vec::new(), Vec::new());
        // `all` has the assumptions first, so `excused_now` is complete before the first guarantee reads it.
        for watcher in all {
            let (kept, accepts) = self.add(watcher)?;
            let (space, Clause { scope, body, .. }) = (&self.space, watcher.clause);
            let is_liveness = accepts != kept;
            if !watcher.is_guarantee {
                if !contract.scopes[scope].is_strict || self.breaks_on_time(store, watcher, &kept)? {
                    excused_now[scope] = space.or(&excused_now[scope], &space.not(&kept))?;
                }
                fair.extend((is_liveness && !contract.scopes[scope].is_strict).then_some((scope, accepts)));
                continue;
            }
            let mut excused = space.constant(false);
            for around in contract.around(scope) {
                // In a strict scope, an invariant is excused in a step only if an assumption is false in that
                // step or earlier.
                if !contract.scopes[around].is_strict || store.is_propositional(body) {
                    excused = space.or(&excused, &excused_now[around])?;
                } else if looks_one_step_ahead(store, body) {
                    excused = space.or(&excused, space.literal(scope_variables[around], true))?;
                }
            }
            self.safe = space.and(&self.safe, &space.or(&kept, &excused)?)?;
            if is_liveness {
                self.goals.push(space.or(&accepts, &excused)?);
                goal_scopes.push(scope);
            }
        }
        // The controller may wait for ever outside a fair set only if breaking that assumption excuses every
        // goal.
        fair.retain(|&(scope, _)| {
            goal_scopes.iter().all(|&inner| contract.around(inner).any(|around| around == scope))
        });
        self.fair = fair.into_iter().map(|(_, steps)| steps).collect();
        self.bits.extend(scope_variables.iter().copied().zip(excused_now));
        self.bits.sort_by_key(|&(variable, _)| variable);
        Ok(())
    }

    /// Whether the watcher of an invariant reports a breach only once the invariant has been false in some
    /// step. A watcher may also foresee that the invariant is bound to fail later, which is no excuse in a
    /// strict scope.
    fn breaks_on_time(&self, store: &Store, watcher: &Watcher, kept: &Bdd) -> Attempt<bool> {
        let (space, body) = (&self.space, watcher.clause.body);
        if !looks_one_step_ahead(store, body) {
            return Ok(false);
        }
        // `may_hold` is the invariant with each `X a` taken as true. What the invariant leaves for the next
        // step depends on the present signals alone, so checking the watcher's start state covers all its
        // states.
        let operands = |_: &mut (), formula| {
            Ok(if let Shape::Next(_) = store[formula] { Vec::new() } else { store[formula].operands() })
        };
        let combine = |_: &mut (), formula, operands: Vec<Bdd>| match store[formula] {
            Shape::Literal(signal, value) => Ok(space.literal(self.variable(signal), value).clone()),
            Shape::Junction(true, _) => {
                operands.iter().try_fold(space.constant(true), |all, one| space.and(&all, one))
            }
            Shape::Junction(false, _) => space.any(&operands),
            _ => Ok(space.constant(formula != Ltl::FALSE)),
        };
        let may_hold = fold(&mut (), body, &mut HashMap::default(), operands, combine)?;
        let start = space.cube(watcher.variables.iter().map(|&variable| (variable, false)))?;
        Ok(space.is_false(&space.without(&space.and(&start, &may_hold)?, kept)?))
    }

    fn variable(&self, signal: Signal) -> Variable {
        self.inputs
            .iter()
            .chain(&self.outputs)
            .find(|port| port.0 == signal)
            .expect("each signal has a variable")
            .1
    }

    /// Adds the bits of `watcher`. Returns the steps in which its clause is kept, and those in which it
    /// accepts.
    fn add(
        &mut self,
        Watcher { automaton, codes, variables, is_guarantee, .. }: &Watcher,
    ) -> Attempt<(Bdd, Bdd)> {
        let space = &self.space;
        let (mut kept, mut accepts) = (space.constant(false), space.constant(false));
        let mut next_bits = vec![space.constant(false); variables.len()];
        for (state, code) in codes.iter().enumerate().filter_map(|(state, code)| Some((state, (*code)?))) {
            let is_here = space.cube(
                variables.iter().enumerate().map(|(bit, &variable)| (variable, code >> bit & 1 == 1)),
            )?;
            for (edge, label) in automaton.edges[automaton.span(state)].iter().zip(automaton.labels(state)) {
                let Some(target) = codes[edge.target as usize] else { continue };
                let step = space.and(&is_here, &self.moved(automaton, label)?)?;
                kept = space.or(&kept, &step)?;
                // For an assumption, each edge with an even priority accepts. For a guarantee, such an edge
                // accepts only if no higher odd priority can follow. Both rules err against the controller,
                // so they are sound for any parity condition.
                let is_outdone = |priority: u32| priority % 2 == 1 && priority > edge.priority;
                if edge.priority % 2 == 0
                    && !(*is_guarantee && reaches(automaton, codes, edge.target, is_outdone))
                {
                    accepts = space.or(&accepts, &step)?;
                }
                for (_, next) in next_bits.iter_mut().enumerate().filter(|(bit, _)| target >> bit & 1 == 1) {
                    *next = space.or(next, &step)?;
                }
            }
        }
        self.bits.extend(variables.iter().copied().zip(next_bits));
        Ok((kept, accepts))
    }

    /// Translates a label of `automaton` to the variables that its signals have among the watchers.
    fn moved(&self, automaton: &ParityAutomaton, label: &Bdd) -> Attempt<Bdd> {
        let mut copy = PlainNodes::new(&self.space);
        let root = copy.number(label);
        let mut functions = vec![self.space.constant(false), self.space.constant(true)];
        for &(variable, [low, high]) in &copy.nodes[functions.len()..] {
            functions.push(self.space.if_then_else(
                self.space.literal(self.variable(automaton.alphabet.signal_of(variable)), true),
                &functions[high as usize],
                &functions[low as usize],
            )?);
        }
        Ok(functions.swap_remove(root as usize))
    }
}

/// Numbers the states from which an edge with an even priority can be reached. The other states get `None`,
/// since the clause is broken there. The start always gets 0.
fn codes(automaton: &ParityAutomaton) -> Vec<Option<u32>> {
    let all = vec![Some(0); automaton.state_count()];
    let mut numbers = 0..;
    let is_live = |state: u32| state == 0 || reaches(automaton, &all, state, |priority| priority % 2 == 0);
    (0..all.len() as u32).map(|state| if is_live(state) { numbers.next() } else { None }).collect()
}

/// Whether a path from `start` through states with a code has an edge whose priority `is_wanted` accepts.
fn reaches(
    automaton: &ParityAutomaton,
    codes: &[Option<u32>],
    start: u32,
    is_wanted: impl Fn(u32) -> bool,
) -> bool {
    let (mut open, mut is_seen) = (vec![start], vec![false; codes.len()]);
    while let Some(state) = open.pop() {
        for edge in automaton.edges[automaton.span(state as usize)]
            .iter()
            .filter(|edge| codes[edge.target as usize].is_some())
        {
            if is_wanted(edge.priority) {
                return true;
            } else if !std::mem::replace(&mut is_seen[edge.target as usize], true) {
                open.push(edge.target);
            }
        }
    }
    false
}

/// Whether the only temporal subformulas of `formula` are `X a` with a propositional `a`.
fn looks_one_step_ahead(store: &Store, formula: Ltl) -> bool {
    store.subformulas(formula).into_iter().all(|inner| match store[inner] {
        Shape::Next(later) => store.is_propositional(later),
        Shape::Fixpoint(_) => false,
        _ => true,
    })
}
