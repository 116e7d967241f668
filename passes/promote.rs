//! Priority promotion (Benerecetti, Dell'Erba and Mogavero).
//!
//! Regions are attracted from the highest priority down until one is closed: the opponent can leave it only
//! for higher regions, which are all the same player's. The closed region is then promoted into the lowest of
//! those, and the regions in between are reset. A closed region that the opponent cannot leave at all is a
//! dominion.

use crate::engine::analysis::regions::{Peeled, Regions};
use crate::engine::arena::{Arena, Stop};
use crate::engine::manager::{Manager, Pass, Registry};

pub(super) fn register(registry: &mut Registry) {
    registry.add("promote", "Priority promotion, a complete solver", |_| Ok(Promote));
}

struct Promote;

impl Pass for Promote {
    fn run(&self, arena: &mut Arena, _: &mut Manager<'_>) -> Result<(), Stop> {
        let order = arena.priority_order();
        let order = order.nodes();
        let mut regions = Regions::with_heights(arena);
        let mut open: Vec<Peeled> = Vec::new();
        let mut order_end = order.len();
        // One priority at a time. `Regions::peel` would join priorities of one parity, which can hide a
        // closed region.
        while let Some(mut region) = regions.take_heads(arena, &order[..order_end], None) {
            regions.attract(arena, region.player, region.heights.start);
            order_end = loop {
                arena.check_limits()?;
                if !close(arena, &mut regions, &region) {
                    break open.push_mut(region).span.start;
                }
                let Some(exit) = lowest_exit(arena, &regions, &region) else {
                    let first = arena.gone().len();
                    arena.award_region(region.player, regions.region(region.heights.start));

                    regions.restart_without(arena, &arena.gone()[first..]);
                    break open.drain(..).next().unwrap_or(region).span.end;
                };
                let target = open.partition_point(|higher| higher.heights.start <= exit) - 1;
                let end = open.get(target + 1).unwrap_or(&region).heights.start;
                if end < region.heights.start {
                    regions.release_between(arena, end..region.heights.start);
                    regions.attract(arena, region.player, end);
                }
                open.truncate(target + 1);
                region = open.remove(target);
            };
        }
        Ok(())
    }

    fn is_complete(&self) -> bool {
        true
    }
}

/// Whether the topmost region is closed, in which case its heads get their moves. `region.heights` must cover
/// just the heads.
fn close(arena: &Arena, regions: &mut Regions, region: &Peeled) -> bool {
    for height in region.heights.clone() {
        let Some(chosen) = regions.closing_move(arena, regions.taken()[height], region.player) else {
            return false;
        };
        regions.set_move(height, chosen);
    }
    true
}

/// The height of the last-taken node outside the closed region that the opponent can move to.
fn lowest_exit(arena: &Arena, regions: &Regions, region: &Peeled) -> Option<usize> {
    let start = region.heights.start;
    let owners = arena.graph().owners.as_slice();
    let successors = arena.graph().successors.lists();
    let members = &regions.taken()[start..];
    arena.spend(members.len());
    // Counted from 1, so that 0 can stand for none without a branch.
    let mut lowest = 0;
    for &node in members.iter().filter(|&&node| owners[node] != region.player) {
        for &next in successors.of(node) {
            let height = regions.height_of(next);
            if height < start && regions.is_taken_by(next, region.player) {
                lowest = lowest.max(height + 1);
            }
        }
    }
    lowest.checked_sub(1)
}
