//! Finds a small game for which some conditions hold, as llvm-reduce finds a small program.
//!
//! It is delta debugging (Zeller and Hildebrandt, 2002): try to drop large parts, then ever smaller ones, and
//! keep each change after which the conditions still hold. Candidates are tried in a fixed order, so the
//! result does not depend on the number of threads.

mod conditions;
mod first;
mod sideways;
mod steps;

use std::sync::Mutex;
use std::sync::atomic::{AtomicU64, Ordering};
use std::time::{Duration, Instant};

use rayon::ThreadPool;

use self::conditions::{Checker, Halt};
use self::first::first;
use self::steps::{Cut, SMALL_GAME, size, with_nodes};
use super::games::{Entry, GameSet, LoadOptions};
use crate::engine::manager::RunOptions;
use crate::game::{Game, Node};
use crate::support::deadline::Deadline;
use crate::support::error::Error;
use crate::support::parallel::{lock, thread_count};

pub use conditions::Condition;

/// This many games of the input are handed to the threads at a time.
const BATCH: usize = 256;
/// For each unit of effort, the sideways changes that are tried without finding a smaller game.
const CHANGES_PER_EFFORT: usize = 30;

/// A search for a small game.
pub struct Shrinker {
    /// The conditions, all of which must hold.
    pub conditions: Vec<Condition>,
    /// The options for each run of a pipeline or a command. `threads` is the exception: it is the number of
    /// threads of the whole search.
    pub options: RunOptions,
    /// The time limit of the whole search.
    pub timeout: Option<Duration>,
    /// How many of the games that meet the conditions are shrunk.
    pub starts: u32,
    /// At a local minimum, 30 times this many random changes are tried. By default 10, but 0 if a condition
    /// has a command, an outside solver or a predicate.
    pub effort: Option<u32>,
}

/// What a search has done so far, for another thread to show.
#[derive(Default)]
pub struct Progress {
    pub(crate) games_tried: AtomicU64,
    /// The nodes and edges of the game that is being shrunk.
    pub(crate) present: Mutex<Option<(usize, usize)>>,
}

/// The result of a search.
#[derive(Default)]
pub struct Shrunk {
    /// The smallest game found, if any game met the conditions.
    pub game: Option<Game>,
    /// The name, the nodes and the edges of the game that it came from.
    pub origin: (String, usize, usize),
    /// Whether time ran out or the caller asked to stop. A further step may then be possible.
    pub was_stopped: bool,
    /// What was doubtful about the games, and which of them could not be read.
    pub warnings: Vec<String>,
    /// What goes wrong on the game for each `unsound` condition. If no game met the conditions, how often
    /// each condition was false.
    pub causes: Vec<String>,
    /// How many games could be read. If the search ends early, the rest of the last batch is counted too.
    pub games_read: u64,
}

impl Shrinker {
    /// Shrinks the first games that meet the conditions, and keeps the smallest result.
    pub fn shrink(
        &self,
        games: &GameSet,
        load_options: LoadOptions,
        progress: &Progress,
    ) -> Result<Shrunk, Error> {
        let time = self.timeout.and_then(|timeout| Instant::now().checked_add(timeout));
        let deadline = Deadline { time, request: self.options.stop_request.clone() };
        let helper_count = thread_count(self.options.threads) - 1;
        let is_cheap = self.conditions.iter().all(Condition::is_cheap);
        let search = Descent {
            checker: Checker::new(&self.conditions, &self.options, deadline),
            helpers: (helper_count > 0)
                .then(|| rayon::ThreadPoolBuilder::new().num_threads(helper_count).build().ok())
                .flatten(),
            changes: CHANGES_PER_EFFORT * self.effort.unwrap_or(if is_cheap { 10 } else { 0 }) as usize,
            is_cheap,
            progress,
        };
        let mut shrunk = Shrunk::default();
        match search.shrink_first(games, load_options, self.starts, &mut shrunk) {
            Ok(()) => {}
            Err(Halt::Deadline) => shrunk.was_stopped = true,
            Err(Halt::Error(error)) => return Err(error),
        }
        shrunk.causes = match &shrunk.game {
            Some(game) => search.checker.faults(game),
            None => search.checker.refusals(),
        };
        if let slow @ 1.. = search.checker.slow_checks.into_inner() {
            shrunk.warnings.push(format!("a check that runs out of time counts as false, and {slow} did"));
        }
        Ok(shrunk)
    }
}

