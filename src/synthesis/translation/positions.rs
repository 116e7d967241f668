//! The product of the components, in which the players set the signals of a step one at a time: first the
//! inputs, and then the outputs.
//!
//! A *position* is a list of diagrams: the condition at index 0, and then the diagrams of the components.
//! Between two steps a position is a *state*, and within a step its diagrams still have present signals. A
//! player gets no choice for a signal if nothing depends on it, if one value loses at once, or if one value
//! *dominates*: it is at least as good for her in each diagram. So valuations are never listed, and only what
//! the explorer asks for is computed.

use std::collections::VecDeque;
use std::hash::BuildHasher;
use std::rc::Rc;

use foldhash::fast::{FixedState, RandomState};
use hashbrown::HashTable;
use indexmap::IndexSet;

use super::atoms::{Atoms, FIRST_OUTPUT_TURN};
use super::components::Component;
use super::conditions::{Condition, Conditions, Member};
use crate::game::Player;
use crate::support::limits;
use crate::support::overrun::{Attempt, Overrun};
use crate::synthesis::diagrams::{Diagram, NO_TURN, Turn};

/// One move sets several signals of a player, as long as the position gets at most this many moves. Hints are
/// better on whole steps, but each move takes time to compute.
const MOST_MOVES: usize = 16;

pub(super) type Position = u32;

/// Where a move leads.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct Link {
    pub(super) position: Position,
    /// If the move ends a step: the set of the components that accept in it, as a place in
    /// `Positions::colour_sets`.
    pub(super) colours: Option<u32>,
}

/// The value that a move gives a signal.
#[derive(Clone, Copy)]
pub(super) struct Decision {
    pub(super) turn: Turn,
    pub(super) value: bool,
    pub(super) reason: Reason,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Reason {
    Chosen,
    OtherLoses,
    Dominates,
}

pub(super) struct Positions {
    pub(super) atoms: Atoms,
    pub(super) components: Vec<Component>,
    conditions: Conditions,
    /// The diagrams of all positions, one position after the other. Each position has `width` diagrams.
    diagrams: Vec<Diagram>,
    width: usize,
    table: HashTable<Position>,
    pub(super) colour_sets: IndexSet<Vec<u32>, RandomState>,
    /// By player, whether her dominated values are left out.
    pub(super) prunes: [bool; 2],
}

pub(super) fn mover_at(turn: Turn) -> Player {
    if (FIRST_OUTPUT_TURN..NO_TURN).contains(&turn) { Player::Even } else { Player::Odd }
}

impl Positions {
    /// Position 0 is `start`.
    pub(super) fn new(
        atoms: Atoms,
        components: Vec<Component>,
        mut start: Vec<Diagram>,
    ) -> Attempt<Positions> {
        let (conditions, diagrams, table, colour_sets) = Default::default();
        let mut positions = Positions {
            atoms,
            components,
            conditions,
            diagrams,
            width: start.len(),
            table,
            colour_sets,
            prunes: [false; 2],
        };
        positions.decide_components(&mut start)?;
        positions.number(&start);
        Ok(positions)
    }

    pub(super) fn get(&self, position: Position) -> &[Diagram] {
        &self.diagrams[position as usize * self.width..][..self.width]
    }

    pub(super) fn condition(&mut self, condition: Diagram) -> Attempt<Rc<Condition>> {
        self.conditions.get(condition, &self.components, &mut self.atoms.diagrams)
    }

    /// The player who sets the next signal. A state belongs to Odd, since each step starts with the inputs.
    pub(super) fn owner(&self, position: Position) -> Player {
        mover_at(self.first_turn(self.get(position)))
    }

