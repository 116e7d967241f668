//! The steps from a specification to a checked answer, which the program and Python share.

use std::time::Instant;

use super::from_formula::{self, Portion, unrealizable_core};
use super::logic::problem::Problem;
use super::options::{Observer, SynthesisOptions, UNDECIDED};
use super::specification::{Form, Specification, SpecificationGame};
use crate::built_ins;
use crate::engine::arena::Arena;
use crate::engine::manager::{PassRecord, Pipeline, RunOptions};
use crate::format::source::Source;
use crate::game::verify::verify_partial;
use crate::game::{Node, Player, Solution};
use crate::support::error::{Diagnostic, Error};
use crate::support::limits;
use crate::synthesis::automaton::Side;
use crate::synthesis::circuit::Circuit;
use crate::synthesis::model_check::{Subject, check_circuit};

/// The verdict on a specification.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Answer {
    /// Whether there is a controller.
    pub realizable: bool,
    /// The controller or the counter-strategy, if it was asked for.
    pub circuit: Option<Circuit>,
    /// What each pass did on the game.
    pub records: Vec<PassRecord>,
}

impl Answer {
    pub(crate) fn winner(&self) -> Side {
        if self.realizable { Side::Controller } else { Side::Environment }
    }
}

impl Specification {
    /// Builds the game, solves it with `pipeline`, and builds and checks the winner's circuit as `options`
    /// ask.
    ///
    /// The time limit with which the specification was read covers all these steps. The limit in `run` covers
    /// only the passes.
    pub fn synthesise(
        &self,
        pipeline: &Pipeline,
        run: &RunOptions,
        options: &SynthesisOptions,
    ) -> Result<Answer, Error> {
        self.synthesise_with(pipeline, run, options, &mut ())
    }

    /// A minimal set of guarantees that is unrealizable under all the assumptions, or `None` if the formula
    /// is realizable. Each has its place, and its text as the message. An automaton has no guarantees, and
    /// gives [`Error::Mismatch`].
    pub fn unrealizable_core(
        &self,
        pipeline: &Pipeline,
        run: &RunOptions,
    ) -> Result<Option<Vec<Diagnostic>>, Error> {
        self.unrealizable_core_with(pipeline, run, &SynthesisOptions::default())
    }

    pub(crate) fn unrealizable_core_with(
        &self,
        pipeline: &Pipeline,
        run: &RunOptions,
        options: &SynthesisOptions,
    ) -> Result<Option<Vec<Diagnostic>>, Error> {
        let problem = match &self.form {
            Form::Formula(problem, _) => problem,
            Form::Automaton(automaton) => {
                return Err(Error::Mismatch(format!(
                    "{}: an automaton has no guarantees, so it has no core",
                    automaton.name
                )));
            }
        };
        let core = unrealizable_core::minimal(problem, (pipeline, run), options)?;
        Ok(core.map(|core| core.into_iter().map(|guarantee| problem.locate(guarantee)).collect()))
    }

    pub(crate) fn synthesise_with(
        &self,
        pipeline: &Pipeline,
        run: &RunOptions,
        options: &SynthesisOptions,
        observer: &mut dyn Observer,
    ) -> Result<Answer, Error> {
        if let Form::Formula(problem, _) = &self.form {
            return from_problem(problem, (pipeline, run), options, observer);
        }
        let built = self.to_game_with(observer.shows_games())?;
        let name = &built.automaton.name;
        let game = built.game();
        game.prepare_predecessors();
        observer.game_built(game);

        let run = run.under(&built.automaton.space.deadline);
        let mut after_pass =
            |name: &str, text: &str, arena: &Arena| observer.after_pass(game, name, text, arena);
        let mut outcome = built_ins::apply(pipeline, game, Arena::new(game), &run, &mut after_pass)?;
        let records = std::mem::take(&mut outcome.records);
        let (solution, timeout) = outcome.into_timely_solution()?;
        let winner = solution.winner(Node(0));
        observer.passes_ended(&records, timeout.as_deref(), winner);

        let side = match winner {
            _ if timeout.is_some() => {
                return Err(Error::TimedOut(format!("{name}: time ran out while solving the game")));
            }
            None => return Err(Error::Mismatch(format!("{name}: {UNDECIDED}"))),
            Some(Player::Even) => Side::Controller,
            Some(Player::Odd) => Side::Environment,
        };
        observer.verdict_found(side);
        let circuit = wanted_circuit(&built, side, &solution, options, observer)?;
        Ok(Answer { realizable: side == Side::Controller, circuit, records })
    }
}

fn from_problem(
    problem: &Problem,
    passes: (&Pipeline, &RunOptions),
    options: &SynthesisOptions,
    observer: &mut dyn Observer,
) -> Result<Answer, Error> {
    observer.formula_read();
    let started = Instant::now();
    let guarantees = Vec::from_iter(0..problem.guarantees.len());
    let portion = Portion { guarantees: &guarantees, most_nodes: limits::EXPLORED_NODES };
    let solved = from_formula::solve(problem, portion, passes, options, observer)?;
    let realizable = solved.winner == Side::Controller;
    observer.passes_ended(&solved.records, None, Some(if realizable { Player::Even } else { Player::Odd }));
    let is_wanted = if realizable { options.controller } else { options.counter_strategy };
    if let Some(circuit) = &solved.circuit {
        if is_wanted {
            observer.circuit_built(circuit, started.elapsed());
        }
        if options.verify {
            observer.starts("checking the circuit");
            check_circuit(Subject::Formula(problem), solved.winner, &read_back(circuit)?)?;
        }
    }
    Ok(Answer { realizable, circuit: solved.circuit.filter(|_| is_wanted), records: solved.records })
}

fn wanted_circuit(
    built: &SpecificationGame<'_>,
    side: Side,
    solution: &Solution,
    options: &SynthesisOptions,
    observer: &mut dyn Observer,
) -> Result<Option<Circuit>, Error> {
    let is_wanted = if side == Side::Controller { options.controller } else { options.counter_strategy };
    if !is_wanted && !options.verify {
        return Ok(None);
    }
    observer.starts("building the circuit");
    let started = Instant::now();
    verify_partial(built.game(), solution)?;
    let circuit = built.circuit(side, solution, if is_wanted { options.effort } else { 0 })?;
    if is_wanted {
        observer.circuit_built(&circuit, started.elapsed());
    }
    if options.verify {
        observer.starts("checking the circuit");
        check_circuit(Subject::Automaton(built.automaton), side, &read_back(&circuit)?)?;
    }
    Ok(is_wanted.then_some(circuit))
}

/// The circuit after a trip through both forms of AIGER, so that a check of it covers the writers too.
fn read_back(circuit: &Circuit) -> Result<Circuit, Error> {
    let (mut ascii, mut binary) = (Vec::new(), Vec::new());
    circuit.write_ascii(&mut ascii).expect("writing to memory cannot fail");
    let copy = Circuit::read_source(Source::bytes("circuit", &ascii))?;
    copy.write_binary(&mut binary).expect("writing to memory cannot fail");
    Circuit::read_source(Source::bytes("circuit", &binary))
}
