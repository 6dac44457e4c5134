//! Warnings about text that is Core, but most likely not what its author meant. Each of these can
//! make a verdict true of the text and false of the program in the author's mind.

mod alternatives;
mod applications;
mod comments;
mod names;

use super::free_names::ABORT;
use super::resolve::Unseen;
use super::written::Written;
use crate::lazy::terms::link::Assumed;
use crate::lazy::terms::program::Program;
use crate::syntax::source::{Source, Span};

/// `unknown` has the first use of each name with no meaning. `modules` are those from which the program may take names.
pub(super) fn warn(
    source: &mut Source,
    program: &Program,
    written: &Written,
    unseen: &[Unseen],
    unknown: &[Span],
    modules: &[Assumed],
) {
    let imports = || modules.iter().flat_map(|module| module.names()).chain([ABORT]);
    alternatives::warn_of_misplaced(source, program, written);
    applications::warn_of_missing_arguments(source, program, written);
    applications::warn_of_generators(source, written);
    applications::warn_of_infix_words(source, program, written);
    applications::warn_of_backticks(source);
    comments::warn_of_hidden_code(source, program, imports());
    names::warn_of_headings(source, program, written);
    names::warn_of_capitals(source, program, written);
    let explained = names::warn_of_unseen(source, program, unknown, unseen);
    names::warn_of_unknown(source, program, unknown, &explained, imports());
}
