//! Model-checks a controller or a counter-strategy: against an automaton in `product`, and against a formula
//! in `tableau`. Both rely on the readers, the BDDs and the SCC search, but not on the game or its solution.

pub(crate) mod certificate;
mod ports;
mod product;
mod tableau;
mod wired;

use foldhash::HashSet;

use self::certificate::{Certificate, Form};
use self::ports::{Name, connect, listing, note_extra_ports, side_by_names};
use self::wired::{Port, Wired};
use crate::support::diagnostic::shown;
use crate::support::error::{Error, LosingRun};
use crate::support::limits;
use crate::synthesis::automaton::state_machine::StateMachine;
use crate::synthesis::automaton::{Side, Signal, set_by};
use crate::synthesis::circuit::Circuit;
use crate::synthesis::formats::verdict;
use crate::synthesis::subject::Subject;

/// What a [`Certificate`] was found to prove.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Proof {
    /// True for a controller, and false for a counter-strategy.
    pub realizable: bool,
    /// Sentences that say how ports and propositions without a counterpart of the same name were treated.
    pub notes: Vec<String>,
}

/// The names of the ports decide which side the strategy is checked for. If they fit both sides, the verdict
/// line before the strategy decides, and the default is the controller.
pub(crate) fn check(subject: Subject<'_>, certificate: &Certificate) -> Result<Proof, Error> {
    let [inputs, outputs] = match &certificate.form {
        Form::Circuit(circuit) => ports_of_circuit(circuit),
        Form::Machine(machine) if machine.lists_outputs => ports_of_machine(machine),
        Form::Machine(_) => Default::default(),
    };
    let check_as = |side| match &certificate.form {
        Form::Circuit(circuit) => check_circuit(subject, side, circuit),
        Form::Machine(machine) => check_machine(subject, side, machine),
    };
    match (side_by_names(subject.propositions(), &inputs, &outputs), certificate.claim) {
        (Some(side), Some(claim)) if side != claim => Err(Error::Mismatch(format!(
            "the verdict is {}, but the strategy after it has the ports of a {} for {}",
            verdict::proved_by(claim),
            side.strategy_name(),
            subject.name()
        ))),
        (Some(side), _) | (None, Some(side)) => check_as(side),
        // Without signals neither side has a choice, and the strategies of both look the same.
        (None, None) if subject.propositions().is_empty() => {
            check_as(Side::Controller).or_else(|error| check_as(Side::Environment).or(Err(error)))
        }
        (None, None) => check_as(Side::Controller),
    }
}

pub(crate) fn check_controller(subject: Subject<'_>, circuit: &Circuit) -> Result<(), Error> {
    let [inputs, outputs] = ports_of_circuit(circuit);
    if side_by_names(subject.propositions(), &inputs, &outputs) == Some(Side::Environment) {
        let name = subject.name();
        return Err(Error::Mismatch(format!(
            "the circuit has the ports of a counter-strategy for {name}, not of a controller"
        )));
    }
    check_circuit(subject, Side::Controller, circuit).map(drop)
}

/// A circuit may leave out inputs that it does not need, but no output.
pub(crate) fn check_circuit(subject: Subject<'_>, side: Side, circuit: &Circuit) -> Result<Proof, Error> {
    let misfit = |cause| Error::Mismatch(format!("the circuit does not fit {}: {cause}", subject.name()));
    let [input_names, output_names] = ports_of_circuit(circuit);
    let mut notes = Vec::new();
    let inputs = connect("input", &input_names, set_by(subject.propositions(), side.other()), &mut notes)
        .map_err(misfit)?;
    let outputs =
        connect("output", &output_names, set_by(subject.propositions(), side), &mut notes).map_err(misfit)?;
    let set: HashSet<Signal> = outputs.iter().copied().flatten().collect();
    if let Some((_, name)) = set_by(subject.propositions(), side).find(|(signal, _)| !set.contains(signal)) {
        let role = if side == Side::Environment { ", which a counter-strategy needs" } else { "" };
        return Err(misfit(format!("it has no output {}{role}", shown(name))));
    }
    note_extra_ports([(&input_names, &inputs), (&output_names, &outputs)], &mut notes);

    let mut connected = circuit.clone();
    let mut signals = outputs.iter();
    connected.outputs.retain(|_| signals.next().is_some_and(Option::is_some));
    let circuit = &connected.with_idle_latches_cleared();
    if circuit.latches.iter().filter(|latch| latch.initial.is_none()).count() > limits::UNSET_LATCHES {
        let limit = limits::UNSET_LATCHES;
        return Err(misfit(format!("more than {limit} latches have no initial value, which is the limit")));
    }
    let is_read = circuit.cone_of_outputs(true);
    let extra = |number: usize| if is_read[1 + number] { Port::Free(number) } else { Port::Ignored };
    let inputs = inputs.iter().enumerate().map(|(number, signal)| signal.map_or(extra(number), Port::Signal));
    let wired = Wired::Circuit {
        circuit,
        inputs: inputs.collect(),
        outputs: outputs.into_iter().flatten().collect(),
    };
    conclude(subject, side, &wired, notes, "checking the circuit")
}

