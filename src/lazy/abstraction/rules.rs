//! The abstraction: whether a term may return, in an environment and a context.
//!
//! [`Rules::run`] answers that for a term and [`Rules::force`] for a value, each with a wire of a
//! circuit. A function's body is never entered. A call of it becomes a call of an equation, so one run
//! visits little more than its own code.
//!
//! At depth 0 an argument is at once reduced to whether it may return, and each function has one
//! equation. At any other depth it stays a thunk, and [`Keys`] gives the callee an equation for it.
//!
//! # The rules, each with a program that would break without it
//!
//! - **Short of arguments, a function is a value.** `f x = seq (add x) 1` is lazy in `x`.
//! - **An unknown value is needed, and what happens to it next is ignored.** `f g x = g x` needs only `g`.
//! - **A primitive sees only whether its arguments return**, and nothing is known of its result.
//!   `f x = catch (\u . x) 0` is lazy in `x`.
//! - **A constructor is a value, but for its strict fields.** `f x = Cons x Nil`.
//! - **The context goes through `let` and `case`.** `f c x = (case c of _ -> negate) x` needs `x`.
//! - **An alternative is ruled out only by a tag that is certain.** In `case Nil of <1> -> x; <2> -> y`
//!   either may be taken, and so in `case 0 of 0 -> x; 1 -> y`.
//! - **A mismatch of kinds may return.** `f x = case (\y . y) of Nil -> 1`.

use super::circuit::{Circuit, Gate, ONE, Wire, ZERO};
use super::heap::{ANY, Cell, Context, EMPTY, Env, Frame, Heap, Inspection, MAIN, Selection, Value, Values};
use super::keys::{Call, Keys};
use super::notes::{Aside, Notes};
use super::peek::{Built, peek};
use super::shapes::Token;
use crate::budget::Limit;
use crate::handle::BinderId;
use crate::lazy::terms::outline::{LiftedId, Outline};
use crate::lazy::terms::program::{ConstructorId, Node, Origin, Parts, TermId, Test};
use crate::meter::Meter;
use crate::system;
use smallvec::SmallVec;

/// Work that is nested any deeper is postponed, which bounds the native stack.
const MAX_NESTING: usize = 32;

/// Tasks between two looks at the memory.
const MEMORY_INTERVAL: u64 = 64;

const TICKS_PER_RULE: u64 = 24;
const TICKS_PER_HEAP_OPERATION: u64 = 12;

type Wires = SmallVec<[Wire; 8]>;

/// A `case` on a parameter of the equation, with an alternative for this constructor.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) struct Tested {
    pub(super) param: u32,
    pub(super) constructor: ConstructorId,
}

#[derive(Clone, Copy)]
enum Task {
    Run(TermId, Env, Context),
    Force(Value, Context),
}

