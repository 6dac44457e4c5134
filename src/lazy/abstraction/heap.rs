//! What is known of values and stacks while one equation is being written.

use super::alternatives::{Alternatives, Candidate};
use super::circuit::{ONE, Wire, ZERO};
use crate::handle::BinderId;
use crate::lazy::flow::summary_kinds::SummaryKind;
use crate::lazy::terms::outline::{LiftedId, Outline};
use crate::lazy::terms::program::{ConstructorId, Node, Origin, TermId};
use hashbrown::HashMap;
use index_vec::{IndexVec, define_index_type, index_vec};
use smallvec::SmallVec;

define_index_type! {
    /// An environment: one run through some code, which binds each variable at most once.
    pub(super) struct Env = u32;
}

define_index_type! {
    pub(super) struct CellId = u32;
}

define_index_type! {
    /// What happens next to a result: a list of frames, innermost first.
    pub(super) struct Stack = u32;
}

/// The run through the code that the equation is about.
pub(super) const MAIN: Env = Env::from_raw_unchecked(0);

/// The empty environment, which is all that a top-level definition needs.
pub(super) const GLOBAL: Env = Env::from_raw_unchecked(1);

/// The result is evaluated, and no more.
pub(super) const EMPTY: Stack = Stack::from_raw_unchecked(0);

pub(super) const ANY: Value = Value::Leaf(ONE);

pub(super) const NONE: Value = Value::Leaf(ZERO);

pub(super) type Values = SmallVec<[Value; 8]>;

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(super) enum Value {
    /// Any value at all if the wire is 1, and none if it is 0.
    Leaf(Wire),
    Thunk(TermId, Env),
    /// The environment binds the variables that the function holds.
    Function(LiftedId, Env),
    /// A primitive, or an assumed equation.
    External(BinderId),
    Constructor(ConstructorId),
    Cell(CellId),
}

/// A value that has others in it.
#[derive(Clone, Copy)]
pub(super) enum Cell {
    /// A constructor that is already built. Its fields are kept as the arguments that it was applied to.
    Data(ConstructorId, Stack),
    /// A field of a value that is not yet evaluated. A pattern's variable is bound to this.
    Field(Selection, Value),
    /// The value if the wire is 1, and none if it is 0.
    Guarded(Wire, Value),
    Summary(Summary),
}

/// A value's wires under the stacks of one kind of summary. See [`summaries`](super::summaries).
#[derive(Clone, Copy)]
pub(super) struct Summary {
    pub(super) kind: SummaryKind,
    /// Where the wires start in the heap's `bits`.
    start: usize,
    /// What else is known of the value: a leaf, or a summary of another kind.
    pub(super) rest: Value,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) struct Selection {
    pub(crate) constructor: ConstructorId,
    pub(crate) field: u32,
}

/// What is done to a result that is data.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Inspection {
    /// Goes on only if the result has this tag.
    Is(ConstructorId),
    /// Goes on only if the result has another tag.
    IsNot(ConstructorId),
    /// Goes on only if the result passes over all the alternatives of `case` before `alternative`.
    Otherwise {
        case: TermId,
        alternative: TermId,
    },
    Select(Selection),
    /// Evaluates each field.
    Fields,
    /// Follows the last field for as long as it finds this constructor.
    Spine(ConstructorId),
    /// Follows the spine, and evaluates the other fields on the way.
    Elements(ConstructorId),
}

impl Inspection {
    pub(super) fn constructor(self) -> Option<ConstructorId> {
        match self {
            Inspection::Is(it) | Inspection::IsNot(it) | Inspection::Spine(it) | Inspection::Elements(it) => {
                Some(it)
            }
            Inspection::Select(selection) => Some(selection.constructor),
            Inspection::Otherwise { .. } | Inspection::Fields => None,
        }
    }
}

/// A stack that holds no value of the program, so that it means the same in every equation.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(super) enum Probe {
    Returns,
    Inspect(Inspection),
    /// A call with unknown arguments, of which the one at `without` does not return.
    Call {
        arguments: u8,
        without: Option<u8>,
    },
}

#[derive(Clone, Copy)]
pub(super) enum Frame {
    Argument(Value),
    Inspect(Inspection),
}

#[derive(Clone, Copy)]
struct Scope {
    parent: Option<Env>,
    /// How many scopes are around it.
    height: u32,
    /// Whether it is part of the equation's own code, and not of a value that was passed in.
    is_own: bool,
}

/// How a variable's value is found.
#[derive(Clone, Copy)]
enum Meaning {
    /// The value is the same in every environment.
    Fixed(Value),
    Bound,
    /// The variable is a local function or a lifted `let`.
    Lifted(LiftedId),
}

