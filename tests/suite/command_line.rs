//! The program's output and errors, as snapshots of whole transcripts.

use crate::program::{Folder, finish};
use crate::support::{assert_snapshot, fixture};

fn check(name: &str, folder: &Folder, commands: &[&str]) {
    let transcript = |arguments: &&str| {
        let run = folder.run(arguments);
        let errors: String = run.err.lines().map(|line| format!("! {}\n", without_times(line))).collect();
        let status = if run.status == 0 { String::new() } else { format!("exit {}\n", run.status) };
        format!("$ pgopt {arguments}\n{}{errors}{status}\n", run.out)
    };
    assert_snapshot(&format!("cli-{name}"), &commands.iter().map(transcript).collect::<String>());
}

/// Times differ from run to run, and with them the width of their column.
fn without_times(line: &str) -> String {
    let ends = [
        line.find(": read "),
        line.strip_suffix(" time").map(str::len),
        line.strip_suffix('s')
            .and_then(|_| line.rfind("  "))
            .filter(|_| line.ends_with(" ms") || line.ends_with(" s")),
    ];
    line[..ends.into_iter().flatten().next().unwrap_or(line.len())].trim_end().to_owned()
}

fn with_fixtures(part: &str) -> (Folder, Vec<String>) {
    let folder = Folder::new();
    let mut names = Vec::new();
    for entry in fixture(part).read_dir().unwrap().map(Result::unwrap) {
        names.push(entry.file_name().into_string().unwrap());
        std::fs::copy(entry.path(), folder.path(names.last().unwrap())).unwrap();
    }
    names.sort();
    (folder, names)
}

#[test]
fn help() {
    check("help", &Folder::new(), &["--help", "passes", "gen --help", "compare --help", "tune --help"]);
}

#[test]
fn results() {
    let (folder, _) = with_fixtures("dialects");
    check(
        "results",
        &folder,
        &[
            "twelve.pg -p selfloop,psolB,lift,zielonka --verify --stats",
            "twelve.pg -p psolB",
            "twelve.pg -p psolB --emit solution --verify-each",
            "twelve.pg -p 'repeat(psolB,contract)' --emit summary --stats",
            "twelve.pg -p psolB,compress,zielonka --emit none --print-after all",
            "twelve.pg -p psolB,compress --emit none --print-after PSOLB",
            "twelve.pg -p psolQ",
            "twelve.pg --parity min --emit summary",
            "dead-ends.pg -p compress --stats",
            "sparse-ids.pg -p reachable",
            "negative-priorities.pg -p reachable",
            "labels-with-quotes.pg -p reachable",
            "start.pg -p reachable",
            "start.pg --emit summary",
            "labels-with-quotes.pg -p psolB --emit dot",
            "info twelve.pg",
            "info dead-ends.pg",
            "info no-nodes.pg",
        ],
    );
}

#[test]
fn errors_and_warnings_about_files() {
    let (folder, _) = with_fixtures("dialects");
    folder.write("automaton.pg", "HOA: v1\nStates: 2\n");
    folder.write("generalised.pg", "generalized-parity 1 2;\n0 1,2 0 0;\n");
    folder.write("no-semicolon.pg", "parity 1;\n0 1 0 1;\n1 1 0");
    folder.write("spaces.pg", "0 1 0 1 0;\n1 1 0 0;\n");
    folder.write("archive.pg", b"PK\x03\x04\x14\0\0\0\x08\0");
    folder.write("long.pg", format!("0 1 0 {}x,{}0;", "0,".repeat(50_000), "0,".repeat(50_000)));
    let table = folder.read("expected.tsv");
    let remarkable = table
        .lines()
        .filter(|row| row.contains("error") || row.ends_with("yes"))
        .map(|row| row.split('\t').next().unwrap());
    let names = remarkable.chain([
        "automaton.pg",
        "generalised.pg",
        "no-semicolon.pg",
        "spaces.pg",
        "archive.pg",
        "long.pg",
    ]);
    let commands: Vec<String> = names
        .map(|name| format!("{name} --emit none"))
        .chain(["header-huge.pg --emit none --quiet".into()])
        .collect();
    check("bad-files", &folder, &commands.iter().map(String::as_str).collect::<Vec<_>>());
}

