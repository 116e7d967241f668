//! The model-checking game of Friedmann and Lange's elevator.
//!
//! In each step at most one storey is requested. Then an open door closes, or else the elevator moves one
//! storey towards the first request, and opens there. The property is that the top storey, if it is requested
//! again and again, is reached again and again: `νX. μY. νZ. □X ∧ (at ∨ (□Z ∧ (¬pressed ∨ □Y)))`.

use std::io;

use indexmap::IndexSet;

use super::sink::Sink;
use crate::game::ir::Player::{Even, Odd};

/// Eleven storeys make about 10^10 nodes.
const MOST_STOREYS: u32 = 10;
const NODES_PER_STATE: u32 = 12;

/// Estimates the numbers of nodes and edges. There are under three queues for each order of the storeys, and
/// under one state for each queue and storey.
pub(super) fn size(storeys: u32) -> Result<(u128, u128), String> {
    if storeys <= MOST_STOREYS {
        let orders: u128 = (1..=u128::from(storeys)).product();
        let nodes = u128::from(3 * storeys * NODES_PER_STATE) * orders;
        Ok((nodes, 2 * nodes))
    } else {
        Err(format!("an elevator has at most {MOST_STOREYS} storeys: the game would pass the limit on nodes"))
    }
}

pub(super) fn generate(storeys: u32, is_lifo: bool, sink: &mut impl Sink) -> io::Result<()> {
    let top = storeys as u8 - 1;
    let steps = |state: State| {
        (0..=top).map(move |storey| state.pressed(storey, is_lifo)).chain([state]).map(State::moved)
    };
    let mut states = IndexSet::from([State::default()]);
    let mut explored = 0;
    while let Some(&state) = states.get_index(explored) {
        states.extend(steps(state));
        explored += 1;
    }

    sink.begin(NODES_PER_STATE * states.len() as u32);
    let mut next_states: Vec<u32> = Vec::new();
    for (state, first) in states.iter().zip((0..).step_by(NODES_PER_STATE as usize)) {
        next_states.clear();
        next_states
            .extend(steps(*state).filter_map(|next| states.get_index_of(&next)).map(|index| index as u32));
        next_states.sort_unstable();
        next_states.dedup();
        let [body, box_x, either, at, both, box_z, unless, unpressed, box_y, x, y, z] =
            std::array::from_fn(|offset| first + offset as u32);
        let after_a_step = |variable: u32| -> Vec<u32> {
            next_states.iter().map(|next| next * NODES_PER_STATE + (variable - first)).collect()
        };
        let name = state.name(top);
        for (priority, owner, successors, formula) in [
            (0, Odd, &[box_x, either][..], "body"),
            (0, Odd, &after_a_step(x), "[]X"),
            (0, Even, &[at, both], "at | ..."),
            (u32::from(state.position != top), Even, &[at], "at"),
            (0, Odd, &[box_z, unless], "[]Z & ..."),
            (0, Odd, &after_a_step(z), "[]Z"),
            (0, Even, &[unpressed, box_y], "-pressed | []Y"),
            (u32::from(state.requests().contains(&top)), Even, &[unpressed], "-pressed"),
            (0, Odd, &after_a_step(y), "[]Y"),
            (2, Even, &[body], "X"),
            (1, Even, &[body], "Y"),
            (0, Even, &[body], "Z"),
        ] {
            sink.labelled(priority, owner, successors.iter().copied(), format_args!("{name} |= {formula}"))?;
        }
    }
    Ok(())
}

#[derive(Clone, Copy, Default, PartialEq, Eq, Hash)]
struct State {
    position: u8,
    is_open: bool,
    /// Zero past `request_count`, so that equal states compare equal.
    queue: [u8; MOST_STOREYS as usize],
    request_count: u8,
}

impl State {
    fn requests(&self) -> &[u8] {
        &self.queue[..self.request_count.into()]
    }

    fn with_requests(self, requests: impl Iterator<Item = u8>) -> State {
        let mut queue = [0; MOST_STOREYS as usize];
        let request_count = queue.iter_mut().zip(requests).map(|(slot, storey)| *slot = storey).count() as u8;
        State { queue, request_count, ..self }
    }

    fn pressed(self, storey: u8, is_lifo: bool) -> State {
        let others = self.requests().iter().copied().filter(|&other| other != storey);
        match (is_lifo, self.requests().contains(&storey)) {
            (true, _) => self.with_requests([storey].into_iter().chain(others)),
            (false, true) => self,
            (false, false) => self.with_requests(others.chain([storey])),
        }
    }

    fn moved(self) -> State {
        let Some(&goal) = self.requests().first().filter(|_| !self.is_open) else {
            return State { is_open: false, ..self };
        };
        let position = goal.clamp(self.position.saturating_sub(1), self.position + 1);
        let is_open = position == goal;
        State { position, is_open, ..self }
            .with_requests(self.requests().iter().copied().skip(is_open.into()))
    }

    fn name(&self, top: u8) -> String {
        let door = if self.is_open { 'O' } else { 'X' };
        let shaft: String =
            (0..=top).map(|storey| if storey == self.position { door } else { '.' }).collect();
        format!("[{shaft}] {}", self.requests().iter().map(u8::to_string).collect::<Vec<String>>().join(","))
    }
}
