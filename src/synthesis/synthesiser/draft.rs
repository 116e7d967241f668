//! The IR of synthesis. A *part* is a piece of the specification that can be decided on its own. A *draft* is
//! a part at some level on its way from a formula to a circuit.

use std::cell::{OnceCell, RefCell};
use std::rc::Rc;
use std::time::Duration;

use crate::explore::implicit::Exploration;
use crate::game::Solution;
use crate::synthesis::automaton::game::AutomatonGame;
use crate::synthesis::automaton::parity::ParityAutomaton;
use crate::synthesis::automaton::{Side, Signal};
use crate::synthesis::circuit::wiring::Fragment;
use crate::synthesis::logic::nnf::Ltl;
use crate::synthesis::strategy::encode::Design;
use crate::synthesis::strategy::machine::{Freedom, Machine};
use crate::synthesis::translation::game::{FormulaGame, GameNode};

/// A signal, and the propositional formula that takes its place.
pub(crate) type Wire = (Signal, Ltl);

/// One part, with what the passes have made of it so far. Cloning is cheap, so a pass that may fail works on
/// a clone.
#[derive(Clone)]
pub(crate) struct Draft {
    /// What the part demands. It is `true` for a specification that is an automaton.
    pub(crate) formula: Ltl,
    /// The inputs that rewritings have fixed. A counter-strategy for this part keeps them constant.
    pub(crate) fixed_inputs: Vec<Wire>,
    /// The winner's signals that the pass `handicap` has fixed. Her circuit must keep them constant.
    pub(crate) constants: Vec<Wire>,
    /// Whether the games of this part leave out dominated moves.
    pub(crate) prunes: bool,
    /// The order of the signals in decision diagrams. The first game of the part chooses it, and the later
    /// ones share it.
    pub(crate) order: Rc<OnceCell<Vec<Signal>>>,
    pub(crate) winner: Option<Side>,
    pub(crate) form: Form,
}

#[derive(Clone)]
pub(crate) enum Form {
    Formula,
    Explored(Rc<Explored>),
    Automaton(Rc<ParityAutomaton>),
    /// An automaton with its game, and a solution that decides the start node.
    Solved(Rc<ParityAutomaton>, Rc<AutomatonGame>, Rc<Solution>),
    /// All moves that the winner may make, and a machine within those moves whose states may have been
    /// merged.
    Machine(Rc<Freedom>, Rc<Machine>),
    /// A network, with the machine and the codes that it comes from.
    Gates(Design),
    /// A network that was built without a machine. The passes on circuits need a machine, so they leave this
    /// network as it is.
    Finished(Rc<Fragment>),
}

/// The kinds of [`Form`], in the order in which a draft goes through them.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Level {
    Formula,
    Explored,
    Automaton,
    Solved,
    Machine,
    Gates,
}

/// The game of a formula, as far as it was explored.
pub(crate) struct Explored {
    /// The formula of the draft, or one that is harder for its winner.
    pub(crate) formula: Ltl,
    pub(crate) game: RefCell<FormulaGame>,
    pub(crate) found: Exploration<GameNode>,
    pub(crate) time: Duration,
}

impl Draft {
    pub(crate) fn new(formula: Ltl, form: Form) -> Draft {
        let (fixed_inputs, constants, order) = Default::default();
        Draft { formula, fixed_inputs, constants, prunes: false, order, winner: None, form }
    }

    pub(crate) fn with(&self, form: Form) -> Draft {
        Draft { form, ..self.clone() }
    }

    pub(crate) fn with_game(&self, explored: Explored) -> Draft {
        Draft {
            winner: explored.found.winner().map(Side::of),
            ..self.with(Form::Explored(Rc::new(explored)))
        }
    }

    pub(crate) fn side(&self) -> Side {
        self.winner.expect("a game has decided the draft")
    }

    pub(crate) fn level(&self) -> Level {
        match self.form {
            Form::Formula => Level::Formula,
            Form::Explored(_) => Level::Explored,
            Form::Automaton(_) => Level::Automaton,
            Form::Solved(..) => Level::Solved,
            Form::Machine(..) => Level::Machine,
            Form::Gates(_) | Form::Finished(_) => Level::Gates,
        }
    }

    /// The number of latches and gates. A draft that has no circuit yet counts as larger than any that has
    /// one.
    pub(crate) fn size(&self) -> usize {
        match &self.form {
            Form::Gates(design) => design.network.size(),
            Form::Finished(fragment) => fragment.network.size(),
            _ => usize::MAX,
        }
    }

    pub(crate) fn to_fragment(&self) -> Option<Rc<Fragment>> {
        match &self.form {
            Form::Gates(design) => Some(Rc::new(design.to_fragment())),
            Form::Finished(fragment) => Some(Rc::clone(fragment)),
            _ => None,
        }
    }
}
