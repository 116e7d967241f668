//! Passes that are Python functions.

use std::collections::HashMap;
use std::sync::{Arc, Mutex};

use pgopt::{Error, Manager, Pass, Registry, Stop};
use pyo3::exceptions::{PyException, PyTypeError};
use pyo3::prelude::*;
use pyo3::types::IntoPyDict;

use crate::arena::{Arena, Stopped};
use crate::errors::exception;
use crate::inner;
use crate::interrupts::lock;
use crate::options::{self, Parameter, Value};

/// An experiment goes on after a pass has raised, and each exception keeps its frames alive.
const MOST_FAILURES: usize = 256;

/// The exceptions that Python passes raised. They are kept here while the library, which knows nothing of
/// Python, ends the run.
///
/// Several passes may raise in one run, since a race or a budget goes on without a pass that has stopped. The
/// error of the run says which exception ended it.
#[derive(Default)]
pub(crate) struct PassExceptions(Mutex<Raised>);

#[derive(Default)]
struct Raised {
    /// An exception such as `KeyboardInterrupt`, which takes precedence over all others.
    interrupt: Option<PyErr>,
    /// Ordinary exceptions, each with the cause that was passed to `Stop::failed` for it. Only the latest are
    /// kept.
    failures: Vec<(String, PyErr)>,
    /// By the name of the pass in lower case, what it last raised after its arena had stopped it.
    after_stop: HashMap<String, PyErr>,
}

impl PassExceptions {
    /// The exception to raise for `error`: the pass's own, if one caused the error.
    pub(crate) fn explain(&self, py: Python<'_>, error: &Error) -> PyErr {
        let ours = exception(py, error);
        let Raised { interrupt, failures, mut after_stop } = std::mem::take(&mut *lock(&self.0));
        let Error::PassFailed { pass, cause, .. } = error else { return ours };
        let failure = failures.into_iter().rfind(|(given, _)| given == cause).map(|(_, raised)| raised);
        match interrupt.or(failure).or_else(|| after_stop.remove(&pass.to_lowercase())) {
            Some(raised) if raised.is_instance_of::<Stopped>(py) => {
                // The traceback of `Stopped` leads to the line whose change the arena refused.
                ours.set_traceback(py, raised.traceback(py));
                ours
            }
            Some(raised) => raised,
            None => ours,
        }
    }

    /// Prints the traceback of the exception that most likely ended the program, if a pass raised one.
    pub(crate) fn print_last(&self, py: Python<'_>) {
        let Raised { interrupt, mut failures, .. } = std::mem::take(&mut *lock(&self.0));
        if let Some(raised) = interrupt.or_else(|| failures.pop().map(|(_, raised)| raised)) {
            raised.display(py);
        }
    }

    /// Keeps an exception that ends all work, such as that of a condition of `shrink`.
    pub(crate) fn interrupt(&self, raised: PyErr) {
        let displaced = lock(&self.0).interrupt.replace(raised);
        drop(displaced);
    }

    pub(crate) fn is_interrupted(&self) -> bool {
        lock(&self.0).interrupt.is_some()
    }

    pub(crate) fn check_interrupt(&self) -> PyResult<()> {
        lock(&self.0).interrupt.take().map_or(Ok(()), Err)
    }

    /// Keeps what the pass `name` raised, and returns why it ends: the arena's own reason, if there is one.
    fn keep(&self, py: Python<'_>, name: &str, raised: PyErr, stop: Option<Stop>) -> Stop {
        let is_interrupt = !raised.is_instance_of::<PyException>(py) && !raised.is_instance_of::<Stopped>(py);
        let cause = format!("it raised {raised}");
        let mut kept = lock(&self.0);
        let displaced = if is_interrupt {
            kept.interrupt.replace(raised)
        } else if stop.is_some() {
            kept.after_stop.insert(name.to_lowercase(), raised)
        } else {
            kept.failures.push((cause.clone(), raised));
            (kept.failures.len() > MOST_FAILURES).then(|| kept.failures.remove(0).1)
        };
        // Dropping an exception can run Python code, which must not meet the lock.
        drop(kept);
        drop(displaced);
        stop.unwrap_or_else(|| Stop::failed(cause))
    }
}

