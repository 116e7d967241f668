//! Checks the arguments of the main job against one another, before any work is done.

use clap::CommandFactory;

use super::args::{Cli, Emit, RunArgs};
use super::{Failure, input, output, tell};
use crate::manager::{Pipeline, Registry};

pub(super) fn require_one_game(args: &RunArgs) -> Result<(), Failure> {
    let Some((first, second)) = args.game.as_ref().zip(args.surplus.first()) else { return Ok(()) };
    Err(Failure::usage(explain_surplus(&first.to_string_lossy(), &second.to_string_lossy())))
}

pub(super) fn require_separate_outputs(args: &RunArgs, emit: Emit) -> Result<(), Failure> {
    let paths = [&args.output, &args.map, &args.stats_json].map(Option::as_deref);
    let to_standard_output =
        paths[1..].iter().filter(|path| path.is_some() && input::is_standard(**path)).count();
    if to_standard_output + usize::from(emit != Emit::None && input::is_standard(paths[0])) > 1 {
        return Err(Failure::usage(
            "only one output can go to standard output; name a file for the others, or add `--emit none`",
        ));
    }
    output::require_distinct(args.game.as_deref().as_slice(), &paths)
}

/// The names of the passes that `--print-after` asks for.
pub(super) fn printed_passes<'a>(
    registry: &'a Registry,
    pipeline: &Pipeline,
    args: &RunArgs,
) -> Result<Vec<&'a str>, Failure> {
    if args.print_after.iter().any(|name| name.eq_ignore_ascii_case("all")) {
        return Ok(registry.passes().map(|(name, _)| name).collect());
    }
    let canonical = |name: &String| {
        let name = registry
            .canonical_name(name.trim())
            .map_err(|cause| Failure::usage(format!("--print-after: {cause}")))?;
        let is_there = name == "deadend"
            || pipeline.pass_texts().any(|text| text.split(['[', '(']).next() == Some(name));
        if !is_there && !args.reading.common.quiet {
            tell(format_args!("warning: --print-after: the pipeline has no `{name}`"));
        }
        Ok(name)
    };
    args.print_after.iter().map(canonical).collect()
}

/// Two plain arguments are a misspelt command, flags before a command, or two games.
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
