//! The strongly connected components of an arena.

use crate::engine::arena::Arena;
use crate::game::Node;
use crate::game::graph::scc::Sccs;

/// Strongly connected components, bottom up: every edge stays in its component or leads to an earlier one.
///
/// Its methods may panic on the nodes of a larger arena than the one that it was made for.
#[derive(Debug)]
pub struct Components(Sccs);

impl Components {
    /// No components yet, with room for the nodes of `arena`.
    pub fn new(arena: &Arena) -> Components {
        Components(Sccs::new(arena.capacity()))
    }

    /// The components of all live nodes.
    pub fn of(arena: &Arena) -> Components {
        let mut components = Components::new(arena);
        components.search(arena, arena.nodes(), |_, _| true);
        components
    }

    /// Finds the components that the live `roots` reach by the edges that `follows` allows, in place of the
    /// last ones. It costs what it touches.
    pub fn search(
        &mut self,
        arena: &Arena,
        roots: impl IntoIterator<Item = Node>,
        follows: impl Fn(Node, Node) -> bool,
    ) {
        let follows = &follows;
        let roots = roots.into_iter().filter(|&root| arena.is_live(root));
        self.0.search(roots, |from| arena.successors(from).filter(move |&to| follows(from, to)));
    }

    /// The nodes of each component.
    pub fn iter(&self) -> impl Iterator<Item = &[Node]> {
        self.0.iter()
    }

    /// The position in [`Components::iter`] of the component of `node`, if the search reached it.
    #[inline]
    pub fn position_of(&self, node: Node) -> Option<usize> {
        Some(self.0.component_of(node)).filter(|&position| position < self.0.len())
    }
}
