//! Strategy improvement (Vöge and Jurdziński), in the form of Luttenberger and of Fearnley
//! (arXiv:1705.02313).
//!
//! Even may stop a play before any node. A stopped play is valued by the nodes that it passed, and an endless
//! play counts as won by Even. She starts by stopping everywhere. In each round Odd computes his best
//! response, and Even then makes every switch that improves against that response. So she never allows a
//! cycle that she loses, and in the end Odd wins the nodes whose plays she still stops.

mod valuation;

use self::valuation::{ENDLESS, Valuation};
use crate::engine::arena::{Arena, Stop, Subgames};
use crate::engine::manager::{Manager, Pass, Registry};
use crate::game::{Game, Node, Player};

pub(super) fn register(registry: &mut Registry) {
    registry.add("improve", "Strategy improvement, a complete solver", |_| Ok(Improve));
}

struct Improve;

impl Pass for Improve {
    fn run(&self, arena: &mut Arena, _: &mut Manager<'_>) -> Result<(), Stop> {
        let order = arena.priority_order();
        let original = order.nodes();
        // Numbered by priority, so that a valuation goes through memory in order.
        let game = Subgames::new(arena).game(arena, original.iter().copied());
        let mut search = Improvement::new(&game);
        loop {
            arena.check_limits()?;
            search.valuation.compute(arena, &game, &search.undecided, &search.moves);
            if search.switch(arena, Player::Odd) {
                continue;
            }
            let won = search.take_endless();
            arena.award_region(
                Player::Even,
                won.iter().map(|&node| (original[node], original[search.moves[node]])),
            );
            let has_switched = search.switch(arena, Player::Even);
            if !search.valuation.stop_less(&search.undecided) && !has_switched && won.is_empty() {
                break;
            }
        }
        arena.award_region(
            Player::Odd,
            search.undecided.iter().map(|&node| (original[node], original[search.moves[node]])),
        );
        Ok(())
    }

    fn is_complete(&self) -> bool {
        true
    }
}

struct Improvement<'a> {
    game: &'a Game,
    /// The nodes that Even has not won yet, ascending.
    undecided: Vec<Node>,
    /// For each player, the undecided nodes at which that player has a choice.
    choices: [Vec<Node>; 2],
    moves: Vec<Node>,
    valuation: Valuation,
}

impl Improvement<'_> {
    fn new(game: &Game) -> Improvement<'_> {
        let choices = Player::BOTH.map(|player| {
            game.nodes()
                .filter(|&node| game.owner(node) == player && game.successors(node).len() > 1)
                .collect()
        });
        let moves = game.nodes().map(|node| game.successors(node)[0]).collect();
        Improvement {
            game,
            undecided: game.nodes().collect(),
            choices,
            moves,
            valuation: Valuation::new(game),
        }
    }

    /// Switches each node of `player` to its best successor, unless the current move is as good. Returns
    /// whether any move changed.
    fn switch(&mut self, arena: &Arena, player: Player) -> bool {
        // Flipping all bits turns the order round, for Odd.
        let flip = if player == Player::Even { 0 } else { !0 };
        let worth = |next: Node| self.valuation.of_entering(next) ^ flip;
        let lists = self.game.successors.lists();
        let mut has_switched = false;
        let mut edge_count = 0;
        for &node in &self.choices[player as usize] {
            let mut best = self.moves[node];
            let mut best_worth = worth(best);
            for &next in lists.of(node) {
                best = std::hint::select_unpredictable(worth(next) > best_worth, next, best);
                best_worth = best_worth.max(worth(next));
            }
            has_switched |= best != self.moves[node];
            self.moves[node] = best;
            edge_count += lists.of(node).len();
        }
        arena.meter.scan(edge_count);
        has_switched
    }

    /// Removes and returns the nodes whose plays are endless. Even wins them, given that Odd plays his best
    /// response.
    fn take_endless(&mut self) -> Vec<Node> {
        let won: Vec<Node> =
            self.undecided.extract_if(.., |node| self.valuation.of(*node) == ENDLESS).collect();
        if !won.is_empty() {
            self.valuation.settle(&won);
            for choices in &mut self.choices {
                choices.retain(|&node| self.valuation.of(node) != ENDLESS);
            }
        }
        won
    }
}
