//! A circuit as a state machine: the values that its latches take, and the steps between them.

use foldhash::fast::RandomState;
use indexmap::IndexSet;

use super::enumeration::Enumeration;
use super::{Circuit, Stepper};
use crate::support::limits;
use crate::support::overrun::{Attempt, Overrun};
use crate::synthesis::bdd::{Bdd, Space, Variable};

pub(crate) struct Unfolding<'a> {
    pub(crate) space: &'a Space,
    /// The name of each port, indexed by its BDD variable.
    pub(crate) names: Vec<Vec<u8>>,
    pub(crate) enumerations: Vec<Enumeration>,
    pub(crate) outputs: Vec<Variable>,
    /// State 0 is the initial state.
    pub(crate) states: Vec<UnfoldedState>,
}

pub(crate) struct UnfoldedState {
    pub(crate) latches: Vec<bool>,
    /// The value of each output, as a function of the inputs.
    pub(crate) outputs: Vec<Bdd>,
    /// The inputs that lead to each successor.
    pub(crate) steps: Vec<(Bdd, usize)>,
}

impl<'a> Unfolding<'a> {
    /// Lists the reachable states. `is_output` says for each BDD variable whether it stands for an output or
    /// an input; ports are assigned in order. A latch without an initial value starts at 0.
    pub(crate) fn of(circuit: &Circuit, space: &'a Space, is_output: &[bool]) -> Attempt<Unfolding<'a>> {
        let enumerations = circuit.enumerations.clone();
        let mut unfolding =
            Unfolding { space, names: Vec::new(), enumerations, outputs: Vec::new(), states: Vec::new() };
        let ([input_names, output_names], mut inputs) = (circuit.port_names(), Vec::new());
        for (variable, &is_output) in (0..).zip(is_output) {
            if is_output {
                unfolding.names.push(output_names[unfolding.outputs.len()].clone());
                unfolding.outputs.push(variable);
            } else {
                unfolding.names.push(input_names[inputs.len()].clone());
                inputs.push(space.literal(variable, true).clone());
            }
        }
        let mut stepper = Stepper::new(circuit, space, inputs);
        let mut reached: IndexSet<Vec<bool>, RandomState> = IndexSet::from_iter([circuit.start()]);
        let mut step_count = 0;
        while let Some(latches) = reached.get_index(unfolding.states.len()).cloned() {
            let reaction = stepper.react(&latches)?;
            let mut steps = Vec::new();
            for (guard, next) in reaction.successors(space, space.constant(true))? {
                steps.push((guard, reached.insert_full(next).0));
            }
            step_count += steps.len();
            unfolding.states.push(UnfoldedState { latches, outputs: reaction.outputs, steps });
            Overrun::check(reached.len(), limits::STATES, "states")?;
            Overrun::check(reached.len() * circuit.latch_count(), limits::LATCH_VALUES, "values of latches")?;
            Overrun::check(step_count, limits::MACHINE_PARTS, "edges")?;
        }
        Ok(unfolding)
    }
}
