//! Evaluation by need, with a stack of its own.
//!
//! What is ill-typed ends the run, so that no example rests on it.

use super::search::{Choices, Place};
use super::sites::Sites;
use crate::budget::Limit;
use crate::handle::BinderId;
use crate::lazy::terms::program::{ConstructorId, Node, Origin, Program, TermId};
use crate::meter::{Meter, STEP};
use crate::system::{FIRST_PARAM, FunctionId, ONE, Op, Slot, ZERO};
use hashbrown::HashMap;
use index_vec::{IndexVec, define_index_type};
use smallvec::SmallVec;

/// The tasks that a run may perform, after which it counts as endless.
const FUEL: usize = 3000;

/// A step of work adds no more than this to what a run holds.
const BYTES_PER_STEP: usize = 128;

define_index_type! { pub(super) struct CellId = usize; }
define_index_type! { pub(super) struct ValueId = usize; }
define_index_type! { pub(super) struct ScopeId = usize; }
define_index_type! { pub(super) struct CallId = usize; }

pub(super) type Cells = SmallVec<[CellId; 3]>;
pub(super) type Env = Option<ScopeId>;

/// Why a run does not return.
pub(super) enum Stop {
    /// It needs ⊥, matches nothing, is ill-typed or has no fuel left.
    Stuck,
    Limit(Limit),
}

/// The variables of one lambda, `let` or pattern.
struct Scope {
    term: TermId,
    cells: Cells,
    outer: Env,
}

#[derive(Clone, Copy)]
pub(super) enum Cell {
    Delayed(Task),
    /// What the question is about, or a thunk while it runs.
    Bottom,
    Evaluated(ValueId),
}

pub(super) enum Value {
    /// Any value but these constructors. It changes in place as the run learns more.
    Unknown {
        excluded: Vec<ConstructorId>,
    },
    /// An unknown that has been called. It needs none of its arguments.
    UnknownFunction,
    Data(ConstructorId, Cells),
    /// A function with too few arguments.
    Partial(Callee, Cells),
}

#[derive(Clone, Copy)]
pub(super) enum Callee {
    Lambda(TermId, Env),
    Constructor(ConstructorId),
    /// A primitive, an assumed equation or an unknown import.
    External(BinderId),
}

#[derive(Clone, Copy)]
pub(super) enum Task {
    Eval(TermId, Env),
    Force(CellId),
    /// Applies a function to no arguments, which is all that some take.
    Start(Callee),
    /// Needs the arguments on one way to a 1 in this slot of an assumed equation.
    Gate(CallId, Slot),
    Return(ValueId),
}

#[derive(Clone, Copy)]
pub(super) struct Argument {
    pub(super) cell: CellId,
    /// The application that gives it.
    pub(super) call: TermId,
}

/// What happens to the next value.
enum Frame {
    Apply(Argument),
    Update(CellId),
    Case(TermId, Env),
    /// It is dropped.
    Then(Task),
}

/// What an example may have to tell. The run itself never reads these.
pub(super) enum Event {
    /// A function on the way to the question is called with arguments that are made up.
    Enter {
        function: TermId,
        args: Cells,
    },
    Take {
        alternative: TermId,
        value: ValueId,
        was_unknown: bool,
    },
    CallExternal {
        call: TermId,
        callee: BinderId,
        args: Cells,
    },
    CallUnknown {
        call: TermId,
        callee: ValueId,
        args: Cells,
        result: ValueId,
    },
}

/// Whether two constructors are one, where the program does not say.
pub(super) struct Guess {
    pub(super) pair: [ConstructorId; 2],
    pub(super) is_same: bool,
}

/// One run.
pub(super) struct Machine<'a> {
    pub(super) sites: &'a Sites<'a>,
    pub(super) program: &'a Program,
    pub(super) choices: Choices,
    pub(super) cells: IndexVec<CellId, Cell>,
    pub(super) values: IndexVec<ValueId, Value>,
    pub(super) events: Vec<Event>,
    pub(super) guesses: Vec<Guess>,
    /// The argument that is ⊥, if the question is about one.
    pub(super) missing: Option<(TermId, Env)>,
    scopes: IndexVec<ScopeId, Scope>,
    /// The calls of assumed equations.
    calls: IndexVec<CallId, (FunctionId, Cells)>,
    globals: HashMap<BinderId, CellId>,
    stack: Vec<Frame>,
    fuel: usize,
    spent: usize,
    meter: &'a mut Meter,
}

impl<'a> Machine<'a> {
    pub(super) fn new(sites: &'a Sites<'a>, choices: Choices, meter: &'a mut Meter) -> Self {
        Machine {
            sites,
            program: sites.program,
            choices,
            cells: IndexVec::new(),
            values: IndexVec::new(),
            events: Vec::new(),
            guesses: Vec::new(),
            missing: None,
            scopes: IndexVec::new(),
            calls: IndexVec::new(),
            globals: HashMap::new(),
            stack: Vec::new(),
            fuel: FUEL,
            spent: 0,
            meter,
        }
    }

