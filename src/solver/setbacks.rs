//! Work that cannot stop halfway and resume, such as one update of a frontier or writing an equation.
//!
//! What it spent is lost when it runs out of steps. So it is tried again only on clearly more, and all
//! the tries together cost a few times as much as the last.

use crate::budget::Limit;
use crate::meter::Meter;
use crate::system::FunctionId;
use hashbrown::HashMap;

/// The ticks that were not enough for the next piece of work on each function.
#[derive(Default)]
pub(super) struct Setbacks(HashMap<FunctionId, u64>);

impl Setbacks {
    /// Does `work` on `f`, unless about as many ticks have been too few before.
    #[inline]
    pub(super) fn attempt<T>(
        &mut self,
        f: FunctionId,
        meter: &mut Meter,
        work: impl FnOnce(&mut Meter) -> Result<T, Limit>,
    ) -> Result<T, Limit> {
        let left = meter.left();
        if let Some(&too_few) = self.0.get(&f) {
            if left - left / 4 < too_few {
                return Err(Limit::Steps);
            }
            self.0.remove(&f);
        }
        let outcome = work(meter);
        if let Err(Limit::Steps) = outcome {
            self.0.insert(f, left);
        }
        outcome
    }

    #[inline]
    pub(super) fn bytes(&self) -> usize {
        self.0.allocation_size()
    }
}
