//! `pgopt synth`: a specification, its game, the passes, and a controller or a counter-strategy.

use std::io::{self, IsTerminal};
use std::path::Path;
use std::time::{Duration, Instant};

use super::args::{ControllerForm, SynthArgs};
use super::file_names::{Content, warn_of_misnomer, warn_with_choices};
use super::output::{self, Output, Written};
use super::solver::Solver;
use super::stats::{Stats, timed};
use super::{Failure, input, tell, watchdog};
use crate::engine::arena::Arena;
use crate::format::source::Source;
use crate::game::Game;
use crate::support::deadline::Deadline;
use crate::support::error::{Diagnostic, Error};
use crate::synthesis::automaton::{Side, set_by};
use crate::synthesis::circuit::Circuit;
use crate::synthesis::formats::hoa::writer::LabelForm;
use crate::synthesis::formats::{ltl, verdict};
use crate::synthesis::model_check::certificate::Certificate;
use crate::synthesis::options::{Halt, Observer, Report, SynthesisOptions};
use crate::synthesis::specification::{Form, Specification};
use crate::synthesis::views;

/// Returns the exit status.
pub(super) fn synth(args: &SynthArgs) -> Result<u8, Failure> {
    let path = args.spec.as_deref().or(args.formula.formula_file.as_deref());
    if path.is_none() && args.formula.formula.is_none() && io::stdin().is_terminal() {
        return Err(Failure::usage("name a specification, as in `pgopt synth arbiter.tlsf`"));
    }
    let solver = Solver::new(&args.solving, args.common)?;
    let (strategy_file, stats_file) = create_files(args, path)?;
    let showing = solver.show_progress(args.common.quiet);
    let watchdog = watchdog::start(solver.deadline);
    let reading = Instant::now();
    let specification = input::read_specification(path, &args.formula, solver.deadline, args.common)?;
    if form(args) == ControllerForm::Ltl {
        let text = formula_text(&specification, args.common.quiet)?;
        return strategy_file.write(|sink| sink.write_all(&text))?.commit().map(|()| 0);
    } else if args.core && matches!(specification.form, Form::Automaton(_)) {
        return Err(Failure::usage("--core needs a formula, since an automaton has no guarantees"));
    }
    let job = Job { args, solver: &solver, specification: &specification };
    let (answer, mut stats) = job.answer(reading.elapsed());
    drop(watchdog);
    match answer {
        Err(Halt::Error(error @ (Error::PassFailed { .. } | Error::PassUnsound { .. }))) => {
            return Err(error.into());
        }
        Err(Halt::Error(Error::TimedOut(ref message))) => stats.timeout = Some(message.clone()),
        _ => {}
    }
    let delivered = answer.map_err(Failure::from).and_then(|(winner, strategy)| {
        Ok((winner, job.deliver(winner, strategy, strategy_file, &mut stats)?))
    });

    // The statistics of a run that did not end show where the time went.
    let stats_file = stats_file.map(|file| file.write(|sink| stats.write_json(sink))).transpose()?;
    let winner =
        delivered.and_then(|(winner, written)| written.map_or(Ok(()), Written::commit).map(|()| winner));
    stats_file.map_or(Ok(()), Written::commit)?;
    drop(showing);
    if args.solving.stats {
        tell(stats.table());
    }
    // The process is about to end, and gives its memory back faster all at once.
    std::mem::forget(specification);
    Ok(match (args.exit_codes, winner?) {
        (false, _) => 0,
        (true, Side::Controller) => 10,
        (true, Side::Environment) => 20,
    })
}

fn form(args: &SynthArgs) -> ControllerForm {
    let is_verilog = output::has_extension(args.output.as_deref(), &["v", "sv"]);
    args.emit.unwrap_or(if is_verilog { ControllerForm::Verilog } else { ControllerForm::Aiger })
}

/// Whether standard output is for a tool that would not take the verdict, such as Graphviz or Yosys.
fn output_takes_no_verdict(args: &SynthArgs) -> bool {
    matches!(form(args), ControllerForm::Dot | ControllerForm::Verilog)
        && output::is_standard_output(args.output.as_deref())
}

