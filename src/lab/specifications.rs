//! One run of a comparison whose pipelines have passes of synthesis.
//!
//! A specification counts as a game of one node, which Even wins if it is realizable.

use std::path::Path;
use std::time::Instant;

use super::results::{Contribution, Product, Row, Status};
use crate::engine::manager::{Pipeline, RunOptions, Stage};
use crate::format::source::Source;
use crate::support::error::Error;
use crate::synthesis::options::{Halt, Report, SynthesisOptions};
use crate::synthesis::specification::Specification;

/// What the comparison is to synthesise, or `None` if all passes work on games. Circuits are built if any
/// pipeline has a pass on strategies or circuits.
pub(super) fn product_of(pipelines: &[Pipeline]) -> Option<Product> {
    let stages = || pipelines.iter().flat_map(|pipeline| &pipeline.passes).map(|bound| bound.stage);
    if stages().any(|stage| matches!(stage, Stage::Strategy | Stage::Circuit | Stage::Whole)) {
        Some(Product::Circuits)
    } else {
        stages().any(|stage| stage != Stage::Game).then_some(Product::Verdicts)
    }
}

/// Runs `pipeline` once on the specification at `path`. The measured time leaves out reading the file and
/// checking the circuit, but the time limit covers both.
pub(super) fn synthesise_once(
    path: &Path,
    product: Product,
    pipeline: &Pipeline,
    run: &RunOptions,
    blank: Row,
) -> Row {
    let has_circuit = product == Product::Circuits;
    let options = SynthesisOptions {
        controller: has_circuit,
        counter_strategy: has_circuit,
        verify: has_circuit,
        ..SynthesisOptions::default()
    };
    let (mut report, mut started) = (Report::default(), Instant::now());
    let specification =
        Source::file(path).and_then(|source| Specification::read_source(source, run.deadline()));
    let answer = specification.map_err(Halt::from).and_then(|specification| {
        started = Instant::now();
        specification.synthesise_with(pipeline, run, &options, &mut (), &mut report)
    });
    let seconds = started.elapsed().saturating_sub(report.checking).as_nanos() as f64 / 1e9;
    let mut passes = Vec::new();
    for ((_, pass), row) in report.rows {
        Contribution { pass, seconds: row.time.as_nanos() as f64 / 1e9, ..Contribution::default() }
            .add_to(&mut passes);
    }
    let row = Row { nodes: 1, left: 1, seconds, passes, explored: Some(report.nodes as u32), ..blank };
    match answer {
        Ok(answer) => Row {
            status: Status::Finished,
            left: 0,
            won_even: answer.realizable.into(),
            won_odd: (!answer.realizable).into(),
            size: answer.circuit.map(|circuit| circuit.size() as u32),
            ..row
        },
        Err(Halt::Undecided) => Row { status: Status::Partial, ..row },
        Err(halt) => {
            let status = match halt {
                Halt::Error(Error::TimedOut(_)) => Status::Timeout,
                Halt::Error(Error::CircuitRejected(_) | Error::Rejected(_) | Error::PassUnsound { .. }) => {
                    Status::Wrong
                }
                _ => Status::Failed,
            };
            Row { status, error: Some(halt.to_string()), ..row }
        }
    }
}
