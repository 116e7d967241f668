//! Turns arguments into games, pipelines and options.

use std::io;
use std::path::Path;
use std::time::{Duration, Instant};

use super::args::{Common, FormulaArgs, Reading};
use super::{Failure, memory, signals, tell};
use crate::engine::manager::{Pipeline, RunOptions};
use crate::format::source::Source;
use crate::game::{Game, Node};
use crate::lab::games::{LoadOptions, start_warning};
use crate::reader::GameReader;
use crate::support::deadline::Deadline;
use crate::support::error::{Diagnostic, Error, FaultKind};
use crate::synthesis::formats::ltl::name_lists::split_names;
use crate::synthesis::specification::{FormulaOptions, Specification};

pub(super) fn is_standard(path: Option<&Path>) -> bool {
    path.is_none_or(|path| path.as_os_str() == "-")
}

pub(super) fn open(path: Option<&Path>) -> Result<Source<'static>, Error> {
    path.filter(|_| !is_standard(path))
        .map_or_else(|| Ok(Source::stream("<stdin>", io::stdin())), Source::file)
}

pub(super) fn require_one_standard_input(paths: &[&Path]) -> Result<(), Failure> {
    let count = paths.iter().filter(|path| is_standard(Some(path))).count();
    if count <= 1 { Ok(()) } else { Err(Failure::usage("only one file can come from standard input")) }
}

/// Reads the game of a command that has no `--incomplete`.
pub(super) fn read_game(path: Option<&Path>, reading: &Reading, keeps_labels: bool) -> Result<Game, Failure> {
    Ok(read_with_frontier(path, reading, keeps_labels, None, None)?.0)
}

/// The game and its unexplored nodes. `is_incomplete` is the value of `--incomplete`, if the command has that
/// flag. Without the flag set there are no such nodes.
pub(super) fn read_with_frontier(
    path: Option<&Path>,
    reading: &Reading,
    keeps_labels: bool,
    deadline: Option<Instant>,
    is_incomplete: Option<bool>,
) -> Result<(Game, Vec<Node>), Failure> {
    let Reading { parity, start, common: Common { threads, quiet } } = *reading;
    let mut reader = GameReader::new().parity(parity).labels(keeps_labels).threads(threads.into());
    reader.deadline = Deadline::at(deadline);
    reader.frontier = (is_incomplete == Some(true)).then(Vec::new);
    let mut game = reader.read_source(open_main_input(path)?).map_err(|error| match error {
        Error::Input(mut fault) if fault.kind == FaultKind::CutOff && is_incomplete == Some(false) => {
            fault.message += "; if the game was cut off, `--incomplete` reads it";
            Error::Input(fault)
        }
        other => other,
    })?;
    warn(reader.warnings(), quiet);
    if let Some(start) = start {
        game.set_start(start).map_err(Failure::usage)?;
    }
    let frontier = reader.frontier.into_iter().flatten().filter_map(|id| game.node(id)).collect();
    Ok((game, frontier))
}

/// `path` counts unless `args` have a formula or its file.
pub(super) fn read_specification(
    path: Option<&Path>,
    args: &FormulaArgs,
    deadline: Option<Instant>,
    common: Common,
) -> Result<Specification, Failure> {
    let options = formula_options(args);
    let is_ltl = args.formula.is_some() || args.formula_file.is_some();
    let has_lists = options.inputs.is_some() || options.outputs.is_some();
    if let Some(name) = args.formula.as_ref().filter(|text| text.contains('.') && Path::new(text).is_file()) {
        return Err(Failure::usage(format!("{name} is a file, and -f takes a formula; leave out the -f")));
    } else if is_ltl && !has_lists {
        return Err(Failure::usage(
            "an LTL formula needs --ins or --outs, as in `-f 'G(r -> F g)' --outs g`; a file in TLSF takes no -F",
        ));
    } else if let Some(path) =
        path.filter(|path| !is_ltl && has_lists && !is_standard(Some(path)) && !path.exists())
    {
        return Err(Failure::usage(format!("there is no file {}; a formula goes after -f", path.display())));
    }
    let source = match &args.formula {
        Some(formula) => Source::bytes("<formula>", formula.as_bytes()),
        None => open_main_input(args.formula_file.as_deref().or(path))?,
    };
    let specification = Specification::read_source_as(source, &options, Deadline::at(deadline))?;
    warn(specification.warnings(), common.quiet);
    Ok(specification)
}

fn formula_options(args: &FormulaArgs) -> FormulaOptions {
    let [inputs, outputs] = [&args.ins, &args.outs].map(|lists| lists.as_deref().map(signal_names));
    FormulaOptions {
        inputs,
        outputs,
        parameters: args.param.clone(),
        semantics: args.semantics,
        ..FormulaOptions::default()
    }
}

/// The names in lists such as `a, b`.
pub(super) fn signal_names(lists: &[String]) -> Vec<String> {
    lists.iter().flat_map(|list| split_names(list)).collect()
}

/// Opens the one game or specification of a command, and registers its name for the message if memory runs
/// out.
pub(super) fn open_main_input(path: Option<&Path>) -> Result<Source<'static>, Error> {
    let source = open(path)?;
    std::mem::forget(memory::begin(0, source.name.clone()));
    Ok(source)
}

pub(super) fn warn(warnings: &[Diagnostic], is_quiet: bool) {
    if !is_quiet {
        for warning in warnings {
            match warning.kind {
                FaultKind::Note => tell(format_args!("note: {}", warning.headline())),
                _ => tell(format_args!("warning: {warning}")),
            }
        }
    }
}

/// For a command whose result depends on the start node.
pub(super) fn warn_of_other_start(game: &Game, common: Common) {
    if let Some(warning) = start_warning(game)
        && !common.quiet
    {
        tell(format_args!("warning: {warning}"));
    }
}

pub(super) fn load_options(reading: Reading, pipelines: &[Pipeline], time_limit: Duration) -> LoadOptions {
    LoadOptions { start: reading.start, ..LoadOptions::new(reading.parity, pipelines, time_limit) }
}

/// The options that `--solver` gives, checked against the pipelines that will run.
pub(super) fn run_options(
    solver: Option<&str>,
    pipelines: &[Pipeline],
    common: Common,
) -> Result<RunOptions, Failure> {
    let solver =
        solver.map(str::parse).transpose().map_err(|error| Failure::usage(format!("--solver: {error}")))?;
    match (pipelines.iter().any(Pipeline::needs_solver), &solver) {
        (true, None) => {
            return Err(Failure::usage("the pass `external` needs --solver, as in `--solver oink`"));
        }
        (false, Some(_)) if !common.quiet => {
            tell("warning: --solver has no effect without the pass `external`")
        }
        _ => {}
    }
    if pipelines.iter().flat_map(Pipeline::pass_texts).any(|text| text.starts_with("external")) {
        signals::clean_up_on_interrupt();
    }
    // Experiments spread their games over the threads, and give each run one.
    Ok(RunOptions { solver, threads: 1, ..RunOptions::default() })
}
