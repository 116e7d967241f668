//! What must stay true of a game while it shrinks.

use std::panic::{AssertUnwindSafe, catch_unwind};
use std::sync::atomic::{AtomicU64, Ordering};
use std::time::Instant;

use crate::engine::manager::{Pipeline, RunOptions};
use crate::engine::outside::command::{CANNOT_START, GameCommand};
use crate::game::Game;
use crate::game::verify::verify_partial;
use crate::lab::measure::open_count;
use crate::support::deadline::Deadline;
use crate::support::error::Error;

/// A function of the caller's that decides a condition. An error ends the search.
pub type Predicate = dyn Fn(&Game) -> Result<bool, Error> + Send + Sync;

/// A property of a game.
pub struct Condition(Kind);

enum Kind {
    /// The pipeline runs to its end, and leaves no node if `finishes`, or else some node.
    Ends {
        pipeline: Pipeline,
        finishes: bool,
    },
    Unsound(Pipeline),
    /// The command, and its text for messages.
    Command(GameCommand, String),
    Predicate(Box<Predicate>),
}

impl Condition {
    /// The pipeline leaves a node.
    pub fn unfinished(pipeline: Pipeline) -> Condition {
        Condition(Kind::Ends { pipeline, finishes: false })
    }

    /// The pipeline leaves no node.
    pub fn finished(pipeline: Pipeline) -> Condition {
        Condition(Kind::Ends { pipeline, finishes: true })
    }

    /// A pass or an outside solver answers wrongly, fails or crashes.
    pub fn unsound(pipeline: Pipeline) -> Condition {
        Condition(Kind::Unsound(pipeline))
    }

    /// The command ends with exit status 0. `None` if the text is empty, or has a quote that is not closed.
    pub fn command(text: &str) -> Option<Condition> {
        GameCommand::split(text).map(|command| Condition(Kind::Command(command, text.to_owned())))
    }

    /// The function returns true.
    pub fn predicate(function: Box<Predicate>) -> Condition {
        Condition(Kind::Predicate(function))
    }

    fn name(&self) -> String {
        match &self.0 {
            Kind::Ends { pipeline, finishes: true } => format!("finished by `{pipeline}`"),
            Kind::Ends { pipeline, finishes: false } => format!("unfinished by `{pipeline}`"),
            Kind::Unsound(pipeline) => format!("`{pipeline}` is unsound"),
            Kind::Command(_, text) => format!("`{text}` ends with status 0"),
            Kind::Predicate(_) => "the function returns true".to_owned(),
        }
    }

    /// Whether a check only runs passes, with no outside solver.
    pub(super) fn is_cheap(&self) -> bool {
        matches!(&self.0, Kind::Ends { pipeline, .. } | Kind::Unsound(pipeline) if !pipeline.holds("external"))
    }
}

/// Why the search ends early.
pub(super) enum Halt {
    Deadline,
    Error(Error),
}

pub(super) struct Checker<'a> {
    conditions: &'a [Condition],
    /// The time limit in these options is that of one check.
    options: &'a RunOptions,
    /// The deadline of the whole search.
    deadline: Deadline,
    /// The number of checks that ran out of time. Their conditions count as false.
    pub(super) slow_checks: AtomicU64,
    /// For each condition, the number of games of the input that it was the first to rule out.
    refused: Vec<AtomicU64>,
}

