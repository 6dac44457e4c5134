//! Evaluation by need, with an explicit stack.
//!
//! An ill-typed step ends the run, so that no example rests on one.

use super::choices::Place;
use super::machine::{
    Argument, CallId, Callee, Cell, CellId, Cells, Env, Event, Frame, Machine, Stop, Task, Value, ValueId,
};
use crate::handle::BinderId;
use crate::lazy::terms::program::{Origin, TermId};
use crate::lazy::terms::view::View;
use crate::system::{FIRST_PARAM, FunctionId, ONE, Op, Slot, ZERO};

impl Machine<'_> {
    /// Performs a task and applies its value to the arguments, which are listed from last to first.
    pub(super) fn evaluate(&mut self, mut task: Task, arguments: &[Argument]) -> Result<ValueId, Stop> {
        self.stack.extend(arguments.iter().copied().map(Frame::Apply));
        loop {
            self.fuel = self.fuel.checked_sub(1).ok_or(Stop::Stuck)?;
            self.pay(1)?;
            task = match task {
                Task::Eval(term, env) => self.eval(term, env)?,
                Task::Force(cell) => self.force(cell)?,
                Task::Start(callee) => self.call(callee, Cells::new())?,
                Task::Gate(call, slot) => self.gate(call, slot)?,
                Task::Return(value) => match self.stack.pop() {
                    None => return Ok(value),
                    Some(Frame::Apply(argument)) => {
                        // The function takes its arguments from the stack itself.
                        self.stack.push(Frame::Apply(argument));
                        self.apply(value, argument.call)?
                    }
                    Some(Frame::Update(cell)) => {
                        self.cells[cell] = Cell::Evaluated(value);
                        task
                    }
                    Some(Frame::Case(case, env)) => self.select(case, value, env)?,
                    Some(Frame::Then(next)) => next,
                },
            };
        }
    }

    fn eval(&mut self, term: TermId, env: Env) -> Result<Task, Stop> {
        Ok(match self.program.view(term) {
            _ if self.missing == Some((term, env)) => return Err(Stop::Stuck),
            View::Var(binder) => Task::Force(self.lookup(binder, env)?),
            View::Opaque { .. } => Task::Return(self.unknown()),
            View::Constructor(id) => Task::Start(Callee::Constructor(id)),
            View::Lambda { params, body } => {
                Task::Start(Callee::Lambda { term, arity: params.len(), body, env })
            }
            View::Apply { function, arguments } => {
                for &argument in arguments.iter().rev() {
                    let cell = self.delay(argument, env)?;
                    self.stack.push(Frame::Apply(Argument { cell, call: term }));
                }
                Task::Eval(function, env)
            }
            View::Let { body, .. } => Task::Eval(body, self.allocate(term, env)?),
            View::Case { scrutinee, .. } => {
                self.stack.push(Frame::Case(term, env));
                Task::Eval(scrutinee, env)
            }
            View::Alternative(alternative) => Task::Eval(alternative.body, env),
        })
    }

    fn force(&mut self, cell: CellId) -> Result<Task, Stop> {
        match self.cells[cell] {
            Cell::Evaluated(value) => Ok(Task::Return(value)),
            Cell::Bottom => Err(Stop::Stuck),
            Cell::Delayed(task) => {
                self.cells[cell] = Cell::Bottom;
                self.stack.push(Frame::Update(cell));
                Ok(task)
            }
        }
    }

    /// Applies a value to the arguments on the stack.
    fn apply(&mut self, function: ValueId, call: TermId) -> Result<Task, Stop> {
        match &self.values[function] {
            Value::Partial(callee, given) => self.call(*callee, given.clone()),
            Value::Data(..) => Err(Stop::Stuck),
            // A `case` has compared it with a constructor, so it is data.
            Value::Unknown { excluded } if !excluded.is_empty() => Err(Stop::Stuck),
            Value::Unknown { .. } | Value::UnknownFunction => {
                self.values[function] = Value::UnknownFunction;
                let (mut args, result) = (Cells::new(), self.unknown());
                while let Some(argument) = self.pop_argument() {
                    args.push(argument.cell);
                }
                self.events.push(Event::CallUnknown { call, callee: function, args, result });
                Ok(Task::Return(result))
            }
        }
    }

    /// Takes the arguments that a function still lacks from the stack, and enters it if there are enough.
    fn call(&mut self, callee: Callee, mut args: Cells) -> Result<Task, Stop> {
        let program = self.program;
        let arity = match callee {
            Callee::Lambda { arity, .. } => arity,
            Callee::Constructor(id) => program.constructors[id].arity,
            Callee::External(binder) => program.external_arity(binder).ok_or(Stop::Stuck)?,
        };
        self.pay(args.len())?;
        let mut last_call = None;
        while args.len() < arity {
            let Some(argument) = self.pop_argument() else {
                return Ok(Task::Return(self.values.push(Value::Partial(callee, args))));
            };
            args.push(argument.cell);
            last_call = Some(argument.call);
        }
        match callee {
            Callee::Lambda { term, body, env, .. } => Ok(Task::Eval(body, self.bind(term, args, env))),
            Callee::Constructor(id) => {
                let data = self.values.push(Value::Data(id, args.clone()));
                let strict = program.constructors[id].strict.iter().map(|&field| Task::Force(args[field]));
                Ok(self.sequence(strict, data))
            }
            Callee::External(binder) => {
                let event = |call| Event::CallExternal { call, callee: binder, args: args.clone() };
                self.events.extend(last_call.map(event));
                Ok(self.external(binder, args))
            }
        }
    }

    fn external(&mut self, binder: BinderId, args: Cells) -> Task {
        let result = self.unknown();
        match &self.program.variables[binder].origin {
            Origin::Primitive(strict) => {
                let needed = (0..args.len()).filter(|&position| strict[position]);
                self.sequence(needed.map(|position| Task::Force(args[position])), result)
            }
            &Origin::Assumed(f) => {
                let root = self.equation(f, args);
                self.sequence([root].into_iter(), result)
            }
            _ => Task::Return(result),
        }
    }

    fn equation(&mut self, f: FunctionId, args: Cells) -> Task {
        Task::Gate(self.calls.push((f, args)), self.program.assumed.body(f).root)
    }

    /// A gate returns if it is 1, as a term would. So an equation that needs itself runs out of fuel.
    fn gate(&mut self, call: CallId, slot: Slot) -> Result<Task, Stop> {
        let f = self.calls[call].0;
        let body = self.program.assumed.body(f);
        if slot == ZERO {
            return Err(Stop::Stuck);
        } else if slot == ONE {
            return Ok(Task::Return(self.unknown()));
        } else if slot < body.first_gate() {
            return Ok(Task::Force(self.calls[call].1[slot.index() - FIRST_PARAM.index()]));
        }
        let (op, slots) = body.gate(slot);
        self.pay(slots.len())?;
        let operands = slots.iter().map(|&slot| Task::Gate(call, slot));
        Ok(match op {
            Op::Meet => {
                let result = self.unknown();
                self.sequence(operands, result)
            }
            Op::Join => Task::Gate(call, slots[self.choose(Place::Join(f, slot), slots.len())?]),
            Op::Call(callee) => {
                let args = operands.map(|operand| self.cells.push(Cell::Delayed(operand))).collect();
                self.equation(callee, args)
            }
        })
    }

    /// Performs the tasks in order, and then returns `result`.
    fn sequence(&mut self, tasks: impl DoubleEndedIterator<Item = Task>, result: ValueId) -> Task {
        let mut next = Task::Return(result);
        for task in tasks.rev() {
            self.stack.push(Frame::Then(next));
            next = task;
        }
        next
    }

    fn pop_argument(&mut self) -> Option<Argument> {
        let &Frame::Apply(argument) = self.stack.last()? else { return None };
        self.stack.pop();
        Some(argument)
    }
}
