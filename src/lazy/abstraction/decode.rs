//! From a key back to a call, with a parameter of the equation at each leaf.

use super::circuit::{Circuit, Gate, Wire};
use super::heap::{Cell, Context, EMPTY, Env, Frame, GLOBAL, Heap, MAIN, Value, Values};
use super::shapes::{Shapes, Token};
use crate::lazy::terms::program::TermId;

/// What a key stands for.
pub(super) struct Code {
    /// To be run in [`MAIN`].
    pub(super) term: TermId,
    pub(super) context: Context,
}

/// Sets up the heap to write the equation of a key.
pub(super) fn decode(shapes: &Shapes, key: &[Token], heap: &mut Heap, circuit: &mut Circuit) -> Option<Code> {
    let mut decoder = Decoder { shapes, heap, circuit, tokens: key.iter(), params: 0 };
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
    Some(Code { term: shapes.code(callee)?.term, context })
}

struct Decoder<'a, 'p, 'h> {
    shapes: &'a Shapes<'p>,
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
                let arity = self.shapes.outline.program.constructors[constructor].arity;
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
        if self.shapes.held(closure)?.is_empty() {
            return Some(GLOBAL);
        }
        let env = self.heap.scope(None, false);
        self.bind_held(closure, env)?;
        Some(env)
    }

    fn bind_held(&mut self, closure: Token, env: Env) -> Option<()> {
        for &binder in self.shapes.held(closure)? {
            let value = self.next()?;
            self.heap.bind(env, binder, value);
        }
        Some(())
    }
}
