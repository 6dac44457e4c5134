//! What can still be proved once a limit is reached.
//!
//! An unfinished table or frontier is too low, so it is never read. Pending analysis goes on instead,
//! by [guessing](super::guess).

use super::engine::Engine;
use super::pending::Guess;
use crate::budget::Limit;
use crate::meter::{Meter, STEP};
use crate::system::{Body, FunctionId, System};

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
        let allowance = meter.credit(half_again.min(MOST_TICKS), system.body(f).size);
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
            meter.owe(meter.ticks() - before);
        }
        value
    }
}

/// Whether one more question about `body` may be asked. The budget does not count a question's first pass
/// over the body, so past the timeout that pass adds to the debt.
#[inline]
pub(super) fn has_time_for(body: Body, meter: &mut Meter) -> bool {
    meter.on_time().is_ok() || meter.owe(32 * STEP + 4 * (body.size + body.arity as u64)) <= LATE_TICKS
}
