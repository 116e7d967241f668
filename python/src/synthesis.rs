//! From a specification to a circuit, and the check of a circuit.

use std::time::Instant;

use pgopt::{Error, Player, RunOptions, Specification};
use pyo3::prelude::*;

use crate::errors::{exception, warnings};
use crate::run::{Record, Run, Settings, record};
use crate::source::Source;

#[pyclass(frozen, module = "pgopt._native")]
pub(crate) struct Circuit(pgopt::Circuit);

#[pymethods]
impl Circuit {
    #[staticmethod]
    fn read(py: Python<'_>, source: Source) -> PyResult<Circuit> {
        let (name, bytes) = source.load(py)?;
        py.detach(|| pgopt::Circuit::read(&name, &bytes[..]))
            .map(Circuit)
            .map_err(|error| exception(py, &error))
    }

    fn latch_count(&self) -> usize {
        self.0.latch_count()
    }

    fn gate_count(&self) -> usize {
        self.0.gate_count()
    }

    fn aiger(&self, is_binary: bool) -> PyResult<Vec<u8>> {
        let mut bytes = Vec::new();
        if is_binary { self.0.write_binary(&mut bytes) } else { self.0.write_ascii(&mut bytes) }?;
        Ok(bytes)
    }
}

/// Whether it is realizable, the circuit unless `effort` is `None`, and the records. `warn` takes the reader's warnings.
#[pyfunction]
pub(crate) fn synthesise(
    source: Source,
    settings: Settings,
    effort: Option<u32>,
    is_verified: bool,
    warn: &Bound<'_, PyAny>,
) -> PyResult<(bool, Option<Circuit>, Vec<Record>)> {
    let py = warn.py();
    let started = Instant::now();
    let run = Run::new(py, settings, None)?;
    let (name, specification) = read(source, &run, warn)?;
    let (pipeline, mut options) = (&run.pipeline, run.options.clone());
    run.perform(py, move || {
        let game = specification.to_game()?;
        shorten(&mut options, started);
        let outcome = pipeline.apply_with(game.game(), &options)?;
        let records = outcome.records().iter().map(record).collect();
        let (solution, is_timed_out) = outcome.into_solution_in_time();
        if is_timed_out {
            return Err(Error::TimedOut(format!("{name}: time ran out while solving the game")));
        }
        let Some(winner) = game.game().start().and_then(|start| solution.winner(start)) else {
            let advice = "end them with a complete solver, such as `solve`";
            return Err(Error::Mismatch(format!(
                "{name}: the passes did not decide the start node; {advice}"
            )));
        };
        if is_verified {
            pgopt::verify_partial(game.game(), &solution)?;
        }
        let circuit = effort.map_or(Ok(None), |effort| game.controller(&solution, effort))?;
        if is_verified && let Some(circuit) = &circuit {
            specification.verify(circuit)?;
        }
        Ok((winner == Player::Even, circuit.map(Circuit), records))
    })
}

#[pyfunction]
pub(crate) fn verify_circuit(
    source: Source,
    circuit: &Circuit,
    settings: Settings,
    warn: &Bound<'_, PyAny>,
) -> PyResult<()> {
    let run = Run::new(warn.py(), settings, None)?;
    let (_, specification) = read(source, &run, warn)?;
    run.perform(warn.py(), move || specification.verify(&circuit.0))
}

fn read(source: Source, run: &Run, warn: &Bound<'_, PyAny>) -> PyResult<(String, Specification)> {
    let py = warn.py();
    let (name, bytes) = source.load(py)?;
    let specification = run.perform(py, || Specification::read_with(&name, &bytes[..], &run.options))?;
    warn.call1((warnings(py, specification.warnings())?,))?;
    Ok((name, specification))
}

/// One time limit covers all the steps.
fn shorten(options: &mut RunOptions, started: Instant) {
    options.timeout = options.timeout.map(|timeout| timeout.saturating_sub(started.elapsed()));
}
