//! Writes a circuit as one module of Verilog-2001. A gate that is read once is written where it is read, and
//! the others get a wire.

pub(crate) mod names;

use std::collections::BTreeMap;
use std::fmt::Write;

use foldhash::HashSet;

use self::names::{Names, as_bit};
use crate::synthesis::circuit::{Circuit, Literal};

/// An expression with more characters gets a wire, so that lines stay short.
const LONGEST_OPERAND: usize = 40;

/// The text of a variable or of its negation. Negations stand only before names.
#[derive(Clone)]
struct Expression {
    text: String,
    /// The outermost operator, if there is one.
    operator: Option<char>,
}

impl Circuit {
    /// The circuit as a Verilog module of this name, with a clock `clk` and a synchronous reset `rst`. Ports
    /// such as `grant_0` and `grant_1` become one vector.
    pub fn to_verilog(&self, module: &str) -> String {
        let mut names = Names::default();
        let (declarations, ports) = self.declare_ports(&mut names);
        let (inputs, outputs) = ports.split_at(self.inputs.len());
        let [clock, reset] = [b"clk", b"rst"].map(|name| names.fresh(name));
        let mut text = format!(
            "// Made by pgopt. A step ends at each rising edge of {clock}, and if {reset} is high then, the first step follows.\n\
             module {} (\n",
            Names::default().fresh(module.as_bytes())
        );
        let controls = [&clock, &reset].map(|name| (format!("input  wire {name}"), String::new()));
        let count = controls.len() + declarations.len();
        for (number, (declaration, remark)) in controls.into_iter().chain(declarations).enumerate() {
            let _ = writeln!(text, "  {declaration}{}{remark}", if number + 1 < count { "," } else { "" });
        }
        text += ");\n";

        let registers = Vec::from_iter(self.register_names().iter().map(|name| names.fresh(name)));
        for (register, latch) in registers.iter().zip(&self.latches) {
            let first = latch.initial.map_or(String::new(), |value| format!(" = 1'b{}", u8::from(value)));
            let _ = writeln!(text, "  reg {register}{first};");
        }
        let expressions = self.expressions(inputs.iter().chain(&registers), &mut names, &mut text);
        let value = |literal: Literal| &expressions[literal.0 as usize].text;
        text += if text.ends_with("\n);\n") { "" } else { "\n" };
        for (name, output) in outputs.iter().zip(&self.outputs) {
            let _ = writeln!(text, "  assign {name} = {};", value(output.value));
        }
        if !registers.is_empty() {
            let _ = writeln!(text, "\n  always @(posedge {clock}) begin\n    if ({reset}) begin");
            for (register, first) in registers.iter().zip(self.start()) {
                let _ = writeln!(text, "      {register} <= 1'b{};", u8::from(first));
            }
            text += "    end else begin\n";
            for (register, latch) in registers.iter().zip(&self.latches) {
                let _ = writeln!(text, "      {register} <= {};", value(latch.next));
            }
            text += "    end\n  end\n";
        }
        text + "endmodule\n"
    }

    /// A latch that is an output is named after that output, with the suffix `_reg`, or `_n_reg` if the
    /// output is the latch's negation. The other latches are `state0`, `state1` and so on.
    fn register_names(&self) -> Vec<Vec<u8>> {
        let mut names =
            Vec::from_iter((0..self.latches.len()).map(|latch| format!("state{latch}").into_bytes()));
        let [_, output_names] = self.port_names();
        for (output, name) in self.outputs.iter().zip(output_names).rev() {
            if let Some(slot) =
                output.value.variable().checked_sub(self.first_latch()).and_then(|latch| names.get_mut(latch))
            {
                *slot = [&name[..], if output.value.is_inverted() { b"_n_reg" } else { b"_reg" }].concat();
            }
        }
        names
    }

