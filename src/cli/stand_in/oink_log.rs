//! A log in Oink's form. Callers tell it from a solution by the time in brackets that starts each line.

use std::fmt::Display;
use std::io::Write;
use std::time::Instant;

use crate::game::{Game, Player, Solution};

/// The log is buffered until the end, since callers take the first line of standard output for the solution's
/// header.
pub(super) struct Log {
    started: Instant,
    pub(super) text: Vec<u8>,
}

impl Log {
    pub(super) fn new() -> Log {
        Log { started: Instant::now(), text: Vec::new() }
    }

    pub(super) fn add(&mut self, message: impl Display) {
        for line in message.to_string().lines() {
            self.begin_line();
            let _ = writeln!(self.text, "{line}");
        }
    }

    /// A line for each player who wins a node.
    pub(super) fn add_regions(&mut self, game: &Game, solution: &Solution) {
        for (player, heading) in [(Player::Even, "won by even:"), (Player::Odd, "won by odd:")] {
            if solution.won_by(player) == 0 {
                continue;
            }
            self.begin_line();
            self.text.extend(heading.bytes());
            for (node, _) in solution.region(player) {
                self.text.push(b' ');
                let start = self.text.len();
                // Oink drops the blanks of a label as it reads it, and callers split this line at blanks.
                let label = game.label(node).unwrap_or_default();
                self.text.extend(label.iter().filter(|&&byte| !matches!(byte, b' ' | b'\t'..=b'\r')));
                if self.text.len() == start {
                    let _ = write!(self.text, "{}/{}", game.id(node), game.written_priority(node));
                }
            }
            self.text.push(b'\n');
        }
    }

    fn begin_line(&mut self) {
        let _ = write!(self.text, "[{:8.2}] ", self.started.elapsed().as_secs_f64());
    }
}
