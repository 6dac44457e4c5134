//! Core text to [`Program`].

mod doubts;
mod free_names;
mod layout;
mod lexer;
mod mistakes;
mod resolve;

lalrpop_util::lalrpop_mod!(
    #[allow(clippy::all, unreachable_pub)]
    grammar,
    "/lazy/reader/grammar.rs"
);

use super::terms::link::Assumed;
use super::terms::program::{Constructor, ConstructorId, Node, Origin, Parts, Program, Tag, TermId, Test};
use super::terms::scope;
use crate::error::{Error, Result};
use crate::handle::BinderId;
use crate::syntax::source::{Source, Span};
use crate::system::{MAX_PARAMS, System};
use index_vec::IndexVec;
use std::str::FromStr;
use std::sync::LazyLock;

static PRELUDE: LazyLock<Result<Program>> = LazyLock::new(|| read(include_str!("prelude.core"), &[], None));

/// What the grammar's actions build.
struct Reader<'t> {
    source: Source<'t>,
    program: Program,
    spans: IndexVec<BinderId, Span>,
    /// The names used. Until they are resolved, a variable holds its position here.
    uses: IndexVec<BinderId, Span>,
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
        Program::parse_with(text, &Vec::from_iter(assumed.iter().map(Assumed::Equations)))
    }

    /// The same, where an assumed module may also be a program, whose definitions are seen through.
    ///
    /// # Errors
    /// As for [`parse`](Self::parse).
    pub fn parse_with(text: &str, assumed: &[Assumed]) -> Result<Program> {
        read(text, assumed, Some(PRELUDE.as_ref().map_err(Error::clone)?))
    }
}

fn read(text: &str, assumed: &[Assumed], prelude: Option<&Program>) -> Result<Program> {
    let mut reader = Reader {
        source: Source::new(text)?,
        program: Program::empty(),
        spans: IndexVec::new(),
        uses: IndexVec::new(),
        operators: Vec::new(),
    };
    for strict in OPERATORS {
        reader.add_binder("operator", Span::default(), Origin::Primitive(strict.into()));
    }
    let mut next = Some(0);
    while let Some(start) = next.filter(|_| !reader.source.is_full()) {
        let Err(error) = grammar::ProgramParser::new().parse(&mut reader, layout::tokens(text, start)) else {
            break;
        };
        next = mistakes::recover(&mut reader.source, start, error);
    }
    resolve::resolve(&mut reader, assumed, prelude);
    let Reader { mut source, mut program, spans, .. } = reader;
    if let Err(mistake) = scope::check(&mut program) {
        let span = mistake.binder().and_then(|binder| spans.get(binder.id));
        source.mistake(span.copied().unwrap_or_default(), mistake.to_string(), None);
    }
    program.warnings = source.finish()?;
    Ok(program)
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
    fn lone_pattern(&mut self, span: Span) -> (Option<Span>, Test, Vec<BinderId>) {
        if self.source.name(span).starts_with(char::is_uppercase) {
            (Some(span), Test::Tag(self.named(span, 0)), Vec::new())
        } else {
            (None, Test::Default, vec![self.binder(span)])
        }
    }

    fn named(&mut self, name: Span, arity: usize) -> ConstructorId {
        let tag = Tag::Named(self.source.name(name).into());
        self.program.add_constructor(Constructor { tag, arity, strict: Vec::new() })
    }

    /// `None` if the tag is not a whole number of a sensible size.
    fn numbered(&mut self, tag: Span, arity: usize) -> Option<ConstructorId> {
        let tag = Tag::Numbered(self.source.slice(tag).parse().ok()?);
        Some(self.program.add_constructor(Constructor { tag, arity, strict: Vec::new() }))
    }

    fn numbered_test(&mut self, tag: Span, arity: usize) -> Test {
        self.numbered(tag, arity).map_or(Test::Opaque, Test::Tag)
    }

    fn pack(&mut self, tag: Span, arity: Span) -> TermId {
        let constructor = match self.source.slice(arity).parse() {
            Ok(arity @ 0..=MAX_PARAMS) => self.numbered(tag, arity),
            _ => None,
        };
        self.program.add_term(constructor.map_or(Node::Opaque, Node::Constructor), [], [])
    }

    fn define(&mut self, (binder, term): (BinderId, TermId)) {
        if let Parts { node: Node::Lambda, bound: &[first, ..], .. } = self.program.parts(term) {
            mistakes::refuse_module_line(&mut self.source, self.spans[binder], self.spans[first]);
        }
        self.program.add_definition(binder, term);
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

    /// A constructor of a `data` declaration.
    fn declare(&mut self, name: Span, arity: usize) {
        let binder = self.add_binder(&self.source.name(name), name, Origin::Constructor);
        let constructor = self.named(name, arity);
        let term = self.program.add_term(Node::Constructor(constructor), [], []);
        self.program.add_definition(binder, term);
    }

    fn variable(&mut self, span: Span) -> TermId {
        self.program.add_term(Node::Var(self.uses.push(span)), [], [])
    }

    fn value(&mut self) -> TermId {
        self.program.add_term(Node::Opaque, [], [])
    }

    fn lambda(&mut self, params: Vec<BinderId>, body: TermId) -> TermId {
        if params.is_empty() { body } else { self.program.add_term(Node::Lambda, params, [body]) }
    }

    /// An operator that needs the first `strict` of its operands.
    fn operator(&mut self, operands: &[TermId], strict: usize) -> TermId {
        let head = self.value();
        self.operators.push((head, BinderId::new(operands.len() + strict - 2)));
        self.program.add_term(Node::Apply, [], std::iter::once(head).chain(operands.iter().copied()))
    }
}
