//! Specifications, controllers and their check.

mod command_line;
mod corpus;
mod properties;
mod reading;
mod reference;

use pgopt::{Circuit, Pipeline, Specification};

use crate::support::root;

fn arbiter() -> String {
    std::fs::read_to_string(root().join("examples/arbiter.ehoa")).unwrap()
}

fn read(text: &str) -> Specification {
    Specification::read("spec", text.as_bytes()).unwrap_or_else(|error| panic!("{error}\n{text}"))
}

/// The controller, which has passed the model checker.
fn controller(specification: &Specification, pipeline: &str, effort: u32) -> Option<Circuit> {
    let game = specification.to_game().unwrap();
    let solution = pipeline.parse::<Pipeline>().unwrap().apply(game.game()).unwrap().into_solution();
    let circuit = game.controller(&solution, effort).unwrap()?;
    specification.verify(&circuit).unwrap();
    Some(circuit)
}

fn ascii(circuit: &Circuit) -> String {
    let mut text = Vec::new();
    circuit.write_ascii(&mut text).unwrap();
    String::from_utf8(text).unwrap()
}