    /// Performs a task and applies its value to the arguments, of which the first is last.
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
                Task::Return(value) => match self.stack.last() {
                    None => return Ok(value),
                    Some(&Frame::Apply(argument)) => self.apply(value, argument.call)?,
                    Some(&Frame::Update(cell)) => {
                        self.stack.pop();
                        self.cells[cell] = Cell::Evaluated(value);
                        task
                    }
                    Some(&Frame::Case(case, env)) => {
                        self.stack.pop();
                        self.select(case, value, env)?
                    }
                    Some(&Frame::Then(next)) => {
                        self.stack.pop();
                        next
                    }
                },
            };
        }
    }

    fn eval(&mut self, term: TermId, env: Env) -> Result<Task, Stop> {
        let parts = self.program.parts(term);
        Ok(match parts.node {
            _ if self.missing == Some((term, env)) => return Err(Stop::Stuck),
            Node::Var(binder) => Task::Force(self.lookup(binder, env)?),
            Node::Opaque => Task::Return(self.unknown()),
            Node::Constructor(id) => Task::Start(Callee::Constructor(id)),
            Node::Lambda => Task::Start(Callee::Lambda(term, env)),
            Node::Apply => {
                for &argument in parts.children[1..].iter().rev() {
                    let cell = self.delay(argument, env)?;
                    self.stack.push(Frame::Apply(Argument { cell, call: term }));
                }
                Task::Eval(parts.children[0], env)
            }
            Node::Let { .. } => Task::Eval(parts.children[parts.bound.len()], self.allocate(term, env)?),
            Node::Case => {
                self.stack.push(Frame::Case(term, env));
                Task::Eval(parts.children[0], env)
            }
            Node::Alternative(_) => Task::Eval(parts.children[0], env),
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
            Callee::Lambda(lambda, _) => program.parts(lambda).bound.len(),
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
            Callee::Lambda(lambda, env) => {
                Ok(Task::Eval(program.children(lambda)[0], self.bind(lambda, args, env)))
            }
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
            Op::Join => Task::Gate(call, slots[self.choices.choose(Place::Join(f, slot), slots.len())?]),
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

    // Variables

    pub(super) fn lookup(&mut self, binder: BinderId, mut env: Env) -> Result<CellId, Stop> {
        let Some(binding) = self.sites.bindings[binder] else {
            let task = match self.program.variables[binder].rhs {
                Some(rhs) => Task::Eval(rhs, None),
                None => Task::Start(Callee::External(binder)),
            };
            return Ok(*self.globals.entry(binder).or_insert_with(|| self.cells.push(Cell::Delayed(task))));
        };
        let mut passed = 0;
        while let Some(scope) = env.map(|scope| &self.scopes[scope]) {
            if scope.term == binding.term {
                let cell = scope.cells[binding.position];
                self.pay(passed / 8)?;
                return Ok(cell);
            }
            (env, passed) = (scope.outer, passed + 1);
        }
        Err(Stop::Stuck)
    }

    pub(super) fn delay(&mut self, term: TermId, env: Env) -> Result<CellId, Stop> {
        self.pay(1)?;
        match self.program.nodes[term] {
            Node::Var(binder) if self.missing != Some((term, env)) => self.lookup(binder, env),
            _ => Ok(self.cells.push(Cell::Delayed(Task::Eval(term, env)))),
        }
    }

    /// The environment of a `let`'s body. Each variable has a cell of its own, even in `let x = y`.
    pub(super) fn allocate(&mut self, term: TermId, outer: Env) -> Result<Env, Stop> {
        let parts = self.program.parts(term);
        self.pay(parts.bound.len())?;
        let is_recursive = parts.node == Node::Let { recursive: true };
        let seen = if is_recursive { Some(self.scopes.next_idx()) } else { outer };
        let thunk = |&rhs: &TermId| self.cells.push(Cell::Delayed(Task::Eval(rhs, seen)));
        let cells = parts.children[..parts.bound.len()].iter().map(thunk).collect();
        Ok(self.bind(term, cells, outer))
    }

    pub(super) fn bind(&mut self, term: TermId, cells: Cells, outer: Env) -> Env {
        Some(self.scopes.push(Scope { term, cells, outer }))
    }

    pub(super) fn unknown(&mut self) -> ValueId {
        self.values.push(Value::Unknown { excluded: Vec::new() })
    }

    pub(super) fn unknown_cells(&mut self, count: usize) -> Result<Cells, Stop> {
        self.pay(count)?;
        let cell = |_| {
            let value = self.unknown();
            self.cells.push(Cell::Evaluated(value))
        };
        Ok((0..count).map(cell).collect())
    }

    pub(super) fn pay(&mut self, steps: usize) -> Result<(), Stop> {
        self.spent += steps;
        self.meter.check_room(self.spent * BYTES_PER_STEP).map_err(Stop::Limit)?;
        self.meter.spend(steps as u64 * STEP).map_err(Stop::Limit)
    }
}
