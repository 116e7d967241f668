//! Streams a text in blocks of whole statements, so that threads can parse them side by side and a file never
//! has to fit in memory.

use std::io::Read;
use std::iter::repeat_n;

use super::compression::Compression;
use super::front_ends::read_start;
use super::source::{Failure, Source};
use crate::support::diagnostic::Fault;
use crate::support::limits;
use crate::support::parallel;

/// Small enough to stay in a core's cache together with what is parsed from it.
const BLOCK_BYTES: usize = 1 << 18;
/// A short text goes in small blocks on one thread, since much of its time is spent touching new memory.
const SHORT_TEXT_BYTES: usize = 8 << 20;
/// From an archive, a second thread pays sooner: it parses one block while the next is unpacked.
const SHORT_ARCHIVE_BYTES: usize = 1 << 19;
const SMALL_BLOCK_BYTES: usize = 1 << 15;

/// Finds a late position at which a text can be cut without changing how it parses. The text consists of
/// whole lines and starts with a statement. The flag says whether it is the start of the file. `None` asks
/// for more text.
pub(super) type FindCut = fn(&[u8], bool) -> Option<usize>;

/// Part of a text.
#[derive(Clone, Copy)]
pub(super) struct Block<'a> {
    pub(super) text: &'a [u8],
    /// The offset of its end in the whole text.
    pub(super) end: u64,
}

impl Block<'_> {
    /// The offset at which `rest`, a tail of the block, starts.
    pub(super) fn offset_of(self, rest: &[u8]) -> u64 {
        self.end - rest.len() as u64
    }
}

#[derive(Default)]
struct Piece<Parsed> {
    buffer: Vec<u8>,
    length: usize,
    end: u64,
    parsed: Parsed,
    fault: Option<Fault>,
}

/// Calls `parse` on each block, and `collect` on the results in order, with the offset reached. `collect`
/// must leave a result empty for reuse. It also gets what was parsed of a block before an error. First,
/// `check_start` gets the first words of the text.
pub(super) fn parse_blocks<Parsed: Default>(
    source: &mut Source<'_>,
    threads: usize,
    find_cut: FindCut,
    check_start: impl FnOnce(&[u8]) -> Result<(), Failure>,
    parse: impl Fn(Block<'_>, &mut Parsed) -> Result<(), Fault> + Sync,
    mut collect: impl FnMut(&mut Parsed, u64) -> Result<(), Failure> + Send,
) -> Result<(), Failure> {
    let is_long = source.size().is_some_and(|size| size > SHORT_TEXT_BYTES as u64);
    let first_size =
        source.size().map_or(SMALL_BLOCK_BYTES, |size| (size as usize + 1).clamp(1 << 10, SMALL_BLOCK_BYTES));
    let block_bytes = source.block_bytes;
    let (mut stream, compression) = source.open_with(threads)?;
    // The start is looked at on this stream, since opening an archive again would unpack its first block
    // twice.
    let start = read_start(&mut stream)?;
    check_start(&start)?;
    let stream = std::io::Cursor::new(start).chain(stream);
    let (threads, small_blocks) = match compression {
        None => (threads, if is_long { 0 } else { SHORT_TEXT_BYTES / SMALL_BLOCK_BYTES }),
        // The bzip2 decoder has threads of its own, and one parser keeps up with several of them.
        Some(Compression::Bzip2) => (1, SHORT_TEXT_BYTES / SMALL_BLOCK_BYTES),
        Some(_) => (threads, SHORT_ARCHIVE_BYTES / SMALL_BLOCK_BYTES),
    };
    let sizes = [first_size].into_iter().chain(repeat_n(SMALL_BLOCK_BYTES, small_blocks));
    let sizes = sizes.map(|size| block_bytes.unwrap_or(size));
    let mut cutter = Cutter { stream, find_cut, carried: Vec::new(), end: 0, is_done: false, sizes };
    parallel::in_order(
        (threads, small_blocks),
        |piece: &mut Piece<Parsed>| cutter.fill(piece),
        |piece| {
            piece.fault =
                parse(Block { text: &piece.buffer[..piece.length], end: piece.end }, &mut piece.parsed).err()
        },
        |piece| {
            collect(&mut piece.parsed, piece.end)?;
            piece.fault.take().map_or(Ok(()), |fault| Err(fault.into()))
        },
    )
}

/// Reads a stream and cuts it into blocks.
struct Cutter<Stream, Sizes> {
    stream: Stream,
    find_cut: FindCut,
    /// What was read past the last cut.
    carried: Vec<u8>,
    end: u64,
    is_done: bool,
    /// The sizes of the first blocks. Later ones have `BLOCK_BYTES`.
    sizes: Sizes,
}

impl<Stream: Read, Sizes: Iterator<Item = usize>> Cutter<Stream, Sizes> {
    fn fill<Parsed>(&mut self, piece: &mut Piece<Parsed>) -> Result<bool, Failure> {
        if self.is_done {
            return Ok(false);
        }
        let buffer = &mut piece.buffer;
        let mut filled = self.carried.len();
        let mut wanted = filled + self.sizes.next().unwrap_or(BLOCK_BYTES);
        buffer.resize(buffer.len().max(wanted), 0);
        buffer[..filled].copy_from_slice(&self.carried);
        piece.length = loop {
            while filled < wanted && !self.is_done {
                match self.stream.read(&mut buffer[filled..wanted]) {
                    Ok(count) => {
                        filled += count;
                        self.is_done = count == 0;
                    }
                    Err(error) if error.kind() == std::io::ErrorKind::Interrupted => {}
                    Err(error) => return Err(error.into()),
                }
            }
            let text = &buffer[..filled];
            if self.end == 0 && text.iter().take(512).any(|&byte| byte == 0) {
                let kind = if text.starts_with(b"PK") {
                    "a zip archive; unpack it first"
                } else {
                    "binary data, not text"
                };
                return Err(Fault::new(0, format!("this is {kind}")).into());
            } else if self.is_done {
                break filled;
            } else if let Some(last) = memchr::memrchr2(b'\n', b'\r', text)
                && let Some(cut) = (self.find_cut)(&text[..=last], self.end == 0)
            {
                break cut;
            } else if filled > limits::LINE_BYTES {
                let limit = limits::LINE_BYTES >> 20;
                let cause = match memchr::memchr2(b'\n', b'\r', &text[filled / 2..]) {
                    Some(_) => format!("more than {limit} MiB of text without a node that ends"),
                    None => format!("the line is longer than {limit} MiB"),
                };
                return Err(Fault::past_limit(self.end, cause).into());
            }
            wanted = (2 * wanted).min(limits::LINE_BYTES + 1).max(filled + 1);
            buffer.reserve_exact(wanted.saturating_sub(buffer.len()));
            buffer.resize(buffer.len().max(wanted), 0);
        };
        buffer[piece.length..filled].clone_into(&mut self.carried);
        self.end += piece.length as u64;
        piece.end = self.end;
        Ok(true)
    }
}
