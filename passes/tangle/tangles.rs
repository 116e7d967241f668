//! The tangles learnt so far, and the attractor that uses them (van Dijk, arXiv:1804.01023).
//!
//! A tangle is a strongly connected set of nodes with a strategy that wins every cycle in it. The opponent
//! has to leave the tangle or lose, so the tangle is attracted as a whole once all its exits are. Like a
//! clause in a SAT solver, a tangle watches one exit, and is examined only when that exit is attracted. A
//! search inside a region therefore misses the tangles whose watched exit lies outside the region. The search
//! of the whole game misses none that it needs.

use std::ops::Range;

use crate::engine::analysis::regions::Regions;
use crate::engine::arena::Arena;
use crate::game::graph::watches::find_from;
use crate::game::{Node, NodeSet, Player};

/// A position in `Tangles::tangles` plus 1, or 0 at the end of a list.
type Link = u32;

/// The work of examining one tangle whose watched exit was attracted, in steps of an attractor.
const WORK_PER_WATCHER: usize = 4;

struct Tangle {
    player: Player,
    /// One of its members, of the highest priority.
    head: Node,
    members: Range<usize>,
    exits: Range<usize>,
    /// The position of the watched exit among this tangle's exits.
    watch: u32,
    next_watcher: Link,
}

pub(super) struct Tangles {
    tangles: Vec<Tangle>,
    /// Nodes with their moves.
    members: Vec<(Node, Node)>,
    exits: Vec<Node>,
    /// For each node, the first of each player's tangles that watch it.
    watchers: Vec<[Link; 2]>,
    /// Tangles without an exit.
    won: Vec<usize>,
    scratch: NodeSet,
}

impl Tangles {
    pub(super) fn new(arena: &Arena) -> Tangles {
        Tangles {
            tangles: Vec::new(),
            members: Vec::new(),
            exits: Vec::new(),
            watchers: vec![[0; 2]; arena.capacity()],
            won: Vec::new(),
            scratch: NodeSet::new(arena.capacity()),
        }
    }

    /// Stores `nodes` as a tangle of `player`, with her moves in `regions`.
    pub(super) fn learn(&mut self, arena: &Arena, regions: &Regions, player: Player, nodes: &[Node]) {
        self.scratch.assign(nodes.iter().copied());
        for &node in nodes.iter().filter(|&&node| arena.owner(node) != player) {
            for next in arena.successors(node) {
                self.scratch.insert(next);
            }
        }
        let exits = &self.scratch.members()[nodes.len()..];
        self.tangles.push(Tangle {
            player,
            head: nodes.iter().copied().max_by_key(|&node| arena.priority(node)).expect("it has members"),
            members: self.members.len()..self.members.len() + nodes.len(),
            exits: self.exits.len()..self.exits.len() + exits.len(),
            watch: 0,
            next_watcher: 0,
        });
        self.members.extend(nodes.iter().map(|&node| (node, regions.move_at(node)[0])));
        self.exits.extend(exits);
        if exits.is_empty() {
            self.won.push(self.tangles.len() - 1)
        } else {
            self.add_watcher(self.tangles.len() - 1)
        }
    }

    /// Whether a tangle without exits was learnt since the last `award_won`.
    pub(super) fn any_won(&self) -> bool {
        !self.won.is_empty()
    }

    /// Awards the tangles that have no exit, and those that lose their last one to the nodes gone from
    /// `first` on.
    pub(super) fn award_won(&mut self, arena: &mut Arena, mut first: usize) {
        loop {
            while let Some(&node) = arena.gone().get(first) {
                first += 1;
                for mut link in std::mem::take(&mut self.watchers[node]) {
                    while link != 0 {
                        let index = link as usize - 1;
                        link = self.tangles[index].next_watcher;
                        if !arena.is_live(self.tangles[index].head) {
                            continue;
                        } else if self.move_watch(arena, index, |exit| arena.is_live(exit)) {
                            self.add_watcher(index);
                        } else {
                            self.won.push(index);
                        }
                    }
                }
            }
            let Some(index) = self.won.pop() else { return };
            let tangle = &self.tangles[index];
            let members = &self.members[tangle.members.clone()];
            if members.iter().all(|&(node, _)| arena.is_live(node)) {
                arena.award_region(tangle.player, members.iter().copied());
            }
        }
    }

    /// `Regions::attract` for the region that starts at `start`, taking in the tangles of `player` too.
    #[inline]
    pub(super) fn attract(
        &mut self,
        arena: &Arena,
        regions: &mut Regions,
        player: Player,
        start: usize,
        mut height: usize,
    ) {
        while height < regions.height() {
            regions.attract(arena, player, height);
            let attracted = height..regions.height();
            height = regions.height();
            if self.tangles.is_empty() {
                return;
            }
            arena.spend(attracted.len());
            for position in attracted {
                let node = regions.taken()[position];
                if self.watchers[node][player as usize] != 0 {
                    self.visit_watchers(arena, regions, player, start, node);
                }
            }
        }
    }

    fn visit_watchers(
        &mut self,
        arena: &Arena,
        regions: &mut Regions,
        player: Player,
        start: usize,
        node: Node,
    ) {
        let mut link = std::mem::take(&mut self.watchers[node][player as usize]);
        while link != 0 {
            let index = link as usize - 1;
            let head = self.tangles[index].head;
            link = self.tangles[index].next_watcher;
            arena.spend(WORK_PER_WATCHER);
            if !arena.is_live(head) {
                continue;
            }
            if regions.is_above(head, start) && !self.move_watch(arena, index, |exit| regions.is_free(exit)) {
                let members = &self.members[self.tangles[index].members.clone()];
                let outsider = members.iter().position(|&(node, _)| !regions.is_above(node, start));
                arena.spend(outsider.unwrap_or(members.len()));
                if outsider.is_none() {
                    regions.take(player, members.iter().copied());
                }
            }
            self.add_watcher(index);
        }
    }

    /// Moves the tangle's watch to a wanted exit. Returns whether there is one.
    #[inline]
    fn move_watch(&mut self, arena: &Arena, index: usize, is_wanted: impl Fn(Node) -> bool) -> bool {
        let tangle = &mut self.tangles[index];
        let exits = &self.exits[tangle.exits.clone()];
        let before = tangle.watch as usize;
        let is_found = find_from(&mut tangle.watch, exits, |&exit| is_wanted(exit));
        arena.meter.scan(if is_found {
            (tangle.watch as usize + exits.len() - before) % exits.len()
        } else {
            exits.len()
        });
        is_found
    }

    #[inline]
    fn add_watcher(&mut self, index: usize) {
        let tangle = &mut self.tangles[index];
        let watched = self.exits[tangle.exits.start + tangle.watch as usize];
        tangle.next_watcher =
            std::mem::replace(&mut self.watchers[watched][tangle.player as usize], index as Link + 1);
    }
}
