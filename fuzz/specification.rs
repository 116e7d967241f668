//! Any bytes give an error, or a verdict, and if that is realizable a circuit that the model checker accepts.
#![no_main]

use pgopt::{Pipeline, Specification};

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    let specification = match Specification::read("specification", bytes) {
        Ok(specification) => specification,
        Err(error) => return assert!(error.to_string().len() < 2000),
    };
    let Ok(game) = specification.to_game() else { return };
    let solution = Pipeline::default().apply(game.game()).unwrap().into_solution();
    if let Some(circuit) = game.controller(&solution, 0).unwrap() {
        specification.verify(&circuit).unwrap();
    }
});
