//! Takes a specification through the stages: to its parts, to the verdict on each, and then to a circuit.

use std::convert::Infallible;
use std::rc::Rc;

use foldhash::HashMap;

use super::Synthesiser;
use super::draft::{Draft, Form, Level, Wire};
use super::pass::Completion;
use crate::engine::manager::Stage;
use crate::support::fold::fold;
use crate::support::overrun::Overrun;
use crate::synthesis::automaton::parity::ParityAutomaton;
use crate::synthesis::automaton::{Side, Signal, set_by};
use crate::synthesis::circuit::wiring::{Fragment, Wiring};
use crate::synthesis::circuit::{Circuit, Literal};
use crate::synthesis::logic::convert::to_nnf;
use crate::synthesis::logic::formula::{Formula, Formulas};
use crate::synthesis::logic::nnf::{Ltl, Shape};
use crate::synthesis::logic::problem::Problem;
use crate::synthesis::options::Halt;
use crate::synthesis::subject::Subject;

/// What the specification stage leaves besides its parts, for putting the circuit together.
#[derive(Default)]
pub(crate) struct Plan {
    /// A completion reads only inputs, and signals that a part or a later completion sets. So the completions
    /// are connected from last to first.
    pub(crate) completions: Vec<Completion>,
    /// For `twins`: maps the pattern of a formula, which ignores the names of its signals, to the first part
    /// with that pattern.
    pub(crate) patterns: HashMap<Vec<u32>, Ltl>,
    /// The circuits of the parts, once they are built.
    pub(crate) fragments: HashMap<Ltl, Rc<Fragment>>,
}

#[derive(Clone)]
pub(crate) struct Verdict {
    pub(crate) winner: Side,
    /// All parts if the controller wins them, and else one part that the environment wins. A part that was
    /// decided by its dual is not listed; a completion builds its circuit.
    pub(crate) parts: Vec<Draft>,
    completions: Vec<Completion>,
}

impl Verdict {
    pub(crate) fn of(part: Draft) -> Verdict {
        Verdict { winner: part.side(), completions: fixed_input_wires(part.side(), &part), parts: vec![part] }
    }
}

/// The wires that the circuit of `winner` needs besides the circuit of `part`. Only a counter-strategy has
/// any, since it must set the inputs that rewritings have fixed.
fn fixed_input_wires(winner: Side, part: &Draft) -> Vec<Completion> {
    part.fixed_inputs.iter().filter(|_| winner == Side::Environment).copied().map(Completion::Wire).collect()
}

