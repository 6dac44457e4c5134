//! What can still be proved once a limit is reached.
//!
//! An unfinished table or frontier is too low, so it is never read. Pending analysis goes on instead,
//! by [guessing](super::guess).

use super::engine::Engine;
use super::pending::Guess;
use crate::budget::Limit;
use crate::meter::{Meter, STEP};
use crate::system::{FunctionId, System};

/// The most that pessimizing may spend on one question.
const MOST_TICKS: u64 = 1 << 22;

/// The debt that may be run up once the timeout has passed.
const LATE_TICKS: u64 = 8 * MOST_TICKS;

impl Engine {
    /// The exact value, if guessing can prove it. `safe` is what will be answered otherwise.
    pub(super) fn pessimize(
        &mut self,
        system: &System,
        f: FunctionId,
        at: &[u64],
        limit: Limit,
        safe: bool,
        meter: &mut Meter,
    ) -> Option<bool> {
        let half_again = meter.budget().steps.map_or(u64::MAX, |steps| steps.saturating_mul(STEP / 2));
        let allowance = self.debt.allowance(half_again.min(MOST_TICKS), system.body(f));
        let (pending, mut env) = self.pending_with_environment(system);
        if limit == Limit::Steps
            && let Some(value) = pending.unwind(&mut env, f, at, safe, meter)
        {
            return Some(value);
        }
        pending.stop();
        // Every call is guessed at first, then only those below ever greater depths.
        let depths = (0..MOST_TICKS.ilog2()).map(|doublings| 1 << doublings);
        let guesses = depths.flat_map(|depth| [safe, !safe].map(|value| Guess { value, depth }));
        let before = meter.ticks();
        let value = meter.overtime(allowance, |meter| pending.prove(&mut env, f, at, guesses, meter));
        if value.is_none() || meter.on_time().is_err() {
            self.debt.add(meter.ticks() - before);
        }
        value
    }

    /// Counts the part of a question that the budget does not, its first pass over `f`, against what
    /// may be spent past the timeout. Returns whether that still covers it.
    #[inline]
    pub(super) fn has_time_for(&mut self, system: &System, f: FunctionId, meter: &Meter) -> bool {
        if meter.on_time().is_ok() {
            return true;
        }
        let body = system.body(f);
        self.debt.add(32 * STEP + 4 * (body.size + body.arity as u64));
        self.debt.ticks() <= LATE_TICKS
    }
}
