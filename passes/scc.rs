//! Runs a pipeline on each SCC, bottom up, as a game of its own.
//!
//! If the SCCs below are not all solved, an SCC has edges to undecided nodes. A player then wins only what
//! she wins without those, so the pipeline runs for each player on the part where she can keep the play
//! inside.

use crate::engine::analysis::attractor::Attractor;
use crate::engine::arena::{Arena, Stop, Subgames};
use crate::engine::manager::{Manager, Pass, Pipeline, Registry};
use crate::game::graph::scc::Sccs;
use crate::game::{Node, Player};

pub(super) fn register(registry: &mut Registry) {
    registry.add("scc", "scc(P): run P on each SCC, bottom up", |arguments| {
        Ok(Scc { inner: arguments.pipeline()? })
    });
}

struct Scc {
    inner: Pipeline,
}

impl Pass for Scc {
    fn run(&self, arena: &mut Arena, manager: &mut Manager<'_>) -> Result<(), Stop> {
        let mut sccs = Sccs::new(arena.capacity());
        let mut subgames = Subgames::new(arena);
        let mut leaving = Attractor::new(arena);

        sccs.search(arena.nodes(), |node| arena.successors(node));
        for (number, component) in sccs.iter().enumerate() {
            let is_inside = |node: Node| sccs.component_of(node) == number;
            let live = |arena: &Arena| -> Vec<Node> {
                component.iter().copied().filter(|&node| arena.is_live(node)).collect()
            };
            let mut run = |subgame: &mut Arena| manager.run_muted(&self.inner, subgame);
            let nodes = live(arena);
            if nodes.is_empty() {
                continue;
            } else if nodes.iter().all(|&node| arena.successors(node).all(is_inside)) {
                let (subgame, result) = subgames.run(arena, nodes, &mut run);
                subgames.adopt(arena, subgame).and(result)?;
                continue;
            }
            for player in Player::BOTH {
                let mut nodes = live(arena);
                leaving.reset(nodes.iter().copied().filter(|&node| {
                    if arena.owner(node) == player {
                        !arena.successors(node).any(is_inside)
                    } else {
                        !arena.successors(node).all(is_inside)
                    }
                }));
                leaving.grow_within(arena, player.opponent(), is_inside, is_inside);
                nodes.retain(|&node| !leaving.contains(node));
                if !nodes.is_empty() {
                    let (subgame, result) = subgames.run(arena, nodes, &mut run);
                    arena.award_region(player, subgames.region(&subgame.into_solution()?, player));
                    result?;
                }
            }
        }
        Ok(())
    }

    fn is_complete(&self) -> bool {
        self.inner.is_complete()
    }
}
