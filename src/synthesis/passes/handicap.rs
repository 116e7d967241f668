//! Makes a formula harder for its winner, in ways that leave her few states to tell apart. If she still wins,
//! her circuit is small.
//!
//! There are two handicaps. Some of the opponent's signals are hidden from the winner, which is sound as in
//! `blind`, and some of her own signals are fixed to a constant. Signals are tried in blocks: all at once,
//! then in halves, and so on. The budget counts the nodes of all trials together.

use super::blind::hiding;
use super::explore::explored;
use crate::engine::manager::{Registry, Stage};
use crate::support::overrun::Overrun;
use crate::synthesis::automaton::{Side, Signal};
use crate::synthesis::logic::nnf::Ltl;
use crate::synthesis::options::Halt;
use crate::synthesis::synthesiser::Synthesiser;
use crate::synthesis::synthesiser::draft::{Draft, Form, Level};
use crate::synthesis::synthesiser::pass::{Kind, Results, add};

// These numbers were tuned on SYNTCOMP's formulas.

/// A strategy with more moves than this gets handicaps even at effort 0, since building its circuit would
/// take longer than the trials.
pub(super) const MANY_MOVES: usize = 200;
/// The default budget is this many nodes times `effort + 1`, plus what the game that gave the verdict has
/// cost.
const NODES_PER_EFFORT: u64 = 10_000;
/// One trial may explore the budget divided by this.
const FEWEST_TRIALS: usize = 8;
/// A run of the game passes costs as much as this many nodes.
const NODES_PER_RUN: usize = 20;

pub(super) fn register(registry: &mut Registry) {
    add(
        registry,
        (Stage::Strategy, Kind::Trial(Level::Explored)),
        "handicap",
        "Hide and fix signals for as long as the winner still wins",
        |_| Ok(run),
    );
}

fn run(synthesiser: &mut Synthesiser<'_>, draft: &Draft) -> Results {
    let Form::Explored(real) = &draft.form else { return Ok(Vec::new()) };
    if synthesiser.effort == 0 && real.found.moves().count() <= MANY_MOVES {
        return Ok(Vec::new());
    }
    let left = synthesiser
        .budget((synthesiser.effort + 1) * NODES_PER_EFFORT + real.game.borrow().cost() as u64)
        as usize;
    let mut trials =
        Trials { best: draft.clone(), formula: real.formula, left, most_nodes: left / FEWEST_TRIALS };
    for block_count in (0..=synthesiser.signals.len().next_power_of_two().ilog2()).map(|power| 1 << power) {
        for value in [None, Some(true), Some(false)] {
            let is_own = |&signal: &Signal| {
                Side::setting(synthesiser.signals[signal as usize].is_output) == draft.side()
            };
            let mut open = Vec::from_iter(synthesiser.store.signals(trials.formula));
            open.retain(|signal| is_own(signal) == value.is_some());
            open.sort_unstable();
            if block_count < 2 * open.len() {
                for signals in open.chunks(open.len().div_ceil(block_count)) {
                    trials.attempt(synthesiser, signals, value)?;
                }
            }
        }
    }
    Ok(Vec::from_iter((trials.formula != real.formula).then_some(trials.best)))
}

struct Trials {
    /// The hardest game that the winner has won so far, and its formula.
    best: Draft,
    formula: Ltl,
    /// What is left of the budget.
    left: usize,
    most_nodes: usize,
}

impl Trials {
    /// Tries to fix `signals` at `value`, or to hide them if `value` is `None`. The handicap stays if the
    /// winner still wins.
    fn attempt(
        &mut self,
        synthesiser: &mut Synthesiser<'_>,
        signals: &[Signal],
        value: Option<bool>,
    ) -> Result<(), Halt> {
        if self.left == 0 {
            return Ok(());
        }
        let (store, side) = (&mut synthesiser.store, self.best.side());
        let (mark, size) = (store.mark(), store.subformulas(self.formula).len());
        let constant = value.map(Ltl::constant);
        let harder = match constant {
            None => hiding(store, self.formula, side, |signal| signals.contains(&signal))?,
            Some(_) => {
                store.with_signals(self.formula, |signal| constant.filter(|_| signals.contains(&signal)))?
            }
        };
        let trial = match explored(synthesiser, &self.best, harder, self.most_nodes) {
            Err(Halt::Overrun(Overrun::Limit(..))) => None,
            trial => Some(trial?),
        };
        let cost = trial.as_ref().map_or(2 * self.most_nodes, |trial| {
            trial.game.borrow().cost() + trial.found.explored() + NODES_PER_RUN * trial.found.runs()
        });
        self.left = self.left.saturating_sub(cost + size);
        match trial.filter(|trial| trial.found.winner() == Some(side.player())) {
            Some(won) => {
                (self.best, self.formula) = (self.best.with_game(won), harder);
                self.best.constants.extend(signals.iter().filter_map(|&signal| Some((signal, constant?))));
            }
            None => synthesiser.store.roll_back(mark),
        }
        Ok(())
    }
}
