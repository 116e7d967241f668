//! Attractors to a set of targets that leave the arena as it is, with a filter on the nodes they admit.

use crate::arena::Arena;
use crate::graph::attractor::{Region, Workspace, attract};
use crate::ir::{Node, NodeSet, Player};

/// The nodes from which a player can force a play to a target in one or more moves, through admitted nodes.
///
/// As in the paper's permissive attractor, a target is always admitted, but is not *attracted* just by being one.
pub(crate) struct Attractor {
    state: State,
    workspace: Workspace,
    /// The members before this position have had their predecessors looked at.
    expanded: usize,
}

struct State {
    /// The targets and the attracted nodes.
    reached: NodeSet,
    /// For each of them, the successor that attracted it, or `Node::NONE`.
    moves: Vec<Node>,
    resisting: Vec<Node>,
}

impl Attractor {
    pub(crate) fn new(arena: &Arena) -> Attractor {
        let state =
            State { reached: NodeSet::new(arena.capacity()), moves: Vec::new(), resisting: Vec::new() };
        Attractor { state, workspace: Workspace::new(arena.capacity()), expanded: 0 }
    }

    /// Starts again from `targets`.
    pub(crate) fn reset(&mut self, targets: impl IntoIterator<Item = Node>) {
        self.state.reached.clear();
        self.state.moves.clear();
        self.state.resisting.clear();
        self.expanded = 0;
        self.add_targets(targets);
    }

    pub(crate) fn add_targets(&mut self, targets: impl IntoIterator<Item = Node>) {
        for target in targets {
            self.state.reached.insert(target);
        }
        self.state.moves.resize(self.state.reached.members().len(), Node::NONE);
    }

    /// Attracts to the targets that were added since the last call.
    #[inline]
    pub(crate) fn grow(&mut self, arena: &Arena, player: Player, admits: impl Fn(Node) -> bool) {
        self.grow_against(arena, player, admits, |_, _| true);
    }

    /// `grow`, against an opponent who may use only the edges that `may_use` allows.
    #[inline]
    pub(crate) fn grow_against(
        &mut self,
        arena: &Arena,
        player: Player,
        admits: impl Fn(Node) -> bool,
        may_use: impl Fn(Node, Node) -> bool,
    ) {
        let mut region = Filtered { state: &mut self.state, arena, admits, may_use };
        arena.spend(attract(arena.graph(), player, &mut region, self.expanded, &mut self.workspace));
        self.expanded = self.state.moves.len();
    }

    /// Whether `node` is a target or attracted.
    #[inline]
    pub(crate) fn reaches(&self, node: Node) -> bool {
        self.state.reached.contains(node)
    }

    /// The successor that attracted `node`, which is the move to make if the player owns it.
    #[inline]
    pub(crate) fn move_at(&self, node: Node) -> Option<Node> {
        self.state.moves[self.state.reached.position(node)?].some()
    }

    #[inline]
    pub(crate) fn attracts(&self, node: Node) -> bool {
        self.move_at(node).is_some()
    }

    /// The targets and the attracted nodes.
    pub(crate) fn reached(&self) -> &[Node] {
        self.state.reached.members()
    }

    /// `reached`, each with its move or `Node::NONE`.
    pub(crate) fn region(&self) -> impl Iterator<Item = (Node, Node)> {
        self.reached().iter().copied().zip(self.state.moves.iter().copied())
    }

    /// Admitted nodes that an escape keeps out. Until one of them loses an edge, the attractor cannot grow.
    pub(crate) fn resisting(&self) -> impl Iterator<Item = Node> {
        self.state.resisting.iter().copied().filter(|&node| !self.attracts(node))
    }
}

struct Filtered<'a, Admits, MayUse> {
    state: &'a mut State,
    arena: &'a Arena,
    admits: Admits,
    may_use: MayUse,
}

impl<Admits: Fn(Node) -> bool, MayUse: Fn(Node, Node) -> bool> Region for Filtered<'_, Admits, MayUse> {
    const NOTES_RESISTANCE: bool = true;

    #[inline]
    fn members(&self) -> &[Node] {
        self.state.reached.members()
    }

    #[inline]
    fn candidate_count(&self) -> usize {
        self.arena.live_count()
    }

    #[inline]
    fn contains(&self, node: Node) -> bool {
        self.state.reached.contains(node)
    }

    #[inline]
    fn may_join(&self, node: Node) -> bool {
        match self.state.reached.position(node) {
            Some(position) => self.state.moves[position] == Node::NONE,
            None => self.arena.is_live(node) && (self.admits)(node),
        }
    }

    #[inline]
    fn is_escape(&self, from: Node, to: Node) -> bool {
        self.arena.is_live(to) && !self.state.reached.contains(to) && (self.may_use)(from, to)
    }

    #[inline]
    fn join(&mut self, node: Node, via: Node) {
        let position = self.state.reached.insert(node);
        match self.state.moves.get_mut(position) {
            Some(chosen) => *chosen = via,
            None => self.state.moves.push(via),
        }
    }

    #[inline]
    fn resists(&mut self, node: Node) {
        self.state.resisting.push(node);
    }
}
