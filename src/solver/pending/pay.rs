//! What pending analysis costs, and what it does when it cannot pay.

use super::calls::{CallId, Calls};
use super::host::Host;
use super::{Guess, Pending};
use crate::budget::Limit;
use crate::meter::Meter;
use crate::system::FunctionId;

impl Pending {
    /// Pays to evaluate the body of `f`, or returns the guess to use instead.
    #[inline]
    pub(super) fn pay_or_guess(
        &mut self,
        host: &mut impl Host,
        f: FunctionId,
        guess: Option<Guess>,
        meter: &mut Meter,
    ) -> Result<Option<bool>, Limit> {
        let paid = match guess {
            Some(guess) if self.stack.depth() >= guess.depth => Err(Limit::Steps),
            _ => self.pay(host, f, meter),
        };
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
    fn pay(&mut self, host: &mut impl Host, f: FunctionId, meter: &mut Meter) -> Result<(), Limit> {
        if self.calls.is_full() || self.readers.is_full() {
            return Err(Limit::Memory);
        }
        // Any vector may be about to double.
        let room = host.prepare(f, 2 * self.bytes(), meter)?;
        let body = host.system().body(f);
        meter.spend(Calls::ticks_to_add(body.arity) + self.stack.ticks(f, body))?;
        self.stack.warm(f, body, room / 2);
        Ok(())
    }

    #[inline]
    pub(in crate::solver) fn bytes(&self) -> usize {
        let lists = self.reopened.capacity() + self.provisional.capacity() + self.doubtful.capacity();
        let parts = self.calls.bytes() + self.witnesses.bytes() + self.stack.bytes() + self.readers.bytes();
        parts + self.log.bytes() + self.states.raw.capacity() + size_of::<CallId>() * lists
    }
}
