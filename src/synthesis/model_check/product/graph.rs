//! The product of an automaton and a strategy: the reachable pairs of a state and a memory value.

use foldhash::fast::RandomState;
use indexmap::IndexSet;

use crate::game::Node;
use crate::support::limits;
use crate::support::overrun::{Attempt, Overrun};
use crate::synthesis::automaton::{Automaton, Side};
use crate::synthesis::bdd::Bdd;

/// What the product needs to know of a circuit or a machine. The strategy's own state is a number, called its
/// *memory*.
pub(super) trait Strategy {
    fn starts(&mut self) -> Attempt<Vec<u32>>;

    /// All that can happen in one step, in a state of the automaton whose edges have these labels.
    fn reply(&mut self, memory: u32, labels: &[Bdd]) -> Attempt<Result<Reply, Defect>>;

    /// Describes for a message the start that has this memory. `None` if there is only one start to choose
    /// from.
    fn describe_start(&self, memory: u32) -> Option<String>;

    /// The values of a circuit's latches with this memory.
    fn latches(&self, _memory: u32) -> Vec<bool> {
        Vec::new()
    }
}

pub(super) struct Reply {
    pub(super) moves: Vec<Move>,
    /// The valuations that the strategy allows, but for which the automaton has no edge.
    pub(super) without_edge: Bdd,
}

pub(super) struct Move {
    /// A position among the labels.
    pub(super) edge: usize,
    pub(super) signals: Bdd,
    pub(super) memory: u32,
}

/// A fault of a strategy that shows within a single step, with the signal values that expose it.
pub(super) struct Defect {
    pub(super) failure: String,
    pub(super) signals: Bdd,
}

#[derive(Default)]
pub(super) struct Product {
    /// Pairs of a state of the automaton and a memory value, in the order of a breadth-first search.
    states: IndexSet<(u32, u32), RandomState>,
    /// The transition that first led to each state, or `None` for an initial state.
    arrivals: Vec<Option<usize>>,
    pub(super) transitions: Vec<Transition>,
    /// The search ends at the first state with a defect.
    pub(super) defect: Option<(Node, Defect)>,
}

pub(super) struct Transition {
    pub(super) from: Node,
    pub(super) to: Node,
    /// A position in the automaton's `atom_sets`.
    pub(super) atoms: u32,
    pub(super) signals: Bdd,
}

impl Product {
    /// Builds the reachable part of the product. Where the automaton has no edge, a controller has lost and a
    /// counter-strategy has won.
    pub(super) fn explore(
        automaton: &Automaton,
        side: Side,
        strategy: &mut dyn Strategy,
    ) -> Attempt<Product> {
        let mut product = Product::default();
        for memory in strategy.starts()? {
            product.reach(automaton.start, memory, None);
        }
        let mut explored = 0;
        while let Some(&(state, memory)) = product.states.get_index(explored) {
            let from = Node::at(explored);
            explored += 1;
            let step = strategy.reply(memory, automaton.labels(state))?.and_then(|step| {
                if side == Side::Controller && !automaton.space.is_false(&step.without_edge) {
                    let failure = format!(
                        "state {state} of the automaton has no edge for the outputs when the loop starts"
                    );
                    return Err(Defect { failure, signals: step.without_edge });
                }
                Ok(step)
            });
            let moves = match step {
                Ok(step) => step.moves,
                Err(defect) => return Ok(Product { defect: Some((from, defect)), ..product }),
            };
            for Move { edge, signals, memory } in moves {
                let edge = automaton.edges(state)[edge];
                let to = product.reach(edge.target, memory, Some(product.transitions.len()));
                product.transitions.push(Transition { from, to, atoms: edge.atoms, signals });
            }
            Overrun::check(product.states.len(), limits::STATES, "states")?;
            Overrun::check(product.transitions.len(), limits::TRANSITIONS, "transitions")?;
        }
        Ok(product)
    }

    pub(super) fn state_count(&self) -> usize {
        self.states.len()
    }

    pub(super) fn memory(&self, state: Node) -> u32 {
        self.states[state.index()].1
    }

    /// A shortest path to `state`: the initial state where it starts, and its transitions.
    pub(super) fn path_to(&self, mut state: Node) -> (Node, Vec<usize>) {
        let mut path = Vec::new();
        while let Some(transition) = self.arrivals[state] {
            path.push(transition);
            state = self.transitions[transition].from;
        }
        path.reverse();
        (state, path)
    }

    fn reach(&mut self, state: u32, memory: u32, by: Option<usize>) -> Node {
        let (position, is_new) = self.states.insert_full((state, memory));
        if is_new {
            self.arrivals.push(by);
        }
        Node::at(position)
    }
}
