//! Equations as a shared, simplified DAG.
//!
//! Every value in an equation's body has a *slot*: the two constants, then the parameters, then the
//! *gates*. A gate is a meet, a join or a call, and reads only earlier slots, so one pass from first
//! to last evaluates a body. Gates that involve no call come before the rest, except in a [`Sketch`].

mod builder;
mod draft;
mod function;
mod graph;
mod imports;
mod index;
#[cfg(feature = "parser")]
mod layers;
mod lists;
mod names;
pub(crate) mod notes;
mod print;
mod sketch;

pub use builder::{Expr, SystemBuilder};
pub(crate) use draft::Draft;
pub use function::{Function, Role};
pub(crate) use graph::Groups;
pub(crate) use imports::Imports;
pub(crate) use index::{FIRST_PARAM, FunctionId, GroupId, ONE, Slot, ZERO, entry, indices};
#[cfg(feature = "parser")]
pub(crate) use layers::Layers;
pub(crate) use lists::{Lists, components};
pub use names::quote;
pub(crate) use names::{Fresh, Names, nearest, ticked};
#[cfg(feature = "parser")]
pub(crate) use names::{constant_word, is_keyword};
pub(crate) use sketch::{Operand, Sketch};

use crate::budget::Limit;
use crate::error::{Diagnostic, Error, Result};
use hashbrown::{DefaultHashBuilder, HashTable};
use index_vec::IndexVec;
use notes::Notes;
use std::hash::BuildHasher;
use std::ops::Range;

/// The most parameters that a function may have.
pub(crate) const MAX_PARAMS: usize = 4096;

/// Parts are counted in 32 bits. This leaves room for what one text or one body adds between two checks.
const MAX_SIZE: usize = 1 << 30;

