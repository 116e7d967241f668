//! What proves a verdict: a strategy of either side, as a circuit or as a state machine.

use std::io::Read;
use std::path::Path;

use crate::format::front_ends::FrontEnd;
use crate::format::source::{Failure, Source};
use crate::support::deadline::Deadline;
use crate::support::error::{Diagnostic, Error};
use crate::synthesis::automaton::Side;
use crate::synthesis::automaton::state_machine::StateMachine;
use crate::synthesis::circuit::Circuit;
use crate::synthesis::formats::{aiger, hoa, verdict};

/// A controller or a counter-strategy from any tool: a circuit in AIGER, or a Mealy machine in HOA.
#[derive(Clone, Debug)]
pub struct Certificate {
    pub(crate) form: Form,
    /// The side that wins according to the verdict line before the strategy, if the file has one.
    pub(crate) claim: Option<Side>,
    warnings: Vec<Diagnostic>,
}

#[derive(Clone, Debug)]
pub(crate) enum Form {
    Circuit(Circuit),
    Machine(StateMachine),
}

impl Certificate {
    /// Reads a file, plain or compressed. A line `REALIZABLE` or `UNREALIZABLE` may come first.
    pub fn read_file(path: impl AsRef<Path>) -> Result<Certificate, Error> {
        Certificate::read_source(Source::file(path.as_ref())?, Deadline::default())
    }

    /// Like [`Certificate::read_file`] for a stream, which messages call `name`.
    pub fn read(name: &str, stream: impl Read + Send) -> Result<Certificate, Error> {
        Certificate::read_source(Source::stream(name, stream), Deadline::default())
    }

    /// The warnings from reading the text.
    pub fn warnings(&self) -> &[Diagnostic] {
        &self.warnings
    }

    pub(crate) fn read_source(mut source: Source<'_>, deadline: Deadline) -> Result<Certificate, Error> {
        let text = source.whole_text()?;
        let parse = || -> Result<_, Failure> {
            let (claim, start) = verdict::before_strategy(&text)?;
            if FrontEnd::of(&text[start..]) == Some(FrontEnd::Hoa) {
                let (machine, warnings) = hoa::parse_machine(&source.name, &text, start, deadline)?;
                Ok((Form::Machine(machine), claim, warnings))
            } else {
                let (circuit, warnings) = aiger::parse(&text, start)?;
                Ok((Form::Circuit(circuit), claim, warnings))
            }
        };
        let (form, claim, warnings) = parse().map_err(|failure| source.explain(failure))?;
        Ok(Certificate { form, claim, warnings: source.warnings(warnings)? })
    }
}

impl From<Circuit> for Certificate {
    fn from(circuit: Circuit) -> Certificate {
        Certificate { form: Form::Circuit(circuit), claim: None, warnings: Vec::new() }
    }
}
