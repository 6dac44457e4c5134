//! The work of each evaluator, in the units that the paper counts.

/// What a [`Solver`](super::Solver) has done on all its questions so far.
///
/// Under [`Algorithm::Auto`](super::Algorithm::Auto) several evaluators may have done some of the work.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Counts {
    pub(super) pump_rounds: u64,
    pub(super) frontier_rounds: u64,
    pub(super) largest_frontier: usize,
    pub(super) calls: u64,
    pub(super) cache_hits: u64,
}

impl Counts {
    /// The rounds that pump began, summed over the strongly connected components of the call graph.
    pub fn pump_rounds(&self) -> u64 {
        self.pump_rounds
    }

    /// The rounds that frontier analysis began, summed in the same way.
    pub fn frontier_rounds(&self) -> u64 {
        self.frontier_rounds
    }

    /// The most points in any frontier that frontier analysis stored as an iterate.
    pub fn largest_frontier(&self) -> usize {
        self.largest_frontier
    }

    /// The calls whose body pending analysis began to evaluate. A call that is reopened counts again.
    pub fn calls(&self) -> u64 {
        self.calls
    }

    /// The calls that pending analysis answered with a final value from its cache.
    pub fn cache_hits(&self) -> u64 {
        self.cache_hits
    }
}
