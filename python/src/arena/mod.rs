//! The arena of a running pipeline, lent to a Python function. The comments on its methods are their
//! docstrings.

mod convert;
mod loan;

use std::sync::{Arc, Mutex, TryLockError};

use pgopt::toolkit::cycle_tops;
use pgopt::{Node, Stop};
use pyo3::exceptions::{PyBaseException, PyKeyError, PyRuntimeError};
use pyo3::prelude::*;
use pyo3::sync::PyOnceLock;
use pyo3::types::{PyDict, PyIterator, PyList, PyType};

use self::convert::{
    RegionPair, as_mapping, as_mappings, items, not_live, numbers, to_player, to_priority, with_note,
};
use self::loan::{Loan, LoanError, Parse, Rewriting};
use crate::errors;
use crate::game::Game;
use crate::inner::Scope;
use crate::interrupts::lock;

/// A call from Python takes about as long as visiting so many nodes and edges.
const WORK_OF_A_CALL: usize = 100;

pyo3::create_exception!(pgopt, Stopped, PyBaseException, "Unwinds a pass that may not go on.");

/// What is left of a game, as a pass sees and changes it. It is valid until the pass returns.
///
/// Nodes are numbers of the arena's own, and `id` gives their ids. A node is live until it is decided or
/// merged, and every live node has a live successor. Asking about another raises `KeyError`, but collections
/// may hold nodes that have left.
#[pyclass(frozen, module = "pgopt")]
#[derive(Clone)]
pub(crate) struct Arena {
    loan: Arc<Mutex<Option<Loan>>>,
    capacity: usize,
}

#[pymethods]
impl Arena {
    /// The live nodes, ascending.
    fn nodes(&self, py: Python<'_>) -> PyResult<Vec<usize>> {
        self.work(py, |loan| Ok(numbers(loan.arena.nodes())))
    }

    /// The id that `node` has in the input game.
    fn id(&self, node: &Bound<'_, PyAny>) -> PyResult<u64> {
        self.ask(node, pgopt::Arena::id)
    }

