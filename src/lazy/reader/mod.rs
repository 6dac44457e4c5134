//! Core text to [`Program`].

mod doubts;
mod layout;
mod lexer;
mod mistakes;
mod resolve;

lalrpop_util::lalrpop_mod!(
    #[allow(clippy::all, unreachable_pub)]
    grammar,
    "/lazy/reader/grammar.rs"
);

use super::program::{BinderId, Node, Origin, Program, TermId};
use super::scope::{self, Mistake};
use crate::syntax::source::{Source, Span};
use crate::{Error, Result, System};
use std::str::FromStr;

/// What the grammar's actions build.
struct Reader<'t> {
    source: Source<'t>,
    program: Program,
    /// Per binder.
    spans: Vec<Span>,
    /// The names used. Until they are resolved, a variable holds its position here.
    uses: Vec<Span>,
    /// Terms that use one of the built-in operators, which no name can hide.
    operators: Vec<(TermId, BinderId)>,
}

impl Program {
    /// Reads a Core text. Its own names hide those of the `assumed` systems, later systems hide
    /// earlier ones, and all hide the prelude. With nothing to assume, `text.parse()` does the same.
    ///
    /// # Errors
    /// If the text has mistakes. [`Error::diagnostics`] lists them.
    pub fn parse(text: &str, assumed: &[System]) -> Result<Program> {
        let program = Program {
            prelude: Some(include_str!("prelude.rmbf").parse()?),
            assumed: assumed.to_vec(),
            ..Program::empty()
        };
        let mut reader = Reader {
            source: Source::new(text)?,
            program,
            spans: Vec::new(),
            uses: Vec::new(),
            operators: Vec::new(),
        };
        for strict in OPERATORS {
            reader.add_binder("operator", Span::default(), Origin::Primitive(strict.into()));
        }
        let mut next = Some(0);
        while let Some(start) = next.filter(|_| !reader.source.is_full()) {
            let Err(error) = grammar::ProgramParser::new().parse(&mut reader, layout::tokens(text, start))
            else {
                break;
            };
            next = mistakes::recover(&mut reader.source, start, error);
        }
        resolve::resolve(&mut reader);
        let Reader { mut source, mut program, spans, .. } = reader;
        // Constructors go last, so that the first definition is one that the author wrote out.
        program
            .definitions
            .sort_by_key(|&(binder, _)| program.origins[binder as usize] == Origin::Constructor);
        if let Err(mistake) = scope::check(&mut program) {
            let (Mistake::BoundTwice(binder) | Mistake::OutOfScope(binder) | Mistake::TooManyParams(binder)) =
                mistake;
            source.mistake(spans[binder as usize], mistake.error(&program).to_string(), None);
        }
        program.warnings = source.finish()?;
        Ok(program)
    }
}

impl FromStr for Program {
    type Err = Error;

    fn from_str(text: &str) -> Result<Program> {
        Program::parse(text, &[])
    }
}

/// The first binders: negation, `&` and `|`, and arithmetic and comparisons.
const OPERATORS: [&[bool]; 3] = [&[true], &[true, false], &[true, true]];

impl Reader<'_> {
    fn add_binder(&mut self, name: &str, span: Span, origin: Origin) -> BinderId {
        self.spans.push(span);
        self.program.add_binder(name, self.source.line(span.0), origin)
    }

    fn binder(&mut self, span: Span) -> BinderId {
        self.add_binder(&self.source.name(span), span, Origin::Bound)
    }

    /// A capitalised name alone is a constructor, and any other binds the scrutinee.
    fn lone_pattern(&mut self, span: Span) -> (Option<Span>, Vec<BinderId>) {
        if self.source.name(span).starts_with(char::is_uppercase) {
            (Some(span), Vec::new())
        } else {
            (None, vec![self.binder(span)])
        }
    }

    fn define(&mut self, (binder, term): (BinderId, TermId)) {
        if let (Node::Lambda, &[first, ..], _) = self.program.term(term) {
            mistakes::refuse_module_line(
                &mut self.source,
                self.spans[binder as usize],
                self.spans[first as usize],
            );
        }
        self.program.definitions.push((binder, term));
    }

    fn param(&mut self, span: Span) -> BinderId {
        doubts::warn_of_pattern(&mut self.source, span);
        self.binder(span)
    }

    /// Each alternative comes with its constructor's tag or name, if it has one.
    fn case(&mut self, scrutinee: TermId, alternatives: Vec<(Option<Span>, TermId)>) -> TermId {
        doubts::warn_of_twins(&mut self.source, alternatives.iter().filter_map(|alternative| alternative.0));
        let terms = alternatives.into_iter().map(|alternative| alternative.1);
        self.program.add_term(Node::Case, [], std::iter::once(scrutinee).chain(terms))
    }

    fn constructor(&mut self, span: Span) {
        let definition = (self.add_binder(&self.source.name(span), span, Origin::Constructor), self.value());
        self.program.definitions.push(definition);
    }

    fn variable(&mut self, span: Span) -> TermId {
        self.uses.push(span);
        self.program.add_term(Node::Var(self.uses.len() as u32 - 1), [], [])
    }

    fn value(&mut self) -> TermId {
        self.program.add_term(Node::Value, [], [])
    }

    fn lambda(&mut self, params: Vec<BinderId>, body: TermId) -> TermId {
        if params.is_empty() { body } else { self.program.add_term(Node::Lambda, params, [body]) }
    }

    /// An operator that needs the first `strict` of its operands.
    fn operator(&mut self, operands: &[TermId], strict: usize) -> TermId {
        let head = self.value();
        self.operators.push((head, (operands.len() + strict - 2) as BinderId));
        self.program.add_term(Node::Apply, [], std::iter::once(head).chain(operands.iter().copied()))
    }
}
