//! The rules for values.

use super::{Mode, Rules};
use crate::budget::Limit;
use crate::handle::BinderId;
use crate::lazy::abstraction::circuit::{Gate, ONE, Wire, Wires, ZERO};
use crate::lazy::abstraction::contexts::Call;
use crate::lazy::abstraction::heap::{
    Cell, EMPTY, Env, Frame, Inspection, Probe, Selection, Stack, Value, Values,
};
use crate::lazy::abstraction::notes::Tested;
use crate::lazy::abstraction::shapes::Code;
use crate::lazy::terms::outline::LiftedId;
use crate::lazy::terms::program::{ConstructorId, Origin, TermId};
use crate::lazy::terms::view::View;
use crate::system;

impl Rules<'_, '_> {
    pub(super) fn value(&mut self, value: Value, stack: Stack) -> Result<Wire, Limit> {
        match value {
            Value::Leaf(wire) => Ok(self.leaf(wire, stack)),
            Value::Thunk(term, env) => self.thunk(term, env, stack),
            Value::Function(function, env) => self.function(function, env, stack),
            Value::External(binder) => self.external(binder, stack),
            Value::Constructor(constructor) => self.constructor(constructor, stack),
            Value::Cell(cell) => match self.heap.cell(cell) {
                Cell::Data(constructor, fields) => {
                    let (fields, _) = self.heap.arguments(fields, usize::MAX);
                    self.inspect(constructor, &fields, stack)
                }
                Cell::Field(selection, owner) => {
                    let stack = self.heap.push(Frame::Inspect(Inspection::Select(selection)), stack);
                    self.force(owner, stack)
                }
                Cell::Guarded(guard, value) => {
                    let returns = self.force(value, stack)?;
                    Ok(self.circuit.meet(&[guard, returns]))
                }
                Cell::Summary(summary) => self.summary(summary, stack),
            },
        }
    }

    #[inline(always)]
    pub(super) fn force_all(&mut self, values: &[Value]) -> Result<Wires, Limit> {
        let mut wires = Wires::new();
        for &value in values {
            wires.push(self.force(value, EMPTY)?);
        }
        Ok(wires)
    }

    /// **An unknown value is needed, and what happens to it next is ignored.**
    ///
    /// ```text
    /// f g x = g x                                 strict in g alone
    /// ```
    #[inline(always)]
    pub(super) fn leaf(&mut self, wire: Wire, stack: Stack) -> Wire {
        if let Some((Frame::Inspect(inspection), _)) = self.heap.pop(stack) {
            self.note_test(wire, inspection);
        }
        wire
    }

    pub(super) fn note_test(&mut self, wire: Wire, inspection: Inspection) {
        if let Some(param) = self.circuit.param(wire) {
            self.tested.push(Tested { param, constructor: inspection.constructor() });
        }
    }

    /// **A thunk is run in place only where that binds no variable twice.** Otherwise it is called.
    ///
    /// ```text
    /// f x y = let pick = K (\a b . a) 0 in
    ///         pick (pick x y) (pick y x)          strict in x alone, though `a` is also bound to y
    /// ```
    fn thunk(&mut self, term: TermId, env: Env, stack: Stack) -> Result<Wire, Limit> {
        let program = self.outline.program;
        if stack == EMPTY && self.heap.is_own(env) {
            return self.run(term, env, stack);
        }
        match program.view(term) {
            // This is not `apply`, whose notes for a survey would hold only under this one stack.
            View::Apply { function, arguments } if program.children(function).is_empty() => {
                let mut stack = stack;
                for &argument in arguments.iter().rev() {
                    let argument = self.heap.delay(argument, env);
                    stack = self.heap.push(Frame::Argument(argument), stack);
                }
                let head = self.heap.delay(function, env);
                return self.force(head, stack);
            }
            View::Lambda { params, .. }
                if self.heap.count_arguments(stack, params.len()).0 < params.len() =>
            {
                return Ok(ONE);
            }
            View::Opaque { .. } => return Ok(ONE),
            _ => {}
        }
        match self.call(Code::Thunk(term), env, stack)? {
            Some(wire) => Ok(wire),
            // This widens the stack: a value that does not return at all does not under any stack.
            None if stack != EMPTY => self.force(Value::Thunk(term, env), EMPTY),
            None => Ok(ONE),
        }
    }

    /// **A function waits for the parameters that eta-expansion adds, too.**
    ///
    /// ```text
    /// inc x = add x;
    /// f x = seq (inc x) 1                         lazy in x
    /// ```
    fn function(&mut self, function: LiftedId, env: Env, stack: Stack) -> Result<Wire, Limit> {
        let lifted = &self.outline.lifted[function];
        let (given, _) = self.heap.count_arguments(stack, lifted.arity);
        // A local function that lacks only added arguments may still evaluate a `let` from around it.
        let reads_lets = matches!(self.mode, Mode::Deep(_)) && lifted.within.is_some();
        if given < if reads_lets { lifted.written } else { lifted.arity } {
            return Ok(ONE);
        }
        let is_prelude = || self.outline.program.variables[lifted.binder].origin == Origin::Prelude;
        if matches!(self.mode, Mode::Flat) && is_prelude() {
            let (arguments, _) = self.heap.arguments(stack, lifted.arity);
            let (env, stack) = (self.heap.scope(None, true), self.heap.push_arguments(&arguments, EMPTY));
            return self.run(lifted.rhs, env, stack);
        }
        self.call(Code::Function(function), env, stack)?.ok_or(Limit::Size)
    }

