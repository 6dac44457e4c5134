//! Calls of a known dictionary's methods, which an unoptimised program with classes is full of.
//!
//! ```text
//! plus dict = case dict of Num p t -> p;
//! ints = Num addInt mulInt;
//! next n = plus ints n 1                      calls addInt, and so nothing looks into n or the result
//! ```

use crate::lazy::terms::outline::Outline;
use crate::lazy::terms::program::{Node, Program, TermId, Test};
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
    let (_, field) = selection(program, outline.lifted[outline.named(selector)?].rhs)?;
    methods.get(field).copied()
}

/// The test that a lambda makes and the position of the field that it returns, if it does nothing else.
pub(super) fn selection(program: &Program, lambda: TermId) -> Option<(Test, usize)> {
    let View::Lambda { params: &[param], body } = program.view(lambda) else { return None };
    let View::Case { scrutinee, alternatives: &[only] } = program.view(body) else { return None };
    let Alternative { test, variables, body } = program.alternative(only);
    let field = variables.iter().position(|&field| program.nodes[body] == Node::Var(field))?;
    (program.nodes[scrutinee] == Node::Var(param)).then_some((test, field))
}