    /// The moves of the position's owner. Her signals are split breadth first, and a move ends when the step
    /// ends, when the opponent has a choice, or when `MOST_MOVES` is reached. If `records` is set, each move
    /// comes with the values that it gives the signals.
    pub(super) fn moves(&mut self, position: Position, records: bool) -> Attempt<Vec<(Link, Vec<Decision>)>> {
        let mut first = self.get(position).to_vec();
        let turn = self.first_turn(&first);
        if turn == NO_TURN {
            self.begin_step(&mut first)?;
        }
        let mut open = VecDeque::from([(first, Vec::new())]);
        let mut moves = Vec::new();
        while let Some((mut diagrams, mut decisions)) = open.pop_front() {
            match self.skip_to_choice(&mut diagrams, records.then_some(&mut decisions))? {
                NO_TURN => moves.push((self.end_step(diagrams)?, decisions)),
                choice
                    if mover_at(choice) == mover_at(turn) && moves.len() + open.len() + 2 <= MOST_MOVES =>
                {
                    for (value, mut diagrams, mut decisions) in
                        [(false, diagrams.clone(), decisions.clone()), (true, diagrams, decisions)]
                    {
                        self.assign(&mut diagrams, choice, value)?;
                        decisions.extend(records.then_some(Decision {
                            turn: choice,
                            value,
                            reason: Reason::Chosen,
                        }));
                        open.push_back((diagrams, decisions));
                    }
                }
                _ => moves.push((Link { position: self.number(&diagrams), colours: None }, decisions)),
            }
        }
        Overrun::check(
            self.diagrams.len() / self.width,
            limits::POSITION_WORDS / (self.width + 16),
            "positions",
        )?;
        Ok(moves)
    }

    fn first_turn(&self, diagrams: &[Diagram]) -> Turn {
        diagrams.iter().map(|&diagram| self.atoms.diagrams.first_turn(diagram)).fold(NO_TURN, Turn::min)
    }

    /// Unfolds the diagrams of a state, so that they speak of the signals of the new step, and adds the
    /// invariants.
    fn begin_step(&mut self, diagrams: &mut [Diagram]) -> Attempt<()> {
        for member in &self.condition(diagrams[0])?.members {
            let component = &self.components[member.component];
            if let Some(pending) = component.pending {
                diagrams[pending] = self.atoms.unfolded(diagrams[pending])?;
            }
            if let Some(main) = component.main {
                diagrams[main] = self.atoms.unfolded(diagrams[main])?;
                for &invariant in &component.invariants {
                    diagrams[main] = self.atoms.diagrams.and(diagrams[main], invariant)?;
                }
            }
        }
        self.decide_components(diagrams)
    }

    /// Ends a step in which all signals are set. Each component whose pending diagram has become true
    /// accepts, and sets a new breakpoint.
    fn end_step(&mut self, mut diagrams: Vec<Diagram>) -> Attempt<Link> {
        let mut colours = Vec::new();
        for member in &self.condition(diagrams[0])?.members {
            let Component { main, pending: Some(pending), awaited, .. } = self.components[member.component]
            else {
                continue;
            };
            if diagrams[pending] == Diagram::TRUE {
                colours.push(member.component as u32);
                diagrams[pending] = main.map_or(Ok(awaited), |main| self.atoms.least_part(diagrams[main]))?;
            }
        }
        Ok(Link {
            position: self.number(&diagrams),
            colours: Some(self.colour_sets.insert_full(colours).0 as u32),
        })
    }

    /// Sets the signals whose value is forced. Returns the turn of the first signal that is a real choice, or
    /// `NO_TURN` at the end of the step.
    fn skip_to_choice(
        &mut self,
        diagrams: &mut [Diagram],
        mut decisions: Option<&mut Vec<Decision>>,
    ) -> Attempt<Turn> {
        loop {
            let turn = self.first_turn(diagrams);
            let forced = if turn == NO_TURN { None } else { self.forced_value(diagrams, turn)? };
            let Some((value, reason)) = forced else { return Ok(turn) };
            self.assign(diagrams, turn, value)?;
            if let Some(decisions) = &mut decisions {
                decisions.push(Decision { turn, value, reason });
            }
        }
    }

