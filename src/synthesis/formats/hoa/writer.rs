//! Writes a circuit's behaviour as a Mealy machine in HOA, in the form that Spot writes.
//!
//! An edge fixes all outputs, and its label is a sum of cubes, since some tools read no other form. Only
//! where that form would be huge does a label use aliases, one for each node of its BDD.

use std::collections::{BTreeMap, BTreeSet};
use std::io::Write;

use crate::support::limits;
use crate::support::overrun::{Attempt, Overrun};
use crate::synthesis::automaton::Side;
use crate::synthesis::bdd::{Bdd, Cube, PlainNodes, Variable};
use crate::synthesis::circuit::Unfolding;

/// A step to one successor gets an edge for each valuation of the outputs, unless there are more valuations
/// than this.
const MOST_EDGES: usize = 4096;
const MOST_CUBES: usize = 1024;
const ALIASES: &str = "aliases for one label";

/// How a label joins what the machine reads and what it sets.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum LabelForm {
    /// One sum of cubes, as Spot has it.
    Cubes,
    /// `(inputs) & (outputs)`, as Strix has it for a strategy of this side. The specification's inputs come
    /// first, even in a counter-strategy, which sets them. Strix also gives each state a name.
    Pair(Side),
}

pub(crate) fn mealy_machine(machine: &Unfolding<'_>, form: LabelForm) -> Attempt<Vec<u8>> {
    let mut labels = Labels { machine, form, aliases: PlainNodes::new(machine.space) };
    let mut body = Vec::new();
    for (number, state) in machine.states.iter().enumerate() {
        let _ = match form {
            LabelForm::Cubes => writeln!(body, "State: {number}"),
            LabelForm::Pair(_) => writeln!(body, "State: {number} \"{number}\""),
        };
        for (guard, target) in &state.steps {
            for label in labels.of_step(guard, &state.outputs)? {
                let _ = writeln!(body, "[{label}] {target}");
            }
            Overrun::check(body.len(), limits::HELD_TEXT_BYTES as usize, "bytes of text")?;
        }
    }

    let mut text = Vec::new();
    let _ = write!(text, "HOA: v1\nStates: {}\nStart: 0\nAP: {}", machine.states.len(), machine.names.len());
    for name in &machine.names {
        text.extend(b" \"");
        for &byte in name {
            text.extend(matches!(byte, b'"' | b'\\').then_some(b'\\'));
            text.push(byte);
        }
        text.push(b'"');
    }
    text.extend(b"\nacc-name: all\nAcceptance: 0 t\n");
    text.extend(b"properties: trans-labels explicit-labels state-acc deterministic\ncontrollable-AP:");
    for output in &machine.outputs {
        let _ = write!(text, " {output}");
    }
    for (node, &(variable, [low, high])) in (0..).zip(&labels.aliases.nodes).skip(2) {
        let _ =
            write!(text, "\nAlias: {} !{variable}&{} | {variable}&{}", alias(node), alias(low), alias(high));
    }
    text.extend(b"\n--BODY--\n");
    text.extend(body);
    text.extend(b"--END--\n");
    Ok(text)
}

struct Labels<'a> {
    machine: &'a Unfolding<'a>,
    form: LabelForm,
    aliases: PlainNodes,
}

