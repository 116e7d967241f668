//! The neighbour lists of all nodes, in one array.

use std::ops::Range;

use super::Node;

/// With more nodes, a random access to a graph's arrays misses a core's own cache, and costs several
/// sequential ones.
const NODES_IN_CACHE: usize = 200_000;
/// Such a graph is *large* if it also has more nodes and edges than this. On smaller random games and games
/// of formulas, which fit a shared cache of 32 MB, rounds of attractors took up to twice as long as one node
/// at a time.
const LARGE_SIZE: usize = 3_000_000;
/// With this many neighbours on average, the mispredicted end of each list no longer matters.
const LONG_LIST: usize = 8;

/// The neighbours of node `v` are `targets[starts[v]..starts[v + 1]]`.
#[derive(Clone, Debug)]
pub(crate) struct Adjacency {
    starts: Vec<u32>,
    targets: Vec<Node>,
}

impl Default for Adjacency {
    fn default() -> Adjacency {
        Adjacency { starts: vec![0], targets: Vec::new() }
    }
}

impl Adjacency {
    pub(crate) fn from_parts(starts: Vec<u32>, targets: Vec<Node>) -> Adjacency {
        debug_assert_eq!(starts.last().map(|&end| end as usize), Some(targets.len()));
        Adjacency { starts, targets }
    }

    /// Groups `edges` by their first node, keeping their order.
    pub(crate) fn from_edges(
        node_count: usize,
        edges: impl Iterator<Item = (Node, Node)> + Clone,
    ) -> Adjacency {
        let mut sort = CountingSort::new(node_count, edges.clone().map(|(from, _)| from));
        {
            let mut place = sort.placer();
            for (from, to) in edges {
                place(from, to);
            }
        }
        sort.finish()
    }

    /// The same graph with every edge turned round.
    pub(crate) fn reversed(&self) -> Adjacency {
        let mut sort = CountingSort::new(self.node_count(), self.targets.iter().copied());
        let mut place = sort.placer();
        self.for_each_edge(0..self.node_count(), move |from, to| place(to, from));
        sort.finish()
    }

    /// Adds the next node.
    pub(crate) fn push(&mut self, neighbours: impl IntoIterator<Item = Node>) {
        self.targets.extend(neighbours);
        self.starts.push(self.targets.len() as u32);
    }

    pub(crate) fn clear(&mut self) {
        self.starts.truncate(1);
        self.targets.clear();
    }

    pub(crate) fn into_targets(self) -> Vec<Node> {
        self.targets
    }

    pub(crate) fn node_count(&self) -> usize {
        self.starts.len() - 1
    }

    pub(crate) fn edge_count(&self) -> usize {
        self.targets.len()
    }

    pub(crate) fn is_large(&self) -> bool {
        self.exceeds_cache() && self.node_count() + self.edge_count() > LARGE_SIZE
    }

    pub(crate) fn exceeds_cache(&self) -> bool {
        self.node_count() > NODES_IN_CACHE
    }

    /// Whether some node has no neighbours.
    pub(crate) fn has_empty_list(&self) -> bool {
        has_empty_list(&self.starts)
    }

    #[inline(always)]
    pub(crate) fn lists(&self) -> Lists<'_> {
        Lists { starts: &self.starts, targets: &self.targets }
    }

    #[inline(always)]
    pub(crate) fn of(&self, node: Node) -> &[Node] {
        self.lists().of(node)
    }

    /// The lists of these nodes, end to end.
    pub(super) fn of_all(&self, nodes: Range<usize>) -> &[Node] {
        &self.targets[self.starts[nodes.start] as usize..self.starts[nodes.end] as usize]
    }

    /// Calls `visit` with the two ends of each edge from these nodes, in order.
    #[inline(always)]
    pub(super) fn for_each_edge(&self, nodes: Range<usize>, mut visit: impl FnMut(Node, Node)) {
        let starts = self.starts.as_slice();
        let targets = self.of_all(nodes.clone());
        if targets.len() > LONG_LIST * nodes.len() || has_empty_list(&starts[nodes.start..=nodes.end]) {
            for from in nodes.map(Node::at) {
                for &to in self.of(from) {
                    visit(from, to);
                }
            }
            return;
        }
        // The processor cannot predict the end of a short list, so one loop runs over all edges and advances
        // `from` without a branch.
        let mut from = nodes.start;
        for (&to, next) in targets.iter().zip(starts[from] + 1..) {
            visit(Node::at(from), to);
            from += usize::from(starts[from + 1] == next);
        }
    }

    pub(crate) fn of_mut(&mut self, node: Node) -> &mut [Node] {
        &mut self.targets[self.starts[node] as usize..self.starts[node.index() + 1] as usize]
    }
}

/// The loop has no early exit, so that the compiler can vectorise it.
fn has_empty_list(starts: &[u32]) -> bool {
    starts.iter().zip(&starts[1..]).fold(false, |found, (start, end)| found | (start == end))
}

/// A borrowed `Adjacency`, whose arrays a hot loop can keep in registers.
#[derive(Clone, Copy)]
pub(crate) struct Lists<'a> {
    starts: &'a [u32],
    targets: &'a [Node],
}

impl<'a> Lists<'a> {
    #[inline(always)]
    pub(crate) fn of(self, node: Node) -> &'a [Node] {
        let bounds = &self.starts[node.index()..node.index() + 2];
        &self.targets[bounds[0] as usize..bounds[1] as usize]
    }

    /// Brings the lists of `nodes` into the cache, and returns their total length. The loop has no branch on
    /// the length of a list, so its cache misses overlap.
    #[inline]
    pub(crate) fn load(self, nodes: impl Iterator<Item = Node>) -> usize {
        let mut length = 0;
        let mut sample = 0;
        for node in nodes {
            length += self.of(node).len();
            sample ^= self.targets.get(self.starts[node] as usize).map_or(0, |target| target.0);
        }
        std::hint::black_box(sample);
        length
    }
}

/// Slot `v + 1` of `starts` is first the count of `v`, then its write cursor, and so ends as the start of
/// `v + 1`.
struct CountingSort(Adjacency);

impl CountingSort {
    #[inline(always)]
    fn new(node_count: usize, sources: impl Iterator<Item = Node>) -> CountingSort {
        let mut starts = vec![0u32; node_count + 1];
        let cursors = &mut starts[1..];
        for from in sources {
            cursors[from] += 1;
        }
        let mut total = 0;
        for cursor in cursors {
            total += std::mem::replace(cursor, total);
        }
        CountingSort(Adjacency { starts, targets: Node::zeroed(total as usize) })
    }

    #[inline(always)]
    fn placer(&mut self) -> impl FnMut(Node, Node) {
        let cursors = &mut self.0.starts[1..];
        let targets = self.0.targets.as_mut_slice();
        move |from, to| {
            let cursor = &mut cursors[from];
            targets[*cursor as usize] = to;
            *cursor += 1;
        }
    }

    fn finish(self) -> Adjacency {
        self.0
    }
}
