//! Zielonka's algorithm on an explicit stack. `zielonka(P)` first runs the partial solver `P` at each level
//! of the recursion (Bruyère, Pérez, Raskin and Tamines, arXiv:1907.06913).
//!
//! A level takes the attractor to the top priority and solves the rest one level down. If the opponent's wins
//! there attract none of the top nodes, the level is solved. Otherwise those wins and their attractor are
//! *settled*: final for this level. So are the nodes that the player still wins with her old moves. The level
//! then starts again on what remains.
//!
//! A large game with few priorities first goes to `on_sets`, which is faster for as long as the regions are
//! large.

mod on_sets;

use crate::engine::analysis::regions::{Peeled, Regions};
use crate::engine::arena::{Arena, PriorityOrder, Stop, Subgames};
use crate::engine::manager::{Manager, Pass, Pipeline, Registry};
use crate::game::{Node, Player};

pub(super) fn register(registry: &mut Registry) {
    registry.add("zielonka", "Zielonka's complete solver; zielonka(P) runs P at each level", |arguments| {
        Ok(Zielonka { partial: arguments.optional_pipeline()? })
    });
}

/// Marks a node from which the player's old strategy may lead into what the opponent has just won.
const INVALID: Node = Node(u32::MAX - 1);

/// Old moves are kept only after this many times the game's size in work. Most games from practice are solved
/// sooner, and keeping moves would only slow them down.
const PLAIN_WORK: u64 = 10;
/// The attempt on sets of bits gets this many times the game's size. mCRL2's games, `elevator 8` and random
/// games need at most 3. Those that need more take many small attractors, for which lists are faster.
const WORK_ON_SETS: u64 = 4;

struct Zielonka {
    partial: Option<Pipeline>,
}

impl Pass for Zielonka {
    fn run(&self, arena: &mut Arena, manager: &mut Manager<'_>) -> Result<(), Stop> {
        let size = arena.size();
        if self.partial.is_none() {
            on_sets::solve(arena, WORK_ON_SETS * size)?;
            if arena.is_empty() {
                return Ok(());
            }
        }
        let mut search = Recursion {
            order: arena.priority_order(),
            regions: Regions::new(arena),
            levels: Vec::new(),
            former: Vec::new(),
            moves: Vec::new(),
            keeps_wins_after: arena.meter.work() + PLAIN_WORK * size,
        };
        let result = search.solve(arena, manager, self.partial.as_ref());
        // If the search was stopped, what the top level had settled is still won.
        let settled = search.levels.first().map_or(search.regions.height(), |top| top.heights.start);
        drop(search.order);
        search.regions.award_below(settled, arena);
        result
    }

    fn is_complete(&self) -> bool {
        true
    }
}

/// The nodes that a level has settled or peeled are on the stack of regions, with those of deeper levels
/// above.
struct Recursion {
    order: PriorityOrder,
    regions: Regions,
    levels: Vec<Peeled>,
    /// The player's nodes and moves at the current level, before the opponent took some of those nodes.
    former: Vec<(Node, Node)>,
    /// The moves of `former`, indexed by node.
    moves: Vec<Node>,
    keeps_wins_after: u64,
}

impl Recursion {
    fn solve(
        &mut self,
        arena: &mut Arena,
        manager: &mut Manager<'_>,
        partial: Option<&Pipeline>,
    ) -> Result<(), Stop> {
        let mut partial = partial.map(|pipeline| (pipeline, Subgames::new(arena)));
        let mut order_end = self.order.nodes().len();
        loop {
            while self.regions.free_count() > 0 {
                arena.check_limits()?;
                if let Some((pipeline, subgames)) = &mut partial {
                    self.settle_partial_wins(arena, subgames, order_end, |subgame| {
                        manager.run_muted(pipeline, subgame)
                    })?;
                }
                let attract = |regions: &mut Regions, player, height| regions.attract(arena, player, height);
                let Some(region) = self.regions.peel(arena, &self.order.nodes()[..order_end], attract) else {
                    break;
                };
                order_end = region.span.start;
                self.levels.push(region);
            }
            while self.regions.free_count() == 0 {
                if !self.levels.is_empty() {
                    arena.check_limits()?;
                }
                let Some(level) = self.levels.pop() else { return Ok(()) };
                order_end = level.span.end;
                self.conclude(arena, level);
            }
        }
    }

    /// With the level below solved, gives the heads their moves, or frees the nodes that need another round.
    fn conclude(&mut self, arena: &Arena, region: Peeled) {
        let player = region.player;
        let start = region.heights.start;
        let lost_heads = self.regions.lost_heads(arena, &region);
        if lost_heads.is_empty() {
            arena.meter.note_solved(self.regions.height() - start);
            return;
        }
        let keeps_wins = arena.meter.work() > self.keeps_wins_after;
        if keeps_wins {
            arena.meter.scan(self.regions.height() - start);
            self.former.clear();
            self.former.extend(
                self.regions.region(start).filter(|&(node, _)| self.regions.is_taken_by(node, player)),
            );
        }
        self.regions.release(arena, start, Some(player.opponent()));
        let height = self.regions.height();
        self.regions.settle(arena, player.opponent(), lost_heads);
        if keeps_wins {
            self.keep_valid_wins(arena, player, height);
        }
    }

    /// Settles for `player` the nodes from which her `former` strategy never leads to what the opponent has
    /// just taken from her, which is the stack from `height` up.
    fn keep_valid_wins(&mut self, arena: &Arena, player: Player, height: usize) {
        if self.regions.free_count() == 0 {
            return;
        }
        self.moves.resize(arena.capacity(), Node::NONE);
        for &(node, chosen) in &self.former {
            self.moves[node] = chosen;
        }
        let mut invalid = self.regions.taken()[height..].to_vec();
        let mut valid_count = self.regions.free_count();
        while let Some(lost) = invalid.pop()
            && valid_count > 0
        {
            for &node in arena.edges_to(lost) {
                if self.regions.is_free(node)
                    && self.moves[node] != INVALID
                    && (self.moves[node] == lost || arena.owner(node) != player)
                {
                    self.moves[node] = INVALID;
                    valid_count -= 1;
                    invalid.push(node);
                }
            }
        }
        if valid_count > 0 {
            self.regions.settle(
                arena,
                player,
                self.former.iter().copied().filter(|&(node, _)| self.moves[node] != INVALID),
            );
        }
    }

    fn settle_partial_wins(
        &mut self,
        arena: &mut Arena,
        subgames: &mut Subgames,
        order_end: usize,
        run: impl FnOnce(&mut Arena) -> Result<(), Stop>,
    ) -> Result<(), Stop> {
        let free =
            self.order.nodes()[..order_end].iter().rev().copied().filter(|&node| self.regions.is_free(node));
        let (subgame, result) = subgames.run(arena, free.take(self.regions.free_count()), run);
        let solution = subgame.into_solution()?;
        for player in Player::BOTH {
            self.regions.settle(arena, player, subgames.region(&solution, player));
        }
        result
    }
}
