//! The changes made to an arena, as plain data that can be stored and replayed.

use std::collections::HashMap;
use std::sync::Arc;

use super::trail::{Change, Mark};
use super::{Arena, Edit, Stop};
use crate::game::{Node, Player};

#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) enum Operation {
    /// Nodes with their moves, `Node::NONE` where the loser owns the node.
    Award(Player, Vec<(Node, Node)>),
    RemoveEdges {
        node: Node,
        targets: Vec<Node>,
        refutation: Vec<(Node, Node)>,
    },
    SetPriorities(Vec<(Node, u32)>),
    /// Nodes with their leaders.
    Merge(Vec<(Node, Node)>),
    Drop(Vec<Node>),
    Rewrite {
        pass: Arc<str>,
        edits: Vec<(Node, Edit)>,
    },
}

impl Operation {
    pub(super) fn rename(&mut self, new_name: impl Fn(Node) -> Node) {
        let rename = |node: &mut Node| *node = node.some().map_or(Node::NONE, &new_name);
        let rename_all = |nodes: &mut [Node]| {
            for node in nodes {
                rename(node);
            }
        };
        let rename_pairs = |pairs: &mut [(Node, Node)]| {
            for (left, right) in pairs {
                rename(left);
                rename(right);
            }
        };
        match self {
            Operation::Award(_, pairs) | Operation::Merge(pairs) => rename_pairs(pairs),
            Operation::RemoveEdges { node, targets, refutation } => {
                rename(node);
                rename_all(targets);
                rename_pairs(refutation);
            }
            Operation::SetPriorities(changes) => {
                for (node, _) in changes {
                    rename(node);
                }
            }
            Operation::Drop(nodes) => rename_all(nodes),
            Operation::Rewrite { edits, .. } => {
                for (node, edit) in edits {
                    rename(node);
                    rename_all(edit.nodes_mut());
                }
            }
        }
    }
}

/// The operations that lead from the input game to the present state of `arena`, first to last.
pub(crate) fn of(arena: &Arena) -> Vec<Operation> {
    split_at(arena, &[]).into_iter().map(|(_, operation)| operation).collect()
}

/// [`of`] with the point at which each operation starts. No award spans one of the ascending positions
/// `borders` of `Arena::gone`.
pub(super) fn split_at(arena: &Arena, borders: &[usize]) -> Vec<(Mark, Operation)> {
    let mut operations = Vec::new();
    let mut covered = 0;
    for (steps, step) in arena.trail.iter().enumerate() {
        operations.extend(awards(arena, Mark { steps, gone: covered }, step.gone_before, borders));
        covered = step.gone_before;
        let start = Mark { steps, gone: covered };
        let operation = match &step.change {
            Change::Cut { node, edges, choices } => Operation::RemoveEdges {
                node: *node,
                targets: edges.iter().map(|edge| edge.to).collect(),
                refutation: choices.to_vec(),
            },
            Change::Priorities(changes) => {
                Operation::SetPriorities(changes.iter().map(|&(node, _, new)| (node, new)).collect())
            }
            Change::Merge { pairs, .. } => {
                covered += pairs.len();
                Operation::Merge(pairs.clone())
            }
            Change::Rewrite(rewrite) => {
                covered += rewrite.merged;
                Operation::Rewrite { pass: Arc::clone(&rewrite.pass), edits: rewrite.edits.clone() }
            }
            Change::Drop(count) => {
                covered += count;
                Operation::Drop(arena.gone[step.gone_before..covered].to_vec())
            }
        };
        operations.push((start, operation));
    }
    operations.extend(awards(
        arena,
        Mark { steps: arena.trail.len(), gone: covered },
        arena.gone.len(),
        borders,
    ));
    operations
}

/// Applies a recorded operation to `arena`. Fails if the operation does not fit the arena.
pub(crate) fn replay(arena: &mut Arena, operation: Operation) -> Result<(), Stop> {
    match operation {
        Operation::Award(player, region) => {
            arena.award(player, region.into_iter().map(|(node, chosen)| (node, chosen.some())))
        }
        Operation::RemoveEdges { node, targets, refutation } => {
            let refutation: HashMap<Node, Node> = refutation.into_iter().collect();
            arena.remove_edges(node, &targets, |from| refutation.get(&from).copied())
        }
        Operation::SetPriorities(changes) => arena.set_priorities(changes),
        Operation::Merge(pairs) => arena.merge(pairs),
        Operation::Drop(nodes) => arena.drop_nodes(&nodes),
        Operation::Rewrite { pass, edits } => {
            // Rewrites in a row are undone together only if they share one copy of the pass's name.
            if arena.author != pass {
                arena.author = pass;
            }
            arena.rewrite(edits)
        }
    }
}

/// The awards from `start` up to the position `end` of `Arena::gone`.
fn awards(arena: &Arena, mut start: Mark, end: usize, borders: &[usize]) -> Vec<(Mark, Operation)> {
    let mut awards = Vec::new();
    while start.gone < end {
        let border = borders
            .get(borders.partition_point(|&border| border <= start.gone))
            .map_or(end, |&border| border.min(end));
        for player in Player::BOTH {
            let won = arena.gone[start.gone..border]
                .iter()
                .filter(|&&node| arena.decided.winners[node] == Some(player));
            let region: Vec<(Node, Node)> = won.map(|&node| (node, arena.decided.moves[node])).collect();
            if !region.is_empty() {
                awards.push((start, Operation::Award(player, region)));
            }
        }
        start.gone = border;
    }
    awards
}
