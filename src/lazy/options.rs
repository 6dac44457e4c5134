//! How to analyse a program.

use crate::budget::Budget;
use crate::solver::{Algorithm, Solver};
use crate::system::System;

/// How to analyse a program.
#[derive(Clone, Debug)]
pub struct Options {
    pub(super) budget: Budget,
    pub(super) algorithm: Algorithm,
    pub(super) depth: usize,
    pub(super) greatest: bool,
    pub(super) joint: bool,
}

impl Default for Options {
    fn default() -> Self {
        Options {
            budget: Options::DEFAULT_STEPS.into(),
            algorithm: Algorithm::Auto,
            depth: Options::DEFAULT_DEPTH,
            greatest: false,
            joint: false,
        }
    }
}

impl Options {
    /// The steps per question that are allowed by default, since a compiler must never hang.
    pub const DEFAULT_STEPS: u64 = 1_000_000;

    /// The [depth](Self::depth) by default.
    pub const DEFAULT_DEPTH: usize = 3;

    /// Any greater [depth](Self::depth) counts as this one.
    pub const MAX_DEPTH: usize = 16;

    /// As [`Solver::budget`]. With a limit on steps, all questions together are also limited, in
    /// proportion to the program's size.
    ///
    /// A budget that sets nothing but the memory keeps the present limits on steps and time.
    /// `Budget::default()` lifts them.
    #[must_use]
    pub fn budget(self, budget: impl Into<Budget>) -> Self {
        let budget = budget.into();
        if budget.pessimizes() || budget == Budget::default() {
            Options { budget, ..self }
        } else {
            self.max_memory(budget.memory)
        }
    }

    /// As [`Budget::max_memory`], with the other limits left as they are.
    #[must_use]
    pub fn max_memory(self, bytes: usize) -> Self {
        Options { budget: self.budget.max_memory(bytes), ..self }
    }

    /// How many closures and constructors, one inside another, an argument is seen through. At 0 all
    /// that is known of an argument is whether it may return, which is the quickest.
    #[must_use]
    pub fn depth(self, depth: usize) -> Self {
        Options { depth: depth.min(Options::MAX_DEPTH), ..self }
    }

    /// As [`Solver::algorithm`].
    #[must_use]
    pub fn algorithm(self, algorithm: Algorithm) -> Self {
        Options { algorithm, ..self }
    }

    /// As [`Solver::greatest`]. An endless loop then counts as returning, so less is strict.
    #[must_use]
    pub fn greatest(self) -> Self {
        Options { greatest: true, ..self }
    }

    /// Also finds each function's [needs-one-of sets](crate::lazy::FunctionVerdict::joint).
    #[must_use]
    pub fn joint(self) -> Self {
        Options { joint: true, ..self }
    }

    pub(super) fn solver<'s>(&self, system: &'s System) -> Solver<'s> {
        let solver = Solver::new(system).algorithm(self.algorithm);
        if self.greatest { solver.greatest() } else { solver }
    }
}
