//! One line of progress on a terminal, once the work has taken a while. A pipe gets none.

use std::io::{self, IsTerminal, Stderr};
use std::sync::Mutex;
use std::time::Duration;

use indicatif::{ProgressBar, ProgressState, ProgressStyle};

use crate::support::parallel::lock;

const DELAY: Duration = Duration::from_millis(500);
const INTERVAL: Duration = Duration::from_millis(100);

struct Line {
    describe: Box<dyn Fn() -> String + Send>,
    /// Made when it is first drawn, so that a short run does not pay for it.
    bar: Option<ProgressBar>,
}

static LINE: Mutex<Option<Line>> = Mutex::new(None);

/// The line is shown until this is dropped.
pub(super) struct Showing;

pub(super) fn show(is_quiet: bool, describe: impl Fn() -> String + Send + 'static) -> Showing {
    if !is_quiet && io::stderr().is_terminal() {
        *lock(&LINE) = Some(Line { describe: Box::new(describe), bar: None });
        let _ = std::thread::Builder::new().spawn(|| {
            std::thread::sleep(DELAY);
            while draw() {
                std::thread::sleep(INTERVAL);
            }
        });
    }
    Showing
}

impl Drop for Showing {
    fn drop(&mut self) {
        stop_showing();
    }
}

/// Removes the progress line unless standard output is a file. Output to a terminal would mix with the line,
/// as might that of the program at the other end of a pipe.
pub(super) fn make_way_for_standard_output() {
    let is_showing = lock(&LINE).is_some();
    if is_showing && !std::fs::metadata("/dev/stdout").is_ok_and(|metadata| metadata.is_file()) {
        stop_showing();
    }
}

/// Lets `write` use standard error without the line getting in its way.
pub(super) fn above_the_line(write: impl FnOnce(&mut Stderr) -> io::Result<()>) -> io::Result<()> {
    match &*lock(&LINE) {
        Some(Line { bar: Some(bar), .. }) => bar.suspend(|| write(&mut io::stderr())),
        _ => write(&mut io::stderr()),
    }
}

fn stop_showing() {
    if let Some(Line { bar: Some(bar), .. }) = lock(&LINE).take() {
        bar.finish_and_clear();
    }
}

fn draw() -> bool {
    let Some(line) = &mut *lock(&LINE) else { return false };
    let bar = line.bar.get_or_insert_with(|| {
        // `wide_msg` is cut to the width of the terminal.
        let style = ProgressStyle::with_template("[{seconds} s] {wide_msg}").expect("the template is valid");
        let style = style.with_key("seconds", |state: &ProgressState, text: &mut dyn std::fmt::Write| {
            let _ = write!(text, "{:.1}", state.elapsed().as_secs_f64());
        });
        ProgressBar::new_spinner().with_style(style).with_elapsed(DELAY)
    });
    bar.set_message((line.describe)());
    true
}
