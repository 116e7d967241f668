//! Merges stuttering bisimilar nodes (Cranen, Keiren and Willemse). The refinement starts from one class for
//! each pair of a priority and an owner. The option `governed` has a file of its own.

mod governed;
mod stuttering;

use foldhash::fast::FixedState;
use indexmap::IndexSet;

use self::governed::merge_governed;
use self::stuttering::refine_by_stuttering;
use crate::engine::arena::{Arena, Stop};
use crate::engine::manager::{Manager, Pass, Registry};
use crate::game::{Node, Player};

pub(super) fn register(registry: &mut Registry) {
    registry.add(
        "bisim",
        "Merge stuttering bisimilar nodes; [governed] merges across owners too",
        |arguments| Ok(Bisim { is_governed: arguments.flag("governed")? }),
    );
}

struct Bisim {
    is_governed: bool,
}

impl Pass for Bisim {
    fn run(&self, arena: &mut Arena, _: &mut Manager<'_>) -> Result<(), Stop> {
        if self.is_governed {
            return merge_governed(arena);
        }
        // Who owns a node with one move makes no difference.
        let chooser =
            |node: Node| if arena.forced_move(node).is_some() { Player::Even } else { arena.owner(node) };
        let mut kinds: IndexSet<(u32, Player), FixedState> = IndexSet::default();
        let mut classes = vec![0; arena.capacity()];
        for node in arena.nodes() {
            classes[node] = kinds.insert_full((arena.priority(node), chooser(node))).0 as u32;
        }
        refine_by_stuttering(arena, &mut classes)?;

        let class_count = classes.iter().max().map_or(0, |&last| last as usize + 1);
        let mut leaders = vec![Node::NONE; class_count];
        for node in arena.nodes().filter(|&node| arena.owner(node) == chooser(node)).chain(arena.nodes()) {
            let leader = &mut leaders[classes[node] as usize];
            if *leader == Node::NONE {
                *leader = node;
            }
        }
        let pairs = arena.nodes().map(|node| (node, leaders[classes[node] as usize]));
        arena.merge(pairs.filter(|(node, leader)| node != leader).collect())
    }
}
