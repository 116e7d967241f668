//! The arrays that describe a game's graph, shared with the input game until a pass changes them.

use std::cell::Cell;
use std::sync::{Arc, OnceLock};

use crate::game::ir::{Adjacency, Game, Node, Player};
use crate::support::team::Team;

/// Sweeps over a large game may waste one test for this many edges before its predecessor lists are built.
const EDGES_PER_WASTED_TEST: usize = 4;

/// The lists still hold the nodes that are no longer live. A removed edge points to a node that is never
/// live, so one test for liveness skips both.
#[derive(Clone, Debug)]
pub(crate) struct Graph {
    pub(crate) priorities: Arc<Vec<u32>>,
    pub(crate) owners: Arc<Vec<Player>>,
    pub(crate) successors: Arc<Adjacency>,
    predecessors: Arc<OnceLock<Adjacency>>,
    /// Whether an edge has ever been hidden.
    pub(crate) has_hidden_edges: bool,
    /// How much more work sweeps may waste to do without the predecessor lists. Whether those lists exist
    /// must not decide this, since another run on the same game may have built them.
    allowed_waste: Cell<usize>,
    /// The most threads to use on a large game, or 0 for one for each core.
    pub(crate) threads: usize,
}

/// An edge taken out of both lists, with the slots to put it back in.
#[derive(Clone, Copy, Debug)]
pub(crate) struct HiddenEdge {
    pub(crate) to: Node,
    successor_slot: u32,
    predecessor_slot: u32,
}

impl Graph {
    pub(crate) fn of(game: &Game) -> Graph {
        Graph {
            priorities: Arc::clone(&game.priorities),
            owners: Arc::clone(&game.owners),
            successors: Arc::clone(&game.successors),
            predecessors: Arc::clone(&game.predecessors),
            has_hidden_edges: false,
            allowed_waste: Cell::new(if game.successors.is_large() {
                game.edge_count() / EDGES_PER_WASTED_TEST
            } else {
                0
            }),
            threads: 1,
        }
    }

    pub(crate) fn team(&self) -> Team {
        Team::for_game(self.threads, self.owners.len())
    }

    /// Whether an attractor should rather sweep than ask for the predecessor lists. Most model-checking games
    /// are solved in a few sweeps, which cost less time than building the lists, and no memory.
    #[inline]
    pub(super) fn avoids_predecessors(&self) -> bool {
        self.allowed_waste.get() > 0
    }

    /// Notes that a sweep took this much more work than the predecessor lists would have needed.
    pub(super) fn note_waste(&self, work: usize) {
        self.allowed_waste.set(self.allowed_waste.get().saturating_sub(work));
    }

    #[inline]
    pub(crate) fn predecessors(&self) -> &Adjacency {
        self.allowed_waste.set(0);
        self.predecessors.get_or_init(|| self.successors.reversed_on(self.threads))
    }

    pub(crate) fn replace_edges(&mut self, successors: Adjacency) {
        self.successors = Arc::new(successors);
        self.predecessors = Arc::default();
    }

    fn lists_mut(&mut self) -> (&mut Adjacency, &mut Adjacency) {
        self.predecessors();
        (
            Arc::make_mut(&mut self.successors),
            Arc::make_mut(&mut self.predecessors).get_mut().expect("they were just built"),
        )
    }

    /// Points the chosen edges from `from` at the node past the end, which is never live.
    pub(crate) fn hide_edges(&mut self, from: Node, is_chosen: impl Fn(Node) -> bool) -> Vec<HiddenEdge> {
        let nowhere = Node::at(self.owners.len());
        self.has_hidden_edges = true;
        let (successors, predecessors) = self.lists_mut();
        let mut hidden = Vec::new();
        for (slot, successor_slot) in successors.of_mut(from).iter_mut().zip(0..) {
            if *slot != nowhere && is_chosen(*slot) {
                let to = std::mem::replace(slot, nowhere);
                let sources = predecessors.of_mut(to);
                let position =
                    sources.iter().position(|&source| source == from).expect("the lists mirror each other");
                sources[position] = nowhere;
                hidden.push(HiddenEdge { to, successor_slot, predecessor_slot: position as u32 });
            }
        }
        hidden
    }

    pub(crate) fn restore_edges(&mut self, from: Node, hidden: &[HiddenEdge]) {
        let (successors, predecessors) = self.lists_mut();
        let successors = successors.of_mut(from);
        for edge in hidden {
            successors[edge.successor_slot as usize] = edge.to;
            predecessors.of_mut(edge.to)[edge.predecessor_slot as usize] = from;
        }
    }

    pub(crate) fn owners_mut(&mut self) -> &mut [Player] {
        Arc::make_mut(&mut self.owners).as_mut_slice()
    }

    pub(crate) fn priorities_mut(&mut self) -> &mut [u32] {
        Arc::make_mut(&mut self.priorities).as_mut_slice()
    }
}