/// Refuses a system or a program of too many parts.
pub(crate) fn check_size(parts: usize) -> Result<()> {
    if parts > MAX_SIZE {
        return Err(Error::at_limit(Limit::Size, format!("the input is past the limit of {MAX_SIZE} parts")));
    }
    Ok(())
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Op {
    Meet,
    Join,
    Call(FunctionId),
}

#[derive(Clone, Copy, Debug)]
struct Gate {
    op: Op,
    start: u32,
    end: u32,
}

impl Gate {
    fn operands(self) -> Range<usize> {
        self.start as usize..self.end as usize
    }
}

#[derive(Clone, Copy, Debug)]
struct Equation {
    arity: u32,
    first_gate: u32,
    gates: u32,
    call_free: u32,
    root: Slot,
    size: u32,
    written: bool,
}

impl Equation {
    fn unwritten(arity: u32) -> Self {
        Equation { arity, first_gate: 0, gates: 0, call_free: 0, root: ZERO, size: 0, written: false }
    }
}

#[derive(Clone, Copy, Debug, Default)]
struct Heading {
    /// The function's name in `names`. Its parameters' names follow it.
    name: u32,
    /// From 1, or 0 if there is no text.
    line: u32,
    assumed: bool,
    /// How many of the last parameters are captured, and how many before those are extra. Both are
    /// within [`MAX_PARAMS`].
    captured: u16,
    extra: u16,
}

/// A set of mutually recursive monotone boolean functions.
///
/// Parse one from text or make one with a [`SystemBuilder`]. `Display` writes it as a `.rmbf` file.
#[derive(Clone, Debug)]
pub struct System {
    equations: IndexVec<FunctionId, Equation>,
    headings: IndexVec<FunctionId, Heading>,
    gates: Vec<Gate>,
    operands: Vec<Slot>,
    names: Names,
    by_name: HashTable<FunctionId>,
    hasher: DefaultHashBuilder,
    groups: Groups,
    /// Why an equation of a lazy program is too high, if it is. This is empty if none is.
    limits: IndexVec<FunctionId, Option<Limit>>,
    pub(crate) notes: Notes,
    pub(crate) warnings: Vec<Diagnostic>,
}

impl System {
    /// The function of this name.
    ///
    /// # Errors
    /// If there is none. The message suggests the nearest name.
    pub fn function(&self, name: &str) -> Result<Function<'_>> {
        self.find(name).map(|index| self.handle(index)).ok_or_else(|| {
            let hint = nearest(name, self.functions().map(Function::name))
                .map_or(String::new(), |near| format!("; did you mean {}?", names::ticked(near)));
            Error::new(format!("there is no function {}{hint}", names::ticked(name)))
        })
    }

    /// The system's own functions, in the order of their definitions. Assumed ones are left out.
    pub fn functions(&self) -> impl Iterator<Item = Function<'_>> {
        indices(self.len()).filter(|&f| !self.is_assumed(f)).map(|f| self.handle(f))
    }

    /// What looks like a slip in the text that the system was read from, or in the last of its texts.
    pub fn warnings(&self) -> &[Diagnostic] {
        &self.warnings
    }

    pub(crate) fn empty() -> Self {
        System {
            equations: IndexVec::new(),
            headings: IndexVec::new(),
            gates: Vec::new(),
            operands: Vec::new(),
            names: Names::default(),
            by_name: HashTable::new(),
            hasher: DefaultHashBuilder::default(),
            groups: Groups::default(),
            limits: IndexVec::new(),
            notes: Notes::default(),
            warnings: Vec::new(),
        }
    }

    /// An empty system with room for this many functions, which spares it rehashing their names.
    #[cfg(feature = "parser")]
    pub(crate) fn with_capacity(functions: usize) -> Self {
        System {
            equations: IndexVec::with_capacity(functions),
            headings: IndexVec::with_capacity(functions),
            by_name: HashTable::with_capacity(functions),
            ..System::empty()
        }
    }

    /// Adds a function whose body is 0 until a [`Draft`] replaces it. The name must be new.
    pub(crate) fn declare<S: AsRef<str>>(
        &mut self,
        name: &str,
        params: impl IntoIterator<Item = S>,
        line: u32,
    ) -> FunctionId {
        let f = self.headings.push(Heading { line, ..Heading::default() });
        let arity = self.set_names(f, name, params);
        self.equations.push(Equation::unwritten(arity))
    }

    /// Names a function that no name leads to, and its parameters. Returns how many of those there are.
    fn set_names<S: AsRef<str>>(
        &mut self,
        f: FunctionId,
        name: &str,
        params: impl IntoIterator<Item = S>,
    ) -> u32 {
        self.headings[f].name = self.names.push(name);
        let rehash = |&f: &FunctionId| self.hasher.hash_one(self.names.get(self.headings[f].name));
        self.by_name.insert_unique(self.hasher.hash_one(name), f, rehash);
        let last = params.into_iter().map(|param| self.names.push(param.as_ref())).last();
        last.map_or(0, |last| last - self.headings[f].name)
    }

    /// Adds a function with no name, whose body is 0 until a [`Draft`] replaces it. It is for a system
    /// that users never see: it cannot be printed.
    pub(crate) fn declare_unnamed(&mut self, arity: usize) -> FunctionId {
        self.headings.push(Heading { name: self.names.push(""), ..Heading::default() });
        self.equations.push(Equation::unwritten(arity as u32))
    }

    /// Whether a [`Draft`] has given `f` its body.
    #[inline]
    pub(crate) fn is_written(&self, f: FunctionId) -> bool {
        self.equations[f].written
    }

    /// The memory that the equations take, without their names and groups.
    #[inline]
    pub(crate) fn bytes(&self) -> usize {
        (size_of::<Equation>() + size_of::<Heading>()) * self.equations.raw.capacity()
            + size_of::<Gate>() * self.gates.capacity()
            + size_of::<Slot>() * self.operands.capacity()
    }

    /// Says how many of a function's last parameters are captured, and how many before those are extra.
    pub(crate) fn set_roles(&mut self, f: FunctionId, extra: usize, captured: usize) {
        (self.headings[f].extra, self.headings[f].captured) = (extra as u16, captured as u16);
    }

    pub(crate) fn set_assumed(&mut self, f: FunctionId) {
        self.headings[f].assumed = true;
    }

    /// Why a 1 of this function is inexact however it is found.
    #[inline]
    pub(crate) fn limit(&self, f: FunctionId) -> Option<Limit> {
        *self.limits.get(f)?
    }

    /// Says that these equations of a sealed system are too high, and so are those of their callers.
    pub(crate) fn with_limits(mut self, limits: impl IntoIterator<Item = (FunctionId, Limit)>) -> Self {
        for (f, limit) in limits {
            self.limits.resize(self.equations.len(), None);
            self.limits[f] = Some(limit);
        }
        if !self.limits.is_empty() {
            for members in self.groups.members.iter() {
                let near = members.iter().flat_map(|&f| self.body(f).callees().chain([f]));
                let limit = near.into_iter().find_map(|f| self.limit(f));
                members.iter().for_each(|&f| self.limits[f] = limit);
            }
        }
        self
    }

    /// Ends construction by working out the call graph.
    pub(crate) fn seal(mut self) -> Self {
        self.groups = Groups::new(&self);
        self
    }

    /// The system whose least fixpoint is the mirror image of this one's greatest.
    pub(crate) fn dual(&self) -> Self {
        let mirror = |slot: &mut Slot| {
            if *slot < FIRST_PARAM {
                *slot = Slot::constant(*slot == ZERO);
            }
        };
        let mut dual = self.clone();
        dual.operands.iter_mut().for_each(mirror);
        dual.equations.iter_mut().for_each(|equation| mirror(&mut equation.root));
        for gate in &mut dual.gates {
            gate.op = match gate.op {
                Op::Meet => Op::Join,
                Op::Join => Op::Meet,
                call => call,
            };
        }
        dual
    }

    pub(crate) fn find(&self, name: &str) -> Option<FunctionId> {
        self.by_name.find(self.hasher.hash_one(name), |&f| self.handle(f).name() == name).copied()
    }

    #[inline]
    pub(crate) fn handle(&self, index: FunctionId) -> Function<'_> {
        Function { system: self, index }
    }

    pub(crate) fn len(&self) -> usize {
        self.equations.len()
    }

    /// Equations, gates and operands, all told.
    pub(crate) fn size(&self) -> usize {
        self.equations.len() + self.gates.len() + self.operands.len()
    }

    #[inline]
    pub(crate) fn is_assumed(&self, f: FunctionId) -> bool {
        self.headings[f].assumed
    }

    #[inline]
    pub(crate) fn arity(&self, f: FunctionId) -> usize {
        self.equations[f].arity as usize
    }

    #[inline]
    pub(crate) fn body(&self, f: FunctionId) -> Body<'_> {
        let equation = &self.equations[f];
        Body {
            arity: equation.arity as usize,
            root: equation.root,
            call_free: equation.call_free as usize,
            size: u64::from(equation.size),
            gates: &self.gates[equation.first_gate as usize..][..equation.gates as usize],
            operands: &self.operands,
        }
    }

    #[inline]
    pub(crate) fn groups(&self) -> &Groups {
        &self.groups
    }
}

