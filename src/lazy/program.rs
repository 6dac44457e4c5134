//! Lazy terms, in one arena.

use crate::system::{Lists, Names, Stamp};
use crate::{Diagnostic, System};
use smallvec::SmallVec;

/// A variable's identity. Names are only labels, so two binders may share one.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct Binder {
    pub(super) stamp: Stamp,
    pub(super) id: BinderId,
}

pub(super) type BinderId = u32;
pub(super) type TermId = u32;
pub(super) type Params = SmallVec<[BinderId; 8]>;

/// What a term is. Each also has a list of binders and a list of children.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Node {
    Var(BinderId),
    /// A literal, or a constructor with its fields.
    Value,
    /// Binds the parameters in its one child.
    Lambda,
    /// The function, then the arguments.
    Apply,
    /// A right-hand side per binder, then the body.
    Let {
        recursive: bool,
    },
    /// The scrutinee, then the alternatives.
    Case,
    /// Binds a pattern's variables in its one child.
    Alternative,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub(super) enum Origin {
    /// Bound by a term or a definition.
    Bound,
    /// Defined by a `data` declaration, and not worth a verdict.
    #[cfg(feature = "parser")]
    Constructor,
    /// Looked up by name in the assumed systems.
    Import,
    /// Per parameter, whether it is strict.
    Primitive(Box<[bool]>),
}

/// A module of lazy definitions, from a [`ProgramBuilder`](super::ProgramBuilder) or from Core text.
#[derive(Clone, Debug)]
pub struct Program {
    pub(super) stamp: Stamp,
    pub(super) nodes: Vec<Node>,
    pub(super) bound: Lists<super::Row, u32>,
    pub(super) children: Lists<super::Row, u32>,
    pub(super) names: Names,
    /// Per binder: from 1, or 0 if not given.
    pub(super) lines: Vec<u32>,
    pub(super) origins: Vec<Origin>,
    pub(super) definitions: Vec<(BinderId, TermId)>,
    /// Call-free equations that are hidden by the assumed ones, and written out where they are used.
    pub(super) prelude: Option<System>,
    pub(super) assumed: Vec<System>,
    /// Per binder: its right-hand side, if it has one. The arena also holds terms that were discarded.
    pub(super) sides: Vec<Option<TermId>>,
    /// Per binder of a `letrec`: its place in an order where each comes after those that it needs.
    pub(super) ranks: Vec<u32>,
    /// Per binder of a `letrec`: whether it needs itself.
    pub(super) cyclic: Vec<bool>,
    pub(super) warnings: Vec<Diagnostic>,
}

impl Program {
    /// The top-level binders, in order.
    pub fn definitions(&self) -> impl ExactSizeIterator<Item = Binder> {
        self.definitions.iter().map(|&(id, _)| self.handle(id))
    }

    /// A binder's name, which is empty if the binder is of another program.
    pub fn name(&self, binder: Binder) -> &str {
        if binder.stamp == self.stamp { self.names.get(binder.id) } else { "" }
    }

    /// A binder's line, if it has one.
    pub fn line(&self, binder: Binder) -> Option<usize> {
        let line = self.lines.get(binder.id as usize).filter(|_| binder.stamp == self.stamp)?;
        Some(*line as usize).filter(|&line| line > 0)
    }

    /// What the Core reader accepted but doubts.
    pub fn warnings(&self) -> &[Diagnostic] {
        &self.warnings
    }

    /// The program's equations.
    ///
    /// A top-level function keeps its name. One that is a partial application, such as
    /// `sum = foldSum 0`, gains the parameters that it lacks. A function `go` inside `f` becomes
    /// `f.go`, with the variables that it captures after its own parameters.
    /// [`Function::roles`](crate::Function::roles) tells them apart.
    pub fn to_system(&self) -> System {
        super::equations::Abstraction::of(self).system
    }

    pub(super) fn empty() -> Self {
        Program {
            stamp: Stamp::default(),
            nodes: Vec::new(),
            bound: Lists::default(),
            children: Lists::default(),
            names: Names::default(),
            lines: Vec::new(),
            origins: Vec::new(),
            definitions: Vec::new(),
            prelude: None,
            assumed: Vec::new(),
            sides: Vec::new(),
            ranks: Vec::new(),
            cyclic: Vec::new(),
            warnings: Vec::new(),
        }
    }

    pub(super) fn add_binder(&mut self, name: &str, line: u32, origin: Origin) -> BinderId {
        self.lines.push(line);
        self.origins.push(origin);
        self.names.push(if name.is_empty() { "_" } else { name })
    }

    pub(super) fn add_term(
        &mut self,
        node: Node,
        bound: impl IntoIterator<Item = BinderId>,
        children: impl IntoIterator<Item = TermId>,
    ) -> TermId {
        self.nodes.push(node);
        self.bound.push(bound);
        self.children.push(children);
        self.nodes.len() as TermId - 1
    }

    pub(super) fn handle(&self, id: BinderId) -> Binder {
        Binder { stamp: self.stamp, id }
    }

    pub(super) fn binders(&self) -> usize {
        self.origins.len()
    }

    #[inline]
    pub(super) fn term(&self, term: TermId) -> (Node, &[BinderId], &[TermId]) {
        (
            self.nodes[term as usize],
            self.bound.get(super::Row::from_raw(term)),
            self.children.get(super::Row::from_raw(term)),
        )
    }

    /// The parameters of the lambdas that a term starts with, and what is under them.
    pub(super) fn lambdas(&self, mut term: TermId) -> (Params, TermId) {
        let mut params = Params::new();
        while let (Node::Lambda, bound, &[body]) = self.term(term) {
            params.extend_from_slice(bound);
            term = body;
        }
        (params, term)
    }
}
