//! Runs the passes of synthesis, as the pass manager runs the passes on games. This module knows no
//! particular pass.
//!
//! This file runs one pass on one draft (see `draft`). `stages` takes a specification through all passes,
//! `guess` tries harder formulas in its place, and `listing` prints a draft.

pub(crate) mod draft;
mod guess;
mod listing;
pub(crate) mod pass;
pub(crate) mod recipe;
pub(crate) mod stages;

use std::sync::Arc;
use std::sync::atomic::Ordering;
use std::time::Instant;

use self::draft::{Draft, Level};
use self::pass::{Kind, Results, SynthesisPass};
use self::recipe::Recipe;
use self::stages::Plan;
use crate::engine::manager::{Body, BoundPass, Pipeline, RunOptions, Stage, Tracker};
use crate::support::limits;
use crate::support::overrun::Overrun;
use crate::support::random::SplitMix;
use crate::synthesis::automaton::Proposition;
use crate::synthesis::logic::nnf::Store;
use crate::synthesis::options::{Halt, Observer, Report, SynthesisOptions};
use crate::synthesis::subject::{Subject, Workspace};

/// `step_work` is this many units of work times `effort + 1`. The number was tuned on the parity track of
/// SYNTCOMP.
const STEP_WORK: u64 = 2_500_000;

/// What the passes on one specification share.
pub(crate) struct Synthesiser<'a> {
    pub(crate) workspace: &'a Workspace<'a>,
    /// The signals of the specification. Inputs and outputs are exchanged while `is_dual` is set, and
    /// `as_subproblem` can turn outputs into inputs for a while.
    pub(crate) signals: Vec<Proposition>,
    pub(crate) store: Store,
    pub(crate) effort: u64,
    pub(crate) random: SplitMix,
    /// The most nodes to explore for the verdict on one part.
    pub(crate) most_nodes: usize,
    pub(crate) game_passes: Pipeline,
    pub(crate) run: RunOptions,
    pub(crate) observer: &'a mut dyn Observer,
    pub(crate) report: &'a mut Report,
    pub(crate) plan: Plan,
    /// Whether the games that the controller wins are kept, since a circuit may be wanted.
    keeps_parts: bool,
    /// Whether the controller moves first in each step. Each part is then decided by its dual (see
    /// `in_dual`).
    moves_first: bool,
    /// Whether the present drafts are duals: negated, and with inputs and outputs exchanged.
    pub(crate) is_dual: bool,
    recipe: &'a Recipe,
    skipped: &'a [String],
    tracker: Tracker,
    /// What an error says was being done.
    activity: &'static str,
    /// The budget that the pipeline gives the running pass with `[work=N]`.
    work: Option<u64>,
    /// How often the running rewriting has applied, for its row in the statistics.
    change_count: usize,
}

impl<'a> Synthesiser<'a> {
    pub(crate) fn new(
        workspace: &'a Workspace<'a>,
        (recipe, run): (&'a Recipe, &RunOptions),
        options: &'a SynthesisOptions,
        observer: &'a mut dyn Observer,
        report: &'a mut Report,
    ) -> Synthesiser<'a> {
        let subject: Subject<'_> = workspace.subject;
        Synthesiser {
            workspace,
            signals: subject.propositions().to_vec(),
            store: Store::new(subject.deadline().clone()),
            effort: options.effort.into(),
            random: SplitMix::new(0),
            most_nodes: limits::EXPLORED_NODES,
            game_passes: Pipeline { passes: recipe.of(Stage::Game).cloned().collect() },
            run: RunOptions { run_count: Some(Arc::clone(&report.run_count)), ..run.clone() },
            observer,
            report,
            plan: Plan::default(),
            keeps_parts: true,
            moves_first: false,
            is_dual: false,
            recipe,
            skipped: &options.skipped,
            tracker: Tracker::new(run.progress.clone()),
            activity: "simplifying the formula",
            work: None,
            change_count: 0,
        }
    }

    /// The budget of the running pass: its `[work=N]`, or else `default`.
    pub(crate) fn budget(&self, default: u64) -> u64 {
        self.work.unwrap_or(default)
    }

