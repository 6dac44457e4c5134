//! From a call to its calling context.
//!
//! Widening keeps the contexts finite without types. A value past the depth becomes a leaf, and so does a
//! thunk that piles up in a recursion, as an accumulator does. A long stack loses its outermost frames.
//!
//! # Note: a widened shape keeps its own leaf
//!
//! ```text
//! rotate n xs = case xs of Nil -> Nil; Cons y ys -> seq n xs
//! head (rotate n xs)              where n does not return
//! ```
//!
//! `rotate` returns only for an empty list here, so the whole does not return, and its leaf is 0. But the leaf
//! of `rotate n xs` is 1, and `head` of that may return. So a shape with a widened part can say less than a
//! plain leaf, and more depth would lose verdicts. Such a thunk or selection is therefore *guarded* by the
//! leaf that a lesser depth would have put in its place.

use super::heap::{Cell, EMPTY, Env, Frame, Heap, Probe, Stack, Value};
use super::shapes::{Code, Facts, Token};
use super::summaries::{probes, width};
use crate::handle::BinderId;
use crate::lazy::flow::relevance::Scrutiny;
use crate::lazy::flow::structure::Structure;
use crate::lazy::flow::summary_kinds::{KindSet, SummaryKind};
use smallvec::SmallVec;

/// All the arguments of a call have the room of this many arguments.
const CALL_ROOM: usize = 8;

/// This many bits of a summary take the room of one value.
const BITS_PER_VALUE: usize = 16;

/// What fills a blank of a calling context: the wire of a value under a probe.
pub(super) type Leaf = (Value, Probe);

pub(super) struct Encoded {
    pub(super) tokens: Vec<Token>,
    pub(super) leaves: Vec<Leaf>,
    /// Whether an argument was too large to encode to the full depth.
    pub(super) is_crowded: bool,
}

/// How much an encoder has written.
#[derive(Clone, Copy)]
struct Mark {
    tokens: usize,
    leaves: usize,
}

/// How much further down a shape may go.
#[derive(Clone, Copy)]
struct Depth {
    levels: usize,
    /// How many more `let`s that are used once may cost no level.
    free_lets: usize,
}

impl Depth {
    fn inside(self) -> Depth {
        Depth { levels: self.levels - 1, ..self }
    }
}

pub(super) struct Encoder<'a, 'p, 'h> {
    facts: &'a Facts<'p>,
    heap: &'a mut Heap<'h>,
    callee: Code,
    depth: usize,
    out: Encoded,
    /// The closures that hold the value at hand.
    around: SmallVec<[Code; 8]>,
    /// How many more values the argument at hand may hold.
    room: usize,
    /// Whether that argument has asked for more. The walk goes on, and then its output is thrown away.
    has_overflowed: bool,
    /// How often [`widen`](Self::widen) has lost something that a guard must make up for.
    widened: usize,
}

impl<'a, 'p, 'h> Encoder<'a, 'p, 'h> {
    /// `tokens` is a buffer to reuse.
    pub(super) fn new(
        facts: &'a Facts<'p>,
        heap: &'a mut Heap<'h>,
        callee: Code,
        depth: usize,
        mut tokens: Vec<Token>,
    ) -> Self {
        tokens.clear();
        let out = Encoded { tokens, leaves: Vec::with_capacity(32), is_crowded: false };
        Encoder {
            facts,
            heap,
            callee,
            depth,
            out,
            around: SmallVec::new(),
            room: 0,
            has_overflowed: false,
            widened: 0,
        }
    }

    /// Encodes the call, or gives `None` if the callee holds too many variables. An argument is summarised if
    /// its entry of `kinds` is not empty.
    #[inline]
    pub(super) fn call(mut self, env: Env, mut stack: Stack, kinds: &[KindSet]) -> Option<Encoded> {
        let facts = self.facts;
        let (held, code) = (facts.held(self.callee)?, facts.code(self.callee));
        let (given, mut rest) = self.heap.count_arguments(stack, code.params.len());
        // If nothing can be known of the result, further frames would only multiply the contexts.
        if facts.relevance.structure[code.body] == Structure::Opaque && code.eta_params == 0 {
            rest = EMPTY;
        }
        // A shape is kept only if the callee inspects it, or returns it to a caller that does.
        let min_scrutiny = if rest == EMPTY { Scrutiny::Inspected } else { Scrutiny::Returned };
        for (position, &param) in code.params[..given].iter().enumerate() {
            let Some((Frame::Argument(argument), outer)) = self.heap.pop(stack) else { break };
            stack = outer;
            match kinds.get(position).map(KindSet::as_slice) {
                Some(kinds @ [_, ..]) => self.summarise(argument, kinds),
                _ => self.argument(Some(param), argument, min_scrutiny),
            }
        }
        for _ in given..code.params.len() + code.eta_params + facts.outline.caps.frames {
            let Some((frame, outer)) = self.heap.pop(rest) else { break };
            rest = outer;
            match frame {
                Frame::Argument(value) => self.argument(None, value, min_scrutiny),
                Frame::Inspect(inspection) => self.out.tokens.push(Token::Inspect(inspection)),
            }
        }
        if rest != EMPTY {
            log::info!("{}: a call reaches the cap frames", self.callee.name(facts.outline));
        }
        self.out.tokens.push(Token::Callee(self.callee));
        for &binder in held {
            let value = self.heap.lookup(env, binder);
            self.argument(Some(binder), value, min_scrutiny);
        }
        self.heap.charge(4 + self.out.tokens.len());
        Some(self.out)
    }

