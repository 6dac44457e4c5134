//! What can still be proved once a limit is reached.
//!
//! An unfinished table or frontier is too low, so it is never read. Pending analysis goes on
//! instead, and *guesses* a value for each call that it cannot afford. By monotonicity, an answer of
//! 0 under guesses of 1 is true, and so is an answer of 1 under guesses of 0.

use super::engine::Engine;
use super::pending::Guess;
use crate::Limit;
use crate::meter::{Meter, STEP};
use crate::system::{FunctionId, System};

/// The most that sharpening may spend on one question.
const MOST_TICKS: u64 = 1 << 22;

/// The most that it may spend in all once the timeout has passed.
const LATE_TICKS: u64 = 8 * MOST_TICKS;

/// The largest body that is still evaluated once that is spent too.
const LATE_SIZE: u64 = 1 << 14;

impl Engine {
    /// The exact value, if guessing can prove it. `safe` is what will be answered otherwise.
    pub(super) fn sharpen(
        &mut self,
        system: &System,
        (f, at): (FunctionId, &[u64]),
        limit: Limit,
        safe: bool,
        meter: &mut Meter,
    ) -> Option<bool> {
        // First finish the evaluation that was cut short.
        if limit == Limit::Steps
            && self.pending.is_running()
            && let Ok(Some(value)) =
                self.resume(system, Some(Guess { value: safe, depth: usize::MAX }), meter)
        {
            return Some(value);
        }
        self.pending.stop();
        // Then descend from the top: guess every call, then only those below ever greater depths.
        let size = system.body(f).size;
        let late = meter.on_time().is_err();
        let mut allowance =
            meter.budget().steps.map_or(MOST_TICKS, |steps| steps.saturating_mul(STEP / 2).min(MOST_TICKS));
        if late {
            allowance = allowance.min(LATE_TICKS.saturating_sub(self.late_ticks) / 16);
            if size > LATE_SIZE.max(allowance) {
                return None;
            }
        }
        let before = meter.ticks();
        let value = meter.overtime(allowance, |meter| {
            let depths = (0..MOST_TICKS.ilog2()).map(|doublings| 1 << doublings);
            for guess in depths.flat_map(|depth| [safe, !safe].map(|value| Guess { value, depth })) {
                let paid = meter.spend(STEP + size).is_ok();
                if !paid && (guess.depth, guess.value) != (1, safe) {
                    break;
                }
                self.pending.start(system, f, at);
                if let Ok(Some(value)) = self.resume(system, Some(guess), meter) {
                    return Some(value);
                }
            }
            None
        });
        self.late_ticks += if late { meter.ticks() - before } else { 0 };
        value
    }
}
