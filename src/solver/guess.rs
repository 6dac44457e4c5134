//! Answers that are true whatever some calls come to.
//!
//! Pending analysis may *guess* a value for each call that lies too deep or cannot be paid for. By
//! monotonicity, an answer of 0 under guesses of 1 is true, and so is an answer of 1 under guesses of 0.

use super::pending::{Environment, Evaluator, Guess, Pending};
use crate::meter::{Meter, STEP};
use crate::system::FunctionId;

impl<E: Evaluator> Pending<E> {
    /// Finishes the evaluations that a limit has cut short, if there are any, with each new call taken
    /// as `value`. Returns the answer if that proves it.
    pub(super) fn unwind(
        &mut self,
        env: &mut impl Environment,
        f: FunctionId,
        at: &[u64],
        value: bool,
        meter: &mut Meter,
    ) -> Option<bool> {
        if !self.is_running() {
            return None;
        }
        self.ask(env, f, at, Some(Guess { value, depth: 0 }), meter).ok()?
    }

    /// Tries each guess in turn, until one proves the answer. The first guess is tried even if no steps are left.
    #[inline]
    pub(super) fn prove(
        &mut self,
        env: &mut impl Environment,
        f: FunctionId,
        at: &[u64],
        guesses: impl IntoIterator<Item = Guess>,
        meter: &mut Meter,
    ) -> Option<bool> {
        for guess in guesses {
            if let Ok(Some(value)) = self.ask(env, f, at, Some(guess), meter) {
                return Some(value);
            }
            meter.spend(STEP + env.system().body(f).size).ok()?;
        }
        None
    }
}
