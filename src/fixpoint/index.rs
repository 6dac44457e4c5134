//! The kinds of position that the solver keeps. A table's size is capped so that each fits a `u32`.

use index_vec::define_index_type;

define_index_type! {
    /// A key's number, in the order of first mention.
    pub(super) struct KeyId = u32;
}

define_index_type! {
    /// The number of one read of one key by another.
    pub(super) struct LinkId = u32;
}

define_index_type! {
    /// A pending key's position in the search's path.
    pub(super) struct Depth = u32;
}

define_index_type! {
    /// A provisional key's position in the search's order.
    pub(super) struct Place = u32;
}

pub(super) const NO_KEY: KeyId = KeyId::from_raw_unchecked(u32::MAX);
pub(super) const NO_LINK: LinkId = LinkId::from_raw_unchecked(u32::MAX);
