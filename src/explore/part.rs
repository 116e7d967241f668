//! The part of a game that has been explored, and the explicit games that are built from it for the passes.

use crate::game::{Adjacency, Game, Node, Player, drop_repeats};
use crate::support::error::Error;
use crate::support::limits;

/// The number of a state, explored or not. An implicit game numbers its states in the order in which they are
/// first seen, and an explicit game uses its own node numbers.
pub(super) type Id = u32;

/// The explored states. A state is *explored* once its successors have been asked for, and then becomes a
/// node. Nodes are numbered in the order of exploring, so the start is node 0.
#[derive(Default)]
pub(super) struct Part {
    /// By id, the node of each explored state. Ids past the end of this vector are unexplored too.
    nodes: Vec<Node>,
    ids: Vec<Id>,
    priorities: Vec<u32>,
    owners: Vec<Player>,
    /// Where the successors of each node end in `successors`.
    ends: Vec<u32>,
    successors: Vec<Id>,
}

impl Part {
    pub(super) fn len(&self) -> usize {
        self.ids.len()
    }

    /// The number of nodes plus the number of edges.
    pub(super) fn size(&self) -> usize {
        self.len() + self.successors.len()
    }

    #[inline]
    pub(super) fn node(&self, id: Id) -> Option<Node> {
        self.nodes.get(id as usize)?.some()
    }

    pub(super) fn id(&self, node: Node) -> Id {
        self.ids[node]
    }

    pub(super) fn owner(&self, node: Node) -> Player {
        self.owners[node]
    }

    pub(super) fn priority(&self, node: Node) -> u32 {
        self.priorities[node]
    }

    #[inline]
    pub(super) fn successors(&self, node: Node) -> &[Id] {
        let start = node.index().checked_sub(1).map_or(0, |before| self.ends[before]);
        &self.successors[start as usize..self.ends[node] as usize]
    }

    /// Adds a state that is not explored yet. `successors` may have repeats.
    pub(super) fn add(
        &mut self,
        id: Id,
        owner: Player,
        priority: u32,
        successors: &mut [Id],
    ) -> Result<Node, Error> {
        if priority > i32::MAX as u32 {
            return Err(Error::Build(format!(
                "a state has priority {priority}, but the highest is {}",
                i32::MAX
            )));
        }
        let (nodes, edges) = (self.len() + 2, self.size() + successors.len());
        limits::check_game_size(nodes as u128, edges as u128).map_err(Error::TooLarge)?;
        let node = Node::at(self.len());
        if self.nodes.len() <= id as usize {
            self.nodes.resize(id as usize + 1, Node::NONE);
        }
        self.nodes[id as usize] = node;
        self.ids.push(id);
        self.owners.push(owner);
        self.priorities.push(priority);
        let distinct = drop_repeats(successors);
        self.successors.extend_from_slice(&successors[..distinct]);
        self.ends.push(self.successors.len() as u32);
        Ok(node)
    }

    /// The part as a game with the same nodes, and only the edges to explored nodes that `keeps` accepts. A
    /// node that loses all its edges gets one to a further node, a sink that `sink_winner` wins. If
    /// `marks_every_loss`, a node gets that edge as soon as it loses any of its own.
    pub(super) fn game(
        &self,
        keeps: impl Fn(Node) -> bool,
        sink_winner: Player,
        marks_every_loss: bool,
    ) -> Game {
        let sink = Node::at(self.len());
        let mut starts = Vec::with_capacity(self.len() + 2);
        let mut targets = Vec::with_capacity(self.successors.len() + 1);
        let mut has_sink = false;
        starts.push(0);
        for node in Node::range(self.len()) {
            let (before, all) = (targets.len(), self.successors(node));
            targets.extend(all.iter().filter_map(|&id| self.node(id)).filter(|&next| keeps(next)));
            let kept = targets.len() - before;
            if kept < all.len() && (kept == 0 || marks_every_loss) {
                targets.push(sink);
                has_sink = true;
            }
            starts.push(targets.len() as u32);
        }
        if has_sink {
            targets.push(sink);
            starts.push(targets.len() as u32);
        }
        let priorities =
            self.priorities.iter().copied().chain(has_sink.then_some(sink_winner as u32)).collect();
        let owners = self.owners.iter().copied().chain(has_sink.then_some(sink_winner)).collect();
        Game::new(priorities, owners, Adjacency::from_parts(starts, targets))
    }
}
