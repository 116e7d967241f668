//! Reduces the states of a machine by merging, as the red-blue method does in learning automata (Lang,
//! Pearlmutter and Price, 1998).
//!
//! The *kept* (red) states form the result, and at first only the start state is kept. While a kept state
//! lacks a move to a kept state for some inputs, one of its successors is merged into a kept state or,
//! failing that, is kept itself.
//!
//! A merged state has only the moves that both parts allow, so the machine still wins. If the parts have no
//! common target for some inputs, two of their targets must be merged too. If that fails, the whole merge is
//! undone.

use std::collections::VecDeque;
use std::rc::Rc;

use crate::engine::manager::{Registry, Stage};
use crate::support::overrun::Attempt;
use crate::support::random::SplitMix;
use crate::synthesis::bdd::{Bdd, Space};
use crate::synthesis::strategy::machine::{Freedom, Machine, Move, by_target};
use crate::synthesis::synthesiser::Synthesiser;
use crate::synthesis::synthesiser::draft::{Draft, Form, Level};
use crate::synthesis::synthesiser::pass::{Kind, Results, add};

/// The budget, in multiples of `step_work`. This merge gets more than those of `vary`, since all later passes
/// build on it.
const STEPS: u64 = 3;

pub(super) fn register(registry: &mut Registry) {
    add(
        registry,
        (Stage::Strategy, Kind::Trial(Level::Machine)),
        "merge",
        "Merge the states of a machine that can agree on their moves",
        |_| Ok(run),
    );
}

fn run(synthesiser: &mut Synthesiser<'_>, draft: &Draft) -> Results {
    let Form::Machine(freedom, machine) = &draft.form else { return Ok(Vec::new()) };
    let allowance = synthesiser.budget(STEPS * synthesiser.step_work());
    let machine = merged(synthesiser.workspace.space()?, freedom, machine, allowance, None)?;
    Ok(vec![draft.with(Form::Machine(Rc::clone(freedom), Rc::new(machine)))])
}

/// Tries merges until about `allowance` units of work are spent. With no `rng`, candidates are tried in their
/// given order.
pub(super) fn merged(
    space: &Space,
    freedom: &Freedom,
    machine: &Machine,
    allowance: u64,
    rng: Option<&mut SplitMix>,
) -> Attempt<Machine> {
    let outputs = &freedom.alphabet.cube_of(space, freedom.side)?;
    let mut classes = Vec::new();
    for moves in &machine.states {
        classes.push(Class::new(space, moves.clone(), 1, false)?);
    }
    let mut merger = Merger {
        space,
        outputs,
        parents: (0..classes.len()).collect(),
        tried_count: vec![0; classes.len()],
        classes,
        kept: Vec::new(),
        worklist: VecDeque::new(),
        undo_log: Vec::new(),
        work_limit: space.work().saturating_add(allowance),
        rng,
    };
    merger.keep(0);
    while let Some(state) = merger.worklist.pop_front() {
        merger.cover_inputs(state)?;
    }
    Machine::reachable(merger.find(0), |state| {
        let mut moves = merger.moves(state)?;
        moves.retain(|step| merger.classes[step.target].is_kept);
        Ok(moves)
    })
}

/// A set of states that have been merged into one.
struct Class {
    /// The target of a move may have been merged since the move was stored, and so need not be a root.
    moves: Vec<Move>,
    /// The disjunction of the moves' labels.
    allowed: Bdd,
    size: usize,
    is_kept: bool,
}

impl Class {
    fn new(space: &Space, moves: Vec<Move>, size: usize, is_kept: bool) -> Attempt<Class> {
        Ok(Class { allowed: space.any(moves.iter().map(|step| &step.label))?, moves, size, is_kept })
    }
}

struct Merger<'a> {
    space: &'a Space,
    outputs: &'a Bdd,
    /// A union-find forest of the states. Only the entries of `classes` at its roots are up to date.
    parents: Vec<usize>,
    classes: Vec<Class>,
    kept: Vec<usize>,
    /// For each state, the length of the prefix of `kept` that it has already tried to merge with.
    tried_count: Vec<usize>,
    /// Kept states that may lack a move to a kept state for some inputs.
    worklist: VecDeque<usize>,
    /// For each union of the merge under way: the root, its former class, and the root that was absorbed.
    undo_log: Vec<(usize, Class, usize)>,
    work_limit: u64,
    rng: Option<&'a mut SplitMix>,
}