    /// The value of the signal at `turn` that its player may as well take, if there is one.
    ///
    /// If one value decides the condition against that player, she loses nothing by taking the other.
    /// Otherwise a value *dominates* if it decides the condition for her, or if it leaves weaker diagrams
    /// than the other value in each component whose acceptance helps her, and stronger ones in each whose
    /// acceptance hurts her. A continuation that meets a diagram meets every weaker one, and the condition is
    /// monotone in those components. So each play that she wins after the other value she also wins after
    /// this one, and the same strategy serves. A component that may help or hurt must not depend on the
    /// signal at all.
    fn forced_value(&mut self, diagrams: &[Diagram], turn: Turn) -> Attempt<Option<(bool, Reason)>> {
        let mover = mover_at(turn);
        let condition = self.condition(diagrams[0])?;
        let manager = &mut self.atoms.diagrams;
        let mut conditions = [diagrams[0]; 2];
        let mut dominates = [self.prunes[mover as usize]; 2];
        for &Member { component, is_wanted } in &condition.members {
            let component = &self.components[component];
            for place in [component.main, component.pending].into_iter().flatten() {
                if manager.first_turn(diagrams[place]) != turn {
                    continue;
                }
                let cofactors = manager.cofactors(diagrams[place])?;
                for value in [0, 1] {
                    if Some(place) == component.main
                        && let Some(verdict) = verdict(component, cofactors[value])
                    {
                        conditions[value] =
                            manager.restrict(conditions[value], component.variable, verdict)?;
                    }
                    let weaker = if is_wanted == Some(mover == Player::Even) { value } else { 1 - value };
                    dominates[value] = dominates[value]
                        && is_wanted.is_some()
                        && manager.implies(cofactors[1 - weaker], cofactors[weaker])?;
                }
            }
        }
        let [lost, won] = [false, true].map(|wins| Diagram::constant(wins == (mover == Player::Even)));
        if let Some(losing) = conditions.iter().rposition(|&condition| condition == lost) {
            return Ok(Some((losing == 0, Reason::OtherLoses)));
        }
        let is_best =
            |&value: &usize| dominates[value] || self.prunes[mover as usize] && conditions[value] == won;
        Ok([0, 1].into_iter().find(is_best).map(|value| (value == 1, Reason::Dominates)))
    }

    fn assign(&mut self, diagrams: &mut [Diagram], turn: Turn, value: bool) -> Attempt<()> {
        let mut has_constant = false;
        for diagram in diagrams.iter_mut() {
            if self.atoms.diagrams.first_turn(*diagram) == turn {
                *diagram = self.atoms.diagrams.cofactors(*diagram)?[usize::from(value)];
                has_constant |= diagram.is_constant();
            }
        }
        if has_constant { self.decide_components(diagrams) } else { Ok(()) }
    }

    /// Puts the verdicts of decided components into the condition. The diagrams of components that no longer
    /// matter are set to false, so that positions which differ only there become one.
    fn decide_components(&mut self, diagrams: &mut [Diagram]) -> Attempt<()> {
        let before = diagrams[0];
        for member in &self.condition(before)?.members {
            let component = &self.components[member.component];
            if let Some(verdict) = component.main.and_then(|main| verdict(component, diagrams[main])) {
                diagrams[0] = self.atoms.diagrams.restrict(diagrams[0], component.variable, verdict)?;
            }
        }
        if diagrams[0] != before || self.diagrams.is_empty() {
            let condition = self.condition(diagrams[0])?;
            let mut members = condition.members.iter().peekable();
            for (number, component) in self.components.iter().enumerate() {
                if members.next_if(|member| member.component == number).is_none() {
                    for place in [component.main, component.pending].into_iter().flatten() {
                        diagrams[place] = Diagram::FALSE;
                    }
                }
            }
        }
        Ok(())
    }

    fn number(&mut self, position: &[Diagram]) -> Position {
        let Positions { diagrams, table, width, .. } = self;
        let stored = |known: &Position| &diagrams[*known as usize * *width..][..*width];
        let hash = |position: &[Diagram]| FixedState::default().hash_one(position);
        if let Some(&known) = table.find(hash(position), |known| stored(known) == position) {
            return known;
        }
        let new = table.len() as Position;
        table.insert_unique(hash(position), new, |known| hash(stored(known)));
        diagrams.extend(position);
        new
    }
}

/// The verdict of a component with this main diagram, if no later step can change it.
fn verdict(component: &Component, main: Diagram) -> Option<bool> {
    (main == Diagram::FALSE || main == Diagram::TRUE && component.invariants.is_empty())
        .then_some(main == Diagram::TRUE)
}
