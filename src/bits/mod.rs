//! The packed forms that all evaluators share.
//!
//! A *point* is an argument tuple, with parameter `i` at bit `i`. A *table* holds a function's value
//! at every point, at the bit whose number is that point. A *frontier* holds only its boundary.

mod frontier;
pub(crate) mod point;
mod sets;
mod table;
pub(crate) mod word;

pub(crate) use frontier::{Frontier, Side};
pub(crate) use point::Point;
pub(crate) use sets::{MAX_SETS, Sets};
pub(crate) use table::Table;

/// With the `simd` feature, compiles each function for several instruction sets, of which it picks one
/// at run time.
macro_rules! vectorized {
    ($($kernel:item)*) => {$(
        #[cfg_attr(feature = "simd", multiversion::multiversion(targets("x86_64+avx2", "x86_64+avx")))]
        $kernel
    )*};
}
pub(crate) use vectorized;

#[cfg(test)]
pub(crate) mod tests;
