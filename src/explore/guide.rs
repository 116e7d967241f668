//! Decides which states to explore next.
//!
//! The *favourite* is the player who wins the start node if both use only the moves tried so far. The guide
//! follows her strategy, and explores the opponent's other moves along it. At a new node of her own she tries
//! just one move, so her other moves stay unexplored until that one seems to lose. A move is *open* while it
//! waits to be tried. The favourite has won once her strategy meets no unexplored move of the opponent. This
//! is the double oracle method of McMahan, Gordon and Blum, and close to the local strategy iteration of
//! Friedmann and Lange. Nothing here decides a node: a wrong guess only costs time.

use std::iter::successors;

use super::nearest::Nearest;
use super::part::{Id, Part};
use super::source::Source;
use crate::game::{Game, Node, Player, Solution};

/// Once over `FAIR_FROM` states are explored, one in `FAIR_PART` of them is chosen breadth-first from the
/// start, whatever the favourite's strategy says. This makes the search *fair*.
pub(super) const FAIR_PART: usize = 20;
pub(super) const FAIR_FROM: usize = 64;
/// An open move is dropped if the favourite seems to lose one of this many nodes on the way to it.
const ANCESTORS_CHECKED: usize = 32;
/// Losing cycles of up to this many nodes are noticed without a run of the passes.
const SHORT_CYCLE: usize = 16;

pub(super) struct Guide<'a, S> {
    source: &'a mut S,
    pub(super) part: Part,
    pub(super) nearest: Nearest,
    pub(super) favourite: Player,
    /// By node, who seems to win it: as in the last run, or as `back_up` has found since.
    winners: Vec<Option<Player>>,
    /// By node, the node from which a play last came to it.
    parents: Vec<Node>,
    /// By node, whether it is *played*: whether the guide has come to it by trying a move. Nodes that were
    /// explored only for fairness have unexplored successors, and so look won. They are kept out of `game`,
    /// or the favourite's strategy would keep moving to them.
    is_played: Vec<bool>,
    /// The open moves, as a stack. Each is a node and a successor.
    open: Vec<(Node, Id)>,
    successors: Vec<Id>,
}

/// How a successor looks to the player who moves, from worst to best.
#[derive(PartialEq, PartialOrd)]
enum Standing {
    Lost,
    New,
    /// The successor is played already, so moving there needs no new exploring.
    Played,
    Won,
}

