//! The flags of each command, from which the help, the completions and the man page are made too.

use std::path::PathBuf;
use std::time::Duration;

use clap::builder::{PossibleValuesParser, TypedValueParser};
use clap::{Args, ValueEnum, value_parser};

use crate::engine::manager::{Registry, Stage};
use crate::game::{Parity, Start};
use crate::lab::results::Shard;
use crate::lab::tune::Goal;
use crate::synthesis::logic::problem::Semantics;
use crate::synthesis::options::DEFAULT_EFFORT;

#[derive(Args)]
pub(super) struct RunArgs {
    /// A game in PGSolver's format or a specification in TLSF or extended HOA, packed or not; standard input
    /// if it is `-` or not given
    pub(super) game: Option<PathBuf>,
    /// Taken only to explain the mistake
    #[arg(hide = true)]
    pub(super) surplus: Vec<PathBuf>,
    #[command(flatten)]
    pub(super) solving: Solving,
    /// What to write; by default the solution if the pipeline holds a complete solver, else the game that is
    /// left
    #[arg(long, value_name = "WHAT")]
    pub(super) emit: Option<Emit>,
    /// Write to this file, compressed if it ends in .gz, .bz2, .xz or .zst
    #[arg(short, long, value_name = "FILE")]
    pub(super) output: Option<PathBuf>,
    /// Keep only the reason for the start node's winner: the few nodes that a well-chosen strategy of hers
    /// reaches
    #[arg(long, conflicts_with_all = ["map", "incomplete"])]
    pub(super) evidence: bool,
    /// Give each node a set of moves, of which any choice wins
    #[arg(long, conflicts_with = "map")]
    pub(super) all_moves: bool,
    /// Explore the game from its start node, only until that is decided, and write a partial solution
    #[arg(long, conflicts_with_all = ["map", "print_after"])]
    pub(super) explore: bool,
    /// With --explore, give up after this many nodes
    #[arg(long, value_name = "N", requires = "explore")]
    pub(super) max_nodes: Option<usize>,
    /// The game was cut off; decide what holds however it goes on at the nodes that it does not define
    #[arg(long, conflicts_with_all = ["map", "print_after", "explore"])]
    pub(super) incomplete: bool,
    /// Write the map that `pgopt extend` needs
    #[arg(long, value_name = "FILE")]
    pub(super) map: Option<PathBuf>,
    #[command(flatten)]
    pub(super) reading: Reading,
}

/// How to run a pipeline on one game.
#[derive(Args)]
pub(super) struct Solving {
    /// The passes to run; `pgopt passes` lists them. In `synth`, each stage that has none takes its default
    #[arg(short, long, value_name = "PIPELINE", default_value = "solve")]
    pub(super) passes: String,
    /// Check the result before writing anything
    #[arg(long)]
    pub(super) verify: bool,
    /// Check after each pass on a game, and name the one at fault
    #[arg(long)]
    pub(super) verify_each: bool,
    /// Show what is left after this pass, or after `all`
    #[arg(long, value_name = "PASS", value_delimiter = ',')]
    pub(super) print_after: Vec<String>,
    /// Show what each pass did
    #[arg(long)]
    pub(super) stats: bool,
    /// Write what each pass did as JSON
    #[arg(long, value_name = "FILE")]
    pub(super) stats_json: Option<PathBuf>,
    /// The solver for the pass `external`: oink, pgsolver, or a command with {game} and {solution}
    #[arg(long, value_name = "COMMAND")]
    pub(super) solver: Option<String>,
    /// Stop after this long; of a game, what is decided is still written
    #[arg(long, value_name = "SECONDS", value_parser = seconds)]
    pub(super) timeout: Option<Duration>,
}

impl Solving {
    /// Whether the result is to be checked, which `--verify-each` implies.
    pub(super) fn is_verified(&self) -> bool {
        self.verify || self.verify_each
    }
}

