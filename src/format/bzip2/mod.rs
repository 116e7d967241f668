//! Reads bzip2, in which the standard benchmark games are shipped.
//!
//! Unpacking takes several times as long as reading and solving such a game, and the `bzip2` crate unpacks
//! one block after another, a cache miss at a time. With that crate on one thread, a whole run on mCRL2's
//! games takes twice as long. The crate still writes archives, and the tests compare with it.

mod ahead;
mod bits;
mod block;
mod rotations;
mod symbols;

use std::io::{self, Cursor, Read};
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};

use self::ahead::{Ahead, find_magic};
use self::bits::Bits;
use self::block::Unpacker;

const MAGIC_BITS: usize = 48;
const BLOCK_MAGIC: u64 = 0x3141_5926_5359;
const END_MAGIC: u64 = 0x1772_4538_5090;
const READ_BYTES: usize = 1 << 18;
/// An upper bound on the packed size of a block. No guess is longer.
const MOST_PACKED_BYTES: usize = 3 << 20;

#[derive(Debug, thiserror::Error)]
enum Damage {
    #[error("it is cut short")]
    CutShort,
    #[error("invalid data")]
    Data,
    #[error("a checksum is wrong")]
    Checksum,
    #[error("the start of a later stream is lost")]
    Tail,
}

/// A decoder of one or more concatenated bzip2 streams. Zeros may follow them, as they do on tape. Other
/// trailing bytes are skipped too, as the `bzip2` program does with a warning.
pub(super) struct Bzip2<Input> {
    input: Input,
    is_exhausted: bool,
    /// The input from byte `dropped` on, as far as it is read.
    packed: Vec<u8>,
    dropped: usize,
    /// The next bit to read, and the start of the next guess, counted from the start of the input.
    position: usize,
    guessed: usize,
    /// Inside a stream: its largest allowed block size, and its checksum so far.
    stream: Option<(usize, u32)>,
    /// Whether zeros have followed a stream. A further stream is then an error, since one may have been lost.
    is_padded: bool,
    /// Set once trailing bytes other than zeros are found.
    pub(super) has_tail: Arc<AtomicBool>,
    text: Cursor<Vec<u8>>,
    unpacker: Unpacker,
    ahead: Ahead,
}

impl<Input: Read> Bzip2<Input> {
    pub(super) fn new(input: Input, thread_count: usize) -> Bzip2<Input> {
        Bzip2 {
            input,
            is_exhausted: false,
            packed: Vec::new(),
            dropped: 0,
            position: 0,
            guessed: 0,
            stream: None,
            is_padded: false,
            has_tail: Arc::default(),
            text: Cursor::default(),
            unpacker: Unpacker::default(),
            ahead: Ahead::new(thread_count),
        }
    }

    /// Reads the next stream header, block or trailer. Returns `false` at the end of the input.
    fn advance(&mut self) -> io::Result<bool> {
        self.drop_read_input();
        let Some((most_bytes, checksum)) = self.stream else { return self.start_stream() };
        let start = self.position;
        match self.take(MAGIC_BITS)? {
            BLOCK_MAGIC => {
                let block = self.block_at(start)?;
                if block.sorted_size > most_bytes {
                    return Err(Damage::Data.into());
                }
                self.position = start + block.packed_bits;
                self.stream = Some((most_bytes, checksum.rotate_left(1) ^ block.checksum));
                self.text = Cursor::new(block.text);
            }
            END_MAGIC if self.take(32)? == u64::from(checksum) => {
                self.position = self.position.next_multiple_of(8);
                self.stream = None;
            }
            END_MAGIC => return Err(Damage::Checksum.into()),
            _ => return Err(Damage::Data.into()),
        }
        Ok(true)
    }

    fn start_stream(&mut self) -> io::Result<bool> {
        self.read_up_to(self.position / 8 + 4)?;
        match &self.packed[self.position / 8 - self.dropped..] {
            [] => return Ok(false),
            [b'B', b'Z', b'h', level @ b'1'..=b'9', ..] if !self.is_padded => {
                self.stream = Some((usize::from(level - b'0') * symbols::MOST_BYTES / 9, 0));
                self.position += 32;
            }
            rest @ [0, ..] => {
                self.position += 8 * rest.iter().take_while(|&&byte| byte == 0).count();
                self.is_padded = true;
            }
            b"B" | b"BZ" | b"BZh" => return Err(Damage::CutShort.into()),
            _ => return self.skip_tail().map(|()| false),
        }
        Ok(true)
    }

