//! The game of a formula as a parity automaton, each of whose edges is a whole step with its label.
//!
//! The more of the winner's moves the automaton has, the smaller a circuit can be found in it. If one of her
//! moves is left out, she loses by making it, so a strategy that wins the automaton wins the formula. A
//! dominated move of the loser is treated like the move that dominates it. The dominated move leaves the
//! winner obligations that are no harder, so what wins against the dominating move wins against it too.

use std::rc::Rc;

use foldhash::HashMap;
use foldhash::fast::RandomState;
use indexmap::{IndexMap, IndexSet};

use super::atoms::Atoms;
use super::codes;
use super::game::{FormulaGame, GameNode};
use super::positions::{Decision, Link, Position, Reason, mover_at};
use crate::explore::implicit::{Exploration, ImplicitGame};
use crate::game::Player;
use crate::support::fold::fold;
use crate::support::limits;
use crate::support::overrun::{Attempt, Overrun};
use crate::synthesis::automaton::parity::ParityAutomaton;
use crate::synthesis::automaton::{Alphabet, variable_of};
use crate::synthesis::bdd::{Bdd, Space};

/// Which moves the automaton gets.
#[derive(Clone, Copy)]
pub(crate) enum Moves<'a> {
    /// The moves of the winner's strategy, and the loser's moves that were explored.
    Chosen(&'a Exploration<GameNode>),
    /// All moves of the winner. The loser's dominated moves get edges of their own only with `has_dominated`.
    All { has_dominated: bool },
}

/// A state of the automaton: a node between two steps, or else the sink that a player wins.
type State = Result<GameNode, Player>;

/// Where the steps from a node end, each with its label.
type Outcomes = Rc<IndexMap<State, Bdd, RandomState>>;

/// A move with two sets of values of the signals. `guard` holds the values that make the move. `lost` holds
/// those with which the loser leaves the move for a value that loses at once.
struct Guarded {
    link: Link,
    guard: Bdd,
    lost: Bdd,
}

struct Extractor<'a> {
    game: &'a mut FormulaGame,
    space: &'a Space,
    winner: Player,
    moves: Moves<'a>,
    guarded: HashMap<Position, Rc<[Guarded]>>,
    edge_count: usize,
    most_edges: usize,
}

impl FormulaGame {
    /// Writes out the game as an automaton with the given `moves`, and fails after `most_edges` edges.
    /// `space` must have the variables of an automaton with all signals of the game.
    pub(crate) fn extract(
        &mut self,
        space: &Space,
        winner: Player,
        moves: Moves<'_>,
        most_edges: usize,
    ) -> Attempt<ParityAutomaton> {
        let prunes = self.positions.prunes;
        if let Moves::All { has_dominated } = moves {
            self.positions.prunes[winner as usize] = false;
            self.positions.prunes[winner.opponent() as usize] &= !has_dominated;
        }
        // The game may have been explored as a guess, with a lower limit on the nodes of its diagrams.
        self.positions.atoms.diagrams.most_nodes = limits::DIAGRAM_NODES;
        let guarded = HashMap::default();
        let automaton =
            Extractor { game: self, space, winner, moves, guarded, edge_count: 0, most_edges }.run();
        self.positions.prunes = prunes;
        automaton
    }
}

