//! The memory limit against the allocator's own count. That takes an allocator for the whole program,
//! so these tests are a program of their own.

mod equations;
#[allow(dead_code, reason = "the tests of equations use the rest")]
#[path = "../equations/families.rs"]
mod families;
mod programs;
mod stopping;
#[allow(dead_code, reason = "the tests of lazy programs use the rest")]
#[path = "../lazy/strains.rs"]
mod strains;

/// The most bytes that `work` has allocated at one time, on this thread. A vector that grows counts
/// with both its old size and its new one.
fn peak_bytes(work: impl FnOnce()) -> usize {
    allocation_counter::measure(work).bytes_max as usize
}