    /// The gate that calls the equation of a thunk or a function. `None` if the call can have no equation, so
    /// that the caller must fall back on knowing less.
    pub(crate) fn call(&mut self, callee: Code, env: Env, stack: Stack) -> Result<Option<Wire>, Limit> {
        match (&mut self.mode, callee) {
            (Mode::Deep(contexts), _) => {
                let call = contexts.call(self.heap, callee, env, stack, self.precision, &[]);
                call.map(|call| self.gate(call)).transpose()
            }
            (Mode::Flat, Code::Function(function)) => {
                let (arguments, _) = self.heap.arguments(stack, self.outline.lifted[function].arity);
                let arguments = self.force_all(&arguments)?;
                Ok(Some(self.circuit.add(Gate::Call(self.outline.flat_equation(function)), &arguments)))
            }
            (Mode::Flat, Code::Thunk(_)) => Ok(None),
        }
    }

    pub(super) fn gate(&mut self, call: Call) -> Result<Wire, Limit> {
        self.is_crowded |= call.is_crowded;
        let mut arguments = Wires::new();
        for (value, probe) in call.leaves {
            arguments.push(self.probe(value, probe)?);
        }
        Ok(self.circuit.add(Gate::Call(call.equation), &arguments))
    }

    /// **A primitive sees only whether its arguments return**, and nothing is known of its result.
    ///
    /// ```text
    /// f x = catch (\u . x) 0                      lazy in x
    /// ```
    fn external(&mut self, binder: BinderId, stack: Stack) -> Result<Wire, Limit> {
        let program = self.outline.program;
        let arity = program.external_arity(binder).unwrap_or(0);
        let (arguments, _) = self.heap.arguments(stack, arity);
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
            // Most imports are constants or lazy in everything, and a call of such an import would only be noise.
            &Origin::Assumed(f)
                if arguments.len() == arity && program.assumed.body(f).root != system::ONE =>
            {
                let arguments = self.force_all(&arguments)?;
                Ok(self.circuit.add(Gate::Call(f), &arguments))
            }
            _ => Ok(ONE),
        }
    }

    /// **A constructor is a value, but for its strict fields.**
    ///
    /// ```text
    /// data Box = Box !a b;
    /// f x y = Box x y                             strict in x alone
    /// ```
    fn constructor(&mut self, id: ConstructorId, stack: Stack) -> Result<Wire, Limit> {
        let constructor = &self.outline.program.constructors[id];
        let (fields, rest) = self.heap.arguments(stack, constructor.arity);
        if fields.len() < constructor.arity {
            return Ok(ONE);
        }
        let strict: Values = constructor.strict.iter().map(|&field| fields[field]).collect();
        let mut needed = self.force_all(&strict)?;
        needed.push(self.inspect(id, &fields, rest)?);
        Ok(self.circuit.meet(&needed))
    }

    /// **The stack takes a constructor apart only if that is certain to be the expected constructor.** A
    /// mismatch of kinds may return.
    ///
    /// ```text
    /// f x = case Pack{2,1} x of Just y -> y       lazy in x
    /// g x = Cons x Nil x                          lazy in x
    /// ```
    fn inspect(&mut self, built: ConstructorId, fields: &[Value], stack: Stack) -> Result<Wire, Limit> {
        let Some((Frame::Inspect(inspection), rest)) = self.heap.pop(stack) else { return Ok(ONE) };
        if self.rules_out(built, inspection) {
            return Ok(ZERO);
        }
        let is_built = |expected| self.outline.program.matches(built, expected) == Some(true);
        let needed = match (inspection, fields) {
            (Inspection::Select(it), _) if is_built(it.constructor) => {
                return self.force(fields[it.field as usize], rest);
            }
            (Inspection::Fields, _) => self.force_all(fields)?,
            (Inspection::Spine(chain), &[.., last]) if is_built(chain) => {
                return self.probe(last, Probe::Inspect(inspection));
            }
            (Inspection::Elements(chain), &[ref others @ .., last]) if is_built(chain) => {
                let mut needed = self.force_all(others)?;
                needed.push(self.probe(last, Probe::Inspect(inspection))?);
                needed
            }
            _ => return Ok(ONE),
        };
        Ok(self.circuit.meet(&needed))
    }

    /// Whether an inspection is certain to fail on the tag of this constructor.
    pub(super) fn rules_out(&mut self, built: ConstructorId, inspection: Inspection) -> bool {
        let program = self.outline.program;
        match inspection {
            Inspection::Is(pattern) | Inspection::Select(Selection { constructor: pattern, .. }) => {
                program.matches(built, pattern) == Some(false)
            }
            Inspection::IsNot(pattern) => program.matches(built, pattern) == Some(true),
            Inspection::Otherwise { case, alternative } => {
                self.heap.candidates(case, built).iter().all(|it| it.alternative != alternative)
            }
            Inspection::Fields | Inspection::Spine(_) | Inspection::Elements(_) => false,
        }
    }
}
