//! The steps from a specification to a checked answer. The command line and the Python module share them.

use std::time::Instant;

use super::automaton::Side;
use super::circuit::Circuit;
use super::cooperation::{self, Finding};
use super::logic::problem::Problem;
use super::model_check::{Scrutiny, VACUITY_UNKNOWN, check_circuit};
use super::options::{Halt, Observer, Report, SynthesisOptions};
use super::specification::Specification;
use super::subject::{Subject, Workspace};
use super::synthesiser::Synthesiser;
use super::{passes, unrealizable_core};
use crate::engine::manager::{PassRecord, Pipeline, RunOptions};
use crate::format::source::Source;
use crate::support::error::{Diagnostic, Error};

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
    /// A warning if no run of the controller meets the assumptions. The look for such a run has a budget,
    /// which is some seconds with `verify`, and past that it gives no warning.
    pub warnings: Vec<Diagnostic>,
    /// For the command line: that such a controller was replaced, or that the look for one did not end.
    #[cfg_attr(not(feature = "cli"), allow(dead_code, reason = "only the command line prints it"))]
    pub(crate) note: Option<String>,
}

impl Answer {
    pub(crate) fn winner(&self) -> Side {
        if self.realizable { Side::Controller } else { Side::Environment }
    }
}

impl Specification {
    /// Runs the passes of `pipeline`, and builds and checks the winner's circuit as `options` ask. If
    /// `pipeline` has no pass for some stage, that stage runs its default passes. So a pipeline of game
    /// passes alone only chooses how the games are solved.
    ///
    /// The time limit with which the specification was read covers all these steps. The limit in `run` covers
    /// only the passes.
    pub fn synthesise(
        &self,
        pipeline: &Pipeline,
        run: &RunOptions,
        options: &SynthesisOptions,
    ) -> Result<Answer, Error> {
        let answer = self.synthesise_with(pipeline, run, options, &mut (), &mut Report::default());
        answer.map_err(|halt| halt.into_error(self.subject().name()))
    }

    /// A minimal set of guarantees that is unrealizable under all the assumptions, or `None` if the formula
    /// is realizable. Each diagnostic gives the place of one guarantee, and has the guarantee's text as its
    /// message. An automaton has no guarantees, and gives [`Error::Mismatch`].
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
        let name = self.subject().name();
        let Subject::Formula(problem) = self.subject() else {
            return Err(Error::Mismatch(format!(
                "{name}: an automaton has no guarantees, so it has no core"
            )));
        };
        let core = unrealizable_core::minimal(problem, (&passes::recipe(pipeline), run), options)
            .map_err(|halt| halt.into_error(name))?;
        Ok(core.map(|core| {
            core.into_iter().map(|guarantee| problem.locate(&problem.guarantees[guarantee])).collect()
        }))
    }

    /// Like `synthesise`, and tells `observer` of each step. `report` gets the statistics, even if there is
    /// no answer.
    pub(crate) fn synthesise_with(
        &self,
        pipeline: &Pipeline,
        run: &RunOptions,
        options: &SynthesisOptions,
        observer: &mut dyn Observer,
        report: &mut Report,
    ) -> Result<Answer, Halt> {
        let (workspace, recipe) = (Workspace::new(self.subject()), passes::recipe(pipeline));
        Synthesiser::new(&workspace, (&recipe, run), options, observer, report).perform(|synthesiser| {
            let verdict =
                synthesiser.verdict(options.controller || options.counter_strategy || options.verify)?;
            let (winner, realizable) = (verdict.winner, verdict.winner == Side::Controller);
            synthesiser.observer.verdict_found(winner);

            let is_wanted = if realizable { options.controller } else { options.counter_strategy };
            // A circuit that is built only to be checked need not be small.
            if !is_wanted {
                synthesiser.effort = 0;
            }
            let started = Instant::now();
            let mut circuit =
                (is_wanted || options.verify).then(|| synthesiser.circuit(verdict)).transpose()?;
            // The proof comes before the look at the assumptions, which may use up the time.
            if let Some(circuit) = circuit.as_ref().filter(|_| options.verify) {
                check(synthesiser, winner, circuit)?;
            }
            let mut answer =
                Answer { realizable, circuit: None, records: Vec::new(), warnings: Vec::new(), note: None };
            if let (Subject::Formula(problem), Some(controller), true) =
                (self.subject(), &mut circuit, realizable)
            {
                attend_to_assumptions(synthesiser, problem, controller, options.verify, &mut answer)?;
            }
            let report = &mut synthesiser.report;
            if is_wanted {
                report.circuit = started.elapsed().saturating_sub(report.checking);
            } else if options.verify {
                report.checking = started.elapsed();
            }
            Ok(Answer { circuit: circuit.filter(|_| is_wanted), records: report.records.clone(), ..answer })
        })
    }
}

/// Replaces a controller that wins by breaking the assumptions, or else warns of it in `answer`. With
/// `verifies`, the look is thorough, and a replacement is checked.
fn attend_to_assumptions(
    synthesiser: &mut Synthesiser<'_>,
    problem: &Problem,
    controller: &mut Circuit,
    verifies: bool,
    answer: &mut Answer,
) -> Result<(), Halt> {
    synthesiser.begin("checking the assumptions");
    let vacuity = match cooperation::look(problem, controller, verifies) {
        Finding::Vacuous(vacuity) => vacuity,
        Finding::Met => return Ok(()),
        Finding::Unknown => {
            answer.note = verifies.then(|| VACUITY_UNKNOWN.to_owned());
            return Ok(());
        }
    };
    let games = synthesiser.report.mark();
    let replacement = cooperation::replacement(synthesiser, problem, &vacuity, verifies)?;
    synthesiser.report.roll_back(games);
    if let Some(other) = replacement {
        match if verifies { check(synthesiser, Side::Controller, &other) } else { Ok(()) } {
            Ok(()) => {
                (*controller, answer.note) = (other, Some(vacuity.note(problem).headline()));
                return Ok(());
            }
            // The first controller is proved, so it stays.
            Err(Error::TimedOut(_) | Error::TooLarge(_)) => {}
            Err(error) => return Err(error.into()),
        }
    }
    answer.warnings.push(vacuity.warning(problem));
    Ok(())
}

fn check(synthesiser: &mut Synthesiser<'_>, winner: Side, circuit: &Circuit) -> Result<(), Error> {
    let started = Instant::now();
    synthesiser.begin("checking the circuit");
    check_circuit(synthesiser.workspace.subject, winner, &read_back(circuit)?, Scrutiny::CorrectnessOnly)?;
    synthesiser.report.checking += started.elapsed();
    Ok(())
}

/// The circuit after a trip through both forms of AIGER, so that a check of it covers the writers too.
fn read_back(circuit: &Circuit) -> Result<Circuit, Error> {
    let copy = Circuit::read_source(Source::bytes("circuit", &circuit.to_aiger(false)))?;
    Circuit::read_source(Source::bytes("circuit", &copy.to_aiger(true)))
}