/// `Registered` of `_passes.py`.
#[derive(FromPyObject)]
pub(crate) struct Registered {
    name: String,
    description: String,
    function: Py<PyAny>,
    parameters: Vec<Parameter>,
    is_complete: bool,
}

/// The registered passes, for the length of one run.
pub(crate) struct PythonPasses {
    registered: Vec<Registered>,
    pub(crate) exceptions: Arc<PassExceptions>,
}

impl PythonPasses {
    pub(crate) fn new(registered: Vec<Registered>) -> Arc<PythonPasses> {
        Arc::new(PythonPasses { registered, exceptions: Arc::default() })
    }

    /// These passes and the built-in ones.
    pub(crate) fn registry(self: &Arc<Self>) -> Registry {
        let mut registry = Registry::default();
        // A pass that hides a built-in one must not take its place inside a named pipeline, so those
        // pipelines are bound first.
        let is_built_in = |own: &str| registry.passes().any(|(name, _)| name.eq_ignore_ascii_case(own));
        if self.registered.iter().any(|pass| is_built_in(&pass.name)) {
            for name in ["reduce", "solve"] {
                let pipeline = registry.parse(name).expect("the pipeline is built in");
                registry.add(name, "", move |_| Ok(pipeline.clone()));
            }
        }
        for (position, pass) in self.registered.iter().enumerate() {
            let all = Arc::clone(self);
            registry.add(&pass.name, &pass.description, move |arguments| {
                let keywords = options::keywords(&all.registered[position].parameters, arguments)?;
                Ok(PythonPass { all: Arc::clone(&all), position, keywords })
            });
        }
        registry
    }
}

struct PythonPass {
    all: Arc<PythonPasses>,
    /// This pass's place among `all`.
    position: usize,
    keywords: Vec<(String, Value)>,
}

#[pyfunction]
pub(crate) fn built_in_passes() -> Vec<(String, String)> {
    Registry::default()
        .passes()
        .map(|(name, description)| (name.to_owned(), description.to_owned()))
        .collect()
}

impl Pass for PythonPass {
    fn run(&self, arena: &mut pgopt::Arena, manager: &mut Manager<'_>) -> Result<(), Stop> {
        let all = Arc::clone(&self.all);
        let lent = Arena::borrow_from(arena, Box::new(move |text| all.registry().parse(text)));
        let called = inner::with_manager(manager, || Python::try_attach(|py| self.call(py, lent.clone())));
        let given_back = lent.give_back(arena);
        let name = &self.all.registered[self.position].name;
        let stop = match called {
            Some(Ok(())) if given_back.is_ok() && self.is_complete() && arena.live_count() > 0 => {
                Some(Stop::failed("it is registered as complete, but left nodes undecided"))
            }
            Some(Ok(())) => return given_back,
            Some(Err(raised)) => {
                Python::try_attach(|py| self.all.exceptions.keep(py, name, raised, given_back.err()))
            }
            None => None,
        };
        Err(stop.unwrap_or_else(|| Stop::failed("Python is shutting down")))
    }

    fn is_complete(&self) -> bool {
        self.all.registered[self.position].is_complete
    }
}

impl PythonPass {
    fn call(&self, py: Python<'_>, arena: Arena) -> PyResult<()> {
        let keywords = self.keywords.iter().cloned().into_py_dict(py)?;
        if self.all.registered[self.position].function.call(py, (arena,), Some(&keywords))?.is_none(py) {
            Ok(())
        } else {
            Err(PyTypeError::new_err("a pass returns None; it decides nodes by calling `arena.award`"))
        }
    }
}
