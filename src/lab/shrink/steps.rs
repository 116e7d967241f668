//! The ways to make a game smaller. Each kind of step has numbered candidates, of which any may be tried
//! alone.
//!
//! No step makes a dead end or the empty game. Each lowers the game's [`size`], which is why shrinking ends.

use std::ops::Range;

use crate::game::{Adjacency, Game, Node, Player};
use crate::support::union_find::UnionFind;

/// In a game of up to this many nodes, every pair of nodes is tried for a merge, and every low priority is
/// tried for each node.
pub(super) const SMALL_GAME: usize = 64;

/// A kind of step. A *run* is a range of nodes or edges with consecutive numbers, and the variant holds its
/// length.
#[derive(Clone, Copy)]
pub(super) enum Cut {
    /// Drops a run of nodes, and the nodes that then have no edge left.
    DropNodes(usize),
    /// Drops one node together with an attractor, in each way of [`Dropping`] other than `Plain`.
    DecideNodes,
    /// Drops a run of nodes, and redirects the edges into them to their successors.
    Bypass(usize),
    /// Drops a run of edges. A node that would lose all its edges keeps the first.
    DropEdges(usize),
    /// Drops one node, and redirects the edges into it to one of its successors.
    Contract,
    /// Like `Contract`, but for any two nodes of a small game. The node that stays may also take over the
    /// other's edges.
    Merge,
    /// Lowers all priorities at once, keeping the winner of each cycle or swapping the players.
    LowerAll,
    LowerOne,
    GiveToEven,
}

/// What happens to the nodes that have edges to dropped ones.
#[derive(Clone, Copy)]
enum Dropping {
    /// A node goes too if it has no edge left.
    Plain,
    /// The dropped nodes count as won by this player, and her attractor to them goes too. What stays is a
    /// subgame.
    WonBy(Player),
    /// A node with no edge left is lost by its owner, and the winner's attractor goes too.
    DeadEndsLose,
}

const DROPPINGS: [Dropping; 4] =
    [Dropping::Plain, Dropping::WonBy(Player::Even), Dropping::WonBy(Player::Odd), Dropping::DeadEndsLose];

/// The key by which games are compared: the nodes, the edges, the sum of the priorities, and the nodes of
/// Odd.
pub(super) fn size(game: &Game) -> (usize, usize, u64, usize) {
    let priorities = game.priorities.iter().map(|&priority| u64::from(priority)).sum();
    let of_odd = game.owners.iter().filter(|&&owner| owner == Player::Odd).count();
    (game.node_count(), game.edge_count(), priorities, of_odd)
}

impl Cut {
    pub(super) fn candidate_count(self, game: &Game) -> usize {
        let nodes = game.node_count();
        match self {
            Cut::DecideNodes => (DROPPINGS.len() - 1) * nodes,
            Cut::DropNodes(run) | Cut::Bypass(run) => nodes.div_ceil(run),
            Cut::DropEdges(run) => game.edge_count().div_ceil(run),
            Cut::Merge if nodes <= SMALL_GAME => 2 * nodes * nodes,
            Cut::Merge => 0,
            Cut::Contract => game.edge_count(),
            Cut::LowerAll => LOWERINGS.len(),
            Cut::LowerOne => nodes * lowerings(game),
            Cut::GiveToEven => nodes,
        }
    }

    /// The candidate with this number, unless it changes nothing or repeats an earlier one.
    pub(super) fn candidate(self, game: &Game, number: usize) -> Option<Game> {
        let nodes = game.node_count();
        let run =
            |number: usize, length: usize, count: usize| number * length..count.min((number + 1) * length);
        let candidate = match self {
            Cut::DropNodes(length) => drop_nodes(game, run(number, length, nodes), 0),
            Cut::DecideNodes => {
                let way_count = DROPPINGS.len() - 1;
                drop_nodes(game, run(number / way_count, 1, nodes), 1 + number % way_count)
            }
            Cut::Bypass(length) => bypass(game, run(number, length, nodes)),
            Cut::DropEdges(length) => drop_edges(game, run(number, length, game.edge_count())),
            Cut::Merge => {
                merge(game, Node::at(number / 2 / nodes), Node::at(number / 2 % nodes), number % 2 == 1)
            }
            Cut::Contract => {
                let mut edges =
                    game.nodes().flat_map(|from| game.successors(from).iter().map(move |&to| (from, to)));
                edges.nth(number).and_then(|(from, to)| merge(game, from, to, false))
            }
            Cut::LowerAll => lower_all(game, LOWERINGS[number]),
            Cut::LowerOne => lower_one(game, Node::at(number / lowerings(game)), number % lowerings(game)),
            Cut::GiveToEven => {
                let mut owners = game.owners.to_vec();
                owners[number] = Player::Even;
                Some(with_owners(game, owners))
            }
        };
        candidate.filter(|candidate| size(candidate) < size(game))
    }
}

