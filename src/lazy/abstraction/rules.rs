//! The rules for terms. Those for a [`case`](super::cases) and for [values](super::values) have files of their own.
//!
//! [`Rules::run`] says whether a term may return, in an environment and a stack. A function's body is
//! never entered. A call of it becomes a call of an equation, so one run visits little more than its own code.
//! Each rule shows a program that would break without it.

use super::circuit::{Circuit, ONE, Wire};
use super::contexts::{CallingContexts, Precision};
use super::heap::{ANY, EMPTY, Env, Heap, MAIN, Probe, Stack, Value, Values};
use super::notes::{Deferred, Notes, Tested};
use crate::budget::Limit;
use crate::handle::BinderId;
use crate::lazy::terms::outline::{LetBinding, Outline};
use crate::lazy::terms::program::{Node, Parts, TermId, Test};
use crate::meter::Meter;
use smallvec::SmallVec;

/// Tasks between two looks at the memory.
const MEMORY_INTERVAL: u64 = 64;

const TICKS_PER_RULE: u64 = 24;
const TICKS_PER_HEAP_OPERATION: u64 = 12;

pub(super) type Wires = SmallVec<[Wire; 8]>;

pub(super) enum Mode<'a, 'p> {
    /// At depth 0. An argument is cut to a leaf at once, and each function has one equation.
    Flat,
    /// At any other. An argument stays a thunk, and its callee gets an equation for the call's context.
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
    pub(super) precision: Precision,
    /// Only a survey takes these.
    pub(super) notes: Option<Notes<'a>>,
    pub(super) tested: SmallVec<[Tested; 8]>,
    /// Whether a value has been cut above the depth, for want of room in a context.
    pub(super) is_crowded: bool,
    meter: &'a mut Meter,
    performed: u64,
    nesting: usize,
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

    /// The same for a value.
    #[inline(always)]
    pub(super) fn force(&mut self, value: Value, stack: Stack) -> Result<Wire, Limit> {
        match value {
            Value::Leaf(wire) => Ok(self.leaf(wire, stack)),
            _ if stack == EMPTY => self.probe(value, Probe::Returns),
            _ => self.perform(Task::Force(value, stack)),
        }
    }

    /// The same in a stack that is often asked about, so that the answer is remembered.
    #[inline]
    pub(super) fn probe(&mut self, value: Value, probe: Probe) -> Result<Wire, Limit> {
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
    pub(super) fn pay(&mut self) -> Result<(), Limit> {
        self.meter.spend(TICKS_PER_RULE + TICKS_PER_HEAP_OPERATION * self.heap.take_unpaid())?;
        self.performed += 1;
        if self.performed.is_multiple_of(MEMORY_INTERVAL) { self.check_memory() } else { Ok(()) }
    }

    #[cold]
    pub(super) fn check_memory(&self) -> Result<(), Limit> {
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
        let parts = self.outline.program.parts(term);
        match parts.node {
            Node::Var(_) | Node::Constructor(_) => self.atom(term, env, stack),
            Node::Opaque => {
                parts.children.iter().try_for_each(|&field| self.delay(field, env).map(drop))?;
                Ok(ONE)
            }
            Node::Apply => self.apply(parts.children, env, stack),
            Node::Lambda => self.lambda(parts, env, stack),
            Node::Let { .. } => self.let_in(parts, env, stack),
            Node::Case => self.case(term, env, stack),
            // `if c f g x` is a call of `if`, and at depth 0 nothing is known of a call's result.
            Node::Alternative(Test::Truth(_) | Test::Seq) if matches!(self.mode, Mode::Flat) => {
                self.run(parts.children[0], env, EMPTY)
            }
            Node::Alternative(_) => self.run(parts.children[0], env, stack),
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
    pub(super) fn delay(&mut self, term: TermId, env: Env) -> Result<Value, Limit> {
        let value = match self.mode {
            Mode::Flat => Value::Leaf(self.run(term, env, EMPTY)?),
            Mode::Deep(_) => {
                self.defer(Deferred::Thunk(term), env);
                self.heap.delay(term, env)
            }
        };
        Ok(self.outline.argument(term).map_or(value, |argument| self.watch(argument, env, value)))
    }

    /// **An application puts its arguments in the stack.** A function finds them there, however far
    /// down it is.
    ///
    /// ```text
    /// f c x = (case c of _ -> negate) x           strict in x
    /// ```
    fn apply(&mut self, children: &[TermId], env: Env, stack: Stack) -> Result<Wire, Limit> {
        let mut arguments = Values::new();
        for &term in &children[1..] {
            arguments.push(self.delay(term, env)?);
        }
        let stack = self.heap.push_arguments(&arguments, stack);
        let call = self.run(children[0], env, stack)?;
        self.note_arguments(&children[1..], env, call);
        Ok(call)
    }

    /// **Short of arguments, a function is a value.**
    ///
    /// ```text
    /// f x = seq ((\a b . a + b) x) 1              lazy in x
    /// ```
    fn lambda(&mut self, parts: Parts, env: Env, stack: Stack) -> Result<Wire, Limit> {
        let (arguments, rest) = self.heap.arguments(stack, parts.bound.len());
        for (&param, &argument) in parts.bound.iter().zip(&arguments) {
            let value = self.watch(param, env, argument);
            self.heap.bind(env, param, value);
        }
        if arguments.len() < parts.bound.len() {
            self.defer(Deferred::Body(parts.children[0]), env);
            return Ok(ONE);
        }
        let body = self.run(parts.children[0], env, rest)?;
        self.note_bindings(parts.bound, env, body);
        Ok(body)
    }

    /// **A `let` evaluates nothing.** Its body gets the stack.
    ///
    /// ```text
    /// f c x = let y = x + 1 in if c y 0           lazy in x
    /// ```
    fn let_in(&mut self, parts: Parts, env: Env, stack: Stack) -> Result<Wire, Limit> {
        for LetBinding { binder, rhs, lifted } in self.outline.in_order_of_binding(parts) {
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
        let body = self.run(parts.children[parts.bound.len()], env, stack)?;
        self.note_bindings(parts.bound, env, body);
        Ok(body)
    }

    // What a survey notes. It is about the definition's own code, which runs in `MAIN`.

    #[inline(always)]
    pub(super) fn watch(&mut self, binder: BinderId, env: Env, value: Value) -> Value {
        match (&self.notes, env) {
            (Some(notes), MAIN) => notes.watched(binder, value, self.heap, self.circuit),
            _ => value,
        }
    }

    fn note_bindings(&mut self, binders: &[BinderId], env: Env, body: Wire) {
        if let (Some(notes), MAIN) = (&mut self.notes, env) {
            notes.add_bindings(self.outline, binders, body);
        }
    }

    #[inline]
    pub(super) fn note_arguments(&mut self, terms: &[TermId], env: Env, call: Wire) {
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
