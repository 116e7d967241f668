//! Takes a formula in normal form apart into *components*, each a recurrence with a deterministic Büchi
//! automaton.
//!
//! The state of a component is at most two diagrams. The *main* diagram is all that the component still
//! demands. The *pending* diagram is what remains of the least fixpoints that it demanded at the last
//! *breakpoint*. When those are met, the component accepts and sets a new breakpoint.
//!
//! That is right because no least fixpoint of a recurrence has a greatest one inside. A word then satisfies
//! the recurrence just if the main diagram never becomes false, and each least fixpoint that it ever demands
//! is met in finitely many steps, which is to say that breakpoints recur.

use std::rc::Rc;

use foldhash::HashMap;
use foldhash::fast::RandomState;
use indexmap::IndexSet;

use super::atoms::Atoms;
use crate::support::fold::fold;
use crate::support::overrun::{Attempt, Overrun};
use crate::synthesis::diagrams::Diagram;
use crate::synthesis::logic::nnf::{Ltl, Shape, Store};

/// Invariants are joined until their diagram has this many nodes.
const CLUSTER_NODES: usize = 2000;

/// How the components' verdicts combine.
pub(super) struct Outline {
    components: IndexSet<Ltl, RandomState>,
    /// Operands are earlier entries, and the last is the whole.
    terms: Vec<Term>,
}

enum Term {
    /// The number of a component, and whether it is negated.
    Component(usize, bool),
    Junction(bool, Vec<usize>),
}

pub(super) struct Component {
    /// The variable that stands for the component's verdict in a condition.
    pub(super) variable: Diagram,
    /// The places of the main and the pending diagram in a position. A safety formula has no pending diagram,
    /// and `G F a` has no main one.
    pub(super) main: Option<usize>,
    pub(super) pending: Option<usize>,
    /// What the component demands in every step, as conjuncts. Keeping these out of the states saves building
    /// them anew for each state.
    pub(super) invariants: Vec<Diagram>,
    /// For `G F a`, which has no main diagram: the pending diagram that each breakpoint sets.
    pub(super) awaited: Diagram,
}

impl Outline {
    /// Splits `root`, which is in normal form, at its top junctions. Each piece becomes a component or the
    /// negation of one. A safety formula is preferred as the component, since it needs no breakpoints.
    pub(super) fn of(store: &mut Store, root: Ltl) -> Attempt<Outline> {
        let mut outline = Outline { components: IndexSet::default(), terms: Vec::new() };
        let operands = |store: &mut Store, formula: Ltl| Ok::<_, Overrun>(grouped_operands(store, formula));
        let combine = |store: &mut Store, formula: Ltl, operands: Vec<usize>| {
            let term = if let (&Shape::Junction(is_and, _), [_, ..]) = (&store[formula], &operands[..]) {
                Term::Junction(is_and, operands)
            } else {
                let is_negated = match [formula, !formula].map(|side| store.is_safety(side)) {
                    [true, true] => !formula < formula,
                    [true, false] => false,
                    [false, is_cosafety] => is_cosafety || !store.is_recurrence(formula),
                };
                Term::Component(outline.components.insert_full(formula.negated_if(is_negated)).0, is_negated)
            };
            outline.terms.push(term);
            Ok(outline.terms.len() - 1)
        };
        fold(store, root, &mut HashMap::default(), operands, combine)?;
        Ok(outline)
    }

