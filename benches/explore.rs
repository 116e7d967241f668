//! How much of a game the explorer looks at, and what it costs where it must look at all. It prints
//! `benches/results/explore.md`.

#[path = "oink/print.rs"]
#[allow(dead_code, reason = "the other benchmark uses the rest")]
mod print;

use std::convert::Infallible;
use std::path::{Path, PathBuf};
use std::process::Command;
use std::time::Instant;

use clap::Parser;
use indexmap::IndexSet;
use pgopt::{ExploreOptions, Game, GameBuilder, GameReader, ImplicitGame, Node, Pipeline, Player, explore};
use wait4::Wait4;

use print::{Page, geometric_mean, ms};

type Result<T> = std::result::Result<T, Box<dyn std::error::Error>>;

const RUNS: usize = 3;

#[derive(Parser)]
#[command(name = "cargo bench --bench explore --")]
struct Args {
    /// A folder with `synthesis` and `model-checking` in it
    games: PathBuf,
    /// Write the table into this folder
    #[arg(long, value_name = "FOLDER")]
    results: Option<PathBuf>,
    /// Make one measurement, in a process of its own: `explore` or `build`, the shape, and the size
    #[arg(long, hide = true, num_args = 3)]
    measure: Vec<String>,
    /// Cargo passes this
    #[arg(long, hide = true)]
    bench: bool,
}

fn main() -> Result<()> {
    let args = Args::parse();
    if let [way, shape, size] = &args.measure[..] {
        return measure(way == "explore", Whole { size: size.parse()?, is_grid: shape == "grid" });
    }
    let mut page = Page::new(
        "Exploring",
        "The nodes explored, as a share of those that the start node reaches, in geometric means.",
    );
    page.header(&["Games", "Count", "Share", "With successors shuffled", "Reached by the strategy"]);
    shares(&mut page, "Synthesis, above 1,000 nodes", &args.games.join("synthesis"), 1000)?;
    shares(&mut page, "Model checking, above 1,000 nodes", &args.games.join("model-checking"), 1000)?;
    shares(&mut page, "Model checking, all", &args.games.join("model-checking"), 0)?;
    page.line(
        "\nWhere all must be explored, beside building the game with a hash table and solving it once. Times are in milliseconds.\n\
         Bytes are those of the process at its peak, less 8 for each state, and 4 for each edge in each of the three lists that hold it.\n",
    );
    page.header(&["Shape", "Nodes", "Edges", "Exploring", "Building and solving", "Ratio", "Bytes a node"]);
    for shape in ["grid", "random"] {
        for size in [500_000, 5_000_000] {
            costs(&mut page, shape, size)?;
        }
    }
    Ok(page.finish(args.results.as_deref(), "explore")?)
}

fn shares(page: &mut Page, title: &str, folder: &Path, above: usize) -> Result<()> {
    let mut columns = [const { Vec::new() }; 3];
    for entry in folder.read_dir()? {
        let game = GameReader::new().read_file(entry?.path())?;
        let Some(start) = game.start().filter(|_| game.node_count() > above) else { continue };
        let all = reached(start, |node| game.successors(node).to_vec()) as f64;
        for (column, shuffles) in [false, true].into_iter().enumerate() {
            let found = explore(
                &mut Stored { game: &game, start, shuffles },
                &Pipeline::default(),
                &ExploreOptions::default(),
            )?;
            columns[column].push(found.explored() as f64 / all);
            if !shuffles {
                let moves =
                    |node| found.strategy(&node).map_or(game.successors(node).to_vec(), |&next| vec![next]);
                columns[2].push(reached(start, moves) as f64 / all);
            }
        }
    }
    let [share, shuffled, needed] = columns.each_ref().map(|column| geometric_mean(column));
    page.line(format_args!("| {title} | {} | {share:.2} | {shuffled:.2} | {needed:.2} |", columns[0].len()));
    Ok(())
}

fn reached(start: Node, successors: impl Fn(Node) -> Vec<Node>) -> usize {
    let mut nodes = IndexSet::from([start]);
    let mut position = 0;
    while let Some(&node) = nodes.get_index(position) {
        nodes.extend(successors(node));
        position += 1;
    }
    nodes.len()
}

