//! Turns the environment's winning strategy into a machine that sets the specification's inputs and reads its
//! outputs.
//!
//! The environment moves first, so its choice must not depend on the outputs of the same step. Therefore each
//! label of a state is a conjunction of a set of inputs, the same for all moves of that state, and a set of
//! outputs that selects the move. Merging states intersects labels, which keeps that form.

use crate::support::overrun::Attempt;
use crate::synthesis::automaton::parity::ParityAutomaton;
use crate::synthesis::automaton::{Alphabet, Side};
use crate::synthesis::bdd::{Bdd, Space};
use crate::synthesis::strategy::machine::{Machine, Move, by_target};

/// The environment's machine. `is_permitted` says for each edge whether the environment may let the
/// controller take it.
pub(super) fn counter_machine(
    space: &Space,
    automaton: &ParityAutomaton,
    is_permitted: &[bool],
) -> Attempt<Machine> {
    // An edge into a rejecting sink wins at once, as a missing edge does.
    let is_rejecting_sink = |state: usize| {
        automaton.edges[automaton.span(state)]
            .iter()
            .all(|edge| edge.target as usize == state && edge.priority % 2 == 1)
    };
    let sinks: Vec<bool> = (0..automaton.state_count()).map(is_rejecting_sink).collect();
    let alphabet = &automaton.alphabet;
    let [inputs, outputs] = [Side::Environment, Side::Controller].map(|side| alphabet.cube_of(space, side));
    let chooser = InputChooser { space, alphabet, inputs: inputs?, outputs: outputs? };
    Machine::reachable(0, |state| {
        let (mut permitted, mut forbidden) = (Vec::new(), Vec::new());
        for (edge, label) in automaton.span(state).zip(automaton.labels(state)) {
            let target = automaton.edges[edge].target as usize;
            if sinks[target] {
                continue;
            } else if is_permitted[edge] {
                permitted.push(Move { target, label: label.clone() });
            } else {
                forbidden.push(label);
            }
        }
        chooser.moves(state, &by_target(space, permitted.into_iter())?, &space.any(forbidden)?)
    })
}

struct InputChooser<'a> {
    space: &'a Space,
    alphabet: &'a Alphabet,
    inputs: Bdd,
    outputs: Bdd,
}

impl InputChooser<'_> {
    /// The moves of `state`. Picks one value of the inputs on which no outputs lead to a `forbidden` step.
    /// Other such values are allowed too if all outputs then lead to the same state as with the picked value,
    /// or have no edge.
    fn moves(&self, state: usize, permitted: &[Move], forbidden: &Bdd) -> Attempt<Vec<Move>> {
        let space = self.space;
        let safe = space.not(&space.exists(&self.outputs, forbidden)?);
        let play_goes_on = space.any(permitted.iter().map(|step| &step.label))?;
        let winning_at_once = space.without(&safe, &space.exists(&self.outputs, &play_goes_on)?)?;
        if !space.is_false(&winning_at_once) {
            return Ok(vec![Move { target: state, label: winning_at_once }]);
        }
        let example = space.example(&safe);
        let value = |variable| (variable, example.contains(&(variable, true)));
        let picked = space.cube(self.alphabet.variables_of(Side::Environment).map(value))?;
        let outputs_in = |label: &Bdd| space.exists(&self.inputs, &space.and(&picked, label)?);
        // After these outputs the environment has won, so any move will do.
        let losing_outputs = space.not(&outputs_in(&play_goes_on)?);

        let mut allowed = safe;
        let mut moves = Vec::new();
        for step in permitted {
            let outputs = outputs_in(&step.label)?;
            if !space.is_false(&outputs) {
                let outputs = space.or(&outputs, &losing_outputs)?;
                let elsewhere = space.and(&outputs, &space.without(&play_goes_on, &step.label)?)?;
                allowed = space.without(&allowed, &space.exists(&self.outputs, &elsewhere)?)?;
                moves.push(Move { target: step.target, label: outputs });
            }
        }
        for step in &mut moves {
            step.label = space.and(&step.label, &allowed)?;
        }
        Ok(moves)
    }
}
