//! The calls that a question left unfinished when it ran out of steps.
//!
//! Their work is lost, and in a long cycle every later question would do it again. So such a call is
//! *starved*: a question that meets it with no more steps than it had then runs out at once. That can
//! make an answer inexact, but never wrong. Steps are compared by their number of binary digits, so a
//! call is evaluated in vain at most once for each digit, and twice the steps always get a new try.

use super::calls::CallId;
use crate::meter::Meter;
use crate::system::entry;
use index_vec::IndexVec;

/// The digits in what a question had left. 0 stands for no limit.
#[derive(Clone, Copy, Default)]
struct Digits {
    /// When the call was last entered.
    entered: u8,
    /// The most with which it has been entered in vain.
    starved: u8,
}

#[derive(Default)]
pub(super) struct Starved {
    calls: IndexVec<CallId, Digits>,
    is_any: bool,
}

#[inline]
fn digits(meter: &Meter) -> Option<u8> {
    Some(meter.left_in_question()?.max(1).ilog2() as u8 + 1)
}

impl Starved {
    /// Notes what a call starts on.
    #[inline]
    pub(super) fn enter(&mut self, call: CallId, meter: &Meter) {
        let Some(digits) = digits(meter) else { return };
        entry(&mut self.calls, call, Digits::default()).entered = digits;
    }

    /// Notes that this was not enough.
    pub(super) fn starve(&mut self, call: CallId) {
        if let Some(digits) = self.calls.get_mut(call) {
            digits.starved = digits.starved.max(digits.entered);
            self.is_any = true;
        }
    }

    #[inline]
    pub(super) fn is_any(&self) -> bool {
        self.is_any
    }

    /// Whether as much as the question has left was not enough for this call.
    #[inline]
    pub(super) fn is_hopeless(&self, call: CallId, meter: &Meter) -> bool {
        self.calls.get(call).zip(digits(meter)).is_some_and(|(before, now)| now <= before.starved)
    }

    #[inline]
    pub(super) fn bytes(&self) -> usize {
        size_of::<Digits>() * self.calls.raw.capacity()
    }
}
