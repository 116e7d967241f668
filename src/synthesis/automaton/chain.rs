//! Recognises a parity condition: a list of atoms, of which the first that is seen infinitely often decides.
//!
//! That covers min and max, even and odd, Büchi and co-Büchi, in time linear in the formula.

use super::acceptance::{Acceptance, Atom, Term};

/// A parity condition in normal form: equivalent conditions on the same atoms have equal chains.
#[derive(PartialEq, Eq)]
pub(super) struct Chain {
    /// The max-parity priority of each atom.
    priorities: Vec<u32>,
    /// The priority of an edge without atoms: 0 or 1.
    lowest: u32,
}

impl Chain {
    pub(super) fn of(acceptance: &Acceptance) -> Option<Chain> {
        let (mut deciders, accepts_otherwise) = deciders(acceptance)?;
        let mut is_listed = vec![false; acceptance.colours.len()];
        deciders.retain(|&(atom, _)| !std::mem::replace(&mut is_listed[atom as usize], true));
        let lowest = u32::from(!accepts_otherwise);
        let mut priorities = vec![lowest; is_listed.len()];
        let mut priority = lowest;
        for &(atom, accepts) in deciders.iter().rev() {
            priority += u32::from(accepts != priority.is_multiple_of(2));
            priorities[atom as usize] = priority;
        }
        Some(Chain { priorities, lowest })
    }

    /// The priority of an edge that has these atoms.
    pub(super) fn priority(&self, atoms: &[Atom]) -> u32 {
        atoms.iter().map(|&atom| self.priorities[atom as usize]).fold(self.lowest, u32::max)
    }
}

/// Whether the formula has the form of a parity condition of any kind.
pub(crate) fn is_parity(acceptance: &Acceptance) -> bool {
    Chain::of(acceptance).is_some()
}

/// The atoms from most to least significant, each with whether it accepts, and whether a run that sees none
/// of them is accepted. `None` if the formula is not of that form.
fn deciders(acceptance: &Acceptance) -> Option<(Vec<(Atom, bool)>, bool)> {
    let mut deciders = Vec::new();
    let mut current = acceptance.root();
    loop {
        // `Inf(a) | rest` accepts on `a`, and `Fin(a) & rest` rejects on it.
        let accepts = match acceptance.terms[current] {
            Term::Constant(value) => return Some((deciders, value)),
            Term::Inf(_) | Term::Any(_) => true,
            Term::Fin(_) | Term::All(_) => false,
        };
        let mut rest = None;
        let mut operands = vec![current];
        while let Some(operand) = operands.pop() {
            match (&acceptance.terms[operand], accepts) {
                (Term::Any(inner), true) | (Term::All(inner), false) => operands.extend(inner),
                (&Term::Inf(atom), true) | (&Term::Fin(atom), false) => deciders.push((atom, accepts)),
                (&Term::Constant(value), _) if value != accepts => {}
                _ if rest.is_none() => rest = Some(operand),
                _ => return None,
            }
        }
        match rest {
            Some(rest) => current = rest,
            None => return Some((deciders, !accepts)),
        }
    }
}
