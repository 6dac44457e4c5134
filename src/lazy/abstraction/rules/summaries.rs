//! The rules for [summaries](crate::lazy::abstraction::summaries).
//!
//! A summary answers for a stack with the bits that the stack cannot return without.

use super::{Mode, Rules};
use crate::budget::Limit;
use crate::lazy::abstraction::choice::choose;
use crate::lazy::abstraction::circuit::{Gate, ONE, Wire, Wires, ZERO};
use crate::lazy::abstraction::decode::Decoded;
use crate::lazy::abstraction::heap::{
    ANY, EMPTY, Env, Frame, Inspection, MAIN, NONE, Selection, Stack, Summary, Value, Values,
};
use crate::lazy::abstraction::shapes::{Callee, Code, holds_summary};
use crate::lazy::abstraction::summaries::{Chain, width};
use crate::lazy::flow::summary_kinds::SummaryKind;
use crate::lazy::terms::program::{ConstructorId, TermId};
use crate::lazy::terms::view::Alternative;
use crate::system::FunctionId;

/// The bit for "may be another constructor", or for "a call may return".
const WHOLE: usize = 0;

/// The bit of the first field or argument.
const PARTS: usize = 1;

impl Rules<'_, '_> {
    /// The body of a calling context's equation.
    ///
    /// **Where a recursion walks or rebuilds an argument, a summary of that argument gives a second bound.**
    /// Within the second bound there is no third: each such argument is summarised at once.
    ///
    /// ```text
    /// count n p = if (n == 0) (fst p) (count (n - 1) (MkPair (fst p + 1) (snd p)))        strict in p
    /// ```
    pub(crate) fn body(&mut self, equation: FunctionId, call: &Decoded) -> Result<Wire, Limit> {
        let Mode::Deep(contexts) = &mut self.mode else { return Ok(ONE) };
        let Some(context) = contexts.get(equation) else { return Ok(ONE) };
        let code = contexts.facts.code(call.callee);
        self.precision.is_summarised = context.is_summarised;
        let Some(choice) = choose(&contexts.facts, self.heap, call) else {
            return self.enter(code, call.stack);
        };
        if context.is_summarised {
            let summarised =
                contexts.call(self.heap, call.callee, MAIN, call.stack, self.precision, &choice.kinds);
            return summarised.map_or(Ok(ONE), |call| self.gate(call));
        }
        // Shapes around summaries are very many, and the second bound makes up for their last level.
        if holds_summary(context.tokens) && self.precision.depth > self.outline.caps.kept_levels {
            log::debug!("{}: its calls give up a level of depth", call.callee.name(self.outline));
            self.precision.depth -= 1;
        }
        let summarised = contexts.summarised(equation);
        let by_shapes = self.enter(code, call.stack)?;
        // The summaries inspect these, though a search for a 1 may never have them written.
        choice.leaves.iter().for_each(|&leaf| self.note_test(leaf, Inspection::Fields));
        let either =
            [self.circuit.meet(&choice.leaves), self.circuit.add(Gate::Call(summarised), &call.params)];
        let by_summaries = self.circuit.join(&either);
        Ok(self.circuit.meet(&[by_shapes, by_summaries]))
    }

    fn enter(&mut self, code: Callee, stack: Stack) -> Result<Wire, Limit> {
        let (arguments, rest) = self.heap.arguments(stack, code.params.len());
        self.heap.bind_all(MAIN, code.params, &arguments);
        self.run(code.body, MAIN, rest)
    }

    pub(super) fn summary(&mut self, summary: Summary, stack: Stack) -> Result<Wire, Limit> {
        let own = match (summary.kind, self.heap.pop(stack)) {
            (SummaryKind::Function(arguments), _) => self.apply_summary(summary, arguments.into(), stack)?,
            (SummaryKind::Record(built) | SummaryKind::Chain(built), Some((Frame::Inspect(it), rest))) => {
                self.inspect_summary(summary, built, it, rest)?
            }
            _ => ONE,
        };
        let rest = self.force(summary.rest, stack)?;
        Ok(self.circuit.meet(&[rest, own]))
    }

    /// **A call needs an argument unless the function may return without it.** A shorter call says nothing.
    ///
    /// ```text
    /// loop n k = if (n == 0) (seq (k 1) 0) (loop (n - 1) (\a b . k a b));
    /// f x = loop 1 (\a b . x)                     lazy in x
    /// ```
    fn apply_summary(&mut self, summary: Summary, count: usize, stack: Stack) -> Result<Wire, Limit> {
        let (arguments, _) = self.heap.arguments(stack, count);
        if arguments.len() < count {
            return Ok(ONE);
        }
        let mut needed = Wires::from_slice(&[self.heap.bit(summary, WHOLE)]);
        for (position, argument) in self.force_all(&arguments)?.into_iter().enumerate() {
            needed.push(self.circuit.join(&[self.heap.bit(summary, PARTS + position), argument]));
        }
        Ok(self.circuit.meet(&needed))
    }

