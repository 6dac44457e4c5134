//! The kinds of position in a [`System`](super::System).

use index_vec::{Idx, IndexVec, define_index_type};

define_index_type! {
    /// A function's position in its system.
    pub(crate) struct FunctionId = u32;
}

define_index_type! {
    /// A group's position in the call graph. It comes after every group that it calls.
    pub(crate) struct GroupId = u32;
}

define_index_type! {
    /// A value's position in a body: the two constants, then the parameters, then the gates.
    pub(crate) struct Slot = u32;
}

pub(crate) const ZERO: Slot = Slot::from_raw_unchecked(0);
pub(crate) const ONE: Slot = Slot::from_raw_unchecked(1);
pub(crate) const FIRST_PARAM: Slot = Slot::from_raw_unchecked(2);

impl Slot {
    #[inline]
    pub(crate) fn constant(value: bool) -> Self {
        if value { ONE } else { ZERO }
    }

    /// How far this slot is past `first`, unless it comes before it.
    #[inline]
    pub(crate) fn since(self, first: Slot) -> Option<usize> {
        self.index().checked_sub(first.index())
    }
}

/// The first `count` indices of a kind.
#[inline]
pub(crate) fn indices<I: Idx>(count: usize) -> impl ExactSizeIterator<Item = I> + DoubleEndedIterator {
    (0..count).map(I::from_usize)
}

/// An entry of a table that grows as it is used. New entries are `blank`.
#[inline]
pub(crate) fn entry<I: Idx, T: Clone>(table: &mut IndexVec<I, T>, index: I, blank: T) -> &mut T {
    if table.len() <= index.index() {
        table.resize((index.index() + 1).next_power_of_two(), blank);
    }
    &mut table[index]
}
