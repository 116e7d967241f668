//! The integration tests, in one program so that they link once.

mod api;
mod command_line;
mod corpus;
#[cfg(unix)]
mod docs;
mod experiments;
mod floors;
mod generators;
mod maps;
#[cfg(unix)]
mod outside_solvers;
mod pass_snapshots;
mod program;
mod properties;
mod reading;
mod reference;
mod support;
#[cfg(unix)]
mod writing;
