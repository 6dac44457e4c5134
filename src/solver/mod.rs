//! Questions about a [`System`]'s fixpoint.

mod auto;
mod counts;
mod engine;
mod formula;
mod frontier;
mod guess;
mod on_demand;
mod pending;
mod pessimize;
mod probe;
mod proof;
mod pump;
mod rounds;
mod setbacks;
mod strictness;
#[cfg(test)]
mod tests;
mod trace;

pub use counts::Counts;
pub use engine::Algorithm;
pub use formula::{Form, Formula};
pub(crate) use frontier::search::search;
pub(crate) use on_demand::{EquationWriter, OnDemand};
pub use proof::{Claim, Explanation, Proof};
pub use strictness::Strictness;
pub use trace::{Call, Event};

use crate::bits::{MAX_SETS, Point, point};
use crate::budget::{Answer, Budget, Limit};
use crate::error::{Error, Result};
use crate::meter::{FRONTIER_STEPS, Meter};
use crate::system::{Function, FunctionId, System, ticked};
use engine::Engine;
use std::borrow::Cow;
use std::fmt;

/// Answers questions about one [`System`], and keeps what it learns for the next question.
///
/// ```
/// # #[cfg(feature = "parser")] {
/// let system: rmbf::System = "f(x, y) = x & (y | f(x, y))".parse()?;
/// let f = system.function("f")?;
/// let mut solver = rmbf::Solver::new(&system).budget(10_000);
/// let answer = solver.eval(f, [true, false])?;
/// assert!(!answer.value() && answer.is_exact());
/// # }
/// # Ok::<(), rmbf::Error>(())
/// ```
pub struct Solver<'s> {
    system: &'s System,
    /// The system whose least fixpoint the engine finds: `system`, or its dual for the greatest.
    working: Cow<'s, System>,
    greatest: bool,
    engine: Engine,
    meter: Meter,
}

impl<'s> Solver<'s> {
    /// A solver for the least fixpoint, with [`Algorithm::Auto`] and the default [`Budget`].
    pub fn new(system: &'s System) -> Self {
        let meter = Meter::new(Budget::default());
        Solver { system, working: Cow::Borrowed(system), greatest: false, engine: Engine::default(), meter }
    }

    /// Uses this algorithm from now on.
    #[must_use]
    pub fn algorithm(mut self, algorithm: Algorithm) -> Self {
        self.engine.algorithm = algorithm;
        self
    }

    /// Uses this budget from now on. Each point asked about is one question. Work that ran out of steps
    /// is not done again on the same budget, but it is once this has been called.
    #[must_use]
    pub fn budget(mut self, budget: impl Into<Budget>) -> Self {
        self.meter.renew(budget.into());
        self.engine.forget_limits();
        self
    }

    /// Solves for the greatest fixpoint in place of the least. An inexact answer is still 1.
    #[must_use]
    pub fn greatest(self) -> Self {
        let engine = Engine { algorithm: self.engine.algorithm, ..Engine::default() };
        Solver { working: Cow::Owned(self.system.dual()), greatest: true, engine, ..self }
    }

    /// The value of `f` at `args`. A 0 (`false`) is always exact.
    ///
    /// # Errors
    /// If `f` is of another system, the number of arguments is wrong, or memory runs out under a
    /// budget that limits neither steps nor time.
    pub fn eval(&mut self, f: Function<'_>, args: impl AsRef<[bool]>) -> Result<Answer> {
        let at = self.point(f, args.as_ref())?;
        self.ask(f.index, &at)
    }

    /// The steps spent on all questions so far.
    pub fn steps(&self) -> u64 {
        self.meter.steps()
    }

    /// The rounds, frontiers and calls that those steps went on. The work of [`trace`](Self::trace) and
    /// [`explain`](Self::explain), which start from scratch, is left out.
    pub fn counts(&self) -> Counts {
        let Engine { pump, frontier, pending, .. } = &self.engine;
        Counts {
            pump_rounds: pump.count,
            frontier_rounds: frontier.count,
            largest_frontier: frontier.iterates.largest,
            calls: pending.evaluations,
            cache_hits: pending.hits,
        }
    }