    /// Skips the bytes after the last stream. If they hold a block's magic number, they are a damaged stream,
    /// and this fails.
    fn skip_tail(&mut self) -> io::Result<()> {
        self.read_up_to(self.position / 8 + MOST_PACKED_BYTES)?;
        if find_magic(&self.packed, self.position - 8 * self.dropped).is_some() {
            return Err(Damage::Tail.into());
        }
        self.has_tail.store(true, Ordering::Relaxed);
        Ok(())
    }

    fn block_at(&mut self, start: usize) -> io::Result<block::Block> {
        self.guessed = self.guessed.max(start);
        while self.ahead.wants_more() && self.guess()? {}
        if let Some(block) = self.ahead.take(start, &mut self.unpacker) {
            return Ok(block);
        }
        self.read_up_to(start / 8 + MOST_PACKED_BYTES)?;
        Ok(self.unpacker.unpack(&self.packed, start - 8 * self.dropped)?)
    }

    /// Guesses a block from `guessed` to the next magic number. Returns `false` if it finds no end for one.
    fn guess(&mut self) -> io::Result<bool> {
        let start = self.guessed - 8 * self.dropped;
        let end = loop {
            let window = &self.packed[..self.packed.len().min(start / 8 + MOST_PACKED_BYTES)];
            match find_magic(window, start) {
                Some(end) => break end,
                None if window.len() == start / 8 + MOST_PACKED_BYTES || start >= 8 * window.len() => {
                    return Ok(false);
                }
                None if self.is_exhausted => break 8 * window.len(),
                None => self.read_up_to(self.dropped + self.packed.len() + 1)?,
            }
        };
        self.ahead.guess(self.guessed, &self.packed[start / 8..end.div_ceil(8)]);
        self.guessed = end + 8 * self.dropped;
        Ok(true)
    }

    fn take(&mut self, count: usize) -> io::Result<u64> {
        self.read_up_to((self.position + count).div_ceil(8))?;
        let mut bits = Bits::at(&self.packed, self.position - 8 * self.dropped);
        let value = bits.take(count);
        self.position += count;
        if bits.is_past_end() { Err(Damage::CutShort.into()) } else { Ok(value) }
    }

    fn read_up_to(&mut self, end: usize) -> io::Result<()> {
        while self.dropped + self.packed.len() < end && !self.is_exhausted {
            let count = self.input.by_ref().take(READ_BYTES as u64).read_to_end(&mut self.packed)?;
            self.is_exhausted = count < READ_BYTES;
        }
        Ok(())
    }

    fn drop_read_input(&mut self) {
        let read = self.position / 8 - self.dropped;
        if read > self.packed.len() / 2 {
            self.packed.drain(..read);
            self.dropped += read;
        }
    }
}

impl<Input: Read> Read for Bzip2<Input> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        loop {
            let count = self.text.read(buffer)?;
            if count > 0 || buffer.is_empty() || !self.advance()? {
                return Ok(count);
            }
        }
    }
}

impl From<Damage> for io::Error {
    fn from(damage: Damage) -> io::Error {
        io::Error::new(io::ErrorKind::InvalidData, damage)
    }
}

#[cfg(test)]
mod tests {
    use std::io::Write;

    use fastrand::Rng;

    use super::*;

    fn pack(text: &[u8], level: u32) -> Vec<u8> {
        let mut encoder = bzip2::write::BzEncoder::new(Vec::new(), bzip2::Compression::new(level));
        encoder.write_all(text).unwrap();
        encoder.finish().unwrap()
    }

    fn unpack(mut decoder: impl Read) -> Option<Vec<u8>> {
        let mut text = Vec::new();
        decoder.read_to_end(&mut text).ok().map(|_| text)
    }