/// The game on the nodes that `keeps` accepts, numbered from 0. `edges_of` lists a node's successors by their
/// old numbers. `None` if that game is empty or has a new dead end.
pub(super) fn rebuild(
    game: &Game,
    keeps: impl Fn(Node) -> bool,
    edges_of: impl FnMut(Node, &mut Vec<Node>),
) -> Option<Game> {
    with_nodes(game, &game.nodes().filter(|&node| keeps(node)).collect::<Vec<Node>>(), edges_of)
}

/// Like `rebuild`, but `kept` lists the nodes to keep, in their new order.
pub(super) fn with_nodes(
    game: &Game,
    kept: &[Node],
    mut edges_of: impl FnMut(Node, &mut Vec<Node>),
) -> Option<Game> {
    let mut numbers = vec![Node::NONE; game.node_count()];
    for (number, &node) in kept.iter().enumerate() {
        numbers[node] = Node::at(number);
    }
    let mut successors = Adjacency::default();
    let mut edges = Vec::new();
    for &node in kept {
        edges.clear();
        edges_of(node, &mut edges);
        edges.retain_mut(|next| {
            *next = numbers[*next];
            *next != Node::NONE
        });
        edges.sort_unstable();
        edges.dedup();
        if edges.is_empty() && !game.successors(node).is_empty() {
            return None;
        }
        successors.push(edges.iter().copied());
    }
    let priorities = kept.iter().map(|&node| game.priority(node)).collect();
    let mut smaller = Game::new(priorities, kept.iter().map(|&node| game.owner(node)).collect(), successors);
    smaller.start = game.start.and_then(|start| numbers[start].some());
    (!kept.is_empty()).then_some(smaller)
}

pub(super) fn with_priorities(game: &Game, priorities: Vec<u32>) -> Game {
    let mut changed = game.clone();
    changed.priorities = priorities.into();
    changed
}

pub(super) fn with_owners(game: &Game, owners: Vec<Player>) -> Game {
    let mut changed = game.clone();
    changed.owners = owners.into();
    changed
}

/// `way` is a position in `DROPPINGS`. Returns `None` if an earlier way drops the same nodes, so that no
/// candidate is checked twice.
fn drop_nodes(game: &Game, dropped: Range<usize>, way: usize) -> Option<Game> {
    let is_gone = gone_with(game, dropped.clone(), DROPPINGS[way]);
    if DROPPINGS[..way].iter().any(|&earlier| gone_with(game, dropped.clone(), earlier) == is_gone) {
        return None;
    }
    rebuild(game, |node| !is_gone[node], |node, edges| edges.extend(game.successors(node)))
}

/// For each node, whether it goes when the nodes of `dropped` do.
fn gone_with(game: &Game, dropped: Range<usize>, way: Dropping) -> Vec<bool> {
    let mut edges_left: Vec<usize> = game.nodes().map(|node| game.successors(node).len()).collect();
    let mut is_gone = vec![false; game.node_count()];
    is_gone[dropped.clone()].fill(true);
    let winner = if let Dropping::WonBy(player) = way { Some(player) } else { None };
    let mut stack: Vec<(Node, Option<Player>)> = dropped.map(|index| (Node::at(index), winner)).collect();
    while let Some((node, winner)) = stack.pop() {
        for &source in game.predecessors().of(node) {
            edges_left[source] -= 1;
            let is_attracted = winner == Some(game.owner(source));
            if (is_attracted || edges_left[source] == 0) && !std::mem::replace(&mut is_gone[source], true) {
                let is_dead_end = !is_attracted && matches!(way, Dropping::DeadEndsLose);
                stack.push((source, if is_dead_end { Some(game.owner(source).opponent()) } else { winner }));
            }
        }
    }
    is_gone
}

