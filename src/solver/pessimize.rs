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

/// The most that it may spend in all once the timeout has passed.
const LATE_TICKS: u64 = 8 * MOST_TICKS;

/// The largest body that is still evaluated once that is spent too.
const LATE_SIZE: u64 = 1 << 14;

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
        let mut allowance = self.debt.allowance(half_again.min(MOST_TICKS), system.body(f));
        let is_late = meter.on_time().is_err();
        if is_late {
            allowance = allowance.min(LATE_TICKS.saturating_sub(self.late_ticks) / 16);
        }
        let (pending, mut host) = self.pending_with_host(system);
        if limit == Limit::Steps
            && let Some(value) = pending.unwind(&mut host, f, at, safe, meter)
        {
            return Some(value);
        }
        pending.stop();
        if is_late && system.body(f).size > LATE_SIZE.max(allowance) {
            return None;
        }
        // Every call is guessed at first, then only those below ever greater depths.
        let depths = (0..MOST_TICKS.ilog2()).map(|doublings| 1 << doublings);
        let guesses = depths.flat_map(|depth| [safe, !safe].map(|value| Guess { value, depth }));
        let before = meter.ticks();
        let value = meter.overtime(allowance, |meter| pending.prove(&mut host, f, at, guesses, meter));
        let spent = meter.ticks() - before;
        if is_late {
            self.late_ticks += spent;
        } else if value.is_none() {
            self.debt.add(spent);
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
        self.late_ticks += 32 * STEP + 4 * (body.size + body.arity as u64);
        self.late_ticks <= LATE_TICKS
    }
}