    /// The usual budget for merging states, building gates or shrinking them, in the units of a `Space`.
    pub(crate) fn step_work(&self) -> u64 {
        (self.effort + 1) * STEP_WORK
    }

    /// Runs the passes in order, each on every draft that the previous pass has left. A draft for which a
    /// pass has no result goes on unchanged.
    pub(crate) fn run_all<'b>(
        &mut self,
        passes: impl IntoIterator<Item = &'b BoundPass>,
        draft: Draft,
    ) -> Results {
        let mut drafts = vec![draft];
        for bound in passes {
            for mut draft in std::mem::take(&mut drafts) {
                let results = self.run_pass(bound, &mut draft)?;
                if results.is_empty() { drafts.push(draft) } else { drafts.extend(results) }
            }
        }
        Ok(drafts)
    }

    /// Runs one pass, after lowering `draft` in place to the level that the pass needs. A pass that is turned
    /// off has no results, and neither has one whose level the draft is already past.
    pub(crate) fn run_pass(&mut self, bound: &BoundPass, draft: &mut Draft) -> Results {
        if self.skipped.contains(&bound.name) {
            return Ok(Vec::new());
        }
        if let Kind::Trial(level) | Kind::Lowering(level) = pass_of(bound).kind {
            self.lower(draft, level)?;
            if draft.level() != level {
                self.report.row(bound, self.tracker.path());
                return Ok(Vec::new());
            }
        }
        self.run_with_hooks(bound, draft)
    }

    /// Runs the passes that `draft` needs to reach `level`, whether the pipeline has them or not.
    fn lower(&mut self, draft: &mut Draft, level: Level) -> Result<(), Halt> {
        while draft.level() < level {
            let lowering = &self.recipe.lowerings.passes[draft.level() as usize];
            *draft = self.run_with_hooks(lowering, draft)?.pop().expect("a lowering has a result");
        }
        Ok(())
    }

    /// Runs one pass under its budget, records its statistics, and shows its results to the observer. If the
    /// pass may fail, a limit, refused memory or an undecided game counts as no result. The formulas and
    /// games that a pass without results has built are taken out of the store and the report again.
    fn run_with_hooks(&mut self, bound: &BoundPass, draft: &Draft) -> Results {
        let pass = pass_of(bound);
        let (mark, runs_before) = (self.store.mark(), self.report.run_count.load(Ordering::Relaxed));
        let games = self.report.mark();
        let outer_work = std::mem::replace(&mut self.work, pass.work);
        self.tracker.enter(bound, Instant::now());
        let result = (pass.run)(self, draft);
        let time = self.tracker.leave();
        self.work = outer_work;

        let may_fail = matches!(pass.kind, Kind::Trial(_)) || pass.work.is_some();
        let result = match result {
            Err(Halt::Overrun(Overrun::Limit(..) | Overrun::Refused) | Halt::Undecided) if may_fail => {
                Ok(Vec::new())
            }
            result => result,
        };
        let has_results = result.as_ref().is_ok_and(|results| !results.is_empty());
        if pass.kind != Kind::Combinator {
            let game_runs = self.report.run_count.load(Ordering::Relaxed) - runs_before;
            let row = self.report.row(bound, self.tracker.path());
            row.runs += 1;
            row.count += std::mem::take(&mut self.change_count).max(has_results.into());
            row.game_runs += game_runs;
            row.time += time;
        }
        let results = result?;
        if !has_results {
            self.store.roll_back(mark);
            self.report.roll_back(games);
        } else if self.observer.shows(&bound.name) {
            let listings: Result<String, Halt> = results.iter().map(|draft| self.listing(draft)).collect();
            self.observer.show(&bound.text, &listings?);
        }
        Ok(results)
    }
}

fn pass_of(bound: &BoundPass) -> &SynthesisPass {
    let pass = if let Body::Other(body) = &bound.body { body.downcast_ref() } else { None };
    pass.expect("a stage of synthesis holds only its own passes")
}
