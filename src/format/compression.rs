//! Archives: recognised by content when read, chosen by extension when written.

use std::io::{self, BufReader, ErrorKind, Read};
use std::path::Path;
use std::sync::Arc;
use std::sync::atomic::AtomicBool;

use flate2::bufread::GzDecoder;
use liblzma::bufread::XzDecoder;

use super::bzip2::Bzip2;
use super::members::Members;
use crate::support::limits;
use crate::support::parallel;

pub(crate) type Stream<'a> = Box<dyn Read + Send + 'a>;

/// An xz header can ask for a 4 GiB dictionary; `xz -9` needs 65 MiB.
const XZ_MEMORY: u64 = 1 << 30;
/// The most that `zstd --long` takes, which is 2 GiB.
const ZSTD_WINDOW_LOG: u32 = if usize::BITS > 32 { 31 } else { 30 };

#[derive(Clone, Copy)]
pub(crate) enum Compression {
    Gzip,
    Bzip2,
    Xz,
    Zstd,
}

impl Compression {
    fn of_content(start: &[u8]) -> Option<Compression> {
        match start {
            [0x1f, 0x8b, ..] => Some(Compression::Gzip),
            [b'B', b'Z', b'h', b'1'..=b'9', ..] => Some(Compression::Bzip2),
            [0xfd, b'7', b'z', b'X', b'Z', 0, ..] => Some(Compression::Xz),
            // The second is a skippable frame, which pzstd writes first.
            [0x28, 0xb5, 0x2f, 0xfd, ..] | [0x50..=0x5f, 0x2a, 0x4d, 0x18, ..] => Some(Compression::Zstd),
            _ => None,
        }
    }

    pub(crate) fn of_name(path: &Path) -> Option<Compression> {
        match path.extension()?.to_str()?.to_ascii_lowercase().as_str() {
            "gz" => Some(Compression::Gzip),
            "bz2" => Some(Compression::Bzip2),
            "xz" => Some(Compression::Xz),
            "zst" | "zstd" => Some(Compression::Zstd),
            _ => None,
        }
    }

    /// The extension under that of any archive: `pg` for `game.pg.gz`.
    #[cfg(feature = "cli")]
    pub(crate) fn inner_extension(path: &Path) -> Option<&std::ffi::OsStr> {
        match Compression::of_name(path) {
            Some(_) => Path::new(path.file_stem()?).extension(),
            None => path.extension(),
        }
    }

    fn name(self) -> &'static str {
        ["gzip", "bzip2", "xz", "zstd"][self as usize]
    }
}

/// The first bytes of `stream`, and the whole stream again.
pub(super) fn peek(mut stream: Stream<'_>) -> io::Result<(Vec<u8>, Stream<'_>)> {
    let mut start = Vec::new();
    stream.by_ref().take(8).read_to_end(&mut start)?;
    Ok((start.clone(), Box::new(io::Cursor::new(start).chain(stream))))
}

/// The content of `stream`, and its kind if it is an archive. `threads` is 0 for one per core. `has_tail` is
/// set if reading skips bytes after the end of the archive.
pub(crate) fn decompress<'a>(
    stream: Stream<'a>,
    threads: usize,
    has_tail: &Arc<AtomicBool>,
) -> io::Result<(Stream<'a>, Option<Compression>)> {
    let (start, stream) = peek(stream)?;
    let Some(compression) = Compression::of_content(&start) else { return Ok((stream, None)) };
    let stream = BufReader::with_capacity(1 << 16, stream);
    let decoder: Stream<'_> = match compression {
        Compression::Gzip => {
            Box::new(Members::new(stream, |input| Ok(GzDecoder::new(input)), GzDecoder::into_inner)?)
        }
        Compression::Bzip2 => {
            let mut decoder = Bzip2::new(stream, parallel::thread_count(threads).min(parallel::MOST_THREADS));
            decoder.has_tail = Arc::clone(has_tail);
            Box::new(decoder)
        }
        Compression::Xz => {
            let open = |input| {
                Ok(XzDecoder::new_stream(input, liblzma::stream::Stream::new_stream_decoder(XZ_MEMORY, 0)?))
            };
            Box::new(Members::new(stream, open, XzDecoder::into_inner)?.with_padding_between())
        }
        Compression::Zstd => {
            let open = |input| {
                let mut decoder = zstd::Decoder::with_buffer(input)?.single_frame();
                decoder.window_log_max(ZSTD_WINDOW_LOG)?;
                Ok(decoder)
            };
            Box::new(Members::new(stream, open, zstd::Decoder::finish)?)
        }
    };
    Ok((Box::new(Decoder { decoder, compression, allowed: limits::DECOMPRESSED_BYTES }), Some(compression)))
}

