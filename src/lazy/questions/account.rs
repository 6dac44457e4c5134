//! Shares a budget out over a whole program.
//!
//! A limit per question is not enough, since a program can have a hard question on every line. So each
//! term also earns some steps, and no question gets more than have been earned and not yet spent.

use crate::budget::{Budget, Limit};
use crate::lazy::options::Options;
use crate::meter::Meter;
use std::time::Duration;

/// A question's steps are as many as this many terms earn. Fewer than the default earn no less.
const TERMS_PER_QUESTION: u64 = 1000;

/// What a program starts with at depth 0, in terms. There the equations are no larger than the
/// program, and nearly every question is easy.
const FLAT_OPENING: usize = 32_000;

const DEEP_OPENING: usize = 1000;

/// Above depth 0 a term earns twice, and a question may spend twice, since a call may be solved both for
/// its shapes and for their summaries.
const DEEP_RATE: usize = 2;

/// The steps per question in the first round above depth 0. Each later round allows `GROWTH` times more.
const FIRST_ROUND: u64 = 1 << 14;
const GROWTH: u64 = 8;

/// Sweeps get at least this much, so that a small program has its plainest verdicts on any budget.
const GRACE_TIME: Duration = Duration::from_millis(30);
const GRACE_MEMORY: usize = 1 << 20;

pub(crate) struct Account {
    budget: Budget,
    pub(super) questions: Meter,
    /// For the work that is not solving, and is in proportion to the program anyway.
    pub(crate) sweeps: Meter,
    terms: usize,
    /// `questions` may not pass this many steps.
    earned: u64,
    /// The steps per question for now.
    allowance: Option<u64>,
    /// Counts the times that the allowance has changed.
    pub(super) round: u32,
}

impl Account {
    /// Starts the pass at depth 0, for a program of this many terms.
    pub(crate) fn new(budget: Budget, terms: usize) -> Self {
        let timeout = budget.timeout.map(|timeout| timeout.max(GRACE_TIME));
        let sweeps = Meter::new(Budget { timeout, memory: budget.memory.max(GRACE_MEMORY), steps: None });
        let questions = Meter::new(budget);
        let mut account =
            Account { budget, questions, sweeps, terms, earned: 0, allowance: budget.steps, round: 0 };
        account.earn(FLAT_OPENING + terms);
        account.start_sweep();
        account
    }

    /// Does `work` on each item, above depth 0. That returns whether it ran out of steps, and is then
    /// done again with more, for as long as there are any. So a hard item starves no easy one.
    pub(crate) fn in_rounds<T: Copy>(
        &mut self,
        mut items: Vec<T>,
        terms: impl Fn(T) -> usize,
        mut work: impl FnMut(T, &mut Self) -> bool,
    ) {
        self.earned = self.questions.steps();
        let unasked = self.terms.saturating_sub(items.iter().map(|&item| terms(item)).sum());
        self.earn(DEEP_RATE * (DEEP_OPENING + unasked));
        let most = self.budget.steps.unwrap_or(u64::MAX).saturating_mul(DEEP_RATE as u64);
        let mut allowance = FIRST_ROUND;
        while !items.is_empty() {
            (self.allowance, self.round) = (Some(allowance.min(most)), self.round + 1);
            self.start_sweep();
            for item in std::mem::take(&mut items) {
                if allowance == FIRST_ROUND {
                    self.earn(DEEP_RATE * terms(item));
                } else if self.balance() == 0 {
                    return;
                }
                if work(item, self) {
                    items.push(item);
                }
            }
            if allowance >= most {
                break;
            }
            // A round that is nearly as long as the last would only repeat its work.
            allowance = if allowance > most / (2 * GROWTH) { most } else { allowance * GROWTH };
        }
    }

    /// The meter, set for one more question.
    #[inline]
    pub(crate) fn question(&mut self) -> &mut Meter {
        self.questions.set_steps(self.allowance.map(|allowance| allowance.min(self.balance())));
        self.questions.start_question();
        &mut self.questions
    }

    /// Why no more can be paid for, if that is so.
    #[inline]
    pub(crate) fn exhausted(&self) -> Option<Limit> {
        if self.balance() == 0 { Some(Limit::Steps) } else { self.sweeps.on_time().err() }
    }

    /// Says how much memory is held apart from what the work itself will count.
    pub(crate) fn set_aside(&mut self, bytes: usize) {
        self.questions.room = self.budget.memory.saturating_sub(bytes);
        self.sweeps.room = self.sweeps.budget().memory.saturating_sub(bytes);
    }

    pub(super) fn set_more_aside(&mut self, bytes: usize) {
        for meter in [&mut self.questions, &mut self.sweeps] {
            meter.room = meter.room.saturating_sub(bytes);
        }
    }

    pub(crate) fn steps(&self) -> u64 {
        self.questions.steps() + self.sweeps.steps()
    }

    fn balance(&self) -> u64 {
        self.earned.saturating_sub(self.questions.steps())
    }

    fn earn(&mut self, terms: usize) {
        self.earned =
            self.earned.max(self.questions.steps()).saturating_add(self.worth(terms).unwrap_or(u64::MAX));
    }

    /// Allows for one more sweep over the program.
    pub(crate) fn start_sweep(&mut self) {
        self.sweeps.set_steps(self.worth(DEEP_OPENING + self.terms));
        self.sweeps.start_question();
    }

    fn worth(&self, terms: usize) -> Option<u64> {
        let per_term = self.budget.steps?.max(Options::DEFAULT_STEPS) / TERMS_PER_QUESTION;
        Some(per_term.saturating_mul(terms as u64))
    }
}
