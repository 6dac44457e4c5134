//! What a plan may speak of: the sites and the uses of names that a host can find again.
//!
//! A *site* is an argument, a field or the right-hand side of a `let`. A host finds one by its binder, or
//! by its place in Core text. Whatever it cannot find stays lazy, so a plan must not count on it.

use super::program::{ConstructorId, Node, Origin, Program, TermId};
use super::texts::OWN_TEXT;
use super::view::View;
use crate::handle::BinderId;
use hashbrown::{HashMap, HashSet};
use std::iter::successors;

/// What the builder's caller has said for the sake of a plan.
#[derive(Clone, Debug, Default)]
pub(crate) struct Annotations {
    /// The binder that stands for a use of a variable.
    pub(crate) mentions: HashMap<TermId, BinderId>,
    /// The primitives that are quick and cannot fail.
    pub(crate) total_primitives: HashSet<BinderId>,
    /// The `case`s that always match.
    pub(crate) total_cases: HashSet<TermId>,
}

#[derive(Clone, Copy)]
pub(crate) struct Site {
    pub(crate) term: TermId,
    /// The `let`, the call or the `case` that the site belongs to.
    pub(crate) parent: TermId,
    /// The variable of a `let`, or the binder of an argument. A field in brackets or beside `:` has none.
    pub(crate) binder: Option<BinderId>,
}

impl Program {
    /// Visits the sites that belong to a `let` or a call, in the order of the text.
    pub(crate) fn for_each_site(&self, parent: TermId, mut visit: impl FnMut(Site)) {
        match self.view(parent) {
            View::Let { bindings, .. } => {
                for (binder, term) in
                    bindings.iter().filter(|&(it, _)| self.variables[it].origin == Origin::Bound)
                {
                    visit(Site { term, parent, binder: Some(binder) });
                }
            }
            View::Apply { function, arguments } => {
                let is_bracketed = matches!(self.nodes[function], Node::Constructor(_));
                for &term in arguments {
                    let binder = self.argument(term);
                    if binder.is_some() || (is_bracketed && self.is_thunk(term) && self.has_own_place(term)) {
                        visit(Site { term, parent, binder });
                    }
                }
            }
            _ => {}
        }
    }

    /// Whether a host can find this use of a variable.
    pub(crate) fn is_mention(&self, term: TermId) -> bool {
        self.is_written(term) || self.annotations.mentions.contains_key(&term)
    }

    /// Whether a term is written, and no field inside it starts where it does, as one does in `f x : xs == ys`.
    fn has_own_place(&self, term: TermId) -> bool {
        let start = |term| self.place(term).map(|place| place.start);
        let first_part =
            |&outer: &TermId| self.children(outer).iter().copied().find(|&it| start(it) == start(term));
        self.is_written(term)
            && successors(Some(term), first_part).all(|it| self.lazy_constructor(it).is_none())
    }

    fn is_written(&self, term: TermId) -> bool {
        self.place(term).is_some_and(|place| place.text == OWN_TEXT)
    }

    /// Whether delaying a term takes a thunk. A name takes none, and nor does a value, which is just built.
    pub(crate) fn is_thunk(&self, term: TermId) -> bool {
        !matches!(self.nodes[term], Node::Var(_)) && !self.is_value(term)
    }

    /// Whether a term is a literal, a lambda, or a lazy constructor with all its fields.
    pub(crate) fn is_value(&self, term: TermId) -> bool {
        match self.nodes[term] {
            Node::Opaque | Node::Lambda | Node::Constructor(_) => true,
            _ => self.lazy_constructor(term).is_some(),
        }
    }

    /// The constructor that a term applies to all its fields, if none of those is strict.
    pub(crate) fn lazy_constructor(&self, term: TermId) -> Option<ConstructorId> {
        let View::Apply { function, arguments } = self.view(term) else { return None };
        let id = self.named_constructor(function)?;
        (self.constructors[id].arity == arguments.len() && self.constructors[id].strict.is_empty())
            .then_some(id)
    }

    /// The constructor that a term is, or is the top-level name of.
    pub(crate) fn named_constructor(&self, mut term: TermId) -> Option<ConstructorId> {
        if let Node::Var(name) = self.nodes[term] {
            term = self.variables[name].rhs.filter(|_| self.variables[name].is_top_level)?;
        }
        if let Node::Constructor(id) = self.nodes[term] { Some(id) } else { None }
    }
}
