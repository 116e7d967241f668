//! `pgopt ltlsynt`: the output and the exit status of Spot's ltlsynt.

use std::ops::Range;
use std::path::Path;
use std::sync::Arc;

use foldhash::HashSet;

use super::ltlsynt_args::{Job, LtlsyntArgs};
use super::partition::Partition;
use super::verdict_first;
use crate::cli::args::parameter;
use crate::cli::{Failure, input, output, tell};
use crate::support::deadline::Deadline;
use crate::support::diagnostic::{in_text, shown};
use crate::support::error::Error;
use crate::support::tokens::is_line_break;
use crate::synthesis::formats::hoa::writer::LabelForm;
use crate::synthesis::formats::ltl::reader::{self, Dialect, Lists};
use crate::synthesis::logic::problem::{Problem, Semantics};
use crate::synthesis::options::SynthesisOptions;
use crate::synthesis::specification::{Form, FormulaOptions, Specification};
use crate::synthesis::views;

const UNREALIZABLE: u8 = 1;
const FAILED: u8 = 2;

/// One call of ltlsynt.
struct Call<'a> {
    args: &'a LtlsyntArgs,
    partition: Partition,
    /// The exit status so far.
    status: u8,
}

/// Returns the exit status.
pub(in crate::cli) fn ltlsynt(args: &LtlsyntArgs) -> u8 {
    let status = Partition::of(args).and_then(|partition| {
        let mut call = Call { args, partition, status: 0 };
        args.jobs.0.iter().try_for_each(|job| call.perform(job)).map(|()| call.status)
    });
    status.unwrap_or_else(|Failure(_, message)| {
        tell(format_args!("ltlsynt: {message}"));
        FAILED
    })
}

impl Call<'_> {
    fn perform(&mut self, job: &Job) -> Result<(), Failure> {
        match job {
            Job::Formula(formula) => {
                self.answer_formula("<formula>", &formula.as_bytes().into(), 0..formula.len())
            }
            Job::FormulaFile(path) => {
                let mut source = input::open_main_input(Some(path))?;
                let text: Arc<[u8]> = source.whole_text()?.into();
                let mut start = 0;
                for line in text.split(|&byte| is_line_break(byte)) {
                    if !reader::is_blank(line) {
                        self.answer_formula(&source.name, &text, start..start + line.len())?;
                    }
                    start += line.len() + 1;
                }
                Ok(())
            }
            Job::Tlsf(argument) => {
                let (path, parameters) = split_off_parameters(argument)?;
                self.answer_file(path, parameters)
            }
            Job::Game(path) => self.answer_file(path, Vec::new()),
        }
    }

    /// Answers the formula in `text[span]`. As in ltlsynt, one that cannot be read does not keep the others
    /// from being answered.
    fn answer_formula(&mut self, name: &str, text: &Arc<[u8]>, span: Range<usize>) -> Result<(), Failure> {
        // The reader gets all listed names as inputs, so that it takes none for operators. The sides are set
        // afterwards.
        let parse = |names: &[String]| {
            let lists = Lists { inputs: Some(names), outputs: None };
            reader::parse(name, text, span.clone(), &lists, Dialect::Spot, &Deadline::default())
                .map_err(|fault| Error::Input(in_text(name, text, fault)))
        };
        let mut problem = match parse(&Vec::from_iter(self.partition.names().cloned())) {
            Ok(problem) => problem,
            Err(error) => {
                tell(format_args!("ltlsynt: {error}"));
                self.status = FAILED;
                return Ok(());
            }
        };
        let spellings = self.partition.spellings(&used_names(&problem));
        if spellings.iter().any(|(name, listed)| name != listed) {
            problem = parse(&Vec::from_iter(spellings.iter().map(|(name, _)| name.clone())))?;
        }
        self.partition.assign(&mut problem, span.start, &spellings)?;
        problem.is_moore = self.args.semantics == Some(Semantics::Moore);
        self.answer(&Specification::of(problem))
    }

    /// Answers a file that names its own signals.
    fn answer_file(&mut self, path: &Path, parameters: Vec<(String, i64)>) -> Result<(), Failure> {
        let options =
            FormulaOptions { parameters, semantics: self.args.semantics, ..FormulaOptions::default() };
        let source = input::open_main_input(Some(path))?;
        let mut specification = Specification::read_source_as(source, &options, Deadline::default())?;
        input::warn(specification.warnings(), self.args.quiet);
        match &mut specification.form {
            Form::Formula(problem) => {
                put_in_lower_case(problem)?;
                if self.partition.has_lists() {
                    let declared = problem.signals.iter().map(|signal| &signal.name[..]).collect();
                    let spellings = self.partition.spellings(&declared);
                    self.partition.assign(problem, 0, &spellings)?;
                }
            }
            Form::Automaton(automaton) if self.partition.has_lists() => {
                return Err(Failure::usage(format!(
                    "{}: a game names its outputs itself, so it takes no --ins, --outs or --part-file",
                    automaton.name
                )));
            }
            Form::Automaton(_) => {}
        }
        self.answer(&specification)
    }

    fn answer(&mut self, specification: &Specification) -> Result<(), Failure> {
        let args = self.args;
        let options = SynthesisOptions {
            controller: !args.realizability && !args.quiet,
            verify: args.verify,
            ..SynthesisOptions::default()
        };
        let answer = verdict_first::synthesise(specification, &options, !args.hide_status && !args.quiet)?;
        if !answer.realizable {
            self.status = self.status.max(UNREALIZABLE);
        }
        let Some(circuit) = &answer.circuit else { return Ok(()) };
        let mut text = Vec::new();
        if args.dot.is_some() {
            text = views::dot_for(specification.subject(), answer.winner(), circuit)?.into_bytes();
        } else if args.aiger.is_some() {
            circuit.write_ascii(&mut text).expect("writing to memory cannot fail");
        } else {
            text = views::hoa_for(specification.subject(), answer.winner(), circuit, LabelForm::Cubes)?;
        }
        output::print(text)
    }
}

type Parameters = Vec<(String, i64)>;

/// Takes `FILE/n=3,m=4` apart, unless a file has that whole name.
fn split_off_parameters(argument: &Path) -> Result<(&Path, Parameters), Failure> {
    let assignments = argument.file_name().and_then(|name| name.to_str()).filter(|name| name.contains('='));
    let file = argument.parent().filter(|file| !file.is_dir() && !file.as_os_str().is_empty());
    let Some((file, assignments)) = file.zip(assignments) else { return Ok((argument, Vec::new())) };
    let parameters: Result<_, _> = assignments.split(',').map(parameter).collect();
    Ok((file, parameters.map_err(|cause| Failure::usage(format!("{}: {cause}", argument.display())))?))
}

fn used_names(problem: &Problem) -> HashSet<&[u8]> {
    let occurring = problem.signals.iter().zip(problem.occurrences()).filter(|&(_, occurs)| occurs);
    occurring.map(|(signal, _)| &signal.name[..]).collect()
}

/// ltlsynt has SyFCo read a TLSF file, and SyFCo writes names in lower case.
fn put_in_lower_case(problem: &mut Problem) -> Result<(), Failure> {
    let mut names = HashSet::default();
    for signal in &mut problem.signals {
        signal.name.make_ascii_lowercase();
        if !names.insert(signal.name.clone()) {
            let name = shown(&signal.name);
            return Err(Failure::usage(format!("{}: two signals are {name} in lower case", problem.name)));
        }
    }
    Ok(())
}
