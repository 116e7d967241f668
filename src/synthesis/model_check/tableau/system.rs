//! A transition system on BDDs, with the searches for a reachable state and for a fair cycle (Emerson and
//! Lei, 1986).

use foldhash::HashMap;

use crate::support::overrun::Attempt;
use crate::synthesis::bdd::{Bdd, Renaming, Space, Variable};

/// Constraints are joined until their BDD has this many nodes.
const CLUSTER_NODES: usize = 1000;

/// After this many steps from the start, the search tries once to do without reachability. Few controllers of
/// SYNTCOMP are deeper.
const DEEP: usize = 256;
/// The budget of that try. A claim on a counter of 64 bits takes under a tenth of it.
const WORK_FROM_ANYWHERE: u64 = 20_000_000;

/// What one variable adds to a system.
#[derive(Clone, Default)]
pub(super) struct Rules {
    pub(super) initial: Option<Bdd>,
    /// Constraints on a step and the next.
    pub(super) steps: Vec<Bdd>,
    /// States that a run must visit infinitely often.
    pub(super) fair: Option<Bdd>,
    /// Whether it is a promise that may last for ever.
    pub(super) may_last: bool,
}

/// A state has a value for each variable of the system. The run is `prefix`, and then `cycle` for ever.
pub(super) struct Lasso {
    pub(super) prefix: Vec<Bdd>,
    pub(super) cycle: Vec<Bdd>,
}

pub(super) struct System<'a> {
    space: &'a Space,
    /// Those of the present step, ascending. Adding 1 gives those of the next.
    variables: Vec<Variable>,
    initial: Bdd,
    /// The start, but with any values in the strategy's memory.
    any_memory: Bdd,
    fair: Vec<Bdd>,
    /// Each with the variables of the present step, and of the next, that no later one has.
    clusters: Vec<(Bdd, [Bdd; 2])>,
    /// To the present step, and to the next.
    renamings: [Renaming; 2],
}

