//! Computes up to 64 attractors at once, with one bit of a machine word for each. Where they overlap, they
//! share the work.
//!
//! A node that joins some attractors *offers* them to its predecessors. A predecessor that belongs to the
//! attracting player joins all attractors that it is offered. One that belongs to the opponent joins those
//! from which it has no escape.

use super::worklist::Worklist;
use crate::engine::arena::{Arena, Stop};
use crate::game::graph::Graph;
use crate::game::graph::watches::find_from;
use crate::game::{Node, NodeSet, Player};

/// A set of attractors as a bit mask. As in SIMD, each bit position is a *lane*.
pub(super) type Lanes = u64;

/// A node is a *hub* if more than one in this many nodes are its predecessors.
const HUB_PART: usize = 8;

#[derive(Clone)]
pub(super) struct Attractors {
    touched: NodeSet,
    /// The state of each touched node, by its position in `touched`.
    cells: Vec<Cell>,
    queue: Worklist,
    /// The attracting player's moves, as a linked list for each node. `None` if moves are not recorded.
    moves: Option<Vec<Move>>,
    /// For each node, whether it is a hub whose predecessors all belong to its owner's opponent. When such a
    /// hub of the attracting player joins, its lanes are offered later to all of the opponent's nodes in one
    /// sweep, which is cheaper than hub by hub.
    is_bipartite_hub: Vec<bool>,
    /// The lanes in which such a hub has joined since the last `flush_offers`.
    deferred: Lanes,
    /// For each node, the lanes that other hubs have offered to it since the last `flush_offers`. Collecting
    /// them here takes no branch.
    gathered: Vec<Lanes>,
    has_gathered: bool,
    /// For each node of the opponent, the position of the edge where the last search for an escape ended.
    /// That edge is often an escape in the next batch too.
    watches: Vec<u32>,
}

#[derive(Clone, Copy, Default)]
struct Cell {
    /// The lanes in which the node is a target or attracted.
    inside: Lanes,
    attracted: Lanes,
    /// The lanes in which a successor has come inside since the node was last looked at.
    offered: Lanes,
    /// The index of the node's last entry in `moves` plus 1, or 0 if it has none.
    last_move: u32,
}

#[derive(Clone)]
struct Move {
    lanes: Lanes,
    to: Node,
    previous: u32,
}

/// Who attracts, and through what.
pub(super) struct Rules<'a, Admits, MayUse> {
    /// The arena's own graph, or that of its [twins](super::twins).
    pub(super) graph: &'a Graph,
    pub(super) player: Player,
    /// The lanes in which a live node may be attracted.
    pub(super) admits: Admits,
    /// Whether the opponent may use an edge.
    pub(super) may_use: MayUse,
}

impl Attractors {
    /// Empty attractors that record no moves.
    pub(super) fn new(arena: &Arena) -> Attractors {
        let mut is_bipartite_hub = vec![false; arena.capacity()];
        for node in arena.nodes().filter(|&node| has_many_predecessors(arena, node)) {
            is_bipartite_hub[node] =
                arena.predecessors(node).all(|other| arena.owner(other) != arena.owner(node));
        }
        Attractors {
            touched: NodeSet::new(arena.capacity()),
            cells: Vec::new(),
            queue: Worklist::new(arena),
            moves: None,
            is_bipartite_hub,
            deferred: 0,
            gathered: vec![0; arena.capacity() + 1],
            has_gathered: false,
            watches: vec![0; arena.capacity()],
        }
    }

    /// A copy that records the attracting player's moves.
    pub(super) fn with_moves(&self) -> Attractors {
        Attractors { moves: Some(Vec::new()), ..self.clone() }
    }

    /// The order in which nodes are looked at, or `None` if the game has a bipartite hub. Such a hub offers
    /// its lanes to all of the opponent's nodes, which relies on the arena's own edges and so rules out the
    /// graph of twins.
    pub(super) fn order_unless_hubs(&self) -> Option<&[Node]> {
        (!self.is_bipartite_hub.contains(&true)).then(|| self.queue.order())
    }

    pub(super) fn clear(&mut self) {
        self.touched.clear();
        self.cells.clear();
        if let Some(moves) = &mut self.moves {
            moves.clear();
        }
    }

    /// Empties the attractors and numbers `nodes` first, so that `lane_of` finds them.
    pub(super) fn clear_for(&mut self, nodes: &[Node]) {
        self.clear();
        for &node in nodes {
            self.cell_of(node);
        }
    }

    /// Bit `i` if `node` is the `i`th of the `count` nodes given to `clear_for`, and 0 for any other node.
    #[inline]
    pub(super) fn lane_of(&self, node: Node, count: usize) -> Lanes {
        match self.touched.position(node) {
            Some(position) if position < count => 1 << position,
            _ => 0,
        }
    }

    /// Adds targets, each in some lanes, and attracts to them.
    #[inline]
    pub(super) fn extend(
        &mut self,
        arena: &Arena,
        targets: impl Iterator<Item = (Node, Lanes)>,
        rules: &Rules<'_, impl Fn(Node) -> Lanes, impl Fn(Node, Node) -> bool>,
    ) -> Result<(), Stop> {
        for (target, lanes) in targets {
            let position = self.cell_of(target);
            self.enter(arena, position, lanes, rules);
        }
        loop {
            if self.queue.is_empty() && (self.deferred != 0 || self.has_gathered) {
                self.flush_offers(arena, rules);
            }
            let Some(node) = self.queue.pop() else { return Ok(()) };
            arena.check_limits()?;
            let position = self.touched.number(node);
            let mut lanes = std::mem::take(&mut self.cells[position].offered);
            if arena.owner(node) != rules.player {
                lanes = self.without_escape(arena, node, lanes, rules);
            }
            self.cells[position].attracted |= lanes;
            self.enter(arena, position, lanes, rules);
        }
    }

