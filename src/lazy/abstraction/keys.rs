//! Which equation a call goes to.
//!
//! A *shape* is a value with its boolean leaves left blank. A *key* is the shape of a callee and of the
//! context that it is called in, and each key has one equation, whose parameters are those leaves:
//!
//! ```text
//! sumFrom z xs = foldl add z xs         the key is  Function(add) Leaf Leaf Callee Function(foldl)
//! sumFrom(z, xs) = foldl[add](z, xs)
//! ```
//!
//! Two cuts keep the keys finite without types, and both err towards 1. A value past the depth becomes
//! a leaf, which says only whether it may return. A long context loses its outermost frames.

use super::circuit::{Circuit, Gate, Wire};
use super::heap::{
    Cell, Context, EMPTY, Env, Frame, GLOBAL, Heap, Inspection, MAIN, Selection, Value, Values,
};
use crate::budget::Limit;
use crate::handle::BinderId;
use crate::lazy::flow::free::Free;
use crate::lazy::flow::uses::{Use, Uses, is_opaque};
use crate::lazy::terms::outline::{LiftedId, Outline};
use crate::lazy::terms::program::{ConstructorId, TermId};
use crate::system::{FunctionId, Lists, MAX_PARAMS};
use hashbrown::{DefaultHashBuilder, HashTable};
use index_vec::{IndexVec, define_index_type};
use std::hash::BuildHasher;

/// The frames that a context keeps, besides the callee's own arguments.
const MAX_FRAMES: usize = 8;

/// The values that the shapes of one key may hold, all told.
const MAX_HELD: usize = 200;

define_index_type! {
    struct KeyId = u32;
}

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

pub(crate) struct Keys<'p> {
    outline: &'p Outline<'p>,
    pub(crate) uses: &'p Uses,
    pub(crate) free: Free,
    depth: usize,
    /// Per top-level definition: whether a call with nothing but leaves can go to its equation at depth 0.
    is_flat: IndexVec<LiftedId, bool>,
    /// The equation of the first key.
    first: FunctionId,
    tokens: Lists<KeyId, Token>,
    ids: HashTable<(KeyId, u64)>,
    hasher: DefaultHashBuilder,
    scratch: Vec<Token>,
}

/// An equation, and the values whose wires are its arguments.
pub(super) struct Call {
    pub(super) equation: FunctionId,
    pub(super) leaves: Values,
}

/// What a key stands for, with a parameter of the equation at each leaf.
pub(super) struct Code {
    /// To be run in [`MAIN`].
    pub(super) term: TermId,
    pub(super) context: Context,
}

impl<'p> Keys<'p> {
    pub(super) fn new(
        outline: &'p Outline<'p>,
        uses: &'p Uses,
        free: Free,
        depth: usize,
        is_flat: IndexVec<LiftedId, bool>,
    ) -> Self {
        let first = outline.flat_equation(outline.lifted.next_idx());
        let (tokens, ids, hasher, scratch) = Default::default();
        Keys { outline, uses, free, depth, is_flat, first, tokens, ids, hasher, scratch }
    }

    pub(crate) fn bytes(&self) -> usize {
        self.free.bytes() + self.tokens.bytes() + self.ids.allocation_size()
    }

    /// An equation's key. One at depth 0 has none.
    pub(crate) fn get(&self, equation: FunctionId) -> Option<&[Token]> {
        let id = equation.index().checked_sub(self.first.index())?;
        (id < self.tokens.len()).then(|| self.tokens.get(KeyId::new(id)))
    }

    pub(super) fn equation(&mut self, key: &[Token]) -> FunctionId {
        if let [arguments @ .., Token::Callee, Token::Function(function)] = key
            && self.is_flat.get(*function) == Some(&true)
            && arguments.len() == self.outline.lifted[*function].arity
            && arguments.iter().all(|&token| token == Token::Leaf)
        {
            return self.outline.flat_equation(*function);
        }
        let hash = self.hasher.hash_one(key);
        let entry = self.ids.entry(hash, |&(id, _)| self.tokens.get(id) == key, |&(_, hash)| hash);
        let (id, _) = *entry.or_insert_with(|| (self.tokens.push(key.iter().copied()), hash)).get();
        self.first + id.index()
    }

