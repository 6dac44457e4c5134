//! The default algorithm: narrow tables at once, then a race.
//!
//! Nearly every function of a real program reads few parameters, and pumping it is cheaper than
//! deciding not to. For the rest the evaluators take turns on growing allowances of ticks. Each
//! resumes where it stopped, so the total stays within a small factor of the winner's own cost.

use super::algorithm::Algorithm;
use super::engine::Engine;
use super::rounds::Status;
use crate::budget::Limit;
use crate::meter::Meter;
use crate::system::{FunctionId, System};

/// The widest table that is pumped without a race.
const NARROW: usize = 10;

/// An allowance is this many times the size of what it is for: room for a few dozen evaluations.
const PASSES: u64 = 64;

/// An evaluator's share of a race. Pump can afford a round only on narrow functions, and there it
/// usually wins. Without it, neither of the others waits more than one and a half times its own cost.
fn weight(algorithm: Algorithm) -> u64 {
    match algorithm {
        Algorithm::Pump => 12,
        Algorithm::Pending => 3,
        _ => 2,
    }
}

impl Engine {
    /// Solves all that `f` reaches that is narrow and calls nothing wide, if that is quick.
    #[inline]
    pub(super) fn pump_narrow(&mut self, system: &System, f: FunctionId, meter: &mut Meter) -> bool {
        self.pump.iterates.widest = Some(NARROW);
        let allowance = (PASSES * (1000 + system.size() as u64)).min(meter.left() / 2);
        let outcome =
            meter.slice(allowance, |meter| self.pump.solve(system, f, Status::Declined, meter, |_, _, _| {}));
        self.pump.iterates.widest = None;
        outcome.is_ok() && self.pump.is_solved(system, f)
    }

    /// As [`settle`](Self::settle).
    pub(super) fn race(
        &mut self,
        system: &System,
        f: FunctionId,
        at: Option<&[u64]>,
        meter: &mut Meter,
    ) -> Result<Option<bool>, Limit> {
        if self.pump_narrow(system, f, meter) {
            return Ok(None);
        }
        let mut runners =
            [Algorithm::Pending, Algorithm::Pump, Algorithm::Frontier].map(|it| Some((it, 0u64)));
        if at.is_none() {
            runners[0] = None;
        }
        let mut allowance = PASSES / 2 * (200 + system.body(f).size);
        let mut failure = Limit::Memory;
        while runners.iter().any(Option::is_some) {
            for runner in &mut runners {
                let Some((algorithm, unspent)) = *runner else { continue };
                let share = allowance.saturating_mul(weight(algorithm)).saturating_add(unspent);
                let before = meter.ticks();
                let has_all = share >= meter.left();
                match meter.slice(share, |meter| self.advance(algorithm, system, f, at, meter)) {
                    Err(Limit::Steps) if !has_all => {
                        *runner = Some((algorithm, share.saturating_sub(meter.ticks() - before)));
                    }
                    outcome @ (Ok(_) | Err(Limit::Time)) => return outcome,
                    Err(limit) => {
                        // At a point, pending analysis can always get further with more memory.
                        if limit == Limit::Steps || (at.is_none() && failure != Limit::Steps) {
                            failure = limit;
                        }
                        *runner = None;
                    }
                }
            }
            allowance = allowance.saturating_add(allowance / 2);
        }
        Err(failure)
    }
}
