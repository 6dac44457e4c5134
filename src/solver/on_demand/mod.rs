//! Pending analysis of a system that grows while it is being solved.
//!
//! Pending analysis needs no call graph, and looks at an equation only when a call of it has to be
//! evaluated. So an [`EquationWriter`] may leave each equation unwritten until then.

use super::pending::{ByNeed, Environment, Guess, Pending};
use super::setbacks::Setbacks;
use crate::budget::{Answer, Limit};
use crate::meter::Meter;
use crate::system::{FunctionId, System};

/// A question is first tried at each of these depths, with all deeper calls taken as 0, which leaves a 1 exact.
/// Most 1s have a shallow derivation, and a depth-first search would write many equations before it found one.
const SHALLOW: [usize; 6] = [3, 6, 12, 24, 48, 96];

/// The shallow tries make a call before they evaluate its arguments, so they may meet a hard call that a 0
/// among those would have spared. One in this many steps is kept for a search that evaluates arguments first.
const KEPT_BACK: u64 = 8;

/// The owner of a system whose equations are written as they are called.
pub(crate) trait EquationWriter {
    fn system(&self) -> &System;

    /// Gives `f` its body, which may declare more functions. After an error `f` is still unwritten,
    /// and a later question may ask for it again.
    fn write(&mut self, f: FunctionId, meter: &mut Meter) -> Result<(), Limit>;

    /// The memory that the writer holds, the system included. This is called often, so it must be quick.
    fn bytes(&self) -> usize;
}

/// Answers questions about one writer's system, and keeps what it learns for the next question.
#[derive(Default)]
pub(crate) struct OnDemand {
    pending: Pending<ByNeed>,
    unwritten: Setbacks<FunctionId>,
}

impl OnDemand {
    /// The least fixpoint's value of `f` at a point. The caller starts the question on the meter.
    ///
    /// Past a limit, the bodies in progress are finished, and each new call is taken as 1. A 0 is then
    /// still exact, and a 1 says which limit it was. Nothing that rests on such a guess is kept.
    /// Work that ran out of steps is done again only when a question has more, so asking again is cheap.
    pub(crate) fn ask(
        &mut self,
        writer: &mut impl EquationWriter,
        f: FunctionId,
        at: &[u64],
        meter: &mut Meter,
    ) -> Answer {
        // What earlier questions left in the cache must not crowd this one out.
        if self.bytes() > meter.room / 4 {
            self.pending.forget();
        }
        let mut env = Writing { writer, unwritten: &mut self.unwritten };
        if !env.system().is_written(f)
            && let Err(limit) = env.prepare(f, self.pending.bytes(), meter)
        {
            return Answer::pessimized(limit);
        }
        meter.expect_to_run_out();
        let start = meter.ticks();
        let allowance = meter.credit(meter.left() - meter.left() / KEPT_BACK, env.system().body(f).size);
        let guesses = SHALLOW.map(|depth| Guess { value: false, depth });
        self.pending.put_off_arguments(true);
        let shallow = meter.slice(allowance, |meter| self.pending.prove(&mut env, f, at, guesses, meter));
        self.pending.put_off_arguments(false);
        let guessed_until = meter.ticks();
        let outcome = match shallow {
            Some(_) => Ok(shallow),
            None => self.pending.ask(&mut env, f, at, None, meter),
        };
        let limit = match outcome {
            Ok(value) => {
                meter.repay(meter.ticks() - start);
                return Answer::exact(value.unwrap_or(true));
            }
            Err(limit) => limit,
        };
        if limit == Limit::Steps {
            meter.owe(guessed_until - start);
            meter.repay(meter.ticks() - guessed_until);
            self.pending.starve();
        }
        match self.pending.unwind(&mut env, f, at, true, meter) {
            Some(value) => Answer::exact(value),
            None => Answer::pessimized(limit),
        }
    }

    #[inline]
    pub(crate) fn bytes(&self) -> usize {
        self.pending.bytes() + self.unwritten.bytes()
    }
}

struct Writing<'a, W> {
    writer: &'a mut W,
    unwritten: &'a mut Setbacks<FunctionId>,
}

impl<W: EquationWriter> Environment for Writing<'_, W> {
    fn system(&self) -> &System {
        self.writer.system()
    }

    fn solved(&self, _: FunctionId, _: &[u64]) -> Option<bool> {
        None
    }

    fn prepare(&mut self, f: FunctionId, bytes: usize, meter: &mut Meter) -> Result<usize, Limit> {
        let bytes = bytes + self.unwritten.bytes();
        let room = meter.room.checked_sub(bytes + self.writer.bytes()).ok_or(Limit::Memory)?;
        if !self.system().is_written(f) {
            let write = |meter: &mut Meter| meter.reserving(bytes, |meter| self.writer.write(f, meter));
            self.unwritten.attempt(f, meter, write)?;
        }
        Ok(room)
    }
}

#[cfg(test)]
mod tests;
