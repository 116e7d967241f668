//! Any bytes give an error, or a circuit that can be checked, and that reads back the same in both forms.
#![no_main]

use pgopt::{Circuit, Specification};

thread_local! {
    static ARBITER: Specification = Specification::read("arbiter", &include_bytes!("../examples/arbiter.ehoa")[..]).unwrap();
}

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    let circuit = match Circuit::read("circuit", bytes) {
        Ok(circuit) => circuit,
        Err(error) => return assert!(error.to_string().len() < 2000),
    };
    let _ = ARBITER.with(|arbiter| arbiter.verify(&circuit));
    let (mut ascii, mut binary) = (Vec::new(), Vec::new());
    circuit.write_ascii(&mut ascii).unwrap();
    circuit.write_binary(&mut binary).unwrap();
    for text in [ascii, binary] {
        assert_eq!(Circuit::read("copy", text.as_slice()).unwrap(), circuit);
    }
});
