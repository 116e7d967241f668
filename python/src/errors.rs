//! Turns the library's errors and warnings into those of `_errors.py`.

use std::io;

use pgopt::{Diagnostic, Error};
use pyo3::exceptions::{PyKeyError, PyMemoryError, PyOSError, PyOverflowError};
use pyo3::prelude::*;

pub(crate) fn exception(py: Python<'_>, error: &Error) -> PyErr {
    instance(py, error).map_or_else(|failure| failure, PyErr::from_value)
}

/// Makes `InputWarning` objects without issuing them, so that Python can issue them at the caller's line.
pub(crate) fn warnings<'py>(py: Python<'py>, diagnostics: &[Diagnostic]) -> PyResult<Vec<Bound<'py, PyAny>>> {
    diagnostics.iter().map(|diagnostic| located(py, "InputWarning", diagnostic)).collect()
}

pub(crate) fn new<'py>(py: Python<'py>, class: &str, message: String) -> PyResult<Bound<'py, PyAny>> {
    py.import("pgopt._errors")?.getattr(class)?.call1((message,))
}

/// Converts the number of a node. A negative or huge number raises `KeyError`, like any other that names no
/// node.
pub(crate) fn key(value: &Bound<'_, PyAny>) -> PyResult<u64> {
    value.extract::<u64>().map_err(|error| {
        if error.is_instance_of::<PyOverflowError>(value.py()) {
            PyKeyError::new_err(value.clone().unbind())
        } else {
            error
        }
    })
}

fn instance<'py>(py: Python<'py>, error: &Error) -> PyResult<Bound<'py, PyAny>> {
    let plain = |class: &str| new(py, class, error.to_string());
    let with_pass = |class: &str, pass: &str| {
        let instance = plain(class)?;
        instance.setattr("pass_name", pass)?;
        Ok(instance)
    };
    match error {
        Error::Io { file, source, .. } => Err(system_error(py, file, source)),
        Error::Input(diagnostic) if pgopt::for_python::is_past_limit(diagnostic) => {
            located(py, "TextLimitError", diagnostic)
        }
        Error::Input(diagnostic) => located(py, "ParseError", diagnostic),
        Error::Pipeline(diagnostic) => located(py, "PipelineError", diagnostic),
        Error::Build(_) => plain("GameError"),
        Error::Rejected(_) => plain("VerificationError"),
        Error::PassFailed { pass, .. } => with_pass("PassError", pass),
        Error::PassUnsound { pass, .. } => with_pass("UnsoundPassError", pass),
        Error::TooLarge(_) => plain("LimitError"),
        Error::TimedOut(_) => plain("TimeLimitError"),
        Error::Mismatch(_) => plain("MismatchError"),
        Error::CircuitRejected(run) => {
            let instance = plain("WrongCircuitError")?;
            instance.setattr("inputs", &run.inputs)?;
            instance.setattr("prefix", &run.prefix)?;
            instance.setattr("loop", &run.cycle)?;
            Ok(instance)
        }
        _ => plain("Error"),
    }
}

fn located<'py>(py: Python<'py>, class: &str, diagnostic: &Diagnostic) -> PyResult<Bound<'py, PyAny>> {
    let instance = new(py, class, diagnostic.to_string())?;
    instance.setattr("file", &diagnostic.file)?;
    instance.setattr("line", diagnostic.line)?;
    instance.setattr("column", diagnostic.column)?;
    instance.setattr("cause", &diagnostic.message)?;
    Ok(instance)
}

/// The Python exception for an I/O error. Given an errno, `OSError` picks its subclass, such as
/// `FileNotFoundError`.
pub(crate) fn system_error(py: Python<'_>, file: &str, source: &io::Error) -> PyErr {
    let Some(number) = source.raw_os_error() else {
        let message = format!("{file}: {source}");
        return if source.kind() == io::ErrorKind::OutOfMemory {
            PyMemoryError::new_err(message)
        } else {
            PyOSError::new_err(message)
        };
    };
    match py.import("os").and_then(|os| os.call_method1("strerror", (number,))) {
        Ok(cause) => PyOSError::new_err((number, cause.unbind(), file.to_owned())),
        Err(failure) => failure,
    }
}
