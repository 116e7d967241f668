//! The registry that users start from: the built-in passes of all stages.

use std::str::FromStr;

use crate::engine::manager::{Pipeline, Registry};
use crate::support::error::Error;

impl Default for Registry {
    fn default() -> Registry {
        #[cfg(feature = "synthesis")]
        return crate::synthesis::passes::with_game_passes();
        #[cfg(not(feature = "synthesis"))]
        crate::built_ins::game_passes()
    }
}

impl FromStr for Pipeline {
    type Err = Error;

    /// Reads a pipeline of built-in passes. [`Registry::parse`] knows your own too.
    fn from_str(text: &str) -> Result<Pipeline, Error> {
        Registry::default().parse(text)
    }
}
