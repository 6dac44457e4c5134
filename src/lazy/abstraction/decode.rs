//! From a calling context back to a call, with a parameter of the equation at each leaf.

use super::circuit::{Circuit, Gate, Wire, Wires};
use super::heap::{Cell, EMPTY, Env, Frame, GLOBAL, Heap, MAIN, Stack, Value, Values};
use super::shapes::{Code, Facts, Token};
use super::summaries::width;
use smallvec::SmallVec;

/// Tokens that the encoder cannot have written. They would be a fault of rmbf.
#[derive(Debug)]
pub(super) struct Malformed;

/// The call that a calling context stands for. The callee's variables are bound in [`MAIN`].
pub(super) struct Decoded {
    pub(super) callee: Code,
    pub(super) stack: Stack,
    pub(super) params: Wires,
    /// The leaves of frame `i` are `params[bounds[i]..bounds[i + 1]]`.
    pub(super) bounds: SmallVec<[usize; 8]>,
}

/// Sets up the heap to write the equation of a calling context.
pub(super) fn decode(
    facts: &Facts,
    tokens: &[Token],
    heap: &mut Heap,
    circuit: &mut Circuit,
) -> Result<Decoded, Malformed> {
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
    Ok(Decoded { callee, stack, params, bounds })
}

struct Decoder<'a, 'p, 'h> {
    facts: &'a Facts<'p>,
    heap: &'a mut Heap<'h>,
    circuit: &'a mut Circuit,
    tokens: std::slice::Iter<'a, Token>,
    params: Wires,
}

impl Decoder<'_, '_, '_> {
    fn token(&mut self) -> Result<Token, Malformed> {
        self.tokens.next().copied().ok_or(Malformed)
    }

    #[inline(always)]
    fn next(&mut self) -> Result<Value, Malformed> {
        let token = self.token()?;
        self.value(token)
    }

    #[inline(always)]
    fn value(&mut self, token: Token) -> Result<Value, Malformed> {
        if let Token::Leaf = token { Ok(Value::Leaf(self.param())) } else { self.shape(token) }
    }

    fn shape(&mut self, token: Token) -> Result<Value, Malformed> {
        let program = self.facts.outline.program;
        let cell = match token {
            Token::Closure(code @ Code::Thunk(term)) => return Ok(Value::Thunk(term, self.env(code)?)),
            Token::Closure(code @ Code::Function(function)) => {
                return Ok(Value::Function(function, self.env(code)?));
            }
            Token::External(binder) => return Ok(Value::External(binder)),
            Token::Constructor(constructor) => return Ok(Value::Constructor(constructor)),
            Token::Leaf | Token::Inspect(_) | Token::Callee(_) => return Err(Malformed),
            Token::Summary(kind) => {
                let bits: Wires = (0..width(kind, program)).map(|_| self.leaf()).collect::<Result<_, _>>()?;
                let rest = self.next()?;
                return Ok(self.heap.add_summary(kind, bits, rest));
            }
            Token::Data(constructor) => {
                let arity = program.constructors[constructor].arity;
                let fields: Values = (0..arity).map(|_| self.next()).collect::<Result<_, _>>()?;
                Cell::Data(constructor, self.heap.push_arguments(&fields, EMPTY))
            }
            Token::Field(selection) => Cell::Field(selection, self.next()?),
            Token::Guarded => Cell::Guarded(self.leaf()?, self.next()?),
        };
        Ok(self.heap.add(cell))
    }

    fn leaf(&mut self) -> Result<Wire, Malformed> {
        if self.token()? == Token::Leaf { Ok(self.param()) } else { Err(Malformed) }
    }

    #[inline(always)]
    fn param(&mut self) -> Wire {
        let wire = self.circuit.add(Gate::Param(self.params.len() as u32), &[]);
        self.params.push(wire);
        wire
    }

    fn env(&mut self, closure: Code) -> Result<Env, Malformed> {
        if self.facts.held(closure).ok_or(Malformed)?.is_empty() {
            return Ok(GLOBAL);
        }
        let env = self.heap.scope(None, false);
        self.bind_held(closure, env)?;
        Ok(env)
    }

    fn bind_held(&mut self, closure: Code, env: Env) -> Result<(), Malformed> {
        for &binder in self.facts.held(closure).ok_or(Malformed)? {
            let value = self.next()?;
            self.heap.bind(env, binder, value);
        }
        Ok(())
    }
}
