//! `pgopt oink`, `pgsolver`, `ltlsynt` and `strix`: the arguments of these tools, and the lines that their
//! callers parse.

mod ltlsynt;
mod ltlsynt_args;
mod oink;
mod oink_args;
mod oink_log;
mod partition;
mod pgsolver;
mod pgsolver_args;
mod solvers;
mod strix;
mod strix_args;
mod verdict_first;

use std::ffi::OsString;
use std::path::Path;

use super::{Failure, input};
use crate::game::Game;
use crate::reader::GameReader;
use crate::support::error::Error;

pub(super) use ltlsynt::ltlsynt;
pub(super) use ltlsynt_args::LtlsyntArgs;
pub(super) use oink::oink;
pub(super) use oink_args::OinkArgs;
pub(super) use pgsolver::pgsolver;
pub(super) use pgsolver_args::PgsolverArgs;
pub(super) use strix::strix;
pub(super) use strix_args::StrixArgs;

const VERSION: &str = env!("CARGO_PKG_VERSION");

/// The command of a stand-in, if the program was started under its name, as through a link.
pub(super) fn tool_of_link(arguments: &[OsString]) -> Option<OsString> {
    let name = Path::new(arguments.first()?).file_stem()?;
    ["oink", "pgsolver", "ltlsynt", "strix"].iter().any(|tool| name == *tool).then(|| name.to_owned())
}

/// Spells the tools' flags in a way that clap can parse.
pub(super) fn with_usual_spelling(mut arguments: Vec<OsString>) -> Vec<OsString> {
    let respell = match arguments.get(1) {
        Some(command) if command == "oink" => oink_args::respell,
        Some(command) if command == "ltlsynt" => ltlsynt_args::respell,
        Some(command) if command == "pgsolver" => pgsolver_args::respell,
        _ => return arguments,
    };
    for argument in arguments[2..].iter_mut().take_while(|argument| *argument != "--") {
        if let Some(usual) = argument.to_str().and_then(respell) {
            *argument = usual.into();
        }
    }
    arguments
}

/// Refuses by name a flag that the real tool has and pgopt cannot heed. This comes before the flags are
/// parsed, so that no complaint about the other flags hides it.
pub(super) fn refuse_unsupported(arguments: &[OsString]) -> Result<(), Failure> {
    let reason_against = match arguments.get(1) {
        Some(command) if command == "ltlsynt" => ltlsynt_args::reason_against,
        Some(command) if command == "strix" => strix_args::reason_against,
        _ => return Ok(()),
    };
    let words: Vec<_> =
        arguments[2..].iter().map(|word| word.to_string_lossy()).take_while(|word| word != "--").collect();
    for (position, word) in words.iter().enumerate() {
        let (flag, value) = match (word.split_once('='), word.strip_prefix("-o")) {
            (Some((flag, value)), _) => (flag, Some(value)),
            (None, Some(value)) if !value.is_empty() => ("-o", Some(value)),
            _ => (&**word, None),
        };
        let next = words.get(position + 1).map(|next| &**next).filter(|next| !next.starts_with('-'));
        if let Some(reason) = reason_against(flag, value.or(next)) {
            return Err(Failure::usage(format!("`{flag}` is not supported: {reason}")));
        }
    }
    Ok(())
}

/// The game, and its warnings on a line each.
fn read_game(path: Option<&Path>, keeps_labels: bool, threads: usize) -> Result<(Game, Vec<String>), Error> {
    let mut reader = GameReader::new().labels(keeps_labels).threads(threads);
    let game = reader.read_source(input::open_main_input(path)?)?;
    game.prepare_predecessors();
    let warnings =
        reader.warnings().iter().map(|warning| format!("warning: {}", warning.headline())).collect();
    Ok((game, warnings))
}
