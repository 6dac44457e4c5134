//! Counts work against a [`Budget`], and says when to stop.
//!
//! # Note: Limits
//!
//! Work is counted in *ticks*, each roughly a nanosecond whichever evaluator spends it. That lets one
//! budget serve all of them, and lets `auto` share time fairly without a clock. Three types deal with limits:
//!
//! | Type | Job |
//! |---|---|
//! | [`Meter`] | Counts ticks, and refuses work past the steps of one question, the timeout or the memory limit |
//! | `Account`, in `lazy/questions/` | Shares a budget out over all the questions about a program, and owns their meters |
//! | `Setbacks`, in `solver/` | Remembers work that was lost for want of steps, so that it is not repeated |
//!
//! They keep these rules:
//!
//! - **Work is paid for before it is done.** There are two exceptions. The abstraction's heap counts its
//!   operations, and the next rule pays for them. A pass that is linear in the input and runs once, as
//!   those of `lazy/flow/` do, is not counted.
//! - **A limit changes nothing until it is reached.** Until some question runs out of steps,
//!   [`Meter::left`] does not reveal where they end. So a budget that covers an unlimited run repeats that run.
//!   Only equations that are written on demand opt out, since their questions come in rounds of few steps.
//! - **A limit that is reached stays reached.** The timeout stays for good. A pass over a definition that
//!   ran out of steps or memory is not started again for the next verdict. Each loop over definitions or
//!   verdicts asks first, and marks what is left as inexact.
//! - **Work past a limit is a debt.** The solver may still guess, to save a strict verdict. Nothing that
//!   rests on a guess is kept, so each question could lose as much again. The ticks of fruitless guesses are
//!   therefore owed, later guesses get less, and exact work repays the debt.

use crate::budget::{Budget, Limit};
use std::time::Instant;

/// Ticks in one step, the unit that users see.
pub(crate) const STEP: u64 = 16;

/// The steps that one question may spend on frontiers when the budget limits neither steps nor time.
pub(crate) const FRONTIER_STEPS: u64 = 250_000_000;

/// Ticks between two looks at the clock.
const CLOCK_INTERVAL: u64 = 1 << 16;

#[derive(Clone, Debug)]
pub(crate) struct Meter {
    budget: Budget,
    deadline: Option<Instant>,
    ticks: u64,
    /// Where the question's ticks end, or `u64::MAX` if they do not.
    end: u64,
    /// Where the ticks of the present slice end, or `u64::MAX` outside a slice.
    stop: u64,
    /// At most `end` and `stop`. Up to here, spending needs no further check.
    checkpoint: u64,
    /// Whether any question has run out of steps on this budget.
    has_run_out: bool,
    /// The ticks that guessing has spent in vain or past the timeout, less those of the exact work since.
    debt: u64,
    /// The ticks that this question has left of [`FRONTIER_STEPS`].
    patience: u64,
    /// The bytes that the running evaluator may hold.
    pub(crate) room: usize,
}

impl Meter {
    pub(crate) fn new(budget: Budget) -> Self {
        let deadline = budget.timeout.and_then(|timeout| Instant::now().checked_add(timeout));
        let (end, stop, room) = (u64::MAX, u64::MAX, budget.memory);
        Meter {
            budget,
            deadline,
            ticks: 0,
            end,
            stop,
            checkpoint: 0,
            has_run_out: false,
            debt: 0,
            patience: 0,
            room,
        }
    }

    /// Starts on another budget, and goes on counting.
    pub(crate) fn renew(&mut self, budget: Budget) {
        *self = Meter { ticks: self.ticks, ..Meter::new(budget) };
    }

    pub(crate) fn budget(&self) -> &Budget {
        &self.budget
    }

    /// Changes the steps that each question is granted from now on.
    #[inline]
    pub(crate) fn set_steps(&mut self, steps: Option<u64>) {
        self.budget.steps = steps;
    }

    /// Grants one question's steps.
    #[inline]
    pub(crate) fn start_question(&mut self) {
        let allowance = self.budget.steps.map_or(u64::MAX, |steps| steps.saturating_mul(STEP));
        self.end = self.ticks.saturating_add(allowance);
        self.stop = u64::MAX;
        self.checkpoint = self.checkpoint.min(self.end);
        self.patience = FRONTIER_STEPS * STEP;
    }

    /// Says that questions are meant to run out of steps, so that [`left`](Self::left) tells the truth at once.
    pub(crate) fn expect_to_run_out(&mut self) {
        self.has_run_out = true;
    }

    /// Pays for work that is about to be done. Work that is refused costs nothing.
    #[inline]
    pub(crate) fn spend(&mut self, ticks: u64) -> Result<(), Limit> {
        let after = self.ticks.saturating_add(ticks);
        if after > self.checkpoint {
            self.check(after)?;
        }
        self.ticks = after;
        Ok(())
    }

