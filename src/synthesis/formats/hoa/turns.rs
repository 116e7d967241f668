//! Checks that a specification with Spot's `spot-state-player:` is split: the environment sets the inputs on
//! one edge, and then the controller sets the outputs on the next.

use std::collections::hash_map::Entry;

use foldhash::{HashMap, HashMapExt, HashSet};

use super::header::Header;
use super::refuse_at;
use super::shapes::{ParsedEdge, Shapes};
use crate::game::Player;
use crate::support::overrun::Attempt;
use crate::support::tokens::{Parsed, refuse};
use crate::synthesis::automaton::{Edge, variable_of};
use crate::synthesis::bdd::{Bdd, Space};

pub(super) struct Turns<'s> {
    space: &'s Space,
    owners: &'s [Player],
    /// By player, the cube of the propositions that the other player sets.
    foreign: [Bdd; 2],
    /// By the number of a label and a player, whether the label tests only that player's propositions.
    checked: HashMap<(u32, Player), bool>,
    /// The pairs of a target and colours whose labels in the present state have already been checked as one
    /// disjunction.
    checked_together: HashSet<Edge>,
}

impl<'s> Turns<'s> {
    /// `None` if the automaton is not split.
    pub(super) fn new<'a>(header: &'s Header<'a>, space: &'s Space) -> Parsed<'a, Option<Turns<'s>>> {
        let Some((place, owners)) = header.owners.as_ref().filter(|_| header.lists_outputs) else {
            return Ok((&[], None));
        };
        if header.starts.iter().any(|&start| owners[start as usize] == Player::Even) {
            return refuse(
                place,
                "the start state is the controller's (1), but each step starts with the inputs",
            );
        }
        let cube = |are_outputs: bool| {
            let side = header.propositions.iter().enumerate().filter(|(_, one)| one.is_output == are_outputs);
            refuse_at(place, space.cube(side.map(|(number, _)| (variable_of(header.places[number]), true))))
        };
        let foreign = [cube(false)?, cube(true)?];
        Ok((
            place,
            Some(Turns {
                space,
                owners,
                foreign,
                checked: HashMap::new(),
                checked_together: HashSet::default(),
            }),
        ))
    }

    pub(super) fn check<'a>(
        &mut self,
        state: usize,
        edges: &[ParsedEdge<'a>],
        shapes: &Shapes<'_>,
    ) -> Parsed<'a, ()> {
        let owner = self.owners[state];
        self.checked_together.clear();
        for written in edges {
            if self.owners[written.edge.target as usize] == owner {
                let message =
                    "this edge joins two states of one player, but in a specification the players take turns";
                return refuse(written.place, message);
            }
            if !refuse_at(written.place, self.tests_only_own(owner, written, edges, shapes))? {
                let message = match owner {
                    Player::Even => "this edge of the controller (player 1) tests an input",
                    Player::Odd => "this edge of the environment (player 0) tests an output",
                };
                return refuse(written.place, message);
            }
        }
        Ok((&[], ()))
    }

    /// Whether the edge depends on the propositions of `owner` alone. An implicit label fixes all
    /// propositions, so an edge that fails this test is tested again, joined with all edges that have the
    /// same target and colours.
    fn tests_only_own(
        &mut self,
        owner: Player,
        written: &ParsedEdge<'_>,
        edges: &[ParsedEdge<'_>],
        shapes: &Shapes<'_>,
    ) -> Attempt<bool> {
        let is_own = |label: &Bdd| -> Attempt<bool> {
            Ok(self.space.exists(&self.foreign[owner as usize], label)? == *label)
        };
        let key = (written.label, owner);
        if let Entry::Vacant(entry) = self.checked.entry(key) {
            entry.insert(is_own(shapes.label(written))?);
        }
        if self.checked[&key] || !self.checked_together.insert(written.edge) {
            return Ok(true);
        }
        let alike = edges.iter().filter(|other| other.edge == written.edge);
        is_own(&self.space.any(alike.map(|other| shapes.label(other)))?)
    }

    /// Whether this is a state of the environment that has no edge for some inputs.
    pub(super) fn lacks_inputs(
        &self,
        state: usize,
        edges: &[ParsedEdge<'_>],
        shapes: &Shapes<'_>,
    ) -> Attempt<bool> {
        Ok(self.owners[state] == Player::Odd
            && !self.space.is_true(&self.space.any(edges.iter().map(|written| shapes.label(written)))?))
    }
}
