//! What pending analysis costs, and what it does when it cannot pay.

use super::calls::{CallId, Calls};
use super::environment::Environment;
use super::{Evaluator, Guess, Pending};
use crate::budget::Limit;
use crate::meter::Meter;
use crate::solver::setbacks::Setbacks;
use crate::system::{Body, FunctionId};

impl<E: Evaluator> Pending<E> {
    /// Pays to evaluate the body of `f`, or returns the guess to use instead.
    #[inline]
    pub(super) fn pay_or_guess(
        &mut self,
        env: &mut impl Environment,
        f: FunctionId,
        guess: Option<Guess>,
        meter: &mut Meter,
    ) -> Result<Option<bool>, Limit> {
        let paid = match guess {
            Some(guess) if self.stack.frames().len() >= guess.depth => Err(Limit::Steps),
            _ => self.pay(env, f, meter),
        };
        self.or_guess(paid, guess)
    }

    /// The guess to use if something could not be paid for.
    #[inline]
    pub(super) fn or_guess(
        &mut self,
        paid: Result<(), Limit>,
        guess: Option<Guess>,
    ) -> Result<Option<bool>, Limit> {
        match (paid, guess) {
            (Ok(()), _) => Ok(None),
            (Err(limit), None) => Err(limit),
            (Err(_), Some(guess)) => {
                self.guessed = Some(guess.value);
                Ok(self.guessed)
            }
        }
    }

    #[inline]
    fn pay(&mut self, env: &mut impl Environment, f: FunctionId, meter: &mut Meter) -> Result<(), Limit> {
        let room = self.make_room(env, f, meter)?;
        let body = env.system().body(f);
        meter.spend(self.ticks_to_enter(f, body))?;
        self.stack.warm(f, body, room / 2);
        Ok(())
    }

    #[inline]
    pub(super) fn ticks_to_enter(&self, f: FunctionId, body: Body) -> u64 {
        Calls::ticks_to_add(body.arity) + self.stack.ticks(f, body)
    }

    /// Checks that there is room to go on with a call of `f`, and returns how much is then left.
    #[inline]
    pub(super) fn make_room(
        &self,
        env: &mut impl Environment,
        f: FunctionId,
        meter: &mut Meter,
    ) -> Result<usize, Limit> {
        if self.calls.is_full() || self.readers.is_full() {
            return Err(Limit::Memory);
        }
        // Any vector may be about to move to one of twice its size.
        env.prepare(f, 3 * self.bytes(), meter)
    }

    /// Whether an earlier question had as many steps for this call, and did not finish it.
    #[inline]
    pub(super) fn is_hopeless(&self, f: FunctionId, at: &[u64], meter: &Meter) -> bool {
        !self.setbacks.is_empty()
            && match (self.calls.find(f, at), meter.left_in_question()) {
                (Some(call), Some(left)) => self.setbacks.rules_out(call, left),
                _ => false,
            }
    }

    /// Says that the question will get no more steps.
    pub(in crate::solver) fn starve(&mut self) {
        self.is_starved = self.is_running();
    }

    pub(in crate::solver) fn is_starved(&self) -> bool {
        self.is_starved
    }

    pub(in crate::solver) fn forget_setbacks(&mut self) {
        self.stop();
        self.setbacks = Setbacks::default();
    }

    #[inline]
    pub(in crate::solver) fn bytes(&self) -> usize {
        let lists = self.reopened.capacity() + self.provisional.capacity() + self.unproved.capacity();
        let parts = self.calls.bytes() + self.witnesses.bytes() + self.stack.bytes() + self.readers.bytes();
        parts
            + self.setbacks.bytes()
            + size_of::<u64>() * self.entered_with.raw.capacity()
            + self.log.bytes()
            + self.states.raw.capacity()
            + size_of::<CallId>() * lists
    }
}
