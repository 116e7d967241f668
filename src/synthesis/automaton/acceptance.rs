//! Acceptance conditions: Boolean formulas on what a run sees infinitely often.

use indexmap::IndexSet;

use crate::support::deadline::Deadline;
use crate::support::limits;
use crate::support::overrun::Attempt;
use crate::synthesis::diagrams::{Diagram, Diagrams, NO_TURN};

/// The argument of an `Inf` or `Fin`, as a position in `Acceptance::colours`. An edge has the atom `c` if it
/// has the colour `c`, and the atom `!c` if it lacks that colour.
pub(crate) type Atom = u32;

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(crate) struct Colour {
    pub(crate) number: u32,
    pub(crate) is_complemented: bool,
}

/// Operands are positions of earlier terms, so a formula of any depth is evaluated by one loop.
#[derive(Clone)]
pub(crate) enum Term {
    Constant(bool),
    Inf(Atom),
    Fin(Atom),
    All(Vec<usize>),
    Any(Vec<usize>),
}

/// The last term is the whole condition.
#[derive(Clone, Default)]
pub(crate) struct Acceptance {
    pub(crate) terms: Vec<Term>,
    pub(crate) colours: IndexSet<Colour, foldhash::fast::RandomState>,
}

impl Acceptance {
    pub(crate) fn root(&self) -> usize {
        self.terms.len() - 1
    }

    pub(crate) fn atom(&mut self, colour: Colour) -> Atom {
        self.colours.insert_full(colour).0 as Atom
    }

    /// Returns the position of `term`. An `All` or `Any` with a single operand is replaced by that operand.
    pub(crate) fn add(&mut self, term: Term) -> usize {
        match term {
            Term::All(operands) | Term::Any(operands) if operands.len() == 1 => operands[0],
            _ => {
                self.terms.push(term);
                self.root()
            }
        }
    }

    pub(crate) fn mentions(&self, number: u32) -> bool {
        [false, true]
            .into_iter()
            .any(|is_complemented| self.colours.contains(&Colour { number, is_complemented }))
    }

    /// Whether the condition is written as `t`.
    pub(crate) fn is_trivially_true(&self) -> bool {
        matches!(self.terms[self.root()], Term::Constant(true))
    }

    /// The condition on the same atoms that accepts exactly the runs that this one rejects.
    pub(crate) fn complement(&self) -> Acceptance {
        let dual = |term: &Term| match term {
            Term::Constant(value) => Term::Constant(!value),
            Term::Inf(atom) => Term::Fin(*atom),
            Term::Fin(atom) => Term::Inf(*atom),
            Term::All(operands) => Term::Any(operands.clone()),
            Term::Any(operands) => Term::All(operands.clone()),
        };
        Acceptance { terms: self.terms.iter().map(dual).collect(), colours: self.colours.clone() }
    }

    /// For each sorted list of colours, the atoms of an edge with those colours.
    pub(crate) fn atom_sets(&self, lists: impl Iterator<Item = Vec<u32>>) -> Vec<Vec<Atom>> {
        let complemented: Vec<(&Colour, Atom)> =
            self.colours.iter().zip(0..).filter(|(colour, _)| colour.is_complemented).collect();
        let mut sets = Vec::new();
        for numbers in lists {
            let mut atoms = Vec::new();
            for &number in &numbers {
                atoms.extend(
                    self.colours
                        .get_index_of(&Colour { number, is_complemented: false })
                        .map(|atom| atom as Atom),
                );
            }
            for &(colour, atom) in &complemented {
                if numbers.binary_search(&colour.number).is_err() {
                    atoms.push(atom);
                }
            }
            atoms.sort_unstable();
            sets.push(atoms);
        }
        sets
    }

    /// The condition as a diagram. `variables` has one variable for each atom, which is true if a run sees
    /// that atom infinitely often.
    pub(super) fn diagram(&self, diagrams: &mut Diagrams, variables: &[Diagram]) -> Attempt<Diagram> {
        let mut values: Vec<Diagram> = Vec::new();
        for term in &self.terms {
            values.push(match term {
                Term::Constant(value) => Diagram::constant(*value),
                Term::Inf(atom) => variables[*atom as usize],
                Term::Fin(atom) => diagrams.not(variables[*atom as usize])?,
                Term::All(operands) | Term::Any(operands) => {
                    let operands = operands.iter().map(|&operand| values[operand]).collect();
                    diagrams.join_all(matches!(term, Term::All(_)), operands)?
                }
            });
        }
        Ok(values[self.root()])
    }

    /// New diagrams, with a variable for each atom.
    pub(super) fn variables(&self, deadline: &Deadline) -> Attempt<(Diagrams, Vec<Diagram>)> {
        let mut diagrams = Diagrams::new(deadline.clone(), limits::DIAGRAM_NODES);
        let variables: Attempt<_> = self.colours.iter().map(|_| diagrams.add_variable(0, NO_TURN)).collect();
        Ok((diagrams, variables?))
    }
}