impl Extractor<'_> {
    /// Lists the states that the start reaches. The edges of a state are the ends of all paths through one
    /// step of the game, each labelled with the values of the signals that lead there.
    fn run(&mut self) -> Attempt<ParityAutomaton> {
        let (space, start) = (self.space, self.game.start()?);
        let mut shapes: IndexSet<Vec<Bdd>, RandomState> = IndexSet::default();
        let mut known = HashMap::default();
        let (states, automaton) = ParityAutomaton::unfold([Ok(start)], |state: State, edges| {
            let outcomes = match state {
                Ok(node) => fold(self, node, &mut known, Extractor::inner_nodes, Extractor::outcomes)?,
                Err(_) => Rc::new(IndexMap::from_iter([(state, space.constant(true))])),
            };
            edges.extend(outcomes.keys().map(|&target| match (target, self.moves) {
                (Err(winner), _) => (target, winner as u32),
                (Ok(node), Moves::Chosen(_)) => (target, node.priority),
                // Nodes that differ only in the priority of the last step can be one state. With chosen moves
                // they stay apart, since the strategy may choose differently at each.
                (Ok(node), Moves::All { .. }) => (Ok(GameNode { priority: 0, ..node }), node.priority),
            }));
            let mut labels: Vec<Bdd> = outcomes.values().cloned().collect();
            // Where there is no edge the controller loses, so only the environment needs a sink to lose in.
            let left_out = space.not(&space.any(&labels)?);
            if self.winner == Player::Odd && !space.is_false(&left_out) {
                labels.push(left_out);
                edges.push((Err(Player::Even), 0));
            }
            Ok(shapes.insert_full(labels).0 as u32)
        })?;
        let atoms = &self.game.positions.atoms;
        let placed = atoms.order().iter().zip(&atoms.is_output).enumerate();
        let alphabet = Alphabet::of(placed.map(|(place, (&signal, &is_output))| (signal, place, is_output)));
        let codes = codes::of(self.game, &states);
        Ok(ParityAutomaton { alphabet, codes, shapes: shapes.into_iter().collect(), ..automaton })
    }

    /// The moves of `node` that the automaton gets, each as its target with the `guard` and `lost` of
    /// `Guarded`.
    fn kept_moves(&mut self, node: GameNode) -> Attempt<Vec<(GameNode, Bdd, Bdd)>> {
        if !self.guarded.contains_key(&node.position) {
            let moves = self.game.positions.moves(node.position, true)?;
            let guarded =
                moves.iter().map(|(link, decisions)| self.guard(*link, decisions)).collect::<Attempt<_>>()?;
            self.guarded.insert(node.position, guarded);
        }
        let chosen = match self.moves {
            Moves::Chosen(found) => found.strategy(&node).copied(),
            Moves::All { .. } => None,
        };
        let mut kept = Vec::new();
        for Guarded { link, guard, lost } in Rc::clone(&self.guarded[&node.position]).iter() {
            let target = self.game.follow(node.memory, *link)?;
            if chosen.is_none_or(|chosen| chosen == target) {
                kept.push((target, guard.clone(), lost.clone()));
            }
        }
        Ok(kept)
    }

    /// Turns the decisions of a move into its two sets of values. A signal that the loser sets by dominance
    /// is left free, so the move stands for the dominated value too.
    fn guard(&self, link: Link, decisions: &[Decision]) -> Attempt<Guarded> {
        let space = self.space;
        let (mut guard, mut lost) = (space.constant(true), space.constant(false));
        for &Decision { turn, value, reason } in decisions.iter().rev() {
            let literal = space.literal(variable_of(Atoms::place_of(turn)), value);
            lost = match reason {
                Reason::Dominates if mover_at(turn) != self.winner => continue,
                Reason::OtherLoses if mover_at(turn) != self.winner => {
                    space.or(&space.not(literal), &lost)?
                }
                _ => space.and(literal, &lost)?,
            };
            guard = space.and(literal, &guard)?;
        }
        Ok(Guarded { link, guard, lost })
    }

    /// The successors that lie within the same step. They are those with priority 0.
    fn inner_nodes(&mut self, node: GameNode) -> Attempt<Vec<GameNode>> {
        Ok(self
            .kept_moves(node)?
            .into_iter()
            .map(|(target, ..)| target)
            .filter(|&target| target.priority == 0)
            .collect())
    }

    /// Where the step can end from `node`, given the outcomes of its `inner_nodes` in their order.
    fn outcomes(&mut self, node: GameNode, inner: Vec<Outcomes>) -> Attempt<Outcomes> {
        let space = self.space;
        let mut outcomes: IndexMap<State, Bdd, RandomState> = IndexMap::default();
        let mut inner = inner.into_iter();
        for (target, guard, lost) in self.kept_moves(node)? {
            let mut ends = vec![(Err(self.winner), lost)];
            if target.priority == 0 {
                for (&end, label) in inner.next().expect("each inner node has outcomes").iter() {
                    ends.push((end, space.and(&guard, label)?));
                }
            } else {
                ends.push((Ok(target), guard));
            }
            self.edge_count += ends.len();
            Overrun::check(self.edge_count, self.most_edges, "transitions")?;
            for (end, label) in ends.into_iter().filter(|(_, label)| !space.is_false(label)) {
                let joined = outcomes.entry(end).or_insert_with(|| label.clone());
                *joined = space.or(joined, &label)?;
            }
        }
        Ok(Rc::new(outcomes))
    }
}
