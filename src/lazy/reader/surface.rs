//! The surface syntax of a program, where its terms no longer show it. It is kept for resolving and warning.

use crate::handle::BinderId;
use crate::lazy::terms::program::{TermId, Test};
use crate::syntax::source::Span;
use index_vec::IndexVec;

#[derive(Default)]
pub(super) struct Surface {
    pub(super) binders: IndexVec<BinderId, Span>,
    /// The names in expressions. This list and `operations` are sorted by term.
    pub(super) uses: Vec<Occurrence>,
    /// The names of patterns, each with its alternative.
    pub(super) patterns: Vec<Occurrence>,
    pub(super) operations: Vec<Operation>,
    /// The definitions that have parameters before their `=`.
    pub(super) functions: Vec<BinderId>,
    /// The parameters and fields that start with a capital.
    pub(super) capitalised: Vec<Span>,
    /// Each declared constructor, with the name of its type.
    pub(super) types: Vec<(BinderId, Span)>,
    /// The `case`s with more than one alternative. Each comes after the `case`s inside it.
    pub(super) cases: Vec<Case>,
}

/// A name in an expression or a pattern.
#[derive(Clone, Copy)]
pub(super) struct Occurrence {
    pub(super) term: TermId,
    pub(super) span: Span,
}

/// An operator's sign, and its application to the operands.
#[derive(Clone, Copy)]
pub(super) struct Operation {
    pub(super) term: TermId,
    pub(super) span: Span,
    /// A negation has no left operand.
    pub(super) left: Option<TermId>,
    pub(super) right: TermId,
}

pub(super) struct Case {
    pub(super) heads: Vec<Head>,
    /// Where the `case` ends, if it has no braces and so takes all the alternatives that follow.
    pub(super) open_end: Option<u32>,
    pub(super) outer: Option<Outer>,
}

/// An inner `case` may be the end of several outer alternatives. These are the offsets at which two of them start.
#[derive(Clone, Copy)]
pub(super) struct Outer {
    pub(super) nearest: u32,
    /// This differs from `nearest` if that alternative is the only one of its `case`.
    pub(super) furthest: u32,
}

/// An alternative's pattern.
#[derive(Clone, Copy)]
pub(super) struct Head {
    pub(super) span: Span,
    pub(super) test: Test,
    pub(super) name: Option<Span>,
    /// Whether the pattern's fields are all variables.
    pub(super) is_flat: bool,
}

impl Surface {
    /// The name that a term was written as.
    pub(super) fn name_at(&self, term: TermId) -> Option<Span> {
        let position = self.uses.binary_search_by_key(&term, |it| it.term).ok()?;
        Some(self.uses[position].span)
    }

    pub(super) fn operation(&self, term: TermId) -> Option<Operation> {
        let position = self.operations.binary_search_by_key(&term, |it| it.term).ok()?;
        Some(self.operations[position])
    }
}
