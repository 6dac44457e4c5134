//! The paper's question: is the function 0 when one argument is 0 and the others are 1?

use super::Solver;
use super::algorithm::Algorithm;
use crate::bits::{Frontier, Point, point, word};
use crate::budget::{Answer, Limit};
use crate::error::Result;
use crate::system::{Body, Function, FunctionId, Op, Slot};
use index_vec::IndexVec;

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

    /// What one pass over a body proves of its first 63 parameters, with every call taken as 1.
    ///
    /// The pass asks 64 questions at once. Bit `i` of a slot is its value when parameter `i` alone is
    /// lowered from `top` to 0, and bit 63 is its value at `top` itself.
    fn of_one_pass(body: Body, top: &[u64], arity: usize) -> Self {
        let asked = arity.min(63);
        let mut values: IndexVec<Slot, u64> = IndexVec::from_vec(vec![0, u64::MAX]);
        for i in 0..body.arity {
            let lowered = if i < asked { 1 << i } else { 0 };
            values.push(word::splat(point::get(top, i)) & !lowered);
        }
        for (op, operands) in body.gates() {
            values.push(match op {
                Op::Meet => operands.iter().fold(u64::MAX, |all, &slot| all & values[slot]),
                Op::Join => operands.iter().fold(0, |any, &slot| any | values[slot]),
                Op::Call(_) => u64::MAX,
            });
        }
        let zeros = !values[body.root];
        if zeros >> 63 == 1 {
            return Strictness::diverging(arity);
        }
        let mut found = Strictness::lazy(arity);
        found.strict[0] = zeros;
        found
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
    /// Which parameters `f` is strict in. This is one question per parameter, and at most one more.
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
        let mut found = Answer::exact(Strictness::lazy(arity));
        let mut returns = false;
        for position in 0..arity {
            if !self.engine.has_time_for(self.system, f, &self.meter) {
                return Ok(self.out_of_time(f, &top, found.value));
            }
            point::flip(&mut top, position);
            let answer = self.ask(f, &top)?;
            point::flip(&mut top, position);
            point::raise(&mut found.value.strict, position, !answer.value);
            found.limit = found.limit.or(answer.limit);
            returns |= answer == Answer::exact(true);
        }
        // A 1 below the top has already shown that the top is 1.
        if !returns {
            let answer = self.ask(f, &top)?;
            if !answer.value {
                return Ok(Answer::exact(Strictness::diverging(arity)));
            }
            found.limit = found.limit.or(answer.limit);
        }
        Ok(found)
    }

    /// Adds what one pass proves to what has been `found`, since a pass for each parameter that is
    /// left could run far past the timeout.
    #[cold]
    fn out_of_time(&self, f: FunctionId, top: &[u64], mut found: Strictness) -> Answer<Strictness> {
        let proved = Strictness::of_one_pass(self.system.body(f), top, found.arity);
        if proved.diverges {
            return Answer::exact(proved);
        }
        found.strict[0] |= proved.strict[0];
        Answer { value: found, limit: Some(Limit::Time) }
    }
}
