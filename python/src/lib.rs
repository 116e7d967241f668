//! The native part of the Python package. `package/pgopt` checks and converts the arguments, and has the
//! documentation.

mod arena;
mod errors;
mod experiments;
mod explore;
mod game;
mod inner;
mod interrupts;
mod options;
mod passes;
mod run;
mod solution;
mod source;
mod synthesis;

#[pyo3::pymodule]
mod _native {
    use std::ffi::OsString;

    use pyo3::prelude::*;

    use crate::passes::{PythonPasses, Registered};

    #[pymodule_export]
    use crate::arena::Arena;
    #[pymodule_export]
    use crate::experiments::{compare, passes_to_tune, shrink, tune};
    #[pymodule_export]
    use crate::explore::explore;
    #[pymodule_export]
    use crate::game::Game;
    #[pymodule_export]
    use crate::passes::built_in_passes;
    #[pymodule_export]
    use crate::run::{solve, stepping_page};
    #[pymodule_export]
    use crate::solution::Solution;
    #[pymodule_export]
    use crate::synthesis::{
        Circuit, check_certificate, split_names, synthesise, unrealizable_core, verify_circuit,
    };

    #[pymodule_export]
    const VERSION: &str = env!("CARGO_PKG_VERSION");
    #[pymodule_export]
    const DEFAULT_EFFORT: u32 = pgopt::DEFAULT_EFFORT;

    #[pyfunction]
    fn run_program(py: Python<'_>, arguments: Vec<OsString>, registered: Vec<Registered>) -> u8 {
        let passes = PythonPasses::new(registered);
        let status = py.detach(|| pgopt::run_program_with(arguments, passes.registry()));
        passes.exceptions.print_last(py);
        status
    }
}