/// A machine may leave out any proposition. If its side sets that proposition, the machine must win with
/// either value.
fn check_machine(subject: Subject<'_>, side: Side, machine: &StateMachine) -> Result<Proof, Error> {
    let misfit = |cause| Error::Mismatch(format!("the machine does not fit {}: {cause}", subject.name()));
    let mut notes = Vec::new();
    // Without `controllable-AP:` all propositions are matched as outputs, against those of both sides. The
    // ones that the specification lacks are thus ignored.
    let is_output = |number: usize| !machine.lists_outputs || machine.propositions[number].is_output;
    let (output_numbers, input_numbers): (Vec<usize>, Vec<usize>) =
        (0..machine.propositions.len()).partition(|&number| is_output(number));
    let [input_names, output_names] = [&input_numbers, &output_numbers].map(|numbers| -> Vec<Name<'_>> {
        numbers.iter().map(|&number| Some(&machine.propositions[number].name[..])).collect()
    });
    let settable = set_by(subject.propositions(), side)
        .chain(set_by(subject.propositions(), side.other()).filter(|_| !machine.lists_outputs));
    let inputs = connect("input", &input_names, set_by(subject.propositions(), side.other()), &mut notes)
        .map_err(misfit)?;
    let outputs = connect("output", &output_names, settable, &mut notes).map_err(misfit)?;
    note_extra_ports([(&input_names, &inputs), (&output_names, &outputs)], &mut notes);
    let unset = set_by(subject.propositions(), side).filter(|&(signal, _)| !outputs.contains(&Some(signal)));
    notes.extend(listing(unset.map(|(_, name)| shown(name)).collect()).map(|unset| {
        format!("a signal that the machine does not set is a choice, and each value must win: {unset}")
    }));

    let mut ports = vec![Port::Ignored; machine.propositions.len()];
    for (&number, signal) in input_numbers.iter().zip(inputs) {
        ports[number] = signal.map_or(Port::Free(number), Port::Signal);
    }
    for (&number, signal) in output_numbers.iter().zip(outputs) {
        ports[number] = signal.map_or(Port::Ignored, Port::Signal);
    }
    conclude(subject, side, &Wired::Machine { machine, ports }, notes, "checking the machine")
}

fn conclude(
    subject: Subject<'_>,
    side: Side,
    wired: &Wired<'_>,
    notes: Vec<String>,
    doing: &str,
) -> Result<Proof, Error> {
    let search = match subject {
        Subject::Automaton(automaton) => product::losing_run(automaton, side, wired),
        Subject::Formula(problem) => tableau::losing_run(problem, side, wired),
    };
    match search.map_err(|overrun| overrun.into_error(subject.name(), doing))? {
        None => Ok(Proof { realizable: side == Side::Controller, notes }),
        Some(run) => Err(Error::CircuitRejected(LosingRun { notes, ..run })),
    }
}

/// The names of the inputs, and of the outputs.
fn ports_of_circuit(circuit: &Circuit) -> [Vec<Name<'_>>; 2] {
    [
        circuit.inputs.iter().map(Option::as_deref).collect(),
        circuit.outputs.iter().map(|output| output.name.as_deref()).collect(),
    ]
}

fn ports_of_machine(machine: &StateMachine) -> [Vec<Name<'_>>; 2] {
    [false, true].map(|are_outputs| {
        let side = machine.propositions.iter().filter(|one| one.is_output == are_outputs);
        side.map(|one| Some(one.name.as_slice())).collect()
    })
}
