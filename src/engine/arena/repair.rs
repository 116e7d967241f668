//! Repairs a winning strategy when removed edges come back.
//!
//! Edges were removed at `v` because, with its owner bound to them, the other player `q` wins `v` by a
//! strategy τ, the *refutation*. A strategy σ with which `q` wins `v` in the smaller game can lose the
//! larger: a play may now leave `v` by a restored edge and return by σ on a losing cycle. Neither σ nor τ
//! alone is safe, but a mix is. Under each strategy, the *value* of a node is the worst for `q` among the
//! highest priorities of the paths from that node to `v`. The mix follows τ where the value under τ is
//! strictly better, and σ elsewhere. The values then ensure that `q` wins each cycle through `v`, and any
//! other cycle follows one of the two strategies all the way round.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use super::Arena;
use crate::game::{Adjacency, Node, NodeSet, Player};

/// Higher is better for `q`: her parity from high to low, then the other parity from low to high.
type Value = i64;
const OUT_OF_REACH: Value = Value::MAX;

/// The forward and backward searches take turns under a limit on edges. The limit starts from the number of
/// roots plus `FIRST_EXPLORED`, and is multiplied by `EXPLORED_GROWTH` before each attempt.
const FIRST_EXPLORED: usize = 16;
const EXPLORED_GROWTH: usize = 4;

pub(super) struct Repairer {
    refutation: Vec<Node>,
    explored: NodeSet,
}

impl Repairer {
    pub(super) fn new(capacity: usize) -> Repairer {
        Repairer { refutation: vec![Node::NONE; capacity], explored: NodeSet::new(capacity) }
    }

    /// Repairs the winner's strategy after the edges from `node` to `targets` have come back. The owner of
    /// `node` must be its loser, and `choices` is the refutation. Nodes that are decided only now, to keep a
    /// partial solution closed, are added to `newly_decided`.
    pub(super) fn repair(
        &mut self,
        arena: &mut Arena,
        node: Node,
        targets: &[Node],
        choices: &[(Node, Node)],
        newly_decided: &mut Vec<Node>,
    ) {
        let winner = arena.owner(node).opponent();
        for &(from, to) in choices {
            self.refutation[from] = to;
        }
        let refutation = &self.refutation;
        arena
            .refuting_choices(node, targets, |_, from| refutation[from].some())
            .expect("it was checked at the cut");
        let domain = arena.scratch.members()[1..].to_vec();
        let tau = |arena: &Arena, from: Node| {
            if arena.owner(from) == winner {
                arena.forced_move(from).unwrap_or(refutation[from])
            } else {
                Node::NONE
            }
        };
        let is_won = |arena: &Arena, from: Node| arena.decided.winners[from] == Some(winner);
        if domain.iter().all(|&from| is_won(arena, from) && arena.decided.moves[from] == tau(arena, from)) {
            return;
        }

        let mut valuation = Valuation { arena, goal: node, winner, explored: &mut self.explored };
        let won: Vec<Node> = domain.iter().copied().filter(|&from| is_won(arena, from)).collect();
        let mut by_sigma = valuation.values(&won, |from| arena.decided.moves[from]).into_iter();
        let by_tau = valuation.values(&domain, |from| tau(arena, from));
        for (from, tau_value) in domain.into_iter().zip(by_tau) {
            let sigma_value = if is_won(arena, from) { by_sigma.next() } else { None };
            if sigma_value.is_none_or(|sigma_value| tau_value > sigma_value) {
                if sigma_value.is_none() {
                    newly_decided.push(from);
                }
                let chosen = tau(arena, from);
                arena.decided.set(from, Some(winner), chosen);
            }
        }
    }
}

struct Valuation<'a> {
    arena: &'a Arena,
    goal: Node,
    winner: Player,
    explored: &'a mut NodeSet,
}

