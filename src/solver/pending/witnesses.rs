//! Settles calls by monotonicity: one below a 0 is 0, and one above a 1 is 1.
//!
//! Each hashed function keeps a few *witnesses*, its highest 0s and its lowest 1s. A function with a
//! vector has too few calls to repay that. A witness's value may change, so `value_of` is asked for it each time.

use super::calls::{CallId, Calls, HashedId};
use crate::bits::point;
use crate::system::FunctionId;
use index_vec::IndexVec;
use smallvec::SmallVec;

/// How many witnesses are kept for each function and value.
const KEPT: usize = 6;

#[derive(Clone, Copy)]
struct Witness {
    call: CallId,
    /// The number of 1s in its point.
    weight: u32,
}

/// One function's witnesses: first the 0s, and then the 1s.
type Sides = [SmallVec<[Witness; KEPT]>; 2];

#[derive(Default)]
pub(super) struct Witnesses(IndexVec<HashedId, Sides>);

/// Whether a function that has `value` at `from` has it at `to` as well.
#[inline]
fn carries(from: &[u64], value: bool, to: &[u64]) -> bool {
    if value { point::below(from, to) } else { point::below(to, from) }
}

impl Witnesses {
    /// A 0 at or above this call, or a 1 at or below it.
    #[inline]
    pub(super) fn find(
        &self,
        calls: &Calls,
        f: FunctionId,
        at: &[u64],
        value_of: impl Fn(CallId) -> Option<bool>,
    ) -> Option<CallId> {
        let sides = self.0.get(calls.hashed(f)?)?;
        for value in [false, true] {
            for &Witness { call, .. } in &sides[usize::from(value)] {
                if carries(calls.point(call), value, at) && value_of(call) == Some(value) {
                    return Some(call);
                }
            }
        }
        None
    }

    /// Offers a call that has just been taken as 0, or has ended as 1. It displaces a witness that it
    /// makes useless, or else one that lies further from the boundary.
    #[inline]
    pub(super) fn offer(
        &mut self,
        calls: &Calls,
        call: CallId,
        value: bool,
        value_of: impl Fn(CallId) -> Option<bool>,
    ) {
        let Some(hashed) = calls.hashed(calls.function(call)) else { return };
        while self.0.len() <= hashed.index() {
            self.0.push(Sides::default());
        }
        let (kept, at) = (&mut self.0[hashed][usize::from(value)], calls.point(call));
        let (weight, is_full) = (point::weight(at), kept.len() == KEPT);
        let displaced = kept.iter_mut().find(|other| {
            let is_further = if value { other.weight > weight } else { other.weight < weight };
            other.call == call
                || value_of(other.call) != Some(value)
                || (is_further && (is_full || carries(at, value, calls.point(other.call))))
        });
        match displaced {
            Some(other) => *other = Witness { call, weight },
            None if !is_full => kept.push(Witness { call, weight }),
            None => {}
        }
    }

    #[inline]
    pub(super) fn bytes(&self) -> usize {
        size_of::<Sides>() * self.0.raw.capacity()
    }
}
