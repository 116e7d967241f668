//! The floor plan of `docs/architecture.md`: imports go down the table, and the parts of a folder form no
//! circle.
//!
//! A name that a `mod.rs` only passes on counts as an import of the file that defines it.

use std::collections::{BTreeMap, BTreeSet};
use std::fs;
use std::path::Path;

use crate::support::root;

/// The names of a module and of those around it, outermost first. An imported path has the same form.
type Module = Vec<String>;
/// The text of each module of one crate or package.
type Sources = BTreeMap<Module, String>;
type Imports = BTreeSet<(Module, Module)>;

fn add_sources(folder: &Path, module: &[String], sources: &mut Sources) {
    for entry in folder.read_dir().unwrap() {
        let path = entry.unwrap().path();
        let name = path.file_stem().unwrap().to_str().unwrap();
        let is_own_file = ["mod", "lib", "main", "__init__"].contains(&name);
        let inner = if is_own_file { module.to_vec() } else { [module, &[name.to_owned()]].concat() };
        if path.is_dir() && name != "bin" {
            add_sources(&path, &inner, sources);
        } else if path.extension().is_some_and(|extension| extension == "rs" || extension == "py") {
            sources.insert(inner, fs::read_to_string(&path).unwrap());
        }
    }
}

fn sources_in(folder: &str) -> Sources {
    let mut sources = Sources::new();
    add_sources(&root().join(folder), &[], &mut sources);
    sources
}

/// Reads `a::{b, c::d}` at the start of `text` into `a::b` and `a::c::d`, and returns the text after it.
fn read_paths<'a>(mut text: &'a str, mut path: Module, paths: &mut Vec<Module>) -> &'a str {
    loop {
        if let Some(mut rest) = text.strip_prefix('{') {
            loop {
                rest = rest.trim_start_matches([' ', '\n', ',']);
                match rest.strip_prefix('}') {
                    Some(after) => return after,
                    None => rest = read_paths(rest, path.clone(), paths),
                }
                rest = &rest[rest.find([',', '}']).unwrap()..];
            }
        }
        let end = text.find(|next: char| !next.is_alphanumeric() && next != '_').unwrap_or(text.len());
        match &text[..end] {
            "crate" => path.clear(),
            "super" => drop(path.pop()),
            "self" => {}
            name => path.push(name.to_owned()),
        }
        match text[end..].strip_prefix("::") {
            Some(rest) => text = rest,
            None => {
                paths.push(path);
                return &text[end..];
            }
        }
    }
}

/// The paths that a file names, outside comments and its own tests.
fn rust_paths(module: &Module, text: &str) -> Vec<Module> {
    let lines = text.lines().take_while(|line| !line.starts_with("mod tests"));
    let code: String =
        lines.filter(|line| !line.trim_start().starts_with("//")).flat_map(|line| [line, "\n"]).collect();
    let mut paths = Vec::new();
    let mut rest = code.as_str();
    while let Some(start) = ["crate::", "super::", "use "].iter().filter_map(|word| rest.find(word)).min() {
        rest = read_paths(rest[start..].trim_start_matches("use "), module.clone(), &mut paths);
    }
    paths
}

fn rust_imports(sources: &Sources) -> Imports {
    let paths: BTreeMap<&Module, Vec<Module>> =
        sources.iter().map(|(module, text)| (module, rust_paths(module, text))).collect();
    let mut imports = Imports::new();
    for (&user, named) in &paths {
        for mut path in named {
            let used = loop {
                let length = (0..=path.len()).rfind(|&length| sources.contains_key(&path[..length])).unwrap();
                let module = path[..length].to_vec();
                let passes_on = |inner: &&Module| {
                    inner.len() > length + 1 && inner.last() == path.get(length) && *inner != path
                };
                match paths[&module].iter().find(passes_on) {
                    Some(inner) => path = inner,
                    None => break module,
                }
            };
            imports.insert((user.clone(), used));
        }
    }
    imports
}