    /// The player who moves at `node`.
    fn owner<'py>(&self, node: &Bound<'py, PyAny>) -> PyResult<Bound<'py, PyAny>> {
        static PLAYER: PyOnceLock<Py<PyType>> = PyOnceLock::new();
        let owner = self.ask(node, |arena, node| arena.owner(node) as u8)?;
        PLAYER.import(node.py(), "pgopt._player", "Player")?.call1((owner,))
    }

    /// The current max-parity priority of `node`. It favours the player `priority % 2`.
    fn priority(&self, node: &Bound<'_, PyAny>) -> PyResult<u32> {
        self.ask(node, pgopt::Arena::priority)
    }

    /// The live successors of `node`.
    fn successors(&self, node: &Bound<'_, PyAny>) -> PyResult<Vec<usize>> {
        self.ask(node, |arena, node| numbers(arena.successors(node)))
    }

    /// The live predecessors of `node`.
    fn predecessors(&self, node: &Bound<'_, PyAny>) -> PyResult<Vec<usize>> {
        self.ask(node, |arena, node| numbers(arena.predecessors(node)))
    }

    /// The targets, and the nodes from which `player` can force a play to one, each with the successor that
    /// attracted it.
    ///
    /// A target has `None`, unless she can force a play from there to a target again. The play may pass only
    /// the nodes of `through`, and those up to `max_priority`, which gives a monotone attractor. The arena
    /// stays as it is.
    #[pyo3(signature = (player, targets, *, through = None, max_priority = None))]
    fn attractor<'py>(
        &self,
        player: &Bound<'py, PyAny>,
        targets: &Bound<'py, PyAny>,
        through: Option<&Bound<'py, PyAny>>,
        max_priority: Option<i64>,
    ) -> PyResult<Bound<'py, PyDict>> {
        let py = player.py();
        let player = to_player(player)?;
        let targets = self.numbers_in(targets)?;
        let through = through.map(|nodes| self.numbers_in(nodes)).transpose()?;
        let attracted =
            self.work(py, |loan| Ok(loan.attract(player, &targets, through.as_deref(), max_priority)))?;
        as_mapping(py, attracted)
    }

    /// The strongly connected components, of the graph on `nodes` if they are given.
    ///
    /// They come bottom up: every edge stays in its component or leads to an earlier one.
    #[pyo3(signature = (nodes = None))]
    fn sccs(&self, py: Python<'_>, nodes: Option<&Bound<'_, PyAny>>) -> PyResult<Vec<Vec<usize>>> {
        let nodes = nodes.map(|nodes| self.numbers_in(nodes)).transpose()?;
        self.work(py, |loan| Ok(loan.components(nodes.as_deref())))
    }

    /// The live nodes that have the highest priority on some cycle. No other node decides a play.
    fn cycle_tops(&self, py: Python<'_>) -> PyResult<Vec<usize>> {
        self.work(py, |loan| Ok(numbers(cycle_tops(&loan.arena)?.members().iter().copied())))
    }

    /// Decides the nodes of `region` for `player`, and with them her attractor.
    ///
    /// `region` maps each node to her move, which is ignored where the opponent owns the node. With these
    /// moves she must win every play that starts in the region, without leaving it.
    fn award(&self, player: &Bound<'_, PyAny>, region: &Bound<'_, PyAny>) -> PyResult<()> {
        let moves = self.moves_in(region)?;
        let winner = to_player(player)?;
        self.work(player.py(), |loan| loan.award(winner, &moves))
    }

    /// Removes the edges from `node` to `targets`, which its owner loses by taking. At least one edge must
    /// remain.
    ///
    /// `refutation` maps the opponent's nodes to the moves with which she then wins. It is needed wherever
    /// she has a choice on the way.
    #[pyo3(signature = (node, targets, refutation = None))]
    fn remove_edges(
        &self,
        node: &Bound<'_, PyAny>,
        targets: &Bound<'_, PyAny>,
        refutation: Option<&Bound<'_, PyAny>>,
    ) -> PyResult<()> {
        let number = self.number(node)?;
        let targets = self.numbers_in(targets)?;
        let refutation = refutation.map_or(Ok(Vec::new()), |moves| self.moves_in(moves))?;
        self.work(node.py(), |loan| loan.remove_edges(number, &targets, &refutation))
    }

    /// Gives the nodes of this mapping new priorities. Every cycle must keep its winner.
    fn set_priorities(&self, priorities: &Bound<'_, PyAny>) -> PyResult<()> {
        let pairs = self.by_node(Some(priorities), to_priority)?;
        self.work(priorities.py(), |loan| loan.set_priorities(&pairs))
    }

    /// Changes the game in any way that leaves each node its winner. Each argument is a mapping from nodes.
    ///
    /// `merge` maps a node to the leader of its class, which gets the edges of the whole class, and a
    /// self-loop if the class holds a cycle. Then the other mappings give nodes new owners, priorities and
    /// lists of successors.
    ///
    /// No proof is needed. When the strategies are mapped back they are checked, and the part in which they
    /// fail is solved again. If a winner turns out different, the run raises `UnsoundPassError`.
    #[pyo3(signature = (*, merge = None, owners = None, priorities = None, successors = None))]
    fn rewrite(
        &self,
        py: Python<'_>,
        merge: Option<&Bound<'_, PyAny>>,
        owners: Option<&Bound<'_, PyAny>>,
        priorities: Option<&Bound<'_, PyAny>>,
        successors: Option<&Bound<'_, PyAny>>,
    ) -> PyResult<()> {
        let rewriting = Rewriting {
            leaders: self.by_node(merge, |leader| self.number(leader))?,
            owners: self.by_node(owners, to_player)?,
            priorities: self.by_node(priorities, to_priority)?,
            successors: self.by_node(successors, |nodes| self.numbers_in(nodes))?,
        };
        self.work(py, |loan| loan.rewrite(&rewriting))
    }

    /// Takes `nodes` out of the game, undecided. No node that stays may have an edge to one of them.
    fn drop_nodes(&self, nodes: &Bound<'_, PyAny>) -> PyResult<()> {
        let numbers = self.numbers_in(nodes)?;
        self.work(nodes.py(), |loan| Ok(loan.arena.drop_nodes(&loan.live_nodes(&numbers))?))
    }

    /// The start node or the node that it was merged into, which need not be live. A subgame has `None`.
    fn start(&self) -> PyResult<Option<usize>> {
        self.with(|loan| Ok(loan.arena.start().map(Node::index)))
    }

    /// The live nodes as a `Game`, whose ids are the arena's numbers.
    fn game<'py>(&self, py: Python<'py>) -> PyResult<Bound<'py, PyAny>> {
        let game = self.work(py, |loan| Ok(loan.arena.game()))?;
        py.import("pgopt._game")?.call_method1("wrap", (Game(Arc::new(game)),))
    }

    /// Runs a pipeline on the arena.
    fn run(&self, py: Python<'_>, passes: &str) -> PyResult<()> {
        self.work(py, |loan| loan.run(passes, &Scope::Arena).map(drop))
    }

    /// Runs a pipeline on a copy of the game on `nodes`, each of which needs a successor among them.
    ///
    /// The result is what Even and what Odd win in that subgame, each in the form that `award` takes. A
    /// player's region is won in the arena too, if the opponent has no edge from it that leaves the subgame.
    fn run_on_subgame<'py>(&self, passes: &str, nodes: &Bound<'py, PyAny>) -> PyResult<RegionPair<'py>> {
        let numbers = self.numbers_in(nodes)?;
        let regions =
            self.work(nodes.py(), |loan| loan.run(passes, &Scope::Subgame(loan.live_nodes(&numbers))))?;
        as_mappings(nodes.py(), regions)
    }

    /// Runs a pipeline as if each node of the mapping `moves` had only that move, and then takes everything
    /// back.
    ///
    /// The result is as for `run_on_subgame`. If one node is bound and its owner loses it, the opponent's
    /// region is the refutation that `remove_edges` asks for.
    fn run_trial<'py>(&self, passes: &str, moves: &Bound<'py, PyAny>) -> PyResult<RegionPair<'py>> {
        let pairs = self.by_node(Some(moves), |next| self.number(next))?;
        let regions = self.work(moves.py(), |loan| {
            let mut bound = Vec::new();
            for &(from, to) in &pairs {
                bound.push((loan.live(from)?, loan.live(to)?));
            }
            loan.run(passes, &Scope::Trial(bound))
        })?;
        as_mappings(moves.py(), regions)
    }

    /// Ends the pass if its time or its budget has run out. Every method that takes or lists many nodes does
    /// so too.
    fn check_limits(&self, py: Python<'_>) -> PyResult<()> {
        self.work(py, |_| Ok(()))
    }

    fn __len__(&self) -> PyResult<usize> {
        self.with(|loan| Ok(loan.arena.live_count()))
    }

    fn __contains__(&self, node: &Bound<'_, PyAny>) -> PyResult<bool> {
        let number = node.extract::<usize>().unwrap_or(usize::MAX);
        self.with(|loan| Ok(loan.arena.node(number).is_some()))
    }

    fn __iter__<'py>(&self, py: Python<'py>) -> PyResult<Bound<'py, PyIterator>> {
        PyList::new(py, self.nodes(py)?)?.try_iter()
    }

    fn __repr__(&self) -> String {
        self.__len__().map_or("<Arena of a pass that has ended>".to_owned(), |count| {
            format!("<Arena: {count} live nodes>")
        })
    }
}