impl Merger<'_> {
    fn find(&self, mut state: usize) -> usize {
        while self.parents[state] != state {
            state = self.parents[state];
        }
        state
    }

    fn moves(&self, root: usize) -> Attempt<Vec<Move>> {
        let renamed = |step: &Move| Move { target: self.find(step.target), label: step.label.clone() };
        by_target(self.space, self.classes[root].moves.iter().map(renamed))
    }

    fn keep(&mut self, root: usize) {
        self.classes[root].is_kept = true;
        self.kept.push(root);
        self.worklist.push_back(root);
    }

    fn shuffle<T>(&mut self, items: &mut [T]) {
        if let Some(rng) = &mut self.rng {
            rng.shuffle(items);
        }
    }

    /// The part of `inputs` for which `label` allows no outputs.
    fn uncovered_inputs(&self, inputs: &Bdd, label: &Bdd) -> Attempt<Bdd> {
        self.space.without(inputs, &self.space.exists(self.outputs, label)?)
    }

    /// Gives `state` a move to a kept state for all inputs. A merge can change the moves of `state`, so after
    /// one this returns early and puts `state` back on the worklist.
    fn cover_inputs(&mut self, state: usize) -> Attempt<()> {
        let space = self.space;
        let (known, mut others): (Vec<Move>, Vec<Move>) =
            self.moves(self.find(state))?.into_iter().partition(|step| self.classes[step.target].is_kept);
        let mut missing =
            self.uncovered_inputs(&space.constant(true), &space.any(known.iter().map(|step| &step.label))?)?;
        self.shuffle(&mut others);
        // Try to merge every useful successor before keeping any.
        for may_keep in [false, true] {
            for step in &others {
                if !space.intersects(&step.label, &missing)? {
                    continue;
                } else if self.merge_with_kept(step.target)? {
                    self.worklist.push_front(state);
                    return Ok(());
                } else if may_keep {
                    self.keep(step.target);
                    missing = self.uncovered_inputs(&missing, &step.label)?;
                }
            }
        }
        Ok(())
    }

    /// Tries to merge `root` with each kept state that it has not tried yet, and stops at the first success.
    /// A failed merge is rolled back. After a success, the kept states that have changed go back on the
    /// worklist.
    fn merge_with_kept(&mut self, root: usize) -> Attempt<bool> {
        if self.space.work() > self.work_limit {
            return Ok(false);
        }
        let mut candidates = self.kept[self.tried_count[root]..].to_vec();
        self.tried_count[root] = self.kept.len();
        self.shuffle(&mut candidates);
        for candidate in candidates {
            let has_merged = self.merge(candidate, root)?;
            while let Some((root, former, absorbed)) = self.undo_log.pop() {
                if !has_merged {
                    self.classes[root] = former;
                    self.parents[absorbed] = absorbed;
                } else if former.is_kept || self.classes[absorbed].is_kept {
                    self.worklist.push_back(root);
                }
            }
            if has_merged {
                return Ok(true);
            }
        }
        Ok(false)
    }

    /// Merges two states, and all pairs of targets that this forces. After a failure the caller must roll
    /// back `undo_log`.
    fn merge(&mut self, left: usize, right: usize) -> Attempt<bool> {
        let mut pairs = VecDeque::from([(left, right)]);
        while let Some((left, right)) = pairs.pop_front() {
            let [mut root, mut absorbed] = [self.find(left), self.find(right)];
            if root == absorbed {
                continue;
            } else if self.space.work() > self.work_limit || !self.agree_on_outputs(root, absorbed)? {
                return Ok(false);
            } else if self.classes[root].size < self.classes[absorbed].size {
                (root, absorbed) = (absorbed, root);
            }
            self.parents[absorbed] = root;
            let Some(moves) = self.common_moves(root, absorbed, &mut pairs)? else {
                self.parents[absorbed] = absorbed;
                return Ok(false);
            };
            let [one, other] = [&self.classes[root], &self.classes[absorbed]];
            let class = Class::new(self.space, moves, one.size + other.size, one.is_kept || other.is_kept)?;
            self.undo_log.push((root, std::mem::replace(&mut self.classes[root], class), absorbed));
        }
        Ok(true)
    }

    /// Whether for all inputs there are outputs that both classes allow.
    fn agree_on_outputs(&self, left: usize, right: usize) -> Attempt<bool> {
        let common = self.space.and(&self.classes[left].allowed, &self.classes[right].allowed)?;
        Ok(self.space.is_true(&self.space.exists(self.outputs, &common)?))
    }

    /// Moves that both classes allow, provided that the targets added to `pairs` are merged too. `None` if no
    /// such move is found for some inputs.
    fn common_moves(
        &mut self,
        left: usize,
        right: usize,
        pairs: &mut VecDeque<(usize, usize)>,
    ) -> Attempt<Option<Vec<Move>>> {
        let space = self.space;
        let mut ours = self.moves(left)?;
        let mut theirs = self.moves(right)?;
        theirs.sort_unstable_by_key(|step| step.target);
        let mut common = Vec::new();
        for our in &ours {
            if let Ok(position) = theirs.binary_search_by_key(&our.target, |their| their.target) {
                common.push(Move {
                    target: our.target,
                    label: space.and(&our.label, &theirs[position].label)?,
                });
            }
        }
        common.retain(|step| !space.is_false(&step.label));
        let mut missing =
            self.uncovered_inputs(&space.constant(true), &space.any(common.iter().map(|step| &step.label))?)?;
        self.shuffle(&mut ours);
        for our in &ours {
            let mut wanted = space.and(&our.label, &missing)?;
            for their in &theirs {
                if space.is_false(&wanted) {
                    break;
                } else if space.intersects(&wanted, &their.label)?
                    && self.agree_on_outputs(our.target, their.target)?
                {
                    let label = space.and(&our.label, &their.label)?;
                    missing = self.uncovered_inputs(&missing, &label)?;
                    wanted = space.and(&wanted, &missing)?;
                    common.push(Move { target: our.target, label });
                    pairs.push_back((our.target, their.target));
                }
            }
        }
        Ok(space.is_false(&missing).then_some(common))
    }
}
