//! The default algorithm: narrow tables at once, then a race.
//!
//! Nearly every function of a real program is *narrow*: its table is one word, and pumping it is
//! cheaper than deciding not to. For the rest the evaluators take turns on growing allowances of ticks.
//! Each resumes where it stopped, so the total stays within a constant factor of the winner's own cost.

use super::engine::{Algorithm, Engine};
use super::rounds::Status;
use crate::budget::Limit;
use crate::meter::Meter;
use crate::system::{FunctionId, System};
use smallvec::SmallVec;

/// The ticks for a few dozen passes over all the equations.
fn linear_ticks(system: &System) -> u64 {
    64 * (1000 + system.size() as u64)
}

/// One evaluator in a race.
struct Racer {
    algorithm: Algorithm,
    granted: u64,
    spent: u64,
}

impl Racer {
    /// The evaluator's share of a turn. Pump can afford a round only on a function of few variables, and there it
    /// usually wins. Frontier wins where formulas stay short, and then it needs only linear work.
    fn weight(&self, system: &System) -> u64 {
        match self.algorithm {
            Algorithm::Pump => 32,
            Algorithm::Frontier if self.spent > linear_ticks(system) => 1,
            _ => 4,
        }
    }
}

impl Engine {
    /// Solves `f` by pumping, if every function that it reaches is narrow and the work is quick.
    #[inline]
    pub(super) fn pump_narrow(&mut self, system: &System, f: FunctionId, meter: &mut Meter) -> bool {
        self.pump.iterates.narrow_only = true;
        let allowance = linear_ticks(system).min(meter.left() / 2);
        let outcome =
            meter.slice(allowance, |meter| self.pump.solve(system, f, Status::Declined, meter, |_, _, _| {}));
        self.pump.iterates.narrow_only = false;
        outcome.is_ok() && self.pump.is_solved(system, f)
    }

    /// Lets the evaluators take turns until `f` is solved, or pending analysis has its value at `at`.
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
        let algorithms: &[Algorithm] = match at {
            Some(_) => &[Algorithm::Pending, Algorithm::Pump, Algorithm::Frontier],
            None => &[Algorithm::Pump, Algorithm::Frontier],
        };
        let mut racers: SmallVec<[Racer; 3]> =
            algorithms.iter().map(|&algorithm| Racer { algorithm, granted: 0, spent: 0 }).collect();
        // The first turn has room for a few dozen evaluations of the body.
        let mut allowance = 16 * (200 + system.body(f).size);
        let mut failure = Limit::Memory;
        let mut turn = 0;
        while let Some(racer) = racers.get_mut(turn) {
            racer.granted = racer.granted.saturating_add(allowance.saturating_mul(racer.weight(system)));
            let (share, before) = (racer.granted.saturating_sub(racer.spent), meter.ticks());
            let outcome = meter.slice(share, |meter| self.advance(racer.algorithm, system, f, at, meter));
            let spent = meter.ticks() - before;
            let had_all = share - spent >= meter.left();
            // Pump and frontier may be far slower than pending analysis, so once it is starved their lead is limited.
            if self.pending.is_starved() {
                self.lead_ticks += spent;
            } else if racer.algorithm == Algorithm::Pending {
                self.lead_ticks = self.lead_ticks.saturating_sub(spent);
            }
            match outcome {
                Err(Limit::Steps) if self.pending.is_starved() && self.lead_ticks > linear_ticks(system) => {
                    return outcome;
                }
                Err(Limit::Steps) if !had_all => {
                    racer.spent += spent;
                    turn += 1;
                }
                outcome @ (Ok(_) | Err(Limit::Time)) => return outcome,
                Err(limit) => {
                    // Report the limit that is most worth raising. For a single point that is never a frontier's
                    // size, since pending analysis can always get further with more memory.
                    if limit == Limit::Steps || (at.is_none() && failure != Limit::Steps) {
                        failure = limit;
                    }
                    racers.remove(turn);
                }
            }
            if turn == racers.len() {
                (turn, allowance) = (0, allowance.saturating_add(allowance / 2));
            }
        }
        Err(failure)
    }
}
