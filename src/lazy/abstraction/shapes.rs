//! What an equation may know of a value.
//!
//! A *shape* is a value with its boolean leaves left blank. A *key* is the shape of a callee and of the
//! context that it is called in, and each key has one equation, whose parameters are those leaves:
//!
//! ```text
//! sumFrom z xs = foldl add z xs         the key is  Function(add) Leaf Leaf Callee Function(foldl)
//! sumFrom(z, xs) = foldl[add](z, xs)
//! ```

use super::heap::{Heap, Inspection, Selection, Value};
use crate::handle::BinderId;
use crate::lazy::flow::free::Free;
use crate::lazy::flow::uses::Uses;
use crate::lazy::flow::yields::Yield;
use crate::lazy::terms::outline::{LiftedId, Outline};
use crate::lazy::terms::program::{ConstructorId, Node, Parts, TermId};

/// A key is a list of these: the frames, innermost first, then [`Token::Callee`] and the callee. An
/// argument's frame is its shape. A shape is followed by the shapes that it holds.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Token {
    Leaf,
    Thunk(TermId),
    Function(LiftedId),
    External(BinderId),
    Constructor(ConstructorId),
    Endless(ConstructorId),
    Holed(ConstructorId),
    Data(ConstructorId),
    Field(Selection),
    /// It holds the guard, which is a leaf, and then the value.
    Guarded,
    Inspect(Inspection),
    Callee,
}

pub(super) fn are_leaves(tokens: &[Token]) -> bool {
    tokens.iter().all(|&token| token == Token::Leaf)
}

/// All that decides a value's shape, besides the value.
pub(crate) struct Shapes<'p> {
    pub(super) outline: &'p Outline<'p>,
    pub(crate) uses: &'p Uses,
    pub(super) free: Free,
    pub(super) depth: usize,
}

/// The code of a thunk or a function.
pub(super) struct Callee<'p> {
    pub(super) term: TermId,
    pub(super) params: &'p [BinderId],
    pub(super) body: TermId,
    /// The parameters that it has gained, after the written ones.
    pub(super) extra: usize,
}

impl<'p> Shapes<'p> {
    /// The variables that a thunk or a function holds, unless it is neither or they are too many.
    pub(crate) fn held(&self, token: Token) -> Option<&[BinderId]> {
        match token {
            Token::Thunk(term) => self.free.in_thunk(term),
            Token::Function(function) => self.free.in_function(function),
            _ => None,
        }
    }

    /// Whether a closure is plainly waiting for arguments, as a continuation is.
    pub(super) fn is_function(&self, closure: Token) -> bool {
        let (outline, program) = (self.outline, self.outline.program);
        let (function, given) = match closure {
            Token::Function(function) => (Some(function), 0),
            Token::Thunk(term) => match program.parts(term) {
                Parts { node: Node::Apply, children, .. } => match program.nodes[children[0]] {
                    Node::Var(head) => (outline.lifted_as[head], children.len() - 1),
                    _ => return false,
                },
                Parts { node, .. } => return node == Node::Lambda,
            },
            _ => return false,
        };
        function.is_some_and(|function| outline.lifted[function].arity > given)
    }

    /// Whether nothing can be known of a value but that it may return.
    pub(super) fn is_opaque(&self, heap: &mut Heap, value: Value) -> bool {
        let (program, yields) = (self.outline.program, &self.uses.yields);
        let (head, given) = match value {
            Value::Thunk(term, _) if yields[term] == Yield::Opaque => return true,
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
                lifted.written <= given && yields[lifted.body] == Yield::Opaque
            }
            _ => false,
        }
    }

    pub(super) fn code(&self, callee: Token) -> Option<Callee<'p>> {
        match callee {
            Token::Thunk(term) => Some(match self.outline.program.parts(term) {
                Parts { node: Node::Lambda, bound, children } => {
                    Callee { term, params: bound, body: children[0], extra: 0 }
                }
                _ => Callee { term, params: &[], body: term, extra: 0 },
            }),
            Token::Function(function) => {
                let (lifted, params) = (&self.outline.lifted[function], self.outline.params(function));
                Some(Callee {
                    term: lifted.rhs,
                    params,
                    body: lifted.body,
                    extra: lifted.arity - lifted.written,
                })
            }
            _ => None,
        }
    }
}
