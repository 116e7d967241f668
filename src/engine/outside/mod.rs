//! Runs an outside solver on a game and checks its answer.

mod child;
pub(crate) mod command;
mod watchdog;

use std::path::Path;

use self::child::Ending;
use self::command::{Finished, GAME, GameCommand, SOLUTION};
use crate::engine::arena::{Reason, Stop};
use crate::format::source::Source;
use crate::game::verify::verify;
use crate::game::{Game, Solution};

/// How to call an outside solver: `oink`, `pgsolver`, or a command line such as
/// `oink --zlk {game} {solution}`.
///
/// Without `{game}` the game goes to standard input, and without `{solution}` the solution comes from
/// standard output. Words are split as a shell would, but no shell runs.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct SolverCommand {
    command: GameCommand,
}

/// Why a text is not a [`SolverCommand`].
#[derive(Debug, thiserror::Error)]
#[error("the solver's command is empty or has a quote that is not closed")]
#[non_exhaustive]
pub struct BadSolverCommand;

impl std::str::FromStr for SolverCommand {
    type Err = BadSolverCommand;

    fn from_str(text: &str) -> Result<SolverCommand, BadSolverCommand> {
        let GameCommand { mut words } = GameCommand::split(text).ok_or(BadSolverCommand)?;
        let preset: &[&str] = match Path::new(&words[0]).file_stem().and_then(|stem| stem.to_str()) {
            Some("oink") if words.len() == 1 => &[GAME, SOLUTION],
            Some("pgsolver") if words.len() == 1 => &["-global", "recursive", "--printsolonly", GAME],
            _ => &[],
        };
        words.extend(preset.iter().map(|&word| word.to_owned()));
        Ok(SolverCommand { command: GameCommand { words } })
    }
}

impl SolverCommand {
    /// The solver's verified, full solution of `game`, whose ids are its indices.
    pub(crate) fn solve(&self, game: &Game, is_out_of_time: impl Fn() -> bool) -> Result<Solution, Stop> {
        let program = &self.command.words[0];
        let mentions = |placeholder: &str| self.command.mentions(placeholder);
        let finished = self.command.run(game, is_out_of_time).map_err(Stop::failed)?;
        let Finished { run, solution_path, most_bytes, .. } = &finished;

        let report = |what: String| format!("`{program}` {what}{}", run.output_tail());
        let failure = match run.ending {
            Ending::OutOfTime => {
                return Err(Reason::TimedOut(Some(report("had not answered, and was stopped".into()))).into());
            }
            Ending::TooMuchOutput => format!("wrote more than {} MiB, and was stopped", most_bytes >> 20),
            Ending::Exit(status) if !status.success() => format!("ended with {status}"),
            Ending::Exit(_) if mentions(SOLUTION) && !solution_path.is_file() => {
                "wrote no solution".to_owned()
            }
            Ending::Exit(_) => {
                let source = if mentions(SOLUTION) {
                    Source::file(solution_path)
                } else {
                    Ok(Source::bytes("", &run.output))
                };
                let answer = source.and_then(|mut source| {
                    source.name = "its answer".to_owned();
                    Solution::read_source(game, source, 1)
                });
                match answer.and_then(|answer| Ok(verify(game, &answer).map(|()| answer)?)) {
                    Ok(answer) => return Ok(answer),
                    Err(crate::support::error::Error::Rejected(rejection)) => {
                        format!("gave a wrong solution of the game that was left: {rejection}")
                    }
                    Err(error) => format!("gave no solution: {error}"),
                }
            }
        };
        let mut message = report(failure);
        if !mentions(SOLUTION) && (self.is_named("oink") || (!mentions(GAME) && !self.is_named("pgsolver"))) {
            message += &format!(
                "\nwithout {GAME} and {SOLUTION}, the game goes to its standard input and the solution must come from its standard output; Oink needs them, as in `oink --zlk {GAME} {SOLUTION}`"
            );
        }
        Err(Stop::failed(message))
    }

    fn is_named(&self, name: &str) -> bool {
        Path::new(&self.command.words[0]).file_stem().is_some_and(|stem| stem == name)
    }
}