#[test]
fn errors_in_usage() {
    let nested = format!("twelve.pg -p '{}psolB{}'", "scc(".repeat(33), ")".repeat(33));
    check(
        "bad-usage",
        &Folder::new(),
        &[
            "twelve.pg -p selfloop,zeilonka",
            "twelve.pg -p quux",
            "twelve.pg -p psolB,",
            "twelve.pg -p 'psolB lift'",
            "twelve.pg -p 'lift(psolB'",
            "twelve.pg -p repeat",
            "twelve.pg -p 'psolB(lift)'",
            "twelve.pg -p 'psol[two-edges]'",
            "twelve.pg -p 'psol[one-edge=1]'",
            "twelve.pg -p 'budget[work=much](lift)'",
            &nested,
            "twelve.pg -p external",
            "twelve.pg --print-after psolC",
            "twelve.pg --timeout soon",
            "twelve.pg -o same --map same",
            "twelve.pg -o twelve.pg",
            "twelve.pg -o nowhere/",
            "twelve.pg --map -",
            "twelve.pg -p psolQ --print-after lift",
            "run twelve.pg",
            "verfy twelve.pg twelve.sol",
            "-q verify twelve.pg twelve.sol",
            "compare -p psolB . --csv twelve.pg",
            "compare -p psolB twelve.pg -o rows.gz",
            "gen clique 1",
            "gen clique 100000",
            "gen hanoi 4000000000",
            "gen elevator 11",
            "gen random 5 5 3 2",
            "gen random 5 5 1 5",
            "compare -p psolB 'gen:laddr 5'",
            "compare -p psolB 'gen:ladder 9..5'",
            "compare -p psolB -p PSOLB twelve.pg",
            "compare -p psolB twelve.pg --shard 3/2",
            "tune twelve.pg",
            "report twelve.pg",
        ],
    );
}

#[test]
fn verify_rejects_wrong_solutions() {
    let (folder, names) = with_fixtures("traps");
    let games = names.iter().filter_map(|name| name.strip_suffix(".pg"));
    let mut commands: Vec<String> = games.map(|game| format!("verify {game}.pg {game}.wrong.sol")).collect();
    for command in &commands {
        folder.refuses(&format!("{command} --partial"), 1, "wrong solution");
    }
    folder.output("twelve.pg -p psolB --emit solution -o part.sol");
    for (name, solution) in [
        ("stranger", "12 0;"),
        ("no-move", "9 0;"),
        ("twice", "3 1;\n3 0 5;"),
        ("winner", "3 2;"),
        ("open", "0 0;"),
    ] {
        folder.write(&format!("{name}.sol"), solution);
        commands.push(format!("verify twelve.pg {name}.sol --partial"));
    }
    commands.extend(
        ["verify twelve.pg part.sol", "verify twelve.pg part.sol --partial", "verify twelve.pg twelve.pg"]
            .map(str::to_owned),
    );
    check("verify", &folder, &commands.iter().map(String::as_str).collect::<Vec<_>>());
}

#[test]
fn stats_json_has_the_times_and_a_record_for_each_pass() {
    let stats: serde_json::Value =
        serde_json::from_str(&Folder::new().output("twelve.pg -p 'PSOLB, lift' --emit none --stats-json -"))
            .unwrap();
    assert!(["read", "passes", "write"].iter().all(|phase| stats["seconds"][phase].is_f64()));
    assert_eq!(stats["pipeline"], "psolB,lift");
    let summary = |pass: &serde_json::Value| {
        ["pass", "won_even", "won_odd", "edges_removed", "nodes_left"]
            .map(|field| pass[field].to_string())
            .join(" ")
    };
    assert_eq!(
        stats["passes"].as_array().unwrap().iter().map(summary).collect::<Vec<_>>(),
        ["\"psolB\" 9 0 0 3", "\"lift\" 0 3 1 0"]
    );
}

#[test]
fn the_bytes_do_not_depend_on_threads_or_on_where_the_game_comes_from() {
    let folder = Folder::new();
    folder.output("gen random 330000 9 1 4 --seed 5 -o big.pg");
    let expected = folder.output("big.pg --threads 1 --verify");
    assert_eq!(expected.lines().count(), 330_001);
    assert_eq!(folder.output("big.pg --threads 5"), expected);
    assert_eq!(
        finish(folder.pgopt("-").stdin(std::fs::File::open(folder.path("big.pg")).unwrap())).out,
        expected
    );
}