impl Valuation<'_> {
    /// The values of the distinct nodes `roots`. `strategy` need only make sense where plays from them go.
    fn values(&mut self, roots: &[Node], strategy: impl Fn(Node) -> Node) -> Vec<Value> {
        // Only nodes between the roots and the goal matter, and usually one side of that is small.
        let mut limit = roots.len() + FIRST_EXPLORED;
        let sources = loop {
            limit *= EXPLORED_GROWTH;
            if let Some(sources) = self
                .explore_forwards(roots, &strategy, limit)
                .or_else(|| self.explore_backwards(&strategy, limit))
            {
                break sources;
            }
        };
        let priorities: Vec<u32> =
            self.explored.members().iter().map(|&node| self.arena.priority(node)).collect();
        let is_good = |priority: u32| Player::of_priority(priority) == self.winner;

        // The lowest priority that can top a path to the goal, by Dijkstra's algorithm with max for plus.
        let mut lowest_top = vec![None; priorities.len()];
        let mut peaks = Vec::new();
        let mut heap = BinaryHeap::from([(Reverse(priorities[0]), Node(0))]);
        while let Some((Reverse(top), node)) = heap.pop() {
            if top == priorities[node] && !is_good(top) {
                peaks.push(node);
            }
            for &source in sources.of(node) {
                if lowest_top[source].is_none() {
                    lowest_top[source] = Some(top.max(priorities[source]));
                    heap.push((Reverse(top.max(priorities[source])), source));
                }
            }
        }
        let mut values: Vec<Value> =
            lowest_top.iter().map(|top| top.map_or(OUT_OF_REACH, Value::from)).collect();

        // A peak has a priority of the loser's parity, and a path to the goal with nothing higher. It gives
        // its value to every node that reaches it without passing anything higher. The highest peak is the
        // worst, so it goes first.
        let mut stack = Vec::new();
        for &peak in peaks.iter().rev() {
            stack.push(peak);
            while let Some(node) = stack.pop() {
                if values[node] >= 0 && priorities[node] <= priorities[peak] {
                    values[node] = -Value::from(priorities[peak]) - 1;
                    stack.extend(sources.of(node));
                }
            }
        }
        roots
            .iter()
            .map(|&root| self.explored.position(root).map_or(OUT_OF_REACH, |position| values[position]))
            .collect()
    }

    /// The reversed graph of the plays from `roots`, numbered as in `explored`, where the goal is first.
    /// `None` if it has more than `limit` edges.
    fn explore_forwards(
        &mut self,
        roots: &[Node],
        strategy: impl Fn(Node) -> Node,
        limit: usize,
    ) -> Option<Adjacency> {
        let arena = self.arena;
        let explored = &mut *self.explored;
        explored.assign(std::iter::once(self.goal).chain(roots.iter().copied()));
        let mut plays = Adjacency::default();
        plays.push([]);
        while let Some(&node) = explored.members().get(plays.node_count()) {
            let number = |next: Node| Node::at(explored.number(next));
            if plays.edge_count() > limit {
                return None;
            } else if arena.owner(node) == self.winner {
                plays.push(Some(strategy(node)).filter(|&next| arena.is_live(next)).map(number));
            } else {
                plays.push(arena.successors(node).map(number));
            }
        }

        Some(plays.reversed())
    }

    /// The reversed graph of all plays that end at the goal, numbered as in `explored`. `None` if the search
    /// would look at more than `limit` edges.
    fn explore_backwards(&mut self, strategy: impl Fn(Node) -> Node, limit: usize) -> Option<Adjacency> {
        let arena = self.arena;
        let explored = &mut *self.explored;
        explored.assign([self.goal]);
        let mut sources = Adjacency::default();
        let mut work = 0;
        while let Some(&node) = explored.members().get(sources.node_count()) {
            work += arena.graph.predecessors().of(node).len();
            if work > limit {
                return None;
            }
            let moves_here = |&from: &Node| {
                from != self.goal && (arena.owner(from) != self.winner || strategy(from) == node)
            };
            sources.push(
                arena.predecessors(node).filter(moves_here).map(|from| Node::at(explored.number(from))),
            );
        }

        Some(sources)
    }
}

#[cfg(test)]
mod tests {
    use std::collections::BTreeSet;

    use super::*;
    use crate::game::builder::GameBuilder;

    /// The value by its definition, from the highest priorities of all paths to the goal.
    fn plain_value(arena: &Arena, root: Node, goal: Node, strategy: impl Fn(Node) -> Node) -> Value {
        let mut seen = BTreeSet::new();
        let mut stack = vec![(root, arena.priority(root))];
        while let Some((node, top)) = stack.pop() {
            if seen.insert((node, top)) && node != goal {
                let plays = arena
                    .successors(node)
                    .filter(|&next| arena.owner(node) == Player::Odd || next == strategy(node));
                stack.extend(plays.map(|next| (next, top.max(arena.priority(next)))));
            }
        }
        let tops = seen.into_iter().filter(|&(node, _)| node == goal).map(|(_, top)| Value::from(top));
        tops.map(|top| if top % 2 == 0 { top } else { -top - 1 }).min().unwrap_or(OUT_OF_REACH)
    }

    #[test]
    fn values_are_those_of_the_definition_from_whichever_end_they_are_found() {
        for seed in 0..300 {
            let mut rng = fastrand::Rng::with_seed(seed);
            let mut builder = GameBuilder::new();
            // Edges lead mostly forwards, so a goal near the front is cheaper to search from, and else the
            // root.
            for id in 0..200u64 {
                let successors = [1, 2, 3].map(|_| (id + rng.u64(..8)).saturating_sub(1).min(199));
                builder.node(
                    id,
                    rng.i64(0..8),
                    if rng.u8(..4) == 0 { Player::Even } else { Player::Odd },
                    successors,
                );
            }
            let arena = Arena::new(&builder.build().unwrap());
            let root = Node(0);
            let goal = Node(rng.u32(1..40) * (1 + seed as u32 % 2 * 4));
            let strategy = |node: Node| arena.successors(node).next().unwrap();
            let mut valuation =
                Valuation { arena: &arena, goal, winner: Player::Even, explored: &mut NodeSet::new(201) };
            assert_eq!(
                valuation.values(&[root], strategy),
                [plain_value(&arena, root, goal, strategy)],
                "seed {seed}"
            );
        }
    }
}
