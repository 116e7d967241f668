//! Games that are given by Python functions.

use std::time::Instant;

use pgopt::{ExploreError, ExploreOptions, ImplicitGame, Player};
use pyo3::prelude::*;
use pyo3::types::{PyDict, PyList};

use crate::errors;
use crate::run::{Run, Settings};

/// The highest priority. It is even, so subtracting from it turns min-parity into max-parity.
const HIGHEST: u32 = i32::MAX as u32 - 1;

/// `Functions` of `_exploring.py`.
#[derive(FromPyObject)]
pub(crate) struct Functions {
    start: Py<PyAny>,
    owner: Py<PyAny>,
    priority: Py<PyAny>,
    successors: Py<PyAny>,
    hint: Option<Py<PyAny>>,
    is_min: bool,
}

/// The library sees numbers for states, so that Python does all hashing and comparing, either of which may
/// raise.
struct Numbered {
    functions: Functions,
    states: Py<PyList>,
    numbers: Py<PyDict>,
    deadline: Option<Instant>,
    /// Whether time ran out while the successors of a state were listed. The search then saw only some of
    /// them.
    is_cut_short: bool,
}

/// What `Exploration` in `_exploring.py` is made from. States are given by their numbers.
#[derive(Default, IntoPyObject)]
pub(crate) struct Found {
    winner: Option<u8>,
    reached_limit: bool,
    moves: Vec<(u32, u32)>,
    edges: Vec<(u32, u32)>,
    play: Option<(Vec<u32>, Vec<u32>)>,
    counts: (usize, usize, usize),
}

#[pyfunction]
pub(crate) fn explore(
    py: Python<'_>,
    functions: Functions,
    settings: Settings,
    max_nodes: Option<usize>,
    wants_evidence: bool,
) -> PyResult<(Found, Py<PyList>)> {
    let run = Run::new(py, settings)?;
    let mut options = ExploreOptions::default();
    (options.run, options.max_nodes) = (run.options.clone(), max_nodes);
    options.evidence = wants_evidence;
    let deadline = run.options.timeout.and_then(|timeout| Instant::now().checked_add(timeout));
    let (states, numbers) = (PyList::empty(py).unbind(), PyDict::new(py).unbind());
    let mut game = Numbered { functions, states, numbers, deadline, is_cut_short: false };
    let found = run.perform(py, || match pgopt::explore(&mut game, &run.pipeline, &options) {
        Ok(found) => Ok(Ok(found)),
        Err(ExploreError::Game(raised)) => Ok(Err(raised)),
        Err(ExploreError::Solver(error)) => Err(error),
    })??;
    let counts = (found.explored(), found.discovered(), found.runs());
    if game.is_cut_short {
        return Ok((Found { reached_limit: true, counts, ..Found::default() }, game.states));
    }
    let numbers = |states: Vec<&u32>| states.into_iter().copied().collect();
    let found = Found {
        winner: found.winner().map(|winner| winner as u8),
        reached_limit: found.reached_limit(),
        moves: found.moves().map(|(&from, &to)| (from, to)).collect(),
        edges: found.evidence().map(|(&from, &to)| (from, to)).collect(),
        play: found.play().map(|play| (numbers(play.stem), numbers(play.cycle))),
        counts,
    };
    Ok((found, game.states))
}

impl Numbered {
    fn number(&self, state: &Bound<'_, PyAny>) -> PyResult<u32> {
        let (states, numbers) = (self.states.bind(state.py()), self.numbers.bind(state.py()));
        if let Some(number) = numbers.get_item(state)? {
            return number.extract();
        }
        let number = states.len() as u32;
        numbers.set_item(state, number)?;
        states.append(state)?;
        Ok(number)
    }

    fn call<'py>(&self, py: Python<'py>, function: &Py<PyAny>, state: u32) -> PyResult<Bound<'py, PyAny>> {
        function.bind(py).call1((self.states.bind(py).get_item(state as usize)?,))
    }

    /// What the function `name` gives for `state`, which must be an integer from 0 to `most`.
    fn integer(&self, name: &str, function: &Py<PyAny>, state: u32, most: u32) -> PyResult<u32> {
        Python::attach(|py| {
            let value = self.call(py, function, state)?;
            if let Some(number) = value.extract().ok().filter(|&number| number <= most) {
                return Ok(number);
            }
            let (state, value) = (self.states.bind(py).get_item(state as usize)?.repr()?, value.repr()?);
            let message =
                format!("the {name} of {state} is {value}, but must be an integer from 0 to {most}");
            Err(PyErr::from_value(errors::new(py, "GameError", message)?))
        })
    }
}

impl ImplicitGame for Numbered {
    type State = u32;
    type Error = PyErr;

    fn start(&mut self) -> PyResult<u32> {
        Python::attach(|py| self.number(self.functions.start.bind(py)))
    }

    fn owner(&mut self, &state: &u32) -> PyResult<Player> {
        self.integer("owner", &self.functions.owner, state, 1).map(Player::of_priority)
    }

    fn priority(&mut self, &state: &u32) -> PyResult<u32> {
        let priority = self.integer("priority", &self.functions.priority, state, HIGHEST)?;
        Ok(if self.functions.is_min { HIGHEST - priority } else { priority })
    }

    fn successors(&mut self, &state: &u32, successors: &mut Vec<u32>) -> PyResult<()> {
        Python::attach(|py| {
            for next in self.call(py, &self.functions.successors, state)?.try_iter()? {
                // An endless iterator that is not written in Python would never see Ctrl-C.
                py.check_signals()?;
                successors.push(self.number(&next?)?);
                if self.deadline.is_some_and(|end| Instant::now() >= end) {
                    self.is_cut_short = true;
                    break;
                }
            }
            Ok(())
        })
    }

    fn hint(&mut self, &state: &u32) -> PyResult<f64> {
        let Some(hint) = &self.functions.hint else { return Ok(0.0) };
        Python::attach(|py| self.call(py, hint, state)?.extract())
    }
}
