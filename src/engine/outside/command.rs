//! A command line that is run on a game: how it is split, how the game reaches it, and what it leaves.

use std::ffi::OsString;
use std::fs::File;
use std::io;
use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};

use tempfile::TempDir;

use super::child::{self, Run};
use crate::format::game_writer::GameWriter;
use crate::game::Game;
use crate::support::cleanup::{self, Leftover, Listed};

pub(super) const GAME: &str = "{game}";
pub(super) const SOLUTION: &str = "{solution}";
/// The message for a program that does not start begins with this.
pub(crate) const CANNOT_START: &str = "cannot start";

/// Words are split as a shell would, but no shell runs. Without `{game}` the game goes to standard input.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct GameCommand {
    pub(super) words: Vec<String>,
}

/// A command that has ended. Its temporary files last as long as this does.
pub(super) struct Finished {
    pub(super) run: Run,
    pub(super) solution_path: PathBuf,
    pub(super) most_bytes: u64,
    _folder: (TempDir, Listed),
}

impl GameCommand {
    /// `None` if the text is empty, or has a quote that is not closed.
    pub(crate) fn split(text: &str) -> Option<GameCommand> {
        // On Windows a backslash separates folders.
        let text = if cfg!(windows) { text.replace('\\', "\\\\") } else { text.to_owned() };
        shlex::split(&text).filter(|words| !words.is_empty()).map(|words| GameCommand { words })
    }

    pub(super) fn mentions(&self, placeholder: &str) -> bool {
        self.words.iter().any(|word| word.contains(placeholder))
    }

    /// Whether the command ends with exit status 0 on `game`, or `None` if time ran out first.
    #[cfg(feature = "cli")]
    pub(crate) fn succeeds(
        &self,
        game: &Game,
        is_out_of_time: impl Fn() -> bool,
    ) -> Result<Option<bool>, String> {
        Ok(match self.run(game, is_out_of_time)?.run.ending {
            child::Ending::Exit(status) => Some(status.success()),
            child::Ending::TooMuchOutput => Some(false),
            child::Ending::OutOfTime => None,
        })
    }

    /// The ids of `game` must be its indices.
    pub(super) fn run(&self, game: &Game, is_out_of_time: impl Fn() -> bool) -> Result<Finished, String> {
        let program = &self.words[0];
        let trouble = |error: io::Error| format!("cannot write the game for `{program}`: {error}");
        let create = || tempfile::Builder::new().prefix("pgopt-").tempdir();
        let folder =
            cleanup::create(create, |folder| Leftover::Path(folder.path().to_owned())).map_err(trouble)?;
        let game_path = folder.0.path().join("game.pg");
        let solution_path = folder.0.path().join("game.sol");
        write_game(game, &game_path).map_err(trouble)?;

        let mut command = Command::new(program);
        command.args(self.words[1..].iter().map(|word| fill_in(word, &game_path, &solution_path)));
        command.stdin(if self.mentions(GAME) {
            Stdio::null()
        } else {
            File::open(&game_path).map_err(trouble)?.into()
        });
        // A solution takes under 25 bytes a node; the rest is room for a log.
        let most_bytes = (64 << 20) + 100 * game.node_count() as u64;
        let run = child::run(command, folder.0.path(), &solution_path, most_bytes, is_out_of_time)
            .map_err(|error| format!("{CANNOT_START} `{program}`: {error}"))?;
        Ok(Finished { run, solution_path, most_bytes, _folder: folder })
    }
}

fn write_game(game: &Game, path: &Path) -> io::Result<()> {
    let mut file = File::create(path)?;
    let mut writer = GameWriter::new(&mut file);
    writer.header(game.node_count(), game.start.map(|start| start.0));
    for node in game.nodes() {
        writer.node(
            game.priority(node),
            game.owner(node),
            game.successors(node).iter().map(|next| next.0),
            &[],
        )?;
    }
    writer.flush()
}

/// Replaces `{game}` and `{solution}` in `word`. The paths need not be UTF-8, and are not searched for
/// placeholders.
fn fill_in(word: &str, game: &Path, solution: &Path) -> OsString {
    let mut filled = OsString::new();
    for (index, part) in word.split(GAME).enumerate() {
        if index > 0 {
            filled.push(game.as_os_str());
        }
        for (index, text) in part.split(SOLUTION).enumerate() {
            if index > 0 {
                filled.push(solution.as_os_str());
            }
            filled.push(text);
        }
    }
    filled
}
