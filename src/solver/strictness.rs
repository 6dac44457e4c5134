//! The paper's question: is the function 0 when one argument is 0 and the others are 1?

use super::{Algorithm, Solver};
use crate::bits::{Frontier, Point, point, word};
use crate::system::{Function, FunctionId};
use crate::{Answer, Result};

/// What a function is strict in. If it is inexact, every claim still holds but there may be more.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Strictness {
    strict: Point,
    arity: u32,
    diverges: bool,
}

impl Strictness {
    /// Of a function that returns whatever its arguments do.
    pub(crate) fn lazy(arity: usize) -> Self {
        Strictness { strict: point::bottom(arity), arity: arity as u32, diverges: false }
    }

    /// The greatest function that has this strictness.
    pub(crate) fn frontier(&self) -> Frontier {
        let mut frontier = Frontier::zero(self.arity as usize);
        if !self.diverges {
            frontier.sets.push(&self.strict);
        }
        frontier
    }

    /// Whether the function cannot return unless the argument at this position, from 0, does.
    #[inline]
    pub fn is_strict(&self, position: usize) -> bool {
        position < self.arity as usize && point::get(&self.strict, position)
    }

    /// The same for each parameter in turn.
    #[inline]
    pub fn params(&self) -> impl ExactSizeIterator<Item = bool> {
        (0..self.arity as usize).map(|position| point::get(&self.strict, position))
    }

    /// Whether the function never returns. It is then strict in everything.
    pub fn diverges(&self) -> bool {
        self.diverges
    }
}

impl Solver<'_> {
    /// Which parameters `f` is strict in. This is one question per parameter, and one more.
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
                let zeros = !self.engine.pump.iterates.word(f);
                let strict =
                    (0..word::WIDTH).fold(0, |strict, i| strict | (zeros >> (63 - (1 << i)) & 1) << i);
                let strict = Point::from_buf_and_len([strict & ((1 << arity) - 1), 0], 1);
                let value = Strictness { strict, arity: arity as u32, diverges: zeros >> 63 == 1 };
                return Ok(Answer { limit: self.system.limit(f).filter(|_| !value.diverges), value });
            }
        }
        self.strictness_below(f, point::top(arity), arity)
    }

    /// Strictness in the first `arity` parameters, with the others held as they are in `top`.
    pub(crate) fn strictness_below(
        &mut self,
        f: FunctionId,
        mut top: Point,
        arity: usize,
    ) -> Result<Answer<Strictness>> {
        let returns = self.ask(f, &top)?;
        let mut found =
            Strictness { strict: point::bottom(arity), arity: arity as u32, diverges: !returns.value };
        let mut limit = returns.limit;
        for position in 0..arity {
            point::flip(&mut top, position);
            let answer = if returns.value { self.ask(f, &top)? } else { returns };
            point::flip(&mut top, position);
            limit = limit.or(answer.limit);
            if !answer.value {
                point::set(&mut found.strict, position);
            }
        }
        Ok(Answer { value: found, limit })
    }
}
