//! The commands of the program, and the opening of its help.

use std::ffi::OsString;
use std::path::PathBuf;

use clap::{Args, FromArgMatches, Parser, Subcommand};

use super::args::{
    CompareArgs, ExtendArgs, Reading, ReportArgs, RunArgs, ShrinkArgs, SynthArgs, TuneArgs, VerifyArgs,
};
use super::stand_in::{LtlsyntArgs, OinkArgs, PgsolverArgs, StrixArgs};
use crate::game::generate::Family;

const ABOUT: &str = "Solve or shrink a parity game with a pipeline of passes.

Examples:
  pgopt game.pg                                   solve, and print the solution
  pgopt game.pg -p selfloop,psolB,lift,zielonka --verify --stats
  pgopt game.pg -p selfloop,psolB | oink          hand what is left to another solver
  pgopt game.pg -p psolB,external --solver oink   ...and extend its answer to the whole game
  pgopt synth spec.tlsf --verify -o circuit.aig   build a controller, and model-check it
  pgopt compare -p zielonka -p psolB,zielonka games/";

const EXIT_STATUS: &str = "Exit status: 0 done, 1 a solution or a circuit is wrong, 2 bad usage or input, 3 time ran out or an outside solver failed, 4 no game meets the conditions of `shrink`.";

#[derive(Parser)]
#[command(name = "pgopt", version, about = ABOUT, after_help = EXIT_STATUS, max_term_width = 110)]
#[command(args_conflicts_with_subcommands = true, disable_help_subcommand = true)]
pub(super) struct Cli {
    #[command(subcommand)]
    pub(super) command: Option<Command>,
    #[command(flatten)]
    pub(super) run: RunArgs,
    /// Run this Python file first, so that pipelines can name the passes that it registers
    #[arg(long, value_name = "FILE", global = true)]
    pub(super) load: Vec<PathBuf>,
}

#[derive(Subcommand)]
pub(super) enum Command {
    /// Build a controller for a specification in LTL, TLSF or extended HOA
    Synth(SynthArgs),
    /// Check a solution against its game, or a controller or counter-strategy against its specification
    Verify(VerifyArgs),
    /// Turn a solution of the game that was left into one of the whole game
    Extend(ExtendArgs),
    /// List the passes
    Passes {
        /// Print the passes that this named pipeline stands for
        #[arg(value_parser = ["solve", "reduce", "synthesise"])]
        pipeline: Option<String>,
    },
    /// Print the size and shape of a game
    Info {
        /// The game; standard input if it is `-` or not given
        game: Option<PathBuf>,
        #[command(flatten)]
        reading: Reading,
    },
    /// Generate a game
    #[command(subcommand_value_name = "FAMILY", subcommand_help_heading = "Families")]
    Gen {
        #[command(subcommand)]
        family: Family,
        /// Write to this file, compressed if it ends in .gz, .bz2, .xz or .zst
        #[arg(short, long, value_name = "FILE", global = true)]
        output: Option<PathBuf>,
        /// Show no progress
        #[arg(short, long, global = true)]
        quiet: bool,
    },
    /// Run pipelines on many games, and compare them
    Compare(CompareArgs),
    /// Search for the best order of passes
    Tune(TuneArgs),
    /// Find a small game that defeats a pipeline, or meets other conditions
    Shrink(ShrinkArgs),
    /// Merge results of `compare` into one HTML page
    Report(ReportArgs),
    /// Stand in for Oink: take its arguments, and print what its callers parse
    Oink(OinkArgs),
    /// Stand in for PGSolver: take its arguments, and print what its callers parse
    Pgsolver(PgsolverArgs),
    /// Stand in for Spot's ltlsynt, with its arguments, output and exit status
    Ltlsynt(LtlsyntArgs),
    /// Stand in for Strix, with its arguments, output and exit status
    Strix(StrixArgs),
    /// Print completions for a shell
    Completions { shell: clap_complete::Shell },
    /// Print the man page
    Man,
}

impl Cli {
    /// `parse_from`, but without setting up the commands if no argument names one. That is a tenth of a short
    /// run.
    pub(super) fn parse_quickly(arguments: Vec<OsString>) -> Cli {
        let is_command = |word: &OsString| {
            word.to_str().is_some_and(|word| word == "help" || Command::has_subcommand(word))
        };
        if !arguments.iter().any(is_command)
            && let Ok(mut matches) =
                RunArgs::augment_args(clap::Command::new("pgopt")).try_get_matches_from(&arguments)
            && let Ok(run) = RunArgs::from_arg_matches_mut(&mut matches)
        {
            return Cli { command: None, run, load: Vec::new() };
        }
        // Help and errors come from here, and so are the same either way.
        Cli::parse_from(arguments)
    }
}
