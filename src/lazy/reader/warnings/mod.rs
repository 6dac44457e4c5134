//! Warnings about text that is Core, but most likely not what its author meant. Each such slip can
//! make a verdict true of the text and false of the program in the author's mind.

mod alternatives;
mod applications;
mod comments;
mod names;

use super::lexer::Lexed;
use super::resolve::Unseen;
use super::surface::Surface;
use crate::handle::BinderId;
use crate::lazy::terms::modules::{Meaning, Modules};
use crate::lazy::terms::program::{Origin, Program};
use crate::syntax::source::{Source, Span};

/// A program that is not linked yet, how it was written, and the modules that it may import from.
#[derive(Clone, Copy)]
pub(super) struct Context<'a> {
    pub(super) program: &'a Program,
    pub(super) surface: &'a Surface,
    pub(super) modules: &'a Modules<'a>,
}

/// `unknown` lists the first use of each name that has no meaning.
pub(super) fn warn(source: &mut Source, cx: Context, lexed: &Lexed, unseen: &[Unseen], unknown: &[Span]) {
    alternatives::warn_of_misplaced(source, cx);
    applications::warn_of_missing_arguments(source, cx);
    applications::warn_of_generators(source, cx.surface);
    applications::warn_of_infix_words(source, cx);
    applications::warn_of_backticks(source, &lexed.code);
    comments::warn_of_hidden_code(source, cx, &lexed.comments);
    names::warn_of_headings(source, cx);
    names::warn_of_capitals(source, cx);
    let explained = names::warn_of_unseen(source, cx, unknown, unseen);
    names::warn_of_unknown(source, cx, unknown, &explained);
}

/// What a variable means, if it is an import that has a meaning.
fn imported(cx: Context<'_>, binder: BinderId) -> Option<Meaning<'_>> {
    let is_import = cx.program.variables[binder].origin == Origin::Unknown;
    is_import.then(|| cx.modules.lookup(cx.program.name_of(binder)))?
}