#[derive(Args)]
pub(super) struct SynthArgs {
    /// A file in TLSF, or a deterministic automaton in extended HOA, packed or not; standard input if it is
    /// `-` or not given
    #[arg(conflicts_with_all = ["formula", "formula_file"])]
    pub(super) spec: Option<PathBuf>,
    #[command(flatten)]
    pub(super) formula: FormulaArgs,
    /// Print only the verdict
    #[arg(long, conflicts_with_all = ["output", "emit", "effort", "counter_strategy"])]
    pub(super) realizability: bool,
    /// If there is no controller, write the environment's winning strategy in its place
    #[arg(long)]
    pub(super) counter_strategy: bool,
    /// If a formula is unrealizable, name a minimal set of its guarantees that is too
    #[arg(long)]
    pub(super) core: bool,
    /// Turn off these passes of synthesis
    #[arg(long, value_name = "PASS", value_delimiter = ',', value_parser = pass_of_synthesis)]
    pub(super) without: Vec<String>,
    /// Write the controller to this file, in binary AIGER if it ends in .aig
    #[arg(short, long, value_name = "FILE")]
    pub(super) output: Option<PathBuf>,
    /// The form of the controller: a circuit, a Mealy machine or a drawing; `ltl` writes the specification as
    /// a formula instead [default: aiger, or verilog for `-o FILE.v`]
    #[arg(long, value_name = "WHAT")]
    pub(super) emit: Option<ControllerForm>,
    /// How hard to try for a small circuit; 0 takes the first that is found
    #[arg(long, value_name = "N", default_value_t = DEFAULT_EFFORT)]
    pub(super) effort: u32,
    /// Exit with 10 if it is realizable and 20 if not, as Knor does
    #[arg(long)]
    pub(super) exit_codes: bool,
    #[command(flatten)]
    pub(super) solving: Solving,
    #[command(flatten)]
    pub(super) common: Common,
}

/// What a specification in LTL or TLSF may need beside its file.
#[derive(Args, Default)]
#[group(skip)]
pub(super) struct FormulaArgs {
    /// The specification as an LTL formula, such as 'G(r -> F g)'
    #[arg(short, long, value_name = "LTL", allow_hyphen_values = true, conflicts_with = "formula_file")]
    pub(super) formula: Option<String>,
    /// Read an LTL formula from this file
    #[arg(short = 'F', long, value_name = "FILE")]
    pub(super) formula_file: Option<PathBuf>,
    /// The inputs of an LTL formula; by default all signals that are not outputs
    #[arg(long, value_name = "NAME,...")]
    pub(super) ins: Option<Vec<String>>,
    /// Its outputs; by default all signals that are not inputs
    #[arg(long, value_name = "NAME,...")]
    pub(super) outs: Option<Vec<String>>,
    /// Give a parameter of a TLSF file this value
    #[arg(long, value_name = "NAME=N", value_delimiter = ',', value_parser = parameter)]
    pub(super) param: Vec<(String, i64)>,
    /// With `moore` the controller moves first in each step; the default is `mealy`, or what a TLSF file says
    #[arg(long, value_name = "KIND", value_parser = semantics(), ignore_case = true)]
    pub(super) semantics: Option<Semantics>,
}

#[derive(Clone, Copy, PartialEq, Eq, ValueEnum)]
pub(super) enum ControllerForm {
    Aiger,
    Verilog,
    Hoa,
    Dot,
    Ltl,
    None,
}

#[derive(Clone, Copy, PartialEq, Eq, ValueEnum)]
pub(super) enum Emit {
    Solution,
    Game,
    Dot,
    Html,
    Summary,
    None,
}

#[derive(Args, Clone, Copy)]
pub(super) struct Reading {
    /// Whether the highest or the lowest priority decides; no file says which
    #[arg(long, default_value = "max", value_parser = parity())]
    pub(super) parity: Parity,
    /// The start node: an id, or `first` for the first one listed; by default the file's, or else the lowest
    /// id
    #[arg(long, value_name = "ID|first", value_parser = start)]
    pub(super) start: Option<Start>,
    #[command(flatten)]
    pub(super) common: Common,
}

#[derive(Args, Clone, Copy)]
pub(super) struct Common {
    /// The most threads to work at a time; 0 is one per core
    #[arg(long, value_name = "N", default_value_t = 0, value_parser = value_parser!(u16).range(..=4096))]
    pub(super) threads: u16,
    /// Show no warnings and no progress
    #[arg(short, long)]
    pub(super) quiet: bool,
}

