//! The integration tests, in one program so that they link once.

mod api;
#[cfg(unix)]
#[allow(dead_code, reason = "`tests/outside` uses the rest")]
mod callers;
mod command_line;
mod docs;
mod evidence;
mod experiments;
mod exploring;
mod floors;
mod formulas;
mod generators;
mod incomplete;
mod large_games;
mod manual;
mod maps;
#[cfg(unix)]
mod outside_solvers;
mod pass_snapshots;
mod program;
mod properties;
mod race;
mod reading;
mod reference;
mod rewrites;
mod shrinking;
mod solutions;
#[cfg(unix)]
mod stand_in_flags;
#[cfg(unix)]
mod stand_ins;
mod stepping;
mod support;
mod synthesis;
mod toolkit;
#[cfg(unix)]
mod writing;

// The public API under the paths that the simple built-in passes import it by, for `toolkit`.
mod engine {
    pub use {pgopt as arena, pgopt as manager};
    pub mod analysis {
        pub use pgopt::toolkit as components;
        pub use pgopt::toolkit as tops;
    }
}
use pgopt as game;
