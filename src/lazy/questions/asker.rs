//! Puts questions to an oracle, and pays for them.

use super::account::Account;
use super::oracle::Oracle;
use crate::bits::{Frontier, Point, point};
use crate::budget::{Answer, Limit};
use crate::meter::Meter;
use crate::solver::search;
use crate::system::FunctionId;
use hashbrown::HashSet;

const TICKS_PER_PROBE: u64 = 64;

pub(crate) struct Asker<'a, O> {
    pub(crate) oracle: &'a mut O,
    pub(crate) account: &'a mut Account,
    /// The questions that ran out of steps. No oracle remembers those, and they cost the most.
    starved: HashSet<(FunctionId, Point)>,
}

impl<'a, O: Oracle> Asker<'a, O> {
    pub(crate) fn new(oracle: &'a mut O, account: &'a mut Account) -> Self {
        Asker { oracle, account, starved: HashSet::new() }
    }

    #[inline]
    pub(crate) fn ask(&mut self, equation: FunctionId, at: &[u64]) -> Answer {
        if let Some(limit) = self.account.exhausted() {
            return Answer { value: true, limit: Some(limit) };
        }
        if !self.starved.is_empty() && self.starved.contains(&(equation, Point::from_slice(at))) {
            return Answer { value: true, limit: Some(Limit::Steps) };
        }
        let answer = self.oracle.ask(equation, at, self.account.question());
        if answer.limit == Some(Limit::Steps) {
            self.starved.insert((equation, Point::from_slice(at)));
        }
        answer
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
            let answer = self.ask(equation, &at);
            answer.limit.map_or(Ok(answer.value), Err)
        };
        let frontier =
            meter.patiently(|meter| finish(search(count, &Frontier::zero(count), meter, probe)?, meter));
        self.account.question().overtime(u64::MAX, |paying| paying.spend(meter.ticks() - before))?;
        frontier
    }
}
