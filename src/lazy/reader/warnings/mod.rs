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

/// `unknown` lists the first use of each name that has no meaning. The program is not linked yet.
pub(super) fn warn(
    source: &mut Source,
    lexed: &Lexed,
    program: &Program,
    surface: &Surface,
    unseen: &[Unseen],
    unknown: &[Span],
    modules: &Modules,
) {
    alternatives::warn_of_misplaced(source, program, surface);
    applications::warn_of_missing_arguments(source, program, surface, modules);
    applications::warn_of_generators(source, surface);
    applications::warn_of_infix_words(source, program, surface, modules);
    applications::warn_of_backticks(source, &lexed.code);
    comments::warn_of_hidden_code(source, &lexed.comments, program, modules);
    names::warn_of_headings(source, program, surface);
    names::warn_of_capitals(source, program, surface);
    let explained = names::warn_of_unseen(source, program, unknown, unseen, modules);
    names::warn_of_unknown(source, program, unknown, &explained, modules);
}

/// What a variable means, if it is an import that has a meaning.
fn imported<'m>(program: &Program, binder: BinderId, modules: &'m Modules) -> Option<Meaning<'m>> {
    let is_import = program.variables[binder].origin == Origin::Unknown;
    is_import.then(|| modules.lookup(program.name_of(binder)))?
}