impl Meaning {
    fn of(binder: BinderId, outline: &Outline) -> Self {
        let Some(function) = outline.lifted_as[binder] else {
            return match outline.program.variables[binder].origin {
                Origin::Primitive(_) | Origin::Assumed(_) => Meaning::Fixed(Value::External(binder)),
                _ => Meaning::Bound,
            };
        };
        let lifted = &outline.lifted[function];
        match outline.program.nodes[lifted.rhs] {
            _ if lifted.within.is_some() => Meaning::Lifted(function),
            Node::Opaque => Meaning::Fixed(ANY),
            Node::Constructor(constructor) => Meaning::Fixed(Value::Constructor(constructor)),
            _ => Meaning::Fixed(Value::Function(function, GLOBAL)),
        }
    }
}

pub(super) struct Heap<'p> {
    pub(super) outline: &'p Outline<'p>,
    meanings: IndexVec<BinderId, Meaning>,
    /// Each variable's binding in the first environment to bind it, which is mostly the only one.
    first: IndexVec<BinderId, Option<(Env, Value)>>,
    /// The variables that have an entry in `first`.
    bound: Vec<BinderId>,
    /// The bindings in all other environments.
    bindings: HashMap<(Env, BinderId), Value>,
    scopes: IndexVec<Env, Scope>,
    cells: IndexVec<CellId, Cell>,
    frames: IndexVec<Stack, Option<(Frame, Stack)>>,
    bits: Vec<Wire>,
    /// The wires that probes have given so far.
    pub(super) probed: HashMap<(Value, Probe), Wire>,
    alternatives: Alternatives,
    /// The operations that have not been paid for.
    unpaid: u64,
}

impl<'p> Heap<'p> {
    pub(super) fn new(outline: &'p Outline<'p>) -> Self {
        let root = |is_own| Scope { parent: None, height: 0, is_own };
        Heap {
            outline,
            meanings: outline
                .program
                .variables
                .indices()
                .map(|binder| Meaning::of(binder, outline))
                .collect(),
            first: index_vec![None; outline.program.variables.len()],
            bound: Vec::new(),
            bindings: HashMap::new(),
            scopes: index_vec![root(true), root(false)],
            cells: IndexVec::new(),
            frames: index_vec![None],
            bits: Vec::new(),
            probed: HashMap::new(),
            alternatives: Alternatives::default(),
            unpaid: 0,
        }
    }

    pub(super) fn clear(&mut self) {
        self.bound.drain(..).for_each(|binder| self.first[binder] = None);
        clear(&mut self.bindings);
        clear(&mut self.probed);
        self.scopes.truncate(GLOBAL.index() + 1);
        self.cells.clear();
        self.bits.clear();
        self.frames.truncate(EMPTY.index() + 1);
    }

    pub(super) fn bytes(&self) -> usize {
        self.bindings.allocation_size()
            + self.probed.allocation_size()
            + size_of::<Wire>() * self.bits.capacity()
            + size_of::<Scope>() * self.scopes.raw.capacity()
            + size_of::<Cell>() * self.cells.raw.capacity()
            + size_of::<(Frame, Stack)>() * self.frames.raw.capacity()
    }

    /// Counts work that is done on the heap's behalf.
    pub(super) fn charge(&mut self, operations: usize) {
        self.unpaid += operations as u64;
    }

    pub(super) fn take_unpaid(&mut self) -> u64 {
        std::mem::take(&mut self.unpaid) + std::mem::take(&mut self.alternatives.looked_at)
    }

    /// The alternatives of a `case` that a constructor may take.
    pub(super) fn candidates(&mut self, case: TermId, built: ConstructorId) -> SmallVec<[Candidate; 2]> {
        self.alternatives.of(self.outline, case, built)
    }

    /// A new environment, inside `parent` if there is one.
    pub(super) fn scope(&mut self, parent: Option<Env>, is_own: bool) -> Env {
        let height = parent.map_or(0, |parent| self.height(parent) + 1);
        self.scopes.push(Scope { parent, height, is_own })
    }

    pub(super) fn height(&self, env: Env) -> u32 {
        self.scopes[env].height
    }

    pub(super) fn is_own(&self, env: Env) -> bool {
        self.scopes[env].is_own
    }

    #[inline(always)]
    pub(super) fn bind(&mut self, env: Env, binder: BinderId, value: Value) {
        self.unpaid += 1;
        match &mut self.first[binder] {
            Some((first, _)) if *first != env => self.bind_again(env, binder, value),
            first => {
                *first = Some((env, value));
                self.bound.push(binder);
            }
        }
    }

    #[inline(never)]
    fn bind_again(&mut self, env: Env, binder: BinderId, value: Value) {
        self.bindings.insert((env, binder), value);
    }

    pub(super) fn bind_all(&mut self, env: Env, binders: &[BinderId], values: &[Value]) {
        binders.iter().zip(values).for_each(|(&binder, &value)| self.bind(env, binder, value));
    }

