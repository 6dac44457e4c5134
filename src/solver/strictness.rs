//! The paper's question: is the function 0 when one argument is 0 and the others are 1?

use super::Solver;
use super::engine::Algorithm;
use super::pessimize::has_time_for;
use crate::bits::{Frontier, Point, point, word};
use crate::budget::{Answer, Limit};
use crate::error::Result;
use crate::system::{Function, FunctionId};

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

    /// Reads a function's strictness off a table of one word, which has the value at point `p` in bit `p`.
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

    /// Whether the function is strict in each parameter, in order.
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

    fn ask_each(&mut self, f: FunctionId, arity: usize) -> Result<Answer<Strictness>> {
        let mut top = point::top(arity);
        let mut strict = point::bottom(arity);
        let (mut limit, mut returns) = (None, false);
        for position in 0..arity {
            point::flip(&mut top, position);
            let answer = self.ask_in_time(f, &top)?;
            point::flip(&mut top, position);
            point::raise(&mut strict, position, !answer.value);
            limit = limit.or(answer.limit);
            // A 1 below the top shows that the top is 1.
            returns |= answer == Answer::exact(true);
        }
        let at_top = if returns { self.answer(f, true) } else { self.ask_in_time(f, &top)? };
        if !at_top.value {
            return Ok(Answer::exact(Strictness { strict: top, arity, diverges: true }));
        }
        Ok(Answer { value: Strictness { strict, arity, diverges: false }, limit: limit.or(at_top.limit) })
    }

    /// As [`ask`](Self::ask), unless a pass over `f` for each parameter has run too far past the timeout.
    fn ask_in_time(&mut self, f: FunctionId, at: &[u64]) -> Result<Answer> {
        if !has_time_for(self.system.body(f), &mut self.meter) {
            return Ok(Answer::pessimized(Limit::Time));
        }
        // Pump and frontier would first solve all that `f` reaches, which may be beyond them.
        if matches!(self.engine.algorithm, Algorithm::Pump | Algorithm::Frontier)
            && self.engine.solved(&self.working, f, at).is_none()
            && let Some(value) = self.system.body(f).evaluate_without_calls(at)
        {
            return Ok(self.answer(f, value));
        }
        self.ask(f, at)
    }
}
