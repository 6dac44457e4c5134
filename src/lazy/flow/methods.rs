//! Calls of a known dictionary's methods, which an unoptimised program with classes is full of.
//!
//! ```text
//! plus dict = case dict of Num p t -> p;
//! ints = Num addInt mulInt;
//! next n = plus ints n 1                      calls addInt, and so nothing looks into n or the result
//! ```

use crate::lazy::terms::outline::{LiftedId, Outline};
use crate::lazy::terms::program::{Node, Parts, TermId};

pub(super) struct Application<'p> {
    pub(super) head: TermId,
    pub(super) arguments: &'p [TermId],
}

impl<'p> Application<'p> {
    /// What an `Apply` comes to. If it starts by selecting a known method, that is the head.
    pub(super) fn of(outline: &Outline<'p>, apply: TermId) -> Self {
        let children = outline.program.children(apply);
        if let &[selector, dictionary, _, ..] = children
            && let Some(head) = method(outline, selector, dictionary)
        {
            return Application { head, arguments: &children[2..] };
        }
        Application { head: children[0], arguments: &children[1..] }
    }
}

fn method(outline: &Outline, selector: TermId, dictionary: TermId) -> Option<TermId> {
    let (program, dictionary) = (outline.program, outline.named(dictionary)?);
    let Parts { node: Node::Apply, children: &[constructor, ref methods @ ..], .. } =
        program.parts(outline.lifted[dictionary].rhs)
    else {
        return None;
    };
    let Node::Constructor(_) = program.nodes[constructor] else { return None };
    methods.get(selected(outline, outline.named(selector)?)?).copied()
}

/// The field that a function returns, if it does nothing else.
fn selected(outline: &Outline, function: LiftedId) -> Option<usize> {
    let (program, &[param]) = (outline.program, outline.params(function)) else { return None };
    let Parts { node: Node::Case, children: &[scrutinee, alternative], .. } =
        program.parts(outline.lifted[function].body)
    else {
        return None;
    };
    let Parts { bound, children, .. } = program.parts(alternative);
    let field = bound.iter().position(|&field| program.nodes[children[0]] == Node::Var(field));
    field.filter(|_| program.nodes[scrutinee] == Node::Var(param))
}
