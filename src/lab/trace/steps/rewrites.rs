//! Describes a rewrite: a step that edits the owners, priorities or successors of nodes, or merges nodes.

use super::{Frame, Teller, counted};
use crate::engine::arena::Edit;
use crate::engine::arena::node_edit::merges_of;
use crate::game::Node;

impl Teller<'_> {
    pub(super) fn rewrite(&self, edits: &[(Node, Edit)]) -> Frame {
        let mut after = self.arena.fork();
        after.rewrite(edits.to_vec()).expect("the same change was made on the same game");
        let merges = merges_of(edits);
        let mut step = self.merge(&merges);
        if merges.len() < edits.len() {
            step.title = format!("A rewrite with {}", counted(edits.len(), "edit"));
        }
        for (node, edit) in edits {
            let id = self.game.id(*node);
            let sentence = match edit {
                Edit::MergeInto(_) => continue,
                Edit::Owner(owner) if *owner == self.arena.owner(*node) => continue,
                Edit::Priority(priority) if *priority == self.arena.priority(*node) => continue,
                Edit::Owner(owner) => {
                    step.owners.push((node.index(), *owner as u8));
                    format!("Node {id} belongs to {owner} from now on.")
                }
                Edit::Priority(priority) => {
                    step.priorities.push((node.index(), *priority));
                    format!(
                        "The priority of node {id} goes from {} to {priority}.",
                        self.arena.priority(*node)
                    )
                }
                Edit::Successors(_) => {
                    let is_removed = |&next: &Node| after.is_live(next) && !after.has_edge(*node, next);
                    let removed = self.arena.successors(*node).filter(is_removed);
                    step.removed.extend(removed.map(|next| (node.index(), next.index())));
                    format!("Node {id} now leads to {}.", self.names(after.successors(*node)))
                }
            };
            step.reasons.push((node.index(), sentence.clone()));
            step.text.push(sentence);
        }
        step
    }
}
