//! What an equation may know of a value.
//!
//! A *shape* is a value with its boolean leaves left blank. A *calling context* is the shape of a callee and
//! of the stack that it is called under. Each has one equation, whose parameters are the blanks:
//!
//! ```text
//! sumFrom z xs = foldl add z xs         the context is  Closure(add) Leaf Leaf Callee(foldl)
//! sumFrom(z, xs) = foldl[add](z, xs)
//! ```

use super::heap::{Env, Heap, Inspection, Selection, Value};
use crate::handle::BinderId;
use crate::lazy::flow::free::Free;
use crate::lazy::flow::graph::Graph;
use crate::lazy::flow::relevance::{Relevance, Scrutiny};
use crate::lazy::flow::structure::Structure;
use crate::lazy::flow::summary_kinds::{SummaryKind, SummaryKinds};
use crate::lazy::terms::outline::{LiftedId, Outline};
use crate::lazy::terms::program::{ConstructorId, TermId};
use crate::lazy::terms::view::{Alternative, View};

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Code {
    Thunk(TermId),
    Function(LiftedId),
}

impl Code {
    /// The code and the environment of a value that is a closure.
    pub(super) fn of(value: Value) -> Option<(Code, Env)> {
        match value {
            Value::Thunk(term, env) => Some((Code::Thunk(term), env)),
            Value::Function(function, env) => Some((Code::Function(function), env)),
            _ => None,
        }
    }

    /// What the log calls this code.
    pub(super) fn name(self, outline: &Outline) -> String {
        match self {
            Code::Thunk(term) => format!("{}#{}", outline.name_around(term), term.index()),
            Code::Function(function) => outline.name(function).into(),
        }
    }
}

/// A calling context is a list of tokens: the frames, innermost first, and then the callee. An argument's
/// frame is its shape. Each token is followed by the shapes that it holds.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Token {
    Leaf,
    /// Holds the closure's variables.
    Closure(Code),
    External(BinderId),
    Constructor(ConstructorId),
    /// Holds the fields.
    Data(ConstructorId),
    /// Holds the value that the field is selected from.
    Field(Selection),
    /// Holds the guard, which is a leaf, and then the value.
    Guarded,
    /// Holds a leaf for each bit, and then what else is known of the value.
    Summary(SummaryKind),
    Inspect(Inspection),
    /// Holds the callee's variables.
    Callee(Code),
}

impl Token {
    /// What the log calls this token.
    pub(super) fn name(self, outline: &Outline) -> String {
        match self {
            Token::Leaf => "_".into(),
            Token::Closure(code) | Token::Callee(code) => code.name(outline),
            Token::External(binder) => outline.program.name_of(binder).into(),
            Token::Constructor(it) | Token::Data(it) => outline.program.constructors[it].name(),
            Token::Summary(kind) => format!("({})", kind.name(outline.program)),
            Token::Field(_) | Token::Guarded | Token::Inspect(_) => format!("({self:?})"),
        }
    }
}

pub(super) fn holds_summary(tokens: &[Token]) -> bool {
    tokens.iter().any(|token| matches!(token, Token::Summary(_)))
}

/// What is known of the program before any equation is written. It decides the shape of each value.
pub(crate) struct Facts<'p> {
    pub(crate) outline: &'p Outline<'p>,
    pub(crate) graph: Graph,
    pub(crate) relevance: Relevance,
    pub(crate) kinds: SummaryKinds,
    pub(crate) free: Free,
    pub(crate) depth: usize,
}

/// The code of a function or a thunk. A thunk of a lambda or of an alternative has parameters too.
pub(super) struct Callee<'p> {
    pub(super) params: &'p [BinderId],
    pub(super) body: TermId,
    /// How many parameters eta-expansion adds after the written ones.
    pub(super) eta_params: usize,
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

    /// How many arguments a closure is plainly waiting for, as a lambda or a partial application is.
    pub(super) fn lacks(&self, closure: Code) -> usize {
        let (outline, program) = (self.outline, self.outline.program);
        let (function, given) = match closure {
            Code::Function(function) => (Some(function), 0),
            Code::Thunk(term) => match program.view(term) {
                View::Apply { function, arguments } => (outline.named(function), arguments.len()),
                View::Lambda { .. } => return program.lambdas(term).params.len(),
                _ => return 0,
            },
        };
        function.map_or(0, |function| outline.lifted[function].arity.saturating_sub(given))
    }

    /// Whether a closure returns at once, as a function or a constructor with lazy fields does.
    pub(super) fn is_value(&self, closure: Code) -> bool {
        matches!(closure, Code::Thunk(term) if self.outline.lazy_fields(term).is_some())
            || self.lacks(closure) > 0
    }

    /// Whether nothing can be known of a value but that it may return.
    pub(super) fn is_opaque(&self, heap: &mut Heap, value: Value) -> bool {
        let (program, structure) = (self.outline.program, &self.relevance.structure);
        let (head, given) = match value {
            Value::Thunk(term, _) if structure[term] == Structure::Opaque => return true,
            Value::Thunk(term, env) => match program.view(term) {
                View::Apply { function, arguments } => (heap.delay(function, env), arguments.len()),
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
            Code::Thunk(term) => match self.outline.program.view(term) {
                View::Lambda { params, body }
                | View::Alternative(Alternative { variables: params, body, .. }) => {
                    Callee { params, body, eta_params: 0 }
                }
                _ => Callee { params: &[], body: term, eta_params: 0 },
            },
            Code::Function(function) => {
                let (lifted, params) = (&self.outline.lifted[function], self.outline.params(function));
                Callee { params, body: lifted.body, eta_params: lifted.arity - lifted.written }
            }
        }
    }
}
