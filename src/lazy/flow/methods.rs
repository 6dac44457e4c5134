//! Calls of a known dictionary's methods, which an unoptimised program with classes is full of.
//!
//! ```text
//! plus dict = case dict of Num p t -> p;
//! ints = Num addInt mulInt;
//! next n = plus ints n 1                      calls addInt, and so nothing looks into n or the result
//! ```

use crate::lazy::terms::outline::{LiftedId, Outline};
use crate::lazy::terms::program::{Node, TermId};
use crate::lazy::terms::view::{Alternative, View};

pub(super) struct Application<'p> {
    pub(super) head: TermId,
    pub(super) arguments: &'p [TermId],
}

impl<'p> Application<'p> {
    /// The call as it is written, or the call of a known method if it starts by selecting one.
    pub(super) fn of(outline: &Outline, function: TermId, arguments: &'p [TermId]) -> Self {
        if let [dictionary, rest @ ..] = arguments
            && !rest.is_empty()
            && let Some(head) = method(outline, function, *dictionary)
        {
            return Application { head, arguments: rest };
        }
        Application { head: function, arguments }
    }
}

fn method(outline: &Outline, selector: TermId, dictionary: TermId) -> Option<TermId> {
    let (program, dictionary) = (outline.program, outline.named(dictionary)?);
    let View::Apply { function, arguments: methods } = program.view(outline.lifted[dictionary].rhs) else {
        return None;
    };
    let Node::Constructor(_) = program.nodes[function] else { return None };
    methods.get(selected(outline, outline.named(selector)?)?).copied()
}

/// The field that a function returns, if it does nothing else.
fn selected(outline: &Outline, function: LiftedId) -> Option<usize> {
    let (program, &[param]) = (outline.program, outline.params(function)) else { return None };
    let View::Case { scrutinee, alternatives: &[only] } = program.view(outline.lifted[function].body) else {
        return None;
    };
    let Alternative { variables, body, .. } = program.alternative(only);
    let field = variables.iter().position(|&field| program.nodes[body] == Node::Var(field));
    field.filter(|_| program.nodes[scrutinee] == Node::Var(param))
}
