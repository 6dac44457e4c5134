//! What an equation may know of a value.
//!
//! A *shape* is a value with its boolean leaves left blank. A *context* is the shape of a callee and of the
//! stack that it is called in, and each context has one equation, whose parameters are those leaves:
//!
//! ```text
//! sumFrom z xs = foldl add z xs         the context is  Closure(add) Leaf Leaf Callee(foldl)
//! sumFrom(z, xs) = foldl[add](z, xs)
//! ```

use super::heap::{Heap, Inspection, Selection, Value};
use crate::handle::BinderId;
use crate::lazy::flow::free::Free;
use crate::lazy::flow::relevance::{Relevance, Scrutiny};
use crate::lazy::flow::results::Results;
use crate::lazy::flow::structure::Structure;
use crate::lazy::flow::summary_kinds::{SummaryKind, SummaryKinds};
use crate::lazy::terms::outline::{LiftedId, Outline};
use crate::lazy::terms::program::{ConstructorId, Node, Parts, TermId};

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Code {
    Thunk(TermId),
    Function(LiftedId),
}

/// A context is a list of these: the frames, innermost first, and then the callee. An argument's frame is
/// its shape. A shape is followed by the shapes that it holds.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Token {
    Leaf,
    /// It holds its variables.
    Closure(Code),
    External(BinderId),
    Constructor(ConstructorId),
    Data(ConstructorId),
    Field(Selection),
    /// It holds the guard, which is a leaf, and then the value.
    Guarded,
    /// It holds a leaf for each of its bits, and then what else is known.
    Summary(SummaryKind),
    Inspect(Inspection),
    /// It holds its variables too.
    Callee(Code),
}

impl Token {
    /// What is hashed in its place. Different tokens seldom have the same.
    #[inline]
    pub(super) fn digest(self) -> u64 {
        let digest = |kind: u64, index: u32| kind << 32 | u64::from(index);
        let selected = |it: Selection| it.constructor.raw() ^ it.field.rotate_left(16);
        match self {
            Token::Leaf => 0,
            Token::Closure(Code::Thunk(term)) | Token::Callee(Code::Thunk(term)) => digest(1, term.raw()),
            Token::Closure(Code::Function(it)) | Token::Callee(Code::Function(it)) => digest(2, it.raw()),
            Token::External(binder) => digest(3, binder.raw()),
            Token::Constructor(it) | Token::Data(it) => digest(4, it.raw()),
            Token::Field(it) | Token::Inspect(Inspection::Select(it)) => digest(5, selected(it)),
            Token::Summary(SummaryKind::Record(it)) | Token::Inspect(Inspection::Is(it)) => {
                digest(6, it.raw())
            }
            Token::Summary(SummaryKind::Chain(it)) | Token::Inspect(Inspection::IsNot(it)) => {
                digest(7, it.raw())
            }
            Token::Inspect(Inspection::Otherwise { alternative, .. }) => digest(8, alternative.raw()),
            Token::Inspect(Inspection::Spine(it)) => digest(9, it.raw()),
            Token::Inspect(Inspection::Elements(it)) => digest(10, it.raw()),
            Token::Summary(SummaryKind::Function(arguments)) => digest(11, arguments.into()),
            Token::Inspect(Inspection::Fields) | Token::Guarded => digest(12, 0),
        }
    }
}

pub(super) fn holds_summary(tokens: &[Token]) -> bool {
    tokens.iter().any(|token| matches!(token, Token::Summary(_)))
}

pub(super) fn are_leaves(tokens: &[Token]) -> bool {
    tokens.iter().all(|token| matches!(token, Token::Leaf))
}

/// All that decides a value's shape, besides the value.
pub(crate) struct Facts<'p> {
    pub(crate) outline: &'p Outline<'p>,
    pub(crate) relevance: Relevance,
    pub(crate) kinds: SummaryKinds,
    pub(crate) results: &'p Results,
    pub(crate) free: Free,
    pub(crate) depth: usize,
}

/// The code of a function or a thunk. A thunk of a lambda or of an alternative has parameters too.
pub(super) struct Callee<'p> {
    pub(super) params: &'p [BinderId],
    pub(super) body: TermId,
    /// The parameters that it has gained, after the written ones.
    pub(super) extra: usize,
}

impl<'p> Facts<'p> {
    /// The variables that a thunk or a function holds, unless they are too many.
    #[inline]
    pub(crate) fn held(&self, code: Code) -> Option<&[BinderId]> {
        match code {
            Code::Thunk(term) => self.free.in_thunk(term),
            Code::Function(function) => self.free.in_function(function),
        }
    }

    /// Whether a variable is inspected, and not only by being applied.
    pub(crate) fn may_be_data(&self, variable: BinderId) -> bool {
        self.relevance.scrutiny[variable] == Scrutiny::Inspected
            && !matches!(self.kinds.variables[variable].as_slice(), [SummaryKind::Function(_)])
    }

    /// How many arguments a closure is plainly waiting for, as a continuation is.
    pub(super) fn lacks(&self, closure: Code) -> usize {
        let (outline, program) = (self.outline, self.outline.program);
        let (function, given) = match closure {
            Code::Function(function) => (Some(function), 0),
            Code::Thunk(term) => match program.parts(term) {
                Parts { node: Node::Apply, children, .. } => (outline.named(children[0]), children.len() - 1),
                Parts { node: Node::Lambda, .. } => return program.lambdas(term).params.len(),
                _ => return 0,
            },
        };
        function.map_or(0, |function| outline.lifted[function].arity.saturating_sub(given))
    }

    /// Whether nothing can be known of a value but that it may return.
    pub(super) fn is_opaque(&self, heap: &mut Heap, value: Value) -> bool {
        let (program, structure) = (self.outline.program, &self.relevance.structure);
        let (head, given) = match value {
            Value::Thunk(term, _) if structure[term] == Structure::Opaque => return true,
            Value::Thunk(term, env) => match program.parts(term) {
                Parts { node: Node::Apply, children, .. } => {
                    (heap.delay(children[0], env), children.len() - 1)
                }
                _ => return false,
            },
            _ => (value, 0),
        };
        match head {
            Value::Leaf(_) => true,
            Value::External(binder) => program.external_arity(binder) <= Some(given),
            Value::Function(function, _) => {
                let lifted = &self.outline.lifted[function];
                lifted.written <= given && structure[lifted.body] == Structure::Opaque
            }
            _ => given > 0 && heap.summary(head).is_some(),
        }
    }

    #[inline(always)]
    pub(super) fn code(&self, callee: Code) -> Callee<'p> {
        match callee {
            Code::Thunk(term) => match self.outline.program.parts(term) {
                Parts { node: Node::Lambda | Node::Alternative(_), bound, children } => {
                    Callee { params: bound, body: children[0], extra: 0 }
                }
                _ => Callee { params: &[], body: term, extra: 0 },
            },
            Code::Function(function) => {
                let (lifted, params) = (&self.outline.lifted[function], self.outline.params(function));
                Callee { params, body: lifted.body, extra: lifted.arity - lifted.written }
            }
        }
    }
}