impl<'a, S: Source> Guide<'a, S> {
    pub(super) fn new(source: &'a mut S, start: Id) -> Guide<'a, S> {
        Guide {
            source,
            part: Part::default(),
            nearest: Nearest::default(),
            favourite: Player::Even,
            winners: Vec::new(),
            parents: Vec::new(),
            is_played: Vec::new(),
            open: vec![(Node::NONE, start)],
            successors: Vec::new(),
        }
    }

    pub(super) fn has_open_move(&self) -> bool {
        !self.open.is_empty()
    }

    /// The explored part with only the edges that lead to played nodes. A node that has no such edge counts
    /// as won by the favourite, so that she stays the favourite unless she is refuted.
    pub(super) fn game(&self) -> Game {
        self.part.game(|next| self.is_played[next], self.favourite, false)
    }

    /// Whether every state that the start reaches is explored.
    pub(super) fn is_whole(&mut self) -> bool {
        self.part.len() > 0 && self.nearest.extend_to(&self.part, usize::MAX).is_none()
    }

    /// Looks at one open move, or at the nearest unexplored state if fairness asks for that or no move is
    /// open. One step explores at most one state. Returns `false` if all states are explored.
    pub(super) fn step(&mut self) -> Result<bool, S::Error> {
        let fair_count = if self.part.len() > FAIR_FROM { self.part.len() / FAIR_PART } else { 0 };
        let count = if self.open.is_empty() { usize::MAX } else { fair_count };
        if count > self.nearest.len()
            && let Some(id) = self.nearest.extend_to(&self.part, count)
        {
            return self.expand(id).map(|_| true);
        }
        let Some((parent, id)) = self.open.pop() else { return Ok(false) };
        if !self.is_given_up(parent) {
            self.play(parent, id)?;
        }
        Ok(true)
    }

    /// Takes the favourite and the winners from a solution of `game`. Then follows her strategy from the
    /// start, and opens each move on the way that leads to a state not yet played. At a node for which the
    /// solution gives no move, all moves are followed.
    pub(super) fn follow(&mut self, solution: &Solution) -> Result<(), S::Error> {
        self.favourite = solution.winner(Node(0)).unwrap_or(self.favourite);
        self.winners.copy_from_slice(&solution.winners[..self.part.len()]);
        if solution.winner(Node(0)).is_none() {
            self.winners.fill(None);
        }
        self.open.clear();
        let mut is_reached = vec![false; self.part.len()];
        is_reached[0] = true;
        let mut reached = vec![Node(0)];
        let mut position = 0;
        while let Some(&node) = reached.get(position) {
            position += 1;
            let chosen = match solution.strategy(node) {
                Some(next) if next.index() < self.part.len() => Some(self.part.id(next)),
                Some(_sink) => self.best_move(node)?,
                None => None,
            };
            for &id in if chosen.is_some() { chosen.as_slice() } else { self.part.successors(node) } {
                match self.part.node(id).filter(|&next| self.is_played[next]) {
                    Some(next) if !std::mem::replace(&mut is_reached[next], true) => {
                        self.parents[next] = node;
                        reached.push(next);
                    }
                    Some(_) => {}
                    None => self.open.push((node, id)),
                }
            }
        }
        Ok(())
    }

    fn expand(&mut self, id: Id) -> Result<Node, S::Error> {
        self.successors.clear();
        let (owner, priority) = self.source.expand(id, &mut self.successors)?;
        self.winners.push(None);
        self.parents.push(Node::NONE);
        self.is_played.push(false);
        Ok(self.part.add(id, owner, priority, &mut self.successors)?)
    }

    /// Makes the move from `parent` to `id`. If the state was not played before, opens the favourite's best
    /// move from it, or all of the opponent's moves with the best on top of the stack.
    fn play(&mut self, parent: Node, id: Id) -> Result<(), S::Error> {
        let node = match self.part.node(id) {
            Some(node) if self.standing(parent, node, self.favourite) == Standing::Lost => {
                return self.back_up(parent);
            }
            Some(node) if self.is_played[node] => return Ok(()),
            Some(node) => node,
            None => self.expand(id)?,
        };
        (self.parents[node], self.is_played[node], self.winners[node]) = (parent, true, None);
        let is_hers = self.part.owner(node) == self.favourite;
        let Some(best) = self.best_move(node)? else {
            return if is_hers { self.back_up(node) } else { Ok(()) };
        };
        if !is_hers {
            let is_new = |id: Id| self.part.node(id).is_none_or(|next| !self.is_played[next]);
            let others = self.part.successors(node).iter().filter(|&&id| id != best && is_new(id));
            self.open.extend(others.map(|&id| (node, id)));
        }
        self.open.push((node, best));
        Ok(())
    }

    /// Is called when a move from `node` seems to lose for the favourite. Goes back along the play to her
    /// last node with a move that does not seem lost, and opens that move. The nodes passed on the way are
    /// marked as lost for her. This saves a run of the passes for each such failure.
    fn back_up(&mut self, mut node: Node) -> Result<(), S::Error> {
        while node != Node::NONE && !self.is_lost(node) {
            if self.part.owner(node) == self.favourite
                && let Some(id) = self.best_move(node)?
                && self
                    .part
                    .node(id)
                    .is_none_or(|next| self.standing(node, next, self.favourite) != Standing::Lost)
            {
                self.open.push((node, id));
                break;
            }
            self.winners[node] = Some(self.favourite.opponent());
            node = self.parents[node];
        }
        Ok(())
    }

    fn is_lost(&self, node: Node) -> bool {
        self.winners[node] == Some(self.favourite.opponent())
    }

    fn way_back(&self, node: Node) -> impl Iterator<Item = Node> {
        successors(node.some(), |&node| self.parents[node].some())
    }

    fn is_given_up(&self, node: Node) -> bool {
        self.way_back(node).take(ANCESTORS_CHECKED).any(|node| self.is_lost(node))
    }

    /// How the move from `from` to the explored node `to` looks to `player`.
    fn standing(&self, from: Node, to: Node, player: Player) -> Standing {
        match self.winners[to] {
            _ if self.closes_lost_cycle(from, to, player) => Standing::Lost,
            _ if !self.is_played[to] => Standing::New,
            Some(winner) if winner != player => Standing::Lost,
            Some(_) => Standing::Won,
            None => Standing::Played,
        }
    }

    /// Whether the move from `from` to `to` closes a short cycle in the play that came to `from`, and the
    /// highest priority on that cycle favours the opponent of `player`.
    fn closes_lost_cycle(&self, from: Node, to: Node, player: Player) -> bool {
        let mut highest = 0;
        for node in self.way_back(from).take(SHORT_CYCLE) {
            highest = self.part.priority(node).max(highest);
            if node == to {
                return Player::of_priority(highest) != player;
            }
        }
        false
    }

    /// The successor that looks best for the owner of `node`: by its standing, then by the front end's hint,
    /// then by its priority. Last, the owner prefers a successor that belongs to her opponent, since in games
    /// from model checking her own further moves are mostly steps that only put a choice off.
    fn best_move(&mut self, node: Node) -> Result<Option<Id>, S::Error> {
        let successors = self.part.successors(node);
        if let [] | [_] = successors {
            return Ok(successors.first().copied());
        }
        let owner = self.part.owner(node);
        let mut best: Option<((Standing, f64, i64, bool), Id)> = None;
        for &id in successors {
            let standing = self.part.node(id).map_or(Standing::New, |next| self.standing(node, next, owner));
            if best.as_ref().is_some_and(|((most, ..), _)| standing < *most) {
                continue;
            }
            let outlook = self.source.outlook(id)?;
            let hint = if owner == Player::Even { outlook.hint } else { -outlook.hint };
            let height = i64::from(outlook.priority) + 1;
            let reward = if Player::of_priority(outlook.priority) == owner { height } else { -height };
            let worth = (standing, hint, reward, outlook.owner != owner);
            if best.as_ref().is_none_or(|(most, _)| worth > *most) {
                best = Some((worth, id));
            }
        }
        Ok(best.map(|(_, id)| id))
    }
}
