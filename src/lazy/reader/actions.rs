//! What the grammar's actions build.

use super::control::branch;
use super::lexer;
use super::patterns::{Alternative, Pattern};
use super::surface::{Operator, Surface, Use};
use crate::handle::BinderId;
use crate::lazy::terms::program::{
    CONS, Constructor, ConstructorId, NIL, Node, Origin, Program, Tag, TermId,
};
use crate::syntax::source::{Source, Span};
use crate::system::MAX_PARAMS;

/// The prelude's constructor that a pair stands for, whatever the text calls by this name.
pub(super) const PAIR: &str = "MkPair";

pub(super) struct Reader<'t> {
    pub(super) source: Source<'t>,
    pub(super) program: Program,
    pub(super) surface: Surface,
    /// The stacks, which hold the elements of the lists that are being parsed.
    pub(super) terms: Vec<TermId>,
    pub(super) binders: Vec<BinderId>,
    pub(super) fields: Vec<Field>,
    pub(super) patterns: Vec<Pattern>,
    pub(super) alternatives: Vec<Alternative>,
    /// The name of the last `data` declaration.
    pub(super) data_type: Span,
    /// The primitives behind the operators, which no name can hide.
    negation: BinderId,
    logical: BinderId,
    arithmetic: BinderId,
}

/// A field of a constructor in a `data` declaration.
pub(super) struct Field {
    pub(super) span: Span,
    pub(super) is_strict: bool,
}

/// Takes a list of `count` elements off a stack.
pub(super) fn pop<T>(stack: &mut Vec<T>, count: u32) -> std::vec::Drain<'_, T> {
    stack.drain(stack.len() - count as usize..)
}

impl<'t> Reader<'t> {
    pub(super) fn new(source: Source<'t>) -> Self {
        let (mut program, mut surface) = (Program::empty(), Surface::default());
        let [negation, logical, arithmetic] = [&[true][..], &[true, false], &[true, true]].map(|strict| {
            surface.binders.push(Span::default());
            program.add_binder("operator", 0, Origin::Primitive(strict.into()))
        });
        Reader {
            source,
            program,
            surface,
            terms: Vec::new(),
            binders: Vec::new(),
            fields: Vec::new(),
            patterns: Vec::new(),
            alternatives: Vec::new(),
            data_type: Span::default(),
            negation,
            logical,
            arithmetic,
        }
    }

    // Binders

    pub(super) fn add_binder(&mut self, span: Span, origin: Origin) -> BinderId {
        self.placed_binder(&self.source.name(span), span, origin)
    }

    fn placed_binder(&mut self, name: &str, span: Span, origin: Origin) -> BinderId {
        self.surface.binders.push(span);
        let place = self.source.place(span.0);
        let binder = self.program.add_binder(name, place.line, origin);
        self.program.variables[binder].column = place.column;
        binder
    }

    pub(super) fn binder(&mut self, span: Span) -> BinderId {
        self.add_binder(span, Origin::Bound)
    }

    /// A binder where other dialects allow a pattern.
    pub(super) fn param(&mut self, span: Span) -> BinderId {
        if self.source.slice(span).starts_with(char::is_uppercase) {
            self.surface.capitalised.push(span);
        }
        self.binder(span)
    }

    // Definitions

    pub(super) fn definition(&mut self, name: BinderId, params: u32, body: TermId) -> BinderId {
        let mut rhs = body;
        if params > 0 {
            self.surface.functions.push(name);
            rhs = self.lambda(params, body);
        }
        self.program.variables[name].rhs = Some(rhs);
        name
    }

    pub(super) fn define(&mut self, binder: BinderId) {
        self.program.variables[binder].is_top_level = true;
        if let Some(rhs) = self.program.variables[binder].rhs {
            self.program.add_definition(binder, rhs);
        }
    }

    pub(super) fn declare(&mut self, name: Span, fields: u32) {
        let mut fields = Vec::from_iter(pop(&mut self.fields, fields));
        if let [.., word, _classes] = &fields[..]
            && self.source.slice(word.span) == "deriving"
        {
            fields.truncate(fields.len() - 2);
        }
        let strict = (0..fields.len()).filter(|&field| fields[field].is_strict).collect();
        let tag = Tag::Named(self.source.name(name).into());
        let constructor =
            self.program.add_constructor(Constructor { tag, spelling: None, arity: fields.len(), strict });
        let binder = self.add_binder(name, Origin::Constructor);
        let term = self.program.add_term(Node::Constructor(constructor), [], []);
        self.definition(binder, 0, term);
        self.define(binder);
        self.surface.types.push((binder, self.data_type));
    }

    pub(super) fn let_in(&mut self, recursive: bool, definitions: u32, body: TermId) -> TermId {
        let binders = pop(&mut self.binders, definitions);
        self.terms.extend(binders.as_slice().iter().filter_map(|&binder| self.program.variables[binder].rhs));
        self.terms.push(body);
        self.program.add_term(Node::Let { recursive }, binders, pop(&mut self.terms, definitions + 1))
    }

