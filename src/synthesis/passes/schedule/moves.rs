//! Finds the moves with which the controller stays safe, and gets nearer to the goal that its counter names.
//!
//! This is the fixpoint of Bloem, Jobstmann, Piterman, Pnueli and Sa'ar for GR(1). Each liveness guarantee is
//! a set of steps, a *goal*, and each liveness assumption is a set of *fair* steps. The states from which a
//! goal can be forced lie in layers. A permitted move takes the goal and advances the counter, or goes to a
//! lower layer, or stays in its layer while the step is outside one fair set. So in each run either the
//! counter advances for ever, and all goals recur, or from some time on one fair set is never visited.

use super::transitions::Transitions;
use super::watchers::{ADVANCE, Watchers};
use crate::support::overrun::Attempt;
use crate::synthesis::bdd::{Bdd, Space, Variable};

pub(super) struct Permitted {
    /// The permitted moves, as a relation on the watchers' bits, the counter, the signals and `ADVANCE`.
    pub(super) moves: Bdd,
    /// The states from which nothing that the controller does can lose.
    pub(super) free: Bdd,
    /// The variables of the counter, with their next values.
    pub(super) counter: Vec<(Variable, Bdd)>,
}

struct Solver<'a> {
    space: &'a Space,
    watchers: &'a Watchers,
    transitions: Transitions<'a>,
    inputs: Bdd,
    outputs: Bdd,
    /// The sets of steps in which the controller may wait: the empty set, and then the complement of each
    /// fair set.
    waits: Vec<Bdd>,
}

/// The permitted moves, or `None` if the controller cannot win in this way. The winning region shrinks until
/// every goal can be forced from all of it.
pub(super) fn permitted(watchers: &Watchers) -> Attempt<Option<Permitted>> {
    let space = &watchers.space;
    let transitions = Transitions::of(watchers, &watchers.bits)?;
    let [inputs, outputs] = [&watchers.inputs, &watchers.outputs]
        .map(|ports| space.cube(ports.iter().map(|port| (port.1, true))));
    let mut waits = Vec::from_iter(watchers.fair.iter().map(|fair| space.not(fair)));
    // The first entry allows no waiting, so moves that make progress are preferred.
    waits.insert(0, space.constant(false));
    let solver = Solver { space, watchers, transitions, inputs: inputs?, outputs: outputs?, waits };
    let goals = if watchers.goals.is_empty() { &[space.constant(true)] } else { &watchers.goals[..] };

    let (mut won, mut by_goal) = (space.constant(true), Vec::new());
    while by_goal.len() < goals.len() {
        let (region, moves) = solver.towards(&goals[by_goal.len()], &won)?;
        let smaller = space.and(&won, &region)?;
        if !space.intersects(&smaller, &solver.transitions.start)? {
            return Ok(None);
        }
        if smaller == won {
            by_goal.push(moves)
        } else {
            by_goal.clear()
        }
        won = smaller;
    }
    // The counter wraps round at a power of two, which needs no gates for a reset. So the first goals may get
    // a second turn in each round.
    let bit_count = goals.len().next_power_of_two().ilog2();
    let (mut moves, mut counter, mut carry) =
        (space.constant(false), Vec::new(), space.literal(ADVANCE, true).clone());
    for value in 0..1 << bit_count {
        let is_turn = space.cube((0..bit_count).map(|bit| (2 * bit, value >> bit & 1 == 1)))?;
        moves = space.or(&moves, &space.and(&is_turn, &by_goal[value % goals.len()])?)?;
    }
    for variable in (0..bit_count).map(|bit| 2 * bit) {
        counter.push((variable, space.equivalent(space.literal(variable, false), &carry)?));
        carry = space.and(&carry, space.literal(variable, true))?;
    }
    Ok(Some(Permitted { moves, free: solver.free_states(goals, won)?, counter }))
}

impl Solver<'_> {
    /// The states from which the controller can force `goal` with a step into `won`, and its moves there.
    fn towards(&self, goal: &Bdd, won: &Bdd) -> Attempt<(Bdd, Bdd)> {
        let space = self.space;
        let taking = space.and(goal, &self.safe_steps_into(won)?)?;
        let (mut region, mut nearer) = (space.constant(false), space.constant(false));
        loop {
            let before = region.clone();
            for wait in &self.waits {
                let lower = self.safe_steps_into(&region)?;
                let (mut layer, mut steps) = (won.clone(), space.constant(true));
                let mut previous = space.constant(false);
                while layer != previous {
                    steps = if space.is_false(wait) {
                        lower.clone()
                    } else {
                        space.or(&lower, &space.and(wait, &self.safe_steps_into(&layer)?)?)?
                    };
                    let smaller = space.and(&layer, &self.forced(&space.or(&taking, &steps)?)?)?;
                    previous = std::mem::replace(&mut layer, smaller);
                }
                nearer = space.or(&nearer, &space.and(&space.without(&layer, &region)?, &steps)?)?;
                region = space.or(&region, &layer)?;
            }
            if region == before {
                return Ok((region, space.if_then_else(space.literal(ADVANCE, true), &taking, &nearer)?));
            }
        }
    }

    /// The states in which the controller has one of `steps` for all inputs.
    fn forced(&self, steps: &Bdd) -> Attempt<Bdd> {
        let space = self.space;
        if self.watchers.moves_first {
            space.exists(&self.outputs, &space.for_all(&self.inputs, steps)?)
        } else {
            space.for_all(&self.inputs, &space.exists(&self.outputs, steps)?)
        }
    }

    fn safe_steps_into(&self, states: &Bdd) -> Attempt<Bdd> {
        self.space.and(&self.transitions.steps_into(states)?, &self.watchers.safe)
    }

    /// The largest subset of `free` in which every step is safe, meets all goals, and stays in the subset.
    fn free_states(&self, goals: &[Bdd], mut free: Bdd) -> Attempt<Bdd> {
        let space = self.space;
        let signals = space.and(&self.inputs, &self.outputs)?;
        loop {
            let good =
                goals.iter().try_fold(self.safe_steps_into(&free)?, |all, goal| space.and(&all, goal))?;
            let smaller = space.and(&free, &space.for_all(&signals, &good)?)?;
            if std::mem::replace(&mut free, smaller) == free {
                return Ok(free);
            }
        }
    }
}