impl Synthesiser<'_> {
    pub(crate) fn verdict(&mut self, keeps_parts: bool) -> Result<Verdict, Halt> {
        match self.workspace.subject {
            Subject::Formula(problem) => self.verdict_on(problem, problem.whole(), keeps_parts),
            Subject::Automaton(given) => {
                self.begin("building the game");
                let automaton = Rc::new(ParityAutomaton::of(given, [given.start].into_iter())?);
                let mut draft = Draft::new(Ltl::TRUE, Form::Automaton(automaton));
                self.lower(&mut draft, Level::Solved)?;
                Ok(Verdict::of(draft))
            }
        }
    }

    /// The verdict on a formula over the signals of `problem`, under its semantics. Without `keeps_parts`,
    /// the games that the controller wins are dropped at once.
    pub(crate) fn verdict_on(
        &mut self,
        problem: &Problem,
        (formulas, whole): (Formulas, Formula),
        keeps_parts: bool,
    ) -> Result<Verdict, Halt> {
        (self.moves_first, self.plan) = (false, Plan::default());
        let root = to_nnf(&formulas, whole, &mut self.store)?;
        // A controller that cannot win by moving second cannot win by moving first, and that game is easier.
        let verdict = self.verdict_of(&[root], keeps_parts && !problem.is_moore)?;
        if verdict.winner == Side::Environment || !problem.is_moore {
            return Ok(verdict);
        }
        self.moves_first = true;
        self.verdict_of(&[root], keeps_parts)
    }

    /// Runs `job` on *duals*. A controller that moves first wins `f` just if the environment wins the Mealy
    /// game of `!f` with inputs and outputs exchanged, which is the dual of `f`. While `job` runs, the
    /// signals are exchanged, `moves_first` is clear and `is_dual` is set. The caller negates the formula.
    fn in_dual<T>(&mut self, job: impl FnOnce(&mut Self) -> Result<T, Halt>) -> Result<T, Halt> {
        let exchange = |synthesiser: &mut Self| {
            for signal in &mut synthesiser.signals {
                signal.is_output ^= true;
            }
            std::mem::swap(&mut synthesiser.moves_first, &mut synthesiser.is_dual);
        };
        exchange(self);
        let result = self.as_subproblem(&[], job);
        exchange(self);
        result
    }

    /// Runs `job` with an empty plan, and with the outputs in `more_inputs` turned into inputs. The plan, the
    /// signals and the limit on nodes are restored afterwards.
    pub(crate) fn as_subproblem<T>(
        &mut self,
        more_inputs: &[Signal],
        job: impl FnOnce(&mut Self) -> Result<T, Halt>,
    ) -> Result<T, Halt> {
        let (plan, activity, most_nodes) = (std::mem::take(&mut self.plan), self.activity, self.most_nodes);
        let outputs = Vec::from_iter(
            more_inputs
                .iter()
                .filter(|&&signal| std::mem::take(&mut self.signals[signal as usize].is_output)),
        );
        let result = job(self);
        for &signal in outputs {
            self.signals[signal as usize].is_output = true;
        }
        (self.plan, self.activity, self.most_nodes) = (plan, activity, most_nodes);
        result
    }

    /// The verdict on the conjunction of `roots`, which share no output. The specification stage rewrites
    /// each root into parts, and the parts are then decided one by one until the environment wins one.
    pub(crate) fn verdict_of(&mut self, roots: &[Ltl], keeps_parts: bool) -> Result<Verdict, Halt> {
        self.begin("rewriting the formula");
        let outer = std::mem::replace(&mut self.keeps_parts, keeps_parts);
        let rewrite =
            |&root| self.run_all(self.recipe.of(Stage::Specification), Draft::new(root, Form::Formula));
        let rewritten: Result<Vec<Vec<Draft>>, Halt> = roots.iter().map(rewrite).collect();
        self.keeps_parts = outer;
        let mut open = Vec::from_iter(rewritten?.into_iter().flatten());
        let mut completions = std::mem::take(&mut self.plan).completions;
        open.retain(|part| part.formula != Ltl::TRUE);
        // One part that is unrealizable decides the whole, and a small one shows that soonest.
        open.sort_by_cached_key(|part| self.store.subformulas(part.formula).len());
        self.begin("exploring the game");
        let (mut parts, mut too_large) = (Vec::new(), None);
        for part in open {
            match self.verdict_of_part(part, keeps_parts) {
                Ok(verdict) if verdict.winner == Side::Environment => return Ok(verdict),
                Ok(verdict) if keeps_parts => {
                    parts.extend(verdict.parts);
                    completions.extend(verdict.completions);
                }
                Ok(_) => {}
                // A later part may still be unrealizable.
                Err(halt @ Halt::Overrun(Overrun::Limit(..))) => too_large = too_large.or(Some(halt)),
                Err(halt) => return Err(halt),
            }
        }
        too_large.map_or(Ok(Verdict { winner: Side::Controller, parts, completions }), Err)
    }

    pub(super) fn verdict_of_part(&mut self, part: Draft, keeps_parts: bool) -> Result<Verdict, Halt> {
        if self.moves_first {
            self.decide_by_dual(part, keeps_parts)
        } else {
            self.decide(part).map(Verdict::of)
        }
    }

    /// Finds the winner of one part.
    pub(crate) fn decide(&mut self, part: Draft) -> Result<Draft, Halt> {
        let mut part = self.run_all(self.recipe.of(Stage::Translation), part)?.swap_remove(0);
        self.lower(&mut part, Level::Explored)?;
        Ok(part)
    }

    /// Finds the winner of one part if the controller moves first. The winner's circuit is that of the dual's
    /// winner, and a completion builds it on demand.
    fn decide_by_dual(&mut self, part: Draft, keeps_parts: bool) -> Result<Verdict, Halt> {
        let formula = part.formula;
        let dual = self.in_dual(|synthesiser| synthesiser.verdict_of(&[!formula], keeps_parts))?;
        let winner = dual.winner.other();
        let mut completions = fixed_input_wires(winner, &part);
        completions.push(Completion::Built(Rc::new(move |synthesiser| {
            let fragment = synthesiser.in_dual(|synthesiser| synthesiser.assemble(dual.clone()))?;
            synthesiser.plan.fragments.insert(formula, Rc::new(fragment.clone()));
            Ok(fragment)
        })));
        Ok(Verdict { winner, parts: Vec::new(), completions })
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
        let fragment = best.to_fragment().expect("each draft was lowered to gates");
        let mut fragments = vec![fragment];
        fragments.extend(best.constants.iter().map(|&wire| Rc::new(self.wire(wire))));
        Ok(Fragment::joined(&fragments))
    }

    /// The winner's circuit, with a port for each signal.
    pub(crate) fn circuit(&mut self, verdict: Verdict) -> Result<Circuit, Halt> {
        self.begin("building the circuit");
        let ports = |side| set_by(&self.signals, side).map(|(signal, _)| signal).collect();
        let [reads, sets] = [verdict.winner.other(), verdict.winner].map(ports);
        let whole = self.assemble(verdict)?;
        let mut wiring = Wiring::new(reads, whole.network.bit_count);
        wiring.include(&whole);
        let enumerations = self.workspace.subject.enumerations().to_vec();
        Ok(Circuit { enumerations, ..wiring.finish(sets).to_circuit(&self.signals) })
    }

    /// Builds the circuits of the parts and the completions, and joins them.
    pub(crate) fn assemble(&mut self, Verdict { parts, completions, .. }: Verdict) -> Result<Fragment, Halt> {
        let mut fragments = Vec::new();
        for part in parts {
            let (formula, fragment) = (part.formula, Rc::new(self.fragment(part)?));
            self.plan.fragments.insert(formula, Rc::clone(&fragment));
            fragments.push(fragment);
        }
        for completion in completions.into_iter().rev() {
            fragments.push(Rc::new(match completion {
                Completion::Wire(wire) => self.wire(wire),
                Completion::Built(builder) => builder(self)?,
            }));
        }
        Ok(Fragment::joined(&fragments))
    }

    fn wire(&self, (signal, source): Wire) -> Fragment {
        let mut wiring = Wiring::new(Vec::from_iter(self.store.signals(source)), 0);
        let value = self.gates(&mut wiring, source);
        wiring.set(signal, value);
        wiring.finish(vec![signal])
    }

    /// Builds gates that follow the structure of a propositional formula, without minimising it.
    pub(crate) fn gates(&self, wiring: &mut Wiring, root: Ltl) -> Literal {
        let combine = |wiring: &mut Wiring, formula: Ltl, operands: Vec<Literal>| {
            Ok(match self.store[formula] {
                Shape::Literal(signal, is_plain) => wiring.value(signal).inverted_if(!is_plain),
                Shape::Junction(true, _) => {
                    operands.into_iter().fold(Literal::TRUE, |all, one| wiring.network.and(all, one))
                }
                Shape::Junction(false, _) => {
                    operands.into_iter().fold(Literal::FALSE, |any, one| wiring.network.or(any, one))
                }
                _ => Literal::FALSE.inverted_if(formula == Ltl::TRUE),
            })
        };
        // With the literals last, junctions that start with the same subformulas share their gates, as in a
        // priority chain.
        let operands = |_: &mut Wiring, formula| {
            let mut operands = self.store[formula].operands();
            operands.sort_by_key(|&operand| matches!(self.store[operand], Shape::Literal(..)));
            Ok::<_, Infallible>(operands)
        };
        let Ok(value) = fold(wiring, root, &mut HashMap::default(), operands, combine);
        value
    }

    /// A controller for `root`, which a pass has shown to exist.
    pub(crate) fn controller(&mut self, root: Ltl) -> Result<Fragment, Halt> {
        self.as_subproblem(&[], |synthesiser| {
            let verdict = synthesiser.verdict_of(&[root], true)?;
            assert_eq!(verdict.winner, Side::Controller, "the pass has shown that there is a controller");
            synthesiser.assemble(verdict)
        })
    }

    /// Names what is done from now on, for the progress line and for errors.
    pub(crate) fn begin(&mut self, activity: &'static str) {
        self.activity = activity;
        self.tracker.announce(activity);
    }

    /// Runs `job`, and turns any limit that it hits into an error that names the file and the activity.
    pub(crate) fn perform<T>(&mut self, job: impl FnOnce(&mut Self) -> Result<T, Halt>) -> Result<T, Halt> {
        job(self).map_err(|halt| match halt {
            Halt::Overrun(overrun) => overrun.into_error(self.workspace.subject.name(), self.activity).into(),
            other => other,
        })
    }
}
