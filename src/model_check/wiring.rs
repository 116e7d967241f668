//! Matches the inputs and outputs of a circuit with the propositions: by name, or in order if none has a name.

use crate::automaton::Automaton;
use crate::bdd::Variable;
use crate::circuit::Circuit;
use crate::limits;
use crate::text::diagnostic::shown;

/// The variable of each input and output of the circuit.
pub(super) struct Wiring {
    pub(super) inputs: Vec<Variable>,
    pub(super) outputs: Vec<Variable>,
}

impl Wiring {
    /// A circuit may leave out inputs that it does not need, but no output.
    pub(super) fn of(automaton: &Automaton, circuit: &Circuit) -> Result<Wiring, String> {
        let inputs = circuit.inputs.iter().map(Option::as_deref).collect();
        let outputs = circuit.outputs.iter().map(|output| output.name.as_deref()).collect();
        let wiring = Wiring {
            inputs: connect("input", inputs, automaton.inputs().collect())?,
            outputs: connect("output", outputs, automaton.outputs().collect())?,
        };
        if let Some((_, name)) = automaton.outputs().find(|(variable, _)| !wiring.outputs.contains(variable))
        {
            return Err(format!("it has no output {}", shown(name)));
        } else if circuit.latches.iter().filter(|latch| latch.initial.is_none()).count()
            > limits::UNSET_LATCHES
        {
            return Err(format!(
                "more than {} latches have no initial value, which is the limit",
                limits::UNSET_LATCHES
            ));
        }
        Ok(wiring)
    }
}

fn connect(
    kind: &str,
    names: Vec<Option<&[u8]>>,
    propositions: Vec<(Variable, &[u8])>,
) -> Result<Vec<Variable>, String> {
    if !names.is_empty() && names.iter().all(Option::is_none) {
        if names.len() != propositions.len() {
            return Err(format!(
                "its {kind}s have no names, and there are {} of them, not {}",
                names.len(),
                propositions.len()
            ));
        }
        return Ok(propositions.into_iter().map(|(variable, _)| variable).collect());
    }
    let mut variables = Vec::new();
    for (position, name) in names.into_iter().enumerate() {
        let name = name.ok_or_else(|| format!("its {kind} {position} has no name, though others have"))?;
        match propositions.iter().find(|&&(_, known)| known == name) {
            Some((variable, _)) if variables.contains(variable) => {
                return Err(format!("it has two {kind}s {}", shown(name)));
            }
            Some(&(variable, _)) => variables.push(variable),
            None => return Err(format!("its {kind} {} is no {kind} of the specification", shown(name))),
        }
    }
    Ok(variables)
}
