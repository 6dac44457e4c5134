//! The paper's question: is the function 0 when one argument is 0 and the others are 1?

use super::Solver;
use super::algorithm::Algorithm;
use super::glance::Glance;
use crate::bits::{Frontier, Point, point, word};
use crate::budget::{Answer, Limit};
use crate::error::Result;
use crate::system::{Function, FunctionId};

const LATE: Answer = Answer { value: true, limit: Some(Limit::Time) };

/// What a function is strict in. If it is inexact, every claim still holds but there may be more.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Strictness {
    strict: Point,
    arity: usize,
    diverges: bool,
}

impl Strictness {
    pub(crate) fn new(strict: impl ExactSizeIterator<Item = bool>, diverges: bool) -> Self {
        Strictness { arity: strict.len(), strict: point::from_bits(strict), diverges }
    }

    /// Of a function that returns whatever its arguments do.
    fn lazy(arity: usize) -> Self {
        Strictness { strict: point::bottom(arity), arity, diverges: false }
    }

    /// Of a function that never returns.
    fn diverging(arity: usize) -> Self {
        Strictness { strict: point::top(arity), arity, diverges: true }
    }

    /// Reads it off a table of one word, which has the value at point `p` in bit `p`.
    ///
    /// The table ignores the variables past `arity`, so whatever the arity, the point with every
    /// argument 1 is 63, or 111111 in binary. Clearing bit `i` of that makes argument `i` alone 0.
    #[inline]
    fn of_table(table: u64, arity: usize) -> Self {
        const TOP: usize = 63;
        let is_zero = |point: usize| table >> point & 1 == 0;
        let mut strict = 0;
        for i in 0..word::WIDTH {
            strict |= u64::from(is_zero(TOP & !(1 << i))) << i;
        }
        let params = (1 << arity) - 1;
        Strictness { strict: point::from_word(strict & params), arity, diverges: is_zero(TOP) }
    }

    /// The greatest function that has this strictness.
    pub(crate) fn frontier(&self) -> Frontier {
        let mut frontier = Frontier::zero(self.arity);
        if !self.diverges {
            frontier.sets.push(&self.strict);
        }
        frontier
    }

    /// Whether the function cannot return unless the argument at this position, from 0, does.
    #[inline]
    pub fn is_strict(&self, position: usize) -> bool {
        position < self.arity && point::get(&self.strict, position)
    }

    /// The same for each parameter in turn.
    #[inline]
    pub fn params(&self) -> impl ExactSizeIterator<Item = bool> {
        let strict: &[u64] = &self.strict;
        (0..self.arity).map(|position| point::get(strict, position))
    }

    /// Whether the function never returns. It is then strict in everything.
    pub fn diverges(&self) -> bool {
        self.diverges
    }
}

impl Solver<'_> {
    /// Which parameters `f` is strict in. This is at most one question per parameter, and one more.
    ///
    /// # Errors
    /// As for [`eval`](Self::eval).
    #[inline]
    pub fn strictness(&mut self, f: Function<'_>) -> Result<Answer<Strictness>> {
        let (f, arity) = (self.own(f)?, f.arity());
        if arity <= word::WIDTH && self.engine.algorithm == Algorithm::Auto && !self.greatest {
            self.meter.start_question();
            if self.engine.pump.is_solved(self.system, f)
                || self.engine.pump_narrow(self.system, f, &mut self.meter)
            {
                let value = Strictness::of_table(self.engine.pump.iterates.word(f), arity);
                return Ok(Answer { limit: if value.diverges { None } else { self.system.limit(f) }, value });
            }
        }
        self.ask_each(f, arity)
    }

    /// Asks about each parameter that a glance at the body does not settle.
    fn ask_each(&mut self, f: FunctionId, arity: usize) -> Result<Answer<Strictness>> {
        let glance = Glance::at(self.system.body(f));
        if glance.top() == Some(false) {
            return Ok(Answer::exact(Strictness::diverging(arity)));
        }
        let mut top = point::top(arity);
        let mut found = Answer::exact(Strictness::lazy(arity));
        let mut returns = glance.top() == Some(true);
        // A pass over `f` for each parameter could run far past the timeout.
        let mut is_late = false;
        for position in 0..arity {
            let settled = glance.lowering(position);
            if settled.is_none() && !is_late {
                is_late = !self.engine.has_time_for(self.system, f, &self.meter);
            }
            let answer = match settled {
                Some(value) => self.answer(f, value),
                None if is_late => LATE,
                None => {
                    point::flip(&mut top, position);
                    let answer = self.ask(f, &top)?;
                    point::flip(&mut top, position);
                    answer
                }
            };
            point::raise(&mut found.value.strict, position, !answer.value);
            found.limit = found.limit.or(answer.limit);
            // A 1 below the top shows that the top is 1.
            returns |= answer == Answer::exact(true);
        }
        let top = if returns {
            self.answer(f, true)
        } else if self.engine.has_time_for(self.system, f, &self.meter) {
            self.ask(f, &top)?
        } else {
            LATE
        };
        if !top.value {
            return Ok(Answer::exact(Strictness::diverging(arity)));
        }
        found.limit = found.limit.or(top.limit);
        Ok(found)
    }
}
