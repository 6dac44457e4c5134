//! Numbers and operators. The analysis ignores them; a run and a plan need them.

use super::program::{Program, TermId};
use crate::handle::BinderId;
use std::fmt;

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Number {
    Integer(i64),
    Float(f64),
}

impl fmt::Display for Number {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Number::Integer(integer) => write!(out, "{integer}"),
            // This form keeps the `.0`.
            Number::Float(float) => write!(out, "{float:?}"),
        }
    }
}

/// The value of an opaque term, or the value that an opaque pattern matches.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Literal {
    Number(Number),
    /// What `a & b` or `a | b` gives when `a` decides: the same value as a comparison gives.
    Truth(bool),
}

/// One of Core's operators. Each needs all of its operands, which are numbers.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Operator {
    Negate,
    Add,
    Subtract,
    Multiply,
    Divide,
    Less,
    LessOrEqual,
    Equal,
    NotEqual,
    GreaterOrEqual,
    Greater,
}

impl Program {
    pub(crate) fn literal(&self, term: TermId) -> Option<Literal> {
        let position = self.literals.binary_search_by_key(&term, |&(term, _)| term).ok()?;
        Some(self.literals[position].1)
    }

    /// The number of a literal, or of an alternative whose pattern is a literal.
    pub(crate) fn number(&self, term: TermId) -> Option<Number> {
        match self.literal(term)? {
            Literal::Number(number) => Some(number),
            Literal::Truth(_) => None,
        }
    }

    /// The operator that a primitive stands for. It is always applied to all of its operands.
    pub(crate) fn operator(&self, binder: BinderId) -> Option<Operator> {
        self.variables[binder].operator
    }
}
