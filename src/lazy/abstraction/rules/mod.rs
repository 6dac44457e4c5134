//! The abstract interpreter. The rules for terms are here. They are mutually recursive with the rules for
//! [`cases`], [`values`] and [`summaries`].
//!
//! [`Rules::run`] says whether a term may return, in an environment and under a stack. A function's body is
//! never entered. Each call becomes a call of an equation, so one run visits little more than its own code.
//! Each rule shows a program that would break without it.

mod cases;
mod summaries;
mod values;

use super::circuit::{Circuit, ONE, Wire};
use super::contexts::{CallingContexts, Precision};
use super::heap::{ANY, EMPTY, Env, Heap, MAIN, Probe, Stack, Value, Values};
use super::notes::{Binding, Deferred, Notes, Tested};
use crate::budget::Limit;
use crate::handle::BinderId;
use crate::lazy::terms::outline::{LetBinding, Outline};
use crate::lazy::terms::program::{Node, TermId, Test};
use crate::lazy::terms::view::{Alternative, Bindings, View};
use crate::meter::Meter;
use cases::Case;
use smallvec::SmallVec;

/// The memory in use is checked once in this many tasks.
const MEMORY_INTERVAL: u64 = 64;

const TICKS_PER_RULE: u64 = 24;
const TICKS_PER_HEAP_OPERATION: u64 = 12;

pub(super) enum Mode<'a, 'p> {
    /// At depth 0. An argument is widened to a leaf at once, and each function has one equation.
    Flat,
    /// At any other depth. An argument stays a thunk, and each calling context gets an equation.
    Deep(&'a mut CallingContexts<'p>),
}

#[derive(Clone, Copy)]
enum Task {
    Run(TermId, Env, Stack),
    Force(Value, Stack),
}

pub(super) struct Rules<'a, 'p> {
    pub(super) outline: &'p Outline<'p>,
    pub(super) heap: &'a mut Heap<'p>,
    pub(super) circuit: &'a mut Circuit,
    pub(super) mode: Mode<'a, 'p>,
    precision: Precision,
    /// Only a survey takes notes.
    pub(super) notes: Option<Notes<'a>>,
    pub(super) tested: SmallVec<[Tested; 8]>,
    /// Whether a value has been widened above the depth, for want of room in a calling context.
    pub(super) is_crowded: bool,
    meter: &'a mut Meter,
    performed: u64,
    nesting: usize,
    /// The tasks that nested too deeply, each with the loose wire that waits for its result.
    postponed: Vec<(Wire, Task)>,
    pub(super) has_postponed: bool,
}

impl<'a, 'p> Rules<'a, 'p> {
    pub(super) fn new(
        heap: &'a mut Heap<'p>,
        circuit: &'a mut Circuit,
        mode: Mode<'a, 'p>,
        meter: &'a mut Meter,
    ) -> Self {
        Rules {
            outline: heap.outline,
            heap,
            circuit,
            precision: Precision {
                depth: if let Mode::Deep(contexts) = &mode { contexts.facts.depth } else { 0 },
                is_summarised: false,
            },
            mode,
            notes: None,
            tested: SmallVec::new(),
            is_crowded: false,
            meter,
            performed: 0,
            nesting: 0,
            postponed: Vec::new(),
            has_postponed: false,
        }
    }

    /// Whether a term may return. The wire is complete only after [`finish`](Self::finish).
    pub(super) fn run(&mut self, term: TermId, env: Env, stack: Stack) -> Result<Wire, Limit> {
        match self.outline.program.nodes[term] {
            // These have no parts to nest in, so they need not be tasks.
            Node::Var(_) | Node::Constructor(_) => self.atom(term, env, stack),
            _ => self.perform(Task::Run(term, env, stack)),
        }
    }

    /// Whether a value may return.
    #[inline(always)]
    pub(super) fn force(&mut self, value: Value, stack: Stack) -> Result<Wire, Limit> {
        match value {
            Value::Leaf(wire) => Ok(self.leaf(wire, stack)),
            _ if stack == EMPTY => self.probe(value, Probe::Returns),
            _ => self.perform(Task::Force(value, stack)),
        }
    }

