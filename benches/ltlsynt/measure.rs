//! Runs both programs on one instance.

use std::fs;
use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};
use std::sync::mpsc;
use std::time::{Duration, Instant};

use wait4::Wait4;

use crate::Result;

const PGOPT: &str = env!("CARGO_BIN_EXE_pgopt");
/// Seconds for a whole process.
pub const LIMIT: f64 = 5.0;
pub const CERTIFICATE_LIMIT: f64 = 15.0;

pub struct Instance {
    path: PathBuf,
    file: String,
    parameters: Option<String>,
    verdict: Option<String>,
    /// Whether the verdict is the collection's label, which can be wrong, and not one that ltlsynt found.
    has_only_a_label: bool,
    pub best_size: Option<f64>,
}

pub struct Row<'a> {
    pub instance: &'a Instance,
    /// The seconds to a verdict.
    pub theirs: Option<f64>,
    pub ours: Option<f64>,
    pub size: Option<f64>,
    pub is_checked: bool,
    /// Whether ltlsynt ended with an error.
    pub is_refused: bool,
    pub contradicts_label: bool,
    /// pgopt's peak, in bytes.
    pub memory: u64,
}

pub struct Run {
    /// `None` if it was killed.
    status: Option<i32>,
    out: String,
    pub seconds: f64,
    memory: u64,
}

impl Instance {
    /// `parameters` is `-` if there are none.
    pub fn new(corpus: &Path, file: &str, parameters: &str) -> Instance {
        let parameters = (parameters != "-").then(|| parameters.to_owned());
        let (path, file) = (corpus.join(file), file.to_owned());
        Instance { path, file, parameters, verdict: None, has_only_a_label: false, best_size: None }
    }

    pub fn all(corpus: &Path) -> Result<Vec<Instance>> {
        let mut instances = Vec::new();
        for line in fs::read_to_string(corpus.join("expected.tsv"))?.lines().skip(1) {
            let [file, parameters, verdict, seconds, _, best_size] = Vec::from_iter(line.split('\t'))[..]
            else {
                return Err("a row does not have six fields".into());
            };
            instances.push(Instance {
                verdict: (verdict != "-").then(|| verdict.to_owned()),
                has_only_a_label: seconds.parse::<f64>().is_err(),
                best_size: best_size.parse().ok(),
                ..Instance::new(corpus, file, parameters)
            });
        }
        Ok(instances)
    }

    pub fn family(&self) -> &str {
        self.file.split('/').next().unwrap_or_default()
    }

    pub fn name(&self) -> String {
        let stem =
            self.file.rsplit('/').next().and_then(|name| name.split(".tlsf").next()).unwrap_or_default();
        Vec::from_iter([stem].into_iter().chain(self.parameters.as_deref())).join(" ")
    }

    pub fn ltlsynt(&self, program: &Path, flag: &str, limit: f64) -> Result<Run> {
        let written = names_in_lower_case(&self.synth(&["--emit", "ltl"], CERTIFICATE_LIMIT)?.out);
        let [formula, inputs, outputs] = Vec::from_iter(written.lines())[..] else {
            return Err(format!("{} cannot be read", self.name()).into());
        };
        let file = tempfile::NamedTempFile::new()?;
        fs::write(&file, formula)?;
        run(Command::new(program).args([flag, inputs, outputs, "-F"]).arg(file.path()), limit)
    }

    pub fn synth(&self, flags: &[&str], limit: f64) -> Result<Run> {
        let mut command = Command::new(PGOPT);
        command.args(["synth", "--threads", "1"]).arg(&self.path).args(flags);
        run(command.args(self.parameters.iter().flat_map(|parameters| ["--param", parameters])), limit)
    }
}

/// Fails if two verdicts differ, or if a certificate is wrong.
pub fn row<'a>(instance: &'a Instance, ltlsynt: &Path) -> Result<Row<'a>> {
    let theirs = instance.ltlsynt(ltlsynt, "--realizability", LIMIT)?;
    let ours = instance.synth(&["--realizability"], LIMIT)?;
    let verdict_of = |run: &Run| run.status.and(run.out.lines().next()).map(str::to_owned);
    let listed = instance.verdict.clone().filter(|_| !instance.has_only_a_label);
    let verdicts = Vec::from_iter([verdict_of(&theirs), verdict_of(&ours), listed].into_iter().flatten());
    if verdicts.iter().any(|verdict| *verdict != verdicts[0]) {
        return Err(format!("{}: the verdicts differ: {verdicts:?}", instance.name()).into());
    }
    let seconds = |run: &Run| verdict_of(run).map(|_| run.seconds);
    let mut row = Row {
        instance,
        theirs: seconds(&theirs),
        ours: seconds(&ours),
        size: None,
        is_checked: false,
        memory: ours.memory,
        is_refused: theirs.status == Some(2),
        contradicts_label: verdict_of(&ours)
            .zip(instance.verdict.clone())
            .is_some_and(|(ours, label)| ours != label),
    };
    if row.ours.is_some() {
        let checked = instance.synth(&["--realizability", "--verify"], CERTIFICATE_LIMIT)?;
        if checked.status == Some(1) {
            return Err(format!("{}: the certificate is wrong", instance.name()).into());
        }
        (row.is_checked, row.memory) = (checked.status == Some(0), row.memory.max(checked.memory));
    }
    if row.ours.is_some() && instance.best_size.is_some() {
        row.size = size_of(&instance.synth(&[], LIMIT)?);
    }
    eprintln!("{}: {:.3?} {:.3?} {:?} {}", instance.name(), row.theirs, row.ours, row.size, row.is_checked);
    Ok(row)
}

/// The latches and gates of the circuit after the verdict.
pub fn size_of(run: &Run) -> Option<f64> {
    let header = run.out.lines().nth(1).filter(|_| run.status == Some(0))?;
    let numbers: Vec<f64> = header.split(' ').filter_map(|word| word.parse().ok()).collect();
    if let [_, _, latches, _, gates] = numbers[..] { Some(latches + gates) } else { None }
}

/// ltlsynt puts the names of `--ins` and `--outs` in lower case, so the formula must have them so, as it does
/// after SyFCo.
fn names_in_lower_case(text: &str) -> String {
    let mut lowered = String::new();
    for piece in text.split_inclusive([' ', '(', ')', '!', '\n']) {
        let is_operator =
            matches!(piece.trim_end_matches([' ', '(']), "X" | "F" | "G" | "U" | "W" | "R" | "M");
        lowered += &if is_operator { piece.to_owned() } else { piece.to_ascii_lowercase() };
    }
    lowered
}

fn run(command: &mut Command, limit: f64) -> Result<Run> {
    let log = tempfile::NamedTempFile::new()?;
    command.stdout(log.reopen()?).stderr(Stdio::null());
    let started = Instant::now();
    let mut child = command.spawn()?;
    let process = rustix::process::Pid::from_child(&child);
    let (ended, watched) = mpsc::channel::<()>();
    std::thread::spawn(move || {
        if watched.recv_timeout(Duration::from_secs_f64(limit)) == Err(mpsc::RecvTimeoutError::Timeout) {
            let _ = rustix::process::kill_process(process, rustix::process::Signal::KILL);
        }
    });
    let usage = child.wait4()?;
    let seconds = started.elapsed().as_secs_f64();
    drop(ended);
    Ok(Run {
        status: usage.status.code(),
        out: fs::read_to_string(log)?,
        seconds,
        memory: usage.rusage.maxrss,
    })
}
