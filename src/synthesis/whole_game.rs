//! Builds the whole game of a specification, for callers that want a game and not a verdict. No pass
//! simplifies the formula or the game.

use std::rc::Rc;
use std::sync::Arc;

use super::automaton::game::AutomatonGame;
use super::automaton::parity::ParityAutomaton;
use super::automaton::{Side, exchanged};
use super::bdd::Space;
use super::circuit::Circuit;
use super::logic::convert::to_nnf;
use super::logic::nnf::{Ltl, Store};
use super::logic::order::signal_order;
use super::logic::problem::Problem;
use super::options::{Report, SynthesisOptions};
use super::passes;
use super::specification::Specification;
use super::subject::{Subject, Workspace};
use super::synthesiser::Synthesiser;
use super::synthesiser::draft::{Draft, Form};
use super::synthesiser::stages::Verdict;
use super::translation::extraction::Moves;
use super::translation::game::FormulaGame;
use crate::engine::manager::{Pipeline, RunOptions};
use crate::game::verify::verify_partial;
use crate::game::{Game, Node, Player, Solution};
use crate::support::error::Error;
use crate::support::limits;
use crate::support::overrun::Attempt;

/// The game of a [`Specification`], with the data needed to turn a solution into a circuit.
pub struct SpecificationGame<'a> {
    automaton: Rc<ParityAutomaton>,
    built: Rc<AutomatonGame>,
    workspace: Workspace<'a>,
}

impl Specification {
    /// Builds the whole game. For a formula this can take far longer than [`Specification::synthesise`], and
    /// the formula must have Mealy semantics.
    pub fn to_game(&self) -> Result<SpecificationGame<'_>, Error> {
        if self.subject().is_moore() {
            let cause = "a specification with Moore semantics has no automaton here; use `synthesise`";
            return Err(Error::Mismatch(format!("{}: {cause}", self.subject().name())));
        }
        SpecificationGame::of(self.subject(), true)
    }
}

/// A game in which Even wins node 0 just if the specification is realizable. Under Moore semantics
/// `automaton_of` gives the controller the role of Odd, so the players are swapped back here.
pub(crate) fn whole_game(subject: Subject<'_>, has_labels: bool) -> Result<Game, Error> {
    let mut game = SpecificationGame::of(subject, has_labels)?.game().clone();
    if subject.is_moore() {
        Arc::make_mut(&mut game.priorities).iter_mut().for_each(|priority| *priority += 1);
        Arc::make_mut(&mut game.owners).iter_mut().for_each(|owner| *owner = owner.opponent());
    }
    Ok(game)
}

/// Under Moore semantics this is the automaton of the negation, with inputs and outputs exchanged.
fn automaton_of(problem: &Problem, space: &Space) -> Attempt<ParityAutomaton> {
    let signals = if problem.is_moore { &exchanged(&problem.signals) } else { &problem.signals };
    let (formulas, whole) = problem.whole();
    let mut store = Store::new(problem.deadline.clone());
    let root = to_nnf(&formulas, whole, &mut store)?.negated_if(problem.is_moore);
    let mut game =
        FormulaGame::new(&store, root, signals, signal_order(&store, root, signals)?, limits::DIAGRAM_NODES)?;
    game.extract(space, Player::Even, Moves::All { has_dominated: true }, limits::EXTRACTED_TRANSITIONS)
}

impl<'a> SpecificationGame<'a> {
    fn of(subject: Subject<'a>, has_labels: bool) -> Result<SpecificationGame<'a>, Error> {
        let workspace = Workspace::new(subject);
        let space = workspace.space()?;
        let automaton = match subject {
            Subject::Automaton(given) => ParityAutomaton::of(given, [given.start].into_iter()),
            Subject::Formula(problem) => automaton_of(problem, space),
        };
        let both = automaton
            .and_then(|automaton| Ok((AutomatonGame::of(space, &automaton, has_labels)?, automaton)));
        let (built, automaton) =
            both.map_err(|overrun| overrun.into_error(subject.name(), "building the game"))?;
        Ok(SpecificationGame { automaton: Rc::new(automaton), built: Rc::new(built), workspace })
    }

    /// The specification is realizable if Even wins the start node of this game.
    pub fn game(&self) -> &Game {
        &self.built.game
    }

    /// A controller, or `None` if there is none. `solution` must be a correct solution of this game, and must
    /// decide the start node.
    ///
    /// The time spent on making the circuit small grows with `effort`. With 0, the first circuit found is
    /// returned.
    pub fn controller(&self, solution: &Solution, effort: u32) -> Result<Option<Circuit>, Error> {
        let (name, side) = (self.workspace.subject.name(), Side::Controller);
        verify_partial(self.game(), solution)?;
        match solution.winner(Node(0)) {
            None => {
                return Err(Error::Mismatch(format!("{name}: the solution does not decide the start node")));
            }
            Some(Player::Odd) => return Ok(None),
            Some(Player::Even) => {}
        }
        let form =
            Form::Solved(Rc::clone(&self.automaton), Rc::clone(&self.built), Rc::new(solution.clone()));
        let part = Draft { winner: Some(side), ..Draft::new(Ltl::TRUE, form) };
        let (recipe, options) = (
            passes::recipe(&Pipeline::default()),
            SynthesisOptions { effort, ..SynthesisOptions::default() },
        );
        Synthesiser::new(
            &self.workspace,
            (&recipe, &RunOptions::default()),
            &options,
            &mut (),
            &mut Report::default(),
        )
        .perform(|synthesiser| synthesiser.circuit(Verdict::of(part)).map(Some))
        .map_err(|halt| halt.into_error(name))
    }
}
