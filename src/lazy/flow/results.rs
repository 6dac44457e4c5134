//! Which variables may be the result of their function or their `let`.
//!
//! ```text
//! traced message x = seq message x          x may, and message may not
//! ```

use super::graph::{Graph, Source};
use crate::handle::BinderId;
use crate::lazy::terms::outline::Outline;
use crate::lazy::terms::program::{Node, Origin, Parts, TermId};
use index_vec::{IndexVec, index_vec};

/// How far a value may get.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Reach {
    Nowhere,
    /// It may be the result of the nearest function or `let`.
    Result,
    /// It is in a closure or a constructor, or goes to an unknown function, so it may be any result.
    Anywhere,
}

pub(crate) struct Results {
    terms: IndexVec<TermId, Reach>,
    variables: IndexVec<BinderId, Reach>,
    /// The terms whose reach has risen, and whose parts have yet to follow.
    risen: Vec<TermId>,
}

impl Results {
    pub(crate) fn of(outline: &Outline, graph: &Graph) -> Self {
        let program = outline.program;
        let mut results = Results {
            terms: index_vec![Reach::Nowhere; program.nodes.len()],
            variables: index_vec![Reach::Nowhere; program.variables.len()],
            risen: Vec::new(),
        };
        outline.lifted.iter().for_each(|lifted| results.raise(lifted.body, Reach::Result));
        for &term in &outline.compound {
            let Parts { node, bound, children } = program.parts(term);
            match node {
                Node::Let { .. } => results.raise(children[bound.len()], Reach::Result),
                Node::Lambda if !results.starts_function(outline, term) => {
                    results.raise(children[0], Reach::Anywhere)
                }
                Node::Apply => results.pass_arguments(outline, term),
                _ => {}
            }
        }
        while let Some(term) = results.risen.pop() {
            results.pass_on(outline, graph, term);
        }
        results
    }

    pub(crate) fn has(&self, variable: BinderId) -> bool {
        self.variables[variable] > Reach::Nowhere
    }

    /// Whether an argument, from 0, may be the result of its call.
    pub(super) fn has_argument(&self, outline: &Outline, call: TermId, position: usize) -> bool {
        self.of_argument(outline, call, position) > Reach::Nowhere
    }

    fn starts_function(&self, outline: &Outline, lambda: TermId) -> bool {
        outline.lifted[outline.term_owners[lambda]].rhs == lambda
    }

    /// The reach of an argument, as seen from its call.
    fn of_argument(&self, outline: &Outline, call: TermId, position: usize) -> Reach {
        let (program, children) = (outline.program, outline.program.children(call));
        let Node::Var(head) = program.nodes[children[0]] else { return Reach::Anywhere };
        if let Some(params) = outline.lifted_as[head].map(|callee| outline.params(callee)) {
            return match params.get(position).map(|&param| self.variables[param]) {
                Some(Reach::Result) if children.len() - 1 < params.len() => Reach::Anywhere,
                reach => reach.unwrap_or(Reach::Anywhere),
            };
        }
        match program.variables[head].origin {
            _ if program.external_arity(head).is_none_or(|arity| position >= arity) => Reach::Anywhere,
            // An equation does not say whether it stands for `+` or for `seq`.
            Origin::Assumed(_) => Reach::Result,
            _ => Reach::Nowhere,
        }
    }

    fn pass_arguments(&mut self, outline: &Outline, call: TermId) {
        for (position, &argument) in outline.program.children(call)[1..].iter().enumerate() {
            match self.of_argument(outline, call, position) {
                Reach::Result => self.raise(argument, self.terms[call]),
                reach => self.raise(argument, reach),
            }
        }
    }

    fn pass_on(&mut self, outline: &Outline, graph: &Graph, term: TermId) {
        let (Parts { node, children, .. }, reach) = (outline.program.parts(term), self.terms[term]);
        match node {
            Node::Var(binder) if self.variables[binder] < reach => {
                self.variables[binder] = reach;
                for &Source { term, call } in graph.sources.get(binder) {
                    match call {
                        Some(call) if reach == Reach::Result && is_whole(outline, call) => {
                            self.raise(term, self.terms[call])
                        }
                        Some(_) => self.raise(term, Reach::Anywhere),
                        None => self.raise(term, reach),
                    }
                }
            }
            Node::Let { .. } | Node::Alternative(_) => self.raise(children[children.len() - 1], reach),
            Node::Case => children[1..].iter().for_each(|&alternative| self.raise(alternative, reach)),
            Node::Apply => self.pass_arguments(outline, term),
            _ => {}
        }
    }

    fn raise(&mut self, term: TermId, reach: Reach) {
        if self.terms[term] < reach {
            self.terms[term] = reach;
            self.risen.push(term);
        }
    }
}

/// Whether a call supplies all the written parameters of the function that it names.
fn is_whole(outline: &Outline, call: TermId) -> bool {
    let children = outline.program.children(call);
    outline.named(children[0]).is_some_and(|callee| outline.lifted[callee].written < children.len())
}
