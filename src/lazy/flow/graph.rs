//! Where each variable's value comes from, and which functions are mutually recursive.

use crate::handle::BinderId;
use crate::lazy::terms::outline::{LiftedId, Outline};
use crate::lazy::terms::program::{TermId, Test};
use crate::lazy::terms::view::{Alternative, View};
use crate::system::{GroupId, Lists, components, indices};
use index_vec::{IndexVec, index_vec};

/// A term whose value a variable takes. The source of a local function is its body.
#[derive(Clone, Copy)]
pub(crate) struct Source {
    pub(crate) term: TermId,
    /// The call that the term is an argument of, if the variable is a parameter.
    pub(crate) call: Option<TermId>,
}

pub(crate) struct Graph {
    pub(crate) sources: Lists<BinderId, Source>,
    /// Each function's strongly connected component, in the graph of which function mentions which.
    components: IndexVec<LiftedId, GroupId>,
}

impl Graph {
    pub(crate) fn of(outline: &Outline) -> Self {
        let program = outline.program;
        let (mut sources, mut mentions) = (Vec::new(), Vec::new());
        for &term in &program.preorder {
            match program.view(term) {
                View::Var(binder) => {
                    mentions.extend(outline.lifted_as[binder].map(|used| (outline.term_owners[term], used)));
                }
                View::Let { bindings, .. } => {
                    for (binder, rhs) in bindings.iter() {
                        let term = outline.lifted_as[binder].map_or(rhs, |it| outline.lifted[it].body);
                        sources.push((binder, Source { term, call: None }));
                    }
                }
                View::Case { scrutinee, alternatives } => {
                    for &it in alternatives {
                        if let Alternative { test: Test::Default, variables: &[binder], .. } =
                            program.alternative(it)
                        {
                            sources.push((binder, Source { term: scrutinee, call: None }));
                        }
                    }
                }
                View::Apply { function, arguments } => {
                    let params = outline.named(function).map_or(&[][..], |callee| outline.params(callee));
                    for (&param, &argument) in params.iter().zip(arguments) {
                        sources.push((param, Source { term: argument, call: Some(term) }));
                    }
                }
                _ => {}
            }
        }
        let members: Lists<GroupId, LiftedId> =
            components(&Lists::from_pairs(outline.lifted.len(), &mentions));
        let mut components = index_vec![GroupId::new(0); outline.lifted.len()];
        for component in indices(members.len()) {
            members.get(component).iter().for_each(|&function| components[function] = component);
        }
        Graph { sources: Lists::from_pairs(program.variables.len(), &sources), components }
    }

    /// Whether two functions are the same one, or are mutually recursive.
    pub(crate) fn in_one_component(&self, a: LiftedId, b: LiftedId) -> bool {
        self.components[a] == self.components[b]
    }
}
