//! What the grammar's actions build.

use super::control::choice;
use super::surface::{Occurrence, Operation, Surface};
use super::{lexer, literals};
use crate::handle::BinderId;
use crate::lazy::terms::literals::{Literal, Number, Operator};
use crate::lazy::terms::program::{
    CONS, Constructor, ConstructorId, NIL, Node, Origin, Program, Tag, TermId, Test,
};
use crate::lazy::terms::texts::{OWN_TEXT, Place};
use crate::lazy::terms::view::View;
use crate::syntax::source::{Source, Span};
use crate::system::MAX_PARAMS;
use smallvec::SmallVec;
use std::collections::VecDeque;

/// A pair in brackets is the prelude's constructor of this name, even if the text defines the name anew.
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
    /// A primitive for each operator that the text has used so far.
    primitives: Vec<BinderId>,
}

/// A field of a constructor in a `data` declaration.
pub(super) struct Field {
    pub(super) span: Span,
    pub(super) is_strict: bool,
}

pub(super) struct Alternative {
    pub(super) span: Span,
    pub(super) pattern: Pattern,
    pub(super) body: TermId,
}

pub(super) struct Pattern {
    pub(super) outermost: Check,
    /// The checks of the nested patterns, in the order of the text, each with the variable that it looks at.
    pub(super) inner: VecDeque<(BinderId, Check)>,
}

/// One test of a pattern. If the pattern has a `name`, the test stays opaque until the program is linked.
pub(super) struct Check {
    pub(super) test: Test,
    pub(super) name: Option<Span>,
    pub(super) number: Option<Number>,
    pub(super) bound: Bound,
}

pub(super) type Bound = SmallVec<[BinderId; 4]>;

/// Takes a list of `count` elements off a stack.
pub(super) fn pop<T>(stack: &mut Vec<T>, count: u32) -> std::vec::Drain<'_, T> {
    stack.drain(stack.len() - count as usize..)
}