    /// Whether a value may return under a probe. Probes are asked often, so the answer is remembered.
    #[inline]
    fn probe(&mut self, value: Value, probe: Probe) -> Result<Wire, Limit> {
        match (value, probe) {
            (Value::Leaf(wire), Probe::Returns) => Ok(wire),
            _ => self.remembered(value, probe),
        }
    }

    fn remembered(&mut self, value: Value, probe: Probe) -> Result<Wire, Limit> {
        if let Some(&wire) = self.heap.probed.get(&(value, probe)) {
            return Ok(wire);
        }
        let stack = self.heap.stack_of(probe);
        let wire = self.perform(Task::Force(value, stack))?;
        if let Mode::Deep(_) = self.mode {
            self.heap.probed.insert((value, probe), wire);
        }
        Ok(wire)
    }

    /// Does all that was postponed.
    pub(super) fn finish(&mut self) -> Result<(), Limit> {
        while let Some((loose, task)) = self.postponed.pop() {
            let wire = self.perform(task)?;
            self.circuit.connect(loose, wire);
        }
        self.pay()?;
        self.check_memory()
    }

    #[inline(always)]
    fn pay(&mut self) -> Result<(), Limit> {
        self.meter.spend(TICKS_PER_RULE + TICKS_PER_HEAP_OPERATION * self.heap.take_unpaid())?;
        self.performed += 1;
        if self.performed.is_multiple_of(MEMORY_INTERVAL) { self.check_memory() } else { Ok(()) }
    }

    #[cold]
    fn check_memory(&self) -> Result<(), Limit> {
        // Any vector may be about to double.
        self.meter.check_room(2 * (self.heap.bytes() + self.circuit.bytes()))
    }

    #[inline(always)]
    fn perform(&mut self, task: Task) -> Result<Wire, Limit> {
        self.pay()?;
        if self.nesting == self.outline.caps.nesting {
            return Ok(self.postpone(task));
        }
        self.nesting += 1;
        let wire = match task {
            Task::Run(term, env, stack) => self.term(term, env, stack),
            Task::Force(value, stack) => self.value(value, stack),
        };
        self.nesting -= 1;
        wire
    }

    #[cold]
    fn postpone(&mut self, task: Task) -> Wire {
        let loose = self.circuit.loose();
        self.postponed.push((loose, task));
        self.has_postponed = true;
        loose
    }

    fn term(&mut self, term: TermId, env: Env, stack: Stack) -> Result<Wire, Limit> {
        match self.outline.program.view(term) {
            View::Var(_) | View::Constructor(_) => self.atom(term, env, stack),
            View::Opaque { fields } => {
                fields.iter().try_for_each(|&field| self.delay(field, env).map(drop))?;
                Ok(ONE)
            }
            View::Apply { function, arguments } => self.apply(function, arguments, env, stack),
            View::Lambda { params, body } => self.lambda(params, body, env, stack),
            View::Let { bindings, body, .. } => self.let_in(bindings, body, env, stack),
            View::Case { scrutinee, alternatives } => {
                self.case(&Case { term, scrutinee, alternatives, env, stack })
            }
            // `if c f g x` is a call of `if`, and at depth 0 nothing is known of a call's result.
            View::Alternative(Alternative { test: Test::Truth(_) | Test::Seq, body, .. })
                if matches!(self.mode, Mode::Flat) =>
            {
                self.run(body, env, EMPTY)
            }
            View::Alternative(Alternative { body, .. }) => self.run(body, env, stack),
        }
    }

    fn atom(&mut self, term: TermId, env: Env, stack: Stack) -> Result<Wire, Limit> {
        self.heap.charge(1);
        let value = self.heap.delay(term, env);
        self.force(value, stack)
    }

