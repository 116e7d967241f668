//! Renumbers a circuit into the order of binary AIGER: inputs, latches, and then each gate after its
//! operands. An ASCII file may number its variables and order its gates as it likes.

use foldhash::{HashMap, HashMapExt};

use crate::support::tokens::{Refusal, refuse};
use crate::synthesis::circuit::{Circuit, Latch, Literal, Output};

type Checked<T> = Result<T, nom::Err<Refusal>>;

/// An occurrence of a literal in the file. `place` is the rest of the text from there on, for messages.
#[derive(Clone, Copy)]
pub(super) struct Use<'a> {
    pub(super) literal: Literal,
    pub(super) place: &'a [u8],
}

/// A circuit with the file's own numbers. The tuple of each input, latch and gate starts with the literal
/// that it defines.
#[derive(Default)]
pub(super) struct Listing<'a> {
    pub(super) inputs: Vec<(Use<'a>, Option<Vec<u8>>)>,
    pub(super) latches: Vec<(Use<'a>, Use<'a>, Option<bool>)>,
    pub(super) outputs: Vec<(Use<'a>, Option<Vec<u8>>)>,
    pub(super) gates: Vec<(Use<'a>, [Use<'a>; 2])>,
}

#[derive(Clone, Copy)]
enum Definition {
    Numbered(usize),
    /// A position among the file's gates.
    Gate(usize),
    /// A gate on the path of the depth-first search, whose operands are still being numbered.
    Open,
}

struct Definitions(HashMap<usize, Definition>);

impl Listing<'_> {
    pub(super) fn into_circuit(self) -> Checked<Circuit> {
        let mut definitions = Definitions(HashMap::with_capacity(self.gates.len()));
        definitions.0.insert(0, Definition::Numbered(0));
        let sources = self.inputs.iter().map(|input| input.0).chain(self.latches.iter().map(|latch| latch.0));
        for (position, own) in sources.enumerate() {
            definitions.add(own, Definition::Numbered(1 + position))?;
        }
        let first_gate = definitions.0.len();
        for (position, gate) in self.gates.iter().enumerate() {
            definitions.add(gate.0, Definition::Gate(position))?;
        }
        let gates = self.ordered_gates(&mut definitions, first_gate)?;
        let mut circuit = Circuit {
            inputs: self.inputs.into_iter().map(|(_, name)| name).collect(),
            latches: Vec::new(),
            gates,
            outputs: Vec::new(),
            enumerations: Vec::new(),
        };
        for (_, next, initial) in self.latches {
            circuit.latches.push(Latch { next: definitions.renumbered(next)?, initial });
        }
        for (value, name) in self.outputs {
            circuit.outputs.push(Output { name, value: definitions.renumbered(value)? });
        }
        Ok(circuit)
    }

    /// Sorts the gates topologically by a depth-first search, and numbers them from `first_gate` on. A cycle
    /// of gates is an error.
    fn ordered_gates(&self, definitions: &mut Definitions, first_gate: usize) -> Checked<Vec<[Literal; 2]>> {
        let mut gates = Vec::new();
        let mut path = Vec::new();
        for &(own, _) in &self.gates {
            path.extend(definitions.open(own));
            while let Some(&position) = path.last() {
                let (own, [left, right]) = self.gates[position];
                if let Some(operand) = definitions.open(left).or_else(|| definitions.open(right)) {
                    path.push(operand);
                    continue;
                }
                let [left, right] = [definitions.renumbered(left)?, definitions.renumbered(right)?];
                definitions.0.insert(own.literal.variable(), Definition::Numbered(first_gate + gates.len()));
                gates.push([left.min(right), left.max(right)]);
                path.pop();
            }
        }
        Ok(gates)
    }
}

impl Definitions {
    fn add(&mut self, own: Use<'_>, definition: Definition) -> Checked<()> {
        if self.0.insert(own.literal.variable(), definition).is_some() {
            refuse::<()>(own.place, format!("literal {} is defined twice", own.literal.0))?;
        }
        Ok(())
    }

    /// If `used` refers to a gate that the search has not visited, marks that gate as open and returns its
    /// position.
    fn open(&mut self, used: Use<'_>) -> Option<usize> {
        let definition = self.0.get_mut(&used.literal.variable())?;
        let Definition::Gate(position) = *definition else { return None };
        *definition = Definition::Open;
        Some(position)
    }

    fn renumbered(&self, used: Use<'_>) -> Checked<Literal> {
        let cause = match self.0.get(&used.literal.variable()) {
            Some(&Definition::Numbered(variable)) => {
                return Ok(Literal::of(variable).inverted_if(used.literal.is_inverted()));
            }
            Some(_) => "depends on itself, with no latch in between",
            None => "is not defined",
        };
        refuse(used.place, format!("literal {} {cause}", used.literal.0)).map(|(_, never)| never)
    }
}
