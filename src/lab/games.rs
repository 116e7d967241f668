//! The games of an experiment: files, folders, generated games that never touch the disk, and games in
//! memory.

use std::collections::HashSet;
use std::ops::RangeInclusive;
use std::path::{Path, PathBuf};
use std::sync::Arc;
use std::time::{Duration, Instant};

use indexmap::IndexMap;

use super::results::Product;
use crate::engine::manager::Pipeline;
use crate::format::compression::Compression;
use crate::format::source::Source;
use crate::game::generate::Family;
use crate::game::{Game, Parity, Start};
use crate::reader::GameReader;
use crate::support::deadline::Deadline;
use crate::support::error::{Diagnostic, Error};
use crate::support::fingerprint::Fingerprint;
use crate::synthesis::specification::Specification;

const GENERATED: &str = "gen:";
/// The most combinations of numbers that one `gen:` argument may stand for. Random seeds are not counted,
/// since a range of them is never spelt out in memory.
const MOST_COMBINATIONS: usize = 100_000;

/// One game, not yet loaded.
pub(crate) struct Entry {
    pub(crate) name: String,
    origin: Origin,
}

#[derive(Clone)]
enum Origin {
    File(PathBuf),
    Generated(Family),
    Memory(Arc<Game>),
}

/// A warning if tools disagree on which node is the start node of `game`.
pub(crate) fn start_warning(game: &Game) -> Option<String> {
    let first = game.id(game.other_start()?);
    let lowest = game.id(game.start()?);
    Some(format!(
        "the game names no start node, so it is node {lowest}, the lowest id; Spot and mCRL2 mean node {first}, the first listed, which `--start first` takes"
    ))
}

/// How to load the games of an experiment.
#[derive(Clone, Copy)]
pub struct LoadOptions {
    /// The parity of files. Generated games are always max-parity.
    pub(crate) parity: Parity,
    pub(crate) start: Option<Start>,
    /// Whether a result depends on the start node, so that a doubtful start deserves a warning.
    pub(crate) start_matters: bool,
    /// The time allowed for building the game of a specification.
    pub(crate) time_limit: Duration,
}

impl LoadOptions {
    /// The options for games on which `pipelines` will run.
    pub fn new(parity: Parity, pipelines: &[Pipeline], time_limit: Duration) -> LoadOptions {
        let start_matters = pipelines.iter().any(|pipeline| pipeline.holds("reachable"));
        LoadOptions { parity, start: None, start_matters, time_limit }
    }
}

/// What the pipelines of a comparison run on.
pub(crate) enum Loaded {
    Game(Game),
    /// Each run reads the file anew, since a specification keeps its deadline and its BDDs.
    Specification {
        path: PathBuf,
        product: Product,
        text_hash: u64,
    },
}

impl Loaded {
    /// The numbers of nodes and of edges.
    pub(crate) fn size(&self) -> (u32, u32) {
        match self {
            Loaded::Game(game) => (game.node_count() as u32, game.edge_count() as u32),
            Loaded::Specification { .. } => (1, 0),
        }
    }

    pub(crate) fn hash(&self) -> String {
        let mut hash = Fingerprint::default();
        match self {
            Loaded::Game(game) => {
                hash.add(game.fingerprint());
                hash.add(game.start().map_or(0, |start| game.id(start)));
            }
            Loaded::Specification { text_hash, .. } => hash.add(*text_hash),
        }
        format!("{:016x}", hash.finish())
    }
}

impl Entry {
    /// Reads the file once to check that it is a specification. Returns what the runs need to read it again,
    /// and the warnings about it.
    pub(crate) fn load_specification(
        &self,
        product: Product,
        load_options: LoadOptions,
    ) -> Result<(Loaded, Vec<String>), Error> {
        let Origin::File(path) = &self.origin else {
            return Err(Error::Mismatch(format!(
                "{}: passes of synthesis need a specification, not a game",
                self.name
            )));
        };
        let text = Source::file(path)?.whole_text()?;
        let deadline = Deadline::at(Instant::now().checked_add(load_options.time_limit));
        let specification = Specification::read_source(Source::bytes(&self.name, &text), deadline)?;
        let mut hash = Fingerprint::default();
        for &byte in &text {
            hash.add(byte.into());
        }
        let warnings = specification.warnings().iter().map(Diagnostic::headline).collect();
        Ok((Loaded::Specification { path: path.clone(), product, text_hash: hash.finish() }, warnings))
    }

