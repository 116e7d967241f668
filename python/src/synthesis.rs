//! From a specification to a circuit, and the check of a circuit.

use pgopt::{Certificate, FormulaOptions, Semantics, Specification, SynthesisOptions};
use pyo3::prelude::*;

use crate::errors::{exception, warnings};
use crate::interrupts::abandonable;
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

    fn port_names(&self) -> (Vec<Vec<u8>>, Vec<Vec<u8>>) {
        pgopt::for_python::port_names(&self.0).into()
    }

    fn step(&self, latches: Option<Vec<bool>>, inputs: Vec<bool>) -> (Vec<bool>, Vec<bool>) {
        pgopt::for_python::step(&self.0, latches, &inputs)
    }

    fn verilog(&self, module: &str) -> String {
        self.0.to_verilog(module)
    }

    fn aiger(&self, is_binary: bool) -> PyResult<Vec<u8>> {
        let mut bytes = Vec::new();
        if is_binary { self.0.write_binary(&mut bytes) } else { self.0.write_ascii(&mut bytes) }?;
        Ok(bytes)
    }

    fn hoa(&self, py: Python<'_>) -> PyResult<Vec<u8>> {
        let circuit = self.0.clone();
        abandonable(py, move || circuit.to_hoa())?.map_err(|error| exception(py, &error))
    }

    fn dot(&self, py: Python<'_>) -> PyResult<String> {
        let circuit = self.0.clone();
        abandonable(py, move || circuit.to_dot())?.map_err(|error| exception(py, &error))
    }
}

/// `Wanted` of `_synthesis.py`.
#[derive(FromPyObject)]
pub(crate) struct Wanted {
    controller: bool,
    counter_strategy: bool,
    effort: u32,
    verify: bool,
}

/// `Text` of `_specifications.py`.
#[derive(FromPyObject)]
pub(crate) struct Text {
    source: Source,
    inputs: Option<Vec<String>>,
    outputs: Option<Vec<String>>,
    parameters: Vec<(String, i64)>,
    is_moore: Option<bool>,
}

#[derive(FromPyObject)]
pub(crate) enum Strategy {
    Circuit(Py<Circuit>),
    Text(Source),
}

/// Whether it is realizable, the circuit if it is wanted, and the records. `warn` takes the warnings.
#[pyfunction]
pub(crate) fn synthesise(
    source: Text,
    settings: Settings,
    wanted: Wanted,
    warn: &Bound<'_, PyAny>,
) -> PyResult<(bool, Option<Circuit>, Vec<Record>)> {
    let py = warn.py();
    let run = Run::new(py, settings)?;
    let specification = read(source, &run, warn)?;
    let mut synthesis = SynthesisOptions::default();
    synthesis.controller = wanted.controller;
    synthesis.counter_strategy = wanted.counter_strategy;
    synthesis.effort = wanted.effort;
    synthesis.verify = wanted.verify;
    let (pipeline, options) = (&run.pipeline, &run.options);
    let answer = run.perform(py, move || specification.synthesise(pipeline, options, &synthesis))?;
    warn.call1((warnings(py, &answer.warnings)?,))?;
    Ok((answer.realizable, answer.circuit.map(Circuit), answer.records.iter().map(record).collect()))
}

#[pyfunction]
pub(crate) fn verify_circuit(
    source: Text,
    circuit: &Circuit,
    settings: Settings,
    warn: &Bound<'_, PyAny>,
) -> PyResult<()> {
    let run = Run::new(warn.py(), settings)?;
    let specification = read(source, &run, warn)?;
    let found =
        run.perform(warn.py(), move || pgopt::for_python::verify_controller(&specification, &circuit.0))?;
    warn.call1((warnings(warn.py(), &found)?,)).map(drop)
}

/// Whether the strategy proves the specification realizable, and the notes on its ports.
#[pyfunction]
pub(crate) fn check_certificate(
    source: Text,
    strategy: Strategy,
    settings: Settings,
    warn: &Bound<'_, PyAny>,
) -> PyResult<(bool, Vec<String>)> {
    let py = warn.py();
    let run = Run::new(py, settings)?;
    let specification = read(source, &run, warn)?;
    let certificate = match strategy {
        Strategy::Circuit(circuit) => Certificate::from(circuit.get().0.clone()),
        Strategy::Text(source) => {
            let (name, bytes) = source.load(py)?;
            run.perform(py, || Certificate::read_with(&name, &bytes[..], &run.options))?
        }
    };
    warn.call1((warnings(py, certificate.warnings())?,))?;
    let proof = run.perform(py, move || specification.check(&certificate))?;
    warn.call1((warnings(py, &proof.warnings)?,))?;
    Ok((proof.realizable, proof.notes))
}

/// The file, the line, the column and the text of each guarantee of a core.
type Core = Vec<(String, u64, u64, String)>;

#[pyfunction]
pub(crate) fn unrealizable_core(
    source: Text,
    settings: Settings,
    warn: &Bound<'_, PyAny>,
) -> PyResult<Option<Core>> {
    let run = Run::new(warn.py(), settings)?;
    let specification = read(source, &run, warn)?;
    let (pipeline, options) = (&run.pipeline, &run.options);
    let core = run.perform(warn.py(), move || specification.unrealizable_core(pipeline, options))?;
    Ok(core.map(|core| {
        core.into_iter().map(|place| (place.file, place.line, place.column, place.message)).collect()
    }))
}

/// The names in a list such as `a, "b,c"`.
#[pyfunction]
pub(crate) fn split_names(list: &str) -> Vec<String> {
    pgopt::for_python::split_names(list)
}

fn read(text: Text, run: &Run, warn: &Bound<'_, PyAny>) -> PyResult<Specification> {
    let py = warn.py();
    let (name, bytes) = text.source.load(py)?;
    let mut formula = FormulaOptions::default();
    (formula.inputs, formula.outputs, formula.parameters) = (text.inputs, text.outputs, text.parameters);
    formula.semantics =
        text.is_moore.map(|is_moore| if is_moore { Semantics::Moore } else { Semantics::Mealy });
    let specification =
        run.perform(py, || Specification::read_formula(&name, &bytes[..], &formula, &run.options))?;
    warn.call1((warnings(py, specification.warnings())?,))?;
    Ok(specification)
}