    /// Builds the components and the start position. That position holds the condition on the components'
    /// verdicts, followed by their diagrams.
    pub(super) fn encode(&self, atoms: &mut Atoms) -> Attempt<(Vec<Component>, Vec<Diagram>)> {
        let store = Rc::clone(&atoms.store);
        let mut start = vec![Diagram::FALSE];
        let mut components = Vec::new();
        for (number, &formula) in self.components.iter().enumerate() {
            let mut place = |diagram| {
                start.push(diagram);
                Some(start.len() - 1)
            };
            let variable = atoms.component(number)?;
            let mut component = Component {
                variable,
                main: None,
                pending: None,
                invariants: Vec::new(),
                awaited: Diagram::TRUE,
            };
            if let Some(eventuality) =
                store.under_infinitely_often(formula).and(store.under_globally(formula))
            {
                component.awaited = atoms.state(eventuality)?;
                component.pending = place(component.awaited);
            } else {
                let (mut demands, mut invariants) = (Vec::new(), Vec::new());
                for conjunct in store.conjuncts(formula) {
                    match store.under_globally(conjunct) {
                        Some(body) => invariants.extend(store.conjuncts(body)),
                        None => demands.push(atoms.state(conjunct)?),
                    }
                }
                component.invariants = clustered(atoms, &invariants)?;
                let main = atoms.diagrams.join_all(true, demands)?;
                component.main = place(main);
                component.pending =
                    if store.is_safety(formula) { None } else { place(atoms.least_part(main)?) };
            }
            components.push(component);
        }
        let mut conditions: Vec<Diagram> = Vec::new();
        for term in &self.terms {
            conditions.push(match *term {
                Term::Component(number, true) => atoms.diagrams.not(components[number].variable)?,
                Term::Component(number, false) => components[number].variable,
                Term::Junction(is_and, ref operands) => atoms
                    .diagrams
                    .join_all(is_and, operands.iter().map(|&term| conditions[term]).collect())?,
            });
        }
        start[0] = conditions[conditions.len() - 1];
        Ok((components, start))
    }
}

/// The operands of a junction, or none if the formula is a single component. Operands that can share a
/// component are joined. In a conjunction the groups are the safety formulas, the co-safety formulas, and the
/// formulas `F G a` where `a` has no fixpoint. A disjunction has the dual groups.
fn grouped_operands(store: &mut Store, formula: Ltl) -> Vec<Ltl> {
    let Shape::Junction(is_and, _) = store[formula] else { return Vec::new() };
    if store.is_safety(formula) || store.is_safety(!formula) {
        return Vec::new();
    }
    let (mut safety, mut cosafety, mut persistent, mut operands) =
        (Vec::new(), Vec::new(), Vec::new(), Vec::new());
    for conjunct in store.conjuncts(formula.negated_if(!is_and)) {
        if store.is_safety(conjunct) {
            safety.push(conjunct);
        } else if store.is_safety(!conjunct) {
            cosafety.push(conjunct);
        } else if let Some(exception) =
            store.under_infinitely_often(!conjunct).filter(|&body| store.is_bounded(body))
        {
            persistent.push(exception);
        } else {
            operands.push(conjunct);
        }
    }
    let exceptions = store.or(persistent);
    let groups = [store.and(safety), store.and(cosafety), !store.infinitely_often(exceptions)];
    operands.splice(..0, groups.into_iter().filter(|&group| group != Ltl::TRUE));
    operands.into_iter().map(|operand| operand.negated_if(!is_and)).collect()
}

/// Diagrams whose conjunction is that of `invariants`. One diagram for all of them can be huge, while its
/// conjunction with a state is small. So they are joined in pairs only until they reach `CLUSTER_NODES`.
fn clustered(atoms: &mut Atoms, invariants: &[Ltl]) -> Attempt<Vec<Diagram>> {
    let mut clusters: Vec<Diagram> =
        invariants.iter().map(|&invariant| atoms.step(invariant)).collect::<Attempt<_>>()?;
    let mut finished = Vec::new();
    while clusters.len() > 1 {
        for pair in std::mem::take(&mut clusters).chunks(2) {
            let is_small = |&diagram: &Diagram| atoms.diagrams.support(diagram).1 < CLUSTER_NODES;
            let (small, large): (Vec<Diagram>, Vec<Diagram>) = pair.iter().copied().partition(is_small);
            finished.extend(large);
            if !small.is_empty() {
                clusters.push(atoms.diagrams.join_all(true, small)?);
            }
        }
    }
    clusters.extend(finished);
    clusters.retain(|&cluster| cluster != Diagram::TRUE);
    Ok(clusters)
}
