//! A transition system on BDDs, with the searches for a reachable state and for a fair cycle (Emerson and
//! Lei, 1986).

use foldhash::HashMap;

use crate::support::overrun::Attempt;
use crate::synthesis::bdd::{Bdd, Renaming, Space, Variable};

/// The transition relation is kept as a list of *clusters*. Constraints are conjoined into one cluster until
/// its BDD has this many nodes.
const CLUSTER_NODES: usize = 1000;

/// Once the search for reachable states is this many steps deep, it tries once to settle the question of a
/// fair cycle without the other states. Counters of more than eight bits are deeper.
const DEEP: usize = 256;
/// The budget of each attempt at depth `DEEP`. It suffices for a counter of 64 bits.
const SHORTCUT_WORK: u64 = 20_000_000;

/// What one variable adds to a system.
#[derive(Clone, Default)]
pub(super) struct Rules {
    pub(super) initial: Option<Bdd>,
    /// Constraints on a step and the next.
    pub(super) steps: Vec<Bdd>,
    /// States that a run must visit infinitely often.
    pub(super) fair: Option<Bdd>,
    /// Whether the variable is a promise that may be renewed for ever, as those of `G`, `W` and `R` may.
    pub(super) may_last: bool,
}

/// A run that takes `prefix`, and then `cycle` for ever. Each BDD is a single state, with a value for every
/// variable of the system.
pub(super) struct Lasso {
    pub(super) prefix: Vec<Bdd>,
    pub(super) cycle: Vec<Bdd>,
}

pub(super) struct System<'a> {
    space: &'a Space,
    /// The variables of the present step, ascending. Adding 1 to a variable gives its copy for the next step.
    variables: Vec<Variable>,
    initial: Bdd,
    /// The initial states, but with any values in the strategy's memory.
    any_memory: Bdd,
    fair: Vec<Bdd>,
    /// The conjuncts of the transition relation. Each has two cubes, of the present and of the next variables
    /// that no later cluster mentions, so that an image can quantify those early.
    clusters: Vec<(Bdd, [Bdd; 2])>,
    /// The renamings from the next step's variables to the present ones, and from the present ones to the
    /// next.
    renamings: [Renaming; 2],
}

impl<'a> System<'a> {
    /// `rules[0]` has the rules of the question, and the other entries have those of the variables. A fair
    /// run visits each set in `fair` infinitely often.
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

    /// Reachable states that include a fair cycle, or none if no fair cycle is reachable. Going forwards is
    /// far cheaper than going backwards, as the sets stay free of the step's signals.
    fn after_fair_cycles(&self) -> Attempt<Bdd> {
        let space = self.space;
        let forwards = |states: &Bdd, within: &Bdd| space.and(&self.successors(states)?, within);
        let (mut reachable, mut fresh, mut depth) = (self.initial.clone(), self.initial.clone(), 0);
        while !space.is_false(&fresh) {
            fresh = space.without(&self.successors(&fresh)?, &reachable)?;
            reachable = space.or(&reachable, &fresh)?;
            depth += 1;
            // Running through all values of a wide counter takes too long. A fair cycle among the states so
            // far is enough. And if no value of the memory leads to a fair cycle, the real start has none.
            if depth == DEEP {
                let so_far = space.within(SHORTCUT_WORK, || self.hull(reachable.clone(), forwards));
                if let Some(live) = so_far.ok().filter(|live| !space.is_false(live)) {
                    return Ok(live);
                }
                let from_anywhere = space.within(SHORTCUT_WORK, || {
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

    /// A fair run from an initial state, if there is one. The cycle is built by visiting each fair set in
    /// turn, and then looking for a way back.
    pub(super) fn fair_run(&self) -> Attempt<Option<Lasso>> {
        let (space, live) = (self.space, self.after_fair_cycles()?);
        if space.is_false(&live) {
            return Ok(None);
        }
        let live = self.hull(live, |states, within| self.predecessors(states, within))?;
        let mut prefix = self.path_to(&live)?.expect("each live state is reachable");
        // If there is no way back, the path has entered a lower SCC, and the search starts again from there.
        // There are finitely many SCCs, so the loop ends.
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

    /// Shrinks `live` to the greatest subset in which each state has an infinite past and can be reached from
    /// each fair set, all within the subset. That is for a `step` that gives successors. If `step` gives
    /// predecessors, each state has an infinite future and can reach each fair set. This is the variant of
    /// Fisler, Fraer, Kamhi, Vardi and Yang (2001), which cuts off dead ends first.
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

    /// The predecessors of `states` that lie in `within`.
    fn predecessors(&self, states: &Bdd, within: &Bdd) -> Attempt<Bdd> {
        let next = self.space.rename(states, &self.renamings[1])?;
        let all = self
            .clusters
            .iter()
            .try_fold(next, |image, (cluster, done)| self.space.and_exists(&done[1], &image, cluster))?;
        self.space.and(&all, within)
    }
}
