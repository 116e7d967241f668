//! The moves that a solution allows, and the checks that look at one node at a time.

use std::ops::Range;

use crate::game::ir::{Adjacency, Game, Node, NodeBits, Player, Solution, pieces};
use crate::support::error::Rejection;
use crate::support::team::Team;

/// A solution that is being checked, with its game.
pub(super) struct Claim<'a> {
    pub(super) game: &'a Game,
    pub(super) solution: &'a Solution,
    /// The winner's moves at each node, if the solution gives several at some node. She may take any of them
    /// at any time.
    all_moves: Option<Adjacency>,
}

impl<'a> Claim<'a> {
    pub(super) fn new(game: &'a Game, solution: &'a Solution) -> Claim<'a> {
        let all_moves = (!solution.further_moves.is_empty()).then(|| {
            let first_moves = game.nodes().filter_map(|node| Some((node, solution.strategy(node)?)));
            Adjacency::from_edges(
                game.node_count(),
                first_moves.chain(solution.further_moves.iter().copied()),
            )
        });
        Claim { game, solution, all_moves }
    }

    /// Where a play may go from a decided node when its winner follows her strategy.
    #[inline(always)]
    pub(super) fn allowed_moves(&self, node: Node) -> &[Node] {
        if self.solution.winners[node] == Some(self.game.owner(node)) {
            match &self.all_moves {
                Some(all_moves) => all_moves.of(node),
                None => std::slice::from_ref(&self.solution.moves[node]),
            }
        } else {
            self.game.successors(node)
        }
    }

    /// The nodes whose priority favours the player who loses them. The top of a losing cycle is such a
    /// *hostile* node.
    pub(super) fn hostile(&self, team: &Team) -> NodeBits {
        NodeBits::of_pairs(team, (&self.game.priorities, &self.solution.winners), is_hostile)
    }

    /// Checks that the moves are edges, and that no play leaves a region. Returns each player's *ceiling*:
    /// the highest hostile priority in her region, or 0.
    pub(super) fn check_moves(&self, team: &Team) -> Result<[u32; 2], Rejection> {
        let mut ceilings = [0; 2];
        for piece in team.map(pieces(self.game.node_count()), |nodes| self.check_moves_in(nodes)) {
            let [even, odd] = piece?;
            ceilings = [even.max(ceilings[0]), odd.max(ceilings[1])];
        }
        Ok(ceilings)
    }

    fn check_moves_in(&self, nodes: Range<usize>) -> Result<[u32; 2], Rejection> {
        for node in nodes.clone() {
            self.check_moves_at(Node::at(node))?;
        }
        let pairs = self.game.priorities[nodes.clone()].iter().zip(&self.solution.winners[nodes]);
        Ok(Player::BOTH.map(|player| {
            let if_hostile = |(&priority, &winner): (&u32, &Option<Player>)| {
                priority * u32::from(is_hostile(priority, winner) & (winner == Some(player)))
            };
            pairs.clone().map(if_hostile).fold(0, u32::max)
        }))
    }

    #[inline(always)]
    fn check_moves_at(&self, node: Node) -> Result<(), Rejection> {
        let Claim { game, solution, .. } = self;
        let Some(winner) = solution.winners[node] else { return Ok(()) };
        let mover = game.owner(node);
        if mover == winner {
            if solution.strategy(node).is_none() {
                return Err(Rejection::MissingMove { node: game.id(node), winner });
            }
            if let Some(chosen) = first_missing(self.allowed_moves(node), game.successors(node)) {
                return Err(Rejection::IllegalMove { node: game.id(node), successor: game.id(chosen) });
            }
        }
        match self.allowed_moves(node).iter().find(|&&next| solution.winners[next] != Some(winner)) {
            Some(&next) => {
                Err(Rejection::OpenRegion { node: game.id(node), successor: game.id(next), winner, mover })
            }
            None => Ok(()),
        }
    }
}

#[inline(always)]
fn is_hostile(priority: u32, winner: Option<Player>) -> bool {
    winner == Some(Player::of_priority(priority).opponent())
}

#[inline]
fn first_missing(moves: &[Node], successors: &[Node]) -> Option<Node> {
    if let [only] = moves {
        return (!successors.contains(only)).then_some(*only);
    }
    let mut sorted = successors.to_vec();
    sorted.sort_unstable();
    moves.iter().copied().find(|chosen| sorted.binary_search(chosen).is_err())
}
