//! Unpacks one block, which needs nothing from the others.

use std::io::Read;

use crc::{CRC_32_BZIP2, Crc, Table};

use super::bits::Bits;
use super::rotations::Rotations;
use super::{Damage, END_MAGIC, MAGIC_BITS, symbols};

static CHECKSUM: Crc<u32, Table<16>> = Crc::<u32, Table<16>>::new(&CRC_32_BZIP2);

pub(super) struct Block {
    pub(super) text: Vec<u8>,
    pub(super) checksum: u32,
    /// The length of the block before runs are expanded. The stream's header puts a limit on this.
    pub(super) sorted_size: usize,
    pub(super) packed_bits: usize,
}

/// Buffers that are reused from one block to the next.
#[derive(Default)]
pub(super) struct Unpacker {
    column: Vec<u8>,
    rotations: Rotations,
}

impl Unpacker {
    /// The block whose magic number starts at bit `start`.
    pub(super) fn unpack(&mut self, packed: &[u8], start: usize) -> Result<Block, Damage> {
        let mut bits = Bits::at(packed, start + MAGIC_BITS);
        let checksum = bits.take(32) as u32;
        let is_randomised = bits.take(1) == 1;
        let first_row = bits.take(24) as usize;
        let decoded = symbols::decode(&mut bits, &mut self.column);
        if bits.is_past_end() {
            return Err(Damage::CutShort);
        }
        decoded?;
        if first_row >= self.column.len() {
            return Err(Damage::Data);
        }
        let packed_bits = bits.position - start;
        let text = if is_randomised {
            unpack_randomised(Bits::at(packed, start), packed_bits, checksum)?
        } else {
            self.rotations.undo(&mut self.column, first_row);
            expand_runs(&self.column)
        };
        if CHECKSUM.checksum(&text) != checksum {
            return Err(Damage::Checksum);
        }
        Ok(Block { text, checksum, sorted_size: self.column.len(), packed_bits })
    }
}

/// Undoes the run-length encoding, in which four equal bytes are followed by the count of further ones.
fn expand_runs(mut packed: &[u8]) -> Vec<u8> {
    let mut text = Vec::with_capacity(packed.len() + packed.len() / 16);
    while let Some(start) = find_run(packed)
        && let Some(&more) = packed.get(start + 4)
    {
        text.extend_from_slice(&packed[..start + 4]);
        text.resize(text.len() + usize::from(more), packed[start]);
        packed = &packed[start + 5..];
    }
    text.extend_from_slice(packed);
    text
}

fn find_run(bytes: &[u8]) -> Option<usize> {
    // A stretch of this length is tested without an early exit, so that the compiler can vectorise the loop.
    const STRETCH: usize = 32;
    let has_run = |stretch: &[u8; STRETCH + 3]| {
        let differs = |at: usize| {
            (stretch[at] ^ stretch[at + 1])
                | (stretch[at] ^ stretch[at + 2])
                | (stretch[at] ^ stretch[at + 3])
        };
        (0..STRETCH).fold(false, |found, at| found | (differs(at) == 0))
    };
    let mut start = 0;
    while bytes[start..].first_chunk().is_some_and(|stretch| !has_run(stretch)) {
        start += STRETCH;
    }
    bytes[start..].windows(4).position(|four| four == [four[0]; 4]).map(|offset| start + offset)
}

/// Unpacks a randomised block by wrapping it in a stream for the `bzip2` crate. No writer has made such
/// blocks since bzip2 0.9.5.
fn unpack_randomised(mut block: Bits<'_>, length: usize, checksum: u32) -> Result<Vec<u8>, Damage> {
    let mut bits: Vec<u8> = (0..length).map(|_| block.take(1) as u8).collect();
    bits.extend((0..MAGIC_BITS).rev().map(|place| (END_MAGIC >> place & 1) as u8));
    bits.extend((0..32).rev().map(|place| (checksum >> place & 1) as u8));
    bits.resize(bits.len().next_multiple_of(8), 0);
    let mut stream = b"BZh9".to_vec();
    stream.extend(bits.chunks(8).map(|bits| bits.iter().fold(0, |byte, bit| byte << 1 | bit)));
    let mut text = Vec::new();
    bzip2::read::BzDecoder::new(stream.as_slice()).read_to_end(&mut text).map_err(|_| Damage::Data)?;
    Ok(text)
}
