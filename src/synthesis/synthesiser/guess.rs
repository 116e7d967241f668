//! Tries a *guess*: formulas that may be harder than a draft, so that only a win for the controller says
//! anything.

use std::rc::Rc;

use super::Synthesiser;
use super::draft::{Draft, Form};
use super::pass::{Completion, Results};
use super::stages::Verdict;
use crate::support::overrun::Overrun;
use crate::synthesis::automaton::{Side, Signal};
use crate::synthesis::circuit::wiring::Fragment;
use crate::synthesis::logic::nnf::Ltl;
use crate::synthesis::options::Halt;

/// A guess first gets this many nodes, which take about a tenth of a second. If those are too few, the draft
/// is tried with the same number, in case the guess is harder than the draft.
const FIRST_NODES: usize = 20_000;

impl Synthesiser<'_> {
    /// Guesses that the controller wins `roots`, with the outputs in `more_inputs` as inputs. Each part may
    /// explore `most_nodes` nodes.
    ///
    /// If the controller wins, the result is the single part `true`. A completion then builds the controller
    /// for `roots`, and `finish` turns that into a controller for `draft`. Otherwise there is no result.
    pub(crate) fn guess(
        &mut self,
        draft: &Draft,
        roots: &[Ltl],
        more_inputs: Vec<Signal>,
        most_nodes: usize,
        finish: impl Fn(&Synthesiser<'_>, Fragment) -> Fragment + 'static,
    ) -> Results {
        let (most_nodes, games) = (most_nodes.min(self.most_nodes), self.report.mark());
        let attempt = |synthesiser: &mut Self, nodes: usize| {
            synthesiser.as_subproblem(&more_inputs, |synthesiser| {
                synthesiser.most_nodes = nodes;
                synthesiser.verdict_of(roots, synthesiser.keeps_parts)
            })
        };
        let verdict = match attempt(self, most_nodes.min(FIRST_NODES)) {
            Err(Halt::Overrun(Overrun::Limit(..))) if most_nodes > FIRST_NODES => {
                if self.needs_no_guess(draft)? {
                    return Ok(Vec::new());
                }
                // Neither of the two short tries has given a verdict that is kept.
                self.report.roll_back(games);
                attempt(self, most_nodes)?
            }
            verdict => verdict?,
        };
        if verdict.winner == Side::Environment {
            return Ok(Vec::new());
        }
        self.plan.completions.push(Completion::Built(Rc::new(move |synthesiser| {
            let fragment = synthesiser
                .as_subproblem(&more_inputs, |synthesiser| synthesiser.assemble(verdict.clone()))?;
            Ok(finish(synthesiser, fragment))
        })));
        Ok(vec![Draft::new(Ltl::TRUE, Form::Formula)])
    }

    /// Whether a small game decides `draft`, and a guess could add nothing to that. For a circuit, a guess
    /// that holds is still worth its time, as it keeps the structure of the formula.
    fn needs_no_guess(&mut self, draft: &Draft) -> Result<bool, Halt> {
        let wants_circuit = self.keeps_parts;
        let verdict = self.as_subproblem(&[], |synthesiser| {
            synthesiser.most_nodes = FIRST_NODES;
            synthesiser.verdict_of_part(draft.clone(), false)
        });
        match verdict {
            Ok(Verdict { winner, .. }) => Ok(winner == Side::Environment || !wants_circuit),
            Err(Halt::Overrun(Overrun::Limit(..)) | Halt::Undecided) => Ok(false),
            Err(halt) => Err(halt),
        }
    }
}
