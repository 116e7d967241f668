//! Finds the data and the programs that are not in the repository.

use std::path::PathBuf;

use crate::program::peer;
use crate::support::root;

/// Each program by its name in the manual, with the variable that gives its path. Others are looked for on
/// `PATH`.
const PEERS: [(&str, &str); 5] = [
    ("oink", "PGOPT_OINK"),
    ("pgsolver", "PGOPT_PGSOLVER"),
    ("berkeley-abc", "PGOPT_ABC"),
    ("spot", "PGOPT_SPOT"),
    ("syfco", "PGOPT_SYFCO"),
];

/// Where a test takes its inputs from.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Source {
    /// The repository, and generators.
    Own,
    Corpus,
}

#[derive(Clone, Copy)]
pub enum Need {
    Games,
    Specifications,
    Formulas,
    Program(&'static str),
}

impl Need {
    /// Why a test with this need cannot run, if it cannot.
    pub fn lack(self) -> Option<String> {
        let (folder, variable) = match self {
            Need::Games => (games(), "PGOPT_GAMES"),
            Need::Specifications => (specifications(), "PGOPT_SPECS"),
            Need::Formulas => (formulas(), "PGOPT_TLSF"),
            Need::Program(name) if find_program(name).is_some() => return None,
            Need::Program(name) => {
                return Some(variable_of(name).map_or(format!("{name} is not installed"), |variable| {
                    format!("{variable} is not set")
                }));
            }
        };
        (!folder.join("expected.tsv").is_file())
            .then(|| format!("there is no corpus in {}; {variable} names another folder", folder.display()))
    }
}

pub fn games() -> PathBuf {
    std::env::var_os("PGOPT_GAMES").map_or_else(|| root().join("../shared/games"), PathBuf::from)
}

pub fn specifications() -> PathBuf {
    std::env::var_os("PGOPT_SPECS").map_or_else(|| root().join("../shared/specs"), PathBuf::from)
}

pub fn formulas() -> PathBuf {
    std::env::var_os("PGOPT_TLSF").map_or_else(|| root().join("../shared/tlsf"), PathBuf::from)
}

pub fn program(name: &str) -> PathBuf {
    find_program(name).unwrap_or_else(|| panic!("the test does not list {name} among its needs"))
}

pub fn find_program(name: &str) -> Option<PathBuf> {
    let on_path = || {
        std::env::split_paths(&std::env::var_os("PATH")?)
            .map(|folder| folder.join(name))
            .find(|path| path.is_file())
    };
    variable_of(name).map_or_else(on_path, peer)
}

fn variable_of(name: &str) -> Option<&'static str> {
    PEERS.iter().find(|(peer, _)| *peer == name).map(|&(_, variable)| variable)
}
