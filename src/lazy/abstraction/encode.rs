//! From a call to its context.
//!
//! Two kinds of cut keep the contexts finite without types. A value past the depth becomes a leaf, and so
//! does a thunk inside one of the same code, as an accumulator is. A long stack loses its outermost frames.

use super::heap::{Cell, EMPTY, Env, Frame, Heap, Probe, Stack, Value};
use super::shapes::{Code, Facts, Token, are_leaves};
use super::summaries::{probes, width};
use crate::handle::BinderId;
use crate::lazy::flow::relevance::Scrutiny;
use crate::lazy::flow::structure::Structure;
use crate::lazy::flow::summary_kinds::{KindSet, SummaryKind};
use smallvec::SmallVec;

/// How far an encoder has got.
#[derive(Clone, Copy)]
struct Mark {
    tokens: usize,
    leaves: usize,
}

/// How much further a shape may go down.
#[derive(Clone, Copy)]
struct Depth {
    levels: usize,
    /// The `let`s that are still free of charge.
    names: usize,
}

impl Depth {
    fn inside(self) -> Depth {
        Depth { levels: self.levels - 1, ..self }
    }
}

pub(super) struct Encoder<'a, 'p, 'h> {
    facts: &'a Facts<'p>,
    heap: &'a mut Heap<'h>,
    tokens: &'a mut Vec<Token>,
    depth: usize,
    /// The closures that hold the value at hand.
    around: SmallVec<[Code; 8]>,
    /// How many more values the argument at hand may hold, or `None` once it has asked for too many.
    room: Option<usize>,
    /// Whether an argument has been cut above the depth, for want of room.
    pub(super) is_crowded: bool,
}

impl<'a, 'p, 'h> Encoder<'a, 'p, 'h> {
    pub(super) fn new(
        facts: &'a Facts<'p>,
        heap: &'a mut Heap<'h>,
        context: &'a mut Vec<Token>,
        depth: usize,
    ) -> Self {
        context.clear();
        Encoder {
            facts,
            heap,
            tokens: context,
            depth,
            around: SmallVec::new(),
            room: None,
            is_crowded: false,
        }
    }

    /// Writes the context of a call, with a summary for each argument that has kinds in `summarised`.
    /// `None` if the callee holds too many variables.
    pub(super) fn call(
        &mut self,
        callee: Code,
        env: Env,
        mut stack: Stack,
        summarised: &[Option<KindSet>],
    ) -> Option<()> {
        let facts = self.facts;
        let (held, code) = (facts.held(callee)?, facts.code(callee));
        let (given, mut rest) = self.heap.count_arguments(stack, code.params.len());
        if facts.relevance.structure[code.body] == Structure::Opaque && code.extra == 0 {
            rest = EMPTY;
        }
        let wanted = if rest == EMPTY { Scrutiny::Inspected } else { Scrutiny::Returned };
        for (position, &param) in code.params[..given].iter().enumerate() {
            let Some((Frame::Argument(argument), outer)) = self.heap.pop(stack) else { break };
            stack = outer;
            match summarised.get(position) {
                Some(Some(kinds)) => self.summarise(argument, kinds.as_slice()),
                _ => self.argument(Some(param), argument, wanted),
            }
        }
        for _ in given..code.params.len() + code.extra + facts.outline.caps.frames {
            let Some((frame, outer)) = self.heap.pop(rest) else { break };
            rest = outer;
            match frame {
                Frame::Argument(value) => self.argument(None, value, wanted),
                Frame::Inspect(inspection) => self.tokens.push(Token::Inspect(inspection)),
            }
        }
        self.tokens.push(Token::Callee(callee));
        for &binder in held {
            let value = self.heap.lookup(env, binder);
            self.argument(Some(binder), value, wanted);
        }
        self.heap.charge(4 + self.tokens.len());
        Some(())
    }

    /// One of a context's outermost values, at the greatest depth at which it has room. So its first parts
    /// do not crowd out the later ones.
    #[inline]
    fn argument(&mut self, binder: Option<BinderId>, value: Value, wanted: Scrutiny) {
        if let Value::Leaf(_) = value { self.leaf(value) } else { self.fitted(binder, value, wanted) }
    }

    fn fitted(&mut self, binder: Option<BinderId>, value: Value, wanted: Scrutiny) {
        let (caps, mark) = (&self.facts.outline.caps, self.mark());
        let room = caps.argument_values.min((8 * caps.argument_values).saturating_sub(mark.tokens));
        let mut depth = Depth { levels: self.depth, names: caps.names };
        loop {
            self.room = Some(room);
            match binder {
                Some(binder) => self.variable(binder, value, wanted, depth),
                None => self.shape(value, depth),
            }
            if self.room.is_some() {
                return;
            }
            self.is_crowded = true;
            self.heap.charge(self.tokens.len() - mark.tokens);
            self.retract(mark);
            match depth {
                Depth { levels: 0, names: 0 } => return self.leaf(value),
                Depth { names: 0, .. } => depth = depth.inside(),
                _ => depth.names /= 2,
            }
        }
    }

