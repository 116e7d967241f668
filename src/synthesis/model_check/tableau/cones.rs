//! Finds which assumptions bear on which guarantees, so that the parts of a wide design are checked apart.
//!
//! The *cone* of a formula is the set of inputs that its signals depend on, through the circuit.

use std::collections::BTreeSet;

use foldhash::{HashMap, HashSet};

use super::claims::claims;
use crate::synthesis::circuit::{Circuit, Literal};
use crate::synthesis::logic::formula::{Formulas, Signal, Term};
use crate::synthesis::logic::problem::Property;
use crate::synthesis::model_check::wired::{Port, Wired};

/// A dummy input that stands in a cone for everything else that is free: extra ports, latches without an
/// initial value, and the choices of a machine.
const ELSEWHERE: Signal = Signal::MAX;

/// One conjunct of a property.
pub(super) struct Conjunct {
    /// The number of the whole property.
    pub(super) owner: usize,
    pub(super) property: Property,
    pub(super) cone: BTreeSet<Signal>,
}

/// Splits `properties` into their conjuncts, and finds the cone of each. A machine has no gates to follow, so
/// with a machine every cone is just `ELSEWHERE`.
pub(super) fn conjuncts(
    formulas: &mut Formulas,
    properties: &[Property],
    strategy: &Wired<'_>,
) -> Vec<Conjunct> {
    let (splits_all, mut found) = (vec![true; formulas.len()], Vec::new());
    let mut output_cones: HashMap<Signal, Vec<Signal>> = HashMap::default();
    let values: HashMap<Signal, Literal> = match strategy {
        Wired::Circuit { circuit, outputs, .. } => {
            outputs.iter().copied().zip(circuit.outputs.iter().map(|output| output.value)).collect()
        }
        Wired::Machine { .. } => HashMap::default(),
    };
    for (owner, property) in properties.iter().enumerate() {
        for formula in claims(formulas, (property.formula, true), &splits_all) {
            let (mut cone, mut seen, mut open) = (BTreeSet::new(), HashSet::default(), vec![formula]);
            while let Some(inner) = open.pop() {
                match (formulas[inner], strategy) {
                    _ if !seen.insert(inner) => {}
                    (_, Wired::Machine { .. }) => cone.extend([ELSEWHERE]),
                    (Term::Signal(signal), Wired::Circuit { circuit, inputs, .. }) => match values
                        .get(&signal)
                    {
                        Some(&value) => cone.extend(
                            &*output_cones.entry(signal).or_insert_with(|| cone_in(circuit, inputs, value)),
                        ),
                        None => cone.extend([signal]),
                    },
                    (term, _) => open.extend(term.operands()),
                }
            }
            found.push(Conjunct { owner, property: Property { formula, ..property.clone() }, cone });
        }
    }
    found
}

/// The inputs that `value` depends on, in the same step or through latches.
fn cone_in(circuit: &Circuit, inputs: &[Port], value: Literal) -> Vec<Signal> {
    let (mut cone, mut seen, mut open) = (Vec::new(), HashSet::from_iter([0]), vec![value]);
    while let Some(variable) = open.pop().map(Literal::variable) {
        if !seen.insert(variable) {
            continue;
        } else if let Some(gate) = variable.checked_sub(circuit.first_gate()) {
            open.extend(circuit.gates[gate]);
        } else if let Some(latch) = variable.checked_sub(circuit.first_latch()) {
            open.push(circuit.latches[latch].next);
            cone.extend(circuit.latches[latch].initial.is_none().then_some(ELSEWHERE));
        } else {
            cone.push(if let Port::Signal(signal) = inputs[variable - 1] { signal } else { ELSEWHERE });
        }
    }
    cone
}