    /// The game, and the warnings about it.
    pub(crate) fn load(&self, load_options: LoadOptions) -> Result<(Game, Vec<String>), Error> {
        let mut reader = GameReader::new().parity(load_options.parity).labels(false).threads(1);
        reader.deadline = Deadline::at(Instant::now().checked_add(load_options.time_limit));
        let mut game = match &self.origin {
            Origin::File(path) => reader.read_file(path)?,
            Origin::Generated(family) => family.game(),
            Origin::Memory(game) => Game::clone(game),
        };
        if let Some(start) = load_options.start {
            game.set_start(start).map_err(|cause| Error::Build(format!("{}: {cause}", self.name)))?;
        }
        let mut warnings: Vec<String> = reader.warnings().iter().map(Diagnostic::headline).collect();
        if load_options.start_matters
            && let Some(warning) = start_warning(&game)
        {
            warnings.push(format!("{}: {warning}", self.name));
        }
        // The predecessors are built now, so that the first pipeline to run does not pay for them.
        game.predecessors();
        Ok((game, warnings))
    }

    pub(crate) fn is_in_memory(&self) -> bool {
        matches!(self.origin, Origin::Memory(_))
    }

    /// Whether the name alone determines the game.
    pub(crate) fn is_generated(&self) -> bool {
        matches!(self.origin, Origin::Generated(_))
    }
}

/// A set of games. Each is listed once, in an order that depends only on the arguments that added them.
#[derive(Default)]
pub struct GameSet {
    /// By name: a file or a family, with the disjoint ranges of its seeds. Only a random family has seeds.
    groups: IndexMap<String, (Origin, Vec<RangeInclusive<u64>>)>,
    real_paths: HashSet<PathBuf>,
}

impl GameSet {
    pub(crate) fn from_arguments(arguments: &[PathBuf]) -> Result<GameSet, String> {
        let mut games = GameSet::default();
        for argument in arguments {
            games.add(argument)?;
        }
        Ok(games)
    }

    /// Adds a file, the games of a folder, or those that `gen:` and the arguments of a generator describe.
    pub fn add(&mut self, argument: &Path) -> Result<(), String> {
        match argument.to_str().and_then(|text| text.strip_prefix(GENERATED)) {
            Some(text) => {
                self.add_generated(text).map_err(|cause| format!("`{GENERATED}{text}`: {cause}"))?
            }
            None if argument.is_dir() => {
                let files =
                    game_files(argument).map_err(|error| format!("{}: {error}", argument.display()))?;
                if files.is_empty() {
                    return Err(format!(
                        "{}: no file in this folder ends in .pg, .gm, .tlsf, .ehoa or .hoa, packed or not",
                        argument.display()
                    ));
                }
                for file in &files {
                    self.add_file(file);
                }
            }
            None => self.add_file(argument),
        }
        Ok(())
    }

    /// Adds a game under a name that no other has.
    pub fn add_game(&mut self, name: String, game: Arc<Game>) -> Result<(), String> {
        if self.groups.contains_key(&name) || name.starts_with(GENERATED) {
            return Err(format!("the name `{name}` is that of another game"));
        }
        self.groups.insert(name, (Origin::Memory(game), Vec::new()));
        Ok(())
    }

    pub(crate) fn files(&self) -> Vec<&Path> {
        let origins = self.groups.values().map(|(origin, _)| origin);
        origins
            .filter_map(|origin| if let Origin::File(path) = origin { Some(path.as_path()) } else { None })
            .collect()
    }

    pub(crate) fn len(&self) -> u64 {
        let count = |seeds: &RangeInclusive<u64>| (seeds.end() - seeds.start()).saturating_add(1);
        let counts = self
            .groups
            .values()
            .map(|(_, seeds)| seeds.iter().map(count).fold(0, u64::saturating_add).max(1));
        counts.fold(0, u64::saturating_add)
    }

    pub(crate) fn iter(&self) -> impl Iterator<Item = Entry> + Send {
        self.groups.iter().flat_map(|(name, (origin, seeds))| {
            let single = seeds.is_empty().then(|| Entry { name: name.clone(), origin: origin.clone() });
            single.into_iter().chain(seeds.iter().cloned().flatten().map(move |seed| {
                let mut origin = origin.clone();
                if let Origin::Generated(Family::Random(random)) = &mut origin {
                    random.seed = seed;
                }
                Entry { name: format!("{name} --seed {seed}"), origin }
            }))
        })
    }

