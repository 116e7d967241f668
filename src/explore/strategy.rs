//! Checks the strategy that a search has found, on the states that it reaches, and on request chooses the
//! strategy anew so that it reaches few states.

use super::part::{Id, Part};
use crate::game::verify::verify;
use crate::game::{Adjacency, Game, Node, NodeSet, Play, Player, Solution};
use crate::support::error::{Error, Rejection};

/// The states that the strategy of `winner` reaches from the start, each with her move if she owns it.
///
/// The verifier checks these states as a game of their own, with the winner's chosen moves and all of the
/// loser's. A move of the loser to an unexplored state is rejected. A rejection names states by their ids.
pub(super) fn checked(
    part: &Part,
    winner: Player,
    solution: &Solution,
) -> Result<Vec<(Id, Option<Id>)>, Error> {
    let mut reached = NodeSet::new(part.len());
    reached.insert(Node(0));
    let mut edges = Adjacency::default();
    let mut moves = Vec::new();
    let mut next_nodes = Vec::new();
    while let Some(&node) = reached.members().get(edges.node_count()) {
        let chosen = solution.strategy(node).filter(|_| part.owner(node) == winner);
        next_nodes.clear();
        for &id in part.successors(node) {
            match part.node(id) {
                next if part.owner(node) == winner && (next != chosen || next.is_none()) => {}
                Some(next) => next_nodes.push(Node::at(reached.number(next))),
                None => {
                    let (node, successor) = (part.id(node).into(), id.into());
                    return Err(
                        Rejection::OpenRegion { node, successor, winner, mover: winner.opponent() }.into()
                    );
                }
            }
        }
        moves.push(next_nodes.first().copied().filter(|_| chosen.is_some()).unwrap_or(Node::NONE));
        edges.push(next_nodes.iter().copied());
    }
    let nodes = reached.members();
    let priorities = nodes.iter().map(|&node| part.priority(node)).collect();
    let mut game = Game::new(priorities, nodes.iter().map(|&node| part.owner(node)).collect(), edges);
    let claim = Solution { winners: vec![Some(winner); nodes.len()], moves, ..Solution::undecided(0) };
    if verify(&game, &claim).is_err() {
        game.ids = nodes.iter().map(|&node| part.id(node).into()).collect::<Vec<u64>>().into();
        verify(&game, &claim)?;
    }
    let with_move =
        |(&node, next): (&Node, &Node)| (part.id(node), next.some().map(|next| part.id(nodes[next])));
    Ok(nodes.iter().zip(&claim.moves).map(with_move).collect())
}

/// The reason why the start is won, within the explored part.
#[derive(Default)]
pub(super) struct Evidence {
    /// The winner's moves.
    pub(super) moves: Vec<(Id, Id)>,
    /// The winner's moves and all of the loser's.
    pub(super) edges: Vec<(Id, Id)>,
    pub(super) play: Option<Play<Id>>,
}

/// Chooses the strategy of `winner` anew so that it reaches few states. It stays within `reached`, which is
/// what `checked` returned.
pub(super) fn evidence(part: &Part, winner: Player, reached: &[(Id, Option<Id>)]) -> Result<Evidence, Error> {
    let game = part.game(|_| true, winner.opponent(), true);
    let node = |id: Id| part.node(id).expect("the strategy reaches only explored states");
    let mut solution = Solution::undecided(game.node_count());
    for &(id, chosen) in reached {
        solution.set(node(id), Some(winner), chosen.map_or(Node::NONE, node));
    }
    let solution = solution.evidence(&game)?;

    let ids = |nodes: Vec<Node>| nodes.into_iter().map(|node| part.id(node)).collect();
    let play = solution.play(&game).map(|play| Play { stem: ids(play.stem), cycle: ids(play.cycle) });
    let mut evidence = Evidence { play, ..Evidence::default() };
    for (from, chosen) in solution.region(winner) {
        evidence.moves.extend(chosen.some().map(|to| (part.id(from), part.id(to))));
        let played = game.successors(from).iter().filter(|&&to| solution.allows_move(from, to));
        evidence.edges.extend(played.map(|&to| (part.id(from), part.id(to))));
    }
    Ok(evidence)
}