#[derive(Args)]
pub(super) struct VerifyArgs {
    /// The game or the specification, or `-` for standard input; leave it out after -f or -F
    pub(super) game: PathBuf,
    /// The solution, the circuit in AIGER or the machine in HOA, or `-` for standard input
    #[arg(required_unless_present_any = ["formula", "formula_file"], conflicts_with_all = ["formula", "formula_file"])]
    pub(super) solution: Option<PathBuf>,
    #[command(flatten)]
    pub(super) formula: FormulaArgs,
    /// Allow undecided nodes
    #[arg(long)]
    pub(super) partial: bool,
    /// The game was cut off, and the solution must hold however it goes on; this implies --partial
    #[arg(long)]
    pub(super) incomplete: bool,
    /// Give up after this long
    #[arg(long, value_name = "SECONDS", value_parser = seconds)]
    pub(super) timeout: Option<Duration>,
    #[command(flatten)]
    pub(super) reading: Reading,
}

#[derive(Args)]
pub(super) struct ExtendArgs {
    /// The whole game
    pub(super) game: PathBuf,
    /// The file that --map wrote
    pub(super) map: PathBuf,
    /// A solution of the game that was left, or `-` for standard input
    pub(super) solution: PathBuf,
    /// Write to this file, compressed if it ends in .gz, .bz2, .xz or .zst
    #[arg(short, long, value_name = "FILE")]
    pub(super) output: Option<PathBuf>,
    /// Allow undecided nodes in the solution
    #[arg(long)]
    pub(super) partial: bool,
    /// Not needed, since the map says it; an error if the map says otherwise
    #[arg(long, value_parser = parity())]
    pub(super) parity: Option<Parity>,
    #[command(flatten)]
    pub(super) common: Common,
}

#[derive(Args)]
pub(super) struct Experiment {
    /// Files, folders, or generated games such as 'gen:ladder 100,200' and 'gen:random 500 50 1 5 --seed
    /// 1..1000'
    #[arg(required = true)]
    pub(super) games: Vec<PathBuf>,
    /// The solver for the pass `external`
    #[arg(long, value_name = "COMMAND")]
    pub(super) solver: Option<String>,
    #[command(flatten)]
    pub(super) reading: Reading,
}

#[derive(Args)]
pub(super) struct CompareArgs {
    /// A pipeline; give this once for each
    #[arg(short, long, value_name = "PIPELINE", required = true)]
    pub(super) passes: Vec<String>,
    /// Add each result to this JSON Lines file, and skip the runs that it already has
    #[arg(short, long, value_name = "FILE")]
    pub(super) output: Option<PathBuf>,
    /// Write the results as CSV too
    #[arg(long, value_name = "FILE")]
    pub(super) csv: Option<PathBuf>,
    /// The time limit for each run
    #[arg(long, value_name = "SECONDS", default_value = "60", value_parser = seconds)]
    pub(super) timeout: Duration,
    /// Run each this many times, and take the median
    #[arg(long, visible_alias = "repeats", value_name = "N", default_value_t = 1, value_parser = value_parser!(u32).range(1..))]
    pub(super) repeat: u32,
    /// Run each pipeline once, and take no times
    #[arg(long, conflicts_with = "repeat")]
    pub(super) counts: bool,
    /// Decide only each game's start node, as `pgopt --explore` does, and count the nodes explored
    #[arg(long)]
    pub(super) explore: bool,
    /// Take only the Ith of every N games; I may run from 1 to N, or from 0 to N-1
    #[arg(long, value_name = "I/N", default_value = "1/1", value_parser = shard)]
    pub(super) shard: Shard,
    #[command(flatten)]
    pub(super) experiment: Experiment,
}

#[derive(Args)]
pub(super) struct TuneArgs {
    /// The passes to put in order; by default the partial solvers, and for least time the complete ones too
    #[arg(short, long, value_name = "PASS,...")]
    pub(super) passes: Option<String>,
    /// What to minimise: the time to solve the games, or the nodes left and then the time
    #[arg(long, default_value = "time")]
    pub(super) goal: Goal,
    /// How long to search and score
    #[arg(long, value_name = "SECONDS", default_value = "30", value_parser = seconds)]
    pub(super) budget: Duration,
    /// The most passes in a pipeline
    #[arg(long, value_name = "N", default_value_t = 6, value_parser = value_parser!(u16).range(1..))]
    pub(super) length: u16,
    /// How many pipelines to print beside the default
    #[arg(long, value_name = "N", default_value_t = 5, value_parser = value_parser!(u16).range(1..))]
    pub(super) top: u16,
    /// Chooses the third of the games that is held out of the search
    #[arg(long, default_value_t = 0)]
    pub(super) seed: u64,
    #[command(flatten)]
    pub(super) experiment: Experiment,
}

