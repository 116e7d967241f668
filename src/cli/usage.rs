//! Checks the arguments of `pgopt GAME` against one another, and rewrites a first word that is an alias or is
//! ambiguous.

use std::ffi::OsString;
use std::path::Path;

use clap::{CommandFactory, Parser};

use super::args::{Emit, RunArgs};
use super::commands::Cli;
use super::file_names::{Content, warn_of_misnomer, warn_with_choices};
use super::{Failure, input, output, tell};
use crate::engine::manager::Pipeline;
use crate::game::{Game, Parity};
use crate::reader::GameReader;

pub(super) fn require_one_game(args: &RunArgs) -> Result<(), Failure> {
    let Some((first, second)) = args.game.as_ref().zip(args.surplus.first()) else { return Ok(()) };
    Err(Failure::usage(explain_surplus(&first.to_string_lossy(), &second.to_string_lossy())))
}

pub(super) fn require_separate_outputs(args: &RunArgs, emit: Emit) -> Result<(), Failure> {
    let paths = [&args.output, &args.map, &args.solving.stats_json].map(Option::as_deref);
    let to_standard_output =
        paths[1..].iter().filter(|path| path.is_some() && output::is_standard_output(**path)).count();
    if to_standard_output + usize::from(emit != Emit::None && output::is_standard_output(paths[0])) > 1 {
        return Err(Failure::usage(
            "only one output can go to standard output; name a file for the others, or add `--emit none`",
        ));
    }
    output::require_distinct(args.game.as_deref().as_slice(), &paths)
}

/// Points out where the result may not be what it seems.
pub(super) fn warn_of_surprises(args: &RunArgs, emit: Emit, pipeline: &Pipeline, game: &Game) {
    if args.reading.common.quiet {
        return;
    }
    if matches!(emit, Emit::Game | Emit::Summary) || args.evidence || pipeline.holds("reachable") {
        input::warn_of_other_start(game, args.reading.common);
    }
    if args.reading.parity == Parity::Min && (emit == Emit::Game || !args.solving.print_after.is_empty()) {
        let what = if args.evidence && emit == Emit::Game { "the evidence" } else { "the game that is left" };
        tell(format_args!("warning: {what} is written as max-parity; read it without `--parity min`"));
    }
}

pub(super) fn require_moves_to_show(args: &RunArgs, emit: Emit) -> Result<(), Failure> {
    if args.all_moves && matches!(emit, Emit::Game | Emit::Html | Emit::Summary) {
        return Err(Failure::usage("--all-moves shows only in `--emit solution` and `--emit dot`"));
    }
    Ok(())
}

/// Warns of each output file whose name promises another format.
pub(super) fn warn_of_misnomers(args: &RunArgs, emit: Emit) {
    let is_quiet = args.reading.common.quiet;
    let choices = [
        (Content::Solution, "--emit solution"),
        (Content::Game, "--emit game"),
        (Content::Drawing, "--emit dot"),
        (Content::Page, "--emit html"),
    ];
    let content = match emit {
        Emit::Solution => Some(Content::Solution),
        Emit::Game => Some(Content::Game),
        Emit::Dot => Some(Content::Drawing),
        Emit::Html => Some(Content::Page),
        Emit::Summary => Some(Content::Summary),
        Emit::None => None,
    };
    // Scripts name games and solutions in all ways, so only a choice that pgopt made itself is pointed out
    // for those.
    let is_deliberate = args.emit.is_some()
        && output::has_extension(args.output.as_deref(), &["sol", "solution", "pg", "gm"]);
    if let Some(content) = content.filter(|_| !is_deliberate) {
        warn_with_choices(args.output.as_deref(), content, &choices, is_quiet);
    }
    warn_of_misnomer(args.map.as_deref(), Content::Map, is_quiet);
    warn_of_misnomer(args.solving.stats_json.as_deref(), Content::Json, is_quiet);
}

/// The message for two positional arguments, which are a misspelt command, flags before a command, or two
/// games.
fn explain_surplus(first: &str, second: &str) -> String {
    let program = Cli::command();
    let nearest = program
        .get_subcommands()
        .map(|command| command.get_name())
        .find(|name| strsim::damerau_levenshtein(name, first) <= 1);
    match nearest {
        Some(command) if command == first => {
            format!("flags go after the command, as in `pgopt {command} --help`")
        }
        Some(command) => format!("no command is called `{first}`; did you mean `{command}`?"),
        None => format!(
            "`{first}` is no command, so it is the game, and `{second}` is one too many; `-o` names an output file"
        ),
    }
}

/// `pgopt solve GAME` is `pgopt GAME`, and `pgopt help COMMAND` is `pgopt COMMAND --help`. They are no
/// commands to the parser, since a game of either name is still read as one.
pub(super) fn expand_solve_and_help(mut arguments: Vec<OsString>) -> Vec<OsString> {
    let is_word = |arguments: &[OsString], word: &str| {
        arguments.get(1).is_some_and(|first| first == word && !Path::new(word).is_file())
    };
    if is_word(&arguments, "help") {
        arguments.remove(1);
        arguments.push("--help".into());
    }
    if is_word(&arguments, "solve") {
        arguments.remove(1);
    }
    arguments
}

/// A command that a later release added must not break a script whose game file has the same name. So the
/// first word is rewritten to `./word` if that file is a game and the other arguments suit `pgopt GAME`.
pub(super) fn with_game_before_later_command(arguments: Vec<OsString>) -> Vec<OsString> {
    const LATER_COMMANDS: [&str; 6] = ["synth", "oink", "pgsolver", "shrink", "ltlsynt", "strix"];
    let is_game = |word: &&OsString| {
        LATER_COMMANDS.iter().any(|command| *word == command)
            && Path::new(word).is_file()
            && GameReader::new().read_file(word).is_ok()
    };
    let Some(word) = arguments.get(1).filter(is_game) else { return arguments };
    let mut as_game = arguments.clone();
    as_game[1] = Path::new(".").join(word).into();
    if Cli::try_parse_from(&as_game).is_ok_and(|cli| cli.run.surplus.is_empty()) {
        as_game
    } else {
        arguments
    }
}
