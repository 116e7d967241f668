//! The game while passes work on it: what is left, what is decided, and the trail back to the input.
//!
//! This file has the arena's data and the queries that show what is left. The other files each add one thing:
//!
//! - The changes that a pass can make are in `award`, `edit`, `merge` and `rewrite`. `bits` has sets of
//!   nodes for large games, and awards those; `loops` finds self-loops.
//! - The `trail` records the changes. `unwind` undoes them to map a solution back, with the help of `repair`
//!   and `repair_check` for removed edges, and of `mend` for rewrites. `history` turns them into data for a
//!   map file, and the `journal` adds what a step-by-step page needs.
//! - The `meter` counts work, and stops a pass at its limits.
//! - `order` and `cache` keep what is known about the game until the game changes.
//! - `subgame` and `trial` let a pass run other passes on a part of the game, or with some moves fixed. The
//!   results are `findings`.

mod award;
mod bits;
mod cache;
mod edit;
mod findings;
pub(crate) mod history;
pub(crate) mod journal;
mod loops;
mod mend;
mod merge;
mod meter;
pub(crate) mod node_edit;
mod order;
mod repair;
mod repair_check;
mod rewrite;
mod subgame;
mod trail;
pub(crate) mod trial;
mod unwind;

use std::cell::RefCell;
use std::sync::Arc;

use crate::game::graph::Graph;
use crate::game::graph::attractor::Workspace;
use crate::game::{Adjacency, Game, Node, NodeSet, Player, Solution};

pub use findings::Findings;
pub use meter::Stop;
pub use node_edit::Edit;
pub use order::PriorityOrder;

pub(crate) use meter::{Pacer, Progress, Reason};
pub(crate) use order::{priority_groups, sort_by_priority};
pub(crate) use subgame::Subgames;

/// What is left of a game, as a [`Pass`](crate::Pass) sees and changes it.
///
/// Nodes keep their numbers throughout. A node is *live* until it is decided, merged into another or dropped,
/// and the queries show live nodes only. Every live node has a live successor. The queries count their
/// own work, against the limits that [`Arena::check_limits`] checks.
#[derive(Clone, Debug)]
pub struct Arena {
    graph: Graph,
    /// One entry longer than the game: removed edges point at that last node, which is never live.
    live: Vec<bool>,
    live_count: usize,
    /// The nodes that are not live, in the order in which they left.
    gone: Vec<Node>,
    decided: Solution,
    trail: Vec<trail::Step>,
    start: Option<Node>,
    /// For a subgame: which node of the input game each of its nodes is.
    input_nodes: Option<Arc<[Node]>>,
    /// The id of each node of the input game, or nothing if each id is the node's index.
    input_ids: Arc<Vec<u64>>,
    /// The live nodes, and perhaps some that have left since.
    by_priority: RefCell<Option<Arc<Vec<Node>>>>,
    cache: cache::Cache,
    /// The text of the pass that is running. Each run of a pass has a copy of its own.
    pub(crate) author: Arc<str>,
    pub(crate) solver: Option<mend::CompleteSolver>,
    pub(crate) journal: Option<Box<journal::Journal>>,
    frontier: award::Frontier,
    workspace: Workspace,
    scratch: NodeSet,
    pub(crate) meter: meter::Meter,
    pub(crate) counts: Counts,
}

/// Running totals of the changes to an arena.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) struct Counts {
    pub(crate) won: [usize; 2],
    pub(crate) merged: usize,
    pub(crate) dropped: usize,
    pub(crate) edges_removed: usize,
    pub(crate) priorities_changed: usize,
    pub(crate) fatal_attractors: usize,
    pub(crate) rewrites: usize,
}

impl Default for Arena {
    /// An arena without nodes, to stand in while the real one is lent to another language.
    fn default() -> Arena {
        Arena::new(&Game::new(Vec::new(), Vec::new(), Adjacency::default()))
    }
}

impl Arena {
    pub(crate) fn new(game: &Game) -> Arena {
        let node_count = game.node_count();
        let mut live = vec![true; node_count + 1];
        live[node_count] = false;
        Arena {
            graph: Graph::of(game),
            live,
            live_count: node_count,
            gone: Vec::new(),
            decided: Solution::undecided(node_count),
            trail: Vec::new(),
            start: game.start(),
            input_nodes: None,
            input_ids: Arc::clone(&game.ids),
            by_priority: RefCell::default(),
            cache: cache::Cache::default(),
            author: Arc::default(),
            solver: None,
            journal: None,
            frontier: award::Frontier::default(),
            workspace: Workspace::new(node_count),
            scratch: NodeSet::new(node_count + 1),
            meter: meter::Meter::default(),
            counts: Counts::default(),
        }
    }

    /// A length at which a `Vec` can be indexed by every node.
    pub fn capacity(&self) -> usize {
        self.live.len()
    }

    /// The number of live nodes.
    pub fn live_count(&self) -> usize {
        self.live_count
    }

    /// Whether `node` is still part of the game.
    #[inline]
    pub fn is_live(&self, node: Node) -> bool {
        self.live.get(node.index()).is_some_and(|&live| live)
    }

    /// The node whose [`Node::index`] this is, if it is live.
    #[inline]
    pub fn node(&self, index: usize) -> Option<Node> {
        (self.live.get(index) == Some(&true)).then(|| Node::at(index))
    }

