//! A state machine as a strategy. Where it leaves a choice of moves or of outputs, the product follows every
//! one.

use foldhash::fast::RandomState;
use indexmap::IndexMap;

use super::graph::{Defect, Move, Reply, Strategy};
use crate::support::overrun::Attempt;
use crate::synthesis::automaton::state_machine::StateMachine;
use crate::synthesis::automaton::{Automaton, Side};
use crate::synthesis::bdd::{Bdd, Space};
use crate::synthesis::model_check::wired::stuck;

pub(super) struct MachineStrategy<'a> {
    space: &'a Space,
    side: Side,
    machine: &'a StateMachine,
    /// The machine's labels, on the variables of the automaton.
    labels: Vec<Bdd>,
    /// The cubes of the propositions that the machine's side sets, and of those that the other side sets.
    own: Bdd,
    other: Bdd,
}

impl<'a> MachineStrategy<'a> {
    /// `functions` has the BDD to substitute for each proposition of the machine, or `None` for an ignored
    /// output.
    pub(super) fn new(
        automaton: &'a Automaton,
        side: Side,
        machine: &'a StateMachine,
        functions: &[Option<Bdd>],
    ) -> Attempt<MachineStrategy<'a>> {
        let space = &automaton.space;
        let [own, other] = [side, side.other()].map(|side| automaton.alphabet().cube_of(space, side));
        let labels = machine.labels_in(space, functions)?;
        Ok(MachineStrategy { space, side, machine, labels, own: own?, other: other? })
    }
}

impl Strategy for MachineStrategy<'_> {
    fn starts(&mut self) -> Attempt<Vec<u32>> {
        Ok(self.machine.starts.clone())
    }

    fn reply(&mut self, state: u32, labels: &[Bdd]) -> Attempt<Result<Reply, Defect>> {
        let space = self.space;
        let mut by_target: IndexMap<u32, Bdd, RandomState> = IndexMap::default();
        for &(label, target) in &self.machine.moves[state as usize] {
            let joined = by_target.entry(target).or_insert_with(|| space.constant(false));
            *joined = space.or(joined, &self.labels[label as usize])?;
        }
        let allowed = space.any(by_target.values())?;
        let signals = stuck(space, &allowed, [&self.own, &self.other], self.side == Side::Environment)?;
        if !space.is_false(&signals) {
            let failure = format!("state {state} of the machine has no move when the loop starts");
            return Ok(Err(Defect { failure, signals }));
        }
        let mut step = Reply { moves: Vec::new(), without_edge: allowed.clone() };
        for (edge, label) in labels.iter().enumerate() {
            if !space.intersects(label, &allowed)? {
                continue;
            }
            step.without_edge = space.without(&step.without_edge, label)?;
            for (&memory, own) in &by_target {
                let signals = space.and(label, own)?;
                if !space.is_false(&signals) {
                    step.moves.push(Move { edge, signals, memory });
                }
            }
        }
        Ok(Ok(step))
    }

    fn describe_start(&self, state: u32) -> Option<String> {
        (self.machine.starts.len() > 1).then(|| format!("the machine starts in state {state}"))
    }
}