    // Expressions

    /// It stays opaque until its name is resolved.
    pub(super) fn variable(&mut self, span: Span) -> TermId {
        let term = self.literal();
        self.surface.uses.push(Use { term, span });
        term
    }

    /// Warns of `2x`, which is two arguments.
    pub(super) fn number(&mut self, span: Span) {
        if let Some(next) = lexer::touching(self.source.text, span.1) {
            let message = format!(
                "{} touches {}, but they are read apart",
                self.source.show(next),
                self.source.show(span)
            );
            self.source.warn(next, message, "put a space or an operator between them");
        }
    }

    pub(super) fn literal(&mut self) -> TermId {
        self.program.add_term(Node::Opaque, [], [])
    }

    pub(super) fn lambda(&mut self, params: u32, body: TermId) -> TermId {
        self.program.add_term(Node::Lambda, pop(&mut self.binders, params), [body])
    }

    pub(super) fn apply(&mut self, terms: u32) -> TermId {
        self.program.add_term(Node::Apply, [], pop(&mut self.terms, terms))
    }

    /// Stacks an argument. It gets a binder, unless it is a name or a number.
    pub(super) fn argument(&mut self, start: u32, term: TermId) {
        if self.program.nodes[term] != Node::Opaque || !self.program.children(term).is_empty() {
            let binder = self.placed_binder("argument", Span(start, start), Origin::Argument);
            self.program.set_argument(term, binder);
        }
        self.terms.push(term);
    }

    pub(super) fn conditional(&mut self, condition: TermId, then: TermId, otherwise: TermId) -> TermId {
        branch(&mut self.program, condition, &[then, otherwise])
    }

    pub(super) fn negation(&mut self, span: Span, operand: TermId) -> TermId {
        self.operator(self.negation, span, &[operand])
    }

    pub(super) fn logical(&mut self, left: TermId, span: Span, right: TermId) -> TermId {
        self.operator(self.logical, span, &[left, right])
    }

    /// Also a comparison.
    pub(super) fn arithmetic(&mut self, left: TermId, span: Span, right: TermId) -> TermId {
        self.operator(self.arithmetic, span, &[left, right])
    }

    fn operator(&mut self, primitive: BinderId, span: Span, operands: &[TermId]) -> TermId {
        let term = self.call(Node::Var(primitive), operands);
        self.surface.operators.push(Operator { term, span });
        term
    }

    fn call(&mut self, head: Node, arguments: &[TermId]) -> TermId {
        let head = self.program.add_term(head, [], []);
        if arguments.is_empty() {
            return head;
        }
        self.program.add_term(Node::Apply, [], std::iter::once(head).chain(arguments.iter().copied()))
    }

    // Constructors

    pub(super) fn bracketed(&mut self, name: &str, arity: usize) -> ConstructorId {
        self.program.add_lazy_constructor(Tag::Bracketed(name.into()), arity)
    }

    /// `None` if the tag is not a whole number of a sensible size.
    pub(super) fn numbered(&mut self, tag: Span, arity: usize) -> Option<ConstructorId> {
        let tag = Tag::Numbered(self.source.slice(tag).parse().ok()?);
        Some(self.program.add_lazy_constructor(tag, arity))
    }

    /// A pair is the prelude's, and any other is named as in Haskell: `()`, `(,,)` and so on.
    pub(super) fn tuple_constructor(&mut self, arity: usize) -> ConstructorId {
        match arity {
            2 => self.bracketed(PAIR, 2),
            _ => self.bracketed(&format!("({})", ",".repeat(arity.saturating_sub(1))), arity),
        }
    }

    pub(super) fn pack(&mut self, tag: Span, arity: Span) -> TermId {
        let constructor = match self.source.slice(arity).parse() {
            Ok(arity @ 0..=MAX_PARAMS) => self.numbered(tag, arity),
            _ => None,
        };
        self.program.add_term(constructor.map_or(Node::Opaque, Node::Constructor), [], [])
    }

    pub(super) fn tuple(&mut self, fields: u32) -> TermId {
        let fields = Vec::from_iter(pop(&mut self.terms, fields));
        if fields.len() > MAX_PARAMS {
            return self.program.add_term(Node::Opaque, [], fields);
        }
        let constructor = self.tuple_constructor(fields.len());
        self.call(Node::Constructor(constructor), &fields)
    }

    pub(super) fn cons(&mut self, head: TermId, tail: TermId) -> TermId {
        let cons = self.bracketed(CONS, 2);
        self.call(Node::Constructor(cons), &[head, tail])
    }

    pub(super) fn list(&mut self, elements: u32) -> TermId {
        let elements = Vec::from_iter(pop(&mut self.terms, elements));
        let nil = self.bracketed(NIL, 0);
        let empty = self.call(Node::Constructor(nil), &[]);
        elements.into_iter().rfold(empty, |tail, head| self.cons(head, tail))
    }
}
