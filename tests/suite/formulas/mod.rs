//! Specifications in LTL and TLSF.

mod command_line;
mod designs;
mod growth;
mod meaning;
mod passes;
mod properties;
mod reading;
mod spellings;
#[cfg(unix)]
mod stand_ins;
mod vacuity;
mod views;
