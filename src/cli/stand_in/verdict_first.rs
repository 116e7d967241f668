//! Synthesis as ltlsynt and Strix do it: the verdict is printed as soon as it is known, and the circuit is
//! built after that. A caller may read just that line, and need not wait for a large machine.

use crate::cli::{Failure, output};
use crate::engine::manager::{Pipeline, RunOptions};
use crate::synthesis::answer::Answer;
use crate::synthesis::automaton::Side;
use crate::synthesis::formats::verdict;
use crate::synthesis::options::{Observer, Report, SynthesisOptions};
use crate::synthesis::specification::Specification;

struct VerdictPrinter {
    is_wanted: bool,
    /// An observer cannot return an error, so a failed write is kept here.
    printed: Result<(), Failure>,
}

pub(super) fn synthesise(
    specification: &Specification,
    options: &SynthesisOptions,
    prints_verdict: bool,
) -> Result<Answer, Failure> {
    let mut printer = VerdictPrinter { is_wanted: prints_verdict, printed: Ok(()) };
    let answer = specification.synthesise_with(
        &Pipeline::default(),
        &RunOptions::default(),
        options,
        &mut printer,
        &mut Report::default(),
    )?;
    printer.printed.map(|()| answer)
}

impl Observer for VerdictPrinter {
    fn verdict_found(&mut self, winner: Side) {
        if self.is_wanted {
            self.printed = output::print(format!("{}\n", verdict::proved_by(winner)));
        }
    }
}
