//! Remembers the work that was lost for want of steps, so that later questions do not lose it again.
//!
//! Some work cannot stop halfway and resume: one update of a frontier, the writing of an equation, or a
//! call that pending analysis leaves unfinished. Such work is tried again only on a third more ticks, so
//! all the tries together cost a few times as much as the last. That can make an answer inexact, but
//! never wrong. See [Note: Limits](crate::meter).

use crate::budget::Limit;
use crate::meter::Meter;
use crate::system::entry;
use index_vec::{Idx, IndexVec};

/// For each function or call, the most ticks that have been too few for it.
pub(super) struct Setbacks<K: Idx>(IndexVec<K, u64>);

impl<K: Idx> Default for Setbacks<K> {
    fn default() -> Self {
        Setbacks(IndexVec::new())
    }
}

impl<K: Idx> Setbacks<K> {
    /// Does `work` on `key`, unless about as many ticks have been too few before.
    #[inline]
    pub(super) fn attempt<T>(
        &mut self,
        key: K,
        meter: &mut Meter,
        work: impl FnOnce(&mut Meter) -> Result<T, Limit>,
    ) -> Result<T, Limit> {
        if let Some(too_few) = self.0.get_mut(key) {
            if is_hopeless(meter.left(), *too_few) {
                return Err(Limit::Steps);
            }
            *too_few = 0;
        }
        let before = meter.ticks();
        let outcome = work(meter);
        if let Err(Limit::Steps) = outcome {
            self.note(key, meter.left().saturating_add(meter.ticks() - before));
        }
        outcome
    }

    pub(super) fn note(&mut self, key: K, too_few: u64) {
        let most = entry(&mut self.0, key, 0);
        *most = too_few.max(*most);
    }

    /// Whether about as many ticks as are `left` have been too few for `key`.
    pub(super) fn rules_out(&self, key: K, left: u64) -> bool {
        self.0.get(key).is_some_and(|&too_few| is_hopeless(left, too_few))
    }

    #[inline]
    pub(super) fn is_empty(&self) -> bool {
        self.0.is_empty()
    }

    #[inline]
    pub(super) fn bytes(&self) -> usize {
        size_of::<u64>() * self.0.raw.capacity()
    }
}

fn is_hopeless(left: u64, too_few: u64) -> bool {
    left - left / 4 < too_few
}
