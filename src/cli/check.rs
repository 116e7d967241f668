//! `pgopt verify` and `pgopt extend`: the commands that take somebody else's solution or circuit.

use std::path::{Path, PathBuf};
use std::time::Instant;

use super::args::{ExtendArgs, FormulaArgs, Reading, VerifyArgs};
use super::file_names::{Content, warn_of_misnomer};
use super::output::{self, Output};
use super::{Failure, Status, describe, input, progress, tell, watchdog};
use crate::engine::store::map::Map;
use crate::extend::Replayed;
use crate::format::front_ends::FrontEnd;
use crate::format::other_formats::why_strategy_is_unreadable;
use crate::format::solution_writer;
use crate::format::source::Source;
use crate::game::verify::{verify_on, verify_partial, verify_partial_on};
use crate::game::{Game, Parity, Solution};
use crate::support::deadline::Deadline;
use crate::support::error::Error;
use crate::synthesis::automaton::Side;
use crate::synthesis::formats::verdict;
use crate::synthesis::model_check::certificate::{Certificate, Form};

pub(super) fn verify(args: &VerifyArgs) -> Result<(), Failure> {
    // After -f or -F, the one file that is named is the answer.
    let answer_path = args.solution.as_deref().unwrap_or(&args.game);
    let question_path = args.solution.as_ref().map(|_| &args.game).or(args.formula.formula_file.as_ref());
    input::require_one_standard_input(&Vec::from_iter(
        question_path.map(PathBuf::as_path).into_iter().chain([answer_path]),
    ))?;
    let FormulaArgs { ins, outs, param, semantics, .. } = &args.formula;
    let has_formula = args.solution.is_none()
        || ins.is_some()
        || outs.is_some()
        || !param.is_empty()
        || semantics.is_some();
    let common = args.reading.common;
    let _showing = progress::show(common.quiet, || "verifying".to_owned());
    let deadline = args.timeout.and_then(|timeout| Instant::now().checked_add(timeout));
    let _watchdog = watchdog::start(deadline);
    let mut answer = input::open(Some(answer_path));
    // The game of a specification can take long to build, so an answer that cannot be opened is reported
    // first.
    if has_formula || answer.as_mut().map_or_else(|_| is_specification(&args.game), is_certificate) {
        return verify_certificate(args, answer?, deadline);
    }
    let (game, frontier) =
        input::read_with_frontier(Some(&args.game), &args.reading, false, deadline, Some(args.incomplete))?;
    let solution =
        read_verified(&game, answer?, args.partial || args.incomplete, common.threads.into()).map_err(|error| match error {
            Error::Input(fault) if fault.line == 1 && is_specification(&args.game) => Failure::usage(
                format!("{fault}\nIt is no circuit in AIGER either, which starts with `aag` or `aig`, and no machine in HOA."),
            ),
            other => other.into(),
        })?;
    if let Some(&node) = frontier.iter().find(|&&node| solution.winner(node).is_some()) {
        let message = format!("wrong solution: it decides node {}, which is unexplored", game.id(node));
        return Err(Failure(Status::WrongSolution, message));
    }
    if common.quiet {
        Ok(())
    } else {
        input::warn_of_other_start(&game, common);
        output::print(format!(
            "The solution is correct.\n{}",
            describe::summary(&game, &solution, &args.reading)
        ))
    }
}

fn is_specification(path: &Path) -> bool {
    let start = || Source::file(path).and_then(|mut source| source.start());
    path.is_file()
        && start().is_ok_and(|start| FrontEnd::of(&start).is_some_and(FrontEnd::reads_specifications))
}

/// Whether the text starts like a strategy, in a format that is read or one that only gets an error message.
fn is_certificate(source: &mut Source<'_>) -> bool {
    source.start().is_ok_and(|start| match FrontEnd::of(&start) {
        Some(front_end) => front_end != FrontEnd::Tlsf,
        None => why_strategy_is_unreadable(&start).is_some(),
    })
}

fn verify_certificate(
    args: &VerifyArgs,
    source: Source<'_>,
    deadline: Option<Instant>,
) -> Result<(), Failure> {
    let Reading { parity, start, common } = args.reading;
    if args.partial || args.incomplete || start.is_some() || parity == Parity::Min {
        return Err(Failure::usage("--partial, --start and --parity are for a solution, not a circuit"));
    }
    let specification = input::read_specification(Some(&args.game), &args.formula, deadline, common)?;
    let certificate = Certificate::read_source(source, Deadline::at(deadline))?;
    input::warn(certificate.warnings(), common.quiet);
    let proof = specification.check(&certificate)?;
    if common.quiet {
        return Ok(());
    }
    input::warn(&proof.warnings, common.quiet);
    for note in &proof.notes {
        tell(format_args!("note: {note}"));
    }
    let correct = match &certificate.form {
        Form::Circuit(circuit) => {
            let [latches, gates] = [circuit.latch_count(), circuit.gate_count()];
            format!(
                "The circuit is correct.\nIts size is {}: latches {latches}, gates {gates}.",
                latches + gates
            )
        }
        Form::Machine(machine) => {
            format!("The machine is correct.\nIts number of states is {}.", machine.moves.len())
        }
    };
    let side = if proof.realizable { Side::Controller } else { Side::Environment };
    let [kind, verdict] = [side.strategy_name(), verdict::proved_by(side)];
    output::print(format!("{correct}\nIt is a {kind}, and proves the specification {verdict}.\n"))
}

pub(super) fn extend(args: &ExtendArgs) -> Result<(), Failure> {
    let inputs: [&Path; 3] = [&args.game, &args.map, &args.solution];
    input::require_one_standard_input(&inputs)?;
    output::require_distinct(&inputs, &[args.output.as_deref()])?;
    let file = Output::create(args.output.as_deref())?;
    warn_of_misnomer(args.output.as_deref(), Content::Solution, args.common.quiet);
    let _showing = progress::show(args.common.quiet, || "extending".to_owned());
    let map = Map::open(input::open(Some(&args.map))?)?;
    if args.parity.is_some_and(|parity| parity != map.parity) {
        return Err(Failure::usage(format!(
            "{}: this map was made with the other --parity",
            args.map.display()
        )));
    }
    let game = input::read_game(
        Some(&args.game),
        &Reading { parity: map.parity, start: None, common: args.common },
        false,
    )?;
    let replayed = Replayed::new(map, &game)?;
    let threads = args.common.threads.into();
    let answer = read_verified(&replayed.rest, input::open(Some(&args.solution))?, args.partial, threads)
        .map_err(|error| match error {
            Error::Rejected(rejection) => Failure(
                Status::WrongSolution,
                format!("{} does not solve the game that was left: {rejection}", args.solution.display()),
            ),
            other => other.into(),
        })?;
    if let dropped @ 1.. = replayed.dropped()
        && !args.common.quiet
    {
        tell(format_args!("warning: the solution is partial, since `reachable` dropped {dropped} nodes"));
    }
    let solution = replayed.extend(&answer)?;
    verify_partial(&game, &solution).map_err(|rejection| {
        Failure::usage(format!("{}: the map is damaged: {rejection}", args.map.display()))
    })?;
    file.write(|sink| solution_writer::write(&game, &solution, threads, sink))?.commit()
}

fn read_verified(
    game: &Game,
    source: Source<'_>,
    is_partial: bool,
    threads: usize,
) -> Result<Solution, Error> {
    let solution = Solution::read_source(game, source, threads)?;
    let check = if is_partial { verify_partial_on } else { verify_on };
    check(threads, game, &solution)?;
    Ok(solution)
}