    /// Runs `work` with the caller's meter in place of the solver's own, and so on the caller's budget.
    #[inline]
    pub(crate) fn metered<T>(&mut self, meter: &mut Meter, work: impl FnOnce(&mut Self) -> T) -> T {
        std::mem::swap(&mut self.meter, meter);
        let result = work(self);
        std::mem::swap(&mut self.meter, meter);
        result
    }

    pub(crate) fn ask(&mut self, f: FunctionId, at: &[u64]) -> Result<Answer> {
        self.meter.start_question();
        let at = if self.greatest { &self.mirrored(f, at) } else { at };
        let value = match self.engine.ask(&self.working, f, at, &mut self.meter) {
            Ok(value) => value,
            Err(limit) => {
                self.allow(f, limit)?;
                match self.engine.pessimize(&self.working, f, at, limit, !self.greatest, &mut self.meter) {
                    Some(value) => value,
                    None => return Ok(Answer::pessimized(limit)),
                }
            }
        };
        Ok(self.answer(f, value != self.greatest))
    }

    /// The answer for a proved value of `f`. A 1 is still inexact if the equation itself was pessimized.
    fn answer(&self, f: FunctionId, value: bool) -> Answer {
        Answer { value, limit: if value { self.system.limit(f) } else { None } }
    }

    /// Takes a point from the user's system to the working one, or back.
    fn mirrored(&self, f: FunctionId, at: &[u64]) -> Point {
        if self.greatest { point::complement(at, self.system.arity(f)) } else { Point::from_slice(at) }
    }

    /// Refuses to pessimize unless the budget asks for it.
    fn allow(&self, f: FunctionId, limit: Limit) -> Result<()> {
        let budget = self.meter.budget();
        if budget.pessimizes() {
            return Ok(());
        }
        let reason = match limit {
            Limit::Memory => format!("needs more than the memory limit of {}", show_bytes(budget.memory)),
            Limit::Size if !self.meter.has_patience() => {
                format!(
                    "needs more than the limit of {} million steps on frontiers",
                    FRONTIER_STEPS / 1_000_000
                )
            }
            Limit::Size => format!("needs a frontier past the limit of {MAX_SETS} points"),
            limit => format!("could not be worked out within {limit}"),
        };
        Err(Error::at_limit(limit, format!("{} {reason}", ticked(self.system.handle(f).name()))))
    }

    #[inline]
    fn own(&self, f: Function<'_>) -> Result<FunctionId> {
        if std::ptr::eq(f.system, self.system) {
            Ok(f.index)
        } else {
            Err(Error::new(format!("{f} is of another system")))
        }
    }

    fn point(&self, f: Function<'_>, args: &[bool]) -> Result<Point> {
        self.own(f)?;
        if args.len() != f.arity() {
            let plural = if f.arity() == 1 { "" } else { "s" };
            return Err(Error::new(format!("{f} takes {} argument{plural}, not {}", f.arity(), args.len())));
        }
        Ok(point::from_bits(args.iter().copied()))
    }

    /// Runs `work` on a solver like this one that knows nothing yet and logs its pending analysis.
    fn logged<T>(&mut self, work: impl FnOnce(&mut Self) -> T) -> T {
        let mut engine = Engine { algorithm: self.engine.algorithm, ..Engine::default() };
        engine.pending.log.is_kept = true;
        let engine = std::mem::replace(&mut self.engine, engine);
        let result = work(self);
        self.engine = engine;
        result
    }
}

impl fmt::Debug for Solver<'_> {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        let (algorithm, budget) = (&self.engine.algorithm, self.meter.budget());
        out.debug_struct("Solver")
            .field("algorithm", algorithm)
            .field("budget", budget)
            .finish_non_exhaustive()
    }
}

/// As in "1.5 MiB".
fn show_bytes(bytes: usize) -> String {
    for (shift, unit) in [(30, "GiB"), (20, "MiB"), (10, "KiB")] {
        if bytes >> shift > 0 {
            return format!("{} {unit}", (bytes as f64 / f64::from(1 << shift) * 10.0).round() / 10.0);
        }
    }
    format!("{bytes} bytes")
}
