//! Random games with the parameters of PGSolver's `randomgame`.
//!
//! A seed must give the same game in every release, so the order of the draws is fixed.

use std::io;

use clap::value_parser;

use super::sink::Sink;
use crate::game::ir::Player;
use crate::support::random::SplitMix;

#[derive(Clone, Debug, clap::Args)]
pub(crate) struct Random {
    /// The number of nodes
    #[arg(value_parser = value_parser!(u32).range(1..))]
    nodes: u32,
    /// Priorities are drawn from 0 to this
    #[arg(value_name = "MAXPRIO", value_parser = value_parser!(u32).range(..=i64::from(i32::MAX)))]
    highest_priority: u32,
    /// The least out-degree
    #[arg(value_name = "LO", value_parser = value_parser!(u32).range(1..))]
    least_degree: u32,
    /// The greatest out-degree
    #[arg(value_name = "HI")]
    greatest_degree: u32,
    /// The seed of the random numbers
    #[arg(long, default_value_t = 0)]
    pub(crate) seed: u64,
    /// Allow self-loops
    #[arg(long)]
    self_loops: bool,
}

impl Random {
    /// The number of nodes, and the most edges that there can be.
    pub(super) fn size(&self) -> Result<(u128, u128), String> {
        let Random { nodes, least_degree, greatest_degree, .. } = *self;
        if least_degree > greatest_degree {
            Err(format!("the least out-degree, {least_degree}, is above the greatest, {greatest_degree}"))
        } else if greatest_degree > self.choices() {
            Err(format!(
                "a node cannot have {greatest_degree} successors: there are only {} to choose from",
                self.choices()
            ))
        } else {
            Ok((nodes.into(), u128::from(nodes) * u128::from(greatest_degree)))
        }
    }

    pub(super) fn generate(&self, sink: &mut impl Sink) -> io::Result<()> {
        let mut random = SplitMix::new(self.seed);
        let mut sample =
            Sample { is_drawn: vec![0; (self.choices() as usize).div_ceil(64)], drawn: Vec::new() };
        sink.begin(self.nodes);
        for node in 0..self.nodes {
            let priority = random.below(self.highest_priority + 1);
            let owner = Player::of_priority(random.below(2));
            let degree = self.least_degree + random.below(self.greatest_degree - self.least_degree + 1);
            let skipped = if self.self_loops { u32::MAX } else { node };
            let successors = sample.draw(&mut random, degree, self.choices());
            sink.node(
                priority,
                owner,
                successors.iter().map(|&choice| choice + u32::from(choice >= skipped)),
            )?;
        }
        Ok(())
    }

    fn choices(&self) -> u32 {
        self.nodes - u32::from(!self.self_loops)
    }
}

struct Sample {
    is_drawn: Vec<u64>,
    drawn: Vec<u32>,
}

impl Sample {
    /// `count` distinct numbers below `bound`, ascending, by Floyd's algorithm.
    fn draw(&mut self, random: &mut SplitMix, count: u32, bound: u32) -> &[u32] {
        self.drawn.clear();
        for highest in bound - count..bound {
            let candidate = random.below(highest + 1);
            let is_repeat = self.is_drawn[candidate as usize / 64] >> (candidate % 64) & 1 == 1;
            let number = std::hint::select_unpredictable(is_repeat, highest, candidate);
            self.is_drawn[number as usize / 64] |= 1 << (number % 64);
            self.drawn.push(number);
        }
        if self.is_drawn.len() > 2 * self.drawn.len() {
            for &number in &self.drawn {
                self.is_drawn[number as usize / 64] = 0;
            }
            self.drawn.sort_unstable();
        } else {
            // In a dense sample, reading the bits off is faster than sorting.
            self.drawn.clear();
            for (word, first) in self.is_drawn.iter_mut().zip((0..).step_by(64)) {
                while *word != 0 {
                    self.drawn.push(first + word.trailing_zeros());
                    *word &= *word - 1;
                }
            }
        }
        &self.drawn
    }
}