impl<'a> Checker<'a> {
    pub(super) fn new(
        conditions: &'a [Condition],
        options: &'a RunOptions,
        deadline: Deadline,
    ) -> Checker<'a> {
        let refused = conditions.iter().map(|_| AtomicU64::new(0)).collect();
        Checker { conditions, options, deadline, slow_checks: AtomicU64::new(0), refused }
    }

    /// Says which conditions ruled out the games of the input.
    pub(super) fn refusals(&self) -> Vec<String> {
        let counts = self.refused.iter().map(|count| count.load(Ordering::Relaxed));
        let refusing = self.conditions.iter().zip(counts).filter(|&(_, count)| count > 0);
        refusing.map(|(condition, count)| format!("false for {count}: {}", condition.name())).collect()
    }

    /// Says what goes wrong on `game` in the pipeline of each `unsound` condition.
    pub(super) fn faults(&self, game: &Game) -> Vec<String> {
        let options = RunOptions { threads: 1, ..self.options.clone() };
        let mut faults = Vec::new();
        for Condition(kind) in self.conditions.iter().filter(|_| !self.deadline.has_passed()) {
            if let Kind::Unsound(pipeline) = kind
                && let Ok(Verdict::Unsound(cause)) = soundness(pipeline, game, &options)
            {
                faults.push(format!("`{pipeline}` on this game: {cause}"));
            }
        }
        faults
    }

    /// Whether all conditions hold. If a pass fails in a `finished` or `unfinished` condition and the game
    /// `is_input`, that is an error, since the pipeline likely has a mistake. On any other game the failure
    /// only rules that game out.
    pub(super) fn holds(&self, game: &Game, is_input: bool) -> Result<bool, Halt> {
        for (Condition(kind), refused) in self.conditions.iter().zip(&self.refused) {
            let verdict =
                if self.deadline.has_passed() { Ok(None) } else { self.check(kind, game, is_input) };
            match verdict {
                _ if self.deadline.has_passed() => return Err(Halt::Deadline),
                Ok(Some(true)) => {}
                Ok(verdict) => {
                    self.slow_checks.fetch_add(verdict.is_none().into(), Ordering::Relaxed);
                    refused.fetch_add(is_input.into(), Ordering::Relaxed);
                    return Ok(false);
                }
                Err(error) => return Err(Halt::Error(error)),
            }
        }
        Ok(true)
    }

    /// Whether one condition holds, or `None` if time ran out.
    fn check(&self, kind: &Kind, game: &Game, is_input: bool) -> Result<Option<bool>, Error> {
        let time_left = self.deadline.time.map(|end| end.saturating_duration_since(Instant::now()));
        let timeout = self.options.timeout.into_iter().chain(time_left).min();
        let options = RunOptions { timeout, threads: 1, ..self.options.clone() };
        match kind {
            Kind::Ends { pipeline, finishes } => match pipeline.apply_with(game, &options) {
                Ok(outcome) => {
                    Ok((!outcome.timed_out()).then(|| (open_count(&outcome.arena) == 0) == *finishes))
                }
                Err(error) if is_input => Err(error),
                Err(_) => Ok(Some(false)),
            },
            Kind::Unsound(pipeline) => Ok(match soundness(pipeline, game, &options)? {
                Verdict::Sound => Some(false),
                Verdict::Unsound(_) => Some(true),
                Verdict::TimedOut => None,
            }),
            Kind::Command(command, _) => {
                let deadline = options.deadline();
                command.succeeds(game, || deadline.has_passed()).map_err(Error::Build)
            }
            Kind::Predicate(function) => function(game).map(Some),
        }
    }
}

enum Verdict {
    Sound,
    Unsound(String),
    TimedOut,
}

fn soundness(pipeline: &Pipeline, game: &Game, options: &RunOptions) -> Result<Verdict, Error> {
    let options = RunOptions { verify_each: true, ..options.clone() };
    let run = || match pipeline.apply_with(game, &options) {
        Ok(outcome) if outcome.timed_out() => Ok(Verdict::TimedOut),
        Ok(outcome) => Ok(match verify_partial(game, &outcome.into_solution()) {
            Ok(()) => Verdict::Sound,
            Err(rejection) => Verdict::Unsound(rejection.to_string()),
        }),
        // A solver that is missing would fail on any game.
        Err(Error::PassFailed { pass, cause }) if cause.starts_with(CANNOT_START) => {
            Err(Error::PassFailed { pass, cause })
        }
        Err(error) => Ok(Verdict::Unsound(error.to_string())),
    };
    catch_unwind(AssertUnwindSafe(run)).unwrap_or_else(|_| Ok(Verdict::Unsound("a pass panicked".to_owned())))
}
