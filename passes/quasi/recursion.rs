//! Parys's recursion (arXiv:1904.12446), which finds the winners.
//!
//! This is Zielonka's recursion, except that a call need only be right about each player's dominions up to a
//! size, that player's *precision*. Of the opponent's dominions that a level removes one after another, at
//! most one is larger than half his precision. So the level recurses with half his precision until it finds
//! nothing, then once with his full precision, and then with half again.

use crate::engine::analysis::regions::{Peeled, Regions};
use crate::engine::arena::{Arena, Stop};
use crate::game::{Node, Player};

/// Which precision a level gives the opponent in its recursive calls.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Phase {
    FirstHalved,
    Full,
    SecondHalved,
}

struct Level {
    player: Player,
    precisions: [usize; 2],
    phase: Phase,
    /// The nodes of this level lie before this position in the priority order.
    order_end: usize,
    /// Whether the opponent's moves win all that he has taken at this level.
    is_opponent_proven: bool,
    /// The attractor that this level took before the running call. Empty if the player's top nodes are all
    /// gone.
    region: Peeled,
}

/// Takes each free node for its winner; `order` ascends in priority and holds them all. Says for each player
/// whether the moves in `regions` win too, which they may not where a precision ran out.
pub(super) fn find_winners(arena: &Arena, regions: &mut Regions, order: &[Node]) -> Result<[bool; 2], Stop> {
    let Some(&top) = order.last() else { return Ok([true; 2]) };
    let mut levels: Vec<Level> = Vec::new();
    let mut level = Level::new(arena.favoured(top), [order.len(); 2], order.len());
    loop {
        arena.check_limits()?;
        level.peel(arena, regions, order);
        let inner = level.inner(regions);
        let mut is_proven = [true; 2];
        if regions.free_count() > 0 {
            if inner.precisions[inner.player as usize] > 0 {
                levels.push(std::mem::replace(&mut level, inner));
                continue;
            }
            arena.meter.scan(inner.order_end);
            regions.take(level.player, order[..inner.order_end].iter().map(|&node| (node, Node::NONE)));
            is_proven[level.player as usize] = false;
        }
        while let Some(result) = level.conclude(arena, regions, is_proven) {
            is_proven = result;
            let Some(outer) = levels.pop() else { return Ok(is_proven) };
            arena.check_limits()?;
            level = outer;
        }
    }
}

impl Level {
    fn new(player: Player, precisions: [usize; 2], order_end: usize) -> Level {
        let region = Peeled { player, heights: 0..0, span: 0..0 };
        Level { player, precisions, phase: Phase::FirstHalved, order_end, is_opponent_proven: true, region }
    }

    fn peel(&mut self, arena: &Arena, regions: &mut Regions, order: &[Node]) {
        let start = regions.height();
        let mut end = self.order_end;
        while let Some(heads) = regions.take_heads(arena, &order[..end], Some(self.player)) {
            regions.attract(arena, self.player, heads.heights.start);
            end = heads.span.start;
        }
        self.region =
            Peeled { player: self.player, heights: start..regions.height(), span: end..self.order_end };
    }

    fn inner(&self, regions: &Regions) -> Level {
        let mut precisions = self.precisions;
        if self.phase != Phase::Full {
            precisions[self.player.opponent() as usize] /= 2;
        }
        let precisions = precisions.map(|precision| precision.min(2 * regions.free_count()));
        Level::new(self.player.opponent(), precisions, self.region.span.start)
    }

    /// Handles the result of the recursive call. If the level is finished, returns for each player whether
    /// that player's moves are proven. Otherwise frees the nodes that need another call, and returns `None`.
    fn conclude(&mut self, arena: &Arena, regions: &mut Regions, inner: [bool; 2]) -> Option<[bool; 2]> {
        let opponent = self.player.opponent();
        let below = &regions.taken()[self.region.heights.end..];
        arena.meter.scan(below.len());
        let has_found = below.iter().any(|&node| regions.is_taken_by(node, opponent));
        self.is_opponent_proven &= !has_found || inner[opponent as usize];
        let lost_heads = regions.lost_heads(arena, &self.region);
        let is_proven = inner[self.player as usize] && lost_heads.is_empty();
        let mut result = [self.is_opponent_proven; 2];
        result[self.player as usize] = is_proven;
        self.phase = match (self.phase, has_found) {
            _ if is_proven => return Some(result),
            (Phase::FirstHalved, true) => Phase::FirstHalved,
            (Phase::FirstHalved, false) => Phase::Full,
            (Phase::Full | Phase::SecondHalved, true) => Phase::SecondHalved,
            (Phase::Full | Phase::SecondHalved, false) => return Some(result),
        };
        regions.release(arena, self.region.heights.start, Some(opponent));
        regions.settle(arena, opponent, lost_heads);
        result[self.player as usize] = true;
        (regions.free_count() == 0).then_some(result)
    }
}