    /// A local variable's binding. A lifted `let` is bound to a leaf, which guards its value.
    #[inline(always)]
    pub(super) fn lookup(&mut self, env: Env, binder: BinderId) -> Value {
        match self.first[binder] {
            Some((first, value)) if first == env => value,
            _ => self.search(env, binder),
        }
    }

    #[inline(never)]
    fn search(&mut self, mut env: Env, binder: BinderId) -> Value {
        let Some((first, value)) = self.first[binder] else { return ANY };
        while env != first {
            self.unpaid += 1;
            if let Some(&value) = self.bindings.get(&(env, binder)) {
                return value;
            }
            let Some(parent) = self.scopes[env].parent else { return ANY };
            env = parent;
        }
        value
    }

    /// A term's value, with nothing evaluated.
    #[inline(always)]
    pub(super) fn delay(&mut self, term: TermId, env: Env) -> Value {
        let program = self.outline.program;
        match program.nodes[term] {
            Node::Var(binder) => match self.meanings[binder] {
                Meaning::Fixed(value) => value,
                Meaning::Bound => self.lookup(env, binder),
                Meaning::Lifted(function) => self.lifted(binder, function, env),
            },
            Node::Constructor(constructor) => Value::Constructor(constructor),
            Node::Opaque if program.children(term).is_empty() => ANY,
            _ => Value::Thunk(term, env),
        }
    }

    #[inline(never)]
    fn lifted(&mut self, binder: BinderId, function: LiftedId, env: Env) -> Value {
        match self.lookup(env, binder) {
            Value::Leaf(guard) if guard != ONE => {
                self.add(Cell::Guarded(guard, Value::Function(function, env)))
            }
            _ => Value::Function(function, env),
        }
    }

    pub(super) fn add(&mut self, cell: Cell) -> Value {
        self.unpaid += 1;
        Value::Cell(self.cells.push(cell))
    }

    pub(super) fn cell(&self, id: CellId) -> Cell {
        self.cells[id]
    }

    pub(super) fn add_summary(
        &mut self,
        kind: SummaryKind,
        bits: impl IntoIterator<Item = Wire>,
        rest: Value,
    ) -> Value {
        let start = self.bits.len();
        self.bits.extend(bits);
        self.charge((self.bits.len() - start) / 8);
        self.add(Cell::Summary(Summary { kind, start, rest }))
    }

    pub(super) fn summary(&self, value: Value) -> Option<Summary> {
        let Value::Cell(cell) = value else { return None };
        if let Cell::Summary(summary) = self.cells[cell] { Some(summary) } else { None }
    }

    pub(super) fn bit(&self, summary: Summary, position: usize) -> Wire {
        self.bits[summary.start + position]
    }

    pub(super) fn stack_of(&mut self, probe: Probe) -> Stack {
        match probe {
            Probe::Returns => EMPTY,
            Probe::Inspect(inspection) => self.push(Frame::Inspect(inspection), EMPTY),
            Probe::Call { arguments, without } => (0..arguments).rfold(EMPTY, |rest, position| {
                self.push(Frame::Argument(if without == Some(position) { NONE } else { ANY }), rest)
            }),
        }
    }

    #[inline(always)]
    pub(super) fn push(&mut self, frame: Frame, rest: Stack) -> Stack {
        self.unpaid += 1;
        self.frames.push(Some((frame, rest)))
    }

    #[inline(always)]
    pub(super) fn push_arguments(&mut self, arguments: &[Value], rest: Stack) -> Stack {
        arguments.iter().rev().fold(rest, |rest, &argument| self.push(Frame::Argument(argument), rest))
    }

    /// The innermost frame and the rest, unless the stack is empty.
    #[inline(always)]
    pub(super) fn pop(&self, stack: Stack) -> Option<(Frame, Stack)> {
        self.frames[stack]
    }

    /// How many arguments the stack starts with, up to `most`, and what follows them.
    #[inline]
    pub(super) fn count_arguments(&mut self, mut stack: Stack, most: usize) -> (usize, Stack) {
        let mut count = 0;
        while count < most
            && let Some((Frame::Argument(_), rest)) = self.pop(stack)
        {
            (count, stack) = (count + 1, rest);
        }
        self.unpaid += count as u64 / 4;
        (count, stack)
    }

    /// The arguments that the stack starts with, up to `most`, and what follows them.
    #[inline(always)]
    pub(super) fn arguments(&mut self, mut stack: Stack, most: usize) -> (Values, Stack) {
        let mut arguments = Values::new();
        while arguments.len() < most
            && let Some((Frame::Argument(argument), rest)) = self.pop(stack)
        {
            arguments.push(argument);
            stack = rest;
        }
        self.unpaid += arguments.len() as u64 / 4;
        (arguments, stack)
    }
}

/// Clearing a table costs its capacity, so one huge equation must not tax all those after it.
fn clear<K, V>(table: &mut HashMap<K, V>) {
    if table.capacity() > 512 { *table = HashMap::new() } else { table.clear() }
}
