//! Model-checks a controller or a counter-strategy: against an automaton in `product`, and against a formula
//! in `tableau`. Both rely on the readers, the BDDs and the SCC search, but not on the game or its solution.

pub(crate) mod certificate;
mod ports;
mod product;
mod tableau;
mod wired;
mod witness;

use foldhash::HashSet;

use self::certificate::{Certificate, Form};
use self::ports::{Name, connect, listing, note_extra_ports, side_by_names};
use self::tableau::vacuity;
pub(crate) use self::tableau::vacuity::{VACUITY_UNKNOWN, Vacuity};
use self::wired::{Port, Wired};
use crate::support::diagnostic::shown;
use crate::support::error::{Diagnostic, Error};
use crate::support::limits;
use crate::support::overrun::Attempt;
use crate::synthesis::automaton::state_machine::StateMachine;
use crate::synthesis::automaton::{Side, Signal, set_by};
use crate::synthesis::circuit::Circuit;
use crate::synthesis::formats::verdict;
use crate::synthesis::logic::problem::Problem;
use crate::synthesis::subject::Subject;

/// What a [`Certificate`] was found to prove.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Proof {
    /// True for a controller, and false for a counter-strategy.
    pub realizable: bool,
    /// Sentences that say how ports and propositions without a counterpart of the same name were treated.
    pub notes: Vec<String>,
    /// A warning if the controller is correct only because none of its runs meets the assumptions.
    pub warnings: Vec<Diagnostic>,
}

/// Whether a check also looks for a run of a controller that meets the assumptions.
#[derive(Clone, Copy)]
pub(crate) enum Scrutiny {
    CorrectnessOnly,
    AssumptionsToo,
}

/// Checks that a certificate is a winning strategy. The names of its ports decide which side it is checked
/// for. If they fit both sides, the verdict line before the strategy decides, and the default is the
/// controller.
pub(crate) fn check(subject: Subject<'_>, certificate: &Certificate) -> Result<Proof, Error> {
    let [inputs, outputs] = match &certificate.form {
        Form::Circuit(circuit) => ports_of_circuit(circuit),
        Form::Machine(machine) if machine.lists_outputs => ports_of_machine(machine),
        Form::Machine(_) => Default::default(),
    };
    let check_as = |side| match &certificate.form {
        Form::Circuit(circuit) => check_circuit(subject, side, circuit, Scrutiny::AssumptionsToo),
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

pub(crate) fn check_controller(
    subject: Subject<'_>,
    circuit: &Circuit,
    scrutiny: Scrutiny,
) -> Result<Proof, Error> {
    let [inputs, outputs] = ports_of_circuit(circuit);
    if side_by_names(subject.propositions(), &inputs, &outputs) == Some(Side::Environment) {
        let name = subject.name();
        return Err(Error::Mismatch(format!(
            "the circuit has the ports of a counter-strategy for {name}, not of a controller"
        )));
    }
    check_circuit(subject, Side::Controller, circuit, scrutiny)
}

/// Connects the ports of `circuit` to the signals of the specification, and checks that the circuit wins for
/// `side`. A circuit may leave out inputs that it does not need, but no output.
pub(crate) fn check_circuit(
    subject: Subject<'_>,
    side: Side,
    circuit: &Circuit,
    scrutiny: Scrutiny,
) -> Result<Proof, Error> {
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
    conclude(subject, side, &wired, notes, scrutiny)
}

/// A set of assumptions that no run of `controller` meets together, if there is one. The controller's ports
/// must be the signals of `problem`, in their order.
pub(crate) fn vacuity_of(
    problem: &Problem,
    controller: &Circuit,
    is_thorough: bool,
) -> Attempt<Option<Vacuity>> {
    let signals = |side| set_by(&problem.signals, side).map(|(signal, _)| signal);
    let inputs = signals(Side::Environment).map(Port::Signal).collect();
    let wired = Wired::Circuit { circuit: controller, inputs, outputs: signals(Side::Controller).collect() };
    vacuity::find(problem, &wired, is_thorough)
}

/// Like `check_circuit` for a state machine. A machine may leave out any proposition. If the machine's own
/// side sets that proposition, the machine must win with either value.
fn check_machine(subject: Subject<'_>, side: Side, machine: &StateMachine) -> Result<Proof, Error> {
    let misfit = |cause| Error::Mismatch(format!("the machine does not fit {}: {cause}", subject.name()));
    let mut notes = Vec::new();
    // Without `controllable-AP:` all the machine's propositions are treated as outputs, and are matched
    // against the signals of both sides. Those that the specification lacks are thus ignored.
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
    conclude(subject, side, &Wired::Machine { machine, ports }, notes, Scrutiny::AssumptionsToo)
}

/// Runs the model checker that suits the specification, and turns a losing run into an error. If `scrutiny`
/// asks for it, a correct controller for a formula is also checked for vacuity.
fn conclude(
    subject: Subject<'_>,
    side: Side,
    wired: &Wired<'_>,
    mut notes: Vec<String>,
    scrutiny: Scrutiny,
) -> Result<Proof, Error> {
    let doing =
        if let Wired::Circuit { .. } = wired { "checking the circuit" } else { "checking the machine" };
    let search = match subject {
        Subject::Automaton(automaton) => product::losing_run(automaton, side, wired),
        Subject::Formula(problem) => tableau::losing_run(problem, side, wired),
    };
    if let Some(mut run) = search.map_err(|overrun| overrun.into_error(subject.name(), doing))? {
        for note in notes {
            run.message += &format!("\nnote: {note}");
        }
        return Err(Error::CircuitRejected(run));
    }
    let mut warnings = Vec::new();
    if let (Subject::Formula(problem), Side::Controller, Scrutiny::AssumptionsToo) = (subject, side, scrutiny)
    {
        match vacuity::find(problem, wired, true) {
            Ok(vacuity) => warnings.extend(vacuity.map(|vacuity| vacuity.warning(problem))),
            // The strategy is proved correct by now, so neither a limit nor the deadline takes that back.
            Err(_) => notes.push(VACUITY_UNKNOWN.to_owned()),
        }
    }
    Ok(Proof { realizable: side == Side::Controller, notes, warnings })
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