    /// Returns the declarations of the ports, each with its Verilog comment, and the expression that refers
    /// to each input and then each output. Ports become one vector if their indices run from 0 without a gap
    /// and no port has the name of the bus.
    fn declare_ports(&self, names: &mut Names) -> (Vec<(String, String)>, Vec<String>) {
        let sides = self.port_names();
        let mut taken: HashSet<&[u8]> = sides.iter().flatten().map(Vec::as_slice).collect();
        let (mut declarations, mut ports) = (Vec::new(), Vec::new());
        for (side, direction) in sides.iter().zip(["input ", "output"]) {
            let mut buses: BTreeMap<&[u8], (Vec<usize>, Option<String>)> = BTreeMap::new();
            for (bus, index) in side.iter().filter_map(|name| as_bit(name)) {
                buses.entry(bus).or_default().0.push(index);
            }
            // A bus of one bit stays a scalar, since tools would drop its index.
            buses.retain(|bus, (indices, _)| {
                indices.sort_unstable();
                indices.len() > 1 && indices.iter().copied().eq(0..indices.len()) && taken.insert(bus)
            });
            for name in side {
                if let Some((bus, index)) = as_bit(name)
                    && let Some((indices, identifier)) = buses.get_mut(bus)
                {
                    let identifier = identifier.get_or_insert_with(|| {
                        let identifier = names.fresh(bus);
                        declarations.push((
                            format!("{direction} wire [{}:0] {identifier}", indices.len() - 1),
                            self.legend(bus),
                        ));
                        identifier
                    });
                    ports.push(format!("{identifier}[{index}]"));
                } else {
                    let identifier = names.fresh(name);
                    let legend = as_bit(name).map_or(String::new(), |(bus, _)| self.legend(bus));
                    declarations.push((format!("{direction} wire {identifier}"), legend));
                    ports.push(identifier);
                }
            }
        }
        (declarations, ports)
    }

    /// A Verilog comment with the codes of an enumeration. The bits are reversed, since TLSF writes bit 0
    /// first and Verilog writes it last.
    fn legend(&self, bus: &[u8]) -> String {
        let Some(enumeration) = self.enumerations.iter().find(|one| one.name.as_bytes() == bus) else {
            return String::new();
        };
        let code = |pattern: &Vec<u8>| {
            let bits = pattern.iter().rev().map(|&bit| if bit == b'*' { '?' } else { char::from(bit) });
            format!("{}'b{}", pattern.len(), String::from_iter(bits))
        };
        let values = enumeration.values.iter().map(|(name, patterns)| {
            format!("{name} = {}", Vec::from_iter(patterns.iter().map(code)).join(" or "))
        });
        format!("  // {}", Vec::from_iter(values).join(", "))
    }

    /// The expression of each literal, given the names of the inputs and latches. The declarations of the
    /// wires that the expressions use are appended to `text`.
    fn expressions<'a>(
        &self,
        sources: impl Iterator<Item = &'a String>,
        names: &mut Names,
        text: &mut String,
    ) -> Vec<Expression> {
        let mut readers = vec![0usize; 2 * self.variable_count()];
        let roots =
            self.outputs.iter().map(|output| output.value).chain(self.latches.iter().map(|latch| latch.next));
        for literal in roots.chain(self.gates.iter().flatten().copied()) {
            readers[literal.0 as usize] += 1;
        }
        let named = |name: &str| {
            [name.to_owned(), format!("~{name}")].map(|text| Expression { text, operator: None })
        };
        let mut all =
            Vec::from(["1'b0", "1'b1"].map(|text| Expression { text: text.to_owned(), operator: None }));
        all.extend(sources.flat_map(|name| named(name)));
        let (mut wire_count, operands) =
            (0, HashSet::from_iter(self.gates.iter().flatten().map(|operand| operand.variable())));
        for &[left, right] in &self.gates {
            let mut both = [('&', [left, right]), ('|', [!left, !right])].map(|(operator, operands)| {
                let [left, right] = operands.map(|operand| match &all[operand.0 as usize] {
                    Expression { text, operator: Some(inner) } if *inner != operator => format!("({text})"),
                    Expression { text, .. } => text.clone(),
                });
                Expression { text: format!("{left} {operator} {right}"), operator: Some(operator) }
            });
            let [plain_readers, inverted_readers] = [readers[all.len()], readers[all.len() + 1]];
            let is_long_operand = operands.contains(&(all.len() / 2)) && both[0].text.len() > LONGEST_OPERAND;
            if plain_readers + inverted_readers > 1 || is_long_operand {
                // The wire has the polarity with fewer negations.
                let negations = |side: usize| both[side].text.matches('~').count();
                let side = usize::from(negations(1) < negations(0));
                let name = names.fresh(format!("w{wire_count}").as_bytes());
                let _ = writeln!(text, "  wire {name} = {};", both[side].text);
                wire_count += 1;
                both = named(&name);
                both.rotate_left(side);
            }
            all.extend(both);
        }
        all
    }
}
