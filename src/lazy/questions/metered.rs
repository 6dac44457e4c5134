//! Puts questions to a solver, and pays for them from the account.

use super::account::Account;
use super::solvers::PointSolver;
use crate::bits::{Frontier, Point, point};
use crate::budget::{Answer, Limit};
use crate::meter::Meter;
use crate::solver::search;
use crate::system::FunctionId;

const TICKS_PER_PROBE: u64 = 64;

pub(crate) struct Metered<'a, S> {
    pub(crate) solver: &'a mut S,
    pub(crate) account: &'a mut Account,
}

impl<'a, S: PointSolver> Metered<'a, S> {
    pub(crate) fn new(solver: &'a mut S, account: &'a mut Account) -> Self {
        Metered { solver, account }
    }

    /// Why no question is worth putting, if none is. Even a refusal costs a pass over an equation.
    #[inline]
    pub(super) fn exhausted(&self) -> Option<Limit> {
        let is_full = self.solver.bytes() > self.account.questions.room;
        self.account.exhausted().or(is_full.then_some(Limit::Memory))
    }

    #[inline]
    pub(crate) fn ask(&mut self, equation: FunctionId, at: &[u64]) -> Answer {
        match self.solve(equation, at) {
            Answer { value: true, limit: None } if self.solver.is_crowded(equation) => {
                Answer { value: true, limit: Some(Limit::Size) }
            }
            answer => answer,
        }
    }

    /// The same, where it is exact if it is the equation's own value.
    #[inline]
    fn solve(&mut self, equation: FunctionId, at: &[u64]) -> Answer {
        if let Some(limit) = self.account.exhausted() {
            return Answer { value: true, limit: Some(limit) };
        }
        self.solver.ask(equation, at, self.account.question())
    }

    /// The same with the 1 at one position turned to 0.
    pub(crate) fn ask_without(&mut self, equation: FunctionId, at: &mut [u64], position: usize) -> Answer {
        point::flip(at, position);
        let answer = self.ask(equation, at);
        point::flip(at, position);
        answer
    }

    /// An equation as a function of its first `count` parameters, with the others as they are in `top`.
    /// `finish` may do more work on it, at the same question's expense.
    pub(crate) fn frontier(
        &mut self,
        equation: FunctionId,
        top: &[u64],
        count: usize,
        finish: impl FnOnce(Frontier, &mut Meter) -> Result<Frontier, Limit>,
    ) -> Result<Frontier, Limit> {
        // Each probe is a question of its own, so the search needs a second meter.
        let mut meter = self.account.question().clone();
        let (before, mut at) = (meter.ticks(), Point::from_slice(top));
        let probe = |own: &[u64], meter: &mut Meter| {
            meter.spend(TICKS_PER_PROBE + count as u64)?;
            for position in 0..count {
                if point::get(&at, position) != point::get(own, position) {
                    point::flip(&mut at, position);
                }
            }
            let answer = self.solve(equation, &at);
            answer.limit.map_or(Ok(answer.value), Err)
        };
        let frontier =
            meter.patiently(|meter| finish(search(count, &Frontier::zero(count), meter, probe)?, meter));
        self.account.questions.count(meter.ticks() - before);
        frontier
    }
}