    /// With few or all bytes, skewed so that some codes are long, with runs of every length, or periodic.
    fn random_text(rng: &mut Rng, most_bytes: usize) -> Vec<u8> {
        let length = rng.usize(..=most_bytes);
        let highest = [0, 1, 12, 255][rng.usize(..4)];
        let longest_run = [1, 6, 600][rng.usize(..3)];
        let mut text = Vec::new();
        while text.len() < length {
            let byte = rng.u8(..=highest) >> (rng.u32(..) % 3 * 3);
            text.resize(text.len() + rng.usize(1..=longest_run), byte);
        }
        if rng.u8(..4) == 0 { text[..text.len() / 7].repeat(7) } else { text }
    }

    #[test]
    fn it_unpacks_what_the_library_packs() {
        for seed in 0..200 {
            let mut rng = Rng::with_seed(seed);
            let mut text = Vec::new();
            let mut packed = Vec::new();
            for _ in 0..rng.usize(1..4) {
                let part = random_text(&mut rng, [5, 5000, 5000, 350_000][seed as usize % 4]);
                packed.extend(pack(&part, 1));
                text.extend(part);
            }
            packed.resize(packed.len() + rng.usize(..3), 0);
            for threads in [1, 3] {
                assert!(unpack(Bzip2::new(packed.as_slice(), threads)) == Some(text.clone()), "seed {seed}");
            }
        }
        let full: Vec<u8> =
            (0..2_000_000u32).map(|number| (number.wrapping_mul(number) >> 9) as u8).collect();
        assert!(unpack(Bzip2::new(pack(&full, 9).as_slice(), 2)) == Some(full));
    }

    #[test]
    fn it_refuses_the_damage_that_the_library_refuses() {
        for seed in 0..3000 {
            let mut rng = Rng::with_seed(seed);
            let mut packed = pack(&random_text(&mut rng, 300), 1);
            let place = rng.usize(4..packed.len());
            if rng.u8(..4) == 0 {
                packed.truncate(place)
            } else {
                packed[place] ^= 1 << rng.u8(..8)
            }
            let expected = unpack(bzip2::read::MultiBzDecoder::new(packed.as_slice()));
            assert_eq!(unpack(Bzip2::new(packed.as_slice(), rng.usize(1..3))), expected, "seed {seed}");
        }
    }

    #[test]
    fn zeros_between_streams_are_damage() {
        let stream = pack(b"0 0 0 0;", 9);
        assert_eq!(unpack(Bzip2::new([&stream[..], &[0; 40], &stream].concat().as_slice(), 1)), None);
    }

    #[test]
    fn other_bytes_may_follow_unless_they_hold_a_stream() {
        let stream = pack(b"0 0 0 0;", 9);
        for (tail, is_harmless) in
            [(&b"\nsigned"[..], true), (b"\0\0x", true), (b"BZ", false), (&stream[1..], false)]
        {
            let packed = [&stream[..], tail].concat();
            let decoder = Bzip2::new(packed.as_slice(), 1);
            let has_tail = Arc::clone(&decoder.has_tail);
            assert_eq!(unpack(decoder), is_harmless.then(|| b"0 0 0 0;".to_vec()));
            assert_eq!(has_tail.load(Ordering::Relaxed), is_harmless);
        }
    }

    #[test]
    fn a_randomised_block_is_read() {
        // Randomising leaves the first 617 bytes as they are, so setting the flag is all that it takes.
        let mut packed = pack(b"0 0 0 0;", 9);
        packed[14] |= 0x80;
        assert_eq!(unpack(Bzip2::new(packed.as_slice(), 1)).unwrap(), b"0 0 0 0;");
    }

    #[test]
    fn a_magic_number_inside_a_block_does_no_harm() {
        // A block lists the bytes that it uses as words of 16 bits, and these three spell the number.
        let used = (0..48u8).filter(|byte| BLOCK_MAGIC >> (47 - byte) & 1 == 1);
        let text = used.collect::<Vec<u8>>().repeat(20_000);
        let packed = pack(&text, 1);
        assert_eq!(find_magic(&packed, 32), Some(32 + MAGIC_BITS + 32 + 1 + 24 + 16));
        assert!(unpack(Bzip2::new(packed.as_slice(), 2)) == Some(text));
    }
}