    fn add_file(&mut self, path: &Path) {
        if !self.real_paths.insert(path.canonicalize().unwrap_or_else(|_| path.to_owned())) {
            return;
        }
        let tidy: PathBuf = path.components().filter(|part| *part != std::path::Component::CurDir).collect();
        // The debug form escapes what is not UTF-8, and so keeps such names apart.
        let name = tidy.to_str().map_or_else(|| format!("{tidy:?}"), str::to_owned);
        self.groups.insert(name, (Origin::File(path.to_owned()), Vec::new()));
    }

    /// Adds the games that the `text` after `gen:` describes. Any number in it may be a range or a list, and
    /// each combination of the numbers gives a family.
    fn add_generated(&mut self, text: &str) -> Result<(), String> {
        let mut words: Vec<&str> = text.split([' ', ':', '=']).filter(|word| !word.is_empty()).collect();
        let seeds = match words.iter().position(|&word| word == "--seed") {
            Some(at) if at + 1 < words.len() => words.drain(at..at + 2).nth(1).map(ranges).transpose()?,
            _ => None,
        };
        let mut combinations: Vec<Vec<String>> = vec![Vec::new()];
        for word in words {
            let choices: Vec<String> = if word.starts_with(|first: char| first.is_ascii_digit()) {
                ranges(word)?
                    .into_iter()
                    .flatten()
                    .take(MOST_COMBINATIONS + 1)
                    .map(|number| number.to_string())
                    .collect()
            } else {
                vec![word.to_owned()]
            };
            if combinations.len() * choices.len() > MOST_COMBINATIONS {
                return Err(format!("more than {MOST_COMBINATIONS} combinations of sizes"));
            }
            let extended = |start: &Vec<String>| -> Vec<Vec<String>> {
                choices.iter().map(|choice| [start, std::slice::from_ref(choice)].concat()).collect()
            };
            combinations = combinations.iter().flat_map(extended).collect();
        }
        for words in &combinations {
            self.add_family(words, seeds.clone())?;
        }
        Ok(())
    }

    /// Adds the family that `words` name. If it was added before, the ranges of seeds are merged, so that no
    /// game is listed twice.
    fn add_family(
        &mut self,
        words: &[String],
        seeds: Option<Vec<RangeInclusive<u64>>>,
    ) -> Result<(), String> {
        let family = Family::from_words(words)?;
        let new_seeds = match (&family, seeds) {
            (Family::Random(_), seeds) => seeds.unwrap_or_else(|| vec![0..=0]),
            (_, None) => Vec::new(),
            (_, Some(_)) => return Err("only `random` takes a seed".to_owned()),
        };
        let (_, seeds) = self
            .groups
            .entry(format!("{GENERATED}{}", words.join(" ")))
            .or_insert((Origin::Generated(family), Vec::new()));
        seeds.extend(new_seeds);
        seeds.sort_by_key(|range| *range.start());
        seeds.dedup_by(|later, earlier| {
            let overlaps = later.start() <= earlier.end();
            if overlaps {
                *earlier = *earlier.start()..=*earlier.end().max(later.end());
            }
            overlaps
        });
        Ok(())
    }
}

/// Parses a number such as `7`, a range such as `1..100` that includes both ends, or a list of these with
/// commas.
fn ranges(word: &str) -> Result<Vec<RangeInclusive<u64>>, String> {
    let range = |part: &str| {
        let (first, last) = part.split_once("..").unwrap_or((part, part));
        Some(first.parse().ok()?..=last.parse().ok()?).filter(|range| !range.is_empty())
    };
    word.split(',')
        .map(|part| {
            range(part).ok_or_else(|| format!("`{part}` is neither a number nor a range such as 1..100"))
        })
        .collect()
}

/// The game files in a folder and all below it, sorted. Links to folders are not followed.
fn game_files(folder: &Path) -> std::io::Result<Vec<PathBuf>> {
    let mut files = Vec::new();
    let mut folders = vec![folder.to_owned()];
    while let Some(folder) = folders.pop() {
        for entry in folder.read_dir()? {
            let entry = entry?;
            let name = PathBuf::from(entry.file_name().to_ascii_lowercase());
            let extension = Compression::inner_extension(&name);
            if name.to_string_lossy().starts_with('.') {
                continue;
            } else if entry.file_type()?.is_dir() {
                folders.push(entry.path());
            } else if extension.is_some_and(|extension| {
                ["pg", "gm", "tlsf", "ehoa", "hoa"].iter().any(|known| extension == *known)
            }) {
                files.push(entry.path());
            }
        }
    }
    files.sort();
    Ok(files)
}
