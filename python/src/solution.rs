//! Winners and moves, by the ids of their game.

use std::fs::File;
use std::sync::Arc;

use pgopt::Player;
use pyo3::prelude::*;

use crate::errors::{exception, system_error};
use crate::game::{Game, node};
use crate::interrupts::abandonable;
use crate::source::Source;

#[pyclass(frozen, module = "pgopt._native")]
pub(crate) struct Solution {
    pub(crate) game: Arc<pgopt::Game>,
    pub(crate) solution: Arc<pgopt::Solution>,
}

#[pymethods]
impl Solution {
    #[staticmethod]
    fn read(py: Python<'_>, game: &Game, source: Source) -> PyResult<Solution> {
        let game = Arc::clone(&game.0);
        let shared = Arc::clone(&game);
        let read = abandonable(py, move || match source {
            Source::Memory(name, bytes) => Ok(pgopt::Solution::read(&shared, &name, &bytes[..])),
            Source::File(path) => {
                let name = path.display().to_string();
                File::open(path)
                    .map(|file| pgopt::Solution::read(&shared, &name, file))
                    .map_err(|error| (name, error))
            }
        })?;
        let solution = read
            .map_err(|(name, error)| system_error(py, &name, &error))?
            .map_err(|error| exception(py, &error))?;
        Ok(Solution { game, solution: Arc::new(solution) })
    }

    fn verify(&self, py: Python<'_>, is_partial: bool) -> PyResult<()> {
        let (game, solution) = (Arc::clone(&self.game), Arc::clone(&self.solution));
        let check = if is_partial { pgopt::verify_partial } else { pgopt::verify };
        abandonable(py, move || check(&game, &solution))?
            .map_err(|rejection| exception(py, &rejection.into()))
    }

    fn text(&self, py: Python<'_>) -> PyResult<Vec<u8>> {
        let mut text = Vec::new();
        py.detach(|| self.solution.write(&self.game, &mut text))?;
        Ok(text)
    }

    fn winner(&self, id: &Bound<'_, PyAny>) -> PyResult<Option<u8>> {
        Ok(self.solution.winner(node(&self.game, id)?).map(|winner| winner as u8))
    }

    fn strategy(&self, id: &Bound<'_, PyAny>) -> PyResult<Option<u64>> {
        Ok(self.solution.strategy(node(&self.game, id)?).map(|chosen| self.game.id(chosen)))
    }

    /// The ids that player 0 or 1 wins, or the undecided ones.
    fn region(&self, winner: Option<u8>) -> Vec<u64> {
        let is_wanted = |&node: &pgopt::Node| self.solution.winner(node).map(|player| player as u8) == winner;
        self.game.nodes().filter(is_wanted).map(|node| self.game.id(node)).collect()
    }

    fn won_counts(&self) -> (usize, usize) {
        (self.solution.won_by(Player::Even), self.solution.won_by(Player::Odd))
    }
}
