//! The tangles learnt so far, and the attractor that uses them (van Dijk, arXiv:1804.01023).
//!
//! A tangle is a strongly connected set of nodes with a strategy that wins every cycle in it. The opponent has
//! to leave it or lose, so it is attracted as a whole once all its exits are.

use std::ops::Range;

use crate::analysis::regions::Regions;
use crate::arena::Arena;
use crate::graph::attractor::find_from;
use crate::ir::{Node, NodeSet, Player};

struct Tangle {
    player: Player,
    members: Range<usize>,
    exits: Range<usize>,
    /// Where among its exits a free one was last found.
    watch: u32,
    /// The last region that held all its exits. Whether it could take the tangle then is final.
    settled_in: u64,
}

/// One entry in a node's list of the tangles that exit to it.
#[derive(Clone, Copy)]
struct Link {
    tangle: usize,
    /// The next entry plus 1, or 0 at the end.
    next: usize,
}

pub(super) struct Tangles {
    tangles: Vec<Tangle>,
    /// Nodes with their moves.
    members: Vec<(Node, Node)>,
    exits: Vec<Node>,
    first_links: Vec<usize>,
    links: Vec<Link>,
    scratch: NodeSet,
    /// Tangles that may have no exit left.
    maybe_won: Vec<usize>,
    region_number: u64,
    region_start: usize,
}

impl Tangles {
    pub(super) fn new(arena: &Arena) -> Tangles {
        Tangles {
            tangles: Vec::new(),
            members: Vec::new(),
            exits: Vec::new(),
            first_links: vec![0; arena.capacity()],
            links: Vec::new(),
            scratch: NodeSet::new(arena.capacity()),
            maybe_won: Vec::new(),
            region_number: 0,
            region_start: 0,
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
        let tangle = self.tangles.len();
        let exits = &self.scratch.members()[nodes.len()..];

        for &exit in exits {
            self.links.push(Link { tangle, next: self.first_links[exit] });
            self.first_links[exit] = self.links.len();
        }
        if exits.is_empty() {
            self.maybe_won.push(tangle);
        }
        self.tangles.push(Tangle {
            player,
            members: self.members.len()..self.members.len() + nodes.len(),
            exits: self.exits.len()..self.exits.len() + exits.len(),
            watch: 0,
            settled_in: 0,
        });
        self.members.extend(nodes.iter().map(|&node| (node, regions.move_at(node)[0])));
        self.exits.extend(exits);
    }

    /// Whether a tangle without exits was learnt since the last `award_won`.
    pub(super) fn any_won(&self) -> bool {
        !self.maybe_won.is_empty()
    }

    /// Awards the tangles that have no exit, and those that thereby lose their last one.
    pub(super) fn award_won(&mut self, arena: &mut Arena) {
        while let Some(index) = self.maybe_won.pop() {
            let tangle = &mut self.tangles[index];
            let members = &self.members[tangle.members.clone()];
            if arena.is_live(members[0].0)
                && !find_from(&mut tangle.watch, &self.exits[tangle.exits.clone()], |&exit| {
                    arena.is_live(exit)
                })
                && members.iter().all(|&(node, _)| arena.is_live(node))
            {
                let first = arena.gone().len();
                arena.award_region(tangle.player, members.iter().copied());
                self.maybe_won.extend(
                    arena.gone()[first..]
                        .iter()
                        .flat_map(|&node| exiting_to(&self.first_links, &self.links, node)),
                );
            }
        }
    }

    /// Says that the calls of `attract` from now on grow a new region, which starts at `height`.
    pub(super) fn begin_region(&mut self, height: usize) {
        self.region_number += 1;
        self.region_start = height;
    }

    /// `Regions::attract`, taking in the tangles of `player` too.
    pub(super) fn attract(
        &mut self,
        arena: &Arena,
        regions: &mut Regions,
        player: Player,
        mut height: usize,
    ) {
        while height < regions.height() {
            regions.attract(arena, player, height);
            let attracted = if self.links.is_empty() { 0..0 } else { height..regions.height() };
            height = regions.height();
            for position in attracted {
                for index in exiting_to(&self.first_links, &self.links, regions.taken()[position]) {
                    let tangle = &mut self.tangles[index];
                    arena.spend(1);
                    if tangle.player != player
                        || tangle.settled_in == self.region_number
                        || find_from(&mut tangle.watch, &self.exits[tangle.exits.clone()], |&exit| {
                            regions.is_free(exit)
                        })
                    {
                        continue;
                    }
                    tangle.settled_in = self.region_number;
                    let members = &self.members[tangle.members.clone()];
                    let outsider =
                        members.iter().position(|&(node, _)| !regions.is_above(node, self.region_start));
                    arena.spend(outsider.unwrap_or(members.len()));
                    if outsider.is_none() {
                        regions.take(player, members.iter().copied());
                    }
                }
            }
        }
    }
}

fn exiting_to(first_links: &[usize], links: &[Link], node: Node) -> impl Iterator<Item = usize> {
    let link = |number: usize| number.checked_sub(1).map(|index| links[index]);
    std::iter::successors(link(first_links[node]), move |previous| link(previous.next))
        .map(|link| link.tangle)
}
