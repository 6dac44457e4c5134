//! Which variables may be the result of their function or their `let`.
//!
//! ```text
//! traced message x = seq message x          x may, and message may not
//! ```

use super::graph::{Graph, Source};
use super::propagator::{Place, Propagator};
use crate::handle::BinderId;
use crate::lazy::terms::outline::Outline;
use crate::lazy::terms::program::{Node, Origin, TermId};
use crate::lazy::terms::view::View;
use index_vec::IndexVec;

/// How far a value may get from where it stands.
#[derive(Clone, Copy, Default, PartialEq, Eq, PartialOrd, Ord)]
enum Escape {
    #[default]
    Nowhere,
    /// The value may be the result of the nearest function or `let`.
    Result,
    /// The value is in a closure or a constructor, or goes to an unknown function, so it may be any result.
    Anywhere,
}

type Escapes = IndexVec<BinderId, Escape>;

pub(crate) struct Results(Escapes);

impl Results {
    pub(crate) fn of(outline: &Outline, graph: &Graph) -> Self {
        let (program, mut escapes) = (outline.program, Propagator::new(outline.program));
        outline.lifted.iter().for_each(|lifted| escapes.raise(lifted.body, Escape::Result));
        for &term in &outline.compound {
            match program.view(term) {
                View::Let { body, .. } => escapes.raise(body, Escape::Result),
                View::Lambda { body, .. } if outline.lifted[outline.term_owners[term]].rhs != term => {
                    escapes.raise(body, Escape::Anywhere)
                }
                View::Apply { .. } => pass_to_parts(outline, &mut escapes, term),
                _ => {}
            }
        }
        let escapes = escapes.run(|escapes, place| match place {
            Place::Term(term) => pass_to_parts(outline, escapes, term),
            Place::Variable(binder) => pass_to_sources(outline, graph, escapes, binder),
        });
        Results(escapes.variables)
    }

    pub(crate) fn has(&self, variable: BinderId) -> bool {
        self.0[variable] > Escape::Nowhere
    }
}

fn pass_to_parts(outline: &Outline, escapes: &mut Propagator<Escape>, term: TermId) {
    let escape = escapes.terms[term];
    match outline.program.view(term) {
        View::Var(binder) => escapes.raise(binder, escape),
        View::Apply { function, arguments } => {
            for (position, &argument) in arguments.iter().enumerate() {
                match of_argument(outline, &escapes.variables, function, arguments.len(), position) {
                    Escape::Result => escapes.raise(argument, escape),
                    other => escapes.raise(argument, other),
                }
            }
        }
        view => escapes.raise_results(view, escape),
    }
}

fn pass_to_sources(outline: &Outline, graph: &Graph, escapes: &mut Propagator<Escape>, binder: BinderId) {
    let (escape, params) = (escapes.variables[binder], outline.lifted[outline.owners[binder]].written);
    for &Source { term, call } in graph.sources.get(binder) {
        let Some(call) = call else {
            escapes.raise(term, escape);
            continue;
        };
        let is_saturated =
            matches!(outline.program.view(call), View::Apply { arguments, .. } if arguments.len() >= params);
        let is_result = escape == Escape::Result && is_saturated;
        escapes.raise(term, if is_result { escapes.terms[call] } else { Escape::Anywhere });
    }
}

/// How far an argument gets from a call that has `given` arguments.
fn of_argument(
    outline: &Outline,
    found: &Escapes,
    function: TermId,
    given: usize,
    position: usize,
) -> Escape {
    let program = outline.program;
    let Node::Var(head) = program.nodes[function] else { return Escape::Anywhere };
    if let Some(params) = outline.lifted_as[head].map(|callee| outline.params(callee)) {
        return match params.get(position).map(|&param| found[param]) {
            Some(Escape::Result) if given < params.len() => Escape::Anywhere,
            escape => escape.unwrap_or(Escape::Anywhere),
        };
    }
    match program.variables[head].origin {
        _ if program.external_arity(head).is_none_or(|arity| position >= arity) => Escape::Anywhere,
        // An equation does not say whether it stands for `+` or for `seq`.
        Origin::Assumed(_) => Escape::Result,
        _ => Escape::Nowhere,
    }
}
