//! Runs a child process with limits on its time and its output, and kills its process group afterwards.

use std::io::{self, Read};
use std::path::Path;
use std::process::{Command, ExitStatus, Stdio};
use std::sync::{Arc, Mutex};
use std::thread::{self, JoinHandle};
use std::time::{Duration, Instant};

use super::watchdog::Watchdog;
use crate::support::cleanup::{self, Leftover};
use crate::support::diagnostic::printable;
use crate::support::parallel::lock;

const TAIL_BYTES: usize = 1000;
const TAIL_LINES: usize = 8;
/// How long to wait for the pipes to close, which a process that left the group can hold open.
const PIPE_CLOSE_TIMEOUT: Duration = Duration::from_secs(2);

#[derive(Clone, Copy)]
pub(super) enum Ending {
    Exit(ExitStatus),
    OutOfTime,
    TooMuchOutput,
}

pub(super) struct Run {
    pub(super) ending: Ending,
    pub(super) output: Vec<u8>,
    errors: Vec<u8>,
}

impl Run {
    /// For a message: the end of the child's standard error, or else of its standard output, where Oink
    /// reports errors.
    pub(super) fn output_tail(&self) -> String {
        let (name, text) =
            if self.errors.is_empty() { ("output", &self.output) } else { ("error", &self.errors) };
        let tail = text[text.len().saturating_sub(TAIL_BYTES)..].trim_ascii();
        let lines: Vec<&[u8]> = tail.rsplit(|&byte| byte == b'\n').take(TAIL_LINES).collect();
        let shown: String = lines
            .iter()
            .rev()
            .map(|line| format!("\n    {}", String::from_iter(printable(line.trim_ascii_end()))))
            .collect();
        if tail.is_empty() { String::new() } else { format!("\nits standard {name} ends with:{shown}") }
    }
}

/// Runs `command` until it ends, the time runs out, or a pipe or `output_file` passes `most_bytes`. If this
/// process is killed meanwhile, a watchdog removes the temporary `folder`.
pub(super) fn run(
    mut command: Command,
    folder: &Path,
    output_file: &Path,
    most_bytes: u64,
    is_out_of_time: impl Fn() -> bool,
) -> io::Result<Run> {
    #[cfg(unix)]
    std::os::unix::process::CommandExt::process_group(&mut command, 0);
    command.stdout(Stdio::piped()).stderr(Stdio::piped());
    let (mut child, _listed) =
        cleanup::create(|| command.spawn(), |child| Leftover::ProcessGroup(child.id()))?;
    let _watchdog = Watchdog::start(child.id(), folder);
    let pipes = [Pipe::drain(child.stdout.take(), most_bytes), Pipe::drain(child.stderr.take(), most_bytes)];
    let wrote_too_much = || {
        let file_size = output_file.metadata().map_or(0, |metadata| metadata.len());
        pipes
            .iter()
            .map(|pipe| lock(&pipe.bytes).len() as u64)
            .chain([file_size])
            .any(|size| size > most_bytes)
    };
    let started = Instant::now();
    let ending = loop {
        match child.try_wait().transpose() {
            Some(status) => break status.map(Ending::Exit),
            None if wrote_too_much() => break Ok(Ending::TooMuchOutput),
            None if is_out_of_time() => break Ok(Ending::OutOfTime),
            None => pause(started),
        }
    };
    cleanup::kill_group(child.id());
    let _ = child.kill().and_then(|()| child.wait());
    let ended = Instant::now();
    while pipes.iter().any(|pipe| !pipe.reader.is_finished()) && ended.elapsed() < PIPE_CLOSE_TIMEOUT {
        pause(ended);
    }
    let ending = if wrote_too_much() { Ending::TooMuchOutput } else { ending? };
    let [output, errors] = pipes.map(|pipe| std::mem::take(&mut *lock(&pipe.bytes)));
    Ok(Run { ending, output, errors })
}

/// Waits about a fiftieth of the time so far, so that polling adds little to a measured time.
fn pause(since: Instant) {
    thread::sleep((since.elapsed() / 50).clamp(Duration::from_micros(50), Duration::from_millis(10)));
}

struct Pipe {
    bytes: Arc<Mutex<Vec<u8>>>,
    reader: JoinHandle<()>,
}

impl Pipe {
    fn drain(pipe: Option<impl Read + Send + 'static>, most_bytes: u64) -> Pipe {
        let bytes: Arc<Mutex<Vec<u8>>> = Arc::default();
        let shared = Arc::clone(&bytes);
        let reader = thread::spawn(move || {
            let Some(mut pipe) = pipe.map(|pipe| pipe.take(most_bytes + 1)) else { return };
            let mut buffer = vec![0; 1 << 16];
            while let Ok(count @ 1..) = pipe.read(&mut buffer) {
                lock(&shared).extend_from_slice(&buffer[..count]);
            }
        });
        Pipe { bytes, reader }
    }
}
