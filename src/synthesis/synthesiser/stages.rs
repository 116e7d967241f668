//! Takes a specification through the stages: to its parts, to the verdict on each, and then to a circuit.

use std::rc::Rc;

use super::Synthesiser;
use super::draft::{Draft, Form, Level, Wire};
use crate::engine::manager::Stage;
use crate::support::overrun::Overrun;
use crate::synthesis::automaton::parity::ParityAutomaton;
use crate::synthesis::automaton::{Side, Signal, set_by};
use crate::synthesis::circuit::wiring::{Fragment, Wiring};
use crate::synthesis::circuit::{Circuit, Literal};
use crate::synthesis::logic::convert::to_nnf;
use crate::synthesis::logic::nnf::{Ltl, Shape};
use crate::synthesis::logic::problem::Problem;
use crate::synthesis::options::Halt;
use crate::synthesis::subject::Subject;

pub(crate) struct Verdict {
    pub(crate) winner: Side,
    /// The side that wins `parts`. That is not `winner` if inputs and outputs were exchanged.
    pub(crate) side: Side,
    /// All parts if the controller wins them, and else the one that the environment wins.
    pub(crate) parts: Vec<Draft>,
}

impl Synthesiser<'_> {
    pub(crate) fn verdict(&mut self, keeps_parts: bool) -> Result<Verdict, Halt> {
        match self.workspace.subject {
            Subject::Formula(problem) => {
                self.verdict_on(problem, &Vec::from_iter(0..problem.guarantees.len()), keeps_parts)
            }
            Subject::Automaton(given) => {
                self.begin("building the game");
                let automaton = Rc::new(ParityAutomaton::of(given, [given.start].into_iter())?);
                let mut draft = Draft::new(Ltl::TRUE, Form::Automaton(automaton));
                self.lower(&mut draft, Level::Solved)?;
                Ok(Verdict { winner: draft.side(), side: draft.side(), parts: vec![draft] })
            }
        }
    }

    /// The verdict on `problem` with only the guarantees of these numbers. Without `keeps_parts`, the games
    /// that the controller wins are dropped at once.
    pub(crate) fn verdict_on(
        &mut self,
        problem: &Problem,
        guarantees: &[usize],
        keeps_parts: bool,
    ) -> Result<Verdict, Halt> {
        let mut formulas = problem.formulas.clone();
        let whole = problem.with_guarantees(&mut formulas, guarantees);
        let root = to_nnf(&formulas, whole, &mut self.store)?;
        // A controller that cannot win by moving second cannot win by moving first, and that game is easier.
        let verdict = self.mealy_verdict(root, keeps_parts && !problem.is_moore)?;
        if verdict.winner == Side::Environment || !problem.is_moore {
            return Ok(verdict);
        }
        self.signals = problem.exchanged_signals();
        (self.wires, self.builders) = Default::default();
        let dual = self.mealy_verdict(!root, keeps_parts)?;
        Ok(Verdict { winner: dual.winner.other(), ..dual })
    }

    fn mealy_verdict(&mut self, root: Ltl, keeps_parts: bool) -> Result<Verdict, Halt> {
        self.begin("rewriting the formula");
        let mut open = self.run_all(self.recipe.of(Stage::Specification), Draft::new(root, Form::Formula))?;
        open.retain(|part| part.formula != Ltl::TRUE);
        // One part that is unrealizable decides the whole, and a small one shows that soonest.
        open.sort_by_cached_key(|part| self.store.subformulas(part.formula).len());
        self.begin("exploring the game");
        let (mut parts, mut too_large) = (Vec::new(), None);
        for part in open {
            match self.decide(part) {
                Ok(part) if part.side() == Side::Environment => {
                    (self.wires, self.builders) = (part.fixed_inputs.clone(), Vec::new());
                    return Ok(Verdict { winner: part.side(), side: part.side(), parts: vec![part] });
                }
                Ok(part) => parts.extend(keeps_parts.then_some(part)),
                // A later part may still be unrealizable.
                Err(halt @ Halt::Overrun(Overrun::Limit(..))) => too_large = too_large.or(Some(halt)),
                Err(halt) => return Err(halt),
            }
        }
        too_large.map_or(Ok(Verdict { winner: Side::Controller, side: Side::Controller, parts }), Err)
    }

    /// Finds the winner of one part.
    pub(crate) fn decide(&mut self, part: Draft) -> Result<Draft, Halt> {
        let mut part = self.run_all(self.recipe.of(Stage::Translation), part)?.swap_remove(0);
        self.lower(&mut part, Level::Explored)?;
        Ok(part)
    }

    /// The smallest circuit that the passes find for the winner of one part.
    pub(crate) fn fragment(&mut self, part: Draft) -> Result<Fragment, Halt> {
        let mut best = part.clone();
        let mut machines = self.run_all(self.recipe.of(Stage::Strategy), part)?;
        // A circuit without gates ends the search, and the smallest machine is the likeliest to have one.
        machines.sort_by_key(|draft| {
            if let Form::Machine(_, machine) = &draft.form { machine.states.len() } else { 0 }
        });
        for machine in machines {
            if best.size() > 0 {
                for mut draft in self.run_all(self.recipe.of(Stage::Circuit), machine)? {
                    self.lower(&mut draft, Level::Gates)?;
                    best = std::cmp::min_by_key(best, draft, Draft::size);
                }
            }
        }
        let Form::Gates(design) = &best.form else { unreachable!("each draft was lowered to gates") };
        let fragment = design.to_fragment();
        let sets = fragment.sets.iter().copied().chain(best.constants.iter().map(|wire| wire.0)).collect();
        Ok(self.join(fragment.reads.clone(), &[fragment], &best.constants, sets))
    }

    /// The winner's circuit, with a port for each signal.
    pub(crate) fn circuit(&mut self, Verdict { side, parts, .. }: Verdict) -> Result<Circuit, Halt> {
        self.begin("building the circuit");
        let mut fragments = Vec::new();
        for part in parts {
            fragments.push(self.fragment(part)?);
        }
        for builder in self.builders.clone() {
            fragments.push(builder(self)?);
        }
        let [reads, sets] =
            [side.other(), side].map(|side| set_by(&self.signals, side).map(|(signal, _)| signal).collect());
        Ok(self.join(reads, &fragments, &self.wires, sets).to_circuit(&self.signals))
    }

    fn join(
        &self,
        reads: Vec<Signal>,
        fragments: &[Fragment],
        wires: &[Wire],
        sets: Vec<Signal>,
    ) -> Fragment {
        let mut wiring =
            Wiring::new(reads, fragments.iter().map(|fragment| fragment.network.bit_count).sum());
        for fragment in fragments {
            wiring.include(fragment);
        }
        for &(signal, source) in wires.iter().rev() {
            let value = match self.store[source] {
                Shape::Literal(other, is_plain) => wiring.value(other).inverted_if(!is_plain),
                _ => Literal::FALSE.inverted_if(source == Ltl::TRUE),
            };
            wiring.set(signal, value);
        }
        wiring.finish(sets)
    }

    /// Names what is done from now on, for the progress line and for errors.
    pub(crate) fn begin(&mut self, activity: &'static str) {
        self.activity = activity;
        self.tracker.announce(activity);
    }

    /// Runs `job`, and puts into words any limit that it runs into.
    pub(crate) fn perform<T>(&mut self, job: impl FnOnce(&mut Self) -> Result<T, Halt>) -> Result<T, Halt> {
        job(self).map_err(|halt| match halt {
            Halt::Overrun(overrun) => overrun.into_error(self.workspace.subject.name(), self.activity).into(),
            other => other,
        })
    }
}
