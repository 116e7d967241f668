//! The expressions of TLSF as trees, and the table of their operators.

use std::ops::Index;

use crate::synthesis::logic::formula::{Binary, Unary};

/// A position in [`Expressions`].
pub(super) type Id = usize;

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Kind<'a> {
    Number(i64),
    Constant(bool),
    Name(&'a [u8]),
    /// `_` in a pattern.
    Wildcard,
    Otherwise,
    /// The operands are the arguments.
    Call(&'a [u8]),
    /// A signal of this bus. The operand is the index.
    Bit(&'a [u8]),
    Set,
    /// `{first, second .. last}`.
    Range,
    Prefix(Prefix),
    Infix(Infix),
    /// A *big operator*, such as `&&[0 <= i < n] a[i]`. The last operand is the body, and the others bind a
    /// variable each.
    Big(Infix),
    /// `X[n] a`, `F[m:n] a` or `G[m:n] a`. The operands are the bounds and `a`.
    Bounded(Unary),
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Prefix {
    Logic(Unary),
    Width,
    Size,
    Least,
    Greatest,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Infix {
    Logic(Binary),
    Times,
    Divide,
    Remainder,
    Plus,
    Minus,
    Difference,
    Intersection,
    Union,
    Equal,
    Unequal,
    Less,
    AtMost,
    Greater,
    AtLeast,
    Element,
    /// `formula ~ pattern`.
    Matches,
    /// After a guard, or between two bounds.
    Colon,
}

pub(super) struct Expression<'a> {
    pub(super) kind: Kind<'a>,
    pub(super) offset: usize,
    /// Where its operands end in the list of all operands.
    operands_end: usize,
}

#[derive(Default)]
pub(super) struct Expressions<'a> {
    all: Vec<Expression<'a>>,
    operands: Vec<Id>,
}

impl<'a> Expressions<'a> {
    pub(super) fn add(
        &mut self,
        kind: Kind<'a>,
        offset: usize,
        operands: impl IntoIterator<Item = Id>,
    ) -> Id {
        self.operands.extend(operands);
        self.all.push(Expression { kind, offset, operands_end: self.operands.len() });
        self.all.len() - 1
    }

    pub(super) fn len(&self) -> usize {
        self.all.len()
    }

    pub(super) fn operands(&self, id: Id) -> &[Id] {
        &self.operands
            [id.checked_sub(1).map_or(0, |before| self.all[before].operands_end)..self.all[id].operands_end]
    }
}

impl<'a> Index<Id> for Expressions<'a> {
    type Output = Expression<'a>;

    fn index(&self, id: Id) -> &Expression<'a> {
        &self.all[id]
    }
}

impl Infix {
    pub(super) fn spelled(text: &[u8]) -> Option<Infix> {
        Some(match text {
            b"&&" | b"AND" => Infix::Logic(Binary::And),
            b"||" | b"OR" => Infix::Logic(Binary::Or),
            b"->" | b"IMPLIES" => Infix::Logic(Binary::Implies),
            b"<->" | b"EQUIV" => Infix::Logic(Binary::Equivalent),
            b"U" => Infix::Logic(Binary::Until),
            b"W" => Infix::Logic(Binary::WeakUntil),
            b"R" => Infix::Logic(Binary::Release),
            b"*" | b"MUL" => Infix::Times,
            b"/" | b"DIV" => Infix::Divide,
            b"%" | b"MOD" => Infix::Remainder,
            b"+" | b"PLUS" => Infix::Plus,
            b"-" | b"MINUS" => Infix::Minus,
            b"(\\)" | b"(-)" | b"SETMINUS" => Infix::Difference,
            b"(*)" | b"CAP" => Infix::Intersection,
            b"(+)" | b"CUP" => Infix::Union,
            b"==" | b"EQ" => Infix::Equal,
            b"!=" | b"/=" | b"NEQ" => Infix::Unequal,
            b"<" | b"LE" => Infix::Less,
            b"<=" | b"LEQ" => Infix::AtMost,
            b">" | b"GE" => Infix::Greater,
            b">=" | b"GEQ" => Infix::AtLeast,
            b"<-" | b"IN" | b"ELEM" => Infix::Element,
            b"~" => Infix::Matches,
            b":" => Infix::Colon,
            _ => return None,
        })
    }

    pub(super) fn groups_right(self) -> bool {
        use Binary::{Equivalent, Implies, Until, WeakUntil};
        matches!(
            self,
            Infix::Divide
                | Infix::Remainder
                | Infix::Difference
                | Infix::Logic(Implies | Equivalent | Until | WeakUntil)
        )
    }
}

impl Kind<'_> {
    /// The operator that `text` stands for before an operand. `has_brackets` says that a `[` follows `text`.
    pub(super) fn prefix(text: &[u8], has_brackets: bool) -> Option<Kind<'static>> {
        let temporal = |operator| {
            if has_brackets { Kind::Bounded(operator) } else { Kind::Prefix(Prefix::Logic(operator)) }
        };
        Some(match (text, has_brackets) {
            (b"X", _) => temporal(Unary::Next),
            (b"F", _) => temporal(Unary::Finally),
            (b"G", _) => temporal(Unary::Globally),
            (b"!" | b"NOT", false) => Kind::Prefix(Prefix::Logic(Unary::Not)),
            (b"SIZEOF", false) => Kind::Prefix(Prefix::Width),
            (b"SIZE", false) => Kind::Prefix(Prefix::Size),
            (b"MIN", false) => Kind::Prefix(Prefix::Least),
            (b"MAX", false) => Kind::Prefix(Prefix::Greatest),
            (b"&&" | b"AND" | b"FORALL", true) => Kind::Big(Infix::Logic(Binary::And)),
            (b"||" | b"OR" | b"EXISTS", true) => Kind::Big(Infix::Logic(Binary::Or)),
            (b"+" | b"SUM", true) => Kind::Big(Infix::Plus),
            (b"*" | b"PROD", true) => Kind::Big(Infix::Times),
            (b"(+)" | b"CUP", true) => Kind::Big(Infix::Union),
            (b"(*)" | b"CAP", true) => Kind::Big(Infix::Intersection),
            _ => return None,
        })
    }

    /// How tightly an operator binds, from 1 up.
    pub(super) fn precedence(self) -> u8 {
        match self {
            Kind::Infix(Infix::Colon) => 1,
            Kind::Infix(Infix::Matches) => 2,
            Kind::Infix(Infix::Logic(Binary::Release)) => 3,
            Kind::Infix(Infix::Logic(Binary::Until)) => 4,
            Kind::Infix(Infix::Logic(Binary::WeakUntil)) => 5,
            Kind::Infix(Infix::Logic(Binary::Or)) => 7,
            Kind::Infix(Infix::Logic(Binary::And)) => 8,
            Kind::Infix(Infix::Logic(_)) => 6,
            Kind::Prefix(Prefix::Logic(_)) | Kind::Big(Infix::Logic(_)) | Kind::Bounded(_) => 9,
            Kind::Infix(Infix::Element) => 10,
            Kind::Infix(Infix::Union) => 12,
            Kind::Infix(Infix::Intersection) => 13,
            Kind::Infix(Infix::Difference) => 14,
            Kind::Big(Infix::Union | Infix::Intersection) => 15,
            Kind::Infix(Infix::Plus | Infix::Minus) => 16,
            Kind::Infix(Infix::Divide | Infix::Remainder) => 17,
            Kind::Infix(Infix::Times) => 18,
            Kind::Infix(_comparison) => 11,
            _ => 19,
        }
    }
}
