//! The two stacks with which the readers of formulas apply operators by precedence, without recursion.

use std::vec::Drain;

/// The precedence of an open bracket. Operators have higher ones, and bind the more tightly the higher.
const BRACKET: u8 = 0;

pub(crate) struct Stacks<Operator, Operand> {
    pub(crate) operands: Vec<Operand>,
    pending: Vec<Pending<Operator>>,
}

/// An operator that waits for its last operand, or a bracket that is open.
struct Pending<Operator> {
    operator: Operator,
    precedence: u8,
    /// The position of its first operand.
    first: usize,
}

impl<Operator, Operand> Default for Stacks<Operator, Operand> {
    fn default() -> Self {
        Stacks { operands: Vec::new(), pending: Vec::new() }
    }
}

impl<Operator, Operand> Stacks<Operator, Operand> {
    pub(crate) fn depth(&self) -> usize {
        self.pending.len()
    }

    pub(crate) fn open(&mut self, bracket: Operator) {
        self.prefix(bracket, BRACKET);
    }

    /// Adds an operator whose operands are all still to come.
    pub(crate) fn prefix(&mut self, operator: Operator, precedence: u8) {
        self.pending.push(Pending { operator, precedence, first: self.operands.len() });
    }

    /// Adds an operator whose first operand is the last one read.
    pub(crate) fn infix(&mut self, operator: Operator, precedence: u8) {
        self.pending.push(Pending { operator, precedence, first: self.operands.len() - 1 });
    }

    /// The innermost operator or bracket, and the number of operands that it has so far.
    pub(crate) fn innermost(&mut self) -> Option<(&mut Operator, usize)> {
        self.pending.last_mut().map(|pending| (&mut pending.operator, self.operands.len() - pending.first))
    }

    /// Closes the innermost bracket, which goes on as an operator with one more operand to come.
    pub(crate) fn continue_as_operator(&mut self, precedence: u8) {
        if let Some(pending) = self.pending.last_mut() {
            pending.precedence = precedence;
        }
    }

    /// Takes off the innermost operator or bracket with its operands. The caller pushes what they give.
    pub(crate) fn pop(&mut self) -> Option<(Operator, Drain<'_, Operand>)> {
        let Pending { operator, first, .. } = self.pending.pop()?;
        Some((operator, self.operands.drain(first..)))
    }

    /// Applies the operators that bind more tightly than `precedence`, innermost first. With 0, those are all
    /// up to the innermost bracket.
    #[inline]
    pub(crate) fn reduce_above<E>(
        &mut self,
        precedence: u8,
        mut apply: impl FnMut(Operator, Drain<'_, Operand>) -> Result<Operand, E>,
    ) -> Result<(), E> {
        while let Some(Pending { operator, first, .. }) =
            self.pending.pop_if(|pending| pending.precedence > precedence)
        {
            let result = apply(operator, self.operands.drain(first..))?;
            self.operands.push(result);
        }
        Ok(())
    }
}
