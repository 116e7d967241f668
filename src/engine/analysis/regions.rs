//! A stack of attractors, each taken from the subgame that the earlier ones leave.
//!
//! Zielonka's algorithm, priority promotion and tangle learning all decompose a game this way, from the
//! highest priority down. They differ in what they do with the regions. To *peel* is to push the next region.

use std::hint::select_unpredictable;
use std::ops::Range;

use crate::engine::arena::Arena;
use crate::game::graph::Sets;
use crate::game::graph::attractor::{Region, Workspace, attract};
use crate::game::{Node, NodeBits, Player};

/// What a region costs a solver however small it is, in steps of an attractor.
const WORK_PER_REGION: usize = 16;

/// One byte, since this is what an attractor looks up for every edge.
#[derive(Clone, Copy, PartialEq, Eq)]
enum State {
    Even,
    Odd,
    Free,
    Outside,
}

impl State {
    #[inline(always)]
    fn taken_by(player: Player) -> State {
        if player == Player::Even { State::Even } else { State::Odd }
    }
}

/// The regions of a subgame, on one stack of nodes.
///
/// A node is outside the subgame, or *free* (in no region yet), or *taken* by a player. The *height* of a
/// taken node is its position on the stack, so regions of higher priority have lower heights. The targets of
/// a region's attractor are its *heads*. A head is *open* if its player cannot keep the next move out of the
/// free nodes, and else *closed*.
pub(crate) struct Regions {
    states: Vec<State>,
    /// The stack, in its first `height` entries.
    taken: Vec<Node>,
    /// The move of each taken node, by height. Heads have `Node::NONE` at first.
    moves: Vec<Node>,
    /// The height of each taken node. Empty unless the stack was made by `with_heights`.
    heights: Vec<u32>,
    height: usize,
    /// The height at which no node is free.
    full_height: usize,
    workspace: Workspace,
}

/// The attractor to the highest free priority.
pub(crate) struct Peeled {
    pub(crate) player: Player,
    pub(crate) heights: Range<usize>,
    /// The positions in the priority order that hold the heads. All free nodes come before them.
    pub(crate) span: Range<usize>,
}

impl Regions {
    /// Starts with every live node free.
    pub(crate) fn new(arena: &Arena) -> Regions {
        let states = arena
            .liveness()
            .iter()
            .map(|&is_live| if is_live { State::Free } else { State::Outside })
            .collect();
        let full_height = arena.live_count();
        let taken = Node::zeroed(full_height + 1);
        let moves = Node::zeroed(full_height + 1);
        Regions {
            states,
            taken,
            moves,
            heights: Vec::new(),
            height: 0,
            full_height,
            workspace: Workspace::new(arena.capacity()),
        }
    }

    /// Like `new`, for a solver that calls `height_of`, `move_at` or `is_above`.
    pub(crate) fn with_heights(arena: &Arena) -> Regions {
        let mut regions = Regions::new(arena);
        regions.heights = vec![0; arena.capacity()];
        regions
    }

    /// The taken nodes, bottom first.
    pub(crate) fn taken(&self) -> &[Node] {
        &self.taken[..self.height]
    }

    pub(crate) fn height(&self) -> usize {
        self.height
    }

    pub(crate) fn free_count(&self) -> usize {
        self.full_height - self.height
    }

    #[inline]
    pub(crate) fn is_free(&self, node: Node) -> bool {
        self.states[node] == State::Free
    }

    #[inline]
    pub(crate) fn is_taken_by(&self, node: Node, player: Player) -> bool {
        self.states[node] == State::taken_by(player)
    }

    /// Whether `node` was free when the stack had this height, and so is now free or taken since.
    #[inline]
    pub(crate) fn is_above(&self, node: Node, height: usize) -> bool {
        self.is_free(node) || (self.states[node] != State::Outside && self.height_of(node) >= height)
    }

    /// The height of a taken node.
    #[inline]
    pub(crate) fn height_of(&self, node: Node) -> usize {
        self.heights[node] as usize
    }

    /// The move of a taken node, as a list of one or none.
    #[inline]
    pub(crate) fn move_at(&self, node: Node) -> &[Node] {
        let chosen = &self.moves[self.height_of(node)];
        if *chosen == Node::NONE { &[] } else { std::slice::from_ref(chosen) }
    }

    /// The nodes from `height` up, with their moves.
    pub(crate) fn region(&self, height: usize) -> impl Iterator<Item = (Node, Node)> {
        self.taken()[height..].iter().copied().zip(self.moves[height..].iter().copied())
    }

    /// Finds the first head in `heights` that has no move yet, and returns its height and the head. The range
    /// then starts after that height.
    #[inline]
    pub(crate) fn next_head(&self, heights: &mut Range<usize>) -> Option<(usize, Node)> {
        let height =
            heights.start + self.moves[heights.clone()].iter().position(|&chosen| chosen == Node::NONE)?;
        heights.start = height + 1;
        Some((height, self.taken[height]))
    }

