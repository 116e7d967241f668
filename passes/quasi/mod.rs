//! A solver of quasi-polynomial time, after Parys.
//!
//! Parys's recursion finds the winners, and usually winning moves too. Where its moves are not proven to win,
//! others are built as in Zielonka's proof of positional determinacy, by calling the recursion on smaller and
//! smaller subgames. That multiplies the time by a polynomial at most.

mod recursion;

use self::recursion::find_winners;
use crate::engine::analysis::regions::Regions;
use crate::engine::arena::{Arena, Stop};
use crate::engine::manager::{Manager, Pass, Registry};
use crate::game::{Node, Player};

pub(super) fn register(registry: &mut Registry) {
    registry.add("quasi", "Parys's quasi-polynomial recursion, a complete solver", |_| Ok(Quasi));
}

struct Quasi;

impl Pass for Quasi {
    fn run(&self, arena: &mut Arena, _: &mut Manager<'_>) -> Result<(), Stop> {
        solve(arena, true)
    }

    fn is_complete(&self) -> bool {
        true
    }
}

/// With `takes_proven_moves` off, all moves come from `build_moves`. That is slower, and is there for the
/// tests.
fn solve(arena: &mut Arena, takes_proven_moves: bool) -> Result<(), Stop> {
    let order = arena.priority_order();
    let mut regions = Regions::new(arena);
    let is_proven = find_winners(arena, &mut regions, order.nodes())?;
    let mut search = BoundedRecursion {
        regions,
        moves: vec![Node::NONE; arena.capacity()],
        unproven: Vec::new(),
        takes_proven_moves,
    };
    let won = Player::BOTH.map(|player| search.accept(order.nodes(), player, is_proven));
    while let Some((player, nodes)) = search.unproven.pop() {
        search.build_moves(arena, player, nodes)?;
    }
    arena.award_both(|player| won[player as usize].iter().map(|&node| (node, search.moves[node])));
    Ok(())
}

struct BoundedRecursion {
    regions: Regions,
    moves: Vec<Node>,
    /// Subgames that a player wins whole, by ascending priority, and that still lack her moves.
    unproven: Vec<(Player, Vec<Node>)>,
    takes_proven_moves: bool,
}

impl BoundedRecursion {
    /// Returns those of `nodes` that `find_winners` has just given to `player`. Her moves are recorded if
    /// they are proven, and otherwise the nodes are queued in `unproven`.
    fn accept(&mut self, nodes: &[Node], player: Player, is_proven: [bool; 2]) -> Vec<Node> {
        let won: Vec<Node> =
            nodes.iter().copied().filter(|&node| self.regions.is_taken_by(node, player)).collect();
        if is_proven[player as usize] && self.takes_proven_moves {
            self.note_moves(player, 0);
        } else {
            self.unproven.push((player, won.clone()));
        }
        won
    }

    /// Finds winning moves for `player` in the subgame `nodes`, all of which she wins. Parts may go back to
    /// `unproven`.
    fn build_moves(&mut self, arena: &Arena, player: Player, mut nodes: Vec<Node>) -> Result<(), Stop> {
        while !nodes.is_empty() {
            arena.check_limits()?;
            arena.spend(nodes.len());
            self.regions.restart(&nodes);
            let top = self.regions.take_heads(arena, &nodes, None).expect("there are free nodes");
            self.regions.attract(arena, top.player, 0);
            if top.player == player {
                // Whenever a play comes back here it sees her priority, so any move inside the subgame will
                // do.
                self.note_moves(player, 0);
                for &head in &self.regions.taken()[top.heights] {
                    let is_inside =
                        |next| self.regions.is_free(next) || self.regions.is_taken_by(next, player);
                    self.moves[head] = arena.find_edge(head, is_inside).expect("a subgame has no dead end");
                }
            } else {
                // The top priority is the opponent's. The player has a dominion outside his attractor to that
                // priority, and wins her attractor to the dominion too.
                let rest: Vec<Node> =
                    nodes.iter().copied().filter(|&node| self.regions.is_free(node)).collect();
                self.regions.restart(&rest);
                let is_proven = find_winners(arena, &mut self.regions, &rest)?;
                let won = self.accept(&rest, player, is_proven);
                assert!(
                    !won.is_empty(),
                    "a player who wins a game wins part of it without the opponent's top"
                );
                self.regions.restart(&nodes);
                self.regions.settle(arena, player, won.iter().map(|&node| (node, Node::NONE)));
                self.note_moves(player, won.len());
            }
            nodes.retain(|&node| self.regions.is_free(node));
        }
        Ok(())
    }

    fn note_moves(&mut self, player: Player, height: usize) {
        for (node, chosen) in self.regions.region(height) {
            if self.regions.is_taken_by(node, player) {
                self.moves[node] = chosen;
            }
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::game::builder::GameBuilder;
    use crate::game::verify::verify;

    #[test]
    fn the_built_moves_win() {
        for seed in 0..2000 {
            let mut rng = fastrand::Rng::with_seed(seed);
            let mut builder = GameBuilder::new();
            let size = rng.u64(1..60);
            for id in 0..size {
                let successors = [0, 1].map(|_| rng.u64(..size));
                builder.node(id, rng.i64(0..40), Player::of_priority(rng.u32(..)), successors);
            }
            let game = builder.build().unwrap();
            let mut arena = Arena::new(&game);
            solve(&mut arena, false).unwrap();
            assert_eq!(verify(&game, &arena.into_solution().unwrap()), Ok(()), "seed {seed}");
        }
    }
}
