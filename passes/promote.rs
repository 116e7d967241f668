//! Priority promotion (Benerecetti, Dell'Erba and Mogavero).
//!
//! Regions are peeled from the top until one is closed: the opponent can leave it only for higher regions,
//! which are all the same player's. It is then promoted into the lowest of those, and the regions in between
//! are dissolved. A closed region that cannot be left at all is won.

use crate::analysis::regions::{Peeled, Regions};
use crate::arena::{Arena, Stop};
use crate::ir::Node;
use crate::manager::{Manager, Pass, Registry};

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
        // One priority at a time: joined with the next, as `peel` would have it, a closed region can go unseen.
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
                let promoted: Vec<(Node, Node)> = regions.region(region.heights.start).collect();
                regions.release(arena, end, None);
                regions.take(region.player, promoted);
                regions.attract(arena, region.player, end);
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

/// If the topmost region, whose `heights` are those of its heads, is closed, gives these their moves.
fn close(arena: &Arena, regions: &mut Regions, region: &Peeled) -> bool {
    let closing_move = |height: usize| regions.closing_move(arena, regions.taken()[height], region.player);
    let moves: Option<Vec<Node>> = region.heights.clone().map(closing_move).collect();
    let Some(moves) = moves else { return false };
    for (height, chosen) in region.heights.clone().zip(moves) {
        regions.set_move(height, chosen);
    }
    true
}

/// The height of the last-taken node outside the closed region that the opponent can move to.
fn lowest_exit(arena: &Arena, regions: &Regions, region: &Peeled) -> Option<usize> {
    let members = &regions.taken()[region.heights.start..];

    let exits = members
        .iter()
        .filter(|&&node| arena.owner(node) != region.player)
        .flat_map(|&node| arena.successors(node));
    exits.map(|next| regions.height_of(next)).filter(|&height| height < region.heights.start).max()
}
