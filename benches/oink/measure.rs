//! Runs one program on one game: wall time, the program's own solving time, and peak memory.

use std::fs::{self, File};
use std::path::{Path, PathBuf};
use std::process::Command;
use std::sync::mpsc;
use std::time::{Duration, Instant};

use pgopt::{Pass, Pipeline};
use wait4::Wait4;

use crate::games::Game;
use crate::{PGOPT, Result};

const ROUNDS: usize = 9;
/// A contender is not run again once it has taken this many seconds on a game.
const ENOUGH_SECONDS: f64 = 4.0;
/// Oink's limit on solving, in seconds.
pub const OINK_LIMIT: u32 = 5;

#[derive(Clone, Copy)]
pub enum Contender<'a> {
    /// With the name of its solver.
    Oink(&'a str),
    /// With its flags.
    Pgopt(&'a [&'a str]),
    /// Another build of pgopt, with its flags.
    Baseline(&'a Path, &'a [&'a str]),
    /// PGSolver's `recursive`, with the path of the program.
    PgSolver(&'a Path),
    /// `pgopt verify` on the solution of the contender before it.
    Verify,
}

/// Seconds and bytes.
#[derive(Clone, Copy, Default)]
pub struct Sample {
    pub whole: f64,
    pub solving: f64,
    pub reading: f64,
    pub memory: f64,
    pub nodes: f64,
    pub edges: f64,
    /// For pgopt, the nodes that the last pass left.
    pub left: f64,
}

pub struct Bench {
    pub oink: PathBuf,
    pub scratch: PathBuf,
}

impl Bench {
    /// The medians of each contender, or `None` if it ran out of time. They take turns, so that a busy moment
    /// of the machine hits all alike. Each answer of the first round is verified, outside the timing.
    pub fn race(&self, game: &Game, contenders: &[Contender<'_>]) -> Result<Vec<Option<Sample>>> {
        self.race_within(game, contenders, None, ENOUGH_SECONDS)
    }

    /// With a `limit` in seconds on each process, and no further run of a contender that has taken `enough`
    /// seconds.
    pub fn race_within(
        &self,
        game: &Game,
        contenders: &[Contender<'_>],
        limit: Option<f64>,
        enough: f64,
    ) -> Result<Vec<Option<Sample>>> {
        let mut samples: Vec<Vec<Sample>> = vec![Vec::new(); contenders.len()];
        let mut shuffle = fastrand::Rng::with_seed(0);
        for round in 0..ROUNDS {
            // Whoever runs after a long run finds memory and caches cold, so the order changes.
            let mut turns: Vec<_> = contenders.iter().copied().zip(&mut samples).collect();
            if round > 0 {
                shuffle.shuffle(&mut turns);
            }
            for (contender, samples) in turns {
                if samples.len() == round && samples.iter().map(|sample| sample.whole).sum::<f64>() < enough {
                    samples.extend(self.run(game, contender, limit)?);
                    if round == 0 && !samples.is_empty() {
                        self.verify(game, contender)?;
                    }
                }
            }
        }
        Ok(samples.iter().map(|samples| median(samples)).collect())
    }

    /// The fastest of the contenders in one run each, if any ends within `limit` seconds. No run is allowed
    /// to take much longer than the best so far.
    pub fn fastest<'a>(
        &self,
        game: &Game,
        contenders: &[Contender<'a>],
        mut limit: f64,
    ) -> Result<Option<Contender<'a>>> {
        let mut best: Option<(f64, Contender<'a>)> = None;
        for &contender in contenders {
            if let Some(sample) = self.run(game, contender, Some(limit))?
                && best.is_none_or(|(seconds, _)| sample.whole < seconds)
            {
                best = Some((sample.whole, contender));
                limit = sample.whole + 0.01;
            }
        }
        Ok(best.map(|(_, contender)| contender))
    }

    /// With a `limit` on the whole process, a crash counts as running out of time.
    fn run(&self, game: &Game, contender: Contender<'_>, limit: Option<f64>) -> Result<Option<Sample>> {
        let solution = self.scratch.join("answer.sol");
        let log = self.scratch.join("log");
        let mut command = Command::new(match contender {
            Contender::Oink(_) => self.oink.as_path(),
            Contender::Baseline(program, _) | Contender::PgSolver(program) => program,
            Contender::Pgopt(_) | Contender::Verify => PGOPT.as_ref(),
        });
        match contender {
            Contender::Oink(solver) => command
                .arg(format!("--{solver}"))
                .args(["-z", &OINK_LIMIT.to_string()])
                .args([&game.path, &solution]),
            Contender::Pgopt(flags) | Contender::Baseline(_, flags) => command
                .args(flags)
                .args(["--emit", "solution", "--stats-json", "-"])
                .arg(&game.path)
                .arg("-o")
                .arg(&solution),
            Contender::PgSolver(_) => {
                command.args(["-global", "recursive", "--printsolonly"]).arg(&game.path)
            }
            Contender::Verify => command.arg("verify").args([&game.path, &solution]),
        };
        if !matches!(contender, Contender::Verify) && solution.exists() {
            fs::remove_file(&solution)?;
        }
        let log = if matches!(contender, Contender::PgSolver(_)) { solution } else { log };
        command.stdout(File::create(&log)?);
        let started = Instant::now();
        let mut child =
            command.spawn().map_err(|error| format!("{}: {error}", command.get_program().display()))?;
        let (ended, watched) = mpsc::channel::<()>();
        if let Some(limit) = limit {
            let process = rustix::process::Pid::from_child(&child);
            std::thread::spawn(move || {
                if watched.recv_timeout(Duration::from_secs_f64(limit))
                    == Err(mpsc::RecvTimeoutError::Timeout)
                {
                    let _ = rustix::process::kill_process(process, rustix::process::Signal::KILL);
                }
            });
        }
        let usage = child.wait4()?;
        drop(ended);
        let sample = Sample {
            whole: started.elapsed().as_secs_f64(),
            memory: usage.rusage.maxrss as f64,
            ..Sample::default()
        };
        let log = fs::read_to_string(log)?;
        match contender {
            Contender::Oink(_) if log.contains("terminated due to timeout") => Ok(None),
            _ if !usage.status.success() && limit.is_some() => Ok(None),
            _ if !usage.status.success() => {
                Err(format!("{command:?} ended with {}:\n{log}", usage.status).into())
            }
            Contender::Oink(_) => {
                let seconds =
                    log.split("total solving time: ").nth(1).and_then(|rest| rest.split(' ').next());
                Ok(Some(Sample {
                    solving: seconds.ok_or("Oink printed no solving time")?.parse()?,
                    ..sample
                }))
            }
            Contender::Pgopt(_) | Contender::Baseline(..) => {
                let stats: serde_json::Value = serde_json::from_str(&log)?;
                let number = |path: &str| {
                    stats
                        .pointer(path)
                        .and_then(serde_json::Value::as_f64)
                        .ok_or("the statistics lack a field")
                };
                Ok(Some(Sample {
                    solving: number("/seconds/passes")?,
                    reading: number("/seconds/read")?,
                    nodes: number("/nodes")?,
                    edges: number("/edges")?,
                    left: stats["passes"]
                        .as_array()
                        .and_then(|passes| passes.last()?["nodes_left"].as_f64())
                        .unwrap_or(0.0),
                    ..sample
                }))
            }
            Contender::PgSolver(_) | Contender::Verify => Ok(Some(sample)),
        }
    }

    fn verify(&self, game: &Game, contender: Contender<'_>) -> Result<()> {
        let is_partial = matches!(contender, Contender::Pgopt(["-p", text]) | Contender::Baseline(_, ["-p", text]) if !text.parse::<Pipeline>()?.is_complete());
        let mut command = Command::new(PGOPT);
        command.args(["verify", "--quiet"]);
        if is_partial {
            command.arg("--partial");
        }
        command.arg(&game.path).arg(self.scratch.join("answer.sol"));
        if command.status()?.success() {
            Ok(())
        } else {
            Err(format!("a wrong answer for {}", game.name).into())
        }
    }
}

fn median(samples: &[Sample]) -> Option<Sample> {
    let first = *samples.first()?;
    let middle = |field: fn(&Sample) -> f64| {
        let mut values: Vec<f64> = samples.iter().map(field).collect();
        values.sort_by(f64::total_cmp);
        values[(values.len() - 1) / 2].midpoint(values[values.len() / 2])
    };
    Some(Sample {
        whole: middle(|sample| sample.whole),
        solving: middle(|sample| sample.solving),
        reading: middle(|sample| sample.reading),
        memory: middle(|sample| sample.memory),
        ..first
    })
}

pub fn all_finished<const COUNT: usize>(samples: &[Option<Sample>]) -> Result<[Sample; COUNT]> {
    Ok(samples
        .iter()
        .flatten()
        .copied()
        .collect::<Vec<Sample>>()
        .try_into()
        .map_err(|_| "a run did not finish in time")?)
}
