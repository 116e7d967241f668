//! What a formula still demands after some steps, as a Boolean function of *atoms*: signals and fixpoints,
//! each with a delay.
//!
//! Two such functions are the same state of an automaton if they are equal as diagrams. This is the *after*
//! function of Esparza, Křetínský and Sickert, computed for all letters at once.

use std::rc::Rc;

use foldhash::HashMap;
use foldhash::fast::RandomState;
use indexmap::{IndexMap, IndexSet};

use super::horizon::horizon;
use crate::support::fold::fold;
use crate::support::limits;
use crate::support::overrun::{Attempt, Overrun};
use crate::synthesis::automaton::Proposition;
use crate::synthesis::diagrams::{Diagram, Diagrams, NO_TURN, Turn, number_of};
use crate::synthesis::logic::formula::Signal;
use crate::synthesis::logic::nnf::{Ltl, Shape, Store};

/// The turn of an input is its place in the order. The turn of an output is its place plus this, so that
/// outputs are set after all inputs.
pub(super) const FIRST_OUTPUT_TURN: Turn = limits::PROPOSITIONS.next_power_of_two() as Turn;

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Atom {
    /// A signal in the step that is being taken.
    Present(Signal),
    /// The formula is to hold this many steps after the next step. The formula is a positive literal, a
    /// fixpoint, or an `X` at the horizon.
    Future(Ltl, u32),
    /// The component of this number accepts.
    Component(usize),
}

/// When a formula is to hold: `None` is the step that is being taken, and `Some(n)` is `n` steps after the
/// next one.
type Time = Option<u32>;

pub(crate) struct Atoms {
    pub(super) store: Rc<Store>,
    /// For each signal of the order, whether it is an output.
    pub(super) is_output: Vec<bool>,
    order: IndexSet<Signal, RandomState>,
    /// The delay at which a formula `X a` is no longer taken apart, and becomes one atom (see `horizon`).
    horizon: u32,
    pub(crate) diagrams: Diagrams,
    /// The variable of each atom. An atom's index here is the number of its variable.
    atoms: IndexMap<Atom, Diagram, RandomState>,
    encoded: HashMap<(Ltl, Time), Diagram>,
    /// For each formula, the highest place that one of its signals has in `order`.
    last_places: HashMap<Ltl, u32>,
    /// The cached results of `unfolded` and `least_part`, indexed by diagram.
    results: Vec<[Option<Diagram>; 2]>,
}

impl Atoms {
    /// The atoms for `root` and its subformulas.
    pub(crate) fn new(
        store: Store,
        root: Ltl,
        signals: &[Proposition],
        order: IndexSet<Signal, RandomState>,
        most_nodes: usize,
    ) -> Attempt<Atoms> {
        Overrun::check(order.len(), limits::PROPOSITIONS, "signals in one part")?;
        let diagrams = Diagrams::new(store.deadline.clone(), most_nodes);
        let (atoms, encoded, last_places, results) = Default::default();
        let horizon = horizon(&store, root, order.len());
        let mut atoms = Atoms {
            store: Rc::new(store),
            is_output: order.iter().map(|&signal| signals[signal as usize].is_output).collect(),
            order,
            horizon,
            diagrams,
            atoms,
            encoded,
            last_places,
            results,
        };
        for place in 0..atoms.order.len() {
            atoms.variable(Atom::Present(atoms.order[place]))?;
        }
        Ok(atoms)
    }

    pub(super) fn order(&self) -> &IndexSet<Signal, RandomState> {
        &self.order
    }

    /// The place in the order of the signal that is set at `turn`.
    pub(super) fn place_of(turn: Turn) -> usize {
        (turn % FIRST_OUTPUT_TURN) as usize
    }

    /// The variable that stands for the acceptance of a component.
    pub(super) fn component(&mut self, number: usize) -> Attempt<Diagram> {
        self.variable(Atom::Component(number))
    }

    /// The state in which `formula` is to hold from the next step on.
    pub(super) fn state(&mut self, formula: Ltl) -> Attempt<Diagram> {
        self.encode(formula, Some(0))
    }

    /// What `formula` demands of the present signals, and of the next state.
    pub(crate) fn step(&mut self, formula: Ltl) -> Attempt<Diagram> {
        self.encode(formula, None)
    }

    /// What `state` demands of the present signals, and of the next state.
    pub(super) fn unfolded(&mut self, state: Diagram) -> Attempt<Diagram> {
        self.composed(state, 0, &|atoms, formula, delay| atoms.encode(formula, delay.checked_sub(1)))
    }

    /// The obligations of `state` that a breakpoint waits for. All greatest fixpoints are taken as true, and
    /// so is each `X` atom at the horizon. The least fixpoints inside such an atom come within the horizon
    /// after finitely many steps, and a later breakpoint waits for them.
    pub(super) fn least_part(&mut self, state: Diagram) -> Attempt<Diagram> {
        self.composed(state, 1, &|atoms, formula, delay| match atoms.store[formula] {
            Shape::Fixpoint(fixpoint) if !fixpoint.is_least => Ok(Diagram::TRUE),
            Shape::Next(_) => Ok(Diagram::TRUE),
            _ => atoms.variable(Atom::Future(formula, delay)),
        })
    }

