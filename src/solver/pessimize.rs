//! What can still be proved once a limit is reached.
//!
//! An unfinished table or frontier is too low, so it is never read. Pending analysis goes on
//! instead, and *guesses* a value for each call that it cannot afford. By monotonicity, an answer of
//! 0 under guesses of 1 is true, and so is an answer of 1 under guesses of 0.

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
        // First finish the evaluation that was cut short.
        let unwind = Guess { value: safe, depth: usize::MAX };
        if limit == Limit::Steps
            && self.pending.is_running()
            && let Ok(Some(value)) = self.ask_pending(system, f, at, Some(unwind), meter)
        {
            return Some(value);
        }
        self.pending.stop();
        let half_again = meter.budget().steps.map_or(u64::MAX, |steps| steps.saturating_mul(STEP / 2));
        let allowance = half_again.min(MOST_TICKS);
        if meter.on_time().is_ok() {
            return meter.overtime(allowance, |meter| self.deepen(system, f, at, safe, meter));
        }
        let allowance = allowance.min(LATE_TICKS.saturating_sub(self.late_ticks) / 16);
        if system.body(f).size > LATE_SIZE.max(allowance) {
            return None;
        }
        let before = meter.ticks();
        let value = meter.overtime(allowance, |meter| self.deepen(system, f, at, safe, meter));
        self.late_ticks += meter.ticks() - before;
        value
    }

    /// Descends from the top: guesses every call, then only those below ever greater depths. The first
    /// evaluation is made even if it cannot be paid for.
    fn deepen(
        &mut self,
        system: &System,
        f: FunctionId,
        at: &[u64],
        safe: bool,
        meter: &mut Meter,
    ) -> Option<bool> {
        for depth in (0..MOST_TICKS.ilog2()).map(|doublings| 1 << doublings) {
            for value in [safe, !safe] {
                let is_first = depth == 1 && value == safe;
                if meter.spend(STEP + system.body(f).size).is_err() && !is_first {
                    return None;
                }
                if let Ok(Some(proved)) = self.ask_pending(system, f, at, Some(Guess { value, depth }), meter)
                {
                    return Some(proved);
                }
            }
        }
        None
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
