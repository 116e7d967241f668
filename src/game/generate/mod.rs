//! Families of games, generated a node at a time. `docs/experiments.md` gives their sources.

mod chains;
mod elevator;
mod hanoi;
mod jurdzinski;
mod ladders;
mod random;
mod robust;
mod sink;
mod strategy_improvement;
mod two_counters;
mod two_counters_plus;

use std::io;

use clap::{Parser, value_parser};

use crate::game::ir::Game;
use crate::support::error::Error;
use crate::support::limits;

pub(crate) use random::Random;
use sink::InMemory;
pub(crate) use sink::Sink;

#[derive(Clone, Debug, clap::Subcommand)]
pub(crate) enum Family {
    /// N nodes with an edge between any two, each with a priority of its own
    Clique {
        #[arg(value_parser = value_parser!(u32).range(2..))]
        n: u32,
    },
    /// A ring of N pairs of nodes
    Ladder(Size),
    /// The model-checker ladder with N rungs
    Mcladder(Size),
    /// The recursive ladder with N blocks, which is hard for Zielonka's algorithm
    Recladder(Size),
    /// Friedmann's N-bit counter, which is hard for strategy improvement
    Stratimpr(Size),
    /// The towers of Hanoi with N disks
    Hanoi(Size),
    /// Model checking the fairness of an elevator with N storeys
    Elevator {
        #[command(flatten)]
        size: Size,
        /// Serve the newest request first, which is not fair
        #[arg(long, overrides_with = "fifo")]
        lifo: bool,
        /// Serve the oldest request first (the default)
        #[arg(long)]
        fifo: bool,
    },
    /// Jurdziński's grid, which is hard for small progress measures
    Jurdzinski {
        #[arg(value_parser = value_parser!(u32).range(1..))]
        height: u32,
        #[arg(value_parser = value_parser!(u32).range(1..))]
        width: u32,
    },
    /// Van Dijk's two counters of N bits, which are hard for most solvers
    TwoCounters(Size),
    /// Two counters that are hard for recursive tangle learning too
    TwoCountersPlus(Size),
    /// Benerecetti, Dell'Erba and Mogavero's robust worst case for Zielonka's algorithm
    Robust(Size),
    /// A chain that is hard for priority promotion, even if it is delayed
    DelayedPromotion(Size),
    /// Maat's chain, which is hard for symmetric strategy improvement
    SymmetricImprovement(Size),
    /// A random game; a seed gives the same game on every platform and in every release
    Random(Random),
}

#[derive(Clone, Debug, clap::Args)]
pub(crate) struct Size {
    #[arg(value_parser = value_parser!(u32).range(1..))]
    n: u32,
}

#[derive(Parser)]
#[command(
    name = "gen:",
    no_binary_name = true,
    arg_required_else_help = false,
    disable_help_flag = true,
    disable_help_subcommand = true
)]
struct Words {
    #[command(subcommand)]
    family: Family,
}

impl Game {
    /// The game that `pgopt gen` writes for these arguments, such as `random 100 10 1 3 --seed 7`, without
    /// labels.
    pub fn generate(arguments: &str) -> Result<Game, Error> {
        let words: Vec<String> = arguments.split_whitespace().map(str::to_owned).collect();
        let explain = |cause: String| Error::Build(format!("`{arguments}`: {cause}"));
        let family = Family::from_words(&words).map_err(explain)?;
        // A few digits can ask for more memory than there is, and a failed allocation would end the caller's
        // process.
        let (nodes, most_edges) = family.size().map_err(explain)?;
        if !limits::has_memory_for(usize::try_from(9 * nodes + 4 * most_edges).unwrap_or(usize::MAX)) {
            return Err(Error::io(arguments, io::ErrorKind::OutOfMemory.into()));
        }
        Ok(family.game())
    }
}

impl Family {
    /// The family that the arguments of `pgopt gen` name, checked.
    pub(crate) fn from_words(words: &[String]) -> Result<Family, String> {
        let Words { family } = Words::try_parse_from(words).map_err(|error| {
            let message = error.to_string();
            let first_paragraph: Vec<&str> =
                message.lines().take_while(|line| !line.is_empty()).map(str::trim).collect();
            first_paragraph.join(" ").trim_start_matches("error: ").to_owned()
        })?;
        family.check()?;
        Ok(family)
    }