#[test]
fn a_time_out_stops_any_solver_and_leaves_a_valid_result() {
    let folder = Folder::new();
    // The sink is decided at once, and the counters take these solvers years.
    folder.write(
        "hard.pg",
        folder.output("gen two-counters 60").replace("parity 11099;", "parity 11100;\n11100 2 0 11100;"),
    );
    for solver in [
        "zielonka",
        "promote",
        "tangle",
        "lift(zielonka)",
        "scc(zielonka(selfloop))",
        "lift(lift(lift(psolQ)))",
    ] {
        folder.refuses(
            &format!("hard.pg -p 'selfloop,{solver}' --timeout 0.5 --verify --emit solution -o part.sol"),
            3,
            "time ran out",
        );
        folder.output("verify hard.pg part.sol --partial");
    }
    folder.write("stuck.pg", "0 0 0; 1 0 1 1;");
    assert_eq!(folder.run("stuck.pg -p psolB --timeout 0").out, "parity 0;\n0 0 1 0 \"1\";\n");
}

#[test]
fn completions_and_the_man_page_know_the_flags() {
    let folder = Folder::new();
    for shell in ["bash", "zsh", "fish", "powershell"] {
        assert!(folder.output(&format!("completions {shell}")).contains("verify-each"));
    }
    let page = folder.output("man");
    assert!(
        page.contains(".TH pgopt") && page.contains("verify\\-each") && page.contains("PGOPT COMPARE"),
        "{page}"
    );
}

#[test]
fn a_doubtful_start_node_gets_a_warning_where_it_matters_and_a_flag() {
    let folder = crate::solutions::with_reports();
    let run = |arguments: &str| folder.run(&arguments.replace("GAME", "first-listed-start.pg"));
    folder.output("first-listed-start.pg -o answer");
    for matters in [
        "GAME --emit summary",
        "GAME -p reachable,solve",
        "GAME -p deadend",
        "verify GAME answer",
        "compare -p reachable GAME",
    ] {
        assert!(run(matters).err.contains("mean node 1, the first listed"), "{matters}");
        for settled in ["--start first", "--start 0", "-q"] {
            assert_eq!(run(&format!("{matters} {settled}")).err, "", "{matters} {settled}");
        }
    }
    for harmless in ["GAME", "compare -p solve GAME", "twelve.pg --emit summary"] {
        assert_eq!(run(harmless).err, "", "{harmless}");
    }
    assert!(
        run("GAME --emit summary")
            .out
            .contains("Start node 0 (the lowest id, as the game names none) is won by Even")
    );
    assert!(run("GAME --emit summary --start first").out.contains("Start node 1 is won by Odd"));
    assert_eq!(run("GAME -p reachable,solve --start 1").out, "paritysol 1;\n1 1 1;\n");
    assert!(run("GAME -p deadend --start first").out.contains("start 1;"));
    folder.refuses("twelve.pg --start 12", 2, "no node 12");
}

#[test]
fn the_parity_and_the_kind_of_output_are_pointed_out() {
    let folder = Folder::new();
    assert!(folder.output("twelve.pg --emit summary").contains("assumes max-parity"));
    assert!(folder.output("twelve.pg --emit summary --parity min").contains("assumes min-parity"));
    assert!(folder.run("twelve.pg -p psolB --parity min").err.contains("written as max-parity"));
    for name in ["out.sol", "out.SOL.gz"] {
        assert!(folder.run(&format!("twelve.pg -p psolB -o {name}")).err.contains("--emit solution"));
    }
    for plain in [
        "-p psolB -o out.pg",
        "-p psolB -o out.sol --emit game",
        "--parity min -o out.sol",
        "-p psolB -o out.sol -q",
    ] {
        assert_eq!(folder.run(&format!("twelve.pg {plain}")).err, "", "{plain}");
    }
}

#[test]
fn help_and_solve_work_as_commands_unless_a_game_has_that_name() {
    let folder = Folder::new();
    for (words, plain) in [
        ("help", "--help"),
        ("help gen ladder", "gen ladder --help"),
        ("help solve", "--help"),
        ("solve twelve.pg -p psolB", "twelve.pg -p psolB"),
    ] {
        assert_eq!(folder.output(words), folder.output(plain));
    }
    folder.write("solve", "0 0 0 0;");
    assert_eq!(folder.output("solve"), "paritysol 0;\n0 0 0;\n");
}
