//! Finds a cycle that an acceptance condition rejects, after the generic emptiness check of Baier, Blahoudek,
//! Duret-Lutz, Klein, Müller and Strejček (2019).
//!
//! A cycle through a whole SCC sees all the SCC's atoms. If that cycle is accepted, a rejected one must miss
//! an atom that some `Inf` asks for. The search picks such an atom and splits into two cases. Either the
//! cycle misses the atom, and lies in the SCC without that atom's transitions, or the atom is *assumed* to be
//! seen from then on. For parity, Rabin and Streett conditions the second case ends at once.

use std::collections::VecDeque;

use foldhash::{HashMap, HashMapExt};

use super::graph::Product;
use crate::game::graph::scc::Sccs;
use crate::game::{Adjacency, Node, NodeSet};
use crate::support::overrun::Attempt;
use crate::synthesis::automaton::Automaton;
use crate::synthesis::automaton::acceptance::{Acceptance, Atom, Term};

/// Asks whether some cycle within `transitions` that sees the `assumed` atoms makes `term` false.
struct Subproblem {
    transitions: Vec<usize>,
    term: usize,
    assumed: Vec<Atom>,
}

/// Whether a term is false on a cycle through a whole SCC, and whether it may be false on a cycle through a
/// part.
#[derive(Clone, Copy)]
struct Verdict {
    fails_on_whole: bool,
    may_fail_on_part: bool,
}

/// The transitions of a cycle of `product` that `acceptance` rejects, in order, or `None` if it accepts all
/// cycles. `acceptance` must use the atoms of the automaton.
pub(super) fn rejected_cycle(
    automaton: &Automaton,
    acceptance: &Acceptance,
    product: &Product,
) -> Attempt<Option<Vec<usize>>> {
    let search = CycleFinder { automaton, product };
    let terms = &acceptance.terms;
    let mut numbers = NodeSet::new(product.state_count());
    let all = (0..product.transitions.len()).collect();
    let mut subproblems = vec![Subproblem { transitions: all, term: acceptance.root(), assumed: Vec::new() }];
    while let Some(Subproblem { transitions, term, assumed }) = subproblems.pop() {
        for component in search.components(&transitions, &mut numbers) {
            let seen = search.atoms_seen(&component);
            let mut assumed = assumed.clone();
            loop {
                automaton.space.spend(20 * (term + component.len()) as u64)?;
                let verdicts = verdicts(&terms[..=term], &seen, &assumed);
                let mut ask = |transitions, term| {
                    subproblems.push(Subproblem { transitions, term, assumed: assumed.clone() })
                };
                if verdicts[term].fails_on_whole {
                    return Ok(Some(search.covering_cycle(&component, seen)));
                } else if !verdicts[term].may_fail_on_part {
                    break;
                } else if let Term::All(operands) = &terms[term] {
                    for &operand in operands.iter().filter(|&&operand| verdicts[operand].may_fail_on_part) {
                        ask(component.clone(), operand);
                    }
                    break;
                }
                let atom = atom_to_miss(terms, term, &verdicts);
                ask(
                    component
                        .iter()
                        .copied()
                        .filter(|&transition| !search.atoms(transition).contains(&atom))
                        .collect(),
                    term,
                );
                assumed.push(atom);
            }
        }
    }
    Ok(None)
}

/// The verdict of each term on an SCC that has the atoms `seen`, for cycles that see the `assumed` atoms.
fn verdicts(terms: &[Term], seen: &[bool], assumed: &[Atom]) -> Vec<Verdict> {
    let mut verdicts: Vec<Verdict> = Vec::with_capacity(terms.len());
    for term in terms {
        let fails = |&operand: &usize| verdicts[operand].fails_on_whole;
        let may_fail = |&operand: &usize| verdicts[operand].may_fail_on_part;
        let (fails_on_whole, may_fail_on_part) = match term {
            Term::Constant(value) => (!value, !value),
            Term::Inf(atom) => (!seen[*atom as usize], !seen[*atom as usize] || !assumed.contains(atom)),
            Term::Fin(atom) => (seen[*atom as usize], seen[*atom as usize]),
            Term::All(operands) => (operands.iter().any(fails), operands.iter().any(may_fail)),
            Term::Any(operands) => (operands.iter().all(fails), operands.iter().all(may_fail)),
        };
        verdicts.push(Verdict { fails_on_whole, may_fail_on_part });
    }
    verdicts
}

