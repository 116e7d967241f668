//! Writes AIGER.

use std::io::{self, BufWriter, Write};

use crate::synthesis::circuit::{Circuit, Literal};

impl Circuit {
    /// Writes ASCII AIGER, as in an `.aag` file.
    pub fn write_ascii(&self, writer: impl Write) -> io::Result<()> {
        self.write(false, &mut BufWriter::new(writer))
    }

    /// Writes binary AIGER, as in an `.aig` file.
    pub fn write_binary(&self, writer: impl Write) -> io::Result<()> {
        self.write(true, &mut BufWriter::new(writer))
    }

    pub(crate) fn to_aiger(&self, is_binary: bool) -> Vec<u8> {
        let mut bytes = Vec::new();
        self.write(is_binary, &mut bytes).expect("writing to memory cannot fail");
        bytes
    }

    fn write(&self, is_binary: bool, sink: &mut dyn Write) -> io::Result<()> {
        let word = if is_binary { "aig" } else { "aag" };
        let [inputs, latches, outputs, gates] =
            [self.inputs.len(), self.latches.len(), self.outputs.len(), self.gates.len()];
        writeln!(sink, "{word} {} {inputs} {latches} {outputs} {gates}", self.variable_count() - 1)?;
        if !is_binary {
            for variable in 1..self.first_latch() {
                writeln!(sink, "{}", Literal::of(variable).0)?;
            }
        }
        for (latch, variable) in self.latches.iter().zip(self.first_latch()..) {
            let own = Literal::of(variable).0;
            if !is_binary {
                write!(sink, "{own} ")?;
            }
            match latch.initial {
                Some(false) => writeln!(sink, "{}", latch.next.0)?,
                Some(true) => writeln!(sink, "{} 1", latch.next.0)?,
                None => writeln!(sink, "{} {own}", latch.next.0)?,
            }
        }
        for output in &self.outputs {
            writeln!(sink, "{}", output.value.0)?;
        }
        for (&[left, right], variable) in self.gates.iter().zip(self.first_gate()..) {
            let [own, higher, lower] = [Literal::of(variable).0, left.max(right).0, left.min(right).0];
            if is_binary {
                write_difference(own - higher, sink)?;
                write_difference(higher - lower, sink)?;
            } else {
                writeln!(sink, "{own} {higher} {lower}")?;
            }
        }
        write_names('i', self.inputs.iter(), sink)?;
        // ABC's `&r` fails on a circuit that names its inputs but not its latches.
        let prefix = self.unused_prefix();
        for position in 0..latches {
            writeln!(sink, "l{position} {prefix}{position}")?;
        }
        write_names('o', self.outputs.iter().map(|output| &output.name), sink)?;
        sink.flush()
    }

    /// A prefix for the names of the latches that no port's name starts with.
    fn unused_prefix(&self) -> String {
        let mut prefix = "latch_".to_owned();
        let names = self.inputs.iter().chain(self.outputs.iter().map(|output| &output.name)).flatten();
        while names.clone().any(|name| name.starts_with(prefix.as_bytes())) {
            prefix.push('_');
        }
        prefix
    }
}

/// Seven bits at a time, lowest first. The top bit says that more follow.
fn write_difference(mut difference: u32, sink: &mut dyn Write) -> io::Result<()> {
    while difference >= 0x80 {
        sink.write_all(&[difference as u8 | 0x80])?;
        difference >>= 7;
    }
    sink.write_all(&[difference as u8])
}

fn write_names<'a>(
    kind: char,
    names: impl Iterator<Item = &'a Option<Vec<u8>>>,
    sink: &mut dyn Write,
) -> io::Result<()> {
    for (position, name) in names.enumerate() {
        if let Some(name) = name {
            write!(sink, "{kind}{position} ")?;
            sink.write_all(name)?;
            writeln!(sink)?;
        }
    }
    Ok(())
}