    /// Says why there is no such game, or why it is too large, without generating anything.
    pub(crate) fn check(&self) -> Result<(), String> {
        let (nodes, most_edges) = self.size()?;
        limits::check_game_size(nodes, most_edges)
    }

    /// Upper bounds on the numbers of nodes and edges of the game.
    fn size(&self) -> Result<(u128, u128), String> {
        let wide = u128::from;
        Ok(match *self {
            Family::Clique { n } => (wide(n), wide(n) * (wide(n) - 1)),
            Family::Ladder(Size { n }) => (2 * wide(n), 4 * wide(n)),
            Family::Mcladder(Size { n }) => (3 * wide(n) + 1, 4 * wide(n) + 1),
            Family::Recladder(Size { n }) => (5 * wide(n), 11 * wide(n)),
            Family::Stratimpr(Size { n }) => (14 * wide(n) + 7, 36 * wide(n) + 12),
            Family::Hanoi(Size { n }) => (3u128.saturating_pow(n), 3u128.saturating_pow(n).saturating_mul(3)),
            Family::Elevator { size: Size { n }, .. } => elevator::size(n)?,
            Family::Jurdzinski { height, width } => {
                (3 * wide(height) * wide(width) + wide(height) - wide(width), 8 * wide(height) * wide(width))
            }
            Family::TwoCounters(Size { n }) => {
                (3 * wide(n) * wide(n) + 5 * wide(n), 7 * wide(n) * wide(n) + 4 * wide(n))
            }
            Family::TwoCountersPlus(Size { n }) => {
                let nodes = wide(n) * (wide(n) * wide(n) + wide(n) + 6);
                (nodes, 3 * nodes)
            }
            Family::Robust(Size { n }) => {
                (3 * wide(n) * wide(n) + 8 * wide(n) + 3, 10 * (wide(n) + 1) * (wide(n) + 1))
            }
            Family::DelayedPromotion(Size { n }) => (4 * wide(n) + 4, 7 * wide(n) + 5),
            Family::SymmetricImprovement(Size { n }) if n > i32::MAX as u32 / 19 => {
                return Err(
                    "its priorities would pass 2147483647, which other solvers do not read".to_owned()
                );
            }
            Family::SymmetricImprovement(Size { n }) => (10 * wide(n) + 2, 22 * wide(n) + 4),
            Family::Random(ref random) => random.size()?,
        })
    }

    /// The game, without labels.
    pub(crate) fn game(&self) -> Game {
        let mut game = InMemory::default();
        self.generate(&mut game).expect("filling memory cannot fail");
        game.finish()
    }

    pub(crate) fn generate(&self, sink: &mut impl Sink) -> io::Result<()> {
        match *self {
            Family::Clique { n } => ladders::clique(n, sink),
            Family::Ladder(Size { n }) => ladders::ladder(n, sink),
            Family::Mcladder(Size { n }) => ladders::model_checker_ladder(n, sink),
            Family::Recladder(Size { n }) => ladders::recursive_ladder(n, sink),
            Family::Stratimpr(Size { n }) => strategy_improvement::generate(n, sink),
            Family::Hanoi(Size { n }) => hanoi::generate(n, sink),
            Family::Elevator { size: Size { n }, lifo, .. } => elevator::generate(n, lifo, sink),
            Family::Jurdzinski { height, width } => jurdzinski::generate(height, width, sink),
            Family::TwoCounters(Size { n }) => two_counters::generate(n, sink),
            Family::TwoCountersPlus(Size { n }) => two_counters_plus::generate(n, sink),
            Family::Robust(Size { n }) => robust::generate(n, sink),
            Family::DelayedPromotion(Size { n }) => chains::delayed_promotion(n, sink),
            Family::SymmetricImprovement(Size { n }) => chains::symmetric_improvement(n, sink),
            Family::Random(ref random) => random.generate(sink),
        }
    }
}