impl Arena {
    /// Moves `arena` into a Python object until `give_back`. A reference would not do, since Python may keep
    /// the object.
    pub(crate) fn borrow_from(arena: &mut pgopt::Arena, parse: Box<Parse>) -> Arena {
        let capacity = arena.capacity();
        Arena { loan: Arc::new(Mutex::new(Some(Loan::new(std::mem::take(arena), parse)))), capacity }
    }

    /// Moves the arena back. Fails if the pass was stopped, even if the Python function caught `Stopped`.
    pub(crate) fn give_back(self, arena: &mut pgopt::Arena) -> Result<(), Stop> {
        let loan = lock(&self.loan).take().expect("it is given back once");
        *arena = loan.arena;
        loan.stop.map_or(Ok(()), Err)
    }

    /// `action` must run no Python code but that of inner passes, so all arguments are converted first.
    fn with<T>(&self, action: impl FnOnce(&mut Loan) -> Result<T, LoanError>) -> PyResult<T> {
        let mut loan = match self.loan.try_lock() {
            Ok(loan) => loan,
            Err(TryLockError::Poisoned(poisoned)) => poisoned.into_inner(),
            Err(TryLockError::WouldBlock) => {
                return Err(PyRuntimeError::new_err("the arena is in use elsewhere"));
            }
        };
        let loan =
            loan.as_mut().ok_or_else(|| PyRuntimeError::new_err("the pass of this arena has ended"))?;
        if loan.stop.is_none() {
            match action(loan) {
                Ok(result) => return Ok(result),
                Err(LoanError::NotLive(number)) => return Err(not_live(number)),
                Err(LoanError::BadPipeline(error)) => {
                    return Err(Python::attach(|py| errors::exception(py, &error)));
                }
                Err(LoanError::Stop(stop)) => loan.stop = Some(stop),
            }
        }
        Err(Stopped::new_err(()))
    }

