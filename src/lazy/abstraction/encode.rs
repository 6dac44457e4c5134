//! From a call to its key.
//!
//! Two rules keep the keys finite without types, and both err towards 1. A value past the depth becomes
//! a leaf, which says only whether it may return, and so does a thunk inside one of the same code, as
//! an accumulator is. A long context loses its outermost frames.

use super::heap::{Cell, Context, EMPTY, Env, Frame, Heap, Value, Values};
use super::shapes::{Shapes, Token, are_leaves};
use crate::budget::Limit;
use crate::handle::BinderId;
use crate::lazy::flow::uses::Use;
use crate::lazy::flow::yields::Yield;
use smallvec::SmallVec;

/// The frames that a context keeps, besides the callee's own arguments.
const MAX_FRAMES: usize = 8;

/// The values that the shapes of one key may hold, all told.
const MAX_HELD: usize = 200;

/// Makes `key` that of a call, and returns the values at its leaves.
pub(super) fn encode(
    shapes: &Shapes,
    heap: &mut Heap,
    callee: Token,
    env: Env,
    context: Context,
    key: &mut Vec<Token>,
) -> Result<Values, Limit> {
    key.clear();
    let (leaves, around) = Default::default();
    let mut encoder = Encoder { shapes, heap, tokens: key, leaves, around, room: MAX_HELD };
    encoder.call(callee, env, context)?;
    Ok(encoder.leaves)
}

/// How far an encoder has got.
#[derive(Clone, Copy)]
struct Mark {
    tokens: usize,
    leaves: usize,
}

struct Encoder<'a, 'p, 'h> {
    shapes: &'a Shapes<'p>,
    heap: &'a mut Heap<'h>,
    tokens: &'a mut Vec<Token>,
    leaves: Values,
    /// The closures that hold the value at hand.
    around: SmallVec<[Token; 8]>,
    /// What is left of [`MAX_HELD`].
    room: usize,
}

impl Encoder<'_, '_, '_> {
    fn call(&mut self, callee: Token, env: Env, context: Context) -> Result<(), Limit> {
        let shapes = self.shapes;
        let (Some(held), Some(code)) = (shapes.held(callee), shapes.code(callee)) else {
            return Err(Limit::Size);
        };
        let (arguments, mut rest) = self.heap.arguments(context, code.params.len());
        if shapes.uses.yields[code.body] == Yield::Opaque && code.extra == 0 {
            rest = EMPTY;
        }
        let wanted = if rest == EMPTY { Use::Inspected } else { Use::Returned };
        for (&param, &argument) in code.params.iter().zip(&arguments) {
            self.variable(param, argument, wanted, shapes.depth);
        }
        for _ in arguments.len()..code.params.len() + code.extra + MAX_FRAMES {
            let Some((frame, outer)) = self.heap.pop(rest) else { break };
            rest = outer;
            match frame {
                Frame::Argument(value) => self.shape(value, shapes.depth),
                Frame::Inspect(inspection) => self.tokens.push(Token::Inspect(inspection)),
            }
        }
        self.tokens.extend([Token::Callee, callee]);
        self.held(held, env, wanted, shapes.depth);
        Ok(())
    }

    fn held(&mut self, held: &[BinderId], env: Env, wanted: Use, depth: usize) {
        for &binder in held {
            let value = self.heap.lookup(env, binder);
            self.variable(binder, value, wanted, depth);
        }
    }

    /// A variable's value keeps its shape only if the variable has the use that is `wanted`.
    fn variable(&mut self, binder: BinderId, value: Value, wanted: Use, depth: usize) {
        if self.shapes.uses.variables[binder] >= wanted { self.shape(value, depth) } else { self.leaf(value) }
    }

    fn leaf(&mut self, value: Value) {
        self.tokens.push(Token::Leaf);
        self.leaves.push(value);
    }

    /// This recurses on `depth`, which is small.
    fn shape(&mut self, value: Value, depth: usize) {
        match value {
            Value::Leaf(_) => self.leaf(value),
            _ if self.shapes.is_opaque(self.heap, value) => self.leaf(value),
            Value::Thunk(term, env) => self.closure(value, Token::Thunk(term), env, depth),
            Value::Function(function, env) => self.closure(value, Token::Function(function), env, depth),
            Value::External(binder) => self.tokens.push(Token::External(binder)),
            Value::Constructor(constructor) => self.tokens.push(Token::Constructor(constructor)),
            Value::Endless(constructor) => self.tokens.push(Token::Endless(constructor)),
            Value::Holed(constructor) => self.tokens.push(Token::Holed(constructor)),
            Value::Cell(cell) => self.cell(value, self.heap.cell(cell), depth),
        }
    }

    fn closure(&mut self, value: Value, token: Token, env: Env, depth: usize) {
        match self.shapes.held(token) {
            // A closed value, such as a dictionary, is kept at any depth.
            Some([]) => self.tokens.push(token),
            Some(_) if self.around.contains(&token) && !self.shapes.is_function(token) => self.leaf(value),
            Some(held) if self.has_room(held.len(), depth) => {
                let mark = self.mark();
                self.tokens.push(token);
                self.around.push(token);
                self.held(held, env, Use::Returned, depth - 1);
                self.around.pop();
                if let Token::Thunk(term) = token
                    && self.shapes.uses.yields[term] <= Yield::Derived
                    && are_leaves(&self.tokens[mark.tokens + 1..])
                {
                    self.retract(mark);
                    self.leaf(value);
                }
            }
            _ => self.leaf(value),
        }
    }

    fn cell(&mut self, value: Value, cell: Cell, depth: usize) {
        let mark = self.mark();
        let inner = match cell {
            Cell::Data(constructor, fields) => {
                let fields = self.heap.arguments(fields, usize::MAX).0;
                if !self.has_room(fields.len(), depth) {
                    return self.leaf(value);
                }
                self.tokens.push(Token::Data(constructor));
                return fields.into_iter().for_each(|field| self.shape(field, depth - 1));
            }
            Cell::Field(..) if !self.has_room(1, depth) => return self.leaf(value),
            Cell::Field(selection, owner) => {
                self.tokens.push(Token::Field(selection));
                self.shape(owner, depth - 1);
                mark.tokens + 1
            }
            Cell::Guarded(guard, guarded) => {
                self.tokens.push(Token::Guarded);
                self.leaf(Value::Leaf(guard));
                self.shape(guarded, depth);
                mark.tokens + 2
            }
        };
        // Around a leaf, the cell would only make one more key.
        if self.tokens[inner] == Token::Leaf {
            self.retract(mark);
            self.leaf(value);
        }
    }

    fn mark(&self) -> Mark {
        Mark { tokens: self.tokens.len(), leaves: self.leaves.len() }
    }

    fn retract(&mut self, mark: Mark) {
        self.tokens.truncate(mark.tokens);
        self.leaves.truncate(mark.leaves);
    }

    /// Takes room for this many values inside a shape, if there is any.
    fn has_room(&mut self, values: usize, depth: usize) -> bool {
        let fits = depth > 0 && values <= self.room;
        if fits {
            self.room -= values;
        }
        fits
    }
}
