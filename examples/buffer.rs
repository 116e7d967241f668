//! An infinite game: can a server keep emptying two queues that have no bound?
//!
//! In each round the clients (Odd) add up to two jobs, and the server (Even) then serves up to three of one
//! queue. She wins if she empties each queue again and again. A lazy server meets ever new states, but a good
//! one only a few.

use std::convert::Infallible;

use pgopt::{ExploreOptions, ImplicitGame, Pipeline, Player, explore};

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
struct State {
    jobs: [u64; 2],
    /// The queue that has to be empty next.
    awaited: usize,
    turn: Player,
}

impl State {
    fn is_goal(&self) -> bool {
        self.turn == Player::Odd && self.jobs[self.awaited] == 0
    }
}

struct Queues;

impl ImplicitGame for Queues {
    type State = State;
    type Error = Infallible;

    fn start(&mut self) -> Result<State, Infallible> {
        Ok(State { jobs: [20, 20], awaited: 0, turn: Player::Odd })
    }

    fn owner(&mut self, state: &State) -> Result<Player, Infallible> {
        Ok(state.turn)
    }

    fn priority(&mut self, state: &State) -> Result<u32, Infallible> {
        Ok(if state.is_goal() { 2 } else { 1 })
    }

    fn successors(&mut self, state: &State, successors: &mut Vec<State>) -> Result<(), Infallible> {
        let [first, second] = state.jobs;
        let choices = match state.turn {
            Player::Odd => {
                vec![[first + 2, second], [first + 1, second + 1], [first, second + 2], state.jobs]
            }
            Player::Even => {
                vec![[first.saturating_sub(3), second], [first, second.saturating_sub(3)], state.jobs]
            }
        };
        let awaited = if state.is_goal() { 1 - state.awaited } else { state.awaited };
        successors.extend(choices.into_iter().map(|jobs| State {
            jobs,
            awaited,
            turn: state.turn.opponent(),
        }));
        Ok(())
    }

    fn hint(&mut self, state: &State) -> Result<f64, Infallible> {
        Ok(-((state.jobs[0] + state.jobs[1]) as f64))
    }
}

fn main() -> Result<(), Box<dyn std::error::Error>> {
    let mut options = ExploreOptions::default();
    options.max_nodes = Some(1_000_000);
    let found = explore(&mut Queues, &Pipeline::default(), &options)?;
    if found.winner() != Some(Player::Even) {
        return Err("no strategy was found for the server".into());
    }
    println!(
        "The server wins with {} moves; {} states were explored.",
        found.moves().count(),
        found.explored()
    );
    Ok(())
}