/// The files for the strategy and the statistics. They come first, so that a wrong path shows before any
/// work.
fn create_files(args: &SynthArgs, input: Option<&Path>) -> Result<(Output, Option<Output>), Failure> {
    let stats_path = args.solving.stats_json.as_deref();
    if stats_path.is_some() && output::is_standard_output(stats_path) {
        return Err(Failure::usage("the verdict goes to standard output; name a file for --stats-json"));
    }
    output::require_distinct(input.as_slice(), &[args.output.as_deref(), stats_path])?;
    warn_of_misnomers(args);
    Ok((Output::create(args.output.as_deref())?, Output::optional(stats_path)?))
}

/// The winner, and the text of its strategy if that is wanted.
type Won = (Side, Option<Vec<u8>>);

struct Job<'a> {
    args: &'a SynthArgs,
    solver: &'a Solver,
    specification: &'a Specification,
}

impl Job<'_> {
    fn options(&self) -> SynthesisOptions {
        SynthesisOptions {
            controller: !self.args.realizability,
            counter_strategy: self.args.counter_strategy,
            effort: self.args.effort,
            verify: self.args.solving.is_verified(),
            skipped: self.args.without.clone(),
        }
    }

    /// Runs the passes. The statistics are there even if no answer is.
    fn answer(&self, read: Duration) -> (Result<Won, Halt>, Stats) {
        let Job { args, solver, specification } = *self;
        let (options, mut report) = (self.options(), Report::default());
        let answer = specification.synthesise_with(
            &solver.pipeline,
            &solver.options,
            &options,
            &mut Printer(solver),
            &mut report,
        );
        let stats = Stats::of_synthesis(&solver.pipeline, read, specification, report, answer.as_ref().ok());
        let won = answer.and_then(|answer| {
            input::warn(&answer.warnings, args.common.quiet);
            if let Some(note) = answer.note.as_ref().filter(|_| !args.common.quiet) {
                tell(format_args!("note: {note}"));
            }
            let deadline = options.verify.then(|| Deadline::at(solver.deadline));
            let text = |circuit| strategy_text(args, specification, answer.winner(), circuit, deadline);
            Ok((answer.winner(), answer.circuit.as_ref().map_or(Ok(None), text)?))
        });
        (won, stats)
    }

    /// Writes the verdict, the strategy and any core. Returns the strategy's file if that is still to be
    /// committed.
    fn deliver(
        &self,
        winner: Side,
        strategy: Option<Vec<u8>>,
        file: Output,
        stats: &mut Stats,
    ) -> Result<Option<Written>, Failure> {
        let args = self.args;
        let is_output_taken = strategy.is_some() && output::is_standard_output(args.output.as_deref());
        let written = timed(&mut stats.write, || write(args, winner, strategy, file))?;
        if !args.core || winner == Side::Controller {
            return Ok(written);
        }
        // The verdict and the counter-strategy stand, even if the search for a core runs out of time.
        written.map_or(Ok(()), Written::commit)?;
        let text = core_text(self.specification, self.solver, &self.options())?;
        if is_output_taken || output_takes_no_verdict(args) {
            tell(text)
        } else {
            output::print(text + "\n")?
        }
        Ok(None)
    }
}

/// Shows what `--print-after` asks for.
struct Printer<'a>(&'a Solver);

impl Observer for Printer<'_> {
    fn shows(&self, name: &str) -> bool {
        self.0.printed.iter().any(|printed| printed == name)
    }

    fn show(&mut self, text: &str, listing: &str) {
        tell(format_args!("% after {text}\n{}", listing.trim_end()));
    }

    fn after_game_pass(&mut self, game: &Game, name: &str, text: &str, arena: &Arena) {
        self.0.print_after(game, name, text, arena);
    }
}

fn warn_of_misnomers(args: &SynthArgs) {
    let choices = [
        (Content::Circuit, "--emit aiger"),
        (Content::Verilog, "--emit verilog"),
        (Content::Machine, "--emit hoa"),
        (Content::Drawing, "--emit dot"),
        (Content::Formula, "--emit ltl"),
    ];
    let content = match form(args) {
        ControllerForm::Aiger => Some(Content::Circuit),
        ControllerForm::Verilog => Some(Content::Verilog),
        ControllerForm::Hoa => Some(Content::Machine),
        ControllerForm::Dot => Some(Content::Drawing),
        ControllerForm::Ltl => Some(Content::Formula),
        ControllerForm::None => None,
    };
    if let Some(content) = content {
        warn_with_choices(args.output.as_deref(), content, &choices, args.common.quiet);
    }
    warn_of_misnomer(args.solving.stats_json.as_deref(), Content::Json, args.common.quiet);
}