/// The state of one search: what checks the conditions, and the threads that help.
struct Descent<'a> {
    checker: Checker<'a>,
    helpers: Option<ThreadPool>,
    /// The sideways changes to try at a local minimum.
    changes: usize,
    is_cheap: bool,
    progress: &'a Progress,
}

/// A game of the input that gives a warning, meets the conditions or halts the search.
struct Notable {
    warnings: Vec<String>,
    is_read: bool,
    /// The game, if it meets the conditions.
    meeting: Result<Option<Game>, Halt>,
}

impl Descent<'_> {
    /// Goes through `games` in order, shrinks the first `starts` that meet the conditions, and keeps the
    /// smallest result in `shrunk`.
    fn shrink_first(
        &self,
        games: &GameSet,
        load_options: LoadOptions,
        mut starts: u32,
        shrunk: &mut Shrunk,
    ) -> Result<(), Halt> {
        let mut entries = games.iter();
        while let batch @ [_, ..] = &entries.by_ref().take(BATCH).collect::<Vec<Entry>>()[..] {
            shrunk.games_read += batch.len() as u64;
            let mut next = 0;
            while let Some((position, notable)) =
                first(self.helpers.as_ref(), false, next..batch.len(), |position| {
                    self.look_at(&batch[position], load_options)
                })
            {
                next = position + 1;
                shrunk.warnings.extend(notable.warnings);
                shrunk.games_read -= u64::from(!notable.is_read);
                let Some(mut game) = notable.meeting? else { continue };
                let origin = (batch[position].name.clone(), game.node_count(), game.edge_count());
                let result = self.minimise(&mut game);
                *lock(&self.progress.present) = None;
                if shrunk.game.as_ref().is_none_or(|best| size(&game) < size(best)) {
                    (shrunk.game, shrunk.origin) = (Some(game), origin);
                }
                result?;
                starts = starts.saturating_sub(1);
                if starts == 0 {
                    return Ok(());
                }
            }
        }
        Ok(())
    }

    /// Loads a game of the input and checks the conditions. Returns `None` if there is nothing to report.
    fn look_at(&self, entry: &Entry, load_options: LoadOptions) -> Option<Notable> {
        self.progress.games_tried.fetch_add(1, Ordering::Relaxed);
        let (game, warnings) = match entry.load(load_options) {
            Ok((game, _)) if game.node_count() == 0 => {
                let warnings = vec![format!("left out: {} has no nodes", entry.name)];
                return Some(Notable { warnings, is_read: false, meeting: Ok(None) });
            }
            Ok(loaded) => loaded,
            Err(error) => {
                return Some(Notable {
                    warnings: vec![format!("left out: {error}")],
                    is_read: false,
                    meeting: Ok(None),
                });
            }
        };
        // The conditions must hold of the game as it would be written, without its ids.
        let game = reordered(&game, &game.nodes().collect::<Vec<Node>>()).unwrap_or(game);
        match self.checker.holds(&game, true) {
            Ok(false) if warnings.is_empty() => None,
            holds => {
                Some(Notable { warnings, is_read: true, meeting: holds.map(|holds| holds.then_some(game)) })
            }
        }
    }

    /// Shrinks `game` in place. If the search halts early, `game` is the smallest found so far.
    fn minimise(&self, game: &mut Game) -> Result<(), Halt> {
        self.descend(game)?;
        if game.node_count() <= SMALL_GAME {
            self.walk_sideways(game)?;
        }
        // Sorted by priority, a game is easier to read. A pass may depend on the numbering, so steps are
        // tried again.
        loop {
            let mut order: Vec<Node> = game.nodes().collect();
            order.sort_by_key(|&node| game.priority(node));
            match reordered(game, &order) {
                Some(sorted) if !order.is_sorted() && self.checker.holds(&sorted, false)? => *game = sorted,
                _ => return Ok(()),
            }
            self.descend(game)?;
        }
    }

    /// Takes steps until none keeps the conditions. Coarse steps are cheap, so the descent goes back to them
    /// whenever a quarter of the nodes has gone.
    fn descend(&self, game: &mut Game) -> Result<(), Halt> {
        const FINE_STEPS: [Cut; 7] = [
            Cut::DropEdges(1),
            Cut::LowerAll,
            Cut::Contract,
            Cut::DecideNodes,
            Cut::LowerOne,
            Cut::GiveToEven,
            Cut::Merge,
        ];
        'again: loop {
            let before = size(game);
            let has_shrunk_much = |game: &Game| 4 * game.node_count() <= 3 * before.0;
            let mut parts = 1;
            while parts < game.node_count() {
                parts *= 2;
                self.take_all(game, Cut::DropNodes(game.node_count().div_ceil(parts)))?;
                self.take_all(game, Cut::Bypass(game.node_count().div_ceil(parts)))?;
                // In a sparse game a run of edges can seldom be dropped, and dropping it would remove no
                // node.
                if game.edge_count() > 3 * game.node_count() {
                    self.take_all(game, Cut::DropEdges(game.edge_count().div_ceil(parts)))?;
                }
                if has_shrunk_much(game) {
                    continue 'again;
                }
            }
            for step in FINE_STEPS {
                self.take_all(game, step)?;
                if has_shrunk_much(game) {
                    continue 'again;
                }
            }
            if size(game) == before {
                return Ok(());
            }
        }
    }

    /// Goes once through the candidates of `step`, and takes each that keeps the conditions.
    fn take_all(&self, game: &mut Game, step: Cut) -> Result<(), Halt> {
        let mut next = 0;
        loop {
            *lock(&self.progress.present) = Some((game.node_count(), game.edge_count()));
            let probe = |number: usize| self.if_it_holds(step.candidate(game, number)?);
            let Some((number, smaller)) =
                first(self.helpers.as_ref(), self.is_quick(game), next..step.candidate_count(game), probe)
            else {
                return Ok(());
            };
            *game = smaller?;
            next = number;
        }
    }

    /// Walks at random among the games that have as many nodes as `best` and meet the conditions. Whenever
    /// the walk finds a smaller game, the descent starts again from that game. If it has fewer nodes, the
    /// count of changes also starts afresh.
    fn walk_sideways(&self, best: &mut Game) -> Result<(), Halt> {
        let mut game = best.clone();
        let (mut next, mut end) = (0, self.changes);
        while best.node_count() > 1 {
            let probe = |seed: usize| self.if_it_holds(sideways::changed(&game, seed as u64)?);
            let Some((seed, changed)) = first(self.helpers.as_ref(), self.is_quick(&game), next..end, probe)
            else {
                break;
            };
            (game, next) = (changed?, seed + 1);
            if seed % 4 == 0 {
                self.take_all(&mut game, Cut::DropNodes(1))?;
                self.take_all(&mut game, Cut::Bypass(1))?;
            }
            if size(&game) < size(best) {
                if game.node_count() < best.node_count() {
                    end = next + self.changes;
                }
                *best = game;
                self.descend(best)?;
                game = best.clone();
            }
        }
        Ok(())
    }

    fn is_quick(&self, game: &Game) -> bool {
        self.is_cheap && game.node_count() <= SMALL_GAME
    }

    fn if_it_holds(&self, candidate: Game) -> Option<Result<Game, Halt>> {
        self.checker.holds(&candidate, false).map(|holds| holds.then_some(candidate)).transpose()
    }
}

fn reordered(game: &Game, order: &[Node]) -> Option<Game> {
    with_nodes(game, order, |node, edges| edges.extend(game.successors(node)))
}
