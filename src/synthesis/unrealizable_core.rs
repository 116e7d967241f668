//! Finds a minimal set of guarantees that is unrealizable.
//!
//! The search drops guarantees as long as the rest stays unrealizable. Some of the sets that it tries can be
//! far harder to decide than the core. So it works in rounds: a set whose game exceeds the round's limit on
//! nodes is put off, and each round has a higher limit than the last.

use foldhash::HashSet;

use super::subject::{Subject, Workspace};
use super::synthesiser::Synthesiser;
use super::synthesiser::recipe::Recipe;
use crate::engine::manager::RunOptions;
use crate::support::error::Error;
use crate::support::limits;
use crate::synthesis::automaton::Side;
use crate::synthesis::logic::formula::Signal;
use crate::synthesis::logic::problem::Problem;
use crate::synthesis::options::{Halt, Report, SynthesisOptions};

/// The limit on the nodes of a game in the first round, which is some 10 ms of work, and the factor by which
/// that limit grows each round.
const FIRST_NODES: usize = 10_000;
const GROWTH: usize = 8;

struct CoreSearch<'a> {
    problem: &'a Problem,
    passes: (&'a Recipe, &'a RunOptions),
    options: &'a SynthesisOptions,
    /// The indices of guarantees that are unrealizable together.
    core: Vec<usize>,
    known_realizable: HashSet<Vec<usize>>,
    most_nodes: usize,
    /// Whether a set was too hard for this round.
    has_put_off: bool,
}

/// The indices of the guarantees of a core, or `None` if the problem is realizable. Dropping any one
/// guarantee makes the core realizable.
pub(crate) fn minimal(
    problem: &Problem,
    passes: (&Recipe, &RunOptions),
    options: &SynthesisOptions,
) -> Result<Option<Vec<usize>>, Halt> {
    let core = Vec::from_iter(0..problem.guarantees.len());
    let Some(blamed) = blamed_signals(problem, passes, options, &core, limits::EXPLORED_NODES)? else {
        return Ok(None);
    };
    // The guarantees that mention the blamed signals are the likeliest core, so each round tries them first.
    let suspects = guarantees_about(problem, &blamed);
    let mut search = CoreSearch {
        problem,
        passes,
        options,
        core,
        known_realizable: HashSet::default(),
        most_nodes: FIRST_NODES,
        has_put_off: false,
    };
    loop {
        search.shrink_to(search.core.iter().copied().filter(|&guarantee| suspects[guarantee]).collect())?;
        search.drop_blocks()?;
        if !std::mem::take(&mut search.has_put_off) {
            return Ok(Some(search.core));
        }
        search.most_nodes = limits::EXPLORED_NODES.min(GROWTH * search.most_nodes);
    }
}

/// Decides the problem with only these guarantees. Returns `None` if that is realizable, and else the signals
/// of a part that the environment wins. The list is empty if the environment wins only because Moore
/// semantics lets it move second.
fn blamed_signals(
    problem: &Problem,
    passes: (&Recipe, &RunOptions),
    options: &SynthesisOptions,
    guarantees: &[usize],
    most_nodes: usize,
) -> Result<Option<Vec<Signal>>, Halt> {
    let workspace = Workspace::new(Subject::Formula(problem));
    Synthesiser::new(&workspace, passes, options, &mut (), &mut Report::default()).perform(|synthesiser| {
        synthesiser.most_nodes = most_nodes;
        let mut formulas = problem.formulas.clone();
        let kept = Vec::from_iter(guarantees.iter().map(|&number| problem.guarantees[number].clone()));
        let whole = problem.formula_of(&mut formulas, &problem.assumptions, &kept);
        let verdict = synthesiser.verdict_on(problem, (formulas, whole), false)?;
        let signals = verdict.parts.iter().flat_map(|part| synthesiser.store.signals(part.formula));
        Ok((verdict.winner == Side::Environment).then(|| signals.collect()))
    })
}

impl CoreSearch<'_> {
    /// Tries to drop ever shorter blocks of consecutive guarantees, so that a small core among many takes few
    /// games.
    fn drop_blocks(&mut self) -> Result<(), Halt> {
        let mut length = self.core.len();
        while length > 1 {
            length = length.div_ceil(2);
            let mut first = 0;
            while first < self.core.len() {
                let rest = [&self.core[..first], &self.core[self.core.len().min(first + length)..]].concat();
                if !self.shrink_to(rest)? {
                    first += length;
                }
            }
        }
        Ok(())
    }

    /// Makes `subset` the core if it is smaller, and is shown to be unrealizable within this round's limit.
    /// Returns whether the core changed.
    fn shrink_to(&mut self, subset: Vec<usize>) -> Result<bool, Halt> {
        if subset.is_empty() || subset.len() == self.core.len() || self.known_realizable.contains(&subset) {
            return Ok(false);
        }
        match blamed_signals(self.problem, self.passes, self.options, &subset, self.most_nodes) {
            Ok(Some(_)) => {
                self.core = subset;
                return Ok(true);
            }
            Ok(None) => drop(self.known_realizable.insert(subset)),
            Err(Halt::Error(Error::TooLarge(_))) if self.most_nodes < limits::EXPLORED_NODES => {
                self.has_put_off = true
            }
            Err(halt) => return Err(halt),
        }
        Ok(false)
    }
}

/// For each guarantee, whether it mentions one of `signals`. If `signals` includes an output, its inputs are
/// ignored.
fn guarantees_about(problem: &Problem, signals: &[Signal]) -> Vec<bool> {
    let is_output = |signal: &Signal| problem.signals[*signal as usize].is_output;
    let has_output = signals.iter().any(is_output);
    let wanted: HashSet<Signal> =
        signals.iter().copied().filter(|signal| is_output(signal) == has_output).collect();
    let speaks = problem.mentions(|signal| wanted.contains(&signal));
    problem.guarantees.iter().map(|guarantee| speaks[guarantee.formula.index()]).collect()
}
