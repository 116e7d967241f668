//! Puts each change of a run into words and data for the page, by replaying the changes on a fresh arena.

mod judge;
mod rewrites;

use std::collections::HashMap;

use serde::Serialize;

use crate::engine::arena::history::{self, Operation};
use crate::engine::arena::{Arena, journal};
use crate::game::verify::verify_partial;
use crate::game::{Game, Node, NodeSet, Player, Solution};

/// One step of the run, as the page shows it. Nodes are given by their positions in the game, not by their
/// ids.
#[derive(Default, Serialize)]
pub(super) struct Frame {
    pass: String,
    title: String,
    text: Vec<String>,
    /// Each node that the step concerns, with what happens to it and why.
    reasons: Vec<(usize, String)>,
    /// The nodes that the step decides, each with its winner, and her move if she owns it.
    won: Vec<(usize, u8, Option<usize>)>,
    /// The targets of the fatal attractor, if the step awards one.
    targets: Vec<usize>,
    removed: Vec<(usize, usize)>,
    /// For each removed edge, a play that starts with it and ends at its first repeated node.
    plays: Vec<Vec<usize>>,
    priorities: Vec<(usize, u32)>,
    /// The nodes that the step merges or drops.
    gone: Vec<usize>,
    /// Each merged node with its leader, the node that it is merged into.
    merged: Vec<(usize, usize)>,
    /// After a merge or a rewrite, all edges of the game that is left.
    edges: Option<Vec<(usize, usize)>>,
    owners: Vec<(usize, u8)>,
}

/// The steps of the run that left `end` and `solution`. The first step is the input, and the last is the
/// result.
pub(super) fn of(game: &Game, end: &Arena, solution: &Solution, timeout: Option<&str>) -> Vec<Frame> {
    let mut teller = Teller { game, arena: Arena::new(game) };
    let mut steps = vec![teller.input()];
    let mut judge = judge::Judge::if_needed(game, end, solution);
    for entry in journal::entries(end) {
        let mut step = match &entry.operation {
            Operation::Award(player, region) => teller.award(*player, region, &entry),
            Operation::RemoveEdges { node, targets, refutation } => {
                teller.removal(*node, targets, refutation)
            }
            Operation::SetPriorities(changes) => teller.new_priorities(changes),
            Operation::Merge(pairs) => teller.merge(pairs),
            Operation::Drop(nodes) => teller.dropping(nodes),
            Operation::Rewrite { edits, .. } => teller.rewrite(edits),
        };
        let is_rewrite = matches!(entry.operation, Operation::Rewrite { .. });
        let has_new_edges = is_rewrite || matches!(entry.operation, Operation::Merge(_));
        history::replay(&mut teller.arena, entry.operation)
            .expect("the same change was made on the same game");
        if judge.as_mut().is_some_and(|judge| judge.judge(&teller, &mut step)) && is_rewrite {
            step.text.push("Every node keeps its winner.".to_owned());
        }
        if has_new_edges {
            let arena = &teller.arena;
            let edges = arena
                .nodes()
                .flat_map(|from| arena.successors(from).map(move |to| (from.index(), to.index())));
            step.edges = Some(edges.collect());
        }
        steps.push(Frame { pass: entry.pass.to_owned(), ..step });
    }
    let is_awarded = |node: Node| steps.iter().any(|step| step.won.iter().any(|won| won.0 == node.index()));
    let mut result = teller.result(solution, is_awarded);
    if let Some(timeout) = timeout {
        result.title = "What was decided when time ran out".to_owned();
        result.text.insert(0, format!("The run did not end: {timeout}."));
    }
    steps.push(result);
    steps
}

/// Describes the changes of a run one by one.
struct Teller<'a> {
    game: &'a Game,
    /// The arena as it is before the step that is being described.
    arena: Arena,
}

