//! The rules by which a circuit or a machine sets its signals and its memory.

use foldhash::HashMap;

use super::layout::{Layout, Role};
use super::system::Rules;
use crate::support::fold::fold;
use crate::support::overrun::Attempt;
use crate::synthesis::automaton::state_machine::StateMachine;
use crate::synthesis::automaton::{Side, set_by};
use crate::synthesis::bdd::{Bdd, Space};
use crate::synthesis::circuit::{Circuit, Literal};
use crate::synthesis::logic::formula::Signal;
use crate::synthesis::logic::problem::Problem;
use crate::synthesis::model_check::wired::{Wired, looks_ahead, stuck};

pub(super) struct Behaviour<'a> {
    problem: &'a Problem,
    side: Side,
    strategy: &'a Wired<'a>,
    layout: &'a Layout,
    space: &'a Space,
    /// The BDD of each variable of the circuit, built on demand.
    functions: HashMap<usize, Bdd>,
    /// For each signal that a circuit sets, the number of its output.
    output_ports: HashMap<Signal, usize>,
}

impl<'a> Behaviour<'a> {
    pub(super) fn new(
        problem: &'a Problem,
        side: Side,
        strategy: &'a Wired<'a>,
        layout: &'a Layout,
        space: &'a Space,
    ) -> Behaviour<'a> {
        let output_ports = match strategy {
            Wired::Circuit { outputs, .. } => outputs.iter().copied().zip(0..).collect(),
            Wired::Machine { .. } => HashMap::default(),
        };
        Behaviour { problem, side, strategy, layout, space, functions: HashMap::default(), output_ports }
    }

    /// The rules by which the strategy sets the variable of `role`. A machine has one transition relation for
    /// all its variables, which is attached to the first bit of its state.
    pub(super) fn rules(&mut self, role: Role) -> Attempt<Rules> {
        let (space, variable) = (self.space, self.layout.variable(role));
        let mut rules = Rules::default();
        match (self.strategy, role) {
            (Wired::Circuit { circuit, .. }, Role::Signal(signal)) => {
                if let Some(&port) = self.output_ports.get(&signal) {
                    let function = self.function(circuit, circuit.outputs[port].value)?;
                    rules.steps.push(space.equivalent(space.literal(variable, true), &function)?);
                }
            }
            (Wired::Circuit { circuit, .. }, Role::Memory(latch)) => {
                rules.initial =
                    circuit.latches[latch].initial.map(|value| space.literal(variable, value).clone());
                let function = self.function(circuit, circuit.latches[latch].next)?;
                rules.steps.push(space.equivalent(space.literal(variable + 1, true), &function)?);
            }
            (Wired::Machine { machine, .. }, Role::Memory(0)) => {
                let starts: Vec<Bdd> =
                    machine.starts.iter().map(|&start| self.code(start, 0)).collect::<Attempt<_>>()?;
                rules.initial = Some(space.any(&starts)?);
                rules.steps.push(self.relation(machine)?);
            }
            _ => {}
        }
        Ok(rules)
    }

    /// Sets of states that the strategy must not reach whatever the formula says, each with the reason. In
    /// these states a circuit that moves first looks at the other side's move, or a machine is stuck.
    pub(super) fn defects(&mut self) -> Attempt<Vec<(Bdd, String)>> {
        let space = self.space;
        let (own, other) = (self.signals_of(self.side)?, self.signals_of(self.side.other())?);
        let moves_first = (self.side == Side::Controller) == self.problem.is_moore;
        let mut defects = Vec::new();
        match self.strategy {
            Wired::Circuit { circuit, outputs, .. } if moves_first => {
                for (output, &signal) in circuit.outputs.iter().zip(outputs) {
                    let function = self.function(circuit, output.value)?;
                    let reason = looks_ahead(&self.problem.signals[signal as usize], self.side);
                    defects.push((space.without(&space.exists(&other, &function)?, &function)?, reason));
                }
            }
            Wired::Circuit { .. } => {}
            Wired::Machine { machine, .. } => {
                let allowed = space.exists(&self.bits(1, |_| true)?, &self.relation(machine)?)?;
                let stuck = stuck(space, &allowed, [&own, &other], moves_first)?;
                defects.push((stuck, "the machine has no move when the loop starts".to_owned()));
            }
        }
        defects.retain(|(states, _)| !space.is_false(states));
        Ok(defects)
    }

    fn signals_of(&self, side: Side) -> Attempt<Bdd> {
        let signals = set_by(&self.problem.signals, side);
        let mut variables: Vec<_> =
            signals.map(|(signal, _)| (self.layout.variable(Role::Signal(signal)), true)).collect();
        variables.sort_unstable();
        self.space.cube(variables.into_iter())
    }

    fn port(&self, number: usize) -> Option<&'a Bdd> {
        Some(self.space.literal(self.layout.variable_at(self.strategy.ports()[number])?, true))
    }

    /// The BDD of a literal of the circuit, over the inputs and latches of the present step. An ignored input
    /// counts as false.
    fn function(&mut self, circuit: &Circuit, literal: Literal) -> Attempt<Bdd> {
        let space = self.space;
        let signed = |literal: Literal, function: &Bdd| {
            if literal.is_inverted() { space.not(function) } else { function.clone() }
        };
        let gate =
            |variable: usize| variable.checked_sub(circuit.first_gate()).map(|gate| circuit.gates[gate]);
        let operands = |_: &mut Self, variable| {
            Ok(gate(variable).into_iter().flatten().map(Literal::variable).collect())
        };
        let combine = |this: &mut Self, variable: usize, values: Vec<Bdd>| match (
            gate(variable),
            variable.checked_sub(circuit.first_latch()),
        ) {
            (Some([left, right]), _) => space.and(&signed(left, &values[0]), &signed(right, &values[1])),
            (None, Some(latch)) => Ok(space.literal(this.layout.variable(Role::Memory(latch)), true).clone()),
            (None, None) => Ok(variable
                .checked_sub(1)
                .and_then(|input| this.port(input))
                .cloned()
                .unwrap_or(space.constant(false))),
        };
        let mut functions = std::mem::take(&mut self.functions);
        let function = fold(self, literal.variable(), &mut functions, operands, combine);
        self.functions = functions;
        Ok(signed(literal, &function?))
    }

    /// The machine's transition relation, over its present state, the signals and its next state.
    fn relation(&self, machine: &StateMachine) -> Attempt<Bdd> {
        let space = self.space;
        let functions =
            Vec::from_iter((0..machine.propositions.len()).map(|number| self.port(number).cloned()));
        let labels = machine.labels_in(space, &functions)?;
        let mut states = Vec::new();
        for (state, moves) in (0..).zip(&machine.moves) {
            let step =
                |&(label, target): &(u32, u32)| space.and(&labels[label as usize], &self.code(target, 1)?);
            states.push(space.and(
                &self.code(state, 0)?,
                &space.any(&moves.iter().map(step).collect::<Attempt<Vec<Bdd>>>()?)?,
            )?);
        }
        space.any(&states)
    }

    /// The cube that says that a machine is in `state`. `step` is 0 for the present step, and 1 for the next.
    fn code(&self, state: u32, step: u32) -> Attempt<Bdd> {
        self.bits(step, |bit| state >> bit & 1 == 1)
    }

    fn bits(&self, step: u32, value: impl Fn(usize) -> bool) -> Attempt<Bdd> {
        self.space.cube(
            (0..self.strategy.memory_bits())
                .map(|bit| (self.layout.variable(Role::Memory(bit)) + step, value(bit))),
        )
    }
}
