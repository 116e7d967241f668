//! The search for fatal attractors (Huth, Kuo and Piterman) that psolB, psolQ and lift share.
//!
//! A *monotone* attractor passes no priority above that of its targets. It is *fatal* if it attracts the
//! targets themselves. Their player can then force the play back to them for ever, and so wins the whole
//! attractor.

use super::attractor::Attractor;
use super::recurrence::Recurrence;
use super::set_solver::SetSolver;
use crate::engine::arena::journal::count_fatal_attractor;
use crate::engine::arena::{Arena, Stop, priority_groups};
use crate::game::graph::scc::Sccs;
use crate::game::{Node, NodeBits, NodeSet, Player};

/// The sizes of the neighbourhoods searched around a node that lost an edge.
const NEIGHBOURHOODS: [usize; 2] = [3, 12];
/// A node with more edges than this would cost more than the rest of a neighbourhood.
const HUB_DEGREE: usize = 32;

/// Targets on no cycle are dropped only after this many rounds, or their cost, since the SCC search that
/// finds them costs about as much.
const ROUNDS_BEFORE_TRIMMING: u32 = 4;

/// In a large game, the search starts on sets of bits if one in this many nodes is a target. It goes on with
/// lists after `ROUNDS_ON_SETS` rounds, since a round on sets costs a whole attractor however little it
/// changes.
const NODES_PER_TARGET_FOR_SETS: usize = 64;
const ROUNDS_ON_SETS: usize = 4;

/// The fact that no set of nodes of one priority has a fatal attractor, so that `psolB` has nothing to do.
///
/// See [`Arena::remember`] and [`Pass::goal`](crate::Pass::goal).
#[derive(Clone, Copy, Debug)]
pub struct NoFatalAttractor;

/// Which nodes a monotone attractor may pass.
#[derive(Clone, Copy)]
pub(crate) struct Monotone {
    /// The paper's variant that also admits higher priorities of the attracting player's parity.
    pub(crate) own_parity: bool,
}

impl Monotone {
    /// The option that sets `own_parity`.
    pub(crate) const OPTION: &str = "own-parity";

    /// The filter for targets of priority `ceiling`.
    #[inline]
    pub(crate) fn below(self, arena: &Arena, ceiling: u32) -> impl Fn(Node) -> bool + Copy {
        let priorities = arena.graph().priorities.as_slice();
        move |node| self.admits(priorities[node], ceiling)
    }

    #[inline(always)]
    fn admits(self, priority: u32, ceiling: u32) -> bool {
        priority <= ceiling || (self.own_parity && (priority ^ ceiling) & 1 == 0)
    }
}

/// The `targets` that lie on no cycle of attracted nodes. Dropping them together saves rounds, since a path
/// of them would lose only one target a round. No win is missed: any of them that is won lies in the
/// attractor to the targets that stay.
fn off_cycles(
    arena: &Arena,
    sccs: &mut Option<Sccs>,
    targets: &[Node],
    attracts: impl Fn(Node) -> bool,
) -> Vec<Node> {
    let inside = |node: Node| arena.edges_from(node).iter().copied().filter(|&next| attracts(next));
    let sccs = sccs.get_or_insert_with(|| Sccs::new(arena.capacity()));
    sccs.search(targets.iter().copied(), inside);
    let is_on_cycle =
        |target| inside(target).any(|next| sccs.component_of(next) == sccs.component_of(target));
    targets.iter().copied().filter(|&target| !is_on_cycle(target)).collect()
}

/// Finds fatal attractors and awards them.
pub(crate) struct FatalSearch {
    monotone: Monotone,
    recurrence: Recurrence,
    /// For several layers, which only psolQ has.
    layered: Option<Attractor>,
    /// The opponent's attractor, inside `layered`, to the targets that `layered` does not attract.
    excluded: Option<Attractor>,
    targets: Vec<Node>,
    near: NodeSet,
    /// The live nodes that lost an edge in recent awards.
    weakened: Vec<Node>,
    sccs: Option<Sccs>,
}