impl<'a> System<'a> {
    /// The first of `rules` are those of the question, and the others those of the variables.
    pub(super) fn new(
        space: &'a Space,
        variables: Vec<Variable>,
        rules: &[&Rules],
        fair: Vec<Bdd>,
    ) -> Attempt<System<'a>> {
        let initial = rules
            .iter()
            .rev()
            .flat_map(|rules| &rules.initial)
            .try_fold(space.constant(true), |all, one| space.and(&all, one))?;
        let mut joined = vec![space.constant(true)];
        for step in rules.iter().flat_map(|rules| &rules.steps) {
            let last = joined.len() - 1;
            let both = (joined[last].node_count().max(step.node_count()) < CLUSTER_NODES)
                .then(|| space.and(&joined[last], step))
                .transpose()?;
            match both.filter(|both| both.node_count() < 4 * CLUSTER_NODES) {
                Some(both) => joined[last] = both,
                None => joined.push(step.clone()),
            }
        }
        let mut last_uses = HashMap::default();
        for (place, cluster) in joined.iter().enumerate() {
            last_uses.extend(
                space.support(std::slice::from_ref(cluster))?.0.into_iter().map(|variable| (variable, place)),
            );
        }
        let mut clusters = Vec::new();
        for (place, cluster) in joined.into_iter().enumerate() {
            let [present, next] = [0, 1].map(|step| {
                let done = variables
                    .iter()
                    .map(|variable| variable + step)
                    .filter(|variable| last_uses.get(variable).unwrap_or(&0) == &place);
                space.cube(done.map(|variable| (variable, true)))
            });
            clusters.push((cluster, [present?, next?]));
        }
        let [to_present, to_next] = [0, 1].map(|step| {
            space.renaming(variables.iter().map(|variable| (variable + 1 - step, variable + step)))
        });
        let any_memory = rules[0].initial.clone().unwrap_or(space.constant(true));
        Ok(System {
            space,
            variables,
            initial,
            any_memory,
            fair,
            clusters,
            renamings: [to_present?, to_next?],
        })
    }

    /// A shortest run from the start that ends in `goal`.
    pub(super) fn path_to(&self, goal: &Bdd) -> Attempt<Option<Vec<Bdd>>> {
        self.path(&self.initial, goal, &self.space.constant(true))
    }

    pub(super) fn has_fair_run(&self) -> Attempt<bool> {
        Ok(!self.space.is_false(&self.after_fair_cycles()?))
    }

    /// The reachable states that a fair cycle leads to. Going forwards is far cheaper than going backwards,
    /// as the sets stay free of the step's signals.
    fn after_fair_cycles(&self) -> Attempt<Bdd> {
        let space = self.space;
        let forwards = |states: &Bdd, within: &Bdd| space.and(&self.successors(states)?, within);
        let (mut reachable, mut fresh, mut depth) = (self.initial.clone(), self.initial.clone(), 0);
        while !space.is_false(&fresh) {
            fresh = space.without(&self.successors(&fresh)?, &reachable)?;
            reachable = space.or(&reachable, &fresh)?;
            depth += 1;
            // A wide counter takes too long to run through. So this tries once from every value of the
            // memory: if even that gives no fair cycle, the real start has none.
            if depth == DEEP {
                let from_anywhere = space.within(WORK_FROM_ANYWHERE, || {
                    self.hull(
                        self.closure(self.any_memory.clone(), |states| self.successors(states))?,
                        forwards,
                    )
                });
                if from_anywhere.is_ok_and(|live| space.is_false(&live)) {
                    return Ok(space.constant(false));
                }
            }
        }
        self.hull(reachable, forwards)
    }

    pub(super) fn fair_run(&self) -> Attempt<Option<Lasso>> {
        let (space, live) = (self.space, self.after_fair_cycles()?);
        if space.is_false(&live) {
            return Ok(None);
        }
        let live = self.hull(live, |states, within| self.predecessors(states, within))?;
        let mut prefix = self.path_to(&live)?.expect("each live state is reachable");
        // A cycle that cannot be closed has led into a lower SCC, so this ends.
        loop {
            let start = prefix.pop().expect("a path has a state");
            let mut cycle = vec![start.clone()];
            for goal in &self.fair {
                cycle.extend(
                    self.path(&cycle[cycle.len() - 1], goal, &live)?
                        .expect("each live state reaches each goal")
                        .into_iter()
                        .skip(1),
                );
            }
            let onwards = space.and(&self.successors(&cycle[cycle.len() - 1])?, &live)?;
            if let Some(back) = self.path(&onwards, &start, &live)? {
                cycle.extend_from_slice(&back[..back.len() - 1]);
                return Ok(Some(Lasso { prefix, cycle }));
            }
            prefix.append(&mut cycle);
            prefix.push(self.one_state(&onwards)?);
        }
    }

    /// The greatest subset of `live` in which each state is on an endless path, and is connected to each fair
    /// set, all in the direction opposite to `step`. This is the variant of Fisler, Fraer, Kamhi, Vardi and
    /// Yang (2001), which cuts off dead ends first.
    fn hull(&self, mut live: Bdd, step: impl Fn(&Bdd, &Bdd) -> Attempt<Bdd>) -> Attempt<Bdd> {
        let mut unchanged = 0;
        for goal in [None].into_iter().chain(self.fair.iter().map(Some)).cycle() {
            let before = live.clone();
            match goal.map(|goal| self.space.and(&live, goal)).transpose()? {
                Some(visiting) if visiting == live => {}
                Some(visiting) => live = self.closure(visiting, |states| step(states, &live))?,
                None => loop {
                    let shorter = step(&live, &live)?;
                    if std::mem::replace(&mut live, shorter) == live {
                        break;
                    }
                },
            }
            unchanged = if live == before { unchanged + 1 } else { 1 };
            if unchanged > self.fair.len() {
                break;
            }
        }
        Ok(live)
    }

    fn closure(&self, mut all: Bdd, step: impl Fn(&Bdd) -> Attempt<Bdd>) -> Attempt<Bdd> {
        let mut fresh = all.clone();
        while !self.space.is_false(&fresh) {
            fresh = self.space.without(&step(&fresh)?, &all)?;
            all = self.space.or(&all, &fresh)?;
        }
        Ok(all)
    }

    /// The states of a shortest path from a state of `from` to one of `goal`, inside `within`.
    fn path(&self, from: &Bdd, goal: &Bdd, within: &Bdd) -> Attempt<Option<Vec<Bdd>>> {
        let space = self.space;
        let (mut rings, mut ring, mut unseen) = (Vec::new(), space.and(from, within)?, within.clone());
        while !space.intersects(&ring, goal)? {
            if space.is_false(&ring) {
                return Ok(None);
            }
            unseen = space.without(&unseen, &ring)?;
            let next = space.and(&self.successors(&ring)?, &unseen)?;
            rings.push(std::mem::replace(&mut ring, next));
        }
        let mut path = vec![self.one_state(&space.and(&ring, goal)?)?];
        for ring in rings.iter().rev() {
            path.push(self.one_state(&self.predecessors(&path[path.len() - 1], ring)?)?);
        }
        path.reverse();
        Ok(Some(path))
    }

    fn one_state(&self, states: &Bdd) -> Attempt<Bdd> {
        let example = self.space.example(states);
        self.space.cube(
            self.variables
                .iter()
                .map(|&variable| (variable, example.binary_search(&(variable, true)).is_ok())),
        )
    }

    fn successors(&self, states: &Bdd) -> Attempt<Bdd> {
        let image = self.clusters.iter().try_fold(states.clone(), |image, (cluster, done)| {
            self.space.and_exists(&done[0], &image, cluster)
        })?;
        self.space.rename(&image, &self.renamings[0])
    }

    /// Those in `within`.
    fn predecessors(&self, states: &Bdd, within: &Bdd) -> Attempt<Bdd> {
        let next = self.space.rename(states, &self.renamings[1])?;
        let all = self
            .clusters
            .iter()
            .try_fold(next, |image, (cluster, done)| self.space.and_exists(&done[1], &image, cluster))?;
        self.space.and(&all, within)
    }
}
