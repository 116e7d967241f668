//! The steps of a solver that keeps its subgames as sets of bits.
//!
//! A large game from practice falls to a handful of attractors, each of which takes a good part of the nodes.
//! Sorting and listing those nodes would then cost more than attracting them, and threads could not share
//! that work. An operation on bits costs the same for a tiny subgame, though, so a solver must fall back on
//! lists if it needs many operations.
//!
//! The solver keeps a stack. A node is *taken* onto it when it gets a provisional winner, and *released* when
//! that is withdrawn. *Heads* are the targets of the top priority, whose moves are chosen last.

use std::ops::Range;

use crate::engine::arena::{Arena, Stop};
use crate::game::graph::attractor::Workspace;
use crate::game::graph::set_attractor::unattracted;
use crate::game::{Node, NodeBits, Player, pieces, pieces_of};

pub(crate) struct SetSolver {
    /// For each node, the move that the latest step gave it.
    moves: Vec<Node>,
    /// The nodes that were taken and not released, each after the target of its move unless it is a head.
    order: Vec<Node>,
    workspace: Workspace,
}

impl SetSolver {
    pub(crate) fn new(arena: &Arena) -> SetSolver {
        SetSolver {
            moves: Node::zeroed(arena.capacity() - 1),
            order: Vec::with_capacity(arena.capacity()),
            workspace: Workspace::new(arena.capacity()),
        }
    }

    /// The number of taken nodes.
    pub(crate) fn height(&self) -> usize {
        self.order.len()
    }

    /// Takes `heads`, which are the targets of an attractor and not yet won.
    pub(crate) fn take_heads(&mut self, heads: &NodeBits) {
        heads.append_to(&mut self.order);
    }

    /// Releases the nodes at `heights`, except those of `kept`.
    pub(crate) fn release(&mut self, heights: Range<usize>, kept: &NodeBits) {
        let mut end = heights.start;
        if !kept.is_empty() {
            for height in heights.clone() {
                let node = self.order[height];
                self.order[end] = node;
                end += usize::from(kept.contains(node));
            }
        }
        self.order.drain(end..heights.end);
    }

    /// Awards what each player has `won`. Those must be the taken nodes, and each region must equal its
    /// winner's attractor to it.
    pub(crate) fn award(self, arena: &mut Arena, won: &[NodeBits; 2]) {
        arena.award_sets(won, self.order, self.moves);
    }

    /// Takes the nodes that `player` attracts to `targets` in `subgame`, and returns what is left of the
    /// subgame.
    pub(crate) fn take_attractor(
        &mut self,
        arena: &Arena,
        player: Player,
        targets: NodeBits,
        subgame: &NodeBits,
    ) -> Result<NodeBits, Stop> {
        arena.check_limits()?;
        let join = |node: Node, via: Node| {
            self.moves[node] = via;
            self.order.push(node);
        };
        let (rest, work) = unattracted(arena.graph(), player, (targets, subgame), join, &mut self.workspace);
        arena.spend(work);
        Ok(rest)
    }

    /// Gives each of `nodes` that `player` owns a move into `region`, which each of them must have.
    pub(crate) fn stay_within(&mut self, arena: &Arena, player: Player, nodes: &NodeBits, region: &NodeBits) {
        let graph = arena.graph();
        let successors = graph.successors.lists();
        let owned = NodeBits::of(&graph.owners, |owner| owner == player).intersection(nodes);
        arena.spend(owned.count());
        graph.team().map(pieces(self.moves.len()).zip(pieces_of(&mut self.moves)), |(piece, moves)| {
            for node in owned.members_in(piece.clone()) {
                let entry = successors.of(node).iter().copied().find(|&next| region.contains(next));
                moves[node.index() - piece.start] = entry.unwrap_or(Node::NONE);
            }
        });
    }
}
