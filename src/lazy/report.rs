//! Verdicts, by the program's own binders.

use super::program::{Binder, Program};
use crate::system::Stamp;
use crate::{Answer, Limit, Strictness};

/// The verdict on a top-level definition or a local function. It holds for calls that supply all
/// the parameters.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct FunctionVerdict {
    pub(super) binder: Binder,
    pub(super) within: Option<Binder>,
    pub(super) params: Vec<Binder>,
    pub(super) strictness: Answer<Strictness>,
    pub(super) joint: Vec<Vec<usize>>,
}

impl FunctionVerdict {
    /// The function's own binder.
    pub fn binder(&self) -> Binder {
        self.binder
    }

    /// The nearest function around it, or `None` at the top level.
    pub fn within(&self) -> Option<Binder> {
        self.within
    }

    /// The parameters of the lambdas that its right-hand side starts with.
    pub fn params(&self) -> &[Binder] {
        &self.params
    }

    /// Which of them it is strict in, whether it never returns, and whether that is exact.
    pub fn strictness(&self) -> &Answer<Strictness> {
        &self.strictness
    }

    /// The minimal sets of two or more parameters, by position, of which it needs at least one.
    /// Empty unless [`Options::joint`](super::Options::joint) asked for them.
    pub fn joint(&self) -> impl ExactSizeIterator<Item = Vec<usize>> {
        self.joint.iter().cloned()
    }

    /// Whether a larger budget would give the same verdict.
    pub fn is_exact(&self) -> bool {
        self.strictness.is_exact()
    }

    /// Why the verdict is inexact, if it is.
    pub fn limit(&self) -> Option<Limit> {
        self.strictness.limit
    }
}

/// The verdict on a `let` or `letrec` binding that is not a function.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct BindingVerdict {
    pub(super) binder: Binder,
    pub(super) within: Binder,
    /// The value of the `let`'s body when the variable is 0.
    pub(super) body: Answer,
}

impl BindingVerdict {
    /// The variable.
    pub fn binder(&self) -> Binder {
        self.binder
    }

    /// The nearest function around it.
    pub fn within(&self) -> Binder {
        self.within
    }

    /// Whether it may be evaluated before the `let`'s body.
    pub fn is_strict(&self) -> bool {
        !self.body.value
    }

    /// Whether a larger budget would give the same verdict. A strict one always is exact.
    pub fn is_exact(&self) -> bool {
        self.body.is_exact()
    }

    /// Why the verdict is inexact, if it is.
    pub fn limit(&self) -> Option<Limit> {
        self.body.limit
    }
}

/// What [`analyze`](super::analyze) found.
#[derive(Clone, Debug)]
pub struct Report {
    stamp: Stamp,
    /// Per binder.
    pub(super) strict: Vec<bool>,
    pub(super) functions: Vec<FunctionVerdict>,
    /// Per binder: its place in `functions`, or past the end.
    positions: Vec<u32>,
    pub(super) bindings: Vec<BindingVerdict>,
    steps: u64,
}

impl Report {
    /// Whether a variable may be evaluated early: a function's parameter before a call that supplies
    /// them all, a `let` before its body, or a parameter of a lambda that is applied on the spot.
    /// For any other binder it is `false`.
    pub fn is_strict(&self, binder: Binder) -> bool {
        binder.stamp == self.stamp && self.strict[binder.id as usize]
    }

    /// The verdict on a function, if the binder is one.
    pub fn function(&self, binder: Binder) -> Option<&FunctionVerdict> {
        let position = self.positions.get(binder.id as usize).filter(|_| binder.stamp == self.stamp)?;
        self.functions.get(*position as usize)
    }

    /// Each top-level definition, followed by the local functions in it.
    pub fn functions(&self) -> &[FunctionVerdict] {
        &self.functions
    }

    /// The other `let` and `letrec` bindings, definition by definition.
    pub fn bindings(&self) -> &[BindingVerdict] {
        &self.bindings
    }

    /// The steps that the solver spent.
    pub fn steps(&self) -> u64 {
        self.steps
    }

    pub(super) fn empty(program: &Program) -> Self {
        Report {
            stamp: program.stamp,
            strict: vec![false; program.binders()],
            functions: Vec::with_capacity(program.definitions.len()),
            positions: vec![u32::MAX; program.binders()],
            bindings: Vec::new(),
            steps: 0,
        }
    }

    /// Indexes the functions and their parameters.
    pub(super) fn finish(mut self, steps: u64) -> Self {
        for (verdict, position) in self.functions.iter().zip(0..) {
            self.positions[verdict.binder.id as usize] = position;
            for (param, is_strict) in verdict.params.iter().zip(verdict.strictness.value.params()) {
                self.strict[param.id as usize] = is_strict;
            }
        }
        Report { steps, ..self }
    }
}
