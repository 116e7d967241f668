//! The passes that the program knows: the built-in ones, or those that its caller handed to
//! `run_program_with`.

use std::sync::{Arc, Mutex};

use crate::engine::manager::{Pipeline, Registry};
use crate::support::error::Error;
use crate::support::parallel::lock;

static REGISTRY: Mutex<Option<Arc<Registry>>> = Mutex::new(None);

pub(super) fn set(registry: Registry) {
    *lock(&REGISTRY) = Some(Arc::new(registry));
}

pub(super) fn get() -> Arc<Registry> {
    Arc::clone(lock(&REGISTRY).get_or_insert_default())
}

/// Reads a pipeline of passes on games.
pub(super) fn parse(text: &str) -> Result<Pipeline, Error> {
    let pipeline = get().parse(text)?;
    pipeline.require_game_passes().map(|()| pipeline)
}
