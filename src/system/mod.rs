//! Equations as a shared, simplified DAG.
//!
//! Every value in an equation's body has a *slot*: the two constants, then the parameters, then the
//! *gates*. A gate is a meet, a join or a call, and reads only earlier slots, so one pass from first
//! to last evaluates a body. Gates that involve no call come before the rest.

mod builder;
mod draft;
mod function;
mod graph;
mod imports;
mod names;
mod print;

pub(crate) use builder::Stamp;
pub use builder::{Expr, SystemBuilder};
pub(crate) use draft::Draft;
pub use function::{Function, Role};
pub(crate) use graph::{Groups, Lists, components};
pub(crate) use imports::Imports;
pub use names::quote;
pub(crate) use names::{Fresh, Names, nearest, ticked};

use crate::{Error, Limit, Result};
use hashbrown::{DefaultHashBuilder, HashTable};
use std::hash::{BuildHasher, Hasher};
use std::ops::Range;

/// The most parameters that a function may have.
pub(crate) const MAX_PARAMS: usize = 4096;

pub(crate) type Slot = u32;
pub(crate) const ZERO: Slot = 0;
pub(crate) const ONE: Slot = 1;
pub(crate) const FIRST_PARAM: Slot = 2;

/// A function's position in its [`System`].
pub(crate) type Index = u32;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Op {
    Meet,
    Join,
    Call(Index),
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

#[derive(Clone, Copy, Debug, Default)]
struct Equation {
    arity: u32,
    first_gate: u32,
    gates: u32,
    call_free: u32,
    root: Slot,
    size: u32,
}

#[derive(Clone, Copy, Debug)]
struct Heading {
    /// The function's name in `names`. Its parameters' names follow it.
    name: u32,
    /// From 1, or 0 if there is no text.
    line: u32,
    assumed: bool,
    /// How many of the last parameters are captured, and how many before those are extra.
    captured: u16,
    extra: u16,
}

/// A set of mutually recursive monotone boolean functions.
///
/// Parse one from text or make one with a [`SystemBuilder`]. `Display` writes it as a `.rmbf` file.
#[derive(Clone, Debug)]
pub struct System {
    equations: Vec<Equation>,
    headings: Vec<Heading>,
    gates: Vec<Gate>,
    operands: Vec<Slot>,
    names: Names,
    by_name: HashTable<Index>,
    hasher: DefaultHashBuilder,
    groups: Groups,
    /// In order, the functions whose equations are too high because captured variables were left out.
    truncated: Vec<Index>,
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
        (0..self.len() as Index).filter(|&f| !self.is_assumed(f)).map(|f| self.handle(f))
    }

    pub(crate) fn empty() -> Self {
        System {
            equations: Vec::new(),
            headings: Vec::new(),
            gates: Vec::new(),
            operands: Vec::new(),
            names: Names::default(),
            by_name: HashTable::new(),
            hasher: DefaultHashBuilder::default(),
            groups: Groups::default(),
            truncated: Vec::new(),
        }
    }

    /// An empty system with room for this many functions, which spares it rehashing their names.
    #[cfg(feature = "parser")]
    pub(crate) fn with_capacity(functions: usize) -> Self {
        System {
            equations: Vec::with_capacity(functions),
            headings: Vec::with_capacity(functions),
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
    ) -> Index {
        let index = self.len() as Index;
        let first = self.names.push(name);
        let arity = params
            .into_iter()
            .map(|param| self.names.push(param.as_ref()))
            .last()
            .map_or(0, |last| last - first);
        self.equations.push(Equation { arity, ..Equation::default() });
        self.headings.push(Heading { name: first, line, assumed: false, captured: 0, extra: 0 });
        let rehash = |&f: &Index| hash(&self.hasher, self.names.get(self.headings[f as usize].name));
        self.by_name.insert_unique(hash(&self.hasher, name), index, rehash);
        index
    }

    /// Says how the function that was declared last was lifted out of a lazy program.
    pub(crate) fn lifted(&mut self, extra: usize, captured: usize, truncated: bool) {
        if let Some(heading) = self.headings.last_mut() {
            (heading.extra, heading.captured) = (extra as u16, captured as u16);
            self.truncated.extend(truncated.then_some(self.equations.len() as Index - 1));
        }
    }

    /// Why a 1 of this function is inexact however it is found.
    #[inline]
    pub(crate) fn limit(&self, f: Index) -> Option<Limit> {
        self.truncated.binary_search(&f).is_ok().then_some(Limit::Size)
    }

    /// Ends construction by working out the call graph.
    pub(crate) fn seal(mut self) -> Self {
        self.groups = Groups::of(&self);
        self
    }

    /// The system whose least fixpoint is the mirror image of this one's greatest.
    pub(crate) fn dual(&self) -> Self {
        let mirror = |slot: &mut Slot| *slot ^= Slot::from(*slot < FIRST_PARAM);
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

    pub(crate) fn find(&self, name: &str) -> Option<Index> {
        self.by_name.find(hash(&self.hasher, name), |&f| self.handle(f).name() == name).copied()
    }

    #[inline]
    pub(crate) fn handle(&self, index: Index) -> Function<'_> {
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
    pub(crate) fn is_assumed(&self, f: Index) -> bool {
        self.headings[f as usize].assumed
    }

    #[inline]
    pub(crate) fn arity(&self, f: Index) -> usize {
        self.equations[f as usize].arity as usize
    }

    #[inline]
    pub(crate) fn body(&self, f: Index) -> Body<'_> {
        let equation = &self.equations[f as usize];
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

/// A compiler numbers the names that it makes. Those that differ only in their last byte get places
/// side by side, which saves a large table most of its cache misses, and tags (the top bits) that differ.
#[inline]
fn hash(hasher: &DefaultHashBuilder, name: &str) -> u64 {
    let (&last, stem) = name.as_bytes().split_last().unwrap_or((&0, &[]));
    let mut state = hasher.build_hasher();
    state.write(stem);
    state.finish().wrapping_add(u64::from(last).wrapping_mul(1 << 57 | 1))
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
    pub(crate) fn first_gate(&self) -> usize {
        FIRST_PARAM as usize + self.arity
    }

    #[inline]
    pub(crate) fn slots(&self) -> usize {
        self.first_gate() + self.gates.len()
    }

    /// The gate in a slot, which must be one.
    #[inline]
    pub(crate) fn gate(&self, slot: usize) -> (Op, &'s [Slot]) {
        let gate = self.gates[slot - self.first_gate()];
        (gate.op, &self.operands[gate.operands()])
    }

    #[inline]
    pub(crate) fn gates(self) -> impl ExactSizeIterator<Item = (Op, &'s [Slot])> + DoubleEndedIterator {
        self.gates.iter().map(move |gate| (gate.op, &self.operands[gate.operands()]))
    }

    pub(crate) fn callees(self) -> impl Iterator<Item = Index> {
        self.gates[self.call_free..].iter().filter_map(|gate| match gate.op {
            Op::Call(callee) => Some(callee),
            _ => None,
        })
    }
}
