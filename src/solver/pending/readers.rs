//! For each 0 that may yet rise, the calls that have read it: linked lists in one vector.

use super::calls::CallId;
use crate::system::entry;
use index_vec::{IndexVec, define_index_type};

define_index_type! {
    struct ReadId = u32;
}

const END: ReadId = ReadId::from_raw_unchecked(u32::MAX);

struct Read {
    callee: CallId,
    reader: CallId,
    /// The read of the same callee before this one.
    previous: ReadId,
}

#[derive(Default)]
pub(super) struct Readers {
    reads: IndexVec<ReadId, Read>,
    /// The last read of each call, up to the last call that has had any.
    last: IndexVec<CallId, ReadId>,
}

impl Readers {
    pub(super) fn push(&mut self, callee: CallId, reader: CallId) {
        let last = entry(&mut self.last, callee, END);
        *last = self.reads.push(Read { callee, reader, previous: *last });
    }

    /// Takes the latest reader off the list of `callee`.
    #[inline]
    pub(super) fn pop(&mut self, callee: CallId) -> Option<CallId> {
        let last = self.last.get_mut(callee)?;
        let read = self.reads.get(*last)?;
        *last = read.previous;
        Some(read.reader)
    }

    #[inline]
    pub(super) fn clear(&mut self) {
        while let Some(read) = self.reads.pop() {
            self.last[read.callee] = END;
        }
    }

    /// Whether one more read fits in the memory that the lists have.
    #[inline]
    pub(super) fn has_spare(&self) -> bool {
        self.reads.len() < self.reads.raw.capacity()
    }

    /// Whether the numbers are in danger of running out.
    #[inline]
    pub(super) fn is_full(&self) -> bool {
        self.reads.len() >= 1 << 31
    }

    #[inline]
    pub(super) fn bytes(&self) -> usize {
        size_of::<Read>() * self.reads.raw.capacity() + size_of::<ReadId>() * self.last.raw.capacity()
    }
}
