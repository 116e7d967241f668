//! The command line. It is public only so that the program can call it, and is no part of the API.

mod answer;
mod args;
mod check;
mod commands;
mod compare;
mod describe;
mod explore;
mod file_names;
mod generate;
mod input;
mod memory;
mod output;
mod progress;
mod registry;
mod relaunch;
mod report;
mod run;
mod shrink;
mod signals;
mod solver;
mod stand_in;
mod stats;
mod synth;
mod table;
mod tune;
mod usage;
mod watchdog;

use std::ffi::OsString;
use std::io::Write;
use std::process::ExitCode;

use clap::CommandFactory;

use crate::engine::manager::Registry;
use crate::support::error::Error;
use crate::synthesis::options::Halt;
use commands::{Cli, Command};
use output::Output;

pub use memory::out_of_memory;

/// Runs the program with the arguments of the process.
pub fn main() -> ExitCode {
    relaunch::if_address_space_is_limited();
    ExitCode::from(run_program(std::env::args_os().collect()))
}

/// Runs the `pgopt` program, and returns its exit status. The first argument is the name under which it was
/// started.
///
/// The caller should exit afterwards: this function takes over the signals and the standard streams, frees
/// little memory, and may end the process itself.
pub fn run_program(arguments: Vec<OsString>) -> u8 {
    let arguments = match stand_in::tool_of_link(&arguments) {
        Some(tool) => ["pgopt".into(), tool].into_iter().chain(arguments.into_iter().skip(1)).collect(),
        None => usage::with_game_before_later_command(arguments),
    };
    let arguments = stand_in::with_usual_spelling(arguments);
    let status = stand_in::refuse_unsupported(&arguments)
        .and_then(|()| dispatch(Cli::parse_quickly(usage::expand_solve_and_help(arguments))));
    match status {
        Ok(status) => status,
        Err(Failure(status, message)) => {
            tell(format_args!("error: {message}"));
            status as u8
        }
    }
}

/// [`run_program`] with the passes of `registry`, which every command then accepts.
pub fn run_program_with(arguments: Vec<OsString>, registry: Registry) -> u8 {
    registry::set(registry);
    run_program(arguments)
}

fn dispatch(cli: Cli) -> Result<u8, Failure> {
    // The program of the Python package takes the option out before it calls this one.
    if !cli.load.is_empty() {
        return Err(Failure::usage(
            "--load needs Python: use the `pgopt` that the Python package installs, or `python -m pgopt`",
        ));
    }
    let done = match cli.command {
        None => run::run(&cli.run),
        Some(Command::Synth(args)) => return synth::synth(&args),
        Some(Command::Oink(args)) => return stand_in::oink(&args),
        Some(Command::Pgsolver(args)) => return stand_in::pgsolver(&args),
        Some(Command::Ltlsynt(args)) => return Ok(stand_in::ltlsynt(&args)),
        Some(Command::Strix(args)) => return Ok(stand_in::strix(&args)),
        Some(Command::Verify(args)) => check::verify(&args),
        Some(Command::Extend(args)) => check::extend(&args),
        Some(Command::Passes { pipeline }) => describe::passes(pipeline.as_deref()),
        Some(Command::Info { game, reading }) => describe::info(game.as_deref(), &reading),
        Some(Command::Gen { family, output, quiet }) => generate::generate(&family, output.as_deref(), quiet),
        Some(Command::Compare(args)) => compare::compare(&args),
        Some(Command::Tune(args)) => tune::tune(&args),
        Some(Command::Shrink(args)) => shrink::shrink(&args),
        Some(Command::Report(args)) => report::report(&args),
        Some(Command::Completions { shell }) => {
            // Generated into memory, since the generator panics when it cannot write.
            let mut script = Vec::new();
            clap_complete::generate(shell, &mut Cli::command(), "pgopt", &mut script);
            output::print(script)
        }
        Some(Command::Man) => Output::create(None)?.write(|sink| describe::man_page(sink))?.commit(),
    };
    done.map(|()| 0)
}

#[derive(Clone, Copy, Debug)]
enum Status {
    WrongSolution = 1,
    BadUsage = 2,
    /// Time ran out, or an outside solver failed.
    Unfinished = 3,
    /// No game meets the conditions of `shrink`.
    NoSuchGame = 4,
}

#[derive(Debug)]
struct Failure(Status, String);

impl Failure {
    fn usage(message: impl Into<String>) -> Failure {
        Failure(Status::BadUsage, message.into())
    }
}

impl From<Error> for Failure {
    fn from(error: Error) -> Failure {
        let status = match &error {
            Error::Rejected(_) | Error::PassUnsound { .. } | Error::CircuitRejected(_) => {
                Status::WrongSolution
            }
            Error::PassFailed { .. } | Error::TimedOut(_) => Status::Unfinished,
            Error::Io { .. }
            | Error::Input(_)
            | Error::Pipeline(_)
            | Error::Build(_)
            | Error::TooLarge(_)
            | Error::Mismatch(_) => Status::BadUsage,
        };
        Failure(status, error.to_string())
    }
}

impl From<Halt> for Failure {
    fn from(halt: Halt) -> Failure {
        match halt {
            Halt::Error(error) => error.into(),
            other => Failure(Status::Unfinished, other.to_string()),
        }
    }
}

/// Prints to standard error. Unlike `eprintln!`, it does not panic if that is closed.
fn tell(message: impl std::fmt::Display) {
    let _ = progress::above_the_line(|stderr| stderr.write_all(format!("{message}\n").as_bytes()));
}
