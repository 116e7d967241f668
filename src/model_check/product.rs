//! The reachable pairs of an automaton's state and a circuit's latches. Inputs stay symbolic.

use foldhash::fast::RandomState;
use foldhash::{HashMap, HashMapExt};
use indexmap::IndexSet;

use super::wiring::Wiring;
use crate::automaton::Automaton;
use crate::bdd::{Attempt, Bdd, Overrun, Space, Variable};
use crate::circuit::{Circuit, Stepper};
use crate::ir::Node;
use crate::limits;

#[derive(Default)]
pub(super) struct Product {
    /// An automaton's state and a position in `valuations`, in the order of a breadth-first search.
    states: IndexSet<(u32, u32), RandomState>,
    valuations: IndexSet<Vec<bool>, RandomState>,
    /// The transition that first led to each state. An initial one has none.
    arrivals: Vec<Option<usize>>,
    pub(super) transitions: Vec<Transition>,
    /// A state, and inputs for which the automaton has no edge there. The search ends at the first.
    pub(super) stuck: Option<(Node, Bdd)>,
}

pub(super) struct Transition {
    pub(super) from: Node,
    pub(super) to: Node,
    /// A position in the automaton's `atom_sets`.
    pub(super) atoms: u32,
    pub(super) inputs: Bdd,
}

impl Product {
    pub(super) fn explore(automaton: &Automaton, circuit: &Circuit, wiring: &Wiring) -> Attempt<Product> {
        let space = &automaton.space;
        let inputs = wiring.inputs.iter().map(|&variable| space.literal(variable, true).clone()).collect();
        let mut stepper = Stepper::new(circuit, space, inputs);
        let mut product = Product::default();
        for latches in initial_latches(circuit)? {
            product.reach(automaton.start, latches, None);
        }
        let mut explored = 0;
        while let Some(&(state, valuation)) = product.states.get_index(explored) {
            let from = Node::at(explored);
            explored += 1;
            let reaction = stepper.react(&product.valuations[valuation as usize])?;
            let outputs = wiring.outputs.iter().copied().zip(&reaction.outputs).collect();
            let mut substitution = Substitution { space, outputs, known: HashMap::new() };
            let mut unanswered = space.constant(true);
            for (label, edge) in automaton.labels(state).iter().zip(automaton.edges(state)) {
                let enabled = substitution.apply(label)?;
                if space.is_false(&enabled) {
                    continue;
                }
                unanswered = space.without(&unanswered, &enabled)?;
                for (inputs, latches) in reaction.successors(space, enabled)? {
                    let to = product.reach(edge.target, latches, Some(product.transitions.len()));
                    product.transitions.push(Transition { from, to, atoms: edge.atoms, inputs });
                }
            }
            if !space.is_false(&unanswered) {
                product.stuck = Some((from, unanswered));
                break;
            }
            let values = product.valuations.len() * circuit.latch_count();
            Overrun::check(values, limits::LATCH_VALUES, "values of latches")?;
            Overrun::check(product.states.len(), limits::STATES, "states")?;
            Overrun::check(product.transitions.len(), limits::TRANSITIONS, "transitions")?;
        }
        Ok(product)
    }

    pub(super) fn state_count(&self) -> usize {
        self.states.len()
    }

    pub(super) fn automaton_state(&self, state: Node) -> u32 {
        self.states[state.index()].0
    }

    pub(super) fn latches(&self, state: Node) -> &[bool] {
        &self.valuations[self.states[state.index()].1 as usize]
    }

    /// An initial state, and the fewest transitions that lead from one to `state`.
    pub(super) fn path_to(&self, mut state: Node) -> (Node, Vec<usize>) {
        let mut path = Vec::new();
        while let Some(transition) = self.arrivals[state] {
            path.push(transition);
            state = self.transitions[transition].from;
        }
        path.reverse();
        (state, path)
    }

    fn reach(&mut self, state: u32, latches: Vec<bool>, by: Option<usize>) -> Node {
        let (position, is_new) =
            self.states.insert_full((state, self.valuations.insert_full(latches).0 as u32));
        if is_new {
            self.arrivals.push(by);
        }
        Node::at(position)
    }
}

fn initial_latches(circuit: &Circuit) -> Attempt<Vec<Vec<bool>>> {
    let unset_count = circuit.latches.iter().filter(|latch| latch.initial.is_none()).count();
    Overrun::check(circuit.latch_count() << unset_count, limits::LATCH_VALUES, "values of latches")?;
    let mut all =
        vec![circuit.latches.iter().map(|latch| latch.initial == Some(true)).collect::<Vec<bool>>()];
    for (position, _) in circuit.latches.iter().enumerate().filter(|(_, latch)| latch.initial.is_none()) {
        all.extend_from_within(..);
        let half = all.len() / 2;
        for latches in &mut all[half..] {
            latches[position] = true;
        }
    }
    Ok(all)
}

/// Puts the circuit's outputs into labels, which leaves functions of the inputs.
struct Substitution<'a> {
    space: &'a Space,
    outputs: HashMap<Variable, &'a Bdd>,
    known: HashMap<Bdd, Bdd>,
}

impl Substitution<'_> {
    fn apply(&mut self, label: &Bdd) -> Attempt<Bdd> {
        if let Some(known) = self.known.get(label) {
            return Ok(known.clone());
        }
        let Some((variable, [low, high])) = label.split() else { return Ok(label.clone()) };
        let space = self.space;
        let value = self.outputs.get(&variable).copied().unwrap_or(space.literal(variable, true));
        let result = if space.is_false(value) {
            self.apply(&low)?
        } else if space.is_true(value) {
            self.apply(&high)?
        } else {
            space.if_then_else(value, &self.apply(&high)?, &self.apply(&low)?)?
        };
        self.known.insert(label.clone(), result.clone());
        Ok(result)
    }
}