    /// Counts work that has been done, whatever the limits.
    pub(crate) fn count(&mut self, ticks: u64) {
        self.ticks = self.ticks.saturating_add(ticks);
    }

    #[cold]
    fn check(&mut self, after: u64) -> Result<(), Limit> {
        if after > self.stop.min(self.end) {
            self.has_run_out |= after <= self.stop;
            return Err(Limit::Steps);
        }
        // Past the timeout, even the smallest piece of work must come back here.
        self.checkpoint = 0;
        self.on_time()?;
        self.checkpoint = after.saturating_add(CLOCK_INTERVAL).min(self.stop).min(self.end);
        Ok(())
    }

    #[inline]
    pub(crate) fn on_time(&self) -> Result<(), Limit> {
        if self.deadline.is_some_and(|deadline| Instant::now() >= deadline) {
            Err(Limit::Time)
        } else {
            Ok(())
        }
    }

    /// Checks that an evaluator may hold this many bytes in all.
    #[inline]
    pub(crate) fn check_room(&self, bytes: usize) -> Result<(), Limit> {
        if bytes > self.room { Err(Limit::Memory) } else { Ok(()) }
    }

    /// Runs `work` while this many bytes are held elsewhere.
    pub(crate) fn reserving<T>(&mut self, bytes: usize, work: impl FnOnce(&mut Self) -> T) -> T {
        let room = self.room;
        self.room = room.saturating_sub(bytes);
        let result = work(self);
        self.room = room;
        result
    }

    /// Runs `work` on at most `ticks` of what is left.
    #[inline]
    pub(crate) fn slice<T>(&mut self, ticks: u64, work: impl FnOnce(&mut Self) -> T) -> T {
        let stop = self.stop;
        self.stop = stop.min(self.ticks.saturating_add(ticks));
        self.checkpoint = self.checkpoint.min(self.stop);
        let result = work(self);
        self.stop = stop;
        result
    }

    /// Runs work on frontiers. It can go on for ever in little memory, so it has a limit of its own
    /// unless the budget has one on steps or time.
    pub(crate) fn patiently<T>(
        &mut self,
        work: impl FnOnce(&mut Self) -> Result<T, Limit>,
    ) -> Result<T, Limit> {
        if self.budget.pessimizes() {
            return work(self);
        }
        let (before, is_last) = (self.ticks, self.patience <= self.left());
        let outcome = self.slice(self.patience, work);
        self.patience = self.patience.saturating_sub(self.ticks - before);
        if is_last && matches!(outcome, Err(Limit::Steps)) {
            self.patience = 0;
            return Err(Limit::Size);
        }
        outcome
    }

    pub(crate) fn has_patience(&self) -> bool {
        self.patience > 0
    }

    /// Runs `work` on `ticks` of its own, whatever is left of the steps and the time.
    pub(crate) fn overtime<T>(&mut self, ticks: u64, work: impl FnOnce(&mut Self) -> T) -> T {
        self.unmetered(true, |meter| meter.slice(ticks, work))
    }

    /// Runs `work` with no limit on steps, and with none on time either if `timeless`.
    pub(crate) fn unmetered<T>(&mut self, timeless: bool, work: impl FnOnce(&mut Self) -> T) -> T {
        let (end, stop, deadline) = (self.end, self.stop, self.deadline);
        (self.end, self.stop, self.deadline) = (u64::MAX, u64::MAX, if timeless { None } else { deadline });
        let result = work(self);
        (self.end, self.stop, self.deadline, self.checkpoint) = (end, stop, deadline, 0);
        result
    }

    /// The ticks that work may plan on: those of the present slice, and no more than the question has
    /// left once any question has run out.
    #[inline]
    pub(crate) fn left(&self) -> u64 {
        let stop = if self.has_run_out { self.stop.min(self.end) } else { self.stop };
        stop.saturating_sub(self.ticks)
    }

    /// The ticks that the whole question has left, if they are limited.
    #[inline]
    pub(crate) fn left_in_question(&self) -> Option<u64> {
        if self.end == u64::MAX { None } else { Some(self.end.saturating_sub(self.ticks)) }
    }

    /// How much of `most` a question may spend on guessing about a body of this size. That shrinks as the
    /// debt grows, down to what a look at the nearest calls takes.
    #[inline]
    pub(crate) fn credit(&self, most: u64, body_size: u64) -> u64 {
        most.saturating_sub(self.debt / 2).max(16 * STEP + 4 * body_size).min(most)
    }

    /// Adds to the debt, and returns the total.
    pub(crate) fn owe(&mut self, ticks: u64) -> u64 {
        self.debt = self.debt.saturating_add(ticks);
        self.debt
    }

    #[inline]
    pub(crate) fn repay(&mut self, ticks: u64) {
        self.debt = self.debt.saturating_sub(ticks);
    }

    pub(crate) fn ticks(&self) -> u64 {
        self.ticks
    }

    pub(crate) fn steps(&self) -> u64 {
        self.ticks.div_ceil(STEP)
    }
}
