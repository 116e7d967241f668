//! Runs the commands that the manual shows.

use std::fs;

use crate::manual::blocks;
use crate::needs::find_program;
use crate::program::{Folder, PGOPT};
use crate::support::root;

const OTHER_PROGRAMS: [&str; 7] = ["oink", "pgsolver", "parallel", "dot", "berkeley-abc", "ltlsynt", "yosys"];

/// The `sh` blocks of a page. `.ci/run` runs cargo's commands, but for `cargo run`.
pub fn scripts(page: &str) -> Vec<String> {
    let script = |block: &str| -> String {
        let block = block.replace("cargo run --release --", "pgopt").replace("\\\n", "");
        block.lines().filter(|line| !line.contains("cargo ")).flat_map(|line| [line, "\n"]).collect()
    };
    blocks(page, "sh").into_iter().map(script).filter(|script| !script.is_empty()).collect()
}

/// The first program that `script` calls and that is not there.
pub fn missing_program(script: &str) -> Option<&'static str> {
    let words: Vec<&str> = script.split_whitespace().map(|word| word.trim_start_matches('\'')).collect();
    let is_called = |name: &str| {
        words
            .iter()
            .enumerate()
            .any(|(position, word)| *word == name && (position == 0 || words[position - 1] != "--emit"))
    };
    OTHER_PROGRAMS.into_iter().find(|&name| is_called(name) && find_program(name).is_none())
}

/// The scripts run in order in one folder, with small sizes where they have variables for them. What a `text`
/// block shows of their output must be there, but for times.
pub fn run(scripts: &[String], shown_output: &[String]) {
    let folder = Folder::new();
    fs::create_dir(folder.path("examples")).unwrap();
    for example in root().join("examples").read_dir().unwrap().map(Result::unwrap) {
        if example.path().is_file() {
            fs::copy(example.path(), folder.path("examples").join(example.file_name())).unwrap();
        }
    }
    fs::create_dir(folder.path("bin")).unwrap();
    let others = OTHER_PROGRAMS.into_iter().filter_map(|name| Some((name, find_program(name)?)));
    for (name, program) in others.chain([("pgopt", PGOPT.into())]) {
        std::os::unix::fs::symlink(program, folder.path("bin").join(name)).unwrap();
    }
    let prelude = "exec 2>&1; PATH=$PWD/bin:$PATH SEEDS=2 LIMIT=0.05 BUDGET=3 SLURM_ARRAY_TASK_ID=1\n";
    let mut output = String::new();
    for script in scripts {
        let run = folder.shell(&format!("{prelude}{script}"));
        assert_eq!(run.status, 0, "{script}\n{}", run.out);
        output += &run.out;
    }
    let without_times = |text: &str| {
        let is_time = |word: &&str| word.contains('.') && word.parse::<f64>().is_ok();
        text.split_whitespace().filter(|word| !is_time(word)).collect::<Vec<&str>>().join(" ")
    };
    for shown in shown_output {
        assert!(without_times(&output).contains(&without_times(shown)), "{shown}\nis not in\n{output}");
    }
}

pub fn gnu_parallel_runs_the_shards() {
    const COMPARISON: &str = "-p psolB -p zielonka 'gen:random 30 10 1 3 --seed 1..20'";
    let folder = Folder::new();
    let script =
        format!("parallel -q pgopt compare {COMPARISON} --shard {{}}/4 -o part-{{}} ::: 1 2 3 4 > log");
    let run = folder.shell(&format!("{script}; pgopt report part-* -o page.html --csv merged.csv"));
    assert_eq!((run.status, folder.read("merged.csv").lines().count()), (0, 1 + 2 * 20), "{run:?}");
}
