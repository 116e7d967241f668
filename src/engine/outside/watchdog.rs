//! A shell process that kills the outside solver and removes its folder if pgopt is killed before it can do
//! so itself.

use std::path::Path;
use std::process::{Child, Command, Stdio};

/// `read` returns when its pipe closes, which happens however pgopt ends. `$1` is the solver's process group,
/// and `$2` its folder.
const SCRIPT: &str = r#"read -r _; kill -s KILL -- "-$1"; rm -rf -- "$2""#;

/// The shell that runs `SCRIPT`. Dropping this kills the shell, which then cleans nothing up.
pub(super) struct Watchdog(Child);

impl Watchdog {
    /// `None` if `/bin/sh` cannot be started.
    pub(super) fn start(group: u32, folder: &Path) -> Option<Watchdog> {
        let mut command = Command::new("/bin/sh");
        command.args(["-c", SCRIPT, "pgopt-watchdog", &group.to_string()]).arg(folder);
        command.stdin(Stdio::piped()).stdout(Stdio::null()).stderr(Stdio::null());
        // A signal to pgopt's process group must not reach the watchdog.
        #[cfg(unix)]
        std::os::unix::process::CommandExt::process_group(&mut command, 0);
        command.spawn().ok().map(Watchdog)
    }
}

impl Drop for Watchdog {
    fn drop(&mut self) {
        // `wait` closes the pipe, which would start the clean-up, so the kill comes first.
        if self.0.kill().is_ok() {
            let _ = self.0.wait();
        }
    }
}
