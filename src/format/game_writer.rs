//! Writes games in the form that both Oink and PGSolver read.

use std::io::{self, Write};

use crate::game::{Game, Node, Player};

const BUFFER_BYTES: usize = 1 << 16;

impl Game {
    /// Writes the game in PGSolver's format, as max-parity, with its ids and labels. That format has no
    /// escapes, so a `"` in a label becomes `'`, and a line break a space.
    pub fn write(&self, mut writer: impl Write) -> io::Result<()> {
        self.write_edges(&mut writer, |_, _| true)
    }

    /// [`Game::write`] with only the edges that `keeps` accepts.
    pub(crate) fn write_edges(
        &self,
        sink: &mut dyn Write,
        keeps: impl Fn(Node, Node) -> bool,
    ) -> io::Result<()> {
        let mut writer = GameWriter::new(sink);
        writer.header_with_ids(self.highest_id(), self.start.map(|start| self.id(start)));
        for node in self.nodes() {
            let successors =
                self.successors(node).iter().filter(|&&next| keeps(node, next)).map(|&next| self.id(next));
            let label = self.label(node).unwrap_or_default();
            writer.node_with_id(self.id(node), self.priority(node), self.owner(node), successors, label)?;
        }
        writer.flush()
    }
}

/// Writes a header and then nodes, through a buffer of its own.
pub(crate) struct GameWriter<'a> {
    sink: &'a mut dyn Write,
    buffer: Vec<u8>,
    next_id: u32,
}

impl<'a> GameWriter<'a> {
    pub(crate) fn new(sink: &'a mut dyn Write) -> GameWriter<'a> {
        GameWriter { sink, buffer: Vec::new(), next_id: 0 }
    }

    pub(crate) fn header(&mut self, node_count: usize, start: Option<u32>) {
        self.header_with_ids(node_count.saturating_sub(1) as u64, start.map(u64::from));
    }

    fn header_with_ids(&mut self, highest_id: u64, start: Option<u64>) {
        let start = start.map_or(String::new(), |start| format!("start {start};\n"));
        self.buffer.extend(format!("parity {highest_id};\n{start}").bytes());
    }

    /// Writes the node with the next id. An empty label is none.
    pub(crate) fn node(
        &mut self,
        priority: u32,
        owner: Player,
        successors: impl Iterator<Item = u32>,
        label: &[u8],
    ) -> io::Result<()> {
        let id = self.next_id.into();
        self.next_id += 1;
        self.node_with_id(id, priority, owner, successors.map(u64::from), label)
    }

    fn node_with_id(
        &mut self,
        id: u64,
        priority: u32,
        owner: Player,
        successors: impl Iterator<Item = u64>,
        label: &[u8],
    ) -> io::Result<()> {
        let buffer = &mut self.buffer;
        push_number(buffer, id);
        buffer.push(b' ');
        push_number(buffer, priority.into());
        buffer.extend([b' ', b'0' + owner as u8]);
        for (index, successor) in successors.enumerate() {
            buffer.push(if index == 0 { b' ' } else { b',' });
            push_number(buffer, successor);
        }
        if !label.is_empty() {
            buffer.extend(b" \"");
            // Neither solver has an escape for a quote or a line break.
            buffer.extend(label.iter().map(|&byte| match byte {
                b'"' => b'\'',
                b'\n' | b'\r' | 0 => b' ',
                _ => byte,
            }));
            buffer.push(b'"');
        }
        buffer.extend(b";\n");
        if buffer.len() >= BUFFER_BYTES { self.flush() } else { Ok(()) }
    }

    pub(crate) fn flush(&mut self) -> io::Result<()> {
        self.sink.write_all(&self.buffer)?;
        self.buffer.clear();
        Ok(())
    }
}

pub(super) const SHORT_NUMBERS: u64 = 100_000_000;

#[inline(always)]
pub(crate) fn push_number(buffer: &mut Vec<u8>, number: u64) {
    if number >= SHORT_NUMBERS {
        return buffer.extend(number.to_string().bytes());
    }
    let (digits, length) = short_digits(number);
    let end = buffer.len() + length;
    buffer.extend_from_slice(&digits);
    buffer.truncate(end);
}

/// The ASCII digits of a number below `SHORT_NUMBERS`, and their count. The number is split into fours, pairs
/// and single digits, all inside one 64-bit word.
#[inline(always)]
pub(super) fn short_digits(number: u64) -> ([u8; 8], usize) {
    let fours = (number / 10_000) | (number % 10_000) << 32;
    let high_pairs = ((fours * 10_486) >> 20) & 0x0000_007f_0000_007f;
    let pairs = high_pairs | (fours - high_pairs * 100) << 16;
    let tens = ((pairs * 103) >> 10) & 0x000f_000f_000f_000f;
    let digits = tens | (pairs - tens * 10) << 8;
    let leading_zeros = (digits | 1 << 56).trailing_zeros() as usize / 8;
    (((digits | u64::from_ne_bytes([b'0'; 8])) >> (8 * leading_zeros)).to_le_bytes(), 8 - leading_zeros)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn numbers_are_written_as_the_standard_library_writes_them() {
        let halves = (0..10_000).flat_map(|half| [half, half * 10_000, half * 10_001]);
        for number in halves.chain([99_999_999, 100_000_000, u64::MAX]) {
            let mut buffer = b"x".to_vec();
            push_number(&mut buffer, number);
            assert_eq!(buffer, format!("x{number}").as_bytes());
        }
    }
}
