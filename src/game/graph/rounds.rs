//! Grows an attractor of a large game in rounds, which threads share.
//!
//! One member at a time, such an attractor waits for memory at every edge. A round instead tests many
//! candidates in the order of their numbers, against sets of bits that fit the cache. There are two kinds, as
//! in Beamer's direction-optimising search:
//!
//! - A *sweep* tests every candidate, and needs no predecessor lists.
//! - An *expansion* tests only the predecessors of the *frontier*, which is what came inside in the round
//!   before.
//!
//! The threads only read the sets, which the calling thread changes between two *waves* of tests. An
//! expansion is one wave. A sweep is several, from the last node to the first, since most edges in generated
//! games lead to later nodes. The waves depend on the game alone, so the result and the work are the same for
//! any number of threads.

use std::ops::Range;
use std::sync::atomic::{AtomicU64, Ordering::Relaxed};

use super::Graph;
use super::wave::{Found, Sets, Wave};
use crate::game::ir::{Node, NodeBits, Player, WORD, Word};
use crate::support::team::Team;

// The numbers in this file were measured on mCRL2's games, `elevator 8` and random games, of 1 to 10 million
// nodes.

/// Expanding a node of the frontier costs as much as this many tests in a sweep.
const TESTS_PER_EXPANSION: usize = 4;
/// The same, with the node's share of building the predecessor lists.
const TESTS_PER_FIRST_EXPANSION: usize = 8;
/// An expansion passes over a whole set of bits, so it pays only if one in this many nodes is in the
/// frontier.
pub(super) const SMALLEST_FRONTIER_PART: usize = 2048;
const WAVES_PER_SWEEP: usize = 16;
/// A thread takes this many words of the candidates at a time in a sweep.
const SWEPT_WORDS: usize = 64;
/// In an expansion it takes this many words of the marked candidates, which are few.
const EXPANDED_WORDS: usize = 2048;
/// To mark them, it takes this many words of the frontier.
const FRONTIER_WORDS: usize = 256;
/// Passing over this many words counts as one unit of work.
const SKIPPED_WORDS_PER_UNIT: usize = 4;
/// Copying this many nodes into the sets counts as one unit of work.
const COPIED_NODES_PER_UNIT: usize = 8;

#[derive(Clone, Copy, PartialEq, Eq)]
enum Round {
    Sweep,
    Expansion,
}

pub(super) struct Rounds<'a> {
    graph: &'a Graph,
    /// The nodes of the attracting player.
    owned: NodeBits,
    pub(super) sets: Sets,
    candidate_count: usize,
    watches: &'a mut [u32],
    team: Team,
    /// The frontier may be left empty if a sweep comes next, as that needs only its size.
    frontier: Vec<Word>,
    pub(super) frontier_size: usize,
    /// In an expansion, a bit for each candidate with an edge into the frontier.
    marked: Vec<AtomicU64>,
    /// What the last wave found. The calling thread reports it while the helpers begin their next step.
    unreported: Vec<Found>,
    pub(super) work: usize,
}