    /// Writes an argument, or a variable that the callee holds.
    #[inline]
    fn argument(&mut self, binder: Option<BinderId>, value: Value, min_scrutiny: Scrutiny) {
        if let Value::Leaf(_) = value { self.leaf(value) } else { self.fitted(binder, value, min_scrutiny) }
    }

    /// Writes a value at the greatest depth at which all of it has room, so that its first parts do not crowd
    /// out the later ones. Each retry has fewer free `let`s, or else fewer levels, and the last writes a leaf.
    fn fitted(&mut self, binder: Option<BinderId>, value: Value, min_scrutiny: Scrutiny) {
        let (caps, mark) = (&self.facts.outline.caps, self.mark());
        let room = caps.argument_values.min((CALL_ROOM * caps.argument_values).saturating_sub(mark.tokens));
        let mut depth = Depth { levels: self.depth, free_lets: caps.free_lets };
        loop {
            (self.room, self.has_overflowed) = (room, false);
            match binder {
                Some(binder) => self.variable(binder, value, min_scrutiny, depth),
                None => self.shape(value, depth),
            }
            if !self.has_overflowed {
                return;
            }
            log::info!("{}: a call reaches the cap argument_values", self.callee.name(self.facts.outline));
            self.out.is_crowded = true;
            self.heap.charge(self.out.tokens.len() - mark.tokens);
            self.retract(mark);
            match depth {
                Depth { levels: 0, free_lets: 0 } => return self.leaf(value),
                Depth { free_lets: 0, .. } => depth = depth.inside(),
                _ => depth.free_lets /= 2,
            }
        }
    }

    /// A variable's value keeps its shape only if the variable gets at least `min_scrutiny`. A `let` that is used
    /// once gets back the level that its thunk takes, since the term would cost none if it were inlined.
    #[inline(always)]
    fn variable(&mut self, binder: BinderId, value: Value, min_scrutiny: Scrutiny, depth: Depth) {
        if matches!(value, Value::Leaf(_)) || self.facts.relevance.scrutiny[binder] < min_scrutiny {
            self.leaf(value)
        } else if self.facts.relevance.is_used_once[binder] && depth.free_lets > 0 {
            self.shape(value, Depth { levels: depth.levels + 1, free_lets: depth.free_lets - 1 })
        } else {
            self.shape(value, depth)
        }
    }

    #[inline]
    fn leaf(&mut self, value: Value) {
        self.out.tokens.push(Token::Leaf);
        self.out.leaves.push((value, Probe::Returns));
    }

    /// Writes a leaf for a value whose shape the callee could have used.
    fn widen(&mut self, value: Value, reason: &str) {
        let outline = self.facts.outline;
        let name = || Code::of(value).map_or("data".into(), |(code, _)| code.name(outline));
        if !self.has_overflowed {
            log::debug!("{}: a call widens {} {reason}", self.callee.name(outline), name());
        }
        self.widened += 1;
        self.leaf(value);
    }

    fn summarise(&mut self, value: Value, kinds: &[SummaryKind]) {
        for &kind in kinds {
            self.out.tokens.push(Token::Summary(kind));
            for probe in probes(kind, self.facts.outline.program) {
                self.out.tokens.push(Token::Leaf);
                self.out.leaves.push((value, probe));
            }
        }
        self.leaf(value);
    }

    /// Writes a shape, with a guard if a part of it is widened. The recursion is bounded by the levels and the
    /// free `let`s, and by the few summaries and guards around each value.
    fn shape(&mut self, value: Value, depth: Depth) {
        let (mark, widened) = (self.mark(), self.widened);
        self.unguarded(value, depth);
        // A guard keeps the leaf that a lesser depth would have written. None from 1 up writes one outermost.
        if self.widened == widened || depth.levels >= self.depth {
            return;
        }
        match self.out.tokens[mark.tokens] {
            // A function or built data returns at once, so its leaf would say nothing.
            Token::Closure(code) if self.facts.is_value(code) => {}
            Token::Closure(_) | Token::Field(_) => {
                self.out.tokens.splice(mark.tokens..mark.tokens, [Token::Guarded, Token::Leaf]);
                self.out.leaves.insert(mark.leaves, (value, Probe::Returns));
            }
            // The leaf of the whole value includes the guard that the value has already.
            Token::Guarded => self.out.leaves[mark.leaves] = (value, Probe::Returns),
            _ => {}
        }
    }

