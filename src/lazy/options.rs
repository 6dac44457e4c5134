//! How to analyse a program.

use super::caps::Caps;
use super::terms::program::{CONS, ConstructorId, Program};
use crate::budget::Budget;
use crate::error::{Error, Result};
use crate::solver::{Algorithm, Solver};
pub use crate::system::notes::Demand;
use crate::system::{System, ticked};

impl Demand {
    /// Whether it makes sense for a program.
    ///
    /// # Errors
    /// If it names a constructor other than `Cons`, and the program has none of that name with fields.
    pub fn check(&self, program: &Program) -> Result<()> {
        match self {
            Demand::Spine(name) | Demand::Elements(name) if name != CONS && self.chain(program).is_none() => {
                Err(Error::new(format!("the program has no constructor {} with fields", ticked(name))))
            }
            _ => Ok(()),
        }
    }

    /// The constructor that it names. Numbered ones of several sizes share a name, which then means the one
    /// with two fields, or else with the fewest.
    pub(super) fn chain(&self, program: &Program) -> Option<ConstructorId> {
        let (Demand::Spine(name) | Demand::Elements(name)) = self else { return None };
        let named =
            program.constructors.iter_enumerated().filter(|(_, it)| it.arity > 0 && it.name() == *name);
        named.min_by_key(|(_, it)| (it.arity != 2, it.arity)).map(|(id, _)| id)
    }
}

/// How to analyse a program.
#[derive(Clone, Debug)]
pub struct Options {
    pub(super) budget: Budget,
    pub(super) algorithm: Algorithm,
    pub(super) depth: usize,
    pub(super) greatest: bool,
    pub(super) joint: bool,
    pub(super) arguments: bool,
    /// Whether to ask what is needed inside parameters. A plan has no use for those verdicts.
    pub(super) insides: bool,
    pub(super) is_typed: bool,
    pub(super) result: Option<Demand>,
    pub(super) caps: Caps,
}

impl Default for Options {
    fn default() -> Self {
        Options {
            budget: Options::DEFAULT_STEPS.into(),
            algorithm: Algorithm::Auto,
            depth: Options::DEFAULT_DEPTH,
            greatest: false,
            joint: false,
            arguments: false,
            insides: true,
            is_typed: false,
            result: None,
            caps: Caps::USUAL,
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
    /// proportion to the program's size. A question above depth 0 may take twice the steps.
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
    /// that is known of an argument is whether it may return, which is the quickest. A
    /// [demand on the result](Self::result) is followed at any depth.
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

    /// Also finds [a verdict on each argument](crate::lazy::Report::arguments) of a Core text. Those of the
    /// builder's [`call`](crate::lazy::ProgramBuilder::call) get one anyway.
    #[must_use]
    pub fn arguments(self) -> Self {
        Options { arguments: true, ..self }
    }

    /// Makes the verdicts on functions those of a call whose result is needed this far. **They are not
    /// true of other calls.** Verdicts on `let`s and arguments stay as they are, and so does a module's
    /// [interface](crate::lazy::summarize).
    #[must_use]
    pub fn result(self, demand: Demand) -> Self {
        Options { result: Some(demand), ..self }
    }

    /// Tells a [plan](crate::lazy::plan()) that a Core program is well typed: operands are numbers, arithmetic
    /// cannot trap, and a `case` that covers a `data` declaration always matches. More is then cheap.
    /// **The plan of an ill-typed program may then fail where a lazy run returns.**
    #[must_use]
    pub fn typed(self) -> Self {
        Options { is_typed: true, ..self }
    }

    /// Shrinks every fixed size, so that small programs reach it. It is for rmbf's own tests.
    #[doc(hidden)]
    #[must_use]
    pub fn tiny_caps(self) -> Self {
        Options { caps: Caps::TINY, ..self }
    }

    pub(super) fn solver<'s>(&self, system: &'s System) -> Solver<'s> {
        let solver = Solver::new(system).algorithm(self.algorithm);
        if self.greatest { solver.greatest() } else { solver }
    }
}