    #[inline]
    pub(crate) fn set_move(&mut self, height: usize, chosen: Node) {
        self.moves[height] = chosen;
    }

    /// Takes those of `nodes` for `player` that are free, each with its move.
    #[inline]
    pub(crate) fn take(&mut self, player: Player, nodes: impl IntoIterator<Item = (Node, Node)>) {
        self.grow(player, |stack, _| {
            for (node, chosen) in nodes {
                // Whether a node is free is hard to predict, so it is written anyway and then kept or not.
                let is_free = stack.may_join(node);
                stack.states[node] = select_unpredictable(is_free, stack.state, stack.states[node]);
                stack.taken[stack.height] = node;
                stack.moves[stack.height] = chosen;
                stack.height += usize::from(is_free);
            }
        });
    }

    /// Takes the free nodes that `player` can attract to those from `height` up.
    pub(crate) fn attract(&mut self, arena: &Arena, player: Player, height: usize) {
        self.grow(player, |stack, workspace| {
            arena.spend(attract(arena.graph(), player, stack, height, workspace))
        });
    }

    #[inline(always)]
    fn grow(&mut self, player: Player, grow: impl FnOnce(&mut Stack<'_>, &mut Workspace)) {
        let Regions { states, taken, moves, heights, height, full_height, workspace } = self;
        let mut stack = Stack {
            states,
            taken,
            moves,
            height: *height,
            full_height: *full_height,
            state: State::taken_by(player),
        };
        grow(&mut stack, workspace);
        let added = std::mem::replace(height, stack.height)..stack.height;
        if !heights.is_empty() {
            for height in added {
                heights[taken[height]] = height as u32;
            }
        }
    }

    /// Takes the nodes of the highest free priority as heads, or returns `None` if no node is free or if that
    /// priority does not favour a `wanted` player. `order` ascends in priority and holds every free node.
    #[inline]
    pub(crate) fn take_heads(
        &mut self,
        arena: &Arena,
        order: &[Node],
        wanted: Option<Player>,
    ) -> Option<Peeled> {
        let top =
            if self.free_count() == 0 { None } else { order.iter().rposition(|&node| self.is_free(node)) }?;

        let priority = arena.priority(order[top]);
        let start = self.height();
        let player = Some(Player::of_priority(priority))
            .filter(|&player| wanted.is_none_or(|wanted| wanted == player))?;
        // Galloping finds the start of a short run at once, and of a long one without reading each priority.
        let reach = std::iter::successors(Some(1), |reach| Some(2 * reach))
            .find(|&reach| reach > top || arena.priority(order[top - reach]) < priority)?;
        let lowest = (top + 1).saturating_sub(reach);
        let first = lowest + order[lowest..top].partition_point(|&node| arena.priority(node) < priority);
        self.take(player, order[first..=top].iter().map(|&node| (node, Node::NONE)));
        arena.meter.scan(order.len() - first);
        arena.spend(WORK_PER_REGION);
        Some(Peeled { player, heights: start..self.height(), span: first..top + 1 })
    }

    /// Takes the next region, with `Regions::attract` or something stronger as `attract`.
    ///
    /// Priorities of one parity with no free node of the other between them act as one, which saves most of
    /// the regions in games with many priorities.
    #[inline]
    pub(crate) fn peel(
        &mut self,
        arena: &Arena,
        order: &[Node],
        mut attract: impl FnMut(&mut Regions, Player, usize),
    ) -> Option<Peeled> {
        let mut region = self.take_heads(arena, order, None)?;
        attract(self, region.player, region.heights.start);
        while let Some(more) = self.take_heads(arena, &order[..region.span.start], Some(region.player)) {
            attract(self, region.player, more.heights.start);
            region.span.start = more.span.start;
        }
        region.heights.end = self.height();
        Some(region)
    }

    /// A move from a head of the topmost region to a node that `player` has taken. Returns `None` if the head
    /// is open: it has no such move, or the opponent owns it and can move to a free node.
    #[inline]
    pub(crate) fn closing_move(&self, arena: &Arena, head: Node, player: Player) -> Option<Node> {
        if arena.owner(head) != player && arena.find_edge(head, |next| self.is_free(next)).is_some() {
            return None;
        }
        // She has no edge into her earlier regions, or those would have attracted the head.
        arena.find_edge(head, |next| self.is_taken_by(next, player))
    }

    /// Once the subgame that `region` left is solved, gives moves to the heads that its player keeps. Returns
    /// the heads that the opponent attracts in one step, each with his move if he owns it.
    pub(crate) fn lost_heads(&mut self, arena: &Arena, region: &Peeled) -> Vec<(Node, Node)> {
        let is_lowest = region.heights.end == self.height;
        let mut heights = region.heights.clone();
        let mut lost = Vec::new();
        while let Some((height, head)) = self.next_head(&mut heights) {
            let owner = arena.owner(head);
            if is_lowest && owner != region.player {
                continue;
            }
            // An edge into a region that its owner took at a higher level would have attracted the head
            // there.
            match (arena.find_edge(head, |next| self.is_taken_by(next, owner)), owner == region.player) {
                (Some(next), true) => self.set_move(height, next),
                (Some(next), false) => lost.push((head, next)),
                (None, true) => lost.push((head, Node::NONE)),
                (None, false) => {}
            }
        }
        lost
    }

    /// Takes a region that `player` wins in the current subgame, and its attractor.
    pub(crate) fn settle(
        &mut self,
        arena: &Arena,
        player: Player,
        region: impl IntoIterator<Item = (Node, Node)>,
    ) {
        let height = self.height;
        self.take(player, region);
        self.attract(arena, player, height);
    }

    /// Frees the nodes from `height` up, except those of `keeper`, which move down to close the gaps.
    pub(crate) fn release(&mut self, arena: &Arena, height: usize, keeper: Option<Player>) {
        arena.meter.scan(self.height - height);
        debug_assert!(keeper.is_none() || self.heights.is_empty());
        let states = self.states.as_mut_slice();
        let taken = &mut self.taken[..self.height];
        let moves = &mut self.moves[..self.height];
        let mut kept = height;
        let kept_state = keeper.map_or(State::Free, State::taken_by);
        for position in height..taken.len() {
            let node = taken[position];
            let is_kept = states[node] == kept_state;
            taken[kept] = node;
            moves[kept] = moves[position];
            kept += usize::from(is_kept);
            states[node] = select_unpredictable(is_kept, kept_state, State::Free);
        }
        self.height = kept;
    }

    /// Frees the nodes at `heights`, and lets those above slide down.
    pub(crate) fn release_between(&mut self, arena: &Arena, heights: Range<usize>) {
        arena.meter.scan(self.height - heights.start);
        for &node in &self.taken[heights.clone()] {
            self.states[node] = State::Free;
        }
        self.taken.copy_within(heights.end..self.height, heights.start);
        self.moves.copy_within(heights.end..self.height, heights.start);
        self.height -= heights.len();
        for height in heights.start..self.height {
            self.heights[self.taken[height]] = height as u32;
        }
    }

    /// Makes `nodes` the subgame, all free. They must include every node that is free now.
    pub(crate) fn restart(&mut self, nodes: &[Node]) {
        for &node in &self.taken[..self.height] {
            self.states[node] = State::Outside;
        }
        for &node in nodes {
            self.states[node] = State::Free;
        }
        self.height = 0;
        self.full_height = nodes.len();
    }

    /// Empties the stack: `decided` leave the subgame, and the other nodes become free.
    pub(crate) fn restart_without(&mut self, arena: &Arena, decided: &[Node]) {
        self.release(arena, 0, None);
        for &node in decided {
            self.states[node] = State::Outside;
        }
        self.full_height -= decided.len();
    }

    /// Awards each node below `height` to its taker.
    pub(crate) fn award_below(self, height: usize, arena: &mut Arena) {
        let Regions { states, mut taken, moves, .. } = self;
        taken.truncate(height);
        arena.award_each(
            taken,
            &moves,
            |node| if states[node] == State::Even { Player::Even } else { Player::Odd },
        );
    }
}

/// The arrays of `Regions` while one player takes nodes.
struct Stack<'a> {
    states: &'a mut [State],
    taken: &'a mut [Node],
    moves: &'a mut [Node],
    height: usize,
    full_height: usize,
    state: State,
}

impl Region for Stack<'_> {
    const NOTES_RESISTANCE: bool = false;

    #[inline(always)]
    fn members(&self) -> &[Node] {
        &self.taken[..self.height]
    }

    #[inline(always)]
    fn candidate_count(&self) -> usize {
        self.full_height - self.height
    }

    /// Also true for the player's earlier regions. That is harmless, as none of her free nodes has an edge
    /// into those.
    #[inline(always)]
    fn contains(&self, node: Node) -> bool {
        self.states[node] == self.state
    }

    #[inline(always)]
    fn may_join(&self, node: Node) -> bool {
        self.states[node] == State::Free
    }

    #[inline(always)]
    fn is_escape(&self, _from: Node, to: Node) -> bool {
        self.states[to] == State::Free
    }

    #[inline(always)]
    fn join(&mut self, node: Node, via: Node) {
        self.states[node] = self.state;
        self.taken[self.height] = node;
        self.moves[self.height] = via;
        self.height += 1;
    }

    fn sets(&self) -> Sets {
        let free = NodeBits::of(self.states, |state| state == State::Free);
        let inside = NodeBits::of(self.states, |state| state == self.state);
        Sets { inside, candidates: free.clone(), escapes: free }
    }
}
