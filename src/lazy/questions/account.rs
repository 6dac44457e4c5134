//! Shares a budget out over a whole program. See [Note: Limits](crate::meter).
//!
//! A limit per question is not enough, since a program can have a hard question on every line. So each
//! term also earns some steps, and no question gets more than have been earned and not yet spent.

use crate::budget::{Budget, Limit};
use crate::lazy::options::Options;
use crate::lazy::terms::program::Program;
use crate::meter::Meter;
use std::time::Duration;

/// This many terms earn the steps of one question. A budget below the default earns what the default does.
const TERMS_PER_QUESTION: u64 = 1000;

/// Each pass starts with the earnings of this many terms. Depth 0 can afford more, because its equations
/// are no larger than the program and nearly every question is easy.
const FLAT_OPENING: usize = 32_000;
const DEEP_OPENING: usize = 1000;

/// Above depth 0 a term earns twice as much, and a question may spend twice as much, since a call may be
/// solved both for its shapes and for their summaries.
const DEEP_RATE: usize = 2;

/// The steps per question in the first round above depth 0. Each later round allows `GROWTH` times more.
const FIRST_ROUND: u64 = 1 << 14;
const GROWTH: u64 = 8;

/// Sweeps get at least this much, so that a small program has its plainest verdicts on any budget.
const GRACE_TIME: Duration = Duration::from_millis(30);
const GRACE_MEMORY: usize = 1 << 20;

pub(crate) struct Account {
    budget: Budget,
    /// Pays for solving.
    pub(super) questions: Meter,
    /// Pays for *sweeps*, the passes over terms and circuits, whose cost is in proportion to the program.
    pub(crate) sweeps: Meter,
    terms: usize,
    /// The steps that all questions so far may spend together.
    earned: u64,
    /// The steps that one question may spend in the present round.
    allowance: Option<u64>,
}

impl Account {
    /// Starts the pass at depth 0.
    pub(crate) fn new(program: &Program, options: &Options) -> Self {
        let (budget, terms) = (options.budget, program.preorder.len());
        let timeout = budget.timeout.map(|timeout| timeout.max(GRACE_TIME));
        let sweeps = Meter::new(Budget { timeout, memory: budget.memory.max(GRACE_MEMORY), steps: None });
        let questions = Meter::new(budget);
        let mut account = Account { budget, questions, sweeps, terms, earned: 0, allowance: budget.steps };
        account.earn(FLAT_OPENING + terms);
        account.start_sweep();
        account
    }

    /// Starts a pass above depth 0, and returns the allowance of each of its rounds. The `asked` terms will
    /// [earn](Self::earn_deep) their steps when their turn comes, and the others do so now.
    pub(super) fn start_deep(&mut self, asked: usize) -> impl Iterator<Item = u64> + use<> {
        self.earned = self.questions.steps();
        self.earn_deep(DEEP_OPENING + self.terms.saturating_sub(asked));
        let most = self.budget.steps.unwrap_or(u64::MAX).saturating_mul(DEEP_RATE as u64);
        // A round that is nearly as long as the last one would only repeat its work.
        let grown = move |allowance| if allowance > most / (2 * GROWTH) { most } else { allowance * GROWTH };
        std::iter::successors(Some(FIRST_ROUND.min(most)), move |&last| (last < most).then(|| grown(last)))
    }

    pub(super) fn start_round(&mut self, allowance: u64) {
        self.allowance = Some(allowance);
        self.start_sweep();
    }

    pub(super) fn earn_deep(&mut self, terms: usize) {
        self.earn(DEEP_RATE * terms);
    }

    /// Grants one more question its steps.
    #[inline]
    pub(crate) fn question(&mut self) -> &mut Meter {
        self.questions.set_steps(self.allowance.map(|allowance| allowance.min(self.balance())));
        self.questions.start_question();
        &mut self.questions
    }

    /// The limit that leaves nothing for another question, if one does.
    #[inline]
    pub(super) fn reached(&self) -> Option<Limit> {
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
        let earnings = self.earnings(terms).unwrap_or(u64::MAX);
        self.earned = self.earned.max(self.questions.steps()).saturating_add(earnings);
    }

    /// Grants the steps for one more sweep over the whole program.
    fn start_sweep(&mut self) {
        self.sweeps.set_steps(self.earnings(DEEP_OPENING + self.terms));
        self.sweeps.start_question();
    }

    fn earnings(&self, terms: usize) -> Option<u64> {
        let per_term = self.budget.steps?.max(Options::DEFAULT_STEPS) / TERMS_PER_QUESTION;
        Some(per_term.saturating_mul(terms as u64))
    }
}