fn costs(page: &mut Page, shape: &str, size: u64) -> Result<()> {
    let mut times = [Vec::new(), Vec::new()];
    let (mut bytes, mut edges) = (0.0, 0.0);
    for _ in 0..RUNS {
        for (way, times) in ["explore", "build"].into_iter().zip(&mut times) {
            let log = tempfile::NamedTempFile::new()?;
            let mut command = Command::new(std::env::current_exe()?);
            command.args([".", "--measure", way, shape, &size.to_string()]).stdout(log.reopen()?);
            let usage = command.spawn()?.wait4()?;
            let text = std::fs::read_to_string(log.path())?;
            let (seconds, count) = text.trim().split_once(' ').ok_or("a measurement failed")?;
            times.push(seconds.parse::<f64>()?);
            if way == "explore" {
                bytes = usage.rusage.maxrss as f64;
            } else {
                edges = count.parse()?;
            }
        }
    }
    let [exploring, building] = times.map(|mut times| {
        times.sort_by(f64::total_cmp);
        times[RUNS / 2]
    });
    let beyond = (bytes - 12.0 * edges) / size as f64 - 8.0;
    let ratio = exploring / building;
    page.line(format_args!(
        "| {shape} | {size} | {edges} | {} | {} | {ratio:.2} | {beyond:.0} |",
        ms(exploring),
        ms(building)
    ));
    Ok(())
}

/// Prints the seconds and a count: of the nodes explored, or of the edges built.
fn measure(explores: bool, mut whole: Whole) -> Result<()> {
    let started = Instant::now();
    let count = if explores {
        let found = explore(&mut whole, &Pipeline::default(), &ExploreOptions::default())?;
        if found.explored() as u64 != whole.size {
            return Err("not all was explored".into());
        }
        found.explored()
    } else {
        let mut states: IndexSet<u64, foldhash::quality::RandomState> = IndexSet::from_iter([whole.start()?]);
        let (mut builder, mut successors, mut id) = (GameBuilder::new(), Vec::new(), 0);
        while let Some(&state) = states.get_index(id) {
            whole.successors(&state, &mut successors)?;
            let ids = successors.drain(..).map(|next| states.insert_full(next).0 as u64);
            builder.node(id as u64, whole.priority(&state)?.into(), whole.owner(&state)?, ids);
            id += 1;
        }
        let game = builder.build()?;
        std::hint::black_box(Pipeline::default().apply(&game)?.into_solution());
        game.edge_count()
    };
    println!("{} {count}", started.elapsed().as_secs_f64());
    Ok(())
}

/// A game that is all there.
struct Stored<'a> {
    game: &'a Game,
    start: Node,
    shuffles: bool,
}

impl ImplicitGame for Stored<'_> {
    type State = Node;
    type Error = Infallible;

    fn start(&mut self) -> std::result::Result<Node, Infallible> {
        Ok(self.start)
    }

    fn owner(&mut self, &node: &Node) -> std::result::Result<Player, Infallible> {
        Ok(self.game.owner(node))
    }

    fn priority(&mut self, &node: &Node) -> std::result::Result<u32, Infallible> {
        Ok(self.game.priority(node))
    }

    fn successors(
        &mut self,
        &node: &Node,
        successors: &mut Vec<Node>,
    ) -> std::result::Result<(), Infallible> {
        successors.extend(self.game.successors(node));
        if self.shuffles {
            fastrand::Rng::with_seed(node.index() as u64).shuffle(successors);
        }
        Ok(())
    }
}

/// A game in which Odd has all the choices, can reach every state, and loses: each state of priority 1 leads
/// to one of priority 2 at once.
struct Whole {
    size: u64,
    is_grid: bool,
}

impl ImplicitGame for Whole {
    type State = u64;
    type Error = Infallible;

    fn start(&mut self) -> std::result::Result<u64, Infallible> {
        Ok(0)
    }

    fn owner(&mut self, state: &u64) -> std::result::Result<Player, Infallible> {
        Ok(if state % 4 == 1 { Player::Even } else { Player::Odd })
    }

    fn priority(&mut self, state: &u64) -> std::result::Result<u32, Infallible> {
        Ok([0, 1, 2, 0][*state as usize % 4])
    }

    fn successors(&mut self, &state: &u64, successors: &mut Vec<u64>) -> std::result::Result<(), Infallible> {
        successors.push((state + 1) % self.size);
        if state % 4 != 1 {
            let mut random = fastrand::Rng::with_seed(state);
            let steps = if self.is_grid {
                [self.size.isqrt(), self.size - 1]
            } else {
                [(); 2].map(|()| random.u64(..self.size))
            };
            successors.extend(steps.map(|step| (state + step) % self.size));
        }
        Ok(())
    }
}