impl FatalSearch {
    pub(crate) fn new(arena: &Arena, monotone: Monotone) -> FatalSearch {
        FatalSearch {
            monotone,
            recurrence: Recurrence::new(arena),
            layered: None,
            excluded: None,
            targets: Vec::new(),
            near: NodeSet::new(arena.capacity()),
            weakened: Vec::new(),
            sccs: None,
        }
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
        let before = arena.meter.work();
        let is_one_layer =
            arena.priority(self.targets[0]) == arena.priority(self.targets[self.targets.len() - 1]);
        if is_one_layer
            && arena.suits_bits()
            && NODES_PER_TARGET_FOR_SETS * self.targets.len() > arena.capacity()
        {
            if self.award_on_sets(arena, player)? {
                return Ok(true);
            } else if self.targets.is_empty() {
                return Ok(false);
            }
        }
        let is_fatal = if is_one_layer {
            self.shrink_one_layer(arena, player)?
        } else {
            self.shrink_layers(arena, player)?
        };
        if is_fatal {
            let cost = arena.meter.work() - before;
            self.count(arena);
            match &self.layered {
                Some(attractor) if !is_one_layer => {
                    award(arena, player, attractor.moves(), &mut self.weakened)
                }
                _ => award(arena, player, self.recurrence.moves(), &mut self.weakened),
            }
            self.award_nearby(arena, player, cost)?;
        }
        Ok(is_fatal)
    }

    /// Counts the fatal attractor to `targets` that was just found.
    fn count(&self, arena: &mut Arena) {
        let ends = [self.targets[0], self.targets[self.targets.len() - 1]];
        count_fatal_attractor(arena, ends.map(|target| arena.priority(target)));
    }

    /// Runs the first rounds of the targets' Büchi game on sets of bits. Awards the fatal attractor if they
    /// find it, and otherwise drops the targets that they rule out.
    ///
    /// A fatal attractor is a trap for the opponent. So each round takes out his whole attractor to the nodes
    /// that are too high or not attracted, which saves most of the paper's rounds.
    fn award_on_sets(&mut self, arena: &mut Arena, player: Player) -> Result<bool, Stop> {
        let (monotone, ceiling) = (self.monotone, arena.priority(self.targets[0]));
        let mut solver = SetSolver::new(arena);
        let mut targets = NodeBits::of_nodes(arena.capacity() - 1, &self.targets);
        let mut subgame = arena.live_bits();
        let mut lost = arena.bits_with_priority(|priority| !monotone.admits(priority, ceiling));
        for _ in 0..ROUNDS_ON_SETS {
            subgame = solver.take_attractor(arena, player.opponent(), lost, &subgame)?;
            targets = targets.intersection(&subgame);
            if targets.is_empty() {
                break;
            }
            solver.release(0..solver.height(), &arena.no_bits());
            solver.take_heads(&targets);
            lost = solver.take_attractor(arena, player, targets.clone(), &subgame)?;
            if lost.is_empty() {
                solver.stay_within(arena, player, &targets, &subgame);
                self.count(arena);
                let mut won = Player::BOTH.map(|_| arena.no_bits());
                let live = arena.live_bits();
                let rest = solver.take_attractor(arena, player, subgame, &live)?;
                won[player as usize] = live.without(&rest);
                solver.award(arena, &won);
                return Ok(true);
            }
        }
        self.targets.retain(|&target| targets.contains(target));
        Ok(false)
    }

