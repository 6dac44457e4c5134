//! Core text to [`Program`].
//!
//! The `lexer`'s tokens pass through `layout` to the `grammar`, whose `actions` and `patterns` build the
//! terms. Names get their binders in `resolve`, or else a meaning in `free_names` and `aliases`.
//! Text that is refused is explained by `mistakes` and `dialects`, and the rest is checked for `doubts`.

mod actions;
mod aliases;
mod conditionals;
mod dialects;
mod doubts;
mod free_names;
mod layout;
mod lexer;
mod mistakes;
mod patterns;
mod resolve;
mod written;

lalrpop_util::lalrpop_mod!(
    #[allow(clippy::all, unreachable_pub)]
    grammar,
    "/lazy/reader/grammar.rs"
);

use super::terms::link::Assumed;
use super::terms::program::Program;
use super::terms::scope;
use crate::error::{Error, Result};
use crate::syntax::source::{Source, Span};
use crate::system::System;
use actions::Reader;
use conditionals::Conditionals;
use std::str::FromStr;
use std::sync::LazyLock;

static PRELUDE: LazyLock<Result<Program>> =
    LazyLock::new(|| read(include_str!("prelude.core"), &Conditionals::default(), &[], None));

impl Program {
    /// Reads a Core text. Its own names hide those of the `assumed` systems, later systems hide
    /// earlier ones, and all hide the prelude. With nothing to assume, `text.parse()` does the same.
    ///
    /// # Errors
    /// If the text has mistakes. [`Error::diagnostics`] lists them.
    pub fn parse(text: &str, assumed: &[System]) -> Result<Program> {
        Program::parse_with(text, &Vec::from_iter(assumed.iter().map(Assumed::Equations)))
    }

    /// The same, where an assumed module may also be a program, whose definitions are seen through.
    ///
    /// # Errors
    /// As for [`parse`](Self::parse).
    pub fn parse_with(text: &str, assumed: &[Assumed]) -> Result<Program> {
        let prelude = Some(PRELUDE.as_ref().map_err(Error::clone)?);
        // `then` and `else` are keywords only in a text that is refused with them as names.
        let refusal = match read(text, &Conditionals::default(), assumed, prelude) {
            Err(refusal) if refusal.limit().is_none() => refusal,
            outcome => return outcome,
        };
        let conditionals = Conditionals::find(text);
        if conditionals.is_empty() { Err(refusal) } else { read(text, &conditionals, assumed, prelude) }
    }
}

impl FromStr for Program {
    type Err = Error;

    fn from_str(text: &str) -> Result<Program> {
        Program::parse(text, &[])
    }
}

fn read(
    text: &str,
    conditionals: &Conditionals,
    assumed: &[Assumed],
    prelude: Option<&Program>,
) -> Result<Program> {
    let mut reader = Reader::new(Source::new(text)?);
    let mut start = 0;
    while let Err(error) =
        grammar::ProgramParser::new().parse(&mut reader, layout::tokens(text, start, conditionals))
    {
        match mistakes::recover(&mut reader.source, conditionals, start, error) {
            Some(next) if !reader.source.is_full() => start = next,
            _ => break,
        }
    }
    let unseen = resolve::resolve(&mut reader);
    let Reader { mut source, mut program, written, .. } = reader;
    free_names::give_meanings(&mut program, assumed, prelude);
    if let Err(mistake) = scope::check(&mut program) {
        let span = mistake.binder().and_then(|binder| written.binders.get(binder.id));
        source.mistake(span.copied().unwrap_or_default(), mistake.to_string(), None);
    }
    let unknown: Vec<Span> =
        free_names::unknown(&program).into_iter().map(|it| written.binders[it]).collect();
    dialects::refuse_keywords(&mut source, &program, &written, &unknown);
    if !source.has_mistakes() {
        let modules: Vec<Assumed> =
            prelude.map(Assumed::Program).into_iter().chain(assumed.iter().copied()).collect();
        doubts::warn(&mut source, &program, &written, &unseen, &unknown, &modules);
    }
    program.warnings = source.finish()?;
    Ok(program)
}

#[cfg(test)]
mod tests {
    use super::Program;

    #[test]
    fn an_argument_starts_at_its_bracket_and_outlives_if_and_seq() {
        let text = "é = 1;\nf é y = g é (1) ((y + 1)) [y] + if (é < 0) (seq y (f y y)) (y : (f y y))";
        let program: Program = text.parse().unwrap();
        let binders = program.preorder.iter().filter_map(|&term| program.argument(term));
        let places: Vec<_> =
            binders.map(|it| (program.variables[it].line, program.variables[it].column)).collect();
        assert_eq!(places, [17, 27, 36, 44, 51, 60].map(|column| (2, column)));
    }
}
