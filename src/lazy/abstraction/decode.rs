//! From a calling context back to a call, with a parameter of the equation at each leaf.

use super::circuit::{Circuit, Gate, Wire, Wires};
use super::heap::{Cell, EMPTY, Env, Frame, GLOBAL, Heap, MAIN, Stack, Value, Values};
use super::shapes::{Code, Facts, Token};
use super::summaries::width;
use smallvec::SmallVec;

/// The call that a calling context stands for. The callee's variables are bound in [`MAIN`].
pub(super) struct Decoded {
    pub(super) callee: Code,
    pub(super) stack: Stack,
    pub(super) params: Wires,
    /// The leaves of frame `i` are `params[bounds[i]..bounds[i + 1]]`.
    pub(super) bounds: SmallVec<[usize; 8]>,
}

/// Sets up the heap to write the equation of a calling context. `None` for tokens that the encoder cannot
/// have written, which would be a fault of rmbf.
pub(super) fn decode(
    facts: &Facts,
    tokens: &[Token],
    heap: &mut Heap,
    circuit: &mut Circuit,
) -> Option<Decoded> {
    let mut decoder = Decoder { facts, heap, circuit, tokens: tokens.iter(), params: Wires::new() };
    let mut frames = SmallVec::<[Frame; 8]>::new();
    let mut bounds = SmallVec::new();
    let callee = loop {
        bounds.push(decoder.params.len());
        match decoder.token()? {
            Token::Callee(callee) => break callee,
            Token::Inspect(inspection) => frames.push(Frame::Inspect(inspection)),
            token => frames.push(Frame::Argument(decoder.value(token)?)),
        }
    };
    decoder.bind_held(callee, MAIN)?;
    let Decoder { params, .. } = decoder;
    let stack = frames.into_iter().rev().fold(EMPTY, |rest, frame| heap.push(frame, rest));
    Some(Decoded { callee, stack, params, bounds })
}

struct Decoder<'a, 'p, 'h> {
    facts: &'a Facts<'p>,
    heap: &'a mut Heap<'h>,
    circuit: &'a mut Circuit,
    tokens: std::slice::Iter<'a, Token>,
    params: Wires,
}

impl Decoder<'_, '_, '_> {
    fn token(&mut self) -> Option<Token> {
        self.tokens.next().copied()
    }

    #[inline(always)]
    fn next(&mut self) -> Option<Value> {
        let token = self.token()?;
        self.value(token)
    }

    #[inline(always)]
    fn value(&mut self, token: Token) -> Option<Value> {
        if let Token::Leaf = token { Some(Value::Leaf(self.param())) } else { self.shape(token) }
    }

    fn shape(&mut self, token: Token) -> Option<Value> {
        let program = self.facts.outline.program;
        let cell = match token {
            Token::Closure(code @ Code::Thunk(term)) => return Some(Value::Thunk(term, self.env(code)?)),
            Token::Closure(code @ Code::Function(function)) => {
                return Some(Value::Function(function, self.env(code)?));
            }
            Token::External(binder) => return Some(Value::External(binder)),
            Token::Constructor(constructor) => return Some(Value::Constructor(constructor)),
            Token::Leaf | Token::Inspect(_) | Token::Callee(_) => return None,
            Token::Summary(kind) => {
                let bits: Wires = (0..width(kind, program)).map(|_| self.leaf()).collect::<Option<_>>()?;
                let rest = self.next()?;
                return Some(self.heap.add_summary(kind, bits, rest));
            }
            Token::Data(constructor) => {
                let arity = program.constructors[constructor].arity;
                let fields: Values = (0..arity).map(|_| self.next()).collect::<Option<_>>()?;
                Cell::Data(constructor, self.heap.push_arguments(&fields, EMPTY))
            }
            Token::Field(selection) => Cell::Field(selection, self.next()?),
            Token::Guarded => Cell::Guarded(self.leaf()?, self.next()?),
        };
        Some(self.heap.add(cell))
    }

    fn leaf(&mut self) -> Option<Wire> {
        if self.token()? == Token::Leaf { Some(self.param()) } else { None }
    }

    #[inline(always)]
    fn param(&mut self) -> Wire {
        let wire = self.circuit.add(Gate::Param(self.params.len() as u32), &[]);
        self.params.push(wire);
        wire
    }

    fn env(&mut self, closure: Code) -> Option<Env> {
        if self.facts.held(closure)?.is_empty() {
            return Some(GLOBAL);
        }
        let env = self.heap.scope(None, false);
        self.bind_held(closure, env)?;
        Some(env)
    }

    fn bind_held(&mut self, closure: Code, env: Env) -> Option<()> {
        for &binder in self.facts.held(closure)? {
            let value = self.next()?;
            self.heap.bind(env, binder, value);
        }
        Some(())
    }
}
