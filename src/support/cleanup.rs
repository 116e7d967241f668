//! Temporary files and child processes that must not outlive an interrupted run.

use std::path::PathBuf;
use std::sync::Mutex;

use crate::support::parallel::lock;

/// Something to remove or kill if the program is interrupted.
#[derive(Clone, PartialEq, Eq)]
pub(crate) enum Leftover {
    /// A file, or a folder with all in it.
    Path(PathBuf),
    /// A child that leads a process group of its own.
    ProcessGroup(u32),
}

static LEFTOVERS: Mutex<Vec<Leftover>> = Mutex::new(Vec::new());

/// A guard that keeps its leftover in `LEFTOVERS`. Dropping the guard removes the entry, but not the file or
/// process.
pub(crate) struct Listed(Leftover);

/// Creates a file or a process and adds it to `LEFTOVERS` under one lock, so that a clean-up cannot miss it.
pub(crate) fn create<T>(
    create: impl FnOnce() -> std::io::Result<T>,
    leftover: impl FnOnce(&T) -> Leftover,
) -> std::io::Result<(T, Listed)> {
    let mut leftovers = lock(&LEFTOVERS);
    let created = create()?;
    let leftover = leftover(&created);
    leftovers.push(leftover.clone());
    Ok((created, Listed(leftover)))
}

impl Drop for Listed {
    fn drop(&mut self) {
        lock(&LEFTOVERS).retain(|leftover| *leftover != self.0);
    }
}

/// Removes all leftovers, newest first, then calls `exit` while nothing new can be created.
#[cfg(feature = "cli")]
pub(crate) fn remove_all_and(exit: impl FnOnce()) {
    let leftovers = lock(&LEFTOVERS);
    for leftover in leftovers.iter().rev() {
        match leftover {
            Leftover::Path(path) => {
                let _ = std::fs::remove_file(path).or_else(|_| std::fs::remove_dir_all(path));
            }
            Leftover::ProcessGroup(leader) => kill_group(*leader),
        }
    }
    exit();
}

/// Kills a child and all that it started. Where there are no process groups, the caller kills the child
/// alone.
pub(crate) fn kill_group(leader: u32) {
    #[cfg(unix)]
    if let Some(leader) = rustix::process::Pid::from_raw(leader as i32) {
        let _ = rustix::process::kill_process_group(leader, rustix::process::Signal::KILL);
    }
    #[cfg(not(unix))]
    let _ = leader;
}