    /// The variables that a thunk or a function holds, unless it is neither or they are too many.
    pub(crate) fn held(&self, token: Token) -> Option<&[BinderId]> {
        match token {
            Token::Thunk(term) => self.free.in_thunk(term),
            Token::Function(function) => self.free.in_function(function),
            _ => None,
        }
    }

    /// The call of a thunk or a function, given as its token and its environment.
    pub(super) fn call(
        &mut self,
        heap: &mut Heap,
        callee: Token,
        env: Env,
        context: Context,
    ) -> Result<Call, Limit> {
        let mut tokens = std::mem::take(&mut self.scratch);
        tokens.clear();
        let mut encoder = Encoder { keys: self, heap, tokens, leaves: Values::new(), room: MAX_HELD };
        encoder.call(callee, env, context)?;
        let Encoder { tokens, leaves, .. } = encoder;
        heap.unpaid += 4 + tokens.len() as u64;
        if leaves.len() > MAX_PARAMS {
            return Err(Limit::Size);
        }
        let equation = self.equation(&tokens);
        self.scratch = tokens;
        Ok(Call { equation, leaves })
    }

    /// Sets up the heap to write the equation of a key.
    pub(super) fn open(&self, key: &[Token], heap: &mut Heap, circuit: &mut Circuit) -> Option<Code> {
        let mut decoder = Decoder { keys: self, heap, circuit, tokens: key.iter(), params: 0 };
        let mut frames = Vec::new();
        loop {
            match *decoder.tokens.next()? {
                Token::Callee => break,
                Token::Inspect(inspection) => frames.push(Frame::Inspect(inspection)),
                token => frames.push(Frame::Argument(decoder.value(token)?)),
            }
        }
        let callee = *decoder.tokens.next()?;
        decoder.bind_held(callee, MAIN)?;
        let context = frames.into_iter().rev().fold(EMPTY, |rest, frame| heap.push(frame, rest));
        Some(Code { term: self.code(callee)?.term, context })
    }

    fn code(&self, callee: Token) -> Option<Callee> {
        match callee {
            Token::Thunk(term) => Some(Callee { term, extra: 0 }),
            Token::Function(function) => {
                let lifted = &self.outline.lifted[function];
                Some(Callee { term: lifted.rhs, extra: lifted.arity - lifted.written })
            }
            _ => None,
        }
    }
}

struct Callee {
    term: TermId,
    extra: usize,
}

struct Encoder<'a, 'p, 'h> {
    keys: &'a Keys<'p>,
    heap: &'a mut Heap<'h>,
    tokens: Vec<Token>,
    leaves: Values,
    /// What is left of [`MAX_HELD`].
    room: usize,
}

