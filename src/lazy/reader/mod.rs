//! Core text to [`Program`].
//!
//! The `lexer`'s tokens pass through `layout` to the `grammar`, whose `actions` and `patterns` build the
//! terms. Names get their binders in `resolve`, except for imports, which wait until the program is linked.
//! `mistakes` and `dialects` explain why a text is refused. A text that is accepted may get `warnings`.

mod actions;
mod conditionals;
mod control;
mod dialects;
mod layout;
mod lexer;
mod literals;
mod mistakes;
mod module;
mod patterns;
mod resolve;
mod surface;
mod warnings;

lalrpop_util::lalrpop_mod!(
    #[allow(clippy::all, unreachable_pub)]
    grammar,
    "/lazy/reader/grammar.rs"
);

use super::terms::modules::{Assumed, Module, Modules};
use super::terms::program::Program;
use crate::error::{Error, Result};
use crate::system::System;
use std::str::FromStr;
use std::sync::LazyLock;

static PRELUDE: LazyLock<Program> = LazyLock::new(|| {
    let mut prelude =
        module::linked(include_str!("prelude.core"), Modules::default()).expect("the prelude is Core");
    // The prelude's patterns keep meaning its own constructors, so linking must not settle them anew.
    prelude.patterns.clear();
    prelude.texts = Default::default();
    prelude
});

impl Program {
    /// Reads a Core text. Its own names hide those of the `assumed` systems, later systems hide
    /// earlier ones, and all hide the prelude. With nothing to assume, `text.parse()` does the same.
    ///
    /// # Errors
    /// If the text has mistakes. [`Error::diagnostics`] lists them.
    pub fn parse(text: &str, assumed: &[System]) -> Result<Program> {
        Program::parse_with(text, &Vec::from_iter(assumed.iter().map(Assumed::Equations)))
    }

    /// As [`parse`](Self::parse), but an assumed module may also be a program, whose definitions are seen through.
    ///
    /// # Errors
    /// As for [`parse`](Self::parse), and if an import names two definitions of one module.
    pub fn parse_with(text: &str, assumed: &[Assumed]) -> Result<Program> {
        let mut reader = ProgramReader::new();
        assumed.iter().for_each(|&module| reader.assume(module));
        reader.finish(text)
    }
}

impl FromStr for Program {
    type Err = Error;

    fn from_str(text: &str) -> Result<Program> {
        Program::parse(text, &[])
    }
}

/// Reads a program of any number of Core modules, in linear time. Each may use those before it.
///
/// [`Program::parse_with`] copies all that each module reaches of the others. This reader links them only once.
///
/// ```
/// let mut reader = rmbf::lazy::ProgramReader::new();
/// reader.read("add x y = x + y")?;
/// reader.read("double x = add x x")?;
/// let program = reader.finish("f x = double x")?;
/// let report = rmbf::lazy::analyze(&program, &Default::default())?;
/// assert!(report.functions()[0].strictness().value().is_strict(0));
/// # Ok::<(), rmbf::Error>(())
/// ```
#[derive(Debug)]
pub struct ProgramReader<'a> {
    modules: Modules<'a>,
}

impl Default for ProgramReader<'_> {
    fn default() -> Self {
        Self::new()
    }
}

impl<'a> ProgramReader<'a> {
    /// A reader that knows only the prelude.
    pub fn new() -> Self {
        let mut modules = Modules::default();
        modules.add(Module::Prelude(&PRELUDE));
        ProgramReader { modules }
    }

    /// Adds a module that has been read or built already.
    pub fn assume(&mut self, module: Assumed<'a>) {
        self.modules.add(module.into());
    }

    /// Adds a module from its text, and returns the module for its warnings and definitions. The module is not
    /// linked, so an analysis of it would know nothing of its imports.
    ///
    /// # Errors
    /// As for [`Program::parse`].
    pub fn read(&mut self, text: &str) -> Result<&Program> {
        let program = module::unlinked(text, &mut self.modules)?;
        self.modules.add(Module::Unlinked(Box::new(program)));
        Ok(self.modules.program(self.modules.all.last_idx()))
    }

    /// Reads the last module, whose definitions get the verdicts, and links it with the others.
    ///
    /// # Errors
    /// As for [`Program::parse_with`].
    pub fn finish(self, text: &str) -> Result<Program> {
        module::linked(text, self.modules)
    }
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

    #[test]
    fn a_term_keeps_its_text_and_its_place_inside_any_brackets() {
        let program: Program = "é x = seq (x) [(x + 1) * 2, if x then abort else -x]".parse().unwrap();
        let written = |&term| Some((program.place(term)?.column, program.text(term)?));
        let written: Vec<_> = program.preorder.iter().filter_map(written).collect();
        let (list, choice) = ("[(x + 1) * 2, if x then abort else -x]", "if x then abort else -x");
        assert_eq!(written[2..6], [(12, "x"), (15, list), (16, "(x + 1) * 2"), (17, "x + 1")]);
        assert_eq!(written[9..], [(29, choice), (32, "x"), (39, "abort"), (50, "-x"), (51, "x")]);
    }

    #[test]
    fn a_case_is_exhaustive_if_it_covers_every_declaration_that_it_may_be_about() {
        let is_exhaustive = |library: &str, alternatives: &str| {
            let mut reader = super::ProgramReader::new();
            reader.read(library).unwrap();
            let program = reader.finish(&format!("f x = case x of {alternatives}")).unwrap();
            program.is_exhaustive(program.lambdas(program.definitions[0].term).body)
        };
        for alternatives in
            ["[] -> 1; y : ys -> 2", "(a, b, c) -> 1", "True -> 1; False -> 2", "1 -> 2; _ -> 3"]
        {
            assert!(is_exhaustive("", alternatives), "{alternatives}");
        }
        assert!(is_exhaustive("data T = A | B x", "B y -> 1; A -> 2"));
        assert!(!is_exhaustive("data T = A | B x", "B y -> 1"));
        assert!(!is_exhaustive("data T = Nil | Cons x y | Snoc x y", "Nil -> 1; Cons y ys -> 2"));
        assert!(!is_exhaustive("", "A -> 1; B -> 2"));
    }
}
