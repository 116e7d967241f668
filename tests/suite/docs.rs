//! Runs the commands that the manual shows.

use std::fs;
use std::path::PathBuf;

use crate::program::{Folder, PGOPT, peer};
use crate::support::root;

fn pages() -> Vec<(PathBuf, String)> {
    let docs = root().join("docs").read_dir().unwrap().map(|entry| entry.unwrap().path());
    let paths = docs
        .chain([root().join("README.md")])
        .filter(|path| path.extension().is_some_and(|extension| extension == "md"));
    paths.map(|path| (path.clone(), fs::read_to_string(path).unwrap())).collect()
}

fn blocks<'a>(page: &'a str, language: &str) -> Vec<&'a str> {
    page.split(&format!("```{language}\n")).skip(1).map(|rest| rest.split("```").next().unwrap()).collect()
}

/// The blocks of a page run in order in one folder, with small sizes where a page has variables for them. A block
/// that needs a missing program is skipped, and of cargo's commands `.ci/run` runs all but `cargo run`.
#[test]
fn every_shell_block_runs() {
    let mut count = 0;
    for (path, page) in pages() {
        let folder = Folder::new();
        fs::create_dir(folder.path("examples")).unwrap();
        for example in ["examples/twelve.pg", "examples/arbiter.ehoa"] {
            fs::copy(root().join(example), folder.path(example)).unwrap();
        }
        fs::create_dir(folder.path("bin")).unwrap();
        for (name, program) in [
            ("pgopt", Some(PGOPT.into())),
            ("oink", peer("PGOPT_OINK")),
            ("pgsolver", peer("PGOPT_PGSOLVER")),
            ("berkeley-abc", peer("PGOPT_ABC")),
        ] {
            if let Some(program) = program {
                std::os::unix::fs::symlink(program, folder.path("bin").join(name)).unwrap();
            }
        }
        let prelude = "PATH=$PWD/bin:$PATH SEEDS=2 LIMIT=0.05 BUDGET=3 SLURM_ARRAY_TASK_ID=1\n";
        for block in blocks(&page, "sh") {
            let script = block.replace("cargo run --release --", "pgopt");
            let script: String = script
                .lines()
                .filter(|line| !line.contains("cargo "))
                .map(|line| format!("{line}\n"))
                .collect();
            let is_missing = |tool: &&str| {
                script.split_whitespace().any(|word| word.trim_start_matches('\'') == *tool)
                    && folder.shell(&format!("{prelude}command -v {tool}")).status != 0
            };
            if let Some(tool) = ["oink", "pgsolver", "parallel", "dot", "berkeley-abc", "ltlsynt"]
                .into_iter()
                .find(is_missing)
            {
                eprintln!("skipped: a block of {} needs {tool}", path.display());
                continue;
            }
            let run = folder.shell(&format!("{prelude}{script}"));
            assert_eq!(run.status, 0, "{}:\n{block}\n{}", path.display(), run.err);
            count += 1;
        }
    }
    assert!(count >= 12, "only {count} blocks ran");
}

#[test]
fn every_rust_block_is_taken_from_code_that_compiles() {
    let sources = [
        "examples/custom_pass.rs",
        "examples/embed.rs",
        "examples/psol_b.rs",
        "passes/lower.rs",
        "src/lib.rs",
    ]
    .map(|path| fs::read_to_string(root().join(path)).unwrap());
    let squeeze = |text: &str| text.replace("//!", "").split_whitespace().collect::<String>();
    for (path, page) in pages() {
        for block in blocks(&page, "rust") {
            assert!(
                sources.iter().any(|source| squeeze(source).contains(&squeeze(block))),
                "{}:\n{block}",
                path.display()
            );
        }
    }
}

#[test]
fn every_link_leads_to_a_file() {
    for (path, page) in pages() {
        for target in page
            .split("](")
            .skip(1)
            .map(|rest| rest.split([')', '#']).next().unwrap())
            .filter(|target| target.contains('.') && !target.starts_with("http"))
        {
            assert!(path.with_file_name(target).exists(), "{}: {target}", path.display());
        }
    }
}
