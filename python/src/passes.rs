//! Passes that are Python functions.

use std::sync::{Arc, Mutex};

use pgopt::{Error, Manager, Pass, Registry, Stop};
use pyo3::exceptions::{PyException, PyTypeError};
use pyo3::prelude::*;

use crate::arena::{Arena, Stopped};
use crate::errors::exception;
use crate::interrupts::lock;

/// What a function raised. It waits here while the library, which knows nothing of Python, ends the run.
#[derive(Default)]
pub(crate) struct Mishap(Mutex<Option<PyErr>>);

impl Mishap {
    pub(crate) fn explain(&self, py: Python<'_>, error: &Error) -> PyErr {
        let ours = exception(py, error);
        let raised = lock(&self.0).take();
        match raised.filter(|_| matches!(error, Error::PassFailed { .. })) {
            Some(raised) if raised.is_instance_of::<Stopped>(py) => {
                // It leads to the line whose change the arena refused.
                ours.set_traceback(py, raised.traceback(py));
                ours
            }
            Some(raised) => raised,
            None => ours,
        }
    }

    /// Of those from several threads, an interrupt comes first.
    fn keep(&self, py: Python<'_>, raised: PyErr) {
        let is_urgent = !raised.is_instance_of::<PyException>(py) && !raised.is_instance_of::<Stopped>(py);
        let mut kept = lock(&self.0);
        let displaced = if is_urgent || kept.is_none() { kept.replace(raised) } else { Some(raised) };
        // Dropping an exception can run Python code, which must not meet the lock.
        drop(kept);
        drop(displaced);
    }
}

#[derive(Clone)]
struct PythonPass {
    function: Arc<Py<PyAny>>,
    input: Option<Arc<pgopt::Game>>,
    mishap: Arc<Mishap>,
}

pub(crate) fn add(
    registry: &mut Registry,
    functions: Vec<(String, Py<PyAny>)>,
    input: Option<&Arc<pgopt::Game>>,
) -> Arc<Mishap> {
    let mishap = Arc::<Mishap>::default();
    for (name, function) in functions {
        let pass =
            PythonPass { function: Arc::new(function), input: input.cloned(), mishap: Arc::clone(&mishap) };
        registry.add(&name, "", move |_| Ok(pass.clone()));
    }
    mishap
}

#[pyfunction]
pub(crate) fn built_in_passes() -> Vec<(String, String)> {
    Registry::default()
        .passes()
        .map(|(name, description)| (name.to_owned(), description.to_owned()))
        .collect()
}

impl Pass for PythonPass {
    fn run(&self, arena: &mut pgopt::Arena, _: &mut Manager<'_>) -> Result<(), Stop> {
        let lent = Arena::borrow_from(arena, self.input.clone());
        let has_returned = Python::try_attach(|py| match self.call(py, lent.clone()) {
            Ok(()) => true,
            Err(raised) => {
                self.mishap.keep(py, raised);
                false
            }
        });
        lent.give_back(arena)?;
        if has_returned == Some(true) { Ok(()) } else { Err(Stop::failed("it raised an exception")) }
    }
}

impl PythonPass {
    fn call(&self, py: Python<'_>, arena: Arena) -> PyResult<()> {
        if self.function.call1(py, (arena,))?.is_none(py) {
            Ok(())
        } else {
            Err(PyTypeError::new_err("a pass returns None; it decides nodes by calling `arena.award`"))
        }
    }
}
