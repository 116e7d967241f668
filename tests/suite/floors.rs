//! The floor plan of `docs/architecture.md`: imports go down, or sideways without a circle.

use std::collections::{BTreeMap, BTreeSet};
use std::fs;
use std::path::{Path, PathBuf};

use crate::support::root;

type Floors = BTreeMap<String, u32>;
type Imports = BTreeSet<(String, String)>;

/// The floor of each room, from the rows `| 3 | `src/arena/` | ...` of the code map.
fn floors() -> Floors {
    let page = fs::read_to_string(root().join("docs/architecture.md")).unwrap();
    let mut floors = Floors::new();
    for line in page.lines() {
        let cells: Vec<&str> = line.split('|').map(str::trim).collect();
        let Some(Ok(floor)) = cells.get(1).map(|cell| cell.parse()) else { continue };
        for path in cells[2].split('`').skip(1).step_by(2) {
            floors.insert(room_of(Path::new(path)), floor);
        }
    }
    floors
}

fn room_of(path: &Path) -> String {
    let first = path.strip_prefix("src").unwrap_or(path).iter().next().unwrap();
    first.to_str().unwrap().trim_end_matches(".rs").to_owned()
}

fn sources() -> Vec<PathBuf> {
    let mut folders = vec![root().join("src"), root().join("passes")];
    let mut files = Vec::new();
    while let Some(folder) = folders.pop() {
        for entry in folder.read_dir().unwrap() {
            let path = entry.unwrap().path();
            if path.is_dir() {
                folders.push(path);
            } else if path.extension().is_some_and(|extension| extension == "rs") {
                files.push(path.strip_prefix(root()).unwrap().to_owned());
            }
        }
    }
    // These stand above all floors.
    files.retain(|file| !["lib", "main", "allocator"].contains(&room_of(file).as_str()));
    files
}

/// The rooms that a file imports, or why it does not say.
fn rooms_used(file: &Path, text: &str, floors: &Floors) -> Result<BTreeSet<String>, String> {
    let inside_crate = file.strip_prefix("src").unwrap_or(file);
    let depth = inside_crate.iter().count() - usize::from(file.ends_with("mod.rs"));
    let mut way_to_root = "super::".repeat(depth);
    let mut rooms = BTreeSet::new();
    for line in text.lines().filter(|line| !line.trim_start().starts_with("//")) {
        if line.starts_with("mod tests") {
            way_to_root.push_str("super::");
        }
        if line.contains(&way_to_root) {
            return Err(format!("`{line}` leaves its room by `super`"));
        }
        for path in line.split("crate::").skip(1) {
            let room: String =
                path.chars().take_while(|&next| next.is_alphanumeric() || next == '_').collect();
            if !floors.contains_key(&room) {
                return Err(format!("`{line}` does not name the owner of what it imports"));
            }
            rooms.insert(room);
        }
    }
    Ok(rooms)
}

fn check(imports: &Imports, floors: &Floors) -> Result<(), String> {
    if let Some((user, used)) = imports.iter().find(|(user, used)| floors[used] > floors[user]) {
        return Err(format!("{user} looks up to {used}"));
    }
    let mut rest: Imports = imports.iter().filter(|(user, used)| user != used).cloned().collect();
    while !rest.is_empty() {
        let users: BTreeSet<String> = rest.iter().map(|(user, _)| user.clone()).collect();
        let before = rest.len();
        rest.retain(|(_, used)| users.contains(used));
        if rest.len() == before {
            return Err(format!("a circle among {rest:?}"));
        }
    }
    Ok(())
}

#[test]
fn imports_run_one_way() {
    let floors = floors();
    let mut imports = Imports::new();
    for file in sources() {
        let room = room_of(&file);
        assert!(floors.contains_key(&room), "docs/architecture.md has no floor for {}", file.display());
        let text = fs::read_to_string(root().join(&file)).unwrap();
        for used in
            rooms_used(&file, &text, &floors).unwrap_or_else(|fault| panic!("{}: {fault}", file.display()))
        {
            imports.insert((room.clone(), used));
        }
    }
    assert!(imports.contains(&("arena".to_owned(), "graph".to_owned())));
    assert_eq!(check(&imports, &floors), Ok(()));
}

#[test]
fn each_way_round_the_floor_plan_is_caught() {
    let floors = floors();
    for line in ["use crate::Arena;", "use crate::{Game, arena};", "use super::super::cli;"] {
        assert!(rooms_used(Path::new("src/graph/scc.rs"), line, &floors).is_err(), "{line}");
    }
    let imports =
        |pairs: &[(&str, &str)]| pairs.iter().map(|&(user, used)| (user.into(), used.into())).collect();
    assert!(check(&imports(&[("graph", "arena")]), &floors).is_err());
    assert!(check(&imports(&[("arena", "format"), ("format", "arena")]), &floors).is_err());
}