impl<'a> Rounds<'a> {
    pub(super) fn new(graph: &'a Graph, player: Player, sets: Sets, watches: &'a mut [u32]) -> Rounds<'a> {
        Rounds {
            graph,
            owned: NodeBits::of(&graph.owners, |owner| owner == player),
            candidate_count: sets.candidates.count(),
            sets,
            watches,
            team: graph.team(),
            frontier: Vec::new(),
            frontier_size: 0,
            marked: Vec::new(),
            unreported: Vec::new(),
            work: graph.owners.len() / COPIED_NODES_PER_UNIT,
        }
    }

    /// Takes `members` as the first frontier.
    pub(super) fn start_from(&mut self, members: &[Node]) {
        self.frontier_size = members.len();
        if !self.prefers_sweep() {
            self.frontier.extend(NodeBits::of_nodes(self.graph.owners.len(), members).occupied_words());
        }
    }

    /// Takes all that is inside as the first frontier.
    pub(super) fn start_from_inside(&mut self) {
        self.frontier_size = self.sets.inside.count();
        self.frontier.extend(self.sets.inside.occupied_words());
    }

    /// Attracts while the frontier is large, and calls `join` with each entry of [`Found::joins`]. The
    /// frontier that is left has the nodes that came inside last, or none if no candidate is left to attract.
    pub(super) fn grow(&mut self, join: &mut impl FnMut(Node, Node)) {
        while self.frontier_size > 0 && self.candidate_count > 0 {
            if self.prefers_sweep() {
                self.sweep(join);
            } else if SMALLEST_FRONTIER_PART * self.frontier_size >= self.graph.owners.len() {
                self.mark_predecessors(join);
                self.test_in_waves(Round::Expansion, join);
            } else {
                break;
            }
        }
        if self.candidate_count == 0 {
            self.frontier.clear();
            self.frontier_size = 0;
        }
        report(&mut self.unreported, join);
    }

    pub(super) fn frontier(&self) -> Vec<Node> {
        nodes_of(&self.frontier)
    }

    fn prefers_sweep(&self) -> bool {
        TESTS_PER_EXPANSION * self.frontier_size > self.candidate_count || self.graph.avoids_predecessors()
    }

    fn sweep(&mut self, join: &mut impl FnMut(Node, Node)) {
        let (started, size_before) = (self.work, self.frontier_size);
        self.test_in_waves(Round::Sweep, join);
        let expansion_cost = TESTS_PER_FIRST_EXPANSION * size_before.max(self.frontier_size);
        self.graph.note_waste((self.work - started).saturating_sub(expansion_cost));
    }

    fn mark_predecessors(&mut self, join: &mut impl FnMut(Node, Node)) {
        self.marked.resize_with(self.sets.candidates.words.len(), AtomicU64::default);
        let (marked, is_candidate) = (&self.marked, self.sets.candidates.view());
        let predecessors = self.graph.predecessors().lists();
        let mark = |words: &[Word]| {
            let members = nodes_of(words);
            let edge_count = predecessors.load(members.iter().copied());
            // Plain reads overlap their cache misses, and `fetch_or` does not, so its words are read first.
            let mut sources = Vec::with_capacity(members.len());
            for &member in &members {
                sources.extend(predecessors.of(member).iter().copied().filter(|&node| is_candidate(node)));
            }
            std::hint::black_box(
                sources.iter().fold(0, |sample, node| sample ^ marked[node.index() / WORD].load(Relaxed)),
            );
            for node in sources {
                marked[node.index() / WORD].fetch_or(1 << (node.index() % WORD), Relaxed);
            }
            members.len() + edge_count
        };
        let report = || report(&mut self.unreported, join);
        self.work +=
            self.team.map_beside(report, self.frontier.chunks(FRONTIER_WORDS), mark).iter().sum::<usize>();
    }

    /// Tests the candidates of one round. Those that come inside are the next frontier.
    fn test_in_waves(&mut self, round: Round, join: &mut impl FnMut(Node, Node)) {
        let word_count = self.graph.owners.len().div_ceil(WORD);
        let width = if round == Round::Sweep { word_count.div_ceil(WAVES_PER_SWEEP) } else { word_count };
        self.frontier.clear();
        self.frontier_size = 0;
        for first in (0..word_count).step_by(width).rev() {
            self.test_wave(round, first..word_count.min(first + width), join);
            self.update_sets();
        }
        self.work += word_count / SKIPPED_WORDS_PER_UNIT;
    }

    /// Tests the candidates in these words: all of them in a sweep, and else those that are marked.
    fn test_wave(&mut self, round: Round, words: Range<usize>, join: &mut impl FnMut(Node, Node)) {
        let wave = Wave { successors: self.graph.successors.lists(), sets: &self.sets, owned: &self.owned };
        let marked = &self.marked;
        let test = |(watches, first): (&mut [u32], usize)| {
            let indices = first..first + watches.len().div_ceil(WORD);
            let mut tested = Vec::with_capacity(indices.len());
            if round == Round::Sweep {
                tested.extend(indices.map(|index| Word { index, bits: wave.sets.candidates.words[index] }));
            } else {
                for (index, word) in (first..).zip(&marked[indices]) {
                    if let bits @ 1.. = word.load(Relaxed) {
                        word.store(0, Relaxed);
                        tested.push(Word { index, bits });
                    }
                }
                wave.successors.load(nodes_of(&tested).into_iter());
            }
            wave.test(&tested, watches, first * WORD)
        };
        let piece_words = if round == Round::Sweep { SWEPT_WORDS } else { EXPANDED_WORDS };
        let nodes = words.start * WORD..self.graph.owners.len().min(words.end * WORD);
        let pieces = self.watches[nodes].chunks_mut(piece_words * WORD).zip(words.step_by(piece_words));
        self.unreported = self.team.map_beside(|| report(&mut self.unreported, join), pieces, test);
    }

    /// Brings the sets up to date with the last wave, and adds the nodes that came inside to the frontier.
    fn update_sets(&mut self) {
        let Sets { inside, candidates, escapes } = &mut self.sets;
        for found in &self.unreported {
            for &Word { index, bits } in &found.words {
                // A target that is attracted now was inside already, so it stays out of the frontier.
                let fresh = Word { index, bits: bits & !inside.words[index] };
                self.frontier.push(fresh);
                self.frontier_size += fresh.count();
                inside.words[index] |= bits;
                candidates.words[index] &= !bits;
                escapes.words[index] &= !bits;
            }
            self.candidate_count -= found.joins.len();
            self.work += found.work;
        }
    }
}

fn nodes_of(words: &[Word]) -> Vec<Node> {
    let mut nodes = Vec::with_capacity(2 * words.len());
    for word in words {
        nodes.extend(word.nodes());
    }
    nodes
}

fn report(unreported: &mut Vec<Found>, join: &mut impl FnMut(Node, Node)) {
    for found in unreported.drain(..) {
        for (node, via) in found.joins {
            join(node, via);
        }
    }
}