fn python_imports(sources: &Sources) -> Imports {
    let mut imports = Imports::new();
    for (user, text) in sources {
        for line in text.lines().filter_map(|line| line.trim_start().strip_prefix("from .")) {
            let (module, names) = line.split_once(" import ").unwrap();
            let used = if module.is_empty() { names } else { module };
            imports.extend(used.split(", ").map(|used| (user.clone(), vec![used.to_owned()])));
        }
    }
    imports
}

/// Each import, as one between the two parts of the innermost folder that holds both ends.
fn between_neighbours(imports: &Imports) -> Imports {
    let mut pairs = Imports::new();
    for (user, used) in imports {
        if let Some(depth) = user.iter().zip(used).position(|(one, other)| one != other) {
            pairs.insert((user[..=depth].to_vec(), used[..=depth].to_vec()));
        }
    }
    pairs
}

/// The imports that lie on circles, or between them.
fn circles(imports: &Imports) -> Vec<String> {
    let mut rest = between_neighbours(imports);
    loop {
        let (users, used): (BTreeSet<Module>, BTreeSet<Module>) = rest.iter().cloned().unzip();
        let before = rest.len();
        rest.retain(|(from, to)| used.contains(from) && users.contains(to));
        if rest.len() == before {
            return rest
                .iter()
                .map(|(from, to)| format!("{} uses {}", from.join("/"), to.join("/")))
                .collect();
        }
    }
}

/// The modules at the top of the crate, in the order of the rows ``| `src/engine/` | ...`` of the code map.
fn floors() -> Vec<String> {
    let page = fs::read_to_string(root().join("docs/architecture.md")).unwrap();
    let table = page.split("## Code map").nth(1).unwrap().split("\n#").next().unwrap();
    let paths = table.lines().filter_map(|line| line.strip_prefix("| `")?.split('`').next());
    paths.map(|path| Path::new(path).file_stem().unwrap().to_str().unwrap().to_owned()).collect()
}

fn imports_that_look_up(imports: &Imports) -> Vec<(Module, Module)> {
    let floors = floors();
    let row = |module: &Module| {
        floors
            .iter()
            .position(|floor| *floor == module[0])
            .unwrap_or_else(|| panic!("the code map lacks {module:?}"))
    };
    let across = imports.iter().filter(|(user, used)| !user.is_empty() && !used.is_empty());
    across.filter(|(user, used)| row(user) > row(used)).cloned().collect()
}

fn library() -> Sources {
    let mut sources = sources_in("src");
    add_sources(&root().join("passes"), &["passes".to_owned()], &mut sources);
    sources
}

fn module(path: &str) -> Module {
    path.split('/').map(str::to_owned).collect()
}

#[test]
fn imports_run_one_way() {
    let imports = rust_imports(&library());
    assert!(imports.contains(&(module("engine/arena/award"), module("game/ir/solution"))));
    assert_eq!(imports_that_look_up(&imports), []);
    assert_eq!(circles(&imports), [""; 0]);
}

#[test]
fn the_other_programs_have_no_circles_either() {
    for imports in [
        rust_imports(&sources_in("python/src")),
        rust_imports(&sources_in("benches/oink")),
        python_imports(&sources_in("python/package/pgopt")),
    ] {
        assert!(between_neighbours(&imports).len() > 5);
        assert_eq!(circles(&imports), [""; 0]);
    }
}

#[test]
fn each_way_round_the_floor_plan_is_caught() {
    let with_line = |file: &str, line: &str| {
        let mut sources = library();
        sources.get_mut(&module(file)).unwrap().insert_str(0, line);
        rust_imports(&sources)
    };
    for line in ["use crate::Arena;\n", "use crate::{Game, engine};\n", "use super::super::super::cli;\n"] {
        assert_ne!(imports_that_look_up(&with_line("game/graph/scc", line)), [], "{line}");
    }
    for (file, line) in [
        ("engine/arena/trail", "use crate::engine::manager::Pipeline;\n"),
        ("game/ir/node", "use super::{Node, Solution};\n"),
        ("format/source", "fn f() { super::game_reader::parse() }\n"),
    ] {
        assert_ne!(circles(&with_line(file, line)), [""; 0], "{line}");
    }
}