    /// Whether some of the targets have a fatal attractor, which `recurrence` then holds.
    fn shrink_one_layer(&mut self, arena: &Arena, player: Player) -> Result<bool, Stop> {
        arena.check_limits()?;
        let started = arena.meter.work();
        self.recurrence.start(
            arena,
            player,
            &self.targets,
            self.monotone.below(arena, arena.priority(self.targets[0])),
        );
        let mut trim_after = u64::from(ROUNDS_BEFORE_TRIMMING) * (arena.meter.work() - started);
        loop {
            if let Some(is_fatal) = self.recurrence.verdict() {
                return Ok(is_fatal);
            }
            arena.check_limits()?;
            if arena.meter.work() - started > trim_after {
                trim_after *= 2;
                self.targets.clear();
                self.targets.extend(self.recurrence.targets());
                let attracts = |node| self.recurrence.attracts(node);
                for target in off_cycles(arena, &mut self.sccs, &self.targets, attracts) {
                    self.recurrence.give_up(target);
                }
            }
            self.recurrence.next_round(arena);
        }
    }

    /// Whether some of the targets have a fatal attractor with a layer for each priority, which `layered`
    /// then holds.
    fn shrink_layers(&mut self, arena: &Arena, player: Player) -> Result<bool, Stop> {
        let attractor = self.layered.get_or_insert_with(|| Attractor::new(arena));
        let mut round = 0u32;
        while !self.targets.is_empty() {
            arena.check_limits()?;
            attractor.reset([]);
            for layer in priority_groups(arena, &self.targets).rev() {
                let is_low = self.monotone.below(arena, arena.priority(layer[0]));
                attractor.extend(arena, player, layer.iter().copied(), is_low);
            }
            // A fatal attractor is a trap for the opponent, so it holds nothing that he can force out of this
            // one.
            let excluded = self.excluded.get_or_insert_with(|| Attractor::new(arena));
            excluded.reset(self.targets.iter().copied().filter(|&target| !attractor.attracts(target)));
            if excluded.nodes().is_empty() {
                return Ok(true);
            }
            if excluded.nodes().len() < self.targets.len() {
                let is_inside = |node| attractor.contains(node);
                excluded.grow_within(arena, player.opponent(), is_inside, is_inside);
            }
            self.targets.retain(|&target| !excluded.contains(target));
            round += 1;
            if round >= ROUNDS_BEFORE_TRIMMING && round.is_power_of_two() {
                self.near.assign(off_cycles(arena, &mut self.sccs, &self.targets, |node| {
                    attractor.attracts(node)
                }));
                self.targets.retain(|&target| !self.near.contains(target));
            }
        }
        Ok(false)
    }

    /// Awards small fatal attractors around the nodes that have just lost an edge.
    ///
    /// A new fatal attractor must hold such a node, and in many games it is a small one right there,
    /// thousands of times over. A local search then saves a search of the whole game each time. Failed local
    /// searches may cost `allowance` between two successes, so at worst they double the time.
    fn award_nearby(&mut self, arena: &mut Arena, player: Player, allowance: u64) -> Result<(), Stop> {
        let mut last_success = arena.meter.work();
        while let Some(node) = self.weakened.pop().filter(|_| arena.meter.work() - last_success <= allowance)
        {
            if arena.is_live(node) && self.find_near(arena, node, player)? {
                self.count(arena);
                award(arena, player, self.recurrence.moves(), &mut self.weakened);
                last_success = arena.meter.work();
            }
        }
        self.weakened.clear();
        Ok(())
    }

    /// Whether `player` has a fatal attractor among a few nodes that `centre` reaches. `recurrence` then
    /// holds it.
    fn find_near(&mut self, arena: &Arena, centre: Node, player: Player) -> Result<bool, Stop> {
        let graph = arena.graph();
        let is_small = |&node: &Node| {
            graph.successors.of(node).len() + graph.predecessors().of(node).len() <= HUB_DEGREE
        };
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
                self.recurrence
                    .start(arena, player, &self.targets, |node| self.near.contains(node) && is_low(node));
                if self.recurrence.finish(arena)? {
                    return Ok(true);
                }
            }
        }
        Ok(false)
    }
}

fn award(
    arena: &mut Arena,
    player: Player,
    region: impl Iterator<Item = (Node, Node)>,
    weakened: &mut Vec<Node>,
) {
    arena.award_region(player, region);
    weakened.extend(arena.frontier().filter(|&node| arena.is_live(node)));
}
