//! Gives the states of an implicit game their ids.

use std::hash::{BuildHasher, Hash};

use hashbrown::HashTable;

use super::part::Id;
use crate::support::error::Error;
use crate::support::limits;

/// The states seen so far, by id. The hash table holds only ids, so that each state is stored once.
pub(super) struct States<State> {
    states: Vec<State>,
    table: HashTable<Id>,
    hasher: foldhash::quality::RandomState,
}

impl<State: Hash + Eq> States<State> {
    pub(super) fn new() -> States<State> {
        States { states: Vec::new(), table: HashTable::new(), hasher: Default::default() }
    }

    pub(super) fn len(&self) -> usize {
        self.states.len()
    }

    pub(super) fn get(&self, id: Id) -> &State {
        &self.states[id as usize]
    }

    pub(super) fn find(&self, state: &State) -> Option<Id> {
        self.table.find(self.hasher.hash_one(state), |&id| self.get(id) == state).copied()
    }

    /// The id of `state`, which is new if no equal state was added before.
    pub(super) fn add(&mut self, state: State) -> Result<Id, Error> {
        let States { states, table, hasher } = self;
        let hash = hasher.hash_one(&state);
        if let Some(&id) = table.find(hash, |&id| states[id as usize] == state) {
            return Ok(id);
        }
        limits::check_game_size(states.len() as u128 + 1, 0).map_err(Error::TooLarge)?;
        let id = states.len() as Id;
        table.insert_unique(hash, id, |&id| hasher.hash_one(&states[id as usize]));
        states.push(state);
        Ok(id)
    }
}