    /// A variable's value keeps its shape only if the variable has the use that is `wanted`. A `let` that
    /// only names a term costs no depth, as the term would not where the name is used.
    #[inline(always)]
    fn variable(&mut self, binder: BinderId, value: Value, wanted: Scrutiny, depth: Depth) {
        if matches!(value, Value::Leaf(_)) || self.facts.relevance.scrutiny[binder] < wanted {
            self.leaf(value)
        } else if self.facts.relevance.is_name[binder] && depth.names > 0 {
            self.shape(value, Depth { levels: depth.levels + 1, names: depth.names - 1 })
        } else {
            self.shape(value, depth)
        }
    }

    #[inline]
    fn leaf(&mut self, value: Value) {
        self.tokens.push(Token::Leaf);
        self.heap.leaves.push((value, Probe::Returns));
    }

    fn summarise(&mut self, value: Value, kinds: &[SummaryKind]) {
        for &kind in kinds {
            self.bits(value, kind);
        }
        self.leaf(value);
    }

    fn bits(&mut self, value: Value, kind: SummaryKind) {
        self.tokens.push(Token::Summary(kind));
        for probe in probes(kind, self.facts.outline.program) {
            self.tokens.push(Token::Leaf);
            self.heap.leaves.push((value, probe));
        }
    }

    /// This recurses on `depth`, which is small.
    fn shape(&mut self, value: Value, depth: Depth) {
        match value {
            Value::Leaf(_) => self.leaf(value),
            _ if self.facts.is_opaque(self.heap, value) => self.leaf(value),
            Value::Thunk(term, env) => self.closure(value, Code::Thunk(term), env, depth),
            Value::Function(function, env) => self.closure(value, Code::Function(function), env, depth),
            Value::External(binder) => self.tokens.push(Token::External(binder)),
            Value::Constructor(constructor) => self.tokens.push(Token::Constructor(constructor)),
            Value::Cell(cell) => self.cell(value, self.heap.cell(cell), depth),
        }
    }

    fn closure(&mut self, value: Value, code: Code, env: Env, depth: Depth) {
        match self.facts.held(code) {
            // A closed value, such as a dictionary, is kept at any depth.
            Some([]) => self.tokens.push(Token::Closure(code)),
            Some(_) if self.around.contains(&code) && self.facts.lacks(code) == 0 => self.leaf(value),
            Some(held) if self.has_room(held.len(), depth) => {
                let mark = self.mark();
                self.tokens.push(Token::Closure(code));
                self.around.push(code);
                for &binder in held {
                    let value = self.heap.lookup(env, binder);
                    self.variable(binder, value, Scrutiny::Returned, depth.inside());
                }
                self.around.pop();
                if let Code::Thunk(term) = code
                    && self.facts.relevance.structure[term] <= Structure::Derived
                    && are_leaves(&self.tokens[mark.tokens + 1..])
                {
                    self.retract(mark);
                    self.leaf(value);
                }
            }
            _ => self.leaf(value),
        }
    }

    fn cell(&mut self, value: Value, cell: Cell, depth: Depth) {
        let (program, mark) = (self.facts.outline.program, self.mark());
        let inner = match cell {
            Cell::Data(constructor, fields)
                if self.has_room(program.constructors[constructor].arity, depth) =>
            {
                self.tokens.push(Token::Data(constructor));
                let (fields, _) = self.heap.arguments(fields, usize::MAX);
                return fields.into_iter().for_each(|field| self.shape(field, depth.inside()));
            }
            // A summary holds no other value, so it too is kept at any depth.
            Cell::Summary(summary) if self.take_room(width(summary.kind, program) / 16) => {
                self.tokens.push(Token::Summary(summary.kind));
                for bit in 0..width(summary.kind, program) {
                    self.leaf(Value::Leaf(self.heap.bit(summary, bit)));
                }
                return self.shape(summary.rest, depth);
            }
            Cell::Field(selection, owner) if self.has_room(1, depth) => {
                self.tokens.push(Token::Field(selection));
                self.shape(owner, depth.inside());
                mark.tokens + 1
            }
            Cell::Guarded(guard, guarded) => {
                self.tokens.push(Token::Guarded);
                self.leaf(Value::Leaf(guard));
                self.shape(guarded, depth);
                mark.tokens + 2
            }
            _ => return self.leaf(value),
        };
        // Around a leaf, the cell would only make one more context.
        if self.tokens[inner] == Token::Leaf {
            self.retract(mark);
            self.leaf(value);
        }
    }

    fn mark(&self) -> Mark {
        Mark { tokens: self.tokens.len(), leaves: self.heap.leaves.len() }
    }

    fn retract(&mut self, mark: Mark) {
        self.tokens.truncate(mark.tokens);
        self.heap.leaves.truncate(mark.leaves);
    }

    /// Takes a level, and room for this many values in it, if there is any.
    fn has_room(&mut self, values: usize, depth: Depth) -> bool {
        depth.levels > 0 && self.take_room(values)
    }

    fn take_room(&mut self, values: usize) -> bool {
        self.room = self.room.and_then(|room| room.checked_sub(values));
        self.room.is_some()
    }
}
