//! Handles that remember which builder they came from.

use index_vec::define_index_type;
use std::sync::atomic::{AtomicU32, Ordering};

/// Tells one builder's handles from another's.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub(crate) struct Stamp(u32);

impl Default for Stamp {
    fn default() -> Self {
        static NEXT: AtomicU32 = AtomicU32::new(0);
        Stamp(NEXT.fetch_add(1, Ordering::Relaxed))
    }
}

define_index_type! {
    /// A variable's position in its program.
    pub(crate) struct BinderId = u32;
}

/// A variable's identity. Names are only labels, so two binders may share one.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct Binder {
    pub(crate) stamp: Stamp,
    pub(crate) id: BinderId,
}
