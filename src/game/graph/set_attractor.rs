//! The attractor to a set of bits, within a subgame that is a set of bits too.
//!
//! It costs a pass over the bits however small it is, but needs no list of the targets. That suits a solver
//! that takes few and large attractors.

use super::attractor::{Region, Workspace, attract};
use super::rounds::Rounds;
use super::{Graph, Sets};
use crate::game::ir::{Node, NodeBits, Player};

/// Returns the nodes of `subgame` from which `player` cannot force a play to `targets`, and the work done. It
/// calls `join` with each attracted node and a successor that came before it. Every node of the subgame must
/// have a successor in it.
pub(crate) fn unattracted(
    graph: &Graph,
    player: Player,
    (targets, subgame): (NodeBits, &NodeBits),
    mut join: impl FnMut(Node, Node),
    workspace: &mut Workspace,
) -> (NodeBits, usize) {
    let rest = subgame.without(&targets);
    let sets = Sets { inside: targets, candidates: rest.clone(), escapes: rest };
    let mut rounds = Rounds::new(graph, player, sets, &mut workspace.watches);
    rounds.start_from_inside();
    rounds.grow(&mut join);
    let (work, members) = (rounds.work, rounds.frontier());
    let Sets { inside, candidates: rest, .. } = rounds.sets;
    let mut tail = Tail { inside, rest_count: rest.count(), rest, members, join };
    let tail_work = attract(graph, player, &mut tail, 0, workspace);
    (tail.rest, work + tail_work)
}

/// The attractor once its frontier is too small for rounds.
struct Tail<Join> {
    inside: NodeBits,
    rest: NodeBits,
    rest_count: usize,
    /// The last frontier of the rounds, and the nodes that have joined since.
    members: Vec<Node>,
    join: Join,
}

impl<Join: FnMut(Node, Node)> Region for Tail<Join> {
    const NOTES_RESISTANCE: bool = false;

    fn members(&self) -> &[Node] {
        &self.members
    }

    fn candidate_count(&self) -> usize {
        self.rest_count
    }

    #[inline(always)]
    fn contains(&self, node: Node) -> bool {
        self.inside.contains(node)
    }

    #[inline(always)]
    fn may_join(&self, node: Node) -> bool {
        self.rest.contains(node)
    }

    #[inline(always)]
    fn is_escape(&self, _from: Node, to: Node) -> bool {
        self.rest.contains(to)
    }

    #[inline(always)]
    fn join(&mut self, node: Node, via: Node) {
        self.inside.insert(node);
        self.rest.remove(node);
        self.rest_count -= 1;
        self.members.push(node);
        (self.join)(node, via);
    }

    fn sets(&self) -> Sets {
        Sets { inside: self.inside.clone(), candidates: self.rest.clone(), escapes: self.rest.clone() }
    }
}
