//! Finds, unpacks and generates the games to measure.

use std::fs::{self, File};
use std::path::{Path, PathBuf};
use std::process::Command;

use crate::Result;
use crate::measure::PGOPT;

pub struct Games {
    pub folder: PathBuf,
    pub scratch: PathBuf,
}

/// A game as plain text on disk.
pub struct Game {
    pub name: String,
    pub path: PathBuf,
    pub bytes: u64,
}

impl Games {
    /// The games of `large`, or of the folder itself if it has no such part.
    pub fn large(&self) -> Result<Vec<Game>> {
        let large = self.folder.join("large");
        self.unpack_all(if large.is_dir() { &large } else { &self.folder })
    }

    /// The synthesis and model-checking games, largest first.
    pub fn real(&self) -> Result<Vec<Game>> {
        let mut games = Vec::new();
        for folder in ["synthesis", "model-checking"]
            .map(|name| self.folder.join(name))
            .iter()
            .filter(|folder| folder.is_dir())
        {
            games.extend(self.unpack_all(folder)?);
        }
        games.sort_by_key(|game| std::cmp::Reverse(game.bytes));
        Ok(games)
    }

    pub fn generate(&self, arguments: &str) -> Result<Game> {
        let path = self.scratch.join(format!("{}.pg", arguments.replace(' ', "-")));
        if !Command::new(PGOPT).arg("gen").args(arguments.split(' ')).arg("-o").arg(&path).status()?.success()
        {
            return Err(format!("cannot generate {arguments}").into());
        }
        Ok(Game { name: arguments.to_owned(), bytes: path.metadata()?.len(), path })
    }

    fn unpack_all(&self, folder: &Path) -> Result<Vec<Game>> {
        let mut paths: Vec<PathBuf> =
            folder.read_dir()?.map(|entry| Ok(entry?.path())).collect::<Result<_>>()?;
        paths.sort();
        let mut games = Vec::new();
        for packed in paths {
            let file_name = packed.file_name().unwrap_or_default().to_string_lossy();
            let Some(name) = file_name.trim_end_matches(".gz").strip_suffix(".pg") else { continue };
            let path = self.scratch.join(format!("{name}.pg"));
            let bytes = if file_name.ends_with(".gz") {
                std::io::copy(
                    &mut flate2::read::MultiGzDecoder::new(File::open(&packed)?),
                    &mut File::create(&path)?,
                )?
            } else {
                std::io::copy(&mut File::open(&packed)?, &mut File::create(&path)?)?
            };
            games.push(Game {
                name: name
                    .trim_end_matches(".tlsf.ehoa")
                    .replace("_capacity_", "_c")
                    .replace("_datasize_", "_d")
                    .replace("_windowsize_", "_w"),
                path,
                bytes,
            });
        }
        Ok(games)
    }
}

impl Game {
    pub fn delete(self) -> Result<()> {
        Ok(fs::remove_file(self.path)?)
    }
}