    /// Checks the limits and runs `action`, both without the GIL. A race pauses its passes inside that check,
    /// and a paused pass must not hold the GIL.
    fn work<T: Send>(
        &self,
        py: Python<'_>,
        action: impl FnOnce(&mut Loan) -> Result<T, LoanError> + Send,
    ) -> PyResult<T> {
        py.detach(|| {
            self.with(|loan| {
                loan.arena.spend(WORK_OF_A_CALL);
                loan.arena.check_limits_now()?;
                action(loan)
            })
        })
    }

    fn ask<T>(&self, node: &Bound<'_, PyAny>, query: impl FnOnce(&pgopt::Arena, Node) -> T) -> PyResult<T> {
        let number = self.number(node)?;
        self.with(|loan| Ok(query(&loan.arena, loan.live(number)?)))
    }

    /// Converts the number of a node of the arena, which need not be live.
    fn number(&self, node: &Bound<'_, PyAny>) -> PyResult<usize> {
        let number =
            errors::key(node).map_err(|error| with_note(error, "The arena wants a single node here."))?;
        usize::try_from(number)
            .ok()
            .filter(|&number| number < self.capacity - 1)
            .ok_or_else(|| PyKeyError::new_err(number))
    }

    fn numbers_in(&self, nodes: &Bound<'_, PyAny>) -> PyResult<Vec<usize>> {
        nodes.try_iter()?.map(|node| self.number(&node?)).collect()
    }

    fn moves_in(&self, mapping: &Bound<'_, PyAny>) -> PyResult<Vec<(usize, Option<usize>)>> {
        self.by_node(Some(mapping), |chosen| (!chosen.is_none()).then(|| self.number(chosen)).transpose())
    }

    /// The items of a mapping from nodes, with each value converted.
    fn by_node<T>(
        &self,
        mapping: Option<&Bound<'_, PyAny>>,
        convert: impl Fn(&Bound<'_, PyAny>) -> PyResult<T>,
    ) -> PyResult<Vec<(usize, T)>> {
        let Some(mapping) = mapping else { return Ok(Vec::new()) };
        let mut pairs = Vec::new();
        for (node, value) in items(mapping)? {
            pairs.push((self.number(&node)?, convert(&value)?));
        }
        Ok(pairs)
    }
}
