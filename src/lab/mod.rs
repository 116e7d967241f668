//! Experiments: comparing pipelines on many games, searching for good ones, and reporting the results.

pub(crate) mod compare;
pub(crate) mod games;
pub(crate) mod layout;
mod measure;
mod page;
pub(crate) mod report;
pub(crate) mod results;
pub(crate) mod results_file;
pub(crate) mod shrink;
mod specifications;
pub(crate) mod spreadsheet;
pub(crate) mod tally;
pub(crate) mod trace;
pub(crate) mod tune;
