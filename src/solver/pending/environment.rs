//! What pending analysis needs of its surroundings.

use crate::budget::Limit;
use crate::meter::Meter;
use crate::system::{FunctionId, System};

/// Where the equations come from.
pub(in crate::solver) trait Environment {
    fn system(&self) -> &System;

    /// The value of a call, if another evaluator has found it.
    fn solved(&self, f: FunctionId, at: &[u64]) -> Option<bool>;

    /// Sees to it that `f` has its body, and that there is room for the analysis to hold `bytes`.
    /// Returns the room that is then left.
    fn prepare(&mut self, f: FunctionId, bytes: usize, meter: &mut Meter) -> Result<usize, Limit>;
}
