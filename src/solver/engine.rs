//! The three evaluators behind one question. Here the fixpoint is always the least one.

use super::frontier::Frontiers;
use super::pending::{Environment, Pending};
use super::pump::Tables;
use super::rounds::{Iterates, Rounds, Status};
use super::setbacks::Setbacks;
use crate::budget::Limit;
use crate::meter::Meter;
use crate::system::{FunctionId, System};

/// How a [`Solver`](super::Solver) works. Every algorithm gives the same exact answers.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Algorithm {
    /// Races the others, and stays within a constant factor of the best.
    #[default]
    Auto,
    /// Iterates whole tables from Ω.
    Pump,
    /// Iterates the boundary between the 0s and the 1s.
    Frontier,
    /// Evaluates outside-in, and only what the question needs.
    Pending,
}

#[derive(Default)]
pub(super) struct Engine {
    pub(super) algorithm: Algorithm,
    pub(super) pump: Rounds<Tables>,
    pub(super) frontier: Rounds<Frontiers>,
    pub(super) pending: Pending,
    /// The ticks that pump and frontier have spent while pending analysis was starved, less its own since.
    pub(super) lead_ticks: u64,
}

/// What pending analysis may read of pump and frontier.
pub(super) struct Others<'a> {
    system: &'a System,
    pump: &'a Rounds<Tables>,
    frontier: &'a Rounds<Frontiers>,
    /// A table says that a value is 1 but not why, so a run that is logged derives its own 1s.
    zeros_only: bool,
}

impl Environment for Others<'_> {
    #[inline]
    fn system(&self) -> &System {
        self.system
    }

    #[inline]
    fn solved(&self, f: FunctionId, at: &[u64]) -> Option<bool> {
        let value = self.pump.get(self.system, f, at).or_else(|| self.frontier.get(self.system, f, at))?;
        if value && self.zeros_only { None } else { Some(value) }
    }

    #[inline]
    fn prepare(&mut self, _: FunctionId, bytes: usize, meter: &mut Meter) -> Result<usize, Limit> {
        let total = bytes + self.pump.iterates.bytes() + self.frontier.iterates.bytes();
        meter.room.checked_sub(total).ok_or(Limit::Memory)
    }
}

impl Engine {
    /// The value, if pump or frontier has solved the function.
    #[inline]
    pub(super) fn solved(&self, system: &System, f: FunctionId, at: &[u64]) -> Option<bool> {
        self.pump.get(system, f, at).or_else(|| self.frontier.get(system, f, at))
    }

    /// The exact value of `f` at a point. After an error, pending analysis may be left running.
    #[inline]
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
        if self.pending.bytes() > meter.room / 4 && !self.pending.log.is_kept {
            self.pending.forget();
        }
        let before = meter.ticks();
        let outcome = self.settle(system, f, Some(at), meter);
        meter.repay(meter.ticks() - before);
        if outcome == Err(Limit::Steps) {
            self.pending.starve();
        }
        let value = outcome?;
        self.pending.stop();
        Ok(value.or_else(|| self.solved(system, f, at)).unwrap_or(true))
    }

    /// Works with the chosen algorithm until `f` is solved, or pending analysis has its value at `at`.
    #[inline]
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

    /// Does the work of [`settle`](Self::settle) with one evaluator, which resumes where it stopped.
    #[inline]
    pub(super) fn advance(
        &mut self,
        algorithm: Algorithm,
        system: &System,
        f: FunctionId,
        at: Option<&[u64]>,
        meter: &mut Meter,
    ) -> Result<Option<bool>, Limit> {
        match (algorithm, at) {
            (Algorithm::Pending, Some(at)) => {
                let outcome = self.ask_pending(system, f, at, meter);
                if outcome == Err(Limit::Memory) {
                    self.pending.forget();
                }
                outcome
            }
            (Algorithm::Frontier, _) => {
                let elsewhere = self.pump.iterates.bytes() + self.pending.bytes();
                let solve =
                    |meter: &mut Meter| self.frontier.solve(system, f, Status::Solved, meter, |_, _, _| {});
                meter.reserving(elsewhere, |meter| meter.patiently(solve)).map(|()| None)
            }
            _ => {
                let elsewhere = self.frontier.iterates.bytes() + self.pending.bytes();
                let solve =
                    |meter: &mut Meter| self.pump.solve(system, f, Status::Solved, meter, |_, _, _| {});
                meter.reserving(elsewhere, solve).map(|()| None)
            }
        }
    }

    /// As [`Pending::ask`] with no guess.
    #[inline]
    pub(super) fn ask_pending(
        &mut self,
        system: &System,
        f: FunctionId,
        at: &[u64],
        meter: &mut Meter,
    ) -> Result<Option<bool>, Limit> {
        let (pending, mut env) = self.pending_with_environment(system);
        pending.ask(&mut env, f, at, None, meter)
    }

    /// Pending analysis, and its view of what the others have solved.
    #[inline]
    pub(super) fn pending_with_environment<'a>(
        &'a mut self,
        system: &'a System,
    ) -> (&'a mut Pending, Others<'a>) {
        let zeros_only = self.pending.log.is_kept;
        (&mut self.pending, Others { system, pump: &self.pump, frontier: &self.frontier, zeros_only })
    }

    /// Forgets what the last budget was too small for.
    pub(super) fn forget_limits(&mut self) {
        self.pending.forget_setbacks();
        self.pump.setbacks = Setbacks::default();
        self.frontier.setbacks = Setbacks::default();
        self.lead_ticks = 0;
    }
}
