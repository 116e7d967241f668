//! Writes a circuit as a Mealy machine in HOA, or as a drawing for Graphviz.

use super::formats::drawing::drawing;
use crate::support::deadline::Deadline;
use crate::support::error::Error;
use crate::support::limits;
use crate::support::overrun::{Attempt, Overrun};
use crate::synthesis::automaton::Side;
use crate::synthesis::bdd::Space;
use crate::synthesis::circuit::{Circuit, Unfolding};
use crate::synthesis::formats::hoa::writer::{LabelForm, mealy_machine};
use crate::synthesis::subject::Subject;

impl Circuit {
    /// The circuit as a Mealy machine in HOA, with a state for each value that its latches reach.
    pub fn to_hoa(&self) -> Result<Vec<u8>, Error> {
        self.view(|machine| mealy_machine(machine, LabelForm::Cubes))
    }

    /// A Graphviz drawing of the circuit's state machine. If all outputs depend on the latches alone, they
    /// are shown in the states.
    pub fn to_dot(&self) -> Result<String, Error> {
        let is_moore = !self.cone_of_outputs(false)[1..self.first_latch()].contains(&true);
        self.view(|machine| drawing(machine, is_moore))
    }

    fn view<T>(&self, write: impl FnOnce(&Unfolding<'_>) -> Attempt<T>) -> Result<T, Error> {
        let is_output = [vec![false; self.inputs.len()], vec![true; self.outputs.len()]].concat();
        self.view_in_order(("circuit", "listing the states"), &is_output, &Deadline::default(), write)
    }

    /// Lists the circuit's states and hands them to `write`. `is_output` says how the circuit's inputs and
    /// outputs are interleaved as propositions. `name` and `doing` are for error messages.
    fn view_in_order<T>(
        &self,
        (name, doing): (&str, &str),
        is_output: &[bool],
        deadline: &Deadline,
        write: impl FnOnce(&Unfolding<'_>) -> Attempt<T>,
    ) -> Result<T, Error> {
        let explain = |overrun: Overrun| overrun.into_error(name, doing);
        Overrun::check(is_output.len(), limits::PROPOSITIONS, "inputs and outputs").map_err(explain)?;
        let space = Space::new(is_output.len(), 0, deadline).map_err(|error| Error::io(name, error))?;
        Unfolding::of(self, &space, is_output).and_then(|machine| write(&machine)).map_err(explain)
    }
}

/// Like [`Circuit::to_hoa`], for a circuit built for `subject`. The propositions keep the order that they
/// have in `subject`.
pub(crate) fn hoa_for(
    subject: Subject<'_>,
    side: Side,
    circuit: &Circuit,
    form: LabelForm,
) -> Result<Vec<u8>, Error> {
    let words = (subject.name(), "writing the machine");
    circuit
        .view_in_order(words, &own(subject, side), subject.deadline(), |machine| mealy_machine(machine, form))
}

/// Like [`Circuit::to_dot`], for a circuit built for `subject`. The propositions keep the order that they
/// have in `subject`.
pub(crate) fn dot_for(subject: Subject<'_>, side: Side, circuit: &Circuit) -> Result<String, Error> {
    let moves_first = (side == Side::Controller) == subject.is_moore();
    let words = (subject.name(), &*format!("drawing the {}", side.strategy_name()));
    circuit.view_in_order(words, &own(subject, side), subject.deadline(), |machine| {
        drawing(machine, moves_first)
    })
}

/// For each proposition, whether `side` sets it.
fn own(subject: Subject<'_>, side: Side) -> Vec<bool> {
    subject.propositions().iter().map(|one| Side::setting(one.is_output) == side).collect()
}
