//! A typed view of a term, with a name for each of its parts.
//!
//! The arena of a [`Program`] stores every term alike, as a node with a list of binders and a list of
//! children. Only `terms/` and code that builds terms know which child means what. The rest matches on a [`View`].

use super::program::{ConstructorId, Node, Parts, Program, TermId, Test};
use crate::handle::BinderId;

#[derive(Clone, Copy)]
pub(crate) enum View<'p> {
    Var(BinderId),
    /// A literal, or a constructor without a tag. The analysis knows only that it is a value.
    Opaque {
        fields: &'p [TermId],
    },
    /// A constructor, as a function of its fields.
    Constructor(ConstructorId),
    Lambda {
        params: &'p [BinderId],
        body: TermId,
    },
    Apply {
        function: TermId,
        arguments: &'p [TermId],
    },
    Let {
        recursive: bool,
        bindings: Bindings<'p>,
        body: TermId,
    },
    /// [`Program::alternative`] opens each of the alternatives.
    Case {
        scrutinee: TermId,
        alternatives: &'p [TermId],
    },
    Alternative(Alternative<'p>),
}

/// The left-hand and right-hand sides of a `let`, in the order of the text.
#[derive(Clone, Copy)]
pub(crate) struct Bindings<'p> {
    pub(crate) binders: &'p [BinderId],
    pub(crate) rhss: &'p [TermId],
}

impl<'p> Bindings<'p> {
    /// Each binder with its right-hand side.
    #[inline]
    pub(crate) fn iter(self) -> impl DoubleEndedIterator<Item = (BinderId, TermId)> + use<'p> {
        self.binders.iter().copied().zip(self.rhss.iter().copied())
    }
}

#[derive(Clone, Copy)]
pub(crate) struct Alternative<'p> {
    pub(crate) test: Test,
    /// The variables that the pattern binds.
    pub(crate) variables: &'p [BinderId],
    pub(crate) body: TermId,
}

impl Program {
    #[inline(always)]
    pub(crate) fn view(&self, term: TermId) -> View<'_> {
        match self.nodes[term] {
            Node::Var(binder) => View::Var(binder),
            Node::Constructor(constructor) => View::Constructor(constructor),
            Node::Opaque => View::Opaque { fields: self.children(term) },
            Node::Lambda => {
                let Parts { bound, children, .. } = self.parts(term);
                View::Lambda { params: bound, body: children[0] }
            }
            Node::Apply => {
                let children = self.children(term);
                View::Apply { function: children[0], arguments: &children[1..] }
            }
            Node::Let { recursive } => {
                let Parts { bound, children, .. } = self.parts(term);
                let bindings = Bindings { binders: bound, rhss: &children[..bound.len()] };
                View::Let { recursive, bindings, body: children[bound.len()] }
            }
            Node::Case => {
                let children = self.children(term);
                View::Case { scrutinee: children[0], alternatives: &children[1..] }
            }
            Node::Alternative(_) => View::Alternative(self.alternative(term)),
        }
    }

    /// Opens one of the alternatives of a `case`.
    #[inline(always)]
    pub(crate) fn alternative(&self, term: TermId) -> Alternative<'_> {
        let Parts { node, bound, children } = self.parts(term);
        let test = if let Node::Alternative(test) = node { test } else { Test::Opaque };
        Alternative { test, variables: bound, body: children[0] }
    }
}
