//! Computes attractors through a chosen set of nodes, without changing the arena.

use crate::engine::arena::Arena;
use crate::game::graph::Sets;
use crate::game::graph::attractor::{Region, Workspace, attract};
use crate::game::{Node, NodeBits, NodeSet, Player};

/// The nodes from which a player can force a play to a target in one or more moves, through admitted nodes.
///
/// Admitting all nodes gives the plain attractor, and admitting those up to a priority the paper's monotone
/// one. A target is always admitted, but is not *attracted* just by being one. Each use costs what it
/// touches, so make one for an arena and keep it. Its methods may panic on the nodes of a larger arena.
#[derive(Debug)]
pub struct Attractor {
    state: State,
    workspace: Workspace,
    /// The members before this position have had their predecessors looked at.
    expanded: usize,
}

#[derive(Debug)]
struct State {
    /// The targets and the attracted nodes.
    reached: NodeSet,
    /// For each of them, the successor that attracted it, or `Node::NONE`.
    moves: Vec<Node>,
    resisting: Vec<Node>,
    /// Whether `resisting` has gaps.
    has_skipped: bool,
}

impl Attractor {
    /// An empty attractor with room for the nodes of `arena`.
    pub fn new(arena: &Arena) -> Attractor {
        let state = State {
            reached: NodeSet::new(arena.capacity()),
            moves: Vec::new(),
            resisting: Vec::new(),
            has_skipped: false,
        };
        Attractor { state, workspace: Workspace::new(arena.capacity()), expanded: 0 }
    }

    /// Computes the attractor of `player` to the live `targets`, in place of the last one.
    #[inline]
    pub fn attract(
        &mut self,
        arena: &Arena,
        player: Player,
        targets: impl IntoIterator<Item = Node>,
        admits: impl Fn(Node) -> bool,
    ) {
        self.reset([]);
        self.extend(arena, player, targets, admits);
    }

    /// Adds targets and attracts on, as for a layer of the paper's `layeredAttr`. The arena and the player
    /// must be as before, and `admits` must not let in a node that it kept out before.
    #[inline]
    pub fn extend(
        &mut self,
        arena: &Arena,
        player: Player,
        targets: impl IntoIterator<Item = Node>,
        admits: impl Fn(Node) -> bool,
    ) {
        let earlier = self.nodes().len();
        self.add_targets(targets.into_iter().filter(|&target| arena.is_live(target)));
        if earlier > 0 {
            // A target that was kept out has yet to be tried against the earlier members.
            for position in earlier..self.nodes().len() {
                let target = self.nodes()[position];
                if arena.owner(target) == player || arena.successors(target).all(|next| self.contains(next)) {
                    self.state.moves[position] =
                        arena.find_edge(target, |next| self.contains(next)).unwrap_or(Node::NONE);
                }
            }
        }
        self.grow_within(arena, player, admits, |_| true);
    }

    /// Starts again from `targets`.
    pub(crate) fn reset(&mut self, targets: impl IntoIterator<Item = Node>) {
        self.state.reached.clear();
        self.state.moves.clear();
        self.state.resisting.clear();
        self.state.has_skipped = false;
        self.expanded = 0;
        self.add_targets(targets);
    }

    pub(crate) fn add_targets(&mut self, targets: impl IntoIterator<Item = Node>) {
        for target in targets {
            self.state.reached.insert(target);
        }
        self.state.moves.resize(self.state.reached.members().len(), Node::NONE);
    }

    /// Attracts to the new targets, against an opponent who may use only the edges that `may_use` allows.
    #[inline]
    pub(crate) fn grow_against(
        &mut self,
        arena: &Arena,
        player: Player,
        admits: impl Fn(Node) -> bool,
        may_use: impl Fn(Node, Node) -> bool,
    ) {
        self.grow(arena, player, admits, may_use, true);
    }

    /// Attracts to the new targets, against an opponent who may move only to the nodes that `is_present`
    /// accepts.
    #[inline]
    pub(crate) fn grow_within(
        &mut self,
        arena: &Arena,
        player: Player,
        admits: impl Fn(Node) -> bool,
        is_present: impl Fn(Node) -> bool,
    ) {
        self.grow(arena, player, admits, |_, to| is_present(to), false);
    }

    #[inline]
    fn grow(
        &mut self,
        arena: &Arena,
        player: Player,
        admits: impl Fn(Node) -> bool,
        may_use: impl Fn(Node, Node) -> bool,
        filters_edges: bool,
    ) {
        let mut region = Filtered { state: &mut self.state, arena, admits, may_use, filters_edges };
        arena.spend(attract(arena.graph(), player, &mut region, self.expanded, &mut self.workspace));
        self.expanded = self.state.moves.len();
    }

    /// Whether `node` is a target or attracted.
    #[inline]
    pub fn contains(&self, node: Node) -> bool {
        self.state.reached.contains(node)
    }

    /// The successor that attracted `node`, which is the move to make if the player owns it.
    #[inline]
    pub fn move_at(&self, node: Node) -> Option<Node> {
        self.state.moves[self.state.reached.position(node)?].some()
    }

    /// Whether the player can force a play from `node` to a target in one or more moves.
    #[inline]
    pub fn attracts(&self, node: Node) -> bool {
        self.move_at(node).is_some()
    }

    /// The targets and the attracted nodes, in the order of joining.
    pub fn nodes(&self) -> &[Node] {
        self.state.reached.members()
    }

    /// The targets and the attracted nodes, each with the successor that attracted it.
    ///
    /// If the attractor is fatal, this is what [`Arena::award`] takes. Targets that are won for another
    /// reason need moves of their own: award those alone, since `award` adds the attractor.
    pub fn region(&self) -> impl Iterator<Item = (Node, Option<Node>)> {
        self.moves().map(|(node, chosen)| (node, chosen.some()))
    }

    /// `region`, with `Node::NONE` for no move.
    pub(crate) fn moves(&self) -> impl Iterator<Item = (Node, Node)> {
        self.nodes().iter().copied().zip(self.state.moves.iter().copied())
    }

    /// The opponent's admitted nodes that have an edge into the attractor but also an escape, and perhaps
    /// more. The attractor cannot grow until one of them loses an edge.
    pub(crate) fn resisting(&self, arena: &Arena) -> impl Iterator<Item = Node> {
        let unnoted = if self.state.has_skipped { self.nodes() } else { &[] };
        let sources = unnoted.iter().flat_map(|&node| arena.predecessors(node));
        self.state.resisting.iter().copied().chain(sources).filter(|&node| !self.attracts(node))
    }
}

struct Filtered<'a, Admits, MayUse> {
    state: &'a mut State,
    arena: &'a Arena,
    admits: Admits,
    may_use: MayUse,
    filters_edges: bool,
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
        let position = self.state.reached.number(node);
        match self.state.moves.get_mut(position) {
            Some(chosen) => *chosen = via,
            None => self.state.moves.push(via),
        }
    }

    #[inline]
    fn resists(&mut self, node: Node) {
        self.state.resisting.push(node);
    }

    fn skip_resistance(&mut self) {
        self.state.has_skipped = true;
    }

    #[inline]
    fn filters_edges(&self) -> bool {
        self.filters_edges
    }

    fn sets(&self) -> Sets {
        let inside = self.state.reached.bits();
        let mut candidates = NodeBits::of(self.arena.liveness(), |is_live| is_live);
        let mut escapes = candidates.without(&inside);
        candidates.retain(|node| self.may_join(node));
        escapes.retain(|node| (self.may_use)(Node::NONE, node));
        Sets { inside, candidates, escapes }
    }
}
