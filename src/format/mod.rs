//! Games and solutions as text, archives and DOT. `docs/formats.md` describes the formats. Nothing here knows
//! of passes.

mod blocks;
mod bzip2;
pub(crate) mod compression;
mod console;
#[cfg(feature = "cli")]
pub(crate) mod console_writer;
pub(crate) mod dot;
mod encoding;
#[cfg(feature = "cli")]
pub(crate) mod family_writer;
pub(crate) mod front_ends;
mod game_cuts;
pub(crate) mod game_reader;
mod game_statements;
mod game_syntax;
pub(crate) mod game_writer;
mod members;
pub(crate) mod other_formats;
#[cfg(feature = "cli")]
pub(crate) mod pgsolver_dot;
mod solution_entry;
mod solution_reader;
pub(crate) mod solution_writer;
pub(crate) mod source;
