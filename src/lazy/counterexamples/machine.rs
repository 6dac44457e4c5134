//! The state of one run: its cells, values, scopes and stack.

use super::choices::{Choices, Place};
use super::sites::Sites;
use crate::budget::Limit;
use crate::handle::BinderId;
use crate::lazy::terms::program::{ConstructorId, Program, TermId};
use crate::lazy::terms::view::View;
use crate::meter::{Meter, STEP};
use crate::system::{FunctionId, Slot};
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
    /// The run needs ⊥, matches nothing, is ill-typed or has no fuel left.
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
    /// The ⊥ that the question is about, or a thunk that is under evaluation.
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
    Lambda {
        term: TermId,
        arity: usize,
        body: TermId,
        env: Env,
    },
    Constructor(ConstructorId),
    /// A primitive, an assumed equation or an unknown import.
    External(BinderId),
}

#[derive(Clone, Copy)]
pub(super) enum Task {
    Eval(TermId, Env),
    Force(CellId),
    /// Calls a function on the arguments that are on the stack. A constant takes none of them.
    Start(Callee),
    /// Needs the arguments on one way to a 1 in this slot of an assumed equation.
    Gate(CallId, Slot),
    Return(ValueId),
}

#[derive(Clone, Copy)]
pub(super) struct Argument {
    pub(super) cell: CellId,
    /// The application that supplies the argument.
    pub(super) call: TermId,
}

/// What happens to the next value.
pub(super) enum Frame {
    Apply(Argument),
    Update(CellId),
    Case(TermId, Env),
    /// The value is dropped, and this task is performed.
    Then(Task),
}

/// A function on the way to the question is called with arguments that are made up.
pub(super) struct Entry {
    pub(super) function: TermId,
    pub(super) args: Cells,
}

/// What an example may have to tell. The run itself never reads these.
pub(super) enum Event {
    Enter(Entry),
    Take { alternative: TermId, value: ValueId, was_unknown: bool },
    CallExternal { call: TermId, callee: BinderId, args: Cells },
    CallUnknown { call: TermId, callee: ValueId, args: Cells, result: ValueId },
}

/// A guess at whether two constructors are the same, where the program does not say.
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
    pub(super) calls: IndexVec<CallId, (FunctionId, Cells)>,
    globals: HashMap<BinderId, CellId>,
    pub(super) stack: Vec<Frame>,
    pub(super) fuel: usize,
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

    pub(super) fn choose(&mut self, place: Place, options: usize) -> Result<usize, Stop> {
        self.choices.choose(place, options).ok_or(Stop::Stuck)
    }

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
        match self.program.view(term) {
            View::Var(binder) if self.missing != Some((term, env)) => self.lookup(binder, env),
            _ => Ok(self.cells.push(Cell::Delayed(Task::Eval(term, env)))),
        }
    }

    /// The environment of a `let`'s body. Each variable has a cell of its own, even in `let x = y`.
    pub(super) fn allocate(&mut self, term: TermId, outer: Env) -> Result<Env, Stop> {
        let View::Let { recursive, bindings, .. } = self.program.view(term) else { return Err(Stop::Stuck) };
        self.pay(bindings.rhss.len())?;
        let seen = if recursive { Some(self.scopes.next_idx()) } else { outer };
        let thunk = |&rhs: &TermId| self.cells.push(Cell::Delayed(Task::Eval(rhs, seen)));
        let cells = bindings.rhss.iter().map(thunk).collect();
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
