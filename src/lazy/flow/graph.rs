//! Where each variable's value comes from, and which functions are in a recursion together.

use crate::handle::BinderId;
use crate::lazy::terms::outline::{LiftedId, Outline};
use crate::lazy::terms::program::{Node, Parts, TermId, Test};
use crate::system::{GroupId, Lists, components, indices};
use index_vec::{IndexVec, index_vec};

/// A term whose value a variable takes. That of a local function is its body.
#[derive(Clone, Copy)]
pub(crate) struct Source {
    pub(super) term: TermId,
    /// The call that it is an argument of, if the variable is a parameter.
    pub(super) call: Option<TermId>,
}

pub(crate) struct Graph {
    pub(super) sources: Lists<BinderId, Source>,
    /// Functions that mention one another, directly or not, are in one group.
    groups: IndexVec<LiftedId, GroupId>,
}

impl Graph {
    pub(crate) fn of(outline: &Outline) -> Self {
        let program = outline.program;
        let (mut sources, mut mentions) = (Vec::new(), Vec::new());
        for &term in &program.preorder {
            let Parts { node, bound, children } = program.parts(term);
            match node {
                Node::Var(binder) => {
                    mentions.extend(outline.lifted_as[binder].map(|used| (outline.term_owners[term], used)));
                }
                Node::Let { .. } => {
                    for (&binder, &rhs) in bound.iter().zip(children) {
                        let term = outline.lifted_as[binder].map_or(rhs, |it| outline.lifted[it].body);
                        sources.push((binder, Source { term, call: None }));
                    }
                }
                Node::Case => {
                    for &alternative in &children[1..] {
                        if program.nodes[alternative] == Node::Alternative(Test::Default)
                            && let &[binder] = program.parts(alternative).bound
                        {
                            sources.push((binder, Source { term: children[0], call: None }));
                        }
                    }
                }
                Node::Apply => {
                    let params = outline.named(children[0]).map_or(&[][..], |callee| outline.params(callee));
                    for (&param, &argument) in params.iter().zip(&children[1..]) {
                        sources.push((param, Source { term: argument, call: Some(term) }));
                    }
                }
                _ => {}
            }
        }
        let cycles: Lists<GroupId, LiftedId> =
            components(&Lists::from_pairs(outline.lifted.len(), &mentions));
        let mut groups = index_vec![GroupId::new(0); outline.lifted.len()];
        for group in indices(cycles.len()) {
            cycles.get(group).iter().for_each(|&function| groups[function] = group);
        }
        Graph { sources: Lists::from_pairs(program.variables.len(), &sources), groups }
    }

    pub(super) fn are_in_one_group(&self, a: LiftedId, b: LiftedId) -> bool {
        self.groups[a] == self.groups[b]
    }
}
