//! The main loop of `lift(psolB)`. For each priority in turn, it removes the edges that lose to that priority
//! and awards the fatal attractors that appear. This costs a fraction of a trial for each edge.

use super::losing_edges::LosingEdges;
use super::two_cycles::remove_two_cycles;
use crate::engine::analysis::components::Components;
use crate::engine::analysis::fatal::{FatalSearch, Monotone, NoFatalAttractor};
use crate::engine::analysis::tops::TopFilter;
use crate::engine::arena::{Arena, Stop, Subgames};
use crate::game::{Node, Player};

/// With more nodes and priorities than these, the searches are many and miss the CPU cache. They then run on
/// a copy of the game that is numbered in the order of an SCC search, which tends to keep neighbours close in
/// memory.
const NODES_IN_CACHE: usize = 20_000;
const FEW_PRIORITIES: usize = 1000;

/// The lowest priority of one player that the changes of the last round, and of this one, can have helped.
/// Her lower priorities need no new search.
#[derive(Clone, Copy)]
struct LowestHelped {
    last_round: u32,
    this_round: u32,
}

/// Computes `lift(psolB)`. Requires that psolB has run to its end, so that the game has no fatal attractor.
pub(super) fn lift_psol_b(arena: &mut Arena) -> Result<(), Stop> {
    if arena.live_count() <= NODES_IN_CACHE || arena.priority_order().groups().count() <= FEW_PRIORITIES {
        sweep(arena)?;
    } else {
        let nodes: Vec<Node> = Components::of(arena).iter().flatten().copied().collect();
        let mut subgames = Subgames::new(arena);
        let (copy, result) = subgames.run(arena, nodes, sweep);
        subgames.adopt(arena, copy).and(result)?;
    }
    arena.remember(NoFatalAttractor);
    Ok(())
}

/// Goes through the priorities in rounds, until each has been tried since its player last gained something.
/// Removing an edge or awarding a region helps one player only, so only her priorities become due again.
fn sweep(arena: &mut Arena) -> Result<(), Stop> {
    let has_lost = remove_two_cycles(arena)?;
    let order = arena.priority_order();
    let groups: Vec<&[Node]> = order.groups().collect();
    // For each player, the turn from which her priorities are no longer due. A turn tries one priority.
    let mut due_until = [0; 2];
    for loser in Player::BOTH {
        let has_choice = |node: Node| arena.owner(node) == loser && arena.forced_move(node).is_none();
        if has_lost[loser as usize] || arena.nodes().any(has_choice) {
            due_until[loser.opponent() as usize] = groups.len();
        }
    }
    if due_until == [0; 2] {
        return Ok(());
    }
    let mut losing = LosingEdges::new(arena);
    let mut fatal = FatalSearch::new(arena, Monotone { own_parity: false });
    // In a dense game nearly every node is a top, so the filter would not pay.
    let mut filter = TopFilter::new(arena, if losing.is_dense() { 0 } else { groups.len() });
    let mut tops = Vec::new();
    let mut floors = [LowestHelped { last_round: 0, this_round: 0 }; 2];
    let mut turn = 0;
    while turn < due_until[0].max(due_until[1]) && !arena.is_empty() {
        let group = groups[turn % groups.len()];
        let player = arena.favoured(group[0]);
        if turn % groups.len() == 0 {
            floors = floors.map(|floor| LowestHelped { last_round: floor.this_round, this_round: u32::MAX });
        }
        let floor = &mut floors[player as usize];
        let is_due = turn < due_until[player as usize]
            && arena.priority(group[0]) >= floor.last_round.min(floor.this_round);
        if is_due && filter.may_have_top(arena, group)? {
            let (before, live_before) = (arena.mark(), arena.live_count());
            losing.weakened.clear();
            loop {
                tops.clear();
                tops.extend(
                    group.iter().filter(|&&node| {
                        arena.is_live(node) && filter.levels()[node] == arena.priority(node)
                    }),
                );
                if tops.is_empty() || losing.remove_for(arena, &tops, filter.levels())? {
                    break;
                }
                while fatal.award_among(arena, tops.iter().copied())? {}
            }
            if arena.mark() != before {
                due_until[player as usize] = turn + groups.len();
                let helped =
                    if arena.live_count() < live_before { 0 } else { lowest_helped(arena, &losing.weakened) };
                floor.this_round = floor.this_round.min(helped);
            }
        }
        turn += 1;
    }
    Ok(())
}

/// The lowest priority that can be helped by the removal of edges at `nodes`. A priority gains nothing at a
/// node that is higher, or that can still move to a higher node.
fn lowest_helped(arena: &Arena, nodes: &[Node]) -> u32 {
    let highest = |node: Node| {
        arena.successors(node).fold(arena.priority(node), |top, next| top.max(arena.priority(next)))
    };
    nodes.iter().copied().map(highest).min().unwrap_or(u32::MAX)
}