/// One equation's right-hand side.
#[derive(Clone, Copy)]
pub(crate) struct Body<'s> {
    pub(crate) arity: usize,
    pub(crate) root: Slot,
    /// How many gates, from the first, involve no call.
    pub(crate) call_free: usize,
    /// Its gates and their operands, all told.
    pub(crate) size: u64,
    gates: &'s [Gate],
    operands: &'s [Slot],
}

impl<'s> Body<'s> {
    #[inline]
    pub(crate) fn first_gate(&self) -> Slot {
        FIRST_PARAM + self.arity
    }

    /// The first gate that is or reads a call, or where it would be.
    #[inline]
    pub(crate) fn first_calling(&self) -> Slot {
        self.first_gate() + self.call_free
    }

    #[inline]
    pub(crate) fn gate_slots(&self) -> impl DoubleEndedIterator<Item = Slot> + use<> {
        (self.first_gate().index()..self.slots()).map(Slot::new)
    }

    #[inline]
    pub(crate) fn slots(&self) -> usize {
        self.first_gate().index() + self.gates.len()
    }

    /// The gate in a slot, which must be one.
    #[inline]
    pub(crate) fn gate(&self, slot: Slot) -> (Op, &'s [Slot]) {
        let gate = self.gates[slot.index() - self.first_gate().index()];
        (gate.op, &self.operands[gate.operands()])
    }

    #[inline]
    pub(crate) fn gates(self) -> impl ExactSizeIterator<Item = (Op, &'s [Slot])> + DoubleEndedIterator {
        self.gates.iter().map(move |gate| (gate.op, &self.operands[gate.operands()]))
    }

    pub(crate) fn callees(self) -> impl Iterator<Item = FunctionId> {
        self.gates[self.call_free..].iter().filter_map(|gate| match gate.op {
            Op::Call(callee) => Some(callee),
            _ => None,
        })
    }
}
