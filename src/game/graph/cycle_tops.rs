//! Finds nodes that have the highest priority on some cycle.
//!
//! Peeling off the top priority and searching again takes a round per priority. This takes a round per bit of
//! the priorities instead, after King, Kupferman and Vardi: let the nodes appear in the order of their
//! priorities, and find by bisection, for all edges at once, when the two ends of each become strongly
//! connected. A node tops a cycle if that happens to one of its edges as soon as it appears.

use super::scc::{Sccs, is_cyclic};
use crate::game::ir::{Adjacency, Node, NodeSet};
use crate::support::union_find::UnionFind;

/// The work charged for each edge of a split, which renumbers the edges, sorts them and searches them.
const VISITS_PER_SPLIT: usize = 3;

/// Nodes that `is_wanted` accepts and that have the highest priority on some cycle: at least one from each
/// SCC that has any, perhaps repeated. `meter` is given the work of each round of the bisection, and ends the
/// search by failing.
pub(crate) fn cycle_tops<Successors: Iterator<Item = Node>, Stopped>(
    priorities: &[u32],
    is_wanted: impl Fn(Node) -> bool,
    successors: impl Fn(Node) -> Successors,
    meter: impl Fn(usize) -> Result<(), Stopped>,
) -> Result<Vec<Node>, Stopped> {
    let mut sccs = Sccs::new(priorities.len());
    sccs.search(Node::range(priorities.len()).filter(|&node| is_wanted(node)), &successors);
    let mut tops = Vec::new();
    let mut edges = Vec::new();
    for component in sccs.iter() {
        let wanted = component.iter().copied().filter(|&node| is_wanted(node));
        let Some(best) = wanted.max_by_key(|&node| priorities[node]) else { continue };
        if !is_cyclic(component, successors(component[0])) {
            continue;
        }
        let is_low = |node: Node| priorities[node] <= priorities[best];
        if component.iter().all(|&node| is_low(node)) {
            tops.push(best);
            continue;
        }
        for &from in component.iter().filter(|&&from| is_low(from)) {
            let inside = |&to: &Node| sccs.component_of(to) == sccs.component_of(from) && is_low(to);
            let appears = |to: Node| priorities[from].max(priorities[to]);
            edges.extend(successors(from).filter(inside).map(|to| Edge { from, to, appears: appears(to) }));
        }
    }
    if !edges.is_empty() {
        Bisection::new(sccs, priorities.len()).run(edges, meter, |edge, time| {
            if priorities[edge.from] == time && is_wanted(edge.from) {
                tops.push(edge.from);
            }
        })?;
    }
    Ok(tops)
}

/// For each node, the least `p` such that it lies on a cycle with no priority above `p`, or `u32::MAX` if it
/// is on no cycle.
pub(crate) fn cycle_levels<Stopped>(
    priorities: &[u32],
    edges: impl Iterator<Item = (Node, Node)>,
    meter: impl Fn(usize) -> Result<(), Stopped>,
) -> Result<Vec<u32>, Stopped> {
    let edges =
        edges.map(|(from, to)| Edge { from, to, appears: priorities[from].max(priorities[to]) }).collect();
    let mut levels = vec![u32::MAX; priorities.len()];
    Bisection::new(Sccs::new(priorities.len()), priorities.len())
        .run(edges, meter, |edge, time| levels[edge.from] = time.min(levels[edge.from]))?;
    Ok(levels)
}

/// An edge, which `appears` at the time that equals the higher priority of its two ends.
#[derive(Clone, Copy)]
struct Edge {
    from: Node,
    to: Node,
    appears: u32,
}

struct Bisection {
    sccs: Sccs,
    local: NodeSet,
    /// The classes of nodes that are strongly connected by the time reached so far.
    classes: UnionFind,
}

impl Bisection {
    fn new(sccs: Sccs, node_count: usize) -> Bisection {
        Bisection { sccs, local: NodeSet::new(node_count), classes: UnionFind::new(node_count) }
    }

    /// Reports each edge on a cycle with the time at which it first lies on one.
    fn run<Stopped>(
        &mut self,
        edges: Vec<Edge>,
        meter: impl Fn(usize) -> Result<(), Stopped>,
        mut report: impl FnMut(Edge, u32),
    ) -> Result<(), Stopped> {
        let (on_cycles, _) = self.split(edges, u32::MAX);
        let mut tasks = vec![(on_cycles, 0)];
        while let Some((edges, earliest)) = tasks.pop() {
            meter(VISITS_PER_SPLIT * edges.len())?;
            let times = edges.iter().map(|edge| edge.appears);
            let Some((first, last)) = times.clone().min().zip(times.max()) else { continue };
            let first = first.max(earliest);
            if first >= last {
                for edge in edges {
                    self.classes.join(edge.from.0, edge.to.0);
                    report(edge, last);
                }
            } else {
                let middle = first.midpoint(last);
                let (early, late) = self.split(edges, middle);
                tasks.extend([(late, middle + 1), (early, first)]);
            }
        }
        Ok(())
    }

    /// The edges that lie on a cycle at `time`, and the others.
    fn split(&mut self, edges: Vec<Edge>, time: u32) -> (Vec<Edge>, Vec<Edge>) {
        self.local.clear();
        let (present, mut late): (Vec<Edge>, Vec<Edge>) =
            edges.into_iter().partition(|edge| edge.appears <= time);
        let ends: Vec<(Node, Node)> =
            present.iter().map(|edge| (self.localise(edge.from), self.localise(edge.to))).collect();
        let graph = Adjacency::from_edges(self.local.members().len(), ends.iter().copied());
        self.sccs.search(Node::range(graph.node_count()), |node| graph.of(node).iter().copied());
        let mut early = Vec::new();
        for (edge, (from, to)) in present.into_iter().zip(ends) {
            let on_cycle = self.sccs.component_of(from) == self.sccs.component_of(to);
            if on_cycle { early.push(edge) } else { late.push(edge) }
        }
        (early, late)
    }

    fn localise(&mut self, node: Node) -> Node {
        let leader = Node(self.classes.leader(node.0));
        Node::at(self.local.number(leader))
    }
}
