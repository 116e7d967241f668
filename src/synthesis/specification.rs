//! The public type for a specification: reading one in any format, and checking circuits against it.

use std::io::Read;
use std::path::Path;
use std::sync::Arc;

use super::automaton::Automaton;
use super::circuit::Circuit;
use super::formats::ltl::reader::{Dialect, Lists};
use super::formats::{hoa, ltl, tlsf};
use super::logic::problem::{Problem, Semantics};
use super::model_check::certificate::Certificate;
use super::model_check::{self, Proof, Scrutiny};
use super::subject::Subject;
use crate::engine::manager::RunOptions;
use crate::format::front_ends::FrontEnd;
use crate::format::other_formats::why_no_specification;
use crate::format::source::Source;
use crate::support::deadline::Deadline;
use crate::support::diagnostic::Fault;
use crate::support::error::{Diagnostic, Error};
use crate::support::tokens::blanks_and_c_comments;

/// What a controller must do: a formula in LTL or TLSF, or a deterministic automaton over inputs and outputs.
///
/// ```
/// use pgopt::{Pipeline, Specification};
///
/// let text = r#"HOA: v1  Start: 0  AP: 2 "request" "grant"  controllable-AP: 1  Acceptance: 0 t
///               --BODY--  State: 0  [0 & 1 | !0 & !1] 0  --END--"#;
/// let specification = Specification::read("echo", text.as_bytes())?;
/// let game = specification.to_game()?;
/// let solution = Pipeline::default().apply(game.game())?.into_solution();
/// let circuit = game.controller(&solution, pgopt::DEFAULT_EFFORT)?.expect("it is realizable");
/// specification.verify(&circuit)?;
/// assert_eq!((circuit.latch_count(), circuit.gate_count()), (0, 0));
/// # Ok::<(), pgopt::Error>(())
/// ```
pub struct Specification {
    pub(crate) form: Form,
    warnings: Vec<Diagnostic>,
}

pub(crate) enum Form {
    Automaton(Automaton),
    Formula(Problem),
}

/// What [`Specification::read_formula`] needs beside the text.
///
/// ```
/// use pgopt::{FormulaOptions, Pipeline, RunOptions, Specification, SynthesisOptions};
///
/// let mut formula = FormulaOptions::default();
/// formula.outputs = Some(vec!["grant".to_owned()]);
/// let run = RunOptions::default();
/// let text = "G(request <-> X grant)".as_bytes();
/// let specification = Specification::read_formula("delay", text, &formula, &run)?;
/// let answer = specification.synthesise(&Pipeline::default(), &run, &SynthesisOptions::default())?;
/// answer.warnings.iter().for_each(|warning| eprintln!("{warning}"));
/// specification.verify(&answer.circuit.expect("it is realizable"))?;
/// # Ok::<(), pgopt::Error>(())
/// ```
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct FormulaOptions {
    /// The inputs of an LTL formula. If only the outputs are given, all other signals are inputs.
    pub inputs: Option<Vec<String>>,
    /// The outputs of an LTL formula. If only the inputs are given, all other signals are outputs. Without
    /// either list, the text is read as TLSF.
    pub outputs: Option<Vec<String>>,
    /// Values in place of those that a TLSF file gives its parameters.
    pub parameters: Vec<(String, i64)>,
    /// Who moves first in each step. By default an LTL formula has Mealy semantics. For TLSF this takes the
    /// place of both `SEMANTICS` and `TARGET`.
    pub semantics: Option<Semantics>,
    pub(crate) dialect: Dialect,
}

impl Specification {
    /// Reads a file in TLSF or extended HOA, plain or compressed.
    pub fn read_file(path: impl AsRef<Path>) -> Result<Specification, Error> {
        Specification::read_source(Source::file(path.as_ref())?, Deadline::default())
    }

    /// Reads from a stream, which messages call `name`.
    pub fn read(name: &str, stream: impl Read + Send) -> Result<Specification, Error> {
        Specification::read_with(name, stream, &RunOptions::default())
    }

    /// Reads under the time limit and [`RunOptions::stop_when`] of `options`. Both hold for all later work on
    /// the specification too. Work that either of them stops fails with [`Error::TimedOut`].
    pub fn read_with(
        name: &str,
        stream: impl Read + Send,
        options: &RunOptions,
    ) -> Result<Specification, Error> {
        Specification::read_source(Source::stream(name, stream), options.deadline())
    }

    /// Like [`Specification::read_with`], for an LTL formula, or for TLSF with other parameters.
    pub fn read_formula(
        name: &str,
        stream: impl Read + Send,
        formula: &FormulaOptions,
        options: &RunOptions,
    ) -> Result<Specification, Error> {
        Specification::read_source_as(Source::stream(name, stream), formula, options.deadline())
    }

