//! An input text that can be read more than once. The readers track only byte offsets, and the text is read
//! again to find the line of an error or a warning.

use std::borrow::Cow;
use std::fs::File;
use std::io::{self, Read, Seek};
use std::path::Path;
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};

use super::compression::{self, Compression, Stream};
use super::encoding;
use super::front_ends::FrontEnd;
use crate::support::diagnostic::{self, Fault};
use crate::support::error::{Diagnostic, Error, FaultKind};
use crate::support::limits;
use crate::support::overrun::Overrun;

/// How far an archive is read past an error, to tell damage from a mistake in the text.
const DAMAGE_CHECK_BYTES: u64 = 64 << 20;

pub(crate) struct Source<'a> {
    pub(crate) name: String,
    content: Content<'a>,
    is_archive: bool,
    /// Whether bytes after the end of the archive were skipped.
    has_tail: Arc<AtomicBool>,
    /// In place of the usual size of the first blocks, for tests.
    pub(super) block_bytes: Option<usize>,
}

enum Content<'a> {
    File(File),
    /// Bytes in memory, or a pipe. What is read from `rest` is added to `seen`, so that it can be read again.
    Memory {
        seen: Cow<'a, [u8]>,
        rest: Option<Stream<'a>>,
    },
}

impl<'a> Source<'a> {
    pub(crate) fn file(path: &Path) -> Result<Source<'a>, Error> {
        let name = path.display().to_string();
        let file = File::open(path).map_err(|error| Error::io(&name, error))?;
        Ok(if file.metadata().is_ok_and(|metadata| metadata.is_file()) {
            Source {
                name,
                content: Content::File(file),
                is_archive: false,
                has_tail: Arc::default(),
                block_bytes: None,
            }
        } else {
            Source::stream(&name, file)
        })
    }

    pub(crate) fn stream(name: &str, stream: impl Read + Send + 'a) -> Source<'a> {
        let content = Content::Memory { seen: Cow::Owned(Vec::new()), rest: Some(Box::new(stream)) };
        Source {
            name: name.to_owned(),
            content,
            is_archive: false,
            has_tail: Arc::default(),
            block_bytes: None,
        }
    }

    pub(crate) fn bytes(name: &str, bytes: &'a [u8]) -> Source<'a> {
        Source {
            name: name.to_owned(),
            content: Content::Memory { seen: Cow::Borrowed(bytes), rest: None },
            is_archive: false,
            has_tail: Arc::default(),
            block_bytes: None,
        }
    }

    /// The size as stored, if it is known.
    pub(super) fn size(&self) -> Option<u64> {
        match &self.content {
            Content::File(file) => file.metadata().ok().map(|metadata| metadata.len()),
            Content::Memory { seen, rest } => rest.is_none().then_some(seen.len() as u64),
        }
    }

    /// The text from its start, unpacked and in an ASCII-compatible encoding.
    pub(crate) fn open(&mut self) -> io::Result<Stream<'_>> {
        Ok(self.open_with(1)?.0)
    }

    /// Like `open`, but unpacks on up to `threads` threads, and also returns the kind of archive.
    pub(super) fn open_with(&mut self, threads: usize) -> io::Result<(Stream<'_>, Option<Compression>)> {
        let raw: Stream<'_> = match &mut self.content {
            Content::File(file) => {
                file.rewind()?;
                Box::new(file)
            }
            Content::Memory { seen, rest } => Box::new(Replay { seen, rest, position: 0 }),
        };
        let (stream, compression) = compression::decompress(raw, threads, &self.has_tail)?;
        self.is_archive = compression.is_some();
        Ok((encoding::decode(stream)?, compression))
    }

    /// The start of the text, as far as [`FrontEnd::of`] needs it.
    #[cfg(feature = "synthesis")]
    pub(crate) fn start(&mut self) -> Result<Vec<u8>, Error> {
        let start = self.open().and_then(|mut text| super::front_ends::read_start(&mut text));
        start.map_err(|error| Error::io(&self.name, error))
    }

    /// All of the text, for a format that is not read in blocks.
    pub(crate) fn whole_text(&mut self) -> Result<Vec<u8>, Error> {
        let limit = limits::HELD_TEXT_BYTES;
        let size = self.size().unwrap_or(0);
        let mut text = Vec::new();
        if size <= limit {
            text.reserve_exact(size as usize + 1);
            let read = self.open().and_then(|stream| stream.take(limit + 1).read_to_end(&mut text));
            read.map_err(|error| Error::io(&self.name, error))?;
        }
        if size.max(text.len() as u64) > limit {
            return Err(Error::TooLarge(format!(
                "{}: the text is longer than {} GiB, which is the limit",
                self.name,
                limit >> 30
            )));
        }
        Ok(text)
    }

    /// Sorts `faults` and finds their lines, with a further warning if bytes follow the archive. Call this
    /// only after the whole text has been read.
    pub(crate) fn warnings(&mut self, mut faults: Vec<Fault>) -> Result<Vec<Diagnostic>, Error> {
        if self.has_tail.load(Ordering::Relaxed) {
            let end = self.open().and_then(|mut text| io::copy(&mut text, &mut io::sink()));
            let end = end.map_err(|error| Error::io(&self.name, error))?;
            faults.push(Fault::new(end, "other bytes follow the end of the bzip2 archive, and are ignored"));
        }
        faults.sort_by_key(|fault| fault.offset);
        faults.into_iter().map(|fault| self.locate(fault)).collect()
    }

    fn locate(&mut self, fault: Fault) -> Result<Diagnostic, Error> {
        let name = self.name.clone();
        self.open()
            .and_then(|text| diagnostic::locate(&name, text, fault))
            .map_err(|error| Error::io(name, error))
    }

    /// Adds the file's name and the line to `failure`. Damage to an archive is reported in place of a syntax
    /// error.
    pub(crate) fn explain(&mut self, failure: Failure) -> Error {
        let fault = match failure {
            Failure::Io(error) => return Error::io(&self.name, error),
            Failure::Fault(Fault { kind: FaultKind::OutOfTime, .. }) => {
                return Overrun::Time.into_error(&self.name, "reading");
            }
            Failure::Fault(fault) => fault,
            Failure::Error(error) => return error,
            Failure::IsFor(_) => Fault::new(0, "this is a specification, not a game"),
        };
        let checked = fault.offset + DAMAGE_CHECK_BYTES;
        if self.is_archive
            && let Err(error) =
                self.open().and_then(|text| io::copy(&mut text.take(checked), &mut io::sink()))
        {
            return Error::io(&self.name, error);
        }
        self.locate(fault).map_or_else(|error| error, Error::Input)
    }
}

/// Why reading stopped, before `Source::explain` adds the file and the line.
#[derive(Debug, thiserror::Error)]
#[error(transparent)]
pub(crate) enum Failure {
    Io(#[from] io::Error),
    Fault(#[from] Fault),
    Error(#[from] Error),
    /// The text is no game, and its first words say which front end reads it.
    #[error("this is no game")]
    IsFor(FrontEnd),
}

/// Reads `seen` and then `rest`, adding the new bytes to `seen`.
struct Replay<'s, 'a> {
    seen: &'s mut Cow<'a, [u8]>,
    rest: &'s mut Option<Stream<'a>>,
    position: usize,
}

impl Read for Replay<'_, '_> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let count = match self.rest {
            Some(rest) if self.position == self.seen.len() && !buffer.is_empty() => {
                let count = rest.read(buffer)?;
                self.seen.to_mut().extend_from_slice(&buffer[..count]);
                // A terminal would wait for more after its end of file.
                self.rest.take_if(|_| count == 0);
                count
            }
            _ => (&self.seen[self.position..]).read(buffer)?,
        };
        self.position += count;
        Ok(count)
    }
}
