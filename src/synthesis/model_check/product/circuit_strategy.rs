//! A circuit as a strategy. Its memory is the value of its latches, and its inputs stay symbolic.

use foldhash::fast::RandomState;
use foldhash::{HashMap, HashMapExt};
use indexmap::IndexSet;

use super::graph::{Defect, Move, Reply, Strategy};
use crate::support::limits;
use crate::support::overrun::{Attempt, Overrun};
use crate::synthesis::automaton::{Automaton, Side, Signal, variable_of};
use crate::synthesis::bdd::{Bdd, Space, Variable};
use crate::synthesis::circuit::{Circuit, Stepper};
use crate::synthesis::model_check::wired::looks_ahead;

pub(super) struct CircuitStrategy<'a> {
    circuit: &'a Circuit,
    automaton: &'a Automaton,
    stepper: Stepper<'a>,
    outputs: &'a [Signal],
    /// The cube of the propositions that the outputs must not depend on.
    unseen: Bdd,
    valuations: IndexSet<Vec<bool>, RandomState>,
}

impl<'a> CircuitStrategy<'a> {
    /// `inputs` has the BDD of each input of the circuit, or `None` if no output depends on that input.
    /// `outputs` has the proposition that each output sets.
    pub(super) fn new(
        automaton: &'a Automaton,
        side: Side,
        circuit: &'a Circuit,
        inputs: Vec<Option<Bdd>>,
        outputs: &'a [Signal],
    ) -> Attempt<CircuitStrategy<'a>> {
        let space = &automaton.space;
        let unseen = match side {
            Side::Controller => space.constant(true),
            Side::Environment => automaton.alphabet().cube_of(space, Side::Controller)?,
        };
        let stepper = Stepper::new(
            circuit,
            space,
            inputs.into_iter().map(|input| input.unwrap_or(space.constant(false))).collect(),
        );
        Ok(CircuitStrategy { circuit, automaton, stepper, outputs, unseen, valuations: IndexSet::default() })
    }

    fn memory(&mut self, latches: Vec<bool>) -> u32 {
        self.valuations.insert_full(latches).0 as u32
    }
}

impl Strategy for CircuitStrategy<'_> {
    fn starts(&mut self) -> Attempt<Vec<u32>> {
        Ok(initial_latches(self.circuit)?.into_iter().map(|latches| self.memory(latches)).collect())
    }

    fn reply(&mut self, memory: u32, labels: &[Bdd]) -> Attempt<Result<Reply, Defect>> {
        let Automaton { space, propositions, places, .. } = self.automaton;
        let reaction = self.stepper.react(&self.valuations[memory as usize])?;
        // A counter-strategy moves first, so its outputs must not depend on the controller's move in this
        // step.
        if !space.is_true(&self.unseen) {
            for (&signal, value) in self.outputs.iter().zip(&reaction.outputs) {
                let signals = space.without(&space.exists(&self.unseen, value)?, value)?;
                if !space.is_false(&signals) {
                    return Ok(Err(Defect {
                        failure: looks_ahead(&propositions[signal as usize], Side::Environment),
                        signals,
                    }));
                }
            }
        }
        let outputs = self
            .outputs
            .iter()
            .map(|&signal| variable_of(places[signal as usize]))
            .zip(&reaction.outputs)
            .collect();
        let mut substitution = Substitution { space, outputs, known: HashMap::new() };
        let mut step = Reply { moves: Vec::new(), without_edge: space.constant(true) };
        for (edge, label) in labels.iter().enumerate() {
            let enabled = substitution.apply(label)?;
            if space.is_false(&enabled) {
                continue;
            }
            step.without_edge = space.without(&step.without_edge, &enabled)?;
            for (signals, latches) in reaction.successors(space, enabled)? {
                step.moves.push(Move { edge, signals, memory: self.memory(latches) });
            }
        }
        let values = self.valuations.len() * self.circuit.latch_count();
        Overrun::check(values, limits::LATCH_VALUES, "values of latches")?;
        Ok(Ok(step))
    }

    fn latches(&self, memory: u32) -> Vec<bool> {
        self.valuations[memory as usize].clone()
    }

    fn describe_start(&self, memory: u32) -> Option<String> {
        let bits: String =
            self.valuations[memory as usize].iter().map(|&bit| if bit { '1' } else { '0' }).collect();
        self.circuit
            .latches
            .iter()
            .any(|latch| latch.initial.is_none())
            .then(|| format!("the latches start as {bits}"))
    }
}

/// All valuations that the latches can start with. A latch without an initial value takes both values.
fn initial_latches(circuit: &Circuit) -> Attempt<Vec<Vec<bool>>> {
    let unset_count = circuit.latches.iter().filter(|latch| latch.initial.is_none()).count();
    Overrun::check(circuit.latch_count() << unset_count, limits::LATCH_VALUES, "values of latches")?;
    let mut all = vec![circuit.start()];
    for (position, _) in circuit.latches.iter().enumerate().filter(|(_, latch)| latch.initial.is_none()) {
        all.extend_from_within(..);
        let half = all.len() / 2;
        for latches in &mut all[half..] {
            latches[position] = true;
        }
    }
    Ok(all)
}

/// Substitutes the functions of the circuit's outputs into labels, which leaves functions of its inputs.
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
