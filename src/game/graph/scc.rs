//! Strongly connected components, by Tarjan's algorithm with an explicit stack.

use crate::game::ir::{Adjacency, Node};

const UNSEEN: u32 = 0;

/// A reusable search, and the components that its last run found.
#[derive(Debug)]
pub(crate) struct Sccs {
    /// For a node on Tarjan's stack `open`, its position there plus 1. Once its component is complete,
    /// `u32::MAX` minus the component's number, which is above every position and so never lowers a low-link
    /// (Pearce's trick).
    marks: Vec<u32>,
    open: Vec<Node>,
    components: Adjacency,
}

impl Sccs {
    pub(crate) fn new(capacity: usize) -> Sccs {
        Sccs { marks: vec![UNSEEN; capacity], open: Vec::new(), components: Adjacency::default() }
    }

    /// Finds the components that `roots` reach. The cost is linear in the part visited, not in the whole
    /// graph.
    pub(crate) fn search<Successors: Iterator<Item = Node>>(
        &mut self,
        roots: impl IntoIterator<Item = Node>,
        successors: impl Fn(Node) -> Successors,
    ) {
        self.run::<false, _>(roots, successors);
    }

    /// Finds bottom components, which no edge leaves, and returns their numbers. Every bottom component that
    /// holds a root is found. The search from a root stops at the first bottom component that it completes,
    /// or at a node of an earlier root's search. The other nodes that it visited are stored as one component,
    /// which need not be an SCC.
    pub(crate) fn search_bottom<Successors: Iterator<Item = Node>>(
        &mut self,
        roots: impl IntoIterator<Item = Node>,
        successors: impl Fn(Node) -> Successors,
    ) -> Vec<usize> {
        self.run::<true, _>(roots, successors)
    }

    #[inline]
    fn run<const ONLY_BOTTOM: bool, Successors: Iterator<Item = Node>>(
        &mut self,
        roots: impl IntoIterator<Item = Node>,
        successors: impl Fn(Node) -> Successors,
    ) -> Vec<usize> {
        let mut bottom = Vec::new();
        for component in Node::range(self.len()) {
            for &node in self.components.of(component) {
                self.marks[node] = UNSEEN;
            }
        }
        self.components.clear();
        let mut path: Vec<(u32, u32, Successors)> = Vec::new();
        for root in roots {
            if self.marks[root] != UNSEEN {
                continue;
            }
            let mut own = self.enter(root);
            let mut lowest = own;
            let mut rest = successors(root);
            loop {
                if let Some(next) = rest.next() {
                    if self.marks[next] == UNSEEN {
                        path.push((own, lowest, rest));
                        own = self.enter(next);
                        lowest = own;
                        rest = successors(next);
                    } else if ONLY_BOTTOM && self.marks[next] as usize > self.open.len() {
                        break;
                    } else {
                        lowest = lowest.min(self.marks[next]);
                    }
                    continue;
                }
                if lowest == own {
                    self.close(own as usize - 1);
                    if ONLY_BOTTOM {
                        bottom.push(self.len() - 1);
                        break;
                    }
                }
                let Some((parent, parent_lowest, parent_rest)) = path.pop() else { break };
                own = parent;
                lowest = lowest.min(parent_lowest);
                rest = parent_rest;
            }
            if ONLY_BOTTOM {
                path.clear();
                self.close(0);
            }
        }
        bottom
    }

    pub(crate) fn len(&self) -> usize {
        self.components.node_count()
    }

    /// The components, bottom up: every edge stays in its component or leads to an earlier one.
    pub(crate) fn iter(&self) -> impl Iterator<Item = &[Node]> {
        Node::range(self.len()).map(|component| self.components.of(component))
    }

    /// The component with this number.
    pub(crate) fn get(&self, number: usize) -> &[Node] {
        self.components.of(Node::at(number))
    }

    /// The number of the component of `node`, in the order of `iter`. Nodes not reached share `u32::MAX`.
    #[inline]
    pub(crate) fn component_of(&self, node: Node) -> usize {
        (u32::MAX - self.marks[node]) as usize
    }

    /// Whether one of the `successors` of `node` lies in another component.
    pub(crate) fn leaves_component(&self, node: Node, mut successors: impl Iterator<Item = Node>) -> bool {
        successors.any(|next| self.marks[next] != self.marks[node])
    }

    #[inline]
    fn enter(&mut self, node: Node) -> u32 {
        self.open.push(node);
        self.marks[node] = self.open.len() as u32;
        self.open.len() as u32
    }

    #[inline]
    fn close(&mut self, first: usize) {
        let mark = u32::MAX - self.len() as u32;
        for &node in &self.open[first..] {
            self.marks[node] = mark;
        }
        self.components.push(self.open.drain(first..));
    }
}

/// Whether a component holds a cycle, given the successors of its first node.
pub(crate) fn is_cyclic(component: &[Node], mut first_successors: impl Iterator<Item = Node>) -> bool {
    component.len() > 1 || first_successors.any(|successor| successor == component[0])
}
