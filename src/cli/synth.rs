//! `pgopt synth`: a specification, its game, the passes, a controller.

use std::io::{self, IsTerminal};
use std::path::Path;
use std::time::{Duration, Instant};

use super::args::{ControllerForm, SynthArgs};
use super::output::{self, Output};
use super::solver::Solver;
use super::stats::{CircuitStats, Stats, timed};
use super::{Failure, Status, input, tell, watchdog};
use crate::circuit::Circuit;
use crate::error::Error;
use crate::format::source::Source;
use crate::ir::{Node, Player, Solution};
use crate::synthesis::drawing::drawing;
use crate::synthesis::{Specification, SpecificationGame};
use crate::verify::verify_partial;

/// Returns the exit status.
pub(super) fn synth(args: &SynthArgs) -> Result<u8, Failure> {
    if args.spec.is_none() && io::stdin().is_terminal() {
        return Err(Failure::usage("name a specification, as in `pgopt synth arbiter.ehoa`"));
    }
    let solver = Solver::new(&args.solving, args.common)?;
    let stats_path = args.solving.stats_json.as_deref();
    if stats_path.is_some() && output::is_standard_output(stats_path) {
        return Err(Failure::usage("the verdict goes to standard output; name a file for --stats-json"));
    }
    output::require_distinct(args.spec.as_deref().as_slice(), &[args.output.as_deref(), stats_path])?;
    warn_of_odd_name(args);
    let controller_file = Output::create(args.output.as_deref())?;
    let stats_file = Output::optional(stats_path)?;

    let showing = solver.show_progress(args.common.quiet);
    let watchdog = watchdog::start(solver.deadline);
    let reading = Instant::now();
    let specification = input::read_specification(args.spec.as_deref(), solver.deadline, args.common)?;
    let game = specification.to_game_with(!solver.printed.is_empty())?;
    let (outcome, mut stats) = solver.run(game.game(), reading)?;
    let solution;
    (solution, stats.timeout) = timed(&mut stats.passes, || outcome.into_timely_solution());
    let answer = Job { args, solver: &solver, specification: &specification, game: &game }
        .answer(&solution, &mut stats);
    drop(watchdog);
    let is_realizable = answer.and_then(|(is_realizable, controller)| {
        timed(&mut stats.write, || write(args, is_realizable, controller, controller_file))
            .map(|()| is_realizable)
    });

    // The statistics of a run that did not end show where the time went.
    if let Some(file) = stats_file {
        file.write(|sink| stats.write_json(sink))?.commit()?;
    }
    drop(showing);
    if args.solving.stats {
        tell(stats.table());
    }
    // The process is about to end, and gives its memory back faster all at once.
    std::mem::forget(game);
    std::mem::forget(specification);
    Ok(match (args.exit_codes, is_realizable?) {
        (false, _) => 0,
        (true, true) => 10,
        (true, false) => 20,
    })
}

fn warn_of_odd_name(args: &SynthArgs) {
    let path = args.output.as_deref();
    match args.emit {
        _ if args.common.quiet => {}
        ControllerForm::Aiger if output::has_extension(path, &["dot", "gv"]) => {
            tell("warning: the file gets a circuit; add `--emit dot` for a drawing")
        }
        ControllerForm::Dot if output::has_extension(path, &["aig", "aag"]) => {
            tell("warning: with `--emit dot` the file gets a drawing, not a circuit")
        }
        _ => {}
    }
}

struct Job<'a> {
    args: &'a SynthArgs,
    solver: &'a Solver,
    specification: &'a Specification,
    game: &'a SpecificationGame<'a>,
}

impl Job<'_> {
    /// Whether it is realizable, and the bytes of the controller if one is wanted.
    fn answer(&self, solution: &Solution, stats: &mut Stats<'_>) -> Result<(bool, Option<Vec<u8>>), Failure> {
        if let Some(message) = &stats.timeout {
            return Err(Failure(Status::Unfinished, message.clone()));
        }
        let Some(winner) = solution.winner(Node(0)) else {
            let message =
                "the passes did not decide the start node; end them with a complete solver, such as `solve`";
            return Err(Failure(Status::Unfinished, message.to_owned()));
        };
        if self.is_verified() {
            timed(&mut stats.verify, || verify_partial(self.game.game(), solution)).map_err(Error::from)?;
        }
        if self.args.realizability || winner == Player::Odd {
            return Ok((winner == Player::Even, None));
        }
        let controller = self.controller(solution, stats);
        if let Err(Error::TimedOut(message)) = &controller {
            stats.timeout = Some(message.clone());
        }
        Ok((true, controller?))
    }

    fn is_verified(&self) -> bool {
        self.args.solving.verify || self.args.solving.verify_each
    }

    fn controller(&self, solution: &Solution, stats: &mut Stats<'_>) -> Result<Option<Vec<u8>>, Error> {
        self.solver.announce("building the circuit");
        let mut time = Duration::ZERO;
        let Some(circuit) = timed(&mut time, || self.game.controller(solution, self.args.effort))? else {
            return Ok(None);
        };
        stats.circuit =
            Some(CircuitStats { latches: circuit.latch_count(), gates: circuit.gate_count(), time });
        let mut aiger = Vec::new();
        let is_binary = output::has_extension(self.args.output.as_deref(), &["aig"]);
        if is_binary { circuit.write_binary(&mut aiger) } else { circuit.write_ascii(&mut aiger) }
            .expect("writing to memory cannot fail");
        if self.is_verified() {
            self.solver.announce("checking the circuit");
            // Read back, so that the check is of the very bytes.
            timed(&mut stats.verify, || {
                self.specification.verify(&Circuit::read_source(Source::bytes("circuit", &aiger))?)
            })?;
        }
        let automaton = &self.specification.automaton;
        match self.args.emit {
            ControllerForm::Aiger => Ok(Some(aiger)),
            ControllerForm::Dot => match drawing(automaton, &circuit) {
                Ok(text) => Ok(Some(text.into_bytes())),
                Err(overrun) => Err(overrun.into_error(&automaton.name, "drawing the controller")),
            },
            ControllerForm::None => Ok(None),
        }
    }
}

fn write(
    args: &SynthArgs,
    is_realizable: bool,
    controller: Option<Vec<u8>>,
    file: Output,
) -> Result<(), Failure> {
    let verdict = if is_realizable { "REALIZABLE" } else { "UNREALIZABLE" };
    let print_verdict = || output::print(format!("{verdict}\n"));
    let write_controller = || match controller {
        Some(bytes) => file.write(|sink| sink.write_all(&bytes))?.commit(),
        None => Ok(()),
    };
    if !output::is_standard_output(args.output.as_deref()) {
        if let Some(path) =
            args.output.as_deref().filter(|path| Path::is_file(path) && !is_realizable && !args.common.quiet)
        {
            tell(format_args!("warning: there is no controller, so {} stays as it was", path.display()));
        }
        write_controller().and_then(|()| print_verdict())
    } else if args.emit == ControllerForm::Dot {
        // Graphviz would not take the verdict.
        tell(verdict);
        write_controller()
    } else {
        print_verdict().and_then(|()| write_controller())
    }
}
