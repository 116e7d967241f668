//! The parity game of a formula, as the explorer sees it. Even is the controller.

use std::ops::Range;

use foldhash::HashMap;

use super::atoms::Atoms;
use super::components::Outline;
use super::positions::{Link, Position, Positions};
use crate::explore::implicit::ImplicitGame;
use crate::game::Player;
use crate::support::overrun::{Attempt, Overrun};
use crate::synthesis::automaton::Proposition;
use crate::synthesis::diagrams::Diagram;
use crate::synthesis::diagrams::zielonka_tree::{Memory, ZielonkaTrees};
use crate::synthesis::logic::formula::Signal;
use crate::synthesis::logic::nnf::{Ltl, Store};
use crate::synthesis::logic::normal_form::normalised;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) struct GameNode {
    pub(super) position: Position,
    pub(super) memory: Memory,
    /// The priority of the step that has just ended, or 0 within a step and at the start. No step has
    /// priority 0.
    pub(super) priority: u32,
}

pub(crate) struct FormulaGame {
    pub(super) positions: Positions,
    trees: ZielonkaTrees,
    /// For each position, the range of `links` that holds its moves, or an empty range until they are
    /// computed. Moves do not depend on the memory, so all nodes with one position share them.
    spans: Vec<Range<u32>>,
    links: Vec<Link>,
    /// For `hint`: maps a memory to the `reward` of a step in which only one component accepts, for each
    /// component.
    rewards: HashMap<Memory, Vec<f32>>,
}

impl FormulaGame {
    /// The game works on a copy of `formula`, so it leaves `store` as it was. `order` must have all signals
    /// of `formula`, and may have more.
    pub(crate) fn new(
        store: &Store,
        formula: Ltl,
        signals: &[Proposition],
        order: impl IntoIterator<Item = Signal>,
        most_diagram_nodes: usize,
    ) -> Attempt<FormulaGame> {
        let present = store.signals(formula);
        let order = order.into_iter().filter(|signal| present.contains(signal)).collect();
        let (mut store, copies) = store.copy_of(&[formula]);
        let normal = normalised(&mut store, copies[0])?;
        let outline = Outline::of(&mut store, normal)?;
        let mut atoms = Atoms::new(store, normal, signals, order, most_diagram_nodes)?;
        let (components, start) = outline.encode(&mut atoms)?;
        let (trees, spans, links, rewards) = Default::default();
        Ok(FormulaGame { positions: Positions::new(atoms, components, start)?, trees, spans, links, rewards })
    }

    pub(crate) fn leave_out_dominated_moves(&mut self) {
        self.positions.prunes = [true; 2];
    }

    /// The work that the game has taken so far. One unit is about the time of exploring a node.
    pub(crate) fn cost(&self) -> usize {
        self.positions.atoms.diagrams.len() / 8 + self.links.len()
    }

    /// The node to which `link` leads with this memory.
    pub(super) fn follow(&mut self, memory: Memory, Link { position, colours }: Link) -> Attempt<GameNode> {
        let acceptance = self.positions.condition(self.positions.get(position)[0])?.acceptance;
        let diagrams = &mut self.positions.atoms.diagrams;
        // The condition changes only finitely often in a run, so the memory may start afresh.
        let memory = if self.trees.acceptance(memory) == acceptance {
            memory
        } else {
            self.trees.start(acceptance, diagrams)?
        };
        let Some(colours) = colours else { return Ok(GameNode { position, memory, priority: 0 }) };
        let accepting = self.positions.colour_sets[colours as usize].iter();
        let seen = accepting.map(|&number| self.positions.components[number as usize].variable);
        let (memory, priority) = self.trees.step(memory, colours, seen, diagrams)?;
        Ok(GameNode { position, memory, priority })
    }

    /// How much Even likes `priority`: its height above the lowest priority of `memory`, plus one, and
    /// negative if the priority is odd.
    fn reward(&self, memory: Memory, priority: u32) -> f32 {
        let height = 1.0 + priority.saturating_sub(self.trees.lowest_priority(memory)) as f32;
        if priority.is_multiple_of(2) { height } else { -height }
    }
}

impl ImplicitGame for FormulaGame {
    type State = GameNode;
    type Error = Overrun;

    fn start(&mut self) -> Attempt<GameNode> {
        let acceptance = self.positions.condition(self.positions.get(0)[0])?.acceptance;
        Ok(GameNode {
            position: 0,
            memory: self.trees.start(acceptance, &mut self.positions.atoms.diagrams)?,
            priority: 0,
        })
    }

    fn owner(&mut self, node: &GameNode) -> Attempt<Player> {
        Ok(self.positions.owner(node.position))
    }

    fn priority(&mut self, node: &GameNode) -> Attempt<u32> {
        Ok(node.priority)
    }

    fn successors(&mut self, node: &GameNode, successors: &mut Vec<GameNode>) -> Attempt<()> {
        let position = node.position as usize;
        if self.spans.len() <= position {
            self.spans.resize(position + 1, 0..0);
        }
        if self.spans[position].is_empty() {
            let first = self.links.len();
            for (link, _) in self.positions.moves(node.position, false)? {
                if !self.links[first..].contains(&link) {
                    self.links.push(link);
                }
            }
            self.spans[position] = first as u32..self.links.len() as u32;
        }
        for link in self.spans[position].clone() {
            successors.push(self.follow(node.memory, self.links[link as usize])?);
        }
        Ok(())
    }

    /// Estimates how good `node` is for Even, to guide the explorer. She likes weak guarantees and strong
    /// assumptions, measured by the share of assignments that satisfy their diagrams, as with the *trueness*
    /// of Křetínský, Manta and Meggendorfer. She also likes to be near a breakpoint that would give a good
    /// priority.
    fn hint(&mut self, node: &GameNode) -> Attempt<f64> {
        let condition = self.positions.get(node.position)[0];
        if condition.is_constant() {
            return Ok(if condition == Diagram::TRUE { f64::INFINITY } else { f64::NEG_INFINITY });
        }
        if !self.rewards.contains_key(&node.memory) {
            let reward = |variable| {
                let priority =
                    self.trees.priority_of(node.memory, self.positions.atoms.diagrams.level(variable));
                priority
                    .filter(|&priority| priority > self.trees.lowest_priority(node.memory))
                    .map_or(0.0, |priority| self.reward(node.memory, priority))
            };
            let rewards =
                self.positions.components.iter().map(|component| reward(component.variable)).collect();
            self.rewards.insert(node.memory, rewards);
        }
        let condition = self.positions.condition(condition)?;
        let (diagrams, rewards) = (self.positions.get(node.position), &self.rewards[&node.memory]);
        // The share of a diagram with over a thousand variables can round to 0, whose logarithm would hide
        // all else.
        let share =
            |place: usize| self.positions.atoms.diagrams.share(diagrams[place]).max(f64::MIN_POSITIVE);
        let mut hint =
            if node.priority > 0 { f64::from(self.reward(node.memory, node.priority)) } else { 0.0 };
        for member in &condition.members {
            let component = &self.positions.components[member.component];
            if let (Some(main), Some(is_wanted)) = (component.main, member.is_wanted) {
                hint += if is_wanted { share(main).log2() } else { -share(main).log2() };
            }
            if let Some(pending) = component.pending {
                hint += f64::from(rewards[member.component]) * (share(pending) - 0.5);
            }
        }
        Ok(hint)
    }
}