pub(super) struct Rules<'a, 'p> {
    outline: &'p Outline<'p>,
    pub(super) heap: &'a mut Heap<'p>,
    pub(super) circuit: &'a mut Circuit,
    /// `None` at depth 0.
    pub(super) keys: Option<&'a mut Keys<'p>>,
    pub(super) notes: Option<Notes<'a>>,
    pub(super) tested: Vec<Tested>,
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
        keys: Option<&'a mut Keys<'p>>,
        meter: &'a mut Meter,
    ) -> Self {
        let (outline, tested, postponed) = (heap.outline, Vec::new(), Vec::new());
        Rules {
            outline,
            heap,
            circuit,
            keys,
            notes: None,
            tested,
            meter,
            performed: 0,
            nesting: 0,
            postponed,
            has_postponed: false,
        }
    }

    /// Whether a term may return. The wire is complete only after [`finish`](Self::finish).
    pub(super) fn run(&mut self, term: TermId, env: Env, context: Context) -> Result<Wire, Limit> {
        self.perform(Task::Run(term, env, context))
    }

    /// The same for a value.
    pub(super) fn force(&mut self, value: Value, context: Context) -> Result<Wire, Limit> {
        if let Value::Leaf(wire) = value {
            if let Some((Frame::Inspect(inspection), _)) = self.heap.pop(context) {
                self.note_test(wire, inspection);
            }
            return Ok(wire);
        }
        if context != EMPTY || self.keys.is_none() {
            return self.perform(Task::Force(value, context));
        }
        if let Some(&wire) = self.heap.evaluated.get(&value) {
            return Ok(wire);
        }
        let wire = self.perform(Task::Force(value, EMPTY))?;
        self.heap.evaluated.insert(value, wire);
        Ok(wire)
    }

    /// Does all that was postponed.
    pub(super) fn finish(&mut self) -> Result<(), Limit> {
        while let Some((loose, task)) = self.postponed.pop() {
            let wire = self.perform(task)?;
            self.circuit.connect(loose, wire);
        }
        self.meter.hold(self.heap.bytes() + self.circuit.bytes())
    }

    fn perform(&mut self, task: Task) -> Result<Wire, Limit> {
        self.meter
            .spend(TICKS_PER_RULE + TICKS_PER_HEAP_OPERATION * std::mem::take(&mut self.heap.unpaid))?;
        self.performed += 1;
        if self.performed.is_multiple_of(MEMORY_INTERVAL) {
            self.meter.hold(self.heap.bytes() + self.circuit.bytes())?;
        }
        if self.nesting == MAX_NESTING {
            let loose = self.circuit.loose();
            self.postponed.push((loose, task));
            self.has_postponed = true;
            return Ok(loose);
        }
        self.nesting += 1;
        let wire = match task {
            Task::Run(term, env, context) => self.term(term, env, context),
            Task::Force(value, context) => self.value(value, context),
        };
        self.nesting -= 1;
        wire
    }

    // Terms

    fn term(&mut self, term: TermId, env: Env, context: Context) -> Result<Wire, Limit> {
        let parts = self.outline.program.parts(term);
        match parts.node {
            Node::Var(_) | Node::Constructor(_) => {
                let value = self.heap.delay(term, env);
                self.force(value, context)
            }
            Node::Opaque => {
                self.delay_all(parts.children, env)?;
                Ok(ONE)
            }
            Node::Apply => {
                let arguments = self.delay_all(&parts.children[1..], env)?;
                let context = self.heap.push_arguments(&arguments, context);
                self.run(parts.children[0], env, context)
            }
            Node::Lambda => self.lambda(parts, env, context),
            Node::Let { .. } => self.let_in(parts, env, context),
            Node::Case => self.case(term, env, context),
            // `if c f g x` is a call of `if`, and at depth 0 nothing is known of a call's result.
            Node::Alternative(Test::Branch) if self.keys.is_none() => self.run(parts.children[0], env, EMPTY),
            Node::Alternative(_) => self.run(parts.children[0], env, context),
        }
    }

    /// The value of an argument, a right-hand side or a scrutinee.
    fn delay(&mut self, term: TermId, env: Env) -> Result<Value, Limit> {
        if self.keys.is_none() {
            return Ok(Value::Leaf(self.run(term, env, EMPTY)?));
        }
        self.set_aside(Aside::Thunk(term), env);
        Ok(self.heap.delay(term, env))
    }

    fn delay_all(&mut self, terms: &[TermId], env: Env) -> Result<Values, Limit> {
        let mut values = Values::new();
        for &term in terms {
            values.push(self.delay(term, env)?);
        }
        Ok(values)
    }

    fn lambda(&mut self, parts: Parts, env: Env, context: Context) -> Result<Wire, Limit> {
        let (arguments, rest) = self.heap.arguments(context, parts.bound.len());
        for (&param, &argument) in parts.bound.iter().zip(&arguments) {
            self.bind(env, param, argument);
        }
        if arguments.len() < parts.bound.len() {
            self.set_aside(Aside::Body(parts.children[0]), env);
            return Ok(ONE);
        }
        let body = self.run(parts.children[0], env, rest)?;
        self.note_bindings(parts.bound, env, body);
        Ok(body)
    }

    fn let_in(&mut self, parts: Parts, env: Env, context: Context) -> Result<Wire, Limit> {
        let (outline, bindings) = (self.outline, self.outline.in_order(parts));
        for &(binder, _) in &bindings {
            if let Some(function) = outline.lifted_as[binder] {
                self.set_aside(Aside::Function(function), env);
                if !outline.lifted[function].is_function() {
                    self.bind(env, binder, ANY);
                }
            }
        }
        for &(binder, rhs) in &bindings {
            if outline.lifted_as[binder].is_none() {
                let value = self.delay(rhs, env)?;
                self.bind(env, binder, value);
            }
        }
        let body = self.run(parts.children[parts.bound.len()], env, context)?;
        self.note_bindings(parts.bound, env, body);
        Ok(body)
    }

    fn case(&mut self, case: TermId, env: Env, context: Context) -> Result<Wire, Limit> {
        let program = self.outline.program;
        let (scrutinee, alternatives) = (program.children(case)[0], &program.children(case)[1..]);
        let scrutinee = self.delay(scrutinee, env)?;
        let has_tags = alternatives.iter().any(|&alternative| self.tag(alternative).is_some());
        let is_opaque = match &self.keys {
            Some(keys) if has_tags => keys.shapes.is_opaque(self.heap, scrutinee),
            _ => true,
        };
        if is_opaque {
            return self.untagged_case(scrutinee, alternatives, env, context);
        }
        if let Some(built) = peek(self.heap, scrutinee) {
            return self.known_case(scrutinee, &built, alternatives, env, context);
        }
        let mut arms = Wires::new();
        for &alternative in alternatives {
            let tag = self.tag(alternative);
            let test = tag.map_or(Inspection::Otherwise { case, alternative }, Inspection::Is);
            let test = self.heap.push(Frame::Inspect(test), EMPTY);
            let is_taken = self.force(scrutinee, test)?;
            if let Some(constructor) = tag {
                for (&variable, field) in program.parts(alternative).bound.iter().zip(0..) {
                    let value = self.heap.add(Cell::Field(Selection { constructor, field }, scrutinee));
                    self.heap.bind(env, variable, value);
                }
            } else {
                self.bind_unknown(alternative, scrutinee, env);
            }
            let body = self.run(alternative, env, context)?;
            arms.push(self.circuit.meet(&[is_taken, body]));
        }
        Ok(self.circuit.join(&arms))
    }

    /// Nothing can be learnt of the scrutinee's tag, so any alternative may be taken.
    fn untagged_case(
        &mut self,
        scrutinee: Value,
        alternatives: &[TermId],
        env: Env,
        context: Context,
    ) -> Result<Wire, Limit> {
        let returns = self.force(scrutinee, EMPTY)?;
        let mut arms = Wires::new();
        for &alternative in alternatives {
            if self.keys.is_some() {
                self.bind_unknown(alternative, scrutinee, env);
                if let Some(constructor) = self.tag(alternative) {
                    self.note_test(returns, Inspection::Is(constructor));
                }
            }
            arms.push(self.run(alternative, env, context)?);
        }
        let any = self.circuit.join(&arms);
        Ok(self.circuit.meet(&[returns, any]))
    }

    fn known_case(
        &mut self,
        scrutinee: Value,
        built: &Built,
        alternatives: &[TermId],
        env: Env,
        context: Context,
    ) -> Result<Wire, Limit> {
        let (program, mut arms) = (self.outline.program, Wires::new());
        for &alternative in alternatives {
            let is_taken = match self.tag(alternative) {
                Some(pattern) => program.matches(built.constructor, pattern),
                None => None,
            };
            match is_taken {
                Some(false) => {}
                None => {
                    self.bind_unknown(alternative, scrutinee, env);
                    arms.push(self.run(alternative, env, context)?);
                }
                Some(true) => {
                    for fields in &built.choices {
                        let env =
                            if built.choices.len() > 1 { self.heap.scope(Some(env), true) } else { env };
                        for (&variable, &field) in program.parts(alternative).bound.iter().zip(fields) {
                            self.heap.bind(env, variable, field);
                        }
                        arms.push(self.run(alternative, env, context)?);
                    }
                    break;
                }
            }
        }
        let mut needed = self.force_all(&built.needs)?;
        needed.push(self.circuit.join(&arms));
        Ok(self.circuit.meet(&needed))
    }

    fn bind_unknown(&mut self, alternative: TermId, scrutinee: Value, env: Env) {
        let parts = self.outline.program.parts(alternative);
        let value = if parts.node == Node::Alternative(Test::Default) { scrutinee } else { ANY };
        parts.bound.iter().for_each(|&variable| self.heap.bind(env, variable, value));
    }

    fn tag(&self, alternative: TermId) -> Option<ConstructorId> {
        match self.outline.program.nodes[alternative] {
            Node::Alternative(Test::Tag(constructor)) => Some(constructor),
            _ => None,
        }
    }

    // Values

    fn value(&mut self, value: Value, context: Context) -> Result<Wire, Limit> {
        match value {
            Value::Leaf(wire) => Ok(wire),
            Value::Thunk(term, env) => self.thunk(term, env, context),
            Value::Function(function, env) => self.function(function, env, context),
            Value::External(binder) => self.external(binder, context),
            Value::Constructor(constructor) => self.constructor(constructor, context),
            Value::Endless(_) | Value::Holed(_) => self.data(value, context),
            Value::Cell(cell) => match self.heap.cell(cell) {
                Cell::Data(..) => self.data(value, context),
                Cell::Field(selection, owner) => {
                    let context = self.heap.push(Frame::Inspect(Inspection::Select(selection)), context);
                    self.force(owner, context)
                }
                Cell::Guarded(guard, value) => {
                    let returns = self.force(value, context)?;
                    Ok(self.circuit.meet(&[guard, returns]))
                }
            },
        }
    }

    fn force_all(&mut self, values: &[Value]) -> Result<Wires, Limit> {
        let mut wires = Wires::new();
        for &value in values {
            wires.push(self.force(value, EMPTY)?);
        }
        Ok(wires)
    }

    /// A thunk is run in place only where that binds no variable twice.
    fn thunk(&mut self, term: TermId, env: Env, context: Context) -> Result<Wire, Limit> {
        let program = self.outline.program;
        let Parts { node, bound, children } = program.parts(term);
        let binds_nothing = node == Node::Apply && program.children(children[0]).is_empty();
        if binds_nothing || (context == EMPTY && self.heap.is_own(env)) {
            return self.run(term, env, context);
        }
        let is_short =
            node == Node::Lambda && self.heap.arguments(context, bound.len()).0.len() < bound.len();
        if is_short || node == Node::Opaque {
            return Ok(ONE);
        }
        match self.call(Token::Thunk(term), env, context) {
            Err(Limit::Size) if context != EMPTY => self.force(Value::Thunk(term, env), EMPTY),
            Err(Limit::Size) => Ok(ONE),
            outcome => outcome,
        }
    }

    fn function(&mut self, function: LiftedId, env: Env, context: Context) -> Result<Wire, Limit> {
        let lifted = &self.outline.lifted[function];
        let (arguments, _) = self.heap.arguments(context, lifted.arity);
        if arguments.len() < lifted.arity {
            return Ok(ONE);
        }
        if self.keys.is_none() && self.outline.program.variables[lifted.binder].origin == Origin::Prelude {
            let (env, context) = (self.heap.scope(None, true), self.heap.push_arguments(&arguments, EMPTY));
            return self.run(lifted.rhs, env, context);
        }
        self.call(Token::Function(function), env, context)
    }

    /// The gate that calls the equation of a thunk or a function.
    pub(super) fn call(&mut self, callee: Token, env: Env, context: Context) -> Result<Wire, Limit> {
        let Call { equation, leaves } = match (&mut self.keys, callee) {
            (Some(keys), _) => keys.call(self.heap, callee, env, context)?,
            (None, Token::Function(function)) => {
                let (leaves, _) = self.heap.arguments(context, self.outline.lifted[function].arity);
                Call { equation: self.outline.flat_equation(function), leaves }
            }
            (None, _) => return Ok(ONE),
        };
        let arguments = self.force_all(&leaves)?;
        Ok(self.circuit.add(Gate::Call(equation), &arguments))
    }

    fn external(&mut self, binder: BinderId, context: Context) -> Result<Wire, Limit> {
        let program = self.outline.program;
        let arity = program.external_arity(binder).unwrap_or(0);
        let (arguments, _) = self.heap.arguments(context, arity);
        match &program.variables[binder].origin {
            Origin::Primitive(strict) if arguments.len() == arity => {
                let mut needed = Wires::new();
                for (&argument, &is_strict) in arguments.iter().zip(strict) {
                    if is_strict {
                        needed.push(self.force(argument, EMPTY)?);
                    }
                }
                Ok(self.circuit.meet(&needed))
            }
            // Most imports are constants or lazy in everything, and a call of one would only be noise.
            &Origin::Assumed(f)
                if arguments.len() == arity && program.assumed.body(f).root != system::ONE =>
            {
                let arguments = self.force_all(&arguments)?;
                Ok(self.circuit.add(Gate::Call(f), &arguments))
            }
            _ => Ok(ONE),
        }
    }

    fn constructor(&mut self, id: ConstructorId, context: Context) -> Result<Wire, Limit> {
        let constructor = &self.outline.program.constructors[id];
        let (fields, rest) = self.heap.arguments(context, constructor.arity);
        if fields.len() < constructor.arity {
            return Ok(ONE);
        }
        let strict: Values = constructor.strict.iter().map(|&field| fields[field]).collect();
        let mut needed = self.force_all(&strict)?;
        needed.push(self.inspect(id, &fields, rest)?);
        Ok(self.circuit.meet(&needed))
    }

    /// A constructor that is already built.
    fn data(&mut self, value: Value, context: Context) -> Result<Wire, Limit> {
        let Some(built) = peek(self.heap, value) else { return Ok(ONE) };
        let mut choices = Wires::new();
        for fields in &built.choices {
            choices.push(self.inspect(built.constructor, fields, context)?);
        }
        Ok(self.circuit.join(&choices))
    }

    fn inspect(&mut self, built: ConstructorId, fields: &[Value], context: Context) -> Result<Wire, Limit> {
        let Some((Frame::Inspect(inspection), rest)) = self.heap.pop(context) else { return Ok(ONE) };
        let program = self.outline.program;
        let is_ruled_out = match inspection {
            Inspection::Is(pattern) => program.matches(built, pattern) == Some(false),
            Inspection::Otherwise { case, alternative } => {
                let alternatives = &program.children(case)[1..];
                self.heap.unpaid += alternatives.len() as u64;
                let earlier = alternatives.iter().take_while(|&&other| other != alternative);
                earlier
                    .filter_map(|&other| self.tag(other))
                    .any(|tag| program.matches(built, tag) == Some(true))
            }
            Inspection::Select(Selection { constructor, field }) => match program.matches(built, constructor)
            {
                Some(true) => return self.force(fields[usize::from(field)], rest),
                Some(false) => true,
                None => false,
            },
        };
        Ok(if is_ruled_out { ZERO } else { ONE })
    }

    // Notes

    /// Binds a variable of a `let` or a lambda.
    fn bind(&mut self, env: Env, binder: BinderId, mut value: Value) {
        if let (Some(notes), MAIN) = (&self.notes, env) {
            value = notes.watched(binder, value, self.heap, self.circuit);
        }
        self.heap.bind(env, binder, value);
    }

    fn note_bindings(&mut self, binders: &[BinderId], env: Env, body: Wire) {
        if let (Some(notes), MAIN) = (&mut self.notes, env) {
            notes.add_bindings(self.outline, binders, body);
        }
    }

    fn set_aside(&mut self, aside: Aside, env: Env) {
        if let (Some(notes), MAIN) = (&mut self.notes, env) {
            notes.asides.push(aside);
        }
    }

    fn note_test(&mut self, wire: Wire, inspection: Inspection) {
        if let Gate::Param(param) = self.circuit.gate(wire)
            && let Inspection::Is(constructor) | Inspection::Select(Selection { constructor, .. }) =
                inspection
            && self.outline.program.constructors[constructor].arity > 0
        {
            self.tested.push(Tested { param, constructor });
        }
    }
}
