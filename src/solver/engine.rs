//! The three evaluators behind one question. Here the fixpoint is always the least one.

use super::Algorithm;
use super::frontier::Frontiers;
use super::pending::{Guess, Pending};
use super::pump::Tables;
use super::rounds::{Iterates, Rounds, Status};
use crate::Limit;
use crate::meter::Meter;
use crate::system::{FunctionId, System};

#[derive(Default)]
pub(super) struct Engine {
    pub(super) algorithm: Algorithm,
    pub(super) pump: Rounds<Tables>,
    pub(super) frontier: Rounds<Frontiers>,
    pub(super) pending: Pending,
    /// Ticks spent on sharpening since the timeout passed.
    pub(super) late_ticks: u64,
}

impl Engine {
    /// The value, if pump or frontier has solved the function.
    #[inline]
    pub(super) fn solved(&self, system: &System, f: FunctionId, at: &[u64]) -> Option<bool> {
        self.pump.get(system, f, at).or_else(|| self.frontier.get(system, f, at))
    }

    /// The exact value. After an error, pending analysis may be left running.
    pub(super) fn ask(
        &mut self,
        system: &System,
        f: FunctionId,
        at: &[u64],
        meter: &mut Meter,
    ) -> Result<bool, Limit> {
        if let Some(value) = self.solved(system, f, at) {
            return Ok(value);
        }
        self.pending.stop();
        // What earlier questions left in the cache must not crowd this one out.
        if self.pending.bytes() > meter.room / 4 && self.pending.log.is_none() {
            self.pending.forget();
        }
        let value = self.settle(system, f, Some(at), meter)?;
        self.pending.stop();
        Ok(value.or_else(|| self.solved(system, f, at)).unwrap_or(true))
    }

    /// Works with the chosen algorithm until `f` is solved, or pending analysis has its value at `at`.
    pub(super) fn settle(
        &mut self,
        system: &System,
        f: FunctionId,
        at: Option<&[u64]>,
        meter: &mut Meter,
    ) -> Result<Option<bool>, Limit> {
        match self.algorithm {
            Algorithm::Auto => self.race(system, f, at, meter),
            algorithm => self.advance(algorithm, system, f, at, meter),
        }
    }

    /// The same for one evaluator, which resumes where it stopped.
    pub(super) fn advance(
        &mut self,
        algorithm: Algorithm,
        system: &System,
        f: FunctionId,
        at: Option<&[u64]>,
        meter: &mut Meter,
    ) -> Result<Option<bool>, Limit> {
        let (pump, frontier, pending) =
            (self.pump.iterates.bytes(), self.frontier.iterates.bytes(), self.pending.bytes());
        match (algorithm, at) {
            (Algorithm::Pending, Some(at)) => {
                if !self.pending.is_running() {
                    self.pending.start(system, f, at);
                }
                let outcome = meter.holding(pump + frontier, |meter| self.resume(system, None, meter));
                if outcome == Err(Limit::Memory) {
                    self.pending.forget();
                }
                outcome
            }
            (Algorithm::Frontier, _) => meter
                .holding(pump + pending, |meter| {
                    meter.patiently(|meter| {
                        self.frontier.solve(system, f, Status::Solved, meter, |_, _, _| {})
                    })
                })
                .map(|()| None),
            _ => meter
                .holding(frontier + pending, |meter| {
                    self.pump.solve(system, f, Status::Solved, meter, |_, _, _| {})
                })
                .map(|()| None),
        }
    }

    /// Goes on with pending analysis, which may read what the others have solved.
    pub(super) fn resume(
        &mut self,
        system: &System,
        guess: Option<Guess>,
        meter: &mut Meter,
    ) -> Result<Option<bool>, Limit> {
        // A table says that a value is 1 but not why, so a run that is logged derives its own 1s.
        let logged = self.pending.log.is_some();
        let solved = |f, at: &[u64]| {
            self.pump
                .get(system, f, at)
                .or_else(|| self.frontier.get(system, f, at))
                .filter(|&value| !(value && logged))
        };
        self.pending.run(system, &solved, guess, meter)
    }
}