impl Labels<'_> {
    /// The labels of the edges that the machine takes on the inputs `guard`.
    fn of_step(&mut self, guard: &Bdd, outputs: &[Bdd]) -> Attempt<Vec<String>> {
        let space = self.machine.space;
        let mut parts = vec![(guard.clone(), Cube::new())];
        for (&variable, function) in self.machine.outputs.iter().zip(outputs) {
            for (inputs, values) in std::mem::take(&mut parts) {
                for (value, inputs) in
                    [(false, space.without(&inputs, function)?), (true, space.and(&inputs, function)?)]
                {
                    if !space.is_false(&inputs) {
                        parts.push((inputs, [&values[..], &[(variable, value)]].concat()));
                    }
                }
            }
            if parts.len() > MOST_EDGES {
                return Ok(vec![self.relation(guard, outputs)?]);
            }
        }
        parts.iter().map(|(inputs, values)| self.with_fixed_outputs(inputs, values)).collect()
    }

    fn with_fixed_outputs(&mut self, inputs: &Bdd, outputs: &Cube) -> Attempt<String> {
        let space = self.machine.space;
        let Some((cubes, _)) = space.cover(inputs, &space.not(inputs), MOST_CUBES)? else {
            return Ok(format!("{}&{}", alias(self.aliases.number(inputs)), conjunction(outputs.clone())));
        };
        if let LabelForm::Pair(side) = self.form {
            let read = Vec::from_iter(cubes.into_iter().map(conjunction)).join(" | ");
            let set = conjunction(outputs.clone());
            return Ok(if side == Side::Controller {
                format!("({read}) & ({set})")
            } else {
                format!("({set}) & ({read})")
            });
        }
        let terms: Vec<String> =
            cubes.iter().map(|cube| conjunction([&cube[..], outputs].concat())).collect();
        Ok(terms.join(" | "))
    }

    /// One label for a whole step, as the alias of a BDD that relates the inputs in `guard` to the outputs.
    fn relation(&mut self, guard: &Bdd, outputs: &[Bdd]) -> Attempt<String> {
        let space = self.machine.space;
        let bits = limits::MACHINE_PARTS.ilog2() as usize;
        if self.fewest_bits(guard, outputs, false)?.max(self.fewest_bits(guard, outputs, true)?) > bits + 1 {
            return Err(Overrun::Limit(ALIASES, limits::MACHINE_PARTS));
        }
        let mut relation = guard.clone();
        for (&variable, function) in self.machine.outputs.iter().zip(outputs) {
            let [off, on] = [false, true].map(|value| space.literal(variable, value));
            relation = space.and(&relation, &space.if_then_else(function, on, off)?)?;
            Overrun::check(relation.node_count(), limits::MACHINE_PARTS, ALIASES)?;
        }
        Ok(alias(self.aliases.number(&relation)))
    }

    /// A lower bound on the logarithm of the size of [`Labels::relation`], so that a hopeless one is refused
    /// at once.
    ///
    /// Fixing variables never makes a BDD larger. So the inputs of the guard are fixed to values that satisfy
    /// it, and other inputs that several outputs read are set to `value`. The outputs are then independent.
    /// Each output that still reads an input doubles the width of the BDD between the first and the last of
    /// its variables, counting its own.
    fn fewest_bits(&self, guard: &Bdd, outputs: &[Bdd], value: bool) -> Attempt<usize> {
        let space = self.machine.space;
        let support = |function: &Bdd| space.support(std::slice::from_ref(function)).map(|found| found.0);
        let mut fixed: BTreeMap<Variable, bool> =
            support(guard)?.into_iter().map(|input| (input, value)).collect();
        let mut read = BTreeSet::new();
        for function in outputs {
            fixed.extend(
                support(function)?
                    .into_iter()
                    .filter(|&input| !read.insert(input))
                    .map(|input| (input, value)),
            );
        }
        fixed.extend(space.example(guard));
        let values = space.cube(fixed.iter().map(|(&input, &value)| (input, value)))?;
        let variables = space.cube(fixed.keys().map(|&input| (input, true)))?;
        let mut bits = vec![0; self.machine.names.len()];
        for (&output, function) in self.machine.outputs.iter().zip(outputs) {
            let own = support(&space.and_exists(&variables, function, &values)?)?;
            let [first, last] =
                [own.iter().fold(output, |a, &b| a.min(b)), own.iter().fold(output, |a, &b| a.max(b))];
            for count in &mut bits[first as usize..last as usize] {
                *count += 1;
            }
        }
        Ok(bits.into_iter().fold(0, usize::max))
    }
}

fn conjunction(mut cube: Cube) -> String {
    cube.sort_unstable();
    let literals: Vec<String> =
        cube.iter().map(|&(variable, value)| format!("{}{variable}", if value { "" } else { "!" })).collect();
    if cube.is_empty() { "t".to_owned() } else { literals.join("&") }
}

fn alias(node: u32) -> String {
    match node {
        PlainNodes::FALSE => "f".to_owned(),
        PlainNodes::TRUE => "t".to_owned(),
        _ => format!("@n{node}"),
    }
}
