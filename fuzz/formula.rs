//! Any bytes, read as LTL, give an error, or a verdict with a circuit that the model checker accepts. The
//! fuzzer for specifications covers TLSF.
#![no_main]

use std::time::Duration;

use pgopt::{Error, FormulaOptions, Pipeline, RunOptions, Specification, SynthesisOptions};

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    let (mut formula, mut run) = (FormulaOptions::default(), RunOptions::default());
    formula.outputs = Some(["a", "b", "g"].map(str::to_owned).to_vec());
    run.timeout = Some(Duration::from_secs(2));
    let specification = match Specification::read_formula("formula", bytes, &formula, &run) {
        Ok(specification) => specification,
        Err(error) => return assert!(error.to_string().len() < 2000),
    };
    let mut options = SynthesisOptions::default();
    (options.effort, options.verify) = (0, true);
    let answer = specification.synthesise(&Pipeline::default(), &run, &options);
    assert!(matches!(answer, Ok(_) | Err(Error::TooLarge(_) | Error::TimedOut(_))), "{answer:?}");
});