/// The formula as Spot reads it, and then the flags that list its signals, on a line each.
fn formula_text(specification: &Specification, is_quiet: bool) -> Result<Vec<u8>, Failure> {
    let Form::Formula(problem) = &specification.form else {
        return Err(Failure::usage("`--emit ltl` needs a formula, not an automaton"));
    };
    if problem.is_moore && !is_quiet {
        tell(
            "warning: the controller of this specification moves first, which the formula does not say; \
             read it with `--semantics moore`",
        );
    }
    let (formulas, whole) = problem.whole();
    let text = ltl::writer::text(&formulas, whole, &problem.signals);
    let mut text = text.map_err(|overrun| overrun.into_error(&problem.name, "writing the formula"))?;
    for (flag, side) in [("\n--ins=", Side::Environment), ("\n--outs=", Side::Controller)] {
        text.extend(flag.as_bytes());
        text.extend(ltl::name_lists::join_names(set_by(&problem.signals, side).map(|(_, name)| name)));
    }
    text.push(b'\n');
    Ok(text)
}

/// The winner's circuit in the form that `--emit` asks for. With a deadline for that, a machine is checked
/// once more.
fn strategy_text(
    args: &SynthArgs,
    specification: &Specification,
    side: Side,
    circuit: &Circuit,
    check_by: Option<Deadline>,
) -> Result<Option<Vec<u8>>, Error> {
    Ok(Some(match form(args) {
        ControllerForm::Aiger => circuit.to_aiger(output::has_extension(args.output.as_deref(), &["aig"])),
        ControllerForm::Verilog => circuit.to_verilog(&module_name(args)).into_bytes(),
        ControllerForm::Hoa => {
            let bytes = views::hoa_for(specification.subject(), side, circuit, LabelForm::Cubes)?;
            if let Some(deadline) = check_by {
                let mut machine = Certificate::read_source(Source::bytes("machine", &bytes), deadline)?;
                machine.claim = Some(side);
                specification.check(&machine)?;
            }
            bytes
        }
        ControllerForm::Dot => views::dot_for(specification.subject(), side, circuit)?.into_bytes(),
        ControllerForm::Ltl | ControllerForm::None => return Ok(None),
    }))
}

/// Tools expect a module to be named after its file. Without one it is named after the specification.
fn module_name(args: &SynthArgs) -> String {
    let is_file = |path: &&Path| !output::is_standard_output(Some(path));
    let file = args.output.as_deref().filter(is_file).or(args.spec.as_deref().filter(is_file));
    let name = file.and_then(Path::file_prefix).map_or("controller".into(), |name| name.to_string_lossy());
    name.replace(|letter: char| !letter.is_ascii_alphanumeric(), "_")
}

/// Prints the verdict, and writes the strategy if there is one.
fn write(
    args: &SynthArgs,
    winner: Side,
    strategy: Option<Vec<u8>>,
    file: Output,
) -> Result<Option<Written>, Failure> {
    let verdict = verdict::proved_by(winner);
    let path = args.output.as_deref();
    let print_verdict = || output::print(format!("{verdict}\n"));
    if let Some(path) = path.filter(|path| Path::is_file(path) && !output::is_standard_output(Some(path)))
        && winner == Side::Environment
        && strategy.is_none()
        && !args.common.quiet
    {
        tell(format_args!("warning: there is no controller, so {} stays as it was", path.display()));
    }
    let write_strategy = || strategy.map(|bytes| file.write(|sink| sink.write_all(&bytes))).transpose();
    if !output::is_standard_output(path) {
        let written = write_strategy()?;
        print_verdict().map(|()| written)
    } else if output_takes_no_verdict(args) {
        tell(verdict);
        write_strategy()
    } else {
        print_verdict().and_then(|()| write_strategy())
    }
}

/// The lines that name a core of an unrealizable specification.
fn core_text(
    specification: &Specification,
    solver: &Solver,
    options: &SynthesisOptions,
) -> Result<String, Error> {
    solver.announce("searching for a core");
    let _watchdog = watchdog::start(solver.deadline);
    let core =
        specification.unrealizable_core_with(&solver.pipeline, &solver.options, options)?.unwrap_or_default();
    let heading = if core.len() == 1 {
        "This guarantee cannot be met:"
    } else {
        "These guarantees cannot be met together:"
    };
    Ok([heading.to_owned()]
        .into_iter()
        .chain(core.iter().map(Diagnostic::headline))
        .collect::<Vec<_>>()
        .join("\n"))
}