impl<'t> Reader<'t> {
    pub(super) fn new(source: Source<'t>) -> Self {
        Reader {
            source,
            program: Program::empty(),
            surface: Surface::default(),
            terms: Vec::new(),
            binders: Vec::new(),
            fields: Vec::new(),
            patterns: Vec::new(),
            alternatives: Vec::new(),
            data_type: Span::default(),
            primitives: Vec::new(),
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

    /// Makes a binder at a place where other dialects allow a pattern.
    pub(super) fn param(&mut self, span: Span) -> BinderId {
        if self.source.slice(span).starts_with(char::is_uppercase) {
            self.surface.capitalised.push(span);
        }
        self.add_binder(span, Origin::Bound)
    }

    // Definitions

    pub(super) fn definition(&mut self, name: BinderId, params: u32, body: TermId, end: u32) -> BinderId {
        let mut rhs = body;
        if params > 0 {
            self.surface.functions.push(name);
            rhs = self.lambda(params, body);
            self.written(self.surface.binders[name].0, rhs, end);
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
        self.definition(binder, 0, term, name.1);
        self.define(binder);
        self.surface.types.push((binder, self.data_type));
    }

    /// Ends a `data` declaration, which has the last `count` constructors.
    pub(super) fn declaration(&mut self, count: u32) {
        let declared = &self.surface.types[self.surface.types.len() - count as usize..];
        let names = declared.iter().map(|&(binder, _)| self.program.name_of(binder).into()).collect();
        self.program.declarations.add(names);
    }

    pub(super) fn let_in(&mut self, recursive: bool, definitions: u32, body: TermId) -> TermId {
        let binders = pop(&mut self.binders, definitions);
        self.terms.extend(binders.as_slice().iter().filter_map(|&binder| self.program.variables[binder].rhs));
        self.terms.push(body);
        self.program.add_term(Node::Let { recursive }, binders, pop(&mut self.terms, definitions + 1))
    }

    // Expressions

    /// Notes the offsets between which a term stands.
    pub(super) fn written(&mut self, start: u32, term: TermId, end: u32) -> TermId {
        let at = self.source.place(start);
        let place = Place { text: OWN_TEXT, line: at.line, column: at.column, start, end };
        self.program.texts.set_place(term, place);
        term
    }

    /// Makes a use of a name. The term stays opaque until the name is resolved.
    pub(super) fn variable(&mut self, span: Span) -> TermId {
        let term = self.program.add_term(Node::Opaque, [], []);
        self.surface.uses.push(Occurrence { term, span });
        term
    }

    /// Reads a number, and warns of `2x`, which is two arguments.
    pub(super) fn number(&mut self, span: Span) -> Number {
        if let Some(next) = lexer::touching(self.source.text, span.1) {
            let (name, number) = (self.source.show(next), self.source.show(span));
            let message = format!("{name} touches {number}, but they are read apart");
            self.source.warn(next, message, "put a space or an operator between them");
        }
        literals::number(self.source.slice(span))
    }

    pub(super) fn literal(&mut self, literal: Literal) -> TermId {
        let term = self.program.add_term(Node::Opaque, [], []);
        self.program.literals.push((term, literal));
        term
    }

    pub(super) fn lambda(&mut self, params: u32, body: TermId) -> TermId {
        self.program.add_term(Node::Lambda, pop(&mut self.binders, params), [body])
    }

    pub(super) fn apply(&mut self, terms: u32) -> TermId {
        self.program.add_term(Node::Apply, [], pop(&mut self.terms, terms))
    }

    /// Stacks an argument. It gets a binder, unless it is a name or a number.
    pub(super) fn argument(&mut self, start: u32, term: TermId) {
        if !matches!(self.program.view(term), View::Opaque { fields: [] }) {
            let binder = self.placed_binder("argument", Span(start, start), Origin::Argument);
            self.program.set_argument(term, binder);
        }
        self.terms.push(term);
    }

    pub(super) fn negation(&mut self, span: Span, right: TermId) -> TermId {
        let head = self.primitive(Operator::Negate);
        let term = self.call(head, &[right]);
        self.operation(Operation { term, span, left: None, right })
    }

    pub(super) fn conjunction(&mut self, left: TermId, span: Span, right: TermId) -> TermId {
        let no = self.literal(Literal::Truth(false));
        let term = choice(&mut self.program, left, right, no);
        self.operation(Operation { term, span, left: Some(left), right })
    }

    pub(super) fn disjunction(&mut self, left: TermId, span: Span, right: TermId) -> TermId {
        let yes = self.literal(Literal::Truth(true));
        let term = choice(&mut self.program, left, yes, right);
        self.operation(Operation { term, span, left: Some(left), right })
    }

    /// Applies an operator of arithmetic, or a comparison.
    pub(super) fn arithmetic(&mut self, left: TermId, span: Span, right: TermId) -> TermId {
        let head = self.primitive(literals::binary_operator(self.source.slice(span)));
        let term = self.call(head, &[left, right]);
        self.operation(Operation { term, span, left: Some(left), right })
    }

    fn operation(&mut self, operation: Operation) -> TermId {
        self.surface.operations.push(operation);
        operation.term
    }

    /// The primitive behind an operator, which no name can hide.
    fn primitive(&mut self, operator: Operator) -> Node {
        let program = &mut self.program;
        if let Some(&binder) = self.primitives.iter().find(|&&it| program.operator(it) == Some(operator)) {
            return Node::Var(binder);
        }
        let strict = vec![true; if operator == Operator::Negate { 1 } else { 2 }];
        let binder = program.add_binder("operator", 0, Origin::Primitive(strict.into()));
        program.variables[binder].operator = Some(operator);
        self.surface.binders.push(Span::default());
        self.primitives.push(binder);
        Node::Var(binder)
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

    /// A pair is the prelude's `MkPair`. Any other tuple is named as in Haskell: `()`, `(,,)` and so on.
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