    /// **What is not run where it stands is a value for later.** That goes for an argument, a right-hand
    /// side and a scrutinee.
    ///
    /// ```text
    /// first a b = a;
    /// f x y = first x (y + 1)                     lazy in y
    /// ```
    #[inline(always)]
    fn delay(&mut self, term: TermId, env: Env) -> Result<Value, Limit> {
        let value = match self.mode {
            Mode::Flat => Value::Leaf(self.run(term, env, EMPTY)?),
            Mode::Deep(_) => {
                self.defer(Deferred::Thunk(term), env);
                self.heap.delay(term, env)
            }
        };
        Ok(self.outline.argument(term).map_or(value, |argument| self.watch(argument, env, value)))
    }

    /// **An application puts its arguments on the stack.** A function finds them there, however far
    /// down it is.
    ///
    /// ```text
    /// f c x = (case c of _ -> negate) x           strict in x
    /// ```
    fn apply(&mut self, function: TermId, terms: &[TermId], env: Env, stack: Stack) -> Result<Wire, Limit> {
        let mut arguments = Values::new();
        for &term in terms {
            arguments.push(self.delay(term, env)?);
        }
        let stack = self.heap.push_arguments(&arguments, stack);
        let call = self.run(function, env, stack)?;
        self.note_arguments(terms, env, call);
        Ok(call)
    }

    /// **Short of arguments, a function is a value.**
    ///
    /// ```text
    /// f x = seq ((\a b . a + b) x) 1              lazy in x
    /// ```
    fn lambda(&mut self, params: &[BinderId], body: TermId, env: Env, stack: Stack) -> Result<Wire, Limit> {
        let (arguments, rest) = self.heap.arguments(stack, params.len());
        for (&param, &argument) in params.iter().zip(&arguments) {
            let value = self.watch(param, env, argument);
            self.heap.bind(env, param, value);
        }
        if arguments.len() < params.len() {
            self.defer(Deferred::Body(body), env);
            return Ok(ONE);
        }
        let body = self.run(body, env, rest)?;
        self.note_bindings(params, env, body);
        Ok(body)
    }

    /// **A `let` evaluates nothing.** Its body gets the stack.
    ///
    /// ```text
    /// f c x = let y = x + 1 in if c y 0           lazy in x
    /// ```
    fn let_in(&mut self, bindings: Bindings, body: TermId, env: Env, stack: Stack) -> Result<Wire, Limit> {
        for LetBinding { binder, rhs, lifted } in self.outline.in_order_of_binding(bindings) {
            let mut value = ANY;
            match lifted {
                Some(function) => self.defer(Deferred::Function(function), env),
                None => value = self.delay(rhs, env)?,
            }
            if !self.outline.is_function(binder) {
                value = self.watch(binder, env, value);
            }
            self.heap.bind(env, binder, value);
        }
        let body = self.run(body, env, stack)?;
        self.note_bindings(bindings.binders, env, body);
        Ok(body)
    }

    // The methods below take notes for a survey. Only the definition's own code counts, which runs in `MAIN`.

    #[inline(always)]
    fn watch(&mut self, binder: BinderId, env: Env, value: Value) -> Value {
        match (&self.notes, env) {
            (Some(notes), MAIN) => notes.watched(binder, value, self.heap, self.circuit),
            _ => value,
        }
    }

    fn note_bindings(&mut self, binders: &[BinderId], env: Env, body: Wire) {
        let (Some(notes), MAIN) = (&mut self.notes, env) else { return };
        for &binder in binders {
            if (notes.is_watched)(binder) && !self.outline.is_function(binder) {
                let body = if self.outline.eta.stays_lazy(binder) { ONE } else { body };
                notes.bindings.push(Binding { binder, body });
            }
        }
    }

    #[inline]
    fn note_arguments(&mut self, terms: &[TermId], env: Env, call: Wire) {
        for &term in if self.notes.is_some() { terms } else { &[] } {
            self.note_bindings(self.outline.argument(term).as_slice(), env, call);
        }
    }

    #[inline(always)]
    fn defer(&mut self, code: Deferred, env: Env) {
        if let (Some(notes), MAIN) = (&mut self.notes, env) {
            notes.deferred.push(code);
        }
    }
}
