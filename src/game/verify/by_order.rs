//! Shows that a solution has no losing cycle from the order in which its nodes were decided, without a
//! search.
//!
//! A solver mostly decides a node after the targets of its allowed moves, so most of those lead back in that
//! order. Any other move, a self-loop too, is a *leap*, which spans the positions from its source to its
//! target. A cycle must come forward again as far as it goes back, so its top lies in the span of one of its
//! leaps. If that top is hostile, the leap's source either has the same priority and is hostile too, or has a
//! lower one. The test rules out both.
//!
//! The order is only a hint, and the argument holds for any. With a useless order the test fails, and the
//! verifier searches for cycles instead. Unlike that search, the test reads the nodes in sequence, and
//! threads share it.

use std::sync::atomic::{AtomicU32, Ordering::Relaxed};

use super::claim::Claim;
use crate::game::ir::{Node, NodeBits, Player, pieces};
use crate::support::team::Team;

/// The test gives up if the spans cover the order more than this many times over, as the search is then about
/// as fast.
const MOST_COVERINGS: usize = 16;
/// A thread takes this many positions of the order at a time.
const PIECE: usize = 1 << 15;

/// The positions `first..=last`, spanned by leaps whose sources all have this winner and priority.
#[derive(Clone, Copy)]
struct Span {
    winner: Player,
    priority: u32,
    first: u32,
    last: u32,
}

/// Whether the order of the claim's solution proves that its cycles are won. Its regions must be closed.
pub(super) fn proves_cycles_won(
    claim: &Claim<'_>,
    team: &Team,
    hostile: &NodeBits,
    ceilings: [u32; 2],
) -> bool {
    let (game, order) = (claim.game, claim.solution.order.as_slice());
    // Positions count from 1, so that 0 can stand for a node that the order lacks.
    let positions: Vec<AtomicU32> = vec![0; game.node_count()].into_iter().map(AtomicU32::new).collect();
    team.map(order.chunks(PIECE).zip((1..).step_by(PIECE)), |(nodes, first)| {
        for (&node, position) in nodes.iter().zip(first..) {
            positions[node].store(position, Relaxed);
        }
    });
    let found = team.map(pieces(game.node_count()), |piece| {
        spans_from(claim, piece.map(Node::at), hostile, ceilings, |node| positions[node].load(Relaxed))
    });
    let Some(found) = found.into_iter().collect::<Option<Vec<Vec<Span>>>>() else { return false };
    let mut found = found.concat();
    found.sort_unstable_by_key(|span| (span.winner as u8, span.priority, span.first));
    let mut spans = Vec::new();
    for span in found {
        add(&mut spans, span);
    }

    let spanned = |span: &Span| &order[span.first as usize - 1..span.last as usize];
    if spans.iter().map(|span| spanned(span).len()).sum::<usize>() > MOST_COVERINGS * order.len() {
        return false;
    }
    let pieces = spans.iter().flat_map(|span| spanned(span).chunks(PIECE).map(move |nodes| (span, nodes)));
    let verdicts = team.map(pieces, |(span, nodes)| {
        !nodes.iter().any(|&node| {
            hostile.contains(node)
                && game.priority(node) > span.priority
                && claim.solution.winners[node] == Some(span.winner)
        })
    });
    !verdicts.contains(&false)
}

/// The spans of the leaps from `nodes`, or `None` if one starts at a hostile node or the order lacks a
/// decided node.
fn spans_from(
    claim: &Claim<'_>,
    nodes: impl Iterator<Item = Node>,
    hostile: &NodeBits,
    ceilings: [u32; 2],
    position: impl Fn(Node) -> u32,
) -> Option<Vec<Span>> {
    let mut spans = Vec::new();
    for node in nodes {
        let Some(winner) = claim.solution.winners[node] else { continue };
        let (first, priority) = (position(node), claim.game.priority(node));
        if first == 0 {
            return None;
        } else if priority > ceilings[winner as usize] {
            // No hostile node is higher, so it does not matter what a leap from here spans.
            continue;
        }
        let last = claim.allowed_moves(node).iter().map(|&next| position(next)).fold(0, u32::max);
        if (last >= first) & hostile.contains(node) {
            return None;
        } else if last > first {
            add(&mut spans, Span { winner, priority, first, last });
        }
    }
    Some(spans)
}

/// Joins `span` to the last of `spans` if that is of its kind and reaches it, and else appends it.
#[inline]
fn add(spans: &mut Vec<Span>, span: Span) {
    match spans.last_mut() {
        Some(last)
            if (last.winner, last.priority) == (span.winner, span.priority)
                && (last.first..=last.last + 1).contains(&span.first) =>
        {
            last.last = last.last.max(span.last);
        }
        _ => spans.push(span),
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::game::builder::GameBuilder;
    use crate::game::ir::Solution;

    /// Odd owns every node and is said to lose, so the solution is right exactly if every cycle has an even
    /// top.
    #[test]
    fn no_order_proves_a_losing_cycle_won() {
        let mut counts = [[0; 2]; 2];
        for seed in 0..20_000 {
            let mut rng = fastrand::Rng::with_seed(seed);
            let count = rng.u64(1..7);
            let mut builder = GameBuilder::new();
            for id in 0..count {
                let successors: Vec<u64> = (0..rng.usize(1..3)).map(|_| rng.u64(..count)).collect();
                builder.node(id, rng.i64(0..5), Player::Odd, successors);
            }
            let game = builder.build().unwrap();
            let mut solution = Solution::undecided(game.node_count());
            for node in game.nodes() {
                solution.set(node, Some(Player::Even), Node::NONE);
            }
            let is_right = crate::game::verify::verify(&game, &solution).is_ok();
            // The order may lack a node, or have one twice.
            solution.order = game.nodes().chain([Node(0)]).collect();
            rng.shuffle(&mut solution.order);
            solution.order.truncate(game.node_count() + rng.usize(..2));

            let (claim, team) = (Claim::new(&game, &solution), Team::of(1));
            let ceilings = claim.check_moves(&team).unwrap();
            let is_proved = proves_cycles_won(&claim, &team, &claim.hostile(&team), ceilings);
            assert!(is_right || !is_proved, "seed {seed}");
            counts[usize::from(is_right)][usize::from(is_proved)] += 1;
        }
        assert!(counts[0][0] > 1000 && counts[1][0] > 100 && counts[1][1] > 1000, "{counts:?}");
    }
}
