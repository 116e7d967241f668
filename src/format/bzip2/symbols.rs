//! The first half of unpacking a block: Huffman codes, runs of zeros, and move-to-front.

use std::hint::select_unpredictable;

use super::Damage;
use super::bits::Bits;

pub(super) const MOST_BYTES: usize = 900_000;
const SYMBOLS_PER_GROUP: usize = 50;
const LONGEST_CODE: usize = 20;
/// Codes up to this length are found by one look-up.
const TABLE_BITS: usize = 10;
/// So many bytes at the front of the move-to-front list are kept in a register, and written at once for a
/// run.
const FRONT: usize = 16;

/// Decodes the last column of the block's sorted rotations into `column`.
pub(super) fn decode(bits: &mut Bits<'_>, column: &mut Vec<u8>) -> Result<(), Damage> {
    let (mut list, byte_count) = used_bytes(bits)?;
    let end_symbol = byte_count + 1;
    let code_count = bits.take(3) as usize;
    if !(2..=6).contains(&code_count) {
        return Err(Damage::Data);
    }
    let selectors = selectors(bits, code_count)?;
    let mut codes = Vec::new();
    for _ in 0..code_count {
        codes.push(Code::read(bits, end_symbol + 1)?);
    }

    column.resize(MOST_BYTES + FRONT, 0);
    let mut front = u128::from_le_bytes(*list.first_chunk().expect("the list has 256 bytes"));
    let mut length = 0;
    let mut run_shift = 0;
    for selector in selectors {
        let code = &codes[usize::from(selector)];
        for _ in 0..SYMBOLS_PER_GROUP {
            let symbol = code.next(bits)?;
            if symbol == end_symbol {
                column.truncate(length);
                return Ok(());
            }
            // Symbols 0 and 1 are the digits of a run of the front byte. Which kind comes is hard to predict.
            let is_run = symbol < 2;
            let count = select_unpredictable(is_run, (symbol + 1) << run_shift, 1);
            run_shift = select_unpredictable(is_run, run_shift + 1, 0);
            let place = symbol.saturating_sub(1);
            if place < FRONT {
                let moved = LOW_BYTES[place];
                let byte = front.to_le_bytes()[place];
                front = front & !moved | (front << 8) & moved | u128::from(byte);
            } else {
                list[..FRONT].copy_from_slice(&front.to_le_bytes());
                list[..=place].rotate_right(1);
                front = u128::from_le_bytes(*list.first_chunk().expect("the list has 256 bytes"));
            }
            if length + count > MOST_BYTES {
                return Err(Damage::Data);
            } else if count <= FRONT {
                column[length..length + FRONT].copy_from_slice(&[front as u8; FRONT]);
            } else {
                column[length..length + count].fill(front as u8);
            }
            length += count;
        }
    }
    Err(Damage::Data)
}

/// Entry `i` has the bytes from 0 to `i` set.
const LOW_BYTES: [u128; FRONT] = {
    let mut masks = [0; FRONT];
    let mut place = 0;
    while place < FRONT {
        masks[place] = u128::MAX >> (8 * (FRONT - 1 - place));
        place += 1;
    }
    masks
};

fn used_bytes(bits: &mut Bits<'_>) -> Result<([u8; 256], usize), Damage> {
    let mut list = [0; 256];
    let mut count = 0;
    let ranges = bits.take(16);
    for range in (0..16).filter(|range| ranges >> (15 - range) & 1 == 1) {
        let used = bits.take(16);
        for offset in (0..16).filter(|offset| used >> (15 - offset) & 1 == 1) {
            list[count] = 16 * range + offset;
            count += 1;
        }
    }
    if count == 0 { Err(Damage::Data) } else { Ok((list, count)) }
}

/// Which code each group of symbols uses.
fn selectors(bits: &mut Bits<'_>, code_count: usize) -> Result<Vec<u8>, Damage> {
    let mut list = [0, 1, 2, 3, 4, 5];
    let mut selectors = Vec::new();
    for _ in 0..bits.take(15) {
        let place = bits.peek().leading_ones() as usize;
        if place >= code_count {
            return Err(Damage::Data);
        }
        bits.position += place + 1;
        list[..=place].rotate_right(1);
        selectors.push(list[0]);
    }
    Ok(selectors)
}

/// A canonical Huffman code.
struct Code {
    /// Indexed by the next `TABLE_BITS` bits: the symbol times 32 plus the length of its code, or 0 for a
    /// longer code.
    table: [u16; 1 << TABLE_BITS],
    /// The longer codes, ascending and padded to `LONGEST_CODE` bits, each with its length and its symbol.
    long: Vec<(usize, usize, usize)>,
}

impl Code {
    fn read(bits: &mut Bits<'_>, symbol_count: usize) -> Result<Code, Damage> {
        let mut lengths = Vec::new();
        let mut length = bits.take(5) as usize;
        while lengths.len() < symbol_count {
            if !(1..=LONGEST_CODE).contains(&length) {
                return Err(Damage::Data);
            } else if bits.take(1) == 0 {
                lengths.push((length, lengths.len()));
            } else if bits.take(1) == 0 {
                length += 1;
            } else {
                length -= 1;
            }
        }
        lengths.sort_unstable();
        let mut code = Code { table: [0; 1 << TABLE_BITS], long: Vec::new() };
        let mut first = 0;
        for (length, symbol) in lengths {
            let end = first + (1 << (LONGEST_CODE - length));
            if end > 1 << LONGEST_CODE {
                // The lengths ask for more codes than exist. That is no error, since the block may never use
                // this table.
                break;
            } else if length <= TABLE_BITS {
                let spare = LONGEST_CODE - TABLE_BITS;
                code.table[first >> spare..end >> spare].fill((32 * symbol + length) as u16);
            } else {
                code.long.push((first, length, symbol));
            }
            first = end;
        }
        Ok(code)
    }

    #[inline(always)]
    fn next(&self, bits: &mut Bits<'_>) -> Result<usize, Damage> {
        let word = bits.peek();
        let entry = usize::from(self.table[(word >> (64 - TABLE_BITS)) as usize]);
        let (length, symbol) = if entry == 0 { self.find_long(word)? } else { (entry % 32, entry / 32) };
        bits.position += length;
        Ok(symbol)
    }

    #[cold]
    fn find_long(&self, word: u64) -> Result<(usize, usize), Damage> {
        let padded = (word >> (64 - LONGEST_CODE)) as usize;
        let after = self.long.partition_point(|&(first, _, _)| first <= padded);
        match self.long[..after].last() {
            Some(&(first, length, symbol)) if padded - first < 1 << (LONGEST_CODE - length) => {
                Ok((length, symbol))
            }
            _ => Err(Damage::Data),
        }
    }
}
