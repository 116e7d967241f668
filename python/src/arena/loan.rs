//! The operations behind Python's `Arena`. They take plain node numbers and call no Python, so they can run
//! without the GIL.

use std::collections::HashMap;

use pgopt::toolkit::{Attractor, Components, NodeSet};
use pgopt::{Arena, Edit, Error, Node, Pipeline, Player, Stop};

use crate::inner::{self, Scope};

/// Reads a pipeline that may name passes in Python.
pub(crate) type Parse = dyn Fn(&str) -> Result<Pipeline, Error> + Send;

/// The library's arena while a Python pass has it, with the buffers for that pass's searches.
pub(super) struct Loan {
    pub(super) arena: Arena,
    /// Why the pass must stop. Once this is set, every method of Python's `Arena` raises `Stopped`.
    pub(super) stop: Option<Stop>,
    // Made on first use and kept, so that a search does not pay for arrays the size of the game.
    attractor: Option<Attractor>,
    components: Option<Components>,
    admitted: Option<NodeSet>,
    parse: Box<Parse>,
    /// By their texts, the pipelines that the pass has run.
    pipelines: HashMap<String, Pipeline>,
}

/// The arguments of `Arena.rewrite`.
pub(super) struct Rewriting {
    pub(super) leaders: Vec<(usize, usize)>,
    pub(super) owners: Vec<(usize, Player)>,
    pub(super) priorities: Vec<(usize, u32)>,
    pub(super) successors: Vec<(usize, Vec<usize>)>,
}

/// The nodes that Even wins and those that Odd wins, each with her move.
pub(super) type Regions = [Vec<(Node, Option<Node>)>; 2];

pub(super) enum LoanError {
    NotLive(usize),
    BadPipeline(Error),
    Stop(Stop),
}

impl From<Stop> for LoanError {
    fn from(stop: Stop) -> LoanError {
        LoanError::Stop(stop)
    }
}

impl Loan {
    pub(super) fn new(arena: Arena, parse: Box<Parse>) -> Loan {
        let pipelines = HashMap::new();
        Loan { arena, stop: None, attractor: None, components: None, admitted: None, parse, pipelines }
    }

    pub(super) fn live(&self, number: usize) -> Result<Node, LoanError> {
        self.arena.node(number).ok_or(LoanError::NotLive(number))
    }

    pub(super) fn attract(
        &mut self,
        player: Player,
        targets: &[usize],
        through: Option<&[usize]>,
        max_priority: Option<i64>,
    ) -> Vec<(Node, Option<Node>)> {
        let arena = &self.arena;
        let through = through.map(|numbers| fill(&mut self.admitted, arena, numbers));
        let admits = |node| {
            through.is_none_or(|nodes| nodes.contains(node))
                && max_priority.is_none_or(|highest| i64::from(arena.priority(node)) <= highest)
        };
        let attractor = self.attractor.get_or_insert_with(|| Attractor::new(arena));
        attractor.attract(arena, player, live_among(arena, targets), admits);
        attractor.region().collect()
    }

    pub(super) fn components(&mut self, numbers: Option<&[usize]>) -> Vec<Vec<usize>> {
        let arena = &self.arena;
        let components = self.components.get_or_insert_with(|| Components::new(arena));
        match numbers.map(|numbers| fill(&mut self.admitted, arena, numbers)) {
            Some(nodes) => {
                components.search(arena, nodes.members().iter().copied(), |_, to| nodes.contains(to))
            }
            None => components.search(arena, arena.nodes(), |_, _| true),
        }
        components.iter().map(|component| super::convert::numbers(component.iter().copied())).collect()
    }

    pub(super) fn award(
        &mut self,
        player: Player,
        moves: &[(usize, Option<usize>)],
    ) -> Result<(), LoanError> {
        let mut region = Vec::new();
        for &(number, chosen) in moves {
            if let Some(node) = self.arena.node(number) {
                region.push((node, chosen.and_then(|chosen| self.arena.node(chosen))));
            }
        }
        Ok(self.arena.award(player, region)?)
    }

    pub(super) fn remove_edges(
        &mut self,
        number: usize,
        targets: &[usize],
        refutation: &[(usize, Option<usize>)],
    ) -> Result<(), LoanError> {
        let node = self.live(number)?;
        let targets = self.live_nodes(targets);
        let mut choices = HashMap::new();
        for &(from, chosen) in refutation {
            choices.insert(from, chosen.and_then(|chosen| self.arena.node(chosen)));
        }
        Ok(self.arena.remove_edges(node, &targets, |from| *choices.get(&from.index())?)?)
    }

    pub(super) fn set_priorities(&mut self, pairs: &[(usize, u32)]) -> Result<(), LoanError> {
        let live: Vec<(Node, u32)> = pairs
            .iter()
            .filter_map(|&(number, priority)| Some((self.arena.node(number)?, priority)))
            .collect();
        Ok(self.arena.set_priorities(live)?)
    }

    pub(super) fn rewrite(&mut self, rewriting: &Rewriting) -> Result<(), LoanError> {
        let mut edits = Vec::new();
        for &(number, leader) in &rewriting.leaders {
            edits.push((self.live(number)?, Edit::MergeInto(self.live(leader)?)));
        }
        for &(number, owner) in &rewriting.owners {
            edits.push((self.live(number)?, Edit::Owner(owner)));
        }
        for &(number, priority) in &rewriting.priorities {
            edits.push((self.live(number)?, Edit::Priority(priority)));
        }
        for (number, successors) in &rewriting.successors {
            edits.push((self.live(*number)?, Edit::Successors(self.live_nodes(successors))));
        }
        Ok(self.arena.rewrite(edits)?)
    }

    pub(super) fn live_nodes(&self, numbers: &[usize]) -> Vec<Node> {
        live_among(&self.arena, numbers).collect()
    }

    /// The regions are empty if the pipeline runs on the arena itself.
    pub(super) fn run(&mut self, text: &str, scope: &Scope) -> Result<Regions, LoanError> {
        if !self.pipelines.contains_key(text) {
            let pipeline = (self.parse)(text).map_err(LoanError::BadPipeline)?;
            self.pipelines.insert(text.to_owned(), pipeline);
        }
        let findings = inner::run(&self.pipelines[text], &mut self.arena, scope)?;
        Ok(Player::BOTH.map(|player| findings.iter().flat_map(|findings| findings.region(player)).collect()))
    }
}

fn live_among(arena: &Arena, numbers: &[usize]) -> impl Iterator<Item = Node> {
    numbers.iter().filter_map(|&number| arena.node(number))
}

fn fill<'a>(set: &'a mut Option<NodeSet>, arena: &Arena, numbers: &[usize]) -> &'a NodeSet {
    let set = set.get_or_insert_with(|| NodeSet::new(arena.capacity()));
    set.clear();
    for node in live_among(arena, numbers) {
        set.insert(node);
    }
    set
}
