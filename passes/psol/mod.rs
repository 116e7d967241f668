//! The paper's psol: computes the monotone attractor to each single node, by ascending priority.
//!
//! If the node itself is attracted, the attractor is fatal and is awarded, and psol starts again on the rest.
//! If only some of its successors are attracted, the node's owner would lose by moving there, so those edges
//! are removed.

mod agenda;

use self::agenda::Agenda;
use crate::engine::analysis::attractor::Attractor;
use crate::engine::analysis::fatal::Monotone;
use crate::engine::analysis::tops::TopFilter;
use crate::engine::arena::journal::count_fatal_attractor;
use crate::engine::arena::{Arena, Stop};
use crate::engine::manager::{Manager, Pass, Registry};
use crate::game::Node;

pub(super) fn register(registry: &mut Registry) {
    registry.add(
        "psol",
        "Fatal attractors of single nodes, with edge removal [own-parity, one-edge]",
        |arguments| {
            Ok(Psol {
                monotone: Monotone { own_parity: arguments.flag(Monotone::OPTION)? },
                one_edge: arguments.flag("one-edge")?,
            })
        },
    );
}

struct Psol {
    monotone: Monotone,
    /// The paper's variant that removes at most one edge at each node in a round.
    one_edge: bool,
}

impl Pass for Psol {
    fn run(&self, arena: &mut Arena, _: &mut Manager<'_>) -> Result<(), Stop> {
        let mut attractor = Attractor::new(arena);
        let mut agenda = Agenda::new(arena, arena.priority_order().nodes().to_vec());
        let mut filter = TopFilter::new(arena, if self.monotone.own_parity { 0 } else { arena.live_count() });
        while let Some(node) = agenda.next(arena) {
            arena.check_limits()?;
            if !filter.may_have_top(arena, &[node])? {
                continue;
            }
            let player = arena.favoured(node);
            attractor.attract(arena, player, [node], self.monotone.below(arena, arena.priority(node)));
            if attractor.attracts(node) {
                count_fatal_attractor(arena, [arena.priority(node); 2]);
                arena.award_region(player, attractor.moves());
                for weakened in arena.frontier() {
                    agenda.lost_edge(weakened);
                }
                agenda.start_again();
                continue;
            }
            agenda.wait_for(attractor.resisting(arena));
            let losing = arena.successors(node).filter(|&next| attractor.attracts(next));
            let losing: Vec<Node> = losing.take(if self.one_edge { 1 } else { usize::MAX }).collect();
            if !losing.is_empty() {
                arena.remove_edges(node, &losing, |from| attractor.move_at(from))?;
                agenda.lost_edge(node);
            }
        }
        Ok(())
    }
}