/// In a run of more than one node, only the nodes with one successor are bypassed, since others would
/// multiply the edges.
fn bypass(game: &Game, run: Range<usize>) -> Option<Game> {
    if run.len() == 1 {
        let bypassed = Node::at(run.start);
        return rebuild(
            game,
            |node| node != bypassed,
            |node, edges| {
                edges.extend(game.successors(node));
                if edges.contains(&bypassed) {
                    edges.extend(game.successors(bypassed));
                }
            },
        );
    }
    // The leader of each bypassed node is the end of its chain.
    let mut chains = UnionFind::new(game.node_count());
    for node in run.map(Node::at) {
        if let &[next] = game.successors(node) {
            chains.join(node.0, next.0);
        }
    }
    let ends: Vec<Node> = game.nodes().map(|node| Node(chains.leader(node.0))).collect();
    rebuild(
        game,
        |node| ends[node] == node,
        |node, edges| edges.extend(game.successors(node).iter().map(|&next| ends[next])),
    )
}

fn drop_edges(game: &Game, dropped: Range<usize>) -> Option<Game> {
    let mut first = 0;
    rebuild(
        game,
        |_| true,
        |node, edges| {
            let all = game.successors(node);
            edges.extend(
                (first..).zip(all).filter(|(position, _)| !dropped.contains(position)).map(|(_, &next)| next),
            );
            if edges.is_empty() {
                edges.extend(all.first());
            }
            first += all.len();
        },
    )
}

fn merge(game: &Game, merged: Node, kept: Node, takes_edges: bool) -> Option<Game> {
    let renamed = |&next: &Node| if next == merged { kept } else { next };
    let edges_of = |node: Node, edges: &mut Vec<Node>| {
        edges.extend(game.successors(node).iter().map(renamed));
        if node == kept && takes_edges {
            edges.extend(game.successors(merged).iter().map(renamed));
        }
    };
    (merged != kept).then(|| rebuild(game, |node| node != merged, edges_of))?
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum Lowering {
    /// Neighbouring priorities of one parity become one.
    Join,
    CloseGaps,
    SwapPlayers,
}

const LOWERINGS: [Lowering; 3] = [Lowering::Join, Lowering::CloseGaps, Lowering::SwapPlayers];

fn lower_all(game: &Game, way: Lowering) -> Option<Game> {
    if way == Lowering::SwapPlayers {
        let priorities: Vec<u32> =
            game.priorities.iter().map(|priority| priority.checked_sub(1)).collect::<Option<_>>()?;
        let owners: Vec<Player> = game.owners.iter().map(|owner| owner.opponent()).collect();
        return Some(with_owners(&with_priorities(game, priorities), owners));
    }
    let mut distinct = game.priorities.to_vec();
    distinct.sort_unstable();
    distinct.dedup();
    let mut lowered: Vec<u32> = Vec::new();
    for &priority in &distinct {
        let least = lowered.last().map_or(0, |&below| below + u32::from(way == Lowering::CloseGaps));
        lowered.push(least + (least ^ priority) % 2);
    }
    let priorities: Vec<u32> = game
        .priorities
        .iter()
        .map(|priority| lowered[distinct.partition_point(|other| other < priority)])
        .collect();
    Some(with_priorities(game, priorities))
}

/// How many lower priorities are tried for each node. Four depend on its old priority: one of each parity
/// near half of it, and the two just below it. The others are 0 and 1, or in a small game all below the
/// game's highest priority and below `2 * SMALL_GAME`.
fn lowerings(game: &Game) -> usize {
    let highest = game.priorities.iter().copied().max().unwrap_or(0) as usize;
    4 + if game.node_count() <= SMALL_GAME { highest.min(2 * SMALL_GAME) } else { 2 }
}

fn lower_one(game: &Game, node: Node, number: usize) -> Option<Game> {
    let (old, low_count) = (game.priority(node), lowerings(game) - 4);
    let new = match number.checked_sub(low_count) {
        None => number as u32,
        Some(position) => {
            let new = [old / 2, old / 2 + 1, old.saturating_sub(2), old.saturating_sub(1)][position];
            (new as usize >= low_count).then_some(new)?
        }
    };
    let mut priorities = game.priorities.to_vec();
    priorities[node] = new;
    Some(with_priorities(game, priorities))
}
