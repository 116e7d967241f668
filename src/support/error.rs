//! What can go wrong.

use std::{fmt, io};

use super::player::Player;

/// Any failure of the library.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// A file could not be read or written, or is a damaged archive.
    #[error("{file}: {source}")]
    #[non_exhaustive]
    Io {
        /// The file's name.
        file: String,
        /// The cause.
        source: io::Error,
    },
    /// A game, a solution, a specification or a circuit is malformed.
    #[error("{0}")]
    Input(Diagnostic),
    /// The text of a pipeline is malformed.
    #[error("{0}")]
    Pipeline(Diagnostic),
    /// A [`GameBuilder`](crate::GameBuilder) was given something that is not a game.
    #[error("{0}")]
    Build(String),
    /// A solution is wrong.
    #[error("wrong solution: {0}")]
    Rejected(#[from] Rejection),
    /// A pass could not do its work, as when an outside solver crashes.
    #[error("pass `{pass}` failed: {cause}")]
    #[non_exhaustive]
    PassFailed {
        /// The pass, as the pipeline spells it.
        pass: String,
        /// What the pass reported.
        cause: String,
    },
    /// A pass changed who wins, or how. This shows when its [`Arena::rewrite`](crate::Arena::rewrite) is
    /// undone, or with [`RunOptions::verify_each`](crate::RunOptions::verify_each).
    #[error("pass `{pass}` is at fault: {rejection}")]
    #[non_exhaustive]
    PassUnsound {
        /// The pass, as the pipeline spells it.
        pass: String,
        /// What the verifier found after it.
        rejection: Rejection,
    },
    /// Work on a specification went past a stated limit.
    #[error("{0}")]
    TooLarge(String),
    /// Time ran out in work on a specification that has no partial result.
    #[error("{0}")]
    TimedOut(String),
    /// A circuit or a solution does not belong to the specification that it was given to.
    #[error("{0}")]
    Mismatch(String),
    /// A controller does not meet its specification, or a counter-strategy does not refute it.
    #[error("wrong circuit: {0}")]
    CircuitRejected(LosingRun),
}

impl Error {
    pub(crate) fn io(file: impl fmt::Display, source: io::Error) -> Error {
        Error::Io { file: file.to_string(), source }
    }
}

/// An error or a warning about a place in a text. It prints with the line and a caret.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Diagnostic {
    /// The name of the text.
    pub file: String,
    /// The line, from 1.
    pub line: u64,
    /// The character in the line, from 1.
    pub column: u64,
    /// The cause.
    pub message: String,
    /// The part of the line that is shown before the place.
    pub(crate) before: Box<str>,
    /// The part of the line that is shown from the place on.
    pub(crate) after: Box<str>,
    pub(crate) kind: FaultKind,
}

/// What a reader has to say of a place in a text.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum FaultKind {
    /// The text is malformed or doubtful there.
    Mistake,
    /// The text is malformed, in a way in which a game is if its generation was cut off.
    CutOff,
    /// The text may be right, but is past a stated limit.
    PastLimit,
    /// The deadline passed while that place was read.
    OutOfTime,
    /// The text is right, but deserves a remark, as where other tools read it in another way.
    Note,
}

impl Diagnostic {
    /// The place and the cause, without the line of text.
    pub(crate) fn headline(&self) -> String {
        let Diagnostic { file, line, column, message, .. } = self;
        format!("{file}:{line}:{column}: {message}")
    }
}

impl fmt::Display for Diagnostic {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        let Diagnostic { before, after, .. } = self;
        formatter.write_str(&self.headline())?;
        if !(before.is_empty() && after.is_empty()) {
            write!(formatter, "\n    {before}{after}\n    {:width$}^", "", width = before.chars().count())?;
        }
        Ok(())
    }
}

/// Why a solution is wrong. Nodes are named by their ids.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
#[allow(missing_docs, reason = "each variant's message explains its fields")]
pub enum Rejection {
    /// The solution was made for a game of another size.
    #[error("it is for a game with another number of nodes")]
    OtherGame,
    /// A solution file names a node that the game lacks.
    #[error("it names node {node}, which the game does not have")]
    #[non_exhaustive]
    UnknownNode { node: u64 },
    /// A node has no winner, though a full solution was asked for.
    #[error("node {node} is not decided ({count} in all)")]
    #[non_exhaustive]
    Undecided { node: u64, count: usize },
    /// A rewrite gave a node to the other player.
    #[error("{before} wins node {node} before its rewrite, and {after} after it")]
    #[non_exhaustive]
    OtherWinner { node: u64, before: Player, after: Player },
    /// The winner owns a node but has no move there.
    #[error("{winner} owns and wins node {node}, but has no move there")]
    #[non_exhaustive]
    MissingMove { node: u64, winner: Player },
    /// A move is not an edge.
    #[error("the move from node {node} to {successor} is not an edge of the game")]
    #[non_exhaustive]
    IllegalMove { node: u64, successor: u64 },
    /// A play can leave the winner's region.
    #[error(
        "{winner} wins node {node}, but {mover} moves from there to node {successor}, which {winner} does not win"
    )]
    #[non_exhaustive]
    OpenRegion { node: u64, successor: u64, winner: Player, mover: Player },
    /// The winner's strategy allows a cycle that she loses. The first node has the deciding priority.
    #[error("{winner}'s strategy allows the cycle {}, which priority {priority} wins for {}", show_cycle(cycle), winner.opponent())]
    #[non_exhaustive]
    LosingCycle { cycle: Vec<u64>, priority: i64, winner: Player },
}

fn show_cycle(cycle: &[u64]) -> String {
    const SHOWN: usize = 40;
    let mut stops: Vec<String> = cycle.iter().take(SHOWN).map(u64::to_string).collect();
    if cycle.len() > SHOWN {
        stops.push(format!("({} more)", cycle.len() - SHOWN));
    }
    if let Some(first) = cycle.first() {
        stops.push(first.to_string());
    }
    stops.join(" -> ")
}

/// Inputs on which a circuit fails: those of `prefix`, and then those of `cycle` for ever.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct LosingRun {
    /// The names of the circuit's inputs, and for a machine in HOA of its outputs too. Each step has a value
    /// for each.
    pub inputs: Vec<String>,
    /// The steps that come once.
    pub prefix: Vec<Vec<bool>>,
    /// The steps that repeat. There is at least one.
    pub cycle: Vec<Vec<bool>>,
    /// The cause, the steps with their outputs, and any notes.
    pub(crate) message: String,
}

impl fmt::Display for LosingRun {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.write_str(&self.message)
    }
}