#[derive(Args)]
#[command(group = clap::ArgGroup::new("conditions").required(true).multiple(true))]
pub(super) struct ShrinkArgs {
    /// This pipeline leaves a node
    #[arg(long, value_name = "PIPELINE", group = "conditions")]
    pub(super) unfinished: Vec<String>,
    /// This pipeline leaves no node
    #[arg(long, value_name = "PIPELINE", group = "conditions")]
    pub(super) finished: Vec<String>,
    /// A pass or an outside solver of this pipeline answers wrongly, fails or crashes
    #[arg(long, value_name = "PIPELINE", group = "conditions")]
    pub(super) unsound: Vec<String>,
    /// This command ends with exit status 0; it gets the game in place of {game}, or else on standard input
    #[arg(long, value_name = "COMMAND", group = "conditions")]
    pub(super) test: Vec<String>,
    /// Write to this file, compressed if it ends in .gz, .bz2, .xz or .zst
    #[arg(short, long, value_name = "FILE")]
    pub(super) output: Option<PathBuf>,
    /// Shrink this many of the games that meet the conditions, and keep the smallest result
    #[arg(long, value_name = "N", default_value_t = 8, value_parser = value_parser!(u32).range(1..))]
    pub(super) starts: u32,
    /// When no step helps, try 30 times this many random changes; by default 10, or 0 if a check starts a
    /// process
    #[arg(long, value_name = "N")]
    pub(super) effort: Option<u32>,
    /// Stop after this long, and write the smallest game so far
    #[arg(long, value_name = "SECONDS", value_parser = seconds)]
    pub(super) timeout: Option<Duration>,
    /// The time limit for one run of a pipeline or a command, after which its condition counts as false
    #[arg(long, value_name = "SECONDS", default_value = "10", value_parser = seconds)]
    pub(super) test_timeout: Duration,
    #[command(flatten)]
    pub(super) experiment: Experiment,
}

#[derive(Args)]
pub(super) struct ReportArgs {
    /// Files written by `pgopt compare -o`
    #[arg(required = true)]
    pub(super) results: Vec<PathBuf>,
    /// Write the page to this file, and the table of totals to standard output
    #[arg(short, long, value_name = "FILE")]
    pub(super) output: Option<PathBuf>,
    /// Write the merged results as CSV too
    #[arg(long, value_name = "FILE")]
    pub(super) csv: Option<PathBuf>,
}

fn parity() -> impl TypedValueParser<Value = Parity> {
    PossibleValuesParser::new(["max", "min"])
        .map(|word| if word == "min" { Parity::Min } else { Parity::Max })
}

pub(super) fn semantics() -> impl TypedValueParser<Value = Semantics> {
    PossibleValuesParser::new(["mealy", "moore"])
        .map(|word| if word.eq_ignore_ascii_case("moore") { Semantics::Moore } else { Semantics::Mealy })
}

fn pass_of_synthesis(text: &str) -> Result<String, String> {
    match Registry::default().look_up(text.trim())? {
        (name, Stage::Game | Stage::Whole) => {
            Err(format!("`{name}` is not one of the passes of synthesis; choose it or leave it out with -p"))
        }
        (name, _) => Ok(name.to_owned()),
    }
}

pub(super) fn parameter(text: &str) -> Result<(String, i64), &'static str> {
    let pair = text
        .split_once('=')
        .and_then(|(name, value)| Some((name.trim().to_owned(), value.trim().parse().ok()?)));
    pair.ok_or("expected a name and an integer, such as n=4")
}

fn start(text: &str) -> Result<Start, &'static str> {
    if text == "first" {
        Ok(Start::First)
    } else {
        text.parse().map(Start::Id).map_err(|_| "expected the id of a node, or `first`")
    }
}

fn seconds(text: &str) -> Result<Duration, &'static str> {
    let duration = text.parse().ok().and_then(|seconds| Duration::try_from_secs_f64(seconds).ok());
    duration.ok_or("expected a number of seconds, such as 10 or 0.5")
}

fn shard(text: &str) -> Result<Shard, &'static str> {
    let numbers: Option<(u64, u64)> =
        text.split_once('/').and_then(|(index, count)| index.parse().ok().zip(count.parse().ok()));
    numbers
        .filter(|&(index, count)| index <= count && count > 0)
        .map(|(index, of)| Shard { index: if index == 0 { of } else { index }, of })
        .ok_or("expected I/N with I at most N, such as 2/8")
}
