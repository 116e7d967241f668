//! Finds, unpacks and generates the games to measure.

use std::fs::{self, File};
use std::io::Read;
use std::path::{Path, PathBuf};
use std::process::Command;

use crate::{PGOPT, Result};

pub struct Games {
    pub folder: PathBuf,
    pub scratch: PathBuf,
}

/// A game as plain text on disk.
#[derive(Clone)]
pub struct Game {
    pub name: String,
    pub path: PathBuf,
    pub bytes: u64,
    /// The file as it came.
    pub shipped: PathBuf,
}

impl Games {
    /// The games of `large`, or of the folder itself if it has no such part.
    pub fn large(&self) -> Result<Vec<Game>> {
        let large = self.folder.join("large");
        self.unpack_all(if large.is_dir() { &large } else { &self.folder })
    }

    /// The games of a part of the folder, if it has that.
    pub fn part(&self, name: &str) -> Result<Vec<Game>> {
        let folder = self.folder.join(name);
        if folder.is_dir() { self.unpack_all(&folder) } else { Ok(Vec::new()) }
    }

    /// The synthesis and model-checking games, largest first.
    pub fn real(&self) -> Result<Vec<Game>> {
        let mut games = self.part("synthesis")?;
        games.extend(self.part("model-checking")?);
        games.sort_by_key(|game| std::cmp::Reverse(game.bytes));
        Ok(games)
    }

    pub fn generate(&self, arguments: &str) -> Result<Game> {
        let path = self.scratch.join(format!("{}.pg", arguments.replace(' ', "-")));
        if !Command::new(PGOPT).arg("gen").args(arguments.split(' ')).arg("-o").arg(&path).status()?.success()
        {
            return Err(format!("cannot generate {arguments}").into());
        }
        Ok(Game { name: arguments.to_owned(), bytes: path.metadata()?.len(), shipped: path.clone(), path })
    }

    fn unpack_all(&self, folder: &Path) -> Result<Vec<Game>> {
        let mut paths: Vec<PathBuf> =
            folder.read_dir()?.map(|entry| Ok(entry?.path())).collect::<Result<_>>()?;
        paths.sort();
        let mut games = Vec::new();
        for packed in paths {
            let file_name = packed.file_name().unwrap_or_default().to_string_lossy();
            let file = File::open(&packed)?;
            let (plain, mut text): (&str, Box<dyn Read>) = match file_name.rsplit_once('.') {
                Some((plain, "gz")) => (plain, Box::new(flate2::read::MultiGzDecoder::new(file))),
                Some((plain, "bz2")) => (plain, Box::new(bzip2::read::MultiBzDecoder::new(file))),
                Some((plain, "xz")) => (plain, Box::new(liblzma::read::XzDecoder::new(file))),
                _ => (&file_name, Box::new(file)),
            };
            let Some(name) = plain.strip_suffix(".pg").or(plain.strip_suffix(".gm")) else { continue };
            let path = self.scratch.join(format!("{name}.pg"));
            let bytes = std::io::copy(&mut text, &mut File::create(&path)?)?;
            games.push(Game {
                name: name
                    .trim_end_matches(".tlsf.ehoa")
                    .replace("_capacity_", "_c")
                    .replace("_datasize_", "_d")
                    .replace("_windowsize_", "_w"),
                path,
                bytes,
                shipped: packed.clone(),
            });
        }
        Ok(games)
    }
}

impl Game {
    pub fn as_shipped(&self) -> Game {
        Game { path: self.shipped.clone(), ..self.clone() }
    }

    /// A copy with its nodes, and the edges of each, in a random order. A generator's own order flatters some
    /// solvers.
    pub fn renumbered(&self) -> Result<Game> {
        let game = pgopt::GameReader::new().read_file(&self.path)?;
        let mut random = fastrand::Rng::with_seed(1);
        let mut ids: Vec<u64> = (0..game.node_count() as u64).collect();
        random.shuffle(&mut ids);
        let mut builder = pgopt::GameBuilder::new();
        for node in game.nodes() {
            let mut successors: Vec<u64> =
                game.successors(node).iter().map(|next| ids[next.index()]).collect();
            random.shuffle(&mut successors);
            builder.node(ids[node.index()], game.priority(node).into(), game.owner(node), successors);
        }
        let path = self.path.with_extension("renumbered.pg");
        builder.build()?.write(std::io::BufWriter::new(File::create(&path)?))?;
        Ok(Game {
            name: format!("{}, renumbered", self.name),
            bytes: path.metadata()?.len(),
            shipped: path.clone(),
            path,
        })
    }

    pub fn delete(self) -> Result<()> {
        Ok(fs::remove_file(self.path)?)
    }
}
