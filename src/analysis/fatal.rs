//! Fatal attractors (Huth, Kuo and Piterman): targets that a player can force a play back to for ever, without
//! passing a priority that outweighs them.

use super::attractor::Attractor;
use crate::arena::{Arena, Stop};
use crate::graph::scc::Sccs;
use crate::ir::{Node, NodeSet, Player};

/// The sizes of the neighbourhoods searched around a node that lost an edge.
const NEIGHBOURHOODS: [usize; 2] = [3, 12];
/// A node with more edges than this would cost more than the rest of a neighbourhood.
const HUB_DEGREE: usize = 32;

/// An SCC search costs about as much as this many rounds of a greatest fixed point.
const ROUNDS_BEFORE_TRIMMING: u32 = 4;

/// Which nodes a monotone attractor may pass.
#[derive(Clone, Copy)]
pub(crate) struct Monotone {
    /// The paper's variant that admits the attracting player's parity at any height.
    pub(crate) own_parity: bool,
}

impl Monotone {
    /// The option that sets `own_parity`.
    pub(crate) const OPTION: &str = "own-parity";

    /// The filter for targets of priority `ceiling`.
    #[inline]
    pub(crate) fn below(self, arena: &Arena, ceiling: u32) -> impl Fn(Node) -> bool + Copy {
        let priorities = arena.graph().priorities.as_slice();
        move |node| priorities[node] <= ceiling || (self.own_parity && (priorities[node] ^ ceiling) & 1 == 0)
    }
}

/// Shrinks `targets` to the largest subset that `attract_to` attracts whole, and says whether any are left.
pub(crate) fn shrink_until_fatal(
    arena: &Arena,
    attractor: &mut Attractor,
    targets: &mut Vec<Node>,
    mut attract_to: impl FnMut(&mut Attractor, &mut Vec<Node>),
) -> Result<bool, Stop> {
    while !targets.is_empty() {
        arena.check_limits()?;
        attract_to(attractor, targets);
        let before = targets.len();
        targets.retain(|&target| attractor.attracts(target));
        if targets.len() == before {
            return Ok(before > 0);
        }
    }
    Ok(false)
}

/// Drops the targets that lie on no cycle inside their attractor. Along a path they would go one a round, and
/// those of them that are won are attracted in the end to the ones that stay.
fn keep_on_cycles(arena: &Arena, attractor: &Attractor, sccs: &mut Sccs, targets: &mut Vec<Node>) {
    let inside = |node: Node| arena.edges_from(node).iter().copied().filter(|&next| attractor.attracts(next));

    sccs.search(targets.iter().copied(), inside);
    targets.retain(|&target| inside(target).any(|next| sccs.component_of(next) == sccs.component_of(target)));
}

/// Finds fatal attractors and awards them.
pub(crate) struct FatalSearch {
    monotone: Monotone,
    attractor: Attractor,
    targets: Vec<Node>,
    near: NodeSet,
    weakened: Vec<Node>,
    sccs: Option<Sccs>,
}

impl FatalSearch {
    pub(crate) fn new(arena: &Arena, monotone: Monotone) -> FatalSearch {
        let attractor = Attractor::new(arena);
        let near = NodeSet::new(arena.capacity());
        FatalSearch { monotone, attractor, targets: Vec::new(), near, weakened: Vec::new(), sccs: None }
    }

    /// Awards a fatal attractor to some of the live `candidates`, if there is one.
    ///
    /// The candidates favour one player and ascend in priority. Each of their priorities is one layer of the
    /// paper's `layeredAttr`, and a single layer is the plain monotone attractor.
    pub(crate) fn award_among(
        &mut self,
        arena: &mut Arena,
        candidates: impl IntoIterator<Item = Node>,
    ) -> Result<bool, Stop> {
        self.targets.clear();
        self.targets.extend(candidates.into_iter().filter(|&node| arena.is_live(node)));
        let Some(player) = self.targets.first().map(|&node| arena.favoured(node)) else { return Ok(false) };
        let before = arena.work();
        let mut round = 0u32;
        let is_fatal =
            shrink_until_fatal(arena, &mut self.attractor, &mut self.targets, |attractor, targets| {
                round += 1;
                if round >= ROUNDS_BEFORE_TRIMMING && round.is_power_of_two() {
                    keep_on_cycles(
                        arena,
                        attractor,
                        self.sccs.get_or_insert_with(|| Sccs::new(arena.capacity())),
                        targets,
                    );
                }
                attractor.reset([]);
                for layer in arena.priority_groups(targets).rev() {
                    let is_low = self.monotone.below(arena, arena.priority(layer[0]));
                    attractor.extend(arena, player, layer.iter().copied(), is_low);
                }
            })?;
        if is_fatal {
            let cost = arena.work() - before;
            self.award(arena, player);
            self.follow_up(arena, player, cost)?;
        }
        Ok(is_fatal)
    }

    fn award(&mut self, arena: &mut Arena, player: Player) {
        arena.counts.fatal_attractors += 1;
        arena.award_region(player, self.attractor.moves());
        self.weakened.extend(arena.frontier().iter().filter(|&&node| arena.is_live(node)));
    }

    /// A new fatal attractor must hold a node that has just lost an edge, and in many games it is a small one
    /// right there, thousands of times over. Looking there first saves a whole search for each. Failed looks
    /// may cost `allowance` between two successes, so at worst they double the time.
    fn follow_up(&mut self, arena: &mut Arena, player: Player, allowance: u64) -> Result<(), Stop> {
        let mut last_success = arena.work();
        while let Some(node) = self.weakened.pop().filter(|_| arena.work() - last_success <= allowance) {
            if arena.is_live(node) && self.find_near(arena, node, player)? {
                self.award(arena, player);
                last_success = arena.work();
            }
        }
        self.weakened.clear();
        Ok(())
    }

    fn find_near(&mut self, arena: &Arena, centre: Node, player: Player) -> Result<bool, Stop> {
        let graph = arena.graph();
        let is_small =
            |&node: &Node| graph.successors.of(node).len() + graph.predecessors.of(node).len() <= HUB_DEGREE;
        self.near.assign(Some(centre).filter(is_small));
        let mut expanded = 0;
        for size in NEIGHBOURHOODS {
            while let Some(&node) =
                self.near.members().get(expanded).filter(|_| self.near.members().len() < size)
            {
                expanded += 1;
                for next in arena.successors(node).filter(is_small) {
                    self.near.insert(next);
                }
            }

            let mut floor = arena.priority(centre);
            let favouring =
                self.near.members().iter().copied().filter(|&node| arena.favoured(node) == player);
            while let Some(priority) =
                favouring.clone().map(|node| arena.priority(node)).filter(|&priority| priority >= floor).min()
            {
                floor = priority + 1;
                self.targets.clear();
                self.targets.extend(favouring.clone().filter(|&node| arena.priority(node) == priority));
                let is_low = self.monotone.below(arena, priority);
                if shrink_until_fatal(arena, &mut self.attractor, &mut self.targets, |attractor, targets| {
                    attractor.attract(arena, player, targets.iter().copied(), |node| {
                        self.near.contains(node) && is_low(node)
                    });
                })? {
                    return Ok(true);
                }
            }
        }
        Ok(false)
    }
}