/// The `Inf` nearest to `root` that holds on the whole SCC, and may help to make `root` false on a part.
fn atom_to_miss(terms: &[Term], root: usize, verdicts: &[Verdict]) -> Atom {
    let is_open = |&&term: &&usize| verdicts[term].may_fail_on_part && !verdicts[term].fails_on_whole;
    let mut queue = VecDeque::from([root]);
    loop {
        match &terms[queue.pop_front().expect("only an `Inf` makes the two verdicts differ")] {
            Term::Inf(atom) => return *atom,
            Term::All(operands) | Term::Any(operands) => queue.extend(operands.iter().filter(is_open)),
            Term::Constant(_) | Term::Fin(_) => {}
        }
    }
}

struct CycleFinder<'a> {
    automaton: &'a Automaton,
    product: &'a Product,
}

impl CycleFinder<'_> {
    fn atoms(&self, transition: usize) -> &[Atom] {
        &self.automaton.atom_sets[self.product.transitions[transition].atoms as usize]
    }

    fn ends(&self, transition: usize) -> (Node, Node) {
        (self.product.transitions[transition].from, self.product.transitions[transition].to)
    }

    fn atoms_seen(&self, transitions: &[usize]) -> Vec<bool> {
        let mut seen = vec![false; self.automaton.acceptance.colours.len()];
        for &atom in transitions.iter().flat_map(|&transition| self.atoms(transition)) {
            seen[atom as usize] = true;
        }
        seen
    }

    /// The transitions inside each SCC that has any.
    fn components(&self, transitions: &[usize], numbers: &mut NodeSet) -> Vec<Vec<usize>> {
        numbers.clear();
        let mut edges = Vec::with_capacity(transitions.len());
        for &transition in transitions {
            let (from, to) = self.ends(transition);
            edges.push((Node::at(numbers.number(from)), Node::at(numbers.number(to))));
        }
        let count = numbers.members().len();
        let graph = Adjacency::from_edges(count, edges.iter().copied());
        let mut sccs = Sccs::new(count);
        sccs.search(Node::range(count), |node| graph.of(node).iter().copied());
        let mut components = vec![Vec::new(); sccs.len()];
        for (&transition, &(from, to)) in transitions.iter().zip(&edges) {
            if sccs.component_of(from) == sccs.component_of(to) {
                components[sccs.component_of(from)].push(transition);
            }
        }
        components.retain(|component| !component.is_empty());
        components
    }

    /// A cycle in `component` that sees every atom marked in `missing`.
    fn covering_cycle(&self, component: &[usize], mut missing: Vec<bool>) -> Vec<usize> {
        let mut exits: HashMap<Node, Vec<usize>> = HashMap::new();
        for &transition in component {
            exits.entry(self.ends(transition).0).or_default().push(transition);
        }
        let start = self.ends(component[0]).0;
        let mut state = start;
        let mut cycle = Vec::new();
        while missing.contains(&true) {
            let has_missing_atom =
                |transition| self.atoms(transition).iter().any(|&atom| missing[atom as usize]);
            for transition in self.shortest_path(&exits, state, has_missing_atom) {
                for &atom in self.atoms(transition) {
                    missing[atom as usize] = false;
                }
                state = self.ends(transition).1;
                cycle.push(transition);
            }
        }
        if cycle.is_empty() || state != start {
            cycle.extend(self.shortest_path(&exits, state, |transition| self.ends(transition).1 == start));
        }
        cycle
    }

    /// A shortest path from `start` whose last transition satisfies `is_goal`.
    fn shortest_path(
        &self,
        exits: &HashMap<Node, Vec<usize>>,
        start: Node,
        is_goal: impl Fn(usize) -> bool,
    ) -> Vec<usize> {
        let mut arrivals: HashMap<Node, Option<usize>> = HashMap::from_iter([(start, None)]);
        let mut queue = VecDeque::from([start]);
        loop {
            let state = queue.pop_front().expect("all of an SCC is within reach");
            for &transition in &exits[&state] {
                if is_goal(transition) {
                    let mut path: Vec<usize> =
                        std::iter::successors(Some(transition), |&later| arrivals[&self.ends(later).0])
                            .collect();
                    path.reverse();
                    return path;
                }
                arrivals.entry(self.ends(transition).1).or_insert_with_key(|&next| {
                    queue.push_back(next);
                    Some(transition)
                });
            }
        }
    }
}
