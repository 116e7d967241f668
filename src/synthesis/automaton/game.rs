//! Builds the parity game of an automaton. Odd is the environment and picks the inputs, and then Even picks
//! the outputs.
//!
//! The first nodes are the states of the automaton. After them come nodes where Even picks an edge from a
//! choice (see `choices.rs`), and nodes that carry the priority of an edge. Both kinds are shared among
//! states, and are left out where they would make no difference.

use std::cmp::Reverse;

use foldhash::HashMap;

use super::Automaton;
use super::choices::ChoiceFinder;
use super::parity::{ParityAutomaton, ParityEdge};
use crate::game::{Adjacency, Game, Node, Player};
use crate::support::limits;
use crate::support::overrun::{Attempt, Overrun};
use crate::synthesis::bdd::Space;

/// Adding an edge of the automaton to the game takes about this many units of a `Space`'s work.
const WORK_PER_EDGE: u64 = 50;

pub(crate) struct AutomatonGame {
    pub(crate) game: Game,
    /// For each edge, the node that a play enters to take it, or `Node::NONE` if the game leaves the edge
    /// out.
    pub(crate) entries: Vec<Node>,
}

impl AutomatonGame {
    /// Builds the game. A state belongs to Odd, who moves to one of its choices. But where Odd has only one
    /// choice and Even has several options in it, the state goes to Even, which saves a node. With
    /// `has_labels` each state's node is labelled with the number of the state.
    pub(crate) fn of(space: &Space, automaton: &ParityAutomaton, has_labels: bool) -> Attempt<AutomatonGame> {
        let mut finder = ChoiceFinder::new(space, automaton)?;
        let mut builder = Builder::new(automaton, vec![Player::Odd; automaton.state_count()], 0);
        let (mut successors, mut options) = (Vec::new(), Vec::new());
        for state in 0..automaton.state_count() {
            let choices = finder.choices(state)?;
            for choice in choices {
                builder.gather_options(state, choice, &mut options);
                if choices.len() == 1 && options.len() > 1 {
                    builder.owners[state] = Player::Even;
                    successors.append(&mut options);
                } else {
                    successors.push(builder.choice_node(&options));
                }
            }
            builder.add_state(&mut successors)?;
            space.spend(WORK_PER_EDGE * automaton.span(state).len() as u64)?;
        }
        Ok(builder.finish(Node(0), has_labels))
    }
}

/// The game of an automaton whose states have owners and whose labels mean nothing, as Spot writes games.
/// Node `s` is state `s`. A state without edges starts no accepted run, so Odd wins it.
pub(crate) fn plain_game(given: &Automaton, owners: &[Player], has_labels: bool) -> Attempt<Game> {
    let automaton = ParityAutomaton::of(given, 0..owners.len() as u32)?;
    let owners = automaton.origins.iter().map(|&origin| owners[origin as usize]).collect();
    let mut builder = Builder::new(&automaton, owners, 1);
    for state in 0..automaton.state_count() {
        let mut successors: Vec<Node> =
            automaton.span(state).map(|edge| builder.entry(state, edge)).collect();
        if successors.is_empty() {
            successors.push(Node::at(state));
        }
        builder.add_state(&mut successors)?;
    }
    Ok(builder.finish(Node(given.start), has_labels).game)
}

struct Builder<'a> {
    automaton: &'a ParityAutomaton,
    priorities: Vec<u32>,
    owners: Vec<Player>,
    state_successors: Adjacency,
    other_successors: Adjacency,
    entries: Vec<Node>,
    edge_nodes: HashMap<ParityEdge, Node>,
    choice_nodes: HashMap<Vec<Node>, Node>,
    /// A buffer for `gather_options`.
    picks: Vec<usize>,
}

impl<'a> Builder<'a> {
    /// A state without edges gets the priority `stuck`.
    fn new(automaton: &'a ParityAutomaton, owners: Vec<Player>, stuck: u32) -> Builder<'a> {
        Builder {
            automaton,
            priorities: (0..owners.len())
                .map(|state| automaton.lowest_priority(state).unwrap_or(stuck))
                .collect(),
            owners,
            state_successors: Adjacency::default(),
            other_successors: Adjacency::default(),
            entries: vec![Node::NONE; automaton.edges.len()],
            edge_nodes: HashMap::default(),
            choice_nodes: HashMap::default(),
            picks: Vec::new(),
        }
    }

    /// Gives the next state these successors, and leaves the list empty.
    fn add_state(&mut self, successors: &mut Vec<Node>) -> Attempt<()> {
        successors.sort_unstable();
        successors.dedup();
        self.state_successors.push(successors.drain(..));
        let edge_count = self.state_successors.edge_count() + self.other_successors.edge_count();
        Overrun::check(edge_count, limits::TRANSITIONS, "edges")
    }

    /// Sets `options` to the nodes that Even can move to after Odd has made `choice`. Of several edges to one
    /// state, Even needs only the one whose priority is best for her.
    fn gather_options(&mut self, state: usize, choice: &[u32], options: &mut Vec<Node>) {
        let (edges, first) = (&self.automaton.edges, self.automaton.span(state).start);
        let mut picks = std::mem::take(&mut self.picks);
        picks.extend(choice.iter().map(|&position| first + position as usize));
        picks.sort_unstable_by_key(|&pick| (edges[pick].target, Reverse(edges[pick].merit()), pick));
        picks.dedup_by_key(|pick| edges[*pick].target);
        options.clear();
        options.extend(picks.drain(..).map(|pick| self.entry(state, pick)));
        self.picks = picks;
    }

    /// The node that a play enters to take the edge at `position`. That is simply the target if the state at
    /// either end has at least the edge's priority.
    fn entry(&mut self, state: usize, position: usize) -> Node {
        if self.entries[position] == Node::NONE {
            let edge = self.automaton.edges[position];
            let target = Node(edge.target);
            self.entries[position] = if edge.priority <= self.priorities[state].max(self.priorities[target]) {
                target
            } else if let Some(&node) = self.edge_nodes.get(&edge) {
                node
            } else {
                let node = self.add_node(edge.priority, Player::Odd, &[target]);
                *self.edge_nodes.entry(edge).or_insert(node)
            };
        }
        self.entries[position]
    }

    /// The node where Even picks one of `options`. A single option needs no node of its own, and with no
    /// option the node is a sink that Odd wins.
    fn choice_node(&mut self, options: &[Node]) -> Node {
        let node = match options {
            &[only] => return only,
            _ if let Some(&known) = self.choice_nodes.get(options) => return known,
            [] => self.add_node(1, Player::Odd, &[Node::at(self.owners.len())]),
            _ => self.add_node(0, Player::Even, options),
        };
        *self.choice_nodes.entry(options.to_vec()).or_insert(node)
    }

    fn add_node(&mut self, priority: u32, owner: Player, successors: &[Node]) -> Node {
        self.priorities.push(priority);
        self.owners.push(owner);
        self.other_successors.push(successors.iter().copied());
        Node::at(self.owners.len() - 1)
    }

    fn finish(mut self, start: Node, has_labels: bool) -> AutomatonGame {
        for node in Node::range(self.other_successors.node_count()) {
            self.state_successors.push(self.other_successors.of(node).iter().copied());
        }
        let mut game = Game::new(self.priorities, self.owners, self.state_successors);
        game.start = Some(start);
        for state in (0..self.automaton.state_count()).filter(|_| has_labels) {
            let origin = self.automaton.origins.get(state).copied().unwrap_or(state as u32);
            game.labels.set(state, format!("state {origin}").as_bytes());
        }
        AutomatonGame { game, entries: self.entries }
    }
}
