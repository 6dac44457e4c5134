//! What a question may cost, and answers that know whether it was enough.

use std::fmt;
use std::time::Duration;

/// What a solver may spend before it pessimizes, that is, settles for a safe answer.
///
/// The default has no limit on steps or time, and 2 GiB of memory. A plain number converts to a
/// budget of that many steps.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Budget {
    pub(crate) steps: Option<u64>,
    pub(crate) timeout: Option<Duration>,
    pub(crate) memory: usize,
}

impl Default for Budget {
    fn default() -> Self {
        Budget { steps: None, timeout: None, memory: 2 << 30 }
    }
}

impl Budget {
    /// Limits each question to this many steps. The outcome is the same on every run and machine.
    #[must_use]
    pub fn steps(self, steps: u64) -> Self {
        Budget { steps: Some(steps), ..self }
    }

    /// Limits all questions together by the clock, from the moment a solver is given the budget.
    #[must_use]
    pub fn timeout(self, timeout: Duration) -> Self {
        Budget { timeout: Some(timeout), ..self }
    }

    /// Limits the solver's own tables and caches. Past it the answer is pessimized if steps or time
    /// are limited too, and is an error otherwise.
    #[must_use]
    pub fn max_memory(self, bytes: usize) -> Self {
        Budget { memory: bytes, ..self }
    }

    /// Whether the caller has asked for a safe answer in place of an error.
    pub(crate) fn pessimizes(&self) -> bool {
        self.steps.is_some() || self.timeout.is_some()
    }
}

impl From<u64> for Budget {
    fn from(steps: u64) -> Self {
        Budget::default().steps(steps)
    }
}

/// What stopped a solver short of an exact answer.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Limit {
    /// [`Budget::steps`] ran out.
    Steps,
    /// [`Budget::timeout`] passed.
    Time,
    /// [`Budget::max_memory`] was reached.
    Memory,
    /// Something outgrew one of the fixed sizes in `docs/limits.md`.
    Size,
    /// A value was [widened](crate::fixpoint::Solver::widening), and may have passed the fixpoint.
    Widening,
}

impl fmt::Display for Limit {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        out.write_str(match self {
            Limit::Steps => "the step budget",
            Limit::Time => "the timeout",
            Limit::Memory => "the memory limit",
            Limit::Size => "a size limit",
            Limit::Widening => "widening",
        })
    }
}

/// A value that knows whether it is exact. An inexact one is at or above the true value, so it is
/// always safe to act on.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Answer<T = bool> {
    pub(crate) value: T,
    pub(crate) limit: Option<Limit>,
}

impl Answer {
    /// The safe answer to a question that a limit has cut short.
    pub(crate) fn pessimized(limit: Limit) -> Self {
        Answer { value: true, limit: Some(limit) }
    }
}

impl<T> Answer<T> {
    pub(crate) fn exact(value: T) -> Self {
        Answer { value, limit: None }
    }

    /// The value, exact or pessimized.
    pub fn value(&self) -> &T {
        &self.value
    }

    /// Takes the value out.
    pub fn into_value(self) -> T {
        self.value
    }

    /// Whether the value is known to be the fixpoint's own.
    pub fn is_exact(&self) -> bool {
        self.limit.is_none()
    }

    /// Why the value is inexact, if it is.
    pub fn limit(&self) -> Option<Limit> {
        self.limit
    }
}