    /// The node of the input game that `node` is. They differ in a subgame, as inside `scc`, which has
    /// numbers of its own.
    #[inline]
    pub fn input_node(&self, node: Node) -> Node {
        self.input_nodes.as_ref().map_or(node, |nodes| nodes[node])
    }

    /// The id that `node` has in the input game, for messages.
    pub fn id(&self, node: Node) -> u64 {
        let nodes = self.input_nodes.as_deref().unwrap_or_default();
        let index = nodes.get(node.index()).unwrap_or(&node).index();
        self.input_ids.get(index).copied().unwrap_or(index as u64)
    }

    /// The live nodes, ascending.
    #[inline]
    pub fn nodes(&self) -> impl DoubleEndedIterator<Item = Node> + Clone {
        self.meter.scan(self.live.len());
        self.live.iter().enumerate().filter(|(_, live)| **live).map(|(index, _)| Node::at(index))
    }

    /// The player who moves at `node`.
    #[inline]
    pub fn owner(&self, node: Node) -> Player {
        self.graph.owners[node]
    }

    /// The current max-parity priority of `node`.
    #[inline]
    pub fn priority(&self, node: Node) -> u32 {
        self.graph.priorities[node]
    }

    /// The player whom the priority of `node` favours.
    #[inline]
    pub fn favoured(&self, node: Node) -> Player {
        Player::of_priority(self.priority(node))
    }

    /// The live successors of `node`, each once.
    #[inline]
    pub fn successors(&self, node: Node) -> impl Iterator<Item = Node> + Clone {
        self.edges_from(node).iter().copied().filter(|&successor| self.live[successor])
    }

    /// The live predecessors of `node`, each once.
    #[inline]
    pub fn predecessors(&self, node: Node) -> impl Iterator<Item = Node> + Clone {
        self.edges_to(node).iter().copied().filter(|&predecessor| self.live[predecessor])
    }

    /// Whether `to` is a live successor of `from`.
    #[inline]
    pub fn has_edge(&self, from: Node, to: Node) -> bool {
        let targets = self.graph.successors.of(from);
        self.meter.scan(targets.len());
        // Without an early exit, the comparison runs on vectors.
        targets.iter().fold(false, |found, &next| found | (next == to)) && self.is_live(to)
    }

    /// The only live successor of `node`, if its owner has no choice.
    #[inline]
    pub fn forced_move(&self, node: Node) -> Option<Node> {
        let only = self.find_edge(node, |next| self.live[next])?;
        self.find_edge(node, |next| next != only && self.live[next]).is_none().then_some(only)
    }

    /// The successor list of `node`, including nodes that are not live, for a loop with a filter of its own.
    #[inline]
    pub(crate) fn edges_from(&self, node: Node) -> &[Node] {
        let targets = self.graph.successors.of(node);
        self.spend(1 + targets.len());
        targets
    }

    /// The predecessor list of `node`, including nodes that are not live.
    #[inline]
    pub(crate) fn edges_to(&self, node: Node) -> &[Node] {
        let sources = self.graph.predecessors().of(node);
        self.spend(1 + sources.len());
        sources
    }

    /// The first wanted entry of `edges_from`. Only the entries before it count as work.
    #[inline]
    pub(crate) fn find_edge(&self, node: Node, is_wanted: impl Fn(Node) -> bool) -> Option<Node> {
        let targets = self.graph.successors.of(node);
        let position = targets.iter().position(|&next| is_wanted(next));
        self.spend(position.unwrap_or(targets.len()));
        position.map(|position| targets[position])
    }

    /// The number of nodes that have not been awarded: the live, merged and dropped ones.
    pub(crate) fn unawarded_count(&self) -> usize {
        self.live_count + self.counts.dropped + self.counts.merged
    }

    pub(crate) fn is_empty(&self) -> bool {
        self.live_count == 0
    }

    /// For each node, whether it is live.
    pub(crate) fn liveness(&self) -> &[bool] {
        &self.live
    }

    pub(crate) fn graph(&self) -> &Graph {
        &self.graph
    }

    /// Lets the steps on a large game use up to `threads` threads, or one for each core if that is 0.
    pub(crate) fn use_threads(&mut self, threads: usize) {
        self.graph.threads = threads;
    }

    /// The start node or the node that it was merged into. A subgame has none.
    pub fn start(&self) -> Option<Node> {
        self.start
    }

    /// The nodes that are no longer live, in the order in which they left.
    pub(crate) fn gone(&self) -> &[Node] {
        &self.gone
    }

    /// The scratch set, for use beside a borrow of the arena. The caller puts it back.
    fn lend_scratch(&mut self) -> NodeSet {
        std::mem::replace(&mut self.scratch, NodeSet::new(0))
    }

    fn require_live(&self, node: Node) -> Result<(), Stop> {
        if self.is_live(node) {
            return Ok(());
        }
        Err(Stop::failed(format!("it changed node {}, which is not live", self.id(node))))
    }

    /// As in "the edge from node 1 to node 4".
    fn name_edge(&self, from: Node, to: Node) -> String {
        format!("the edge from node {} to node {}", self.id(from), self.id(to))
    }

    #[inline]
    fn retire(&mut self, node: Node) {
        self.live[node] = false;
        self.live_count -= 1;
        self.gone.push(node);
    }
}