    /// The lanes in which `node` is a target or attracted.
    #[inline]
    pub(super) fn inside(&self, node: Node) -> Lanes {
        self.touched.position(node).map_or(0, |position| self.cells[position].inside)
    }

    #[inline]
    pub(super) fn attracted(&self, node: Node) -> Lanes {
        self.touched.position(node).map_or(0, |position| self.cells[position].attracted)
    }

    /// Each touched node with the lanes in which it is a target or attracted, which may be none.
    pub(super) fn members(&self) -> impl Iterator<Item = (Node, Lanes)> {
        self.touched.members().iter().zip(&self.cells).map(|(&node, cell)| (node, cell.inside))
    }

    /// The attracting player's move at `node` in `lane`, if moves are recorded and she has one there.
    pub(super) fn move_at(&self, node: Node, lane: Lanes) -> Option<Node> {
        let mut number = self.cells[self.touched.position(node)?].last_move;
        loop {
            let chosen = &self.moves.as_ref()?[number.checked_sub(1)? as usize];
            if chosen.lanes & lane != 0 {
                return Some(chosen.to);
            }
            number = chosen.previous;
        }
    }

    /// Adds the node at `position` to `lanes`, and offers the new ones among them to its predecessors.
    #[inline(always)]
    fn enter(
        &mut self,
        arena: &Arena,
        position: usize,
        lanes: Lanes,
        rules: &Rules<'_, impl Fn(Node) -> Lanes, impl Fn(Node, Node) -> bool>,
    ) {
        let lanes = lanes & !self.cells[position].inside;
        if lanes == 0 {
            return;
        }
        self.cells[position].inside |= lanes;
        let member = self.touched.members()[position];
        if self.is_bipartite_hub[member] && arena.owner(member) == rules.player {
            self.deferred |= lanes;
            return;
        }
        let sources = rules.graph.predecessors().of(member);
        if self.moves.is_none() && HUB_PART * sources.len() > arena.capacity() {
            for &node in sources {
                self.gathered[node] |= lanes;
            }
            arena.meter.scan(sources.len());
            self.has_gathered = true;
            return;
        }
        arena.spend(1 + sources.len());
        for &node in sources.iter().filter(|&&node| arena.is_live(node)) {
            let (position, new) = self.offer(node, lanes & (rules.admits)(node));
            if let Some(moves) = &mut self.moves
                && new != 0
                && arena.owner(node) == rules.player
            {
                let cell = &mut self.cells[position];
                moves.push(Move { lanes: new, to: member, previous: cell.last_move });
                cell.last_move = moves.len() as u32;
            }
        }
    }

    /// Makes the offers that hubs have put off, in one sweep over all nodes.
    fn flush_offers(
        &mut self,
        arena: &Arena,
        rules: &Rules<'_, impl Fn(Node) -> Lanes, impl Fn(Node, Node) -> bool>,
    ) {
        let deferred = std::mem::take(&mut self.deferred);
        self.has_gathered = false;
        for node in arena.nodes() {
            let gathered = std::mem::take(&mut self.gathered[node]);
            let lanes = if arena.owner(node) == rules.player { gathered } else { gathered | deferred };
            self.offer(node, lanes & (rules.admits)(node));
        }
    }

    /// Offers `lanes` to `node`. Returns its position in `cells`, and the lanes in which it was neither
    /// attracted nor on offer before. The position is meaningless if `lanes` is empty.
    #[inline(always)]
    fn offer(&mut self, node: Node, lanes: Lanes) -> (usize, Lanes) {
        if lanes == 0 {
            return (0, 0);
        }
        let position = self.cell_of(node);
        let cell = &mut self.cells[position];
        let new = lanes & !(cell.attracted | cell.offered);
        if cell.offered == 0 && new != 0 {
            self.queue.push(node);
        }
        cell.offered |= new;
        (position, new)
    }

    /// The lanes among `lanes` in which every edge from `node` that the opponent may use leads into the
    /// attractor.
    #[inline(always)]
    fn without_escape(
        &mut self,
        arena: &Arena,
        node: Node,
        mut lanes: Lanes,
        rules: &Rules<'_, impl Fn(Node) -> Lanes, impl Fn(Node, Node) -> bool>,
    ) -> Lanes {
        let mut watch = self.watches[node];
        let mut steps = 0;
        find_from(&mut watch, rules.graph.successors.of(node), |&next| {
            steps += 1;
            if arena.is_live(next) && (rules.may_use)(node, next) {
                lanes &= self.inside(next);
            }
            lanes == 0
        });
        self.watches[node] = watch;
        arena.spend(steps);
        lanes
    }

    #[inline(always)]
    fn cell_of(&mut self, node: Node) -> usize {
        let position = self.touched.number(node);
        if position == self.cells.len() {
            self.cells.push(Cell::default());
        }
        position
    }
}

#[inline]
pub(super) fn has_many_predecessors(arena: &Arena, node: Node) -> bool {
    HUB_PART * arena.graph().predecessors().of(node).len() > arena.capacity()
}
