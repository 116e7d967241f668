//! Copies part of an arena into a new arena, so that passes on the part cost only the part's size.

use std::sync::Arc;

use super::{Arena, Stop, history};
use crate::game::graph::attractor::Workspace;
use crate::game::{Adjacency, Game, Node, NodeSet, Player, Solution};

/// Makes subgames of one arena, one at a time, and translates results on the latest subgame back to the
/// arena.
pub(crate) struct Subgames {
    members: NodeSet,
}

impl Arena {
    /// The live nodes as a game of their own. The id of a node there is its [index](Node::index) here, from
    /// which [`Arena::node`] leads back.
    pub fn game(&self) -> Game {
        let mut game = Subgames::new(self).game(self, self.nodes());
        game.ids = Arc::new(self.nodes().map(|node| node.index() as u64).collect());
        game.start = self.start().and_then(|start| game.node(start.index() as u64));
        game
    }
}

impl Subgames {
    pub(crate) fn new(arena: &Arena) -> Subgames {
        Subgames { members: NodeSet::new(arena.capacity()) }
    }

    /// Reuses an allocated set, so that making a small subgame takes no time in proportion to the arena's
    /// size.
    pub(super) fn with_scratch(members: NodeSet) -> Subgames {
        Subgames { members }
    }

    pub(super) fn into_scratch(self) -> NodeSet {
        self.members
    }

    /// The game on `nodes`, each of which must have a successor among them. Its node `i` is the `i`th of
    /// them.
    pub(crate) fn game(&mut self, arena: &Arena, nodes: impl IntoIterator<Item = Node>) -> Game {
        self.members.assign(nodes);
        let members = self.members.members();
        let mut successors = Adjacency::default();
        for &node in members {
            successors
                .push(arena.successors(node).filter_map(|next| self.members.position(next)).map(Node::at));
        }
        // Building the copy's predecessor lists will cost as much again.
        arena.spend(members.len() + successors.edge_count());
        let priorities = members.iter().map(|&node| arena.priority(node)).collect();
        Game::new(priorities, members.iter().map(|&node| arena.owner(node)).collect(), successors)
    }

    /// An arena for [`Subgames::game`]. It has no start node, so that `reachable` leaves it alone.
    pub(crate) fn arena(&mut self, arena: &Arena, nodes: impl IntoIterator<Item = Node>) -> Arena {
        let game = self.game(arena, nodes);
        let input_nodes = Some(self.members.members().iter().map(|&node| arena.input_node(node)).collect());
        let mut subgame = Arena {
            start: None,
            input_nodes,
            input_ids: Arc::clone(&arena.input_ids),
            solver: arena.solver,
            ..Arena::new(&game)
        };
        subgame.use_threads(arena.graph.threads);
        subgame
    }

    /// Lets `run` work on the game on `nodes`. Returns that subgame as `run` left it, even if it was stopped.
    pub(crate) fn run(
        &mut self,
        arena: &mut Arena,
        nodes: impl IntoIterator<Item = Node>,
        run: impl FnOnce(&mut Arena) -> Result<(), Stop>,
    ) -> (Arena, Result<(), Stop>) {
        let mut subgame = self.arena(arena, nodes);
        let result = subgame.metered_by(arena, run);
        arena.counts.fatal_attractors += subgame.counts.fatal_attractors;
        (subgame, result)
    }

    /// The nodes that `player` wins in a solution of the subgame, with their moves.
    pub(crate) fn region(&self, solution: &Solution, player: Player) -> impl Iterator<Item = (Node, Node)> {
        let members = self.members.members();
        solution
            .region(player)
            .map(|(node, chosen)| (members[node], chosen.some().map_or(Node::NONE, |chosen| members[chosen])))
    }

    /// Applies the changes made in `subgame` to the arena. No edge of the arena may leave the subgame. A
    /// merge or a rewrite would cost the arena's whole size, so if the subgame has any, only its decided
    /// nodes are carried over.
    pub(crate) fn adopt(&self, arena: &mut Arena, subgame: Arena) -> Result<(), Stop> {
        if subgame.is_empty() || subgame.counts.merged > 0 || subgame.counts.rewrites > 0 {
            let solution = subgame.into_solution()?;
            arena.award_both(|player| self.region(&solution, player));
            return Ok(());
        }
        for mut operation in history::of(&subgame) {
            operation.rename(|node| self.members.members()[node]);
            history::replay(arena, operation)?;
        }
        Ok(())
    }
}

impl Arena {
    /// The game that is left as a subgame with the same numbers, which shares the edges and so costs far less
    /// than a copy.
    pub(crate) fn fork(&self) -> Arena {
        let node_count = self.capacity() - 1;
        Arena {
            graph: self.graph.clone(),
            live: self.live.clone(),
            live_count: self.live_count,
            gone: self.gone.clone(),
            decided: Solution::undecided(node_count),
            input_nodes: self.input_nodes.clone(),
            input_ids: Arc::clone(&self.input_ids),
            solver: self.solver,
            by_priority: self.by_priority.clone(),
            workspace: Workspace::new(node_count),
            scratch: NodeSet::new(node_count + 1),
            ..Arena::default()
        }
    }
}