    /// Replaces each atom of `state` by its `image`. The results are cached under the number `operation`, so
    /// each number must always come with the same `image`.
    fn composed(
        &mut self,
        state: Diagram,
        operation: usize,
        image: &impl Fn(&mut Self, Ltl, u32) -> Attempt<Diagram>,
    ) -> Attempt<Diagram> {
        if state.is_constant() {
            return Ok(state);
        } else if let Some(known) = self.results.get(state.index()).and_then(|results| results[operation]) {
            return Ok(known);
        }
        let [low, high] = self.diagrams.children(state);
        let (low, high) = (self.composed(low, operation, image)?, self.composed(high, operation, image)?);
        let Some((&Atom::Future(formula, delay), _)) =
            self.atoms.get_index(number_of(self.diagrams.level(state)))
        else {
            unreachable!("a state speaks only of the future")
        };
        let condition = image(self, formula, delay)?;
        let result = self.diagrams.if_then_else(condition, high, low)?;
        if self.results.len() <= state.index() {
            self.results.resize(self.diagrams.len(), [None; 2]);
        }
        self.results[state.index()][operation] = Some(result);
        Ok(result)
    }

    /// The diagram which says that `root` holds at `time`. In the present step a fixpoint is unfolded once,
    /// so that `a U b` becomes `b | a & X(a U b)`. At any later time it is an atom.
    fn encode(&mut self, root: Ltl, time: Time) -> Attempt<Diagram> {
        if let Some(&known) = self.encoded.get(&(root, time)) {
            return Ok(known);
        }
        let (store, horizon) = (Rc::clone(&self.store), Some(self.horizon));
        let operands = |_: &mut Self, (formula, time): (Ltl, Time)| {
            Ok(match store[formula] {
                Shape::Next(_) if time == horizon => Vec::new(),
                Shape::Next(later) => vec![(later, Some(time.map_or(0, |delay| delay + 1)))],
                Shape::Literal(_, false) => vec![(!formula, time)],
                Shape::Fixpoint(_) if time.is_some() => Vec::new(),
                ref shape => shape.operands().into_iter().map(|operand| (operand, time)).collect(),
            })
        };
        let combine = |atoms: &mut Self, (formula, time): (Ltl, Time), operands: Vec<Diagram>| {
            Ok(match (&store[formula], time) {
                (&Shape::Constant(value), _) => Diagram::constant(value),
                (Shape::Next(_), _) if time != horizon => operands[0],
                (Shape::Literal(_, false), _) => atoms.diagrams.not(operands[0])?,
                (&Shape::Junction(is_and, _), _) => atoms.diagrams.join_all(is_and, operands)?,
                (_, Some(delay)) => atoms.variable(Atom::Future(formula, delay))?,
                (&Shape::Literal(signal, _), None) => atoms.variable(Atom::Present(signal))?,
                (Shape::Next(_), None) => unreachable!("the horizon lies in the future"),
                (Shape::Fixpoint(fixpoint), None) => {
                    let again = atoms.variable(Atom::Future(formula, 0))?;
                    let goes_on = atoms.diagrams.join(!fixpoint.is_release, operands[0], again)?;
                    atoms.diagrams.join(fixpoint.is_release, operands[1], goes_on)?
                }
            })
        };
        let mut encoded = std::mem::take(&mut self.encoded);
        let result = fold(self, (root, time), &mut encoded, operands, combine);
        self.encoded = encoded;
        result
    }

    /// The variable of `atom`, which is added on first use. Atoms are ordered by their delay first, with
    /// components last. Among those of one delay, an atom lies next to the last of its signals, so that a
    /// constraint between the atom and that signal takes few nodes.
    fn variable(&mut self, atom: Atom) -> Attempt<Diagram> {
        if let Some(&known) = self.atoms.get(&atom) {
            return Ok(known);
        }
        let (layer, place, turn) = match atom {
            Atom::Present(signal) => {
                let place = self.place(signal);
                let first_turn = if self.is_output[place as usize] { FIRST_OUTPUT_TURN } else { 0 };
                (0, place, first_turn + place as Turn)
            }
            Atom::Future(formula, delay) => (delay, self.last_place(formula)?, NO_TURN),
            Atom::Component(_) => (self.horizon + 1, 0, NO_TURN),
        };
        let variable = self.diagrams.add_variable(layer * self.order.len().max(1) as u32 + place, turn)?;
        self.atoms.insert(atom, variable);
        Ok(variable)
    }

    fn place(&self, signal: Signal) -> u32 {
        self.order.get_index_of(&signal).expect("the order has all signals") as u32
    }

    fn last_place(&mut self, root: Ltl) -> Attempt<u32> {
        let mut known = std::mem::take(&mut self.last_places);
        let combine = |atoms: &mut Self, formula, places: Vec<u32>| {
            Ok(if let Shape::Literal(signal, _) = atoms.store[formula] {
                atoms.place(signal)
            } else {
                places.into_iter().fold(0, u32::max)
            })
        };
        let place =
            fold(self, root, &mut known, |atoms, formula| Ok(atoms.store[formula].operands()), combine);
        self.last_places = known;
        place
    }
}