impl Teller<'_> {
    fn input(&self) -> Frame {
        let game = self.game;
        let mut text = vec![format!(
            "The game has {} and {}.",
            counted(game.node_count(), "node"),
            counted(game.edge_count(), "edge")
        )];
        if game.nodes().any(|node| game.written_priority(node) != i64::from(game.priority(node))) {
            text.push(
                "Its priorities are shown as max-parity and from 0 up, unlike those of the file.".to_owned(),
            );
        }
        Frame { title: "The input".to_owned(), text, ..Frame::default() }
    }

    /// Describes the award of `region` to `player`. The region lists first the nodes that the pass itself
    /// found, and then the `entry.attracted` nodes that her attractor added.
    fn award(&self, player: Player, region: &[(Node, Node)], entry: &journal::Entry<'_>) -> Frame {
        let given = region.len() - entry.attracted;
        let opponent = player.opponent();
        let mut step = Frame::default();
        let because = match entry.fatal_priorities {
            Some([lowest, highest]) => {
                let is_target = |&node: &Node| {
                    self.arena.favoured(node) == player
                        && (lowest..=highest).contains(&self.arena.priority(node))
                };
                step.targets = region[..given]
                    .iter()
                    .map(|&(node, _)| node)
                    .filter(is_target)
                    .map(Node::index)
                    .collect();
                let priorities = if lowest == highest {
                    format!("priority {lowest}")
                } else {
                    format!("priorities {lowest} to {highest}")
                };
                step.title = format!("A fatal attractor of {player}, for {priorities}");
                step.text.push(format!(
                    "From {}, {player} wins by coming back to {priorities}.",
                    self.names(region[..given].iter().map(|won| won.0))
                ));
                format!("it lies in a fatal attractor for {priorities}")
            }
            None => {
                step.title = format!("{player} wins {}", counted(region.len(), "node"));
                step.text.push(format!(
                    "The pass finds that {player} wins {}.",
                    self.names(region[..given].iter().map(|won| won.0))
                ));
                format!(
                    "the pass found a region of {} that {opponent} cannot leave, and in which {player} wins",
                    counted(given, "node")
                )
            }
        };
        if entry.attracted > 0 {
            step.text.push(format!(
                "{player} can force a play there from {} too.",
                self.names(region[given..].iter().map(|won| won.0))
            ));
        }
        for (position, &(node, chosen)) in region.iter().enumerate() {
            let is_dead_end = self.game.successors(node).is_empty();
            let reason = match (position < given, chosen.some()) {
                _ if is_dead_end => format!("{opponent} has no move here"),
                (true, Some(next)) => format!("{because}; {player} moves {}", self.destination(node, next)),
                (true, None) => because.clone(),
                (false, Some(next)) => {
                    format!("{player} can move {}, which is already won", self.destination(node, next))
                }
                (false, None) => {
                    format!("each move that {opponent} has left leads to a node that is already won")
                }
            };
            step.reasons.push((node.index(), format!("Won by {player}: {reason}.")));
            step.won.push((node.index(), player as u8, chosen.some().map(Node::index)));
        }
        step
    }

    /// Where the move from `from` to `to` leads. After a merge or a rewrite the input may lack that edge.
    fn destination(&self, from: Node, to: Node) -> String {
        let way = if self.is_input_edge(from, to) { "to" } else { "along an edge from a merge, towards" };
        format!("{way} node {}", self.game.id(to))
    }

    fn is_input_edge(&self, from: Node, to: Node) -> bool {
        self.game.successors(from).contains(&to)
    }

    fn removal(&self, node: Node, targets: &[Node], refutation: &[(Node, Node)]) -> Frame {
        let refutation: HashMap<Node, Node> = refutation.iter().copied().collect();
        let (owner, id) = (self.arena.owner(node), self.game.id(node));
        let mut step = Frame {
            title: format!("Node {id} loses {}", counted(targets.len(), "edge")),
            ..Frame::default()
        };
        for &target in targets {
            let play = self.refuting_play(node, target, &refutation);
            let cycle = &play[play.iter().position(|other| Some(other) == play.last()).unwrap_or(0)..];
            let top = cycle.iter().map(|&node| self.arena.priority(node)).max().unwrap_or(0);
            let ids: Vec<String> = play.iter().map(|&node| self.game.id(node).to_string()).collect();
            let is_merged = play.windows(2).any(|edge| !self.is_input_edge(edge[0], edge[1]));
            let sentence = format!(
                "If {owner} always moves {}, {} wins. One such play{} is {}, and its cycle has the top priority {top}.",
                self.destination(node, target),
                owner.opponent(),
                if is_merged { " of the merged game" } else { "" },
                ids.join(" → ")
            );
            step.reasons.push((node.index(), format!("An edge is removed. {sentence}")));
            step.text.push(sentence);
            step.removed.push((node.index(), target.index()));
            step.plays.push(play.into_iter().map(Node::index).collect());
        }
        step
    }

    /// A play in which `source` moves to `target` and its owner's opponent follows `refutation`, up to its
    /// first repeat. If any such play leads back to `source`, the shortest of those is taken.
    fn refuting_play(&self, source: Node, target: Node, refutation: &HashMap<Node, Node>) -> Vec<Node> {
        let moves = |node: Node| -> Vec<Node> {
            let chosen = refutation.get(&node).filter(|_| self.arena.owner(node) != self.arena.owner(source));
            let is_allowed = |next: &Node| {
                chosen.is_none_or(|chosen| chosen == next) || self.arena.forced_move(node).is_some()
            };
            self.arena.successors(node).filter(is_allowed).collect()
        };
        let mut reached = NodeSet::new(self.arena.capacity());
        reached.insert(target);
        let mut parents = vec![0];
        let mut position = 0;
        while let Some(&node) = reached.members().get(position).filter(|_| !reached.contains(source)) {
            parents.extend(moves(node).into_iter().filter(|&next| reached.insert(next)).map(|_| position));
            position += 1;
        }
        let mut play = vec![source];
        if let Some(last) = reached.position(source) {
            let backwards = std::iter::successors(Some(last), |&later| (later > 0).then(|| parents[later]));
            play.extend(backwards.map(|position| reached.members()[position]));
            play[1..].reverse();
        } else {
            play.push(target);
            while let [earlier @ .., last] = &play[..]
                && !earlier.contains(last)
            {
                play.push(moves(*last)[0]);
            }
        }
        play
    }

    fn new_priorities(&self, changes: &[(Node, u32)]) -> Frame {
        let reason = |&(node, new): &(Node, u32)| {
            (node.index(), format!("Its priority goes from {} to {new}.", self.arena.priority(node)))
        };
        Frame {
            title: format!("New priorities for {}", counted(changes.len(), "node")),
            text: vec![format!(
                "They are for {}. Every cycle keeps its winner.",
                self.names(changes.iter().map(|change| change.0))
            )],
            reasons: changes.iter().map(reason).collect(),
            priorities: changes.iter().map(|&(node, new)| (node.index(), new)).collect(),
            ..Frame::default()
        }
    }

    fn merge(&self, pairs: &[(Node, Node)]) -> Frame {
        let mut step =
            Frame { title: format!("A merge of {}", counted(pairs.len(), "node")), ..Frame::default() };
        for &(node, leader) in pairs {
            let (own, other) = (self.game.id(node), self.game.id(leader));
            step.text.push(format!("Node {own} is merged into node {other}."));
            step.reasons.push((node.index(), format!("Merged into node {other}, whose winner it shares.")));
            step.reasons.push((leader.index(), format!("It takes over the edges of node {own}.")));
            step.gone.push(node.index());
            step.merged.push((node.index(), leader.index()));
        }
        step
    }

    fn dropping(&self, nodes: &[Node]) -> Frame {
        Frame {
            title: format!("The pass drops {}", counted(nodes.len(), "node")),
            text: vec![format!("No node that is left leads to {}.", self.names(nodes.iter().copied()))],
            reasons: nodes
                .iter()
                .map(|node| (node.index(), "Dropped undecided: the start node does not reach it.".to_owned()))
                .collect(),
            gone: nodes.iter().map(|node| node.index()).collect(),
            ..Frame::default()
        }
    }

    /// The last step, which shows `solution` and whether it verifies. A node that no earlier step has awarded
    /// gets its reason here.
    fn result(&self, solution: &Solution, is_awarded: impl Fn(Node) -> bool) -> Frame {
        let [even, odd] = Player::BOTH.map(|player| solution.won_by(player));
        let mut step = Frame { title: "The result".to_owned(), ..Frame::default() };
        step.text.push(format!(
            "Even wins {}, and Odd wins {odd}. Undecided: {}.",
            counted(even, "node"),
            solution.undecided_count()
        ));
        match verify_partial(self.game, solution) {
            Ok(()) => {
                step.text.push("All changes are undone here, so the moves win in the input game.".to_owned())
            }
            Err(rejection) => {
                step.title = "Wrong: the result".to_owned();
                step.text.push(format!("The verifier rejects it: {rejection}."));
            }
        }
        for node in self.game.nodes() {
            let Some(winner) = solution.winner(node) else { continue };
            step.won.push((node.index(), winner as u8, solution.strategy(node).map(Node::index)));
            if !is_awarded(node) {
                let cause = if self.arena.is_live(node) {
                    if self.arena.counts.rewrites > 0 {
                        "it was decided when a change was undone"
                    } else {
                        "the play that refutes a removed edge passes it"
                    }
                } else {
                    "so is the node that it was merged into"
                };
                step.reasons.push((node.index(), format!("Won by {winner}: {cause}.")));
            }
        }
        step
    }

    /// Names `nodes` by their ids, as in "nodes 1, 4 and 7".
    fn names(&self, nodes: impl Iterator<Item = Node>) -> String {
        const MOST_SHOWN: usize = 12;
        let mut ids: Vec<u64> = nodes.map(|node| self.game.id(node)).collect();
        ids.sort_unstable();
        let mut words: Vec<String> = ids.iter().take(MOST_SHOWN).map(u64::to_string).collect();
        if ids.len() > MOST_SHOWN {
            words.push(format!("{} more", ids.len() - MOST_SHOWN));
        }
        let last = words.pop().unwrap_or_default();
        if words.is_empty() {
            format!("node {last}")
        } else {
            format!("nodes {} and {last}", words.join(", "))
        }
    }
}

fn counted(count: usize, noun: &str) -> String {
    format!("{count} {noun}{}", if count == 1 { "" } else { "s" })
}