    /// The warnings from reading the text, and the notes on where other tools read it in another way.
    pub fn warnings(&self) -> &[Diagnostic] {
        &self.warnings
    }

    /// Model-checks any circuit as a controller. A wrong one gives [`Error::CircuitRejected`].
    /// [`Specification::check`] also warns if no run meets the assumptions.
    pub fn verify(&self, circuit: &Circuit) -> Result<(), Error> {
        model_check::check_controller(self.subject(), circuit, Scrutiny::CorrectnessOnly).map(drop)
    }

    /// Model-checks a controller or a counter-strategy, and says which verdict it proves. The names of the
    /// certificate's ports tell which of the two it is. A wrong one gives [`Error::CircuitRejected`].
    pub fn check(&self, certificate: &Certificate) -> Result<Proof, Error> {
        model_check::check(self.subject(), certificate)
    }

    /// The deadline also holds for all later work on the specification.
    pub(crate) fn read_source(source: Source<'_>, deadline: Deadline) -> Result<Specification, Error> {
        Specification::read_source_as(source, &FormulaOptions::default(), deadline)
    }

    /// Recognises the format by the start of the text, rejects the options that do not apply to that format,
    /// and parses the text.
    pub(crate) fn read_source_as(
        mut source: Source<'_>,
        options: &FormulaOptions,
        deadline: Deadline,
    ) -> Result<Specification, Error> {
        let start = source.start()?;
        let [is_automaton, is_tlsf] =
            [FrontEnd::Hoa, FrontEnd::Tlsf].map(|one| FrontEnd::of(&start) == Some(one));
        let has_lists = options.inputs.is_some() || options.outputs.is_some();
        if has_lists && (is_automaton || is_tlsf) {
            return Err(Error::Mismatch(format!(
                "{}: this file names its inputs and outputs itself; only an LTL formula takes lists of them",
                source.name
            )));
        } else if !options.parameters.is_empty() && (is_automaton || has_lists) {
            return Err(Error::Mismatch(format!("{}: only TLSF has parameters", source.name)));
        } else if is_automaton && options.semantics == Some(Semantics::Moore) {
            return Err(Error::Mismatch(format!("{}: only a formula can have Moore semantics", source.name)));
        } else if is_automaton {
            let (automaton, warnings) = hoa::read_specification(&mut source, deadline)?;
            return Ok(Specification { form: Form::Automaton(automaton), warnings });
        } else if !is_tlsf && !has_lists {
            return Err(source.explain(unknown_format(&start).into()));
        }
        let text = source.whole_text()?.into();
        let parsed = if is_tlsf {
            let overrides = tlsf::Overrides { parameters: &options.parameters, semantics: options.semantics };
            tlsf::parse(&source.name, &text, overrides, &deadline)
        } else {
            parse_ltl(&source.name, &text, options, &deadline)
        };
        let (problem, warnings) = parsed.map_err(|fault| source.explain(fault.into()))?;
        Ok(Specification { warnings: source.warnings(warnings)?, ..Specification::of(problem) })
    }

    pub(crate) fn of(problem: Problem) -> Specification {
        Specification { form: Form::Formula(problem), warnings: Vec::new() }
    }

    pub(crate) fn subject(&self) -> Subject<'_> {
        match &self.form {
            Form::Automaton(automaton) => Subject::Automaton(automaton),
            Form::Formula(problem) => Subject::Formula(problem),
        }
    }
}

fn unknown_format(start: &[u8]) -> Fault {
    let message = "this is neither TLSF, which starts with `INFO {`, nor extended HOA, which starts with `HOA: v1`; an LTL formula needs its inputs or outputs listed";
    match blanks_and_c_comments(start) {
        Ok((rest, ())) => {
            Fault::new((start.len() - rest.len()) as u64, why_no_specification(rest).unwrap_or(message))
        }
        Err(error) => Fault::of_parser(error, start.len() as u64),
    }
}

/// The formula, and the warnings of likely mistakes in it.
fn parse_ltl(
    name: &str,
    text: &Arc<[u8]>,
    options: &FormulaOptions,
    deadline: &Deadline,
) -> Result<(Problem, Vec<Fault>), Fault> {
    let lists = Lists { inputs: options.inputs.as_deref(), outputs: options.outputs.as_deref() };
    let mut problem = ltl::reader::parse(name, text, 0..text.len(), &lists, options.dialect, deadline)?;
    problem.is_moore = options.semantics == Some(Semantics::Moore);
    let warnings = ltl::typos::likely_typos(&problem, &lists);
    Ok((problem, warnings))
}

impl Certificate {
    /// Like [`Certificate::read`], under the time limit and [`RunOptions::stop_when`] of `options`.
    pub fn read_with(
        name: &str,
        stream: impl Read + Send,
        options: &RunOptions,
    ) -> Result<Certificate, Error> {
        Certificate::read_source(Source::stream(name, stream), options.deadline())
    }
}
