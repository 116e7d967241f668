//! Formulas: the corpus of TLSF, and checks by Spot and SyFCo.

use std::fs;

use crate::meaning::Ltl;
use crate::needs::{self, Source};
use crate::program::{Folder, finish};
use crate::support::{fixture, root};

/// Arguments for `pgopt synth`, with the verdict if it is known.
type Instance = (String, Option<String>);

/// Every `step`th instance that ltlsynt decides within a tenth of a second.
fn quick_instances(step: usize) -> Vec<Instance> {
    let table = fs::read_to_string(needs::formulas().join("expected.tsv")).unwrap();
    let rows = table.lines().skip(1).map(|line| Vec::from_iter(line.split('\t')));
    let instance = |row: Vec<&str>| {
        let parameters = if row[1] == "-" { String::new() } else { format!(" --param {}", row[1]) };
        (format!("'{}'{parameters}", needs::formulas().join(row[0]).display()), Some(row[2].to_owned()))
    };
    rows.filter(|row| row[3].parse().is_ok_and(|seconds: f64| seconds < 0.1))
        .step_by(step)
        .map(instance)
        .collect()
}

/// Runs the checks, none of which may fail, and most of which must finish.
fn spot_confirms(folder: &Folder, checks: &[String]) {
    folder.write("checks", checks.join("\n"));
    let mut command = folder.command(needs::program("spot").to_str().unwrap());
    let run = finish(
        command
            .arg(root().join("tests/spot_checks_formulas.py"))
            .stdin(fs::File::open(folder.path("checks")).unwrap()),
    );
    assert_eq!((run.status, run.out.lines().count()), (0, checks.len()), "{}", run.err);
    for (check, answer) in checks.iter().zip(run.out.lines()) {
        assert_ne!(answer, "False", "{check}");
    }
    assert!(2 * run.out.matches("True").count() > checks.len(), "{}", run.out);
}

fn formula_of(folder: &Folder, arguments: &str) -> String {
    folder.output(&format!("synth {arguments} --emit ltl")).lines().next().unwrap().to_owned()
}

pub fn the_corpus_gets_its_verdicts() {
    let folder = Folder::new();
    for (arguments, verdict) in quick_instances(2) {
        assert_eq!(
            Some(folder.output(&format!("synth {arguments} --realizability")).trim_end()),
            verdict.as_deref(),
            "{arguments}"
        );
    }
}

pub fn spot_accepts_verdicts_and_circuits(source: Source) {
    let folder = Folder::new();
    let mut rng = fastrand::Rng::with_seed(0);
    let random = |size: usize| {
        let formula = Ltl::random(&mut rng, size % 12 + 2, true).to_string();
        (format!("-f '{formula}' --ins i,j --outs o,p"), formula)
    };
    let of_corpus = |(arguments, _): Instance| (arguments.clone(), formula_of(&folder, &arguments));
    let cases: Vec<(String, String)> = match source {
        Source::Own => (0..200).map(random).collect(),
        Source::Corpus => quick_instances(20).into_iter().map(of_corpus).collect(),
    };
    let mut checks = Vec::new();
    for (number, (arguments, formula)) in cases.iter().enumerate() {
        let verdict =
            folder.output(&format!("synth {arguments} --counter-strategy --effort 1 -o {number}.aag"));
        checks.push(format!("strategy\t{formula}\t{}\t{number}.aag", verdict.trim_end()));
    }
    spot_confirms(&folder, &checks);
}

pub fn spot_binds_each_pair_of_operators_alike() {
    let folder = Folder::new();
    let infixes = ["&", "|", "xor", "->", "<->", "U", "W", "R", "M"];
    let mut checks = Vec::new();
    for second in infixes {
        let starts = infixes
            .map(|first| format!("a {first}"))
            .into_iter()
            .chain(["!", "X", "F", "G"].map(String::from));
        for formula in starts.map(|start| format!("{start} b {second} c")) {
            checks.push(format!(
                "same\t{formula}\t{}",
                formula_of(&folder, &format!("-f '{formula}' --outs c"))
            ));
        }
    }
    spot_confirms(&folder, &checks);
}

pub fn syfco_reads_the_same_formula(source: Source) {
    let folder = Folder::new();
    let sections = fixture("specifications/sections.tlsf");
    folder.write(
        "strict.tlsf",
        fs::read_to_string(&sections).unwrap().replace("SEMANTICS: Mealy", "SEMANTICS: Mealy,Strict"),
    );
    let own = [sections, folder.path("strict.tlsf"), root().join("examples/arbiter.tlsf")];
    let instances = match source {
        Source::Own => own.iter().map(|path| (format!("'{}' --param n=3", path.display()), None)).collect(),
        Source::Corpus => quick_instances(10),
    };
    let mut checks = Vec::new();
    for (arguments, _) in instances.iter().filter(|(arguments, _)| !arguments.contains(".xz")) {
        let words = shlex::split(&arguments.replace(" --param ", " -op ").replace(',', " -op ")).unwrap();
        let theirs = finish(
            folder
                .command(needs::program("syfco").to_str().unwrap())
                .args(["-f", "ltl", "-q", "double", "-m", "fully"])
                // SyFCo writes strictness into the formula only when it converts to the standard semantics.
                .args(if arguments.contains("strict.tlsf") { &["-os", "mealy"][..] } else { &[] })
                .args(words),
        );
        assert_eq!(theirs.status, 0, "{arguments}: {}", theirs.err);
        checks.push(format!("same\t{}\t{}", formula_of(&folder, arguments), theirs.out.trim_end()));
    }
    spot_confirms(&folder, &checks);
}