struct Decoder<'a> {
    decoder: Stream<'a>,
    compression: Compression,
    allowed: u64,
}

impl Read for Decoder<'_> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let count = self.decoder.read(buffer).map_err(|error| explain(self.compression, error))?;
        self.allowed = self.allowed.checked_sub(count as u64).ok_or_else(|| {
            let limit = limits::DECOMPRESSED_BYTES >> 30;
            io::Error::new(
                ErrorKind::FileTooLarge,
                format!("it unpacks to more than {limit} GiB, which is the limit; unpack it first"),
            )
        })?;
        Ok(count)
    }
}

/// Rewords a decoder's error as a passed limit, a lack of memory or a damaged archive. Errors of the system
/// stay as they are.
fn explain(compression: Compression, error: io::Error) -> io::Error {
    use liblzma::stream::Error::{Mem, MemLimit};

    let name = compression.name();
    let text = error.to_string();
    let of_xz = error.get_ref().and_then(|cause| cause.downcast_ref());
    // zstd gives its errors as text only.
    let limit = match of_xz {
        Some(MemLimit) => Some(XZ_MEMORY >> 20),
        _ => text.contains("requires too much memory").then_some(1 << (ZSTD_WINDOW_LOG - 20)),
    };
    if error.raw_os_error().is_some() {
        error
    } else if let Some(limit) = limit {
        io::Error::new(
            ErrorKind::FileTooLarge,
            format!(
                "this {name} archive needs more than {limit} MiB of memory, which is the limit; unpack it first"
            ),
        )
    } else if matches!(of_xz, Some(Mem))
        || text.contains("not enough memory")
        || error.kind() == ErrorKind::OutOfMemory
    {
        io::Error::new(ErrorKind::OutOfMemory, format!("out of memory while unpacking this {name} archive"))
    } else {
        io::Error::new(ErrorKind::InvalidData, format!("damaged {name} archive: {error}"))
    }
}

/// Lets `write` write to `sink`, compressed if `path` ends in `.gz`, `.bz2`, `.xz` or `.zst`.
#[cfg(feature = "cli")]
pub(crate) fn write_by_extension(
    path: &Path,
    mut sink: impl io::Write + Send,
    write: impl FnOnce(&mut (dyn io::Write + Send)) -> io::Result<()>,
) -> io::Result<()> {
    macro_rules! through {
        ($encoder:expr) => {{
            let mut encoder = $encoder;
            write(&mut encoder)?;
            encoder.finish().map(drop)
        }};
    }
    match Compression::of_name(path) {
        Some(Compression::Gzip) => {
            through!(flate2::write::GzEncoder::new(sink, flate2::Compression::default()))
        }
        Some(Compression::Bzip2) => {
            through!(bzip2::write::BzEncoder::new(sink, bzip2::Compression::default()))
        }
        Some(Compression::Xz) => through!(liblzma::write::XzEncoder::new(sink, 3)),
        Some(Compression::Zstd) => {
            let mut encoder = zstd::Encoder::new(sink, 0)?;
            encoder.include_checksum(true)?;
            through!(encoder)
        }
        None => write(&mut sink),
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn an_archive_past_the_limit_is_refused() {
        let decoder = |allowed| Decoder {
            decoder: Box::new(io::repeat(b'0').take(100)),
            compression: Compression::Gzip,
            allowed,
        };
        assert_eq!(io::copy(&mut decoder(100), &mut io::sink()).unwrap(), 100);
        let error = io::copy(&mut decoder(99), &mut io::sink()).unwrap_err();
        assert!(error.to_string().contains("more than 8 GiB"), "{error}");
    }
}