impl Encoder<'_, '_, '_> {
    fn call(&mut self, callee: Token, env: Env, mut context: Context) -> Result<(), Limit> {
        let keys = self.keys;
        let (Some(held), Some(code)) = (keys.held(callee), keys.code(callee)) else {
            return Err(Limit::Size);
        };
        let params = keys.outline.program.lambdas(code.term).params;
        let is_result_inspected = self.heap.arguments(context, params.len()).1 != EMPTY;
        let wanted = if is_result_inspected { Use::Returned } else { Use::Inspected };
        for position in 0..params.len() + code.extra + MAX_FRAMES {
            let Some((frame, rest)) = self.heap.pop(context) else { break };
            context = rest;
            match (frame, params.get(position)) {
                (Frame::Argument(value), Some(&param)) => self.variable(param, value, wanted, keys.depth),
                (Frame::Argument(value), None) => self.shape(value, keys.depth),
                (Frame::Inspect(inspection), _) => self.tokens.push(Token::Inspect(inspection)),
            }
        }
        self.tokens.extend([Token::Callee, callee]);
        self.held(held, env, wanted, keys.depth);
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
        if self.keys.uses.variables[binder] >= wanted { self.shape(value, depth) } else { self.leaf(value) }
    }

    fn leaf(&mut self, value: Value) {
        self.tokens.push(Token::Leaf);
        self.leaves.push(value);
    }

    /// This recurses on `depth`, which is small.
    fn shape(&mut self, value: Value, depth: usize) {
        let outline = self.keys.outline;
        match value {
            Value::Leaf(_) => self.leaf(value),
            Value::Thunk(term, _) if is_opaque(outline, term) => self.leaf(value),
            Value::Thunk(term, env) => self.closure(value, Token::Thunk(term), env, depth),
            Value::Function(function, env) => self.closure(value, Token::Function(function), env, depth),
            Value::External(binder) if outline.program.external_arity(binder) == Some(0) => self.leaf(value),
            Value::External(binder) => self.tokens.push(Token::External(binder)),
            Value::Constructor(constructor) => self.tokens.push(Token::Constructor(constructor)),
            Value::Endless(constructor) => self.tokens.push(Token::Endless(constructor)),
            Value::Holed(constructor) => self.tokens.push(Token::Holed(constructor)),
            Value::Cell(cell) => self.cell(value, self.heap.cell(cell), depth),
        }
    }

    fn closure(&mut self, value: Value, token: Token, env: Env, depth: usize) {
        match self.keys.held(token) {
            // A closed value, such as a dictionary, is kept at any depth.
            Some([]) => self.tokens.push(token),
            Some(held) if self.has_room(held.len(), depth) => {
                self.tokens.push(token);
                self.held(held, env, Use::Returned, depth - 1);
            }
            _ => self.leaf(value),
        }
    }

    fn cell(&mut self, value: Value, cell: Cell, depth: usize) {
        let (tokens, leaves) = (self.tokens.len(), self.leaves.len());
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
                tokens + 1
            }
            Cell::Guarded(guard, guarded) => {
                self.tokens.push(Token::Guarded);
                self.leaf(Value::Leaf(guard));
                self.shape(guarded, depth);
                tokens + 2
            }
        };
        // Around a leaf, the cell would only make one more key.
        if self.tokens[inner] == Token::Leaf {
            self.tokens.truncate(tokens);
            self.leaves.truncate(leaves);
            self.leaf(value);
        }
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

struct Decoder<'a, 'p, 'h> {
    keys: &'a Keys<'p>,
    heap: &'a mut Heap<'h>,
    circuit: &'a mut Circuit,
    tokens: std::slice::Iter<'a, Token>,
    params: u32,
}

impl Decoder<'_, '_, '_> {
    fn next(&mut self) -> Option<Value> {
        let token = *self.tokens.next()?;
        self.value(token)
    }

    fn value(&mut self, token: Token) -> Option<Value> {
        let cell = match token {
            Token::Leaf => return Some(Value::Leaf(self.param())),
            Token::Thunk(term) => return Some(Value::Thunk(term, self.env(token)?)),
            Token::Function(function) => return Some(Value::Function(function, self.env(token)?)),
            Token::External(binder) => return Some(Value::External(binder)),
            Token::Constructor(constructor) => return Some(Value::Constructor(constructor)),
            Token::Endless(constructor) => return Some(Value::Endless(constructor)),
            Token::Holed(constructor) => return Some(Value::Holed(constructor)),
            Token::Inspect(_) | Token::Callee => return None,
            Token::Data(constructor) => {
                let arity = self.keys.outline.program.constructors[constructor].arity;
                let fields: Values = (0..arity).map(|_| self.next()).collect::<Option<_>>()?;
                Cell::Data(constructor, self.heap.push_arguments(&fields, EMPTY))
            }
            Token::Field(selection) => Cell::Field(selection, self.next()?),
            Token::Guarded => {
                self.tokens.next();
                Cell::Guarded(self.param(), self.next()?)
            }
        };
        Some(self.heap.add(cell))
    }

    fn param(&mut self) -> Wire {
        self.params += 1;
        self.circuit.add(Gate::Param(self.params - 1), &[])
    }

    fn env(&mut self, closure: Token) -> Option<Env> {
        if self.keys.held(closure)?.is_empty() {
            return Some(GLOBAL);
        }
        let env = self.heap.scope(None, false);
        self.bind_held(closure, env)?;
        Some(env)
    }

    fn bind_held(&mut self, closure: Token, env: Env) -> Option<()> {
        for &binder in self.keys.held(closure)? {
            let value = self.next()?;
            self.heap.bind(env, binder, value);
        }
        Some(())
    }
}
