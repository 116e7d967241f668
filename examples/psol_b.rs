//! The paper's psolB, written with the public toolkit alone. It decides what the built-in pass decides.

use pgopt::toolkit::Attractor;
use pgopt::{Arena, Game, Manager, Node, Pass, Registry, Stop};

/// For each priority, awards the largest set of its nodes that has a fatal attractor.
pub struct PaperPsolB;

impl Pass for PaperPsolB {
    fn run(&self, arena: &mut Arena, _: &mut Manager<'_>) -> Result<(), Stop> {
        let mut attractor = Attractor::new(arena);
        'again: loop {
            for group in arena.priority_order().groups() {
                let priority = arena.priority(group[0]);
                let player = arena.favoured(group[0]);
                let mut targets: Vec<Node> = group.to_vec();
                while !targets.is_empty() {
                    arena.check_limits()?;
                    let is_low = |node| arena.priority(node) <= priority;
                    attractor.attract(arena, player, targets.iter().copied(), is_low);
                    if targets.iter().all(|&target| attractor.attracts(target)) {
                        // The attractor is fatal: she can come back to this priority for ever.
                        arena.award(player, attractor.region())?;
                        continue 'again;
                    }
                    targets.retain(|&target| attractor.attracts(target));
                }
            }
            return Ok(());
        }
    }
}

fn main() -> Result<(), pgopt::Error> {
    let mut registry = Registry::default();
    registry.add("paper", "psolB as the paper has it", |_| Ok(PaperPsolB));
    let game: Game = include_str!("twelve.pg").parse()?;
    let outcome = registry.parse("paper")?.apply(&game)?;
    println!("{} of {} nodes are left", outcome.nodes_left(), game.node_count());
    Ok(pgopt::verify_partial(&game, &outcome.into_solution())?)
}
