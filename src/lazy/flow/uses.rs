//! Which values may ever be looked into.
//!
//! ```text
//! tak x y z = if (y < x) (tak (tak (x - 1) y z) (tak (y - 1) z x) (tak (z - 1) x y)) z
//! ```
//!
//! Each argument here is a call, so `tak` could be specialised for every nest of calls, and nothing
//! would be gained: all that is ever asked of them is whether they return. This pass finds that out,
//! so that such values are passed as plain booleans. An error either way could only cost precision
//! or time.

use super::graph::{Graph, Source};
use super::methods::Application;
use super::yields::{Yield, yields};
use crate::handle::BinderId;
use crate::lazy::terms::outline::{LiftedId, Outline};
use crate::lazy::terms::program::{Node, Parts, TermId, Test};
use crate::system::Lists;
use index_vec::{IndexVec, index_vec};

/// The most that may happen to a term's or a variable's value.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Use {
    /// It is evaluated, and no more.
    Evaluated,
    /// It is the result of the function that it is in, so that depends on the caller.
    Returned,
    /// It is applied, or its tag or fields are read.
    Inspected,
}

pub(crate) struct Uses {
    pub(crate) variables: IndexVec<BinderId, Use>,
    /// Per variable: whether a `let` binds it to a term that could as well stand at its only use.
    pub(crate) is_name: IndexVec<BinderId, bool>,
    pub(crate) yields: IndexVec<TermId, Yield>,
    /// Per top-level definition: whether anything is inspected in it, or in one that it reaches. If
    /// not, or if it is a constant, its equations are the same at every depth.
    pub(crate) is_deep: IndexVec<LiftedId, bool>,
}

struct Finder<'a> {
    outline: &'a Outline<'a>,
    terms: IndexVec<TermId, Use>,
    variables: IndexVec<BinderId, Use>,
    graph: &'a Graph,
    /// The terms whose use has risen, and whose parts have yet to follow.
    risen: Vec<TermId>,
}

impl Uses {
    /// With `is_demanded`, more is asked of a function's result than that it returns.
    pub(crate) fn of(outline: &Outline, graph: &Graph, is_demanded: bool) -> Self {
        let program = outline.program;
        let mut finder = Finder {
            outline,
            terms: index_vec![Use::Evaluated; program.nodes.len()],
            variables: index_vec![Use::Evaluated; program.variables.len()],
            graph,
            risen: Vec::new(),
        };
        outline.compound.iter().for_each(|&term| finder.start(term));
        for lifted in &outline.lifted {
            if lifted.is_short() || (is_demanded && lifted.is_function()) {
                finder.raise(lifted.body, Use::Inspected);
            } else if lifted.within.is_none() {
                finder.raise(lifted.body, Use::Returned);
            }
        }
        while let Some(term) = finder.risen.pop() {
            finder.pass_on(term);
        }
        let yields = yields(outline);
        Uses {
            is_deep: finder.deep_definitions(&yields, is_demanded),
            variables: finder.variables,
            is_name: names(outline),
            yields,
        }
    }
}

fn names(outline: &Outline) -> IndexVec<BinderId, bool> {
    let program = outline.program;
    let mut counts: IndexVec<BinderId, u8> = index_vec![0; program.variables.len()];
    for &term in &program.preorder {
        if let Node::Var(binder) = program.nodes[term] {
            counts[binder] = counts[binder].saturating_add(1);
        }
    }
    let is_compound = |rhs| !program.children(rhs).is_empty();
    let is_name =
        |binder: BinderId| counts[binder] == 1 && program.variables[binder].rhs.is_some_and(is_compound);
    program.variables.indices().map(is_name).collect()
}

/// Whether a definition is a constructor that evaluates nothing, as a dictionary or a table is, with no
/// variable in it that could get a verdict. It returns, and there is no more to ask.
fn is_constant(outline: &Outline, definition: LiftedId) -> bool {
    let program = outline.program;
    let Parts { node: Node::Apply, children, .. } = program.parts(outline.lifted[definition].rhs) else {
        return false;
    };
    outline.binders.get(definition).len() == 1
        && matches!(program.nodes[children[0]], Node::Constructor(it) if program.constructors[it].strict.is_empty())
}