    #[inline(always)]
    fn unguarded(&mut self, value: Value, depth: Depth) {
        match value {
            Value::Leaf(_) => self.leaf(value),
            _ if self.facts.is_opaque(self.heap, value) => self.leaf(value),
            Value::Thunk(term, env) => self.closure(value, Code::Thunk(term), env, depth),
            Value::Function(function, env) => self.closure(value, Code::Function(function), env, depth),
            Value::External(binder) => self.out.tokens.push(Token::External(binder)),
            Value::Constructor(constructor) => self.out.tokens.push(Token::Constructor(constructor)),
            Value::Cell(cell) => self.cell(value, self.heap.cell(cell), depth),
        }
    }

    fn closure(&mut self, value: Value, code: Code, env: Env, depth: Depth) {
        match self.facts.held(code) {
            Some([]) if matches!(code, Code::Thunk(term) if self.facts.relevance.is_buried[term]) => {
                self.widen(value, "deep in a literal")
            }
            // Any other closed value, such as a dictionary, is kept at any depth.
            Some([]) => self.out.tokens.push(Token::Closure(code)),
            Some(_) if self.accumulates(code) && self.facts.lacks(code) == 0 => {
                self.widen(value, "as an accumulator")
            }
            Some(held) if self.take_level(held.len(), depth) => {
                let mark = self.mark();
                self.out.tokens.push(Token::Closure(code));
                self.around.push(code);
                for &binder in held {
                    let value = self.heap.lookup(env, binder);
                    self.variable(binder, value, Scrutiny::Returned, depth.inside());
                }
                self.around.pop();
                // What is derived from leaves alone is no better known than a leaf.
                if let Code::Thunk(term) = code
                    && self.facts.relevance.structure[term] <= Structure::Derived
                    && self.out.tokens[mark.tokens + 1..].iter().all(|it| matches!(it, Token::Leaf))
                {
                    self.retract(mark);
                    self.leaf(value);
                }
            }
            Some(_) => self.widen(value, "at the depth"),
            None => self.widen(value, "for its many variables"),
        }
    }

    fn cell(&mut self, value: Value, cell: Cell, depth: Depth) {
        let (program, mark) = (self.facts.outline.program, self.mark());
        let inner_token = match cell {
            Cell::Data(constructor, fields)
                if self.take_level(program.constructors[constructor].arity, depth) =>
            {
                self.out.tokens.push(Token::Data(constructor));
                let (fields, _) = self.heap.arguments(fields, usize::MAX);
                return fields.into_iter().for_each(|field| self.shape(field, depth.inside()));
            }
            // A summary holds no other value, so it too is kept at any depth.
            Cell::Summary(summary) if self.take_room(width(summary.kind, program) / BITS_PER_VALUE) => {
                self.out.tokens.push(Token::Summary(summary.kind));
                for bit in 0..width(summary.kind, program) {
                    self.leaf(Value::Leaf(self.heap.bit(summary, bit)));
                }
                return self.shape(summary.rest, depth);
            }
            Cell::Field(selection, owner) if self.take_level(1, depth) => {
                self.out.tokens.push(Token::Field(selection));
                self.shape(owner, depth.inside());
                mark.tokens + 1
            }
            Cell::Guarded(guard, guarded) => {
                self.out.tokens.push(Token::Guarded);
                self.leaf(Value::Leaf(guard));
                self.unguarded(guarded, depth);
                mark.tokens + 2
            }
            _ => return self.widen(value, "at the depth"),
        };
        // A selection or a guard around a leaf says no more than a leaf, and would only make one more context.
        if self.out.tokens[inner_token] == Token::Leaf {
            self.retract(mark);
            self.leaf(value);
        }
    }

    /// Whether a closure is inside one of the same code, or is the third in a nest of thunks that the callee's
    /// own recursion makes. A recursion that makes `n` kinds of thunk could otherwise have `n³` such nests.
    fn accumulates(&self, code: Code) -> bool {
        let Facts { outline, graph, .. } = self.facts;
        let is_of_recursion = |code: &Code| match (*code, self.callee) {
            (Code::Thunk(term), Code::Function(callee)) => {
                graph.in_one_component(outline.term_owners[term], callee)
            }
            _ => false,
        };
        self.around.contains(&code)
            || (is_of_recursion(&code) && self.around.iter().filter(|it| is_of_recursion(it)).count() >= 2)
    }

    fn mark(&self) -> Mark {
        Mark { tokens: self.out.tokens.len(), leaves: self.out.leaves.len() }
    }

    fn retract(&mut self, mark: Mark) {
        self.out.tokens.truncate(mark.tokens);
        self.out.leaves.truncate(mark.leaves);
    }

    /// Whether a level is left, with room for this many values. If so, the room is taken.
    fn take_level(&mut self, values: usize, depth: Depth) -> bool {
        depth.levels > 0 && self.take_room(values)
    }

    fn take_room(&mut self, values: usize) -> bool {
        self.has_overflowed |= values > self.room;
        self.room = self.room.saturating_sub(values);
        !self.has_overflowed
    }
}
