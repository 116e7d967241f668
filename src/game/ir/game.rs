//! A parity game as it was read or built.

use std::sync::{Arc, OnceLock};

use super::priorities::Scale;
use super::{Adjacency, Labels, Node, Parity, Player};
use crate::support::fingerprint::Fingerprint;

/// A parity game. It is always max-parity: a min-parity one is flipped as it is read or built.
///
/// Methods that take a [`Node`] panic if it belongs to a larger game, as indexing does.
#[derive(Clone, Debug)]
pub struct Game {
    // Shared with each `Arena`, which copies an array only when a pass changes it.
    pub(crate) priorities: Arc<Vec<u32>>,
    pub(crate) owners: Arc<Vec<Player>>,
    pub(crate) successors: Arc<Adjacency>,
    /// Built on first use: the verifier, the writers and some passes do without.
    pub(crate) predecessors: Arc<OnceLock<Adjacency>>,
    /// Ascending; empty if each node's id is its index.
    pub(crate) ids: Arc<Vec<u64>>,
    pub(super) scale: Scale,
    pub(crate) labels: Labels,
    pub(crate) start: Option<Node>,
    /// The node that the file defines first. Some tools take it as the start node if the file names none.
    pub(crate) first_listed: Option<Node>,
}

/// A start node, in place of what the file says.
#[derive(Clone, Copy, Debug)]
pub(crate) enum Start {
    First,
    Id(u64),
}

impl Game {
    pub(crate) fn new(priorities: Vec<u32>, owners: Vec<Player>, successors: Adjacency) -> Game {
        Game {
            priorities: Arc::new(priorities),
            owners: Arc::new(owners),
            successors: Arc::new(successors),
            predecessors: Arc::default(),
            ids: Arc::default(),
            scale: Scale::default(),
            labels: Labels::default(),
            start: None,
            first_listed: None,
        }
    }

    /// The number of nodes.
    pub fn node_count(&self) -> usize {
        self.owners.len()
    }

    /// The number of edges. A repeated successor counts once.
    pub fn edge_count(&self) -> usize {
        self.successors.edge_count()
    }

    /// All nodes, by ascending id.
    pub fn nodes(&self) -> impl DoubleEndedIterator<Item = Node> + ExactSizeIterator + Clone + use<> {
        Node::range(self.node_count())
    }

    /// The node with this id, if there is one.
    #[inline]
    pub fn node(&self, id: u64) -> Option<Node> {
        if self.ids.is_empty() {
            (id < self.node_count() as u64).then_some(Node(id as u32))
        } else {
            self.ids.binary_search(&id).ok().map(Node::at)
        }
    }

    /// The id that `node` was given in the file or the builder.
    #[inline]
    pub fn id(&self, node: Node) -> u64 {
        if self.ids.is_empty() { node.0.into() } else { self.ids[node] }
    }

    /// The player who moves at `node`.
    #[inline]
    pub fn owner(&self, node: Node) -> Player {
        self.owners[node]
    }

    /// The max-parity priority of `node`.
    #[inline]
    pub fn priority(&self, node: Node) -> u32 {
        self.priorities[node]
    }

    /// The nodes that `node` has an edge to. If there is none, its owner loses it.
    #[inline]
    pub fn successors(&self, node: Node) -> &[Node] {
        self.successors.of(node)
    }

    /// The label of `node`, in the encoding of its file.
    pub fn label(&self, node: Node) -> Option<&[u8]> {
        self.labels.get(node.index())
    }

    /// The node named by `start`, or else the one with the lowest id. Only the empty game has none.
    pub fn start(&self) -> Option<Node> {
        self.start.or(self.nodes().next())
    }

    /// The first node listed, if the game names no start node and that is not the one with the lowest id.
    pub(crate) fn other_start(&self) -> Option<Node> {
        self.first_listed.filter(|&first| self.start.is_none() && first.index() != 0)
    }

    /// Sets the start node, or fails with a message if the game has no such node.
    pub(crate) fn set_start(&mut self, start: Start) -> Result<(), String> {
        self.start = match start {
            Start::First => self.first_listed.or(self.nodes().next()),
            Start::Id(id) => {
                Some(self.node(id).ok_or_else(|| format!("--start: the game has no node {id}"))?)
            }
        };
        Ok(())
    }

    /// A hash of the game, which map files and results files store. Labels, the start node, and the order of
    /// lines and of successors make no difference.
    pub(crate) fn fingerprint(&self) -> u64 {
        let mut hash = Fingerprint::default();
        for node in self.nodes() {
            hash.add(self.id(node));
            hash.add(u64::from(self.priority(node)) << 1 | self.owner(node) as u64);
            hash.add_set(self.successors(node).iter().map(|&next| self.id(next)));
        }
        hash.finish()
    }

    /// The game on these ascending `nodes`, with their ids and labels. `successors` names nodes by their
    /// positions.
    pub(crate) fn part(&self, nodes: &[Node], successors: Adjacency) -> Game {
        let priorities = nodes.iter().map(|&node| self.priority(node)).collect();
        let mut part =
            Game::new(priorities, nodes.iter().map(|&node| self.owner(node)).collect(), successors);
        part.ids = Arc::new(nodes.iter().map(|&node| self.id(node)).collect());
        part.scale = self.scale.clone();
        for (position, &node) in nodes.iter().enumerate() {
            part.labels.set(position, self.label(node).unwrap_or_default());
        }
        part.start = self.start().and_then(|start| nodes.binary_search(&start).ok()).map(Node::at);
        part
    }

    /// How the file's priorities were read, as far as they show it.
    pub(crate) fn written_parity(&self) -> Parity {
        let ends = self.priorities.iter().min().zip(self.priorities.iter().max());
        let is_flipped = ends.is_some_and(|(&low, &high)| self.scale.written(low) > self.scale.written(high));
        if is_flipped { Parity::Min } else { Parity::Max }
    }

    pub(crate) fn highest_id(&self) -> u64 {
        self.nodes().next_back().map_or(0, |node| self.id(node))
    }

    /// The priority as the file has it.
    pub(crate) fn written_priority(&self, node: Node) -> i64 {
        self.scale.written(self.priority(node))
    }

    /// Builds the predecessor lists now, so that they count as reading, and not for whichever pass needs them
    /// first. A game whose priorities all favour one player is solved without them, and so are many large
    /// games.
    pub(crate) fn prepare_predecessors(&self) {
        if !self.successors.is_large()
            && let Some(first) = self.priorities.first()
            && self.priorities.iter().fold(0, |differences, other| differences | (other ^ first)) & 1 == 1
        {
            self.predecessors();
        }
    }

    pub(crate) fn predecessors(&self) -> &Adjacency {
        self.predecessors.get_or_init(|| self.successors.reversed_on(1))
    }
}
