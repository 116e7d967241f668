//! A small model checker: can the first of 30 dining philosophers stay hungry for ever? The protocol has over
//! 10^11 states.
//!
//! The scheduler is Odd, and makes all moves. States in which the first philosopher is hungry have priority 1
//! and all others 2, so Odd wins just if there is a run on which he starves.

use std::convert::Infallible;

use pgopt::{ExploreOptions, ImplicitGame, Pipeline, Player, explore};

const SEATS: usize = 30;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
enum Phase {
    Thinking,
    Hungry,
    HasLeftFork,
    Eating,
}

type Table = [Phase; SEATS];

struct Starvation;

impl ImplicitGame for Starvation {
    type State = Table;
    type Error = Infallible;

    fn start(&mut self) -> Result<Table, Infallible> {
        Ok([Phase::Thinking; SEATS])
    }

    fn owner(&mut self, _: &Table) -> Result<Player, Infallible> {
        Ok(Player::Odd)
    }

    fn priority(&mut self, table: &Table) -> Result<u32, Infallible> {
        Ok(if matches!(table[0], Phase::Hungry | Phase::HasLeftFork) { 1 } else { 2 })
    }

    fn successors(&mut self, table: &Table, successors: &mut Vec<Table>) -> Result<(), Infallible> {
        for seat in 0..SEATS {
            let (left, right) = (table[(seat + SEATS - 1) % SEATS], table[(seat + 1) % SEATS]);
            let mut next = *table;
            next[seat] = match table[seat] {
                Phase::Thinking => Phase::Hungry,
                Phase::Hungry if left != Phase::Eating => Phase::HasLeftFork,
                Phase::HasLeftFork if matches!(right, Phase::Thinking | Phase::Hungry) => Phase::Eating,
                Phase::Eating => Phase::Thinking,
                _ => continue,
            };
            successors.push(next);
        }
        // A deadlock lasts for ever.
        if successors.is_empty() {
            successors.push(*table);
        }
        Ok(())
    }
}

fn main() -> Result<(), Box<dyn std::error::Error>> {
    let found = explore(&mut Starvation, &Pipeline::default(), &ExploreOptions::default())?;
    if found.winner() != Some(Player::Odd) {
        return Err("no run was found on which he starves".into());
    }
    println!("The first philosopher can starve; {} states were explored.", found.explored());

    let mut run = vec![Starvation.start()?];
    while let Some(next) = run.last().and_then(|table| found.strategy(table)) {
        if let Some(step) = run.iter().position(|table| table == next) {
            println!("After {} steps the run goes back to step {step}.", run.len());
            break;
        }
        run.push(*next);
    }
    Ok(())
}
