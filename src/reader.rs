//! Reads a game from any kind of file, by handing the text to the front end that knows it.

use std::io::Read;
use std::path::Path;

use crate::format::game_reader;
use crate::format::source::Source;
use crate::game::{Game, Parity};
use crate::support::deadline::Deadline;
use crate::support::error::{Diagnostic, Error};
#[cfg(feature = "synthesis")]
use crate::{
    format::front_ends::FrontEnd,
    format::source::Failure,
    support::diagnostic::Fault,
    synthesis::formats::{hoa, tlsf},
    synthesis::subject::Subject,
    synthesis::whole_game::whole_game,
};

/// Reads games in PGSolver's format, plain or compressed. With the feature `synthesis`, a specification in
/// TLSF or extended HOA is read as its game, and so is a game that Spot wrote in HOA.
///
/// ```
/// use pgopt::{GameReader, Parity};
///
/// let mut reader = GameReader::new().parity(Parity::Min);
/// let game = reader.read("example", "parity 7; 0 1 0 1; 1 2 1 0;".as_bytes())?;
/// assert_eq!(game.node_count(), 2);
/// assert_eq!(reader.warnings().len(), 1);
/// # Ok::<(), pgopt::Error>(())
/// ```
#[derive(Clone, Debug, Default)]
pub struct GameReader {
    parity: Parity,
    skips_labels: bool,
    threads: usize,
    /// Building the game of a specification can take any time, unlike reading a game.
    pub(crate) deadline: Deadline,
    /// If this is set, the game may be incomplete, and this gets the ids of its unexplored nodes.
    pub(crate) frontier: Option<Vec<u64>>,
    warnings: Vec<Diagnostic>,
}

impl GameReader {
    /// A reader for max-parity games that keeps labels and uses all cores.
    pub fn new() -> GameReader {
        GameReader::default()
    }

    /// Says how the priorities are meant.
    #[must_use]
    pub fn parity(self, parity: Parity) -> GameReader {
        GameReader { parity, ..self }
    }

    /// Whether to keep labels, which can take more memory than the game.
    #[must_use]
    pub fn labels(self, keep: bool) -> GameReader {
        GameReader { skips_labels: !keep, ..self }
    }

    /// The most threads to use, or 0 for one per core.
    #[must_use]
    pub fn threads(self, threads: usize) -> GameReader {
        GameReader { threads, ..self }
    }

    /// Reads the game in a file.
    pub fn read_file(&mut self, path: impl AsRef<Path>) -> Result<Game, Error> {
        self.read_source(Source::file(path.as_ref())?)
    }

    /// Reads a game from a stream, which messages call `name`.
    pub fn read(&mut self, name: &str, stream: impl Read + Send) -> Result<Game, Error> {
        self.read_source(Source::stream(name, stream))
    }

    /// The warnings about the last game read.
    pub fn warnings(&self) -> &[Diagnostic] {
        &self.warnings
    }

    pub(crate) fn read_source(&mut self, mut source: Source<'_>) -> Result<Game, Error> {
        self.warnings.clear();
        let (game, warnings) = match game_reader::parse(
            &mut source,
            self.parity,
            self.threads,
            !self.skips_labels,
            self.frontier.as_mut(),
        ) {
            Ok(parsed) => parsed,
            #[cfg(feature = "synthesis")]
            Err(Failure::IsFor(front_end)) => self.read_specification(front_end, &mut source)?,
            Err(failure) => return Err(source.explain(failure)),
        };
        self.warnings = source.warnings(warnings)?;
        Ok(game)
    }

    #[cfg(feature = "synthesis")]
    fn read_specification(
        &self,
        front_end: FrontEnd,
        source: &mut Source<'_>,
    ) -> Result<(Game, Vec<Fault>), Error> {
        let (game, mut warnings) = if front_end == FrontEnd::Hoa {
            hoa::read_game(source, self.deadline.clone(), !self.skips_labels)?
        } else {
            let text = source.whole_text()?.into();
            let parsed = tlsf::parse(&source.name, &text, tlsf::Overrides::default(), &self.deadline);
            let (problem, warnings) = parsed.map_err(|fault| source.explain(fault.into()))?;
            (whole_game(Subject::Formula(&problem), false)?, warnings)
        };
        if self.parity == Parity::Min {
            warnings.insert(
                0,
                Fault::new(0, "min-parity has no effect here: a specification states its own condition"),
            );
        }
        Ok((game, warnings))
    }
}

impl std::str::FromStr for Game {
    type Err = Error;

    /// Reads a max-parity game. [`GameReader`] has options and shows warnings.
    fn from_str(text: &str) -> Result<Game, Error> {
        GameReader::new().read_source(Source::bytes("game", text.as_bytes()))
    }
}
