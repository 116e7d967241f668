//! Circuits in AIGER 1.9 (Biere, Heljanko and Wieringa), in ASCII and in binary.

mod numbering;
mod reader;
mod writer;

use std::io::Read;
use std::path::Path;

use super::source::Source;
use crate::circuit::Circuit;
use crate::error::Error;

impl Circuit {
    /// Reads a file in AIGER, ASCII or binary, plain or compressed. A line `REALIZABLE` may come first.
    pub fn read_file(path: impl AsRef<Path>) -> Result<Circuit, Error> {
        Circuit::read_source(Source::file(path.as_ref())?)
    }

    /// Like [`Circuit::read_file`] for a stream, which messages call `name`.
    pub fn read(name: &str, stream: impl Read + Send) -> Result<Circuit, Error> {
        Circuit::read_source(Source::stream(name, stream))
    }

    pub(crate) fn read_source(mut source: Source<'_>) -> Result<Circuit, Error> {
        let text = source.whole_text()?;
        reader::parse(&text).map_err(|fault| source.explain(fault.into()))
    }
}

/// Whether the text starts as a circuit does, or as the verdict that stands before one.
pub(crate) fn is_circuit(source: &mut Source<'_>) -> bool {
    let mut start = Vec::new();
    let _ = source.open().and_then(|text| text.take(64).read_to_end(&mut start));
    let start = reader::without_margin(&start);
    ["aag", "aig", "REALIZABLE", "UNREALIZABLE"].iter().any(|word| start.starts_with(word.as_bytes()))
}