impl Finder<'_> {
    /// Notes what a term inspects wherever it stands.
    fn start(&mut self, term: TermId) {
        let program = self.outline.program;
        let Parts { node, children, .. } = program.parts(term);
        let has_tag = |&it: &TermId| matches!(program.nodes[it], Node::Alternative(Test::Tag(_)));
        match node {
            Node::Case if children.iter().any(has_tag) => self.raise(children[0], Use::Inspected),
            Node::Apply if self.saturated(term).is_none() => {
                // An external only evaluates its arguments. If it is a method, the dictionary is still inspected.
                let Application { head, arguments } = Application::of(self.outline, term);
                let is_external =
                    matches!(program.nodes[head], Node::Var(it) if program.external_arity(it).is_some());
                if !is_external || head != children[0] {
                    let inspected = children.len() - if is_external { arguments.len() } else { 0 };
                    children[..inspected].iter().for_each(|&child| self.raise(child, Use::Inspected));
                }
            }
            _ => {}
        }
    }

    /// The function that a call names, if it gives that just its written parameters.
    fn saturated(&self, call: TermId) -> Option<LiftedId> {
        let children = self.outline.program.children(call);
        let callee = self.outline.named(children[0])?;
        (self.outline.lifted[callee].written == children.len() - 1).then_some(callee)
    }

    fn pass_on(&mut self, term: TermId) {
        let program = self.outline.program;
        let (Parts { node, children, .. }, used) = (program.parts(term), self.terms[term]);
        match node {
            Node::Var(binder) => match self.outline.lifted_as[binder] {
                Some(function) if self.outline.lifted[function].written > 0 => {
                    self.raise_variable(binder, Use::Inspected);
                }
                _ => self.raise_variable(binder, used),
            },
            Node::Lambda => self.raise(children[0], Use::Inspected),
            Node::Let { .. } | Node::Alternative(_) => self.raise(children[children.len() - 1], used),
            Node::Case => children[1..].iter().for_each(|&alternative| self.raise(alternative, used)),
            Node::Apply => {
                let Some(callee) = self.saturated(term) else { return };
                self.raise_variable(self.outline.lifted[callee].binder, used);
                for (&param, &argument) in self.outline.params(callee).iter().zip(&children[1..]) {
                    if self.variables[param] == Use::Returned {
                        self.raise(argument, used);
                    }
                }
            }
            Node::Opaque | Node::Constructor(_) => {}
        }
    }

    fn raise(&mut self, term: TermId, used: Use) {
        if self.terms[term] < used {
            self.terms[term] = used;
            self.risen.push(term);
        }
    }

    fn raise_variable(&mut self, binder: BinderId, used: Use) {
        if self.variables[binder] >= used {
            return;
        }
        self.variables[binder] = used;
        let is_top_level = self.outline.lifted[self.outline.owners[binder]].within.is_none();
        for &Source { term, call } in self.graph.sources.get(binder) {
            match call {
                Some(call) if used == Use::Returned && is_top_level => self.raise(term, self.terms[call]),
                _ => self.raise(term, used),
            }
        }
    }

    fn deep_definitions(
        &self,
        yields: &IndexVec<TermId, Yield>,
        is_demanded: bool,
    ) -> IndexVec<LiftedId, bool> {
        let (outline, count) = (self.outline, self.outline.definitions().len());
        let (mut deep, mut users) = (Vec::new(), Vec::new());
        for definition in outline.definitions().filter(|&it| is_demanded || !is_constant(outline, it)) {
            let terms = outline.terms(definition);
            if terms.iter().any(|&term| self.terms[term] == Use::Inspected && yields[term] != Yield::Opaque) {
                deep.push(definition);
                continue;
            }
            for &term in terms {
                if let Node::Var(binder) = outline.program.nodes[term]
                    && outline.program.variables[binder].is_top_level
                {
                    users.extend(outline.lifted_as[binder].map(|used| (used, definition)));
                }
            }
        }
        let users = Lists::from_pairs(count, &users);
        let mut is_deep = index_vec![false; count];
        while let Some(definition) = deep.pop() {
            if !std::mem::replace(&mut is_deep[definition], true) {
                deep.extend(users.get(definition));
            }
        }
        is_deep
    }
}