    /// **Summarised data is the summary's constructor, unless its first bit says that it may be another.**
    ///
    /// ```text
    /// go n m = if (n == 0) (case m of Just a -> a; Nothing -> 0) (go (n - 1) (I m));
    /// f c x = go 1 (if c (Just x) Nothing)        lazy in x
    /// ```
    fn inspect_summary(
        &mut self,
        summary: Summary,
        built: ConstructorId,
        inspection: Inspection,
        rest: Stack,
    ) -> Result<Wire, Limit> {
        let (program, is_other) = (self.outline.program, self.heap.bit(summary, WHOLE));
        if self.rules_out(built, inspection) {
            return Ok(is_other);
        }
        let is_built = |expected| program.matches(built, expected) == Some(true);
        match (inspection, self.chain(summary)) {
            (Inspection::Select(selection), _) if is_built(selection.constructor) => {
                let field = self.field_of_summary(summary, selection);
                self.force(field, rest)
            }
            (Inspection::Spine(it), Some(chain)) if is_built(it) => Ok(chain.spine),
            (Inspection::Elements(it), Some(chain)) if is_built(it) => Ok(chain.elements),
            (Inspection::Fields, _) => {
                let bits = PARTS..PARTS + program.constructors[built].arity;
                let fields: Wires = bits.map(|bit| self.heap.bit(summary, bit)).collect();
                let fields = self.circuit.meet(&fields);
                Ok(self.circuit.join(&[is_other, fields]))
            }
            _ => Ok(ONE),
        }
    }

    /// **The rest of a chain has the same spine, but may have all its elements**, since the missing element
    /// may be in this cell. A chain that goes on with another constructor has a 1 for its spine. So a chain
    /// with a 0 there goes on with this constructor, or does not return.
    ///
    /// ```text
    /// f xs = case xs of Nil -> 0; Cons y ys -> sum ys         needs the spine, and not the elements
    /// ```
    pub(super) fn field_of_summary(&mut self, summary: Summary, selection: Selection) -> Value {
        let (constructor, field) = (selection.constructor, selection.field as usize);
        let Some(summary) = self.summary_as(summary, constructor) else { return ANY };
        let returns = Value::Leaf(self.heap.bit(summary, PARTS + field));
        match self.chain(summary) {
            Some(Chain { spine, .. })
                if field + 1 == self.outline.program.constructors[constructor].arity =>
            {
                self.add_chain(constructor, Chain { spine, elements: spine }, returns)
            }
            _ => returns,
        }
    }

    /// **A chain that lacks an element lacks it in this cell, or in a later one.** That gives a second bound
    /// on an alternative whose variables are already bound: the join of one call for each field that may be at
    /// fault. The real value falls under one of those cases, in which only that field's set shrinks.
    ///
    /// ```text
    /// sum xs = case xs of Nil -> 0; Cons y ys -> y + sum ys           needs the elements
    /// ```
    pub(super) fn with_missing_element(
        &mut self,
        alternative: TermId,
        constructor: ConstructorId,
        scrutinee: Value,
        env: Env,
        stack: Stack,
    ) -> Result<Wire, Limit> {
        let summary = self.heap.summary(scrutinee).and_then(|summary| self.summary_as(summary, constructor));
        let Some(Chain { spine, elements }) = summary.and_then(|summary| self.chain(summary)) else {
            return Ok(ONE);
        };
        let Alternative { variables, body, .. } = self.outline.program.alternative(alternative);
        if variables.len() > self.outline.caps.chain_fields {
            log::info!("{}: reaches the cap chain_fields", self.outline.name_around(body));
            self.is_crowded = true;
            return Ok(ONE);
        }
        // A field that is never read may be the one at fault, and then nothing is gained.
        let Mode::Deep(contexts) = &self.mode else { return Ok(ONE) };
        let read = contexts.facts.held(Code::Thunk(body));
        if read.is_some_and(|read| !variables.iter().all(|variable| read.contains(variable))) {
            return Ok(ONE);
        }
        let fields: Values = variables.iter().map(|&variable| self.heap.lookup(env, variable)).collect();
        let mut cases = Wires::from_slice(&[elements]);
        for place in 0..fields.len() {
            let mut fields = fields.clone();
            fields[place] = if place + 1 < fields.len() {
                NONE
            } else {
                let returns = self.force(fields[place], EMPTY)?;
                self.add_chain(constructor, Chain { spine, elements: ZERO }, Value::Leaf(returns))
            };
            self.pay()?;
            let stack = self.heap.push_arguments(&fields, stack);
            cases.push(self.call(Code::Thunk(alternative), env, stack)?.unwrap_or(ONE));
        }
        Ok(self.circuit.join(&cases))
    }

    /// The part of a summary that is about a constructor.
    fn summary_as(&self, summary: Summary, constructor: ConstructorId) -> Option<Summary> {
        let is_it = |built| self.outline.program.matches(built, constructor) == Some(true);
        let mut parts = std::iter::successors(Some(summary), |part| self.heap.summary(part.rest));
        parts.find(|part| part.kind.constructor().is_some_and(is_it))
    }

    fn chain(&self, summary: Summary) -> Option<Chain<Wire>> {
        let SummaryKind::Chain(_) = summary.kind else { return None };
        let width = width(summary.kind, self.outline.program);
        Some(Chain { spine: self.heap.bit(summary, width - 2), elements: self.heap.bit(summary, width - 1) })
    }

    fn add_chain(&mut self, constructor: ConstructorId, chain: Chain<Wire>, rest: Value) -> Value {
        let arity = self.outline.program.constructors[constructor].arity;
        self.heap.add_summary(SummaryKind::Chain(constructor), chain.bits(arity, ONE), rest)
    }
}
